"""Issuing a verified period."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from rodal.accounting.result_tables import PERIOD_HOLDS, PERIODS
from rodal.core.errors import LedgerError
from rodal.core.language import Text
from rodal.ledger.overlaps import check_overlaps
from rodal.ledger.session import LedgerSession, open_session, require_ended
from rodal.warehouse.journal.records import Claim, Transaction
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.schema import FINDINGS

_WARNINGS_SHOWN = 10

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
_HELD = Text(
    "Period {period} cannot be issued: at its end, stratum {stratum} {why}. Add the stratum's plots to that campaign; "
    "or, once a later campaign has measured it, issue that later period with --with-held.",
    "No se puede emitir el periodo {period}: a su cierre, el estrato {stratum} {why}. Añada sus parcelas a esa campaña "
    "o, cuando una campaña posterior lo haya medido, emita ese periodo posterior con --with-held.",
)
_HOLDS = {
    "overdue": Text("was overdue for measurement since {since}", "tenía la medición vencida desde el {since}"),
    "burnt": Text(
        "had burnt on {since} and was not measured since", "se había quemado el {since} y seguía sin medirse"
    ),
}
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
        if postings := session.book.postings.get(period):
            moved = period in session.results.claims and period in session.to_adjust()
            return Issued(postings[0].transaction, is_new=False, needs_adjustment=moved)
        session.require_current()
        session.require_reaching(list(session.book.standing.values()))
        if period not in session.results.claims:
            periods = ", ".join(session.results.claims) or _NONE
            raise LedgerError(_NO_SUCH_PERIOD.format(project=project_id, period=period, periods=periods))
        if moved_periods := session.to_adjust():
            raise LedgerError(_ADJUST_FIRST.format(project=project_id, periods=", ".join(moved_periods)))
        claims = _claims_to_issue(session, period, with_held)
        for claim in claims:
            require_ended(claim, as_of)
        warnings = _warnings(session, claims)
        if warnings and not accept_warnings:
            listed = (Text("\n  ", "\n  ") + message for _, message in warnings[:_WARNINGS_SHOWN])
            raise LedgerError(sum(listed, _WARNINGS.format(project=project_id, count=len(warnings))))
        transaction = session.post_claims(
            claims,
            command="issue",
            reason=str((_LOSS if claims[-1].reversal else _GAIN).format(period=period)),
            evidence=session.evidence(),
            verifier=(verifier or "").strip() or None,
            accepted_warnings=dict(Counter(rule for rule, _ in warnings)),
        )
        return Issued(transaction, is_new=True)


def _claims_to_issue(session: LedgerSession, period: str, with_held: bool) -> list[Claim]:
    """The period's claim, after any held ones that go with it.

    Refuses a period out of turn: earlier ones of its series come first, and so does an earlier loss in another series.
    """
    claims, holds = session.results.claims, session.results.rows(PERIOD_HOLDS)
    series = {row["period"]: row["series"] for row in session.results.rows(PERIODS)}

    def comes_first(name: str) -> bool:
        if series[name] == series[period]:
            return list(claims).index(name) < list(claims).index(period)
        return claims[name].reversal > 0 and claims[name].end_date < claims[period].end_date

    def refuse_if_held(name: str) -> None:
        if hold := next((hold for hold in holds if hold["period"] == name), None):
            why = _HOLDS[hold["reason"]].format(since=hold["since"])
            raise LedgerError(_HELD.format(period=name, stratum=hold["stratum"], why=why))

    waiting = [name for name in claims if name not in session.book.postings and comes_first(name)]
    for name in waiting:
        if not any(hold["period"] == name for hold in holds) or series[name] != series[period]:
            raise LedgerError(_IN_ORDER.format(earlier=name, period=period))
        if not with_held:
            refuse_if_held(name)
    refuse_if_held(period)
    return [claims[name] for name in (*waiting, period)]


def _warnings(session: LedgerSession, claims: Sequence[Claim]) -> list[tuple[str, Text]]:
    """The (rule, message) of each warning: overlaps with other projects, then its own and the portfolio's findings."""
    overlaps = [finding for claim in claims for finding in check_overlaps(session, claim.period)]
    runs = {"project": session.state.checked_run_id, "portfolio": session.warehouse.run_ids()[-1]}
    return [(finding.rule, finding.message) for finding in overlaps] + [
        (row["rule"], Text(row["message_en"], row["message_es"]))
        for scope, run_id in runs.items()
        for row in session.archive.results(session.project_id, run_id).rows(FINDINGS)
        if row["scope"] == scope and row["severity"] == "warning"
    ]
