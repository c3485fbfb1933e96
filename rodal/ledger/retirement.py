"""Retiring tradable credits for a beneficiary."""

import re
from dataclasses import dataclass
from datetime import date

from rodal.core.errors import LedgerError, UsageError
from rodal.core.language import Text
from rodal.core.names import letters_and_digits
from rodal.ledger.gates import run_again
from rodal.ledger.movements import entries_for_retirement
from rodal.ledger.risk import credits_at_risk, results_beyond_as_of
from rodal.ledger.session import LedgerSession, not_blank, open_session, takes_credits
from rodal.warehouse.code_version import EDITION
from rodal.warehouse.journal.records import Transaction
from rodal.warehouse.journal.rounding import at_zero
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.results import Results
from rodal.warehouse.schema import FINDINGS

_NOT_DIGITS = Text(
    "The quantity is {quantity}. Write whole credits in digits alone, with no point, comma, sign or space, as in 1200.",
    "La cantidad es {quantity}. Escríbala solo con dígitos, sin punto, coma, signo ni espacio, como 1200.",
)
_NOT_POSITIVE = Text("The quantity must be 1 or more.", "La cantidad debe ser 1 o más.")
_REFERENCE_USED = Text(
    "Reference {reference} already retired {quantity} credit(s) of {project} for {beneficiary}, on {day}. Give the "
    "same details, or a new reference.",
    "La referencia {reference} ya retiró {quantity} crédito(s) de {project} a favor de {beneficiary}, el {day}. Dé los "
    "mismos datos o una referencia nueva.",
)
_REVERSAL_WAITS = Text(
    "Period {period} of {project} is a loss that is not posted yet. Nothing is retired until `rodal issue {project} "
    "{period}` posts it.",
    "El periodo {period} de {project} es una pérdida aún sin asentar. No se retira nada hasta que `rodal issue "
    "{project} {period}` la asiente.",
)
_ADJUSTMENT_WAITS = Text(
    "Period {period} of {project} is now calculated at less than was issued. Nothing is retired until `rodal adjust` "
    "posts the difference.",
    "El periodo {period} de {project} se calcula ahora por menos de lo emitido. No se retira nada hasta que `rodal "
    "adjust` asiente la diferencia.",
)
_BUFFER_WAITS = Text(
    "Period {period} of {project} now has a higher buffer rate than was issued. Nothing is retired until `rodal "
    "adjust` moves those credits to the buffer.",
    "El periodo {period} de {project} tiene ahora una tasa de reserva mayor que la emitida. No se retira nada hasta "
    "que `rodal adjust` pase esos créditos a la reserva.",
)
_NOW_LESS = Text(
    "period {period} takes credits that the ledger still has", "el periodo {period} quita créditos que aún constan"
)
_TOO_FEW = Text(
    "{project} has {held} tradable credit(s){which}, too few to retire {quantity}.",
    "{project} tiene {held} crédito(s) negociable(s){which}; no alcanzan para retirar {quantity}.",
)
_OF_VINTAGE = Text(" of vintage {vintage}", " del año {vintage}")
_OVER_DEFICIT = Text(" beyond its deficit of {deficit}", " por encima de su déficit de {deficit}")
_UNENDED = Text(
    " Period {period} was issued with --as-of, and its credits cannot be retired until it ends, on {day}. If that "
    "date is wrong, correct it, run again and adjust.",
    " El periodo {period} se emitió con --as-of, y sus créditos no se pueden retirar hasta que termine, el {day}. "
    "Si la fecha es errónea, corríjala, vuelva a ejecutar y ajuste.",
)
_AT_RISK = Text(
    "{project} can retire {free} credit(s), not {quantity}: a disturbance puts {at_risk} at risk, and the buffer has "
    "{buffer}. The table `disturbances` lists it. Measure that land, and run again.",
    "{project} puede retirar {free} crédito(s) y no {quantity}: una perturbación pone {at_risk} en riesgo y la reserva "
    "tiene {buffer}. La tabla `disturbances` la muestra. Mida esa tierra y vuelva a ejecutar.",
)
_REASON = Text("Retirement for {beneficiary}", "Retiro a favor de {beneficiary}")


@dataclass(frozen=True)
class Retired:
    """The outcome of `retire`. `is_new` is False if an earlier command made the same retirement."""

    transaction: Transaction
    is_new: bool


def retire(
    warehouse: Warehouse,
    project_id: str,
    quantity: int | str,
    beneficiary: str,
    reference: str,
    vintage: int | None = None,
) -> Retired:
    """Retire a project's oldest tradable credits, or those of one vintage, for a beneficiary.

    A reference names one retirement in the whole warehouse, however it is spelt, so a repeat never retires twice.
    """
    beneficiary, reference = not_blank(beneficiary, "--beneficiary"), not_blank(reference, "--reference")
    quantity = _whole_number(quantity)
    with open_session(warehouse, project_id) as session:
        if earlier := _earlier_retirement(session, reference, (project_id, quantity, beneficiary, vintage)):
            return Retired(earlier, is_new=False)
        _require_losses_posted(session)
        afresh = _computed_afresh(session)
        if session.state.edition < EDITION:
            _require_no_less(session, *afresh)
        unended = {
            old.period: old.end_date for old in session.book.standing.values() if not old.has_ended(date.today())
        }
        _require_enough(session, quantity, vintage, unended, afresh)
        transaction = session.post(
            command="retire",
            reason=str(_REASON.format(beneficiary=beneficiary)),
            entries=entries_for_retirement(session.book, quantity, vintage, unended),
            beneficiary=beneficiary,
            reference=reference,
            vintage=vintage,
        )
        return Retired(transaction, is_new=True)


