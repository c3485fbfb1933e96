"""The publish step: the rules across projects, then committing the run and building the warehouse's tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rodal.core.findings import PROJECT_FILE, Finding
from rodal.core.language import Text
from rodal.expectations.land_rules import check_credited_land
from rodal.expectations.portfolio_rules import check_across_projects
from rodal.warehouse.code_version import EDITION
from rodal.warehouse.journal.chain import read_ledger
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.publishing import publish
from rodal.warehouse.results import Archive
from rodal.warehouse.runs import ProjectState, carry_portfolio_findings, commit_run, finding_rows, write_rows

_GONE = Text(
    "No project of this id is in {folder} any more. Its last results are kept, marked stale.",
    "Ya no hay un proyecto con este id en {folder}. Se conservan sus últimos resultados, marcados como stale.",
)


def check_portfolio(
    warehouse: Warehouse, run_folder: Path, before: Mapping[str, ProjectState], states: Mapping[str, ProjectState]
) -> None:
    """Write the findings across projects to the run's folder, copying the last run's if no project changed.

    Those that depend on the ledger are always found afresh.
    """
    archive = Archive(warehouse, run_folder)
    current = (state for state in states.values() if state.status == "current" and state.edition == EDITION)
    calculated = [archive.results(state.project_id, state.results_run_id) for state in current]
    held = check_credited_land(archive, read_ledger(warehouse), states, calculated)
    write_rows(run_folder, "land", ((key, finding_rows(found, "portfolio")) for key, found in held.items()))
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
    warehouse: Warehouse, run_folder: Path, run: Mapping[str, object], states: Sequence[ProjectState]
) -> None:
    """Commit the run and rebuild the warehouse's tables. The inputs that the run stored must already be on disk."""
    commit_run(warehouse, run_folder, run, states)
    publish(warehouse)
