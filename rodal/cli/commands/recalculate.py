"""`rodal recalculate` and `rodal diff`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from rodal.cli.app import LEDGER, RESULTS, Direct, Format, Portfolio, WarehouseFolder, command, option
from rodal.cli.output import print_rows, printable, tell, yes_or_no
from rodal.core.language import Text

if TYPE_CHECKING:
    from rodal.ledger.recalculation import Drift
    from rodal.ledger.run_diff import Difference

MATERIAL_DRIFT = 3

Run = Annotated[str, option("A run's id, its number, or latest.", "El id de una ejecución, su número o latest.")]

_PROJECT, _PERIOD = Text("Project", "Proyecto"), Text("Period", "Periodo")
_DIFFERENCE = Text("Difference", "Diferencia")
_DRIFT_HEADINGS = (
    *(_PROJECT, _PERIOD, Text("Issued tCO2e", "Emitido tCO2e"), Text("Today", "Hoy")),
    *(_DIFFERENCE, "%", Text("Material", "Material")),
)
_DIFF_HEADINGS = (_PROJECT, _PERIOD, Text("Before tCO2e", "Antes tCO2e"), Text("After", "Después"), _DIFFERENCE)
_CAUSES = Text("\n{project}, period {period}:", "\n{project}, periodo {period}:")
_BLOCKED = Text("\n{project} is blocked, so it was not recalculated:", "\n{project} está bloqueado y no se recalculó:")
_CLOSING = Text(
    "\nRun {run}: {periods} issued period(s) recalculated, {material} with material drift. Nothing was posted.",
    "\nEjecución {run}: {periods} periodo(s) emitidos recalculados, {material} con deriva material. No se asentó nada.",
)
_TO_ADJUST = Text(
    "`rodal adjust` posts the differences of: {projects}", "`rodal adjust` asienta las diferencias de: {projects}"
)
_SAME = Text("The two runs have the same credits.", "Las dos ejecuciones tienen los mismos créditos.")


@command(
    LEDGER,
    "Recompute the issued periods from today's inputs, and say what moved.",
    "Recalcula los periodos emitidos con los datos de hoy, y dice qué cambió.",
)
def recalculate(
    portfolio: Portfolio, /, *, warehouse: WarehouseFolder = None, direct: Direct = False, format: Format = "table"
) -> int:
    """Print each issued period's drift and causes. Exits with 3 if any is material, else 1 if a project is blocked."""
    from rodal.cli.progress import progress_bars
    from rodal.ledger import recalculation
    from rodal.tasks.runners.direct import Runner
    from rodal.warehouse.layout import Warehouse

    with progress_bars() as progress:
        if direct:
            found = recalculation.recalculate(portfolio, Warehouse.at(warehouse), Runner(), progress)
        else:
            from rodal.flows.launch import run_recalculation

            found = run_recalculation(portfolio, Warehouse.at(warehouse), progress)
    if format == "table":
        rows = [(*row[:6], yes_or_no(row.material)) for row in found.rows]
        print_rows((), rows, format, headings=_DRIFT_HEADINGS, decimals=2)
        _print_causes(found.rows)
    else:
        print_rows(recalculation.Drift._fields[:-2], (row[:-2] for row in found.rows), format)
    for project_id, messages in found.summary.errors.items():
        tell(_BLOCKED.format(project=project_id) + "".join(f"\n  {message}" for message in messages))
    tell(_CLOSING.format(run=found.run_id, periods=len(found.rows), material=len(found.material)))
    if projects := sorted({row.project_id for row in found.rows if row.needs_adjustment}):
        tell(_TO_ADJUST.format(projects=", ".join(projects)))
    return MATERIAL_DRIFT if found.material else 1 if found.blocked else 0


@command(
    RESULTS,
    "Compare the credits of two runs, with the causes.",
    "Compara los créditos de dos ejecuciones, con las causas.",
)
def diff(before: Run, after: Run, /, *, warehouse: WarehouseFolder = None, format: Format = "table") -> None:
    """Print the periods whose credits differ between two runs, with the causes."""
    from rodal.ledger.run_diff import Difference, diff_runs
    from rodal.warehouse.layout import Warehouse

    rows = list(diff_runs(Warehouse.at(warehouse), before, after))
    if format != "table":
        print_rows(Difference._fields, rows, format)
    elif rows:
        print_rows((), [row[:-1] for row in rows], format, headings=_DIFF_HEADINGS, decimals=2)
        _print_causes(rows)
    else:
        print(_SAME)


def _print_causes(rows: Sequence["Drift | Difference"]) -> None:
    for row in rows:
        if row.causes:
            heading = _CAUSES.format(project=row.project_id, period=row.period)
            print(printable(heading + "".join(f"\n  {line}" for line in row.causes.splitlines())))
