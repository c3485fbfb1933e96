"""Building warehouse.duckdb and parquet/ anew from the record, and swapping them in. The caller holds the lock.

A reader keeps the file that it opened, so it neither blocks a run nor sees half of one.
"""

import json
import shutil
from pathlib import Path

import duckdb

from rodal.methodologies.shared.result_tables import TREE_STOCKS
from rodal.warehouse.durable import flush_all, link_or_copy, move, swap_in_folder, write_whole
from rodal.warehouse.layout import Warehouse, tree_file
from rodal.warehouse.ledger.journal import Ledger, read_ledger, write_head
from rodal.warehouse.loading import load_tables
from rodal.warehouse.runs import project_states
from rodal.warehouse.schema import fields_of
from rodal.warehouse.sql import literal, no_rows, quoted

_MEMORY_LIMIT = "768MB"


def publish(warehouse: Warehouse) -> None:
    ledger = read_ledger(warehouse)
    swap_in(warehouse, ledger, build_publication(warehouse, ledger))


def build_publication(warehouse: Warehouse, ledger: Ledger) -> Path:
    """All that takes room on the disk happens here, and changes nothing that a reader sees."""
    build = warehouse.staging / "publication"
    shutil.rmtree(build, ignore_errors=True)
    (build / "parquet").mkdir(parents=True)
    database = build / warehouse.database.name
    settings: dict[str, str | bool | int | float | list[str]] = {
        "memory_limit": _MEMORY_LIMIT,
        "temp_directory": str(build / "spill"),
        "autoinstall_known_extensions": False,
    }
    with duckdb.connect(config=settings) as connection:
        # The oldest storage format opens in every DuckDB client.
        connection.execute(f"attach {literal(database)} as built (STORAGE_VERSION 'v1.0.0'); use built; begin")
        load_tables(connection, warehouse, ledger, warehouse.run_ids()[-1])
        connection.execute("commit")
        _export_parquet(connection, warehouse, build / "parquet")
        # Closing would checkpoint too, but would keep a full disk to itself.
        connection.execute("checkpoint built; use memory; detach built")
    flush_all([database, *(build / "parquet").rglob("*")])
    return build


def swap_in(warehouse: Warehouse, ledger: Ledger, build: Path) -> None:
    write_head(warehouse, ledger)
    # A log that an analyst's writes left would be replayed into the new file.
    warehouse.database_log.unlink(missing_ok=True)
    move(build / warehouse.database.name, warehouse.database)
    swap_in_folder(build / "parquet", warehouse.parquet)
    write_whole(warehouse.stamp, json.dumps(warehouse.extent() | ledger.head).encode())
    shutil.rmtree(build, ignore_errors=True)


def _export_parquet(connection: duckdb.DuckDBPyConnection, warehouse: Warehouse, folder: Path) -> None:
    def export(name: str, rows: str) -> None:
        (folder / name).mkdir(exist_ok=True)
        connection.execute(f"copy {rows} to {literal(folder / name / 'part-0.parquet')} (format parquet)")

    for (name,) in connection.execute("show tables").fetchall():
        export(name, f"(from {quoted(name)})")
    (folder / TREE_STOCKS.name).mkdir()
    states = project_states(warehouse).values()
    stems = [tree_file(warehouse.runs / s.results_run_id, s.project_id) for s in states if s.results_run_id]
    for file in (present := [file for file in stems if file.exists()]):
        link_or_copy(file, folder / TREE_STOCKS.name / f"{file.stem}-{file.parents[1].name}.parquet")
    if not present:
        export(TREE_STOCKS.name, no_rows(fields_of(TREE_STOCKS)))
