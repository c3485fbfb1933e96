"""`rodal check`."""

from dataclasses import astuple, fields
from pathlib import Path
from typing import Annotated

from rodal.cli.app import CYCLE, AsOf, Format, Portfolio, WarehouseFolder, command, option
from rodal.cli.output import WROTE, print_rows, printable, tell
from rodal.core.causes import HOLDS_STOP_ISSUING, count_findings, counts_in_words, line_of, lines_by_cause
from rodal.core.language import Text

_ALL_LISTS = Text(" --all lists each one.", " --all los muestra uno por uno.")
_CLEAN = Text("No findings.", "Sin hallazgos.")
_BLOCKED = Text(" Blocked: {projects}.", " Bloqueados: {projects}.")


@command(CYCLE, "List the problems in a portfolio's inputs.", "Muestra los problemas de los datos de una cartera.")
def check(
    portfolio: Portfolio,
    /,
    *,
    as_of: AsOf = None,
    all: Annotated[
        bool, option("Print each finding, not each cause.", "Imprime cada hallazgo, no cada causa.")
    ] = False,
    workbook: Annotated[
        Path | None, option("Write the findings to this .xlsx file.", "Escribe los hallazgos en este archivo .xlsx.")
    ] = None,
    data_docs: Annotated[
        Path | None,
        option(
            "Write Great Expectations' Data Docs to this folder.",
            "Escribe los Data Docs de Great Expectations en esta carpeta.",
        ),
    ] = None,
    format: Format = "table",
    warehouse: Annotated[
        WarehouseFolder, option("The warehouse whose waivers count.", "El almacén cuyas dispensas se tienen en cuenta.")
    ] = None,
) -> int:
    """Print the findings in a portfolio's inputs, worst first, and write nothing. Exits with 1 if any is an error."""
    from rodal.cli.progress import progress_bars
    from rodal.tasks.checking import ProjectFinding, check_projects
    from rodal.warehouse.layout import Warehouse

    with progress_bars() as progress:
        findings = check_projects(
            portfolio, as_of, progress=progress, data_docs=data_docs, warehouse=Warehouse.at(warehouse)
        )
    rows = [vars(finding) for finding in findings]
    if format == "table":
        lines = list(map(line_of, rows)) if all else lines_by_cause(rows)
        for line in lines:
            print(printable(line))
    else:
        print_rows([field.name for field in fields(ProjectFinding)], map(astuple, findings), format)
    if workbook:
        from rodal.reports.findings_workbook import write_findings_workbook

        write_findings_workbook(workbook, rows)
        tell(WROTE.format(path=workbook))
    if data_docs:
        tell(WROTE.format(path=data_docs / "index.html"))

    counts = count_findings(rows)
    closing = counts_in_words(counts) + "." if findings else _CLEAN
    if format == "table" and len(lines) < len(findings):
        closing += _ALL_LISTS
    blocked = ", ".join(sorted({finding.project_id for finding in findings if finding.severity == "error"}))
    tell(closing + _BLOCKED.format(projects=blocked) if blocked else closing)
    if counts["hold"]:
        tell(HOLDS_STOP_ISSUING)
    return 1 if blocked else 0
