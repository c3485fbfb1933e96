"""Each stratum's change between campaigns, and the three ways to discount it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.contract_samples import sample_contracts
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.accounting.result_tables import STOCK_CHANGES
from rodal.carbon import sampling
from rodal.carbon import shared_equations as shared
from rodal.carbon.days import ONE_DAY, as_date, years_later
from rodal.carbon.sampling import StratumSample
from rodal.core.arrays import Floats, Ints

Basis = Literal["stock", "difference", "remeasured", "model", "none"]
CLOSING = "closing"


@dataclass(frozen=True, slots=True)
class Span:
    """The days that one period credits to one stratum: from the end of `after` to the end of `through`."""

    period: str
    stratum: str
    after: date
    through: date
    closes_on: date | None = None
    """The period's last day, where the campaign went on after this stratum's last plot."""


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
    joined: Ints = field(default_factory=lambda: np.zeros(0, int))
    """The rows of the Land that start in the span, and below, the stock with which the land of each one joins."""
    joined_tco2e_ha: Floats = field(default_factory=lambda: np.zeros(0))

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

    @property
    def overweight_tco2e(self) -> float:
        """How much the change is over the one that counts each contract for its area."""
        return sum(sign * stock.overweight_tco2e for sign, stock in ((1, self.now), (-1, self.before)) if stock)


@dataclass(frozen=True)
class PairedChange:
    """What a stratum's permanent plots that were measured twice say of its change."""

    before: Ints
    now: Ints
    """The positions in Plots of each pair's two visits."""
    mean_tco2e_ha: float
    samples: list[StratumSample]


def ran_its_term(config: InventoryConfig, last_day: date) -> bool:
    """Tell whether land that ends on this day stayed for all the project's `crediting_years`, if it states any."""
    years = config.crediting_years
    return bool(years and last_day + ONE_DAY >= years_later(config.start_date, years))


def with_closing(project: Project[InventoryConfig], land: Land, campaigns: Sequence[Campaign]) -> list[Campaign]:
    """Add the period `closing`, once every contract has ended before the project's `crediting_years` did."""
    config, last_day = project.config, as_date(land.ends.max()) if campaigns else date.min
    early = config.crediting_years and not ran_its_term(config, last_day)
    if not (campaigns and early and project.has_come(last_day + ONE_DAY)):
        return list(campaigns)
    name = CLOSING + "+" * any(campaign.name == CLOSING for campaign in campaigns)
    return [*campaigns, Campaign(name, last_day + ONE_DAY)]


def trace_changes(
    land: Land,
    campaigns: Sequence[Campaign],
    stocks: Sequence[StratumStock],
    opening_tco2e_ha: Mapping[str, float | None],
) -> list[Change]:
    """List the changes of the strata in `opening_tco2e_ha`, in order of campaign, not yet discounted.

    An opening stock of None makes the stratum's first campaign its opening, which earns nothing. Any other serves
    the contracts that have none of their own.
    """
    measured = {(stock.campaign.name, stock.stratum): stock for stock in stocks}
    openings = land.openings_tco2e_ha(opening_tco2e_ha)
    last_stock: dict[str, StratumStock | None] = {}
    last_day: dict[str, date] = {}
    changes: list[Change] = []
    for campaign in campaigns:
        for stratum, area_ha in zip(land.strata, land.stratum_areas_ha(campaign.day), strict=True):
            now, before = measured.get((campaign.name, stratum)), last_stock.get(stratum)
            if stratum not in opening_tco2e_ha or (now is None and area_ha > 0):
                continue
            rows, rate, day = land.rows_of(stratum), opening_tco2e_ha[stratum], (now.campaign if now else campaign).day
            starts, since = land.starts[rows], np.datetime64(last_day.get(stratum, date.min))
            joined: Ints = rows.start + np.flatnonzero((starts <= np.datetime64(day)) & (starts > since))
            if before or (rate is not None and len(joined)):
                after = before.campaign.day if before else as_date(land.starts[joined].min()) - ONE_DAY
                areas_ha, rates = land.joining_ha[joined], openings[joined] * (rate is not None)
                joined_ha, mean = float(areas_ha.sum()), rate or 0.0
                if joined_ha and (rates != mean).any():
                    mean = shared.JOINED_STOCK.number(area_ha=areas_ha, own_tco2e_ha=rates)
                span = Span(campaign.name, stratum, after, day, campaign.day)
                changes.append(Change(span, before, now, joined_ha, mean, joined=joined, joined_tco2e_ha=rates))
            last_stock[stratum], last_day[stratum] = now, day
    return changes


def paired_change(inventory: Inventory, before: StratumStock, now: StratumStock, area_ha: float) -> PairedChange | None:
    """Estimate an area's change from the plots that both stocks have, weighted alike; None with under two."""
    ground = inventory.plots.ground
    _, first, second = np.intersect1d(ground[before.plot_rows], ground[now.plot_rows], return_indices=True)
    if len(second) < 2:
        return None
    old, new = before.plot_rows[first], now.plot_rows[second]
    gains = inventory.plot_tco2e_ha[new] - inventory.plot_tco2e_ha[old]
    deviation = float(np.std(gains, ddof=1))
    if not now.by_area:
        return PairedChange(old, new, float(gains.mean()), [StratumSample(area_ha, len(new), deviation)])
    (own,) = sample_contracts(inventory.land, inventory.plots, gains, np.zeros_like(new), np.array([deviation]), new)
    return PairedChange(old, new, own.weighted_mean(), own.for_pooling(area_ha))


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
        sampling.pooled_half_width_tco2e([sample for stock in stocks if stock for sample in stock.samples])
        for stocks in ([change.before for change in changes], [change.now for change in changes])
    ]
    _share(changes, "difference", shared.DIFFERENCE_HALF_WIDTH.number(before_tco2e=before, now_tco2e=now))


def _discount_remeasured(changes: Sequence[Change], inventory: Inventory) -> None:
    pairs: list[tuple[Change, PairedChange]] = []
    for change in changes:
        before, now = change.before, change.now
        if before and now and math.isclose(before.area_ha, now.area_ha, rel_tol=1e-12):
            paired = paired_change(inventory, before, now, now.area_ha)
            if paired and len(paired.now) == len(before.plot_rows) == len(now.plot_rows):
                pairs.append((change, paired))
    if not pairs:
        return
    visits = (np.concatenate([getattr(paired, visit) for _, paired in pairs]) for visit in ("before", "now"))
    correlation = sampling.correlation(*(inventory.plot_tco2e_ha[rows] for rows in visits))
    strong = correlation > sampling.MIN_REMEASURED_CORRELATION
    for change, _ in pairs:
        change.correlation, change.remeasured = correlation, strong
    if strong:
        half_width = sampling.pooled_half_width_tco2e([sample for _, paired in pairs for sample in paired.samples])
        _share([change for change, _ in pairs], "remeasured", half_width)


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
