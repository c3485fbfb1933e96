import math
from datetime import date

import numpy as np
from pytest import approx

from rodal.carbon.land_change import direct_weights, indirect_weights
from tests.methodologies.biocarbon import assert_formulas_give_their_values, expected, merge, pick, places, write
from tests.support.projects import Evaluated, configure, edit_rows

RATE = math.log(12000 / 10303) / 5
BELT_HA = math.log(900 / 860) / 5 * 60
STOCK_2021, STOCK_2025 = 567.172188, 651.785103
YEARS = {"from_year": 2016, "to_year": 2021}


def by_year(result, term):
    return {row["vintage"]: row[f"{term}_tco2e"] for row in result.rows("credits") if row["period"].startswith("cons")}


def test_a_change_matrix_may_give_the_natural_areas(wetland):
    classes = ["forest", "Marsh", "mangrve"]
    merge(wetland, "conservation", reference_region=YEARS, natural_classes=classes)
    write(
        wetland,
        land_cover="""zone,from_class,to_class,area_ha
        reference_region,forest,forest,8000
        reference_region,forest,marsh,200
        reference_region,marsh,marsh,2000
        reference_region,forest,pasture,1800
        reference_region,pasture,marsh,103
        reference_region,pasture,pasture,5000
        leakage_belt,forest,forest,860
        leakage_belt,forest,pasture,90""",
    )
    result = Evaluated(wetland)
    assert result.total("net_tco2e") == approx(pick(expected("wetland", "credits"), "net_tco2e"))
    assert pick(result.rows("cover_changes"), "area_ha", from_natural=True, to_natural=False) == 1890
    assert pick(result.rows("loss_rates"), "loss_pct_yr", zone="reference_region") == approx(100 * RATE)
    (misspelt,), (disagrees,) = result.findings("unknown_cover_class"), result.findings("natural_area_disagrees")
    assert "mangrve" in misspelt.message.en and disagrees.column == "conservation.leakage_belt.natural_from_ha"
    assert_formulas_give_their_values(result)


def test_less_soil_may_be_emitted_and_the_belt_may_have_its_own_stock(wetland):
    belt = YEARS | {"natural_from_ha": 860, "natural_to_ha": 900, "area_ha": 60, "stock_tco2e_ha": 300}
    merge(wetland, "conservation", leakage_belt=belt)
    configure(wetland, parameters={"soil_emitted_pct": 25})
    result = Evaluated(wetland)
    soil = pick(result.rows("pool_stocks"), "mean_tco2e_ha", campaign="2021", stratum="flooded forest", pool="soil")
    assert by_year(result, "avoided")[2022] == approx((RATE * 25.9 - 0.07) * (STOCK_2021 - 0.75 * soil))
    assert pick(result.rows("avoided_losses"), "soil_share_pct", year=2022) == approx(
        25 * soil / (STOCK_2021 - 0.75 * soil)
    )
    # A belt that gained cover has a baseline of no loss.
    assert by_year(result, "leakage")[2022] == approx(0.63 * 300)
    assert not result.findings("belt_stock_assumed")
    assert_formulas_give_their_values(result)


def test_the_baseline_stops_when_it_has_lost_the_whole_stratum(wetland):
    region = {"from_year": 2019, "to_year": 2022, "natural_from_ha": 1000, "natural_to_ha": 1000 * math.exp(-1.2)}
    merge(wetland, "conservation", reference_region=region)
    result = Evaluated(wetland)
    assert [row["baseline_loss_ha"] for row in result.rows("avoided_losses")] == approx([10.36, 10.36, 5.18, 0])
    assert pick(result.rows("credits"), "reversal_tco2e", period="conservation-2025") > 0
    assert result.findings("reference_period", "warning") and result.findings("reference_period_late", "warning")
    assert_formulas_give_their_values(result)


