"""Issuing a verified period."""

from dataclasses import dataclass
from datetime import date

from rodal.accounting.result_tables import PERIOD_HOLDS, PERIODS
from rodal.core.errors import LedgerError
from rodal.core.language import Text
from rodal.ledger.gates import Gates, listed
from rodal.ledger.session import LedgerSession, adds_credits, open_session, require_ended, takes_credits
from rodal.warehouse.journal.records import Claim, Transaction
from rodal.warehouse.layout import Warehouse

_NO_SUCH_PERIOD = Text(
    "{project} has no period {period}. Its periods are: {periods}.",
    "{project} no tiene el periodo {period}. Sus periodos son: {periods}.",
)
_NONE = Text("none yet", "ninguno todavía")
_ADJUST_FIRST = Text(
    "The issued period(s) {periods} of {project} no longer match the calculation. See why with `rodal recalculate`, "
    "and post the differences with `rodal adjust` first.",
    "Los periodos emitidos {periods} de {project} ya no coinciden con el cálculo. Vea por qué con `rodal recalculate` "
    "y asiente antes las diferencias con `rodal adjust`.",
)
_IN_ORDER = Text(
    "Periods go in order: issue {earlier} before {period}.",
    "Los periodos van en orden: emita {earlier} antes que {period}.",
)
_OVERDUE = Text(
    "Period {period} cannot be issued: at its end, stratum {stratum} was overdue for measurement since {since}. Add "
    "the stratum's plots to that campaign; or, once a later campaign has measured it, issue that later period with "
    "--with-held.",
    "No se puede emitir el periodo {period}: a su cierre, el estrato {stratum} tenía la medición vencida desde el "
    "{since}. Añada sus parcelas a esa campaña o, cuando una campaña posterior lo haya medido, emita ese periodo "
    "posterior con --with-held.",
)
_WARNINGS = Text(
    "{project} has {count} warning(s). Read them all with `rodal check`, then issue with --accept-warnings.",
    "{project} tiene {count} aviso(s). Léalos todos con `rodal check` y luego emita con --accept-warnings.",
)
_GAIN = Text("Issuance of period {period}", "Emisión del periodo {period}")
_LOSS = Text("Reversal in period {period}", "Reversión en el periodo {period}")


@dataclass(frozen=True)
class Issued:
    """The outcome of `issue`: the transaction that issued the period, now or earlier."""

    transaction: Transaction
    is_new: bool
    """False if the period had been issued before, by that transaction."""
    needs_adjustment: bool = False


def issue(
    warehouse: Warehouse,
    project_id: str,
    period: str,
    *,
    verifier: str | None = None,
    accept_warnings: bool = False,
    as_of: date | None = None,
    with_held: bool = False,
) -> Issued:
    """Post a period's credits, or its loss, from the project's latest results. A repeat posts nothing.

    `as_of` stands for today in judging whether the period has ended. `with_held` issues, in the same transaction,
    the earlier periods that waited for this one's measurements.
    """
    with open_session(warehouse, project_id) as session:
        if with_held and period in session.book.postings:
            period = _last_passed_by(session, period)
        if postings := session.book.postings.get(period):
            moved = period in session.results.claims and period in session.to_adjust()
            return Issued(postings[0].transaction, is_new=False, needs_adjustment=moved)
        session.require_current()
        session.require_reaching(list(session.book.standing.values()))
        if period not in session.results.claims:
            periods = ", ".join(session.results.claims) or _NONE
            raise LedgerError(_NO_SUCH_PERIOD.format(project=project_id, period=period, periods=periods))
        gates, is_loss = Gates(session), session.claims[period].reversal > 0
        # A buffer rate that rose along with the net is posted only through the gates, and a loss never waits for those.
        lowered = [
            o.period for o, n in session.restated() if takes_credits(o, n) and not (is_loss and adds_credits(o, n))
        ]
        if lowered:
            raise LedgerError(_ADJUST_FIRST.format(project=project_id, periods=", ".join(lowered)))
        claims = _claims_to_issue(gates, period, with_held)
        for claim in claims:
            require_ended(claim, as_of)
        warnings = [row for claim in claims if not claim.reversal for row in gates.admit(claim, as_of)] + gates.warnings
        if warnings and not accept_warnings:
            raise LedgerError(_WARNINGS.format(project=project_id, count=len(warnings)) + listed(warnings))
        transaction = session.post_claims(
            claims,
            command="issue",
            reason=str((_LOSS if is_loss else _GAIN).format(period=period)),
            evidence=session.evidence(),
            verifier=(verifier or "").strip() or None,
            **gates.accepting(warnings),
        )
        return Issued(transaction, is_new=True)


def _last_passed_by(session: LedgerSession, period: str) -> str:
    """The last held period that still waits, because this later loss was posted without it; else `period` itself."""
    held = {row["period"] for row in session.results.rows(PERIOD_HOLDS)} - session.book.postings.keys()
    last_day = session.book.standing[period].end_date
    return next(
        (c.period for c in reversed(session.claims.values()) if c.period in held and c.end_date < last_day), period
    )


def _claims_to_issue(gates: Gates, period: str, with_held: bool) -> list[Claim]:
    """The period's claim, after any that waited for its measurements and go with it.

    Refuses a period out of turn: earlier ones of its series come first, and so does an earlier loss in another series.
    Only a loss may pass gains that are held.
    """
    session = gates.session
    claims, posted, target = session.claims, session.book.postings, session.claims[period]
    order = list(claims)
    series = {row["period"]: row["series"] for row in session.results.rows(PERIODS)}
    rows = session.results.rows(PERIOD_HOLDS)
    rows += [] if gates.current is session.results else gates.current.rows(PERIOD_HOLDS)
    overdue = {row["period"]: row for row in reversed(rows) if row["reason"] == "overdue"}

    def is_before(name: str, later: str) -> bool:
        return series[name] == series[later] and order.index(name) < order.index(later)

    def is_overdue(name: str) -> bool:
        """A later loss that was posted alone has measured the stratum, and can no longer bring this period with it."""
        measured = any(later in posted and later not in overdue and is_before(name, later) for later in order)
        return name in overdue and not measured and not claims[name].reversal

    chosen, is_passing = [], False
    for name, claim in claims.items():
        earlier_loss = claim.reversal and series[name] != series[period] and claim.end_date < target.end_date
        if name in posted or not (is_before(name, period) or earlier_loss):
            continue
        goes_along = with_held and not earlier_loss and any(row["period"] == name for row in rows)
        if target.reversal and not claim.reversal:
            stays_overdue = is_overdue(name) and (period in overdue or not goes_along)
            if is_passing := is_passing or stays_overdue or bool(gates.holds_on(claim)):
                continue
        if goes_along:
            chosen.append(claim)
        elif is_overdue(name):
            raise LedgerError(_OVERDUE.format(**overdue[name]))
        else:
            raise LedgerError(_IN_ORDER.format(earlier=name, period=period))
    if is_overdue(period):
        raise LedgerError(_OVERDUE.format(**overdue[period]))
    return [*chosen, target]
