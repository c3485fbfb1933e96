"""A project's holdings, found by applying its entries in order. An entry that breaks a rule is not applied."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from rodal.core.language import Text
from rodal.warehouse.journal.records import ACCOUNTS, Account, Claim, Entry, Transaction
from rodal.warehouse.journal.rounding import whole_credits
from rodal.warehouse.layout import run_number

_WITH_SERIALS = {
    ("issuance", "tradable"),
    ("issuance", "buffer"),
    ("tradable", "retired"),
    ("tradable", "cancelled"),
    ("buffer", "cancelled"),
}
_WITHOUT_SERIALS = {("shortfall", "deficit"), ("deficit", "shortfall")}

_NO_SUCH_MOVE = Text("credits cannot go from {source} to {target}", "no pueden pasar créditos de {source} a {target}")
_NOT_HELD = Text("serials {first} to {last} are not in {account}", "las series {first} a {last} no están en {account}")
_OVERPAID = Text("it repays more than the deficit", "repone más que el déficit")
_MISROUNDED = Text(
    "the credits of period {period} do not follow from its net",
    "los créditos del periodo {period} no resultan de su neto",
)
_UNBALANCED = Text(
    "the accounts hold {held} credits, and the periods stand at {claimed}",
    "las cuentas tienen {held} créditos y los periodos suman {claimed}",
)


class BrokenRuleError(Exception):
    """A transaction breaks a rule of the ledger. `text` is a clause to put inside a longer message."""

    def __init__(self, text: Text) -> None:
        super().__init__(text.en)
        self.text = text


@dataclass(frozen=True, slots=True)
class Lot:
    """Consecutive serials of one period and vintage."""

    serial_start: int
    quantity: int
    vintage: int
    period: str


@dataclass(frozen=True, slots=True)
class Posting:
    """A period's claim, with the transaction that issued or adjusted it."""

    claim: Claim
    transaction: Transaction

    @property
    def is_early(self) -> bool:
        """Whether it was posted, by --as-of, before its period had ended."""
        return not self.claim.has_ended(self.transaction.recorded_at.date())


