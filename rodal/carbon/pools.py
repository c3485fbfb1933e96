"""Carbon in shrubs, harvested samples and soil."""

import numpy as np

from rodal.carbon.units import CO2_PER_C, KG_PER_T, M2_PER_HA
from rodal.core.arrays import Floats


def shrubs_tco2e_ha(
    cover_pct: float, forest_biomass_t_ha: float, biomass_ratio: float, root_ratio: float, carbon_fraction: float
) -> float:
    """From crown cover. BioCarbon BCR0001 v4.0, eq. 12 and 13."""
    return CO2_PER_C * carbon_fraction * (1 + root_ratio) * biomass_ratio * forest_biomass_t_ha * cover_pct / 100


def harvested_dry_t_ha(fresh_kg: Floats, sample_fresh_g: Floats, sample_dry_g: Floats, area_m2: Floats) -> Floats:
    """A quadrat's harvest, dried as its sample was. BioCarbon's inland wetlands draft, eq. 3 to 5."""
    dry_kg = np.where(fresh_kg == 0, 0.0, fresh_kg * sample_dry_g / sample_fresh_g)
    return dry_kg / KG_PER_T * M2_PER_HA / area_m2


def cylinder_density_g_cm3(dry_g: Floats, radius_cm: Floats, height_cm: Floats) -> Floats:
    """BioCarbon's inland wetlands draft, eq. 8 and 9."""
    return dry_g / (np.pi * radius_cm**2 * height_cm)


def soil_layer_tc_ha(carbon_pct: Floats, density_g_cm3: Floats, thickness_cm: Floats) -> Floats:
    """The same draft, eq. 11. A gram on each cm2 is 100 t/ha, which the percentage cancels."""
    return carbon_pct * density_g_cm3 * thickness_cm


def soil_gain_tc_ha_yr(
    reference_tc_ha: float, initial_tc_ha: float, loss_tc_ha: float, years: int, most_tc_ha_yr: float
) -> float:
    """The steady way back to the stock under natural cover. BioCarbon BCR0001 v4.0, eq. 19, after CDM AR-TOOL16."""
    return min(most_tc_ha_yr, (reference_tc_ha - initial_tc_ha + loss_tc_ha) / years)
