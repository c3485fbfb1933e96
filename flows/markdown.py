"""Markdown for Prefect's artifacts, in which users' text is never read as markup."""

import re
from collections.abc import Iterable, Sequence

from rodal.core.language import Text

MOST_ROWS = 500

_MORE = Text("And {count} more row(s).", "Y {count} fila(s) más.")


def literal(value: object) -> str:
    """Put a value in a one-line code span, since escapes alone would not stop an address from becoming a link."""
    text = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(value)).split())
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}" if text else ""


def table(headings: Sequence[Text], rows: Iterable[Sequence[object]]) -> str:
    """Write a Markdown table of the first MOST_ROWS rows, and say how many more there are."""
    every = list(rows)
    lines = [map(str, headings), ["---"] * len(headings), *(map(_cell, row) for row in every[:MOST_ROWS])]
    more = f"\n\n{_MORE.format(count=len(every) - MOST_ROWS)}" if len(every) > MOST_ROWS else ""
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines) + more


def section(title: Text, headings: Sequence[Text], rows: Iterable[Sequence[object]]) -> str:
    """Write a table under a heading; an empty string if there are no rows."""
    every = list(rows)
    return f"## {title}\n\n{table(headings, every)}" if every else ""


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:z.2f}"
    if value is None or isinstance(value, int):
        return "" if value is None else str(value)
    # Renderers disagree on whether a backslash before \| undoes it, so none is left there.
    return re.sub(r"(\\?)\|", lambda found: "\\ \\|" if found[1] else "\\|", literal(value))
