"""The tonnes that rest on a finding: what its stem, plot, contract or stratum adds to its stratum's stock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Plots
from rodal.accounting.inventory.stems import Stems
from rodal.accounting.inventory.strata import StratumStock
from rodal.core.arrays import Floats
from rodal.core.findings import Subject
from rodal.intake.tables import PLOT_KEY_NAMES


@dataclass(frozen=True)
class Stakes:
    """Works out tonnes at stake from an inventory. Nothing is calculated until a finding asks."""

    land: Land
    plots: Plots
    stems: Stems
    plot_tco2e_ha: Floats
    stocks: Sequence[StratumStock]

    def __call__(self, subject: Subject) -> float | None:
        """The tCO2e that the subject adds to the stock; None if it adds none, or bad input hides how much."""
        with np.errstate(all="ignore"):
            if subject.plot_id:
                tonnes = self._of_plot(subject)
            elif subject.contract_id or subject.stratum in self.land.strata:
                tonnes = self._of_land(subject)
            else:
                tonnes = self._of_file(subject)
        return tonnes if 0 < tonnes < math.inf else None

    @cached_property
    def _plot_by_key(self) -> dict[tuple[str | None, ...], int]:
        keys = zip(*map(self.plots.table.text, PLOT_KEY_NAMES), strict=True)
        return {key: plot for plot, key in enumerate(keys)}

    @cached_property
    def _stands_for_ha(self) -> Floats:
        """The hectares for which each plot counts: A / n or, by area, A w / n with its contract's w and n."""
        area_ha = np.zeros(len(self.plots))
        for stock in self.stocks:
            own = stock.contracts if stock.by_area else None
            share = (own.weight / own.plots)[own.of_plot] if own else 1 / len(stock.plot_rows)
            area_ha[stock.plot_rows] = stock.area_ha * share
        return area_ha

    @cached_property
    def _stem_tco2e(self) -> Floats:
        """Each stem's part of what its plot's trees add, by its part of their mass."""
        stems = self.stems
        per_t_ha = self._stands_for_ha * stems.plot_tco2e_ha / stems.plot_above_ground_t_ha
        return np.asarray(stems.above_ground_t * stems.per_ha * per_t_ha[stems.counted.plot])

    def _of_plot(self, subject: Subject) -> float:
        plot = self._plot_by_key.get((subject.campaign, subject.contract_id, subject.plot_id))
        if plot is None:
            return 0.0
        if not subject.tree_id:
            return float(self._stands_for_ha[plot] * self.plot_tco2e_ha[plot])
        counted = self.stems.counted
        rows = slice(*np.searchsorted(counted.plot, np.array([plot, plot + 1], counted.plot.dtype)))
        chosen = np.ones(rows.stop - rows.start, bool)
        for name, wanted in (("tree_id", subject.tree_id), ("stem_id", subject.stem_id)):
            if wanted:
                labels = counted.table.labels(name)[rows]
                chosen &= ~labels.blank & (labels.names[labels.codes] == wanted) if len(labels.names) else False
        return math.fsum(self._stem_tco2e[rows][chosen])

    def _of_land(self, subject: Subject) -> float:
        """Sum a contract's or a stratum's stock in the subject's campaign, or else in each stratum's latest."""
        land, latest = self.land, dict[str, float]()
        named = land.contract_id.strings() == subject.contract_id if subject.contract_id else land.area_ha > 0
        strata = {subject.stratum} if subject.stratum in land.strata else set(land.stratum[named].strings())
        for stock in self.stocks:
            if stock.stratum in strata and subject.campaign in (None, stock.campaign.name):
                rows = land.rows_of(stock.stratum)
                chosen = (named & land.alive_on(stock.campaign.day))[rows]
                mean = stock.of_contracts_tco2e_ha(land)[chosen] if stock.by_area else stock.mean_tco2e_ha
                latest[stock.stratum] = math.fsum(land.area_ha[rows][chosen] * mean)
        return math.fsum(latest.values())

    def _of_file(self, subject: Subject) -> float:
        table = self.stems.counted.table
        if subject.stems_of not in table.origins:
            return 0.0
        in_file = table.origin_index == table.origins.index(subject.stems_of)
        return math.fsum(self._stem_tco2e[in_file & table.labels("campaign").is_in(subject.campaign or "")])
