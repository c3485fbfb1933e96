"""Building warehouse.duckdb and parquet/ anew from the runs, and swapping them in.

A reader keeps the file that it opened, so it neither blocks a run nor sees half of one.
"""

import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

import duckdb

from rodal.core.columns import Field, ResultSpec
from rodal.methodologies.shared.result_tables import TREE_STOCKS
from rodal.warehouse.durable import flush_all, link_or_copy, move, swap_in_folder, write_whole
from rodal.warehouse.layout import FORMAT_VERSION, Warehouse, tree_file
from rodal.warehouse.runs import ProjectState, project_states, table_files
from rodal.warehouse.schema import FINDINGS, INPUT_FILES, PROJECTS, RUNS, fields_of, result_specs
from rodal.warehouse.sql import literal, parquet_scan, quoted

SQL_TYPES = {
    "text": "VARCHAR",
    "number": "DOUBLE",
    "integer": "BIGINT",
    "date": "DATE",
    "boolean": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}
WAREHOUSE_INFO = ResultSpec(
    "warehouse_info",
    "One row on the warehouse itself",
    (
        Field("format_version", "integer", "The version of its layout"),
        Field("run_id", "text", "The latest run"),
    ),
)
_MEMORY_LIMIT = "768MB"


def _stamp_file(warehouse: Warehouse) -> Path:
    return warehouse.folder / ".published"


def _stamp(warehouse: Warehouse) -> str:
    return "".join(warehouse.run_ids()[-1:])


def is_published(warehouse: Warehouse) -> bool:
    """False after a crash between a commit and its publication, or if the published files were deleted."""
    stamp = _stamp_file(warehouse)
    present = warehouse.database.exists() and warehouse.parquet.exists() and stamp.exists()
    return present and stamp.read_text() == _stamp(warehouse)


def publish(warehouse: Warehouse) -> None:
    """The caller holds the writer's lock."""
    build = warehouse.staging / "publication"
    shutil.rmtree(build, ignore_errors=True)
    (build / "parquet").mkdir(parents=True)
    database = build / warehouse.database.name
    states = list(project_states(warehouse).values())
    settings: dict[str, str | bool | int | float | list[str]] = {
        "memory_limit": _MEMORY_LIMIT,
        "temp_directory": str(build / "spill"),
    }
    with duckdb.connect(config=settings) as connection:
        # The oldest storage format opens in every DuckDB client.
        connection.execute(f"attach {literal(database)} as built (STORAGE_VERSION 'v1.0.0'); use built; begin")
        _load_results(connection, warehouse, states)
        create_table(connection, WAREHOUSE_INFO, WAREHOUSE_INFO.fields)
        connection.execute(f"insert into warehouse_info values ({FORMAT_VERSION}, {literal(_stamp(warehouse))})")
        connection.execute("commit")
        _export_parquet(connection, warehouse, states, build / "parquet")
        connection.execute("use memory; detach built")
    flush_all([database, *(build / "parquet").rglob("*")])
    # A log that an analyst's writes left would be replayed into the new file.
    warehouse.database.with_suffix(".duckdb.wal").unlink(missing_ok=True)
    move(database, warehouse.database)
    swap_in_folder(build / "parquet", warehouse.parquet)
    write_whole(_stamp_file(warehouse), _stamp(warehouse).encode())
    shutil.rmtree(build, ignore_errors=True)


def create_table(connection: duckdb.DuckDBPyConnection, spec: ResultSpec, fields: Sequence[Field]) -> None:
    columns = ", ".join(f"{quoted(field.name)} {SQL_TYPES[field.kind]}" for field in fields)
    connection.execute(f"create table {quoted(spec.name)} ({columns}); {comments('table', spec, fields)}")


def comments(kind: str, spec: ResultSpec, fields: Iterable[Field]) -> str:
    name = quoted(spec.name)
    statements = [f"comment on {kind} {name} is {literal(spec.meaning)}"]
    for field in fields:
        meaning = f"{field.meaning} ({field.unit})" if field.unit else field.meaning
        statements.append(f"comment on column {name}.{quoted(field.name)} is {literal(meaning)}")
    return "; ".join(statements)


def _load_results(connection: duckdb.DuckDBPyConnection, warehouse: Warehouse, states: list[ProjectState]) -> None:
    run_ids = warehouse.run_ids()
    latest = run_ids[-1]

    def load(spec: ResultSpec, runs: Iterable[str | None], condition: str = "true", select: str = "*") -> None:
        files = table_files((warehouse.runs / run for run in sorted(set(filter(None, runs)))), spec.name)
        fields, rows = list(fields_of(spec)), parquet_scan(files)
        if files:
            known = {field.name for field in fields}
            found = [row[0] for row in connection.execute(f"describe from {rows}").fetchall()]
            fields += [
                Field(name, "text", "A further column of the user's file") for name in found if name not in known
            ]
        create_table(connection, spec, fields)
        if files:
            order = "run_id" if spec is RUNS else "project_id, filename, file_row_number"
            connection.execute(
                f"insert into {quoted(spec.name)} by name select {select} from {rows} r where {condition} order by {order}"
            )

    def from_run(run_column: str) -> str:
        return f"exists (from projects p where p.project_id = r.project_id and {run_column} = r.run_id)"

    load(RUNS, run_ids)
    load(PROJECTS, [latest])
    checked, computed = [state.checked_run_id for state in states], [state.results_run_id for state in states]
    language = connection.execute(f"select language from runs where run_id = {literal(latest)}").fetchall()[0][0]
    load(
        FINDINGS,
        [latest, *checked],
        f"if(scope = 'portfolio', run_id = {literal(latest)}, {from_run('p.checked_run_id')})",
        f"* replace ({quoted(f'message_{language}')} as message)",
    )
    load(INPUT_FILES, [*checked, *computed], from_run("coalesce(p.results_run_id, p.checked_run_id)"))
    for spec in result_specs().values():
        if spec not in (RUNS, PROJECTS, FINDINGS, INPUT_FILES, TREE_STOCKS):
            load(spec, computed, from_run("p.results_run_id"))


def _export_parquet(
    connection: duckdb.DuckDBPyConnection, warehouse: Warehouse, states: list[ProjectState], folder: Path
) -> None:
    def export(name: str, rows: str) -> None:
        (folder / name).mkdir(exist_ok=True)
        connection.execute(f"copy {rows} to {literal(folder / name / 'part-0.parquet')} (format parquet)")

    for (name,) in connection.execute("show tables").fetchall():
        export(name, f"(from {quoted(name)})")
    (folder / TREE_STOCKS.name).mkdir()
    stems = [tree_file(warehouse.runs / s.results_run_id, s.project_id) for s in states if s.results_run_id]
    for file in (present := [file for file in stems if file.exists()]):
        link_or_copy(file, folder / TREE_STOCKS.name / f"{file.stem}-{file.parents[1].name}.parquet")
    if not present:
        nothing = ", ".join(f"null::{SQL_TYPES[f.kind]} as {quoted(f.name)}" for f in fields_of(TREE_STOCKS))
        export(TREE_STOCKS.name, f"(select {nothing} limit 0)")
