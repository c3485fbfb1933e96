"""What a run leaves its caller: each project's status, its credits, and its findings by cause."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rodal.core.causes import Line, count_findings, lines_by_cause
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
    """The first messages of each project that was blocked, one for each cause."""
    error_count: int
    warning_count: int
    hold_count: int = 0
    """The holds that are open."""
    waived_count: int = 0
    note_count: int = 0
    lines: list[Line] = field(default_factory=list)
    """The findings, ranked, with one line for each cause."""

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings by severity, with waived holds apart under `waived`."""
        return {name: getattr(self, f"{name}_count") for name in ("error", "hold", "waived", "warning", "note")}

    @property
    def blocked(self) -> list[str]:
        """The ids of the projects that are not current: stale ones as well as blocked ones."""
        return [project_id for project_id, status in self.statuses.items() if status != "current"]

    @property
    def ok(self) -> bool:
        """Whether every project is current. Holds and warnings do not count."""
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
        findings = connection.execute(f"from findings where {in_portfolio}").fetchall()
        names = [column[0] for column in connection.description or ()]
    rows = [dict(zip(names, row, strict=True)) for row in findings]
    lines, counts = lines_by_cause(rows), count_findings(rows)
    return RunSummary(
        run_id,
        warehouse.folder,
        dict(statuses),
        sorted(recomputed),
        [VintageCredits(*row) for row in credits],
        first_errors(lines),
        *(counts["error"], counts["warning"], counts["hold"], counts["waived"], counts["note"]),
        lines,
    )


def first_errors(lines: Iterable[Line]) -> dict[str, list[str]]:
    """Give the first messages of each project that has errors, in order of project."""
    errors: dict[str, list[str]] = {}
    for line in lines:
        if line.severity == "error":
            errors.setdefault(line.project_id, []).append(str(line.message))
    return {project_id: errors[project_id][:ERRORS_SHOWN_PER_PROJECT] for project_id in sorted(errors)}
