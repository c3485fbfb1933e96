"""A read-only connection to the current results, the stems, and every earlier run."""

import glob
import re
import shutil
import tempfile
from pathlib import Path

import duckdb

from rodal.core.errors import WarehouseError
from rodal.core.language import Text
from rodal.warehouse.layout import Warehouse, tree_file
from rodal.warehouse.sql import literal, parquet_scan, quoted

_NOT_PUBLISHED = Text(
    "The warehouse at {folder} has no published results. `rodal run` publishes them.",
    "El almacén de {folder} no tiene resultados publicados. `rodal run` los publica.",
)


def connect(warehouse: Warehouse, for_sql: str | None = None) -> duckdb.DuckDBPyConnection:
    """With `for_sql`, `tree_stocks` and the schema `history` are made only if that text names them, which is quicker."""
    warehouse.format_version()
    if not warehouse.database.exists():
        raise WarehouseError(_NOT_PUBLISHED.format(folder=warehouse.folder))
    # A database of its own, because DuckDB would hand a second connection in this process the file that the first
    # opened, even after a run replaced it. No extension is ever downloaded.
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    _attach(connection, warehouse.database)
    connection.execute("use warehouse")
    if for_sql is None or re.search("tree_stocks", for_sql, re.IGNORECASE):
        _add_stems(connection, warehouse)
    if for_sql is None or re.search("history", for_sql, re.IGNORECASE):
        _add_history(connection, warehouse)
    return connection


def _attach(connection: duckdb.DuckDBPyConnection, database: Path) -> None:
    try:
        connection.execute(f"attach {literal(database)} as warehouse (read_only)")
    except (duckdb.IOException, duckdb.BinderException, duckdb.ConnectionException):
        # Someone has it open for writing, as most clients do by default. The open handle outlives the copy's name.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            copy = shutil.copyfile(database, Path(folder, database.name))
            connection.execute(f"attach {literal(copy)} as warehouse (read_only)")


def _add_stems(connection: duckdb.DuckDBPyConnection, warehouse: Warehouse) -> None:
    """Read from the runs' own files, which never change under a reader."""
    results = connection.execute("select project_id, results_run_id from projects where results_run_id is not null")
    stems = (tree_file(warehouse.runs / run_id, project_id) for project_id, run_id in results.fetchall())
    files = [file for file in stems if file.exists()] or list((warehouse.parquet / "tree_stocks").glob("*.parquet"))
    if files:
        connection.execute(f"create temp view tree_stocks as from {parquet_scan(files, 'union_by_name = false')}")


def _add_history(connection: duckdb.DuckDBPyConnection, warehouse: Warehouse) -> None:
    connection.execute("attach ':memory:' as history")
    for table in sorted({folder.name for folder in warehouse.runs.glob("*/*") if folder.is_dir()}):
        pattern = literal(Path(glob.escape(str(warehouse.runs)), "*", table, "*.parquet"))
        by_name = table != "tree_stocks"
        rows = f"read_parquet({pattern}, hive_partitioning = false, union_by_name = {by_name})"
        connection.execute(f"create view history.{quoted(table)} as from {rows}")
