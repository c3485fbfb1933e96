"""The equations that several methodologies use, in the order in which data passes.

Each methodology's `equations.py` lists those that it uses, under its own document's numbers. A name ends in its unit.
"""

from rodal.carbon.equation import Equation

AR_TOOL14 = "CDM AR-TOOL14"

# A stem: d is its diameter in cm, h its height in m, rho its wood density in t/m3, and bef its expansion factor.

HEIGHT_CURVES = {
    "log_linear": Equation("h = exp(a + b * ln(d))"),
    "curtis": Equation("h = exp(a + b / d)"),
    "michaelis": Equation("h = a * d / (b + d)"),
    "weibull": Equation("h = a * (1 - exp(-((d / b)^c)))"),
}
# Pantropical; fitted on 5 to 212 cm.
CHAVE_2014 = Equation("above_ground_t = 0.0673 * (rho * d^2 * h)^0.976 / 1000", "Chave et al. 2014, eq. 4")
# Commercial volume over bark of Gmelina arborea in Costa Rica.
BURBANO_MELINA = Equation(
    "volume_m3 = exp(-11.64243 + 2.2441 * ln(d) + 1.12492 * ln(h))", "Burbano, as cited by FONAFIFO"
)
# Colombia's tropical moist forest, from 10 cm.
ALVAREZ_2012 = Equation(
    "above_ground_t = exp(2.406 - 1.289 * ln(d) + 1.169 * ln(d)^2 - 0.122 * ln(d)^3 + 0.445 * ln(rho)) / 1000",
    "Álvarez et al. 2012",
)
# Palms; not checked against the paper.
HUGHES_1999 = Equation(
    "above_ground_t = exp(3.627 + 0.5768 * ln(d^2 * h)) * 1.02 / 1000000", "Hughes et al. 1999, as printed by BioCarbon"
)
MASS_OF_VOLUME = Equation("above_ground_t = volume_m3 * rho * bef")

# A plot.

STEMS_PER_HA = Equation("stems_per_ha = 10000 / plot_area_m2")
MASS_PER_HA = Equation("above_ground_t_ha = above_ground_t * stems_per_ha")
ROOT_RATIO = Equation("root_ratio = root_coefficient * plot_t_ha^root_exponent / plot_t_ha")
# On a mass per hectare, it gives tCO2e per hectare.
TREES = Equation("trees_tco2e = above_ground_t * (1 + root_ratio) * carbon_fraction * (44 / 12)", AR_TOOL14)
# A quadrat's harvest, and the mean of a plot's quadrats.
DRY_HARVEST = Equation("dry_kg = fresh_kg * sample_dry_g / sample_fresh_g")
HARVEST_PER_HA = Equation("dry_t_ha = dry_kg / 1000 * 10000 / area_m2")
QUADRAT_POOL = Equation("pool_tco2e_ha = sum(dry_t_ha * carbon_pct / 100 * (44 / 12)) / max(quadrats, 1)")

# A stratum of n plots. The quantile is Student's t or the normal z, as the methodology says.

MEAN = Equation("mean_tco2e_ha = sum(plot_tco2e_ha) / n")
DEVIATION = Equation("sd_tco2e_ha = sqrt(sum((plot_tco2e_ha - mean_tco2e_ha)^2) / (n - 1))")
STANDARD_ERROR = Equation("se_tco2e_ha = sd_tco2e_ha / sqrt(n)")
FINITE_POPULATION = Equation("correction = sqrt(max(1 - sampled_ha / area_ha, 0))")
CORRECTED_ERROR = Equation(f"{STANDARD_ERROR} * correction")
HALF_WIDTH = Equation("half_width_tco2e_ha = quantile * se_tco2e_ha")
REMOTE_HALF_WIDTH = Equation("half_width_tco2e_ha = mean_tco2e_ha * uncertainty_pct / 100")
UNCERTAINTY = Equation("uncertainty_pct = 100 * half_width_tco2e / abs(estimate_tco2e)")
STOCK = Equation("stock_tco2e = area_ha * mean_tco2e_ha")

# The same with each sampled contract counted for its area. One with a single plot takes the deviation of all the plots.

CONTRACT_WEIGHT = Equation("weight = area_ha / sampled_contracts_ha")
WEIGHTED_MEAN = Equation("mean_tco2e_ha = sum(weight * contract_tco2e_ha)")
WEIGHTED_ERROR = Equation("se_tco2e_ha = sqrt(sum((weight * contract_se_tco2e_ha)^2))")

# A stratum's change between two campaigns, and its discount. `sampling.DISCOUNT_BANDS` gives discount_pct.

