"""The first sheet: what the workbook is, the credits, and whether every result agrees with Rodal's."""

from typing import Any

import numpy as np

from rodal.core.language import Language, Text
from rodal.reports.source import ProjectSource
from rodal.reports.workbook import styles
from rodal.reports.workbook.chain import Chain
from rodal.reports.workbook.formulas import Live, added, call, live, words
from rodal.reports.workbook.headings import OUTCOMES
from rodal.reports.workbook.sheet import Sheet

TITLE = Text("Summary", "Resumen")
TOLERANCE = 1e-6
"""A result agrees with Rodal's if their difference, relative or absolute, is at most this."""
AGREES = Text("Every result agrees with Rodal's.", "Todos los resultados coinciden con los de Rodal.")
DIFFERS = Text(
    "Some results differ from Rodal's: see the red cells.",
    "Hay resultados que difieren de los de Rodal: vea las celdas rojas.",
)
_GUIDE = (
    Text(
        "This workbook works the credits out again, with live formulas. Each sheet takes its figures from the sheets "
        "after it. Rodal's own figure stands beside each result; they agree if they differ by at most a millionth, "
        "relative or absolute.",
        "Este libro vuelve a calcular los créditos con fórmulas vivas. Cada hoja toma sus cifras de las hojas que le "
        "siguen. Junto a cada resultado está la cifra de Rodal; coinciden si difieren a lo sumo en una millonésima, "
        "relativa o absoluta.",
    ),
    Text(
        "Blue cells are data: change a diameter, an area or a parameter, and the credits follow. Black cells are "
        "formulas or labels. Grey cells are Rodal's, and never change.",
        "Las celdas azules son datos: cambie un diámetro, un área o un parámetro y los créditos lo siguen. Las negras "
        "son fórmulas o rótulos. Las grises son de Rodal y no cambian.",
    ),
    Text(
        "A blue figure beside an equation, in Terms or Events, serves its own row alone. If it is an area or a stock "
        "that you changed on another sheet, change it there too.",
        "Una cifra azul junto a una ecuación, en Términos o Hechos, solo sirve a su fila. Si es un área o unas "
        "existencias que usted cambió en otra hoja, cámbiela ahí también.",
    ),
    Text(
        "Which rows count, their dates and their strata are as Rodal read them. To change those, change the project's "
        "files and run it again. Filter rows freely, but do not sort them: formulas point at runs of rows.",
        "Las filas que cuentan, sus fechas y sus estratos son los que leyó Rodal. Para cambiarlos, cambie los archivos "
        "del proyecto y ejecútelo de nuevo. Puede filtrar filas, pero no las ordene: las fórmulas apuntan a tramos.",
    ),
)
_ISSUED = Text("{period}, as issued", "{period}, tal como se emitió")
_EVERY_PERIOD = Text("All, as last calculated", "Todos, según el último cálculo")
STALE = Text(
    "The project's latest inputs have errors. These are its last good results.",
    "Los últimos datos del proyecto tienen errores. Estos son sus últimos resultados válidos.",
)
_LAST_COLUMN, _CHARACTERS_IN_A_LINE, _LINE_POINTS = 3, 105, 15


