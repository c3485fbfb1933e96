"""The equations of FONAFIFO's "Proyecto de Compensación Guanacaste III", in its order and under its numbers.

Those that other methodologies use too are stated in `rodal/carbon/shared_equations.py`, and quoted by name here.
`decisions.py` says where Rodal departs from the document.
"""

from rodal.carbon import shared_equations as shared
from rodal.carbon.equation import Equation

# Section 5.1: the net benefit. FONAFIFO has no avoided emissions and no cap, so those two terms are zero.
NET = shared.NET.cited("FONAFIFO, eq. 1, 2")
PROJECTED_REMOVALS = Equation("removals = growth_tco2e - thinned_tco2e", "FONAFIFO, eq. 2")
GROWTH = shared.GROWTH.cited("FONAFIFO, eq. 3")
# Eq. 4 counts fuel alone. Before there is a fuel log, a share of growth stands for it.
PROJECTED_EMISSIONS = Equation("emissions = growth_tco2e * projected_emissions_pct / 100", "FONAFIFO, eq. 4, §5.1.2")
# For one hectare. It runs on each contract's own area and days.
BASELINE = Equation(
    "baseline_tco2e_ha_yr = baseline_increment_m3_ha_yr * baseline_wood_density * baseline_bef"
    " * (1 + baseline_root_ratio) * baseline_carbon_fraction * (44 / 12)",
    "FONAFIFO, eq. 5",
)

# Sections 7.1 and 7.2: a stem. The document's factor (1 + R), for roots, is in TREES.
TEAK_BIOMASS = shared.CHAVE_2014.cited("FONAFIFO, eq. 6")
MELINA_VOLUME = shared.BURBANO_MELINA.cited("FONAFIFO, §7.2")
MELINA_BIOMASS = shared.MASS_OF_VOLUME.cited("FONAFIFO, eq. 7")

# Section 7.3: a hectare. The document fixes plots at 500 m2, and Rodal takes each plot's own area.
STEMS_PER_HA = shared.STEMS_PER_HA.cited("FONAFIFO, eq. 8")
MASS_PER_HA = shared.MASS_PER_HA.cited("FONAFIFO, eq. 8")
MEAN = shared.MEAN.cited("FONAFIFO, eq. 8")
DEVIATION = shared.DEVIATION.cited("FONAFIFO, eq. 9")
# Rodal's own, under plot_weights: area. Section 6.2 lays plots contract by contract, so each counts for its area.
CONTRACT_WEIGHT = shared.CONTRACT_WEIGHT
WEIGHTED_MEAN = shared.WEIGHTED_MEAN
WEIGHTED_ERROR = shared.WEIGHTED_ERROR

# Section 7.4: the stock and its uncertainty. Eq. 10 is the sum of the strata. Rodal turns mass into CO2 stem by
# stem, before the mean, so that species may differ in their roots and carbon.
TREES = shared.TREES.cited("FONAFIFO, eq. 6, 7, 11")
STOCK = shared.STOCK.cited("FONAFIFO, eq. 11")
FINITE_POPULATION = shared.FINITE_POPULATION.cited("FONAFIFO, eq. 12")
STANDARD_ERROR = shared.CORRECTED_ERROR.cited("FONAFIFO, eq. 12")
HALF_WIDTH = shared.HALF_WIDTH.cited("FONAFIFO, eq. 13")
UNCERTAINTY = shared.UNCERTAINTY.cited("FONAFIFO, eq. 13")
DISCOUNT = shared.DISCOUNT.cited("FONAFIFO, Cuadro 3")

# Section 7.6: the change, at an even rate between two campaigns.
CHANGE = shared.CHANGE.cited("FONAFIFO, eq. 14")
VINTAGE_SHARE = shared.VINTAGE_SHARE.cited("FONAFIFO, eq. 14")

# Section 8.2: the fuel of one trip. The document's warming potentials, in eq. 17, are in FUEL.
FUEL = shared.GASES.cited("FONAFIFO, eq. 15")
FUEL_CO2 = Equation("co2_t = litres * co2_kg_l / 1000", "FONAFIFO, eq. 16")
FUEL_CH4 = Equation("ch4_t = litres * ch4_g_l / 1000000", "FONAFIFO, eq. 17")
FUEL_N2O = Equation("n2o_t = litres * n2o_g_l / 1000000", "FONAFIFO, eq. 17")
LITRES = Equation("litres = distance_km * litres_per_km * vehicles", "FONAFIFO, eq. 18")

# Section 9: remeasured plots. Here sd_tco2e_ha is the deviation of the plots' own changes.
REMEASURED_VARIANCE = shared.VARIANCE.cited("FONAFIFO, §9")
REMEASURED_HALF_WIDTH = shared.POOLED_HALF_WIDTH.cited("FONAFIFO, §9")

# The document has no equation for the leakage of eq. 1, nor for the reserve.
LEAKAGE = shared.DISPLACEMENT
BUFFER = shared.BUFFER
