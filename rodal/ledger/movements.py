"""The entries that bring periods to their claims, or that retire credits."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from rodal.warehouse.journal.book import Book, Lot, lot_of
from rodal.warehouse.journal.records import Account, Claim, Entry, Movement
from rodal.warehouse.journal.rounding import at_zero, largest_remainder

_HOLDINGS: tuple[Account, ...] = ("buffer", "tradable")


def entries_for_claims(book: Book, next_serial: int, claims: Sequence[Claim]) -> list[Entry]:
    """The entries that take each period from its standing claim, or from zero, to its new one.

    All gains come before all losses, so that one period's covers another's. New tradable credits repay any deficit.
    """
    draft, standing = _Draft(book, next_serial), book.standing
    pairs = [(standing.get(claim.period) or at_zero(claim), claim) for claim in claims]
    for old, new in pairs:
        draft.give_back(new.period, old.reversal - new.reversal)
        movement: Movement = "adjustment" if new.period in standing else "issuance"
        for account in _HOLDINGS:
            for vintage, quantity in _excess(new, old, account).items():
                draft.create(movement, new.period, account, quantity, vintage, new.period)
    for old, new in pairs:
        for account in _HOLDINGS:
            draft.reduce(new.period, account, _excess(old, new, account))
    for old, new in pairs:
        draft.reverse(new.period, new.reversal - old.reversal)
    draft.repay(claims[-1].period)
    return draft.entries


def entries_for_retirement(
    book: Book, quantity: int, vintage: int | None, unended: Collection[str] = ()
) -> list[Entry]:
    """The entries that retire tradable credits, oldest vintage first, and none of the `unended` periods.

    The caller checks that enough are held.
    """
    draft = _Draft(book, 0)
    lots = (lot for lot in book.lots["tradable"] if vintage in (None, lot.vintage) and lot.period not in unended)
    draft.take("retirement", None, "tradable", "retired", quantity, _oldest_first(lots))
    return draft.entries


def _excess(more: Claim, less: Claim, account: Account) -> dict[int, int]:
    """What one claim has in an account over another, shared among the vintages in which it has more."""
    quantities = [claim.buffer if account == "buffer" else claim.tradable for claim in (more, less)]
    if quantities[0] <= quantities[1]:
        return {}
    high = largest_remainder(quantities[0], more.vintage_nets_tco2e)
    low = largest_remainder(quantities[1], less.vintage_nets_tco2e)
    gaps = {vintage: share - low.get(vintage, 0) for vintage, share in high.items()}
    return largest_remainder(quantities[0] - quantities[1], gaps)


def _oldest_first(lots: Iterable[Lot]) -> list[Lot]:
    return sorted(lots, key=lambda lot: (lot.vintage, lot.serial_start))


class _Draft:
    """Entries so far, and a copy of the book with them applied."""

    def __init__(self, book: Book, next_serial: int) -> None:
        self.book = replace(
            book,
            balances=dict(book.balances),
            lots={account: list(lots) for account, lots in book.lots.items()},
            drawn={period: list(entries) for period, entries in book.drawn.items()},
        )
        self.next_serial = next_serial
        self.entries: list[Entry] = []

    def post(
        self,
        movement: Movement,
        period: str | None,
        source: Account,
        target: Account,
        quantity: int,
        lot: Lot | None = None,
    ) -> None:
        """Add an entry and apply it to the book, unless the quantity is zero or less."""
        if quantity > 0:
            entry = Entry(
                movement=movement,
                period=period,
                from_account=source,
                to_account=target,
                quantity=quantity,
                serial_start=lot.serial_start if lot else None,
                vintage=lot.vintage if lot else None,
                origin_period=lot.period if lot else None,
            )
            self.book.move(entry)
            self.entries.append(entry)

    def create(
        self, movement: Movement, period: str, account: Account, quantity: int, vintage: int, origin_period: str
    ) -> None:
        """Issue new serials into an account."""
        lot = Lot(self.next_serial, quantity, vintage, origin_period)
        self.post(movement, period, "issuance", account, quantity, lot)
        self.next_serial += quantity

    def take(
        self, movement: Movement, period: str | None, source: Account, target: Account, quantity: int, lots: list[Lot]
    ) -> int:
        """Move up to `quantity` credits from these lots in turn, and return how many they lacked."""
        for lot in lots:
            taken = min(quantity, lot.quantity)
            self.post(movement, period, source, target, taken, lot)
            quantity -= taken
        return quantity

    def reduce(self, period: str, account: Account, by_vintage: dict[int, int]) -> None:
        """Cancel over-issued credits: the period's of each vintage, then its others, then the account's newest.

        What the account lacks becomes deficit.
        """
        lacking = 0
        for vintage, quantity in by_vintage.items():
            own = [lot for lot in self.book.lots[account] if (lot.period, lot.vintage) == (period, vintage)]
            lacking += self.take("adjustment", period, account, "cancelled", quantity, own[::-1])
        others = sorted(self.book.lots[account], key=lambda lot: (lot.period != period, -lot.serial_start))
        lacking = self.take("adjustment", period, account, "cancelled", lacking, others)
        self.post("adjustment", period, "shortfall", "deficit", lacking)

    def reverse(self, period: str, quantity: int) -> None:
        """Cancel credits for a loss: buffer first, then tradable, oldest first. The rest becomes deficit."""
        if quantity > 0:
            for account in _HOLDINGS:
                lots = _oldest_first(self.book.lots[account])
                quantity = self.take("reversal", period, account, "cancelled", quantity, lots)
            self.post("reversal", period, "shortfall", "deficit", quantity)

    def give_back(self, period: str, quantity: int) -> None:
        """Undo a reversal from its end. Cancelled serials stay cancelled; new ones of their vintage replace them."""
        while quantity > 0:
            last = self.book.drawn[period][-1]
            part = min(quantity, last.quantity)
            quantity -= part
            if lot := lot_of(last):
                self.create("restitution", period, last.from_account, part, lot.vintage, lot.period)
                continue
            still_owed = min(part, self.book.balances["deficit"])
            self.post("restitution", period, "deficit", "shortfall", still_owed)
            if part > still_owed:
                paid = self._last_repayment()
                self.create("restitution", period, "tradable", part - still_owed, paid.vintage, paid.period)

    def _last_repayment(self) -> Lot:
        entries = (entry for transaction in self.book.transactions for entry in transaction.entries)
        return [lot for entry in entries if entry.movement == "repayment" and (lot := lot_of(entry))][-1]

    def repay(self, period: str) -> None:
        """Repay the deficit by cancelling the newest tradable credits, no more than this draft has added."""
        new = sum(entry.quantity for entry in self.entries if entry.to_account == "tradable")
        quantity = min(new, self.book.balances["deficit"], self.book.balances["tradable"])
        newest = sorted(self.book.lots["tradable"], key=lambda lot: -lot.serial_start)
        self.take("repayment", period, "tradable", "cancelled", quantity, newest)
        self.post("repayment", period, "deficit", "shortfall", quantity)
