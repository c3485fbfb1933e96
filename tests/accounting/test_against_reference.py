"""Every result table, on seeded projects, against a plain second calculation."""

import pytest

from tests.accounting.made_up import PLOT_KEY
from tests.accounting.reference import Reference

KEYS = {
    "tree_stocks": (*PLOT_KEY, "tree_id", "stem_id"),
    "plot_stocks": PLOT_KEY,
    "stratum_stocks": ("campaign", "stratum"),
    "contract_stocks": ("campaign", "stratum", "contract_id"),
    "stock_changes": ("campaign", "stratum"),
    "pool_changes": ("period", "vintage", "stratum", "pool"),
    "emissions": ("year", "source"),
    "credits": ("period", "vintage"),
    "contract_credits": ("period", "vintage", "contract_id"),
    "projections": ("year",),
}


@pytest.fixture(scope="module")
def compared(random_results):
    return [(project, result, Reference(project)) for project, result in random_results]


@pytest.mark.parametrize("table", KEYS)
def test_table_matches_the_reference(compared, table):
    for project, result, reference in compared:
        rows, expected = result.rows(table), reference.tables[table]
        if table == "contract_credits":  # a row may be there for its measured share alone
            rows = [row for row in rows if row["net_tco2e"] or tuple(row[name] for name in KEYS[table]) in expected]
        found = {tuple(row[name] for name in KEYS[table]): row for row in rows}
        assert (len(rows), found.keys()) == (len(expected), expected.keys()), project.settings["id"]
        actual = {(key, name): found[key][name] for key, row in expected.items() for name in row}
        wanted = {(key, name): value for key, row in expected.items() for name, value in row.items()}
        close = {k: v if isinstance(v, str) else pytest.approx(v, rel=1e-9, abs=1e-8) for k, v in wanted.items()}
        assert actual == close, project.settings["id"]


def test_each_contract_has_the_change_of_its_own_stock(compared):
    for project, result, reference in compared:
        found = dict.fromkeys(reference.measured_nets, 0.0)
        for row in result.rows("contract_credits"):
            found[row["period"], row["contract_id"]] += row["measured_net_tco2e"]
        assert found == pytest.approx(dict(reference.measured_nets), rel=1e-9, abs=1e-7), project.settings["id"]


def test_the_projects_take_every_turn(random_results):
    def some(table, holds):
        return any(holds(row) for _, result in random_results for row in result.rows(table))

    assert some("stock_changes", lambda row: row["method"] == "remeasured" and row["discount_tco2e"] > 0)
    assert some("stock_changes", lambda row: row["method"] == "independent" and row["correlation"] is not None)
    assert some("stock_changes", lambda row: row["discount_tco2e"] < 0 < row["closing_tco2e"])
    assert some("stock_changes", lambda row: row["previous_campaign"] and row["closing_tco2e"] == 0)
    assert some("stock_changes", lambda r: r["previous_campaign"] and r["joined_area_ha"] * r["initial_stock_tco2e_ha"])
    for share in (0, 25, 50, 75, 100):
        assert some("stock_changes", lambda row, share=share: row["discount_pct"] == share)
    assert some("credits", lambda row: row["reversal_tco2e"] > 0)
    assert some("credits", lambda row: row["buffer_tco2e"] < 0)
    assert some("credits", lambda row: row["period"] == "closing")
    assert some("contract_stocks", lambda row: row["plots"] == 1)
    assert some("stratum_stocks", lambda row: row["plot_weights"] == "area")
    assert some("credits", lambda row: row["leakage_tco2e"] > 0)
    assert some("events", lambda row: row["period"] is None)
    assert some("height_models", lambda row: row["stratum"] is None)
    assert some("height_models", lambda row: row["species"] is None)
    assert some("plot_stocks", lambda row: row["stems"] == 0)
    assert some("plot_stocks", lambda row: row["stems_too_small"] > 0)
    assert some("exclusions", lambda row: row["rows_set_aside"] > 1)
    assert any("stratum_without_plots" in result.rules for _, result in random_results)
    assert any(project.as_of and result.rows("credits") for project, result in random_results)
