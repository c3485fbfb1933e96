from datetime import date
from types import SimpleNamespace

import pytest
from pytest import approx

from rodal.accounting.project import Project
from rodal.methodologies.bcr_arr.config import ArrConfig
from rodal.methodologies.bcr_arr.dead_matter import dead_matter_shares
from tests.methodologies.biocarbon import (
    CO2,
    assert_formulas_give_their_values,
    checklist,
    expected,
    merge,
    pick,
    places,
    settings,
    write,
)
from tests.support.projects import Evaluated, configure, edit_rows, read_rows, write_rows

SHRUBS_PER_COVER_PCT = CO2 * 0.47 * 1.4 * 0.1 * 185 / 100
PINE_SOIL_TC_HA = 47 * 0.97
PINE_GAIN_TC_HA = (47 - 0.9 * PINE_SOIL_TC_HA) / 20


def test_each_pool_has_its_own_change_and_stock(arr):
    result = Evaluated(arr)
    changes, stocks = result.rows("pool_changes"), result.rows("pool_stocks")
    first = {"period": "v1", "stratum": "pine"}
    assert pick(changes, "change_tco2e", pool="trees", **first) == approx(1254.359172)
    assert pick(changes, "change_tco2e", pool="litter", **first) == approx(12.54359172)
    assert pick(changes, "change_tco2e", pool="shrubs", **first) == approx(30.6 * (8 - 13) * SHRUBS_PER_COVER_PCT)
    assert pick(changes, "change_tco2e", pool="shrubs", period="v2", stratum="pine") == approx(
        -30.6 * 8 * SHRUBS_PER_COVER_PCT  # 4 % counts as none
    )
    assert pick(changes, "change_tco2e", pool="soil", vintage=2018) == approx(-30.6 * 0.1 * PINE_SOIL_TC_HA * CO2)
    assert pick(changes, "change_tco2e", pool="soil", vintage=2020, stratum="acacia") == approx(36.1 * 0.8 * CO2)
    assert pick(changes, "change_tco2e") == approx(result.total("removals_tco2e"))

    means = {row["pool"]: row["mean_tco2e_ha"] for row in stocks if (row["campaign"], row["stratum"]) == ("v1", "pine")}
    soil = CO2 * (0.9 * PINE_SOIL_TC_HA + PINE_GAIN_TC_HA * (3 + 85 / 365))
    assert means == approx(
        {
            "trees": 42.49213,
            "dead_wood": 0.4249213,
            "litter": 0.4249213,
            "shrubs": 8 * SHRUBS_PER_COVER_PCT,
            "soil": soil,
        }
    )
    sources = {row["name"]: row["source"] for row in result.rows("parameters")}
    assert "table 2.3" in sources["soil_reference.tropical_moist.volcanic"]
    assert "table 6" in sources["dead_wood_pct"] and "Fifth" in sources["gwp_ch4"]
    assert_formulas_give_their_values(result)


@pytest.mark.parametrize(
    ("site", "dead_wood_pct", "litter_pct"),
    [
        ({"biome": "tropical", "elevation_m": 2000, "precipitation_mm": 999}, 2, 4),
        ({"biome": "tropical", "elevation_m": 0, "precipitation_mm": 1000}, 1, 1),
        ({"biome": "tropical", "elevation_m": 0, "precipitation_mm": 1600}, 1, 1),
        ({"biome": "tropical", "elevation_m": 0, "precipitation_mm": 1601}, 6, 1),
        ({"biome": "tropical", "elevation_m": 2001}, 7, 1),
        ({"biome": "temperate"}, 8, 4),
        ({"biome": "boreal"}, 8, 4),
    ],
)
def test_the_site_decides_the_share_of_dead_matter(site, dead_wood_pct, litter_pct):
    config = ArrConfig(id="a", methodology="bcr-arr", start_date="2020-01-01", site=site, pools=["dead_wood", "litter"])
    shares = SimpleNamespace(**dead_matter_shares(Project(config, {})))
    assert (100 * shares.dead_wood.value, 100 * shares.litter.value) == approx((dead_wood_pct, litter_pct))


