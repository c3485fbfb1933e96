"""A made-up oak wood, planted on pasture in Araba."""

import random
from pathlib import Path

from rodal.examples.made_up import write_made_up_project

_SETTINGS = """id: robledal-de-zuia
name: Robledal de Zuia (made up / inventado)
methodology: ihobe-ex-ante
start_date: 2024-02-15
promoter: A made-up landowners' association
permanence_years: 40
municipality: Zuia
soil: {{organic_matter_pct: 4.6, bulk_density_g_cm3: 1.25, lithology: 7}}
current: {{land_use: grassland, management: nominal, inputs: medium, forest_since_1989: false}}
future:
  land_use: forest
  planting:
    - {{species: Quercus robur, trees: {oaks}}}
    - {{species: Fraxinus excelsior, trees: {ashes}}}
    - {{species: Acer campestre, trees: {maples}}}
declarations:
  third_party_soil_analysis: true
  approved_plan: true
  forest_thresholds: true
  complete_plan: true
  management_kept: true
  human_action: true
"""


def write_oak_wood(folder: Path) -> None:
    """Write the example for `ihobe-ex-ante` into a new folder."""
    chance = random.Random(2024)
    areas_ha = [round(chance.uniform(1.5, 4.5), 2) for _ in range(4)]
    parcels = [
        {
            "contract_id": f"ZU-{number}",
            "stratum": "robledal",
            "area_ha": area_ha,
            "parcel_area_ha": round(area_ha * chance.uniform(1.05, 1.4), 2),
            "cadastral_reference": f"EJEMPLO{number:013d}",
        }
        for number, area_ha in enumerate(areas_ha, 1)
    ]
    trees = {name: round(per_ha * sum(areas_ha)) for name, per_ha in (("oaks", 400), ("ashes", 120), ("maples", 80))}
    write_made_up_project(folder, _SETTINGS.format(**trees), {"contracts": parcels})
