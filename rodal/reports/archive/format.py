"""What an evidence archive holds. This is a stored format: a field may be added with a default, and never renamed."""

import csv
import io
import re
from datetime import date, datetime

import pyarrow as pa

from rodal.warehouse.journal.records import Record, StoredInput

FORMAT_VERSION = 2
MANIFEST, CHECKSUMS = "manifest.json", "SHA256SUMS"
LEDGER_FOLDER = "ledger/"
JOURNAL = f"{LEDGER_FOLDER}ledger.jsonl"
_STARTS_A_FORMULA = re.compile(r"(?![-+]?[\d.]+(e[-+]?\d+)?\Z)\s*[-+=@]|[\t\r]")


class ArchivedInput(StoredInput):
    """An input file of a calculation, and where the archive keeps its copy."""

    path: str
    """The copy's path in the archive."""


class Calculation(Record):
    """One run in an archive: its inputs, its settings, the release that computed it and its tables of results."""

    run_id: str
    folder: str
    """The folder of the run's project/ and results/: empty for the latest run, else ending in a slash."""
    methodology: str
    as_of: date | None
    rodal_version: str
    code_sha256: str
    fixed_values: dict[str, float]
    """The values that an earlier issuance fixed for this run."""
    inputs: tuple[ArchivedInput, ...]
    tables: dict[str, int]
    """The number of rows in each table of results. An empty table has no file."""
    edition: int = 1
    calculated_on: date | None = None
    """The day that the run took as today."""

    def table_path(self, table: str, suffix: str) -> str:
        """Return the path in the archive of one of this run's tables; `suffix` is parquet or csv."""
        return f"{self.folder}results/{table}.{suffix}"


class Manifest(Record):
    """The content of manifest.json: the runs that the archive holds, and the state of the ledger at export."""

    format_version: int
    project_id: str
    exported_at: datetime
    calculations: tuple[Calculation, ...]
    """The latest first, then those that the ledger posted from."""
    ledger_transactions: int
    ledger_sha256: str
    """The warehouse's whole ledger stood at this hash."""


def csv_bytes(table: pa.Table) -> bytes:
    """Write a table as UTF-8 CSV, with an apostrophe before any text that a spreadsheet would run as a formula."""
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
