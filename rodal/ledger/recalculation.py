"""Recomputing issued periods from today's inputs, factors and code. It posts nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rodal.accounting.result_tables import PARAMETERS
from rodal.core.language import Text, current_language
from rodal.core.progress import Progress, silent
from rodal.intake.config import Parameters
from rodal.tasks.cycle import RunRequest, run_cycle
from rodal.tasks.runners.direct import Runner
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.rounding import NOISE_TCO2E, at_zero
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.results import Archive, Results
from rodal.warehouse.runs import ProjectState, utc_now, write_records
from rodal.warehouse.schema import RECALCULATIONS
from rodal.warehouse.summary import RunSummary


class Drift(NamedTuple):
    """An issued period's net in the ledger beside its net today: a row of `recalculations`."""

    project_id: str
    period: str
    issued_net_tco2e: float
    current_net_tco2e: float
    difference_tco2e: float
    difference_pct: float | None
    materiality_pct: float
    material: bool
    needs_adjustment: bool
    issued_run_id: str
    causes: str
    causes_en: str
    causes_es: str


@dataclass(frozen=True)
class Recalculation:
    """The outcome of `recalculate`: a row for each issued period, and the summary of the run."""

    rows: list[Drift]
    summary: RunSummary

    @property
    def run_id(self) -> str:
        """The id of the run that recomputed the portfolio."""
        return self.summary.run_id

    @property
    def material(self) -> list[Drift]:
        """The rows whose difference is over their project's materiality threshold."""
        return [row for row in self.rows if row.material]

    @property
    def blocked(self) -> list[str]:
        """Projects whose inputs have errors. They have no rows, since nothing is known of them today."""
        return self.summary.blocked


def recalculate(
    portfolio: Path, warehouse: Warehouse, runner: Runner, progress: Progress = silent, reports: bool = False
) -> Recalculation:
    """Recompute every project, and compare each issued period with the ledger.

    The run is stored with the comparison, so that `adjust` then posts exactly what was found.
    """
    rows: list[Drift] = []

    def review(run_folder: Path, ledger: Ledger, states: Sequence[ProjectState]) -> None:
        rows.extend(runner.step(compare_with_ledger, warehouse, run_folder, ledger, states))

    summary = run_cycle(RunRequest(portfolio, warehouse, force=True, reports=reports), runner, progress, review)
    return Recalculation(rows, summary)


def compare_with_ledger(
    warehouse: Warehouse, run_folder: Path, ledger: Ledger, states: Sequence[ProjectState]
) -> list[Drift]:
    """Write and return an uncommitted run's rows of `recalculations`. Projects with errors are left out."""
    issued = sorted(
        (s for s in states if ledger.book(s.project_id).postings and not s.errors), key=lambda s: s.project_id
    )
    rows = list(_drifts(Archive(warehouse, run_folder), ledger, issued))
    now = utc_now()
    write_records(run_folder, RECALCULATIONS, ({**row._asdict(), "recalculated_at": now} for row in rows))
    return rows


def _drifts(archive: Archive, ledger: Ledger, states: Sequence[ProjectState]) -> Iterator[Drift]:
    from rodal.ledger.causes import Comparison, Side

    for state in states:
        project_id = state.project_id
        today = Side(archive.results(project_id, None if state.gone else state.results_run_id), state)
        materiality_pct = _materiality_pct(archive.results(project_id, state.results_run_id))
        comparisons: dict[str, Comparison] = {}
        book = ledger.books[project_id]
        for period, postings in book.postings.items():
            old, run_id = postings[-1].claim, postings[-1].transaction.run_id
            new = book.keeping_rate(today.results.claims.get(period) or at_zero(old))
            difference, moves = new.net_tco2e - old.net_tco2e, old.credits != new.credits
            causes = Text("", "")
            if moves or abs(difference) > NOISE_TCO2E:
                issued = archive.results(project_id, None if old.vanished else run_id)
                comparison = Comparison(Side(issued, archive.states(run_id)[project_id]), today)
                causes = comparisons.setdefault(issued.run_id, comparison).causes(period)
            yield Drift(
                project_id,
                period,
                old.net_tco2e,
                new.net_tco2e,
                difference,
                100 * difference / abs(old.net_tco2e) if old.net_tco2e else None,
                materiality_pct,
                abs(difference) > max(abs(old.net_tco2e) * materiality_pct / 100, NOISE_TCO2E),
                moves,
                run_id,
                causes.in_(current_language()),
                causes.en,
                causes.es,
            )


def _materiality_pct(results: Results) -> float:
    values = {row["name"]: row["number"] for row in results.rows(PARAMETERS)}
    return float(values.get("materiality_pct", Parameters().materiality_pct))
