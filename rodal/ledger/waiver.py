"""Waiving a project's holds under one rule, on the record."""

from dataclasses import dataclass

from rodal.core.errors import LedgerError
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.ledger.gates import Gates
from rodal.ledger.session import not_blank, open_session
from rodal.warehouse.journal.records import Transaction, WaivedFinding
from rodal.warehouse.layout import Warehouse

_NO_SUCH_HOLD = Text("{project} has no hold of rule {rule}.", "{project} no tiene retenciones de la regla {rule}.")
_ITS_HOLDS = Text("{hint} The rules of its holds are: {rules}.", "{hint} Las reglas de sus retenciones son: {rules}.")
_NO_HOLDS = Text(" Its latest run left no hold at all.", " Su última ejecución no dejó ninguna retención.")
_NOT_A_HOLD = {
    "error": Text(
        "{rule} is an error in {project}, and an error cannot be waived. Mend what `rodal check` lists, and run again.",
        "{rule} es un error en {project}, y un error no se puede dispensar. Corrija lo que indica `rodal check` y "
        "vuelva a ejecutar.",
    ),
    "warning": Text(
        "{rule} is a warning in {project}, and only a hold can be waived. Accept it with --accept-warnings when you "
        "issue or adjust.",
        "{rule} es un aviso en {project}, y solo se dispensan las retenciones. Acéptelo con --accept-warnings al "
        "emitir o ajustar.",
    ),
    "note": Text(
        "{rule} is a note in {project}. It stops nothing, and needs no waiver.",
        "{rule} es una nota en {project}. No detiene nada y no necesita dispensa.",
    ),
}


@dataclass(frozen=True)
class Waived:
    """The outcome of `waive`. `is_new` is False if earlier waivers cover every hold; `transaction` is their last."""

    transaction: Transaction
    is_new: bool


def waive(warehouse: Warehouse, project_id: str, rule: str, reason: str) -> Waived:
    """Record in the ledger that a rule's holds, as they now stand, stop nothing. A repeat posts nothing."""
    rule, reason = not_blank(rule, "RULE"), not_blank(reason, "--reason")
    with open_session(warehouse, project_id) as session:
        gates = Gates(session)
        severities = {row["severity"] for row in gates.findings if row["rule"] == rule}
        if "error" not in severities:
            session.require_current()
        # Of findings that say the same, the largest stands for all.
        by_extent = sorted(gates.holds, key=lambda row: row["extent"] or 0)
        largest = {row["fingerprint"]: row for row in by_extent if row["rule"] == rule and "error" not in severities}
        holds = {key: largest[key] for row in gates.holds if (key := row["fingerprint"]) in largest}
        if not holds:
            if severity := next((name for name in _NOT_A_HOLD if name in severities), None):
                raise LedgerError(_NOT_A_HOLD[severity].format(project=project_id, rule=rule))
            rules = sorted({row["rule"] for row in gates.holds})
            others = _ITS_HOLDS.format(hint=did_you_mean(rule, rules), rules=", ".join(rules)) if rules else _NO_HOLDS
            raise LedgerError(_NO_SUCH_HOLD.format(project=project_id, rule=rule) + others)
        earlier = session.book.waivers
        new = [WaivedFinding.model_validate(row) for row in holds.values() if not session.book.is_waived(row)]
        if not new:
            return Waived(max((earlier[key] for key in holds), key=lambda waiver: waiver.number), is_new=False)
        return Waived(session.post(command="waive", reason=reason, entries=(), rule=rule, waived=new), is_new=True)
