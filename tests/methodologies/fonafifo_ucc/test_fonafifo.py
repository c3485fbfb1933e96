"""FONAFIFO's published figures, and single turns of the accounting that deserve a name."""

from datetime import date
from statistics import fmean

import pytest

from rodal.accounting.inventory.species_names import match_species, without_author
from tests.accounting.made_up import MELINA, TEAK, MadeUp, clean_project, height_m, work_out
from tests.methodologies.spain import checklist
from tests.support.projects import Evaluated, command

TEAK_GROWTH = 11.4 * 0.5 * 1.3 * 1.16 * 0.5 * 44 / 12
BASELINE = 0.099 * 0.52 * 1.7 * 1.26 * 0.5 * 44 / 12


def planted(*areas_ha, **parameters):
    settings = {"id": "p", "methodology": "fonafifo-ucc", "start_date": date(2020, 1, 1), "crediting_years": 3}
    contracts = [
        {"contract_id": f"C{index}", "species": "teca", "planting_year": 2020, "area_ha": area_ha}
        for index, area_ha in enumerate(areas_ha)
    ]
    return MadeUp(settings | {"parameters": parameters}, {"contracts": contracts})


def column(result, table, name):
    return [row[name] for row in result.rows(table)]


def test_published_baseline_growth_emissions_and_buffer(tmp_path):
    printed, own, hectare = work_out(tmp_path, planted(841), planted(119.3, 312, 7.5, 30.4), planted(1))
    assert column(printed, "projections", "baseline_tco2e") == pytest.approx([170.02] * 3, abs=0.005)
    assert column(own, "projections", "baseline_tco2e") == pytest.approx([94.85] * 3, abs=0.005)
    year = hectare.rows("projections")[0]
    assert year["removals_tco2e"] == pytest.approx(15.7586, abs=5e-5)
    assert year["emissions_tco2e"] == pytest.approx(0.157586, abs=5e-7)
    assert year["buffer_tco2e"] == pytest.approx(0.122 * year["net_tco2e"])
    assert hectare.rows("credits") == []


def test_each_of_the_baselines_five_factors_can_be_set(tmp_path):
    factors = {"increment_m3_ha_yr": 0.2, "wood_density": 0.6, "bef": 2, "root_ratio": 0.14, "carbon_fraction": 0.47}
    (result,) = work_out(tmp_path, planted(1, **{f"baseline_{name}": value for name, value in factors.items()}))
    assert result.rows("projections")[0]["baseline_tco2e"] == pytest.approx(0.2 * 0.6 * 2 * 1.14 * 0.47 * 44 / 12)
    parameters = {row["name"]: (row["overridden"], row["source"]) for row in result.rows("parameters")}
    assert parameters["baseline_bef"] == (True, "project.yaml")
    assert parameters["buffer_pct"] == (False, "FONAFIFO, Proyecto de Compensación Guanacaste III")


def test_a_thinning_takes_its_share_of_what_stands_and_a_loss_feeds_no_buffer(tmp_path):
    project = planted(1)
    project["thinnings"] = [{"stratum": "Teca 2020", "year": 2021, "removed_pct": 75}]
    (result,) = work_out(tmp_path, project)
    assert column(result, "projections", "removals_tco2e") == pytest.approx([15.7586, -7.8793, 15.7586], abs=1e-4)
    loss = result.rows("projections")[1]
    assert (loss["buffer_tco2e"], loss["tradable_tco2e"]) == (0, loss["net_tco2e"])


def test_a_thousand_litres_of_each_fuel(tmp_path):
    project = planted(1)
    fuels = ("gasoline", "gasoline_no_catalyst", "diesel")
    project["fuel"] = [{"date": date(2020 + i, 5, 1), "fuel": fuel, "litres": 1000} for i, fuel in enumerate(fuels)]
    (result,) = work_out(tmp_path, project)
    assert column(result, "emissions", "emissions_tco2e") == pytest.approx([2.337777, 2.291656, 2.663869], abs=1e-9)
    assert [result.rows("emissions")[2][gas] for gas in ("co2_t", "ch4_t", "n2o_t")] == pytest.approx(
        [2.613, 0.000149, 0.000154]
    )


