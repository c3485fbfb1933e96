"""An amount together with the formula and the numbers that give it."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass

from rodal.carbon.formula import FUNCTIONS, evaluate, parse_formula

_NAME = re.compile(r"\b[A-Za-z]\w*")


def inputs_json(inputs: Mapping[str, float]) -> str:
    return json.dumps({name: float(value) for name, value in inputs.items()})


@dataclass(frozen=True, slots=True)
class Working:
    """An amount, and the arithmetic that a verifier can redo.

    The formula has + - * / ^, exp, ln, log10, sqrt, min and max. The workbook ties an input to a live cell when it is
    named after a parameter, or after a column of the same period and stratum in `stock_changes`.
    """

    value: float
    formula: str
    inputs: Mapping[str, float]

    @classmethod
    def given(cls, name: str, value: float) -> "Working":
        return cls(value, name, {name: value})

    @classmethod
    def parameter(cls, name: str, value: float) -> "Working":
        """A row of `parameters`, under its name with underscores for whatever a formula cannot hold."""
        return cls.given(re.sub(r"[^A-Za-z0-9_]", "_", name), value)

    @classmethod
    def solved(cls, formula: str, /, **parts: "Working | float") -> "Working":
        """The formula's own value. A part that is a Working is written out in its place."""
        workings = {name: part if isinstance(part, Working) else cls.given(name, part) for name, part in parts.items()}
        tree = parse_formula(formula, tuple(parts), (*FUNCTIONS, "min", "max"))
        value = float(evaluate(tree, {name: working.value for name, working in workings.items()}))
        written = {name: w.formula if w.formula in w.inputs else f"({w.formula})" for name, w in workings.items()}
        used = [workings[name] for name in _NAME.findall(formula) if name in workings]
        inputs = {name: number for working in used for name, number in working.inputs.items()}
        return cls(value, _NAME.sub(lambda name: written.get(name[0], name[0]), formula), inputs)

    def times(self, other: "Working") -> "Working":
        formulas = (f"({w.formula})" if set(w.formula) & set("+-") else w.formula for w in (self, other))
        return Working(self.value * other.value, " * ".join(formulas), {**self.inputs, **other.inputs})

    def stored(self) -> dict[str, object]:
        return {"tco2e": self.value, "formula": self.formula, "inputs": inputs_json(self.inputs)}
