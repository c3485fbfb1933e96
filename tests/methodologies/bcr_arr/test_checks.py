import pytest
from pytest import approx

from rodal.accounting.eligibility.covers import kind_of_cover
from tests.methodologies.biocarbon import checklist, end_contract, expected, merge, pick, places, settings, write
from tests.support.projects import Evaluated, configure, edit_rows, read_rows, write_rows

ELIGIBLE = {"cover_at_start": "pasture", "cover_5_years_before": "Cultivos", "wetland": "no", "organic_soil": "no"}


def state_facts(folder, *changes):
    edit_rows(
        folder / "contracts.csv",
        lambda rows: [row | ELIGIBLE | change for row, change in zip(rows, [*changes, *[{}] * 6], strict=False)],
    )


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
    assert states.pop("no_drainage") == states.pop("added_areas") == "met"  # all land starts within two years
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


def test_the_checklist_has_each_condition_that_applies(arr):
    always = {"additional", "baseline_scenario_identified", "covers_mapped_on_both_dates", "added_areas"}
    always |= {"soil_conservation_practices", "default_data_sources", "default_data_best_available"}
    of_planted_soil = {"not_temporarily_unstocked", "soil_disturbed_only_to_plant", "litter_left_on_site"}
    others = {"omitted_pools_justified", "expansion_area_validated", "added_areas_like_validated"}
    others |= {"family_data_checked"}
    assert checklist(Evaluated(arr)).keys() & (always | of_planted_soil | others) == always | of_planted_soil
    configure(arr, pools=[], activity="restoration", models={"default": {"data_for": "family"}})
    state_facts(arr, {"added_on": "2019-01-01"})
    assert checklist(Evaluated(arr)).keys() & (always | of_planted_soil | others) == always | others


LATE = {"contract_id": "C301", "species": "Acacia mangium", "planting_year": 2021, "area_ha": 5, "stratum": "late"}


@pytest.mark.parametrize(
    ("cells", "registered", "severities", "state"),
    [
        ({"start_date": "2021-03-01"}, "2019-03-01", [], "met"),
        ({"start_date": "2021-03-02"}, "2019-03-01", ["hold"], "open"),
        ({"start_date": "2021-03-02", "added_on": "2019-01-15"}, "2019-03-01", [], "met"),
        ({"start_date": "2021-03-02"}, None, [], "open"),
    ],
)
def test_land_with_no_added_on_is_judged_by_its_start(arr, cells, registered, severities, state):
    configure(arr, registration_date=registered, pools=None)
    edit_rows(arr / "contracts.csv", lambda rows: [*rows, LATE | cells])
    result = Evaluated(arr)
    found = [(f.severity, f.row, str(f.holds_from)) for f in result.findings("added_area_too_late")]
    assert found == [(severity, 8, "2021-03-02") for severity in severities]
    assert checklist(result)["added_areas"] == state
    assert ("registration_date" in {finding.column for finding in result.findings()}) == (not registered)


def test_the_first_land_is_no_addition_however_late_it_starts(arr):
    configure(arr, registration_date="2015-06-01")
    assert {f.contract_id for f in Evaluated(arr).findings("added_area_too_late")} == {"C201", "C202", "C203"}


@pytest.mark.parametrize(
    ("cells", "severities"),
    [
        ({}, []),
        ({"added_on": "2024-01-01"}, []),
        ({"area_ha": 9.5}, ["hold"]),
        ({"area_ha": 9.5, "added_on": "2024-01-01"}, ["error"]),
    ],
)
def test_only_a_renewals_extra_area_is_an_addition(arr, cells, severities):
    configure(arr, registration_date="2019-03-01")
    end_contract(arr, "C203", "2023-12-31", "v2", {"contract_id": "R203"} | cells)
    found = Evaluated(arr).findings("added_area_too_late")
    assert [finding.severity for finding in found] == severities
    assert all("brings 1.5 ha" in finding.message.en for finding in found if finding.severity == "hold")


