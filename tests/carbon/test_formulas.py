"""Users' formulas are arithmetic and nothing else."""

import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rodal.carbon.biomass import STEM_VARIABLES, own_equation
from rodal.carbon.formula import FormulaError, evaluate, parse_formula

STEM = {"d": 20.0, "h": 18.0, "rho": 0.5}


def value_of(text):
    return float(evaluate(parse_formula(text, STEM_VARIABLES), STEM))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 + 3 * d", 62),
        ("2 * d^2", 800),
        ("d^2 * h + 1", 7201),
        ("-d^2", -400),
        ("2^3^2", 512),
        ("d^-1", 0.05),
        ("d - h - 1", 1),
        ("d / 2 / 5", 2),
        ("d / 2 * 5", 50),
        ("ln(d)^2", math.log(20) ** 2),
        ("exp(ln(d)) + log10(100) + sqrt(16)", 26),
        ("1e-2 * D + .5 + 1.", 1.7),
        ("0.5 × d² − h ÷ 2", 191),
        ("d ** 2\n  * RHO", 200),
    ],
)
def test_precedence_and_spelling(text, expected):
    assert value_of(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        *("", "d +", "(d", "d) + (h", "2 d", "2d", "2(d)", "d²5", "0,5 * d", "exp(1,5)", "exp()", "exp", "d(2)"),
        *("d // 2", "d % 2", "d < 2", "d if h else rho", "not d", "True", "1j", "0x10", "1_000", "1e999", "d # note"),
        *("d.real", "[d]", "'d'", "lambda: d", "__import__('math')", "exp(*d)", "exp(x=d)", "d; h", "d\0"),
        *("(" * 240 + "d" + ")" * 240, "-" * 499 + "d", "9" * 499),
    ],
)
def test_anything_else_is_refused_in_both_languages(text):
    with pytest.raises(FormulaError) as refusal:
        own_equation(text, gives_volume=False)
    assert refusal.value.text.en.startswith("the formula")
    assert "fórmula" in refusal.value.text.es


@pytest.mark.parametrize(("text", "name"), [("log(d)", "log"), ("0.1 * dap^2", "dap"), ("max(d, h)", "max")])
def test_an_unknown_name_is_named(text, name):
    with pytest.raises(FormulaError, match=f"uses {name}; it may use only d, h, rho and exp, ln, log10, sqrt"):
        value_of(text)


def test_an_impossible_step_gives_no_number_and_takes_no_time():
    assert value_of("9^9^9^9^9") == math.inf
    assert math.isnan(value_of("ln(-d)"))
    assert math.isnan(value_of("(-d)^0.5"))


def test_kilograms_become_tonnes_and_a_volume_takes_density_and_bef():
    stem = [np.array([value]) for value in (20.0, 18.0, 0.5, 1.2)]
    assert own_equation("d + h", gives_volume=False).above_ground_t(*stem) == pytest.approx([0.038])
    assert own_equation("7", gives_volume=False).above_ground_t(*stem) == pytest.approx([0.007])
    assert own_equation("1 + d / 100", gives_volume=True).above_ground_t(*stem) == pytest.approx([0.72])


def _is_refused_or_gives_a_number(text):
    try:
        equation = own_equation(text, gives_volume=False)
    except FormulaError:
        return False
    assert equation.above_ground_t(*[np.ones(3)] * 4).shape == (3,)
    assert equation.variables <= set(STEM_VARIABLES)
    return True


def test_jumbled_tokens_never_crash():
    chance = random.Random(3)
    tokens = ["d", "h", "rho", "2", "0.5", "1e9", "exp(", "ln(", "sqrt(", *"()+-*/^,. ²e", "**", "if", "or", "await"]
    texts = ("".join(chance.choices(tokens, k=chance.randint(1, 9))) for _ in range(8000))
    assert 100 < sum(map(_is_refused_or_gives_a_number, texts)) < 7000


@given(st.text(max_size=60))
def test_any_text_never_crashes(text):
    _is_refused_or_gives_a_number(text)
