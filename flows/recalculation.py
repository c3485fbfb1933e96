"""The recalculation of issued periods as a flow."""

from pathlib import Path
from typing import Any

from prefect import State, flow

from rodal.core.errors import RodalError
from rodal.core.language import Language, Text
from rodal.flows import outcome
from rodal.flows.markdown import section
from rodal.ledger.recalculation import Recalculation, recalculate
from rodal.tasks.runners.prefect_runner import PrefectRunner, refusal
from rodal.warehouse.layout import Warehouse

_TITLE = Text("# Recalculation {run}", "# Recálculo {run}")
_COUNTS = Text(
    "{periods} issued period(s), {material} with material drift. Nothing was posted: `rodal adjust` does that.",
    "{periods} periodo(s) emitido(s), {material} con una diferencia material. No se asentó nada: eso lo hace "
    "`rodal adjust`.",
)
_MATERIAL = Text("Material drift (tCO2e)", "Diferencias materiales (tCO2e)")
_OTHERS = Text("Within the threshold (tCO2e)", "Dentro del umbral (tCO2e)")
_HEADINGS = (
    outcome.PROJECT,
    Text("Period", "Periodo"),
    Text("Issued", "Emitido"),
    Text("Today", "Hoy"),
    Text("Difference", "Diferencia"),
    Text("Causes", "Causas"),
)
_DRIFTED = Text("Material drift: {periods}.", "Diferencia material: {periods}.")
_DRIFT = Text(
    "Period {period} was issued at {issued:.2f} tCO2e and comes to {current:.2f} today.",
    "El periodo {period} se emitió con {issued:.2f} tCO2e y hoy da {current:.2f}.",
)


@flow(name="rodal-recalculation", persist_result=False, retries=0)
def recalculation(
    portfolio: str, warehouse: str | None = None, language: Language | None = None, reports: bool = True
) -> Recalculation | State[Any]:
    """Recompute every issued period, and post nothing. Material drift or a blocked project fails the run."""
    with outcome.speaking(language):
        runner = PrefectRunner()
        try:
            found = recalculate(Path(portfolio), Warehouse.at(warehouse), runner, runner.progress, reports)
        except RodalError as error:
            return refusal(error)
        runner.step(summarise_recalculation, found)
        periods = ", ".join(f"{row.project_id} {row.period}" for row in found.material)
        drifted = [_DRIFTED.format(periods=periods)] if periods else []
        return outcome.ending(found, drifted + outcome.blocked(found.blocked))


def summarise_recalculation(found: Recalculation) -> None:
    """Publish each period's drift as a Prefect artifact, and emit events for material drift and blocked projects."""

    def rows(material: bool) -> list[tuple[object, ...]]:
        return [
            (row.project_id, row.period, row.issued_net_tco2e, row.current_net_tco2e, row.difference_tco2e, row.causes)
            for row in found.rows
            if row.material == material
        ]

    outcome.publish_summary(
        "rodal-recalculation",
        _TITLE.format(run=found.run_id),
        _COUNTS.format(periods=len(found.rows), material=len(found.material)),
        section(_MATERIAL, _HEADINGS, rows(material=True)),
        outcome.blocked_section(found.summary.errors),
        section(_OTHERS, _HEADINGS, rows(material=False)),
    )
    for row in found.material:
        figures = _DRIFT.format(period=row.period, issued=row.issued_net_tco2e, current=row.current_net_tco2e)
        outcome.announce(
            outcome.MATERIAL_DRIFT,
            row.project_id,
            [str(figures), row.causes],
            run_id=found.run_id,
            period=row.period,
            difference_tco2e=row.difference_tco2e,
        )
    outcome.announce_blocked(found.summary)
