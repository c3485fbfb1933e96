"""Writing the evidence archive: one project's inputs, results, ledger and reports, and nothing of any other's."""

import hashlib
import io
import os
import tempfile
import zipfile
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from rodal.accounting.result_tables import SHARED_RESULTS, TREE_STOCKS
from rodal.core.columns import ResultSpec
from rodal.core.errors import RodalError, UsageError, WarehouseError
from rodal.core.language import Language, Text
from rodal.intake.files import CHUNK_BYTES
from rodal.methodologies import find_methodology
from rodal.reports.archive.format import (
    CHECKSUMS,
    FORMAT_VERSION,
    JOURNAL,
    LEDGER_FOLDER,
    MANIFEST,
    Calculation,
    Manifest,
    csv_bytes,
)
from rodal.reports.archive.inputs import place_inputs
from rodal.reports.archive.readme import readme
from rodal.reports.monitoring import write_report
from rodal.reports.source import ProjectSource, open_project
from rodal.reports.workbook import write_workbook
from rodal.warehouse.arrow import records_to_arrow
from rodal.warehouse.durable import flush, move, sha256_of
from rodal.warehouse.journal.chain import Ledger, read_ledger
from rodal.warehouse.journal.tables import ledger_tables
from rodal.warehouse.layout import Warehouse, file_stem, tree_file
from rodal.warehouse.results import Archive
from rodal.warehouse.runs import project_states, utc_now
from rodal.warehouse.schema import FINDINGS, INPUT_FILES, RECALCULATIONS, fields_of
from rodal.warehouse.stored_inputs import is_intact, stored_path

_INPUT_DAMAGED = Text(
    "The warehouse's copy of {file} ({path}) is missing or does not match its hash. Put it back from a backup.",
    "La copia de {file} en el almacén ({path}) falta o no coincide con su hash. Repóngala desde un respaldo.",
)
_NOT_A_ZIP = Text(
    "--out must name a file that ends in .zip, and {path} is not one.",
    "--out debe nombrar un archivo terminado en .zip, y {path} no lo es.",
)
_CANNOT_WRITE = Text(
    "{path} could not be written: {cause}. Name another --out.",
    "No se pudo escribir {path}: {cause}. Indique otro --out.",
)
_CHANGED_MEANWHILE = Text(
    "The warehouse changed during the export, so nothing was written. Export again.",
    "El almacén cambió durante la exportación y no se escribió nada. Exporte de nuevo.",
)


class _Zip:
    """Adds files to a ZIP and keeps the SHA-256 of each. A name that was already added is skipped."""

    def __init__(self, file: zipfile.ZipFile, written_at: datetime) -> None:
        self._file, self._written_at = file, written_at.timetuple()[:6]
        self.hashes: dict[str, str] = {}

    def add(self, name: str, content: bytes | Path) -> None:
        if name in self.hashes:
            return
        entry, digest = zipfile.ZipInfo(name, self._written_at), hashlib.sha256()
        entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o100644 << 16
        entry.file_size = content.stat().st_size if isinstance(content, Path) else len(content)
        source = content.open("rb") if isinstance(content, Path) else io.BytesIO(content)
        with source, self._file.open(entry, "w") as target:
            while chunk := source.read(CHUNK_BYTES):
                digest.update(chunk)
                target.write(chunk)
        self.hashes[name] = digest.hexdigest()

    def add_table(self, stem: str, table: pa.Table) -> None:
        parquet = io.BytesIO()
        pq.write_table(table, parquet)
        self.add(f"{stem}.parquet", parquet.getvalue())
        self.add(f"{stem}.csv", csv_bytes(table))


def export_project(warehouse: Warehouse, project_id: str, path: Path, language: Language) -> str:
    """Write a project's evidence archive, and return its SHA-256. Only a whole archive replaces a file at `path`."""
    if path.suffix.lower() != ".zip" or os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a bad name)
        raise UsageError(_NOT_A_ZIP.format(path=path))
    warehouse.format_version()
    ledger = read_ledger(warehouse)
    with open_project(warehouse, project_id) as source:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".rodal-", dir=path.parent) as scratch:
                partial = Path(scratch, "archive.zip")
                with zipfile.ZipFile(partial, "w") as file:
                    _add_all(file, source, ledger, Path(scratch), language)
                # No lock is held, so that a warehouse on read-only media exports too.
                if read_ledger(warehouse).book(project_id).transactions != ledger.book(project_id).transactions:
                    raise WarehouseError(_CHANGED_MEANWHILE)
                flush(partial)
                move(partial, path)
        except OSError as cause:
            raise RodalError(_CANNOT_WRITE.format(path=path, cause=cause.strerror or cause)) from cause
    return sha256_of(path) or ""


