import math
import statistics

import pytest
from pytest import approx
from scipy.stats import t

from tests.methodologies.biocarbon import (
    CO2,
    assert_formulas_give_their_values,
    end_contract,
    expected,
    merge,
    pick,
    places,
    sample_litter,
)
from tests.support.projects import Evaluated, configure, edit_rows

PER_T = 0.37 * CO2
RISING = {"v1": 2, "v2": 5, "v3": 6}


def litter(result, term="removals", **key):
    key |= {"item": "litter", "stratum": "acacia", "term": term}
    return sum(row["tco2e"] for row in result.rows("credit_terms") if key.items() <= row.items())


def add_third_campaign(folder):
    def again(rows):
        later = [row | {"campaign": "v3"} for row in rows if row["campaign"] == "v2"]
        return rows + [row | {"date": "2026-11-02"} if "date" in row else row for row in later]

    for name in ("plots", "trees", "shrubs"):
        edit_rows(folder / f"{name}.csv", again)


def test_the_first_sample_opens_the_pool_and_a_change_is_discounted_on_the_difference(arr):
    sample_litter(arr, lambda plot: RISING[plot["campaign"]] + int(plot["plot_id"]))
    result = Evaluated(arr)
    assert (litter(result, period="v1"), litter(result, period="v2")) == approx((0, 36.1 * 3 * PER_T))
    half_width_t_ha = math.sqrt(2) * t.ppf(0.95, 11) * statistics.stdev([1, 2, 3, 4] * 3) / math.sqrt(12)
    assert 0.2 < half_width_t_ha / 3 <= 0.3
    assert litter(result, "uncertainty_discount") == approx(0.75 * 36.1 * half_width_t_ha * PER_T)
    stocks = result.rows("pool_stocks")
    assert pick(stocks, "mean_tco2e_ha", campaign="v2", stratum="acacia", pool="litter") == approx(7.5 * PER_T)
    trees = pick(expected("arr-permanent", "stock_changes"), "change_tco2e")
    assert pick(result.rows("pool_changes"), "change_tco2e", pool="dead_wood") == approx(0.01 * trees)
    assert_formulas_give_their_values(result)


def test_dead_wood_takes_the_trees_carbon_fraction_and_needs_no_site(arr):
    sample_litter(arr, lambda plot: RISING[plot["campaign"]])
    edit_rows(arr / "quadrats.csv", lambda rows: [row | {"pool": "Madera muerta"} for row in rows])
    configure(arr, pools=None, site=None, sampled_pools=["dead_wood"])
    assert pick(Evaluated(arr).rows("pool_changes"), "change_tco2e", pool="dead_wood") == approx(66.7 * 3 * 0.47 * CO2)


def test_each_contract_may_count_for_its_area(arr):
    merge(arr, "parameters", plot_weights="area")
    sample_litter(arr, lambda plot: 5 if (plot["campaign"], plot["contract_id"]) == ("v2", "C203") else 2)
    assert litter(Evaluated(arr)) == approx(8 * 3 * PER_T)


@pytest.mark.parametrize("campaign", ["v1", "v2"])
def test_a_pool_sampled_in_one_campaign_alone_earns_nothing(arr, campaign):
    sample_litter(arr, lambda plot: 5 if plot["campaign"] == campaign else None)
    result = Evaluated(arr)
    assert litter(result) == 0
    assert len(result.findings("pool_not_sampled", "warning")) == 2 and not result.findings("method_changed")


def test_plots_with_no_quadrat_are_left_out_and_not_taken_as_zero(arr):
    sample_litter(arr, lambda plot: None if plot["campaign"] == "v1" and plot["plot_id"] != "1" else 5)
    assert litter(Evaluated(arr)) == approx(0, abs=1e-9)


def test_a_pool_that_was_credited_and_is_no_longer_sampled_is_held(arr):
    add_third_campaign(arr)
    sample_litter(arr, lambda plot: {"v1": 2, "v2": 5}.get(plot["campaign"]))
    held = Evaluated(arr).findings("method_changed", "hold")
    assert sorted(finding.at_stake_tco2e for finding in held) == approx([30.6 * 3 * PER_T, 36.1 * 3 * PER_T])
    assert {str(finding.holds_from) for finding in held} == {"2026-11-02"}


def test_a_campaign_that_skips_the_pool_is_bridged(arr):
    add_third_campaign(arr)
    sample_litter(arr, lambda plot: {"v1": 2, "v3": 6}.get(plot["campaign"]))
    result = Evaluated(arr)
    assert (litter(result, period="v2"), litter(result, period="v3")) == approx((0, 36.1 * 4 * PER_T))


@pytest.mark.parametrize(("leaving", "staying_ha"), [(["C203"], 28.1), (["C201", "C202", "C203"], 0)])
def test_land_that_leaves_gives_back_what_it_earned(arr, leaving, staying_ha):
    add_third_campaign(arr)
    # C203 is the poorest, so the stratum's mean rises when it leaves.
    sample_litter(arr, lambda plot: RISING[plot["campaign"]] + 10 * (plot["contract_id"] != "C203"))
    for name in leaving:
        end_contract(arr, name, "2026-06-30", "v3")
    result = Evaluated(arr)
    assert litter(result, period="v2") == approx(36.1 * 3 * PER_T)
    assert litter(result) == approx(staying_ha * 4 * PER_T, abs=1e-9)
    assert_formulas_give_their_values(result)


def test_land_that_joins_is_not_credited_for_the_litter_that_it_had(arr):
    edit_rows(arr / "contracts.csv", lambda rows: rows[5].update(start_date="2023-01-01"))
    for name in ("plots", "trees"):
        edit_rows(
            arr / f"{name}.csv", lambda rows: [r for r in rows if (r["campaign"], r["contract_id"]) != ("v1", "C203")]
        )
    sample_litter(arr, lambda plot: 20 if plot["contract_id"] == "C203" else RISING[plot["campaign"]])
    assert litter(Evaluated(arr)) == approx(28.1 * 3 * PER_T)


def test_quadrats_change_nothing_until_their_pool_is_listed(arr):
    sample_litter(arr, lambda plot: RISING[plot["campaign"]])
    configure(arr, sampled_pools=None)
    result = Evaluated(arr)
    assert result.total("net_tco2e") == approx(pick(expected("arr-permanent", "credits"), "net_tco2e"))
    assert places(result, rule="pool_not_counted") == {("pool_not_counted", "quadrats.csv", 2)}
