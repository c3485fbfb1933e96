"""Reading files in tests, and saving rows in the ways that people do."""

import csv
import io
from datetime import date

import numpy as np
import openpyxl
import pytest

from rodal.core.errors import InputError
from rodal.intake.files import InputFile
from rodal.intake.reading import read_table
from rodal.intake.settings import Limits, Source
from rodal.intake.tables import TREES_WITH_PLOTS


def read(paths, spec=TREES_WITH_PLOTS, *, partial=True, limits=None, **settings):
    paths = paths if isinstance(paths, list) else [paths]
    files = [InputFile(spec.name, path.name, path, "", path.stat().st_size, 0) for path in paths]
    return read_table(spec, files, [Source(**settings)], limits or Limits(), partial=partial)


def refusal(*arguments, **settings):
    with pytest.raises(InputError) as caught:
        read(*arguments, **settings)
    return caught.value.findings[0]


def values(reading, name):
    table = reading.table
    kind = table.spec.by_name[name].kind
    if kind == "text":
        return table.text(name).tolist()
    if kind == "date":
        return table.dates(name).tolist()
    return [None if np.isnan(value) else value for value in table.numbers(name).tolist()]


def contents(reading):
    return {name: values(reading, name) for name in reading.table.columns}


def unreadable(reading):
    return {name: labels.strings().tolist() for name, labels in reading.table.unreadable.items()}


def warnings(reading):
    return [(finding.rule, finding.row) for finding in reading.findings if finding.severity == "warning"]


def as_csv(rows, separator=",", ending="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending, **dialect).writerows(rows)
    return text.getvalue()


def save_xlsx(path, *sheets, change=None, **named):
    """`change` is given the workbook before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in [*((f"Hoja{number}", rows) for number, rows in enumerate(sheets, 1)), *named.items()]:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(path)
    return path


def spanish(cell):
    """As a Spanish spreadsheet writes it to a text file."""
    if isinstance(cell, date):
        return f"{cell:%d/%m/%Y}"
    return str(cell).replace(".", ",") if isinstance(cell, float) else cell
