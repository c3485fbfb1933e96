import pytest
from pytest import approx

from rodal.accounting.eligibility.covers import kind_of_cover
from tests.methodologies.biocarbon import expected, pick, places, write
from tests.support.projects import Evaluated, configure, edit_rows, read_rows, write_rows

ELIGIBLE = {"cover_at_start": "pasture", "cover_5_years_before": "Cultivos", "wetland": "no", "organic_soil": "no"}


def state_facts(folder, *changes):
    edit_rows(
        folder / "contracts.csv",
        lambda rows: [row | ELIGIBLE | change for row, change in zip(rows, [*changes, *[{}] * 6], strict=False)],
    )


def checklist(result):
    return {row["item"]: row["state"] for row in result.rows("checklist")}


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        (
            "natural",
            ["forest", "other_natural", "Bosque de galería", "natural grassland", "natural non-forest", "Páramo"],
        ),
        (
            "transformed",
            ["Pastos limpios", "cropland", "non-natural", "drained wetland", "pasto sin bosque", "pastagem"],
        ),
        ("planted_forest", ["Plantación forestal"]),
        (None, ["non_forest", "no bosque", "2.3.1"]),
    ],
)
def test_covers_are_known_by_their_words(kind, names):
    assert {name: kind_of_cover(name) for name in names} == dict.fromkeys(names, kind)


def test_what_is_not_stated_is_a_warning_and_an_open_line(arr):
    configure(arr, parameters=None, declarations={"no_drainage": True})
    result = Evaluated(arr)
    states = checklist(result)
    assert states.pop("no_drainage") == "met"
    assert set(states.values()) == {"open"}
    assert {"earlier_trees_untouched", "national_inventory_models", "cover_at_start", "no_wetland"} <= states.keys()
    assert len(result.findings("not_declared")) + len(result.findings("eligibility_not_stated")) == len(states)


def test_land_that_is_not_eligible_is_named(arr):
    configure(arr, registration_date="2019-03-01", covers={"3.1.1": "natural"}, declarations={"no_drainage": False})
    state_facts(
        arr,
        {"cover_at_start": "Bosque", "added_on": "2021-03-01"},
        {"cover_5_years_before": "3.1.1", "start_date": "2018-06-01"},
        {"wetland": "sí", "start_date": "2018-06-01"},
        {"organic_soil": "yes"},
        {"added_on": "2021-03-02", "cover_at_start": "X9"},
        {"cover_at_start": "forest", "activity": "Restauración ecológica"},
    )
    result = Evaluated(arr)
    assert places(result, "error") == {
        *(("not_eligible", "contracts.csv", row) for row in (2, 3, 4, 5)),
        ("added_area_starts_early", "contracts.csv", 2),
        ("added_area_too_late", "contracts.csv", 6),
        ("condition_not_met", "project.yaml", None),
    }
    assert places(result, rule="unknown_cover") == {("unknown_cover", "contracts.csv", 6)}


def test_restoration_waives_the_cover_and_is_no_second_activity_for_the_ledger(arr):
    configure(arr, activity="restoration")
    state_facts(arr, {"cover_at_start": "forest"}, {"activity": "reforestation"}, {"added_on": "2030-01-01"})
    result = Evaluated(arr)
    assert (checklist(result)["cover_at_start"], checklist(result)["added_areas"]) == ("met", "open")
    assert [finding.column for finding in result.findings("eligibility_not_stated")] == ["registration_date"]
    assert {row["activity"] for row in result.rows("credited_spans")} == {None}


def stems_of(folder, campaign, *plots):
    rows = read_rows(folder / "trees.csv")
    return [row for row in rows if row["campaign"] == campaign and (row["contract_id"], row["plot_id"]) in plots]


def test_plots_measured_again_are_compared_on_the_first_crews_curves(arr):
    agreed = stems_of(arr, "v1", ("C101", "1"), ("C102", "2"), ("C201", "1"))
    thicker = [
        row | {"dbh_cm": row["dbh_cm"] and 1.06 * float(row["dbh_cm"])} for row in stems_of(arr, "v2", ("C201", "1"))
    ]
    same = stems_of(arr, "v2", ("C202", "1"))
    write_rows(arr / "plot_checks.csv", [row | {"height_m": ""} for row in agreed] + thicker + same)
    result = Evaluated(arr)
    plots, summary = result.rows("checked_plots"), result.rows("quality_checks")
    assert [row["difference_pct"] for row in plots if row["campaign"] == "v1"] == approx([0, 0, 0], abs=1e-9)
    # Mass goes with d^1.952 at least, and the estimated heights rise too.
    assert 100 * (1.06**1.952 - 1) < pick(plots, "difference_pct", campaign="v2", contract_id="C201") < 20
    assert places(result, rule="plot_check_differs") == {("plot_check_differs", "plot_checks.csv", len(agreed) + 2)}
    assert [row["plots_checked_pct"] for row in summary] == approx([100 * 3 / 24, 100 * 2 / 24])
    measurements = sum(
        bool(row["dbh_cm"]) + bool(row["height_m"]) for row in thicker + same if row["status"] == "alive"
    )
    off = sum(row["status"] == "alive" for row in thicker)
    assert [row["measurements_off_pct"] for row in summary] == approx([0, 100 * off / measurements])
    for rule in ("too_few_plot_checks", "all_plots_to_be_measured_again"):
        (finding,) = result.findings(rule, "warning")
        assert "campaign v2" in finding.message.en
    assert result.total("net_tco2e") == approx(pick(expected("arr-permanent", "credits"), "net_tco2e"))
    assert len(result.rows("height_models")) == 4


