import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rodal.carbon import sample_size as size


def test_the_timber_cruising_handbook_s_example():
    """USDA FSH 2409.12: 1,000 plots fit, the variation is 48.5 %, t is 2 and the error 10 %, which gives 86."""
    assert round(size.sample_size(np.array([50.0]), np.array([48.5]), 10, 500, 95.45)) == 86


def test_a_small_sample_is_sized_again_with_student_s_t():
    # N 100,000; Σws = 24 and Σws² = 640. With 1.6449 it is 15.6 plots, so t is taken at 15 degrees: 1.7531.
    area_ha, deviation = np.array([4000.0, 1000]), np.array([20.0, 40])
    plots = size.sample_size(area_ha, deviation, 10, 500, 90)
    assert plots == pytest.approx(1e5 * 1.7531**2 * 24**2 / (1e5 * 100 + 1.7531**2 * 640), rel=1e-4)
    assert size.neyman_allocation(plots, area_ha, deviation).tolist() == [12, 6]


def test_a_large_sample_has_no_finite_population():
    plots = size.large_sample_size(np.array([4.0, 1]), np.array([20.0, 40]), 10, 95)
    assert plots == pytest.approx((1.95996 * 24 / 10) ** 2, rel=1e-5)


def test_floating_point_adds_no_plot():
    assert size.rounded_up(size.plots_at_intensity(0.1 + 0.2, 50, 500)) == 3
    assert size.plots_that_fit(0.35, 500) == 7


@given(
    st.lists(st.tuples(st.floats(0.1, 500), st.integers(0, 6)), min_size=1, max_size=9),
    st.integers(0, 200),
    st.floats(0, 1, exclude_max=True),
)
def test_sharing_keeps_the_minimums_and_the_total(parts, plots, offset):
    area_ha, least = map(np.array, zip(*parts, strict=True))
    shared = size.shared_by_area(plots, area_ha, least, offset)
    assert (shared >= least).all() and shared.sum() == max(plots, least.sum())


def test_a_small_contract_is_sampled_as_often_as_its_area_deserves():
    draws = [size.shared_by_area(4, np.array([1.0, 12, 27]), np.zeros(3, int), (i + 0.5) / 100) for i in range(100)]
    assert np.mean(draws, axis=0) == pytest.approx([0.1, 1.2, 2.7])
