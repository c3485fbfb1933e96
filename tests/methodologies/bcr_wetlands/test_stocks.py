import math

import pytest
from pytest import approx
from scipy.stats import t

from rodal.methodologies.bcr_wetlands.config import SoilEntry
from rodal.methodologies.bcr_wetlands.soils import ipcc_soil_class
from tests.methodologies.biocarbon import CO2, assert_formulas_give_their_values, expected, pick, places, write
from tests.support.projects import Evaluated, configure, edit_rows

FIRST_PLOT = {"campaign": "2021", "contract_id": "C101", "plot_id": "1"}


def replace_first_plot(path, rows):
    """The new rows come first, from row 2."""
    edit_rows(
        path, lambda old: [FIRST_PLOT | row for row in rows] + [r for r in old if not FIRST_PLOT.items() <= r.items()]
    )


def quadrat(number, pool, area_m2, fresh_kg, fresh_g="", dry_g="", **more):
    masses = {"fresh_kg": fresh_kg, "sample_fresh_g": fresh_g, "sample_dry_g": dry_g}
    return {"quadrat_id": number, "pool": pool, "area_m2": area_m2, **masses, **more}


def layer(core, top_cm, bottom_cm, **measures):
    return {"core_id": core, "top_cm": top_cm, "bottom_cm": bottom_cm, **measures}


def test_a_plots_pools_come_from_its_quadrats_and_cores(wetland):
    replace_first_plot(
        wetland / "quadrats.csv",
        [
            quadrat(1, "herb", 4, 8, 300, 75),
            quadrat(2, "herb", 4, 0),
            quadrat(1, "aquatic_roots", 2, 1, 200, 20, carbon_pct=40),
            quadrat(1, "dead_wood", 1, 5, 100, 80),
        ],
    )
    replace_first_plot(
        wetland / "soils.csv",
        [
            layer(1, 20, 50, organic_matter_pct=3.448, sand_pct=40),
            layer(1, 0, 20, carbon_pct=3, dry_g=110, cylinder_radius_cm=2.5, cylinder_height_cm=5, sand_pct=40),
            layer(2, 0, 50, carbon_pct=2, organic_matter_pct=9, bulk_density_g_cm3=1.2, sand_pct=40),
        ],
    )
    result = Evaluated(wetland)
    pools = {r["pool"]: r["stock_tco2e_ha"] for r in result.rows("plot_pool_stocks") if FIRST_PLOT.items() <= r.items()}
    cores = (3 * 110 / (math.pi * 6.25 * 5) * 20 + 2 * (1.331 + 0.004 - 0.14) * 30, 2 * 1.2 * 50)
    assert pools == approx(
        {
            "trees": (19.049273 + 0.489 * 19.049273**0.89) * 0.47 * CO2,
            "herb": (5 + 0) / 2 * 0.47 * CO2,
            "aquatic": 0,
            "aquatic_roots": 0.5 * 0.4 * CO2,
            "litter": 0,
            "soil": sum(cores) / 2 * CO2,
        }
    )
    assert pick(result.rows("plot_stocks"), "stock_tco2e_ha", **FIRST_PLOT) == approx(sum(pools.values()))
    assert {
        ("pool_not_counted", "quadrats.csv", 5),
        ("protocol_quadrat_size", "quadrats.csv", 4),
        ("protocol_quadrats_per_plot", "plots.csv", 2),
        ("pool_not_sampled", "plots.csv", 2),
        ("too_few_cores", "plots.csv", 2),
    } <= places(result, "warning")


def test_restoration_is_split_by_pool_and_may_be_discounted(wetland):
    configure(wetland, parameters={"uncertainty_discount": True, "baseline_tco2e_ha_yr": 0.5})
    result = Evaluated(wetland)
    stocks, changes = result.rows("pool_stocks"), result.rows("pool_changes")
    for pool in ("trees", "herb", "aquatic", "litter", "soil"):
        closing, opening = (
            pick(stocks, "stock_tco2e", campaign=c, stratum="replanted", pool=pool) for c in ("2025", "2021")
        )
        assert pick(changes, "change_tco2e", pool=pool) == approx(closing - opening)
    assert pick(changes, "change_tco2e") == approx(640.494923)
    assert pick(stocks, "share_pct", campaign="2021", stratum="replanted") == approx(100)
    # Over 30 % of the change, so the whole half-width is taken, at 90 %.
    half_width = t.ppf(0.95, 7) * 20.6 * math.hypot(7.064962, 6.347036)
    assert result.total("uncertainty_discount_tco2e") == approx(half_width, rel=1e-6)
    assert pick(result.rows("credits"), "baseline_tco2e", vintage=2022) == approx(0.5 * 20.6)
    assert_formulas_give_their_values(result)


