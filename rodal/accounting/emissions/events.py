"""Dated events: each falls in its own year, in the first period that closes on or after it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rodal.carbon.crediting import TermName
from rodal.carbon.emissions import Gases
from rodal.core.arrays import Floats
from rodal.core.labels import Labels
from rodal.core.table import InputTable


@dataclass(frozen=True)
class Events:
    """Rows of a table with a `date`, and what each amounts to."""

    table: InputTable
    term: TermName
    source: str
    tco2e: Floats
    formula: str
    inputs: Mapping[str, Floats | float]
    gases: Gases | None = None
    further: Mapping[str, Labels] = field(default_factory=dict)
    """Text to keep beside each event."""
