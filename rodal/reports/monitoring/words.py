"""Rodal's own headings, codes and sources in both languages, from words.yaml. Any other text passes unchanged."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from rodal.core.language import Text
from rodal.reports.source import Row

ERRORS = Text("error", "error"), Text("errors", "errores")
HOLDS = Text("open hold", "retención abierta"), Text("open holds", "retenciones abiertas")
WARNINGS = Text("warning", "aviso"), Text("warnings", "avisos")
CONTRACTS = Text("contract", "contrato"), Text("contracts", "contratos")
_MOST_NAMED = 6


def heading(column: str) -> Text:
    """Return the heading of one of Rodal's columns, without its unit; the column's name if words.yaml has none."""
    return _known("headings").get(column) or _known("words").get(column.removesuffix("_tco2e")) or Text(column, column)


def word(code: str) -> Text:
    """Return the name of a term, status or other code. Never pass text that a user or a plug-in may have written."""
    return _known("words").get(code) or item_name(code)


def item_name(item: str, typed: Collection[str] = ()) -> Text:
    """Return the name of one of Rodal's pools or kinds of event. Any other item, or one in `typed`, is unchanged."""
    return Text(item, item) if item in typed else _known("items").get(item, Text(item, item))


def first_few(names: Sequence[Text | str]) -> Text:
    """Join the first few names with commas, and count the rest."""
    rest = [f"… (+{len(names) - _MOST_NAMED})"] * (len(names) > _MOST_NAMED)
    shown = [*names[:_MOST_NAMED], *rest]
    return sum((Text(", ", ", ") + name for name in shown[1:]), Text("", "") + shown[0])


def typed_sources(events: Iterable[Row]) -> set[str]:
    """Return the sources that a user named, among rows of `events`: those whose amount the user also stated."""
    return {event["source"] for event in events if event["formula"] == "stated_tco2e"}


def is_code(text: str) -> bool:
    """Tell whether `word` has a name for this text."""
    return text in _known("words") or text in _known("items")


def holds_codes(column: str) -> bool:
    """Tell whether this column of a built-in methodology's own table holds Rodal's codes, and never a user's text."""
    return column in _file()["coded_columns"]


def cited(source: str) -> Text:
    """Return one of Rodal's own citations in both languages. Only a whole citation matches; any other is unchanged."""
    return _known("sources").get(source) or Text(source, source)


def equation_sources(sources: str, built_in: bool) -> Text:
    """Return the citations of some equations. Those of a built-in methodology are Rodal's own, and have a Spanish."""
    spanish = "; ".join(cited(source).es.replace(", eq. ", ", ec. ") for source in sources.split("; "))
    return Text(sources, spanish if built_in else sources)


def parameter_source(parameter: Row) -> Text:
    """Return the source of a row of `parameters`. If the project set the value, the source is the user's own text."""
    source = parameter["source"] or ""
    return Text(source, source) if parameter["overridden"] else cited(source)


@cache
def _known(part: str) -> dict[str, Text]:
    entries = _file()[part].items()
    return {key: Text(key, value) if isinstance(value, str) else Text(*value) for key, value in entries}


@cache
def _file() -> dict[str, Any]:
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # Strings only: "yes" and "no" are words here.
    content: dict[str, Any] = yaml.load((files(__package__) / "words.yaml").read_bytes(), loader)
    return content
