"""Excel 97-2003 workbooks, through xlrd, which keeps the errors and formats that calamine drops."""

import io
from pathlib import Path

import xlrd

from rodal.intake.readers.cells import Choose, MemorySheet, formatted
from rodal.intake.readers.notes import Notes
from rodal.intake.settings import Limits


def read_xls(path: Path, choose: Choose, limits: Limits, notes: Notes) -> list[MemorySheet]:
    """Read the chosen sheets of an XLS workbook, with their merged cells, errors and number formats."""
    contents = path.read_bytes()
    book = xlrd.open_workbook(
        file_contents=contents, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    sheets = []
    for name in choose(book.sheet_names()):
        sheet = book.sheet_by_name(name)
        rows = [[_value(cell, book) for cell in sheet.row(index)] for index in range(sheet.nrows)]
        width = max((index for row in rows for index, cell in enumerate(row, start=1) if cell != ""), default=0)
        notes.on_sheet(name).check_extent(len(rows), width, len(contents), limits)
        merged = [(left, top + 1, bottom) for top, bottom, left, _ in sheet.merged_cells]
        sheets.append(MemorySheet([row[:width] for row in rows], name, bool(sheet.visibility), merged))
        book.unload_sheet(name)
    return sheets


def _value(cell: xlrd.sheet.Cell, book: xlrd.Book) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(int(cell.value), "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(float(cell.value), book.datemode)
        except (OverflowError, ValueError):
            return cell.value
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index or 0].format_key)
        return formatted(float(cell.value), (number_format and number_format.format_str) or "")
    return cell.value