def test_a_blank_yearly_factor_keeps_the_one_in_force_and_further_columns_are_kept(tmp_path):
    project = planted(1)
    trip = {"fuel": "diesel", "litres": 1000, "vehicle": "Hilux"}
    project["fuel"] = [trip | {"date": date(year, 1, 1)} for year in (2020, 2021, 2022, 2023)]
    project["emission_factors"] = [
        {"year": 2023, "fuel": "diesel", "gwp_ch4": 28},
        {"year": 2021, "fuel": "diesel", "co2_kg_l": 2.7},
    ]
    (result,) = work_out(tmp_path, project)
    assert column(result, "emissions", "emissions_tco2e") == pytest.approx([2.663869, 2.750869, 2.750869, 2.751912])
    assert column(result, "events", "vehicle") == ["Hilux"] * 4


def test_melina_has_stand_ins_and_is_left_out_of_the_projection_until_it_is_given_values(tmp_path):
    project = clean_project()
    del project.settings["species"]
    (result,) = work_out(tmp_path, project)
    (melina,) = (row for row in result.rows("species") if row["species"] == MELINA)
    assert [melina[key] for key in ("wood_density", "bef", "root_ratio", "carbon_fraction")] == [0.34, 1.15, 0.24, 0.5]
    assert sorted(finding.rule for finding in result.findings()) == ["no_projection", *["stand_in_value"] * 2]
    assert MELINA in result.findings("no_projection")[0].message.en
    # Only the 20 ha of teak are projected, in the baseline too.
    assert column(result, "projections", "removals_tco2e") == pytest.approx([20 * TEAK_GROWTH] * 12)
    assert column(result, "projections", "baseline_tco2e") == pytest.approx([20 * BASELINE] * 12)


def test_the_projection_follows_land_that_ends_renews_or_shrinks(tmp_path):
    def dated(*rows):
        project = planted()
        keys = ("contract_id", "area_ha", "start_date", "end_date")
        teak = {"species": "teca", "planting_year": 2020, "registry_id": "5-1"}
        project["contracts"] = [teak | dict(zip(keys, row, strict=True)) for row in rows]
        return project

    first_year = ("A", 10, None, date(2020, 12, 31))
    results = work_out(
        tmp_path,
        dated(("A", 10, None, date(2021, 12, 31))),
        dated(("A", 10, None, date(2022, 12, 31))),
        dated(first_year, ("B", 10, date(2021, 1, 1), None)),
        dated(first_year, ("A", 6, date(2021, 1, 1), None)),
    )
    hectares = [[10, 10 - 20, 0], [10, 10, 10], [10, 10, 10], [10 - 4, 6, 6]]
    for result, expected in zip(results, hectares, strict=True):
        assert column(result, "projections", "removals_tco2e") == pytest.approx([ha * TEAK_GROWTH for ha in expected])
    assert column(results[0], "projections", "baseline_tco2e") == pytest.approx([10 * BASELINE, 10 * BASELINE, 0])


def shrunk(resumes):
    """C1 has 20 ha to the end of 2019, and 15 from a later day."""
    project = clean_project()
    project["contracts"].append(project["contracts"][0] | {"area_ha": 15, "start_date": resumes})
    project["contracts"][0]["end_date"] = date(2019, 12, 31)
    return project


def test_a_contract_shrinks_under_its_own_id(tmp_path):
    (result,) = work_out(tmp_path, shrunk(date(2020, 1, 1)))
    first, second = (
        fmean(
            p["trees_tco2e_ha"] for p in result.rows("plot_stocks") if (p["campaign"], p["contract_id"]) == (year, "C1")
        )
        for year in ("2018", "2021")
    )
    changes = [row["change_tco2e"] for row in result.rows("stock_changes") if row["stratum"] == f"{TEAK} 2015"]
    assert changes == pytest.approx([20 * first, 15 * second - 20 * first])
    baseline = {row["vintage"]: row["baseline_tco2e"] for row in result.rows("credits")}
    assert (baseline[2019], baseline[2020]) == pytest.approx((40 * BASELINE, 35 * BASELINE))
    assert set(column(result, "contract_credits", "contract_id")) == {"C1", "C2"}
    assert (checklist(result)["area_by_date"], result.findings(severity="hold")) == ("met", [])


