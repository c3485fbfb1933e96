"""Turning rows and sentences into a document's blocks, in one language."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Literal

from rodal.core.language import Language, Text
from rodal.reports.monitoring import charts
from rodal.reports.monitoring.document import (
    Block,
    CellStyle,
    Facts,
    Figure,
    Heading,
    Headline,
    Notice,
    Paragraph,
    Section,
    Table,
    Tone,
)
from rodal.reports.monitoring.formats import number, printable, unit_text
from rodal.reports.monitoring.words import heading, word
from rodal.reports.source import Row

MOST_ROWS = 120
PLACE = ("file", "sheet", "row")
_UNITS = {"_tco2e_ha": "tCO2e/ha", "_tco2e": "tCO2e", "_t_ha": "t/ha", "_ha": "ha", "_pct": "%", "_m": "m", "_t": "t"}
_CELL_STYLES: dict[str | None, CellStyle] = {"number": "number", "date": "date", "label": "date", "code": "code"}
_TOTAL = Text("Total", "Total")
_FIGURE, _TABLE = Text("Figure {n}. ", "Figura {n}. "), Text("Table {n}", "Tabla {n}")
_CUT = Text(
    "{shown} of {count} rows are shown. All are in the warehouse, in the table {table}.",
    "Se muestran {shown} de {count} filas. Todas están en el almacén, en la tabla {table}.",
)
_IN_HISTORY = Text("history.{table}, under the run {run}", "history.{table}, bajo la ejecución {run}")
_NEVER_FROZEN = ("ledger", "issuances", "balances")
_TOTAL_OF_ALL = Text(" The total covers them all.", " El total las incluye todas.")


@dataclass(frozen=True, slots=True)
class Col:
    """How to show one column of a table. By default, the column's name gives the heading and the unit."""

    name: str
    heading: Text | None = None
    unit: str | None = None
    decimals: int | None = 2
    style: CellStyle | Literal["word", "label"] | None = None
    """A `word` is one of Rodal's codes, shown in the report's language; a `label` is a number such as a year."""
    summed: bool = False
    hide_zeros: bool = False
    """Whether to leave the column out when it is all zeros. One that is all blank always is."""


Columns = list[Col | str]