def test_every_factor_can_be_set(arr):
    strata = settings(arr)["strata"]
    strata["pine"]["soil"] |= {"reference_tc_ha": 50, "management_factor": 0.8, "disturbed_pct": 10}
    strata["acacia"]["soil"] |= {"land_use": "grassland", "management": "non_degraded", "inputs": "fertilised"}
    configure(arr, strata=strata)
    rates = {"trees": 0.2, "shrubs": 0.1, "litter": 0.05}
    merge(arr, "parameters", baseline_tco2e_ha_yr=rates, dead_wood_pct=5, shrub_root_ratio=1, soil_years=3, gwp="ar4")
    result = Evaluated(arr)
    changes = result.rows("pool_changes")
    soil = [row for row in changes if row["pool"] == "soil"]
    # Exactly 10 % disturbed loses nothing; 10 / 3 is capped; and the gain stops after three years.
    assert {row["vintage"]: row["change_tco2e"] for row in soil if row["stratum"] == "pine"} == approx(
        dict.fromkeys((2019, 2020, 2021), 30.6 * 0.8 * CO2)
    )
    assert pick(soil, "change_tco2e", stratum="acacia") == approx(36.1 * (70 - 70 * 1.11) * CO2)
    assert pick(changes, "change_tco2e", pool="dead_wood", period="v2", stratum="pine") == approx(0.05 * 3193.820164)
    assert pick(changes, "change_tco2e", pool="shrubs") == approx(-66.7 * 13 * SHRUBS_PER_COVER_PCT / 1.4 * 2)
    assert pick(result.rows("credits"), "baseline_tco2e", vintage=2020) == approx(66.7 * 0.35)
    assert pick(result.rows("emissions"), "emissions_tco2e", year=2024) == approx(
        3.5 * 28 * 0.67 * (6.8 * 25 + 0.2 * 298) / 1000
    )
    assert_formulas_give_their_values(result)


def test_land_that_joins_brings_its_shrubs_and_loses_soil_on_its_first_day(arr):
    late = {"contract_id": "C104", "species": "Pinus caribaea", "planting_year": 2023, "area_ha": 5, "stratum": "pine"}
    edit_rows(arr / "contracts.csv", lambda rows: [*rows, late | {"start_date": "2023-07-01"}])
    edit_rows(arr / "shrubs.csv", lambda rows: rows[2].update(crown_cover_pct=5))
    changes = [row for row in Evaluated(arr).rows("pool_changes") if (row["period"], row["stratum"]) == ("v2", "pine")]
    assert pick(changes, "change_tco2e", pool="shrubs") == approx((35.6 * 5 - 30.6 * 8 - 5 * 13) * SHRUBS_PER_COVER_PCT)
    assert pick(changes, "change_tco2e", pool="soil", vintage=2023) == approx(
        CO2 * (30.6 * PINE_GAIN_TC_HA - 5 * 0.1 * PINE_SOIL_TC_HA)
    )
    assert pick(changes, "change_tco2e", pool="soil", vintage=2024) == approx(CO2 * 35.6 * PINE_GAIN_TC_HA)


@pytest.mark.parametrize(("planted", "gaining"), [(1999, [2018, 2019]), (1997, [])])
def test_soil_gains_only_in_the_20_years_after_planting(arr, planted, gaining):
    edit_rows(arr / "contracts.csv", lambda rows: [row.update(planting_year=planted) for row in rows[:3]] and None)
    result = Evaluated(arr)
    soil = [row for row in result.rows("pool_changes") if (row["pool"], row["stratum"]) == ("soil", "pine")]
    assert [row["vintage"] for row in soil] == (gaining or [2018])
    assert pick(soil, "change_tco2e") == approx(30.6 * CO2 * (len(gaining) * PINE_GAIN_TC_HA - 0.1 * PINE_SOIL_TC_HA))
    assert sorted(finding.row for finding in result.findings("soil_recovering_already", "warning")) == [2, 3, 4]


@pytest.mark.parametrize(("weights", "share"), [("equal", 8 / 12), ("area", 1 - 17.7 / 36.1)])
def test_soil_gains_on_the_share_of_plots_with_living_trees(arr, weights, share):
    merge(arr, "parameters", plot_weights=weights)
    dead = {"status": "dead", "dbh_cm": "", "height_m": ""}
    edit_rows(
        arr / "trees.csv",
        lambda rows: [row | dead if (row["campaign"], row["contract_id"]) == ("v2", "C201") else row for row in rows],
    )
    result = Evaluated(arr)
    soil = [row for row in result.rows("pool_changes") if (row["pool"], row["stratum"]) == ("soil", "acacia")]
    assert pick(soil, "change_tco2e", vintage=2021) == approx(36.1 * 0.8 * CO2)
    assert pick(soil, "change_tco2e", vintage=2024) == approx(share * 36.1 * 0.8 * CO2)
    assert_formulas_give_their_values(result)