def test_two_strata_have_their_own_losses_and_lend_the_belt_their_mean(wetland):
    edit_rows(wetland / "contracts.csv", lambda rows: rows[3].update(stratum="marsh", end_date="2025-06-30"))
    edit_rows(wetland / "cover_losses.csv", lambda rows: [*rows, rows[0] | {"stratum": "Marsh", "area_ha": 1}])
    result = Evaluated(wetland)
    plots = expected("wetland", "plot_stocks")
    mean = {
        (when, name): pick(plots, "stock_tco2e_ha", campaign=when, contract_id=name) / 4
        for when in ("2021", "2025")
        for name in ("C201", "C202")
    }
    forest, marsh = mean["2021", "C201"], mean["2021", "C202"]
    assert by_year(result, "avoided")[2022] == approx((RATE * 10.2 - 0.07) * forest + (RATE * 15.7 - 1) * marsh)
    assert by_year(result, "leakage")[2022] == approx((0.63 - BELT_HA) * (10.2 * forest + 15.7 * marsh) / 25.9)
    assert pick(result.rows("avoided_losses"), "avoided_tco2e", year=2025, stratum="marsh") == approx(
        RATE * 15.7 * 181 / 365 * mean["2025", "C202"]
    )
    assert len(result.findings("loss_stratum_missing", "warning")) == 3
    assert not result.findings("stratum_ended")
    assert [row["stratum"] for row in result.rows("monitoring_schedule")] == ["flooded forest", "replanted"]
    assert_formulas_give_their_values(result)


def test_the_projection_takes_the_expected_shares(wetland):
    configure(wetland, crediting_years=40)
    years = {row["year"]: row for row in Evaluated(wetland).rows("projections")}
    assert years[2021]["avoided_tco2e"] == approx(0.8 * RATE * 25.9 * STOCK_2021)
    assert years[2030]["net_tco2e"] == approx((0.8 * RATE * 25.9 - 0.1 * BELT_HA) * STOCK_2025)
    assert years[2053]["avoided_tco2e"] == approx(0.8 * (1 - 32 * RATE) * 25.9 * STOCK_2025)
    assert (years[2054]["avoided_tco2e"], years[2054]["buffer_tco2e"]) == (0, 0)


def test_equation_25_is_shown_as_printed_and_may_have_the_other_sign(wetland):
    edit_rows(wetland / "cover_losses.csv", lambda rows: rows[1].update(area_ha=0.75))
    first, second, *_ = Evaluated(wetland).rows("literal_reductions")
    assert first["literal_tco2e"] == approx((RATE * 25.9 - 0.07 - 0.75) * STOCK_2021)
    assert first["credited_tco2e"] == approx((RATE * 25.9 - 0.07 - 0.75 + BELT_HA) * STOCK_2021)
    assert second["literal_tco2e"] == approx((RATE * 25.9 - 0.6) * STOCK_2021)
    assert (first["period"], first["opposite_sign"], second["opposite_sign"]) == ("conservation-2022", True, False)


GAIN = {"biomass_tco2e_ha_yr": 6, "dead_matter_tco2e_ha_yr": 0.5, "soil_tco2e_ha_yr": 1.5}


def test_restoration_is_projected_from_its_first_campaign_beside_conservation(wetland):
    strata = {"Replanted": {"expected_gain": GAIN | {"years": 8}}}
    configure(wetland, crediting_years=10, strata=strata, parameters={"baseline_tco2e_ha_yr": 1})
    edit_rows(wetland / "contracts.csv", lambda rows: rows[1].update(end_date="2026-12-31"))
    years = Evaluated(wetland).rows("projections")
    first = 11 / 365  # the first campaign closes on 20 December
    hectares = [20.6 * first, *[20.6] * 4, 20.6 - 4.2 * (5 + first), 16.4, 16.4, 0, 0]
    assert [row["removals_tco2e"] for row in years] == approx([8 * each for each in hectares])
    assert [row["baseline_tco2e"] for row in years] == approx([20.6 * first, *[20.6] * 5, *[16.4] * 4])
    assert years[1]["net_tco2e"] == approx(7 * 20.6 + (0.8 * RATE * 25.9 - 0.1 * BELT_HA) * STOCK_2021)


