"""A section for each titled table that the project's methodology adds to the warehouse."""

from statistics import fmean

from rodal.accounting.result_tables import SHARED_RESULTS
from rodal.core.columns import Field, ResultSpec
from rodal.core.language import LANGUAGES, Text
from rodal.reports.monitoring import charts
from rodal.reports.monitoring.formats import printable
from rodal.reports.monitoring.page import Col, Page
from rodal.reports.monitoring.scope import Scope
from rodal.reports.monitoring.words import heading, holds_codes
from rodal.reports.source import Row

_MOST_COLUMNS, _MOST_COLUMNS_OF_ONE_ROW = 9, 6
_SHARED_FIELDS = {field for spec in SHARED_RESULTS for field in spec.fields}
_MEANS_NOTE = Text("The dashed lines are the means.", "Las líneas discontinuas son las medias.")


def own_results(page: Page, scope: Scope) -> None:
    """Add a section for each of the methodology's own tables that has a title and rows in the report's period."""
    for spec in scope.source.methodology.results:
        names = {field.name for field in spec.fields}
        where = scope.source.in_period if "period" in names else scope.not_later if "campaign" in names else "true"
        if spec.title and (rows := scope.source.rows(spec.name, where=where)):
            page.section(spec.title)
            if spec.scatter:
                _draw_scatter(page, spec, rows, spec.scatter, scope.source.built_in)
            _tabulate(page, spec, spec.title, rows, scope.source.built_in)


def _tabulate(page: Page, spec: ResultSpec, title: Text, rows: list[Row], built_in: bool) -> None:
    """Add the rows as a table; a single wide row as a list; a wide table in parts that repeat two columns."""
    others = tuple(f"_{language}" for language in LANGUAGES if language != page.language)
    # An issued period's table may be older than one of today's columns.
    fields = [f for f in spec.fields if not f.name.endswith(others) and any(r.get(f.name) is not None for r in rows)]
    columns = [_column(page, field, rows, built_in) for field in fields]
    if len(rows) == 1 and len(columns) > _MOST_COLUMNS_OF_ONE_ROW:
        cells = ((col, page.cell(rows[0][col.name], col)) for col in columns)
        page.facts((col.heading or col.name, f"{cell} {page.unit(col.unit or '')}") for col, cell in cells)
    elif len(columns) <= _MOST_COLUMNS:
        page.table(spec.name, title, rows, columns)
    else:
        keys, rest = columns[:2], columns[2:]
        parts = -(-len(rest) // (_MOST_COLUMNS - len(keys)))
        width = -(-len(rest) // parts)
        for part in range(parts):
            page.table(spec.name, title + f" ({part + 1}/{parts})", rows, keys + rest[part * width :][:width])


def _heading(page: Page, field: Field) -> Text:
    """Return a field's heading. A plug-in's field that has none keeps its name, even if Rodal has a column so named."""
    name = field.name.removesuffix(f"_{page.language}")
    return field.heading or (heading(name) if field in _SHARED_FIELDS else Text(name, name))


def _column(page: Page, field: Field, rows: list[Row], built_in: bool) -> Col:
    name, values = field.name, [row[field.name] for row in rows if row[field.name] is not None]
    title = _heading(page, field)
    if field.kind == "text":
        return Col(name, title, field.unit, style="word" if built_in and holds_codes(name) else "text")
    if field.kind != "number":
        return Col(name, title, field.unit, style="label" if name.endswith("year") else None)
    whole = not field.unit and all(value % 1 == 0 for value in values)
    return Col(name, title, field.unit, 0 if whole else 4 if 0 < max(map(abs, values)) < 0.1 else 2)


def _draw_scatter(page: Page, spec: ResultSpec, rows: list[Row], scatter: tuple[str, str, str], built_in: bool) -> None:
    """Add the scatter chart that `ResultSpec.scatter` asks for. Rows at the same point share one label."""
    label, x, y = scatter
    names_at: dict[tuple[float, float], list[str]] = {}
    placed = [row for row in rows if row[x] is not None and row[y] is not None]
    for row in placed:
        names_at.setdefault((row[x], row[y]), []).append(str(row[label]))
    if not placed:
        return
    points = [{"label": printable(", ".join(names), 48), "x": at[0], "y": at[1]} for at, names in names_at.items()]
    titles = {field.name: _heading(page, field) for field in spec.fields}
    means = fmean(row[x] for row in placed), fmean(row[y] for row in placed)
    against = Text(titles[x].en.lower(), titles[x].es.lower()) if built_in else titles[x]
    caption = titles[y] + Text(" against ", " frente a ") + against
    page.figure(caption, charts.quadrants(points, means, page.say(titles[x]), page.say(titles[y])), _MEANS_NOTE)
