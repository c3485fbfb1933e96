from datetime import date

import pytest

from tests.safeguards.farms import by, farm, holds, measure, project


def credited(methodology="fonafifo-ucc"):
    """By 2018 A has earned 3,000 tCO2e, B 500 and C, in another stratum, 1,000."""
    made = farm(farm(farm(project(methodology, plot_weights="area"), "A", 30), "B", 10), "C", 10, "T")
    for name, stock in (("A", 100), ("B", 50), ("C", 100)):
        measure(made, name, "2018-06-30", stock)
    return made


def struck(made, *events):
    made["disturbances"] = [{"date": "2019-03-01", "kind": "wind"} | event for event in events]
    return made


@pytest.mark.parametrize(
    ("events", "at_risk"),
    [
        ([{"contract_id": "B", "area_ha": 5}], {"B": 250}),
        ([{"contract_id": "A", "area_ha": 15, "loss_pct": 20}], {"A": 300}),
        ([{"contract_id": "B", "stratum": "T", "area_ha": 5}], {"B": 250}),
        ([{"stratum": "S", "area_ha": 10}], {"A": 750, "B": 125}),
        ([{"area_ha": 5}], {"A": 300, "B": 50, "C": 100}),
        ([{"contract_id": "B", "area_ha": 8}, {"contract_id": "B", "area_ha": 8, "kind": "pest"}], {"B": 500}),
    ],
)
def test_a_disturbance_puts_its_share_of_the_lands_credits_at_risk(run, events, at_risk):
    result = run(struck(credited(), *events))
    assert by(result, "credits_at_risk", "contract_id", "at_risk_tco2e") == pytest.approx(at_risk)
    assert len(result.findings("loss_not_measured", "warning")) == len(events)
    assert holds(result) == []


@pytest.mark.parametrize(
    ("place", "visits", "held"),
    [
        ({"contract_id": "B"}, {"A": "2019-02-01", "B": "2019-04-01"}, False),
        ({"contract_id": "B"}, {"A": "2019-04-01", "B": "2019-02-01"}, True),
        ({"contract_id": "B"}, {"A": "2019-04-01", "B": "2019-03-01"}, True),
        ({"contract_id": "B"}, {"A": "2019-04-01"}, True),
        ({"contract_id": "B"}, {"C": "2019-04-01"}, True),
        ({"stratum": "S"}, {"A": "2019-02-01", "B": "2019-04-01"}, True),
        ({"stratum": "S"}, {"A": "2019-04-01", "B": "2019-04-01"}, False),
        ({}, {"A": "2019-04-01", "B": "2019-04-01"}, True),
        ({}, dict.fromkeys("ABC", "2019-04-01"), False),
    ],
)
def test_it_holds_later_periods_until_its_land_is_measured_wholly_after_it(run, place, visits, held):
    made = struck(credited(), place | {"area_ha": 5})
    for name, day in visits.items():
        measure(made, name, day, 105)
    result = run(made)
    stops = [finding.holds_from for finding in result.findings("loss_not_measured", "hold")]
    assert stops == [date(2019, 4, 1)] * held
    assert bool(result.rows("credits_at_risk")) == held
    assert (result.rows("disturbances")[0]["measured_again"] is None) == held


def test_a_later_campaign_lifts_the_hold(run):
    made = measure(struck(credited(), {"stratum": "T", "area_ha": 5}), "A", "2020-06-30", 110)
    result = run(measure(measure(made, "B", "2020-06-30", 60), "C", "2021-06-30", 70))
    assert not result.findings("loss_not_measured")
    assert [(row["period"], row["measured_again"]) for row in result.rows("period_holds")] == [
        ("2020", date(2021, 6, 30))
    ]


def test_it_follows_the_land_through_a_renewal_and_ends_when_the_land_is_given_up(run):
    renewed, left = (struck(credited(), {"contract_id": "B", "area_ha": 10}) for _ in range(2))
    renewed["contracts"][1] |= {"end_date": "2018-12-31", "registry_id": "7"}
    farm(renewed, "B2", 10, start_date="2019-01-01", registry_id="7")
    left["contracts"][1]["end_date"] = "2019-12-31"
    renewed, left = run(renewed, measure(left, "A", "2020-06-30", 120))
    assert renewed.total("at_risk_tco2e", "credits_at_risk") == pytest.approx(500)
    assert not left.findings("loss_not_measured")


@pytest.mark.parametrize(
    ("fire", "at_risk"),
    [
        ({"kind": "wildfire"}, 450),
        ({"kind": "incendio", "contrato": "B"}, 250),
        ({"kind": "wildfire", "scenario": "baseline"}, 0),
        ({"kind": "residues", "stratum": "S"}, 0),
    ],
)
def test_a_wildfire_is_a_disturbance_though_fonafifo_counts_no_gas(run, fire, at_risk):
    made = credited()
    made["fires"] = [{"date": "2019-03-01", "area_ha": 5} | fire]
    result = run(made)
    assert result.total("at_risk_tco2e", "credits_at_risk") == pytest.approx(at_risk)
    assert (bool(result.findings("loss_not_measured")), result.rows("emissions")) == (bool(at_risk), [])


