"""CSV and its dialects. A regular file is split by pyarrow; at any doubt Python's reader takes over."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from rodal.core.language import Text
from rodal.intake.readers.cells import HEAD_ROWS, Body, Cell, Cells, Span, trimmed
from rodal.intake.readers.encodings import Survey, blocks, survey
from rodal.intake.readers.notes import Notes, clipped
from rodal.intake.settings import Limits, Source

# The comma is last, so that a lone column of decimal commas is not split.
_SEPARATORS = {
    ";": Text("semicolons", "punto y coma"),
    "\t": Text("tabs", "tabuladores"),
    "|": Text("bars", "barras"),
    ",": Text("commas", "comas"),
}
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_NUMERIC = re.compile(r"[-+]?[\d.,]*\d")
_MANY_ROWS = 2_000_000
_END = "\0"
SMALL_FILE_BYTES = 4096
"""Under this size, starting pyarrow's reader costs more than it saves."""

_DIALECT = Text("{encoding} text, separated by {separator}.", "texto {encoding}, separado por {separator}.")
_OPEN_QUOTE = Text(
    'A quotation mark (") opens here and is not closed on this row, so it hides what follows. Remove or close it.',
    'Aquí se abren comillas (") que no se cierran en la fila y ocultan lo que sigue. Quítelas o ciérrelas.',
)
_TOO_MANY_CELLS = Text(
    "The row has {cells} cells and the header {width}. A decimal comma or a separator inside a value splits it in "
    "two: put such values in quotes, or save the file with another separator.",
    "La fila tiene {cells} celdas y el encabezado {width}. Una coma decimal o un separador dentro de un valor lo "
    "parte en dos: ponga esos valores entre comillas, o guarde el archivo con otro separador.",
)
_BEYOND_HEADER = Text(
    "“{text}” lies beyond the last column, and was taken for a note. Check that the row is not shifted.",
    "«{text}» queda después de la última columna y se tomó como nota. Compruebe que la fila no esté desplazada.",
)
_TOO_FEW_CELLS = Text(
    "The row has {cells} cells and the header {width}; the last ones were read as blank. Check that none is missing.",
    "La fila tiene {cells} celdas y el encabezado {width}; las últimas se leyeron en blanco. Compruebe que no falten.",
)


