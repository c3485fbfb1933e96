"""Each stratum's change between campaigns, and the three ways to discount it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import numpy as np

from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.accounting.result_tables import STOCK_CHANGES
from rodal.carbon import sampling
from rodal.carbon import shared_equations as shared
from rodal.carbon.days import ONE_DAY, as_date
from rodal.carbon.groups import combined_key
from rodal.carbon.sampling import StratumSample
from rodal.core.arrays import Floats

Basis = Literal["stock", "difference", "remeasured", "model", "none"]


@dataclass(frozen=True, slots=True)
class Span:
    """The days that one period credits to one stratum: from the end of `after` to the end of `through`."""

    period: str
    stratum: str
    after: date
    through: date


@dataclass
class Change:
    """One stratum's change in stock over a span, with its discount: a row of `stock_changes`."""

    span: Span
    before: StratumStock | None
    """None in a first interval."""
    now: StratumStock | None
    """None when every contract has ended."""
    joined_area_ha: float
    initial_stock_tco2e_ha: float
    remeasured: bool = False
    correlation: float = math.nan
    basis: Basis = "none"
    half_width_tco2e: float = math.nan
    uncertainty_pct: float = math.nan
    discount_pct: float = 0.0
    discount_tco2e: float = 0.0

    @property
    def opening_tco2e(self) -> float:
        """The previous estimate, plus the stock that joining land brought."""
        return shared.OPENING.number(previous_tco2e=self.before.stock_tco2e if self.before else 0.0, **vars(self))

    @property
    def closing_tco2e(self) -> float:
        """The new estimate; zero once every contract has ended."""
        return self.now.stock_tco2e if self.now else 0.0

    @property
    def change_tco2e(self) -> float:
        """Closing less opening, before any discount."""
        return shared.CHANGE.number(closing_tco2e=self.closing_tco2e, opening_tco2e=self.opening_tco2e)


def trace_changes(
    land: Land,
    campaigns: Sequence[Campaign],
    stocks: Sequence[StratumStock],
    opening_tco2e_ha: Mapping[str, float | None],
) -> list[Change]:
    """List the changes of the strata in `opening_tco2e_ha`, in order of campaign, not yet discounted.

    An opening stock of None makes the stratum's first campaign its opening, which earns nothing.
    """
    measured = {(stock.campaign.name, stock.stratum): stock for stock in stocks}
    last_stock: dict[str, StratumStock | None] = {}
    last_day: dict[str, date] = {}
    changes = []
    for campaign in campaigns:
        day, areas_ha = np.datetime64(campaign.day), land.stratum_areas_ha(campaign.day)
        for stratum, area_ha in zip(land.strata, areas_ha, strict=True):
            now, before = measured.get((campaign.name, stratum)), last_stock.get(stratum)
            if stratum not in opening_tco2e_ha or (now is None and area_ha > 0):
                continue
            rows, rate = land.rows_of(stratum), opening_tco2e_ha[stratum]
            starts = land.starts[rows]
            joined = (starts <= day) & (starts > np.datetime64(last_day.get(stratum, date.min)))
            if before or (rate is not None and joined.any()):
                after = before.campaign.day if before else as_date(starts[joined].min()) - ONE_DAY
                span = Span(campaign.name, stratum, after, campaign.day)
                changes.append(Change(span, before, now, float(land.area_ha[rows][joined].sum()), rate or 0.0))
            last_stock[stratum], last_day[stratum] = now, campaign.day
    return changes


def discount_changes(
    changes: Sequence[Change], independent: Literal["stock", "difference"], permanent: Inventory | None = None
) -> None:
    """Set each change's discount. `permanent` is the inventory, where its plots may be paired between campaigns."""
    held_back_tco2e: dict[str, float] = {}
    for period in dict.fromkeys(change.span.period for change in changes):
        in_period = [change for change in changes if change.span.period == period]
        if permanent:
            _discount_remeasured(in_period, permanent)
        rest = [change for change in in_period if not change.remeasured]
        if independent == "difference":
            _discount_difference(rest)
        else:
            for change in rest:
                _discount_stock(change, held_back_tco2e.get(change.span.stratum, 0.0))
        for change in in_period:
            held_back_tco2e[change.span.stratum] = held_back_tco2e.get(change.span.stratum, 0.0) + change.discount_tco2e


