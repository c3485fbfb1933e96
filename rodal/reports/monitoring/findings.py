"""The report's section on findings, waivers, and the plots, trees and stems that were left out."""

from collections.abc import Sequence

from rodal.core.causes import HOLDS_STOP_ISSUING, Line, full_count, lines_by_cause
from rodal.core.language import Text
from rodal.reports.monitoring.page import PLACE, Col, Page
from rodal.reports.monitoring.scope import Scope
from rodal.reports.monitoring.words import ERRORS, HOLDS, WARNINGS, word
from rodal.reports.source import Row

_MOST_LINES, _MOST_EXCLUSIONS = 80, 60

_NO_FINDINGS = Text(
    "The checks on the inputs found no error and no warning.",
    "Las comprobaciones de los datos no hallaron errores ni avisos.",
)
_FINDINGS = Text(
    "The checks on the project's inputs found {error}, {hold} and {warning}. An error blocks the calculation, a hold "
    "stops issuing, and a warning does neither.",
    "Las comprobaciones de los datos del proyecto hallaron {error}, {hold} y {warning}. Un error bloquea el cálculo, "
    "una retención detiene la emisión, y un aviso no hace ni lo uno ni lo otro.",
)
_OF_LATER_INPUTS = Text(
    " They are of the latest inputs, not of those behind this report's figures.",
    " Son de los datos más recientes, no de los que dieron las cifras de este informe.",
)
_BY_CAUSE = Text(
    "One line for each cause. The tonnes at stake are those that rest on it, not the size of a mistake.",
    "Una línea por causa. Las toneladas en juego son las que dependen de ella, no el tamaño de un error.",
)
_NO_EXCLUSIONS = Text("No plot or tree was set aside.", "No se apartó ninguna parcela ni ningún árbol.")
LINE_COLUMNS: list[Col | str] = [Col("rule", style="code"), Col("at_stake_tco2e", decimals=1), "message"]


def findings(page: Page, scope: Scope) -> None:
    """Add the findings by cause, every waiver, and the plots, trees and stems that were left out."""
    source = scope.source
    page.section(Text("Findings and exclusions", "Hallazgos y exclusiones"))
    rows = source.rows("findings")
    nouns = {"error": ERRORS, "hold": HOLDS, "warning": WARNINGS}
    counts = {
        name: full_count([row for row in rows if row["severity"] == name and not row["waived"]]) for name in nouns
    }
    if any(row["severity"] != "note" for row in rows):
        found = _FINDINGS.format(**{name: page.counted(counts[name], *nouns[name]) for name in nouns})
        page.paragraph(found + (_OF_LATER_INPUTS if source.project["status"] == "stale" else ""))
    else:
        page.paragraph(_NO_FINDINGS)
    if scope.risks.holds and not source.issued:
        page.notice(HOLDS_STOP_ISSUING, "warning")
    lines, caption = line_rows(lines_by_cause(rows)), Text("Findings", "Hallazgos")
    page.table("findings", caption, lines, ["severity", *LINE_COLUMNS], note=_BY_CAUSE, most=_MOST_LINES)
    _list_waivers(page, scope)
    if scope.stocks:
        _list_exclusions(page, scope)


def line_rows(lines: Sequence[Line]) -> list[Row]:
    """Turn lines into the rows of a page's table, with the severity in words."""
    return [vars(line) | {"severity": word("waived" if line.waived else line.severity)} for line in lines]


def _list_waivers(page: Page, scope: Scope) -> None:
    """Add every waiver with each hold that it covers. None is cut, since a verifier must see them all."""
    rows = scope.source.today.rows(
        "waivers", f"*, message_{page.language} as covers", order_by="waived_at, rule, message_en"
    )
    columns: list[Col | str] = ["waived_at", "waived_by", Col("rule", style="code"), "reason", "covers"]
    page.table("waivers", Text("Waived holds", "Retenciones dispensadas"), rows, columns, most=len(rows))


def _list_exclusions(page: Page, scope: Scope) -> None:
    exclusions = scope.source.rows("exclusions", where=scope.in_campaigns)
    if not exclusions:
        page.paragraph(_NO_EXCLUSIONS)
    page.table(
        "exclusions",
        Text("Plots and trees set aside", "Parcelas y árboles apartados"),
        exclusions,
        ["campaign", "contract_id", "plot_id", "tree_id", "reason", *PLACE, Col("rows_set_aside", summed=True)],
        most=_MOST_EXCLUSIONS,
    )
    counts = ("stems", "stems_not_alive", "stems_too_small")
    campaigns = scope.source.sql(
        f"""select campaign, count(*) as plots, {", ".join(f"sum({name})::bigint as {name}" for name in counts)}
        from plot_stocks where {scope.in_campaigns} group by all order by max(date), campaign"""
    )
    caption = Text("Stems counted and left out", "Fustes contados y omitidos")
    page.table("plot_stocks", caption, campaigns, ["campaign", "plots", *counts])