def test_restoration_alone_is_projected_before_any_fieldwork(wetland):
    for table in ("plots", "trees", "quadrats", "soils", "cover_losses", "fires"):
        (wetland / f"{table}.csv").unlink()
    edit_rows(wetland / "contracts.csv", lambda rows: [rows[0], rows[1] | {"stratum": "shore"}])
    configure(wetland, crediting_years=2, conservation=None, pools=None, strata={"replanted": {"expected_gain": GAIN}})
    result = Evaluated(wetland)
    assert [row["net_tco2e"] for row in result.rows("projections")] == approx([16.4 * 7.5] * 2)
    assert [finding.column for finding in result.findings("no_projection")] == ["strata.shore.expected_gain"]
    assert result.findings("pool_not_counted", "warning")


def test_a_conserved_stratum_has_no_expected_gain(wetland):
    configure(wetland, crediting_years=5, strata={"flooded forest": {"expected_gain": GAIN}})
    result = Evaluated(wetland)
    assert result.total("removals_tco2e", "projections") == 0 and result.findings("expected_gain_not_used", "warning")


def test_a_run_as_of_a_day_has_only_the_years_that_had_ended(wetland):
    assert list(by_year(Evaluated(wetland, as_of=date(2023, 12, 30)), "avoided")) == [2022]
    assert list(by_year(Evaluated(wetland, as_of=date(2023, 12, 31)), "avoided")) == [2022, 2023]
    assert Evaluated(wetland, as_of=date(2021, 6, 1)).rows("credits") == []


def test_losses_that_could_hide_something_are_named(wetland):
    write(
        wetland,
        cover_losses="""year,zone,stratum,area_ha
        2020,leakage_belt,,0
        2020,project,flooded forest,0
        2021,project,,20
        2023,leakage_belt,,0
        2023,project,replanted,1
        2023,project,flooded forest,6
        2023,project,swamp,0
        2023,leakage_belt,,-1
        2023,elsewhere,,1""",
    )
    result = Evaluated(wetland)
    rows = [(2, "loss_outside_conservation"), (4, "loss_zone_missing")]
    rows += [(4, "loss_over_stratum"), (5, "loss_year_skipped"), (6, "loss_outside_conservation")]
    rows += [(8, "unknown_stratum"), (9, "out_of_range"), (10, "unknown_value")]
    assert places(result, "error") == {(rule, "cover_losses.csv", row) for row, rule in rows}
    assert ("loss_repeated", "cover_losses.csv", 9) in places(result, "warning")


def test_conservation_that_lacks_its_baseline_or_its_plots_is_blocked(wetland):
    configure(wetland, conservation={"reference_region": YEARS})
    edit_rows(wetland / "contracts.csv", lambda rows: [*rows, rows[3] | {"contract_id": "C203", "stratum": "marsh"}])
    edit_rows(
        wetland / "cover_losses.csv", lambda rows: [rows[0] | {"stratum": name} for name in ("", "marsh")] + rows[1:]
    )
    assert {(f.rule, f.column, f.row) for f in Evaluated(wetland).findings(severity="error")} == {
        ("natural_area_missing", "conservation.reference_region.natural_from_ha", None),
        ("natural_area_missing", "conservation.reference_region.natural_to_ha", None),
        ("conservation_zone_missing", "conservation.leakage_belt", None),
        ("conserved_stratum_unmeasured", None, 6),
        ("loss_without_stratum", "stratum", 2),
    }


def test_an_unmeasured_stratum_that_lost_nothing_waits_and_a_loss_of_zero_needs_no_stratum(wetland):
    edit_rows(wetland / "contracts.csv", lambda rows: [*rows, rows[3] | {"contract_id": "C203", "stratum": "marsh"}])
    edit_rows(wetland / "cover_losses.csv", lambda rows: rows[2].update(stratum="", area_ha=0))
    result = Evaluated(wetland)
    assert result.total("net_tco2e") == approx(pick(expected("wetland", "credits"), "net_tco2e"))
    assert places(result, "warning", "conserved_stratum_unmeasured") == {
        ("conserved_stratum_unmeasured", "contracts.csv", 6)
    }


def test_before_any_plots_conservation_earns_nothing_and_is_not_blocked(wetland):
    for table in ("plots", "trees", "quadrats", "soils"):
        (wetland / f"{table}.csv").unlink()
    result = Evaluated(wetland)
    assert result.rows("credits") == [] and result.findings("conserved_stratum_unmeasured", "warning")


