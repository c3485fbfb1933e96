"""A batch of projects: the unit of work that a process or a Dask worker takes."""

import gc
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeVar

from rodal.core.host import freeze_objects, is_guest
from rodal.core.language import Language, set_language
from rodal.tasks.compute import Batch, compute_credits, store_results
from rodal.tasks.pull import Snapshot, effort_bytes
from rodal.tasks.validate import validate_inputs
from rodal.warehouse.runs import ProjectState

Result = TypeVar("Result")

BATCH_BYTES = 24 * 2**20
"""Bounds a batch's memory. A larger project is a batch alone."""


class Step(Protocol):
    """A way to run one step: as a plain call, or as a Prefect task."""

    def __call__(self, function: Callable[..., Result], /, *arguments: Any) -> Result: ...


def call(function: Callable[..., Result], /, *arguments: Any) -> Result:
    """Run a step as a plain function call."""
    return function(*arguments)


def in_batches(snapshots: Sequence[Snapshot], run_folder: Path, language: Language) -> list[Batch]:
    """Group projects into batches of up to BATCH_BYTES of effort, and return the largest first.

    Batches are numbered in the order of their projects' ids, which publishing relies on.
    """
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
    """Validate, compute and store a batch. The states returned take no account of earlier runs' results."""
    states = step(store_results, batch, step(compute_credits, step(validate_inputs, batch.snapshots)))
    if effort_bytes(batch.snapshots) > BATCH_BYTES // 2:
        gc.collect()  # the validator's cycles hold this batch's columns, whose memory the next one can reuse
        if is_guest():
            freeze_objects()  # an earlier call thawed the libraries, which every collection would walk again
    return states


def process_batch_elsewhere(batch: Batch) -> list[ProjectState]:
    """Process a batch in a helper or Dask worker, after switching that process to the run's language."""
    set_language(batch.language)
    return process_batch(batch)