JOINED_STOCK = Equation("initial_stock_tco2e_ha = sum(area_ha * own_tco2e_ha) / sum(area_ha)")
OPENING = Equation("opening_tco2e = previous_tco2e + joined_area_ha * initial_stock_tco2e_ha")
CHANGE = Equation("change_tco2e = closing_tco2e - opening_tco2e")
DISCOUNT = Equation("discount_tco2e = half_width_tco2e * (discount_pct / 100)", AR_TOOL14)
# On the stock: what earlier periods held back is not taken again.
STOCK_HALF_WIDTH = Equation("half_width_tco2e = area_ha * half_width_tco2e_ha")
STOCK_DISCOUNT = Equation("discount_tco2e = on_stock_tco2e - held_back_tco2e")
# On the change of M strata together, with t at 90 % and n - M degrees of freedom.
VARIANCE = Equation("variance = (area_ha * sd_tco2e_ha)^2 / n")
POOLED_HALF_WIDTH = Equation("half_width_tco2e = quantile * sqrt(sum(variance))", AR_TOOL14)
DIFFERENCE_HALF_WIDTH = Equation("half_width_tco2e = hypot(before_tco2e, now_tco2e)", AR_TOOL14)
SHARED_DISCOUNT = Equation("discount_tco2e = joint_tco2e * abs(change_tco2e) / sum(change_size_tco2e)")
EVEN_DISCOUNT = Equation("discount_tco2e = joint_tco2e / strata")
# On a modelled change. A loss is never made smaller.
MODEL_DISCOUNT = Equation("discount_tco2e = max(change_tco2e, 0) * discount_pct / 100")

# Emissions and leakage. A fire's CO2 shows in the next inventory, so only its other gases count.

GASES = Equation("gases_tco2e = co2_t + ch4_t * gwp_ch4 + n2o_t * gwp_n2o")
BURNT = Equation("burnt_t = area_ha * fuel_t_ha * combustion_factor", "IPCC 2006, volume 4, eq. 2.27")
FIRE_CH4 = Equation("ch4_t = burnt_t * ch4_g_kg / 1000", BURNT.source)
FIRE_N2O = Equation("n2o_t = burnt_t * n2o_g_kg / 1000", BURNT.source)
FIRE = Equation("fire_tco2e = ch4_t * gwp_ch4 + n2o_t * gwp_n2o").where(FIRE_CH4, FIRE_N2O, BURNT)
CLEARING_BURN = Equation(
    "burn_tco2e = burn_non_co2_ratio * (44 / 12) * burn_carbon_fraction * area_ha * fuel_t_ha", "CDM AR-TOOL08"
)
DISPLACEMENT = Equation(
    "leakage_tco2e = not_exempt * 44 / 12 * area_ha * (leakage_carbon_fraction * (leakage_dead_matter_factor"
    " * tree_biomass_t_ha * (1 + leakage_tree_root_ratio) + shrub_biomass_t_ha * (1 + leakage_shrub_root_ratio))"
    " + soil_loss_tc_ha)",
    "BioCarbon BCR0001 v4.0; CDM AR-TOOL15",
)

# Credits, for each period and vintage.

VINTAGE_SHARE = Equation("vintage_share = days / interval_days")
NET = Equation("net = removals - uncertainty_discount + avoided - baseline - emissions - leakage - above_cap")
# The first row gives up what is over the cap, and each later one what it adds to that.
OVER_CAP = Equation("above_cap = max(0, uncapped_before_tco2e + uncapped_net_tco2e - cap_tco2e)")
FURTHER_OVER_CAP = Equation(f"{OVER_CAP} - max(0, uncapped_before_tco2e - cap_tco2e)")
# Where land has left since the row before, the cap has fallen.
OVER_LOWER_CAP = Equation(f"{OVER_CAP} - max(0, uncapped_before_tco2e - earlier_cap_tco2e)")
# A period with a positive net feeds the buffer. Any other is a reversal.
BUFFER = Equation("buffer = buffer_share * net")
TRADABLE = Equation("tradable = net - buffer")
REVERSAL = Equation("reversal = 0 - net")
# The part of its credits that a disturbance puts at risk, until its land is measured again.
SHARE_AT_RISK = Equation("share = min(1, area_ha * loss_pct / 100 / land_ha)")

# The projection, from increments or from a table of growth.

CUT = Equation("cut_t_ha = before_cut_t_ha * cut_share")
GROWTH = Equation(
    "growth_tco2e_ha_yr = increment_m3_ha_yr * wood_density * bef * (1 + root_ratio) * carbon_fraction * (44 / 12)"
)

# The plots of a campaign: weight is a stratum's share of the area, and population the plots that would fit in all.

SAMPLE_SIZE = Equation(
    "plots = population * (quantile * sum(weight * deviation))^2"
    " / (population * allowed_error^2 + quantile^2 * sum(weight * deviation^2))"
)
LARGE_SAMPLE_SIZE = Equation("plots = (quantile * sum(weight * deviation) / allowed_error)^2")
ALLOCATION = Equation("stratum_plots = plots * (area_ha * deviation) / sum(area_ha * deviation)")
