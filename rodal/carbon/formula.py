"""Formulas, both users' and Rodal's. They are parsed into a small tree of arithmetic and never run as code."""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from rodal.core.arrays import Array, Floats
from rodal.core.errors import RodalError
from rodal.core.language import Text

FUNCTIONS = ("exp", "ln", "log10", "sqrt")
"""What a formula in project.yaml may call."""
ALL_FUNCTIONS = (*FUNCTIONS, "abs", "min", "max", "hypot", "sum")
NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negate": operator.neg,
    "abs": abs,
    "hypot": np.vectorize(math.hypot, [float]),  # NumPy's own rounds less well
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "min": np.minimum,
    "max": np.maximum,
}
_TYPOGRAPHY = str.maketrans({"^": "**", "×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "²": "**2 ", "³": "**3 "})
_TOKENS = re.compile(r"(?:(?>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?![\w.])|[A-Za-z]\w*+|[-+*/(), ])*+", re.ASCII)
_MAX_DEPTH = 260

_UNREADABLE = Text(
    "the formula cannot be read. Write it with {names}, numbers with a decimal point, + - * / ^, brackets "
    "and {functions}; a product needs its *.",
    "no se entiende la fórmula. Escríbala con {names}, números con punto decimal, + - * / ^, paréntesis "
    "y {functions}; un producto lleva su *.",
)
_UNKNOWN = Text(
    "the formula uses {name}; it may use only {names} and {functions}.",
    "la fórmula usa {name}; solo puede usar {names} y {functions}.",
)


class FormulaError(RodalError):
    """A formula that is not plain arithmetic."""


@dataclass(frozen=True, slots=True)
class Operation:
    """An operator (+ - * / ^ negate) or a function, with its operands."""

    name: str
    operands: tuple["Formula", ...]


Formula = float | str | Operation
"""A number, the name of a variable, or an operation."""


@lru_cache(maxsize=1024)
def parse_formula(text: str, variables: tuple[str, ...], functions: tuple[str, ...] = FUNCTIONS) -> Formula:
    """Parse text into a tree. Raises FormulaError for anything but arithmetic on these variables and functions."""
    allowed = {"names": ", ".join(variables), "functions": ", ".join(functions)}
    unreadable = FormulaError(_UNREADABLE.format(**allowed))

    def known(name: str, among: Collection[str]) -> str:
        for spelling in (name, name.lower()):
            if spelling in among:
                return spelling
        raise FormulaError(_UNKNOWN.format(name=name[:40], **allowed))

    def convert(node: ast.expr, depth: int) -> Formula:
        if depth > _MAX_DEPTH:
            raise unreadable
        match node:
            case ast.Constant(value=int() | float() as number) if type(number) is not bool and math.isfinite(number):
                return float(number)
            case ast.Name(id=name):
                return known(name, variables)
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return convert(operand, depth + 1)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return Operation("negate", (convert(operand, depth + 1),))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return Operation(_OPERATORS[type(sign)], (convert(left, depth + 1), convert(right, depth + 1)))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                function = known(name, functions)
                if len(arguments) == (2 if function in ("min", "max", "hypot") else 1):
                    return Operation(function, tuple(convert(argument, depth + 1) for argument in arguments))
        raise unreadable

    source = " ".join(text.translate(_TYPOGRAPHY).split())
    if not _TOKENS.fullmatch(source):
        raise unreadable
    try:
        return convert(ast.parse(source, mode="eval").body, 0)
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        raise unreadable from None


def variables_of(formula: Formula) -> set[str]:
    """Collect the names of the variables that a parsed formula uses."""
    if isinstance(formula, Operation):
        return set().union(*map(variables_of, formula.operands))
    return {formula} if isinstance(formula, str) else set()


def substituted(text: str, names: Mapping[str, str]) -> str:
    """Replace whole names in a formula's text."""
    return NAME.sub(lambda name: names.get(name[0], name[0]), text)


@np.errstate(all="ignore")
def evaluate(
    formula: Formula, values: Mapping[str, Array | float], total: Callable[[Floats], Floats | float] = math.fsum
) -> Floats:
    """Evaluate a formula on numbers or arrays, with `total` as its `sum`.

    An impossible step, such as the logarithm of a negative, gives NaN or infinity for the caller to judge.
    """
    return np.asarray(_value(formula, values, total))


def _value(formula: Formula, values: Mapping[str, Array | float], total: Callable[[Floats], Floats | float]) -> Any:
    if not isinstance(formula, Operation):
        value = values[formula] if isinstance(formula, str) else formula
        return np.float64(value) if isinstance(value, (float, int)) else np.asarray(value, dtype=float)[()]
    first = _value(formula.operands[0], values, total)
    if len(formula.operands) == 2:
        return _ARITHMETIC[formula.name](first, _value(formula.operands[1], values, total))
    return np.float64(total(np.atleast_1d(first))) if formula.name == "sum" else _ARITHMETIC[formula.name](first)
