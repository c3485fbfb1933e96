"""The equations of BioCarbon's draft for inland wetlands (February 2024), in its order and under its numbers.

Those that other methodologies use too are stated in `rodal/carbon/shared_equations.py`, and quoted by name here.
`decisions.py` says where Rodal departs from the draft.
"""

from rodal.carbon import shared_equations as shared
from rodal.carbon.equation import Equation

# Section 12.1.2: the number of plots, and a stock's uncertainty, with Student's t at 95 % and n - 1 degrees.
SAMPLE_SIZE = shared.LARGE_SAMPLE_SIZE.cited("BioCarbon Humedales, eq. 1")
MEAN = shared.MEAN.cited("BioCarbon Humedales, §12.1.2")
DEVIATION = shared.DEVIATION.cited("BioCarbon Humedales, §12.1.2")
STANDARD_ERROR = shared.STANDARD_ERROR.cited("BioCarbon Humedales, §12.1.2")
HALF_WIDTH = shared.HALF_WIDTH.cited("BioCarbon Humedales, §12.1.2")
UNCERTAINTY = shared.UNCERTAINTY.cited("BioCarbon Humedales, §12.1.2")
# Rodal's own, under plot_weights: area. Each sampled contract then counts for its area.
CONTRACT_WEIGHT = shared.CONTRACT_WEIGHT
WEIGHTED_MEAN = shared.WEIGHTED_MEAN
WEIGHTED_ERROR = shared.WEIGHTED_ERROR

# Section 12.1.3: stems, roots and quadrats. Eq. 6 is the sum of these pools.
CHAVE_2014 = shared.CHAVE_2014.cited("BioCarbon Humedales, Tabla 8")
ALVAREZ_2012 = shared.ALVAREZ_2012.cited("BioCarbon Humedales, Tabla 8")
HUGHES_1999 = shared.HUGHES_1999.cited("BioCarbon Humedales, Tabla 8")
MASS_PER_HA = shared.MASS_PER_HA.cited("BioCarbon Humedales, §12.1.3")
ROOT_RATIO = shared.ROOT_RATIO.cited("BioCarbon Humedales, eq. 2")
DRY_HARVEST = shared.DRY_HARVEST.cited("BioCarbon Humedales, eq. 3, 4, 5")
HARVEST_PER_HA = shared.HARVEST_PER_HA

# Section 12.1.4: a layer of soil. A gram on each cm2 is 100 t/ha, which cancels the 100 of eq. 11.
SOIL_CARBON = Equation("carbon_pct = organic_matter_pct / organic_matter_per_carbon", "BioCarbon Humedales, eq. 7")
CYLINDER_DENSITY = Equation(
    "density_g_cm3 = dry_g / (3.141592653589793 * cylinder_radius_cm^2 * cylinder_height_cm)",
    "BioCarbon Humedales, eq. 8, 9",
)
ESTIMATED_DENSITY = Equation(
    "density_g_cm3 = density_intercept_g_cm3 + density_per_sand_pct * sand_pct - density_per_carbon_pct * carbon_pct",
    "BioCarbon Humedales, eq. 10",
)
SOIL_LAYER = Equation("layer_tc_ha = carbon_pct * density_g_cm3 * thickness_cm", "BioCarbon Humedales, eq. 11")

# Section 12.1.5: Rodal turns each pool of a plot into CO2, adds them up, and takes the mean of the stratum's plots.
TREES = shared.TREES.cited("BioCarbon Humedales, eq. 12")
QUADRAT_POOL = shared.QUADRAT_POOL.cited("BioCarbon Humedales, eq. 12")
SOIL = Equation("soil_tco2e_ha = 44 / 12 * sum(layer_tc_ha) / cores", "BioCarbon Humedales, eq. 12")
STOCK = shared.STOCK.cited("BioCarbon Humedales, eq. 13")

