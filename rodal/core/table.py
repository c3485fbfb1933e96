"""An input table once it is read: typed columns, and the place in the user's files of every row.

Columns are plain NumPy because a portfolio has hundreds of small projects, and a DataFrame's cost for each operation
would be most of a run.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rodal.core.arrays import Array, Bools, Dates, Floats, Ints, Strings
from rodal.core.columns import TableSpec
from rodal.core.labels import Labels


@dataclass(frozen=True, slots=True)
class Origin:
    """The file, or the sheet of a workbook, that rows were read from."""

    file: str
    sheet: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict)
    """Each standard column's header as the user wrote it."""


@dataclass(frozen=True)
class InputTable:
    """The typed rows of one input table. A column that the files lack reads as all blank.

    Text is Labels; numbers, integers and booleans (1 or 0) are float64 with NaN; dates are datetime64[D] with NaT.
    """

    spec: TableSpec
    columns: Mapping[str, Array | Labels] = field(default_factory=dict)
    origins: tuple[Origin, ...] = ()
    origin_index: Ints = field(default_factory=lambda: np.zeros(0, np.int32))
    row_numbers: Ints = field(default_factory=lambda: np.zeros(0, np.int32))
    unreadable: Mapping[str, Labels] = field(default_factory=dict)
    """For a column with cells that could not be read: their text, blank on every other row. They read as blank."""
    further: Mapping[str, Labels] = field(default_factory=dict)
    """The user's own columns, by header, where the table keeps them."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def labels(self, name: str) -> Labels:
        """A text column as integer codes, for grouping and joining."""
        column = self.columns.get(name)
        return column if isinstance(column, Labels) else Labels.constant(None, len(self))

    def text(self, name: str) -> Strings:
        """A text column as strings, with None for a blank."""
        return self.labels(name).strings()

    def numbers(self, name: str, blank: float | Floats | None = None) -> Floats:
        """A numeric or boolean column as floats. A blank is NaN, or `blank` if that is given."""
        column = self.columns.get(name)
        values = column if isinstance(column, np.ndarray) else np.full(len(self), np.nan)
        return values if blank is None else np.where(np.isnan(values), blank, values)

    def dates(self, name: str) -> Dates:
        """A date column as datetime64[D], with NaT for a blank."""
        column = self.columns.get(name)
        return column if isinstance(column, np.ndarray) else np.full(len(self), "NaT", "datetime64[D]")

    def cell(self, name: str, row: int) -> str | float | None:
        """One value as a message shows it; None if blank."""
        column = self.columns.get(name)
        if isinstance(column, Labels):
            return str(column.names[column.codes[row]]) if column.codes[row] >= 0 else None
        if column is None or np.isnan(column[row]):
            return None
        kind = self.spec.by_name[name].kind if name in self.spec.by_name else "number"
        if kind == "boolean":
            return "true" if column[row] else "false"
        return str(column[row]) if kind == "date" else float(column[row])

    def as_text(self, name: str) -> Labels:
        """A column of any kind as text, with numbers to 15 significant digits."""
        cells = (self.cell(name, row) for row in range(len(self)))
        return Labels.of(f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells)

    def blank(self, name: str) -> Bools:
        """True for each row with no value in this column, whether the cell was empty or unreadable."""
        column = self.columns.get(name)
        if column is None:
            return np.ones(len(self), bool)
        return column.blank if isinstance(column, Labels) else np.isnan(column)

    def left_empty(self, name: str) -> Bools:
        """True for each row whose cell is empty in the user's file. An unreadable cell is not empty."""
        blank = self.blank(name)
        return blank & self.unreadable[name].blank if name in self.unreadable else blank

    def take(self, rows: Array) -> "InputTable":
        """The rows at these positions, or under this mask."""
        if rows.dtype == bool and rows.all():
            return self
        return replace(
            self,
            columns={name: column[rows] for name, column in self.columns.items()},
            origin_index=self.origin_index[rows],
            row_numbers=self.row_numbers[rows],
            unreadable={name: column[rows] for name, column in self.unreadable.items()},
            further={name: column[rows] for name, column in self.further.items()},
        )

    def with_columns(self, **columns: Array | Labels) -> "InputTable":
        """A copy of this table with these columns added or replaced."""
        return replace(self, columns={**self.columns, **columns})

    def files(self) -> Labels:
        """The name of the file that each row came from."""
        return Labels.encoded(self.origin_index, [origin.file for origin in self.origins])

    def sheets(self) -> Labels:
        """The sheet that each row came from; blank for a file without sheets."""
        return Labels.encoded(self.origin_index, [origin.sheet for origin in self.origins])
