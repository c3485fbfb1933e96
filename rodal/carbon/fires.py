"""Gases other than CO2 from burning biomass. The CO2 shows in the next inventory."""

import numpy as np

from rodal.carbon.emissions import Gases
from rodal.carbon.units import CO2_PER_C, KG_PER_T
from rodal.core.arrays import Floats


def clearing_burn_tco2e(area_ha: Floats, fuel_t_ha: Floats, carbon_fraction: float, non_co2_ratio: float) -> Floats:
    """Burning to prepare a site or clear residues, as a share of the CO2 that it gives off. CDM AR-TOOL08."""
    return non_co2_ratio * CO2_PER_C * carbon_fraction * area_ha * fuel_t_ha


def fire_gases(
    area_ha: Floats, fuel_t_ha: Floats, combustion_factor: Floats, ch4_g_kg: Floats, n2o_g_kg: Floats
) -> Gases:
    """IPCC 2006, volume 4, eq. 2.27."""
    burnt_t = area_ha * fuel_t_ha * combustion_factor
    return Gases(np.zeros_like(burnt_t), burnt_t * ch4_g_kg / KG_PER_T, burnt_t * n2o_g_kg / KG_PER_T)
