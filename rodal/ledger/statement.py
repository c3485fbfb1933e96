"""A project's statement: opening balance, movements and closing balance, as CSV or as a workbook."""

import csv
import io
from collections.abc import Sequence
from datetime import date

from rodal.core.language import Text
from rodal.ledger.wording import HEADINGS, worded
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.records import ACCOUNTS
from rodal.warehouse.journal.tables import Row, entry_rows

COLUMNS = (
    *("project_id", "date", "entry_id", "movement", "period", "vintage", "serial_start", "serial_end"),
    *ACCOUNTS,
    *("ex_ante", "beneficiary", "reference", "reason", "recorded_by", "issued_early"),
)
_SHEET = Text("Statement", "Estado de cuenta")
_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
_WIDEST_COLUMN = 40


def statement_rows(ledger: Ledger, project_id: str, first_day: date | None, last_day: date | None) -> list[Row]:
    """A project's opening balance, its entries between two days (in UTC, inclusive), and its closing balance.

    Each account's column holds what a row adds to that account, so the rows above the closing balance sum to it.
    """
    entries = [
        row
        | {"date": row["recorded_at"].date()}
        | {name: row["quantity"] * ((row["to_account"] == name) - (row["from_account"] == name)) for name in ACCOUNTS}
        for row in entry_rows(ledger)
        if row["project_id"] == project_id and row["recorded_at"].date() <= (last_day or date.max)
    ]
    start = first_day or date.min

    def balance(movement: str, day: date | None, rows: list[Row]) -> Row:
        totals: Row = {name: sum(row[name] for row in rows) for name in ACCOUNTS}
        return {"project_id": project_id, "date": day, "movement": movement, **totals}

    rows = [
        balance("opening_balance", first_day, [row for row in entries if row["date"] < start]),
        *(row for row in entries if row["date"] >= start),
        balance("closing_balance", last_day, entries),
    ]
    return [{name: row.get(name) for name in COLUMNS} for row in rows]


def as_csv(rows: Sequence[Row]) -> bytes:
    """A statement as CSV for Excel: with a byte-order mark, and an apostrophe before text that looks like a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for row in rows:
        writer.writerow(f"'{v}" if isinstance(v, str) and v.startswith(_FORMULA_SIGNS) else v for v in row.values())
    return text.getvalue().encode("utf-8-sig")


def as_workbook(rows: Sequence[Row]) -> bytes:
    """A statement as an XLSX file in the current language, with each closing balance as a SUM formula."""
    from xlsxwriter import Workbook
    from xlsxwriter.utility import xl_range

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(str(_SHEET))
        sheet.write_row(
            0, 0, [str(HEADINGS[name]) for name in COLUMNS], workbook.add_format({"bold": True, "bottom": 1})
        )
        for column, name in enumerate(COLUMNS):
            shown = "#,##0;-#,##0;0" if name in ACCOUNTS else "yyyy-mm-dd" if name == "date" else "General"
            plain, bold = (workbook.add_format({"num_format": shown, "bold": bold}) for bold in (False, True))
            values = [worded(name, row[name]) for row in rows]
            for line, value in enumerate(values, 1):
                style = bold if line in (1, len(rows)) else plain
                if line == len(rows) and name in ACCOUNTS:
                    sheet.write_formula(line, column, f"=SUM({xl_range(1, column, line - 1, column)})", style, value)
                else:
                    (sheet.write_string if isinstance(value, str) else sheet.write)(line, column, value, style)
            widest = max(len(str(value or "")) for value in (HEADINGS[name], *values))
            sheet.set_column(column, column, min(widest, _WIDEST_COLUMN) + 3)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    return content.getvalue()
