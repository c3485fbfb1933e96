"""Reading, editing and recalculating workbooks as a verifier's spreadsheet program would."""

import re
import subprocess
import zipfile

import openpyxl
from python_calamine import CalamineWorkbook

from rodal.reports.source import open_project
from rodal.reports.workbook import write_workbook
from rodal.warehouse.layout import Warehouse
from tests.support.programs import need

HEADING_ROW = 3


def workbook_of(warehouse, project_id, path, language="en", period=None, **options):
    with open_project(Warehouse.at(warehouse), project_id, period) as source:
        write_workbook(source, path, language, **options)
    return path


def strip_cached_values(path, target):
    with zipfile.ZipFile(path) as original, zipfile.ZipFile(target, "w") as stripped:
        for name in original.namelist():
            stripped.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", original.read(name)))
    return target


def recalculated(paths, folder):
    """LibreOffice's copy of each workbook, from its formulas alone. One start of the program serves them all."""
    (folder / "bare").mkdir(parents=True)
    bare = [strip_cached_values(path, folder / "bare" / path.name) for path in paths]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    words = [need("soffice", "libreoffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *bare]
    subprocess.run(words, check=True, capture_output=True, timeout=600)
    return [folder / path.name for path in paths]


def values(path):
    """Each sheet's rows, as cached."""
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def records(rows):
    return [dict(zip(rows[HEADING_ROW - 1], row, strict=True)) for row in rows[HEADING_ROW:]]


def verdict(sheets):
    return next(iter(sheets.values()))[1][0]


class Editor:
    def __init__(self, path):
        self.book = openpyxl.load_workbook(path)

    def set_name(self, name, value):
        ((sheet, cell),) = self.book.defined_names[name].destinations
        self.book[sheet][cell.replace("$", "")] = value

    def set_column(self, sheet, heading, value_of):
        """`value_of` takes a row by its headings, and gives its new value, or None to leave it."""
        page = self.book[sheet]
        headings = [cell.value for cell in page[HEADING_ROW]]
        for row in page.iter_rows(min_row=HEADING_ROW + 1):
            if (value := value_of({name: cell.value for name, cell in zip(headings, row, strict=True)})) is not None:
                row[headings.index(heading)].value = value

    def save(self, path):
        self.book.save(path)
        return path