def test_section_8_decides_whether_a_sample_is_organic(arr):
    verdicts = {
        "9.9,50,50,0,yes": None,
        "10,30,12,0,no": "error",
        "19,30,11.9,0,yes": None,
        "20,20,,,no": None,
        "20,20.1,,,": "error",
        "25,12,,0,yes": "error",
        "25,14.9,,30,yes": None,
        "25,15,,30,yes": "error",
        "25,17.9,,80,yes": None,
        "25,18,,,yes": "error",
        "25,11.9,,,": None,
        "25,15,,,yes": "warning",
        "25,19,,70,": "warning",
        "15,30,,0,yes": "warning",
    }
    header = "contract_id,horizon_cm,carbon_pct,mixed_carbon_pct,clay_pct,saturated"
    write(arr, soil_tests="\n".join([header, *(f"C101,{cells}" for cells in verdicts), "C999,0,1,,,"]))
    found = {f.row: f.severity for f in Evaluated(arr).findings() if f.file == "soil_tests.csv"}
    assert found == {row: verdict for row, verdict in enumerate([*verdicts.values(), "error"], 2) if verdict}


def test_mineral_samples_answer_the_question_of_organic_soil(arr):
    header = "Contrato;Espesor (cm);Carbono orgánico (%);Arcilla (%);Saturado de agua"
    lines = [f"{row['contract_id']};30;2,5;20;no" for row in read_rows(arr / "contracts.csv")]
    write(arr, soil_tests="\n".join([header, *lines]))
    assert checklist(Evaluated(arr))["no_organic_soil"] == "met"
    write(arr, soil_tests="\n".join([header, *lines, "C101;30;15;;sí"]))
    result = Evaluated(arr)
    assert checklist(result)["no_organic_soil"] == "open"
    assert [row["mineral"] for row in result.rows("organic_soil_tests")] == [True, False, *[True] * 5]


def test_each_species_states_where_its_data_come_from(arr):
    pine = {"data_from": "local_study", "data_for": "genus"}
    configure(arr, models={"pinus caribaea": pine, "Acacia mangum": pine})
    result = Evaluated(arr)
    (unstated,) = (finding for finding in result.findings("not_declared") if finding.column == "models")
    assert "of Acacia mangium come" in unstated.message.en
    assert "Did you mean Acacia mangium" in result.findings("model_of_no_species", "warning")[0].message.en
    assert checklist(result)["default_data_sources"] == "open"
    configure(arr, models={"Pinus caribaea": {"data_for": "species"}, "default": pine})
    result = Evaluated(arr)
    assert [(row["species"], row["data_from"], row["data_for"]) for row in result.rows("species_models")] == [
        ("Acacia mangium", "local_study", "genus"),
        ("Pinus caribaea", "local_study", "species"),
    ]
    assert checklist(result)["default_data_sources"] == "met"


def test_a_factor_that_earns_more_than_the_documents_is_named(arr):
    # The case's shrubs shrink, so less mass in them earns more. Its site has 1 % of dead wood, and of litter.
    more = {"soil_years": 10, "dead_wood_pct": 2, "shrub_root_ratio": 0.3, "model_discount_pct": 5}
    more |= {"litter_carbon_fraction": 0.47, "gwp_ch4": 20, "burn_non_co2_ratio": 0, "leakage_tree_root_ratio": 0}
    merge(arr, "parameters", gwp_n2o=400, fire={"combustion_boreal": 0.1, "combustion_temperate": 0.9})
    merge(arr, "models", default={"model_discount_pct": 0})
    merge(arr, "species", Ironwood={"wood_density": 1.35})
    merge(arr, "parameters", **more, litter_pct=1, shrub_biomass_ratio=0.2, model_origin="regional_biomass")
    strata = settings(arr)["strata"]
    strata["pine"]["soil"] |= {"reference_tc_ha": 60, "management_factor": 0.7, "inputs_factor": 1.1}
    configure(arr, strata=strata)
    assert {finding.column for finding in Evaluated(arr).findings("parameter_earns_more", "warning")} == {
        *(f"parameters.{key}" for key in more),
        *("strata.pine.soil.reference_tc_ha", "strata.pine.soil.management_factor"),
        *("parameters.fire.combustion_boreal", "models.default.model_discount_pct", "species.Ironwood.wood_density"),
    }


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
