"""What a run leaves its caller: each project's status, its credits, and the errors that blocked it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rodal.warehouse.layout import Warehouse
from rodal.warehouse.reading import connect
from rodal.warehouse.sql import literal

ERRORS_SHOWN_PER_PROJECT = 10


class VintageCredits(NamedTuple):
    """One project's calculated credits for one vintage, summed over its periods and not rounded."""

    project_id: str
    status: str
    vintage: int
    net_tco2e: float
    buffer_tco2e: float
    tradable_tco2e: float
    reversal_tco2e: float


@dataclass(frozen=True)
class RunSummary:
    """The outcome of a run, as `rodal.run` returns it."""

    run_id: str
    warehouse: Path
    statuses: dict[str, str]
    """current, stale or blocked, for each project of the portfolio."""
    recomputed: list[str]
    credits: list[VintageCredits]
    errors: dict[str, list[str]]
    """The first messages of each project that was blocked."""
    error_count: int
    warning_count: int

    @property
    def blocked(self) -> list[str]:
        """The ids of the projects that are not current: stale ones as well as blocked ones."""
        return [project_id for project_id, status in self.statuses.items() if status != "current"]

    @property
    def ok(self) -> bool:
        """Whether every project is current. Warnings do not count."""
        return not self.blocked


def summarise(warehouse: Warehouse, run_id: str, project_ids: Sequence[str], recomputed: Sequence[str]) -> RunSummary:
    """Read these projects' statuses, credits and findings from the published tables."""
    in_portfolio = f"project_id in ({', '.join(map(literal, project_ids))})"
    with connect(warehouse, for_sql="") as connection:
        statuses = connection.execute(f"select project_id, status from projects where {in_portfolio}").fetchall()
        credits = connection.execute(f"""
            select project_id, status, vintage,
                   fsum(net_tco2e), fsum(buffer_tco2e), fsum(tradable_tco2e), fsum(reversal_tco2e)
            from credits join projects using (project_id) where {in_portfolio} group by all order by all
        """).fetchall()
        errors = connection.execute(f"""
            select project_id, list(message order by rowid)[:{ERRORS_SHOWN_PER_PROJECT}] from findings
            where severity = 'error' and {in_portfolio} group by all order by all
        """).fetchall()
        counts = dict(
            connection.execute(f"select severity, count(*) from findings where {in_portfolio} group by all").fetchall()
        )
    return RunSummary(
        run_id,
        warehouse.folder,
        dict(statuses),
        sorted(recomputed),
        [VintageCredits(*row) for row in credits],
        dict(errors),
        counts.get("error", 0),
        counts.get("warning", 0),
    )
