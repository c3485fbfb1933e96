"""An amount together with the formula and the numbers that give it."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rodal.carbon.formula import ALL_FUNCTIONS, NAME, evaluate, parse_formula, substituted


@lru_cache(maxsize=1024)
def joined_sources(*sources: str) -> str:
    """Join citations with semicolons, each one once."""
    return "; ".join(dict.fromkeys(filter(None, "; ".join(sources).split("; "))))


@lru_cache(maxsize=1024)
def _product(*formulas: str) -> str:
    return " * ".join(f"({formula})" if set(formula) & set("+-") else formula for formula in formulas)


def inputs_json(inputs: Mapping[str, float]) -> str:
    """Write a formula's named numbers as the JSON object of the warehouse's `inputs` columns."""
    return json.dumps({name: float(value) for name, value in inputs.items()})


@dataclass(frozen=True, slots=True)
class Working:
    """An amount, and the arithmetic that a verifier can redo.

    `Equation.worked` makes one. The workbook ties an input to a live cell when the input is named after a parameter,
    or after a column of the same period and stratum in `stock_changes`.
    """

    value: float
    formula: str
    inputs: Mapping[str, float]
    sources: str = ""
    """Where the equations in the formula are published."""

    @classmethod
    def given(cls, name: str, value: float) -> "Working":
        """Wrap a number that enters the arithmetic under this name."""
        return cls(value, name, {name: value})

    @classmethod
    def parameter(cls, name: str, value: float) -> "Working":
        """Wrap a row of `parameters`, under its name with underscores for whatever a formula cannot hold."""
        return cls.given(re.sub(r"[^A-Za-z0-9_]", "_", name), value)

    @classmethod
    def solved(cls, formula: str, /, **parts: "Working | float") -> "Working":
        """Evaluate a formula on its parts. A part that is a Working is written out in its place."""
        workings = {name: part if isinstance(part, Working) else cls.given(name, part) for name, part in parts.items()}
        tree = parse_formula(formula, tuple(parts), ALL_FUNCTIONS)
        value = float(evaluate(tree, {name: working.value for name, working in workings.items()}))
        written = {name: w.formula if w.formula in w.inputs else f"({w.formula})" for name, w in workings.items()}
        used = [workings[name] for name in NAME.findall(formula) if name in workings]
        inputs = {name: number for working in used for name, number in working.inputs.items()}
        return cls(value, substituted(formula, written), inputs, joined_sources(*(w.sources for w in used)))

    @classmethod
    def total(cls, amounts: Sequence["Working"]) -> "Working":
        """Add up amounts, written out term by term so that a workbook can tie each input to its cell."""
        formula, sources = " + ".join(w.formula for w in amounts), joined_sources(*(w.sources for w in amounts))
        inputs = {name: value for amount in amounts for name, value in amount.inputs.items()}
        return cls(math.fsum(amount.value for amount in amounts), formula or "0", inputs, sources)

    def times(self, other: "Working") -> "Working":
        """Multiply two amounts, and join their arithmetic."""
        formula, sources = _product(self.formula, other.formula), joined_sources(self.sources, other.sources)
        return Working(self.value * other.value, formula, {**self.inputs, **other.inputs}, sources)

    def stored(self) -> dict[str, object]:
        """Give the `tco2e`, `formula` and `inputs` cells of a result table's row."""
        return {"tco2e": self.value, "formula": self.formula, "inputs": inputs_json(self.inputs)}
