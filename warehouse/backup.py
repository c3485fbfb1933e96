"""Backing up a warehouse's runs, inputs and ledger to one ZIP file, and restoring from one."""

import shutil
import uuid
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from rodal.core.errors import WarehouseError
from rodal.core.language import Text
from rodal.warehouse.durable import flush, flush_all, move
from rodal.warehouse.journal.chain import Ledger, read_ledger
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.writing import in_words, writing

_EXISTS = Text(
    "{file} exists, and a backup never replaces another. Choose a new name.",
    "{file} ya existe, y una copia nunca reemplaza a otra. Elija otro nombre.",
)
_CANNOT_WRITE = Text("{file} could not be written: {cause}.", "No se pudo escribir {file}: {cause}.")
_NOT_EMPTY = Text(
    "{folder} is not empty, and a restore never replaces a ledger. Move it aside, or name another with --warehouse.",
    "{folder} no está vacía, y una restauración nunca reemplaza un libro. Apártela o indique otra con --warehouse.",
)
_NO_BACKUP = Text(
    "{file} is not a whole backup of a warehouse ({cause}). Nothing was restored.",
    "{file} no es una copia completa de un almacén ({cause}). No se restauró nada.",
)
_CANNOT_RESTORE = Text(
    "{file} could not be restored to {folder}: {cause}", "No se pudo restaurar {file} en {folder}: {cause}"
)
_FOREIGN = Text("it holds {name}", "contiene {name}")
_LACKS = Text("it lacks {name}", "le falta {name}")


def _backed_up_paths(warehouse: Warehouse) -> tuple[Path, ...]:
    return warehouse.format_file, warehouse.ledger, warehouse.ledger_head, warehouse.runs, warehouse.inputs


def back_up(warehouse: Warehouse, file: Path) -> Ledger:
    """Write a new backup under the write lock, and return the ledger saved. A damaged ledger is refused."""
    with writing(warehouse):
        if file.exists():
            raise WarehouseError(_EXISTS.format(file=file))
        ledger, partial = read_ledger(warehouse), file.with_name(f".{file.name}.partial")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            with zipfile.ZipFile(
                partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
            ) as archive:
                for part in _backed_up_paths(warehouse):
                    for path in filter(Path.is_file, [part, *sorted(part.rglob("*"))]):
                        archive.write(path, path.relative_to(warehouse.folder))
            flush(partial)
            move(partial, file)
        except OSError as cause:
            raise WarehouseError(_CANNOT_WRITE.format(file=file, cause=in_words(cause))) from cause
        finally:
            if partial.exists():
                partial.unlink()
    return ledger


def restore(file: Path, warehouse: Warehouse) -> Ledger:
    """Restore a backup into a new or empty folder, and return its ledger.

    The backup is unpacked, checked and published in a folder beside the target, which is then renamed.
    """
    folder = warehouse.folder
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise WarehouseError(_NOT_EMPTY.format(folder=folder))
    unpacked = Warehouse(folder.with_name(f".{folder.name}.{uuid.uuid4().hex[:8]}.partial"))
    try:
        _unpack(file, unpacked)
        with writing(unpacked):
            ledger = read_ledger(unpacked)
        flush_all(unpacked.folder.rglob("*"))
        if folder.exists():
            folder.rmdir()
        move(unpacked.folder, folder)
    except (zipfile.BadZipFile, zlib.error, EOFError) as cause:
        raise WarehouseError(_NO_BACKUP.format(file=file, cause=cause)) from cause
    except OSError as cause:
        raise WarehouseError(_CANNOT_RESTORE.format(file=file, folder=folder, cause=in_words(cause))) from cause
    finally:
        shutil.rmtree(unpacked.folder, ignore_errors=True)
    return ledger


def _unpack(file: Path, warehouse: Warehouse) -> None:
    with zipfile.ZipFile(file) as archive:
        if warehouse.format_file.name not in archive.namelist():
            raise WarehouseError(_NO_BACKUP.format(file=file, cause=_LACKS.format(name=warehouse.format_file.name)))
        # A newer format may hold other things, and deserves its own refusal.
        archive.extract(warehouse.format_file.name, warehouse.folder)
        warehouse.format_version()
        known = {part.name for part in _backed_up_paths(warehouse)}
        for name in archive.namelist():
            parts = PurePosixPath(name).parts
            if not parts or parts[0] not in known or ".." in parts:
                raise WarehouseError(_NO_BACKUP.format(file=file, cause=_FOREIGN.format(name=name)))
        archive.extractall(warehouse.folder)
