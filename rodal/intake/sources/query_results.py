"""A query's rows as Parquet. The same rows give the same bytes, so an unchanged registry is seen to be unchanged."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq


def column_of(values: Sequence[Any]) -> pa.Array:
    """Build an Arrow array. Numbers, dates and truth values keep their type; anything else, or a mix, is text."""
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {Decimal}:
        # A whole number may be an id, which must neither gain a decimal point nor lose a digit.
        whole = all(value is None or value.as_tuple().exponent == 0 for value in values)
        values = [None if value is None else int(value) if whole else float(value) for value in values]
    elif kinds == {datetime}:
        # The day is the one that the database shows, not the day in UTC.
        values = [value and value.replace(tzinfo=None) for value in values]
    elif not (kinds <= {int, float} or kinds in ({str}, {bool}, {date})):
        values = _as_text(values)
    try:
        return pa.array(values)
    except (OverflowError, pa.ArrowInvalid):
        return pa.array(_as_text(values))


def joined(pieces: list[pa.Array]) -> pa.ChunkedArray:
    """Join a column's fetched pieces under one type: floats for integers mixed with floats, text for any other mix."""
    types = {piece.type for piece in pieces} - {pa.null()}
    if len(types) == 1:
        (common,) = types
    else:
        common = pa.float64() if types == {pa.int64(), pa.float64()} else pa.string()
    return pa.chunked_array([piece.cast(common, safe=False) for piece in pieces], common)


def parquet_bytes(table: pa.Table, keep_order: bool) -> bytes:
    """Write a table as Parquet. Rows are sorted unless `keep_order`, since a database may give them in any order."""
    if not keep_order and table.num_rows:
        by_position = table.rename_columns([str(position) for position in range(table.num_columns)])
        ordered = by_position.sort_by([(name, "ascending") for name in by_position.column_names])
        table = ordered.rename_columns(table.column_names)
    sink = pa.BufferOutputStream()
    pq.write_table(table.combine_chunks(), sink, compression="zstd")
    return bytes(sink.getvalue())


def _as_text(values: Sequence[Any]) -> list[str | None]:
    return [None if value is None else str(value) for value in values]
