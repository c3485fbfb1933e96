"""The direct runner: steps run in this process, and batches also in helper processes when there is enough work."""

import contextvars
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any, Self

from rodal.tasks.compute import Batch
from rodal.tasks.runners.batches import BATCH_BYTES, Result, process_batch
from rodal.tasks.runners.helper_process import Helper, default_processes
from rodal.tasks.runners.process_setup import load_validator, one_core
from rodal.warehouse.runs import ProjectState

WORTH_A_PROCESS_BYTES = 3 * BATCH_BYTES
"""A new process spends about as long on imports as this much input takes."""

OnBatch = Callable[[Batch], None]


class Runner:
    """Runs steps as plain calls. The Prefect runner overrides `step`, and the Dask runner `process` too."""

    name = "direct"
    flow_run_id: str | None = None

    def __init__(self, processes: int | None = None, started: Sequence[Helper] = ()) -> None:
        self._most_helpers = (processes or default_processes()) - 1
        self._helpers = list(started)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._dismiss_helpers()

    def step(self, function: Callable[..., Result], /, *arguments: Any) -> Result:
        """Run one step of the cycle and return its result."""
        return function(*arguments)

    def expect(self, effort_bytes: int) -> None:
        """Start as many helpers as this much work is worth, so that they import while inputs are still being pulled."""
        while len(self._helpers) < min(self._most_helpers, effort_bytes // WORTH_A_PROCESS_BYTES):
            self._helpers.append(Helper())

    def process(self, batches: Sequence[Batch], on_batch: OnBatch) -> list[ProjectState]:
        """Process the batches here and in the helpers, each taking the next when free; then dismiss the helpers."""
        waiting = deque(batches)
        states: list[ProjectState] = []

        def work(helper: Helper | None) -> None:
            try:
                if helper:
                    helper.wait_until_ready()
                elif waiting:
                    load_validator()
                while batch := _next_of(waiting):
                    states.extend(
                        self.step(process_in_helper, helper, batch) if helper else process_batch(batch, self.step)
                    )
                    on_batch(batch)
            except BaseException:
                waiting.clear()
                raise

        with one_core() if self._helpers else nullcontext(), ThreadPoolExecutor(len(self._helpers) or 1) as threads:
            try:
                lanes = [threads.submit(contextvars.copy_context().run, work, helper) for helper in self._helpers]
                work(None)
                for lane in lanes:
                    lane.result()
            finally:
                self._dismiss_helpers()
        return states

    def _dismiss_helpers(self) -> None:
        while self._helpers:
            self._helpers.pop().dismiss()


def _next_of(waiting: deque[Batch]) -> Batch | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def process_in_helper(helper: Helper, batch: Batch) -> list[ProjectState]:
    """Have a helper process a batch. This is a function so that Prefect names the task after it."""
    return helper.process(batch)
