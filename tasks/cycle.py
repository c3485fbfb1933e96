"""The crediting cycle: pull, validate, compute, publish and report. Every runner takes these same steps."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from rodal import __version__
from rodal.core.findings import PROJECT_FILE, Finding
from rodal.core.language import Text, current_language
from rodal.intake.files import InputStore
from rodal.tasks import progress as stages
from rodal.tasks.batches import Batch, effort_bytes, in_batches
from rodal.tasks.code_version import code_sha256
from rodal.tasks.portfolio_checks import check_across_projects
from rodal.tasks.progress import Progress, silent
from rodal.tasks.pull import Snapshot, find_projects, pull_project
from rodal.tasks.runner import Runner
from rodal.tasks.summary import RunSummary, summarise
from rodal.warehouse.durable import flush_all
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.ledger.journal import Ledger, read_ledger
from rodal.warehouse.publishing import publish
from rodal.warehouse.runs import (
    ProjectState,
    carry_portfolio_findings,
    commit_run,
    finding_rows,
    new_run_id,
    project_states,
    utc_now,
    write_rows,
)
from rodal.warehouse.writing import writing

_GONE = Text(
    "No project of this id is in {folder} any more. Its last results are kept, marked stale.",
    "Ya no hay un proyecto con este id en {folder}. Se conservan sus últimos resultados, marcados como stale.",
)


@dataclass(frozen=True)
class RunRequest:
    portfolio: Path
    warehouse: Warehouse
    as_of: date | None = None
    force: bool = False
    """Recompute the projects that have not changed, too."""
    reports: bool = False


@dataclass(frozen=True)
class Pulled:
    changed: list[Snapshot]
    unchanged: list[Snapshot]


Review = Callable[[Path, Ledger, Sequence[ProjectState]], None]
"""Given the run's folder, the ledger and the portfolio's projects, it may add rows before the run is committed."""


def run_cycle(
    request: RunRequest, runner: Runner, progress: Progress = silent, review: Review | None = None
) -> RunSummary:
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
            review(run_folder, ledger, [s for key, s in states.items() if key in ids or _belongs(s, portfolio)])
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
    """Its row of `runs`."""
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
    }


def _belongs(state: ProjectState, portfolio: Path) -> bool:
    return portfolio in (Path(state.folder), Path(state.folder).parent)


def pull_inputs(
    folders: Sequence[Path],
    store: InputStore,
    as_of: date | None,
    before: Mapping[str, ProjectState],
    force: bool,
    fixed: Mapping[str, Mapping[str, float]],
    runner: Runner,
    progress: Progress,
) -> Pulled:
    """One snapshot for each id. `fixed` holds, by project, the values that its first issuance froze."""
    ids_by_folder = {state.folder: state.project_id for state in before.values() if state.fingerprint or state.errors}

    def unchanged(snapshot: Snapshot) -> bool:
        state = before.get(snapshot.project_id)
        if force or state is None or (state.expires_on and state.expires_on <= date.today()):
            return False
        return state.fingerprint == snapshot.fingerprint(code_sha256(snapshot.methodology))

    snapshots: dict[str, Snapshot] = {}
    work_bytes = 0
    for done, folder in enumerate(folders, 1):
        snapshot = pull_project(folder, store, ids_by_folder.get(str(folder)))
        snapshot = replace(snapshot, as_of=as_of, fixed=fixed.get(snapshot.project_id, {}))
        if twin := snapshots.get(snapshot.project_id):
            snapshot = replace(
                twin,
                same_id_folders=(*twin.same_id_folders, snapshot.folder),
                findings=twin.findings + snapshot.findings,
            )
        snapshots[snapshot.project_id] = snapshot
        if not unchanged(snapshot):
            work_bytes += effort_bytes([snapshot])
            # If all so far have changed, the rest most likely have.
            runner.expect(work_bytes if before and not force else work_bytes * len(folders) // done)
        progress(stages.PULLING, done, len(folders))
    skipped = {project_id for project_id, snapshot in snapshots.items() if unchanged(snapshot)}
    return Pulled(
        [snapshot for project_id, snapshot in snapshots.items() if project_id not in skipped],
        [snapshot for project_id, snapshot in snapshots.items() if project_id in skipped],
    )


def process_projects(
    snapshots: Sequence[Snapshot], run_folder: Path, runner: Runner, progress: Progress
) -> list[ProjectState]:
    finished: list[Snapshot] = []

    def on_batch(batch: Batch) -> None:
        finished.extend(batch.snapshots)
        progress(stages.COMPUTING, len(finished), len(snapshots))

    progress(stages.COMPUTING, 0, len(snapshots))
    return runner.process(in_batches(snapshots, run_folder, current_language()), on_batch)


def _next_states(
    before: Mapping[str, ProjectState], pulled: Pulled, fresh: Sequence[ProjectState], portfolio: Path
) -> dict[str, ProjectState]:
    """A project that belongs to another portfolio stays as it was."""
    states = {}
    for project_id, state in before.items():
        if not _belongs(state, portfolio):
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


def check_portfolio(
    warehouse: Warehouse, run_folder: Path, before: Mapping[str, ProjectState], states: Mapping[str, ProjectState]
) -> None:
    if states == before:
        carry_portfolio_findings(warehouse, run_folder)
        return
    earlier = {state.results_run_id for state in states.values() if state.results_run_id} - {run_folder.name}
    findings = check_across_projects([*(warehouse.runs / run_id for run_id in sorted(earlier)), run_folder], states)
    for project_id, state in states.items():
        if state.gone:
            gone = Finding("warning", "project_gone", _GONE.format(folder=state.folder), PROJECT_FILE)
            findings.setdefault(project_id, []).append(gone)
    write_rows(run_folder, "portfolio", ((key, finding_rows(found, "portfolio")) for key, found in findings.items()))


def publish_warehouse(
    warehouse: Warehouse,
    run_folder: Path,
    run: Mapping[str, object],
    states: Sequence[ProjectState],
) -> None:
    """The inputs that the run stored must already be on disk."""
    commit_run(warehouse, run_folder, run, states)
    publish(warehouse)
