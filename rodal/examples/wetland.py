"""A made-up wetland on the middle Magdalena: a flooded forest that is kept, and a shore that is replanted."""

import random
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from pathlib import Path

from rodal.examples.made_up import Row, Stand, made_up_height_m, made_up_stems, write_made_up_project

_SETTINGS = """id: humedal-magdalena
name: Ciénaga del Magdalena Medio (made up / inventado)
methodology: bcr-wetlands
start_date: 2021-01-01
crediting_years: 20
pools: [aquatic, litter]
species:
  default: {equation: chave2014, wood_density: 0.6, dbh_range_cm: [1, 212], source: made up}
  Attalea butyracea: {equation: hughes1999_palm}
strata:
  Bosque inundable: {soil: {usda_order: Inceptisols, aquic: true}}
  Orilla replantada: {soil: {usda_order: Entisols, aquic: true}}
conservation:
  natural_classes: [Bosque inundable, Herbazal]
  reference_region: {from_year: 2016, to_year: 2021}
  leakage_belt: {from_year: 2016, to_year: 2021, area_ha: 860, stock_tco2e_ha: 540}
  expected_reduction_pct: 80
  expected_leakage_increase_pct: 10
maps: {scale: 25000, accuracy_pct: 88}
declarations:
  baseline_scenario_identified: true
  additional: true
  covers_mapped_on_both_dates: true
  omitted_pools_justified: true
  not_required_by_law: true
  wetland_limits_shown: true
  prevents_conversion: true
  no_natural_cover_cleared: true
  earlier_cover_not_removed: true
  earlier_cover_not_harmed: true
  leakage_belt_within_reach: true
  inland_wetland_outside_orinoquia: true
  not_coastal_high_mountain_or_artificial: true
  ecosystem_unchanged: true
  water_regime_unchanged: true
  soil_disturbed_at_most_10_pct: true
  reference_region_like_project: true
"""
_FOREST, _SHORE = "Bosque inundable", "Orilla replantada"
_CONTRACTS = {"CM-01": (_FOREST, 182.5), "CM-02": (_FOREST, 127.0), "CM-03": (_SHORE, 34.6), "CM-04": (_SHORE, 21.9)}
_CAMPAIGNS = {"2021": date(2021, 7, 12), "2025": date(2025, 7, 7)}
_TREE, _PALM, _SHRUB = "Symmeria paniculata", "Attalea butyracea", "Mimosa pigra"
_STANDS = {
    (_FOREST, "2021"): (Stand(_TREE, 520, 19, 14), 2.9),
    (_FOREST, "2025"): (Stand(_TREE, 520, 19.8, 14), 2.9),
    (_SHORE, "2021"): (Stand(_TREE, 100, 6, 12), 1.7),
    (_SHORE, "2025"): (Stand(_TREE, 900, 9.5, 12), 1.76),
}
"""Each with the carbon in its topsoil, in %."""
_QUADRATS = {"herb": (4, 3.5, 0.3), "aquatic": (1, 1.2, 0.11), "aquatic_roots": (1, 0.5, 0.1), "litter": (1, 0.7, 0.6)}
"""Area in m2, fresh kg and dry share."""
_COVER_CHANGES_HA = {
    "reference_region": ((7150, 120, 730), (40, 3560, 400), (10, 60, 9400)),
    "leakage_belt": ((575, 8, 27), (2, 272, 16), (0, 3, 410)),
}
_CLASSES = (_FOREST, "Herbazal", "Pastos")
_LOSSES_HA = {2021: (1.1, 8.4), 2022: (0.8, 7.1), 2023: (0.4, 8.9), 2024: (0.9, 6.6), 2025: (0.3, 7.4)}
_DRIVERS = {
    "Ganadería": (0, 3, 2, 2, 1, 2),
    "Diques y canales": (3, 0, 1, 3, 0, 2),
    "Quemas": (1, 0, 0, 1, 0, 1),
    "Sedimentación": (1, 1, 0, 0, 0, 3),
    "Tenencia incierta": (3, 2, 2, 0, 0, 1),
    "Merma de la pesca": (1, 0, 1, 0, 0, 0),
}
_ACTIVITIES = (
    (
        "A1",
        "Acuerdos de conservación",
        "Evita la tala",
        "Asociación de pescadores",
        "2021-2040",
        "Ha con acuerdo",
        "310",
    ),
    ("A2", "Siembra de la orilla", "Captura carbono", "Vivero comunitario", "2021-2023", "Ha sembradas", "56"),
    ("A3", "Brigada contra incendios", "Evita quemas", "Junta de la vereda", "Cada verano", "Ha quemadas al año", "0"),
)


