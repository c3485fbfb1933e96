"""Opening a workbook of any kind, within the limits on its size."""

import zipfile
from collections.abc import Sequence
from copy import copy
from pathlib import Path

from rodal.core.errors import InputError
from rodal.core.language import Text
from rodal.core.names import did_you_mean, plain
from rodal.intake.readers.cells import Choose, MemorySheet
from rodal.intake.readers.notes import Notes, clipped, listed
from rodal.intake.settings import Limits

_BLOCK_BYTES = 1 << 16
_UNPACKED = Text("The workbook, unpacked,", "El libro, descomprimido,")
_NO_SUCH_SHEET = Text(
    "There is no sheet {name}.{hint} The sheets are: {sheets}.",
    "No existe la hoja {name}.{hint} Las hojas son: {sheets}.",
)
_NOT_A_WORKBOOK = Text(
    "This is an archive, but not an XLSX or ODS workbook. Unpack it, or save the table as XLSX or CSV.",
    "Es un archivo comprimido, pero no un libro XLSX ni ODS. Descomprímalo, o guarde la tabla como XLSX o CSV.",
)


def open_workbook(path: Path, zipped: bool, sheet: str | None, limits: Limits, notes: Notes) -> list[MemorySheet]:
    """Read the named sheet, or all sheets, of an XLSX or ODS file (`zipped`) or an XLS file. Refuses a damaged one."""

    def choose(names: Sequence[str]) -> Sequence[str]:
        if sheet is None:
            return names
        if found := [name for name in names if name == sheet] or [n for n in names if plain(n) == plain(sheet)]:
            return found
        problem = _NO_SUCH_SHEET.format(name=clipped(sheet), hint=did_you_mean(sheet, names), sheets=listed(names))
        raise notes.refusal("missing_sheet", problem)

    try:
        if zipped:
            return _open_zipped(path, choose, limits, notes)
        from rodal.intake.readers.xls import read_xls

        return read_xls(path, choose, limits, notes)
    except (InputError, MemoryError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the libraries fail in many ways on damage, one being a Rust panic
        raise notes.damaged("XLSX, XLS / ODS", error) from None


def _open_zipped(path: Path, choose: Choose, limits: Limits, notes: Notes) -> list[MemorySheet]:
    from rodal.intake.readers.ods import read_ods
    from rodal.intake.readers.xlsx import read_xlsx

    with zipfile.ZipFile(path) as archive:
        _check_unpacked_size(archive, limits, notes)
        names = archive.namelist()
        if "content.xml" in names:
            return read_ods(archive, choose, limits, notes)
        if any(name.lower().endswith("workbook.xml") for name in names):
            return read_xlsx(path, archive, choose, limits, notes)
    raise notes.refusal("unreadable_file", _NOT_A_WORKBOOK)


def _check_unpacked_size(archive: zipfile.ZipFile, limits: Limits, notes: Notes) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.workbook_unpacked_bytes:
        raise notes.over_limit(_UNPACKED, "workbook_unpacked_bytes", limits.workbook_unpacked_bytes)
    for member in archive.infolist():
        # The sizes that an archive declares may be false, so each part is unpacked, and none of it kept.
        unbounded = copy(member)
        unbounded.file_size += _BLOCK_BYTES * 2
        size = untagged = 0
        with archive.open(unbounded) as part:
            while block := part.read(_BLOCK_BYTES):
                size += len(block)
                untagged = 0 if b"<" in block else untagged + len(block)
                if size > member.file_size:
                    raise zipfile.BadZipFile(f"{member.filename} > {member.file_size} bytes")
                if untagged > limits.line_bytes and member.filename.endswith(".xml"):
                    raise notes.over_limit(Text("A cell", "Una celda"), "line_bytes", limits.line_bytes)