def test_a_stratum_may_have_its_own_baseline_in_the_credits_and_the_projection(arr):
    strata, species = settings(arr)["strata"], settings(arr)["species"]
    strata["acacia"]["baseline_tco2e_ha_yr"] = {"trees": 1.5, "shrubs": 0.5}
    configure(
        arr, strata=strata, crediting_years=5, species={n: e | {"increment_m3_ha_yr": 9} for n, e in species.items()}
    )
    result = Evaluated(arr)
    assert pick(result.rows("credits"), "baseline_tco2e", vintage=2020) == approx(30.6 * 0.36 + 36.1 * 2)
    assert [row["baseline_tco2e"] for row in result.rows("projections")][:2] == approx([11.016, 11.016 + 72.2])
    assert "earlier_trees_untouched" not in checklist(result)
    assert_formulas_give_their_values(result)
    strata["pine"]["baseline_tco2e_ha_yr"] = 0
    configure(arr, strata=strata)
    result = Evaluated(arr)
    assert pick(result.rows("credits"), "baseline_tco2e", vintage=2020) == approx(36.1 * 2)
    assert checklist(result)["earlier_trees_untouched"] == "open"


def test_a_species_may_have_its_own_model_discount(arr):
    configure(arr, models={"Acacia mangium": {"model_origin": "volume_foreign_ipcc_density"}})
    (refusal,) = Evaluated(arr).findings(severity="error")
    assert refusal.rule == "species_without_model_discount" and "none: Pinus caribaea." in refusal.message.en
    merge(arr, "parameters", model_origin="regional_biomass")
    changes, gains = Evaluated(arr).rows("stock_changes"), expected("arr-permanent", "stock_changes")
    for stratum, share in (("pine", 0.1), ("acacia", 0.4)):
        gain = pick(gains, "change_tco2e", stratum=stratum)
        assert pick(changes, "discount_tco2e", stratum=stratum) == approx(share * gain)


def test_a_mixed_stratum_weighs_its_discounts_by_the_mass_that_each_species_gained(arr):
    formula = {"equation": {"above_ground_kg": "d"}, "root_ratio": 0.2}
    models = {"A": {"model_discount_pct": 10}, "B": {"model_discount_pct": 40}}
    configure(arr, species={"default": formula}, models=models)
    # In every plot A goes from 30 to 31 kg, and B from 10 to 19.
    stems = {"v1": {"A": 30, "B": 10}, "v2": {"A": 31, "B": 19}}
    write_rows(
        arr / "trees.csv",
        [
            {key: plot[key] for key in ("campaign", "contract_id", "plot_id")}
            | {"tree_id": name, "species": name, "dbh_cm": dbh_cm}
            for plot in read_rows(arr / "plots.csv")
            for name, dbh_cm in stems[plot["campaign"]].items()
        ],
    )
    changes = [row for row in Evaluated(arr).rows("stock_changes") if row["stratum"] == "acacia"]
    assert [row["discount_pct"] for row in changes] == approx([0.75 * 10 + 0.25 * 40, 0.1 * 10 + 0.9 * 40])


@pytest.mark.parametrize(
    ("parameters", "share"),
    [
        ({"model_origin": "national_biomass_root_ratio"}, 0.2),
        ({"model_origin": "foreign_biomass", "model_discount_pct": 0}, 0),
    ],
)
def test_a_model_discount_replaces_that_for_sampling(arr, parameters, share):
    merge(arr, "parameters", **parameters)
    result = Evaluated(arr)
    gains = expected("arr-permanent", "stock_changes")
    for row in gains:
        (found,) = (
            r
            for r in result.rows("stock_changes")
            if (r["campaign"], r["stratum"]) == (row["campaign"], row["stratum"])
        )
        assert (found["discount_basis"], found["method"]) == ("model", row["method"])
        assert found["discount_tco2e"] == approx(share * row["change_tco2e"])
    assert result.total("uncertainty_discount_tco2e") == approx(1.02 * share * pick(gains, "change_tco2e"))
    assert len(result.findings("change_uncertainty_over_bound")) == 2
    assert "declarations.national_inventory_models" not in {finding.column for finding in result.findings()}


def test_a_model_discount_never_shrinks_a_loss(arr):
    merge(arr, "parameters", model_origin="volume_foreign_ipcc_density")
    strata = settings(arr)["strata"]
    strata["pine"]["initial_stock_tco2e_ha"] = 100
    configure(arr, strata=strata)
    changes = Evaluated(arr).rows("stock_changes")
    assert pick(changes, "change_tco2e", campaign="v1", stratum="pine") < 0
    assert pick(changes, "discount_tco2e", campaign="v1", stratum="pine") == 0


