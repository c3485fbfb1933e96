"""A step of an explanation: an equation, the same with its numbers, and what they give."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rodal.carbon import shared_equations as shared
from rodal.carbon.equation import Equation
from rodal.carbon.formula import NAME
from rodal.core.language import Language, Text
from rodal.reports.equation_words import left_side, right_side, with_signs

_AMOUNT = re.compile(r"_tco2e(__\d+)?$|^(" + "|".join((*shared.NET.variables, "net", "buffer")) + ")$")
_SUM = re.compile(r"sum\(((?:[^()]|\([^()]*\))*)\)")
_MOST_TERMS = 12
_INDENT = "  "
_WIDTH = 118
_SHEET, _ROW = Text("sheet", "hoja"), Text("row", "fila")
COLUMNS = ("depth", "subject", "equation", "numbers", "value", "unit", "file", "sheet", "row")


@dataclass(frozen=True, slots=True)
class Step:
    """One line of an explanation, with the place in the user's files that it comes from."""

    depth: int
    subject: Text | str
    equation: Text | str = ""
    numbers: str = ""
    value: float | None = None
    unit: str = ""
    file: str | None = None
    sheet: str | None = None
    row: int | None = None

    def at(self, record: Mapping[str, Any]) -> "Step":
        """Copy the step, with this record's file, sheet and row."""
        return replace(self, file=record["file"], sheet=record["sheet"], row=record["row"])

    def as_row(self, language: Language) -> tuple[object, ...]:
        """Give the step's cells in the order of COLUMNS."""
        return tuple(_in(getattr(self, name), language) for name in COLUMNS)

    def as_text(self, language: Language) -> str:
        """Write the step for a terminal, indented by its depth; a long one takes two lines."""
        place = (self.file, self.sheet and f"{_SHEET.in_(language)} {self.sheet}")
        where = ", ".join(filter(None, (*place, f"{_ROW.in_(language)} {self.row}" if self.row else None)))
        # A line break in a user's name would pass for a step of its own.
        subject = " ".join(" · ".join(filter(None, (where, _in(self.subject, language)))).splitlines())
        value = "" if self.value is None else (amount if self.unit == "tCO2e" else exact)(self.value)
        numbers = "" if self.numbers == value else self.numbers
        sides = [side for side in (_in(self.equation, language), numbers, f"{value} {self.unit}".strip()) if side]
        indent = _INDENT * self.depth
        line = indent + ": ".join(filter(None, (subject, " = ".join(sides))))
        if len(line) > _WIDTH and self.equation and len(sides) > 1:
            line = f"{indent}{subject}: {sides[0]}\n{indent}{_INDENT}= {' = '.join(sides[1:])}"
        return f"\n{line}" if self.depth == 0 else line


def _in(content: Any, language: Language) -> Any:
    return content.in_(language) if isinstance(content, Text) else content


def amount(tco2e: float) -> str:
    """Write tCO2e to the hundredth of a tonne."""
    return f"{tco2e:z.2f}"


def exact(value: float) -> str:
    """Write a number with enough digits to redo the step by hand."""
    return f"{value:z.7g}" if abs(value) < 1e7 else f"{value:.0f}" if math.isfinite(value) else "∞"


def operand(number: str) -> str:
    """Put a negative number in brackets."""
    return f"({number})" if number.startswith("-") else number


def with_numbers(formula: str, inputs: Mapping[str, float | None]) -> str:
    """Write a formula with each input's number in the place of its name."""

    def number(found: re.Match[str]) -> str:
        value = inputs.get(found[0], inputs.get(found[0].lower()))
        return found[0] if value is None else operand(amount(value) if _AMOUNT.search(found[0]) else exact(value))

    return NAME.sub(number, formula)


def solved(
    depth: int, equation: Equation, result: float, unit: str, subject: Text | None = None, /, **inputs: Any
) -> Step:
    """Show a shared equation in words and in numbers. The input of a `sum` is given as its total."""
    numbers = with_signs(with_numbers(re.sub(r"sum\((\w+)\)", r"\1", equation.formula), inputs))
    return Step(depth, subject or left_side(equation), right_side(equation), numbers, result, unit)


def summed(
    depth: int, equation: Equation, result: float, unit: str, terms: Sequence[Mapping[str, Any]], subject: Text | None
) -> Step:
    """Show a shared equation with each `sum` written out over `terms`; in words alone if there are too many."""
    written = _SUM.sub(lambda of: f"({' + '.join(with_numbers(of[1], term) for term in terms)})", equation.formula)
    numbers = with_signs(re.sub(r"^sqrt\((.*)\)$", r"sqrt\1", written)) if len(terms) <= _MOST_TERMS else ""
    return Step(depth, subject or left_side(equation), right_side(equation), numbers, result, unit)


def more(depth: int, count: int, option: str) -> list[Step]:
    """Say how many rows were left out, if any, and which option shows them."""
    note = Text("… and {count} more; {option} shows them all.", "… y {count} más; {option} muestra todo.")
    return [Step(depth, note.format(count=count, option=option))] if count > 0 else []
