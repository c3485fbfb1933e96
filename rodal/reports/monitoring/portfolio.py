"""The portfolio page: totals, the buffer's cover, blocked and held projects, and dates due."""

from collections import Counter
from collections.abc import Mapping
from datetime import date

import duckdb

from rodal.core.causes import HOLDS_STOP_ISSUING, lines_by_cause
from rodal.core.language import Language, Text
from rodal.reports.monitoring.credits import OUTCOMES, amount_columns, headline_amounts
from rodal.reports.monitoring.document import Document
from rodal.reports.monitoring.findings import LINE_COLUMNS, line_rows
from rodal.reports.monitoring.opening import SAME_WITHIN_TCO2E
from rodal.reports.monitoring.page import Col, Page, total
from rodal.reports.source import Row, fetch

_ACCOUNTS = ("tradable", "buffer", "retired", "cancelled", "deficit")
_MOST_PROJECTS, _ERRORS_PER_PROJECT, _MOST_WARNINGS, _MOST_DATES = 1000, 3, 20, 60

_PROJECTS = Text("Projects", "Proyectos")
_BLOCKED = Text("Blocked projects, which have no figures: {n}.", "Proyectos bloqueados, que no tienen cifras: {n}.")
_STALE = Text(
    "Stale projects: {n}. The totals count their last good results.",
    "Proyectos desactualizados: {n}. Los totales cuentan sus últimos resultados válidos.",
)
_HELD = Text("Projects with open holds: {n}. ", "Proyectos con retenciones abiertas: {n}. ")
_EX_ANTE = Text(
    "Of the net, {amount} tCO₂e are ex ante: they rest on a forecast, not on a measurement.",
    "Del neto, {amount} tCO₂e son ex ante: se basan en una previsión, no en una medición.",
)
_CALCULATED = Text(
    "Today's calculation of every period, issued or not. A reversal is not taken off the buffer and tradable figures.",
    "El cálculo de hoy, de todos los periodos, emitidos o no. Las reversiones no se restan de la reserva ni de lo "
    "negociable.",
)
_DRIFTED = Text(
    "Issued periods that differ from today's calculation: {n}.",
    "Periodos emitidos que difieren del cálculo de hoy: {n}.",
)
_NOTHING_ISSUED = Text(
    "Nothing has been issued, so the buffer holds no credits yet.",
    "No se ha emitido nada, así que la reserva aún no tiene créditos.",
)
_HOW_COVER = Text(
    "Cover is the buffer over the credits in circulation, tradable and retired: the share of them that could be lost "
    "before the buffer ran out. A project's buffer covers that project alone.",
    "La cobertura es la reserva dividida por los créditos en circulación, negociables y retirados: la parte que "
    "podría perderse antes de agotar la reserva. La reserva de un proyecto solo cubre a ese proyecto.",
)
_NONE_BLOCKED = Text("No project is blocked.", "Ningún proyecto está bloqueado.")
_FIRST_ERRORS = Text(
    "At most {n} causes for each project; rodal check lists them all.",
    "A lo sumo {n} causas por proyecto; rodal check las muestra todas.",
)
_NO_DATES = Text("No date is due.", "No hay fechas pendientes.")
_STRATA, _PERIOD = Text("{strata} strata", "{strata} estratos"), Text("Period {period}", "Periodo {period}")
_DRIFTED_PERIODS = f"""
select project_id, period, i.net_tco2e as issued_net_tco2e, coalesce(p.net_tco2e, 0) as current_net_tco2e,
    current_net_tco2e - issued_net_tco2e as difference_tco2e
from issuances i left join periods p using (project_id, period)
where abs(difference_tco2e) > {SAME_WITHIN_TCO2E} order by project_id, i.end_date
"""


def portfolio_document(
    connection: duckdb.DuckDBPyConnection, language: Language, links: Mapping[str, str], today: date
) -> Document:
    """Build the portfolio page. `links` maps project ids to their reports; `today` decides what is overdue."""
    page = Page(language)
    projects = fetch(
        connection,
        f"""select project_id, methodology, status, area_ha, {", ".join(OUTCOMES)}, holds, warnings from projects
        left join (
            select project_id, nullif(count(*) filter (severity = 'hold' and not waived), 0) as holds,
                nullif(count(*) filter (severity = 'warning'), 0) as warnings
            from findings group by all
        ) using (project_id)
        left join (
            select project_id, fsum(coalesce(joining_area_ha, area_ha)) as area_ha from contracts group by all
        ) using (project_id)
        left join (
            select project_id, {", ".join(f"fsum({name}) as {name}" for name in OUTCOMES)} from credits group by all
        ) using (project_id) order by project_id""",
    )
    (run,) = fetch(connection, "from runs join warehouse_info using (run_id)")
    drifted = fetch(connection, _DRIFTED_PERIODS)
    _opening(page, connection, projects, drifted)
    page.section(_PROJECTS)
    page.table(
        "projects",
        Text("Credits by project", "Créditos por proyecto"),
        projects,
        [
            "project_id",
            "methodology",
            Col("status", style="word"),
            Col("area_ha", summed=True),
            *amount_columns(OUTCOMES),
        ],
        note=_CALCULATED,
        most=_MOST_PROJECTS,
        links=links,
    )
    _buffer_cover(page, connection, drifted)
    _blocked_projects(page, connection)
    _holds_and_warnings(page, connection, projects)
    _dates_due(page, connection, today)
    footer = f"Rodal {run['rodal_version']} · {page.say(Text('Run', 'Ejecución'))} {run['run_id']} · {today}"
    genre, title = Text("Carbon credits", "Créditos de carbono"), Text("Portfolio", "Cartera")
    return Document(language, page.say(genre), page.say(title), footer, "", page.opening, page.sections)