def test_the_projection_from_increments_has_the_chosen_pools_and_no_emissions(arr):
    species = settings(arr)["species"]
    species["Pinus caribaea"] |= {"increment_m3_ha_yr": 10, "root_ratio": 0.25}
    species["Acacia mangium"] |= {"increment_m3_ha_yr": 20, "bef": 1.3}
    configure(arr, species=species, crediting_years=23)
    years = {row["year"]: row for row in Evaluated(arr).rows("projections")}
    pine = 30.6 * 10 * 0.51 * 1.15 * 1.25 * 0.47 * CO2 * 1.02
    acacia = 36.1 * 20 * 0.5 * 1.3 * 1.2 * 0.47 * CO2 * 1.02
    assert list(years) == list(range(2018, 2041))
    assert years[2018]["removals_tco2e"] == approx(pine - 30.6 * 0.1 * PINE_SOIL_TC_HA * CO2)
    assert years[2038]["removals_tco2e"] == approx(pine + acacia + CO2 * (30.6 * PINE_GAIN_TC_HA + 36.1 * 0.8))
    assert years[2039]["removals_tco2e"] == approx(pine + acacia + CO2 * 36.1 * 0.8)
    assert years[2040]["net_tco2e"] == approx(pine + acacia - 66.7 * 0.36)
    assert years[2040]["buffer_tco2e"] == approx(0.2 * years[2040]["net_tco2e"])


def test_the_projection_from_a_growth_table(arr):
    configure(arr, pools=["litter"], parameters=None)
    write(
        arr,
        growth="""scenario,stratum,species,year,above_ground_t_ha,harvest_pct
        project,acacia,Acacia mangium,2,20,50
        project,acacia,Acacia mangium,3,18,
        baseline,acacia,Acacia mangium,3,3,""",
        thinnings="stratum,year,removed_pct\nacacia,2020,10",
    )
    result = Evaluated(arr)
    per_t_ha = 36.1 * 1.2 * 0.47 * CO2 * 1.01
    assert [row["removals_tco2e"] for row in result.rows("projections")] == approx([10 * per_t_ha, 0, 8 * per_t_ha])
    assert [row["baseline_tco2e"] for row in result.rows("projections")] == approx([per_t_ha] * 3)
    assert {"thinnings_not_used", "baseline_not_charged", "pool_not_counted"} <= {f.rule for f in result.findings()}


def test_a_run_before_the_second_campaign_leaves_its_shrubs_out(arr):
    result = Evaluated(arr, as_of=date(2023, 1, 1))
    assert result.total("net_tco2e") == approx(pick(expected("arr-permanent", "credits", period="v1"), "net_tco2e"))
    assert not result.findings("unknown_campaign")


def test_pools_that_lack_their_inputs_are_named(arr):
    configure(arr, site={"biome": "tropical"}, strata={"pine": settings(arr)["strata"]["pine"]})
    write(
        arr,
        shrubs="""campaign,stratum,crown_cover_pct
        start,pine,13
        Inicio,pine,13
        v1,pine,108
        v3,pine,4
        v1,acacia,10
        v2,acacia,4
        v2,oak,4""",
    )
    result = Evaluated(arr)
    assert {
        ("repeated_key", "shrubs.csv", 3),
        ("out_of_range", "shrubs.csv", 4),
        ("unknown_campaign", "shrubs.csv", 5),
        ("unknown_stratum", "shrubs.csv", 8),
    } <= places(result)
    missing = " ".join(finding.message.en for finding in result.findings("shrub_cover_missing", "error"))
    assert (
        "acacia has no shrub cover for campaign start" in missing
        and "pine has no shrub cover for campaign v2" in missing
    )
    needed = " ".join(finding.message.en for finding in result.findings("site_needed", "error"))
    assert all(key in needed for key in ("site.climate", "site.forest_biomass_t_ha", "dead_wood_pct", "litter_pct"))
    assert [finding.column for finding in result.findings("soil_not_described", "error")] == ["strata.acacia.soil"]


def test_a_soil_that_the_tables_do_not_cover_is_an_error(arr):
    strata = settings(arr)["strata"]
    strata["pine"]["soil"]["type"] = "spodic"
    strata["acacia"]["soil"]["management"] = "severely_degraded"
    configure(arr, strata=strata)
    assert {(finding.rule, finding.column) for finding in Evaluated(arr).findings(severity="error")} == {
        ("soil_without_reference", "strata.pine.soil"),
        ("soil_factor_mismatch", "strata.acacia.soil.management"),
    }


@pytest.mark.parametrize(
    ("parameters", "named"),
    [
        ({"model_origin": "regional_biomas"}, "Did you mean regional_biomass"),
        ({"baseline_tco2e_ha_yr": -1}, "baseline_tco2e_ha_yr"),
        ({"baseline_tco2e_ha_yr": "much"}, "baseline_tco2e_ha_yr"),
        ({"baseline_tco2e_ha_yr": {"shrub": 1}}, "shrubs"),
        ({"gwp": "AR9"}, "AR6"),
    ],
)
def test_a_bad_parameter_gets_one_error(arr, parameters, named):
    configure(arr, parameters=parameters)
    (finding,) = Evaluated(arr).findings(severity="error")
    assert named in finding.message.en
