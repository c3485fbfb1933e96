"""The crediting cycle: pull, validate, compute, publish and report. Every runner takes these same steps."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from rodal import __version__
from rodal.core import progress as stages
from rodal.core.language import current_language
from rodal.core.progress import Progress, silent
from rodal.intake.files import InputStore
from rodal.tasks.compute import Batch
from rodal.tasks.publish import check_portfolio, publish_warehouse
from rodal.tasks.pull import Pulled, Snapshot, find_projects, pull_inputs
from rodal.tasks.runners.batches import in_batches
from rodal.tasks.runners.direct import Runner
from rodal.warehouse.code_version import EDITION, code_sha256
from rodal.warehouse.durable import flush_all
from rodal.warehouse.journal.chain import Ledger, read_ledger
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.runs import ProjectState, new_run_id, project_states, utc_now
from rodal.warehouse.summary import RunSummary, summarise
from rodal.warehouse.writing import writing


@dataclass(frozen=True)
class RunRequest:
    """What to run: the portfolio, the warehouse to publish in, and the user's options."""

    portfolio: Path
    warehouse: Warehouse
    as_of: date | None = None
    force: bool = False
    """Recompute the projects that have not changed, too."""
    reports: bool = False


Review = Callable[[Path, Ledger, Sequence[ProjectState]], None]
"""Given the run's folder, the ledger and the portfolio's projects, it may add rows before the run is committed."""


def run_cycle(
    request: RunRequest, runner: Runner, progress: Progress = silent, review: Review | None = None
) -> RunSummary:
    """Pull, validate, compute and publish a portfolio under the warehouse's write lock, and report if asked."""
    warehouse, portfolio = request.warehouse, request.portfolio.resolve()
    folders = find_projects(portfolio)
    portfolio = portfolio.parent if portfolio.is_file() else portfolio
    with writing(warehouse, create=True), runner:
        started_at = utc_now()
        run_folder = warehouse.staging / new_run_id(warehouse, started_at)
        before, store, ledger = project_states(warehouse), InputStore(warehouse.inputs), read_ledger(warehouse)
        fixed = {project_id: book.fixed_values for project_id, book in ledger.books.items()}
        pulled = runner.step(pull_inputs, folders, store, request.as_of, before, request.force, fixed, runner, progress)
        with ThreadPoolExecutor(1) as beside:
            flushed = beside.submit(flush_all, store.written)  # now, while the disk has nothing else to do
            fresh = process_projects(pulled.changed, run_folder, runner, progress)
            flushed.result()

        progress(stages.PUBLISHING, 0, 1)
        states = _next_states(before, pulled, fresh, portfolio)
        runner.step(check_portfolio, warehouse, run_folder, before, states)
        ids = sorted(snapshot.project_id for snapshot in (*pulled.changed, *pulled.unchanged))
        if review:
            review(run_folder, ledger, [s for key, s in states.items() if key in ids or _is_in(s, portfolio)])
        run = describe_run(request, runner, started_at, fresh, len(pulled.unchanged), ledger)
        runner.step(publish_warehouse, warehouse, run_folder, run, list(states.values()))
        progress(stages.PUBLISHING, 1, 1)
        if request.reports:
            from rodal.tasks.report import write_reports

            runner.step(write_reports, warehouse, ids, progress)
        return summarise(warehouse, run_folder.name, ids, [snapshot.project_id for snapshot in pulled.changed])


def describe_run(
    request: RunRequest,
    runner: Runner,
    started_at: datetime,
    recomputed: Sequence[ProjectState],
    skipped: int,
    ledger: Ledger,
) -> dict[str, object]:
    """Build this run's row for the `runs` table."""
    return {
        "started_at": started_at,
        "finished_at": utc_now(),
        "portfolio": str(request.portfolio.resolve()),
        "as_of": request.as_of,
        "language": current_language(),
        "runner": runner.name,
        "flow_run_id": runner.flow_run_id,
        "rodal_version": __version__,
        "code_sha256": code_sha256(),
        "projects": len(recomputed) + skipped,
        "recomputed": len(recomputed),
        "skipped": skipped,
        "blocked": sum(state.errors > 0 for state in recomputed),
        **ledger.head,
        "edition": EDITION,
    }


def _is_in(state: ProjectState, portfolio: Path) -> bool:
    """Whether the project's folder is the portfolio's folder, or directly inside that folder."""
    return portfolio in (Path(state.folder), Path(state.folder).parent)


def process_projects(
    snapshots: Sequence[Snapshot], run_folder: Path, runner: Runner, progress: Progress
) -> list[ProjectState]:
    """Have the runner validate, compute and store the projects in batches, reporting progress."""
    finished: list[Snapshot] = []

    def on_batch(batch: Batch) -> None:
        finished.extend(batch.snapshots)
        progress(stages.COMPUTING, len(finished), len(snapshots))

    progress(stages.COMPUTING, 0, len(snapshots))
    return runner.process(in_batches(snapshots, run_folder, current_language()), on_batch)


def _next_states(
    before: Mapping[str, ProjectState], pulled: Pulled, fresh: Sequence[ProjectState], portfolio: Path
) -> dict[str, ProjectState]:
    """Merge this run into the earlier states. A project that is gone or blocked keeps its last results, as stale.

    A project that belongs to another portfolio stays as it was.
    """
    states = {}
    for project_id, state in before.items():
        if not _is_in(state, portfolio):
            states[project_id] = state
        elif state.results_run_id:
            states[project_id] = replace(state, status="stale", fingerprint=None, errors=0)
    for snapshot in pulled.unchanged:
        states[snapshot.project_id] = replace(before[snapshot.project_id], folder=snapshot.folder)
    for state in fresh:
        last = before.get(state.project_id)
        if state.errors and last and last.results_run_id:
            stale = replace(last, status="stale", fingerprint=None)
            state = replace(stale, folder=state.folder, errors=state.errors, checked_run_id=state.checked_run_id)
        states[state.project_id] = state
    return states
