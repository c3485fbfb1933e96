"""What a report says, apart from how it is set. Every string here is plain text, already in the report's language."""

from dataclasses import dataclass, field
from typing import Literal

from rodal.core.language import Language

Tone = Literal["note", "warning"]
CellStyle = Literal["text", "number", "date", "code"]


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    kind: str = "paragraph"


@dataclass(frozen=True, slots=True)
class Notice:
    text: str
    tone: Tone
    kind: str = "notice"


@dataclass(frozen=True, slots=True)
class Facts:
    """Labels, each with its value."""

    items: list[tuple[str, str]]
    kind: str = "facts"


@dataclass(frozen=True, slots=True)
class Headline:
    """The few figures that a reader came for: label, value and unit."""

    items: list[tuple[str, str, str]]
    kind: str = "headline"


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    unit: str
    style: CellStyle


@dataclass(frozen=True, slots=True)
class Table:
    name: str
    caption: str
    headings: list[Heading]
    rows: list[list[str]]
    total: list[str]
    note: str
    links: dict[str, str] = field(default_factory=dict)
    """Where the text of a row's first cell leads, on a page that can link."""
    kind: str = "table"


@dataclass(frozen=True, slots=True)
class Figure:
    caption: str
    svg: str
    """The one string that is markup. Vega wrote it, and escaped the text in it."""
    note: str
    kind: str = "figure"


Block = Paragraph | Notice | Facts | Headline | Table | Figure


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    blocks: list[Block]


@dataclass(frozen=True, slots=True)
class Document:
    language: Language
    genre: str
    title: str
    footer: str
    contents_title: str
    opening: list[Block]
    sections: list[Section]
