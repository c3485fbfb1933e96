"""Monitoring reports and the portfolio page, each as HTML and as PDF from one document."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path

import duckdb

from rodal.core.language import Language
from rodal.reports.monitoring.document import Document
from rodal.reports.source import ProjectSource
from rodal.warehouse.durable import write_whole


def write_report(source: ProjectSource, folder: Path, language: Language) -> list[Path]:
    """Write a project's report.html and report.pdf into the folder, and return their paths."""
    from rodal.reports.monitoring.project import project_document

    return _write(project_document(source, language), folder / "report")


def write_portfolio(
    connection: duckdb.DuckDBPyConnection, folder: Path, language: Language, links: Mapping[str, str] | None = None
) -> list[Path]:
    """Write portfolio.html and portfolio.pdf. `links` gives the address of each project's report."""
    from rodal.reports.monitoring.portfolio import portfolio_document

    return _write(portfolio_document(connection, language, links or {}, date.today()), folder / "portfolio")


def warm_up() -> None:
    """Start Vega and load the template and the fonts, so that the first report does not wait for them."""
    from rodal.reports.monitoring import charts, html, pdf, portfolio, project  # noqa: F401

    point = {"label": "a", "series": "a", "year": 1, **dict.fromkeys(("mean", "low", "high", "value", "x", "y"), 1.0)}
    for spec in (
        charts.waterfall([charts.Step("a", 1, "1", True)], "t"),
        charts.intervals([point], ["a"], "t"),
        charts.yearly_lines([point], ["a"], "t"),
        charts.curves([point], [point], ["a"], "x", "y"),
    ):
        charts.to_svg(spec, "en")
    html.template()
    pdf.fonts(False)


def _write(document: Document, stem: Path) -> list[Path]:
    from rodal.reports.monitoring import html, pdf

    contents = {stem.with_suffix(".html"): html.to_html(document), stem.with_suffix(".pdf"): pdf.to_pdf(document)}
    stem.parent.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        write_whole(path, content)
    return list(contents)
