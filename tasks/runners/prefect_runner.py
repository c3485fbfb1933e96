"""Each step as a Prefect task, named after its function."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from prefect import State, Task
from prefect.cache_policies import NO_CACHE
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.runtime import flow_run
from prefect.states import Failed

from rodal.core.errors import RodalError
from rodal.core.host import turn_analytics_off
from rodal.core.progress import Progress, silent
from rodal.tasks.runners.batches import Result
from rodal.tasks.runners.direct import Runner

_SEND_WAIT_S = 60


@dataclass
class Caller:
    """What a flow shares with the code that called it, and cannot take as a parameter."""

    progress: Progress = silent
    flow_run_ids: list[str] = field(default_factory=list)
    """The flow run's id, repeated once for each task that was started."""


_caller: ContextVar[Caller] = ContextVar("caller")


@contextmanager
def called_by(caller: Caller) -> Iterator[None]:
    """Give the flows that start within the block this caller."""
    token = _caller.set(caller)
    try:
        yield
    finally:
        _caller.reset(token)


def send_history() -> None:
    """Wait until the events and log lines queued in this process have gone to the server."""
    # Under an event loop, as in a notebook or a Dask worker, Prefect would only hand back a coroutine.
    with ThreadPoolExecutor(1) as thread:
        for sender in (EventsWorker, APILogWorker):
            thread.submit(sender.drain_all, _SEND_WAIT_S).result()


class PrefectRunner(Runner):
    """A runner that records each step as a Prefect task. Create it inside a flow."""

    name = "prefect"

    def __init__(self, processes: int | None = None) -> None:
        super().__init__(processes)
        turn_analytics_off()  # for a flow that is called by itself, after `rodal.run` has put the environment back
        self.flow_run_id = flow_run.id
        self._caller = _caller.get(Caller())
        self._previous: ContextVar[State[None]] = ContextVar("previous")  # each thread has its own chain of steps
        self.progress = self._caller.progress

    def step(self, function: Callable[..., Result], /, *arguments: Any) -> Result:
        """Run a step as a task named after the function, following this thread's previous task in the graph."""
        results: list[Result] = []
        previous = self._previous.get(None)
        # Prefect sees neither arguments nor result, so it cannot walk, hash or hold on to them.
        pending = [lambda: results.append(function(*arguments))]
        self._count_task()
        state = _task(function.__name__)(lambda: pending.pop()(), wait_for=previous and [previous], return_state=True)
        state.result()
        self._previous.set(state)
        return results.pop()

    def _count_task(self) -> None:
        self._caller.flow_run_ids.append(str(self.flow_run_id))


def refusal(error: RodalError) -> State[Any]:
    """Turn an error into a failed state, shown with no traceback. Asking the state for its result raises the error."""
    return Failed(message=str(error), data=error)


def _run_step(step: Callable[[], None]) -> State[Any] | None:
    try:
        step()
    except RodalError as error:
        return refusal(error)
    return None


@cache
def _task(name: str) -> Task[..., Any]:
    return named_task(_run_step, name)


def named_task(function: Callable[..., Any], name: str) -> Task[..., Any]:
    """Wrap a function as a task with no cache, stored result or retry. Underscores in the name become hyphens."""
    name = name.strip("_").replace("_", "-")
    return Task(function, name=name, task_run_name=name, cache_policy=NO_CACHE, persist_result=False, retries=0)
