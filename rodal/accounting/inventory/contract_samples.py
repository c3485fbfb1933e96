"""Each contract's own plots, as a sub-stratum that counts for its area."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Plots
from rodal.carbon import shared_equations as shared
from rodal.carbon.groups import group_by, maxima, sums
from rodal.carbon.sampling import StratumSample, means_and_deviations
from rodal.core.arrays import Array, Dates, Floats, Ints


@dataclass(frozen=True)
class ContractSamples:
    """The sampled contracts of one stratum in one campaign. Means and deviations are in the plots' unit."""

    of_plot: Ints
    """For each of the stratum's plots, its contract's position in the arrays below."""
    rows: Ints
    """Their rows in the Land."""
    plots: Ints
    mean: Floats
    deviation: Floats
    """A contract with one plot has that of all the stratum's plots."""
    weight: Floats
    """Its share of the sampled contracts' area."""
    sampled_m2: Floats
    first_day: Dates

    @property
    def lost_degrees(self) -> Ints:
        """One degree of freedom for each contract, but one between all those that have a single plot."""
        single = self.plots == 1
        return np.asarray(~single | (np.cumsum(single) == 1), int)

    def means_of(self, values: Floats) -> Floats:
        """Average another value of the stratum's plots over each contract."""
        return sums(values, self.of_plot, len(self.rows)) / self.plots

    def weighted_mean(self, values: Floats | None = None) -> float:
        """Weigh the contracts' means by area: their own, or those of another value of the stratum's plots."""
        means = self.mean if values is None else self.means_of(values)
        return shared.WEIGHTED_MEAN.number(weight=self.weight, contract_tco2e_ha=means)

    def for_pooling(self, stratum_ha: float) -> list[StratumSample]:
        """Give each contract as a stratum of a pooled variance, standing for its share of the stratum's area."""
        columns = stratum_ha * self.weight, self.plots, self.deviation, self.lost_degrees
        return list(map(StratumSample, *(column.tolist() for column in columns)))


def sample_contracts(
    land: Land, plots: Plots, values: Floats, group: Ints, deviations: Floats, chosen: Ints | slice = slice(None)
) -> list[ContractSamples]:
    """Summarise the `chosen` plots by contract, for each group of them. `deviations` has each group's own."""
    visits = group_by(group, plots.contract[chosen])
    own, rows, count = group[visits.first], plots.contract[chosen][visits.first], np.bincount(visits.index)
    mean, deviation = means_and_deviations(values, visits.index, len(visits))
    area_ha = land.area_ha[rows]
    columns: tuple[Array, ...] = (
        *(rows, count, mean, np.where(count > 1, deviation, deviations[own])),
        shared.CONTRACT_WEIGHT(area_ha=area_ha, sampled_contracts_ha=sums(area_ha, own, len(deviations))[own]),
        sums(plots.area_m2[chosen], visits.index, len(visits)),
        (-maxima(-plots.days[chosen].astype(float), visits.index, len(visits))).astype("datetime64[D]"),
    )
    bounds = np.searchsorted(own, np.arange(len(deviations) + 1)).tolist()
    return [
        ContractSamples(visits.index[group == index] - start, *(column[start:stop] for column in columns))
        for index, (start, stop) in enumerate(pairwise(bounds))
    ]