def test_a_wildfire_emits_nothing_and_holds_the_period_that_has_not_measured_it(tmp_path):
    project = clean_project()
    for plot in project["plots"]:
        if (plot["campaign"], plot["contract_id"]) == ("2021", "C1"):
            plot["date"] = date(2021, 6, 1)
    unburnt = project.copy()
    project["fires"] = [{"date": date(2021, 6, 10), "kind": "wildfire", "area_ha": 5, "stratum": f"{TEAK} 2015"}]
    before, after = work_out(tmp_path, unburnt, project)
    assert after.rows("credits") == before.rows("credits")
    assert after.rules - before.rules == {"loss_not_measured"}
    assert column(after, "period_holds", "period") == ["2021"]


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_new_project_counts_each_contract_for_its_area_and_declares_nothing(tmp_path, capsys, language):
    assert command(capsys, "init", tmp_path / "new", "--methodology", "fonafifo-ucc", "--lang", language)[0] == 0
    config = Evaluated(tmp_path / "new").outcome.project.config
    assert (config.parameters.plot_weights, config.declarations.model_fields_set) == ("area", set())
    assert "#   psa_contracts: true" in (tmp_path / "new" / "project.yaml").read_text(encoding="utf-8")


FROM_THE_DATA = {
    *("protocol_plot_size", "protocol_plots_per_contract", "protocol_sampled_area", "protocol_heights_per_plot"),
    *("protocol_tall_and_short", "buffer", "strata_by_year", "area_by_date", "years_between_campaigns", "fuel_log"),
}


def lines(result, state):
    return {item for item, own in checklist(result).items() if own == state}


def test_what_only_a_person_can_state_is_open_and_gives_no_warning(tmp_path):
    declared, denied = clean_project(), clean_project()
    declared.settings["declarations"], denied.settings["declarations"] = {"additional": True}, {"additional": False}
    clean, declared, denied, unmeasured = work_out(tmp_path, clean_project(), declared, denied, planted(1))
    assert (clean.findings(), lines(clean, "met"), len(lines(clean, "open"))) == ([], FROM_THE_DATA, 8)
    assert lines(declared, "met") == FROM_THE_DATA | {"additional"}
    assert denied.rules == {"condition_not_met"}
    assert (lines(unmeasured, "met"), lines(unmeasured, "failed")) == (
        {"buffer", "strata_by_year", "area_by_date"},
        set(),
    )


def test_each_breach_fails_its_own_line_of_the_checklist(tmp_path):
    broken = {item: clean_project() for item in sorted(FROM_THE_DATA)} | {"area_by_date": shrunk(date(2020, 1, 2))}
    broken["protocol_plot_size"]["plots"][0]["plot_area_m2"] = 510
    few = broken["protocol_plots_per_contract"]
    few["contracts"][0]["area_ha"] = 15
    for table in ("plots", "trees"):
        few[table] = [row for row in few[table] if row["contract_id"] != "C1" or row["plot_id"] in "123"]
    for tree in few["trees"]:
        tree["height_m"] = height_m(tree["dbh_cm"])
    broken["protocol_sampled_area"]["contracts"][0]["area_ha"] = 25.1
    broken["protocol_heights_per_plot"]["trees"][0]["height_m"] = None
    stems = broken["protocol_tall_and_short"]["trees"]
    stems[0]["height_m"], stems[8]["height_m"] = None, stems[9]["height_m"]
    broken["buffer"].settings["parameters"] = {"buffer_pct": 12}
    for contract, year in zip(broken["strata_by_year"]["contracts"], (2015, 2016), strict=True):
        contract |= {"stratum": "both", "planting_year": year}
    for plot in broken["years_between_campaigns"]["plots"][10:]:
        plot["date"] = date(2022, 6, 21)
    broken["fuel_log"]["fuel"] = []
    results = work_out(tmp_path, *broken.values())
    assert [lines(result, "failed") for result in results] == [{item} for item in broken]


def test_temporary_plots_are_never_paired(tmp_path):
    permanent, temporary = clean_project(), clean_project()
    del temporary.settings["plots"]
    methods = [column(result, "stock_changes", "method") for result in work_out(tmp_path, permanent, temporary)]
    assert methods == [["independent"] * 2 + ["remeasured"] * 2, ["independent"] * 4]


