"""The range that each column's numbers and dates must lie in, and the sentence for one that does not."""

from dataclasses import replace
from functools import cache

import numpy as np

from rodal.core.arrays import Bools, Floats
from rodal.core.columns import Between, Column
from rodal.core.language import Text
from rodal.core.rules import Observation, Rule, error
from rodal.core.table import InputTable

LARGEST = 1e12
SMALLEST_POSITIVE = 1e-9
"""Where a column sets no upper limit, these keep products and quotients from overflowing."""

_DAYS = Between(float(np.datetime64("1900-01-01").astype(int)), float(np.datetime64("2300-12-31").astype(int)))
_DATE = error(
    "out_of_range",
    _DAYS,
    "{column} is {day}; it must lie between the years 1900 and 2300. Correct it.",
    "{column} es {day}; debe estar entre los años 1900 y 2300. Corríjalo.",
)
_NUMBER = Text("{column} is {value}{unit}; it must be {allowed}.", "{column} es {value}{unit}; debe ser {allowed}.")
_CORRECT_IT = Text(" Correct it.", " Corríjalo.")
_IF_ANOTHER_UNIT = Text(
    " Correct it, or if the column is in another unit, set units under sources.",
    " Corríjalo o, si la columna está en otra unidad, indique units en sources.",
)
_OVER, _AT_LEAST = Text("over {bound}", "mayor que {bound}"), Text("at least {bound}", "al menos {bound}")
_UNDER, _AT_MOST = Text("under {bound}", "menor que {bound}"), Text("at most {bound}", "como mucho {bound}")


def outside(values: Floats, limits: Between) -> Bools:
    """Mark the values that lie beyond the limits. A blank (NaN) is never marked."""
    beyond: Bools = np.zeros(len(values), bool)
    if limits.low is not None:
        beyond |= values <= limits.low if limits.above_low else values < limits.low
    if limits.high is not None:
        beyond |= values >= limits.high if limits.below_high else values > limits.high
    return beyond


@cache
def limits_of(column: Column) -> Between | None:
    """Give a column's allowed range, with both bounds set; days since 1970 for a date, None for no quantity."""
    if column.kind == "date":
        return _DAYS
    if column.kind not in ("number", "integer"):
        return None
    limits = column.limits or Between()
    if limits.low is None:
        limits = replace(limits, low=-LARGEST)
    if limits.high is not None:
        return limits
    if limits.low == 0 and limits.above_low:
        return Between(SMALLEST_POSITIVE, LARGEST)
    return replace(limits, high=LARGEST)


def out_of_range(table: InputTable, column: Column, values: Floats) -> Observation:
    """Build the observation that holds a column's values to their range. Dates come as days since 1970."""
    if column.kind == "date":
        return Observation(_DATE, values, table, None, column.name, {"day": table.dates(column.name)})

    def allowed(row: int) -> Text:
        own = column.limits or Between()
        return _in_words(own if outside(values[row : row + 1], own)[0] else limits_of(column) or own)

    details = {"unit": f" {column.unit}" if column.unit else "", "allowed": allowed}
    return Observation(_rule(column), values, table, None, column.name, details)


@cache
def _rule(column: Column) -> Rule:
    advice = _CORRECT_IT if column.unit in ("", "%", "years", "degrees") else _IF_ANOTHER_UNIT
    return Rule("out_of_range", "error", limits_of(column) or Between(), _NUMBER + advice)


def _in_words(limits: Between) -> Text:
    sides = (
        (_OVER if limits.above_low else _AT_LEAST, limits.low),
        (_UNDER if limits.below_high else _AT_MOST, limits.high),
    )
    bounds = [words.format(bound=bound) for words, bound in sides if bound is not None]
    return bounds[0] + Text(" and ", " y ") + bounds[1] if len(bounds) == 2 else bounds[0]
