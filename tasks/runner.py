"""Where a run's steps and batches are carried out: here, and in further processes when there is enough work."""

import contextvars
import os
import queue
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from types import TracebackType
from typing import Any, Self

from rodal.tasks.batches import BATCH_BYTES, Batch, Result, process_batch, process_batch_elsewhere
from rodal.tasks.imports import load_validator
from rodal.warehouse.runs import ProjectState

MOST_PROCESSES = 8
WORTH_A_PROCESS_BYTES = 3 * BATCH_BYTES
"""A new process spends about as long on imports as this much input takes."""
_PARENT_POLL_S = 0.5

OnBatch = Callable[[Batch], None]


def default_processes() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_PROCESSES)


class Runner:
    """The direct runner. Prefect's overrides `step`, and Dask's `process` too."""

    name = "direct"
    flow_run_id: str | None = None

    def __init__(self, processes: int | None = None) -> None:
        self._most_helpers = (processes or default_processes()) - 1
        self._helpers: list[Executor] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: BaseException | TracebackType | None) -> None:
        self._dismiss_helpers()

    def step(self, function: Callable[..., Result], /, *arguments: Any) -> Result:
        return function(*arguments)

    def expect(self, effort_bytes: int) -> None:
        """Told, while inputs are still being pulled, how much work there is so far: helpers import meanwhile."""
        while len(self._helpers) < min(self._most_helpers, effort_bytes // WORTH_A_PROCESS_BYTES):
            from loky import ProcessPoolExecutor

            helper = ProcessPoolExecutor(1, initializer=_start_helper, initargs=(os.getpid(),))
            helper.submit(load_validator)
            self._helpers.append(helper)

    def process(self, batches: Sequence[Batch], on_batch: OnBatch) -> list[ProjectState]:
        """This process and each helper take the next batch as they fall free."""
        waiting: queue.SimpleQueue[Batch] = queue.SimpleQueue()
        for batch in batches:
            waiting.put(batch)
        stop = threading.Event()

        def work(helper: Executor | None) -> list[ProjectState]:
            states: list[ProjectState] = []
            try:
                if helper:
                    helper.submit(load_validator).result()
                elif batches:
                    load_validator()
                while not stop.is_set():
                    batch = waiting.get_nowait()
                    states += self.step(process_in_helper, helper, batch) if helper else process_batch(batch, self.step)
                    on_batch(batch)
            except queue.Empty:
                pass
            except BaseException:
                stop.set()
                raise
            return states

        with ThreadPoolExecutor(max(len(self._helpers), 1)) as threads:
            lanes = [threads.submit(contextvars.copy_context().run, work, helper) for helper in self._helpers]
            states = work(None) + [state for lane in lanes for state in lane.result()]
        self._dismiss_helpers()
        return states

    def _dismiss_helpers(self) -> None:
        while self._helpers:
            helper: Any = self._helpers.pop()
            helper.shutdown(wait=False, kill_workers=True)


def process_in_helper(helper: Executor, batch: Batch) -> list[ProjectState]:
    return helper.submit(process_batch_elsewhere, batch).result()


def _start_helper(parent_id: int) -> None:
    import signal

    def follow_parent() -> None:
        while os.getppid() == parent_id:
            time.sleep(_PARENT_POLL_S)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command answers Ctrl-C, and dismisses its helpers
    threading.Thread(target=follow_parent, daemon=True).start()