def test_bad_quadrats_and_layers_are_named(wetland):
    replace_first_plot(
        wetland / "quadrats.csv",
        [
            quadrat(1, "herb", 4, 8, 75, 300),
            quadrat(2, "herb", 4, 8, 300),
            quadrat(3, "herb", 900, 8, 300, 75),
            quadrat(3, "herb", 4, 8, 300, 75),
            quadrat(4, "moss", 4, 8, 300, 75),
            quadrat(5, "herb", 4, 8, 300, 75, plot_id=77),
            quadrat(6, "herb", 4, 8000, 300, 75, carbon_pct=0.47),
        ],
    )
    good = {"carbon_pct": 2, "bulk_density_g_cm3": 1}
    replace_first_plot(
        wetland / "soils.csv",
        [
            layer(1, 5, 50, **good),
            layer(2, 0, 30, **good),
            layer(2, 25, 50, **good),
            layer(3, 0, 20, **good),
            layer(3, 25, 50, **good),
            layer(4, 0, 50, bulk_density_g_cm3=1),
            layer(5, 0, 50, carbon_pct=2, dry_g=100),
            layer(6, 0, 50, carbon_pct=30, sand_pct=10),
            layer(7, 0, 50, **good),
            layer(7, 50, 50, **good),
            layer(8, 0, 50, carbon_pct=2, bulk_density_g_cm3=1100),
        ],
    )
    edit_rows(wetland / "soils.csv", lambda rows: [r for r in rows if list(r.values())[:3] != ["2021", "C101", "2"]])
    result = Evaluated(wetland)
    quadrats = ["dry_over_fresh", "quadrat_without_sample", "subplot_larger_than_plot", "repeated_key", "unknown_value"]
    soils = {2: "soil_gap", 4: "soil_overlap", 6: "soil_gap", 7: "layer_without_carbon", 8: "layer_without_density"}
    soils |= {9: "impossible_density", 11: "layer_without_thickness", 12: "out_of_range"}
    assert places(result, "error") == {
        *((rule, "quadrats.csv", row) for row, rule in enumerate([*quadrats, "unknown_plot"], 2)),
        *((rule, "soils.csv", row) for row, rule in soils.items()),
        ("plot_without_soil", "plots.csv", 3),
    }
    assert {("odd_harvest", "quadrats.csv", 8), ("odd_plant_carbon", "quadrats.csv", 8)} <= places(result)


def test_one_deeper_core_in_a_later_campaign_is_an_error(wetland):
    def deepen(rows):
        row = next(row for row in rows if (row["campaign"], row["plot_id"], row["top_cm"]) == ("2025", "3", "25"))
        row["bottom_cm"] = 60
        deepen.row = rows.index(row) + 2

    edit_rows(wetland / "soils.csv", deepen)
    assert places(Evaluated(wetland), "error") == {("soil_depth_differs", "soils.csv", deepen.row)}


def test_shortfalls_against_the_protocol_are_warnings(wetland):
    edit_rows(wetland / "soils.csv", lambda rows: [row for row in rows if row["top_cm"] == "0"])
    edit_rows(wetland / "soils.csv", lambda rows: rows[0].update(carbon_pct=12))
    edit_rows(wetland / "plots.csv", lambda rows: rows[0].update(plot_area_m2=400))
    edit_rows(
        wetland / "trees.csv", lambda rows: [r for r in rows if r["campaign"] == "2025" or r["contract_id"] > "C2"]
    )
    edit_rows(wetland / "trees.csv", lambda rows: rows[0].update(subplot_m2=25))
    configure(wetland, strata={"replanted": {"initial_stock_tco2e_ha": 0}})
    result = Evaluated(wetland)
    assert not result.findings(severity="error")
    assert len(result.findings("soil_too_shallow")) == 3 * len(expected("wetland", "plot_stocks"))
    assert {
        ("protocol_plot_size", "plots.csv", 2),
        ("stratum_without_stems", "plots.csv", 2),
        ("protocol_subplot_size", "trees.csv", 2),
        ("opening_stock_not_used", "project.yaml", None),
    } <= places(result)
    over = [row for row in result.rows("stratum_stocks") if row["uncertainty_pct"] > 10]
    assert over and len(result.findings("uncertainty_over_bound")) == len(over)


def test_soil_is_required(wetland):
    (wetland / "soils.csv").unlink()
    assert {rule for rule, _, _ in places(Evaluated(wetland), "error")} == {"plot_without_soil"}


def test_contracts_that_do_not_fit_their_activity_are_named(wetland):
    configure(wetland, maps={"scale": "1:100.000", "accuracy_pct": 80})
    write(
        wetland,
        contracts="""contract_id,species,planting_year,area_ha,stratum,activity,cover_at_start,cover_5_years_before
        C101,Symmeria paniculata,2021,16.4,replanted,restoration,pasture,forest
        C102,Symmeria paniculata,2021,4.2,replanted,restoration,pasture,pasture
        C201,Symmeria paniculata,2005,10.2,flooded forest,conservation,forest,forest
        C202,Symmeria paniculata,2005,15.7,flooded forest,conservation,forest plantation,forest
        C103,Symmeria paniculata,2023,4.2,replanted,restoration,pasture,pasture
        C203,Symmeria paniculata,2005,1,flooded forest,restoration,pasture,pasture
        C301,Symmeria paniculata,2023,1,new,restoration,pasture,pasture
        C302,Symmeria paniculata,2023,1,new,,pasture,pasture""",
    )
    result = Evaluated(wetland)
    assert places(result, "error") == {
        ("not_eligible", "contracts.csv", 2),
        ("not_eligible", "contracts.csv", 5),
        ("joins_after_opening", "contracts.csv", 6),
        ("stratum_with_two_activities", "contracts.csv", 7),
        ("missing_value", "contracts.csv", 9),
    }
    assert [finding.column for finding in result.findings("maps_fall_short", "warning")] == ["maps.scale"]


@pytest.mark.parametrize(
    ("soil", "ipcc_class"),
    [
        ({"usda_order": "Histosol"}, "organic"),
        ({"usda_order": "Andisols", "aquic": True}, "volcanic"),
        ({"usda_order": "Entisols", "aquic": True, "sand_pct": 90}, "wetland"),
        ({"usda_order": "inceptisoles", "sand_pct": 71}, "sandy"),
        ({"usda_order": "Entisols", "sand_pct": 70}, "other_mineral"),
        ({"usda_order": "Molisoles"}, "high_activity_clay"),
        ({"usda_order": "Oxisols"}, "low_activity_clay"),
        ({"usda_order": "Espodosoles"}, "spodic"),
    ],
)
def test_a_usda_order_gives_its_ipcc_class(soil, ipcc_class):
    assert ipcc_soil_class(SoilEntry(**soil)) == ipcc_class