@dataclass
class Book:
    """One project's part of the ledger: its balances, the serials that it holds, and each period's postings."""

    transactions: list[Transaction] = field(default_factory=list)
    balances: dict[Account, int] = field(default_factory=lambda: dict.fromkeys(ACCOUNTS, 0))
    lots: dict[Account, list[Lot]] = field(default_factory=lambda: {"tradable": [], "buffer": []})
    postings: dict[str, list[Posting]] = field(default_factory=dict)
    """For each period, its issuance and then its adjustments."""
    drawn: dict[str, list[Entry]] = field(default_factory=dict)
    """What each period's reversal took and has not given back, in the order taken."""

    @property
    def standing(self) -> dict[str, Claim]:
        """Each issued period's latest claim, after any adjustments."""
        return {period: postings[-1].claim for period, postings in self.postings.items()}

    @property
    def fixed_values(self) -> dict[str, float]:
        """The values that are frozen for later runs, each by the first issuance that had its name."""
        return _fixed_by(self.transactions)

    @property
    def waivers(self) -> dict[str, Transaction]:
        """The latest transaction that waived each hold, by the hold's fingerprint."""
        return {finding.fingerprint: waiver for waiver in self.transactions for finding in waiver.waived}

    def is_waived(self, hold: Mapping[str, Any]) -> bool:
        """Whether a waiver covers this row of `findings`."""
        waiver = self.waivers.get(hold["fingerprint"])
        waived = waiver.waived if waiver else ()
        return any(old.fingerprint == hold["fingerprint"] and old.covers(hold["extent"]) for old in waived)

    def fixed_values_given_to(self, run_id: str) -> dict[str, float]:
        """The fixed values that a run was given: those issued from earlier runs. It worked the others out itself."""
        return _fixed_by([earlier for earlier in self.transactions if run_number(earlier.run_id) < run_number(run_id)])

    def is_early(self, period: str | None, number: int) -> bool:
        """Whether a period had been issued before its end, by transaction `number` or an earlier one."""
        return any(p.is_early for p in self.postings.get(period or "", ()) if p.transaction.number <= number)

    def uncancelled(self, counting_sold: bool) -> dict[str, Posting]:
        """The last posting of each period that has not vanished.

        With `counting_sold`, a project in deficit keeps its vanished periods too, since credits were sold on them.
        """
        sold = counting_sold and self.balances["deficit"] > 0
        postings = (posting for history in self.postings.values() for posting in (history if sold else history[-1:]))
        return {posting.claim.period: posting for posting in postings if not posting.claim.vanished}

    def keeping_rate(self, claim: Claim, before: float = math.inf) -> Claim:
        """A calculated claim, with no lower a buffer rate than its period stood at before transaction `before`.

        A period that is not yet issued keeps the rate of any vanished one whose days it takes, as after a renaming.
        """
        postings = (posting for history in self.postings.values() for posting in history)
        standing = {p.claim.period: p.claim for p in postings if p.transaction.number < before}
        replaced = [
            old
            for old in standing.values()
            if old.vanished and old.start_date <= claim.end_date and claim.start_date <= old.end_date
        ]
        earlier = [standing[claim.period]] if claim.period in standing else replaced
        rate = max((one.buffer_rate for one in (claim, *earlier)), key=Fraction)
        return claim.model_copy(update={"buffer_rate": rate, **whole_credits(claim.net_tco2e, rate)})

    def record(self, transaction: Transaction) -> None:
        """Apply a transaction, checking each claim's rounding and that the accounts still balance.

        The balance is: tradable + buffer + retired - deficit = the whole credits of all standing claims.
        """
        for entry in transaction.entries:
            self.move(entry)
        for claim in transaction.claims:
            if claim.credits != tuple(whole_credits(claim.net_tco2e, claim.buffer_rate).values()):
                raise BrokenRuleError(_MISROUNDED.format(period=claim.period))
            self.postings.setdefault(claim.period, []).append(Posting(claim, transaction))
        self.transactions.append(transaction)
        held = self.balances["tradable"] + self.balances["buffer"] + self.balances["retired"] - self.balances["deficit"]
        if held != (claimed := sum(claim.whole for claim in self.standing.values())):
            raise BrokenRuleError(_UNBALANCED.format(held=held, claimed=claimed))

    def move(self, entry: Entry) -> None:
        """Apply one entry to the balances and lots. Raises BrokenRuleError if the move is not allowed."""
        source, target = entry.from_account, entry.to_account
        lot = lot_of(entry)
        if (source, target) not in (_WITH_SERIALS if lot else _WITHOUT_SERIALS):
            raise BrokenRuleError(_NO_SUCH_MOVE.format(source=source, target=target))
        if source == "deficit" and entry.quantity > self.balances["deficit"]:
            raise BrokenRuleError(_OVERPAID)
        if lot and source in self.lots:
            self._take(source, lot)
        if lot and target in self.lots:
            self.lots[target].append(lot)
        for account, sign in ((source, -1), (target, 1)):
            if account in self.balances:
                self.balances[account] += sign * entry.quantity
        if entry.movement in ("reversal", "restitution"):
            self._follow_reversal(entry)

    def _take(self, account: Account, taken: Lot) -> None:
        """Remove serials from an account, splitting the lot that holds them."""
        after = taken.serial_start + taken.quantity
        for index, lot in enumerate(self.lots[account]):
            end = lot.serial_start + lot.quantity
            inside = lot.serial_start <= taken.serial_start and after <= end
            if inside and (lot.vintage, lot.period) == (taken.vintage, taken.period):
                below = replace(lot, quantity=taken.serial_start - lot.serial_start)
                above = replace(lot, serial_start=after, quantity=end - after)
                self.lots[account][index : index + 1] = [part for part in (below, above) if part.quantity]
                return
        raise BrokenRuleError(_NOT_HELD.format(first=taken.serial_start, last=after - 1, account=account))

    def _follow_reversal(self, entry: Entry) -> None:
        """Keep `drawn` up to date: a reversal adds to the end, and a restitution takes from the end."""
        drawn = self.drawn.setdefault(entry.period or "", [])
        if entry.movement == "reversal":
            drawn.append(entry)
            return
        owed = entry.quantity
        while owed > 0 and drawn:
            last = drawn.pop()
            if last.quantity > owed:
                drawn.append(last.model_copy(update={"quantity": last.quantity - owed}))
            owed -= last.quantity


def _fixed_by(transactions: list[Transaction]) -> dict[str, float]:
    return {
        name: value for t in reversed(transactions) if t.evidence for name, value in t.evidence.fixed_values.items()
    }


def lot_of(entry: Entry) -> Lot | None:
    """The serials that an entry moves; None for an entry to or from the deficit."""
    if entry.serial_start is None or entry.vintage is None or entry.origin_period is None:
        return None
    return Lot(entry.serial_start, entry.quantity, entry.vintage, entry.origin_period)
