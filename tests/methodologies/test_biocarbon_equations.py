"""BioCarbon's equations on numbers worked out by hand, and the sources that their amounts carry."""

import math

import numpy as np
import pytest

from rodal.methodologies.bcr_arr import equations as arr_eq
from rodal.methodologies.bcr_wetlands import equations as wetlands_eq
from tests.support.projects import Evaluated


@pytest.mark.parametrize(("initial_tc_ha", "gain_tc_ha_yr"), [(40, 0.55), (20, 0.8), (60, -0.35)])
def test_soil_returns_to_its_reference_at_no_more_than_the_most(initial_tc_ha, gain_tc_ha_yr):
    loss = arr_eq.SOIL_LOSS(initial_tc_ha=initial_tc_ha, soil_loss_pct=10)
    stocks = {"reference_tc_ha": 47, "initial_tc_ha": initial_tc_ha, "loss_tc_ha": loss}
    assert arr_eq.SOIL_GAIN(soil_years=20, soil_most_gain_tc_ha_yr=0.8, **stocks) == pytest.approx(gain_tc_ha_yr)


@pytest.mark.parametrize(("natural_to_ha", "rate"), [(500, math.log(2) / 5), (1000, 0), (1200, 0)])
def test_a_loss_of_cover_is_positive_and_a_gain_is_no_loss(natural_to_ha, rate):
    found = wetlands_eq.LOSS_RATE(natural_from_ha=1000, natural_to_ha=natural_to_ha, from_year=2016, to_year=2021)
    assert found == pytest.approx(rate)


def test_the_released_functions_still_give_their_values():
    from rodal.carbon import land_change, pools

    assert pools.shrubs_tco2e_ha(30, 200, 0.1, 0.4, 0.47) == pytest.approx(14.476)
    assert pools.soil_gain_tc_ha_yr(47, 40, 4, 20, 0.8) == pytest.approx(0.55)
    harvests = np.array([[2, 0], [300, np.nan], [90, np.nan], [4, 4]])
    assert pools.harvested_dry_t_ha(*harvests) == pytest.approx([1.5, 0])
    assert pools.cylinder_density_g_cm3(100, 2, 5) == pytest.approx(5 / math.pi)
    assert pools.soil_layer_tc_ha(2, 1.1, 30) == pytest.approx(66)
    assert land_change.loss_rate_per_yr(1000, 500, 5) == pytest.approx(math.log(2) / 5)


@pytest.mark.parametrize(
    ("case", "sources"),
    [
        ("arr", {"shrubs": "BCR0001, eq. 12, 13", "litter": "BCR0001, eq. 15", "soil": "BCR0001, eq. 20"}),
        ("wetland", {"soil": "eq. 20", "conservation": "eq. 26, 30", "leakage_belt": "eq. 28, 32"}),
    ],
)
def test_each_amount_names_its_equation(request, case, sources):
    rows = Evaluated(request.getfixturevalue(case)).rows("credit_terms")
    for item, source in sources.items():
        assert {source in row["equation_sources"] for row in rows if row["item"] == item} == {True}
