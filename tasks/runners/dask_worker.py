"""What runs on a Dask worker."""

import logging
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from prefect import get_client
from prefect.settings import temporary_settings

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.tasks.compute import Batch
from rodal.tasks.runners.batches import process_batch_elsewhere
from rodal.tasks.runners.process_setup import load_validator
from rodal.tasks.runners.shared_storage import Delivery, SharedStorage
from rodal.warehouse.code_version import code_sha256
from rodal.warehouse.runs import ProjectState

CodeVersions = dict[str | None, str]
"""The code's hash for each methodology in use, and for Rodal itself under None."""

OTHER_CODE = Text(
    "A Dask worker has other code than this machine. Install the same Rodal, with the same versions of its "
    "libraries, on the scheduler and every worker, and restart them.",
    "Un proceso de Dask tiene un código distinto del de esta máquina. Instale el mismo Rodal, con las mismas "
    "versiones de sus bibliotecas, en el planificador y en cada proceso, y reinícielos.",
)
_NO_PREFECT = Text(
    "A Dask worker cannot reach the Prefect server. Set PREFECT_API_URL to a server that every worker can reach; "
    "the embedded one serves this machine alone.",
    "Un proceso de Dask no alcanza el servidor de Prefect. Indique en PREFECT_API_URL un servidor al alcance de "
    "todos; el integrado solo atiende a esta máquina.",
)
_FAILED = Text(
    "A Dask worker failed ({cause}); its log shows where. Nothing was published.",
    "Un proceso de Dask falló ({cause}); su registro muestra dónde. No se publicó nada.",
)


def check_worker(code: CodeVersions, storage: SharedStorage, api_url: str) -> None:
    """Raise unless this worker has the driver's code, and reaches the shared storage and the Prefect server."""
    _check_code(code)
    storage.probe()
    with temporary_settings({"api.url": api_url, "client.max_retries": 0}), get_client(sync_client=True) as client:
        # Any answer will do: the credentials come with each task.
        if (error := client.api_healthcheck()) and not hasattr(error, "response"):
            raise RodalError(_NO_PREFECT)


def work_on(batch: Batch, code: CodeVersions, storage: SharedStorage) -> tuple[list[ProjectState], Delivery]:
    """Process a batch in a temporary folder, and deliver the resulting files to the shared storage."""
    _check_code(code)  # this worker may have joined after the others were checked
    load_validator()
    try:
        return _work_in_scratch(batch, storage)
    except RodalError as error:
        problem = error.text
    except Exception as error:
        logging.getLogger("rodal").exception("%s failed", batch.name)
        problem = _FAILED.format(cause=f"{type(error).__name__}: {error}")
    raise RodalError(problem)  # with no cause attached: Dask waits for ever on an error that it cannot pickle


def _work_in_scratch(batch: Batch, storage: SharedStorage) -> tuple[list[ProjectState], Delivery]:
    with TemporaryDirectory(prefix="rodal-batch-") as scratch:
        snapshots = tuple(
            replace(snapshot, files=tuple(storage.fetch_input(file, Path(scratch)) for file in snapshot.files))
            for snapshot in batch.snapshots
        )
        run_folder = Path(scratch, batch.run_folder.name)
        states = process_batch_elsewhere(replace(batch, snapshots=snapshots, run_folder=run_folder))
        return states, storage.deliver(run_folder)


def _check_code(code: CodeVersions) -> None:
    try:
        same = all(code_sha256(methodology) == sha256 for methodology, sha256 in code.items())
    except (LookupError, ImportError, RodalError):  # it lacks a methodology
        same = False
    if not same:
        raise RodalError(OTHER_CODE)
