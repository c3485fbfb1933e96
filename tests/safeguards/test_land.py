from datetime import date

import pytest

from tests.safeguards.farms import by, farm, holds, measure, project
from tests.support.maps import box, write_geojson
from tests.support.projects import Evaluated, copy_case


def renewed(new_ha, starts="2019-01-01", name="B", land="f.1", **columns):
    """10 ha that reach 50 tCO2e/ha by 2018, and are at 80 under a second contract in 2020."""
    made = farm(project(), "A", 10, end_date="2018-12-31", registry_id="F-1")
    farm(made, name, new_ha, start_date=starts, registry_id=land, **columns)
    made.settings["strata"] = {"S": {"initial_stock_tco2e_ha": 5}}
    return measure(measure(made, "A", "2018-06-30", 50), name, "2020-06-30", 80)


@pytest.mark.parametrize("name", ["B", "A"])
@pytest.mark.parametrize(
    ("new_ha", "own", "gain", "held"),
    [
        (10, None, 300, False),
        (4, None, 320 - 500, False),
        (30, 60, 300 + 20 * 20, False),
        (30, None, 300 + 20 * 75, True),
    ],
)
def test_of_a_renewal_only_extra_area_joins_and_only_missing_area_leaves(run, name, new_ha, own, gain, held):
    result = run(renewed(new_ha, name=name, initial_stock_tco2e_ha=own))
    assert by(result, "credits", "period", "net_tco2e") == pytest.approx({"2018": 450, "2020": gain})
    assert holds(result) == ["opening_stock_advised"] * held
    assert [(row["renews"], row["joining_area_ha"]) for row in result.rows("contracts")] == [
        (None, 10),
        ("A", max(new_ha - 10, 0)),
    ]


def test_a_parcel_reference_names_the_land_too(run):
    assert holds(run(renewed(10, land=None, cadastral_reference="f 1"))) == []


@pytest.mark.parametrize("other", [{"starts": "2019-01-02"}, {"land": "F-2"}, {"stratum": "T"}])
def test_after_a_gap_on_other_land_or_in_another_stratum_it_is_no_renewal(run, other):
    (hold,) = run(renewed(10, **other)).findings(severity="hold")
    assert (hold.rule, hold.contract_id, hold.holds_from.year) == ("opening_stock_advised", "B", 2019)


def test_one_contracts_rows_may_not_overlap(run):
    assert "repeated_key" in run(renewed(10, starts="2018-12-31", name="A")).rules


def test_plots_stay_when_their_contracts_area_changes_during_the_campaign(run):
    made = farm(farm(project(plot_weights="area"), "A", 30, end_date="2018-06-10"), "A", 10, start_date="2018-06-11")
    result = run(measure(measure(farm(made, "B", 10), "A", "2018-06-01", 100), "B", "2018-06-20", 50))
    assert (result.total("net_tco2e"), holds(result)) == (pytest.approx(1500), [])


@pytest.mark.parametrize(
    ("starts", "columns", "stated", "severity"),
    [
        ("2015-06-01", {}, False, None),
        ("2016-12-31", {}, False, "warning"),
        ("2017-01-01", {}, False, "hold"),
        ("2017-01-01", {}, True, "hold"),
        ("2017-01-01", {"initial_stock_tco2e_ha": 0}, False, None),
        ("2017-01-01", {"stratum": "T"}, False, "hold"),
        ("2017-01-01", {"stratum": "T"}, True, None),
    ],
)
def test_land_that_joins_after_its_planting(run, starts, columns, stated, severity):
    made = farm(farm(project(), "A", 10), "B", 10, start_date=starts, **columns)
    if stated:
        made.settings["strata"] = {columns.get("stratum", "S"): {"initial_stock_tco2e_ha": 3}}
    result = run(measure(measure(made, "A", "2020-01-01", 50), "B", "2020-01-01", 50))
    assert [finding.severity for finding in result.findings("opening_stock_advised")] == [severity] * bool(severity)


def test_a_stand_older_than_the_project_may_state_its_stock_by_contract(run):
    made = farm(project(), "A", 10, planting_year=2005, initial_stock_tco2e_ha=80)
    assert run(measure(made, "A", "2018-01-01", 100)).total("net_tco2e") == pytest.approx(200)