def _note(change: Change, basis: Basis, value_tco2e: float, half_width_tco2e: float) -> None:
    change.basis, change.half_width_tco2e = basis, half_width_tco2e
    change.uncertainty_pct = sampling.uncertainty_pct(value_tco2e, half_width_tco2e)
    change.discount_pct = 100 * sampling.discount_share(change.uncertainty_pct)


def _discount_stock(change: Change, held_back_tco2e: float) -> None:
    """Crediting the safe stock, less what was credited so far, leaves this stock's discount less the earlier ones."""
    half_width = shared.STOCK_HALF_WIDTH.number(**vars(change.now)) if change.now else 0.0
    _note(change, "stock", change.closing_tco2e, half_width)
    on_stock = sampling.discount(change.closing_tco2e, half_width)
    change.discount_tco2e = shared.STOCK_DISCOUNT.number(on_stock_tco2e=on_stock, held_back_tco2e=held_back_tco2e)


def _share(changes: Sequence[Change], basis: Basis, half_width_tco2e: float) -> None:
    amounts = [change.change_tco2e for change in changes]
    for change, share in zip(changes, sampling.shared_discounts(amounts, half_width_tco2e), strict=True):
        _note(change, basis, math.fsum(amounts), half_width_tco2e)
        change.discount_tco2e = share


def _discount_difference(changes: Sequence[Change]) -> None:
    before, now = [
        sampling.pooled_half_width_tco2e(
            [StratumSample(s.area_ha, len(s.plot_rows), s.sd_tco2e_ha) for s in stocks if s]
        )
        for stocks in ([change.before for change in changes], [change.now for change in changes])
    ]
    _share(changes, "difference", shared.DIFFERENCE_HALF_WIDTH.number(before_tco2e=before, now_tco2e=now))


def _discount_remeasured(changes: Sequence[Change], inventory: Inventory) -> None:
    table = inventory.plots.table
    ground = combined_key(table.labels("contract_id").codes, table.labels("plot_id").codes)
    pairs: list[tuple[Change, float, Floats, Floats]] = []
    for change in changes:
        before, now = change.before, change.now
        if (
            before
            and now
            and len(now.plot_rows)
            and math.isclose(before.area_ha, now.area_ha, rel_tol=1e-12)
            and np.array_equal(ground[before.plot_rows], ground[now.plot_rows])
        ):
            stocks = inventory.plot_tco2e_ha
            pairs.append((change, now.area_ha, stocks[before.plot_rows], stocks[now.plot_rows]))
    if not pairs:
        return
    paired, _, firsts, seconds = zip(*pairs, strict=True)
    correlation = sampling.correlation(np.concatenate(firsts), np.concatenate(seconds))
    strong = correlation > sampling.MIN_REMEASURED_CORRELATION
    for change in paired:
        change.correlation, change.remeasured = correlation, strong
    if strong:
        samples = [StratumSample(area, len(old), float(np.std(new - old, ddof=1))) for _, area, old, new in pairs]
        _share(paired, "remeasured", sampling.pooled_half_width_tco2e(samples))


def store_changes(project: Project[Any], changes: Sequence[Change]) -> None:
    """Store the changes and their discounts in `stock_changes`."""
    project.store_records(
        STOCK_CHANGES,
        [
            {
                "campaign": change.span.period,
                "stratum": change.span.stratum,
                "previous_campaign": change.before.campaign.name if change.before else None,
                "start_date": change.span.after + ONE_DAY,
                "end_date": change.span.through,
                "method": "remeasured" if change.remeasured else "independent",
                "discount_basis": change.basis,
                **{name: getattr(change, name) for name in _STORED_AS_THEY_ARE},
            }
            for change in changes
        ],
    )


_STORED_AS_THEY_ARE = (
    "joined_area_ha",
    "initial_stock_tco2e_ha",
    "opening_tco2e",
    "closing_tco2e",
    "change_tco2e",
    "correlation",
    "half_width_tco2e",
    "uncertainty_pct",
    "discount_pct",
    "discount_tco2e",
)
