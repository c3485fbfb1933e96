import numpy as np
import pytest
from pytest import approx

from rodal.accounting.emissions.fires import FireFactors
from tests.methodologies.biocarbon import CO2, assert_formulas_give_their_values, merge, pick, places, write
from tests.support.projects import Evaluated, configure, edit_rows


def by_row(result, source="fire"):
    return {row["row"]: row["tco2e"] for row in result.rows("events") if row["source"] == source}


def test_a_forests_combustion_factor_goes_by_biome_and_age():
    ages = np.array([0, 5, 6, 10, 11, 17, 18])
    assert FireFactors().combustion_at("tropical", ages).tolist() == [0.46, 0.46, 0.67, 0.67, 0.5, 0.5, 0.32]
    assert [FireFactors().combustion_at(biome, ages)[0] for biome in ("temperate", "boreal")] == [0.45, 0.4]


def test_each_kind_of_fire_has_its_formula(arr):
    merge(arr, "parameters", gwp="SAR", gwp_n2o=300, fire={"grassland_ch4_g_kg": 3})
    write(
        arr,
        fires="""date,kind,area_ha,fuel_t_ha,vegetation,combustion_factor,stratum
        2019-01-10,residues,2,10,,,
        2024-06-15,wildfire,2,10,tropical_forest,,pine
        2024-06-15,wildfire,2,10,tropical_forest,,acacia
        2025-06-15,wildfire,2,10,other_forest,0.5,
        2026-06-15,wildfire,200,10,grassland,0.8,""",
    )
    result = Evaluated(arr)
    tropical = 20 * (6.8 * 21 + 0.2 * 300) / 1000
    assert by_row(result) == approx(
        {
            2: 0.07 * CO2 * 0.5 * 20,
            3: 0.67 * tropical,
            4: 0.46 * tropical,
            5: 10 * (4.7 * 21 + 0.26 * 300) / 1000,
            6: 1600 * (3 * 21 + 0.21 * 300) / 1000,
        }
    )
    assert pick(result.rows("emissions"), "ch4_t", year=2025) == approx(0.047)
    # The last fire is after the last campaign, and waits.
    assert result.total("emissions_tco2e") == approx(sum(by_row(result).values()) - by_row(result)[6])
    assert places(result, rule="fire_larger_than_land") == {("fire_larger_than_land", "fires.csv", 6)}
    assert_formulas_give_their_values(result)


def test_in_a_wetland_every_fire_goes_by_its_gases_and_a_baseline_one_is_avoided(wetland):
    configure(wetland, strata={"replanted": {"soil": {"usda_order": "histosoles"}}})
    write(
        wetland,
        fires="""date,kind,area_ha,fuel_t_ha,vegetation,combustion_factor,scenario,ch4_g_kg,n2o_g_kg,stratum
        2022-01-10,site_preparation,2,10,grassland,0.5,,,,replanted
        2023-01-10,wildfire,4,10,grassland,0.5,baseline,,,
        2024-01-10,wildfire,1,300,organic_soil,1,project,21,0,replanted""",
        other_emissions="date,source,tco2e\n2024-05-01,water level,12.5\n2025-09-01,lost area,3",
    )
    result = Evaluated(wetland)
    grass = 10 * (2.3 * 28 + 0.21 * 265) / 1000
    restoration = {row["vintage"]: row for row in result.rows("credits") if row["period"] == "2025"}
    assert [restoration[year]["emissions_tco2e"] for year in (2022, 2023, 2024)] == approx([grass, 0, 6.3 * 28 + 12.5])
    assert restoration[2023]["avoided_tco2e"] == approx(2 * grass)
    assert [(row["year"], row["source"]) for row in result.rows("emissions")] == [
        (2022, "fire"),
        (2024, "fire"),
        (2024, "water level"),
        (2025, "lost area"),
    ]
    assert places(result, rule="fire_on_organic_soil") == {("fire_on_organic_soil", "fires.csv", 2)}
    assert places(result, rule="event_waits") == {("event_waits", "other_emissions.csv", 3)}
    assert_formulas_give_their_values(result)


def test_without_restoration_events_fall_in_the_years_of_conservation(wetland):
    for table in ("contracts", "plots", "trees", "quadrats", "soils"):
        edit_rows(wetland / f"{table}.csv", lambda rows: [row for row in rows if row["contract_id"] > "C2"])
    write(wetland, displacements="date,area_ha,soil_loss_tc_ha\n2024-03-01,2,3")
    credits = Evaluated(wetland).rows("credits")
    assert pick(credits, "emissions_tco2e", period="conservation-2023") == approx(1.84877)
    assert pick(credits, "leakage_tco2e", period="conservation-2024") == approx(6 * CO2)


def test_bad_fires_are_named(wetland):
    write(
        wetland,
        fires="""date,kind,area_ha,fuel_t_ha,vegetation,combustion_factor,stratum,scenario,ch4_g_kg
        2023-01-10,wildfire,2,10,,0.5,,,
        2023-01-10,wildfire,2,10,tropical_forest,,,,
        2023-01-10,wildfire,2,10,grassland,,replanted,,
        2023-01-10,wildfire,2,10,other_forest,,replanted,,
        2023-01-10,wildfire,2,10,organic_soil,1,,,9
        2023-01-10,wildfire,2,10,grassland,77,,,
        2023-01-10,bonfire,2,10,grassland,0.5,,,
        2023-01-10,wildfire,2,10,tropical_forest,,swamp,,
        2019-01-10,wildfire,2,10,grassland,0.5,,baseline,
        2023-01-10,wildfire,21,10,grassland,0.5,replanted,baseline,
        ,wildfire,2,-1,tropical_forest,,replanted,,""",
        other_emissions="date,source,tco2e\n2024-05-01,methane,-4\n2024-05-01,,4",
    )
    fires = {
        2: "fire_without_vegetation",
        **dict.fromkeys((3, 4, 5), "fire_without_combustion_factor"),
        6: "fire_without_gas_factor",
        7: "out_of_range",
        8: "unknown_value",
        9: "unknown_stratum",
        **dict.fromkeys((10, 11), "baseline_fire_outside_project"),
        12: "missing_value",
    }
    assert places(Evaluated(wetland), "error") == {
        *((rule, "fires.csv", row) for row, rule in fires.items()),
        ("out_of_range", "fires.csv", 12),
        ("out_of_range", "other_emissions.csv", 2),
        ("missing_value", "other_emissions.csv", 3),
    }


@pytest.mark.parametrize(
    ("fire", "held"),
    [
        ("2023-08-10,wildfire,flooded forest,", ["conservation-2023", "conservation-2024"]),
        ("2023-08-10,wildfire,flooded forest,baseline", []),
        ("2023-08-10,wildfire,,", ["conservation-2023", "conservation-2024"]),  # it falls on the whole project
        ("2025-08-10,wildfire,,", ["conservation-2025"]),
        ("2025-08-10,site_preparation,,", []),
    ],
)
def test_a_stratum_that_burnt_holds_periods_until_it_is_measured(wetland, fire, held):
    write(
        wetland,
        fires=f"date,kind,stratum,scenario,area_ha,fuel_t_ha,vegetation,combustion_factor\n{fire},2,9,grassland,1",
    )
    assert sorted({row["period"] for row in Evaluated(wetland).rows("period_holds")}) == held
