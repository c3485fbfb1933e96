"""Batches as Prefect tasks on a Dask cluster. Pulling, publishing and reporting stay with the driver."""

import logging
import os
import queue
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from types import ModuleType
from typing import Any

from distributed import KilledWorker, LocalCluster
from prefect.settings import get_current_settings
from prefect_dask.client import PrefectDaskClient

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.tasks.compute import Batch
from rodal.tasks.runners.dask_worker import OTHER_CODE, CodeVersions, check_worker, work_on
from rodal.tasks.runners.direct import OnBatch
from rodal.tasks.runners.helper_process import default_processes
from rodal.tasks.runners.prefect_runner import PrefectRunner, named_task, send_history
from rodal.tasks.runners.shared_storage import SharedStorage
from rodal.warehouse.code_version import code_sha256
from rodal.warehouse.runs import ProjectState

LOCAL = "local"
DEFAULT_WAIT_S = 60
_CONNECT_WAIT_S = 15
_POLL_S = 1

_NO_SCHEDULER = Text(
    "No Dask scheduler answers at {address}. Start it or correct the address (tcp://HOST:8786); "
    "--dask local needs none.",
    "Ningún planificador de Dask responde en {address}. Inícielo o corrija la dirección (tcp://EQUIPO:8786); "
    "--dask local no necesita ninguno.",
)
_NO_WORKERS = Text(
    "The Dask cluster at {address} has had no worker for {seconds} s. Nothing was published; start one and run again.",
    "El clúster de Dask en {address} lleva {seconds} s sin procesos. No se publicó nada; inicie uno y repita.",
)
_LOST = Text(
    "The Dask scheduler at {address} was lost. Nothing was published; run again when it is back.",
    "Se perdió el planificador de Dask en {address}. No se publicó nada; repita cuando vuelva.",
)
_KILLS_WORKERS = Text(
    "Every Dask worker that took {projects} died, most likely for lack of memory. Nothing was published.",
    "Todo proceso de Dask que tomó {projects} murió, probablemente por falta de memoria. No se publicó nada.",
)


class DaskRunner(PrefectRunner):
    """A runner that sends batches to a Dask scheduler's workers, or to a cluster of its own if the address is LOCAL."""

    name = "dask"

    def __init__(self, address: str, shared_storage: str | None = None, processes: int | None = None) -> None:
        super().__init__(processes=1)
        self._address, self._shared_storage = address, shared_storage
        self._local_workers = processes or default_processes()

    def process(self, batches: Sequence[Batch], on_batch: OnBatch) -> list[ProjectState]:
        """Check the workers, run each batch on one, and copy the results into the run's folder."""
        if not batches and self._address == LOCAL:
            return []
        with ExitStack() as stack:
            client = self._connect(stack, len(batches))
            if not batches:
                return []
            storage = SharedStorage.for_run(self._shared_storage, batches[0].run_folder)
            methodologies = {None, *(snapshot.methodology for batch in batches for snapshot in batch.snapshots)}
            code = {methodology: code_sha256(methodology) for methodology in methodologies}
            storage.open()
            stack.callback(storage.clear)
            try:
                self._wait_for_a_worker(client)
                self.step(check_workers, client, code, storage)
                self.step(share_inputs, storage, batches)
                states: list[ProjectState] = []
                for batch, (done, delivery) in self._results_as_finished(client, batches, code, storage):
                    storage.collect(delivery, batch.run_folder)
                    states += done
                    on_batch(batch)
                with suppress(Exception):  # a worker that dies now has handed in its results
                    client.run(send_history, on_error="ignore")
                return states
            except (CancelledError, OSError) as error:
                raise RodalError(_LOST.format(address=self._address)) from error

    def _connect(self, stack: ExitStack, batches: int) -> Any:
        if quiet := not logging.getLogger("rodal").isEnabledFor(logging.DEBUG):
            log = logging.getLogger("distributed")
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        cluster = None
        if self._address == LOCAL:
            stack.enter_context(_script_hidden())
            cluster = stack.enter_context(_local_cluster(min(self._local_workers, batches), quiet))
        try:
            client: Any = PrefectDaskClient(  # type: ignore[no-untyped-call]
                cluster or self._address, timeout=_CONNECT_WAIT_S, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise RodalError(_NO_SCHEDULER.format(address=self._address)) from error
        stack.callback(client.close)
        return client

    def _wait_for_a_worker(self, client: Any) -> None:
        wait_s = float(os.environ.get("RODAL_DASK_WAIT_S", DEFAULT_WAIT_S))
        deadline = time.monotonic() + wait_s
        while client.status != "running" or not client.nthreads():
            if client.status == "closed" or time.monotonic() > deadline:
                problem = _NO_WORKERS if client.status == "running" else _LOST
                raise RodalError(problem.format(address=self._address, seconds=wait_s))
            time.sleep(_POLL_S)

    def _results_as_finished(
        self, client: Any, batches: Sequence[Batch], code: CodeVersions, storage: SharedStorage
    ) -> Iterator[tuple[Batch, Any]]:
        """Submit every batch, and yield each with its result as it ends. Dask reassigns a lost worker's batch."""
        task = named_task(_run_batch, "process-batch")
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        running = {}
        for batch in batches:
            work = partial(work_on, batch, code, storage)  # which Prefect does not look into
            future = client.submit(task.with_options(task_run_name=batch.name), work, pure=False)
            running[future] = batch
            future.add_done_callback(ended.put)
        while running:
            try:
                future = ended.get(timeout=_POLL_S)
            except queue.Empty:
                self._wait_for_a_worker(client)
                continue
            batch = running.pop(future)
            try:
                result = future.result()
            except KilledWorker as error:
                projects = ", ".join(snapshot.project_id for snapshot in batch.snapshots)
                raise RodalError(_KILLS_WORKERS.format(projects=projects)) from error
            self._count_task()
            yield batch, result


def _run_batch(work: Callable[[], Any]) -> Any:
    return work()


@contextmanager
def _script_hidden() -> Iterator[None]:
    """Hide `__main__`, or multiprocessing would run the script that called `rodal.run` again in each worker."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _local_cluster(workers: int, quiet: bool) -> Any:
    return LocalCluster(  # type: ignore[no-untyped-call]
        host="127.0.0.1",
        n_workers=workers,
        threads_per_worker=1,
        dashboard_address=None,
        # Dask serves its health pages even with no dashboard, and would take port 8787 for them.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        memory_limit=None,
        silence_logs=logging.CRITICAL if quiet else logging.WARNING,
        env={"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL"} if quiet else {},
    )


def check_workers(client: Any, code: CodeVersions, storage: SharedStorage) -> None:
    """Raise unless the scheduler has Rodal, and every live worker passes `check_worker`."""
    try:
        client.run_on_scheduler(code_sha256)  # the scheduler unpacks each task, so it too needs Rodal
        answers = client.run(check_worker, code, storage, get_current_settings().api.url, on_error="return")
    except (ImportError, AttributeError) as error:
        raise RodalError(OTHER_CODE) from error
    for address, answer in answers.items():
        if isinstance(answer, OSError):  # it has just died
            continue
        if isinstance(answer, Exception):
            problem = answer.text if isinstance(answer, RodalError) else OTHER_CODE
            raise RodalError(Text(f"{address}: ", f"{address}: ") + problem) from answer


def share_inputs(storage: SharedStorage, batches: Sequence[Batch]) -> None:
    """Copy the batches' input files to the shared storage, unless the workers read the warehouse's own."""
    storage.send_inputs(file for batch in batches for snapshot in batch.snapshots for file in snapshot.files)
