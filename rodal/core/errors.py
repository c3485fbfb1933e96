"""The errors that a user may see. Any other exception is a bug in Rodal."""

from rodal.core.findings import Finding
from rodal.core.language import Text


class RodalError(Exception):
    """The base of every expected error. Its `text` says what is wrong and what to do, in both languages."""

    exit_status = 1

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text

    def __str__(self) -> str:
        return str(self.text)


class UsageError(RodalError):
    """The command or function was called wrongly."""

    exit_status = 2


class InputError(RodalError):
    """Input that cannot be read at all. The findings block only the project that they belong to."""

    def __init__(self, *findings: Finding) -> None:
        messages = [finding.message for finding in findings]
        super().__init__(Text("\n".join(m.en for m in messages), "\n".join(m.es for m in messages)))
        self.findings = findings
        self.args = findings


class WarehouseError(RodalError):
    """The warehouse is missing, busy, damaged or from a newer release."""


class LedgerError(RodalError):
    """The ledger refuses a movement."""
