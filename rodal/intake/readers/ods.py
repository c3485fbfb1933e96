"""OpenDocument spreadsheets.

They are read row by row here because calamine drops errors, percentages and merged cells, and expands every
repeated cell before a limit can be checked.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from rodal.intake.readers.cells import UNCALCULATED, Choose, Formatted, MemorySheet, Span, formatted
from rodal.intake.readers.notes import Notes
from rodal.intake.settings import Limits

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_PADDED = re.compile(r"0\d+")


@dataclass
class _Table:
    """The filled rows of one sheet, as runs: `number-rows-repeated` may be a million."""

    name: str
    style: str
    height: int = 0
    width: int = 0
    runs: list[tuple[int, int, list[tuple[int, int, object]]]] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
    _next_row: int = 0

    def add(self, row: Element) -> None:
        cells, column = [], 0
        for cell in row:
            count = int(cell.get(_TABLE + "number-columns-repeated", 1))
            if (value := _value(cell)) != "":
                cells.append((column, count, value))
                self.width = max(self.width, column + count)
                if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                    self.merged.append((column, self._next_row + 1, self._next_row + span))
            column += count
        count = int(row.get(_TABLE + "number-rows-repeated", 1))
        if cells:
            self.runs.append((self._next_row, count, cells))
            self.height = self._next_row + count
        self._next_row += count

    def rows(self) -> list[list[object]]:
        rows: list[list[object]] = [[]] * self.height
        for first, count, cells in self.runs:
            row: list[object] = [""] * self.width
            for column, repeats, value in cells:
                row[column : column + repeats] = [value] * repeats
            rows[first : first + count] = [row] * count
        return rows


def read_ods(archive: ZipFile, choose: Choose, limits: Limits, notes: Notes) -> list[MemorySheet]:
    """Read the chosen sheets of an OpenDocument spreadsheet, checking each one's extent before expanding it."""
    tables: list[_Table] = []
    hidden_styles = set()
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                if element.tag == _TABLE + "table":
                    tables.append(_Table(element.get(_TABLE + "name", ""), element.get(_TABLE + "style-name", "")))
            elif element.tag == _TABLE + "table-row":
                tables[-1].add(element)
                element.clear()
            elif element.tag == _STYLE + "style" and any(part.get(_TABLE + "display") == "false" for part in element):
                hidden_styles.add(element.get(_STYLE + "name"))
    wanted = choose([table.name for table in tables])
    stored_bytes = archive.getinfo("content.xml").file_size
    sheets = []
    for table in tables:
        if table.name in wanted:
            notes.on_sheet(table.name).check_extent(table.height, table.width, stored_bytes, limits)
            sheets.append(MemorySheet(table.rows(), table.name, table.style in hidden_styles, table.merged))
    return sheets


def _value(cell: Element) -> object:
    kind = cell.get(_OFFICE + "value-type")
    text = "\n".join("".join(_text_pieces(paragraph)) for paragraph in cell.iterfind(_TEXT + "p"))
    if cell.get(_CALC_TYPE) == "error":
        return text or "#VALUE!"
    if kind in ("float", "currency", "percentage"):
        number = float(cell.get(_OFFICE + "value", "nan"))
        if kind == "percentage":
            return formatted(number, "0%")
        return Formatted(number, text) if _PADDED.fullmatch(text) else number
    if kind == "date":
        day = cell.get(_OFFICE + "date-value", "")[:10]
        try:
            return date.fromisoformat(day)
        except ValueError:
            return day
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value", "").upper()
    if kind is None and not len(cell) and cell.get(_TABLE + "formula"):
        return UNCALCULATED
    return text or cell.get(_OFFICE + "string-value", "")


def _text_pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
            yield " " * min(int(child.get(_TEXT + "c", 1)), 100)
        yield from _text_pieces(child)
        yield child.tail or ""
