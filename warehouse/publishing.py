"""Building warehouse.duckdb and parquet/ from the record, and swapping them in. The caller holds the lock.

A reader keeps the file that it opened, so it neither blocks a run nor sees half of one.
"""

import hashlib
import json
import shutil
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import duckdb

from rodal import __version__
from rodal.accounting.result_tables import TREE_STOCKS
from rodal.core.columns import ResultSpec
from rodal.warehouse.durable import flush_all, link_or_copy, move, sha256_of, swap_in_folder, write_whole
from rodal.warehouse.journal.chain import Ledger, read_ledger, write_head
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.loading import LEDGER_TABLES, RUN_TABLES, load_tables
from rodal.warehouse.runs import project_states
from rodal.warehouse.schema import DATES_DUE, WAREHOUSE_INFO, fields_of, published_specs
from rodal.warehouse.sql import literal, no_rows, quoted

_MEMORY_LIMIT = "768MB"


@dataclass(frozen=True)
class Publication:
    """A new database and Parquet folder, built in staging and ready to swap in."""

    built: Warehouse
    """A folder in staging, with only the published files."""
    results_sha256: str
    """The hash of the tables' definitions, and of which run gave each project's results."""
    hashes: dict[str, str | None]


def publish(warehouse: Warehouse) -> None:
    """Rebuild the published files from the runs and the ledger on disk, and swap them in."""
    ledger = read_ledger(warehouse)
    swap_in(warehouse, ledger, build_publication(warehouse, ledger))


def build_publication(warehouse: Warehouse, ledger: Ledger) -> Publication:
    """Build the published files in staging, reusing unchanged tables. Readers see nothing until `swap_in`."""
    built, states = Warehouse(warehouse.staging / "publication"), project_states(warehouse).values()
    results = [(state.project_id, state.results_run_id) for state in states if state.results_run_id]
    definitions = (__version__, duckdb.__version__, published_specs())
    results_sha256 = hashlib.sha256(repr((definitions, results)).encode()).hexdigest()
    changed = _start_from_last(warehouse, built, ledger, results_sha256)
    if changed is None:
        _make_empty(built)
    settings: dict[str, str | bool | int | float | list[str]] = {
        "memory_limit": _MEMORY_LIMIT,
        "temp_directory": str(built.folder / "spill"),
        "autoinstall_known_extensions": False,
    }
    with duckdb.connect(config=settings) as connection, ThreadPoolExecutor(1) as exporter:
        # The oldest storage format opens in every DuckDB client. A file that is not yet in use needs no log.
        options = "STORAGE_VERSION 'v1.0.0', RECOVERY_MODE 'no_wal_writes'"
        connection.execute(f"attach {literal(built.database)} as built ({options}); use built")
        load_tables(connection, warehouse, ledger, warehouse.run_ids()[-1], only=changed)
        exported = exporter.submit(_export, connection.cursor(), built, changed or _tables())
        # Closing would checkpoint too, but would keep a full disk to itself.
        connection.execute("checkpoint built")
        exported.result()
        _link_stems(connection, built, warehouse.tree_files(results))
        connection.execute("use memory; detach built")
    flush_all([built.database, *built.parquet.rglob("*")])
    files = {built.database.name: built.database} | {spec.name: _parquet_file(built, spec) for spec in _tables()}
    return Publication(built, results_sha256, {name: sha256_of(file) for name, file in files.items()})


def swap_in(warehouse: Warehouse, ledger: Ledger, publication: Publication) -> None:
    """Replace the published files with a built publication, then stamp the warehouse as up to date."""
    write_head(warehouse, ledger)
    # A log that an analyst's writes left would be replayed into the new file.
    warehouse.database_log.unlink(missing_ok=True)
    move(publication.built.database, warehouse.database)
    swap_in_folder(publication.built.parquet, warehouse.parquet)
    contents = {"results_sha256": publication.results_sha256, "hashes": publication.hashes}
    write_whole(warehouse.stamp, json.dumps(warehouse.extent() | ledger.head | contents).encode())
    shutil.rmtree(publication.built.folder, ignore_errors=True)


def _tables() -> list[ResultSpec]:
    return [spec for spec in published_specs().values() if spec is not TREE_STOCKS]


def _parquet_file(warehouse: Warehouse, spec: ResultSpec) -> Path:
    return warehouse.parquet / spec.name / "part-0.parquet"


def _make_empty(built: Warehouse) -> None:
    shutil.rmtree(built.folder, ignore_errors=True)
    for name in published_specs():
        (built.parquet / name).mkdir(parents=True)


def _start_from_last(
    warehouse: Warehouse, built: Warehouse, ledger: Ledger, results_sha256: str
) -> list[ResultSpec] | None:
    """Copy the last publication into `built`, and return the tables to load again.

    None if some project's results have changed, or if a file is not byte for byte what was published.
    """
    stamp = warehouse.read_stamp()
    if stamp.get("results_sha256") != results_sha256 or stamp["format_version"] != warehouse.format_version():
        return None
    changed = list(LEDGER_TABLES if stamp["ledger_sha256"] != ledger.sha256 else (WAREHOUSE_INFO, DATES_DUE))
    changed += RUN_TABLES if stamp["run_id"] != warehouse.run_ids()[-1] else ()
    kept = [spec for spec in _tables() if spec not in changed]
    if any(sha256_of(_parquet_file(warehouse, spec)) != stamp["hashes"][spec.name] for spec in kept):
        return None
    _make_empty(built)
    try:
        shutil.copyfile(warehouse.database, built.database)
    except (FileNotFoundError, PermissionError):
        return None
    if sha256_of(built.database) != stamp["hashes"][built.database.name]:
        return None
    for spec in kept:
        link_or_copy(_parquet_file(warehouse, spec), _parquet_file(built, spec))
    return list(dict.fromkeys(changed))


def _export(connection: duckdb.DuckDBPyConnection, built: Warehouse, specs: Iterable[ResultSpec]) -> None:
    with connection:
        connection.execute("use built")
        for spec in specs:
            connection.execute(f"copy (from {quoted(spec.name)}) to {literal(_parquet_file(built, spec))}")


def _link_stems(connection: duckdb.DuckDBPyConnection, built: Warehouse, files: list[Path]) -> None:
    """Publish `tree_stocks` as links to the runs' own files, or as one empty file if there are none."""
    for file in files:
        link_or_copy(file, built.parquet / TREE_STOCKS.name / f"{file.stem}-{file.parents[1].name}.parquet")
    if not files:
        connection.execute(f"copy {no_rows(fields_of(TREE_STOCKS))} to {literal(_parquet_file(built, TREE_STOCKS))}")
