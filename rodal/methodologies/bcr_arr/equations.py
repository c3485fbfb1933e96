"""The equations of BioCarbon's BCR0001 v4.0, in its order and under its numbers.

Those that other methodologies use too are stated in `rodal/carbon/shared_equations.py`, and quoted by name here.
`decisions.py` says where Rodal departs from the document.
"""

from rodal.carbon import shared_equations as shared
from rodal.carbon.equation import Equation

# Section 8: the least carbon that makes a waterlogged soil organic.
ORGANIC_CARBON = Equation("least_carbon_pct = 12 + 6 * min(clay_pct, 60) / 60", "BCR0001, §8")

# Section 15: where a project names its models' origin, this discount replaces that of table 4.
MODEL_DISCOUNT = shared.MODEL_DISCOUNT.cited("BCR0001, Tabla 3")
# Rodal's own: species with discounts of their own count for the above-ground mass that each gained in the interval.
MIXED_MODEL_DISCOUNT = Equation("discount_pct = sum(gain_t * species_discount_pct) / sum(gain_t)")

# Section 15.1: two independent stocks. The half-width of each is pooled over the strata as in eq. 6.
CHANGE = shared.CHANGE.cited("BCR0001, eq. 1")
DIFFERENCE_HALF_WIDTH = shared.DIFFERENCE_HALF_WIDTH.cited("BCR0001, eq. 2")
UNCERTAINTY = shared.UNCERTAINTY.cited("BCR0001, eq. 2, 6")

# Section 15.2: remeasured plots. Rodal applies eq. 3, 4 and 7 to each campaign's stock and subtracts by eq. 1, which
# gives the same change. Eq. 5 is the sum of the strata, and eq. 8 the square of sd_tco2e_ha, of the plots' changes.
TREES = shared.TREES.cited("BCR0001, eq. 3, 25")
STOCK = shared.STOCK.cited("BCR0001, eq. 4")
VARIANCE = shared.VARIANCE.cited("BCR0001, eq. 6")
POOLED_HALF_WIDTH = shared.POOLED_HALF_WIDTH.cited("BCR0001, eq. 6")
MEAN = shared.MEAN.cited("BCR0001, eq. 7")
# Rodal's own, under plot_weights: area. Each sampled contract then counts for its area.
CONTRACT_WEIGHT = shared.CONTRACT_WEIGHT
WEIGHTED_MEAN = shared.WEIGHTED_MEAN
WEIGHTED_ERROR = shared.WEIGHTED_ERROR
# The strata that are judged together share one discount, by the size of their changes.
DISCOUNT = shared.DISCOUNT.cited("BCR0001, Tabla 4")
SHARED_DISCOUNT = shared.SHARED_DISCOUNT

# Sections 16.1 and 16.2: eq. 9 and 11 are sums of the pools, and eq. 10 is part of NET. A project states the
# baseline's rates, which run on each contract's own area and days. The emissions of eq. 10 are those of fires.
CLEARING_BURN = shared.CLEARING_BURN.cited("BCR0001, eq. 10")
WILDFIRE = shared.FIRE.cited("BCR0001, eq. 10")

# Section 16.2.1: shrubs. cover_pct_ha is crown cover times area, so on a cover alone SHRUBS gives tCO2e per hectare.
SHRUBS = Equation(
    "shrubs_tco2e = 44 / 12 * shrub_carbon_fraction * (1 + shrub_root_ratio) * shrub_biomass_ratio"
    " * site_forest_biomass_t_ha * cover_pct_ha / 100",
    "BCR0001, eq. 12, 13",
)
SHRUB_COVER_CHANGE = Equation(
    "cover_pct_ha = closing_area_ha * closing_cover_pct - opening_area_ha * opening_cover_pct"
    " - joined_area_ha * start_cover_pct"
)

# Section 16.2.2: dead wood and litter are shares of the trees' stock, and so of the trees' change and discount.
DEAD_MATTER = Equation("dead_matter_tco2e_ha = trees_tco2e_ha * share", "BCR0001, eq. 14, 15")
DEAD_MATTER_SHARES = {
    "dead_wood": Equation("share = dead_wood_pct / 100", "BCR0001, eq. 14"),
    "litter": Equation("share = litter_pct / 100", "BCR0001, eq. 15"),
}
# Or they are weighed in quadrats, and change on the land that was in the project at both samples.
DRY_HARVEST = shared.DRY_HARVEST
HARVEST_PER_HA = shared.HARVEST_PER_HA
QUADRAT_POOL = shared.QUADRAT_POOL
SAMPLED_CHANGE = Equation("pool_tco2e = stayed_ha * (closing_tco2e_ha - opening_tco2e_ha)", "BCR0001, §16.2.2")
SAMPLED_EARNED = Equation("earned_tco2e = sum(area_ha * gain_tco2e_ha)")
SAMPLED_GIVEN_BACK = Equation("pool_tco2e = 0 - earned_tco2e")
# For a species with no root ratio. The coefficient is exp(-1.085), and the exponent 0.9256.
ROOT_RATIO = shared.ROOT_RATIO.cited("BCR0001, eq. 16")

