"""Where things lie in a warehouse folder.

`runs/`, `inputs/` and `ledger.jsonl` are the record, which only grows.
`warehouse.duckdb` and `parquet/` are built from it.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rodal import __version__
from rodal.core.errors import WarehouseError
from rodal.core.language import Text

FORMAT_VERSION = 2
RUN_ID = re.compile(r"\d{6,}-\d{8}T\d{6}")

_ABSENT = Text(
    "There is no warehouse at {folder}. Make one with `rodal run`, or name another with --warehouse.",
    "No hay almacén en {folder}. Créelo con `rodal run` o indique otro con --warehouse.",
)
_NEWER = Text(
    "The warehouse at {folder} has format {found}, and this release knows up to {known}. Upgrade Rodal.",
    "El almacén de {folder} tiene el formato {found} y esta versión conoce hasta el {known}. Actualice Rodal.",
)
_DAMAGED = Text(
    "{file} is damaged. Restore the warehouse from a backup.", "{file} está dañado. Restaure una copia del almacén."
)


@dataclass(frozen=True)
class Warehouse:
    """The paths inside one warehouse folder, which need not exist yet."""

    folder: Path

    @classmethod
    def at(cls, folder: "str | os.PathLike[str] | None" = None) -> "Warehouse":
        """The warehouse in `folder`; by default RODAL_WAREHOUSE, then ./rodal-warehouse."""
        return cls(Path(folder or os.environ.get("RODAL_WAREHOUSE") or "rodal-warehouse").expanduser().resolve())

    @property
    def database(self) -> Path:
        """The published DuckDB file, with every table but `tree_stocks`."""
        return self.folder / "warehouse.duckdb"

    @property
    def database_log(self) -> Path:
        """DuckDB's write-ahead log, which only a client that writes to the database leaves."""
        return self.folder / "warehouse.duckdb.wal"

    @property
    def parquet(self) -> Path:
        """The published tables as Parquet, in one folder for each."""
        return self.folder / "parquet"

    @property
    def inputs(self) -> Path:
        """The copies of input files, each named by its SHA-256."""
        return self.folder / "inputs"

    @property
    def runs(self) -> Path:
        """The committed runs, in one folder of Parquet tables for each."""
        return self.folder / "runs"

    @property
    def ledger(self) -> Path:
        """The hash-chained file of transactions, one to a line."""
        return self.folder / "ledger.jsonl"

    @property
    def ledger_head(self) -> Path:
        """The file with the ledger's length and last hash, which shows if the ledger is cut short."""
        return self.folder / "ledger.head.json"

    @property
    def stamp(self) -> Path:
        """The file that says how much of the record is published, with the published files' hashes."""
        return self.folder / ".published"

    def read_stamp(self) -> dict[str, Any]:
        """The contents of `stamp`; empty if the file is missing or damaged."""
        try:
            return dict(json.loads(self.stamp.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return {}

    def extent(self) -> dict[str, int | str]:
        """The versions, latest run and ledger size that a stamp must match. No run or transaction is read."""
        return {
            "format_version": self.format_version(),
            "rodal_version": __version__,
            "run_id": "".join(self.run_ids()[-1:]),
            "ledger_bytes": self.ledger.stat().st_size if self.ledger.exists() else 0,
        }

    def is_behind(self) -> bool:
        """Whether the published files must be built again: after a crash, an upgrade, or their loss."""
        extent = self.extent()
        if extent["format_version"] != FORMAT_VERSION:
            return True
        stamped = extent.items() <= self.read_stamp().items()
        return bool(extent["run_id"]) and not (stamped and self.database.exists() and self.parquet.exists())

    @property
    def staging(self) -> Path:
        """The folder of uncommitted work, which every writer clears."""
        return self.folder / ".staging"

    @property
    def format_file(self) -> Path:
        """The file that holds the format version, and marks the folder as a warehouse."""
        return self.folder / "format.json"

    def run_ids(self) -> list[str]:
        """The ids of the committed runs, oldest first."""
        names = (path.name for path in self.runs.iterdir()) if self.runs.is_dir() else ()
        return sorted(filter(RUN_ID.fullmatch, names), key=run_number)

    def tree_files(self, results: Iterable[tuple[str, str]]) -> list[Path]:
        """The `tree_stocks` file of each (project id, run id) that has stems."""
        files = (tree_file(self.runs / run_id, project_id) for project_id, run_id in results)
        return [file for file in files if file.exists()]

    def format_version(self) -> int:
        """Read the format version. Raises WarehouseError if it is missing, damaged or newer than this release's."""
        try:
            found = int(json.loads(self.format_file.read_bytes())["format_version"])
        except (FileNotFoundError, NotADirectoryError):
            raise WarehouseError(_ABSENT.format(folder=self.folder)) from None
        except (ValueError, KeyError, TypeError):
            raise WarehouseError(_DAMAGED.format(file=self.format_file)) from None
        if found > FORMAT_VERSION:
            raise WarehouseError(_NEWER.format(folder=self.folder, found=found, known=FORMAT_VERSION))
        return found


def run_number(run_id: str) -> int:
    """A run's place in its warehouse, from 1."""
    return int(run_id.partition("-")[0])


def file_stem(project_id: str) -> str:
    """A file name for an id that is safe on any file system. A hash suffix keeps similar ids apart."""
    digest = hashlib.sha256(project_id.encode()).hexdigest()[:10]
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '_', project_id)[:60]}-{digest}"


def tree_file(run_folder: Path, project_id: str) -> Path:
    """The Parquet file of one project's `tree_stocks` in a run's folder."""
    return run_folder / "tree_stocks" / f"{file_stem(project_id)}.parquet"
