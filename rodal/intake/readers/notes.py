"""What a reader has to say about a file: refusals, warnings and assumptions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from rodal.core.errors import InputError
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.intake.settings import Limits, format_bytes

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_MOST_LISTED = 40
_BYTES_PER_EMPTY_CELL = 256
_EXTENT = Text(
    "The sheet reaches row {rows} and column {columns} (Ctrl+End finds a stray cell), which",
    "La hoja llega a la fila {rows} y la columna {columns} (Ctrl+Fin halla una celda suelta), lo que",
)
_LONGEST_QUOTED = 80
_OVER_LIMIT = Text(
    "{what} is over the limit of {limit}. If that is meant, raise limits.{setting} in project.yaml.",
    "{what} supera el límite de {limit}. Si es correcto, aumente limits.{setting} en project.yaml.",
)
_DAMAGED = Text(
    "This cannot be opened as {kind} ({cause}). It may be damaged or have a password: save a new copy without one.",
    "No se puede abrir como {kind} ({cause}). Quizá está dañado o tiene contraseña: guarde otra copia sin ella.",
)


def clipped(text: object) -> str:
    """Put a text on one line, cut to 80 characters, to be quoted in a message."""
    line = " ".join(str(text)[: _LONGEST_QUOTED * 4].split())
    return line if len(line) <= _LONGEST_QUOTED else line[:_LONGEST_QUOTED] + "…"


def listed(items: Iterable[object], most: int = _MOST_LISTED) -> str:
    """Join the first `most` items with commas for a message, with an ellipsis if there are more."""
    texts = [clipped(item) for item in items]
    return ", ".join(texts[:most]) + (", …" if len(texts) > most else "")


def read_each(read: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Call `read` on every item. If any is refused, go on, and raise one InputError with all the findings."""
    results: list[_Result] = []
    refusals: list[Finding] = []
    for item in items:
        try:
            results.append(read(item))
        except InputError as error:
            refusals += error.findings
    if refusals:
        raise InputError(*refusals)
    return results


@dataclass(frozen=True)
class Notes:
    """Collects the warnings and assumptions about one file or sheet, and builds its refusals."""

    file: str
    sheet: str | None = None
    findings: list[Finding] = field(default_factory=list)
    assumptions: list[Text] = field(default_factory=list)

    def on_sheet(self, sheet: str | None) -> "Notes":
        """Return notes that name this sheet and add to the same lists."""
        return replace(self, sheet=sheet)

    def assume(self, text: Text) -> None:
        """Record an assumption, with the file and the sheet in front."""
        self.assumptions.append(Finding("warning", "", text, self.file, self.sheet).message)

    def warn(self, rule: str, problem: Text, row: int | None = None, column: str | None = None, total: int = 1) -> None:
        """Record a warning. `total` is the number of rows that have the same problem."""
        self.findings.append(Finding("warning", rule, problem, self.file, self.sheet, row, column, total=total))

    def note(self, rule: str, text: Text, row: int) -> None:
        """Record an assumption that left rows out, which is therefore a note among the findings too."""
        self.assume(text)
        self.findings.append(Finding("note", rule, text, self.file, self.sheet, row))

    def refusal(
        self, rule: str, problem: Text, row: int | None = None, column: str | None = None, value: str | None = None
    ) -> InputError:
        """Build an InputError at this file and sheet, for the caller to raise."""
        return InputError(Finding("error", rule, problem, self.file, self.sheet, row, column, value))

    def over_limit(self, what: Text, setting: str, limit: int, row: int | None = None) -> InputError:
        """Build the refusal of something too large, naming the setting under `limits` that would allow it."""
        size = format_bytes(limit) if setting.endswith("bytes") else limit
        return self.refusal("over_limit", _OVER_LIMIT.format(what=what, setting=setting, limit=size), row)

    def check_extent(self, rows: int, columns: int, stored_bytes: int, limits: Limits) -> None:
        """Refuse a sheet that is too wide or too sparse: as a full rectangle, it could take all the memory."""
        what = _EXTENT.format(rows=rows, columns=columns)
        if columns > limits.columns:
            raise self.over_limit(what, "columns", limits.columns)
        if (rows * max(columns, 4) - stored_bytes) * _BYTES_PER_EMPTY_CELL > limits.workbook_unpacked_bytes:
            raise self.over_limit(what, "workbook_unpacked_bytes", limits.workbook_unpacked_bytes)

    def damaged(self, kind: str, cause: BaseException) -> InputError:
        """Build the refusal of a file that a library failed to open as this kind of format."""
        return self.refusal("unreadable_file", _DAMAGED.format(kind=kind, cause=clipped(cause)))

    def check_columns(self, count: int, limit: int, row: int | None = None) -> None:
        """Refuse a row or a table with more than `limit` columns."""
        if count > limit:
            what = Text(f"A width of {count} columns", f"Un ancho de {count} columnas")
            raise self.over_limit(what, "columns", limit, row)
