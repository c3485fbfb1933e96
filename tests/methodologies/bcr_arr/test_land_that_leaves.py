"""The case's acacia loses no soil, and gains 0.8 t C/ha in each year from 2020."""

import pytest
from pytest import approx

from tests.methodologies.biocarbon import (
    CO2,
    assert_formulas_give_their_values,
    end_contract,
    expected,
    pick,
    settings,
)
from tests.support.projects import Evaluated, configure, edit_rows

SOIL_TCO2E_HA_YR = 0.8 * CO2
YEARS_TO_V2 = 6 + 76 / 365
SHRUBS_PER_COVER_PCT = CO2 * 0.47 * 1.4 * 0.1 * 185 / 100


def total(result, pool, stratum="acacia", **key):
    return pick(result.rows("pool_changes"), "change_tco2e", pool=pool, stratum=stratum, **key)


@pytest.mark.parametrize(
    ("renewal", "staying_ha"),
    [
        (None, 28.1),
        ({"contract_id": "R203"}, 36.1),
        ({"contract_id": "R203", "area_ha": 5}, 33.1),
        ({"contract_id": "C203", "area_ha": 5}, 33.1),
    ],
)
def test_only_the_land_that_stays_keeps_its_soil_in_the_credits_and_the_projection(arr, renewal, staying_ha):
    end_contract(arr, "C203", "2023-12-31", "v2", renewal)
    species = settings(arr)["species"]
    species["Acacia mangium"]["increment_m3_ha_yr"] = 0  # so that its soil is all that is projected
    configure(arr, species=species, crediting_years=10)
    result = Evaluated(arr)
    assert total(result, "soil") == approx(staying_ha * YEARS_TO_V2 * SOIL_TCO2E_HA_YR)
    in_2023 = (36.1 - 4 * (36.1 - staying_ha)) * SOIL_TCO2E_HA_YR
    assert total(result, "soil", vintage=2023) == approx(in_2023)
    assert pick(result.rows("projections"), "removals_tco2e", year=2023) == approx(in_2023)
    assert result.total("removals_tco2e", "projections") == approx(staying_ha * 8 * SOIL_TCO2E_HA_YR)
    assert_formulas_give_their_values(result)


def test_a_stratum_that_leaves_keeps_nothing_in_any_pool(arr):
    for name in ("C201", "C202", "C203"):
        end_contract(arr, name, "2023-12-31", "v2")
    result = Evaluated(arr)
    for pool in ("trees", "dead_wood", "litter", "soil"):
        assert total(result, pool, period="v1") > 1
        assert total(result, pool) == approx(0, abs=1e-9)
    assert total(result, "shrubs") == approx(-36.1 * 13 * SHRUBS_PER_COVER_PCT)


def test_land_that_leaves_takes_its_shrubs_and_dead_matter(arr):
    end_contract(arr, "C203", "2023-12-31", "v2", {"contract_id": "C203", "area_ha": 5})
    edit_rows(arr / "shrubs.csv", lambda rows: rows[5].update(crown_cover_pct=20))
    result, stocks = Evaluated(arr), expected("arr-permanent", "stratum_stocks", campaign="v2")
    mean = pick(stocks, "mean_tco2e_ha", stratum="acacia")
    assert total(result, "litter") == total(result, "dead_wood") == approx(0.01 * 33.1 * mean)
    assert total(result, "shrubs", period="v2") == approx((33.1 * 20 - 36.1 * 10) * SHRUBS_PER_COVER_PCT)


def test_soil_that_has_not_made_good_its_loss_is_not_refunded(arr):
    end_contract(arr, "C103", "2023-12-31", "v2")
    loss_tc_ha, gain_tc_ha = 0.1 * 47 * 0.97, (47 - 0.9 * 47 * 0.97) / 20
    hectare_years = 21.1 * (1 + YEARS_TO_V2) + 9.5 * 5
    assert total(Evaluated(arr), "soil", "pine") == approx(CO2 * (hectare_years * gain_tc_ha - 30.6 * loss_tc_ha))