def write_magdalena(folder: Path) -> None:
    """Write the example for `bcr-wetlands` into a new folder."""
    chance = random.Random(2021)
    tables: dict[str, list[Row]] = {"plots": [], "trees": [], "quadrats": [], "soils": []}
    for campaign, first_day in _CAMPAIGNS.items():
        for offset, (contract, (stratum, _)) in enumerate(_CONTRACTS.items()):
            stand, carbon_pct = _STANDS[stratum, campaign]
            for plot in range(1, 6):
                ids = {"campaign": campaign, "contract_id": contract, "plot_id": plot}
                tables["plots"].append(ids | {"date": first_day + timedelta(5 * offset + plot), "plot_area_m2": 500})
                tables["trees"] += [ids | row for row in _stems(chance, stand, palms=3 if stratum == _FOREST else 0)]
                tables["quadrats"] += [ids | row for row in _quadrats(chance)]
                tables["soils"] += [ids | row for row in _soil_layers(chance, carbon_pct * chance.uniform(0.96, 1.04))]
    write_made_up_project(folder, _SETTINGS, {**tables, **_office_tables()})


def _stems(chance: random.Random, stand: Stand, palms: int) -> Iterator[Row]:
    trees = made_up_stems(chance, stand)
    yield from trees
    others = [(Stand(_PALM, 0, 27, 9), None)] * palms + [(Stand(_SHRUB, 0, 2.5, 10), 50)] * chance.randint(2, 4)
    for tree_id, (kind, subplot_m2) in enumerate(others, len(trees) + 1):
        dbh_cm = round(kind.mean_dbh_cm * chance.uniform(0.85, 1.15), 1)
        measures = {"dbh_cm": dbh_cm, "height_m": made_up_height_m(chance, kind, dbh_cm), "subplot_m2": subplot_m2}
        yield {"tree_id": tree_id, "species": kind.species, "status": "alive", **measures}


def _quadrats(chance: random.Random) -> Iterator[Row]:
    for pool, (area_m2, fresh_kg, dry_share) in _QUADRATS.items():
        for quadrat in (1, 2):
            yield {
                "quadrat_id": quadrat,
                "pool": pool,
                "area_m2": area_m2,
                "fresh_kg": round(fresh_kg * chance.uniform(0.7, 1.3), 2),
                "sample_fresh_g": 300,
                "sample_dry_g": round(300 * dry_share * chance.uniform(0.9, 1.1)),
            }


def _soil_layers(chance: random.Random, topsoil_pct: float) -> Iterator[Row]:
    for core in (1, 2, 3):
        for top_cm, share, density in ((0, 1, 1.08), (25, 0.55, 1.24)):
            yield {
                "core_id": core,
                "top_cm": top_cm,
                "bottom_cm": top_cm + 25,
                "carbon_pct": round(topsoil_pct * share * chance.uniform(0.92, 1.08), 2),
                "bulk_density_g_cm3": round(density * chance.uniform(0.95, 1.05), 2),
            }


def _office_tables() -> dict[str, Iterable[Row]]:
    """Build the tables that come from maps and meetings, and not from plots."""
    activity_columns = ("activity_id", "description", "effect", "responsible", "schedule", "indicator", "target")
    return {
        "contracts": (
            {
                "contract_id": contract,
                "species": _TREE,
                "planting_year": 1990 if stratum == _FOREST else 2021,
                "area_ha": area_ha,
                "stratum": stratum,
                "activity": "conservation" if stratum == _FOREST else "restoration",
                "cover_at_start": _FOREST if stratum == _FOREST else "Pastos",
                "cover_5_years_before": _FOREST if stratum == _FOREST else "Pastos",
            }
            for contract, (stratum, area_ha) in _CONTRACTS.items()
        ),
        "land_cover": (
            {"zone": zone, "from_class": before, "to_class": after, "area_ha": area_ha}
            for zone, matrix in _COVER_CHANGES_HA.items()
            for before, row in zip(_CLASSES, matrix, strict=True)
            for after, area_ha in zip(_CLASSES, row, strict=True)
        ),
        "cover_losses": (
            {"year": year, "zone": zone, "stratum": stratum, "area_ha": area_ha}
            for year, areas_ha in _LOSSES_HA.items()
            for zone, stratum, area_ha in zip(("project", "leakage_belt"), (_FOREST, None), areas_ha, strict=True)
        ),
        "fires": [
            {
                "date": "2023-02-21",
                "kind": "wildfire",
                "area_ha": 3.2,
                "fuel_t_ha": 9,
                "vegetation": "grassland",
                "combustion_factor": 0.77,
                "stratum": _SHORE,
            }
        ],
        "drivers": ({"MICMAC": driver, **dict(zip(_DRIVERS, row, strict=True))} for driver, row in _DRIVERS.items()),
        "activities": (dict(zip(activity_columns, row, strict=True)) for row in _ACTIVITIES),
    }
