"""`rodal export` and `rodal rebuild`."""

from pathlib import Path
from typing import Annotated

from rodal.cli.app import RESULTS, Format, ProjectId, WarehouseFolder, command, option
from rodal.cli.output import print_rows, printable, tell, yes_or_no
from rodal.core.language import Text, current_language

_EXPORTED = Text(
    "Send that hash by another route: with it, the verifier knows that the archive is yours.",
    "Envíe ese hash por otra vía: con él, el verificador sabe que el archivo es el suyo.",
)
_COLUMNS = {
    "project_id": Text("Project", "Proyecto"),
    "run_id": Text("Run", "Ejecución"),
    "posted_periods": Text("Issued periods", "Periodos emitidos"),
    "rows_compared": Text("Rows compared", "Filas comparadas"),
    "net_tco2e": Text("Net tCO2e", "Neto tCO2e"),
    "agrees": Text("Agrees", "Coincide"),
}
_AGREES = Text(
    "{files} files match their checksums, and the inputs give the archived results.",
    "{files} archivos coinciden con sus sumas de control, y los datos dan los resultados archivados.",
)
_AGREES_WITH_LEDGER = Text(
    "{files} files match their checksums. The results of an earlier edition agree with the ledger; to compute them "
    "again, use the release that README.txt names.",
    "{files} archivos coinciden con sus sumas de control. Los resultados de una edición anterior coinciden con el "
    "libro; para recalcularlos, use la versión que indica README.txt.",
)
_NOTE = Text("Run {run}: ", "Ejecución {run}: ")
_DIFFERS = Text("Run {run} is not what its inputs give:", "La ejecución {run} no es lo que dan sus datos:")
_PUBLISHED = Text(
    "The rebuilt results are in {folder}. The ledger is not: issue and retire only from the original warehouse.",
    "Los resultados reconstruidos están en {folder}. El libro de créditos no: emita y retire solo desde el almacén "
    "original.",
)


@command(
    RESULTS,
    "Write a project's evidence archive: inputs, results, ledger and reports.",
    "Escribe el archivo de evidencias de un proyecto: datos, resultados, libro e informes.",
)
def export(
    project: ProjectId,
    /,
    *,
    out: Annotated[
        Path | None,
        option(
            "The ZIP file to write; by default PROJECT.zip.", "El archivo ZIP que se escribe; por omisión PROYECTO.zip."
        ),
    ] = None,
    warehouse: WarehouseFolder = None,
) -> None:
    """Write a project's evidence archive, and print its SHA-256 and path."""
    from rodal.reports.archive import export_project
    from rodal.warehouse.layout import Warehouse, file_stem

    path = out.expanduser() if out else Path(f"{file_stem(project).rpartition('-')[0]}.zip")
    sha256 = export_project(Warehouse.at(warehouse), project, path, current_language())
    print(printable(f"{sha256}  {path}"))
    tell(_EXPORTED)


@command(
    RESULTS,
    "Check an evidence archive, and compute its results again from its own inputs.",
    "Comprueba un archivo de evidencias y recalcula sus resultados con sus propios datos.",
)
def rebuild(
    file: Annotated[Path, option("A ZIP file from `rodal export`.", "Un archivo ZIP de `rodal export`.")],
    /,
    *,
    warehouse: Annotated[
        Path | None,
        option(
            "A new warehouse to publish the results in; without it, nothing is written.",
            "Un almacén nuevo donde publicar los resultados; sin él, no se escribe nada.",
        ),
    ] = None,
    format: Format = "table",
) -> int:
    """Compute an evidence archive's results again, and print how each run compares. Exits with 1 if any differs."""
    from rodal.ledger.rebuild import rebuild as rebuild_archive
    from rodal.warehouse.layout import Warehouse

    target = Warehouse.at(warehouse) if warehouse else None
    rebuilt = rebuild_archive(file.expanduser(), target)
    rows = []
    for run in rebuilt.runs:
        periods = ", ".join(run.posted_periods)
        agrees = yes_or_no(not run.differences) if format == "table" else not run.differences
        rows.append((rebuilt.project_id, run.run_id, periods, run.rows_compared, run.net_tco2e, agrees))
    print_rows(list(_COLUMNS), rows, format, headings=list(_COLUMNS.values()), decimals=2)
    for run in (run for run in rebuilt.runs if run.differences):
        tell(_DIFFERS.format(run=run.run_id))
        for difference in run.differences:
            tell(f"  {difference}")
    notes = [_NOTE.format(run=run.run_id) + note for run in rebuilt.runs for note in run.notes]
    for note in notes:
        tell(note)
    if rebuilt.agrees:
        tell((_AGREES_WITH_LEDGER if notes else _AGREES).format(files=rebuilt.files_checked))
    if target and rebuilt.published:
        tell(_PUBLISHED.format(folder=target.folder))
    return 0 if rebuilt.agrees else 1
