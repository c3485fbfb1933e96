"""Putting names and text into SQL where a parameter is not allowed."""

import glob
from collections.abc import Iterable
from pathlib import Path


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "null" if text is None else "'" + str(text).replace("'", "''") + "'"


def parquet_scan(files: Iterable[Path], options: str = "union_by_name = true") -> str:
    """Exactly these files: a bracket or an equals sign in a folder's name means nothing."""
    names = ", ".join(literal(glob.escape(str(file))) for file in files)
    return f"read_parquet([{names}], hive_partitioning = false, {options})"