# Section 12.2: restoration. Eq. 14, 18 and 19 are part of NET, and a project states eq. 15 as one rate. NET serves
# conservation too, and reverses the sign of eq. 24. The change in trees is what the other pools leave of the whole,
# so that in a workbook the trees follow the stems.
FIRE = shared.FIRE.cited("BioCarbon Humedales, eq. 16, 17, 21, 22")
CHANGE = shared.CHANGE.cited("BioCarbon Humedales, eq. 20")
POOL_CHANGE = Equation(
    "pool_tco2e = closing_area_ha * closing_tco2e_ha - opening_area_ha * opening_tco2e_ha",
    "BioCarbon Humedales, eq. 20",
)
TREES_CHANGE = Equation("trees_tco2e = change_tco2e - other_pools_tco2e", "BioCarbon Humedales, eq. 20")
PROJECTED_REMOVALS = Equation(
    "removals = hectare_years * (biomass_tco2e_ha_yr + dead_matter_tco2e_ha_yr + soil_tco2e_ha_yr)",
    "BioCarbon Humedales, eq. 20",
)
DISPLACEMENT = shared.DISPLACEMENT.cited("BioCarbon Humedales, eq. 23")
NET = shared.NET.cited("BioCarbon Humedales, eq. 24, 25, 34, 35")

# Section 12.3.1: eq. 25 as it is printed, for one year. It is shown for comparison, and credits nothing.
LITERAL_REDUCTION = Equation(
    "literal_tco2e = avoided_tco2e - belt_lost_ha * belt_tco2e_ha", "BioCarbon Humedales, eq. 25"
)
# Conservation's baseline. A gain of natural cover is no loss, and no stratum loses more than it has.
EMITTED = Equation(
    "emitted_tco2e_ha = mean_tco2e_ha - (1 - soil_emitted_pct / 100) * soil_tco2e_ha", "BioCarbon Humedales, eq. 26, 30"
)
LOSS_RATE = Equation(
    "loss_rate_per_yr = max(0, ln(natural_from_ha / natural_to_ha) / (to_year - from_year))",
    "BioCarbon Humedales, eq. 27, 29",
)
BASELINE_LOSS = Equation(
    "baseline_loss_ha = min(loss_rate_per_yr * hectare_years, max(0, stratum_ha - earlier_baseline_ha))",
    "BioCarbon Humedales, eq. 27",
)
BELT_BASELINE_LOSS = Equation(
    "belt_baseline_ha = loss_rate_per_yr * conservation_leakage_belt_area_ha", "BioCarbon Humedales, eq. 29"
)

# Section 12.3.2: the project, taken from its baseline. A year's losses are monitored, or else projected.
AVOIDED = Equation("avoided = (baseline_loss_ha - lost_ha) * emitted_tco2e_ha", "BioCarbon Humedales, eq. 26, 30")
PROJECTED_AVOIDED = Equation(
    "avoided = sum(baseline_loss_ha * emitted_tco2e_ha) * expected_reduction_pct / 100",
    "BioCarbon Humedales, eq. 26, 30, 31",
)
BELT_LEAKAGE = Equation(
    "leakage = max(0, belt_lost_ha - belt_baseline_ha) * belt_tco2e_ha", "BioCarbon Humedales, eq. 28, 32"
)
PROJECTED_LEAKAGE = Equation(
    "leakage = belt_baseline_ha * expected_leakage_increase_pct / 100 * belt_tco2e_ha",
    "BioCarbon Humedales, eq. 28, 32, 33",
)

# The draft has none of these. A belt with no stock of its own takes the strata's emitted_tco2e_ha, weighted by area.
BELT_STOCK = Equation("belt_tco2e_ha = strata_tco2e / strata_ha")
SOIL_SHARE = Equation("soil_share_pct = 100 * (soil_tco2e_ha * soil_emitted_pct / 100) / emitted_tco2e_ha")
VINTAGE_SHARE = shared.VINTAGE_SHARE
BUFFER = shared.BUFFER
# Only with parameters.uncertainty_discount: restoration is discounted on the difference of two stocks.
POOLED_HALF_WIDTH = shared.POOLED_HALF_WIDTH
DIFFERENCE_HALF_WIDTH = shared.DIFFERENCE_HALF_WIDTH
DISCOUNT = shared.DISCOUNT
