"""The same land under different contracts and projects, known by `registry_id` or `cadastral_reference`."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from rodal.accounting.result_tables import CONTRACT_REGISTRY
from rodal.core.names import letters_and_digits
from rodal.warehouse.results import Results, Row

_NAMING_COLUMNS = ("registry_id", "cadastral_reference")
_COLUMNS = ("run_id", "project_id", "contract_id", "stratum")
_reduced = lru_cache(maxsize=2**17)(letters_and_digits)


def land_names(contracts: Iterable[pa.Table]) -> pa.Table:
    """Each name that a contract's stratum gives its land, as `land`: its letters and digits alone."""
    parts = [pa.table(dict.fromkeys((*_COLUMNS, "land"), pa.array([], pa.string())))]
    for table in contracts:
        for column in _NAMING_COLUMNS:
            named = table.select([*_COLUMNS, column]).filter(pc.is_valid(table[column]))
            land = pa.array([_reduced(typed) or None for typed in named[column].to_pylist()], pa.string())
            parts.append(named.select(_COLUMNS).append_column("land", land).cast(parts[0].schema).drop_null())
    return pa.concat_tables(parts)


@dataclass
class Tenure:
    """A contract's land in one stratum, through all its renewals."""

    rows: list[Row] = field(default_factory=list)
    """Its rows of `contracts`, oldest first."""

    @property
    def first(self) -> Row:
        """The row with which the land joins."""
        return self.rows[0]

    @property
    def contract_ids(self) -> set[str]:
        """The first contract and its renewals."""
        return {row["contract_id"] for row in self.rows}

    @property
    def last_day(self) -> date:
        """The end of the last renewal."""
        return max(row["end_date"] or date.max for row in self.rows)


def tenures_of(results: Results) -> dict[tuple[str, str], Tenure]:
    """A project's tenures, by the id and stratum of each of their contracts."""
    tenures: dict[tuple[str, str], Tenure] = defaultdict(Tenure)
    for row in sorted(results.rows(CONTRACT_REGISTRY), key=lambda row: row["start_date"]):
        key, renewed = (row["contract_id"], row["stratum"]), (row["renews"], row["stratum"])
        if renewed in tenures:
            tenures.setdefault(key, tenures[renewed])
        tenures[key].rows.append(row)
    return dict(tenures)
