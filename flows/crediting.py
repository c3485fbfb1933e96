"""The crediting cycle as a flow."""

from datetime import date
from pathlib import Path
from typing import Any

from prefect import State, flow

from rodal.core.causes import counts_in_words
from rodal.core.errors import RodalError
from rodal.core.host import import_library
from rodal.core.language import Language, Text
from rodal.flows import outcome
from rodal.flows.markdown import literal, section
from rodal.tasks.cycle import RunRequest, run_cycle
from rodal.tasks.runners.dask_options import check_dask_options
from rodal.tasks.runners.prefect_runner import PrefectRunner, refusal
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.summary import RunSummary

_TITLE = Text("# Crediting cycle {run}", "# Ciclo de acreditación {run}")
_COUNTS = Text(
    "{projects} project(s), {recomputed} recomputed, {blocked} blocked; {findings}. Published in {folder}.",
    "{projects} proyecto(s), {recomputed} recalculado(s), {blocked} bloqueado(s); {findings}. Publicado en {folder}.",
)
_CREDITS = Text("Credits by project and vintage (tCO2e)", "Créditos por proyecto y año (tCO2e)")
_CREDIT_HEADINGS = (
    outcome.PROJECT,
    Text("Status", "Estado"),
    Text("Vintage", "Año"),
    Text("Net", "Neto"),
    Text("Buffer", "Reserva"),
    Text("Tradable", "Negociable"),
    Text("Reversal", "Reversión"),
)


@flow(name="rodal-crediting-cycle", persist_result=False, retries=0)
def crediting_cycle(
    portfolio: str,
    warehouse: str | None = None,
    as_of: date | None = None,
    force: bool = False,
    reports: bool = True,
    processes: int | None = None,
    dask: str | None = None,
    shared_storage: str | None = None,
    timezone: str | None = None,
    language: Language | None = None,
) -> RunSummary | State[Any]:
    """Compute a portfolio's credits and publish them. A blocked project fails the run, after the rest are published.

    With a `timezone`, `as_of` is by default the day for which the run was scheduled.
    """
    with outcome.speaking(language):
        day = as_of or outcome.scheduled_day(timezone)
        try:
            runner = _runner(processes, dask, shared_storage)
            request = RunRequest(Path(portfolio), Warehouse.at(warehouse), day, force, reports)
            summary = run_cycle(request, runner, runner.progress)
        except RodalError as error:
            return refusal(error)
        runner.step(summarise_run, summary)
        return outcome.ending(summary, outcome.blocked(summary.blocked))


def _runner(processes: int | None, dask: str | None, shared_storage: str | None) -> PrefectRunner:
    check_dask_options(dask, shared_storage)
    if not dask:
        return PrefectRunner(processes)
    import_library("rodal.tasks.runners.dask_runner")
    from rodal.tasks.runners.dask_runner import DaskRunner

    return DaskRunner(dask, shared_storage, processes)


def summarise_run(summary: RunSummary) -> None:
    """Publish the run's credits and findings as a Prefect artifact, and emit an event for each blocked project."""
    counts = _COUNTS.format(
        projects=len(summary.statuses),
        recomputed=len(summary.recomputed),
        blocked=len(summary.blocked),
        findings=counts_in_words(summary.counts),
        folder=literal(summary.warehouse),
    )
    outcome.publish_summary(
        "rodal-crediting-cycle",
        _TITLE.format(run=summary.run_id),
        counts,
        outcome.blocked_section(summary.errors),
        *outcome.finding_sections(summary.lines, "hold"),
        section(_CREDITS, _CREDIT_HEADINGS, summary.credits),
        *outcome.finding_sections(summary.lines, "warning", "note"),
    )
    outcome.announce_blocked(summary)
