"""Writing sheets to a file.

XlsxWriter writes the frame of each sheet: styles, headings, widths and names. It takes some ten times too long over
each cell for a workbook that every run writes, so the rows under the headings are put into its XML by whole columns.
"""

import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from datetime import date
from io import BytesIO
from typing import IO, Any
from xml.sax.saxutils import escape

from rodal.reports.workbook import styles
from rodal.reports.workbook.sheet import FIRST_ROW, Heading, Sheet, serial
from rodal.reports.workbook.summary import TOLERANCE

_ROWS_AT_A_TIME = 4096
_MOST_CELL_CHARACTERS = 32_767
_NOT_FOR_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_WIDTHS = {"date": 12, "whole": 11, "given": 13, "amount": 15, "fine": 15, "difference": 13}
_WIDEST_TEXT = {"text": 48, "long_text": 80}
_NOTE_WIDTH, _LINE_POINTS, _MOST_LINES = 110, 15, 12
_RULED = {"valign": "top", "left": 1, "left_color": "white"}


class Frame:
    """Adds a sheet to the book with everything but its data rows, and renders those rows as XML."""

    def __init__(self, book: Any, sheet: Sheet) -> None:
        self.sheet = sheet
        page = book.add_worksheet(sheet.name)
        self.part = f"xl/worksheets/sheet{len(book.worksheets())}.xml"
        formats: dict[tuple[str, str], Any] = {}
        widths = [self._width(heading) for heading in sheet.headings.values()]
        heading_row, last_row = FIRST_ROW - 2, FIRST_ROW - 2 + sheet.rows
        for column, heading in enumerate(sheet.headings.values()):
            page.set_column(column, column, widths[column])
            look = styles.LOOKS[heading.look]
            align = {key: look[key] for key in ("align", "indent") if key in look}
            text = heading.text.in_(sheet.language)
            page.write_string(heading_row, column, text, book.add_format(styles.HEADING | align | _RULED))
            for role in ("label", heading.role):
                formats[heading.key, role] = book.add_format(look | styles.ROLES[role] | {"valign": "top"})
        self._mark_differences(book, page)
        page.write_string(0, 0, sheet.name, book.add_format(styles.TITLE))
        spanned = next((n for n in range(2, len(widths)) if sum(widths[:n]) >= _NOTE_WIDTH), len(widths))
        page.merge_range(1, 0, 1, spanned - 1, sheet.about, book.add_format(styles.NOTE))
        page.set_row(1, _LINE_POINTS * (len(sheet.about) // sum(widths[:spanned]) + 1) + 4)
        page.set_row(heading_row, 48)
        page.freeze_panes(heading_row + 1, 0)
        page.autofilter(heading_row, 0, last_row, len(widths) - 1)
        page.ignore_errors({"number_stored_as_text": f"A{FIRST_ROW}:Z{last_row + 1}"})
        page.set_landscape()
        page.set_paper(9)
        page.fit_to_pages(1, 0)
        page.repeat_rows(heading_row)
        self._styles = {key: f' s="{look._get_xf_index()}"' for key, look in formats.items()}

    def _width(self, heading: Heading) -> int:
        longest_word = max(map(len, heading.text.in_(self.sheet.language).split()), default=0) + 3
        if heading.look in _WIDTHS:
            return max(_WIDTHS[heading.look], longest_word)
        longest = max((len(value or "") for value in set(self.sheet.values[heading.key])), default=0)
        return min(max(longest + 3, longest_word + 1), _WIDEST_TEXT[heading.look])

    def _mark_differences(self, book: Any, page: Any) -> None:
        for key in self.sheet.results:
            rodal, letter = (self.sheet.letters[key + part] for part in (":rodal", ":difference"))
            criteria = f"=ABS({letter}{FIRST_ROW})>{TOLERANCE:f}*MAX(1,ABS({rodal}{FIRST_ROW}))"
            page.conditional_format(
                f"{letter}{FIRST_ROW}:{letter}{FIRST_ROW + self.sheet.rows - 1}",
                {"type": "formula", "criteria": criteria, "format": book.add_format(styles.DIFFERS)},
            )

    @property
    def extent(self) -> str:
        """The range of cells that the sheet uses, such as A1:K40."""
        return f"A1:{[*self.sheet.letters.values()][-1]}{FIRST_ROW + self.sheet.rows - 1}"

    def rows(self) -> Iterator[str]:
        """Yield the data rows as worksheet XML, a few thousand at a time."""
        for start in range(0, self.sheet.rows, _ROWS_AT_A_TIME):
            rows = slice(start, min(start + _ROWS_AT_A_TIME, self.sheet.rows))
            numbers = list(map(str, range(rows.start + FIRST_ROW, rows.stop + FIRST_ROW)))
            columns = [self._cells(heading, rows, numbers) for heading in self.sheet.headings.values()]
            starts, ends = self._row_starts(rows, numbers), ["</row>"] * len(numbers)
            yield "".join(map("".join, zip(starts, *columns, ends, strict=True)))

    def _row_starts(self, rows: slice, numbers: list[str]) -> list[str]:
        """Return each row's opening tag, with a height if text wraps, since LibreOffice does not work one out."""
        key = next((key for key, heading in self.sheet.headings.items() if heading.look == "long_text"), None)
        if key is None:
            return [f'<row r="{number}">' for number in numbers]
        lines = (len(text or "") // _WIDEST_TEXT["long_text"] + 1 for text in self.sheet.values[key][rows])
        return [
            f'<row r="{number}" ht="{min(count, _MOST_LINES) * _LINE_POINTS}" customHeight="1">'
            for number, count in zip(numbers, lines, strict=True)
        ]

    def _cells(self, heading: Heading, rows: slice, numbers: list[str]) -> list[str]:
        key, opening = heading.key, f'<c r="{self.sheet.letters[heading.key]}'
        plain, marked = self._styles[key, "label"], self._styles[key, heading.role]
        values, formulas = self.sheet.values[key][rows], self.sheet.formulas[key][rows]
        # Only a constant that is a number may be changed.
        derived = plain if heading.role == "input" else marked
        given = {value for value, formula in zip(values, formulas, strict=True) if not formula} - {None}
        constants = {v: _constant_xml(v, plain if isinstance(v, str) else marked) for v in given}
        return [
            (
                f'{opening}{number}"{derived}><f>{formula.replace("<", "&lt;")}</f><v>{value!r}</v></c>'
                if type(value) is float and value - value == 0
                else f'{opening}{number}"{derived}{_non_numeric_formula_xml(formula, value)}'
            )
            if formula
            else ("" if value is None else f'{opening}{number}"{constants[value]}')
            for number, value, formula in zip(numbers, values, formulas, strict=True)
        ]


def _constant_xml(value: str | float | date, style: str) -> str:
    """Return the XML that ends a constant's cell. Text is stored as text, even if it looks like a formula."""
    if isinstance(value, str):
        text = _NOT_FOR_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:_MOST_CELL_CHARACTERS])
        return f'{style} t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
    number = serial(value) if isinstance(value, date) else value
    return f"{style}><v>{number!r}</v></c>" if math.isfinite(number) else f'{style} t="e"><v>#NUM!</v></c>'


def _non_numeric_formula_xml(formula: str, value: object) -> str:
    """Return the XML that ends the cell of a formula whose value is text, or is not finite."""
    kind, cached = ("str", escape(value)) if isinstance(value, str) else ("e", "#NUM!")
    return f' t="{kind}"><f>{escape(formula)}</f><v>{cached}</v></c>'


def with_rows(frames_file: BytesIO, frames: Mapping[str, Frame], target: IO[bytes]) -> None:
    """Copy XlsxWriter's file to `target`, inserting each frame's data rows after its headings."""
    with (
        zipfile.ZipFile(frames_file) as bare,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as whole,
    ):
        for name in bare.namelist():
            with whole.open(name, "w") as part:
                if frame := frames.get(name):
                    head, end, tail = bare.read(name).decode().partition("</sheetData>")
                    part.write(re.sub('<dimension ref="[^"]*"', f'<dimension ref="{frame.extent}"', head).encode())
                    for rows in frame.rows():
                        part.write(rows.encode())
                    part.write((end + tail).encode())
                else:
                    part.write(bare.read(name))
