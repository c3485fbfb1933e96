"""The published check values, and the arithmetic of rodal.carbon."""

import math
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rodal.accounting.inventory.strata import Estimator
from rodal.carbon import days, groups, sampling
from rodal.carbon.biomass import CAIRNS_ROOTS, EQUATIONS
from rodal.carbon.heights import curve_height_m, fit_heights
from rodal.carbon.shared_equations import BURBANO_MELINA


def mass_t(name, d, h=np.nan, rho=np.nan, bef=1.0):
    return EQUATIONS[name].above_ground_t(*(np.array([value], float) for value in (d, h, rho, bef)))[0]


def test_published_stems():
    assert mass_t("chave2014", 30, 25, 0.6) == pytest.approx(0.7231374, abs=5e-8)
    assert BURBANO_MELINA(d=20, h=18) == pytest.approx(0.188573, abs=5e-7)
    assert mass_t("burbano_melina", 20, 18, 0.4, 1.3) == pytest.approx(0.188573 * 0.4 * 1.3, abs=5e-7)
    assert mass_t("alvarez2012_moist", 20, rho=0.5) == pytest.approx(0.23210, abs=5e-6)
    assert mass_t("hughes1999_palm", 10, 9) == pytest.approx(math.exp(3.627) * 900**0.5768 * 1.02e-6)


def test_only_equations_with_a_height_ask_for_one():
    assert [name for name, equation in EQUATIONS.items() if "h" not in equation.variables] == ["alvarez2012_moist"]
    assert [name for name, equation in EQUATIONS.items() if "rho" not in equation.variables] == ["hughes1999_palm"]


def test_roots_from_the_plots_mass():
    expected = [math.exp(-1.085 + 0.9256 * math.log(100)) / 100, 0]
    assert CAIRNS_ROOTS.root_ratio(np.array([100.0, 0.0])) == pytest.approx(expected)


def test_uncertainty_of_the_cdm_example():
    estimator = Estimator()
    t = sampling.quantile(estimator.confidence_pct, 34 - estimator.lost_degrees)
    assert sampling.uncertainty_pct(45.328, t * 12.776 / math.sqrt(34)) == pytest.approx(8.18, abs=0.005)


def test_quantiles():
    assert sampling.quantile(90) == pytest.approx(1.6448536, abs=5e-8)
    assert sampling.quantile(90, np.array([1, 10, 30])) == pytest.approx([6.314, 1.812, 1.697], abs=5e-4)


def test_one_plot_has_no_deviation():
    with np.errstate(all="ignore"):
        means, deviations = sampling.means_and_deviations(np.array([5.0, 1, 3]), np.array([0, 1, 1]), 2)
    assert means.tolist() == [5, 2]
    assert math.isnan(deviations[0])
    assert deviations[1] == pytest.approx(math.sqrt(2))


def test_the_published_discount():
    assert (60 - sampling.discount(60, 9), 60 + sampling.discount(60, 9)) == (57.75, 62.25)


def test_a_loss_is_deepened_and_zero_loses_the_whole_half_width():
    assert -60 - sampling.discount(-60, 9) == -62.25
    assert sampling.discount(0, 9) == 9
    assert sampling.discount(0, 0) == 0


@pytest.mark.parametrize(("bound", "at", "above"), [(10, 0, 0.25), (15, 0.25, 0.5), (20, 0.5, 0.75), (30, 0.75, 1)])
def test_each_bound_belongs_to_the_lower_band(bound, at, above):
    values = [sign * value / 7 for value in range(1, 400) for sign in (1, -1)]
    widths = [abs(value) * (bound / 100) for value in values]
    assert any(100 * width / abs(value) > bound for value, width in zip(values, widths, strict=True))
    for value, width in zip(values, widths, strict=True):
        assert sampling.discount(value, width) == width * at
        assert sampling.discount(value, width * 1.000001) == width * 1.000001 * above


def test_a_shared_discount_follows_the_size_of_each_change():
    # U = 50 / |300 − 100| = 25 %, so 75 % of 50.
    assert sampling.shared_discounts([300, -100], 50) == [28.125, 9.375]
    assert sampling.shared_discounts([0, 0], 50) == [25, 25]


