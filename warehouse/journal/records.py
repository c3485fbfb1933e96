"""What the ledger stores. These models are a stored format: a field may be added with a default, and never renamed."""

from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Account = Literal["tradable", "buffer", "retired", "cancelled", "deficit", "issuance", "shortfall"]
"""New credits come from `issuance`, and a deficit from `shortfall`. Those two have no balance."""
ACCOUNTS: tuple[Account, ...] = ("tradable", "buffer", "retired", "cancelled", "deficit")
Movement = Literal["issuance", "adjustment", "reversal", "restitution", "repayment", "retirement"]
WAIVER_MARGIN = 0.1
"""The share by which a waived hold may grow before it holds again."""


class Record(BaseModel):
    """The base of the ledger's stored models, which are immutable."""

    model_config = ConfigDict(frozen=True)


class Entry(Record):
    """A movement of whole credits between two accounts. Only one to or from the deficit has no serials."""

    movement: Movement
    period: str | None
    """The period that causes the movement; None for a retirement."""
    from_account: Account
    to_account: Account
    quantity: int = Field(gt=0)
    serial_start: int | None = None
    vintage: int | None = None
    origin_period: str | None = None
    """The period that earned these serials."""

    @property
    def serial_end(self) -> int | None:
        """The last serial number moved, inclusive; None for an entry without serials."""
        return None if self.serial_start is None else self.serial_start + self.quantity - 1


class Claim(Record):
    """A period's figures, as calculated and as whole credits."""

    period: str
    start_date: date
    end_date: date
    ex_ante: bool
    net_tco2e: float
    vintage_nets_tco2e: dict[int, float]
    buffer_rate: str
    buffer: int
    tradable: int
    reversal: int
    vanished: bool = False

    @property
    def due_from(self) -> date:
        """The first day on which the period can be issued: its end, or its start if it is ex ante."""
        return self.start_date if self.ex_ante else self.end_date

    @property
    def credits(self) -> tuple[int, int, int]:
        """The whole credits as (buffer, tradable, reversal), for comparing two claims."""
        return self.buffer, self.tradable, self.reversal

    @property
    def whole(self) -> int:
        """Buffer + tradable - reversal, in credits. Negative for a loss."""
        return self.buffer + self.tradable - self.reversal

    def has_ended(self, day: date) -> bool:
        """Whether the credits can be retired on this day: the period is over, or is a forecast."""
        return self.ex_ante or self.end_date <= day


class StoredInput(Record):
    """An input file of a calculation. The warehouse keeps its copy under inputs/, by `sha256`."""

    input_table: str
    file: str
    sha256: str
    size_bytes: int
    source_index: int | None


class Evidence(Record):
    """All that is needed to calculate a transaction's claims again."""

    methodology: str
    as_of: date | None
    code_sha256: str
    rodal_version: str
    inputs: tuple[StoredInput, ...]
    fixed_values: dict[str, float]
    """Those that the run was given, and those that this transaction fixes."""
    edition: int = 1
    calculated_on: date | None = None
    """The day that the run took as today."""


class WaivedFinding(Record):
    """A hold as it stood when it was waived."""

    fingerprint: str
    message_en: str
    message_es: str
    extent: float | None = None

    def covers(self, extent: float | None) -> bool:
        """Whether the same finding, at this extent, is still the one that was waived."""
        return extent is None or self.extent is None or extent <= self.extent + WAIVER_MARGIN * abs(self.extent)


class Transaction(Record):
    """The entries and claims that one command posted. They enter the ledger together or not at all."""

    number: int
    previous_sha256: str
    command: Literal["issue", "retire", "adjust", "waive"]
    project_id: str
    run_id: str
    recorded_at: datetime
    recorded_by: str
    reason: str
    entries: tuple[Entry, ...]
    claims: tuple[Claim, ...] = ()
    evidence: Evidence | None = None
    verifier: str | None = None
    accepted_warnings: dict[str, int] = Field(default_factory=dict)
    """How many warnings were accepted, by rule."""
    accepted_fingerprints: tuple[str, ...] = ()
    """Those of the warnings that no earlier transaction accepted. Results of edition 1 have none."""
    beneficiary: str | None = None
    reference: str | None = None
    vintage: int | None = None
    """The vintage that a retirement asked for."""
    rule: str | None = None
    """The rule of a waiver, which has no entries."""
    waived: tuple[WaivedFinding, ...] = ()
