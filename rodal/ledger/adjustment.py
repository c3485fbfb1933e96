"""Bringing a project's issued periods to what they would be issued at today."""

from datetime import date

from rodal.core.errors import LedgerError
from rodal.core.language import Text
from rodal.ledger.gates import Gates, listed
from rodal.ledger.overlaps import has_left
from rodal.ledger.session import adds_credits, not_blank, open_session, require_ended
from rodal.warehouse.journal.records import Claim, Transaction
from rodal.warehouse.journal.rounding import NOISE_TCO2E, at_zero
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.results import Row

_STILL_THERE = Text(
    "--withdraw is for a project that has left the portfolio, and {project} is still in {folder}.",
    "--withdraw es para un proyecto que salió de la cartera, y {project} sigue en {folder}.",
)
_REFUSED = Text(
    "The increase of period(s) {periods} of {project} was not posted.",
    "No se asentó el aumento de los periodos {periods} de {project}.",
)
_WARNINGS = Text(
    "{project} has {count} warning(s) not accepted before. Read them, then adjust with --accept-warnings.",
    "{project} tiene {count} aviso(s) sin aceptar. Léalos y luego ajuste con --accept-warnings.",
)


class IncreaseRefusedError(LedgerError):
    """An adjustment's increase did not pass the gates. `posted` is the rest of it, which is in the ledger."""

    posted: Transaction | None = None


def adjust(
    warehouse: Warehouse,
    project_id: str,
    reason: str,
    *,
    as_of: date | None = None,
    withdraw: bool = False,
    accept_warnings: bool = False,
    verifier: str | None = None,
) -> Transaction | None:
    """Post the differences between a project's issued periods and its latest results; None if there are none.

    An increase passes the gates of an issuance. If one does not, the rest is posted before IncreaseRefusedError.
    `withdraw` brings every period of a project that has left the portfolio to zero. `as_of` stands for today.
    """
    details = {
        "command": "adjust",
        "reason": not_blank(reason, "--reason"),
        "verifier": (verifier or "").strip() or None,
    }
    with open_session(warehouse, project_id) as session:
        if withdraw:
            if not has_left(session.state):
                raise LedgerError(_STILL_THERE.format(project=project_id, folder=session.state.folder))
            claims = [at_zero(claim) for claim in session.book.standing.values() if not claim.vanished]
            return session.post_claims(claims, **details) if claims else None
        session.require_current()
        session.require_reaching(list(session.book.standing.values()))
        changes = [(old, new) for old, new in session.restated() if _differs(old, new)]
        gates = Gates(session)
        refusals, warnings = _judge_increases(gates, changes, as_of, accept_warnings)
        posted = None
        if claims := [new for _, new in changes if new.period not in refusals]:
            evidence = session.evidence(fixing=False)
            posted = session.post_claims(claims, evidence=evidence, **details, **gates.accepting(warnings))
        if refusals:
            opening = _REFUSED.format(periods=", ".join(refusals), project=project_id)
            refused = IncreaseRefusedError(
                sum((Text("\n", "\n") + why for why in dict.fromkeys(refusals.values())), opening)
            )
            refused.posted = posted
            raise refused
        return posted


def _differs(old: Claim, new: Claim) -> bool:
    """Whether to restate a period. A net that moves by less than a credit counts, or it would be reported for ever."""
    # The last day decides when its credits can be retired.
    same = (old.credits, old.vanished, old.end_date) == (new.credits, new.vanished, new.end_date)
    return not same or abs(new.net_tco2e - old.net_tco2e) > NOISE_TCO2E


def _judge_increases(
    gates: Gates, changes: list[tuple[Claim, Claim]], as_of: date | None, accept_warnings: bool
) -> tuple[dict[str, Text], list[Row]]:
    """Why each refused increase is refused, by period; and the warnings that the others accept."""
    refusals: dict[str, Text] = {}
    admitted: dict[str, list[Row]] = {}
    for old, new in changes:
        if adds_credits(old, new):
            try:
                if new.end_date > old.end_date:
                    require_ended(new, as_of)
                admitted[new.period] = gates.admit(new, as_of)
            except LedgerError as refusal:
                refusals[new.period] = refusal.text
    warnings = [row for rows in admitted.values() for row in rows] + gates.warnings if admitted else []
    if (unread := gates.not_yet_accepted(warnings)) and not accept_warnings:
        why = _WARNINGS.format(project=gates.session.project_id, count=len(unread)) + listed(unread)
        return refusals | dict.fromkeys(admitted, why), []
    return refusals, warnings
