"""Dated events: each falls in its own year, in the first period that closes on or after it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rodal.carbon.crediting import TermName
from rodal.carbon.emissions import Gases
from rodal.carbon.equation import Equation
from rodal.core.arrays import Floats
from rodal.core.labels import Labels
from rodal.core.table import InputTable


@dataclass(frozen=True)
class Events:
    """The rows of a table that has a `date`, with each row's tCO2e and the arithmetic that gives it."""

    table: InputTable
    term: TermName
    source: str
    tco2e: Floats
    formula: str
    inputs: Mapping[str, Floats | float]
    gases: Gases | None = None
    further: Mapping[str, Labels] = field(default_factory=dict)
    """Text to keep beside each event."""
    sources: str = ""
    """Where the equations in the formula are published."""

    @classmethod
    def worked(
        cls,
        table: InputTable,
        term: TermName,
        source: str,
        equation: Equation,
        inputs: Mapping[str, Floats | float],
        gases: Gases | None = None,
        **further: Labels,
    ) -> "Events":
        """Evaluate an equation, which gives tCO2e, on each row's inputs."""
        return cls(table, term, source, equation(**inputs), equation.formula, inputs, gases, further, equation.source)
