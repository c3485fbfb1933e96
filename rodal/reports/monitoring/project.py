"""A project's monitoring report: its sections, in order. A section with nothing to show is omitted."""

from rodal.core.language import Language, Text
from rodal.reports.monitoring import credits, evidence, stocks
from rodal.reports.monitoring.document import Document
from rodal.reports.monitoring.findings import findings
from rodal.reports.monitoring.formats import printable
from rodal.reports.monitoring.happenings import happenings
from rodal.reports.monitoring.land import land
from rodal.reports.monitoring.ledger import ledger
from rodal.reports.monitoring.opening import opening
from rodal.reports.monitoring.own_results import own_results
from rodal.reports.monitoring.page import Page
from rodal.reports.monitoring.scope import Scope
from rodal.reports.source import ProjectSource

_PARTS = (
    opening,
    land,
    happenings,
    stocks.stocks,
    credits.against_projection,
    stocks.height_curves,
    credits.by_vintage_and_contract,
    credits.emissions,
    own_results,
    ledger,
    findings,
    evidence.eligibility,
    evidence.parameters,
    evidence.equations,
    evidence.decisions,
    evidence.inputs,
)
_MONITORING, _EX_ANTE = Text("Monitoring report", "Informe de monitoreo"), Text("Ex ante report", "Informe ex ante")


def project_document(source: ProjectSource, language: Language) -> Document:
    """Build a project's report, which is titled ex ante if every period that it covers is a forecast."""
    page, scope = Page(language, source.run_id if source.issued else None), Scope(source)
    for part in _PARTS:
        part(page, scope)
    genre = _EX_ANTE if scope.periods and all(row["ex_ante"] for row in scope.periods) else _MONITORING
    period = source.period and page.say(Text("Period ", "Periodo ") + printable(source.period, 30))
    footer = (printable(source.project_id, 50), period, page.say(Text("Run ", "Ejecución ") + source.run_id))
    return Document(
        language=language,
        genre=page.say(genre),
        title=printable(source.project["name"], 200),
        footer=" · ".join(filter(None, footer)),
        contents_title=page.say(Text("Contents", "Contenido")),
        opening=page.opening,
        sections=page.sections,
    )
