"""Opening a file as sheets. Its first bytes give the format, since exports often bear the wrong suffix."""

from collections.abc import Callable, Iterable
from pathlib import Path

from rodal.core.language import Text
from rodal.intake.readers.cells import Sheet
from rodal.intake.readers.delimited import open_text
from rodal.intake.readers.notes import Notes
from rodal.intake.settings import Limits, Source

_FILE = Text("The file", "El archivo")
_WORKBOOK = Text("The workbook", "El libro")
_ZIP, _COMPOUND_FILE, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_OTHER_DOCUMENTS = (b"%pdf", b"<!doctype", b"<html", b"<?xml", b"<table", b"{\\rtf")
_NOT_A_TABLE = Text(
    "This is a web page or a document, and not a table. Open it, and save the table as CSV or XLSX.",
    "Es una página web o un documento, y no una tabla. Ábralo y guarde la tabla como CSV o XLSX.",
)


def open_sheets(
    path: Path, source: Source, limits: Limits, notes: Notes, fit: Callable[[Sheet], tuple[int, ...]]
) -> Iterable[Sheet]:
    """Open a workbook, Parquet or text file as sheets, within the size limits. `fit` scores a text's separators."""
    size = path.stat().st_size
    with path.open("rb") as file:
        start = file.read(64)
    if start.startswith((_ZIP, _COMPOUND_FILE)):
        from rodal.intake.readers.workbooks import open_workbook

        if size > limits.workbook_bytes:
            raise notes.over_limit(_WORKBOOK, "workbook_bytes", limits.workbook_bytes)
        return open_workbook(path, start.startswith(_ZIP), source.sheet, limits, notes)
    if size > limits.file_bytes:
        raise notes.over_limit(_FILE, "file_bytes", limits.file_bytes)
    if start.startswith(_PARQUET) and not start[4:5].isalnum() and start[4:5] not in b",;\t|_ ":
        from rodal.intake.readers.parquet import ParquetSheet

        try:
            return [ParquetSheet(path, limits, notes)]
        except (OSError, ValueError, NotImplementedError) as error:
            raise notes.damaged("Parquet", error) from None
    if start.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith(_OTHER_DOCUMENTS):
        raise notes.refusal("unreadable_file", _NOT_A_TABLE)
    return [open_text(path, source, limits, notes, fit)]
