"""Spreadsheet formulas that know their own value.

The value is worked out beside the text, from the same operands, so what a cell caches is what a spreadsheet gets.
It is never copied from the warehouse. A value may be an array: the text is then the pattern of a whole column.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rodal.carbon import sampling
from rodal.carbon.equation import Equation
from rodal.carbon.formula import ALL_FUNCTIONS, Formula, Operation, parse_formula

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_OPERATORS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "+": (_SUM, np.add),
    "-": (_SUM, np.subtract),
    "*": (_PRODUCT, np.multiply),
    "/": (_PRODUCT, np.divide),
    "^": (_POWER, np.power),
    "=": (_COMPARISON, operator.eq),
    ">": (_COMPARISON, np.greater),
    ">=": (_COMPARISON, np.greater_equal),
    "<=": (_COMPARISON, np.less_equal),
}


@dataclass(frozen=True, slots=True)
class Live:
    """A spreadsheet formula's text, with the value that a spreadsheet gets for that text."""

    text: str
    value: Any
    binding: int = _ATOM

    def combined(self, sign: str, other: "Operand") -> "Live":
        """Join two operands by an operator, with the brackets that a spreadsheet needs."""
        binding, apply = _OPERATORS[sign]
        right = live(other)
        # Spreadsheets read a^b^c from the left and people from the right, so a power gets brackets on both sides.
        text = self._within(binding + (sign == "^")) + sign + right._within(binding + 1)
        return Live(text, apply(self.value, right.value) * 1.0, binding)

    def _within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def __add__(self, other: "Operand") -> "Live":
        return self.combined("+", other)

    def __sub__(self, other: "Operand") -> "Live":
        return self.combined("-", other)

    def __mul__(self, other: "Operand") -> "Live":
        return self.combined("*", other)

    def __truediv__(self, other: "Operand") -> "Live":
        return self.combined("/", other)

    def __pow__(self, other: "Operand") -> "Live":
        return self.combined("^", other)

    def __gt__(self, other: "Operand") -> "Live":
        return self.combined(">", other)

    def __ge__(self, other: "Operand") -> "Live":
        return self.combined(">=", other)

    def __le__(self, other: "Operand") -> "Live":
        return self.combined("<=", other)

    def __neg__(self) -> "Live":
        # In a spreadsheet -a^2 is (-a)^2.
        return Live(f"-{self._within(_ATOM)}", np.negative(self.value), _SUM)

    def equals(self, other: "Operand") -> "Live":
        """Compare with a spreadsheet's `=`."""
        return self.combined("=", other)


Operand = Live | float


def live(operand: Operand) -> Live:
    """Make a constant of a number; a formula passes through."""
    if isinstance(operand, Live):
        return operand
    number = float(operand)
    return Live(repr(number).removesuffix(".0").upper(), number, _SUM if number < 0 else _ATOM)


def words(text: str) -> Live:
    """Quote one of Rodal's own sentences. Users' text is never put in a formula."""
    return Live('"' + text.replace('"', '""') + '"', text)


def _slope(y: Any, x: Any) -> Any:
    centred = x - x.mean()
    return (centred * (y - y.mean())).sum() / (centred * centred).sum()


def _choose(condition: Any, then: Any, otherwise: Any) -> Any:
    return np.where(condition, then, otherwise) if np.ndim(condition) else then if condition else otherwise


# Only functions that Excel and LibreOffice both have, by the names that every version knows.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": np.abs,
    "AVERAGE": np.mean,
    "CORREL": sampling.correlation,
    "COUNT": lambda cells: float(np.isfinite(cells).sum()),
    "EXP": np.exp,
    "IF": _choose,
    "IFERROR": lambda value, otherwise: value if isinstance(value, str) or np.isfinite(value) else otherwise,
    "INTERCEPT": lambda y, x: y.mean() - _slope(y, x) * x.mean(),
    "ISBLANK": lambda cells: (cells == 0) * 1.0,
    "ISNUMBER": lambda value: not isinstance(value, str),
    "LN": np.log,
    "LOG10": np.log10,
    "MAX": np.maximum,
    "MIN": np.minimum,
    "NORMSINV": lambda level: float(sampling.quantile(200 * (level - 0.5))),
    "SLOPE": _slope,
    "SQRT": np.sqrt,
    "STDEV": lambda cells: np.std(cells, ddof=1),
    "SUM": np.sum,
    "SUMPRODUCT": np.sum,
    "TINV": lambda tails, freedom: float(sampling.quantile(100 * (1 - tails), freedom)),
}


def call(function: str, *operands: Operand) -> Live:
    """Call a spreadsheet function by its English name."""
    arguments = [live(operand) for operand in operands]
    text = f"{function}({','.join(argument.text for argument in arguments)})"
    return Live(text, _FUNCTIONS[function](*(argument.value for argument in arguments)))


def added(operands: Iterable[Live]) -> Live:
    """Join formulas with `+`; none at all gives 0."""
    first, *rest = [*operands] or [live(0)]
    return sum(rest, first)


def parse_stored(formula: str, names: Iterable[str]) -> Formula:
    """Parse a formula as the warehouse holds it, in these variables."""
    return parse_formula(formula, tuple(names), ALL_FUNCTIONS)


def translated(formula: Formula, cells: Mapping[str, Live]) -> Live:
    """Turn a parsed formula into a spreadsheet's, with a cell for each variable."""
    if not isinstance(formula, Operation):
        return cells[formula] if isinstance(formula, str) else live(formula)
    first, *rest = (translated(operand, cells) for operand in formula.operands)
    if formula.name in _OPERATORS:
        return first.combined(formula.name, *rest)
    if formula.name == "hypot":
        return call("SQRT", first**2 + rest[0] ** 2)
    if formula.name == "sum" and isinstance(formula.operands[0], Operation):
        return call("SUMPRODUCT", first)  # SUM takes no arithmetic on a run of cells
    return -first if formula.name == "negate" else call(formula.name.upper(), first, *rest)


def applied(equation: Equation, /, **cells: Operand) -> Live:
    """Translate an equation into a spreadsheet formula on these cells."""
    return translated(equation.tree, {name: live(cell) for name, cell in cells.items()})
