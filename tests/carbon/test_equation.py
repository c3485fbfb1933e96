"""One statement gives the number, the arithmetic for the verifier, the words and the spreadsheet's formula."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import SIGNS
from rodal.carbon.equation import Equation, stated_in
from rodal.carbon.formula import FormulaError
from rodal.carbon.working import Working
from rodal.reports.equation_words import sentences
from rodal.reports.workbook.formulas import Live, applied

MASS = Equation("mass_t = volume_m3 * density", "Made up, eq. 1")
VOLUME = Equation("volume_m3 = d^2 / 100 + 1", "Made up, eq. 2")


def test_it_takes_numbers_and_arrays_and_passes_over_other_names():
    assert (MASS.result, MASS.variables) == ("mass_t", ("volume_m3", "density"))
    assert MASS(volume_m3=np.array([2.0, 4]), density=0.5, other=None).tolist() == [1, 2]
    assert VOLUME.number(d=20) == 5


def test_a_working_keeps_the_arithmetic_and_sources_of_its_parts():
    working = MASS.worked(volume_m3=VOLUME.worked(d=20), density=Working.given("teak_density", 0.5), other=1)
    assert working == Working(
        2.5, "(d^2 / 100 + 1) * teak_density", {"d": 20, "teak_density": 0.5}, "Made up, eq. 1; Made up, eq. 2"
    )


def test_one_equation_is_written_into_another():
    whole = MASS.where(VOLUME).cited("Ours, eq. 9")
    assert (str(whole), whole.number(d=20, density=0.5)) == ("mass_t = (d^2 / 100 + 1) * density", 2.5)
    assert whole.source == "Ours, eq. 9; Made up, eq. 1; Made up, eq. 2"


def test_a_sum_is_exact_or_by_group():
    assert shared.MEAN.number(plot_tco2e_ha=np.array([1e16, 3, -1e16]), n=3) == 1
    means = shared.MEAN.by_group(np.array([1, 0, 1]), 2, plot_tco2e_ha=np.array([1.0, 5, 3]), n=np.array([1, 2]))
    assert means.tolist() == [5, 2]


def test_an_impossible_step_gives_no_exception():
    assert math.isnan(Equation("y = (0 - x)^0.5").number(x=4))
    assert Equation("y = 1 / x").number(x=0) == math.inf


@pytest.mark.parametrize("statement", ["d * 2", "y = ", "y = open(d)", "y = d.real", "y = max(d)", "y = d = 2"])
def test_what_is_not_arithmetic_is_refused_where_it_is_stated(statement):
    with pytest.raises(FormulaError):
        Equation(statement)


def test_a_modules_equations_are_listed_in_its_order():
    assert stated_in(SimpleNamespace(B=VOLUME, LIMIT=3, BY_KIND={"a": MASS, "b": VOLUME})) == (VOLUME, MASS)


def test_the_spreadsheets_formula_and_the_words_follow_the_statement():
    plots, mean, count = Live("A1:A3", np.array([1.0, 2, 6])), Live("B1", 3.0), Live("C1", 3.0)
    deviation = applied(shared.DEVIATION, plot_tco2e_ha=plots, mean_tco2e_ha=mean, n=count)
    assert (deviation.text, deviation.value) == ("SQRT(SUMPRODUCT((A1:A3-B1)^2)/(C1-1))", math.sqrt(7))
    words = sentences(shared.STANDARD_ERROR, shared.STOCK)
    assert words.es == "Error estándar = desviación / √n. Existencias = área × media. "


def test_the_terms_signs():
    assert [term for term, sign in SIGNS.items() if sign == 1] == ["removals", "avoided"]
    assert sum(SIGNS.values()) == 2 - 5
