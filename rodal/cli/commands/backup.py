"""`rodal backup` and `rodal restore`."""

from pathlib import Path
from typing import Annotated

from rodal.cli.app import UPKEEP, WarehouseFolder, command, option
from rodal.cli.output import tell
from rodal.core.language import Text

_SAVED = Text(
    "Saved {file}, with {transactions} ledger transaction(s). The last hash is {sha256}",
    "Se guardó {file}, con {transactions} transacción(es) del libro. El último hash es {sha256}",
)
_RESTORED = Text(
    "Restored {folder}, with {transactions} ledger transaction(s). The last hash is {sha256}\n"
    "Check it with `rodal verify`. Whatever was issued or retired after the backup is not in it.",
    "Se restauró {folder}, con {transactions} transacción(es) del libro. El último hash es {sha256}\n"
    "Compruébelo con `rodal verify`. No incluye lo emitido o retirado después de la copia.",
)


@command(
    UPKEEP,
    "Save the ledger, the runs and the inputs in one file.",
    "Guarda el libro, las ejecuciones y los datos en un archivo.",
)
def backup(
    file: Annotated[Path, option("The ZIP file to make.", "El archivo ZIP que se creará.")],
    /,
    *,
    warehouse: WarehouseFolder = None,
) -> None:
    """Save the ledger, runs and inputs in a new ZIP file, and print the ledger's last hash."""
    from rodal.warehouse.backup import back_up
    from rodal.warehouse.layout import Warehouse

    ledger = back_up(Warehouse.at(warehouse), file)
    tell(_SAVED.format(file=file, transactions=len(ledger.transactions), sha256=ledger.sha256))


@command(
    UPKEEP,
    "Make a warehouse from a backup, in a new folder.",
    "Crea un almacén a partir de una copia, en una carpeta nueva.",
)
def restore(
    file: Annotated[Path, option("A file made by `rodal backup`.", "Un archivo creado por `rodal backup`.")],
    /,
    *,
    warehouse: WarehouseFolder = None,
) -> None:
    """Make a warehouse from a backup in a new or empty folder, and print the ledger's last hash."""
    from rodal.warehouse import backup as backups
    from rodal.warehouse.layout import Warehouse

    place = Warehouse.at(warehouse)
    ledger = backups.restore(file, place)
    tell(_RESTORED.format(folder=place.folder, transactions=len(ledger.transactions), sha256=ledger.sha256))
