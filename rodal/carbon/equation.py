"""An equation, stated once as text. NumPy evaluates that text, `explain` prints it and the workbook translates it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import Any

from rodal.carbon.formula import ALL_FUNCTIONS, NAME, evaluate, parse_formula, substituted
from rodal.carbon.groups import sums
from rodal.carbon.working import Working, joined_sources
from rodal.core.arrays import Array, Floats, Ints


class Equation:
    """`Equation("stock_tco2e = area_ha * mean_tco2e_ha", source="FONAFIFO, eq. 11")`.

    The right side takes + - * / ^, exp, ln, log10, sqrt, abs, min, max, hypot and sum. Any other name is a variable.
    The order of the operations is the order of the text, so moving a bracket can change a result's last bit.
    """

    def __init__(self, statement: str, source: str = "") -> None:
        self.result, _, self.formula = (side.strip() for side in statement.partition("="))
        self.source = source
        self.variables = tuple(name for name in dict.fromkeys(NAME.findall(self.formula)) if name not in ALL_FUNCTIONS)
        self.tree = parse_formula(self.formula, self.variables, ALL_FUNCTIONS)

    def __str__(self) -> str:
        return f"{self.result} = {self.formula}"

    def __call__(self, /, **values: Array | float) -> Floats:
        """Evaluate on numbers or arrays. Values that the equation does not name are passed over."""
        return evaluate(self.tree, values)[()]

    def number(self, /, **values: Array | float) -> float:
        """Evaluate to a single number."""
        return float(evaluate(self.tree, values))

    def by_group(self, group: Ints, groups: int, /, **values: Array) -> Floats:
        """Evaluate for each group: a variable inside `sum` has a value for each row, and any other for each group."""
        return evaluate(self.tree, values, partial(sums, group=group, groups=groups))

    def worked(self, /, **parts: Working | float) -> Working:
        """Evaluate, and keep the arithmetic for the verifier. A part that is a Working is written out in its place."""
        used: dict[str, Any] = {name: parts[name] for name in self.variables}
        if not any(isinstance(part, Working) for part in used.values()):
            return Working(self.number(**used), self.formula, used, self.source)
        working = Working.solved(self.formula, **used)
        return replace(working, sources=joined_sources(self.source, working.sources))

    def where(self, *others: "Equation") -> "Equation":
        """Write each of these equations, in turn, in the place of the variable that is its result."""
        formula = self.formula
        for other in others:
            formula = substituted(formula, {other.result: f"({other.formula})"})
        return Equation(f"{self.result} = {formula}", joined_sources(*(each.source for each in (self, *others))))

    def cited(self, source: str) -> "Equation":
        """Give a shared equation the number that it has in a methodology's document."""
        return Equation(str(self), joined_sources(source, self.source))


def stated_in(module: ModuleType) -> tuple[Equation, ...]:
    """List the equations of an `equations.py` in the order of the file, with those that it keeps in a dictionary."""
    groups = (each.values() if isinstance(each, Mapping) else [each] for each in vars(module).values())
    return tuple(dict.fromkeys(each for group in groups for each in group if isinstance(each, Equation)))