class Summary:
    """Writes the Summary sheet, line by line. Create it before the other sheets, so that it comes first."""

    def __init__(self, book: Any, language: Language) -> None:
        self._book, self._language, self._row = book, language, 0
        self._page = book.add_worksheet(TITLE.in_(language))

    def write(self, source: ProjectSource, chain: Chain) -> None:
        """Write the verdict, the project's details, the total credits, each sheet's differences and the guide."""
        page = self._page
        page.hide_gridlines(2)
        page.set_column(0, _LAST_COLUMN, 26)
        page.set_paper(9)
        page.fit_to_pages(1, 0)
        self._line(Text("Verification workbook", "Libro de verificación"), style=styles.TITLE)
        verdict_row, self._row = self._row, self._row + 2
        self._identify(source)
        self._totals(source, chain)
        differing = self._checks(chain.sheets)
        for paragraph in (*_GUIDE, *source.methodology.notices):
            self._paragraph(paragraph)

        agrees, differs = words(AGREES.in_(self._language)), words(DIFFERS.in_(self._language))
        verdict = call("IFERROR", call("IF", differing.equals(0), agrees, differs), differs)
        look = self._book.add_format(
            {"bold": True, "font_size": 12, "bg_color": styles.PALE_GREEN, "valign": "vcenter"}
        )
        page.merge_range(verdict_row, 0, verdict_row, _LAST_COLUMN, "", look)
        page.set_row(verdict_row, 26)
        page.write_formula(verdict_row, 0, verdict.text, look, verdict.value)
        rule = {"type": "cell", "criteria": "!=", "value": agrees.text, "format": self._book.add_format(styles.DIFFERS)}
        page.conditional_format(verdict_row, 0, verdict_row, 0, rule)

    def _identify(self, source: ProjectSource) -> None:
        name, period = source.project["name"], source.period or _EVERY_PERIOD
        self._line(Text("Project", "Proyecto"), name if name == source.project_id else f"{name} ({source.project_id})")
        self._line(Text("Methodology", "Metodología"), source.methodology.title)
        self._line(Text("Period", "Periodo"), _ISSUED.format(period=period) if source.issued else period)
        self._line(Text("Run", "Ejecución"), source.run_id)
        if source.project["as_of"]:
            self._line(Text("Data up to", "Datos hasta"), str(source.project["as_of"]))
        if source.project["status"] == "stale" and not source.issued:
            self._line(STALE, style={"font_color": styles.DIFFERS["font_color"], "bold": True})
        self._row += 1

    def _totals(self, source: ProjectSource, chain: Chain) -> None:
        sheet = chain.credits.sheet
        chosen = [row for row, period in enumerate(sheet.values["period"]) if source.period in (None, period)]
        rows = range(chosen[0], chosen[-1] + 1) if chosen else None
        self._heading("tCO2e", Text("This workbook", "Este libro"), "Rodal", Text("Difference", "Diferencia"))
        for key, name in OUTCOMES.items():
            totals = (sheet.total(rows, key + part) for part in ("", ":rodal", ":difference"))
            self._line(name, *totals, style=styles.LOOKS["amount"], first_style={})
        self._row += 1

    def _checks(self, sheets: list[Sheet]) -> Live:
        """List each sheet with its results compared and differing, and return the formula for all that differ."""
        self._heading(
            Text("Sheet", "Hoja"),
            Text("Rows", "Filas"),
            Text("Results compared", "Resultados comparados"),
            Text("Results that differ", "Resultados que difieren"),
        )
        first, counts = self._row + 1, []
        for sheet in sheets:
            compared = sum(value is not None for key in sheet.results for value in sheet.values[f"{key}:rodal"])
            count = added(_differing(sheet, key) for key in sheet.results)
            counts.append(count.value)
            figures = (compared, count) if compared else ()
            self._line(sheet.name, sheet.rows, *figures, style={"num_format": "#,##0"}, first_style={})
            self._page.write_url(self._row - 1, 0, f"internal:{sheet.prefix}A1", string=sheet.name)
        self._row += 1
        rule = {"type": "cell", "criteria": ">", "value": 0, "format": self._book.add_format(styles.DIFFERS)}
        self._page.conditional_format(first - 1, _LAST_COLUMN, self._row - 2, _LAST_COLUMN, rule)
        return call("SUM", Live(f"D{first}:D{self._row - 1}", np.array(counts)))

    def _heading(self, *cells: Text | str) -> None:
        self._line(*cells, style=styles.HEADING | {"align": "right"}, first_style=styles.HEADING)

    def _line(
        self,
        *cells: Text | str | int | Live,
        style: dict[str, Any] | None = None,
        first_style: dict[str, Any] | None = None,
    ) -> None:
        for column, cell in enumerate(cells):
            look = self._book.add_format(first_style if column == 0 and first_style is not None else style)
            if isinstance(cell, Live):
                cached = float(cell.value) if np.isfinite(cell.value) else "#NUM!"
                self._page.write_formula(self._row, column, cell.text, look, cached)
            elif isinstance(cell, int):
                self._page.write_number(self._row, column, cell, look)
            else:
                text = cell.in_(self._language) if isinstance(cell, Text) else cell
                self._page.write_string(self._row, column, text, look)
        self._row += 1

    def _paragraph(self, paragraph: Text) -> None:
        text = paragraph.in_(self._language)
        self._page.merge_range(self._row, 0, self._row, _LAST_COLUMN, text, self._book.add_format(styles.NOTE))
        self._page.set_row(self._row, _LINE_POINTS * (len(text) // _CHARACTERS_IN_A_LINE + 1.5))
        self._row += 1


def _differing(sheet: Sheet, key: str) -> Live:
    """Return the formula that counts a column's results that differ from Rodal's by more than `TOLERANCE`."""
    difference, rodal = (call("ABS", sheet.cells(range(sheet.rows), key + part)) for part in (":difference", ":rodal"))
    count = call("SUMPRODUCT", (difference > TOLERANCE) * (difference > live(TOLERANCE) * rodal))
    # One error among its cells makes the count an error, too.
    return count if np.isfinite(difference.value).all() else Live(count.text, np.nan)
