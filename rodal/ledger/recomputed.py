"""A project's stored inputs computed again in memory, by today's rules."""

from dataclasses import dataclass, field
from datetime import date

import pyarrow as pa

from rodal.core.columns import ResultSpec
from rodal.ledger.replay import computed_table
from rodal.tasks.compute import evaluate
from rodal.tasks.pull import Snapshot
from rodal.tasks.runners.process_setup import load_validator
from rodal.tasks.validate import Outcome
from rodal.warehouse.arrow import to_arrow
from rodal.warehouse.journal.book import Book
from rodal.warehouse.results import Results
from rodal.warehouse.runs import ProjectState, finding_rows
from rodal.warehouse.schema import FINDINGS
from rodal.warehouse.stored_inputs import as_input_file


@dataclass(frozen=True)
class Recomputed(Results):
    """Results that no run stored. If the inputs now have errors, there are only findings."""

    outcome: Outcome = field(compare=False)

    def table(self, spec: ResultSpec) -> pa.Table:
        """The project's rows of a table, as a run would store them today."""
        if spec is FINDINGS:
            return to_arrow(spec, self.run_id, [(self.project_id, finding_rows(self.outcome.findings, "project"))])
        return computed_table(self.outcome, spec, self.run_id)


def recompute(stored: Results, state: ProjectState, book: Book, as_of: date | None) -> Recomputed:
    """Compute the inputs of a project's latest results again, up to `as_of`. Nothing is written."""
    files = tuple(as_input_file(stored.archive.warehouse, file) for file in stored.inputs)
    fixed = book.fixed_values
    load_validator()
    (outcome,) = evaluate(
        [Snapshot(state.project_id, state.folder, files, state.methodology, as_of=as_of, fixed=fixed)]
    )
    return Recomputed(stored.archive, stored.project_id, stored.run_id, outcome)
