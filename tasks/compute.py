"""The compute step: each valid project's results, written to the run's folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rodal.accounting.parameters import record_settings
from rodal.core.language import Language
from rodal.core.results import Rows
from rodal.methodologies import find_methodology
from rodal.tasks.pull import Snapshot
from rodal.tasks.validate import Outcome, confined_to, judge_observed, validate_inputs
from rodal.warehouse.code_version import EDITION, code_sha256
from rodal.warehouse.runs import ProjectState, finding_rows, write_rows
from rodal.warehouse.schema import INPUT_FILES


def evaluate(snapshots: Sequence[Snapshot]) -> list[Outcome]:
    """Validate and compute projects in memory, writing nothing."""
    return compute_credits(validate_inputs(snapshots))


def compute_credits(outcomes: list[Outcome]) -> list[Outcome]:
    """Run the methodology of each project that has no error, then judge the new observations. Outcomes are updated."""
    for outcome in outcomes:
        if outcome.project and not outcome.errors:
            with confined_to(outcome):
                methodology = find_methodology(outcome.project.config.methodology)
                record_settings(outcome.project, methodology.citation)
                methodology.compute(outcome.project, outcome.examined)
    judge_observed(outcomes)
    return outcomes


@dataclass(frozen=True)
class Batch:
    """Projects that one process validates, computes and stores together."""

    name: str
    snapshots: tuple[Snapshot, ...]
    run_folder: Path
    """Where the batch's Parquet goes. The folder's name is the run's id."""
    language: Language


def store_results(batch: Batch, outcomes: Sequence[Outcome]) -> list[ProjectState]:
    """Write the batch's findings, list of inputs and results as Parquet, and return each project's state."""
    write_rows(
        batch.run_folder,
        batch.name,
        (
            (outcome.snapshot.project_id, rows)
            for outcome in outcomes
            for rows in (finding_rows(outcome.findings, "project"), _input_rows(outcome.snapshot), *outcome.results)
        ),
    )
    return [_state(outcome, batch.run_folder.name) for outcome in outcomes]


def _input_rows(snapshot: Snapshot) -> Rows:
    attributes = {"input_table": "table", "file": "name"} | {n: n for n in ("sha256", "size_bytes", "source_index")}
    return Rows(
        INPUT_FILES, {name: [getattr(file, key) for file in snapshot.files] for name, key in attributes.items()}
    )


def _state(outcome: Outcome, run_id: str) -> ProjectState:
    snapshot, project, good = outcome.snapshot, outcome.project, not outcome.errors
    code = code_sha256(snapshot.methodology)
    return ProjectState(
        project_id=snapshot.project_id,
        name=(project and project.config.name) or snapshot.project_id,
        methodology=snapshot.methodology,
        start_date=project.config.start_date if project else None,
        status="current" if good else "blocked",
        folder=snapshot.folder,
        errors=outcome.errors,
        checked_run_id=run_id,
        results_run_id=run_id if good else None,
        as_of=snapshot.as_of if good else None,
        code_sha256=code if good else None,
        # A blocked project is always tried again: its cause may have lain outside its files.
        fingerprint=snapshot.fingerprint(code) if good else None,
        expires_on=project.expires_on if project else None,
        edition=EDITION,
        calculated_on=snapshot.today if good else None,
    )
