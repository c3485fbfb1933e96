"""`rodal run`."""

from typing import TYPE_CHECKING, Annotated

from cyclopts import validators

from rodal.cli.app import CYCLE, AsOf, Direct, Format, OutputFormat, Portfolio, WarehouseFolder, command, option, whole
from rodal.cli.output import print_rows, tell
from rodal.core.causes import HOLDS_STOP_ISSUING, counts_in_words
from rodal.core.language import Text

if TYPE_CHECKING:
    from rodal.warehouse.summary import RunSummary

_HEADINGS = (
    Text("Project", "Proyecto"),
    Text("Status", "Estado"),
    Text("Vintage", "Año"),
    Text("Net tCO2e", "Neto tCO2e"),
    Text("Buffer", "Reserva"),
    Text("Tradable", "Negociable"),
    Text("Reversal", "Reversión"),
)
_STATUSES = {"current": Text("current", "vigente"), "stale": Text("stale", "desactualizado")}
_BLOCKED = Text("\n{project} is blocked:", "\n{project} está bloqueado:")
_STALE = Text(
    "\n{project} is blocked; its last good results stay, marked stale:",
    "\n{project} está bloqueado; se conservan sus últimos resultados válidos, como desactualizados:",
)
_CLOSING = Text(
    "\nRun {run}: {projects} project(s), {recomputed} recomputed, {blocked} blocked. Published in {folder}",
    "\nEjecución {run}: {projects} proyecto(s), {recomputed} recalculado(s), {blocked} bloqueado(s). "
    "Publicada en {folder}",
)
_LISTS_THEM = Text("; `rodal check` lists them all.", "; `rodal check` los muestra todos.")
_MORE = Text("… and {count} more line(s).", "… y {count} línea(s) más.")
_MOST_LINES = {"hold": 20, "warning": 5, "note": 2}


@command(CYCLE, "Compute a portfolio's credits and publish them.", "Calcula los créditos de una cartera y los publica.")
def run(
    portfolio: Portfolio,
    /,
    *,
    warehouse: WarehouseFolder = None,
    as_of: AsOf = None,
    direct: Direct = False,
    force: Annotated[
        bool, option("Recompute unchanged projects too.", "Recalcula también los proyectos sin cambios.")
    ] = False,
    reports: Annotated[
        bool | None,
        option(
            "Write the reports: the flow does unless told not to, --direct only when asked.",
            "Escribe los informes: el flujo lo hace salvo que se niegue; --direct, solo si se pide.",
            negative="--no-reports",
        ),
    ] = None,
    processes: Annotated[
        int | None,
        option(
            "The most processes to use; by default one for each core, up to 8.",
            "El máximo de procesos; por omisión, uno por núcleo, hasta 8.",
            converter=whole,
            validator=validators.Number(gte=1),
        ),
    ] = None,
    dask: Annotated[
        str | None,
        option(
            "Run batches on Dask: a scheduler's address, or local.",
            "Ejecuta los lotes en Dask: la dirección de un planificador, o local.",
        ),
    ] = None,
    shared_storage: Annotated[
        str | None,
        option(
            "A folder or s3:// URL that Dask's workers can reach; by default the warehouse.",
            "Una carpeta o URL s3:// al alcance de los procesos de Dask; por omisión, el almacén.",
        ),
    ] = None,
    format: Format = "table",
) -> int:
    """Run the crediting cycle, and print the credits by vintage. Exits with 1 if a project is blocked or stale."""
    from rodal import api
    from rodal.cli.progress import progress_bars

    with progress_bars() as progress:
        summary = api.run(
            portfolio,
            warehouse,
            as_of=as_of,
            direct=direct,
            dask=dask,
            shared_storage=shared_storage,
            force=force,
            reports=reports,
            processes=processes,
            progress=progress,
        )
    _print_summary(summary, format)
    return 0 if summary.ok else 1


def _print_summary(summary: "RunSummary", output_format: OutputFormat) -> None:
    from rodal.warehouse.summary import VintageCredits

    rows = summary.credits
    if output_format == "table":
        rows = [row._replace(status=str(_STATUSES[row.status])) for row in rows]
    print_rows(VintageCredits._fields, rows, output_format, headings=_HEADINGS, decimals=2)
    for project_id, messages in summary.errors.items():
        tell((_STALE if summary.statuses[project_id] == "stale" else _BLOCKED).format(project=project_id))
        for message in messages:
            tell(f"  {message}")
    for severity, most in _MOST_LINES.items():
        if lines := [line for line in summary.lines if line.severity == severity]:
            tell("\n" + "\n".join(map(str, lines[:most])))
            if len(lines) > most:
                tell(_MORE.format(count=len(lines) - most))
    counts = {"projects": len(summary.statuses), "recomputed": len(summary.recomputed), "blocked": len(summary.blocked)}
    tell(_CLOSING.format(run=summary.run_id, folder=summary.warehouse, **counts))
    if summary.lines:
        tell(counts_in_words(summary.counts) + _LISTS_THEM)
    if summary.hold_count:
        tell(HOLDS_STOP_ISSUING)