def _add_all(file: zipfile.ZipFile, source: ProjectSource, ledger: Ledger, scratch: Path, language: Language) -> None:
    now, book, record = utc_now(), ledger.book(source.project_id), Archive(source.warehouse)
    archive = _Zip(file, now)
    posted = (transaction.run_id for transaction in reversed(book.transactions) if transaction.claims)
    run_ids = dict.fromkeys([source.run_id, *posted])
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        project_id=source.project_id,
        exported_at=now,
        calculations=tuple(_add_calculation(archive, source, record, ledger, run_id) for run_id in run_ids),
        ledger_transactions=len(ledger.hashes),
        ledger_sha256=ledger.sha256,
    )
    _add_ledger(archive, source, ledger)
    _add_reports(archive, "reports/", source, scratch, language)
    for period, claim in book.standing.items():
        if not claim.vanished:
            with open_project(source.warehouse, source.project_id, period) as issued:
                _add_reports(archive, f"reports/{file_stem(period)}/", issued, scratch, language)
    archive.add("README.txt", readme(source, manifest).in_(language).encode())
    archive.add(MANIFEST, manifest.model_dump_json(indent=2).encode())
    archive.add(CHECKSUMS, "".join(f"{sha256}  {name}\n" for name, sha256 in sorted(archive.hashes.items())).encode())


def computed_specs(methodology: str) -> Iterable[ResultSpec]:
    """The tables that follow from a project's inputs alone."""
    return (*SHARED_RESULTS, *find_methodology(methodology).results)


def _add_calculation(archive: _Zip, source: ProjectSource, record: Archive, ledger: Ledger, run_id: str) -> Calculation:
    """Add one run's inputs and result tables, and return the run's entry for the manifest."""
    warehouse, project_id = source.warehouse, source.project_id
    results, state = record.results(project_id, run_id), project_states(warehouse, run_id)[project_id]
    folder = "" if run_id == source.run_id else f"issued/{run_id}/"
    inputs = place_inputs(results.inputs, folder)
    for stored in inputs:
        if not is_intact(warehouse, stored):
            raise WarehouseError(_INPUT_DAMAGED.format(file=stored.file, path=stored_path(warehouse, stored)))
        archive.add(stored.path, stored_path(warehouse, stored))

    counts = {}
    for spec in (*computed_specs(state.methodology or ""), FINDINGS, INPUT_FILES):
        stem = f"{folder}results/{spec.name}"
        if spec is TREE_STOCKS:
            stems = tree_file(warehouse.runs / run_id, project_id)
            counts[spec.name] = pq.read_metadata(stems).num_rows if stems.exists() else 0
            if counts[spec.name]:
                archive.add(f"{stem}.parquet", stems)
        elif counts.setdefault(spec.name, len(table := results.table(spec))):
            archive.add_table(stem, _own_columns(table, spec))
    return Calculation(
        run_id=run_id,
        folder=folder,
        methodology=state.methodology or "",
        as_of=state.as_of,
        rodal_version=results.rodal_version,
        code_sha256=state.code_sha256 or "",
        fixed_values=ledger.book(project_id).fixed_values_given_to(run_id),
        inputs=inputs,
        tables=counts,
        edition=state.edition,
        calculated_on=state.calculated_on,
    )


def _own_columns(table: pa.Table, spec: ResultSpec) -> pa.Table:
    """Drop the further columns that are all null, such as those of other projects' files."""
    defined = {field.name for field in fields_of(spec)}
    return table.select([n for n in table.column_names if n in defined or table[n].null_count < len(table)])


def _add_ledger(archive: _Zip, source: ProjectSource, ledger: Ledger) -> None:
    tables = ledger_tables(ledger, source.project_id) | {RECALCULATIONS: source.today.rows(RECALCULATIONS.name)}
    for spec, rows in tables.items():
        archive.add_table(LEDGER_FOLDER + spec.name, records_to_arrow(spec, rows))
    numbers = [transaction.number for transaction in ledger.book(source.project_id).transactions]
    archive.add(JOURNAL, b"".join(ledger.lines[number - 1] + b"\n" for number in numbers))


def _add_reports(archive: _Zip, folder: str, source: ProjectSource, scratch: Path, language: Language) -> None:
    workbook = scratch / "workbook.xlsx"
    write_workbook(source, workbook, language)
    for path in (*write_report(source, scratch, language), workbook):
        archive.add(folder + path.name, path)
