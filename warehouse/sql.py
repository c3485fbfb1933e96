"""Putting names and text into SQL where a parameter is not allowed."""

import glob
from collections.abc import Iterable
from pathlib import Path

from rodal.core.columns import Field, ResultSpec

SQL_TYPES = {
    "text": "VARCHAR",
    "number": "DOUBLE",
    "integer": "BIGINT",
    "date": "DATE",
    "boolean": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}


def quoted(name: str) -> str:
    """A table's or column's name as a quoted SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    """A value as an SQL string literal, or `null` for None."""
    return "null" if text is None else "'" + str(text).replace("'", "''") + "'"


def parquet_scan(files: Iterable[Path], options: str = "union_by_name = true") -> str:
    """SQL that reads exactly these files: no bracket in a path is a pattern, and no equals sign a partition."""
    names = ", ".join(literal(glob.escape(str(file))) for file in files)
    return f"read_parquet([{names}], hive_partitioning = false, {options})"


def no_rows(fields: Iterable[Field]) -> str:
    """A subquery with these typed columns and no rows."""
    return f"(select {', '.join(f'null::{SQL_TYPES[f.kind]} as {quoted(f.name)}' for f in fields)} limit 0)"


def comments(kind: str, spec: ResultSpec, fields: Iterable[Field]) -> str:
    """SQL that comments a table and its columns with their meanings and units. `kind` is "table" or "view"."""
    name = quoted(spec.name)
    statements = [f"comment on {kind} {name} is {literal(spec.meaning)}"]
    for field in fields:
        meaning = f"{field.meaning} ({field.unit})" if field.unit else field.meaning
        statements.append(f"comment on column {name}.{quoted(field.name)} is {literal(meaning)}")
    return "; ".join(statements)
