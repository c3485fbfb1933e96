"""Emissions from fuel, and leakage from displaced farming."""

from dataclasses import dataclass

import numpy as np

from rodal.carbon.units import CO2_PER_C, G_PER_T, KG_PER_T
from rodal.core.arrays import Floats


@dataclass(frozen=True, slots=True)
class Gases:
    co2_t: Floats
    ch4_t: Floats
    n2o_t: Floats

    def tco2e(self, gwp_ch4: Floats | float, gwp_n2o: Floats | float) -> Floats:
        return np.asarray(self.co2_t + self.ch4_t * gwp_ch4 + self.n2o_t * gwp_n2o)


def fuel_gases(litres: Floats, co2_kg_l: Floats, ch4_g_l: Floats, n2o_g_l: Floats) -> Gases:
    """FONAFIFO, Proyecto de Compensación Guanacaste III, eq. 16 and 17."""
    return Gases(litres * co2_kg_l / KG_PER_T, litres * ch4_g_l / G_PER_T, litres * n2o_g_l / G_PER_T)


@dataclass(frozen=True, slots=True)
class ClearingFactors:
    carbon_fraction: float
    dead_matter_factor: float
    tree_root_ratio: float
    shrub_root_ratio: float


def displacement_tco2e(
    area_ha: Floats, trees_t_ha: Floats, shrubs_t_ha: Floats, soil_loss_tc_ha: Floats, factors: ClearingFactors
) -> Floats:
    """Carbon lost on the land that receives displaced farming. BioCarbon BCR0001 v4.0, after CDM AR-TOOL15."""
    trees = factors.dead_matter_factor * trees_t_ha * (1 + factors.tree_root_ratio)
    shrubs = shrubs_t_ha * (1 + factors.shrub_root_ratio)
    return np.asarray(CO2_PER_C * area_ha * (factors.carbon_fraction * (trees + shrubs) + soil_loss_tc_ha))
