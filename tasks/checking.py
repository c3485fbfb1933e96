"""Checking a portfolio: every finding that a run would give, without writing to a warehouse."""

from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from rodal.core.causes import rank
from rodal.core.findings import Severity
from rodal.core.progress import Progress, silent
from rodal.expectations.portfolio_rules import check_across_projects
from rodal.intake.files import InputStore
from rodal.tasks.compute import evaluate
from rodal.tasks.cycle import process_projects
from rodal.tasks.pull import find_projects, pull_inputs
from rodal.tasks.runners.direct import Runner
from rodal.warehouse.journal.chain import Ledger, read_ledger
from rodal.warehouse.layout import Warehouse, file_stem
from rodal.warehouse.runs import finding_rows, read_table, write_rows
from rodal.warehouse.schema import FINDINGS


@dataclass(frozen=True)
class ProjectFinding:
    """A row of the warehouse's `findings`."""

    project_id: str
    severity: Severity
    rule: str
    file: str | None
    sheet: str | None
    row: int | None
    column: str | None
    value: str | None
    message: str
    total_rows: int
    contract_id: str | None = None
    plot_id: str | None = None
    tree_id: str | None = None
    at_stake_tco2e: float | None = None
    holds_from: date | None = None
    waived: bool = False
    cause: str | None = None


def check_projects(
    portfolio: Path,
    as_of: date | None = None,
    runner: Runner | None = None,
    progress: Progress = silent,
    data_docs: Path | None = None,
    warehouse: Warehouse | None = None,
) -> list[ProjectFinding]:
    """Validate and compute the projects in a temporary folder, and return the findings.

    The order is by severity, then by tonnes at stake. `data_docs` is a folder in which to write Great Expectations'
    site. The waivers in `warehouse`, if it exists, mark the holds that they cover.
    """
    folders = find_projects(portfolio.resolve())
    with TemporaryDirectory(prefix="rodal-check-") as scratch, runner or Runner() as running:
        store, run_folder = InputStore(Path(scratch, "inputs"), keep_local=False), Path(scratch, "check")
        snapshots = running.step(pull_inputs, folders, store, as_of, {}, True, {}, running, progress).changed
        states = {state.project_id: state for state in process_projects(snapshots, run_folder, running, progress)}
        across = running.step(check_across_projects, [run_folder], states)
        write_rows(run_folder, "portfolio", ((key, finding_rows(found, "portfolio")) for key, found in across.items()))
        rows = read_table([run_folder], FINDINGS).to_pylist()
        if data_docs:
            from rodal.expectations.data_docs import write_data_docs

            # One project at a time, since the site has a page for each.
            pages = ((file_stem(snapshot.project_id), evaluate([snapshot])[0].judged) for snapshot in snapshots)
            write_data_docs(data_docs, pages)
    holds = [row for row in rows if row["severity"] == "hold"]
    ledger = read_ledger(warehouse) if holds and warehouse and warehouse.ledger.exists() else Ledger()
    for row in rows:
        row["waived"] = row["severity"] == "hold" and ledger.book(row["project_id"]).is_waived(row)
    names = [field.name for field in fields(ProjectFinding)]
    return [ProjectFinding(*(row[name] for name in names)) for row in sorted(rows, key=rank)]
