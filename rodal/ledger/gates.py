"""What credits must pass before they are added, by an issuance or by an adjustment. A loss passes no gate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from rodal.accounting.credits.losses import holds_reach
from rodal.accounting.result_tables import PERIOD_HOLDS
from rodal.core.causes import lines_by_cause
from rodal.core.errors import LedgerError
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.expectations.land_rules import LAND_CREDITED, check_credited_land
from rodal.ledger.overlaps import check_overlaps
from rodal.ledger.same_stems import refuse_same_stems
from rodal.ledger.session import LedgerSession
from rodal.warehouse.arrow import to_arrow
from rodal.warehouse.code_version import EDITION
from rodal.warehouse.journal.records import Claim
from rodal.warehouse.results import Results, Row
from rodal.warehouse.runs import finding_rows
from rodal.warehouse.schema import FINDINGS

_FINDINGS_SHOWN = 10

_HELD = Text(
    "Period {period} of {project} is stopped by {count} hold(s), since its figure may be too high:",
    "El periodo {period} de {project} tiene {count} retención(es), porque su cifra puede ser excesiva:",
)
_TO_END_A_HOLD = Text(
    "\nCorrect the data or the setting, and run again. If the figure is right as it is, say why, on the record:",
    "\nCorrija los datos o la configuración y vuelva a ejecutar. Si la cifra es correcta, haga constar el motivo:",
)
_WAIVE = Text("\n  rodal waive {project} {rule} --reason TEXT", "\n  rodal waive {project} {rule} --reason TEXTO")
_MORE = Text("\n  … and {count} more, in the table `findings`.", "\n  … y {count} más, en la tabla `findings`.")
_NOT_YET_MEASURED = Text(
    "Period {period} ends after the loss of {since} in stratum {stratum}, and the campaign that measures it is dated "
    "{measured_again}, which has not come yet. Correct that date or, for a plan or a test, give a later --as-of.",
    "El periodo {period} termina después de la pérdida del {since} en el estrato {stratum}, y la campaña que la mide "
    "es del {measured_again}, que aún no llega. Corrija esa fecha o, para un plan o una prueba, dé un --as-of "
    "posterior.",
)
_RUN_AGAIN = Text(
    "The results of {project} are of edition {then} of the rules. Under edition {now}, {why}. Run it again with "
    "`rodal run`, and repeat this command.",
    "Los resultados de {project} son de la edición {then} de las reglas. Con la edición {now}, {why}. Vuelva a "
    "ejecutarlo con `rodal run` y repita esta orden.",
)
_NOW_AN_ERROR = Text("its inputs have errors", "sus datos tienen errores")
_NOW_HELD = Text("period {period} is held", "el periodo {period} queda retenido")
_NOW_FEWER = Text(
    "period {period} gives {now} credit(s), not {then}", "el periodo {period} da {now} crédito(s) y no {then}"
)


@dataclass(frozen=True)
class Gates:
    """Judges one project's claims against its findings and the rest of the ledger."""

    session: LedgerSession

    @cached_property
    def current(self) -> Results:
        """The project's results by today's rules: the stored ones, unless an earlier edition computed those."""
        if self.session.state.edition >= EDITION:
            return self.session.results
        from rodal.ledger.recomputed import recompute

        return recompute(self.session.results, self.session.state, self.session.book, self.session.state.as_of)

    @cached_property
    def findings(self) -> list[Row]:
        """The project's stored rows of `findings`: its own, then the portfolio's."""
        session = self.session
        runs = {"project": session.state.checked_run_id, "portfolio": session.warehouse.run_ids()[-1]}
        return [
            row
            for scope, run_id in runs.items()
            for row in session.archive.results(session.project_id, run_id).rows(FINDINGS)
            if row["scope"] == scope
        ]

    @cached_property
    def holds(self) -> list[Row]:
        """The project's holds, waived or not. Land is looked at afresh, since the ledger moves between runs."""
        session = self.session
        land = check_credited_land(session.archive, session.ledger, session.states, [self.current])
        rows = [row for row in self.findings if row["rule"] != LAND_CREDITED.name]
        rows += self.current.rows(FINDINGS) if self.current is not session.results else []
        return [row for row in rows + _as_rows(land.get(session.project_id, [])) if row["severity"] == "hold"]

    def holds_on(self, claim: Claim) -> list[Row]:
        """The holds that stop a period and are not waived."""
        ends = {period: each.end_date for period, each in (self.current.claims | {claim.period: claim}).items()}
        reach = holds_reach(claim.period, ends, self.current.rows(PERIOD_HOLDS))
        stopping = (row for row in self.holds if (row["holds_from"] or date.min) <= reach)
        return [row for row in stopping if not self.session.book.is_waived(row)]

    def admit(self, claim: Claim, as_of: date | None = None) -> list[Row]:
        """Raise LedgerError if a period's credits may not be added. Returns the warnings that come of the ledger."""
        session = self.session
        warnings = _as_rows(check_overlaps(session, claim.period))
        refuse_same_stems(session, claim)
        for row in self.current.rows(PERIOD_HOLDS):
            if row["period"] == claim.period and (row["measured_again"] or date.min) > (as_of or date.today()):
                raise LedgerError(_NOT_YET_MEASURED.format(**row))
        holds = self.holds_on(claim)
        if self.current is not session.results and (why := self._against_old_results(claim, holds)):
            raise LedgerError(run_again(session, why) + listed(holds))
        if holds:
            opening = _HELD.format(period=claim.period, project=session.project_id, count=len(holds))
            rules = sorted({row["rule"] for row in holds})
            commands = (_WAIVE.format(project=session.project_id, rule=rule) for rule in rules)
            raise LedgerError(sum(commands, opening + listed(holds) + _TO_END_A_HOLD))
        return warnings

    def _against_old_results(self, claim: Claim, holds: Sequence[Row]) -> Text | None:
        """Why results of an earlier edition will not do. Today's rules must give no less, for issued periods too."""
        if any(row["severity"] == "error" for row in self.current.rows(FINDINGS)):
            return _NOW_AN_ERROR
        if holds:
            return _NOW_HELD.format(period=claim.period)
        issued = {old.period: min(old.whole, new.whole) for old, new in self.session.restated()}
        for period, then in (issued | {claim.period: claim.whole}).items():
            if (now := self.current.claims[period].whole if period in self.current.claims else 0) < then:
                return _NOW_FEWER.format(period=period, now=now, then=then)
        return None

    @property
    def warnings(self) -> list[Row]:
        """The project's stored warnings."""
        return [row for row in self.findings if row["severity"] == "warning"]

    def not_yet_accepted(self, warnings: Sequence[Row]) -> list[Row]:
        """The warnings that no transaction accepted. Where edition 1 is concerned, only each rule's count is known."""
        counts, accepted = Counter(row["rule"] for row in warnings), set[str]()
        covered = set[str]()
        for earlier in self.session.book.transactions:
            accepted.update(earlier.accepted_fingerprints)
            if earlier.evidence and earlier.evidence.edition == 1:
                covered.update(rule for rule, count in earlier.accepted_warnings.items() if counts[rule] <= count)
            else:  # from here on, these rules' warnings are known one by one
                covered.difference_update(earlier.accepted_warnings)
        return [row for row in warnings if row["fingerprint"] not in accepted and row["rule"] not in covered]

    def accepting(self, warnings: Sequence[Row]) -> dict[str, Any]:
        """The fields by which a transaction records that it accepted these warnings."""
        known = {key for earlier in self.session.book.transactions for key in earlier.accepted_fingerprints}
        return {
            "accepted_warnings": dict(Counter(row["rule"] for row in warnings)),
            "accepted_fingerprints": sorted({row["fingerprint"] for row in warnings} - {None, *known}),
        }


def run_again(session: LedgerSession, why: Text) -> Text:
    """Ask for a new run of results of an earlier edition. `why` says what today's rules find."""
    return _RUN_AGAIN.format(project=session.project_id, then=session.state.edition, now=EDITION, why=why)


def listed(findings: Sequence[Row]) -> Text:
    """The weightiest causes among some findings, each on a new line with its rule."""
    lines = lines_by_cause({**row, "project_id": None} for row in findings)
    shown = sum((Text("\n  ", "\n  ") + line.text for line in lines[:_FINDINGS_SHOWN]), Text("", ""))
    return shown + (_MORE.format(count=len(lines) - _FINDINGS_SHOWN) if lines[_FINDINGS_SHOWN:] else "")


def _as_rows(findings: Sequence[Finding]) -> list[Row]:
    return list(to_arrow(FINDINGS, "", [("", finding_rows(findings, "portfolio"))]).to_pylist()) if findings else []
