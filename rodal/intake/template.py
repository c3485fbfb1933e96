"""Writes an Excel template for one table, which Rodal reads back with no settings."""

from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from rodal.core.columns import Between, Column, TableSpec
from rodal.core.errors import RodalError
from rodal.core.language import Language, Text
from rodal.intake.readers.headers import match
from rodal.intake.vocabulary import ColumnWords, Vocabulary, vocabulary_of

_LAST_ROW = 1_048_575
_LARGE = 1e15
_UNIT_SIGNS = str.maketrans("23", "²³")
_UNIT_NAMES = {"degrees": Text("degrees", "grados")}
_INSTRUCTIONS = Text("Instructions", "Instrucciones")
_ADVICE = (
    Text(
        "Type one record on each row of the first sheet, under the headers, in the units that they give.",
        "Escriba un registro por fila en la primera hoja, bajo los encabezados y en las unidades que indican.",
    ),
    Text(
        "Dark headers are required. Leave a cell empty where nothing was measured.",
        "Los encabezados oscuros son obligatorios. Deje vacía la celda de lo que no se midió.",
    ),
    Text(
        "Repeat the ids on every row, spelled alike in every table: 007 and 7 are different ids.",
        "Repita los identificadores en cada fila, iguales en todas las tablas: 007 y 7 son distintos.",
    ),
    Text(
        "You may add columns of your own. Add no totals. Run rodal check when you have finished.",
        "Puede añadir columnas propias. No añada totales. Al terminar, ejecute rodal check.",
    ),
)
_HEADINGS = (
    Text("Column", "Columna"),
    Text("Standard name", "Nombre estándar"),
    Text("Required", "Obligatoria"),
    Text("Meaning", "Significado"),
    Text("What it takes", "Qué admite"),
)
_YES, _NO = Text("yes", "sí"), Text("no", "no")
_KINDS = {
    "text": Text("Text", "Texto"),
    "number": Text("A number", "Un número"),
    "integer": Text("A whole number", "Un número entero"),
    "date": Text("A date", "Una fecha"),
    "timestamp": Text("A date", "Una fecha"),
}
_CANNOT_WRITE = Text("{path} cannot be written: {cause}", "No se puede escribir {path}: {cause}")


def write_template(path: Path, spec: TableSpec, language: Language, rows: Iterable[Mapping[str, object]] = ()) -> None:
    """Write a workbook with a table's headers, cell validation and a sheet of instructions.

    `rows` prefills the table: each maps standard names to values, and may leave any out.
    """
    import xlsxwriter

    vocabulary = vocabulary_of(spec)
    book = xlsxwriter.Workbook(str(path), {"in_memory": True})
    sheet = book.add_worksheet((vocabulary.sheets[0] if language == "es" and vocabulary.sheets else spec.name)[:31])
    guide = book.add_worksheet(_INSTRUCTIONS.in_(language))
    as_text, as_date = book.add_format({"num_format": "@"}), book.add_format({"num_format": "yyyy-mm-dd"})
    heading = {"bold": True, "text_wrap": True, "valign": "vcenter", "border": 1}
    required = book.add_format(heading | {"bg_color": "#1F5135", "font_color": "#FFFFFF"})
    optional = book.add_format(heading | {"bg_color": "#DDEBDF"})
    columns = [vocabulary.columns[column.name] for column in spec.columns]
    headers = [_header(words, vocabulary, language) for words in columns]
    needed = [words.column.required or (words.column.name,) == vocabulary.needs_one_of for words in columns]
    for position, (words, header) in enumerate(zip(columns, headers, strict=True)):
        cell_format = {"text": as_text, "date": as_date}.get(words.column.kind)
        width = max(24 if words.column.name == "species" else 13, len(header) + 3)
        sheet.set_column(position, position, width, cell_format)
        sheet.write_string(0, position, header, required if needed[position] else optional)
        sheet.data_validation(1, position, _LAST_ROW, position, _validation(words, language))
    for number, row in enumerate(rows, start=1):
        for position, words in enumerate(columns):
            _write_cell(sheet, number, position, row.get(words.column.name), words, language)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)

    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    guide.write_string(0, 0, spec.meaning.in_(language), book.add_format({"bold": True, "font_size": 13}))
    for number, advice in enumerate(_ADVICE, start=2):
        guide.write_string(number, 0, advice.in_(language))
    top = len(_ADVICE) + 3
    guide.write_row(top, 0, [text.in_(language) for text in _HEADINGS], required)
    for number, (words, header, is_needed) in enumerate(zip(columns, headers, needed, strict=True), start=top + 1):
        texts = (_YES if is_needed else _NO, words.column.meaning)
        line = [header, words.column.name, *(text.in_(language) for text in texts), _takes(words, language)]
        guide.write_row(number, 0, line, wrapped)
    for position, width in enumerate((28, 20, 12, 55, 42)):
        guide.set_column(position, position, width)
    for page in (sheet, guide):
        page.set_landscape()
        page.fit_to_pages(1, 0)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise RodalError(_CANNOT_WRITE.format(path=path, cause=error)) from None


