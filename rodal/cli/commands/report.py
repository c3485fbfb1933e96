"""`rodal report`."""

from pathlib import Path
from typing import Annotated

from rodal.cli.app import RESULTS, WarehouseFolder, command, option
from rodal.cli.output import printable
from rodal.core.errors import RodalError, UsageError
from rodal.core.language import Text, current_language

_PERIOD_OF_WHAT = Text(
    "--period needs a project: rodal report PROJECT --period {period}",
    "--period necesita un proyecto: rodal report PROYECTO --period {period}",
)
_CANNOT_WRITE = Text(
    "The report could not be written in {folder}: {cause}. Close its files if they are open, or name another --out.",
    "No se pudo escribir el informe en {folder}: {cause}. Cierre sus archivos si están abiertos, o indique otro --out.",
)


@command(
    RESULTS,
    "Write a project's report and workbook, or the portfolio page.",
    "Escribe el informe y la hoja de cálculo de un proyecto, o la página de la cartera.",
)
def report(
    project: Annotated[
        str | None,
        option("The project's id; with none, the whole portfolio.", "El id del proyecto; sin él, toda la cartera."),
    ] = None,
    /,
    *,
    out: Annotated[Path, option("The folder to write in.", "La carpeta donde se escribe.")] = Path(),
    period: Annotated[
        str | None,
        option(
            "One period alone; if it was issued, as it was issued.",
            "Un solo periodo; si se emitió, tal como se emitió.",
        ),
    ] = None,
    warehouse: WarehouseFolder = None,
) -> None:
    """Write a project's report and workbook, or with no project the portfolio page, and print the paths."""
    if project is None and period is not None:
        raise UsageError(_PERIOD_OF_WHAT.format(period=period))
    from rodal.reports.monitoring import write_portfolio, write_report
    from rodal.reports.source import open_project
    from rodal.warehouse.layout import Warehouse
    from rodal.warehouse.reading import connect

    folder, language = out.expanduser(), current_language()
    try:
        if project is None:
            with connect(Warehouse.at(warehouse), for_sql="") as connection:
                written = write_portfolio(connection, folder, language)
        else:
            from rodal.reports.workbook import write_workbook

            with open_project(Warehouse.at(warehouse), project, period) as source:
                written = [*write_report(source, folder, language), folder / "workbook.xlsx"]
                write_workbook(source, written[-1], language)
    except OSError as cause:
        raise RodalError(_CANNOT_WRITE.format(folder=folder, cause=cause.strerror or cause)) from cause
    for path in written:
        print(printable(path))
