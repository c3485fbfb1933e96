"""A problem in a user's input: where it is, what it is, and what to do."""

from dataclasses import dataclass
from typing import Literal

from rodal.core.language import Text

Severity = Literal["error", "warning"]
SEVERITIES = {"error": Text("error", "error"), "warning": Text("warning", "aviso")}
PROJECT_FILE = "project.yaml"
MAX_ROWS_PER_RULE = 1000


@dataclass(frozen=True, slots=True)
class Finding:
    """One breach of a rule, with its place in the user's files. An error blocks the project; a warning does not."""

    severity: Severity
    rule: str
    problem: Text
    """What is wrong and what to do, without the place."""
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    """The number that the user sees in their own file."""
    column: str | None = None
    value: str | None = None
    total: int = 1
    """How many rows broke this rule, of which at most MAX_ROWS_PER_RULE are listed."""

    @property
    def message(self) -> Text:
        """The problem with its place in front, as in "trees.xlsx, sheet Nicoya, row 412: …"."""
        if not self.file:
            return self.problem
        place = Text(self.file, self.file)
        if self.sheet:
            place += Text(f", sheet {self.sheet}", f", hoja {self.sheet}")
        if self.row is not None:
            place += Text(f", row {self.row}", f", fila {self.row}")
        return place + ": " + self.problem
