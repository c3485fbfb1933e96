"""Comparing an archived table with the one that its inputs give again."""

import json
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rodal.accounting.result_tables import CREDIT_TERMS, EVENTS
from rodal.carbon.formula import FormulaError
from rodal.carbon.working import Working
from rodal.core.arrays import Bools, Floats
from rodal.core.language import Text

TOLERANCE = 1e-7
"""Relative or absolute. Another processor may differ in the last bits, and a fitted curve a little more."""
_DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d+)?|-?\d+e[-+]\d+)")
_ROWS = Text(
    "{table} has {archived} row(s) in the archive, and {rebuilt} when rebuilt.",
    "{table} tiene {archived} fila(s) en el archivo y {rebuilt} al reconstruirla.",
)
_CELLS = Text(
    "{table}.{column} differs in {count} row(s). In row {row}, the archive has {archived}; the inputs give {rebuilt}.",
    "{table}.{column} difiere en {count} fila(s). En la fila {row}, el archivo tiene {archived} y los datos dan "
    "{rebuilt}.",
)


def close(first: Floats | float, second: Floats | float) -> Bools:
    """Tell which numbers agree within TOLERANCE. Two NaNs agree."""
    return np.asarray(np.isclose(first, second, rtol=TOLERANCE, atol=TOLERANCE, equal_nan=True))


def table_difference(name: str, archived: pa.Table, rebuilt: pa.Table) -> Text | None:
    """Describe the first difference between two tables. A column that only a later release has is passed over."""
    if len(archived) != len(rebuilt):
        return _ROWS.format(table=name, archived=len(archived), rebuilt=len(rebuilt))
    for column in archived.column_names:
        old = archived[column]
        new = rebuilt[column] if column in rebuilt.column_names else pa.nulls(len(old), old.type)
        rows = np.flatnonzero(~_agree(old, new)).tolist()
        if name in (CREDIT_TERMS.name, EVENTS.name) and column in ("formula", "inputs"):
            rows = [row for row in rows if not _written_otherwise(archived.slice(row, 1), rebuilt.slice(row, 1))]
        if rows:
            row = rows[0]
            shown = {"archived": repr(old[row].as_py())[:80], "rebuilt": repr(new[row].as_py())[:80]}
            return _CELLS.format(table=name, column=column, count=len(rows), row=row + 1, **shown)
    return None


def _written_otherwise(archived: pa.Table, rebuilt: pa.Table) -> bool:
    """Whether a row's arithmetic only orders its inputs otherwise, or is another formula that gives its amount."""
    (then,), (now,) = archived.to_pylist(), rebuilt.to_pylist()
    try:
        inputs = [json.dumps(json.loads(row["inputs"]), sort_keys=True) for row in (then, now)]
        if then["formula"] == now["formula"]:
            return _same_but_for_last_digits(*inputs)
        return bool(close(Working.solved(then["formula"], **json.loads(then["inputs"])).value, then["tco2e"]))
    except (FormulaError, KeyError, TypeError, ValueError, AttributeError):
        return False


def _agree(old: pa.ChunkedArray, new: pa.ChunkedArray) -> Bools:
    if pa.types.is_floating(old.type) and pa.types.is_floating(new.type):
        return close(old.to_numpy(zero_copy_only=False), new.to_numpy(zero_copy_only=False))
    old, new = old.cast(pa.string()), new.cast(pa.string())
    equal = pc.coalesce(pc.equal(old, new), pc.and_(pc.is_null(old), pc.is_null(new)))
    agree: Bools = np.array(equal.to_numpy(zero_copy_only=False), bool)
    for row in np.flatnonzero(~agree).tolist():
        agree[row] = _same_but_for_last_digits(old[row].as_py(), new[row].as_py())
    return agree


def _same_but_for_last_digits(first: str | None, second: str | None) -> bool:
    """Text holds computed numbers, too: a formula's inputs, and a parameter's value."""
    if first is None or second is None:
        return False
    one, other = _DECIMAL.split(first), _DECIMAL.split(second)
    return one[::2] == other[::2] and bool(close(np.array(one[1::2], float), np.array(other[1::2], float)).all())
