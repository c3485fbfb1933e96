"""A read-only connection to the current results, the stems, and every earlier run."""

import glob
import re
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import duckdb

from rodal.core.errors import WarehouseError
from rodal.core.language import Text
from rodal.warehouse import layout
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.sql import comments, literal, no_rows, parquet_scan, quoted

_NOT_PUBLISHED = Text(
    "The warehouse at {folder} has no published results. `rodal run` publishes them.",
    "El almacén de {folder} no tiene resultados publicados. `rodal run` los publica.",
)
_BEHIND = Text(
    "The published tables may be out of date. {cause}", "Las tablas publicadas pueden estar desactualizadas. {cause}"
)
_UNREADABLE = Text(
    "{file} cannot be read. Delete it, and the next command builds it again.",
    "No se puede leer {file}. Bórrelo y la próxima orden lo reconstruirá.",
)
_NO_RESULTS = Text(
    "Run {run} has no results for project {project}.", "La ejecución {run} no tiene resultados del proyecto {project}."
)


def connect(warehouse: Warehouse, for_sql: str | None = None) -> duckdb.DuckDBPyConnection:
    """Open a read-only connection to the current results, with `tree_stocks` and the schema `history`.

    With `for_sql`, those two are made only if that text names them, to save time.
    """
    catch_up(warehouse)
    if warehouse.format_version() < layout.FORMAT_VERSION and warehouse.run_ids():
        # It could not be migrated, as on read-only media, and its published tables lack this release's columns.
        connection = _loaded(warehouse, warehouse.run_ids()[-1])
    elif warehouse.database.exists():
        connection = open_published(warehouse)
    else:
        raise WarehouseError(_NOT_PUBLISHED.format(folder=warehouse.folder))
    if for_sql is None or re.search("tree_stocks", for_sql, re.IGNORECASE):
        _add_stems(connection, warehouse)
    if for_sql is None or re.search("history", for_sql, re.IGNORECASE):
        _add_history(connection, warehouse)
    return connection


def connect_to_run(warehouse: Warehouse, project_id: str, run_id: str) -> duckdb.DuckDBPyConnection:
    """Load one project's tables into memory as a run left them. The ledger's tables are today's."""
    from rodal.warehouse.runs import project_states

    warehouse.format_version()
    if run_id not in warehouse.run_ids() or project_id not in project_states(warehouse, run_id):
        raise WarehouseError(_NO_RESULTS.format(run=run_id, project=project_id))
    connection = _loaded(warehouse, run_id, project_id)
    _add_stems(connection, warehouse)
    return connection


def _loaded(warehouse: Warehouse, run_id: str, project_id: str | None = None) -> duckdb.DuckDBPyConnection:
    from rodal.warehouse.journal.chain import read_ledger
    from rodal.warehouse.loading import load_tables

    connection = _new_connection()
    load_tables(connection, warehouse, read_ledger(warehouse), run_id, project_id)
    return connection


def catch_up(warehouse: Warehouse) -> None:
    """Publish again if the published files are behind. A writer that holds the lock is left to do so."""
    if warehouse.is_behind():
        from rodal.warehouse.locking import BusyError
        from rodal.warehouse.writing import writing

        try:
            with suppress(BusyError), writing(warehouse, wait=False):
                pass
        except WarehouseError as cause:
            print(_BEHIND.format(cause=cause.text), file=sys.stderr)


def _new_connection() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"autoinstall_known_extensions": False})


def open_published(warehouse: Warehouse) -> duckdb.DuckDBPyConnection:
    """Open warehouse.duckdb read-only as it is, or a copy if a client has the file open for writing."""
    # Attached to a database of its own, because DuckDB would hand a second connection in this process the file that
    # the first opened, even after a run replaced it.
    connection = _new_connection()
    if warehouse.database_log.exists() or not _attached(connection, warehouse.database):
        # Someone has it open for writing, as most clients do by default. The open handle outlives the copy's name.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            if not _attached(connection, shutil.copyfile(warehouse.database, Path(folder, warehouse.database.name))):
                raise WarehouseError(_UNREADABLE.format(file=warehouse.database))
    connection.execute("use warehouse")
    return connection


def _attached(connection: duckdb.DuckDBPyConnection, database: Path) -> bool:
    try:
        connection.execute(f"attach {literal(database)} as warehouse (read_only)")
    except duckdb.Error:
        return False
    return True


def _add_stems(connection: duckdb.DuckDBPyConnection, warehouse: Warehouse) -> None:
    """Create the view `tree_stocks` over the runs' own files, which never change under a reader."""
    from rodal.accounting.result_tables import TREE_STOCKS
    from rodal.warehouse.schema import fields_of

    results = connection.execute("select project_id, results_run_id from projects where results_run_id is not null")
    files, fields = warehouse.tree_files(results.fetchall()), fields_of(TREE_STOCKS)
    # The empty head gives a column that older runs lack.
    rows = no_rows(fields) + (f" union all by name from {parquet_scan(files)}" if files else "")
    connection.execute(f"create temp view tree_stocks as {rows}; {comments('view', TREE_STOCKS, fields)}")


def _add_history(connection: duckdb.DuckDBPyConnection, warehouse: Warehouse) -> None:
    connection.execute("attach ':memory:' as history")
    for table in sorted({folder.name for folder in warehouse.runs.glob("*/*") if folder.is_dir()}):
        pattern = literal(Path(glob.escape(str(warehouse.runs)), "*", table, "*.parquet"))
        rows = f"read_parquet({pattern}, hive_partitioning = false, union_by_name = true)"
        connection.execute(f"create view history.{quoted(table)} as from {rows}")