@dataclass
class TextSheet:
    """A delimited text file as a sheet, in a known encoding and with a given separator."""

    path: Path
    survey: Survey
    separator: str
    limits: Limits
    notes: Notes
    name: str | None = None
    hidden: bool = False
    merged: Sequence[Span] = ()
    usual_decimal: str | None = None
    has_row_names: bool = False
    """R's write.table numbers the rows, and leaves that column out of the header."""
    _warned: bool = False

    def head(self, rows: int) -> Iterable[Sequence[Cell]]:
        """Yield up to this many of the first rows, refusing one that is over the limit on columns."""
        for number, (row, _) in enumerate(islice(self._records(), rows), start=1):
            self._check_width(row, number)
            yield list(map(trimmed, row))

    def body(self, after: int, positions: Sequence[int]) -> Body:
        """Read the columns at `positions` after the header: by pyarrow for a large, regular file, else by csv."""
        records = self._records()
        above = list(islice(records, after))
        header, lines = above[-1]
        width = max(len(header), max(positions, default=0) + 1)
        if positions and self.path.stat().st_size >= SMALL_FILE_BYTES:
            body = self._body_from_arrow(after, lines, width, positions)
            if body is not None:
                return body
        return Body.of(self._checked_rows((row for row, _ in records), after, width), after + 1, positions)

    def _lines(self) -> Iterator[str]:
        encoding = "utf-8-sig" if self.survey.encoding == "utf-8" else self.survey.encoding
        with self.path.open(encoding=encoding, newline="") as file:
            for line in file:
                yield line.rstrip("\x1a")  # DOS ends a file with this

    def _csv_reader(self, lines: Iterable[str]) -> Any:
        csv.field_size_limit(max(csv.field_size_limit(), min(self.limits.line_bytes + 1, 2**31 - 1)))
        # An open quote swallows the end mark too, which is how it shows.
        return csv.reader(chain(lines, [_END]), delimiter=self.separator, skipinitialspace=True)

    def _records(self) -> Iterator[tuple[list[str], int]]:
        """Yield each row, and the number of the line on which it ends."""
        reader = self._csv_reader(self._lines())
        number = 0
        try:
            for number, row in enumerate(reader, start=1):
                if row and row[-1].endswith(_END):
                    if row == [_END]:
                        return
                    raise self.notes.refusal("unreadable_file", _OPEN_QUOTE, number)
                yield ["", *row] if number == 1 and self.has_row_names else row, reader.line_num
        except csv.Error:
            raise self.notes.refusal("unreadable_file", _OPEN_QUOTE, number + 1) from None

    def _body_from_arrow(self, after: int, lines: int, width: int, positions: Sequence[int]) -> Body | None:
        """Read the body with pyarrow. Return None unless every line is one row of the header's width."""
        import pyarrow as pa
        from pyarrow import csv as arrow_csv

        if self.survey.encoding.startswith(("utf-16", "utf-32")):
            return None
        wanted = [str(position) for position in positions]
        threads = pa.cpu_count() > 1 and self.path.stat().st_size > 1 << 22
        names = [str(position) for position in range(width)]
        try:
            with pa.OSFile(str(self.path)) as file:
                table = arrow_csv.read_csv(
                    file,
                    arrow_csv.ReadOptions(
                        use_threads=threads, skip_rows=lines, column_names=names, encoding=self.survey.encoding
                    ),
                    arrow_csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                    arrow_csv.ConvertOptions(
                        check_utf8=False,
                        column_types=dict.fromkeys(wanted, pa.dictionary(pa.int32(), pa.string())),
                        include_columns=wanted,
                    ),
                )
        except (pa.ArrowInvalid, UnicodeError):
            return None
        rows, arrays = table.num_rows, table.columns
        del table
        if self.survey.has_quotes and lines + rows != self._line_count():
            return None
        columns = {position: Cells.from_arrow(arrays.pop(0)) for position in positions}
        if rows > _MANY_ROWS:
            pa.default_memory_pool().release_unused()
        # Python's reader sees a quote after a space, one left open on the last line, and DOS's end mark.
        last_cells = [str(cells.at(-1)) for cells in columns.values() if rows]
        if any(cell.endswith("\x1a") for cell in last_cells) or (
            self.survey.has_quotes and self._has_odd_quotes(columns)
        ):
            return None
        return Body(np.arange(after + 1, after + 1 + rows, dtype=np.int32), columns)

    def _line_count(self) -> int:
        count, last = 0, b"\n"
        for block in blocks(self.path):
            count += block.count(b"\n") - (last + block[:1] == b"\r\n")
            if b"\r" in block:
                count += block.count(b"\r") - block.count(b"\r\n")
            last = block[-1:]
        return count + (last not in b"\r\n")

    def _has_odd_quotes(self, columns: dict[int, Cells]) -> bool:
        with self.path.open("rb") as file:
            file.seek(max(0, self.path.stat().st_size - self.limits.line_bytes))
            last_line = file.read().rstrip(b"\r\n").rpartition(b"\n")[2].rpartition(b"\r")[2].decode("latin-1")
        starts = (str(value)[:1] for cells in columns.values() for value in cells.values)
        return '"' in starts or len(list(self._csv_reader([last_line]))) < 2

    def _shows_row_names(self) -> bool:
        lines = list(islice(self._lines(), 3))
        if len(lines) < 3 or not all(lines[row].startswith(f'"{row}"{self.separator}') for row in (1, 2)):
            return False
        header, *rows = (row for row, _ in islice(self._records(), 3))
        # R quotes no number, which tells it from a program that quotes every cell.
        return all(len(row) == len(header) + 1 and row[-1] for row in rows) and lines[1].count('"') < 2 * len(rows[0])

    def _check_width(self, row: Sequence[str], number: int) -> None:
        if len(row) > self.limits.columns:
            filled = max((index for index, cell in enumerate(row, start=1) if cell), default=0)
            self.notes.check_columns(filled, self.limits.columns, number)

    def _checked_rows(self, rows: Iterable[list[str]], after: int, width: int) -> Iterator[list[str]]:
        """Yield the rows cut to the header's width, refusing split values and warning of other ragged rows."""
        long: list[tuple[int, str]] = []
        short: list[tuple[int, int]] = []
        whole = 0
        for number, row in enumerate(rows, start=after + 1):
            if self.survey.has_quotes and any(
                ("\n" in cell or "\r" in cell) and cell.count(self.separator) >= width - 1 for cell in row
            ):
                raise self.notes.refusal("unreadable_file", _OPEN_QUOTE, number)
            if len(row) > width and (note := " ".join(row[width:]).strip()):
                self._check_width(row, number)
                if self._has_split_value(row, width):
                    raise self.notes.refusal("ragged_row", _TOO_MANY_CELLS.format(cells=len(row), width=width), number)
                long.append((number, note))
            elif 1 < len(row) < width and any(row):
                short.append((number, len(row)))
            else:
                whole += 1
            yield row[:width]
        if long and not self._warned:
            self.notes.warn("ragged_row", _BEYOND_HEADER.format(text=clipped(long[0][1])), long[0][0], total=len(long))
        # Some programs leave out every row's last empty cells; a rare short row has more likely lost one.
        if short and len(short) * 10 <= max(whole, 10) and not self._warned:
            problem = _TOO_FEW_CELLS.format(cells=short[0][1], width=width)
            self.notes.warn("ragged_row", problem, short[0][0], total=len(short))
        self._warned = True

    def _has_split_value(self, row: list[str], width: int) -> bool:
        """Whether the cells beyond the header are data that a stray separator pushed there, and not a note."""
        first = row[width].strip()
        if not first:
            return False
        has_point = any("." in cell and _NUMERIC.fullmatch(cell) for cell in row)
        halves = any(a.isdigit() and b.isdigit() for a, b in pairwise(row))
        return bool(_NUMERIC.fullmatch(first)) or (self.separator == "," and halves and not has_point)


