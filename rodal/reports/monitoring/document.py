"""The content of a report, apart from its layout. Strings are plain text, already in the report's language."""

from dataclasses import dataclass, field
from typing import Literal

from rodal.core.language import Language

Tone = Literal["note", "warning"]
CellStyle = Literal["text", "number", "date", "code"]


@dataclass(frozen=True, slots=True)
class Paragraph:
    """A block of running text."""

    text: str
    kind: str = "paragraph"


@dataclass(frozen=True, slots=True)
class Notice:
    """A boxed remark: green for a note, rust for a warning."""

    text: str
    tone: Tone
    kind: str = "notice"


@dataclass(frozen=True, slots=True)
class Facts:
    """A two-column list of labels and their values."""

    items: list[tuple[str, str]]
    kind: str = "facts"


@dataclass(frozen=True, slots=True)
class Headline:
    """The row of large figures on the first page, each as label, value and unit."""

    items: list[tuple[str, str, str]]
    kind: str = "headline"


@dataclass(frozen=True, slots=True)
class Heading:
    """The head of a table's column, with the style that aligns the column's cells."""

    text: str
    unit: str
    style: CellStyle


@dataclass(frozen=True, slots=True)
class Table:
    """A table of formatted cells. `name` is the table that the rows come from; `total` is the last row, or empty."""

    name: str
    caption: str
    headings: list[Heading]
    rows: list[list[str]]
    total: list[str]
    note: str
    links: dict[str, str] = field(default_factory=dict)
    """Link targets by the text of a row's first cell. Only the HTML uses them."""
    kind: str = "table"


@dataclass(frozen=True, slots=True)
class Figure:
    """A chart or map as SVG, with a caption above and a note below."""

    caption: str
    svg: str
    """The only string in a document that is markup. Vega has escaped the text inside."""
    note: str
    kind: str = "figure"


Block = Paragraph | Notice | Facts | Headline | Table | Figure


@dataclass(frozen=True, slots=True)
class Section:
    """A numbered part of a report, listed in the contents."""

    title: str
    blocks: list[Block]


@dataclass(frozen=True, slots=True)
class Document:
    """A whole report, ready for `to_html` or `to_pdf`.

    `genre` is the line above the title, such as "Monitoring report". An empty `contents_title` omits the contents.
    """

    language: Language
    genre: str
    title: str
    footer: str
    contents_title: str
    opening: list[Block]
    sections: list[Section]
