"""Converts a column's cells to text, numbers, booleans or dates. Unreadable cells are kept for the checks to name."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from rodal.core.arrays import Array, Bools, Floats, Ints
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.intake.readers.cells import Cell, Cells, shown
from rodal.intake.readers.dates import both_ways
from rodal.intake.readers.notes import Notes, clipped
from rodal.intake.readers.numbers import UNREADABLE, Readings, decimal_mark
from rodal.intake.settings import Source
from rodal.intake.vocabulary import ColumnWords, blank_words, boolean_words

Typed = tuple[Array | Labels, Labels | None]
"""A column, and the text of its unreadable cells if it has any."""

_LAST_DAY = re.compile(r"9999\D?12\D?31|(31\D12|12\D31)\D9999")
_SPREADSHEET_ERROR = re.compile(
    r"#(?:[¡¿]?[^\W\d][\w/ ]*[!?]|N/[ADV]|NV|NOMBRE|NOME|NAME|VALUE|VALOR|REF|#{2,})|Err:\d{3}", re.IGNORECASE
)

_WHOLE_WITH_POINT = re.compile(r"\d+[.,](?:00?|0{4,})")  # 1.000 may be a thousand

_WHOLE_IDS = Text("{header}: an id such as 7.0 is read as 7.", "{header}: un identificador como 7.0 se lee como 7.")
_DOUBTFUL_NUMBER = Text(
    "{header} is {value}, which may be {small} or {large}, and nothing in the file decides. "
    'Set decimal: "." or decimal: "," under sources (--decimal in rodal read).',
    "{header} es {value}, que puede ser {small} o {large}, y nada en el archivo lo decide. "
    'Indique decimal: "." o decimal: "," en sources (--decimal en rodal read).',
)
_READ_AS = Text("{header}: {value} is read as {number}.", "{header}: {value} se lee como {number}.")
_DECIMAL_COMMA = Text("{header} has decimal commas.", "{header} lleva coma decimal.")
_BOTH_MARKS = Text(
    "{header} has both decimal points and decimal commas. Each was read as a decimal mark; check the column.",
    "{header} mezcla puntos y comas decimales. Ambos se leyeron como marca decimal; revise la columna.",
)
_ZERO_IS_BLANK = Text("{header}: 0 means not measured.", "{header}: 0 significa sin medir.")
_BOTH_ORDERS = Text(
    "{header} has dates with the day first ({day_first}) and with the month first ({month_first}). "
    "Correct them, or set date_order under sources.",
    "{header} tiene fechas con el día primero ({day_first}) y con el mes primero ({month_first}). "
    "Corríjalas, o indique date_order en sources.",
)
_EITHER_ORDER = Text(
    "The dates in {header} read both ways. They were taken day first, so {value} is {day}. "
    "Set date_order: dmy or mdy under sources to settle it.",
    "Las fechas de {header} se leen de dos maneras. Se tomó el día primero: {value} es {day}. "
    "Indique date_order: dmy o mdy en sources para decidirlo.",
)
_HALF_CONVERTED = Text(
    "In {header}, {text} is text while others are dates, as when a spreadsheet in another language swaps day and "
    "month wherever it can. Check that {day} is right, and not {swapped}.",
    "En {header}, {text} es texto y otras son fechas, como cuando una hoja de cálculo en otro idioma invierte día y "
    "mes donde puede. Compruebe que {day} es correcta, y no {swapped}.",
)
_MONTH_FIRST = Text(
    "{header} has the month first, as {value} shows.", "{header} lleva el mes primero, como muestra {value}."
)


def clean_text(cell: Cell) -> str:
    """Write a cell as text, without Excel's `="…"` wrapper or no-break spaces, and with composed accents."""
    text = shown(cell)
    if text.startswith('="') and text.endswith('"'):  # how exports stop Excel from turning 007 into 7
        text = text[2:-1]
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def means_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or a word for that such as `N/A`."""
    return isinstance(cell, str) and cell.lower() in blank_words()


def replaced(cells: Cells, own_words: Mapping[str, str | None]) -> Cells:
    """Replace the project's own words (`values` under sources) with the standard ones that they stand for."""
    loosely = {plain(word) or word: standard for word, standard in own_words.items()}
    pairs = ((clean_text(cell), cell) for cell in cells.values)
    values = [own_words.get(text, loosely.get(plain(text) or text, cell)) for text, cell in pairs]
    return Cells(cells.codes, ["" if value is None else value for value in values])


