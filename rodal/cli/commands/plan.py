"""`rodal plan`."""

import datetime
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Literal

from rodal.cli.app import CYCLE, AsOf, Format, UnusedWarehouse, command, option, whole
from rodal.cli.output import WROTE, print_rows, printable, tell
from rodal.core.errors import UsageError
from rodal.core.language import Text, current_language

_HEADINGS = {
    "campaign": Text("Campaign", "Campaña"),
    "contract_id": Text("Contract", "Contrato"),
    "plot_id": Text("Plot", "Parcela"),
    "tree_id": Text("Tree", "Árbol"),
    "stem_id": Text("Stem", "Fuste"),
    "stratum": Text("Stratum", "Estrato"),
    "area_ha": Text("ha", "ha"),
    "last_plots": Text("Last plots", "Parcelas antes"),
    "cv_pct": Text("CV %", "CV %"),
    "uncertainty_pct": Text("Error %", "Error %"),
    "formula_plots": Text("By formula", "Por fórmula"),
    "plots": Text("Plots", "Parcelas"),
    "discount_tco2e": Text("Discount tCO2e", "Descuento tCO2e"),
    "extra_plots": Text("Plots short", "Faltaron"),
    "new_plots": Text("New", "Nuevas"),
    "sampled_pct": Text("Sampled %", "Muestreado %"),
    "latitude": Text("Latitude", "Latitud"),
    "longitude": Text("Longitude", "Longitud"),
}
"""The columns that the table shows; CSV and JSON have them all."""
_OUT_OF_RANGE = Text("{option} must be from {low} to {high}.", "{option} debe estar entre {low} y {high}.")
_HOW_TO_ADD = Text(
    "Once a sheet is filled in, move it into the project's folder of its table (trees/, for instance), together "
    "with that table's earlier files.",
    "Cuando una hoja esté completa, muévala a la carpeta de su tabla en el proyecto (trees/, por ejemplo), junto con "
    "los archivos anteriores de esa tabla.",
)
_WARNINGS = Text(
    "The project has {count} warning(s), which may bear on this plan; `rodal check` lists them.",
    "El proyecto tiene {count} aviso(s) que pueden afectar a este plan; `rodal check` los muestra.",
)


@command(
    CYCLE, "Size the next field campaign, and place its plots.", "Dimensiona la próxima campaña y ubica sus parcelas."
)
def plan(
    project_folder: Annotated[Path, option("The project's folder.", "La carpeta del proyecto.")],
    /,
    *,
    out: Annotated[
        Path | None,
        option(
            "Write field sheets and plot centres to this folder.",
            "Escribe en esta carpeta las hojas de campo y los centros de parcela.",
        ),
    ] = None,
    show: Annotated[
        Literal["strata", "contracts", "plots", "plot-checks", "entry-checks"] | None,
        option(
            "The rows to print; by default strata, and in a table contracts too.",
            "Las filas que se imprimen; por omisión los estratos y, en una tabla, también los contratos.",
        ),
    ] = None,
    date: Annotated[
        datetime.date | None,
        option(
            "The campaign's day; by default today, or a year after the last campaign if that is later.",
            "El día de la campaña; por omisión hoy, o un año después de la última si es posterior.",
        ),
    ] = None,
    campaign: Annotated[str | None, option("Its name; by default its year.", "Su nombre; por omisión, su año.")] = None,
    seed: Annotated[
        int, option("The same seed gives the same draw.", "La misma semilla da el mismo sorteo.", converter=whole)
    ] = 0,
    plot_area_m2: Annotated[
        float | None,
        option(
            "The size of new plots; by default as in the last campaign, else the methodology's.",
            "El tamaño de las parcelas nuevas; por omisión el de la última campaña o el de la metodología.",
            name="--plot-area-m2",
        ),
    ] = None,
    cv_pct: Annotated[
        float | None,
        option(
            "The coefficient of variation to assume for strata not yet measured.",
            "El coeficiente de variación que se supone en los estratos aún sin medir.",
        ),
    ] = None,
    layout: Annotated[
        Literal["random", "systematic"],
        option(
            "Place new plots at random, or on a square grid with a random origin.",
            "Ubica las parcelas nuevas al azar, o en una cuadrícula con origen al azar.",
        ),
    ] = "random",
    as_of: AsOf = None,
    format: Format = "table",
    warehouse: UnusedWarehouse = None,
) -> None:
    """Print the next campaign's sample sizes or plots. With `out`, also write field sheets and plot centres."""
    for name, value, low, high in (("--plot-area-m2", plot_area_m2, 10, 100_000), ("--cv-pct", cv_pct, 1, 300)):
        if value is not None and not low <= value <= high:
            raise UsageError(_OUT_OF_RANGE.format(option=name, low=low, high=high))
    from rodal.fieldwork.advice import advice, headline
    from rodal.fieldwork.plan import PlanRequest
    from rodal.fieldwork.plan_files import table_of, write_plan
    from rodal.fieldwork.planning import plan_project
    from rodal.methodologies import find_methodology

    request = PlanRequest(date, campaign, seed, plot_area_m2, cv_pct, layout)
    planned, warnings = plan_project(project_folder, request, as_of)
    tables = find_methodology(planned.project.config.methodology).tables
    written = write_plan(planned, tables, out, current_language()) if out else []
    shown = [show.replace("-", "_")] if show else ["strata", "contracts"]
    if format == "table":
        print(printable(headline(planned)), end="\n\n")
        for table in shown:
            _print_table(*table_of(planned, table), decimals=6 if table == "plots" else 1)
        for sentence in advice(planned):
            print(printable(sentence))
    else:
        print_rows(*table_of(planned, shown[0]), format)
        for sentence in (headline(planned), *advice(planned)):
            tell(sentence)
    for finding in warnings:
        if finding.rule.startswith("boundaries_") and not planned.has_map:
            tell(finding.message)
    if warnings:
        tell(_WARNINGS.format(count=len(warnings)))
    for path in written:
        tell(WROTE.format(path=path))
    if written:
        tell(_HOW_TO_ADD)


def _print_table(columns: Sequence[str], rows: Iterable[Sequence[object]], decimals: int) -> None:
    headings = {position: _HEADINGS[name] for position, name in enumerate(columns) if name in _HEADINGS}
    cells = ([row[position] for position in headings] for row in rows)
    print_rows((), cells, "table", headings=list(headings.values()), decimals=decimals)
    print()