# Section 16.2.3: soil. hectare_years counts only the soil_years that follow the year of planting.
SOIL_INITIAL = Equation(
    "initial_tc_ha = reference_tc_ha * land_use_factor * management_factor * inputs_factor", "BCR0001, eq. 17"
)
SOIL_LOSS = Equation("loss_tc_ha = initial_tc_ha * (soil_loss_pct / 100)", "BCR0001, eq. 18")
SOIL_GAIN = Equation(
    "gain_tc_ha_yr = min(soil_most_gain_tc_ha_yr, (reference_tc_ha - initial_tc_ha + loss_tc_ha) / soil_years)",
    "BCR0001, eq. 19; CDM AR-TOOL16",
)
SOIL_LOST = Equation("soil_tco2e = (0 - prepared_ha) * loss_tc_ha * (44 / 12)", "BCR0001, eq. 20")
SOIL_GAINED = Equation("soil_tco2e = hectare_years * gain_tc_ha_yr * (44 / 12)", "BCR0001, eq. 20")
# Rodal's own: land that leaves gives back what its soil earned. A gain counts for the share of plots with living trees.
SOIL_GIVEN_BACK = Equation("soil_tco2e = (left_ha * loss_tc_ha - earned_ha_yr * gain_tc_ha_yr) * (44 / 12)")
SOIL_STOCK = Equation(
    "soil_tco2e_ha = 44 / 12 * (initial_tc_ha - loss_tc_ha + gain_tc_ha_yr * (hectare_years / area_ha))",
    "BCR0001, §16.2.3",
)

# Sections 16.3 and 16.4. BCR0001 has no avoided emissions and no cap, so those two terms are zero.
LEAKAGE = shared.DISPLACEMENT.cited("BCR0001, eq. 21")
NET = shared.NET.cited("BCR0001, eq. 10, 22")

# Section 17.2: survival, from the counts of a stratum's contracts.
MEAN_COUNT = Equation("mean_per_ha = sum(count_per_ha * area_ha) / sum(area_ha)")
SURVIVAL = Equation("survival_pct = 100 * alive_per_ha / planted_per_ha", "BCR0001, Tabla 11")

# Section 17.3: the number of plots. Eq. 23, for a pilot, is `plots_at_intensity` in rodal/carbon/sample_size.py.
SAMPLE_SIZE = shared.SAMPLE_SIZE.cited("BCR0001, eq. 24")
ALLOCATION = shared.ALLOCATION.cited("BCR0001, Tabla 12")

# Section 17.4: mass from volume, measured or projected. The factor (1 + R) of a measured stem is in TREES.
MASS_OF_VOLUME = shared.MASS_OF_VOLUME.cited("BCR0001, eq. 25")
GROWTH = shared.GROWTH.cited("BCR0001, eq. 25")

# Section 17.5: a stock's sampling error, with Student's t at 90 % and n - 1 degrees of freedom.
DEVIATION = shared.DEVIATION.cited("BCR0001, §17.5.1")
STANDARD_ERROR = shared.STANDARD_ERROR.cited("BCR0001, §17.5.1")
HALF_WIDTH = shared.HALF_WIDTH.cited("BCR0001, §17.5.1")
# A second crew's difference from the first, and the share that was checked, or was found wrong.
CHECK_DIFFERENCE = Equation("difference_pct = 100 * (second / first - 1)", "BCR0001, §17.5.1")
CHECK_SHARE = Equation("share_pct = 100 * part / whole", "BCR0001, §17.5.1, §17.5.2")

# The document has no equation for the projection, the vintages or the reserve.
PROJECTED_TREES = Equation("trees_tco2e = growth_tco2e - thinned_tco2e")
PROJECTED_POOLS = Equation("with_dead_matter_tco2e = trees_tco2e * (1 + sum(share))", "BCR0001, eq. 11, 14, 15")
VINTAGE_SHARE = shared.VINTAGE_SHARE
BUFFER = shared.BUFFER
