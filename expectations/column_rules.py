"""The rules that follow from the column definitions: required, readable, in range, a known word, a unique key."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from rodal.carbon.groups import combined_key, group_by
from rodal.core.arrays import Floats, Ints
from rodal.core.columns import Column
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.core.rules import Filled, Observation, OneOf, Readable, Unique, error
from rodal.core.table import InputTable
from rodal.expectations.ranges import limits_of, out_of_range, outside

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


def observe_columns(table: InputTable) -> Iterator[Observation]:
    """Yield an observation for each rule that the table's column definitions imply; none for an empty table."""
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
        if limits_of(column):
            yield out_of_range(table, column, _as_numbers(table, column))
        if column.choices:
            yield _observe_words(table, column)
    if table.spec.key:
        yield _observe_keys(table)


def without_refused_cells(table: InputTable) -> InputTable:
    """Return the table with each out-of-range cell blank and marked unreadable, so that no other rule reports it."""
    for column in table.spec.columns:
        name = column.name
        if name not in table or not (limits := limits_of(column)):
            continue
        if (refused := outside(_as_numbers(table, column), limits)).any():
            is_date = column.kind == "date"
            cells = (table.dates(name) if is_date else table.numbers(name)).copy()
            cells[refused] = np.datetime64("NaT", "D") if is_date else np.nan
            unread = Labels.encoded(refused - 1, ["out of range"])
            unread = unread.filled(table.unreadable[name]) if name in table.unreadable else unread
            table = replace(
                table, columns={**table.columns, name: cells}, unreadable={**table.unreadable, name: unread}
            )
    return table


def _as_numbers(table: InputTable, column: Column) -> Floats:
    if column.kind != "date":
        return table.numbers(column.name)
    days = table.dates(column.name)
    return np.where(np.isnat(days), np.nan, days.astype(int))


def _observe_words(table: InputTable, column: Column) -> Observation:
    details = {
        "words": ", ".join(column.choices),
        "hint": lambda row: did_you_mean(str(table.cell(column.name, row)), column.choices),
    }
    rule = UNKNOWN_WORD.expecting(OneOf(column.choices))
    return Observation(rule, table.labels(column.name), table, None, column.name, details)


def _observe_keys(table: InputTable) -> Observation:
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

    @cache
    def first_rows() -> Ints:
        groups = group_by(keys)
        return groups.first[groups.index]

    def first(row: int) -> Text:
        earlier = first_rows()[row]
        origin = table.origins[table.origin_index[earlier]]
        file = f"{origin.file} ({origin.sheet})" if origin.sheet else origin.file
        return _FIRST_ROW.format(file=file, row=int(table.row_numbers[earlier]))

    return Observation(REPEATED_KEY, keys, table, None, names[-1], {"key": key, "first": first})