def open_text(
    path: Path, source: Source, limits: Limits, notes: Notes, fit: Callable[[TextSheet], tuple[int, ...]]
) -> TextSheet:
    """Open a text file as a sheet, detecting the encoding and the separator unless the source gives them.

    `fit` scores a separator by the header that it gives; the highest score wins.
    """
    sheet = TextSheet(path, survey(path, source.encoding, limits.line_bytes, notes), ";", limits, notes)
    first_line = next(sheet._lines(), "")
    declared = _SEP_LINE.fullmatch(first_line)
    present = [separator for separator in _SEPARATORS if separator in first_line]
    if source.separator or (declared and declared[1] not in '"\r'):
        sheet.separator = source.separator or (declared[1] if declared else ";")
    elif len(present) == 1 and fit(replace(sheet, separator=present[0]))[0] > 2:
        sheet.separator = present[0]
    else:
        start = "".join(islice(sheet._lines(), HEAD_ROWS))
        candidates = [separator for separator in _SEPARATORS if separator in start or separator == ";"]
        sheet.separator = max(candidates, key=lambda separator: fit(replace(sheet, separator=separator)))
    sheet.has_row_names = sheet.survey.has_quotes and sheet._shows_row_names()
    sheet.usual_decimal = "." if sheet.separator == "," else None
    separator = _SEPARATORS.get(sheet.separator, repr(sheet.separator))
    notes.assume(_DIALECT.format(encoding=sheet.survey.encoding_name, separator=separator))
    return sheet
