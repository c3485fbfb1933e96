"""Parquet files, which is also how the result of a database query arrives."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from rodal.core.language import Text
from rodal.intake.readers.cells import Body, Cell, Cells, Span, trimmed
from rodal.intake.readers.notes import Notes
from rodal.intake.settings import Limits

_UNPACKED = Text("The table, unpacked,", "La tabla, descomprimida,")


class ParquetSheet:
    """A Parquet file as a sheet. Rows are numbered as in the same table saved as CSV: the names are row 1."""

    name: str | None = None
    hidden = False
    merged: Sequence[Span] = ()
    usual_decimal: str | None = "."

    def __init__(self, path: Path, limits: Limits, notes: Notes) -> None:
        self.path, self.notes = path, notes
        with parquet.ParquetFile(path) as file:
            self.schema, self.rows = file.schema_arrow, file.metadata.num_rows
        notes.check_columns(len(self.schema), limits.columns)
        # A few bytes can declare any number of rows; as text, each cell would take at least two.
        if self.rows * len(self.schema) * 2 > limits.file_bytes:
            raise notes.over_limit(_UNPACKED, "file_bytes", limits.file_bytes)

    def head(self, rows: int) -> Iterable[Sequence[Cell]]:
        """Return the column names as the only row, however many are asked for."""
        return [list(map(trimmed, self.schema.names))]

    def body(self, after: int, positions: Sequence[int]) -> Body:
        """Read every row of the columns at `positions`; `after` is ignored, since the names are not a stored row."""
        names = self.schema.names
        columns = {}
        try:
            texts = [field.name for field in self.schema if field.type in (pa.string(), pa.large_string())]
            with parquet.ParquetFile(self.path, read_dictionary=texts) as file:
                for position in positions:  # one at a time, to keep memory low
                    table = file.read([names[position]], use_threads=False)
                    columns[position] = _cells(table.column(names[:position].count(names[position])))
        except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
            raise self.notes.damaged("Parquet", error) from None
        return Body(np.arange(2, self.rows + 2, dtype=np.int32), columns)


def _cells(column: Any) -> Cells:
    kind = column.type
    if pa.types.is_dictionary(kind):
        # A stored dictionary may list values that no row has.
        return Cells.from_arrow(column.cast(pa.dictionary(pa.int32(), kind.value_type)))[:]
    if pa.types.is_nested(kind) or pa.types.is_null(kind) or isinstance(kind, pa.BaseExtensionType):
        return Body.of(([None if v is None else str(v)] for v in column.to_pylist()), 0, [0]).columns[0]
    if pa.types.is_timestamp(kind):
        column = column.cast(pa.date32())
    elif pa.types.is_decimal(kind) and kind.scale == 0:
        column = column.cast(pa.string())
    elif pa.types.is_decimal(kind) or pa.types.is_float32(kind):
        # Through text, or 12.3 would become 12.300000190734863.
        column = column.cast(pa.string()).cast(pa.float64())
    elif pa.types.is_binary(kind) or pa.types.is_large_binary(kind) or pa.types.is_string_view(kind):
        column = column.cast(pa.string())
    return Cells.from_arrow(column.dictionary_encode())
