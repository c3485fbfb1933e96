"""Findings as a workbook that the field crew can work through."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from rodal.core.causes import line_of, lines_by_cause, rank
from rodal.core.errors import RodalError
from rodal.core.language import Text

_COLUMNS = {
    "project_id": (Text("Project", "Proyecto"), 20),
    "severity": (Text("Severity", "Gravedad"), 11),
    "file": (Text("File", "Archivo"), 22),
    "sheet": (Text("Sheet", "Hoja"), 12),
    "row": (Text("Row", "Fila"), 8),
    "column": (Text("Column", "Columna"), 16),
    "value": (Text("Value", "Valor"), 14),
    "message": (Text("What to do", "Qué hacer"), 90),
    "answer": (Text("Crew's answer", "Respuesta de campo"), 30),
    "rule": (Text("Rule", "Regla"), 28),
    "total_rows": (Text("Rows with this rule", "Filas con esta regla"), 20),
    "contract_id": (Text("Contract", "Contrato"), 16),
    "plot_id": (Text("Plot", "Parcela"), 10),
    "tree_id": (Text("Tree", "Árbol"), 10),
    "at_stake_tco2e": (Text("tCO2e at stake", "tCO2e en juego"), 16),
    "count": (Text("Findings", "Hallazgos"), 12),
}
_OF_A_CAUSE = ("project_id", "severity", "rule", "at_stake_tco2e", "count", "message", "answer")
_SHEET, _CAUSES = Text("Findings", "Hallazgos"), Text("By cause", "Por causa")
_MOST_ROWS = 1_048_575
_CANNOT_WRITE = Text(
    "{path} cannot be written; close it if it is open. {cause}",
    "No se puede escribir {path}; ciérrelo si está abierto. {cause}",
)


def write_findings_workbook(path: Path, findings: Sequence[Mapping[str, object]]) -> None:
    """Write a ranked sheet of the findings and, if some share a cause, a second one with a row for each cause."""
    findings = sorted(({"rule": None, **finding} for finding in findings), key=rank)
    path.parent.mkdir(parents=True, exist_ok=True)
    book = xlsxwriter.Workbook(str(path), {"constant_memory": True})
    each = ({**row, "label": line_of(row).label} for row in findings[:_MOST_ROWS])
    _write_sheet(book, _SHEET, [name for name in _COLUMNS if name != "count"], each)
    if len(lines := lines_by_cause(findings)) < len(findings):
        _write_sheet(book, _CAUSES, _OF_A_CAUSE, (vars(line) | {"label": line.label} for line in lines))
    try:
        book.close()
    except FileCreateError as cause:
        raise RodalError(_CANNOT_WRITE.format(path=path, cause=cause)) from cause


def _write_sheet(
    book: xlsxwriter.Workbook, title: Text, names: Sequence[str], rows: Iterable[Mapping[str, object]]
) -> None:
    """Add a sheet of these columns. The crew's answer is left empty."""
    sheet = book.add_worksheet(str(title))
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#24523b"})
    body = book.add_format({"valign": "top", "text_wrap": True})
    tonnes = book.add_format({"valign": "top", "num_format": "#,##0.0"})
    stopping = book.add_format({"valign": "top", "bold": True, "font_color": "#a61c1c"})
    for index, name in enumerate(names):
        sheet.set_column(index, index, _COLUMNS[name][1])
        sheet.write_string(0, index, str(_COLUMNS[name][0]), heading)
    number = 0
    for number, row in enumerate(rows, 1):
        for index, name in enumerate(names):
            value = row.get(name)
            if name == "severity":
                stops = value in ("error", "hold") and not row.get("waived")
                sheet.write_string(number, index, str(row["label"]), stopping if stops else body)
            elif isinstance(value, int | float):
                sheet.write_number(number, index, value, tonnes if isinstance(value, float) else body)
            elif value is not None:
                sheet.write_string(number, index, str(value), body)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(names) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
