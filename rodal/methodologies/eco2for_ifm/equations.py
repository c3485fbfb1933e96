"""The equations of eco2for's "Metodología de Gestión Forestal Mejorada", in its order and under its numbers.

Those that other methodologies use too are stated in `rodal/carbon/shared_equations.py`, and quoted by name here.
`decisions.py` says where Rodal departs from the document. Both scenarios use the same equations.
"""

from rodal.carbon import shared_equations as shared
from rodal.carbon.equation import Equation

# Section 8.1: the net removals. Eq. 1 is the sum of the years. Avoided emissions, emissions and leakage are zero.
NET = shared.NET.cited("eco2for, eq. 1, 2")
# Eq. 3 reduces to eq. 4, the sum of the counted pools' changes. Eq. 6 is eq. 5 for the trees.
CHANGE = shared.CHANGE.cited("eco2for, eq. 5")

# Section 8.1.1.1: trees. Rodal turns mass into CO2 species by species, before the area. Eq. 9 is the sum of the strata.
TREES = shared.TREES.cited("eco2for, eq. 7, 8, 11")
STOCK = shared.STOCK.cited("eco2for, eq. 10")
# The document leaves plots to CDM AR-TOOL14, and the choice of a stem's equation to the project.
OPENING = shared.OPENING.cited("eco2for, §8.1.1.1")
STEMS_PER_HA = shared.STEMS_PER_HA.cited("eco2for, §8.1.1.1")
MASS_PER_HA = shared.MASS_PER_HA.cited("eco2for, §8.1.1.1")
# Rodal's own: remote sensing gives no species, so its tonnes take the ratio of the stratum's mix.
REMOTE_FACTOR = Equation("tco2e_per_t = trees_tco2e / above_ground_t")

# Section 8.1.1.2: dead wood. The share scales a measured change and its discount too.
DEAD_WOOD_SHARE = Equation("dead_wood_share = dead_wood_pct / 100", "eco2for, eq. 12")
DEAD_WOOD = Equation("dead_wood_tco2e = trees_tco2e * dead_wood_share", "eco2for, eq. 12")

# Section 8.1.1.3: the products of one cut, planned or real. Eq. 16 adds the long-lived (17) and the medium-lived (18).
PLANNED_CUT = shared.CUT.cited("eco2for, eq. 13")
REAL_CUT = Equation("cut_t = volume_m3 * wood_density", "eco2for, eq. 14")
USED_WOOD = Equation("used_t = cut_t * (1 - waste_pct / 100)", "eco2for, eq. 15")
PRODUCTS = Equation(
    "products_tco2e = used_t * carbon_fraction * 44 / 12"
    " * (long_lived_pct + medium_lived_pct * max(0, 20 - age_years) / 20) / 100",
    "eco2for, eq. 16, 17, 18; Winjum et al. 1998",
)

# Section 8.1.1.4: a measured change runs at an even rate between two campaigns.
VINTAGE_SHARE = shared.VINTAGE_SHARE.cited("eco2for, §8.1.1.4")

# Section 8.1.2: the baseline that option B takes off, from a year's modelled change in each pool on one hectare.
BASELINE_TREES = Equation(
    "change_tco2e_ha = (standing_t_ha - standing_before_t_ha) * (1 + root_ratio) * carbon_fraction * 44 / 12",
    "eco2for, eq. 6, 7, 8, 11",
)
BASELINE = Equation("baseline_tco2e = hectare_years * change_tco2e_ha", "eco2for, §8.1.2")
# Rodal's own: land that leaves takes its baseline stock with it.
BASELINE_LEAVES = Equation("baseline_tco2e = (0 - left_ha) * left_tco2e_ha")

# Sections 8.2 and 8.3: the long-term cap. gain_tco2e is the running sum of a hectare's yearly gains, in n years.
YEARLY_GAIN = Equation("yearly_gain_tco2e = project_change_tco2e - baseline_change_tco2e", "eco2for, §8.2")
CAP = Equation("cap_tco2e_ha = sum(gain_tco2e) / n", "eco2for, eq. 19")
CAP_OF_LAND = Equation("cap_tco2e = sum(area_ha * cap_tco2e_ha)", "eco2for, eq. 19")
OVER_CAP = shared.OVER_CAP.cited("eco2for, §8.3")
FURTHER_OVER_CAP = shared.FURTHER_OVER_CAP.cited("eco2for, §8.3")
OVER_LOWER_CAP = shared.OVER_LOWER_CAP.cited("eco2for, §8.3")

# Section 8.4: the uncertainty of a stratum's stock. The quantile is Student's t at 90 % and n degrees of freedom.
DEVIATION = shared.DEVIATION.cited("eco2for, eq. 20")
STANDARD_ERROR = shared.STANDARD_ERROR.cited("eco2for, eq. 20")
HALF_WIDTH = shared.HALF_WIDTH.cited("eco2for, eq. 20")
MEAN = shared.MEAN.cited("eco2for, eq. 21")
UNCERTAINTY = shared.UNCERTAINTY.cited("eco2for, eq. 21")
# Rodal's own, under plot_weights: area, for plots that were laid contract by contract.
CONTRACT_WEIGHT = shared.CONTRACT_WEIGHT
WEIGHTED_MEAN = shared.WEIGHTED_MEAN
WEIGHTED_ERROR = shared.WEIGHTED_ERROR
REMOTE_HALF_WIDTH = shared.REMOTE_HALF_WIDTH.cited("eco2for, §8.4")
STOCK_HALF_WIDTH = shared.STOCK_HALF_WIDTH.cited("eco2for, §8.4")
DISCOUNT = shared.DISCOUNT.cited("eco2for, §8.4")
STOCK_DISCOUNT = shared.STOCK_DISCOUNT.cited("eco2for, §8.4")

# Section 10: biodiversity in one campaign, for a pillar or for all five.
BIODIVERSITY_POINTS = Equation("points = sum(score)", "eco2for, §10")

# Section 11: the guarantee pool.
BUFFER = shared.BUFFER.cited("eco2for, eq. 22")
