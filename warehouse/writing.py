"""Opening a warehouse for writing."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from rodal.core.errors import WarehouseError
from rodal.core.language import Text
from rodal.warehouse import layout
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.locking import locked
from rodal.warehouse.migrations import migrate, write_format
from rodal.warehouse.publishing import publish

DISK_FAULTS = (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)

_CANNOT_WRITE = Text(
    "The warehouse at {folder} could not be written: {cause}. What it held is intact.",
    "No se pudo escribir en el almacén de {folder}: {cause}. Lo que contenía sigue intacto.",
)
_QUESTION_MARK = Text(
    "DuckDB cannot write under a path with a question mark. Rename {folder}.",
    "DuckDB no puede escribir en una ruta con un signo de interrogación. Cambie el nombre de {folder}.",
)


@contextmanager
def writing(warehouse: Warehouse, create: bool = False, wait: bool = True) -> Iterator[None]:
    """Hold the write lock on a warehouse that is migrated, published and clear of a crash's leftovers.

    With `create`, a missing warehouse is made. A disk fault inside the block becomes a WarehouseError.
    """
    if not create or warehouse.format_file.exists():
        warehouse.format_version()
    if "?" in str(warehouse.folder).removeprefix("\\\\?"):
        raise WarehouseError(_QUESTION_MARK.format(folder=warehouse.folder))
    try:
        warehouse.folder.mkdir(parents=True, exist_ok=True)
        with locked(warehouse, wait):
            if not warehouse.format_file.exists():
                write_format(warehouse, layout.FORMAT_VERSION)
            migrate(warehouse)
            _clear_leftovers(warehouse)
            try:
                if warehouse.is_behind():
                    publish(warehouse)
                yield
            finally:
                _clear_leftovers(warehouse)
    except DISK_FAULTS as cause:
        raise WarehouseError(_CANNOT_WRITE.format(folder=warehouse.folder, cause=in_words(cause))) from cause


def in_words(fault: Exception) -> str:
    """A fault's cause for a message, such as "No space left on device", without the error number."""
    return str(getattr(fault, "strerror", None) or fault)


def _clear_leftovers(warehouse: Warehouse) -> None:
    shutil.rmtree(warehouse.staging, ignore_errors=True)
    for partial in warehouse.inputs.glob(".*.partial"):
        partial.unlink()