@dataclass
class Page:
    """Builds a document block by block, in one language. Blocks added before any section form the opening."""

    language: Language
    frozen_run_id: str | None = None
    """The run whose frozen results an issued period's report shows."""
    opening: list[Block] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    _tables: int = 0
    _figures: int = 0

    def say(self, text: Text | str) -> str:
        """Return text in the report's language, made printable. A plain string is never translated."""
        return printable(text.in_(self.language) if isinstance(text, Text) else text)

    def number(self, value: float, decimals: int | None = 2) -> str:
        """Format a number with the separators of the report's language."""
        return number(value, self.language, decimals)

    def counted(self, count: float, one: Text, many: Text) -> str:
        """Return a count with its singular or plural noun, such as "1 contract" or "2,000 contracts"."""
        return f"{self.number(count, 0)} {self.say(one if count == 1 else many)}"

    def unit(self, unit: str) -> str:
        """Typeset one of Rodal's units in the report's language; any other unit is unchanged."""
        return unit_text(unit, self.language)

    def section(self, title: Text) -> None:
        """Start a section, which receives the blocks added from now on."""
        self.sections.append(Section(self.say(title), []))

    def paragraph(self, text: Text) -> None:
        """Add running text to the current section."""
        self._add(Paragraph(self.say(text)))

    def notice(self, text: Text, tone: Tone = "note") -> None:
        """Add a boxed note or warning to the current section."""
        self._add(Notice(self.say(text), tone))

    def facts(self, items: Iterable[tuple[Text | str, Text | str | None]]) -> None:
        """Add a list of labels and values, leaving out those with no value."""
        self._add(Facts([(self.say(label), self.say(value)) for label, value in items if value]))

    def headline(self, items: Iterable[tuple[Text, str, Text | str]]) -> None:
        """Add a row of large figures, each given as label, formatted value and unit."""
        self._add(Headline([(self.say(label), value, self.unit(self.say(unit))) for label, value, unit in items]))

    def figure(self, caption: Text, spec: charts.Spec, note: Text | str = "") -> None:
        """Draw a Vega-Lite chart and add it under the next figure number."""
        self._figures += 1
        svg = charts.to_svg(spec, self.language)
        self._add(Figure(self.say(_FIGURE.format(n=self._figures) + caption), svg, self.say(note)))

    def table(
        self,
        name: str,
        caption: Text,
        rows: Sequence[Row],
        columns: Iterable[Col | str],
        *,
        note: Text | str = "",
        most: int = MOST_ROWS,
        count: int | None = None,
        links: Mapping[str, str] | None = None,
    ) -> None:
        """Add a numbered table of at most `most` rows, without its blank columns. With no rows, nothing is added.

        `name` is the warehouse table to which a note sends the reader when rows are cut. Give `count`, the full number
        of rows, if `rows` holds only some of them.
        """
        if not rows:
            return
        shown, count = rows[:most], count or len(rows)
        defined = (Col(column) if isinstance(column, str) else column for column in columns)
        kept = [self._with_style(col, shown) for col in defined if _has_values(col, rows)]
        total = self._total_row(kept, rows) if len(rows) > 1 else []
        notes = [self.say(note)]
        if count > len(shown):
            cut = _CUT.format(
                shown=self.number(len(shown), 0), count=self.number(count, 0), table=self._stored_in(name)
            )
            notes.append(self.say(cut + _TOTAL_OF_ALL if total else cut))
        self._tables += 1
        numbered = _TABLE.format(n=self._tables)
        repeats_title = bool(self.sections) and self.sections[-1].title == self.say(caption)
        self._add(
            Table(
                name,
                self.say(numbered if repeats_title else numbered + ". " + caption),
                [self._heading(col) for col in kept],
                [[self.cell(row[col.name], col) for col in kept] for row in shown],
                total,
                " ".join(filter(None, notes)),
                {self.say(text): target for text, target in (links or {}).items()},
            )
        )

    def cell(self, value: object, col: Col) -> str:
        """Format one value for a column. Text is translated only if it is a `Text` or the column's style is `word`."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return self.say(word("yes" if value else "no"))
        if isinstance(value, int | float) and col.style != "label":
            return self.number(value, 0 if isinstance(value, int) else col.decimals)
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%d}"
        if isinstance(value, Text):
            return self.say(value)
        return self.say(word(str(value)) if col.style == "word" else str(value))

    def _stored_in(self, table: str) -> Text | str:
        """Name the warehouse table that holds all the rows: the one under `history` if the report is frozen."""
        frozen = self.frozen_run_id and table not in _NEVER_FROZEN
        return _IN_HISTORY.format(table=table, run=self.frozen_run_id) if frozen else table

    def _add(self, block: Block) -> None:
        (self.sections[-1].blocks if self.sections else self.opening).append(block)

    def _with_style(self, col: Col, rows: Sequence[Row]) -> Col:
        """Give a column with no style the one that its name or its first value calls for."""
        if col.style:
            return col
        value = next((row[col.name] for row in rows if row[col.name] is not None), None)
        if col.name in ("vintage", "row") or col.name.endswith("year"):
            return replace(col, style="label")
        numeric = isinstance(value, int | float) and not isinstance(value, bool)
        return replace(col, style="number" if numeric else "date" if isinstance(value, date) else "text")

    def _heading(self, col: Col) -> Heading:
        by_name = next((unit for ending, unit in _UNITS.items() if col.name.endswith(ending)), "")
        unit = self.unit(by_name if col.unit is None else col.unit)
        return Heading(self.say(col.heading or heading(col.name)), unit, _CELL_STYLES.get(col.style, "text"))

    def _total_row(self, columns: Sequence[Col], rows: Sequence[Row]) -> list[str]:
        if not any(col.summed for col in columns):
            return []
        cells = [self.cell(total(rows, col.name), col) if col.summed else "" for col in columns]
        return [cells[0] or self.say(_TOTAL), *cells[1:]]


def total(rows: Iterable[Row], name: str) -> float:
    """Sum a column, skipping nulls. Integers, such as whole credits, give an integer; floats use `math.fsum`."""
    values = [row[name] for row in rows if row[name] is not None]
    return sum(values) if values and all(isinstance(value, int) for value in values) else math.fsum(values)


def _has_values(col: Col, rows: Sequence[Row]) -> bool:
    return any(row[col.name] not in (None, "") and not (col.hide_zeros and row[col.name] == 0) for row in rows)
