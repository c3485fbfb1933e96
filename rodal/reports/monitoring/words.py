"""The words that reports use for the warehouse's columns and codes."""

import re
from functools import cache
from importlib.resources import files

import yaml

from rodal.core.language import Text

ERRORS = Text("error", "error"), Text("errors", "errores")
WARNINGS = Text("warning", "aviso"), Text("warnings", "avisos")
CONTRACTS = Text("contract", "contrato"), Text("contracts", "contratos")


def heading(column: str) -> Text:
    """A column's heading, without its unit. One that has none is shown by its name."""
    return _known("headings").get(column) or _known("words").get(column.removesuffix("_tco2e")) or Text(column, column)


def word(code: str) -> Text:
    """A term, pool, status or other code. What is not one of Rodal's stays as it is."""
    return _known("words").get(code) or Text(code, code)


def is_code(text: str) -> bool:
    return text in _known("words")


def cited(source: str) -> Text:
    """The source of a default. Titles and authors stay; the English words between them are put into Spanish."""
    phrases = _known("citations")
    longest_first = "|".join(map(re.escape, sorted(phrases, key=len, reverse=True)))
    return Text(source, re.sub(rf"\b(?:{longest_first})\b", lambda found: phrases[found[0]].es, source))


@cache
def _known(part: str) -> dict[str, Text]:
    entries = _file()[part].items()
    return {key: Text(key, value) if isinstance(value, str) else Text(*value) for key, value in entries}


@cache
def _file() -> dict[str, dict[str, str | list[str]]]:
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # Strings only: "yes" and "no" are words here.
    content: dict[str, dict[str, str | list[str]]] = yaml.load((files(__package__) / "words.yaml").read_bytes(), loader)
    return content
