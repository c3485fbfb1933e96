"""The rules that follow from the column definitions: required, readable, in range, a known word, a unique key."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from rodal.carbon.groups import combined_key
from rodal.core.columns import Between, Column
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.core.rules import Filled, Observation, OneOf, Readable, Rule, Unique, error
from rodal.core.table import InputTable

MISSING = error(
    "missing_value",
    Filled(),
    "{column} is empty, and is required. Fill it in.",
    "{column} está vacío y es obligatorio. Complételo.",
)
UNREADABLE = error(
    "unreadable_value",
    Readable(),
    "{column} is «{value}», which is not {kind}. Correct the cell.",
    "{column} es «{value}», que no es {kind}. Corrija la celda.",
)
UNKNOWN_WORD = error(
    "unknown_value",
    OneOf(()),
    "{column} is «{value}», which is none of {words}.{hint} Correct it, or map it with values under sources.",
    "{column} es «{value}», que no es ninguno de {words}.{hint} Corríjalo o asígnelo con values en sources.",
)
REPEATED_KEY = error(
    "repeated_key",
    Unique(),
    "{key} is already in {first}. Remove one of the two rows, or correct its id.",
    "{key} ya está en {first}. Quite una de las dos filas o corrija su identificador.",
)
_KINDS = {
    "number": Text("a number", "un número"),
    "integer": Text("a whole number", "un número entero"),
    "date": Text("a date", "una fecha"),
    "boolean": Text("yes or no", "sí o no"),
    "text": Text("a value", "un valor"),
}
_FIRST_ROW = Text("{file}, row {row}", "{file}, fila {row}")
_CORRECT_IT = Text(" Correct it.", " Corríjalo.")
_IF_ANOTHER_UNIT = Text(
    " Correct it, or if the column is in another unit, set units under sources.",
    " Corríjalo o, si la columna está en otra unidad, indique units en sources.",
)
_DATE_LIMITS = (np.datetime64("1900-01-01"), np.datetime64("2300-12-31"))
IMPLAUSIBLE_DATE = error(
    "out_of_range",
    Between(*(float(day.astype(int)) for day in _DATE_LIMITS)),
    "{column} is {day}; it must lie between the years 1900 and 2300. Correct it.",
    "{column} es {day}; debe estar entre los años 1900 y 2300. Corríjalo.",
)


def observe_columns(table: InputTable) -> Iterator[Observation]:
    if not len(table):
        return
    for column in table.spec.columns:
        name = column.name
        if column.required:
            yield Observation(MISSING, table.left_empty(name), table, None, name)
        if name in table.unreadable:
            yield Observation(UNREADABLE, table.unreadable[name], table, None, name, {"kind": _KINDS[column.kind]})
        if name not in table:
            continue
        if column.limits:
            yield Observation(_range_rule(column), table.numbers(name), table, None, name)
        if column.choices:
            yield _words(table, column)
        if column.kind == "date":
            days = table.dates(name)
            numbers = np.where(np.isnat(days), np.nan, days.astype(int))
            yield Observation(IMPLAUSIBLE_DATE, numbers, table, None, name, {"day": days})
    if table.spec.key:
        yield _keys(table)


@cache
def _range_rule(column: Column) -> Rule:
    limits = column.limits or Between()
    bounds = []
    if limits.low is not None:
        bounds.append(
            Text("over {low}", "mayor que {low}") if limits.above_low else Text("at least {low}", "al menos {low}")
        )
    if limits.high is not None:
        bounds.append(
            Text("under {high}", "menor que {high}")
            if limits.below_high
            else Text("at most {high}", "como mucho {high}")
        )
    allowed = bounds[0] + Text(" and ", " y ") + bounds[1] if len(bounds) == 2 else bounds[0]
    unit = f" {column.unit}" if column.unit else ""
    problem = Text(f"{{column}} is {{value}}{unit}; it must be ", f"{{column}} es {{value}}{unit}; debe ser ") + allowed
    advice = _IF_ANOTHER_UNIT if column.unit not in ("", "%", "years", "degrees") else _CORRECT_IT
    return Rule("out_of_range", "error", limits, problem + "." + advice)


def _words(table: InputTable, column: Column) -> Observation:
    details = {
        "words": ", ".join(column.choices),
        "hint": lambda row: did_you_mean(str(table.cell(column.name, row)), column.choices),
    }
    rule = UNKNOWN_WORD.expecting(OneOf(column.choices))
    return Observation(rule, table.labels(column.name), table, None, column.name, details)


def _keys(table: InputTable) -> Observation:
    spec = table.spec
    names = [name for name in spec.key if name in table] or list(spec.key)
    keys = combined_key(
        *(
            table.labels(name).codes
            if spec.by_name[name].kind == "text"
            else np.unique(table.numbers(name), return_inverse=True)[1]
            for name in names
        )
    )
    for name in names:
        if spec.by_name[name].required:
            keys[table.blank(name)] = -1

    def key(row: int) -> str:
        cells = ((name, table.cell(name, row)) for name in names)
        return ", ".join(f"{n} {c:g}" if isinstance(c, float) else f"{n} {c}" for n, c in cells if c is not None)

    def first(row: int) -> Text:
        earlier = int(np.argmax(keys == keys[row]))
        origin = table.origins[table.origin_index[earlier]]
        file = f"{origin.file} ({origin.sheet})" if origin.sheet else origin.file
        return _FIRST_ROW.format(file=file, row=int(table.row_numbers[earlier]))

    return Observation(REPEATED_KEY, keys, table, None, names[-1], {"key": key, "first": first})
