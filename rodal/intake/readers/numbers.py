"""Numbers as people type them. The decimal mark is judged on the whole column, and then on the file."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rodal.core.arrays import Floats
from rodal.core.columns import Column
from rodal.intake.readers.cells import Cell, Formatted
from rodal.intake.vocabulary import blank_words, key_of, units_like

UNREADABLE = math.inf
"""Stands for a cell that is not a number, as NaN does for a blank one."""
MARKS = (".", ",")

_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in (MARKS, MARKS[::-1])
}
_GROUPING = {mark: str.maketrans({mark: "."} | dict.fromkeys(other + " '’")) for mark, other in (MARKS, MARKS[::-1])}
_TIDY = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-"})
_WITH_UNIT = re.compile(r"([-+]?[\d.,' ]*\d) ?([^\W\d_].{0,20}|%)")
_ONLY_DIGITS = {mark: re.compile(rf"[\d{mark}\n-]*", re.ASCII) for mark in MARKS}
_SHOWS_DECIMAL = {mark: re.compile(rf"[{mark}](?:\d\d?|\d{{4,}})\n") for mark in MARKS}
_LONGEST_NUMBER = 64


@dataclass(frozen=True, slots=True)
class Readings:
    """A column's distinct cells under each decimal mark, in the column's own unit."""

    by_mark: dict[str, Floats]
    shown_marks: frozenset[str]
    """The marks that some cell can only be read with."""
    doubtful: Sequence[int] = ()
    """The cells that read differently under each, as 1.250 does."""

    def under(self, mark: str, strictly: bool = False) -> Floats:
        """Return the values under one decimal mark. Unless `strictly`, a cell that fails is read under the other."""
        own = self.by_mark[mark]
        return own if strictly else np.where(np.isinf(own), self.by_mark["," if mark == "." else "."], own)


def read_numbers(cells: Sequence[Cell], column: Column, factor: float = 1.0, declared: str | None = None) -> Readings:
    """Read cells under both decimal marks, times the unit's `factor`. A blank is NaN, and a bad cell UNREADABLE."""
    regular = _read_plain_column(cells, factor)
    if regular and (declared is None or regular.shown_marks <= {declared}):
        return regular
    point, comma = np.array([_under_each_mark(cell, column, factor) for cell in cells], float).reshape(-1, 2).T
    with_point, with_comma = np.isfinite(point), np.isfinite(comma)
    shown = {".": (with_point & ~with_comma).any(), ",": (with_comma & ~with_point).any()}
    doubtful = np.flatnonzero(with_point & with_comma & (point != comma)).tolist()
    return Readings({".": point, ",": comma}, frozenset(mark for mark in MARKS if shown[mark]), doubtful)


def _read_plain_column(cells: Sequence[Cell], factor: float) -> Readings | None:
    """Read in one pass the usual column, of digits and one mark that is plainly decimal; None for any other."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    joined = "\n".join(texts) + "\n"
    mark = "," if "," in joined else "."
    if not _ONLY_DIGITS[mark].fullmatch(joined) or (mark in joined and not _SHOWS_DECIMAL[mark].search(joined)):
        return None
    if mark == ",":
        cells = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
    try:
        values = np.array([math.nan if cell == "" else cell for cell in cells], float)
    except (ValueError, TypeError, OverflowError):
        return None
    return Readings(dict.fromkeys(MARKS, scaled(values, factor)), frozenset(mark if mark in joined else ""))


def scaled(values: Floats, factor: float) -> Floats:
    """Multiply by a factor, or divide by its inverse if it is under 1: 3 / 10 is 0.3 to the bit, unlike 3 * 0.1."""
    with np.errstate(over="ignore"):
        if factor >= 1:
            return values * round(factor, 12)
        return values / round(1 / factor, 12)


def _under_each_mark(cell: Cell, column: Column, factor: float) -> tuple[float, float]:
    if isinstance(cell, Formatted):
        is_share = column.unit == "%" and cell.text.endswith("%")
        cell, factor = (float(cell.text[:-1]), 1.0) if is_share else (cell.number, factor)
    if isinstance(cell, int | float):
        value = float(scaled(np.array(float(cell)), factor))
        return value, value
    if not isinstance(cell, str) or len(cell) > _LONGEST_NUMBER:
        return UNREADABLE, UNREADABLE
    if cell.lower() in blank_words():
        return math.nan, math.nan
    text = cell.translate(_TIDY).lstrip("'")
    if column.unit == "degrees":
        text = text.removesuffix("°")
    if (measure := _WITH_UNIT.fullmatch(text)) and (unit := units_like(column.unit).get(key_of(measure[2]))):
        text, factor = measure[1], unit.factor
    point, comma = (
        float(text.translate(_GROUPING[mark])) if _SPELLINGS[mark].fullmatch(text) else UNREADABLE for mark in MARKS
    )
    if factor != 1:
        point, comma = scaled(np.array([point, comma]), factor)
    return point, comma


def decimal_mark(
    readings: Readings, column: Column, in_file: Callable[[], Iterable[frozenset[str]]], usual: str | None
) -> str | None:
    """Decide a column's decimal mark from its own cells, then its limits, then the file; None if nothing decides.

    `in_file` gives the marks that other columns show, the nearest evidence first. `usual` is the format's own mark.
    """
    if not readings.doubtful:
        return "."
    if len(readings.shown_marks) == 1:
        return next(iter(readings.shown_marks))
    possible = [mark for mark in MARKS if _within_limits(readings.by_mark[mark][readings.doubtful], column)]
    if len(possible) == 1:
        return possible[0]
    if readings.shown_marks:
        return None
    for marks in in_file():
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
    # A comma that is doubtful in a comma-separated file was quoted by a spreadsheet of either kind.
    larger = abs(readings.by_mark["."][readings.doubtful]) > abs(readings.by_mark[","][readings.doubtful])
    if usual and not larger.any():
        return usual
    # Neither reading is possible: take the smaller, which the checks will then name.
    return None if possible else "," if larger.any() else "."


def _within_limits(values: Floats, column: Column) -> bool:
    if column.kind == "integer" and (values % 1).any():
        return False
    low, high = (column.limits.low, column.limits.high) if column.limits else (None, None)
    return bool((low is None or values.min() >= low) and (high is None or values.max() <= high))