def _whole_number(quantity: object) -> int:
    """Read a quantity of plain digits. Nothing is rounded: 1.200 is twelve hundred to some, and one to others."""
    if not re.fullmatch("[0-9]{1,18}", str(quantity)):
        raise UsageError(_NOT_DIGITS.format(quantity=str(quantity)[:40]))
    if not (whole := int(str(quantity))):
        raise UsageError(_NOT_POSITIVE)
    return whole


def _earlier_retirement(session: LedgerSession, reference: str, details: tuple[object, ...]) -> Transaction | None:
    """The retirement that this one repeats. Raises LedgerError if the reference served for other details."""

    def key(spelling: str) -> str:
        return letters_and_digits(spelling) or spelling

    def details_of(done: Transaction) -> tuple[object, ...]:
        return done.project_id, sum(entry.quantity for entry in done.entries), done.beneficiary, done.vintage

    # Release 0.1.0 told spellings apart, so there may be several: the very one goes first.
    same = [done for done in session.ledger.transactions if done.reference and key(done.reference) == key(reference)]
    same.sort(key=lambda done: done.reference != reference)
    repeated = next((done for done in same if details_of(done) == details), None)
    if same and not repeated:
        project, quantity, beneficiary, _ = details_of(same[0])
        used = {"reference": same[0].reference, "day": same[0].recorded_at.date()}
        raise LedgerError(_REFERENCE_USED.format(project=project, quantity=quantity, beneficiary=beneficiary, **used))
    return repeated


def _require_losses_posted(session: LedgerSession) -> None:
    """Refuse while a loss or a decrease is not posted. A blocked project is judged by its last good results."""
    session.require_present()
    beyond = (c for results in results_beyond_as_of(session.archive, session.state) for c in results.claims.values())
    hidden_losses = [claim for claim in beyond if claim.reversal and claim.end_date <= date.today()]
    session.require_reaching([*session.book.standing.values(), *hidden_losses])
    for old, new in session.restated():
        if takes_credits(old, new):
            waits = _ADJUSTMENT_WAITS if new.whole < old.whole else _BUFFER_WAITS
            raise LedgerError(waits.format(project=session.project_id, period=old.period))
    for period, claim in session.claims.items():
        if claim.reversal and period not in session.book.postings:
            raise LedgerError(_REVERSAL_WAITS.format(project=session.project_id, period=period))


def _require_enough(
    session: LedgerSession, quantity: int, vintage: int | None, unended: dict[str, date], afresh: list[Results]
) -> None:
    """Refuse more than is held, or what is owed to the deficit, or what stands in for credits at risk."""
    project, balances, lots = session.project_id, session.book.balances, session.book.lots["tradable"]
    asked = [lot for lot in lots if vintage in (None, lot.vintage)]
    held = sum(lot.quantity for lot in asked if lot.period not in unended)
    which = Text("", "") if vintage is None else _OF_VINTAGE.format(vintage=vintage)
    unowed = max(sum(lot.quantity for lot in lots if lot.period not in unended) - balances["deficit"], 0)
    if unowed < held:
        held, which = unowed, _OVER_DEFICIT.format(deficit=balances["deficit"])
    if held < quantity:
        waiting = (
            _UNENDED.format(period=p, day=day) for p, day in unended.items() if any(p == x.period for x in asked)
        )
        raise LedgerError(sum(waiting, _TOO_FEW.format(project=project, held=held, which=which, quantity=quantity)))
    at_risk, buffer = credits_at_risk(session.archive, session.state, session.book, afresh), balances["buffer"]
    if (free := max(unowed - max(at_risk - buffer, 0), 0)) < quantity:
        raise LedgerError(
            _AT_RISK.format(project=project, free=free, quantity=quantity, at_risk=at_risk, buffer=buffer)
        )


def _computed_afresh(session: LedgerSession) -> list[Results]:
    """Today's results, if the stored ones stop before today or are of an earlier edition, and so may miss a loss."""
    state, today = session.state, date.today()
    if state.edition >= EDITION and (state.as_of or today) >= today:
        return []
    from rodal.ledger.recomputed import recompute

    return [recompute(session.results, state, session.book, state.as_of and max(state.as_of, today))]


def _require_no_less(session: LedgerSession, current: Results) -> None:
    """Refuse if today's rules lower an issued period or find a loss. Inputs that now have errors give no figure."""
    claims, standing = current.claims, session.book.standing
    if any(row["severity"] == "error" for row in current.rows(FINDINGS)):
        return
    for period in standing | claims:
        new = session.book.keeping_rate(claims[period]) if period in claims else at_zero(standing[period])
        if takes_credits(standing.get(period) or at_zero(new), new):
            raise LedgerError(run_again(session, _NOW_LESS.format(period=period)))
