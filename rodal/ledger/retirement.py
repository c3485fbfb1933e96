"""Retiring tradable credits for a beneficiary."""

from dataclasses import dataclass
from datetime import date

from rodal.core.errors import LedgerError, UsageError
from rodal.core.language import Text
from rodal.ledger.movements import entries_for_retirement
from rodal.ledger.session import LedgerSession, not_blank, open_session
from rodal.warehouse.journal.records import Claim, Transaction
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.runs import project_states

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
_TOO_FEW = Text(
    "{project} has {held} tradable credit(s){which}, too few to retire {quantity}.",
    "{project} tiene {held} crédito(s) negociable(s){which}; no alcanzan para retirar {quantity}.",
)
_OF_VINTAGE = Text(" of vintage {vintage}", " del año {vintage}")
_OVER_DEFICIT = Text(" beyond its deficit of {deficit}", " por encima de su déficit de {deficit}")
_REASON = Text("Retirement for {beneficiary}", "Retiro a favor de {beneficiary}")


@dataclass(frozen=True)
class Retired:
    """The outcome of `retire`. `is_new` is False if an earlier command made the same retirement."""

    transaction: Transaction
    is_new: bool


def retire(
    warehouse: Warehouse, project_id: str, quantity: int, beneficiary: str, reference: str, vintage: int | None = None
) -> Retired:
    """Retire a project's oldest tradable credits, or those of one vintage, for a beneficiary.

    A reference names one retirement in the whole warehouse, so repeating a command never retires twice.
    """
    beneficiary, reference = not_blank(beneficiary, "--beneficiary"), not_blank(reference, "--reference")
    if quantity < 1:
        raise UsageError(_NOT_POSITIVE)
    with open_session(warehouse, project_id) as session:
        if earlier := next((t for t in session.ledger.transactions if t.reference == reference), None):
            done = {
                "project": earlier.project_id,
                "quantity": sum(entry.quantity for entry in earlier.entries),
                "beneficiary": earlier.beneficiary,
            }
            if (*done.values(), earlier.vintage) != (project_id, quantity, beneficiary, vintage):
                raise LedgerError(_REFERENCE_USED.format(reference=reference, day=earlier.recorded_at.date(), **done))
            return Retired(earlier, is_new=False)
        _require_losses_posted(session)
        _require_enough(session, quantity, vintage)
        transaction = session.post(
            command="retire",
            reason=str(_REASON.format(beneficiary=beneficiary)),
            entries=entries_for_retirement(session.book, quantity, vintage),
            beneficiary=beneficiary,
            reference=reference,
            vintage=vintage,
        )
        return Retired(transaction, is_new=True)


def _require_losses_posted(session: LedgerSession) -> None:
    """Refuse while a loss or a decrease is not posted. A blocked project is judged by its last good results."""
    session.require_present()
    session.require_reaching([*session.book.standing.values(), *_losses_hidden_by_as_of(session)])
    for old, new in session.restated():
        if new.whole < old.whole or new.tradable < old.tradable:
            raise LedgerError(_ADJUSTMENT_WAITS.format(project=session.project_id, period=old.period))
    for period, claim in session.results.claims.items():
        if claim.reversal and period not in session.book.postings:
            raise LedgerError(_REVERSAL_WAITS.format(project=session.project_id, period=period))


def _losses_hidden_by_as_of(session: LedgerSession) -> list[Claim]:
    """The losses, ended by today, in the latest results that reach beyond the current results' --as-of."""
    if as_of := session.state.as_of:
        for run_id in reversed(session.warehouse.run_ids()):
            state = project_states(session.warehouse, run_id).get(session.project_id)
            if state and state.results_run_id and (state.as_of or date.max) > as_of:
                claims = session.archive.results(session.project_id, state.results_run_id).claims.values()
                return [claim for claim in claims if claim.reversal and claim.end_date <= date.today()]
    return []


def _require_enough(session: LedgerSession, quantity: int, vintage: int | None) -> None:
    balances = session.book.balances
    held = sum(lot.quantity for lot in session.book.lots["tradable"] if vintage in (None, lot.vintage))
    which = Text("", "") if vintage is None else _OF_VINTAGE.format(vintage=vintage)
    if (unowed := max(balances["tradable"] - balances["deficit"], 0)) < held:
        held, which = unowed, _OVER_DEFICIT.format(deficit=balances["deficit"])
    if held < quantity:
        raise LedgerError(_TOO_FEW.format(project=session.project_id, held=held, which=which, quantity=quantity))
