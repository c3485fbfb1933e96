"""A made-up open pine wood, enriched with beech and measured whole (option B)."""

import random
from collections.abc import Iterator
from pathlib import Path

from rodal.examples.made_up import Row, Stand, made_up_stems, write_made_up_project

_PINE, _BEECH, _STRATUM = "Pinus sylvestris", "Fagus sylvatica", "pinar abierto"
_SETTINGS = f"""id: pinar-con-hayas
name: Pinar con hayas (made up / inventado)
methodology: eco2for-ifm
start_date: 2016-01-01
permanence_years: 40
pools: [dead_wood, wood_products]
parameters: {{inventory_option: B, initial_inventory_year: 2016}}
species:
  {_PINE}:
    {{equation: chave2014, wood_density: 0.42, root_ratio: 0.27, long_lived_pct: 25, medium_lived_pct: 40,
     source: made up}}
  {_BEECH}:
    {{equation: chave2014, wood_density: 0.58, root_ratio: 0.24, long_lived_pct: 20, medium_lived_pct: 35,
     source: made up}}
baseline_description:
  forest: A made-up open pine wood of three parcels
  species: {_PINE}
  allowable_cut: 1.5 m3/ha a year
  rotation: 120 years
  silviculture: Even-aged high forest, thinned
  harvest_plan: 12 % of the stock in 2023 and 20 % in 2040, on every parcel
subsidies: [{{name: A made-up regional grant, amount_eur: 30000}}]
investment_eur: 110000
equation_evidence: {{{_PINE}: made up, {_BEECH}: made up}}
declarations:
  poor_stand: true
  forest_in_spain: true
  tenure: true
  growth_models: true
  approved_plan: true
  native_species: true
  denser_or_richer: true
  dead_wood_not_lower: true
  old_stand_unharmed: true
  little_regeneration: true
  no_burning: true
  no_fertiliser: true
  no_displacement: true
  beyond_the_law: true
  not_fully_subsidised: true
  barrier: true
  monitoring_plan: true
"""

_STANDS = {
    2020: (Stand(_PINE, 330, 23.4, 13.5, dbh_spread=0.12), Stand(_BEECH, 500, 5.6, 12, dbh_spread=0.1)),
    2025: (Stand(_PINE, 290, 25.2, 13.5, dbh_spread=0.12), Stand(_BEECH, 500, 9.0, 13, dbh_spread=0.12)),
}
_PINE_T_HA = ((0, 54, None), (8, 63.6, 12), (25, 76.4, 20), (40, 79.1, None))
_BEECH_T_HA = ((0, 0, None), (5, 2.4, None), (10, 9.5, None), (20, 31, None), (30, 55, 15), (40, 70, None))
_INDICATORS = (
    ("diversity", "tree species", 1, 2),
    ("diversity", "standing dead trees", 1, 2),
    ("structure", "canopy layers", 2, 3),
    ("landscape", "forest continuity", 3, 3),
    ("certification", "forest certificate", 1, 1),
    ("protection", "protected area", 2, 2),
)
_PLOTS_PER_CONTRACT = 8


def write_pine_and_beech(folder: Path) -> None:
    """Write the example for `eco2for-ifm` into a new folder."""
    chance = random.Random(2016)
    contracts: list[Row] = [
        {
            "contract_id": f"MU-{number}",
            "species": _BEECH,
            "planting_year": 2016,
            "area_ha": round(chance.uniform(12, 24), 1),
            "stratum": _STRATUM,
            "cadastral_reference": f"EJEMPLO{100 + number:013d}",
        }
        for number in (1, 2, 3)
    ]
    plots, trees = [], []
    for year, stands in _STANDS.items():
        for day, contract in enumerate(contracts, 5):
            for plot in range(1, _PLOTS_PER_CONTRACT + 1):
                ids = {"campaign": year, "contract_id": contract["contract_id"], "plot_id": plot}
                plots.append(ids | {"date": f"{year}-10-{day:02d}", "plot_area_m2": 500})
                stems = [stem for stand in stands for stem in made_up_stems(chance, stand)]
                trees += [ids | stem | {"tree_id": number} for number, stem in enumerate(stems, 1)]
    tables = {
        "contracts": contracts,
        "growth": list(_growth()),
        "plots": plots,
        "trees": trees,
        "harvests": [{"date": "2023-11-14", "stratum": _STRATUM, "species": _PINE, "volume_m3": 820}],
        "biodiversity": [
            {"campaign": year, "pillar": pillar, "indicator": indicator, "score": scores[index]}
            for index, year in enumerate(_STANDS)
            for pillar, indicator, *scores in _INDICATORS
        ],
    }
    write_made_up_project(folder, _SETTINGS, tables)


def _growth() -> Iterator[Row]:
    stands = (("project", _PINE, _PINE_T_HA), ("project", _BEECH, _BEECH_T_HA), ("baseline", _PINE, _PINE_T_HA))
    for scenario, species, rows in stands:
        ids = {"scenario": scenario, "stratum": _STRATUM, "species": species}
        for year, biomass_t_ha, cut_pct in rows:
            yield {**ids, "year": year, "above_ground_t_ha": biomass_t_ha, "harvest_pct": cut_pct}
