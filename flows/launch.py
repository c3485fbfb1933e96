"""Running a flow from the command line or from Python, on the server in use or on an embedded one."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rodal.core.host import import_library
from rodal.core.language import Text
from rodal.core.progress import Progress
from rodal.flows.server import LocalServer
from rodal.tasks.pull import find_projects
from rodal.tasks.runners.dask_options import check_dask_options
from rodal.tasks.runners.process_setup import load_validator
from rodal.warehouse.layout import Warehouse

if TYPE_CHECKING:
    from rodal.ledger.recalculation import Recalculation
    from rodal.tasks.cycle import RunRequest
    from rodal.warehouse.summary import RunSummary

_STARTING = Text("Starting Prefect", "Iniciando Prefect")


def run_crediting_cycle(
    request: "RunRequest", processes: int | None, dask: str | None, shared_storage: str | None, progress: Progress
) -> "RunSummary":
    """Run the crediting flow and return its summary, even if blocked projects failed the flow."""
    check_dask_options(dask, shared_storage)
    find_projects(request.portfolio.resolve())
    meanwhile = [partial(import_library, "rodal.tasks.runners.dask_runner") if dask else load_validator]
    if request.reports:
        meanwhile.append(lambda: import_library("rodal.tasks.report").warm_up())
    with _server(progress, meanwhile):
        from rodal.flows.crediting import crediting_cycle
        from rodal.flows.outcome import result_of

        return result_of(
            crediting_cycle(
                str(request.portfolio.resolve()),
                str(request.warehouse.folder),
                as_of=request.as_of,
                force=request.force,
                reports=request.reports,
                processes=processes,
                dask=dask,
                shared_storage=shared_storage,
                return_state=True,
            )
        )


def run_recalculation(portfolio: Path, warehouse: Warehouse, progress: Progress) -> "Recalculation":
    """Run the recalculation flow and return its result, even if drift or blocked projects failed the flow."""
    warehouse.format_version()
    find_projects(portfolio.resolve())
    with _server(progress, [load_validator]):
        from rodal.flows.outcome import result_of
        from rodal.flows.recalculation import recalculation

        return result_of(recalculation(str(portfolio.resolve()), str(warehouse.folder), return_state=True))


@contextmanager
def _server(progress: Progress, meanwhile: Sequence[Callable[[], object]]) -> Iterator[None]:
    """Use the configured Prefect server, or start an embedded one and call `meanwhile`'s loaders while waiting."""
    with ExitStack() as stack:
        progress(_STARTING, 0, 1)
        embedded = None if _configured_api_url() else stack.enter_context(LocalServer(embedded=True))
        import_library("rodal.flows.session")
        from rodal.flows.session import quiet_console, session

        stack.enter_context(quiet_console())  # before Dask is imported, or it adds a console of its own
        if url := _configured_api_url():
            embedded = None
        for load in meanwhile:
            if embedded and embedded.starting:
                with suppress(Exception):  # the step that needs it will meet the same fault, and deal with it
                    load()
        stack.enter_context(session(embedded.api_url() if embedded else str(url), bool(embedded), progress))
        progress(_STARTING, 1, 1)
        yield


def _configured_api_url() -> str | None:
    """Find the Prefect server that the user set. Until Prefect is imported, its profiles cannot be consulted."""
    if "prefect" not in sys.modules:
        return os.environ.get("PREFECT_API_URL")
    from prefect.settings import get_current_settings

    # Prefect reads the environment once, so it misses a variable that a notebook sets later.
    return get_current_settings().api.url or os.environ.get("PREFECT_API_URL")
