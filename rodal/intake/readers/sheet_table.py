"""From one sheet and its header to a typed table."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from rodal.core.arrays import Array
from rodal.core.columns import Column, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.table import InputTable, Origin
from rodal.intake.readers.cells import Body, Cell, Cells, Sheet, shown, trimmed
from rodal.intake.readers.dates import year_if_date
from rodal.intake.readers.doubts import Doubts
from rodal.intake.readers.headers import Header, Match, Rank
from rodal.intake.readers.layout import Layout
from rodal.intake.readers.notes import Notes, clipped, listed, read_each
from rodal.intake.readers.numbers import Readings, read_numbers
from rodal.intake.readers.typed import RawColumn, Typed, clean_text, means_blank, replaced
from rodal.intake.settings import Source
from rodal.intake.vocabulary import DIAMETER, GIRTH, Unit, Vocabulary, common_words, key_of, units_like

_TWO_CANDIDATES = Text(
    "More than one column could be {name}: {headers}. Say which with columns: {{{name}: {first}}} under sources "
    '(--map "{name}={first}" in rodal read), or rename the others.',
    "Más de una columna podría ser {name}: {headers}. Indique cuál con columns: {{{name}: {first}}} en sources "
    '(--map "{name}={first}" en rodal read), o cambie el nombre de las demás.',
)
_UNKNOWN_UNIT = Text(
    "{header}: “{unit}” is not a unit that converts to {own}. Use one of {known}, in the header or with "
    "units: {{{name}: {own}}} under sources.",
    "{header}: «{unit}» no es una unidad convertible a {own}. Use una de {known}, en el encabezado o con "
    "units: {{{name}: {own}}} en sources.",
)
_BAD_CONSTANT = Text(
    "constants gives {name} as “{value}”, which cannot be read. Correct it in project.yaml.",
    "constants da a {name} el valor «{value}», que no se puede leer. Corríjalo en project.yaml.",
)
_CONSTANT_DIFFERS = Text(
    "constants sets {name} to {value} on every row, but the column {header} says otherwise. Remove one of the two.",
    "constants fija {name} en {value} para todas las filas, pero la columna {header} difiere. Quite uno de los dos.",
)
_ROW_UNIT = Text(
    "{header} is “{unit}”, so this row's amount has no known unit. Use one of {known}.",
    "{header} es «{unit}», así que la cantidad de esta fila no tiene unidad conocida. Use una de {known}.",
)
_UNIT_COLUMN = Text("{name} is converted from the unit in {header}.", "{name} se convierte de la unidad de {header}.")
_HEADER_ROW = Text("The header is on row {row}.", "El encabezado está en la fila {row}.")
_FROM = Text("{name} is the column {header}", "{name} es la columna {header}")
_CONVERTED = Text(", converted from {unit}", ", convertida de {unit}")
_TAKEN_IN = Text(", taken to be in {unit}", ", que se supone en {unit}")
_OVER_PI = Text(", a girth, divided by π", ", una circunferencia, dividida entre π")
_NOT_READ = Text("Columns not read: {headers}.", "Columnas que no se leen: {headers}.")


@dataclass
class SheetReader:
    """Reads one sheet, whose header is known, as one table."""

    spec: TableSpec
    vocabulary: Vocabulary
    sheet: Sheet
    header: Header
    source: Source
    constants: Mapping[str, object]
    notes: Notes
    partial: bool

    def read(self) -> InputTable:
        """Choose the columns, keep the rows that are records, and convert each column to its kind and unit."""
        if self.header.row > 1:
            self.notes.assume(_HEADER_ROW.format(row=self.header.row))
        texts = self.header.texts
        offered = {position for found in self.header.candidates.values() for position in found}
        keeps_further = self.spec.keeps_further_columns
        needs_all = keeps_further or len(offered) == len(texts)
        body = self._all_columns if needs_all else self.sheet.body(self.header.row, sorted(offered))
        chosen = self._choose_positions(body)
        positions = {name: position for name, (position, _) in chosen.items()}
        layout = Layout(self.spec, self.vocabulary, texts, positions, self.notes)
        body = layout.filled(layout.records(body, lambda: self._all_columns), self.sheet.merged)
        typed = self._typed(body, chosen)
        headers = {DIAMETER if name == GIRTH.name else name: texts[position] for name, position in positions.items()}
        self._add_constants(typed, headers, len(body))
        used = {*positions.values(), *self._convert_by_row(typed, body, chosen)}
        unused = [position for position, text in enumerate(texts) if text and position not in used]
        if unused and not keeps_further:
            self.notes.assume(_NOT_READ.format(headers=listed(texts[position] for position in unused)))
        doubts = Doubts(self.vocabulary, self.sheet, self.header, self.notes)
        doubts.about_unread(unused, chosen, self.constants)
        doubts.about_spellings({name: column for name, (column, _) in typed.items()}, body.row_numbers)
        return InputTable(
            self.spec,
            {name: typed[name][0] for name in self.spec.by_name if name in typed},
            (Origin(self.notes.file, self.sheet.name, headers),),
            np.zeros(len(body), np.int32),
            body.row_numbers,
            {name: unreadable for name, (_, unreadable) in typed.items() if unreadable is not None},
            self._further_columns(body, unused) if keeps_further else {},
        )

    @cached_property
    def _all_columns(self) -> Body:
        return self.sheet.body(self.header.row, range(len(self.header.texts)))

    def _choose_positions(self, body: Body) -> dict[str, tuple[int, Match]]:
        """Choose one position for each standard column, refusing a tie between headers whose cells differ."""

        def has_values(position: int) -> bool:
            return not all(map(means_blank, body.columns[position].values))

        candidates = dict(self.header.candidates)
        if GIRTH.name in candidates:
            by_girth = any(map(has_values, candidates[GIRTH.name])) or DIAMETER not in candidates
            use_girth = by_girth and not any(map(has_values, candidates.get(DIAMETER, ())))
            candidates.pop(DIAMETER if use_girth else GIRTH.name, None)

        def choose(name: str) -> tuple[int, Match] | None:
            found, kind = candidates[name], self.vocabulary.columns[name].column.kind
            if len(found) > 1:
                found = {position: match for position, match in found.items() if has_values(position)} or found
                if kind == "text":  # a summary at the side repeats the ids
                    found = {p: match for p, match in found.items() if p in self.header.main_block} or found
            best = max(match.rank for match in found.values())
            first, *rivals = (position for position, match in found.items() if match.rank == best)
            if name in self.constants and (best < Rank.PLAIN or rivals):
                return None
            if all(_same_cells(body.columns[first], body.columns[p]) and found[p] == found[first] for p in rivals):
                return first, found[first]
            headers = [self.header.texts[position] for position in (first, *rivals)]
            problem = _TWO_CANDIDATES.format(name=name, headers=listed(headers), first=clipped(headers[0]))
            if not self.partial or kind == "number" or name == self.spec.measured:
                raise self.notes.refusal("ambiguous_header", problem, self.header.row, name)
            self.notes.warn("ambiguous_header", problem, self.header.row, name)
            return None

        return {name: choice for name, choice in zip(candidates, read_each(choose, candidates), strict=True) if choice}

    def _unit(self, name: str, position: int, match: Match) -> Unit | None:
        own = self.vocabulary.columns[name].column.unit
        given = self.source.units.get(name) or (self.source.units.get(DIAMETER) if name == GIRTH.name else None)
        spelling = given or match.unknown_unit
        if not spelling:
            return match.unit
        units = units_like(own)
        if key_of(spelling) in units:
            return units[key_of(spelling)]
        known = listed(dict.fromkeys(unit.name for unit in units.values()))
        header = self.header.texts[position]
        problem = _UNKNOWN_UNIT.format(
            header=header, unit=clipped(spelling), own=own or "-", known=known or "-", name=name
        )
        raise self.notes.refusal("unknown_unit", problem, self.header.row, name)

    def _typed(self, body: Body, chosen: Mapping[str, tuple[int, Match]]) -> dict[str, Typed]:
        raw: dict[str, RawColumn] = {}
        numbers: dict[str, Readings] = {}
        for name, (position, match) in chosen.items():
            standard = DIAMETER if name == GIRTH.name else name
            words = self.vocabulary.columns[standard]
            cells, header = body.columns[position], self.header.texts[position]
            if own_words := self.source.values.get(name) or self.source.values.get(standard):
                cells = replaced(cells, own_words)
            if name == "planting_year":
                cells = Cells(cells.codes, list(map(year_if_date, cells.values)))
            raw[standard] = RawColumn(cells, words, header, body.row_numbers, self.source, self.notes)
            unit = self._unit(name, position, match)
            if words.column.kind in ("number", "integer"):
                readings = read_numbers(cells.values, words.column, unit.factor if unit else 1.0, self.source.decimal)
                if name == GIRTH.name:
                    readings = replace(readings, by_mark={m: v / math.pi for m, v in readings.by_mark.items()})
                numbers[standard] = readings
            if header != standard or unit:
                self.notes.assume(_describe_column(words.column, header, unit, name == GIRTH.name))

        def marks_in_file() -> Iterator[frozenset[str]]:
            yield frozenset().union(*(readings.shown_marks for readings in numbers.values()))
            read = {position for position, _ in chosen.values()}
            others = (
                cells.values[:1000] for position, cells in self._all_columns.columns.items() if position not in read
            )
            yield frozenset().union(*map(_marks_of_figures, others))

        def convert(name: str) -> Typed:
            if name in numbers:
                return raw[name].as_numbers(numbers[name], marks_in_file, self.sheet.usual_decimal)
            return _as_non_numeric(raw[name])

        return dict(zip(raw, read_each(convert, raw), strict=True))

    def _add_constants(self, typed: dict[str, Typed], headers: Mapping[str, str], rows: int) -> None:
        for name, value in self.constants.items():
            words = self.vocabulary.columns[name]
            cells = Cells(np.zeros(1, np.int32), [trimmed(value)])
            raw = RawColumn(cells, words, name, np.zeros(0, np.int32), self.source, self.notes)
            if words.column.kind in ("number", "integer"):
                unit = units_like(words.column.unit).get(key_of(self.source.units.get(name, "")))
                readings = read_numbers(cells.values, words.column, unit.factor if unit else 1.0)
                one, unreadable = raw.as_numbers(readings, tuple, ".")
            else:
                one, unreadable = _as_non_numeric(raw)
            if unreadable is not None:
                problem = _BAD_CONSTANT.format(name=name, value=clipped(value))
                raise self.notes.refusal("bad_setting", problem, column=name)
            if name in typed and _differs(typed[name][0], one):
                problem = _CONSTANT_DIFFERS.format(name=name, value=clipped(value), header=headers[name])
                self.notes.warn("constant_overrides_column", problem, self.header.row, name)
            typed[name] = one[np.zeros(rows, np.int32)], None

    def _convert_by_row(self, typed: dict[str, Typed], body: Body, chosen: Mapping[str, tuple[int, Match]]) -> set[int]:
        """Convert amounts whose unit is given row by row in another column. Return that column's position, if any."""
        name = next(iter(self.vocabulary.needs_one_of), self.spec.measured or "")
        texts, taken = self.header.texts, {position for position, _ in chosen.values()}
        if name not in chosen or chosen[name][1].unit or name in self.source.units or name in self.constants:
            return set()
        units, (amounts, unreadable) = units_like(self.spec.by_name[name].unit), typed[name]
        for position, text in enumerate(texts):
            if position in taken or plain(text[:100]) not in common_words("unit_headers"):
                continue
            cells = self._all_columns.columns[position][np.isin(self._all_columns.row_numbers, body.row_numbers)]
            found = [units.get(key_of(shown(cell)[:100])) for cell in cells.values]
            if isinstance(amounts, Labels) or not any(found):
                continue
            factors = cells.spread(np.array([unit.factor if unit else np.nan for unit in found]))
            if (unknown := np.isnan(factors) & ~np.isnan(amounts)).any():
                row = int(unknown.argmax())
                known = listed(dict.fromkeys(unit.name for unit in units.values()))
                problem = _ROW_UNIT.format(header=texts[position], unit=clipped(cells.at(row)), known=known)
                raise self.notes.refusal("unknown_unit", problem, int(body.row_numbers[row]), name)
            self.notes.assume(_UNIT_COLUMN.format(name=name, header=texts[position]))
            typed[name] = amounts * factors, unreadable
            return {position}
        return set()

    def _further_columns(self, body: Body, positions: list[int]) -> dict[str, Labels]:
        further: dict[str, Labels] = {}
        for position in positions:
            header, cells = clean_text(self.header.texts[position]), body.columns[position]
            name = f"{header} ({position + 1})" if header in further else header
            further[name] = cells.labelled([clean_text(cell) or None for cell in cells.values])
        return further


