"""Released names that Rodal itself no longer uses. Each hands its work to what took its place."""

import re
from dataclasses import asdict, dataclass

import numpy as np

from rodal.carbon import shared_equations as shared
from rodal.carbon.emissions import Gases
from rodal.core.arrays import Floats
from rodal.core.findings import Finding
from rodal.ledger import overlaps
from rodal.ledger.session import LedgerSession
from rodal.methodologies.eco2for_ifm import equations as ifm
from rodal.methodologies.fonafifo_ucc import equations as ucc
from rodal.reports.explanation.steps import amount, exact, operand

WRITTEN = {model: curve.formula for model, curve in shared.HEIGHT_CURVES.items()}

PRODUCTS_TCO2E = ifm.PRODUCTS.where(ifm.USED_WOOD).formula
"""The text of eco2for's eq. 15 to 18."""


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
