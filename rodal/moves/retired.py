"""Released names that Rodal itself no longer uses. Each hands its work to what took its place."""

import re
from dataclasses import asdict, dataclass

import numpy as np

from rodal.carbon import shared_equations as shared
from rodal.carbon.emissions import Gases
from rodal.core.arrays import Floats
from rodal.core.findings import Finding
from rodal.core.rules import Holds, warning
from rodal.ledger import overlaps
from rodal.ledger.session import LedgerSession
from rodal.methodologies.bcr_arr import equations as arr
from rodal.methodologies.bcr_wetlands import equations as wetlands
from rodal.methodologies.eco2for_ifm import equations as ifm
from rodal.methodologies.fonafifo_ucc import equations as ucc
from rodal.reports.explanation.steps import amount, exact, operand

WRITTEN = {model: curve.formula for model, curve in shared.HEIGHT_CURVES.items()}

PRODUCTS_TCO2E = ifm.PRODUCTS.where(ifm.USED_WOOD).formula
"""The text of eco2for's eq. 15 to 18."""

GREW_BEFORE_JOINING = warning(
    "growth_before_joining",
    Holds(),
    "The baseline grew {tco2e:.1f} tCO2e on the land that joins stratum {name} on {day}.",
    "La línea base creció {tco2e:.1f} tCO2e en la tierra que entra en el estrato {name} el {day}.",
)


def check_overlaps(desk: LedgerSession, period: str) -> list[Finding]:
    """`overlaps.check_overlaps`, under the released name of its first argument."""
    return overlaps.check_overlaps(desk, period)


def filled(pattern: str, *values: float) -> str:
    """Fill each {} of a pattern with a number, and each {t} with an amount in tCO2e."""
    remaining = iter(values)
    return re.sub(r"\{t?\}", lambda slot: operand((amount if slot[0] == "{t}" else exact)(next(remaining))), pattern)


def chave2014_above_ground_t(dbh_cm: Floats, height_m: Floats, wood_density: Floats) -> Floats:
    """Evaluate `shared_equations.CHAVE_2014`."""
    return shared.CHAVE_2014(d=dbh_cm, h=height_m, rho=wood_density)


def burbano_melina_volume_m3(dbh_cm: Floats, height_m: Floats) -> Floats:
    """Evaluate `shared_equations.BURBANO_MELINA`."""
    return shared.BURBANO_MELINA(d=dbh_cm, h=height_m)


def alvarez2012_moist_above_ground_t(dbh_cm: Floats, wood_density: Floats) -> Floats:
    """Evaluate `shared_equations.ALVAREZ_2012`."""
    return shared.ALVAREZ_2012(d=dbh_cm, rho=wood_density)


def hughes1999_palm_above_ground_t(dbh_cm: Floats, height_m: Floats) -> Floats:
    """Evaluate `shared_equations.HUGHES_1999`."""
    return shared.HUGHES_1999(d=dbh_cm, h=height_m)


def fuel_gases(litres: Floats, co2_kg_l: Floats, ch4_g_l: Floats, n2o_g_l: Floats) -> Gases:
    """Evaluate FONAFIFO's eq. 16 and 17."""
    factors = {"co2_kg_l": co2_kg_l, "ch4_g_l": ch4_g_l, "n2o_g_l": n2o_g_l}
    return Gases(*(gas(litres=litres, **factors) for gas in (ucc.FUEL_CO2, ucc.FUEL_CH4, ucc.FUEL_N2O)))


@dataclass(frozen=True, slots=True)
class ClearingFactors:
    """The four `leakage_` parameters, as `displacement_tco2e` takes them."""

    carbon_fraction: float
    dead_matter_factor: float
    tree_root_ratio: float
    shrub_root_ratio: float


def displacement_tco2e(
    area_ha: Floats, trees_t_ha: Floats, shrubs_t_ha: Floats, soil_loss_tc_ha: Floats, factors: ClearingFactors
) -> Floats:
    """Evaluate `shared_equations.DISPLACEMENT`, with no exemption."""
    named = {f"leakage_{name}": value for name, value in asdict(factors).items()}
    named |= {"tree_biomass_t_ha": trees_t_ha, "shrub_biomass_t_ha": shrubs_t_ha, "soil_loss_tc_ha": soil_loss_tc_ha}
    return shared.DISPLACEMENT(not_exempt=1, area_ha=area_ha, **named)


