"""One writer at a time. The lock is the operating system's, so a crash leaves none behind."""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from rodal.core.errors import WarehouseError
from rodal.core.language import Text
from rodal.warehouse.durable import write_whole
from rodal.warehouse.layout import FORMAT_VERSION, Warehouse
from rodal.warehouse.publishing import is_published, publish

DEFAULT_WAIT_S = 3600

_WAITING = Text(
    "Another command is writing to {folder}. Waiting for it to finish…",
    "Otra orden está escribiendo en {folder}. Esperando a que termine…",
)
_BUSY = Text(
    "Another command is still writing to {folder}. Nothing was changed; try again when it ends.",
    "Otra orden sigue escribiendo en {folder}. No se cambió nada; repita cuando termine.",
)
_CANNOT_WRITE = Text(
    "The warehouse at {folder} could not be written: {cause}. What it held is intact.",
    "No se pudo escribir en el almacén de {folder}: {cause}. Lo que contenía sigue intacto.",
)


@contextmanager
def writing(warehouse: Warehouse, create: bool = False) -> Iterator[None]:
    """Hold the lock, with whatever a crash left behind cleared away or finished."""
    if not create or warehouse.format_file.exists():
        warehouse.format_version()
    try:
        warehouse.folder.mkdir(parents=True, exist_ok=True)
        with _locked(warehouse):
            if not warehouse.format_file.exists():
                write_whole(warehouse.format_file, json.dumps({"format_version": FORMAT_VERSION}).encode())
            shutil.rmtree(warehouse.staging, ignore_errors=True)
            if warehouse.run_ids() and not is_published(warehouse):
                publish(warehouse)
            try:
                yield
            finally:
                shutil.rmtree(warehouse.staging, ignore_errors=True)
    except OSError as cause:
        raise WarehouseError(_CANNOT_WRITE.format(folder=warehouse.folder, cause=cause.strerror or cause)) from cause


@contextmanager
def _locked(warehouse: Warehouse) -> Iterator[None]:
    lock = FileLock(warehouse.folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print(_WAITING.format(folder=warehouse.folder), file=sys.stderr)
        try:
            lock.acquire(timeout=float(os.environ.get("RODAL_LOCK_WAIT_S", DEFAULT_WAIT_S)))
        except Timeout:
            raise WarehouseError(_BUSY.format(folder=warehouse.folder)) from None
    try:
        yield
    finally:
        lock.release()
