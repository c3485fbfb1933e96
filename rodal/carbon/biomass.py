"""From a stem's diameter and height to its dry mass, and from above-ground mass to roots and CO2."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rodal.carbon import shared_equations as shared
from rodal.carbon.formula import evaluate, parse_formula, substituted, variables_of
from rodal.carbon.units import KG_PER_T
from rodal.core.arrays import Floats

STEM_VARIABLES = ("d", "h", "rho")


@dataclass(frozen=True)
class Allometry:
    """A species' equation for a stem's mass or volume, with the diameters on which it was fitted."""

    name: str
    function: Callable[[Floats, Floats, Floats], Floats]
    """Of diameter, height and wood density: tonnes, or cubic metres if `gives_volume`."""
    written: str
    """The formula in d, h and rho that `function` evaluates."""
    source: str
    gives_volume: bool = False
    dbh_range_cm: tuple[float, float] | None = None

    @cached_property
    def variables(self) -> set[str]:
        """Which of d, h and rho a stem needs for its mass."""
        used = variables_of(parse_formula(self.written, STEM_VARIABLES))
        return used | {"rho"} if self.gives_volume else used

    @property
    def written_above_ground_t(self) -> str:
        """The formula for a stem's dry tonnes above ground, in d, h, rho and bef."""
        to_mass = shared.MASS_OF_VOLUME.formula
        return substituted(to_mass, {"volume_m3": f"({self.written})"}) if self.gives_volume else self.written

    def above_ground_t(self, dbh_cm: Floats, height_m: Floats, wood_density: Floats, bef: Floats) -> Floats:
        """Compute each stem's dry mass above ground, in tonnes."""
        amount = self.function(dbh_cm, height_m, wood_density)
        return shared.MASS_OF_VOLUME(volume_m3=amount, rho=wood_density, bef=bef) if self.gives_volume else amount


def _allometry(
    name: str, written: str, source: str, gives_volume: bool, dbh_range_cm: tuple[float, float] | None = None
) -> Allometry:
    formula = parse_formula(written, STEM_VARIABLES)

    def function(dbh_cm: Floats, height_m: Floats, wood_density: Floats) -> Floats:
        amount = evaluate(formula, {"d": dbh_cm, "h": height_m, "rho": wood_density})
        return amount if amount.ndim else np.full(np.shape(dbh_cm), amount)

    return Allometry(name, function, written, source, gives_volume, dbh_range_cm)


_PUBLISHED = {
    "chave2014": (shared.CHAVE_2014, (5, 212)),
    "burbano_melina": (shared.BURBANO_MELINA, None),
    "alvarez2012_moist": (shared.ALVAREZ_2012, (10, 200)),
    "hughes1999_palm": (shared.HUGHES_1999, None),
}
EQUATIONS = {
    name: _allometry(name, equation.formula, equation.source, equation.result == "volume_m3", dbh_range_cm)
    for name, (equation, dbh_range_cm) in _PUBLISHED.items()
}


def own_equation(text: str, gives_volume: bool) -> Allometry:
    """Make an allometry of a user's formula, which gives kilograms above ground or cubic metres."""
    parse_formula(text, STEM_VARIABLES)  # alone first, or the brackets below could close one of its own
    name = f"{'volume_m3' if gives_volume else 'above_ground_kg'}: {text}"
    return _allometry(name, text if gives_volume else f"({text}) / {KG_PER_T}", "project.yaml", gives_volume)


@dataclass(frozen=True)
class RootModel:
    """Roots as a power of the plot's above-ground t/ha, for species that have no root ratio."""

    coefficient: float
    exponent: float
    source: str

    def root_ratio(self, above_ground_t_ha: Floats) -> Floats:
        """Compute roots over above-ground mass for each plot; zero for an empty plot."""
        standing = np.where(above_ground_t_ha > 0, above_ground_t_ha, np.nan)
        ratio = shared.ROOT_RATIO(root_coefficient=self.coefficient, root_exponent=self.exponent, plot_t_ha=standing)
        return np.nan_to_num(ratio)


CAIRNS_ROOTS = RootModel(float(np.exp(-1.085)), 0.9256, "Cairns et al. 1997, as in CDM AR-TOOL14")


def trees_tco2e(above_ground_t: Floats | float, root_ratio: Floats | float, carbon_fraction: Floats | float) -> Floats:
    """Convert dry mass above ground to tCO2e with roots. CDM AR-TOOL14; `shared_equations.TREES`."""
    return shared.TREES(above_ground_t=above_ground_t, root_ratio=root_ratio, carbon_fraction=carbon_fraction)
