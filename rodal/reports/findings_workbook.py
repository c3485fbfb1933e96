"""Findings as a workbook that the field crew can work through."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from rodal.core.errors import RodalError
from rodal.core.findings import SEVERITIES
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
}
_SHEET = Text("Findings", "Hallazgos")
_MOST_ROWS = 1_048_575
_CANNOT_WRITE = Text(
    "{path} cannot be written; close it if it is open. {cause}",
    "No se puede escribir {path}; ciérrelo si está abierto. {cause}",
)


def write_findings_workbook(path: Path, findings: Sequence[Mapping[str, object]]) -> None:
    """Write one row for each finding, errors first, with an empty column for the crew's answer."""
    path.parent.mkdir(parents=True, exist_ok=True)
    book = xlsxwriter.Workbook(str(path), {"constant_memory": True})
    sheet = book.add_worksheet(str(_SHEET))
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#24523b"})
    body = book.add_format({"valign": "top", "text_wrap": True})
    blocking = book.add_format({"valign": "top", "bold": True, "font_color": "#a61c1c"})
    for index, (title, width) in enumerate(_COLUMNS.values()):
        sheet.set_column(index, index, width)
        sheet.write_string(0, index, str(title), heading)
    rows = sorted(findings, key=lambda finding: finding["severity"] != "error")[:_MOST_ROWS]
    for row, finding in enumerate(rows, 1):
        for index, name in enumerate(_COLUMNS):
            value = finding.get(name)
            if name == "severity":
                sheet.write_string(row, index, str(SEVERITIES[str(value)]), blocking if value == "error" else body)
            elif isinstance(value, int):
                sheet.write_number(row, index, value, body)
            elif value is not None:
                sheet.write_string(row, index, str(value), body)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(_COLUMNS) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    try:
        book.close()
    except FileCreateError as cause:
        raise RodalError(_CANNOT_WRITE.format(path=path, cause=cause)) from cause
