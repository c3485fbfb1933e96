"""A finding names the farm, plot and tree that it is about, and the tonnes that these add to the stock."""

from datetime import date

import pytest

from rodal.accounting.inventory.stakes import Stakes
from tests.accounting.made_up import work_out
from tests.expectations.test_each_rule import TEMPORARY, cell, changed, drop, plots_in_trees, setting, times

ODD_HEIGHT = cell("trees", 110, height_m=60)  # tree 1 of plot 2, C1, in 2021
OUTLIER = cell("trees", slice(110, 120), dbh_cm=times(1.5))
GIRTHS = (TEMPORARY, cell("trees", slice(100, 200), dbh_cm=times(3.1416)))


def second_farm(weights):
    """Plots 4 and 5 of the teak go to C3, of 60 ha, beside the 20 ha and three plots of C1."""

    def change(project):
        project["contracts"].append(project["contracts"][0] | {"contract_id": "C3", "area_ha": 60})
        for row in project["plots"] + project["trees"]:
            if row["contract_id"] == "C1" and row["plot_id"] in "45":
                row["contract_id"] = "C3"
        project.settings["parameters"] = {"plot_weights": weights}

    return change


def only(rows, **match):
    (row,) = (row for row in rows if match.items() <= row.items())
    return row


def test_a_finding_names_what_it_is_about_and_not_the_row_that_stands_for_it(tmp_path):
    cases = [
        ("odd_height", ("C1", "2", "1"), (ODD_HEIGHT,)),
        ("out_of_range", ("C2", "1", "3"), (cell("trees", 52, dbh_cm=900),)),
        ("stem_shrank", ("C1", "1", "2"), (cell("trees", 101, dbh_cm=6),)),
        ("outlying_plot", ("C1", "2", None), (OUTLIER, plots_in_trees)),
        ("protocol_sampled_area", ("C1", None, None), (cell("contracts", 0, area_ha=26),)),
        ("looks_like_girth", (None, None, None), GIRTHS),
        ("protocol_plot_size", (None, None, None), (cell("plots", 1, plot_area_m2=520), plots_in_trees)),
        ("years_between_campaigns", (None, None, None), (cell("plots", slice(10, 20), date=date(2022, 6, 21)),)),
        ("stratum_with_one_plot", (None, None, None), (drop("plots trees", contract_id=["C1"], plot_id="2345"),)),
    ]
    results = work_out(tmp_path, *(changed(changes) for _, _, changes in cases))
    for (rule, ids, _), result in zip(cases, results, strict=True):
        assert {(f.contract_id, f.plot_id, f.tree_id) for f in result.findings(rule)} == {ids}, rule


@pytest.mark.parametrize(("weights", "plot_ha"), [("equal", 80 / 5), ("area", 20 / 3)])
def test_the_stake_is_what_a_stem_a_plot_or_a_contract_adds_to_its_stratum(tmp_path, weights, plot_ha):
    (result,) = work_out(
        tmp_path, changed((TEMPORARY, ODD_HEIGHT, cell("trees", 129, height_m=0), second_farm(weights)))
    )
    of_2021 = [row for row in result.rows("plot_stocks") if row["campaign"] == "2021" and row["contract_id"] != "C2"]
    tco2e_ha = {row["plot_id"]: row["stock_tco2e_ha"] for row in of_2021}

    stems = [row for row in result.rows("tree_stocks") if (row["campaign"], row["contract_id"]) == ("2021", "C1")]
    stems = [row for row in stems if row["plot_id"] == "2"]
    share = only(stems, tree_id="1")["above_ground_t"] / sum(row["above_ground_t"] for row in stems)
    (stem,) = (finding for finding in result.findings("odd_height") if finding.row == 112)
    assert stem.at_stake_tco2e == pytest.approx(share * tco2e_ha["2"] * plot_ha)

    (plot,) = result.findings("protocol_heights_per_plot")
    assert plot.at_stake_tco2e == pytest.approx(tco2e_ha["3"] * plot_ha)

    (farm,) = (f for f in result.findings("protocol_sampled_area") if "2021" in f.message.en and f.contract_id == "C3")
    plots = "45" if weights == "area" else "12345"
    assert farm.at_stake_tco2e == pytest.approx(60 * sum(tco2e_ha[plot] for plot in plots) / len(plots))


def test_a_stratum_and_a_file_in_the_wrong_unit_have_their_whole_stock_at_stake(tmp_path):
    late, girths = work_out(tmp_path, changed((cell("plots", slice(10, 20), date=date(2022, 6, 21)),)), changed(GIRTHS))

    def stocks(result):
        return sorted(row["stock_tco2e"] for row in result.rows("stratum_stocks") if row["campaign"] == "2021")

    assert sorted(f.at_stake_tco2e for f in late.findings("years_between_campaigns")) == pytest.approx(stocks(late))
    assert girths.findings("looks_like_girth")[0].at_stake_tco2e == pytest.approx(sum(stocks(girths)))


def test_errors_and_sound_rows_ask_for_no_stake(tmp_path, monkeypatch):
    monkeypatch.setattr(Stakes, "__call__", lambda *_: pytest.fail("asked"))
    clean, faulty = work_out(tmp_path, changed(()), changed((cell("trees", 4, dbh_cm=1840),)))
    assert (clean.findings(), [finding.at_stake_tco2e for finding in faulty.findings()]) == ([], [None])


def test_stems_at_or_under_the_least_diameter_are_one_note_for_each_campaign(tmp_path):
    sizes = cell("trees", 1, dbh_cm=6), cell("trees", 52, dbh_cm=5), cell("trees", 53, dbh_cm=6.1)
    others = cell("trees", 104, dbh_cm=4), cell("trees", 105, dbh_cm=4, status="dead")
    (result,) = work_out(tmp_path, changed((TEMPORARY, setting(parameters={"min_dbh_cm": 6}), *sizes, *others)))
    notes = result.findings("stems_too_small", "note")
    assert [note.problem.en.partition(" are")[0] for note in notes] == [
        "2 living stem(s) of campaign 2018",
        "1 living stem(s) of campaign 2021",
    ]
    assert {(note.contract_id, note.tree_id) for note in notes} == {(None, None)}
