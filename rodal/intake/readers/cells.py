"""The form into which every format is read: sheets whose columns are codes into their distinct cells.

Later steps work on the distinct cells, so a million rows cost little more than a thousand.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import lru_cache
from itertools import islice, zip_longest
from typing import Any, Protocol

import numpy as np

from rodal.core.arrays import Array, Bools, Ints
from rodal.core.labels import Labels

HEAD_ROWS = 100
"""How far down a header is looked for."""
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its result."""
_ROWS_AT_A_TIME = 20_000
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')

Choose = Callable[[Sequence[str]], Sequence[str]]
"""From a workbook's sheet names to those that are wanted."""


@dataclass(frozen=True, slots=True)
class Formatted:
    """A spreadsheet's number that the user sees as something else: 0.35 as 35%, or 7 as 007."""

    number: float
    text: str

    def __str__(self) -> str:
        return self.text


def formatted(number: float, number_format: str) -> Formatted | float:
    """Wrap a number that a spreadsheet's format shows as a percentage or with leading zeros; leave any other."""
    if not changes_meaning(number_format) or not math.isfinite(number):
        return number
    if "%" in number_format:
        return Formatted(number, f"{number * 100:.12g}%")
    return Formatted(number, f"{int(number):0{len(number_format)}d}") if number.is_integer() else number


@lru_cache(maxsize=1024)
def changes_meaning(number_format: str) -> bool:
    """Whether a spreadsheet's number format shows a percentage, or pads with leading zeros."""
    return "%" in _LITERALS.sub("", number_format) or bool(re.fullmatch("0{2,30}", number_format))


Cell = str | int | float | date | Formatted
"""Text is trimmed, and an empty cell is the empty text."""
Span = tuple[int, int, int]
"""Merged cells: their column, and the numbers of their first and last rows."""


def shown(cell: Cell) -> str:
    """Write a cell as text: a whole float without `.0`, and a date at midnight without its time."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)


def trimmed(value: object) -> Cell:
    """Turn a library's value into a Cell: text is stripped, None and NaN are empty, and True is `TRUE`."""
    if isinstance(value, str):
        return value.strip() if value.isascii() else value.strip().strip("\ufeff\u200b\u200e\u200f").strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return "" if value != value else value
    if isinstance(value, int | date | Formatted):
        return value
    return "" if value is None else str(value)


def _all_trimmed(values: list[Any]) -> list[Cell]:
    with suppress(TypeError):
        if "".join(values).isascii():
            return list(map(str.strip, values))
    return list(map(trimmed, values))


@dataclass(frozen=True, slots=True)
class Cells:
    """A column, as each row's code into a list of values. A value may be listed twice; each is on some row."""

    codes: Ints
    values: Sequence[Cell]

    @classmethod
    def from_arrow(cls, column: Any) -> "Cells":
        """Build a column from a chunked Arrow array of dictionary type. Nulls become empty cells."""
        if not len(column):
            return cls(np.zeros(0, np.int32), [])
        chunks = (column.unify_dictionaries() if column.num_chunks > 1 else column).chunks
        values = _all_trimmed(chunks[0].dictionary.to_pylist())
        parts = [_indices(chunk.indices, len(values)) for chunk in chunks if len(chunk)]
        codes = np.concatenate(parts, dtype=np.min_scalar_type(len(values)), casting="unsafe")
        return cls(codes, [*values, ""] if column.null_count else values)

    def __getitem__(self, rows: Array | slice) -> "Cells":
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        if used.all():
            return Cells(codes, self.values)
        new_codes = used.cumsum(dtype=np.int32) - 1
        return Cells(new_codes.take(codes), [self.values[i] for i in np.flatnonzero(used).tolist()])

    def spread(self, by_value: Array) -> Array:
        """Expand an array with one item for each distinct value to one item for each row."""
        if len(self.codes) <= _ROWS_AT_A_TIME:
            return by_value.take(self.codes)
        by_row = np.empty(len(self.codes), by_value.dtype)
        # In blocks, since NumPy first widens the codes to eight bytes each.
        for start in range(0, len(by_row), _ROWS_AT_A_TIME):
            rows = slice(start, start + _ROWS_AT_A_TIME)
            by_value.take(self.codes[rows], out=by_row[rows], mode="clip")
        return by_row

    def labelled(self, names: Sequence[str | None]) -> Labels:
        """Build a text column from one name for each distinct value; None is blank."""
        by_value = Labels.of(names)
        return Labels(self.spread(by_value.codes), by_value.names)

    def at(self, row: int) -> Cell:
        """Return the cell at a row's position."""
        return self.values[int(self.codes[row])]

    def where(self, holds: Callable[[Cell], object]) -> Bools:
        """Mark the rows whose cell passes a test, which is called once for each distinct value."""
        marks = np.fromiter(map(holds, self.values), bool, len(self.values))
        return self.spread(marks) if marks.any() else np.zeros(len(self.codes), bool)

    def equal_to(self, cell: Cell) -> Bools:
        """Mark the rows that hold this cell."""
        return self.where(lambda value: value == cell) if cell in self.values else np.zeros(len(self.codes), bool)

    def first_row(self, cell: Cell) -> int:
        """Return the position of the first row that holds this cell, or 0 if none does."""
        return int(self.equal_to(cell).argmax())


