"""A sheet as a table in memory: its columns, and each cell's value and formula."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, TypeVar

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from rodal.core.arrays import Array, Ints
from rodal.core.language import Language, Text
from rodal.reports.workbook.formulas import Live, Operand, call, live

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
Look = Literal["text", "long_text", "date", "whole", "given", "amount", "fine", "difference"]

FIRST_ROW = 4
"""The spreadsheet's number for the first row of data, under the title, the explanation and the headings."""
MOST_FORMULA_CHARACTERS = 8192
_DAY_ZERO = date(1899, 12, 30).toordinal()
_RODAL = Text("Rodal's figure", "Cifra de Rodal")
_DIFFERENCE = Text("Difference", "Diferencia")


@dataclass(frozen=True, slots=True)
class Heading:
    """A sheet's column: its key in the code, its title, its number format (`look`) and its colour (`role`)."""

    key: str
    text: Text
    look: Look = "text"
    role: Literal["label", "input", "result", "rodal"] = "label"
    """A constant in a column of inputs may be changed, and the results follow."""


def label(key: str, en: str, es: str, look: Look = "text") -> Heading:
    """Define a column that identifies or describes a row, such as a name or a date."""
    return Heading(key, Text(en, es), look)


def figure(key: str, en: str, es: str, look: Look = "amount") -> Heading:
    """Define a column of numbers, whose constants are shown in blue as data that a verifier may change."""
    return Heading(key, Text(en, es), look, "input")


def result(key: str, en: str, es: str, look: Look = "amount") -> tuple[Heading, ...]:
    """Define three columns: a formula's result, Rodal's own figure, and their difference."""
    return (
        Heading(key, Text(en, es), look, "result"),
        Heading(f"{key}:rodal", _RODAL, look, "rodal"),
        Heading(f"{key}:difference", _DIFFERENCE, "difference", "rodal"),
    )


def serial(day: date) -> int:
    """Return a date as a spreadsheet stores it: days since 30 December 1899."""
    return day.toordinal() - _DAY_ZERO


def runs(items: Sequence[Item], key: Callable[[Item], Key]) -> dict[Key, range]:
    """Map each key to its range of rows. The items must already be sorted or grouped by that key."""
    found: dict[Key, range] = {}
    for row, name in enumerate(map(key, items)):
        found[name] = range(found[name].start if name in found else row, row + 1)
    return found


class Sheet:
    """A worksheet's values and formulas, by column. Data rows count from 0.

    Formulas point at cells and ranges, and never look anything up by its text.
    """

    def __init__(self, title: Text, about: Text, headings: Iterable[Heading], rows: int, language: Language) -> None:
        self.name, self.about, self.rows, self.language = title.in_(language), about.in_(language), rows, language
        self.headings: dict[str, Heading] = {}
        self.letters: dict[str, str] = {}
        self.values: dict[str, list[Any]] = {}
        self.formulas: dict[str, list[str | None]] = {}
        self.prefix = f"'{self.name}'!"
        for heading in headings:
            self.add_column(heading)

    def add_column(self, heading: Heading) -> None:
        """Append an empty column, unless the sheet already has one with that key."""
        if (key := heading.key) not in self.headings:
            self.headings[key], self.letters[key] = heading, xl_col_to_name(len(self.headings))
            self.values[key], self.formulas[key] = [None] * self.rows, [None] * self.rows

    @property
    def results(self) -> list[str]:
        """The keys of the columns that are compared with Rodal's figures."""
        return [key for key, heading in self.headings.items() if heading.role == "result"]

    def cell(self, row: int, key: str, fixed: bool = False) -> Live:
        """Return a reference to one cell, with its value. `fixed` makes the reference absolute, as in $B$4."""
        lock = "$" * fixed
        return Live(f"{self.prefix}{lock}{self.letters[key]}{lock}{row + FIRST_ROW}", _operand(self.values[key][row]))

    def cells(self, rows: range, key: str) -> Live:
        """Return a reference to a range of one column, with its values as an array; a blank counts as 0."""
        letter, values = self.letters[key], self.values[key][rows.start : rows.stop]
        text = f"{self.prefix}{letter}{rows.start + FIRST_ROW}:{letter}{rows.stop - 1 + FIRST_ROW}"
        numbers = list(map(_operand, values)) if self.headings[key].look == "date" or None in values else values
        return Live(text, np.array(numbers, float))

    def total(self, rows: range | None, key: str) -> Live:
        """Return the formula that sums a range of one column, or 0 if there are no rows."""
        return call("SUM", self.cells(rows, key)) if rows else live(0)

    def record(self, row: int) -> dict[str, Any]:
        """Return a row's values by their columns' keys."""
        return {key: values[row] for key, values in self.values.items()}

    def put(self, row: int, key: str, content: Live | float | str | date | Text | None) -> Live:
        """Write a formula or a constant into a cell, and return a reference to that cell."""
        if isinstance(content, Live):
            self.formulas[key][row] = self._formula_text(content)
            content = content.value if isinstance(content.value, str) else float(content.value)
        self.values[key][row] = content.in_(self.language) if isinstance(content, Text) else content
        return self.cell(row, key)

    def compare(self, row: int, key: str, formula: Operand, rodal: float) -> Live:
        """Fill the three columns of a `result` in one row, and return a reference to the formula's cell."""
        cell = self.put(row, key, formula)
        self.put(row, f"{key}:difference", cell - self.put(row, f"{key}:rodal", rodal))
        return cell

    def copy(self, records: Sequence[Mapping[str, Any]], *keys: str) -> None:
        """Fill columns with the records' fields of the same name."""
        for key in keys:
            if key in self.headings:
                self.values[key] = [record[key] for record in records]

    def pattern(self, key: str, values: Array, slot: int = 0) -> Live:
        """Return a reference to a column whose row number is left as a placeholder, `{slot}`, for `fill`."""
        return Live(f"{self.prefix}{self.letters[key]}{{{slot}}}", values)

    def fill(self, key: str, formula: Live, rows: Ints, *other_rows: Ints) -> Live:
        """Write a formula built from `pattern` references down many rows, and return the column's own pattern.

        `rows` are the rows written, and fill slot 0. Each of `other_rows` fills the next slot.
        """
        values = np.broadcast_to(formula.value, rows.shape).astype(float)
        cached, texts = self.values[key], self.formulas[key]
        if pattern := self._formula_text(formula):
            numbers = ((slot + FIRST_ROW).tolist() for slot in (rows, *other_rows))
            for row, text in zip(rows.tolist(), map(pattern.format, *numbers), strict=True):
                texts[row] = text
        for row, value in zip(rows.tolist(), values.tolist(), strict=True):
            cached[row] = value
        return self.pattern(key, values)

    def _formula_text(self, formula: Live) -> str | None:
        """Return a formula's text for this sheet, or None if it is so long that Excel would refuse the whole file."""
        text = formula.text.replace(self.prefix, "")
        return text if len(text) + 4 * text.count("{") <= MOST_FORMULA_CHARACTERS else None


def _operand(value: Any) -> Any:
    """Return a cell's value as formulas see it: a date as its serial number, and a blank as 0."""
    return serial(value) if isinstance(value, date) else 0.0 if value is None else value
