"""Tonnes of each greenhouse gas, and their CO2 equivalent."""

from dataclasses import dataclass

from rodal.carbon import shared_equations as shared
from rodal.core.arrays import Floats


@dataclass(frozen=True, slots=True)
class Gases:
    """The tonnes of CO2, methane and nitrous oxide of each event."""

    co2_t: Floats
    ch4_t: Floats
    n2o_t: Floats

    def tco2e(self, gwp_ch4: Floats | float, gwp_n2o: Floats | float) -> Floats:
        """Add up the gases, each weighed by its global warming potential (`shared_equations.GASES`)."""
        return shared.GASES(co2_t=self.co2_t, ch4_t=self.ch4_t, n2o_t=self.n2o_t, gwp_ch4=gwp_ch4, gwp_n2o=gwp_n2o)