def test_a_stem_that_one_crew_missed_is_a_measurement_that_is_off(arr):
    living = [row | {"height_m": ""} for row in stems_of(arr, "v1", ("C101", "1")) if row["status"] == "alive"]
    write_rows(arr / "plot_checks.csv", [*living[1:], living[0] | {"tree_id": "new"}])
    assert Evaluated(arr).rows("quality_checks")[0]["measurements_off_pct"] == approx(100 * 2 / (len(living) + 1))


def test_retyped_rows_are_counted_and_those_that_differ_are_named(arr):
    rows = read_rows(arr / "trees.csv")
    first, second = ([row for row in rows if row["campaign"] == name and row["dbh_cm"]] for name in ("v1", "v2"))
    first, second = first[:200], second[:20]
    for row in first[:20]:
        row["dbh_cm"] = float(row["dbh_cm"]) + 0.1
    second[0]["height_m"], second[1]["species"], second[2]["tree_id"] = 33, "Acacia mangium", "999"
    write_rows(arr / "entry_checks.csv", first + second)
    result = Evaluated(arr)
    summary, counts = result.rows("quality_checks"), [sum(row["campaign"] == c for row in rows) for c in ("v1", "v2")]
    assert [row["rows_retyped_pct"] for row in summary] == approx([100 * 200 / counts[0], 100 * 19 / counts[1]])
    assert [row["rows_differing_pct"] for row in summary] == approx([10, 15])
    for rule in ("too_few_entry_checks", "too_many_entry_errors"):
        (finding,) = result.findings(rule, "warning")
        assert "campaign v2" in finding.message.en
    assert [finding.row for finding in result.findings("entry_check_differs")] == [202, 203, 204]


def test_survival_is_weighted_by_area_and_missing_counts_are_named(arr):
    yearly = {"C101": range(2018, 2026), "C102": (2018, 2019, 2020, 2022, 2023, 2024), "C103": range(2019, 2026)}
    alive = {"C101": 900, "C102": 600, "C103": 1000}
    lines = [f"{year}-08-15,{name},1000,{alive[name]}" for name, years in yearly.items() for year in years]
    write(
        arr, survival="\n".join(["date,contract_id,planted_per_ha,alive_per_ha", "2020-02-01,C101,1000,1200", *lines])
    )
    result = Evaluated(arr)
    assert pick(result.rows("survival"), "survival_pct", stratum="pine", year=2020) == approx(
        (14 * 90 + 7.1 * 60 + 9.5 * 100) / 30.6
    )
    messages = {
        row: [f.problem.en for f in result.findings("survival_check_missing") if f.row == row] for row in (2, 3, 4, 5)
    }
    assert [len(found) for found in messages.values()] == [0, 1, 1, 2]
    assert "for 2021, 2025." in messages[3][0] and "three months" in messages[4][0]
    assert places(result, rule="survival_over_planted") == {("survival_over_planted", "survival.csv", 2)}
    planted = [(row["year"], row["species"], row["contracts"], row["area_ha"]) for row in result.rows("planted_areas")]
    assert planted == [(2018, "Pinus caribaea", 3, approx(30.6)), (2019, "Acacia mangium", 3, approx(36.1))]


def test_bad_rows_of_the_checks_are_named(arr):
    write(
        arr,
        survival="""date,contract_id,planted_per_ha,alive_per_ha,stratum
        2018-04-01,C999,1000,900,
        2018-04-01,C101,0,900,
        ,C101,1000,900,
        2018-04-01,C101,1000,900,acacia""",
        plot_checks="""campaign,contract_id,plot_id,tree_id,dbh_cm,species
        v1,C101,77,1,10,
        v1,C101,1,1,,
        v1,C101,1,2,10,Quercus robur""",
        entry_checks="campaign,contract_id,plot_id,tree_id,dbh_cm\nv1,C101,1,1,10\nv1,C101,1,1,10",
    )
    assert places(Evaluated(arr), "error") == {
        ("unknown_contract", "survival.csv", 2),
        ("out_of_range", "survival.csv", 3),
        ("missing_value", "survival.csv", 4),
        ("survival_stratum", "survival.csv", 5),
        ("unknown_plot", "plot_checks.csv", 2),
        ("living_stem_without_diameter", "plot_checks.csv", 3),
        ("species_without_equation", "plot_checks.csv", 4),
        ("repeated_key", "entry_checks.csv", 3),
    }