def _opening(page: Page, connection: duckdb.DuckDBPyConnection, projects: list[Row], drifted: list[Row]) -> None:
    for status, warning in (("blocked", _BLOCKED), ("stale", _STALE)):
        if count := sum(row["status"] == status for row in projects):
            page.notice(warning.format(n=count), "warning")
    if held := sum(bool(row["holds"]) for row in projects):
        page.notice(_HELD.format(n=held) + HOLDS_STOP_ISSUING, "warning")
    if drifted:
        page.notice(_DRIFTED.format(n=len(drifted)), "warning")
    area = f"{page.number(total(projects, 'area_ha'))} ha"
    page.headline([(_PROJECTS, page.number(len(projects), 0), area), *headline_amounts(page, projects)])
    if ex_ante := total(fetch(connection, "select net_tco2e from periods where ex_ante"), "net_tco2e"):
        page.notice(_EX_ANTE.format(amount=page.number(ex_ante)))


def _buffer_cover(page: Page, connection: duckdb.DuckDBPyConnection, drifted: list[Row]) -> None:
    """Add the balances and the buffer's cover, 100 × buffer / (tradable + retired), and the periods that differ."""
    page.section(Text("Issued credits and the buffer's cover", "Créditos emitidos y cobertura de la reserva"))
    sums = ", ".join(f"coalesce(sum(quantity) filter (account = '{name}'), 0)::bigint as {name}" for name in _ACCOUNTS)
    rows = fetch(connection, f"select project_id, {sums} from balances group by all order by project_id")
    if not rows:
        page.paragraph(_NOTHING_ISSUED)
        return
    whole = {name: total(rows, name) for name in _ACCOUNTS}
    for row in (*rows, whole):
        circulating = row["tradable"] + row["retired"]
        row["cover_pct"] = 100 * row["buffer"] / circulating if circulating else None
    page.paragraph(_HOW_COVER)
    if whole["cover_pct"] is not None:
        page.facts(
            [(Text("Cover of the portfolio", "Cobertura de la cartera"), f"{page.number(whole['cover_pct'], 1)} %")]
        )
    page.table(
        "balances",
        Text("Balances, in whole credits", "Saldos, en créditos enteros"),
        rows,
        ["project_id", *(Col(name, summed=True) for name in _ACCOUNTS), Col("cover_pct", decimals=1)],
        most=_MOST_PROJECTS,
    )
    page.table(
        "issuances",
        Text(
            "Issued periods that today's calculation differs from", "Periodos emitidos que difieren del cálculo de hoy"
        ),
        drifted,
        ["project_id", "period", "issued_net_tco2e", "current_net_tco2e", Col("difference_tco2e", summed=True)],
    )


def _blocked_projects(page: Page, connection: duckdb.DuckDBPyConnection) -> None:
    page.section(Text("Blocked projects", "Proyectos bloqueados"))
    projects = {row["project_id"]: row for row in fetch(connection, "from projects")}
    rows, shown = [], Counter[str]()
    for line in lines_by_cause(fetch(connection, "from findings where severity = 'error' or rule = 'project_gone'")):
        shown[line.project_id] += 1
        if shown[line.project_id] <= _ERRORS_PER_PROJECT:
            project = projects[line.project_id]
            rows.append(project | {"errors": project["errors"] or None, "message": line.message})
    if not rows:
        page.paragraph(_NONE_BLOCKED)
    page.table(
        "findings",
        Text("What blocks them", "Qué los bloquea"),
        rows,
        ["project_id", Col("status", style="word"), "errors", "message"],
        note=_FIRST_ERRORS.format(n=_ERRORS_PER_PROJECT),
    )


def _holds_and_warnings(page: Page, connection: duckdb.DuckDBPyConnection, projects: list[Row]) -> None:
    """Add each project's counts, and the weightiest causes among the holds and warnings of those with no error."""
    found = fetch(
        connection,
        """from findings where severity in ('hold', 'warning') and rule != 'project_gone'
        and project_id not in (select project_id from findings where severity = 'error')""",
    )
    if not found:
        return
    page.section(Text("Holds and warnings", "Retenciones y avisos"))
    lines = lines_by_cause(found)
    page.table(
        "findings",
        Text("The causes with most at stake", "Las causas con más en juego"),
        line_rows(lines),
        ["project_id", "severity", *LINE_COLUMNS],
        most=min(sum(line.severity == "hold" for line in lines), _MOST_PROJECTS) + _MOST_WARNINGS,
    )
    page.table(
        "findings",
        Text("Findings by project", "Hallazgos por proyecto"),
        [row for row in projects if row["holds"] or row["warnings"]],
        ["project_id", Col("holds", summed=True), Col("warnings", summed=True)],
        most=_MOST_PROJECTS,
    )


def _dates_due(page: Page, connection: duckdb.DuckDBPyConnection, today: date) -> None:
    page.section(Text("Dates due", "Vencimientos"))
    rows = fetch(
        connection,
        f"""select due_date, project_id, kind as task, period, due_date < date '{today}' as overdue,
            if(count(stratum) = 1, min(stratum), null) as stratum, count(stratum) as strata
        from dates_due group by all order by due_date, project_id, task, period""",
    )
    if not rows:
        page.paragraph(_NO_DATES)
    for row in rows:
        row["what"] = row["stratum"] or (_STRATA if row["strata"] else _PERIOD).format(**row)
        row["state"] = Text("Overdue", "Vencido") if row["overdue"] else None
    page.table(
        "dates_due",
        Text("Measurements and verifications, as of {day}", "Mediciones y verificaciones, al {day}").format(day=today),
        rows,
        ["due_date", "project_id", Col("task", style="word"), Col("what", Text("Of", "De")), "state"],
        most=_MOST_DATES,
    )
