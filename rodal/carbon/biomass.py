"""From a stem's diameter and height to its dry mass, and from above-ground mass to roots and CO2."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rodal.carbon.formula import Formula, evaluate, parse_formula, variables_of
from rodal.carbon.units import CO2_PER_C, G_PER_T, KG_PER_T
from rodal.core.arrays import Floats

STEM_VARIABLES = ("d", "h", "rho")


def chave2014_above_ground_t(dbh_cm: Floats, height_m: Floats, wood_density: Floats) -> Floats:
    """Pantropical dry biomass. Chave et al. 2014, eq. 4; fitted on 5 to 212 cm."""
    return 0.0673 * (wood_density * dbh_cm**2 * height_m) ** 0.976 / KG_PER_T


def burbano_melina_volume_m3(dbh_cm: Floats, height_m: Floats) -> Floats:
    """Commercial volume over bark of Gmelina arborea in Costa Rica. Burbano, as cited by FONAFIFO, section 7.2."""
    return np.exp(-11.64243 + 2.2441 * np.log(dbh_cm) + 1.12492 * np.log(height_m))


def alvarez2012_moist_above_ground_t(dbh_cm: Floats, wood_density: Floats) -> Floats:
    """Dry biomass in Colombia's tropical moist forest, with no height. Álvarez et al. 2012; from 10 cm."""
    ln_d = np.log(dbh_cm)
    ln_kg = 2.406 - 1.289 * ln_d + 1.169 * ln_d**2 - 0.122 * ln_d**3 + 0.445 * np.log(wood_density)
    return np.asarray(np.exp(ln_kg) / KG_PER_T)


def hughes1999_palm_above_ground_t(dbh_cm: Floats, height_m: Floats) -> Floats:
    """Dry biomass of a palm. Hughes et al. 1999, as printed by BioCarbon; not checked against the paper."""
    return np.exp(3.627 + 0.5768 * np.log(dbh_cm**2 * height_m)) * 1.02 / G_PER_T


@dataclass(frozen=True)
class Equation:
    name: str
    function: Callable[[Floats, Floats, Floats], Floats]
    """Of diameter, height and wood density: tonnes, or cubic metres if `gives_volume`."""
    written: str
    """The same in d, h and rho, for people and spreadsheets."""
    source: str
    gives_volume: bool = False
    dbh_range_cm: tuple[float, float] | None = None

    @cached_property
    def variables(self) -> set[str]:
        used = variables_of(parse_formula(self.written, STEM_VARIABLES))
        return used | {"rho"} if self.gives_volume else used

    @property
    def written_above_ground_t(self) -> str:
        return f"({self.written}) * rho * bef" if self.gives_volume else self.written

    def above_ground_t(self, dbh_cm: Floats, height_m: Floats, wood_density: Floats, bef: Floats) -> Floats:
        amount = self.function(dbh_cm, height_m, wood_density)
        return amount * wood_density * bef if self.gives_volume else amount


EQUATIONS = {
    equation.name: equation
    for equation in (
        Equation(
            "chave2014",
            chave2014_above_ground_t,
            "0.0673 * (rho * d^2 * h)^0.976 / 1000",
            "Chave et al. 2014, eq. 4",
            dbh_range_cm=(5, 212),
        ),
        Equation(
            "burbano_melina",
            lambda d, h, _: burbano_melina_volume_m3(d, h),
            "exp(-11.64243 + 2.2441 * ln(d) + 1.12492 * ln(h))",
            "Burbano, as cited by FONAFIFO",
            gives_volume=True,
        ),
        Equation(
            "alvarez2012_moist",
            lambda d, _, rho: alvarez2012_moist_above_ground_t(d, rho),
            "exp(2.406 - 1.289 * ln(d) + 1.169 * ln(d)^2 - 0.122 * ln(d)^3 + 0.445 * ln(rho)) / 1000",
            "Álvarez et al. 2012",
            dbh_range_cm=(10, 200),
        ),
        Equation(
            "hughes1999_palm",
            lambda d, h, _: hughes1999_palm_above_ground_t(d, h),
            "exp(3.627 + 0.5768 * ln(d^2 * h)) * 1.02 / 1000000",
            "Hughes et al. 1999, as printed by BioCarbon",
        ),
    )
}


def own_equation(text: str, gives_volume: bool) -> Equation:
    """A user's formula, in kilograms above ground or in cubic metres."""
    written = text if gives_volume else f"({text}) / {KG_PER_T}"
    parse_formula(text, STEM_VARIABLES)  # alone first, or the brackets above could close one of its own
    formula: Formula = parse_formula(written, STEM_VARIABLES)

    def function(dbh_cm: Floats, height_m: Floats, wood_density: Floats) -> Floats:
        return np.broadcast_to(evaluate(formula, {"d": dbh_cm, "h": height_m, "rho": wood_density}), dbh_cm.shape)

    name = f"{'volume_m3' if gives_volume else 'above_ground_kg'}: {text}"
    return Equation(name, function, written, "project.yaml", gives_volume)


@dataclass(frozen=True)
class RootModel:
    """Roots as a power of the plot's above-ground t/ha, for species that have no root ratio."""

    coefficient: float
    exponent: float
    source: str

    def root_ratio(self, above_ground_t_ha: Floats) -> Floats:
        standing = np.where(above_ground_t_ha > 0, above_ground_t_ha, np.nan)
        return np.nan_to_num(self.coefficient * standing**self.exponent / standing)


CAIRNS_ROOTS = RootModel(float(np.exp(-1.085)), 0.9256, "Cairns et al. 1997, as in CDM AR-TOOL14")


def trees_tco2e(above_ground_t: Floats | float, root_ratio: Floats | float, carbon_fraction: Floats | float) -> Floats:
    """Above and below ground. CDM AR-TOOL14."""
    return np.asarray(above_ground_t * (1 + root_ratio) * carbon_fraction * CO2_PER_C)
