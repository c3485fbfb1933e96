"""A run's folder: written in staging, then moved under runs/ in one step, which commits it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from rodal.accounting.result_tables import TREE_STOCKS
from rodal.core.causes import rank
from rodal.core.columns import ResultSpec
from rodal.core.findings import ID_NAMES, Finding
from rodal.core.language import current_language
from rodal.core.results import Rows
from rodal.warehouse.arrow import to_arrow
from rodal.warehouse.durable import flush, flush_all, move
from rodal.warehouse.layout import Warehouse, run_number, tree_file
from rodal.warehouse.schema import FINDINGS, PROJECTS, RUNS
from rodal.warehouse.seals import seal

Status = Literal["current", "stale", "blocked"]
_STEMS_PER_ROW_GROUP = 131_072


@dataclass(frozen=True)
class ProjectState:
    """A project's status after a run, and which runs checked and computed it: a row of `projects`."""

    project_id: str
    name: str
    methodology: str | None
    start_date: date | None
    status: Status
    folder: str
    errors: int
    checked_run_id: str
    results_run_id: str | None = None
    as_of: date | None = None
    code_sha256: str | None = None
    fingerprint: str | None = None
    expires_on: date | None = None
    edition: int = 1
    calculated_on: date | None = None

    @property
    def gone(self) -> bool:
        """Whether the portfolio no longer has a project of this id."""
        return self.status == "stale" and not self.errors


def utc_now() -> datetime:
    """The time in UTC without a time zone, as the warehouse stores timestamps."""
    return datetime.now(UTC).replace(tzinfo=None)


def new_run_id(warehouse: Warehouse, started_at: datetime) -> str:
    """The next run's id: its number and start time, as in 000007-20260819T031500."""
    earlier = warehouse.run_ids()
    return f"{run_number(earlier[-1]) + 1 if earlier else 1:06}-{started_at:%Y%m%dT%H%M%S}"


def project_states(warehouse: Warehouse, run_id: str | None = None) -> dict[str, ProjectState]:
    """Each project's state by id, as a run left it; by default the latest run."""
    run_id = run_id or next(reversed(warehouse.run_ids()), None)
    if run_id is None:
        return {}
    rows = read_table([warehouse.runs / run_id], PROJECTS).select([field.name for field in fields(ProjectState)])
    return {row["project_id"]: ProjectState(**row | {"edition": row["edition"] or 1}) for row in rows.to_pylist()}


def table_files(run_folders: Iterable[Path], table: str) -> list[Path]:
    """The Parquet files that these runs wrote for one table, run by run."""
    return [file for folder in run_folders for file in sorted((folder / table).glob("*.parquet"))]


def read_table(run_folders: Iterable[Path], spec: ResultSpec) -> pa.Table:
    """Read every row that these runs wrote to a table. A column that an older run lacks is null."""
    parts = [pq.ParquetFile(file).read() for file in table_files(run_folders, spec.name)]
    return pa.concat_tables([to_arrow(spec, "", []), *parts], promote_options="default")


def read_results(run_folders: Iterable[Path], spec: ResultSpec, states: Iterable[ProjectState]) -> pa.Table:
    """Read a table from these runs, keeping for each project only the rows of its `results_run_id`."""
    table = read_table(run_folders, spec)
    wanted = pa.array([f"{state.results_run_id} {state.project_id}" for state in states], pa.string())
    return table.filter(pc.is_in(pc.binary_join_element_wise(table["run_id"], table["project_id"], " "), wanted))


def finding_rows(findings: Sequence[Finding], scope: Literal["project", "portfolio"]) -> Rows:
    """Turn findings into ranked rows of the `findings` table, with each message in both languages."""
    names = ("severity", "rule", "file", "sheet", "row", "column", "value", *ID_NAMES, "at_stake_tco2e", "holds_from")
    records = [
        {
            **{name: getattr(finding, name) for name in names},
            "cause": finding.shared_cause,
            "extent": finding.at_stake_tco2e if finding.extent is None else finding.extent,
            "message": message.in_(current_language()),
            "message_en": message.en,
            "message_es": message.es,
            "total_rows": finding.total,
            "scope": scope,
            "fingerprint": finding.fingerprint if finding.severity in ("hold", "warning") else None,
        }
        for finding, message in ((finding, finding.message) for finding in findings)
    ]
    return Rows.of_records(FINDINGS, sorted(records, key=rank))


def write_rows(run_folder: Path, part: str, results: Iterable[tuple[str, Rows]]) -> None:
    """Write rows of any projects and tables: one file for each table, and one for each project's stems."""
    by_table: dict[ResultSpec, list[tuple[str, Rows]]] = {}
    for project_id, rows in results:
        if not len(rows):
            continue
        if rows.spec is TREE_STOCKS:
            _write(tree_file(run_folder, project_id), to_arrow(TREE_STOCKS, run_folder.name, [(project_id, rows)]))
        else:
            by_table.setdefault(rows.spec, []).append((project_id, rows))
    for spec, parts in by_table.items():
        _write(run_folder / spec.name / f"{part}.parquet", to_arrow(spec, run_folder.name, parts))


def write_records(run_folder: Path, spec: ResultSpec, records: Iterable[Mapping[str, object]]) -> None:
    """Write a table's `run.parquet` from one mapping for each row, which holds its `project_id` if it has one."""
    rows = [(str(record.pop("project_id", "")), Rows.of_records(spec, [record])) for record in map(dict, records)]
    write_rows(run_folder, "run", rows)


def _write(path: Path, table: pa.Table) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    text = [field.name for field in table.schema if field.type == pa.string() or pa.types.is_dictionary(field.type)]
    pq.write_table(
        table,
        path,
        row_group_size=_STEMS_PER_ROW_GROUP,
        write_batch_size=_STEMS_PER_ROW_GROUP,
        use_dictionary=text,
        write_statistics=[name for name in ("project_id", "campaign", "contract_id") if name in text],
        store_schema=False,
    )


def carry_portfolio_findings(warehouse: Warehouse, run_folder: Path) -> None:
    """Copy the last run's cross-project findings into this run, for when no project has changed."""
    name = Path(FINDINGS.name, "portfolio.parquet")
    if (earlier := warehouse.runs / warehouse.run_ids()[-1] / name).exists():
        table = pq.ParquetFile(earlier).read()
        run_ids = pa.repeat(run_folder.name, len(table))
        _write(run_folder / name, table.set_column(table.schema.get_field_index("run_id"), "run_id", run_ids))


def commit_run(
    warehouse: Warehouse,
    run_folder: Path,
    run: Mapping[str, object],
    states: Iterable[ProjectState],
) -> None:
    """Write the run's rows of `runs` and `projects`, seal its folder, force it to disk and move it under runs/."""
    write_records(run_folder, RUNS, [run])
    write_records(run_folder, PROJECTS, map(asdict, sorted(states, key=lambda state: state.project_id)))
    seal(run_folder)
    flush_all(run_folder.rglob("*"))
    warehouse.runs.mkdir(exist_ok=True)
    for folder in filter(Path.exists, (warehouse.inputs, warehouse.folder)):
        flush(folder)
    move(run_folder, warehouse.runs / run_folder.name)
