"""Rows of many projects as one Arrow table, typed by their definitions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from rodal.core.columns import Kind, ResultSpec
from rodal.core.labels import Labels
from rodal.core.names import plain
from rodal.core.results import Rows
from rodal.warehouse.schema import fields_of

_ARROW_TYPES = {
    "text": pa.string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "date": pa.date32(),
    "boolean": pa.bool_(),
    "timestamp": pa.timestamp("us"),
}
_NUMPY_TYPES = {"date": "datetime64[D]", "timestamp": "datetime64[us]"}


def to_arrow(spec: ResultSpec, run_id: str, parts: Sequence[tuple[str, Rows]]) -> pa.Table:
    """Build one Arrow table from (project id, rows) parts. Users' further columns follow the defined ones."""
    fields = fields_of(spec)
    taken = {field.name for field in fields}
    counts = [len(rows) for _, rows in parts]
    columns = [
        {"project_id": project_id, "run_id": run_id, **rows.columns, **_further_columns(rows, taken)}
        for project_id, rows in parts
    ]
    kinds: dict[str, Kind] = {field.name: field.kind for field in fields}
    kinds |= dict.fromkeys(sorted({name for part in columns for name in part} - taken - {"project_id"}), "text")
    return pa.table({name: _array(kind, [part.get(name) for part in columns], counts) for name, kind in kinds.items()})


def records_to_arrow(spec: ResultSpec, records: Sequence[Mapping[str, object]]) -> pa.Table:
    """Build an Arrow table from one mapping for each row, which holds its own `project_id` and `run_id`."""
    return pa.Table.from_pylist(records, pa.schema((f.name, _ARROW_TYPES[f.kind]) for f in fields_of(spec)))


def _further_columns(rows: Rows, taken: set[str]) -> dict[str, Labels]:
    """Users' headers become plain names that clash with nothing, since SQL does not tell Owner from owner."""
    columns: dict[str, Labels] = {}
    for header, labels in rows.further.items():
        name = plain(header).replace(" ", "_")[:100] or "unnamed"
        while name in taken or name in columns or name in ("filename", "file_row_number"):
            name += "_"
        columns[name] = labels
    return columns


def _array(kind: Kind, parts: list[Any], counts: list[int]) -> pa.Array:
    arrow_type = _ARROW_TYPES[kind]
    if all(part is None for part in parts):
        return pa.nulls(sum(counts), arrow_type)
    if len(parts) == 1 and (direct := _without_copying(kind, parts[0], counts[0])) is not None:
        return direct
    dtype = object if kind == "text" else _NUMPY_TYPES.get(kind, float)
    values = np.empty(sum(counts), dtype)
    start = 0
    for part, count in zip(parts, counts, strict=True):
        if isinstance(part, Labels):
            part = part.strings()
        elif isinstance(part, np.ma.MaskedArray):
            part = np.ma.filled(part.astype(float), np.nan)
        values[start : start + count] = part
        start += count
    if kind in ("integer", "boolean"):
        return pa.array(values, from_pandas=True).cast(arrow_type)
    return pa.array(values, arrow_type, from_pandas=True)


def _without_copying(kind: Kind, part: Any, count: int) -> pa.Array | None:
    """Convert text, integers or booleans directly, else None. Text stays as codes, which Parquet stores as they are."""
    if isinstance(part, str):
        part = Labels.constant(part, count)
    if isinstance(part, Labels):
        blank = part.blank
        codes = pa.array(part.codes.astype(np.int32, copy=False), mask=blank if blank.any() else None)
        return pa.DictionaryArray.from_arrays(codes, pa.array(part.names, pa.string()), safe=False)
    if isinstance(part, np.ndarray) and part.dtype.kind in "ib":
        return pa.array(part).cast(_ARROW_TYPES[kind])
    return None