def _as_non_numeric(column: RawColumn) -> Typed:
    kind = column.words.column.kind
    return column.as_text() if kind == "text" else column.as_booleans() if kind == "boolean" else column.as_dates()


def _same_cells(one: Cells, other: Cells) -> bool:
    return list(one.values) == list(other.values) and np.array_equal(one.codes, other.codes)


def _differs(column: Array | Labels, constant: Array | Labels) -> bool:
    if isinstance(column, Labels) or isinstance(constant, Labels):
        return isinstance(column, Labels) and isinstance(constant, Labels) and bool({*column.names} - {*constant.names})
    return bool((column[~np.isnan(column)] != constant[0]).any())


def _marks_of_figures(cells: Sequence[Cell]) -> frozenset[str]:
    """Return the decimal marks that an unread column shows, if it is mostly numbers."""
    readings = read_numbers(cells, GIRTH)
    return readings.shown_marks if np.isinf(readings.under(".")).sum() * 2 < len(cells) else frozenset()


@lru_cache(maxsize=1024)
def _describe_column(column: Column, header: str, unit: Unit | None, is_girth: bool) -> Text:
    text = _FROM.format(name=column.name, header=clipped(header))
    if unit and unit.factor != 1:
        text += _CONVERTED.format(unit=unit.name)
    elif column.unit and not unit:
        text += _TAKEN_IN.format(unit=column.unit)
    return (text + _OVER_PI if is_girth else text) + "."
