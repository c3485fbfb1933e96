from datetime import date

import pytest
from pytest import approx

from tests.methodologies.biocarbon import (
    assert_formulas_give_their_values,
    checklist,
    end_contract,
    expected,
    pick,
    places,
    write,
)
from tests.support.projects import Evaluated, configure, edit_rows

ZERO_BASELINE = {"earlier_cover_not_removed", "earlier_cover_not_harmed"}


def contract_mean(campaign, contract_id):
    return pick(expected("wetland", "plot_stocks"), "stock_tco2e_ha", campaign=campaign, contract_id=contract_id) / 4


def test_renewals_change_no_credit(wetland):
    for name in ("C102", "C202"):
        end_contract(wetland, name, "2023-06-30", "2025", {"contract_id": f"R{name}"})
    credits = Evaluated(wetland).rows("credits")
    for row in expected("wetland", "credits"):
        found = pick(credits, "net_tco2e", period=row["period"], vintage=int(row["vintage"]))
        assert found == approx(row["net_tco2e"], abs=1e-5)


def test_a_renewal_that_adds_restored_land_needs_a_new_stratum(wetland):
    end_contract(wetland, "C102", "2023-06-30", "2025", {"contract_id": "R102", "area_ha": 5})
    assert places(Evaluated(wetland), "error") == {("joins_after_opening", "contracts.csv", 6)}


def test_a_project_that_ends_early_closes_its_restored_stock(wetland):
    configure(wetland, crediting_years=20)
    edit_rows(wetland / "contracts.csv", lambda rows: [row | {"end_date": "2025-12-31"} for row in rows])
    result = Evaluated(wetland, as_of=date(2026, 1, 1))
    stock = pick(expected("wetland", "stratum_stocks"), "stock_tco2e", campaign="2025", stratum="replanted")
    assert pick(result.rows("credits"), "reversal_tco2e", period="closing") == approx(stock)
    assert_formulas_give_their_values(result)
    assert "closing" not in {row["period"] for row in Evaluated(wetland, as_of=date(2025, 12, 31)).rows("periods")}


def test_each_contract_may_count_for_its_area_in_both_activities(wetland):
    configure(wetland, parameters={"plot_weights": "area"})
    result = Evaluated(wetland)
    gains = {name: contract_mean("2025", name) - contract_mean("2021", name) for name in ("C101", "C102")}
    assert result.total("removals_tco2e") == approx(16.4 * gains["C101"] + 4.2 * gains["C102"])
    mean = (10.2 * contract_mean("2021", "C201") + 15.7 * contract_mean("2021", "C202")) / 25.9
    assert pick(result.rows("avoided_losses"), "emitted_tco2e_ha", year=2022) == approx(mean)
    pools = result.rows("pool_stocks")
    assert pick(pools, "mean_tco2e_ha", campaign="2021", stratum="flooded forest") == approx(mean)


@pytest.mark.parametrize(("lacking", "held"), [("2021", True), ("2025", False)])
def test_a_pool_that_appears_is_held_and_one_that_is_dropped_is_not(wetland, lacking, held):
    edit_rows(
        wetland / "quadrats.csv",
        lambda rows: [r for r in rows if (r["campaign"], r["pool"]) != (lacking, "litter") or r["contract_id"] > "C2"],
    )
    result = Evaluated(wetland)
    litter = pick(result.rows("pool_stocks"), "stock_tco2e", campaign="2025", stratum="replanted", pool="litter")
    assert [f.at_stake_tco2e for f in result.findings("method_changed", "hold")] == approx([litter] * held)


@pytest.mark.parametrize(("density", "held"), [(1.6, True), (0.8, False)])
def test_a_soil_density_that_is_measured_only_later_is_held_if_it_gains(wetland, density, held):
    # Eq. 10 gives 1.331 + 0.002 - 0.14 = 1.193 g/cm3.
    layer = {"carbon_pct": 2, "organic_matter_pct": "", "sand_pct": 20}
    edit_rows(
        wetland / "soils.csv",
        lambda rows: [r | layer | {"bulk_density_g_cm3": density if r["campaign"] == "2025" else ""} for r in rows],
    )
    found = [f for f in Evaluated(wetland).findings("method_changed", "hold") if "replanted" in f.message.en]
    assert [f.at_stake_tco2e for f in found] == approx([20.6 * 2 * (density - 1.193) * 50 * 44 / 12] * held)


def test_a_flood_after_the_last_campaign_holds_the_year_and_puts_its_land_at_risk(wetland):
    write(wetland, disturbances="date,kind,stratum,area_ha,loss_pct\n2025-08-01,flood,flooded forest,5.18,50")
    result = Evaluated(wetland)
    (held,) = result.findings("loss_not_measured", "hold")
    assert (held.file, held.row, held.holds_from) == ("disturbances.csv", 2, date(2025, 12, 31))
    credited = sum(row["net_tco2e"] for row in expected("wetland", "credits") if row["period"] != "2025")
    assert result.total("at_risk_tco2e", "credits_at_risk") == approx(0.1 * credited)


def test_a_zero_baseline_needs_its_two_conditions(wetland):
    configure(wetland, declarations={"additional": True})
    states = checklist(Evaluated(wetland))
    assert (states["additional"], {states[key] for key in ZERO_BASELINE}) == ("met", {"open"})
    assert {"not_required_by_law", "baseline_scenario_identified", "leakage_belt_within_reach"} <= states.keys()
    configure(wetland, declarations={"earlier_cover_not_harmed": False})
    assert [f.column for f in Evaluated(wetland).findings(severity="error")] == [
        "declarations.earlier_cover_not_harmed"
    ]
    configure(wetland, parameters={"baseline_tco2e_ha_yr": 0.5})
    assert not ZERO_BASELINE & checklist(Evaluated(wetland)).keys()


def test_a_factor_that_earns_more_than_the_drafts_is_named(wetland):
    more = {"root_coefficient": 0.6, "organic_matter_per_carbon": 1.5, "density_per_carbon_pct": 0.05}
    configure(wetland, parameters=more | {"root_exponent": 0.8, "quadrat_carbon_pct": 40})
    found = Evaluated(wetland).findings("parameter_earns_more", "warning")
    assert {finding.column for finding in found} == {f"parameters.{key}" for key in more}


def test_higher_fire_factors_earn_more_where_the_baseline_burns(wetland):
    edit_rows(wetland / "fires.csv", lambda rows: [row | {"scenario": "baseline"} for row in rows])
    configure(wetland, parameters={"gwp_ch4": 80, "gwp_n2o": 100})
    assert [f.column for f in Evaluated(wetland).findings("parameter_earns_more", "warning")] == ["parameters.gwp_ch4"]
