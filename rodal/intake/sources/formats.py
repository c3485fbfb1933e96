"""Which files are tables, and how large each kind may be."""

from rodal.core.language import Text
from rodal.core.names import plain
from rodal.intake.settings import Limits, format_bytes
from rodal.intake.sources.faults import PullError

WORKBOOKS = ("xlsx", "xls", "ods")
FORMATS = ("csv", "tsv", "txt", *WORKBOOKS, "parquet")
OTHER_FORMATS = ("xlsm", "xlsb", "numbers", "gz")
"""Surely tables. They go to the readers to be read or refused, since passing over them would lose rows."""


def suffix_of(name: str) -> str:
    """Return what follows a name's last dot, in lower case; empty if there is no dot."""
    _, dot, suffix = name.rpartition(".")
    return suffix.lower() if dot else ""


def is_clutter(name: str) -> bool:
    """Whether a name is that of a hidden file, a lock file of Excel or LibreOffice, or an archiver's leftover."""
    return name.startswith((".", "~$")) or name in ("__MACOSX", "_temporary")


def is_table_file(name: str) -> bool:
    """Whether a name has a table's suffix, and is not a readme."""
    is_note = suffix_of(name) == "txt" and plain(name[:-4]) in ("readme", "leeme", "leame", "leiame", "leia me")
    return suffix_of(name) in (*FORMATS, *OTHER_FORMATS) and not is_note


def format_by_content(first_bytes: bytes) -> str:
    """Tell a file's format from its first bytes, for a URL whose name does not. Anything unknown is `csv`."""
    if first_bytes.startswith(b"PK\x03\x04"):
        return "ods" if b"opendocument.spreadsheet" in first_bytes else "xlsx"
    return {b"PAR1": "parquet", b"\xd0\xcf\x11\xe0": "xls"}.get(first_bytes[:4], "csv")


def check_size(size_bytes: int, file_format: str, limits: Limits, file: str | None = None) -> None:
    """Raise a PullError if a file is over its format's limit: `workbook_bytes` or `file_bytes`."""
    setting = "workbook_bytes" if file_format in WORKBOOKS else "file_bytes"
    most_bytes: int = getattr(limits, setting)
    if size_bytes > most_bytes:
        problem = Text(
            "It is larger than the limit of {most}. Split it, or raise {setting} under limits in project.yaml.",
            "Supera el límite de {most}. Divídalo, o aumente {setting} en limits, en project.yaml.",
        )
        raise PullError("size_limit", problem.format(most=format_bytes(most_bytes), setting=setting), file)
