"""What an evidence archive holds. This is a stored format: a field may be added with a default, and never renamed."""

import csv
import io
import re
from datetime import date, datetime

import pyarrow as pa

from rodal.warehouse.journal.records import Record, StoredInput

FORMAT_VERSION = 1
MANIFEST, CHECKSUMS = "manifest.json", "SHA256SUMS"
LEDGER_FOLDER = "ledger/"
JOURNAL = f"{LEDGER_FOLDER}ledger.jsonl"
_STARTS_A_FORMULA = re.compile(r"(?![-+]?[\d.]+(e[-+]?\d+)?\Z)\s*[-+=@]|[\t\r]")


class ArchivedInput(StoredInput):
    path: str
    """Its place in the archive."""


class Calculation(Record):
    """One run's results, and all that they depend on but the code."""

    run_id: str
    folder: str
    """Where its project/ and results/ are: empty for the latest, else with a closing slash."""
    methodology: str
    as_of: date | None
    rodal_version: str
    code_sha256: str
    fixed_values: dict[str, float]
    """Those that an earlier issuance imposed on it."""
    inputs: tuple[ArchivedInput, ...]
    tables: dict[str, int]
    """The rows of each table of results. One with none has no file."""

    def table_path(self, table: str, suffix: str) -> str:
        return f"{self.folder}results/{table}.{suffix}"


class Manifest(Record):
    format_version: int
    project_id: str
    exported_at: datetime
    calculations: tuple[Calculation, ...]
    """The latest first, then those that the ledger posted from."""
    ledger_transactions: int
    ledger_sha256: str
    """The warehouse's whole ledger stood at this hash."""


def csv_bytes(table: pa.Table) -> bytes:
    """For people, who open it in a spreadsheet: text that would run there as a formula gets an apostrophe before it."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(table.column_names)
    columns = [column.to_pylist() for column in table.columns]
    for index, field in enumerate(table.schema):
        if field.type == pa.string():
            guarded = {cell: f"'{cell}" for cell in set(columns[index]) if cell and _STARTS_A_FORMULA.match(cell)}
            columns[index] = [guarded.get(cell, cell) for cell in columns[index]]
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue().encode()
