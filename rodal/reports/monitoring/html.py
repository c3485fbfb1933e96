"""A document as one HTML file, with no script and nothing to fetch."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from rodal.reports.monitoring.document import Document


def to_html(document: Document) -> bytes:
    """Render a document as a self-contained UTF-8 page."""
    return template().render(document=document).encode()


@cache
def template() -> Template:
    """Compile the page's Jinja template once, with the style sheet inlined and all text escaped."""
    here = files(__package__)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    style = (here / "report.css").read_text(encoding="utf-8")
    return environment.from_string((here / "report.html.j2").read_text(encoding="utf-8"), {"style": style})
