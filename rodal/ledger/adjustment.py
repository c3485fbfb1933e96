"""Bringing a project's issued periods to what they would be issued at today."""

from datetime import date

from rodal.core.errors import LedgerError
from rodal.core.language import Text
from rodal.ledger.overlaps import check_overlaps, has_left
from rodal.ledger.session import LedgerSession, not_blank, open_session, require_ended
from rodal.warehouse.journal.records import Claim, Transaction
from rodal.warehouse.journal.rounding import NOISE_TCO2E, at_zero
from rodal.warehouse.layout import Warehouse

_STILL_THERE = Text(
    "--withdraw is for a project that has left the portfolio, and {project} is still in {folder}.",
    "--withdraw es para un proyecto que salió de la cartera, y {project} sigue en {folder}.",
)


def adjust(
    warehouse: Warehouse, project_id: str, reason: str, *, as_of: date | None = None, withdraw: bool = False
) -> Transaction | None:
    """Post the differences between a project's issued periods and its latest results; None if there are none.

    `withdraw` brings every period of a project that has left the portfolio to zero. `as_of` stands for today.
    """
    reason = not_blank(reason, "--reason")
    with open_session(warehouse, project_id) as session:
        if withdraw:
            if not has_left(session.state):
                raise LedgerError(_STILL_THERE.format(project=project_id, folder=session.state.folder))
            claims = [at_zero(claim) for claim in session.book.standing.values() if not claim.vanished]
            return session.post_claims(claims, command="adjust", reason=reason) if claims else None
        session.require_current()
        session.require_reaching(list(session.book.standing.values()))
        changes = [(old, new) for old, new in session.restated() if _differs(old, new)]
        if not changes:
            return None
        for old, new in changes:
            if new.whole > max(old.whole, 0):
                _check_increase(session, old, new, as_of)
        return session.post_claims(
            [new for _, new in changes], command="adjust", reason=reason, evidence=session.evidence(fixing=False)
        )


def _differs(old: Claim, new: Claim) -> bool:
    """Whether to restate a period. A net that moves by less than a credit counts, or it would be reported for ever."""
    same_credits = (old.credits, old.vanished) == (new.credits, new.vanished)
    return not same_credits or abs(new.net_tco2e - old.net_tco2e) > NOISE_TCO2E


def _check_increase(session: LedgerSession, old: Claim, new: Claim, as_of: date | None) -> None:
    """Apply the checks of an issuance to an increase: added days have passed, and no other project issued them."""
    if new.end_date > old.end_date:
        require_ended(new, as_of)
    check_overlaps(session, new.period)