def test_correlation_is_undefined_where_a_side_does_not_vary():
    assert sampling.correlation(np.array([1.0, 2, 3]), np.array([1.0, 3, 2])) == pytest.approx(0.5)
    assert math.isnan(sampling.correlation(np.full(3, 0.1), np.array([1.0, 3, 2])))


CURVES = {
    "log_linear": (lambda d: math.exp(0.8 + 0.7 * math.log(d)), (0.8, 0.7)),
    "curtis": (lambda d: math.exp(3.4 - 9 / d), (3.4, -9)),
    "michaelis": (lambda d: 41 * d / (23 + d), (41, 23)),
    "weibull": (lambda d: 33 * (1 - math.exp(-((d / 21) ** 1.2))), (33, 21, 1.2)),
}
DIAMETERS_CM = np.arange(6.0, 46, 2)


@pytest.mark.parametrize("model", CURVES)
def test_a_height_curve_is_recovered(model):
    curve, coefficients = CURVES[model]
    heights_m = np.array([curve(d) for d in DIAMETERS_CM])
    fit = fit_heights(model, DIAMETERS_CM, heights_m)
    assert fit.coefficients[: len(coefficients)] == pytest.approx(coefficients, rel=1e-6)
    assert (fit.n, fit.rmse_m) == (20, pytest.approx(0, abs=1e-6))


@pytest.mark.parametrize("model", CURVES)
def test_a_fit_is_least_squares_with_no_correction(model):
    heights_m = np.array([CURVES[model][0](d) for d in DIAMETERS_CM]) * np.random.default_rng(2).uniform(0.8, 1.2, 20)
    scale = np.log if model in ("log_linear", "curtis") else np.asarray
    fit = fit_heights(model, DIAMETERS_CM, heights_m)

    def squares(coefficients):
        return ((scale(curve_height_m(model, DIAMETERS_CM, *coefficients)) - scale(heights_m)) ** 2).sum()

    for nudge in np.vstack([np.eye(3), -np.eye(3)]):
        assert squares(fit.coefficients * (1 + nudge / 1e4)) >= squares(fit.coefficients)
    errors_m = curve_height_m(model, DIAMETERS_CM, *fit.coefficients) - heights_m
    assert fit.rmse_m == pytest.approx(math.sqrt(sum(errors_m**2) / 20))


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize("heights_m", [np.full(20, 12.0), 30 - DIAMETERS_CM / 2, DIAMETERS_CM**2 / 20])
def test_flat_falling_or_convex_heights_still_give_a_curve_among_them(model, heights_m):
    fit = fit_heights(model, DIAMETERS_CM, heights_m)
    middle_m = curve_height_m(model, np.array(25.0), *fit.coefficients)
    assert heights_m.min() - 0.01 <= middle_m <= heights_m.max() + 0.01


def test_a_fit_needs_eight_stems_of_three_diameters():
    def fits(*dbh_cm):
        return fit_heights("log_linear", np.array(dbh_cm, float), np.array(dbh_cm, float)) is not None

    assert fits(5, 5, 5, 6, 6, 6, 7, 7)
    assert not fits(5, 6, 7, 8, 9, 10, 11)
    assert not fits(5, 5, 5, 5, 6, 6, 6, 6, 6)


def test_an_interval_leaves_out_its_opening_day_and_counts_leap_days():
    assert days.days_by_vintage(date(2019, 12, 31), date(2021, 1, 1)) == {2020: 366, 2021: 1}
    assert days.days_by_vintage(date(2020, 2, 28), date(2020, 3, 1)) == {2020: 2}
    assert days.years_later(date(2020, 2, 29), 1) == date(2021, 2, 28)


@given(st.lists(st.tuples(*[st.sampled_from([-1, 0, 1, 7, 2**31 - 2])] * 3), min_size=1, max_size=30))
def test_groups_are_numbered_in_the_order_of_their_codes(rows):
    found = groups.group_by(*np.array(rows).T)
    distinct = sorted(set(rows))
    assert found.index.tolist() == [distinct.index(row) for row in rows]
    assert found.first.tolist() == [rows.index(row) for row in distinct]
