"""Getting a process ready for work: its allocator, and Great Expectations, the slowest step of a small run."""

import ctypes
import gc
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_KEPT_BYTES, _LARGEST_FROM_HEAP_BYTES = 2**30, 2**25


def tune_process() -> None:
    """For a process that is Rodal's alone, before NumPy is imported."""
    # No result goes through BLAS, whose threads spin at start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # glibc hands each freed column back to the kernel, and faulting in the next costs more than computing it.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_FROM_HEAP_BYTES)
        mallopt(_M_TRIM_THRESHOLD, _KEPT_BYTES)


@contextmanager
def one_core() -> Iterator[None]:
    """While every core has a process, Arrow's own threads would only add memory."""
    import pyarrow as pa

    cores = pa.cpu_count()
    pa.set_cpu_count(1)
    try:
        yield
    finally:
        pa.set_cpu_count(cores)


def load_validator() -> None:
    if "rodal.expectations.suites" in sys.modules:
        return
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    # The import makes a million objects that never die; collecting among them is a third of its time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        _load_on_first_use("scipy", "stats")  # a second of imports, for expectations that no rule of ours uses
        importlib.import_module("rodal.expectations.suites")
    finally:
        gc.freeze()
        if collecting:
            gc.enable()


def _load_on_first_use(package: str, module: str) -> None:
    name = f"{package}.{module}"
    if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
        setattr(sys.modules[package], module, sys.modules[name])
