"""A batch of projects: the unit of work that a process or a Dask worker takes."""

import gc
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeVar

from rodal.core.language import Language, set_language
from rodal.core.results import Rows
from rodal.tasks.code_version import code_sha256
from rodal.tasks.evaluate import Outcome, compute_credits, validate_inputs
from rodal.tasks.pull import Snapshot
from rodal.warehouse.runs import ProjectState, finding_rows, write_rows
from rodal.warehouse.schema import INPUT_FILES

Result = TypeVar("Result")

BATCH_BYTES = 24 * 2**20
"""Bounds a batch's memory. A larger project is a batch alone."""
PROJECT_BYTES = 300_000
"""The input that takes as long to work through as a project's fixed costs."""


class Step(Protocol):
    """Runs one step: as a plain call, or as a Prefect task."""

    def __call__(self, function: Callable[..., Result], /, *arguments: Any) -> Result: ...


def call(function: Callable[..., Result], /, *arguments: Any) -> Result:
    return function(*arguments)


@dataclass(frozen=True)
class Batch:
    name: str
    snapshots: tuple[Snapshot, ...]
    run_folder: Path
    """Where its Parquet goes. The folder's name is the run's id."""
    language: Language


def effort_bytes(snapshots: Iterable[Snapshot]) -> int:
    return sum(snapshot.size_bytes + PROJECT_BYTES for snapshot in snapshots)


def in_batches(snapshots: Sequence[Snapshot], run_folder: Path, language: Language) -> list[Batch]:
    """Named in the order of their projects' ids, which publishing relies on; the largest come first."""
    groups: list[list[Snapshot]] = []
    room_bytes = 0
    for snapshot in sorted(snapshots, key=lambda snapshot: snapshot.project_id):
        if effort_bytes([snapshot]) > room_bytes:
            groups.append([])
            room_bytes = BATCH_BYTES
        groups[-1].append(snapshot)
        room_bytes -= effort_bytes([snapshot])
    batches = [Batch(f"batch-{number:05}", tuple(group), run_folder, language) for number, group in enumerate(groups)]
    return sorted(batches, key=lambda batch: -effort_bytes(batch.snapshots))


def process_batch(batch: Batch, step: Step = call) -> list[ProjectState]:
    """Each project's state on its own; whether earlier results are kept is for the run to say."""
    states = step(store_results, batch, step(compute_credits, step(validate_inputs, batch.snapshots)))
    if effort_bytes(batch.snapshots) > BATCH_BYTES // 2:
        gc.collect()  # the validator's cycles hold this batch's columns, whose memory the next one can reuse
    return states


def process_batch_elsewhere(batch: Batch) -> list[ProjectState]:
    """In a process that knows nothing of the command."""
    set_language(batch.language)
    return process_batch(batch)


def store_results(batch: Batch, outcomes: Sequence[Outcome]) -> list[ProjectState]:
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
    )