def clearing_burn_tco2e(area_ha: Floats, fuel_t_ha: Floats, carbon_fraction: float, non_co2_ratio: float) -> Floats:
    """Evaluate `shared_equations.CLEARING_BURN`."""
    factors = {"burn_carbon_fraction": carbon_fraction, "burn_non_co2_ratio": non_co2_ratio}
    return shared.CLEARING_BURN(area_ha=area_ha, fuel_t_ha=fuel_t_ha, **factors)


def fire_gases(
    area_ha: Floats, fuel_t_ha: Floats, combustion_factor: Floats, ch4_g_kg: Floats, n2o_g_kg: Floats
) -> Gases:
    """Evaluate `shared_equations.FIRE_CH4` and `FIRE_N2O`."""
    burnt_t = shared.BURNT(area_ha=area_ha, fuel_t_ha=fuel_t_ha, combustion_factor=combustion_factor)
    ch4_t = shared.FIRE_CH4(burnt_t=burnt_t, ch4_g_kg=ch4_g_kg)
    return Gases(np.zeros_like(burnt_t), ch4_t, shared.FIRE_N2O(burnt_t=burnt_t, n2o_g_kg=n2o_g_kg))


def shrubs_tco2e_ha(
    cover_pct: float, forest_biomass_t_ha: float, biomass_ratio: float, root_ratio: float, carbon_fraction: float
) -> float:
    """Evaluate BCR0001's eq. 12 and 13 for one hectare."""
    named = {"shrub_biomass_ratio": biomass_ratio, "shrub_root_ratio": root_ratio, "cover_pct_ha": cover_pct}
    return arr.SHRUBS.number(
        site_forest_biomass_t_ha=forest_biomass_t_ha, shrub_carbon_fraction=carbon_fraction, **named
    )


def soil_gain_tc_ha_yr(
    reference_tc_ha: float, initial_tc_ha: float, loss_tc_ha: float, years: int, most_tc_ha_yr: float
) -> float:
    """Evaluate BCR0001's eq. 19."""
    stocks = {"reference_tc_ha": reference_tc_ha, "initial_tc_ha": initial_tc_ha, "loss_tc_ha": loss_tc_ha}
    return arr.SOIL_GAIN.number(soil_years=years, soil_most_gain_tc_ha_yr=most_tc_ha_yr, **stocks)


def harvested_dry_t_ha(fresh_kg: Floats, sample_fresh_g: Floats, sample_dry_g: Floats, area_m2: Floats) -> Floats:
    """Evaluate eq. 3 to 5 of BioCarbon's wetlands for one hectare. An empty quadrat needs no sample."""
    dry_kg = wetlands.DRY_HARVEST(fresh_kg=fresh_kg, sample_fresh_g=sample_fresh_g, sample_dry_g=sample_dry_g)
    return wetlands.HARVEST_PER_HA(dry_kg=np.where(fresh_kg == 0, 0.0, dry_kg), area_m2=area_m2)


def cylinder_density_g_cm3(dry_g: Floats, radius_cm: Floats, height_cm: Floats) -> Floats:
    """Evaluate eq. 8 and 9 of BioCarbon's wetlands."""
    return wetlands.CYLINDER_DENSITY(dry_g=dry_g, cylinder_radius_cm=radius_cm, cylinder_height_cm=height_cm)


def soil_layer_tc_ha(carbon_pct: Floats, density_g_cm3: Floats, thickness_cm: Floats) -> Floats:
    """Evaluate eq. 11 of BioCarbon's wetlands."""
    return wetlands.SOIL_LAYER(carbon_pct=carbon_pct, density_g_cm3=density_g_cm3, thickness_cm=thickness_cm)


def loss_rate_per_yr(natural_from_ha: float, natural_to_ha: float, years: float) -> float:
    """Evaluate the rate in eq. 27 and 29 of BioCarbon's wetlands."""
    return wetlands.LOSS_RATE.number(
        natural_from_ha=natural_from_ha, natural_to_ha=natural_to_ha, from_year=0, to_year=years
    )
