"""A project's account: every amount that goes into its credits, by period and vintage, each with its arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from rodal.accounting.credits.changes import Change, Span
from rodal.accounting.emissions.disturbances import Disturbance
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.strata import StratumStock
from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import TermName
from rodal.carbon.days import days_by_vintage, vintages
from rodal.carbon.working import Working
from rodal.core.arrays import Floats

_vintage_share = lru_cache(maxsize=4096)(shared.VINTAGE_SHARE.worked)  # most strata of a portfolio share their dates


@dataclass(frozen=True, slots=True)
class Period:
    """A crediting period. Those of one `series` are issued in order; an `ex_ante` one credits a forecast."""

    name: str
    through: date
    series: str = "campaigns"
    ex_ante: bool = False


@dataclass(frozen=True, slots=True)
class Entry:
    """One amount of one term of the net, in tCO2e: a row of `credit_terms`."""

    period: str
    vintage: int
    stratum: str | None
    """None for an amount of the whole project."""
    term: TermName
    item: str
    """The pool, for removals; else the source."""
    amount: Working


@dataclass
class Account:
    """Collects a project's amounts. Open each span, post to it, and hand the account to `settle`."""

    land: Land
    periods: dict[str, Period] = field(default_factory=dict)
    spans: dict[Span, Floats] = field(default_factory=dict)
    """Each span's hectare-years, by vintage and contract."""
    entries: list[Entry] = field(default_factory=list)
    changes: dict[Span, Change] = field(default_factory=dict)
    overweight_tco2e: dict[str, float] = field(default_factory=dict)
    """How much each period's net is over the one that counts each contract for its area."""
    stocks: Sequence[StratumStock] = ()
    disturbances: Sequence[Disturbance] = ()
    """`store_timing` sets both, for `settle` to find what is at risk."""

    def open(self, span: Span, series: str = "campaigns", ex_ante: bool = False) -> None:
        """Credit a stratum's days to a period. The period closes with its spans."""
        self.periods.setdefault(span.period, Period(span.period, span.closes_on or span.through, series, ex_ante))
        self.spans[span] = self.land.hectare_years(span.after, span.through, span.stratum)

    def open_change(self, change: Change, share: float = 1.0) -> None:
        """Open a change's span, for a pool that is this share of the change."""
        if change.span not in self.spans:
            self.open(change.span)
        self.changes[change.span] = change
        self.add_overweight(change.span.period, share * change.overweight_tco2e)

    def add_overweight(self, period: str, amount_tco2e: float) -> None:
        """Record that the plain mean of the plots gives a period this much more than the mean by area would."""
        self.overweight_tco2e[period] = self.overweight_tco2e.get(period, 0.0) + amount_tco2e

    def post(self, period: str, vintage: int, stratum: str | None, term: TermName, item: str, amount: Working) -> None:
        """Add an amount, in tCO2e, to one vintage of a period. `stratum` is None for the whole project."""
        self.entries.append(Entry(period, vintage, stratum, term, item, amount))

    def spread(self, span: Span, term: TermName, item: str, amount: Working) -> None:
        """Share a measured amount evenly over the span's days."""
        interval_days = (span.through - span.after).days
        for vintage, days in days_by_vintage(span.after, span.through).items():
            share = _vintage_share(days=days, interval_days=interval_days)
            self.post(span.period, vintage, span.stratum, term, item, amount.times(share))

    def accrue(self, span: Span, term: TermName, item: str, per_ha_yr: Working) -> None:
        """Run a yearly rate on each contract's area, for the days of the span on which it lives."""
        hectare_years = self.spans[span].sum(axis=1).tolist()
        for vintage, extent in zip(vintages(span.after, span.through), hectare_years, strict=True):
            amount = Working.given("hectare_years", extent).times(per_ha_yr)
            self.post(span.period, vintage, span.stratum, term, item, amount)

    def credit_change(self, change: Change, pool: str = "trees", share: Working | None = None) -> None:
        """Open the change's span, and spread it and its discount, or a share of both for a pool that follows it."""
        self.open_change(change, share.value if share else 1.0)
        amounts: dict[TermName, Working] = {
            "removals": Working.given("change_tco2e", change.change_tco2e),
            "uncertainty_discount": Working.given("discount_tco2e", change.discount_tco2e),
        }
        for term, amount in amounts.items():
            self.spread(change.span, term, pool, amount.times(share) if share else amount)

    def in_order(self) -> list[Period]:
        """List the periods by closing day."""
        return sorted(self.periods.values(), key=lambda period: (period.through, period.name))