def _header(words: ColumnWords, vocabulary: Vocabulary, language: Language) -> str:
    """Return the column's title and unit, if that reads back as this column; else its standard name."""
    column = words.column
    unit = _UNIT_NAMES[column.unit].in_(language) if column.unit in _UNIT_NAMES else column.unit
    title = words.title.in_(language) if words.title else column.name
    header = f"{title} ({unit.translate(_UNIT_SIGNS)})" if unit else title
    found = match(header, vocabulary)
    reads_back = found and found.column == column.name and not found.unknown_unit
    return header if found and reads_back and (found.unit is None or found.unit.factor == 1) else column.name


def _choices(words: ColumnWords, language: Language) -> dict[str, str]:
    """Map each standard word to the word that the template offers. A vocabulary lists the Spanish synonym first."""
    if words.column.kind == "boolean":
        return {"True": _YES.in_(language), "False": _NO.in_(language)}
    return {
        choice: synonyms[0] if synonyms and language == "es" else choice for choice, synonyms in words.synonyms.items()
    }


def _takes(words: ColumnWords, language: Language) -> str:
    """Describe what a column accepts: its choices, or its kind and limits."""
    if choices := _choices(words, language):
        return ", ".join(choices.values())
    limits = words.column.limits or Between()
    bounds = []
    if limits.low is not None:
        bounds.append(f"{'>' if limits.above_low else '≥'} {limits.low:g}")
    if limits.high is not None:
        bounds.append(f"{'<' if limits.below_high else '≤'} {limits.high:g}")
    shown = "; ".join(bounds)
    return f"{_KINDS[words.column.kind].in_(language)} {shown.replace('.', ',') if language == 'es' else shown}".strip()


def _validation(words: ColumnWords, language: Language) -> dict[str, object]:
    messages = {
        "input_message": words.column.meaning.in_(language)[:255],
        "error_message": _takes(words, language)[:255],
    }
    choices = list(_choices(words, language).values())
    if choices and len(",".join(choices)) <= 255:  # the most that Excel holds in a list
        return {"validate": "list", "source": choices, **messages}
    return _range(words.column) | messages


def _range(column: Column) -> dict[str, object]:
    if column.kind == "date":
        return {"validate": "date", "criteria": ">=", "value": date(1950, 1, 1)}
    if column.kind not in ("number", "integer"):
        return {"validate": "any"}
    limits = column.limits or Between()
    return {
        "validate": "integer" if column.kind == "integer" else "decimal",
        "criteria": "between",
        "minimum": -_LARGE if limits.low is None else limits.low,
        "maximum": _LARGE if limits.high is None else limits.high,
    }


def _write_cell(sheet: Any, row: int, position: int, value: Any, words: ColumnWords, language: Language) -> None:
    if value is None or value != value or value == "":
        return
    if words.column.kind in ("number", "integer") and not isinstance(value, str):
        sheet.write_number(row, position, float(value))
    elif isinstance(value, date):
        sheet.write_datetime(row, position, value)
    else:  # never `write`, which would take a leading = for a formula
        sheet.write_string(row, position, _choices(words, language).get(str(value), str(value)))
