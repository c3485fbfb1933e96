from datetime import date

import pytest

from tests.safeguards.farms import by, farm, holds, measure, project


def two_strata(**parameters):
    return farm(farm(project(**parameters), "A", 10), "B", 10, "T")


def test_a_stratum_runs_to_its_own_last_plot_and_the_period_to_the_campaigns(run):
    made = measure(two_strata(baseline_tco2e_ha_yr=1), "A", "2017-12-31", 30, "c")
    made["fuel"] = [{"date": "2018-02-01", "fuel": "diesel", "litres": 1000}]
    result = run(measure(made, "B", "2018-03-01", 30, "c"))
    ends = {row["stratum"]: row["end_date"] for row in result.rows("stock_changes")}
    assert ends == {"S": date(2017, 12, 31), "T": date(2018, 3, 1)}
    assert [row["end_date"] for row in result.rows("periods")] == [date(2018, 3, 1)]
    assert result.total("baseline_tco2e") == pytest.approx(30 + 30 + 10 * 60 / 365)
    assert {row["vintage"] for row in result.rows("pool_changes") if row["stratum"] == "S"} == {2015, 2016, 2017}
    assert result.total("emissions_tco2e") > 2.6


def test_land_that_joins_after_its_stratums_plots_waits_for_the_next(run):
    made = farm(two_strata(), "N", 90, planting_year=2018, start_date="2018-02-01")
    result = run(measure(measure(made, "A", "2018-01-15", 30), "B", "2018-03-01", 30))
    assert (result.total("net_tco2e"), holds(result)) == (pytest.approx(600), [])


def test_plots_of_a_contract_that_has_ended_leave_with_a_note(run):
    made = farm(farm(project(), "A", 10), "RICH", 1, end_date="2018-06-10")
    result = run(measure(measure(made, "RICH", "2018-06-01", 300), "A", "2018-06-20", 30))
    (note,) = result.findings("plots_of_ended_contract", "note")
    assert (note.contract_id, result.total("net_tco2e")) == ("RICH", pytest.approx(300))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("2022-06-01", ["campaigns_interleave", "stray_date"]),
        ("2019-06-01", ["stray_date"]),
        ("2018-12-30", []),
    ],
)
def test_one_late_date(run, typed, expected):
    made = measure(measure(farm(project(), "A", 10), "A", "2018-06-01", 60), "A", "2021-06-01", 30)
    made["plots"][0]["date"] = typed
    assert holds(run(made)) == expected


def test_one_early_date_interleaves_too_and_spares_earlier_periods(run):
    made = farm(project(), "A", 10)
    for day, stock in (("2016-06-01", 10), ("2018-06-01", 30), ("2021-06-01", 60)):
        measure(made, "A", day, stock)
    made["plots"][-1]["date"] = "2017-06-01"
    (hold,) = run(made).findings(severity="hold")
    assert (hold.rule, hold.holds_from) == ("campaigns_interleave", date(2018, 6, 1))


def test_a_campaign_may_cross_the_new_year_or_reach_a_stratum_much_later(run):
    crossing = measure(farm(project(), "A", 10), "A", "2018-12-20", 30)
    crossing["plots"][0]["date"] = "2019-02-10"
    late = measure(measure(two_strata(), "A", "2018-05-01", 30, "c"), "B", "2019-02-01", 30, "c")
    assert list(map(holds, run(crossing, late))) == [[], []]


def test_strata_whose_own_order_is_not_the_campaigns_are_held(run):
    made = measure(measure(two_strata(), "A", "2018-01-10", 60, "first"), "B", "2018-12-01", 30, "first")
    result = run(measure(made, "A", "2018-06-01", 30, "second"))
    assert "campaigns_interleave" in holds(result)
    assert all(row["start_date"] <= row["end_date"] for row in result.rows("stock_changes"))
    assert by(result, "credits", "period", "net_tco2e").keys() == {"first", "second"}


def test_campaigns_named_for_years_that_their_dates_reverse(run):
    made = measure(farm(project(), "A", 10), "A", "2021-12-31", 100, "inv-2018")
    assert holds(run(measure(made, "A", "2020-12-31", 50))) == ["campaigns_interleave"]


@pytest.mark.parametrize(
    ("late", "held"),
    [(["2019-03-20"], True), (["2019-03-20", "2019-03-21"], True), (["2019-03-20", "2019-03-21", "2019-03-22"], False)],
)
def test_a_date_strays_from_its_own_stratum_however_late_the_others_are(run, late, held):
    made = measure(measure(two_strata(), "A", "2018-03-20", [30] * 8), "B", "2018-11-30", 30)
    for plot, day in zip(made["plots"], late, strict=False):
        plot["date"] = day
    assert holds(run(made)) == ["stray_date"] * held