def test_the_matrix_may_give_the_belts_area_and_its_classes_may_stand_at_the_top(wetland):
    merge(wetland, "conservation", leakage_belt=YEARS, soil_emitted_pct=100)
    configure(wetland, natural_classes=["forest"])
    write(
        wetland,
        land_cover="zone,from_class,to_class,area_ha\nleakage_belt,forest,forest,50\nleakage_belt,forest,pasture,2",
    )
    result = Evaluated(wetland)
    assert by_year(result, "leakage")[2022] == approx((0.63 - math.log(52 / 50) / 5 * 50) * STOCK_2021)
    assert result.findings("belt_area_assumed", "warning")
    assert_formulas_give_their_values(result)


def test_with_no_matrix_the_belt_needs_its_area(wetland):
    merge(wetland, "conservation", leakage_belt=YEARS | {"natural_from_ha": 900, "natural_to_ha": 860})
    assert [f.column for f in Evaluated(wetland).findings(severity="error")] == ["conservation.leakage_belt.area_ha"]


def test_conserved_land_waits_for_its_first_monitored_year(wetland):
    configure(wetland, conservation=None, crediting_years=10)
    (wetland / "cover_losses.csv").unlink()
    result = Evaluated(wetland)
    assert [row["period"] for row in result.rows("periods")] == ["2025"]
    assert result.findings("no_cover_losses", "warning") and result.findings("no_projection", "warning")


def test_micmac_raises_the_matrix_until_both_rankings_repeat():
    for scores in np.random.default_rng(1).integers(0, 4, (40, 6, 6)) * (1 - np.eye(6, dtype=int)):
        powers = [np.linalg.matrix_power(scores, k) for k in range(1, 9)]
        orders = [[np.sign(s[:, None] - s).tolist() for s in (m.sum(axis=1), m.sum(axis=0))] for m in powers]
        stable = next((k for k in range(1, 8) if orders[k] == orders[k - 1]), 7)
        weights = indirect_weights(scores)
        assert weights.power == stable + 1
        assert weights.influence.tolist() == powers[stable].sum(axis=1).tolist()
        assert weights.dependence.tolist() == powers[stable].sum(axis=0).tolist()


def test_the_mean_counts_as_high_and_a_chain_keeps_its_last_power():
    scores = np.array([[0, 2, 0, 0], [0, 0, 3, 0], [0, 0, 0, 0], [1, 0, 2, 0]])
    # Influences 2, 3, 0, 3 and dependences 1, 2, 5, 0, both with a mean of 2.
    assert direct_weights(scores).classes() == ["determinant", "key", "result", "determinant"]
    assert indirect_weights(scores).influence.tolist() == [0, 0, 0, 6]
    assert indirect_weights(scores).classes() == ["autonomous", "autonomous", "result", "determinant"]


def test_drivers_and_activities_are_stored(wetland):
    write(
        wetland,
        drivers="from_driver,to_driver,score\nCattle,Dikes,3\ndikes,cattle,2\nDikes,Fire,2\nFire,Cattle,1",
        activities="id,effect on emissions,who,when,indicator,target\nA1,Less clearing,Fishers,2022,Hectares,",
    )
    result = Evaluated(wetland)
    direct = [
        (r["driver"], r["direct_influence"], r["direct_dependence"], r["direct_class"]) for r in result.rows("drivers")
    ]
    assert direct == [("Cattle", 3, 3, "key"), ("Dikes", 4, 3, "key"), ("Fire", 1, 2, "autonomous")]
    (activity,) = result.rows("activities")
    assert (activity["activity_id"], activity["responsible"], activity["schedule"]) == ("A1", "Fishers", "2022")
    assert [finding.column for finding in result.findings("activity_incomplete")] == ["target"]


def test_bad_scores_are_named(wetland):
    write(wetland, drivers="from_driver,to_driver,score\nA,B,4\nB,A,1\nb,A,2\nA,A,1\nA,,1\nB,C,1.5")
    result = Evaluated(wetland)
    rules = {2: "out_of_range", 4: "repeated_key", 6: "missing_value", 7: "unreadable_value"}
    assert places(result, "error") == {(rule, "drivers.csv", row) for row, rule in rules.items()}
    assert ("driver_influences_itself", "drivers.csv", 5) in places(result, "warning")