def test_a_registry_keeps_its_own_header_for_the_parcel(run):
    made = farm(project(), "A", 10, **{"Referencia catastral": "5-1", "Existencias iniciales": "muchas"})
    (row,) = run(made).rows("contracts")
    assert (row["cadastral_reference"], row["referencia_catastral"]) == ("5-1", "5-1")
    assert (row["initial_stock_tco2e_ha"], row["existencias_iniciales"]) == (None, "muchas")


@pytest.mark.parametrize(
    ("ends", "years", "as_of", "closes"),
    [
        ("2019-06-30", 12, None, date(2019, 7, 1)),
        ("2019-12-30", 5, None, date(2019, 12, 31)),
        ("2019-12-31", 5, None, None),
        ("2019-06-30", None, None, None),
        ("2019-06-30", 12, date(2019, 6, 30), None),
        ("2200-01-01", 200, None, None),
    ],
)
def test_a_project_whose_contracts_all_end_early_closes_on_the_next_day(run, ends, years, as_of, closes):
    made = measure(farm(project(), "A", 10, end_date=ends), "A", "2018-06-30", 50)
    made.settings["crediting_years"], made.as_of = years, as_of
    result = run(made)
    closing = [(row["period"], row["end_date"], row["net_tco2e"]) for row in result.rows("periods")[1:]]
    assert closing == [("closing", closes, pytest.approx(-500))] * bool(closes)
    assert not (closes and result.findings("stratum_ended"))


def twins(**other):
    made = farm(farm(project(), "A", 10, registry_id="5-0123"), "B", 10, **({"registry_id": "5 0123"} | other))
    return measure(measure(made, "A", "2020-01-01", 50), "B", "2020-01-01", 50)


def test_two_contracts_on_one_land_are_held_unless_their_strata_differ(run):
    assert list(map(holds, run(twins(), twins(stratum="T")))) == [["land_in_two_contracts"], []]


@pytest.mark.parametrize(("east_m", "expected"), [(400, []), (100, ["land_in_two_contracts"])])
def test_or_unless_boundaries_tell_them_apart(tmp_path, east_m, expected):
    folder = twins().write(tmp_path / "p")
    write_geojson(folder / "boundaries.geojson", [("A", box(0, 0, 316, 316)), ("B", box(east_m, 0, 316, 316))])
    assert holds(Evaluated(folder)) == expected


def test_restored_wetland_opens_at_what_its_first_campaign_measured(tmp_path):
    result = Evaluated(copy_case("wetland", tmp_path))
    measured = {row["contract_id"]: row["mean_tco2e_ha"] for row in reversed(result.rows("contract_stocks"))}
    openings = result.rows("opening_stocks")
    assert {(row["period"], row["basis"]) for row in openings} == {("2025", "measured")}
    assert [row["initial_stock_tco2e_ha"] for row in openings] == [measured[row["contract_id"]] for row in openings]


def test_plots_count_for_the_contract_that_renews_theirs_during_the_campaign(run):
    made = farm(project(plot_weights="area"), "A", 30, end_date="2018-06-10", registry_id="F")
    farm(farm(made, "A2", 30, start_date="2018-06-11", registry_id="F"), "B", 10)
    result = run(measure(measure(made, "A", "2018-06-01", 50), "B", "2018-06-20", 100))
    assert (result.total("net_tco2e"), holds(result)) == (pytest.approx(2500), [])
    assert by(result, "contract_stocks", "contract_id", "stock_tco2e") == pytest.approx({"A2": 1500, "B": 1000})


def test_permanent_plots_are_followed_through_a_renewal(run):
    def remeasured(**columns):
        made = farm(project(plots="permanent"), "A", 10, end_date="2018-12-31", registry_id="F")
        measure(farm(made, "A2", 10, start_date="2019-01-01", registry_id="F"), "A", "2018-06-30", [20, 40, 60, 80])
        return measure(made, "A2", "2020-06-30", [30, 50, 70, 90], **columns)

    sound, shrunk = run(remeasured(), remeasured(plot_area_m2=400))
    assert (sound.rows("stock_changes")[-1]["method"], holds(sound)) == ("remeasured", [])
    assert holds(shrunk) == ["permanent_plot_area_changed"]


@pytest.mark.parametrize(("years", "warned"), [(4, False), (None, True)])
def test_a_stratum_that_ends_with_the_projects_term_is_no_alarm(run, years, warned):
    made = measure(farm(project(), "A", 10, end_date="2018-12-31"), "A", "2018-06-30", 50)
    made.settings["crediting_years"] = years
    assert ("stratum_ended" in run(made).rules) == warned
