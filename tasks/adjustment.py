"""Bringing a project's issued periods to what they would be issued at today."""

from datetime import date

from rodal.core.errors import LedgerError
from rodal.core.language import Text
from rodal.tasks.overlaps import check_overlaps, has_left
from rodal.tasks.posting import Desk, desk_for, not_blank, require_ended
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.ledger.records import Claim, Transaction
from rodal.warehouse.ledger.rounding import NOISE_TCO2E, at_zero

_STILL_THERE = Text(
    "--withdraw is for a project that has left the portfolio, and {project} is still in {folder}.",
    "--withdraw es para un proyecto que salió de la cartera, y {project} sigue en {folder}.",
)


def adjust(
    warehouse: Warehouse, project_id: str, reason: str, *, as_of: date | None = None, withdraw: bool = False
) -> Transaction | None:
    """None if every period stands as it is calculated. `withdraw` brings a project that has left to zero."""
    reason = not_blank(reason, "--reason")
    with desk_for(warehouse, project_id) as desk:
        if withdraw:
            if not has_left(desk.state):
                raise LedgerError(_STILL_THERE.format(project=project_id, folder=desk.state.folder))
            claims = [at_zero(claim) for claim in desk.book.standing.values() if not claim.vanished]
            return desk.post_claims(claims, command="adjust", reason=reason) if claims else None
        desk.require_current()
        desk.require_reaching(list(desk.book.standing.values()))
        changes = [(old, new) for old, new in desk.restated() if _differs(old, new)]
        if not changes:
            return None
        for old, new in changes:
            if new.whole > max(old.whole, 0):
                _check_increase(desk, old, new, as_of)
        return desk.post_claims([new for _, new in changes], command="adjust", reason=reason, evidence=desk.evidence())


def _differs(old: Claim, new: Claim) -> bool:
    """A net that moves by less than a credit is restated too, with no entries, or it would be reported for ever."""
    same_credits = (old.credits, old.vanished) == (new.credits, new.vanished)
    return not same_credits or abs(new.net_tco2e - old.net_tco2e) > NOISE_TCO2E


def _check_increase(desk: Desk, old: Claim, new: Claim, as_of: date | None) -> None:
    """An adjustment is no way round what would refuse an issuance of further days or land."""
    if new.end_date > old.end_date:
        require_ended(new, as_of)
    check_overlaps(desk, new.period)