def _indices(indices: Any, for_null: int) -> Ints:
    # Straight from the buffers, since pyarrow's own conversions import pandas.
    validity, data = indices.buffers()
    rows = slice(indices.offset, indices.offset + len(indices))
    codes = np.frombuffer(data, np.int32, rows.stop)[rows]
    if not indices.null_count:
        return codes
    valid = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")[rows]
    return np.where(valid, codes, np.int32(for_null))


@dataclass(frozen=True, slots=True)
class Body:
    """The rows under a header: their numbers, and some of their columns by position."""

    row_numbers: Ints
    columns: Mapping[int, Cells]

    @classmethod
    def of(cls, rows: Iterable[Sequence[object]], first_number: int, positions: Sequence[int]) -> "Body":
        """Encode the columns at `positions` of some rows, numbered from `first_number`. A short row ends in blanks."""
        seen: dict[int, dict[object, int]] = {position: {} for position in positions}
        codes: dict[int, list[Ints]] = {position: [np.zeros(0, np.int32)] for position in positions}
        remaining, count = iter(rows), 0
        while block := list(islice(remaining, _ROWS_AT_A_TIME)):
            count += len(block)
            columns = list(zip_longest(*block, fillvalue=""))
            for position, known in seen.items():
                cells = columns[position] if position < len(columns) else [""] * len(block)
                codes[position].append(np.array([known.setdefault(cell, len(known)) for cell in cells], np.int32))
        return cls(
            np.arange(first_number, first_number + count, dtype=np.int32),
            {p: Cells(np.concatenate(codes[p]), _all_trimmed(list(seen[p]))) for p in positions},
        )

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __getitem__(self, rows: Array) -> "Body":
        return Body(self.row_numbers[rows], {position: cells[rows] for position, cells in self.columns.items()})


class Sheet(Protocol):
    """A grid of cells in any format: a workbook's sheet, a text file or a Parquet file."""

    name: str | None
    hidden: bool
    merged: Sequence[Span]
    usual_decimal: str | None
    """The decimal mark that the format implies, where the numbers themselves do not show it."""

    def head(self, rows: int) -> Iterable[Sequence[Cell]]:
        """Return up to this many of the first rows, blank ones included."""

    def body(self, after: int, positions: Sequence[int]) -> Body:
        """Read the columns at `positions`, skipping the first `after` rows."""


@dataclass
class MemorySheet:
    """A sheet over rows that a workbook's reader supplies."""

    rows: Iterable[Sequence[object]]
    """Gone through more than once."""
    name: str | None = None
    hidden: bool = False
    merged: Sequence[Span] = field(default_factory=list)
    usual_decimal: str | None = None

    def head(self, rows: int) -> Iterable[Sequence[Cell]]:
        """Yield up to this many of the first rows, with their cells trimmed."""
        return (list(map(trimmed, row)) for row in islice(self.rows, rows))

    def body(self, after: int, positions: Sequence[int]) -> Body:
        """Encode the columns at `positions`, skipping the first `after` rows."""
        return Body.of(islice(self.rows, after, None), after + 1, positions)
