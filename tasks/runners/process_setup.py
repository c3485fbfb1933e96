"""Getting a process ready for work: its allocator, and Great Expectations, the slowest step of a small run."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from rodal.core.host import claim_process, import_library, turn_analytics_off

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_KEPT_BYTES, _LARGEST_FROM_HEAP_BYTES = 2**30, 2**25


def tune_process() -> None:
    """Claim this process for Rodal, and set its allocator and BLAS for speed. Call this before NumPy is imported."""
    claim_process()
    # No result goes through BLAS, whose threads spin at start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # glibc hands each freed column back to the kernel, and faulting in the next costs more than computing it.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_FROM_HEAP_BYTES)
        mallopt(_M_TRIM_THRESHOLD, _KEPT_BYTES)


@contextmanager
def one_core() -> Iterator[None]:
    """Limit Arrow to one thread: while every core has a process, more threads would only add memory."""
    import pyarrow as pa

    cores = pa.cpu_count()
    pa.set_cpu_count(1)
    try:
        yield
    finally:
        pa.set_cpu_count(cores)


def load_validator() -> None:
    """Import Great Expectations and Rodal's suites the quick way, unless they are already imported."""
    if "rodal.expectations.suites" not in sys.modules:
        turn_analytics_off()
        with _scipy_stats_deferred():
            import_library("rodal.expectations.suites", freeze=True)


@contextmanager
def _scipy_stats_deferred() -> Iterator[None]:
    """Have `from scipy import stats` give a stand-in, which imports the real module when first used.

    Great Expectations would spend a second on that import, for expectations that no rule of Rodal's uses.
    """
    scipy, stand_in = vars(import_module("scipy")), ModuleType("scipy.stats")
    vars(stand_in)["__getattr__"] = lambda name: getattr(import_module("scipy.stats"), name)
    scipy.setdefault("stats", stand_in)
    try:
        yield
    finally:
        if scipy.get("stats") is stand_in:
            del scipy["stats"]
