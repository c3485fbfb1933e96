"""Computed rows of a result table, before they are written to the warehouse."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rodal.core.columns import ResultSpec
from rodal.core.labels import Labels


@dataclass(frozen=True, slots=True)
class Rows:
    """One project's rows of a result table, held by column.

    A column is an array, a list, Labels, or one value for every row. A field left out is null, as is NaN.
    """

    spec: ResultSpec
    columns: Mapping[str, object]
    further: Mapping[str, Labels] = field(default_factory=dict)
    """Text columns of the user's own, by header."""

    def __post_init__(self) -> None:
        if unknown := self.columns.keys() - {field.name for field in self.spec.fields}:
            raise ValueError(f"{self.spec.name} has no field {sorted(unknown)}")

    @classmethod
    def of_records(cls, spec: ResultSpec, records: Sequence[Mapping[str, object]]) -> "Rows":
        """Build from one mapping for each row. A key that a row lacks is null there."""
        names = {name: None for record in records for name in record}
        return cls(spec, {name: [record.get(name) for record in records] for name in names})

    def __len__(self) -> int:
        return next((len(c) for c in self.columns.values() if isinstance(c, list | np.ndarray | Labels)), 0)
