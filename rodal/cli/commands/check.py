"""`rodal check`."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, fields
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rodal.cli.app import CYCLE, AsOf, Format, Portfolio, UnusedWarehouse, command, option
from rodal.cli.output import WROTE, print_rows, printable, tell
from rodal.core.findings import SEVERITIES
from rodal.core.language import Text

if TYPE_CHECKING:
    from rodal.tasks.checking import ProjectFinding

_SHOWN_PER_RULE = {"error": 20, "hold": 20, "warning": 5, "note": 2}
_MORE = Text("… and {count} more; --all lists them.", "… y {count} más; --all los muestra.")
_CAPPED = Text("In all, {total} rows break this rule.", "En total, {total} filas incumplen esta regla.")
_CLEAN = Text("No findings.", "Sin hallazgos.")
_CLOSING = Text("{errors} error(s) and {warnings} warning(s).", "{errors} error(es) y {warnings} aviso(s).")
_BLOCKED = Text(" Blocked: {projects}.", " Bloqueados: {projects}.")


@command(CYCLE, "List the problems in a portfolio's inputs.", "Muestra los problemas de los datos de una cartera.")
def check(
    portfolio: Portfolio,
    /,
    *,
    as_of: AsOf = None,
    all: Annotated[bool, option("Print every row of each rule.", "Imprime todas las filas de cada regla.")] = False,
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
    warehouse: UnusedWarehouse = None,
) -> int:
    """Print the findings in a portfolio's inputs, without touching the warehouse. Exits with 1 if any is an error."""
    from rodal.cli.progress import progress_bars
    from rodal.tasks.checking import ProjectFinding, check_projects

    with progress_bars() as progress:
        findings = check_projects(portfolio, as_of, progress=progress, data_docs=data_docs)
    if format == "table":
        _print_grouped(findings, all)
    else:
        print_rows([field.name for field in fields(ProjectFinding)], map(astuple, findings), format)
    if workbook:
        from rodal.reports.findings_workbook import write_findings_workbook

        write_findings_workbook(workbook, [asdict(finding) for finding in findings])
        tell(WROTE.format(path=workbook))
    if data_docs:
        tell(WROTE.format(path=data_docs / "index.html"))

    errors = [finding for finding in findings if finding.severity == "error"]
    closing = _CLOSING.format(errors=len(errors), warnings=len(findings) - len(errors)) if findings else _CLEAN
    blocked = ", ".join(dict.fromkeys(finding.project_id for finding in errors))
    tell(closing + _BLOCKED.format(projects=blocked) if errors else closing)
    return 1 if errors else 0


def _print_grouped(findings: Sequence["ProjectFinding"], everything: bool) -> None:
    in_order = sorted(findings, key=lambda finding: (finding.project_id, finding.file or ""))
    for (project_id, file), in_file in groupby(in_order, lambda finding: (finding.project_id, finding.file)):
        print(printable(f"{project_id} · {file}" if file else project_id))
        for (severity, rule), group in groupby(in_file, lambda finding: (finding.severity, finding.rule)):
            listed = list(group)
            shown = listed if everything else listed[: _SHOWN_PER_RULE[severity]]
            print(f"  {SEVERITIES[severity]}: {rule} ({len(listed)})")
            for finding in shown:
                print(f"    {printable(finding.message)}")
            if len(shown) < len(listed):
                print(f"    {_MORE.format(count=len(listed) - len(shown))}")
            if (total := max(finding.total_rows for finding in listed)) > len(listed):
                print(f"    {_CAPPED.format(total=total)}")
        print()
