"""Reading one table from all of its files, whatever their format and layout."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePath

import numpy as np

from rodal.core.arrays import Array
from rodal.core.columns import TableSpec
from rodal.core.errors import InputError
from rodal.core.findings import Finding
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.core.table import InputTable
from rodal.intake.files import InputFile
from rodal.intake.readers.cells import Sheet
from rodal.intake.readers.formats import open_sheets
from rodal.intake.readers.headers import Header, Wanted, find_header
from rodal.intake.readers.matrix import unfolded
from rodal.intake.readers.notes import Notes, clipped, listed, read_each
from rodal.intake.readers.sheet_names import id_in_sheet_name
from rodal.intake.readers.sheet_table import SheetReader
from rodal.intake.settings import DEFAULT_SOURCE, Limits, Source
from rodal.intake.vocabulary import DIAMETER, GIRTH, key_of, vocabulary_of

_NO_SUCH_COLUMN = Text(
    "{setting} names {name}, which is not a column of {table}.{hint} Its columns are {columns}.",
    "{setting} nombra {name}, que no es una columna de {table}.{hint} Sus columnas son {columns}.",
)
_EMPTY = Text(
    "The file is empty. It needs at least a row of headers.",
    "El archivo está vacío. Necesita al menos una fila de encabezados.",
)
_LACKING = Text(
    "No column was found for {name}. The columns are: {headers}. Rename one, or say which it is with "
    "columns: {{{first}: HEADER}} under sources (--map {first}=HEADER in rodal read){girth}.",
    "No se encontró una columna para {name}. Las columnas son: {headers}. Cambie el nombre de una, o indique cuál es "
    "con columns: {{{first}: ENCABEZADO}} en sources (--map {first}=ENCABEZADO en rodal read){girth}.",
)
_FOR_A_GIRTH = Text("; for a girth, use girth_cm", "; para una circunferencia, use girth_cm")
_OR_CONSTANT = Text(
    "; if it is the same on every row, use constants", "; si es igual en todas las filas, use constants"
)
_MAPPED_IS_ABSENT = Text(
    "{name} was said to be the column {header}, but there is none of that name.{hint} The columns are: {headers}.",
    "Se indicó que {name} es la columna {header}, pero ninguna se llama así.{hint} Las columnas son: {headers}.",
)
_SHEET_SKIPPED = Text("It holds no {table}, and was not read.", "No contiene {table} y no se leyó.")
_SHEET_INCOMPLETE = Text(
    "This sheet looks like {table} but has no column for {names}, so it was not read. "
    "Add that, or name the sheet to read with sheet under sources.",
    "Esta hoja parece de {table} pero no tiene columna para {names}, así que no se leyó. "
    "Añádala, o indique la hoja que debe leerse con sheet en sources.",
)
_SHEET_HIDDEN = Text(
    "This sheet looks like {table} but is hidden, so it was not read. Unhide it if it counts.",
    "Esta hoja parece de {table} pero está oculta, así que no se leyó. Muéstrela si debe contar.",
)
_FROM_SHEET_NAME = Text("{name} is {value}, from the sheet's name.", "{name} es {value}, por el nombre de la hoja.")
_IN_ONE_CELL = Text(
    "Each row is in a single cell: {header}. Split it with Data > Text to Columns, or use the original CSV file.",
    "Cada fila está en una sola celda: {header}. Sepárela con Datos > Texto en columnas, o use el CSV original.",
)
_ROWS_ABOVE = Text(
    "This row looks like data but lies above the header, on row {header}, so it was not read.",
    "Esta fila parece de datos pero está antes del encabezado, en la fila {header}, así que no se leyó.",
)
_CANNOT_OPEN = Text("The file cannot be opened: {cause}.", "No se puede abrir el archivo: {cause}.")


@dataclass(frozen=True)
class Reading:
    """A table as read from its files, with the warnings and the assumptions that reading gave rise to."""

    table: InputTable
    findings: list[Finding]
    """Warnings, and notes. Each note is among the assumptions too."""
    assumptions: list[Text]


def read_table(
    spec: TableSpec, files: Sequence[InputFile], sources: Sequence[Source], limits: Limits, *, partial: bool = False
) -> Reading:
    """Read and stack a table's files. Raises one InputError for all those that cannot be read as this table.

    With `partial`, a file needs only the table's measured column.
    """
    findings: list[Finding] = []
    assumptions: list[Text] = []

    def read_file(file: InputFile) -> list[InputTable]:
        notes = Notes(file.name, None, findings, assumptions)
        source = DEFAULT_SOURCE if file.source_index is None else sources[file.source_index]
        try:
            return _FileReader(spec, source, notes, partial).read(file, limits)
        except OSError as error:
            raise notes.refusal("unreadable_file", _CANNOT_OPEN.format(cause=error.strerror or error)) from None

    without_locks = (file for file in files if not PurePath(file.name).name.startswith("~$"))
    parts = [part for tables in read_each(read_file, without_locks) for part in tables]
    return Reading(_stacked(spec, parts), findings, assumptions)


@lru_cache(maxsize=256)
def _wanted(spec: TableSpec, mapped: tuple[tuple[str, str], ...], constants: tuple[str, ...], partial: bool) -> Wanted:
    vocabulary = vocabulary_of(spec)
    required = [(column.name,) for column in spec.columns if column.required]
    one_of = [vocabulary.needs_one_of] if vocabulary.needs_one_of else []
    measured = one_of or ([(spec.measured,)] if spec.measured else required)
    groups = [
        (*group, GIRTH.name) if DIAMETER in group else group for group in (measured if partial else required + one_of)
    ]
    given = [(name,) for name, _ in mapped]
    open_groups = [group for group in groups if not {*constants, *dict(mapped)}.intersection(group)]
    return Wanted(vocabulary, mapped, tuple(dict.fromkeys(given + open_groups)))


class _FileReader:
    """Finds the sheets of one file that hold a table, and reads them."""

    def __init__(self, spec: TableSpec, source: Source, notes: Notes, partial: bool) -> None:
        self.spec, self.source, self.notes, self.partial = spec, source, notes, partial
        self.vocabulary = vocabulary_of(spec)
        self._check_settings()
        self.wanted = _wanted(spec, tuple(source.columns.items()), tuple(source.constants), partial)

    def _check_settings(self) -> None:
        for setting in ("columns", "units", "values", "constants"):
            known = self.spec.by_name if setting == "constants" else self.vocabulary.columns
            for name in getattr(self.source, setting):
                if name not in known:
                    problem = _NO_SUCH_COLUMN.format(
                        setting=setting,
                        name=clipped(name),
                        table=self.spec.name,
                        hint=did_you_mean(name, known),
                        columns=listed(known),
                    )
                    raise self.notes.refusal("bad_setting", problem)

    def read(self, file: InputFile, limits: Limits) -> list[InputTable]:
        sheets = open_sheets(file.path, self.source, limits, self.notes, self._header_fit)
        chosen = self._data_sheets([self._with_header(sheet) for sheet in sheets])
        return read_each(lambda pair: self._read_sheet(*pair, one_of_several=len(chosen) > 1), chosen)

    def _read_sheet(self, sheet: Sheet, header: Header, one_of_several: bool) -> InputTable:
        notes = self.notes.on_sheet(sheet.name)
        constants: dict[str, object] = dict(self.source.constants)
        if one_of_several or header.lacking:
            for name, value in self._id_from_sheet_name(sheet, header).items():
                notes.assume(_FROM_SHEET_NAME.format(name=name, value=value))
                constants[name] = value
        self._check_rows_above(sheet, header, notes)
        reader = SheetReader(self.spec, self.vocabulary, sheet, header, self.source, constants, notes, self.partial)
        return reader.read()

    def _header_fit(self, sheet: Sheet) -> tuple[int, ...]:
        """Score a way of splitting a text file by its header: the standard columns found, then the width."""
        try:
            header = find_header(sheet, self.wanted, self.source.header_row)
        except InputError:  # it stands only if no other separator gives a header
            return 1, 0
        return header.found, header.width

    def _with_header(self, sheet: Sheet) -> tuple[Sheet, Header]:
        header = find_header(sheet, self.wanted, self.source.header_row)
        if self.spec.matrix and header.lacking and (long_form := unfolded(sheet, self.spec.matrix)):
            return long_form, find_header(long_form, self.wanted)
        return sheet, header

    def _id_from_sheet_name(self, sheet: Sheet, header: Header) -> dict[str, str]:
        given = {*header.candidates, *self.source.constants, *self.source.columns}
        return id_in_sheet_name(sheet.name or "", self.spec.by_name.keys() - given, self.vocabulary)

    def _data_sheets(self, sheets: list[tuple[Sheet, Header]]) -> list[tuple[Sheet, Header]]:
        """Choose the sheets to read, and note those that are skipped. Refuses a file that has none."""

        def preferred(pairs: list[tuple[Sheet, Header]]) -> list[tuple[Sheet, Header]]:
            pairs = [pair for pair in pairs if key_of(pair[0].name or "") not in self.vocabulary.other_sheets] or pairs
            return [pair for pair in pairs if not pair[0].hidden] or pairs

        complete = preferred([(sheet, header) for sheet, header in sheets if header.found and not header.lacking])
        lacking = [pair for pair in sheets if pair[1].lacking]
        by_name = preferred([pair for pair in lacking if pair[1].lacking == (tuple(self._id_from_sheet_name(*pair)),)])
        chosen = complete or (by_name if len(by_name) > 1 else [])
        if self.partial:
            # So little is needed that a summary could pass for the table.
            fullest = max((header.found for _, header in chosen), default=0)
            chosen = [(sheet, header) for sheet, header in chosen if header.found * 2 > fullest]
        if not chosen:
            raise self._refusal(sheets)
        for sheet, header in sheets:
            if not any(sheet is other for other, _ in chosen):
                self._note_skipped(sheet, header, chosen[0][1])
        return chosen

    def _note_skipped(self, sheet: Sheet, header: Header, usual: Header) -> None:
        notes, table = self.notes.on_sheet(sheet.name), self.spec.name
        measured = header.candidates.keys() & {self.spec.measured, GIRTH.name}
        alike = (measured and header.found > 1) or (header.found > 2 and len({*header.lacking} - {*usual.lacking}) == 1)
        alike = alike or (header.found >= max(2, usual.found - 1) and header.width == usual.width)
        # Rows that carry on from another sheet have its width, and figures where a header would be.
        alike = alike or (header.width == usual.width > 2 and header.has_figures)
        if not alike or key_of(sheet.name or "") in self.vocabulary.other_sheets:
            notes.assume(_SHEET_SKIPPED.format(table=table))
        elif header.lacking:
            names = listed(group[0] for group in header.lacking)
            notes.warn("sheet_skipped", _SHEET_INCOMPLETE.format(table=table, names=names))
        else:
            notes.warn("sheet_skipped", (_SHEET_HIDDEN if sheet.hidden else _SHEET_SKIPPED).format(table=table))

    def _refusal(self, sheets: list[tuple[Sheet, Header]]) -> InputError:
        filled = [(sheet, header) for sheet, header in sheets if header.width]
        if not filled:
            return self.notes.refusal("unreadable_file", _EMPTY)
        sheet, header = max(filled, key=lambda pair: pair[1].found)
        texts = [text for text in header.texts if text]
        if len(texts) == 1 and any(texts[0].count(separator) > 2 for separator in ",;") and not self.source.separator:
            problem = _IN_ONE_CELL.format(header=clipped(texts[0]))
            return self.notes.on_sheet(sheet.name).refusal("missing_column", problem, header.row)
        findings: list[Finding] = []
        for group in header.lacking or [(self.spec.columns[0].name,)]:
            name = group[0]
            if given := self.source.columns.get(name):
                hint = did_you_mean(given, map(clipped, texts))
                problem = _MAPPED_IS_ABSENT.format(name=name, header=clipped(given), hint=hint, headers=listed(texts))
            else:
                advice = _FOR_A_GIRTH if name == DIAMETER else "" if name == self.spec.measured else _OR_CONSTANT
                problem = _LACKING.format(name=" / ".join(group), first=name, headers=listed(texts), girth=advice)
            findings += self.notes.on_sheet(sheet.name).refusal("missing_column", problem, header.row, name).findings
        return InputError(*findings)

    def _check_rows_above(self, sheet: Sheet, header: Header, notes: Notes) -> None:
        if header.row == 1 or self.source.header_row:
            return
        measured = header.candidates.get(self.spec.measured or "") or header.candidates.get(GIRTH.name) or {}
        for number, row in enumerate(sheet.head(header.row - 1), start=1):
            has_figure = any(position < len(row) and str(row[position])[:1].isdigit() for position in measured)
            if has_figure and sum(cell != "" for cell in row) > max(2, header.width * 0.6):
                notes.warn("row_above_header", _ROWS_ABOVE.format(header=header.row), number)
                return


def _stacked(spec: TableSpec, parts: Sequence[InputTable]) -> InputTable:
    if len(parts) <= 1:
        return parts[0] if parts else InputTable(spec)
    columns: dict[str, Array | Labels] = {}
    for name, column in spec.by_name.items():
        if not any(name in part for part in parts):
            continue
        if column.kind == "text":
            columns[name] = Labels.concatenate([part.labels(name) for part in parts])
        else:
            is_date = column.kind in ("date", "timestamp")
            columns[name] = np.concatenate([part.dates(name) if is_date else part.numbers(name) for part in parts])
    lengths = [len(part) for part in parts]
    return InputTable(
        spec,
        columns,
        tuple(part.origins[0] for part in parts),
        np.repeat(np.arange(len(parts), dtype=np.int32), lengths),
        np.concatenate([part.row_numbers for part in parts]),
        _stacked_labels([part.unreadable for part in parts], lengths),
        _stacked_labels([part.further for part in parts], lengths),
    )


def _stacked_labels(parts: Sequence[Mapping[str, Labels]], lengths: Iterable[int]) -> dict[str, Labels]:
    sized = list(zip(parts, lengths, strict=True))
    return {
        name: Labels.concatenate([part[name] if name in part else Labels.constant(None, rows) for part, rows in sized])
        for name in dict.fromkeys(name for part in parts for name in part)
    }
