"""A document as a PDF. The content reaches Typst as JSON data, so no text is ever read as markup."""

import json
import re
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from itertools import pairwise, zip_longest
from typing import Any

import typst

from rodal.reports.monitoring.charts import FONT
from rodal.reports.monitoring.document import Block, Document, Figure, Table

# A table's width, gutter and glyphs in points, as report.typ sets them.
_WIDTH_PT, _GUTTER_PT = 481.0, 8.0
_GLYPH_PT = {"text": 4.1, "number": 4.1, "date": 4.1, "code": 4.0}
_BOLD_GLYPH_PT = {**dict.fromkeys("fijlrtIí", 3.1), **dict.fromkeys("mwMW", 7.6), **dict.fromkeys("CDGHNOQRUÁ", 6.0)}
_LONGEST_WORD = {"text": 30, "code": 64}
_LONGEST_WORD_IN_PROSE = 64
_MOST_LINES_KEPT_TOGETHER = 14
_BEYOND_OWN_FONT = re.compile("[\u0530-\u1dff\u2300-\ufffc\U00010000-\U0010ffff]")


def to_pdf(document: Document) -> bytes:
    """Typeset a document with report.typ. The same document and fonts always give the same bytes."""
    content = {
        **{name: getattr(document, name) for name in ("language", "genre", "footer", "contents_title")},
        "title": _breakable(document.title, _LONGEST_WORD["text"]),
        "opening": _blocks(document.opening),
        "sections": [{"title": s.title, "blocks": _blocks(s.blocks)} for s in document.sections],
    }
    data = json.dumps(content, ensure_ascii=False)
    layout = (files(__package__) / "report.typ").read_bytes()
    pdf = typst.compile(
        layout, font_paths=fonts(bool(_BEYOND_OWN_FONT.search(data))), sys_inputs={"document": data}, timestamp=0
    )
    assert isinstance(pdf, bytes)
    return pdf


@cache
def fonts(of_the_system: bool) -> typst.Fonts:
    """Load Typst's own fonts, which are the same everywhere, and the system's too if another script needs them."""
    return typst.Fonts(include_system_fonts=of_the_system)


def _blocks(blocks: list[Block]) -> list[dict[str, Any]]:
    """Convert blocks for Typst, marking those that must stay on the page of the table or figure after them."""
    return [
        _block_data(block) | {"introduces": isinstance(following, Table | Figure)}
        for block, following in zip_longest(blocks, blocks[1:])
    ]


def _block_data(block: Block) -> dict[str, Any]:
    """Convert one block to the JSON that report.typ reads; for a table, with its widths and page-break hints."""
    if isinstance(block, Figure):
        return asdict(block) | {"svg": block.svg.replace(f'font-family="{FONT}"', 'font-family="Libertinus Serif"')}
    if not isinstance(block, Table):
        return {name: _breakable_all(value) for name, value in asdict(block).items()}
    # Text that follows a number needs air, since the two are set against each other.
    after_number = (a.style == "number" != b.style for a, b in pairwise(block.headings))
    indents = [0.0, *(_GUTTER_PT * after for after in after_number)]
    widths = _widths_pt(block, _WIDTH_PT - sum(indents))
    room = [int((w - _GUTTER_PT) / _GLYPH_PT[h.style] + 0.01) for w, h in zip(widths, block.headings, strict=True)]
    wraps = [heading.style in _LONGEST_WORD for heading in block.headings]
    lines = [max(1, *(-(-len(cell) // most) for cell, most in zip(row, room, strict=True))) for row in block.rows]
    return {
        "on_one_page": sum(lines) <= _MOST_LINES_KEPT_TOGETHER,
        "rows_may_break": max(lines) > _MOST_LINES_KEPT_TOGETHER,
        **{name: getattr(block, name) for name in ("kind", "caption", "note", "total")},
        "headings": [asdict(heading) for heading in block.headings],
        "widths": [width + indent for width, indent in zip(widths, indents, strict=True)],
        "indents": indents,
        "scale": min(1.0, _WIDTH_PT / (sum(widths) + sum(indents))),
        "rows": [
            [_breakable(cell, most) if wrap else cell for cell, most, wrap in zip(row, room, wraps, strict=True)]
            for row in block.rows
        ],
    }


def _widths_pt(table: Table, whole_pt: float) -> list[float]:
    """Share the page's width among a table's columns, since Typst's automatic widths are far slower.

    Each column gets room for its longest word, and the rest goes to the columns that would wrap.
    """
    least, wanted = [], []
    for heading, cells in zip(table.headings, zip(*table.rows, *filter(None, [table.total]), strict=True), strict=True):
        longest = max(map(len, cells))
        word = max((len(word) for cell in cells for word in cell.split(" ")), default=0)
        unbroken = min(word, _LONGEST_WORD[heading.style]) if heading.style in _LONGEST_WORD else longest
        fill = 0.93 if heading.style == "text" and longest > 30 else 1  # Sentences have many narrow letters.
        head_pt = max(_GLYPH_PT["text"] * len(heading.unit), *map(_bold_width_pt, heading.text.split(" ")))
        least.append(_GUTTER_PT + max(head_pt, _GLYPH_PT[heading.style] * unbroken))
        wanted.append(max(least[-1], _GUTTER_PT + _GLYPH_PT[heading.style] * min(longest, 110) * fill))
    spare, lacking = whole_pt - sum(least), sum(wanted) - sum(least)
    if spare <= 0:
        return least
    if spare < lacking:
        return [low + (high - low) * spare / lacking for low, high in zip(least, wanted, strict=True)]
    return [width + (spare - lacking) / len(wanted) for width in wanted]


def _bold_width_pt(word: str) -> float:
    return sum(_BOLD_GLYPH_PT.get(letter, 4.6) for letter in word)


def _breakable(text: str, most: int) -> str:
    """Put zero-width spaces into words longer than `most`, so that they wrap and do not overrun their column."""
    if len(text) <= most:
        return text
    return " ".join("\u200b".join(word) if len(word) > most else word for word in text.split(" "))


def _breakable_all(value: Any) -> Any:
    if isinstance(value, str):
        return _breakable(value, _LONGEST_WORD_IN_PROSE)
    return [_breakable_all(item) for item in value]
