"""Sections that a verifier checks the figures against: eligibility, parameters, decisions and inputs."""

from rodal.core.language import Text
from rodal.reports.monitoring.page import Col, Page
from rodal.reports.monitoring.scope import Scope
from rodal.reports.monitoring.words import cited, equation_sources, heading, parameter_source
from rodal.reports.source import ProjectSource, Row
from rodal.warehouse.sql import literal

_MOST_PARAMETERS, _MOST_FILES = 400, 300

_CHECKLIST = Text(
    "{met} of {conditions} conditions are met, by the project's own data and declarations. Rodal does not verify a "
    "declaration.",
    "Se cumplen {met} de {conditions} condiciones, según los datos y las declaraciones del propio proyecto. Rodal no "
    "verifica las declaraciones.",
)
_SET_BY_PROJECT = Text(
    "* Set by the project. Names, and values that are not numbers, are written as in project.yaml. The methodology "
    "is: {citation}.",
    "* Fijado por el proyecto. Los nombres, y los valores que no son números, se escriben como en project.yaml. La "
    "metodología es: {citation}.",
)
_EQUATIONS = Text("Equations", "Ecuaciones")
_HOW_EQUATIONS = Text(
    "The methodology's equations, in its document's order. This is the very text that Rodal evaluates, and that the "
    "workbook turns into formulas. A name ends in its unit, and the terms of the net are in tCO₂e. Not every project "
    "needs every equation.",
    "Las ecuaciones de la metodología, en el orden de su documento. Es el mismo texto que Rodal evalúa y que el libro "
    "de cálculo convierte en fórmulas. Cada nombre termina en su unidad, y los términos del neto van en tCO₂e. No "
    "todo proyecto necesita todas las ecuaciones.",
)
_DECISIONS = Text(
    "Where the published document is unclear or disagrees with itself, Rodal reads it as follows.",
    "Donde el documento publicado es ambiguo o se contradice, Rodal lo interpreta así.",
)
_INPUTS = Text(
    "The warehouse keeps a copy of each file under its hash. The command rodal export packs them with the results, so "
    "that these can be rebuilt on another machine.",
    "El almacén guarda una copia de cada archivo bajo su huella. La orden rodal export los empaqueta con los "
    "resultados, para reconstruirlos en otra máquina.",
)


def eligibility(page: Page, scope: Scope) -> None:
    """Add the methodology's conditions of eligibility and the state of each, if there is a checklist."""
    if rows := scope.source.rows("checklist"):
        page.section(Text("Eligibility", "Elegibilidad"))
        page.paragraph(_CHECKLIST.format(met=sum(row["state"] == "met" for row in rows), conditions=len(rows)))
        for row in rows:
            condition = row[f"condition_{page.language}"]
            row["condition"] = condition[:1].upper() + condition[1:] if scope.source.built_in else condition
        columns = [Col("condition", Text("Condition", "Condición")), Col("state", style="word")]
        page.table("checklist", Text("Conditions", "Condiciones"), rows, columns)


def parameters(page: Page, scope: Scope) -> None:
    """Add every value used, with its unit and source. An asterisk marks those that the project set."""
    used = scope.source.rows("parameters", "distinct name, value, number, unit, source, overridden", order_by="all")
    rows = [
        {
            "name": row["name"] + ("\u00a0*" if row["overridden"] else ""),
            "value": row["value"] if row["number"] is None else _parameter_number(page, row),
            "unit": page.unit(row["unit"] or ""),
            "source": _short_source(row, scope.source),
        }
        for row in used
    ]
    page.section(Text("Parameters", "Parámetros"))
    page.table(
        "parameters",
        Text("Every value used, with its source", "Cada valor usado, con su fuente"),
        rows,
        [Col("name", style="code"), "value", "unit", "source"],
        note=_SET_BY_PROJECT.format(citation=cited(scope.source.methodology.citation)),
        most=_MOST_PARAMETERS,
    )


def _short_source(parameter: Row, project: ProjectSource) -> Text:
    """Return a parameter's source, less the methodology's long title, which is given once under the table."""
    source, title = parameter_source(parameter), cited(project.methodology.citation)
    cites_title = source.en.startswith(title.en) if project.built_in else source == title
    if parameter["overridden"] or not cites_title:
        return source
    rest = Text(source.en.removeprefix(title.en), source.es.removeprefix(title.es))
    return Text("The methodology", "La metodología") + rest


def _parameter_number(page: Page, row: Row) -> str:
    return str(row["value"]) if row["name"].endswith("year") else page.number(row["number"], None)


def equations(page: Page, scope: Scope) -> None:
    """Add the methodology's equations, in its document's order, as Rodal evaluates them."""
    stated, built_in = scope.source.methodology.equations, scope.source.built_in
    if rows := [{"source": equation_sources(each.source, built_in), "equation": str(each)} for each in stated]:
        page.section(_EQUATIONS)
        page.paragraph(_HOW_EQUATIONS)
        page.table("equations", _EQUATIONS, rows, ["source", Col("equation", style="code")], most=len(rows))


def decisions(page: Page, scope: Scope) -> None:
    """Add how Rodal reads each unclear place in the methodology's document, if there are any."""
    if rows := [{"says": each.document_says, "done": each.we_do} for each in scope.source.methodology.decisions]:
        page.section(Text("Where the methodology is unclear", "Donde la metodología no es clara"))
        page.paragraph(_DECISIONS)
        columns = [Col("says", Text("The document", "El documento")), Col("done", Text("Rodal", "Rodal"))]
        page.table("decisions", Text("Decisions", "Decisiones"), rows, columns)


def inputs(page: Page, scope: Scope) -> None:
    """Add each input file with its SHA-256, and the run, release and code that computed the figures."""
    source = scope.source
    page.section(Text("Inputs and calculation", "Datos de entrada y cálculo"))
    page.paragraph(_INPUTS)
    page.table(
        "input_files",
        Text("The files behind these figures", "Los archivos que dieron estas cifras"),
        source.rows("input_files"),
        [Col("input_table", style="code"), "file", "size_bytes", Col("sha256", style="code")],
        most=_MOST_FILES,
    )
    (run,) = source.today.rows("runs", where=f"run_id = {literal(source.run_id)}")
    page.facts(
        [
            (heading("methodology"), cited(source.methodology.citation)),
            (Text("Run", "Ejecución"), f"{source.run_id}, {run['finished_at']:%Y-%m-%d %H:%M} UTC"),
            (Text("Release of Rodal", "Versión de Rodal"), run["rodal_version"]),
            (Text("SHA-256 of the code", "SHA-256 del código"), source.project["code_sha256"]),
        ]
    )
