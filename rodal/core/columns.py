"""A column is defined once. Readers, rules, schemas, templates and the data dictionary come from that."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from rodal.core.language import Text

Kind = Literal["text", "number", "integer", "date", "boolean", "timestamp"]


@dataclass(frozen=True, slots=True)
class Between:
    """An allowed range, with both ends included unless `above_low` or `below_high`. A blank value passes."""

    low: float | None = None
    high: float | None = None
    above_low: bool = False
    below_high: bool = False


POSITIVE = Between(0, above_low=True)
NOT_NEGATIVE = Between(0)
PERCENT = Between(0, 100)
YEAR = Between(1900, 2300)


@dataclass(frozen=True, eq=False)
class Column:
    """A column of an input table."""

    name: str
    kind: Kind
    meaning: Text
    unit: str = ""
    required: bool = False
    limits: Between | None = None
    choices: tuple[str, ...] = ()

    def optional(self) -> "Column":
        """A copy of this column that may be absent or blank."""
        return replace(self, required=False)


@dataclass(frozen=True, eq=False)
class TableSpec:
    """The definition of an input table: its columns, and the `key` columns that identify a row."""

    name: str
    meaning: Text
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    required: bool = False
    keeps_further_columns: bool = False
    measured: str | None = None
    """The one column that `rodal read` needs."""
    vocabulary: Path | None = None
    """A YAML file of header and value synonyms, laid over the common ones."""
    matrix: tuple[str, str, str] | None = None
    """The row label, column label and cell of a table that may also be typed as a square matrix."""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        """The columns keyed by name, in their defined order."""
        return {column.name: column for column in self.columns}

    def with_columns(self, *columns: Column, vocabulary: Path | None = None) -> "TableSpec":
        """A copy of this table with more columns. A column of the same name is replaced in its place."""
        merged = self.by_name | {column.name: column for column in columns}
        return replace(self, columns=tuple(merged.values()), vocabulary=vocabulary or self.vocabulary)


@dataclass(frozen=True, slots=True)
class Field:
    """A column of a warehouse table."""

    name: str
    kind: Kind
    meaning: str
    unit: str = ""
    heading: Text | None = None
    """Heads the column in reports, on a table that has a title."""


@dataclass(frozen=True, eq=False)
class ResultSpec:
    """The definition of a warehouse table. The warehouse adds `project_id` and `run_id` to these fields."""

    name: str
    meaning: str
    fields: tuple[Field, ...]
    title: Text | None = None
    """Given on a methodology's own table, the heading under which reports show it."""
    scatter: tuple[str, str, str] | None = None
    """The label, x and y of a map that reports draw, split at the mean of each axis."""
