"""One writer at a time. The lock is the operating system's, so a crash leaves none behind."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from rodal.core.errors import UsageError, WarehouseError
from rodal.core.language import Text
from rodal.warehouse.layout import Warehouse

DEFAULT_WAIT_S = 3600

_WAITING = Text(
    "Another command is writing to {folder}. Waiting for it to finish…",
    "Otra orden está escribiendo en {folder}. Esperando a que termine…",
)
_BUSY = Text(
    "Another command is still writing to {folder}. Nothing was changed; try again when it ends.",
    "Otra orden sigue escribiendo en {folder}. No se cambió nada; repita cuando termine.",
)
_NOT_SECONDS = Text(
    "RODAL_LOCK_WAIT_S must be a number of seconds.", "RODAL_LOCK_WAIT_S debe ser un número de segundos."
)


class BusyError(WarehouseError):
    """Another command holds the lock."""


@contextmanager
def locked(warehouse: Warehouse, wait: bool = True) -> Iterator[None]:
    """Hold the warehouse's write lock. Raises BusyError after RODAL_LOCK_WAIT_S seconds, or at once unless `wait`."""
    lock = FileLock(warehouse.folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        wait_s = _wait_s() if wait else 0
        if wait_s:
            print(_WAITING.format(folder=warehouse.folder), file=sys.stderr)
        try:
            lock.acquire(timeout=wait_s)
        except Timeout:
            raise BusyError(_BUSY.format(folder=warehouse.folder)) from None
    try:
        yield
    finally:
        lock.release()


def _wait_s() -> float:
    try:
        return float(os.environ.get("RODAL_LOCK_WAIT_S", DEFAULT_WAIT_S))
    except ValueError:
        raise UsageError(_NOT_SECONDS) from None
