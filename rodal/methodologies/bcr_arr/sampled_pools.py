"""Dead wood and litter weighed in quadrats. BCR0001, section 16.2.2.

Nothing says what the land held before its first sample, so that sample opens the pool and earns nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Change
from rodal.accounting.inventory.contract_samples import sample_contracts
from rodal.accounting.inventory.quadrats import quadrats_table, read_harvests
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.carbon import sampling
from rodal.carbon.sampling import StratumSample
from rodal.carbon.working import Working
from rodal.core.arrays import Bools, Floats, Ints
from rodal.core.language import Text
from rodal.core.rules import Holds, hold, warning
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import ArrConfig

POOLS = ("dead_wood", "litter")
LEAST_PLOTS = 2
"""One plot gives no variance."""

QUADRATS = quadrats_table(POOLS, Text("37 in litter and 47 in dead wood", "37 en hojarasca y 47 en madera muerta"))

NOT_COUNTED = warning(
    "pool_not_counted",
    Holds(),
    "The rows of {pool} are not used, since it is not among sampled_pools in project.yaml.",
    "Las filas de {pool} no se usan, porque no figura en sampled_pools, en project.yaml.",
)
NOT_SAMPLED = warning(
    "pool_not_sampled",
    Holds(),
    "{lacking} plot(s) of stratum {name}, from this one on, have no rows of {pool} in campaign {campaign}. They are "
    "left out of that pool, which needs two plots in each of two campaigns to earn. Add the rows, with 0 where none "
    "was found.",
    "{lacking} parcela(s) del estrato {name}, desde esta, no tienen filas de {pool} en la campaña {campaign}. Quedan "
    "fuera de ese depósito, que para acreditar necesita dos parcelas en dos campañas. Añada las filas, con 0 donde no "
    "hubo nada.",
)
DROPPED = hold(
    "method_changed",
    Holds(),
    "Stratum {name} was credited {at_stake_tco2e:.1f} tCO2e of {pool}, and campaign {when} no longer samples that "
    "pool, so a loss would not show. Add its rows to quadrats.",
    "Al estrato {name} se le acreditaron {at_stake_tco2e:.1f} tCO2e de {pool}, y la campaña {when} ya no muestrea ese "
    "depósito, así que una pérdida no se vería. Añada sus filas a quadrats.",
)


@dataclass(frozen=True)
class SampledPool:
    """One pool's tCO2e/ha in each plot, and which plots sampled it."""

    name: str
    inventory: Inventory
    plot_tco2e_ha: Floats
    sampled: Bools

    def stock_tco2e_ha(self, stock: StratumStock) -> float | None:
        """Estimate the pool's mean in a stratum and campaign; None where under two plots sampled it."""
        rows = self._rows(stock)
        return self._estimate(stock, rows, stock.area_ha)[0] if len(rows) >= LEAST_PLOTS else None

    def credit(self, project: Project[ArrConfig], account: Account, changes: Sequence[Change]) -> None:
        """Post one stratum's gains between samples, their discounts, and what land that leaves gives back."""
        tracts = self.inventory.land.tracts(changes[0].span.stratum)
        earned_tco2e_ha, last, unseen = np.zeros(len(tracts.row)), None, None
        for change in changes:
            span, now = change.span, change.now
            # A loss stands when its land leaves.
            leaves = tracts.leaving(span.after, span.through) & (earned_tco2e_ha > 0)
            if leaves.any():
                earned = eq.SAMPLED_EARNED.number(area_ha=tracts.area_ha[leaves], gain_tco2e_ha=earned_tco2e_ha[leaves])
                account.spread(span, "removals", self.name, eq.SAMPLED_GIVEN_BACK.worked(earned_tco2e=earned))
                earned_tco2e_ha[leaves] = 0
            if not now:
                continue
            if len(self._rows(now)) < LEAST_PLOTS:
                unseen = unseen or now
                continue
            if last:
                stayed = tracts.alive_on(last.campaign.day) & tracts.alive_on(now.campaign.day)
                gain = self._post_gain(account, change, last, now, float(tracts.area_ha[stayed].sum()))
                if gain is None and earned_tco2e_ha[stayed].any():
                    unseen = unseen or now
                    continue
                earned_tco2e_ha[stayed] += gain or 0.0
            last, unseen = now, None
        if unseen:
            standing = math.fsum(tracts.area_ha * np.maximum(earned_tco2e_ha, 0))
            project.observe(
                *(DROPPED, not standing, project.tables["quadrats"], None, np.array([-1])),
                name=unseen.stratum,
                pool=self.name,
                when=unseen.campaign.name,
                at_stake_tco2e=standing,
                holds_from=unseen.campaign.day,
            )

    def _post_gain(
        self, account: Account, change: Change, before: StratumStock, now: StratumStock, stayed_ha: float
    ) -> float | None:
        """Post the change on the land of both dates, and return it in tCO2e/ha; None if too few plots lie on it."""
        land, plots = self.inventory.land, self.inventory.plots
        # The plots of land that joined or left would move the mean with no change on the ground.
        old, new = (land.ground[land.alive_on(stock.campaign.day)] for stock in (before, now))
        on_both = np.isin(land.ground[plots.contract], np.intersect1d(old, new))
        visits = [(stock, rows[on_both[rows]]) for stock in (before, now) for rows in [self._rows(stock)]]
        if not stayed_ha or min(len(rows) for _, rows in visits) < LEAST_PLOTS:
            return None
        (opening, first), (closing, second) = (self._estimate(stock, rows, stayed_ha) for stock, rows in visits)
        gain = eq.SAMPLED_CHANGE.worked(stayed_ha=stayed_ha, closing_tco2e_ha=closing, opening_tco2e_ha=opening)
        half_width = eq.DIFFERENCE_HALF_WIDTH.number(before_tco2e=first, now_tco2e=second)
        share_pct = 100 * sampling.discount_share(sampling.uncertainty_pct(gain.value, half_width))
        # Under names of their own, or a workbook could tie them to the trees' cells.
        discount = eq.DISCOUNT.worked(
            half_width_tco2e=Working.given("pool_half_width_tco2e", half_width),
            discount_pct=Working.given("pool_discount_pct", share_pct),
        )
        account.spread(change.span, "removals", self.name, gain)
        account.spread(change.span, "uncertainty_discount", self.name, discount)
        return closing - opening

    def _rows(self, stock: StratumStock) -> Ints:
        return stock.plot_rows[self.sampled[stock.plot_rows]]

    def _estimate(self, stock: StratumStock, rows: Ints, area_ha: float) -> tuple[float, float]:
        """Give these plots' mean in tCO2e/ha, weighted as the trees' is, and its half-width on an area, in tCO2e."""
        values, land, plots = self.plot_tco2e_ha[rows], self.inventory.land, self.inventory.plots
        deviation = float(np.std(values, ddof=1))
        mean, samples = float(values.mean()), [StratumSample(area_ha, len(rows), deviation)]
        if stock.by_area:
            (own,) = sample_contracts(land, plots, values, np.zeros_like(rows), np.array([deviation]), rows)
            mean, samples = own.weighted_mean(), own.for_pooling(area_ha)
        return mean, sampling.pooled_half_width_tco2e(samples)


def read_sampled_pools(project: Project[ArrConfig], inventory: Inventory) -> list[SampledPool]:
    """Read and check `quadrats`, for the pools of `sampled_pools`."""
    config, plots, pools = project.config, inventory.plots, []
    if not (config.sampled_pools or len(project.tables["quadrats"])):
        return []
    harvests = read_harvests(project, plots)
    for pool in POOLS:
        if pool not in config.sampled_pools:
            first = np.flatnonzero(harvests.table.labels("pool").is_in(pool))[:1]
            project.observe(NOT_COUNTED, [False] * len(first), harvests.table, "pool", first)
            continue
        fraction = config.parameters.litter_carbon_fraction if pool == "litter" else config.parameters.carbon_fraction
        plot_tco2e_ha, count = harvests.of_plots(pool, 100 * fraction)
        for stock in inventory.stocks:
            lacking = stock.plot_rows[count[stock.plot_rows] == 0]
            details = {"lacking": len(lacking), "name": stock.stratum, "pool": pool}
            project.observe(NOT_SAMPLED, [False] * len(lacking[:1]), plots.table, "plot_id", lacking[:1], **details)
        pools.append(SampledPool(pool, inventory, plot_tco2e_ha, count > 0))
    return pools
