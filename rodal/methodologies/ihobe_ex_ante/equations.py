"""The equations of Ihobe's guide to the Basque ex ante calculator, in its order and under its numbers.

The guide numbers nine, all in its annexes. The rest are rules in its text, cited by section or annex.
`decisions.py` says where Rodal departs from the guide.
"""

from itertools import pairwise

from rodal.carbon import shared_equations as shared
from rodal.carbon.equation import Equation
from rodal.carbon.units import ORGANIC_MATTER_PER_C

# Section 5.3: one entry of the future forest. Annex IX gives the tonnes for each tree.
PLANTED = Equation("planted_tco2e = trees * tco2_per_tree", "Ihobe, §5.3")
PLANTED_PER_HA = Equation("mean_tco2e_ha = planted_tco2e / area_ha", "Ihobe, §5.3")

# Section 5.4: a soil analysis that gives organic matter.
SOIL_CARBON = Equation(f"soil_carbon_pct = soil_organic_matter_pct / {ORGANIC_MATTER_PER_C}", "Ihobe, §5.4")

# Section 5.5: what may be used ex ante. The pool is a share r of what remains, so buffer_share is r / (1 + r), which
# `balance.py` keeps as an exact fraction for the ledger.
USABLE = Equation("usable_tco2e = usable_pct / 100 * max(total_tco2e, 0)", "Ihobe, §5.5")
POOL = Equation("guarantee_pool_tco2e = buffer_share * (usable_pct / 100) * max(total_tco2e, 0)", "Ihobe, §5.5")
# The credits reach the same two figures part by part. Of the net's terms, only removals and above_cap are not zero.
HELD_BACK = Equation("above_cap = part_tco2e * (1 - usable_pct / 100)", "Ihobe, §5.5")
NET = shared.NET.cited("Ihobe, §5.5")
BUFFER = shared.BUFFER.cited("Ihobe, §5.5")

# Annex IV: the top 30 cm of soil at the start. The guide writes the 30 as 0.3 * 100.
SOIL_START = Equation("start_tc_ha = soil_carbon_pct * soil_bulk_density_g_cm3 * 30", "Ihobe, eq. 1")

# Annex V: the balance, as a sum of signed parts: the soil's gain, its loss in felling, the vegetation at the end and
# at the start (eq. 3; a future forest leaves the start out, eq. 4), and long-lived wood products (eq. 5).
STOCK_START = Equation("stock_start_tco2e = soil_tco2e + vegetation_tco2e", "Ihobe, eq. 2")
TOTAL = Equation("total_tco2e = sum(part_tco2e)", "Ihobe, eq. 3, 4, 5")
DEDUCTED = Equation("tc_ha = -1 * lost_tc_ha", "Ihobe, eq. 3")
SOIL_END = Equation("end_tc_ha = start_tc_ha + gain_tc_ha", "Ihobe, eq. 3")
STOCK_END = Equation("stock_end_tco2e = stock_start_tco2e + total_tco2e", "Ihobe, eq. 3")
# Reported, never credited: the total if the felled forest were deducted.
WITH_STANDING = Equation("total_with_standing_tco2e = total_tco2e - standing_forest_tco2e", "Ihobe, eq. 3")
OVER_AREA = Equation("part_tco2e = tc_ha * project_area_ha * 44 / 12", "Ihobe, Anexo V")

# Annex VI: soil lost in felling. Eq. 6 gives the stock that is left, and the balance takes the difference.
SOIL_LOSS = Equation("lost_tc_ha = start_tc_ha * (1 - harvest_factor)", "Ihobe, eq. 6")

# Annex VII: soil under a future forest moves in a straight line to its lithological group's stock.
FOREST_SOIL_GAIN = Equation(
    "gain_tc_ha = (at_100_years_tc_ha - start_tc_ha) * (min(permanence_years, 100) / 100)", "Ihobe, Anexo VII"
)

# Annex VIII: the felled forest, for its standing volume or for what goes to long-lived products.
FELLED_PER_M3 = Equation("tc_per_m3 = wood_density * bef * carbon_fraction", "Ihobe, eq. 7")
FELLED = Equation("tc_ha = volume_m3_ha * tc_per_m3", "Ihobe, eq. 7")

# Annex IX: one planted tree, where at20 to at40 are table 9's tCO2 at those ages. The curve through them is Rodal's
# reading. It is a sum of ramps, each with a slope and the two ages between which it rises.
TABLE_AGES = (20, 25, 30, 35, 40)
HORIZON_YEARS = 50
_RAMPS = (
    ("at20 / 20", 0, 20),
    *((f"(at{old} - at{young}) / 5", young, old) for young, old in pairwise(TABLE_AGES)),
    ("at40 / 40", 40, HORIZON_YEARS),
)
_HEIGHT = " + ".join(f"{slope} * max(0, min(permanence_years, {b}) - {a})" for slope, a, b in _RAMPS)
_TWICE_THE_AREA = " + ".join(f"{slope} * (max(0, age - {a})^2 - max(0, age - {b})^2)" for slope, a, b in _RAMPS)
# Option A takes the curve's height when the permanence ends, and option B its mean up to the felling.
KEPT_TREE = Equation(f"tco2_per_tree = {_HEIGHT}", "Ihobe, Anexo IX")
FELLING_AGE = Equation(f"age = min(rotation_years, {HORIZON_YEARS})", "Ihobe, Anexo IX")
FELLED_TREE = Equation(f"tco2_per_tree = ({_TWICE_THE_AREA}) / (2 * age)", "Ihobe, Anexo IX")

# Annex X: soil under crops and pasture, which takes 20 years to reach eq. 8's stock. Eq. 9 only derives eq. 8.
SOIL_FACTOR = Equation("factor = land_use * management * inputs", "Ihobe, eq. 8")
FARMLAND_SOIL_GAIN = Equation(
    "gain_tc_ha = start_tc_ha * (future_factor / current_factor - 1) * (min(permanence_years, 20) / 20)", "Ihobe, eq. 8"
)

# Annex XIII: the vegetation of crops and pasture. grassland_t_ha is that of the moist climate or of the dry one.
FARMLAND = {
    "annual_crop": Equation("tc_ha = annual_crop_tc_ha", "Ihobe, Anexo XIII"),
    "perennial_crop": Equation(
        "tc_ha = perennial_crop_tc_ha_yr * min(age, perennial_growth_years)", "Ihobe, Anexo XIII"
    ),
    "grassland": Equation("tc_ha = grassland_carbon_fraction * grassland_t_ha", "Ihobe, Anexo XIII"),
    "scrub": Equation("tc_ha = scrub_carbon_fraction * scrub_t_ha", "Ihobe, Anexo XIII"),
}
