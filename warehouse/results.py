"""One project's results as one run computed them, read from the record and not from the published files."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from rodal.accounting.result_tables import CREDITS, PERIODS
from rodal.core.columns import ResultSpec
from rodal.warehouse.journal.records import Claim, StoredInput
from rodal.warehouse.journal.rounding import whole_credits
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.runs import ProjectState, project_states, read_table
from rodal.warehouse.schema import INPUT_FILES, RUNS

Row = dict[str, Any]


class Archive:
    """A cache of the runs' stored tables: each is read once, however many projects ask.

    `uncommitted` is the folder of a run that is still in staging.
    """

    def __init__(self, warehouse: Warehouse, uncommitted: Path | None = None) -> None:
        self.warehouse = warehouse
        self._uncommitted = {uncommitted.name: uncommitted} if uncommitted else {}
        self._tables: dict[tuple[str, ResultSpec], pa.Table] = {}
        self._states: dict[str, dict[str, ProjectState]] = {}

    def states(self, run_id: str) -> dict[str, ProjectState]:
        """Each project's state by id, as a committed run left it."""
        if run_id not in self._states:
            self._states[run_id] = project_states(self.warehouse, run_id)
        return self._states[run_id]

    def folder(self, run_id: str) -> Path:
        """The folder of a run's tables."""
        return self._uncommitted.get(run_id, self.warehouse.runs / run_id)

    def table(self, run_id: str, spec: ResultSpec) -> pa.Table:
        """The rows that one run wrote to a table, for all projects."""
        if (run_id, spec) not in self._tables:
            self._tables[run_id, spec] = read_table([self.folder(run_id)], spec)
        return self._tables[run_id, spec]

    def results(self, project_id: str, run_id: str | None) -> "Results":
        """One project's share of a run's tables. With no `run_id`, every table is empty."""
        return Results(self, project_id, run_id or "")


@dataclass(frozen=True)
class Results:
    """The rows that one run wrote for one project."""

    archive: Archive
    project_id: str
    run_id: str
    """Empty for a project with no results, which has no rows."""

    def table(self, spec: ResultSpec) -> pa.Table:
        """The project's rows of a table, as Arrow."""
        table = self.archive.table(self.run_id, spec) if self.run_id else read_table([], spec)
        return table.filter(pc.equal(table["project_id"], self.project_id))

    def rows(self, spec: ResultSpec) -> list[Row]:
        """The project's rows of a table, as dictionaries."""
        rows: list[Row] = self.table(spec).to_pylist()
        return rows

    @property
    def rodal_version(self) -> str:
        """The release of Rodal that made the run."""
        return str(self.archive.table(self.run_id, RUNS)["rodal_version"][0].as_py())

    @cached_property
    def claims(self) -> dict[str, Claim]:
        """What issuing each of the project's periods would give, by period."""
        return claims_of(self.rows(PERIODS), self.rows(CREDITS))

    @cached_property
    def inputs(self) -> tuple[StoredInput, ...]:
        """The input files that the run read for the project."""
        return tuple(map(StoredInput.model_validate, self.rows(INPUT_FILES)))


def claims_of(periods: list[Row], credits: list[Row]) -> dict[str, Claim]:
    """Build each period's claim from rows of `periods` and `credits`, in the order of `position`."""
    return {
        row["period"]: Claim(
            **{name: row[name] for name in ("period", "start_date", "end_date", "ex_ante", "net_tco2e", "buffer_rate")},
            vintage_nets_tco2e={c["vintage"]: c["net_tco2e"] for c in credits if c["period"] == row["period"]},
            **whole_credits(row["net_tco2e"], row["buffer_rate"]),
        )
        for row in sorted(periods, key=lambda row: row["position"])
    }
