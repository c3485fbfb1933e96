"""Rodal's Python functions. Each imports what it needs when called, and leaves its host's process as it was."""

from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from rodal.core.errors import UsageError
from rodal.core.host import as_guest
from rodal.core.language import Text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from rodal.core.progress import Progress
    from rodal.tasks.checking import ProjectFinding
    from rodal.warehouse.summary import RunSummary

Folder = str | PathLike[str]

_DIRECT_AND_DASK = Text(
    "--dask runs through Prefect, so it cannot go with --direct.", "--dask usa Prefect y no se combina con --direct."
)
_NOT_A_DAY = Text("as_of is {value}; write it as YYYY-MM-DD.", "as_of es {value}; escríbalo como AAAA-MM-DD.")


@as_guest()
def run(
    portfolio: Folder,
    warehouse: Folder | None = None,
    *,
    as_of: date | str | None = None,
    direct: bool = False,
    dask: str | None = None,
    shared_storage: str | None = None,
    force: bool = False,
    reports: bool | None = None,
    processes: int | None = None,
    progress: "Progress | None" = None,
) -> "RunSummary":
    """Run the crediting cycle, as a Prefect flow unless `direct`.

    A blocked project raises nothing: see the summary's `blocked`. `reports` is on for the flow and off for `direct`.
    """
    from rodal.tasks.runners.helper_process import head_start
    from rodal.warehouse.layout import Warehouse

    if direct and dask:
        raise UsageError(_DIRECT_AND_DASK)
    target, day = Warehouse.at(warehouse), _day(as_of)
    with head_start(Path(portfolio), processes, direct and (force or not target.run_ids())) as helpers:
        from rodal.core.progress import silent
        from rodal.tasks.cycle import RunRequest, run_cycle
        from rodal.tasks.runners.direct import Runner

        request = RunRequest(Path(portfolio), target, day, force, not direct if reports is None else reports)
        if direct:
            return run_cycle(request, Runner(processes, helpers), progress or silent)
    from rodal.flows.launch import run_crediting_cycle

    return run_crediting_cycle(request, processes, dask, shared_storage, progress or silent)


@as_guest()
def check(
    portfolio: Folder, *, as_of: date | str | None = None, warehouse: Folder | None = None
) -> "list[ProjectFinding]":
    """List every finding that a run would give, worst first, and write nothing. `warehouse` is read for its waivers."""
    from rodal.tasks.checking import check_projects
    from rodal.warehouse.layout import Warehouse

    return check_projects(Path(portfolio), _day(as_of), warehouse=Warehouse.at(warehouse))


@as_guest()
def connect(warehouse: Folder | None = None) -> "DuckDBPyConnection":
    """Open a read-only DuckDB connection to the current results, `tree_stocks`, and earlier runs under `history`."""
    from rodal.warehouse import reading
    from rodal.warehouse.layout import Warehouse

    return reading.connect(Warehouse.at(warehouse))


def _day(value: date | str | None) -> date | None:
    try:
        return None if value is None else date.fromisoformat(str(value)[:10])
    except ValueError:
        raise UsageError(_NOT_A_DAY.format(value=value)) from None
