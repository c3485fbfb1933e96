"""A made-up plantation of pine and acacia on former pasture in Colombia's eastern plains."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from rodal.examples.made_up import Row, Stand, made_up_height_m, made_up_stems, write_made_up_project

_SETTINGS = """id: reforestacion-llanos
name: Reforestación de los Llanos (made up / inventado)
methodology: bcr-arr
start_date: 2018-01-01
crediting_years: 20
plots: permanent
pools: [shrubs, dead_wood, litter, soil]
site: {biome: tropical, elevation_m: 180, precipitation_mm: 2300, climate: tropical_wet, forest_biomass_t_ha: 200}
species:
  Pinus caribaea: {equation: chave2014, wood_density: 0.48, root_ratio: 0.24, increment_m3_ha_yr: 14, source: made up}
  Acacia mangium: {equation: chave2014, wood_density: 0.5, root_ratio: 0.22, increment_m3_ha_yr: 16, source: made up}
strata:
  Pinus caribaea 2018:
    soil: {type: low_activity_clay, land_use: grassland, management: severely_degraded, inputs: unfertilised,
           disturbed_pct: 15}
  Acacia mangium 2019:
    soil: {type: low_activity_clay, land_use: grassland, management: moderately_degraded, inputs: unfertilised}
models:
  default: {data_from: national_inventory, data_for: species}
declarations:
  baseline_scenario_identified: true
  additional: true
  covers_mapped_on_both_dates: true
  not_temporarily_unstocked: true
  soil_conservation_practices: true
  soil_disturbed_only_to_plant: true
  default_data_best_available: true
  no_natural_ecosystem_converted: true
  no_invasive_species: true
  no_flood_irrigation: true
  no_drainage: true
  soil_disturbed_once: true
  litter_left_on_site: true
  baseline_pools_not_rising: true
  maps_1_to_10000: true
  earlier_trees_untouched: true
  national_inventory_models: true
"""
_PINE = Stand("Pinus caribaea", 950, 11.5, 14.5)
_ACACIA = Stand("Acacia mangium", 900, 10.5, 16)
_CONTRACTS = {
    "LL-01": (_PINE, 2018, 64.5),
    "LL-02": (_PINE, 2018, 41.2),
    "LL-03": (_PINE, 2018, 52.8),
    "LL-04": (_ACACIA, 2019, 38.4),
    "LL-05": (_ACACIA, 2019, 47.1),
}
_CAMPAIGNS = {"2022": date(2022, 11, 7), "2026": date(2026, 2, 9)}
_SHRUB_COVER_PCT = {"start": 12, "2022": 7, "2026": 3}
_PLOTS_PER_CONTRACT = 5
_PLOT_M2 = 400


def write_llanos(folder: Path) -> None:
    """Write the example for `bcr-arr` into a new folder."""
    chance = random.Random(2018)
    plots, trees = _inventory(chance)
    strata = dict.fromkeys(f"{stand.species} {year}" for stand, year, _ in _CONTRACTS.values())
    checked = [row for row in trees if row["plot_id"] == 2 and row["contract_id"] in ("LL-01", "LL-03", "LL-05")]
    tables: dict[str, Iterable[Row]] = {
        "contracts": (
            {
                "contract_id": name,
                "species": stand.species,
                "planting_year": year,
                "area_ha": area_ha,
                "start_date": date(year, 5, 1),
                "cover_at_start": "Pastos limpios",
                "cover_5_years_before": "Pastos enmalezados",
                "wetland": "no",
                "organic_soil": "no",
            }
            for name, (stand, year, area_ha) in _CONTRACTS.items()
        ),
        "plots": plots,
        "trees": trees,
        "shrubs": (
            {"campaign": campaign, "stratum": stratum, "crown_cover_pct": cover_pct}
            for stratum in strata
            for campaign, cover_pct in _SHRUB_COVER_PCT.items()
        ),
        "fires": [
            {"date": "2018-05-03", "kind": "site_preparation", "area_ha": 20, "fuel_t_ha": 5},
            {
                "date": "2024-02-17",
                "kind": "wildfire",
                "area_ha": 2.4,
                "fuel_t_ha": 55,
                "vegetation": "tropical_forest",
                "stratum": "Pinus caribaea 2018",
            },
        ],
        "displacements": [
            {
                "date": "2018-05-10",
                "area_ha": 60,
                "exemption": "existing_grazing_land",
                "animals": 48,
                "carrying_capacity": 70,
            },
            {"date": "2019-06-04", "area_ha": 3, "tree_biomass_t_ha": 8, "shrub_biomass_t_ha": 3},
        ],
        "survival": _survival(chance),
        "plot_checks": [
            row | {"dbh_cm": row["dbh_cm"] and round(row["dbh_cm"] + chance.gauss(0, 0.1), 1)} for row in checked
        ],
        "entry_checks": trees[::9],
    }
    write_made_up_project(folder, _SETTINGS, tables)


def _inventory(chance: random.Random) -> tuple[list[Row], list[Row]]:
    """Draw the rows of `plots` and `trees`. The second campaign finds the same trees, grown or dead."""
    plots, trees = [], []
    for offset, (contract, (stand, _, _)) in enumerate(_CONTRACTS.items()):
        for plot in range(1, _PLOTS_PER_CONTRACT + 1):
            site = chance.uniform(0.92, 1.08)
            stems = made_up_stems(chance, replace(stand, mean_dbh_cm=stand.mean_dbh_cm * site), _PLOT_M2)
            for campaign, first_day in _CAMPAIGNS.items():
                ids = {"campaign": campaign, "contract_id": contract, "plot_id": plot}
                plots.append(ids | {"date": first_day + timedelta(2 * offset + plot // 3), "plot_area_m2": _PLOT_M2})
                trees += [ids | stem for stem in stems]
                stems = [_grown(chance, stand, stem) for stem in stems]
    return sorted(plots, key=lambda row: row["campaign"]), sorted(trees, key=lambda row: row["campaign"])


def _grown(chance: random.Random, stand: Stand, stem: Row) -> Row:
    if stem["status"] != "alive" or chance.random() < 0.03:
        return stem | {"dbh_cm": None, "height_m": None, "status": "dead"}
    dbh_cm = round(stem["dbh_cm"] * chance.uniform(1.38, 1.52), 1)
    return stem | {"dbh_cm": dbh_cm, "height_m": stem["height_m"] and made_up_height_m(chance, stand, dbh_cm)}


def _survival(chance: random.Random) -> Iterator[Row]:
    for contract, (_, planted, _) in _CONTRACTS.items():
        alive = 1111 * chance.uniform(0.93, 0.96)
        for year in range(planted, 2026):
            yield {
                "date": date(year, 8, 6),
                "contract_id": contract,
                "planted_per_ha": 1111,
                "alive_per_ha": round(alive),
            }
            alive *= chance.uniform(0.965, 0.99)
