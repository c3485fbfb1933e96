"""Filling a DuckDB database with the tables as one run left them, and with the ledger's."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pyarrow.parquet as pq

from rodal.accounting.result_tables import TREE_STOCKS
from rodal.core.columns import Field, ResultSpec
from rodal.warehouse.arrow import records_to_arrow
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.records import WAIVER_MARGIN
from rodal.warehouse.journal.rounding import NOISE_TCO2E
from rodal.warehouse.journal.tables import ledger_tables
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.runs import project_states, table_files
from rodal.warehouse.schema import (
    BALANCES,
    DATES_DUE,
    FINDINGS,
    INPUT_FILES,
    ISSUANCES,
    LEDGER,
    PROJECTS,
    RECALCULATIONS,
    RUNS,
    WAIVERS,
    WAREHOUSE_INFO,
    fields_of,
    published_specs,
    result_specs,
)
from rodal.warehouse.sql import SQL_TYPES, comments, literal, parquet_scan, quoted

_TABLES_AT_ONCE = 3
_DATES_DUE = f"""
    select *, due_date < current_date as overdue from (
        select project_id, run_id, 'monitoring' as kind, stratum, null::varchar as period, due_date
        from monitoring_schedule
        union all
        select project_id, run_id, 'verification', null, period, (
            case when ex_ante then start_date else end_date end
            + to_years(case when net_tco2e < -{NOISE_TCO2E} then 0 else 1 end)
        )::date
        from periods p
        where not exists (from issuances i where i.project_id = p.project_id and i.period = p.period)
    )
    where project_id not in (select project_id from projects where status = 'stale' and errors = 0)
    order by due_date, project_id, kind, stratum, period
"""
_MARK_WAIVED = f"""
    update findings f set waived = severity = 'hold' and exists (
        from waivers w where w.project_id = f.project_id and w.fingerprint = f.fingerprint
            and coalesce(f.extent <= w.extent + {WAIVER_MARGIN} * abs(w.extent), true)
    )
"""

LEDGER_TABLES = (LEDGER, BALANCES, ISSUANCES, WAIVERS, FINDINGS, WAREHOUSE_INFO, DATES_DUE)
"""The tables that a posting changes. Any publication changes the last two."""
RUN_TABLES = (RUNS, PROJECTS, FINDINGS, INPUT_FILES, RECALCULATIONS)
"""The tables that a run changes even if it computes nothing."""


def load_tables(
    connection: duckdb.DuckDBPyConnection,
    warehouse: Warehouse,
    ledger: Ledger,
    run_id: str,
    project_id: str | None = None,
    only: Collection[ResultSpec] | None = None,
) -> None:
    """Create every table but `tree_stocks` as `run_id` left it, for all projects or for one.

    With `only`, just those tables are replaced. `warehouse_info` and `dates_due` always are.
    """
    wanted = published_specs().values() if only is None else only
    for spec, rows in ledger_tables(ledger, project_id).items():
        if spec in wanted:
            _load_records(connection, spec, rows)
    _load_results(connection, warehouse, run_id, project_id, wanted)
    if FINDINGS in wanted:
        connection.execute(_MARK_WAIVED)
    info = {"run_id": run_id, "format_version": warehouse.format_version(), **ledger.head}
    _load_records(connection, WAREHOUSE_INFO, [info])
    connection.execute(f"create or replace view dates_due as {_DATES_DUE}")
    connection.execute(comments("view", DATES_DUE, fields_of(DATES_DUE)))


def _create_table(connection: duckdb.DuckDBPyConnection, spec: ResultSpec, fields: Sequence[Field]) -> None:
    columns = ", ".join(f"{quoted(field.name)} {SQL_TYPES[field.kind]}" for field in fields)
    create = f"create or replace table {quoted(spec.name)} ({columns})"
    connection.execute(f"begin; {create}; {comments('table', spec, fields)}; commit")


def _load_records(
    connection: duckdb.DuckDBPyConnection, spec: ResultSpec, records: Sequence[Mapping[str, object]]
) -> None:
    _create_table(connection, spec, fields_of(spec))
    if records:
        connection.register("records", records_to_arrow(spec, records))
        connection.execute(f"insert into {quoted(spec.name)} from records")
        connection.unregister("records")


def _load_results(
    connection: duckdb.DuckDBPyConnection,
    warehouse: Warehouse,
    latest: str,
    project_id: str | None,
    wanted: Collection[ResultSpec],
) -> None:
    """Load the tables that runs write. A project's rows come from the run that last checked or computed it."""
    run_ids = warehouse.run_ids()
    run_ids = run_ids[: run_ids.index(latest) + 1]
    states = [state for key, state in project_states(warehouse, latest).items() if project_id in (None, key)]
    database = connection.execute("select current_database()").fetchall()[0][0]

    def load(spec: ResultSpec, runs: Iterable[str | None], condition: str = "true", select: str = "*") -> None:
        if spec not in wanted:
            return
        files = table_files((warehouse.runs / run for run in sorted(set(filter(None, runs)))), spec.name)
        fields, rows = list(fields_of(spec)), parquet_scan(files)
        known = {field.name for field in fields}
        found = {name: None for file in files for name in pq.read_schema(file).names if name not in known}
        fields += [Field(name, "text", "A further column of the user's file") for name in found]
        if project_id is not None and spec is not RUNS:
            condition = f"r.project_id = {literal(project_id)} and {condition}"
        # One run's files are already in the order of their projects, so taking them whole needs no sort.
        chosen = f"where {condition} order by project_id, filename, file_row_number" if condition != "true" else ""
        with connection.cursor() as cursor:
            cursor.execute(f"use {quoted(database)}")
            _create_table(cursor, spec, fields)
            if files:
                cursor.execute(f"insert into {quoted(spec.name)} by name select {select} from {rows} r {chosen}")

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
    load(RECALCULATIONS, run_ids, "true qualify run_id = max(run_id) over (partition by project_id)")
    current = "true" if {latest, None}.issuperset(computed) else from_run("p.results_run_id")
    specs = [spec for spec in result_specs().values() if spec not in (*RUN_TABLES, TREE_STOCKS)]
    with ThreadPoolExecutor(_TABLES_AT_ONCE) as threads:
        list(threads.map(lambda spec: load(spec, computed, current), specs))