def test_heights_come_from_the_first_group_that_has_enough(tmp_path):
    project = clean_project()
    for tree in project["trees"]:
        if (tree["contract_id"], tree["tree_id"]) == ("C1", "5"):
            tree["species"] = MELINA if tree["plot_id"] == "1" else "Cedrela odorata"
    project.settings["species"]["default"] = {"equation": "chave2014", "wood_density": 0.4}
    (result,) = work_out(tmp_path, project)
    models = {
        row["height_model_id"]: (row["stratum"], row["species"], row["n"]) for row in result.rows("height_models")
    }
    stems = [row for row in result.rows("tree_stocks") if row["contract_id"] == "C1"]
    assert {(row["species"], models[row["height_model_id"]]) for row in stems if row["height_estimated"]} == {
        (TEAK, (f"{TEAK} 2015", TEAK, 10)),
        (MELINA, (None, MELINA, 10)),
        ("Cedrela odorata", (f"{TEAK} 2015", None, 10)),
    }
    measured = [tree["height_m"] for tree in project["trees"] if tree["contract_id"] == "C1" and tree["height_m"]]
    assert sorted(row["height_m"] for row in stems if not row["height_estimated"]) == sorted(measured)


def test_stems_at_the_least_diameter_are_left_out_and_counted(tmp_path):
    project = clean_project()
    project.settings["parameters"] = {"min_dbh_cm": 5}
    project["trees"][1]["dbh_cm"], project["trees"][2]["dbh_cm"], project["trees"][3]["status"] = 5, 5.1, "dead"
    plot = work_out(tmp_path, project)[0].rows("plot_stocks")[0]
    assert (plot["stems"], plot["stems_too_small"], plot["stems_not_alive"]) == (8, 1, 1)


def test_remote_sensing_is_stored_and_never_credited(tmp_path):
    project = clean_project()
    remote = {"campaign": "2021", "stratum": f"{TEAK} 2015", "uncertainty_pct": 10, "source": "made up"}
    project["remote_stocks"] = [remote | {"above_ground_t_ha": 900}]
    plain, compared = work_out(tmp_path, clean_project(), project)
    assert compared.rows("credits") == plain.rows("credits")
    plots = [p for p in plain.rows("plot_stocks") if (p["campaign"], p["contract_id"]) == ("2021", "C1")]
    (row,) = compared.rows("remote_stocks")
    assert row["plots_above_ground_t_ha"] == pytest.approx(sum(p["above_ground_t_ha"] for p in plots) / 5)
    assert row["intervals_overlap"] is False


def test_as_of_takes_a_campaign_whole_and_an_excluded_plot_does_not_date_it(tmp_path):
    projects = [clean_project() for _ in range(3)]
    for project in projects:
        project.as_of = date(2021, 6, 20)
    for project in projects[1:]:
        project["plots"][-1]["date"] = date(2021, 6, 21)
    projects[2]["exclusions"] = [{"campaign": "2021", "contract_id": "C2", "plot_id": "5", "reason": "wrong date"}]
    results = work_out(tmp_path, *projects, projects[2].with_plots_in_trees())
    both = ["2018", "2021"]
    assert [column(result, "periods", "period") for result in results] == [both, ["2018"], both, both]
    assert [result.rules for result in results[2:]] == [{"excluded"}] * 2


@pytest.mark.parametrize(
    "typed", ["TECA", " tectona  GRANDIS ", "Tectona grandis L.f.", "tectona grandis l. f.", "Tectona grandis (teca)"]
)
def test_a_species_matches_however_it_is_written(typed):
    assert match_species(typed, [TEAK, MELINA]) == TEAK


@pytest.mark.parametrize(
    "typed",
    [
        *("Tectona", "Tectona grandis X T. hamiltoniana", "Tectona grandis y melina", "Tectona grandis / Pochote"),
        *("Tectona grandis, Gmelina arborea", "Tectona grandis - Cedrela odorata", "TECTONA GRANDIS MELINA"),
    ],
)
def test_a_genus_hybrid_or_mixture_is_not_weighed_as_its_first_species(typed):
    assert match_species(typed, [TEAK, MELINA]) is None
    assert without_author(typed).casefold() != TEAK.casefold()


@pytest.mark.parametrize("author", ["Mart.", "(Ruiz & Pav.) Oken", "Roxb. ex Sm.", "Ruiz et Pav.", "Kunth subsp. alba"])
def test_an_author_is_dropped(author):
    assert without_author(f"Cordia alliodora {author}") == "Cordia alliodora"


def test_a_baseline_factor_under_the_documents_is_a_warning(tmp_path):
    project = clean_project()
    project.settings["parameters"] = {"baseline_increment_m3_ha_yr": 0.001, "baseline_bef": 2}
    found = work_out(tmp_path, project)[0].findings("parameter_earns_more", "warning")
    assert [finding.column for finding in found] == ["parameters.baseline_increment_m3_ha_yr"]
