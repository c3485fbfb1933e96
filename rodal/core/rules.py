"""A rule says what is expected of a measure. Methodologies observe measures; Great Expectations judges them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from rodal.core.arrays import Array, Ints
from rodal.core.columns import Between
from rodal.core.findings import Severity
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.table import InputTable


@dataclass(frozen=True, slots=True)
class Holds:
    """Every value is true."""


@dataclass(frozen=True, slots=True)
class Filled:
    """No cell is empty. The measure is true for an empty one."""


@dataclass(frozen=True, slots=True)
class Readable:
    """Every cell could be read. The measure is the Labels of the unreadable text."""


@dataclass(frozen=True, slots=True)
class OneOf:
    """Every word of a Labels column is known. A blank passes."""

    words: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Unique:
    """No key is repeated. The measure is an integer key, where a negative one is not judged."""


@dataclass(frozen=True, slots=True)
class Found:
    """Every reference leads somewhere. The measure is the position found, negative for none."""


@dataclass(frozen=True, slots=True)
class Ordinary:
    """Every value lies within this many robust deviations of its group's median. The measure is that score."""

    deviations: float


Expect = Between | Holds | Filled | Readable | OneOf | Unique | Found | Ordinary


@dataclass(frozen=True, slots=True)
class Rule:
    """A named check: what is expected of a measure, and the severity and message of a breach."""

    name: str
    severity: Severity
    expect: Expect
    problem: Text
    """Filled from {value}, {column} (the user's header), {low}, {high}, the row's columns and the details."""

    def expecting(self, expect: Expect) -> "Rule":
        """A copy of this rule with another expectation, such as other limits or other known words."""
        return replace(self, expect=expect)


def error(name: str, expect: Expect, en: str, es: str) -> Rule:
    """A rule whose breach blocks the project."""
    return Rule(name, "error", expect, Text(en, es))


def hold(name: str, expect: Expect, en: str, es: str) -> Rule:
    """A rule whose breach may make a figure too high: nothing is issued until it is answered or waived."""
    return Rule(name, "hold", expect, Text(en, es))


def warning(name: str, expect: Expect, en: str, es: str) -> Rule:
    """A rule whose breach is stored, and must be accepted at issuance."""
    return Rule(name, "warning", expect, Text(en, es))


def note(name: str, expect: Expect, en: str, es: str) -> Rule:
    """A rule that tells of something harmless which Rodal did."""
    return Rule(name, "note", expect, Text(en, es))


Detail = object | Callable[[int], object]
"""A constant; an array, list or Labels in step with the values; or a function of a failing value's position."""


@dataclass(frozen=True, slots=True)
class Observation:
    """The values of one rule's measure in one project."""

    rule: Rule
    values: Array | Labels
    table: InputTable | None = None
    """Where findings point; without one, to project.yaml."""
    rows: Ints | None = None
    """The table's row for each value, if they are not in step. A negative row points to the file alone.

    Such a row may stand for a whole plot or campaign, so a finding takes its ids only down to the finest one that the
    message or the details name.
    """
    column: str | None = None
    details: Mapping[str, Detail] = field(default_factory=dict)
    """Fill the message. `at_stake_tco2e`, `holds_from`, `shared_cause` and `ID_NAMES` also go to the finding.

    `when` is taken for the campaign and `name` for the stratum, in working out tonnes at stake that are not given.
    """
