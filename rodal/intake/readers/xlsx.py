"""XLSX workbooks. Calamine gives the values, and a scan of the XML gives what calamine hides.

Calamine reads `#VALUE!` and an uncalculated formula as blank, drops the formats that make 0.35 a 35%, and allocates
a sheet's whole rectangle before anything can be checked.
"""

import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat
from pathlib import Path
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rodal.intake.readers.cells import UNCALCULATED, Cell, Choose, MemorySheet, changes_meaning, formatted
from rodal.intake.readers.notes import Notes
from rodal.intake.settings import Limits

_BLOCK_BYTES = 1 << 20
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]*(?<!/)>')
_ODD_CELL = re.compile(rb'<c(?: r=(?!"[A-Z]+\d+")| (?!r=)|[>/\s](?<! ))|:c[\s>]| t=["\'][eb]["\']|<f[ >/]')
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s>/])([^<>]*?)(/?)>")
_END_OF_ROW = re.compile(rb"(?s).*</(?:\w+:)?row>")
_ATTRIBUTE = re.compile(rb"""\b([rst])\s*=\s*["'](\w+)""")
_REFERENCE = re.compile(rb"([A-Za-z]*)(\d+)")
_CONTENT = re.compile(rb"\s*(<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?)?\s*(?:<(?:\w+:)?v\b[^<>]*>([^<]*))?")


@dataclass
class _Scan:
    """A pass over a sheet's XML for its extent, and for the cells that calamine would misread."""

    formats: dict[bytes, str]
    """The styles that change what a number means."""
    rows: int = 0
    columns: int = 0
    corrections: dict[int, dict[int, Cell]] = field(default_factory=dict)
    _row: int = 0

    def read(self, part: IO[bytes]) -> None:
        pending = b""
        while block := part.read(max(_BLOCK_BYTES, len(pending))):
            pending += block
            if whole_rows := _END_OF_ROW.match(pending):
                self._scan(whole_rows[0])
                pending = pending[whole_rows.end() :]
            elif not _ROW_OR_CELL.search(pending):
                pending = pending[-1000:]
        self._scan(pending)

    def _scan(self, xml: bytes) -> None:
        if _ODD_CELL.search(xml) or any(b' s="%s"' % style in xml for style in self.formats):
            self._scan_each_cell(xml)
        elif cells := _FILLED.findall(xml):
            letters, numbers = map(set, zip(*cells, strict=True))
            self._row = max(map(int, numbers))
            self.rows = max(self.rows, self._row)
            self.columns = max(self.columns, *map(_column_number, letters))

    def _scan_each_cell(self, xml: bytes) -> None:
        column = 0
        for tag in _ROW_OR_CELL.finditer(xml):
            attributes = dict(_ATTRIBUTE.findall(tag[2]))
            place = _REFERENCE.fullmatch(attributes.get(b"r", b""))
            if tag[1] == b"row":
                self._row, column = int(place[2]) if place else self._row + 1, 0
                continue
            self._row, column = (int(place[2]), _column_number(place[1])) if place else (self._row, column + 1)
            if tag[3] or not (content := _CONTENT.match(xml, tag.end())):
                continue
            self.rows, self.columns = max(self.rows, self._row), max(self.columns, column)
            cell = self._corrected(attributes, bool(content[1]), (content[2] or b"").strip())
            if cell is not None:
                self.corrections.setdefault(self._row - 1, {})[column - 1] = cell

    def _corrected(self, attributes: dict[bytes, bytes], is_formula: bool, value: bytes) -> Cell | None:
        kind = attributes.get(b"t", b"n")
        if not value:
            return UNCALCULATED if is_formula and kind not in (b"str", b"inlineStr") else None
        if kind == b"e":
            return value.decode(errors="replace")
        if kind == b"b":
            return "FALSE" if value == b"0" else "TRUE"
        number_format = self.formats.get(attributes.get(b"s", b"0"))
        return formatted(float(value), number_format) if number_format and kind == b"n" else None


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1][:8]))


@dataclass
class _Rows:
    """A sheet's rows from A1, made anew each time, since as Python objects they would fill the memory."""

    sheet: CalamineSheet
    scan: _Scan

    def __iter__(self) -> Iterator[Sequence[object]]:
        start, end = self.sheet.start, self.sheet.end
        margin: list[object] = [""] * (start[1] if start else 0)
        rows: Iterator[Sequence[object]] = chain(self.sheet.iter_rows() if start else (), repeat(()))
        for index in range(max(end[0] + 1 if end else 0, max(self.scan.corrections, default=-1) + 1)):
            row = [*margin, *next(rows)]
            for column, cell in self.scan.corrections.get(index, {}).items():
                row += [""] * (column + 1 - len(row))
                row[column] = cell
            yield row


def read_xlsx(path: Path, archive: ZipFile, choose: Choose, limits: Limits, notes: Notes) -> list[MemorySheet]:
    """Read the chosen sheets of an XLSX workbook, checking each one's extent before calamine loads it."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    parts, formats = _sheet_parts(archive, members), _formats(archive, members)
    sheets = []
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
        listed = {sheet.name: sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet}
        for name in choose(list(listed)):
            scan = _Scan(formats)
            with archive.open(parts[name]) as part:
                scan.read(part)
            notes.on_sheet(name).check_extent(scan.rows, scan.columns, archive.getinfo(parts[name]).file_size, limits)
            sheet = workbook.get_sheet_by_name(name)
            merged = [(left, top + 1, bottom + 1) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
            hidden = listed[name].visible != SheetVisibleEnum.Visible
            sheets.append(MemorySheet(_Rows(sheet, scan), name, hidden, merged))
    return sheets


def _sheet_parts(archive: ZipFile, members: dict[str, str]) -> dict[str, str]:
    """Map each sheet's name to its member of the archive."""
    book = min((name for name in members if name.endswith("workbook.xml")), key=len)
    folder, file = posixpath.split(book)
    links = ElementTree.fromstring(archive.read(members[posixpath.join(folder, "_rels", file + ".rels")]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(members[book])).iterfind("{*}sheets/{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        member = members.get(posixpath.normpath(posixpath.join(folder, target)).lstrip("/"), members.get(target))
        if member:
            parts[sheet.get("name", "")] = member
    return parts


def _formats(archive: ZipFile, members: dict[str, str]) -> dict[bytes, str]:
    member = next((member for name, member in members.items() if name.endswith("styles.xml")), None)
    if member is None:
        return {}
    styles = ElementTree.fromstring(archive.read(member))
    own = {code.get("numFmtId", ""): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = _BUILT_IN_FORMATS | own
    by_style = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % index: code for index, code in enumerate(by_style) if changes_meaning(code)}
