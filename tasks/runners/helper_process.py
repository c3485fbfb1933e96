"""Helper processes, which work through batches beside the main process.

Each is a plain child on two pipes. multiprocessing would run a user's script again to start one, and leave semaphores
behind when one is dismissed in the middle of its imports. loky starts slower, and leaves its trackers in the host.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.tasks.runners.process_setup import load_validator, one_core, tune_process

if TYPE_CHECKING:
    from rodal.tasks.compute import Batch
    from rodal.warehouse.runs import ProjectState

MOST_PROCESSES = 8
_SURELY_LARGE_BYTES = 2**27
_SURELY_MANY_PROJECTS = 200
_PARENT_POLL_S = 0.5
_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from {__name__} import serve; serve()"
_DIED = Text(
    "A helper process ended unexpectedly, perhaps for lack of memory. Nothing was published; try --processes 1.",
    "Un proceso auxiliar terminó de improviso, quizá por falta de memoria. No se publicó nada; pruebe --processes 1.",
)


def default_processes() -> int:
    """Count the cores that this process may use, up to MOST_PROCESSES."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_PROCESSES)


class Helper:
    """A child process, started on creation, that processes one batch at a time."""

    def __init__(self) -> None:
        pipe = subprocess.PIPE
        self._process: Any = subprocess.Popen([sys.executable, "-P", "-c", _START], stdin=pipe, stdout=pipe)
        self._send(sys.path)

    def wait_until_ready(self) -> None:
        """Wait for the child to finish its imports. Call this once, before `process`."""
        self._receive()

    def process(self, batch: "Batch") -> "list[ProjectState]":
        """Send the child a batch and wait for the projects' states. An exception in the child is raised here."""
        self._send(batch)
        states: list[ProjectState] = self._receive()
        return states

    def dismiss(self) -> None:
        """Kill the child, without waiting for it to end."""
        self._process.kill()
        threading.Thread(target=self._process.wait, daemon=True).start()  # giving back its memory takes a while

    def _send(self, message: object) -> None:
        try:
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()
        except BrokenPipeError:
            raise RodalError(_DIED) from None

    def _receive(self) -> Any:
        try:
            answer = pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise RodalError(_DIED) from None
        if isinstance(answer, Exception):
            raise answer
        return answer


@contextmanager
def head_start(portfolio: Path, processes: int | None, computes_all: bool) -> Iterator[list[Helper]]:
    """Start one helper before this process does its own imports, if all of a large portfolio is to be computed."""
    wanted = computes_all and (processes or default_processes()) > 1 and _looks_large(portfolio)
    helpers = [Helper()] if wanted else []
    try:
        yield helpers
    finally:
        for helper in helpers:
            helper.dismiss()


def _looks_large(portfolio: Path) -> bool:
    try:
        folders = [file.parent for file in islice(portfolio.glob("*/project.yaml"), _SURELY_MANY_PROJECTS)]
        sizes_bytes = (file.stat().st_size for folder in folders for file in folder.iterdir())
        return len(folders) == _SURELY_MANY_PROJECTS or (len(folders) > 1 and sum(sizes_bytes) > _SURELY_LARGE_BYTES)
    except OSError:
        return False


def serve() -> None:
    """Be a helper: answer each batch pickled on standard input, until that pipe closes or the parent ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command answers Ctrl-C, and dismisses its helpers
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not land among the answers
    tune_process()
    load_validator()
    from rodal.tasks.runners.batches import process_batch_elsewhere

    answer: object = "ready"
    while True:
        try:
            pickle.dump(answer, answers)
            answers.flush()
            batch = pickle.load(sys.stdin.buffer)
        except (EOFError, BrokenPipeError):
            os._exit(0)
        try:
            with one_core():
                answer = process_batch_elsewhere(batch)
        except Exception as error:
            answer = error


def _end_with_parent(parent_id: int) -> None:
    while os.getppid() == parent_id:
        time.sleep(_PARENT_POLL_S)
    os._exit(1)
