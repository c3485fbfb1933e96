"""Released names that Rodal itself no longer uses. Each hands its work to what took its place."""

from rodal.core.findings import Finding
from rodal.ledger import overlaps
from rodal.ledger.session import LedgerSession


def check_overlaps(desk: LedgerSession, period: str) -> list[Finding]:
    """`overlaps.check_overlaps`, under the released name of its first argument."""
    return overlaps.check_overlaps(desk, period)
