"""What credits must pass before they are added, by an issuance or by an adjustment."""

from dataclasses import dataclass
from functools import cached_property

from rodal.ledger.session import LedgerSession
from rodal.warehouse.results import Row
from rodal.warehouse.schema import FINDINGS


@dataclass(frozen=True)
class Gates:
    """Judges one project's claims against its findings and the rest of the ledger."""

    session: LedgerSession

    @cached_property
    def findings(self) -> list[Row]:
        """The project's rows of `findings`: its own, then the portfolio's."""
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
        """The project's holds, waived or not."""
        return [row for row in self.findings if row["severity"] == "hold"]