@dataclass(frozen=True, slots=True)
class RawColumn:
    """One column's cells before conversion, with the settings and the place that conversion needs."""

    cells: Cells
    words: ColumnWords
    header: str
    row_numbers: Ints
    source: Source
    notes: Notes

    def as_text(self) -> Typed:
        """Convert to labels, with synonyms made standard. A spreadsheet's error, such as `#REF!`, is unreadable."""
        column = self.words.column
        names: list[str | None] = []
        errors = np.zeros(len(self.cells.values), bool)
        # NA or SD may well name a plot.
        is_id = column.required and self._is_id
        blanks = blank_words()
        for index, text in enumerate(map(clean_text, self.cells.values)):
            if text.lower() in blanks and not (is_id and text.isalpha() and len(text) == 2):
                names.append(self.words.values.get(plain(text)))
            elif text[0] in "#E" and _SPREADSHEET_ERROR.fullmatch(text):
                errors[index] = True
                names.append(None)
            else:
                names.append(self.words.values.get(plain(text), text) if column.choices else text)
        # A program that holds ids as numbers writes 7 as 7.0. Beside a 7.1 it is left alone.
        if self._is_id and any(names) and all(_WHOLE_WITH_POINT.fullmatch(name) for name in names if name):
            self.notes.assume(_WHOLE_IDS.format(header=self.header))
            names = [name and name.rstrip("0")[:-1] for name in names]
        return self.cells.labelled(names), self._unreadable(errors)

    @property
    def _is_id(self) -> bool:
        return self.words.column.name.endswith("_id") or self.words.column.name == "campaign"

    def as_booleans(self) -> Typed:
        """Convert words for yes and no to 1 and 0, and blanks to NaN."""
        known = boolean_words()
        values = [math.nan if means_blank(c) else known.get(plain(shown(c)), UNREADABLE) for c in self.cells.values]
        return self._numbers_by_row(np.array(values, float))

    def as_numbers(
        self, readings: Readings, in_file: Callable[[], Iterable[frozenset[str]]], usual: str | None
    ) -> Typed:
        """Settle the decimal mark and convert to floats. Refuses a number such as 1.250 if nothing settles the mark."""
        column = self.words.column
        mark = self.source.decimal or decimal_mark(readings, column, in_file, usual)
        if readings.doubtful:
            self._explain_doubt(readings, mark)
        if len(readings.shown_marks) == 2 and not self.source.decimal:
            self.notes.warn("mixed_decimal_marks", _BOTH_MARKS.format(header=self.header), column=column.name)
        elif "," in readings.shown_marks and mark != self.source.decimal:
            self.notes.assume(_DECIMAL_COMMA.format(header=self.header))
        values = readings.under(mark or ".", strictly=bool(self.source.decimal))
        if column.kind == "integer":
            values = np.where(np.isfinite(values) & (values != np.round(values)), UNREADABLE, values)
        if self.words.zero_is_blank and (values == 0).any():
            self.notes.assume(_ZERO_IS_BLANK.format(header=self.header))
            values = np.where(values == 0, np.nan, values)
        return self._numbers_by_row(values)

    def _explain_doubt(self, readings: Readings, mark: str | None) -> None:
        index = readings.doubtful[0]
        cell = self.cells.values[index]
        if mark:
            number = float(readings.by_mark[mark][index])
            self.notes.assume(_READ_AS.format(header=self.header, value=cell, number=number))
            return
        small, large = sorted(float(values[index]) for values in readings.by_mark.values())
        problem = _DOUBTFUL_NUMBER.format(header=self.header, value=cell, small=small, large=large)
        raise self.notes.refusal("ambiguous_number", problem, self._row_of(cell), self.words.column.name, shown(cell))

    def as_dates(self) -> Typed:
        """Convert to days: day first, unless `date_order` or the column itself shows that the month is first."""
        pairs = [both_ways(cell) for cell in self.cells.values]
        month_first = (self.source.date_order or self._date_order(pairs)) == "mdy"
        self._check_half_converted(pairs)
        days = [pair[month_first] for pair in pairs]
        blanks = [means_blank(cell) or self._means_no_end(cell) for cell in self.cells.values]
        errors = [day is None and not blank for day, blank in zip(days, blanks, strict=True)]
        return self.cells.spread(np.array(days, "datetime64[D]")), self._unreadable(np.array(errors, bool))

    def _means_no_end(self, cell: Cell) -> bool:
        """Whether an `end_date` is the last day of 9999, which databases write for something that has no end."""
        return self.words.column.name == "end_date" and bool(_LAST_DAY.match(shown(cell).strip()))

    def _check_half_converted(self, pairs: list[tuple[date | None, date | None]]) -> None:
        converted = [cell for cell in self.cells.values if isinstance(cell, date)]
        swappable = next((cell for cell in converted if cell.day != cell.month), None)
        if swappable is None or any(cell.day > 12 for cell in converted):
            return
        for text, (day_first, month_first) in zip(self.cells.values, pairs, strict=True):
            if (day_first is None) != (month_first is None):
                day = date(swappable.year, swappable.month, swappable.day)
                swapped = date(day.year, day.day, day.month)
                problem = _HALF_CONVERTED.format(header=self.header, text=text, day=day, swapped=swapped)
                self.notes.warn("ambiguous_date", problem, self._row_of(swappable), self.words.column.name)
                return

    def _date_order(self, pairs: list[tuple[date | None, date | None]]) -> str:
        differing = [(cell, *pair) for cell, pair in zip(self.cells.values, pairs, strict=True) if pair[0] != pair[1]]
        day_first = next((cell for cell, _, other in differing if other is None), None)
        month_first = next((cell for cell, own, _ in differing if own is None), None)
        name = self.words.column.name
        if day_first and month_first:
            problem = _BOTH_ORDERS.format(header=self.header, day_first=day_first, month_first=month_first)
            raise self.notes.refusal("ambiguous_date", problem, self._row_of(month_first), name, shown(month_first))
        if month_first:
            self.notes.assume(_MONTH_FIRST.format(header=self.header, value=month_first))
            return "mdy"
        if differing and not day_first:
            cell, day, _ = differing[0]
            problem = _EITHER_ORDER.format(header=self.header, value=cell, day=day)
            self.notes.warn("ambiguous_date", problem, self._row_of(cell), name)
        return "dmy"

    def _row_of(self, cell: Cell) -> int | None:
        return int(self.row_numbers[self.cells.first_row(cell)]) if len(self.row_numbers) else None

    def _numbers_by_row(self, values: Floats) -> Typed:
        errors = np.isinf(values)
        return self.cells.spread(np.where(errors, np.nan, values)), self._unreadable(errors)

    def _unreadable(self, errors: Bools) -> Labels | None:
        if not errors.any():
            return None
        texts = [clipped(shown(cell)) if bad else None for cell, bad in zip(self.cells.values, errors, strict=True)]
        return self.cells.labelled(texts)
