"""A problem in a user's input: where it is, what it is, and what to do."""

import hashlib
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Literal, NamedTuple

from rodal.core.language import Text

if TYPE_CHECKING:
    from rodal.core.table import Origin

Severity = Literal["error", "hold", "warning", "note"]
SEVERITIES = {
    "error": Text("error", "error"),
    "hold": Text("hold", "retención"),
    "warning": Text("warning", "aviso"),
    "note": Text("note", "nota"),
}
"""From the worst to the mildest."""
ID_NAMES = ("contract_id", "plot_id", "tree_id")
PROJECT_FILE = "project.yaml"
MAX_ROWS_PER_RULE = 1000


class Subject(NamedTuple):
    """What a finding is about, as far as its row and details tell."""

    campaign: str | None
    stratum: str | None
    contract_id: str | None
    plot_id: str | None
    tree_id: str | None
    stem_id: str | None
    stems_of: "Origin | None"
    """The file or sheet, for a finding on a whole column of its stems' sizes."""


@dataclass(frozen=True, slots=True)
class Finding:
    """One breach of a rule, with its place in the user's files.

    An error blocks the project, a hold stops issuing, a warning must be accepted, and a note has no effect.
    """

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
    contract_id: str | None = None
    plot_id: str | None = None
    tree_id: str | None = None
    at_stake_tco2e: float | None = None
    holds_from: date | None = None
    """A hold stops the periods that end on or after this day; with None, all of them."""
    shared_cause: str | None = None
    """What the findings of one mistake share, where their words differ. Lists give them one line."""
    extent: float | None = None
    """What a waiver weighs in place of `at_stake_tco2e`, where that follows the latest campaign."""

    @property
    def fingerprint(self) -> str:
        """A hash of what the finding says, by which a waiver knows it. Moving its row or file changes nothing."""
        said = (self.rule, self.problem.en, self.contract_id, self.plot_id, self.tree_id)
        # Past the listed rows, a new finding shows only in the count.
        unlisted = max(self.total - MAX_ROWS_PER_RULE, 0)
        return hashlib.sha256(repr((*said, unlisted)).encode()).hexdigest()[:20]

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