def test_the_table_is_read_in_spanish_and_its_faults_are_named(run):
    spanish, unknown, too_large = credited(), credited(), struck(credited(), {"contract_id": "B", "area_ha": 50})
    spanish["disturbances"] = (
        "Fecha;Causa;Contrato;Área afectada (ha);Pérdida (%);Medidas\n15/03/2019;Tala ilegal;B;2,5;40;Denuncia\n"
    )
    spanish, unknown, too_large = run(spanish, struck(unknown, {"contract_id": "Z", "area_ha": 1}), too_large)
    (row,) = spanish.rows("disturbances")
    assert (row["kind"], row["response"], row["at_risk_tco2e"]) == ("illegal_cut", "Denuncia", pytest.approx(50))
    assert [(f.rule, f.file, f.row) for f in unknown.findings(severity="error")] == [
        ("unknown_contract", "disturbances.csv", 2)
    ]
    assert too_large.findings("disturbance_larger_than_land")
    assert too_large.total("at_risk_tco2e", "credits_at_risk") == pytest.approx(500)


@pytest.mark.parametrize(
    ("stock", "table", "row", "warned"),
    [
        (26, None, None, False),
        (25, None, None, True),
        (25, "thinnings", {"stratum": "S", "year": 2019, "removed_pct": 50}, False),
        (25, "thinnings", {"stratum": "T", "year": 2019, "removed_pct": 50}, True),
        (25, "disturbances", {"date": "2019-01-01", "kind": "pest", "contract_id": "B", "area_ha": 5}, False),
        (25, "disturbances", {"date": "2019-01-01", "kind": "pest", "contract_id": "A", "area_ha": 5}, True),
    ],
)
def test_a_contract_that_loses_half_with_nothing_on_record_is_named(run, stock, table, row, warned):
    made = measure(measure(credited(), "A", "2020-06-30", 120), "B", "2020-06-30", stock)
    if table:
        made[table] = [row]
    found = run(made).findings("unexplained_loss", "warning")
    assert [(f.contract_id, f.at_stake_tco2e) for f in found] == [("B", pytest.approx(250))] * warned


def test_so_is_one_that_loses_half_its_stems_while_the_rest_grow(run):
    made = measure(measure(credited(), "A", "2020-06-30", 120), "B", "2020-06-30", 120)
    for tree in made["trees"][-16::2]:
        tree["status"] = "dead"
    (finding,) = run(made).findings("unexplained_loss")
    assert "50 % of its living stems" in finding.message.en


def test_a_loss_that_is_all_discount_says_that_more_plots_would_undo_it(run):
    first = measure(farm(project(), "A", 10), "A", "2018-06-30", 100)
    noisy, real = run(*(measure(first.copy(), "A", "2019-06-30", stocks) for stocks in ([40, 170], [60, 130])))
    assert "More plots" in noisy.findings("loss_from_discount", "warning")[0].message.en
    assert not real.findings("loss_from_discount")


@pytest.mark.parametrize(("scenario", "listed_too", "at_risk"), [(None, True, 500), ("Línea base", False, 0)])
def test_a_fire_in_both_tables_counts_once_and_one_of_the_baseline_never(run, scenario, listed_too, at_risk):
    made, fire = credited("bcr-arr"), {"date": "2019-03-01", "stratum": "T", "area_ha": 5}
    factors = {"fuel_t_ha": 1, "vegetation": "grassland", "combustion_factor": 1}
    made["fires"] = [fire | factors | {"kind": "wildfire", "escenario": scenario}]
    result = run(struck(made, fire | {"kind": "fire"}) if listed_too else made)
    assert (holds(result), result.total("at_risk_tco2e", "credits_at_risk")) == ([], pytest.approx(at_risk))


def test_a_farm_whose_permanent_plots_are_skipped_after_a_loss_is_not_measured(run):
    made = farm(farm(project("bcr-arr", "permanent"), "A", 10), "B", 10)
    for name, day, stock in (("A", "2018-06-30", 50), ("B", "2018-06-30", 50), ("A", "2020-06-30", 60)):
        measure(made, name, day, stock)
    assert holds(run(struck(made, {"stratum": "S", "area_ha": 10}))) == ["loss_not_measured"]


@pytest.mark.parametrize(("stock", "warned"), [(30, False), (5, True)])
def test_a_light_thinning_explains_no_collapse(run, stock, warned):
    made = measure(measure(farm(project(), "A", 10), "A", "2018-06-30", 100), "A", "2020-06-30", stock)
    made["thinnings"] = [{"stratum": "S", "year": 2019, "removed_pct": 10}]
    assert ("unexplained_loss" in run(made).rules) == warned
