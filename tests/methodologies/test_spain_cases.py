import pytest

import rodal
from tests.support.projects import CASES, assert_matches_expected, query

SPAIN = CASES / "spain"


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("warehouse")
    assert rodal.run(SPAIN, folder, direct=True).ok
    return folder


@pytest.mark.parametrize("case", sorted(SPAIN.iterdir()), ids=lambda case: case.name)
def test_a_mixed_portfolio_matches_a_second_implementation(warehouse, case):
    assert_matches_expected(warehouse, case)


@pytest.mark.parametrize(
    ("project", "soil", "printed"),
    [
        ("ihobe-no-till", (22.62, 35.83), (145, 29, 3)),
        ("ihobe-vineyard", (28.19, 25.37), (253, 51, 5)),
        ("ihobe-holm-oak", (113.11, 122.77), (506, 101, 9)),
    ],
)
def test_ihobes_examples_come_out_as_printed(warehouse, project, soil, printed):
    (row,) = query(warehouse, f"from ex_ante_balances where project_id = '{project}'")
    assert (round(row["soil_start_tc_ha"], 2), round(row["soil_end_tc_ha"], 2)) == soil
    assert tuple(round(row[f"{name}_tco2e"]) for name in ("total", "usable", "guarantee_pool")) == printed
    (credits,) = query(warehouse, f"from credits where project_id = '{project}'")
    assert (credits["period"], credits["vintage"]) == ("ex-ante", 2016)
    assert tuple(round(credits[f"{name}_tco2e"]) for name in ("removals", "net", "buffer")) == printed


def test_total_stocks_before_and_after_are_those_that_the_guide_prints(warehouse):
    (row,) = query(warehouse, "from ex_ante_balances where project_id = 'ihobe-no-till'")
    assert (round(row["stock_start_tco2e"], 2), round(row["stock_end_tco2e"], 2)) == (300.54, 445.86)


@pytest.mark.parametrize(
    ("table", "part", "whole"),
    [("pool_changes", "change_tco2e", "removals_tco2e"), ("contract_credits", "net_tco2e", "net_tco2e")],
)
def test_parts_sum_to_the_credits(warehouse, table, part, whole):
    rows = query(
        warehouse,
        f"select any_value(c.{whole}) as whole, sum(p.{part}) as parts from credits c "
        f"left join {table} p using (project_id, period, vintage) group by project_id, period, vintage",
    )
    assert len(rows) == 23
    assert [row["parts"] for row in rows] == pytest.approx([row["whole"] for row in rows], abs=1e-6)
