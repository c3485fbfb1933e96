"""Growth that is not growth, and parameters that earn more."""

import math

import pytest

from tests.safeguards.farms import TCO2E_PER_T, farm, holds, measure, project

STOCKS = [40, 45, 50, 55, 60, 65, 70, 75]


def twice(first=STOCKS, second=None, plots="permanent", **columns):
    made = measure(farm(project(plots=plots), "A", 10), "A", "2018-12-31", first, **columns)
    return measure(made, "A", "2019-12-31", second or [stock + 10 for stock in first], **columns)


@pytest.mark.parametrize(
    ("day", "t_ha", "held"), [("2019-12-31", 49, False), ("2019-12-31", 51, True), ("2019-03-31", 15, True)]
)
def test_no_stratum_gains_over_50_tonnes_a_hectare_in_a_year(run, day, t_ha, held):
    made = measure(measure(farm(project(), "A", 10), "A", "2018-12-31", 100), "A", day, 100 + t_ha * TCO2E_PER_T)
    assert holds(run(made)) == ["growth_too_fast"] * held


def test_land_that_joins_with_its_own_stock_is_no_sudden_growth(run):
    made = farm(
        farm(project(), "A", 1), "OLD", 100, planting_year=1990, start_date="2019-12-01", initial_stock_tco2e_ha=600
    )
    made.settings["parameters"]["plot_weights"] = "area"
    assert holds(run(measure(measure(made, "A", "2019-12-31", 50), "OLD", "2019-12-31", 601))) == []


@pytest.mark.parametrize(
    ("first", "second", "at_stake"),
    [(None, 0.6, 675 * 0.2), (0.4, None, 575 * 0.2), (None, 0.4, None), (0.6, None, None), (0.6, 0.6, None)],
)
def test_stems_own_densities_in_one_campaign_alone(run, first, second, at_stake):
    made = twice()
    for tree in made["trees"]:
        tree["wood_density"] = first if tree["campaign"] == "2018" else second
    found = run(made).findings("method_changed", "hold")
    assert [finding.at_stake_tco2e for finding in found] == ([pytest.approx(at_stake)] if at_stake else [])


@pytest.mark.parametrize(("campaigns", "expected"), [(["2019"], ["method_changed"]), (["2018", "2019"], [])])
def test_a_subplot_that_appears(run, campaigns, expected):
    made = twice(plots="temporary")
    saplings = [plot for plot in made["plots"] if plot["campaign"] in campaigns]
    made["trees"] += [
        {name: plot[name] for name in ("campaign", "contract_id", "plot_id")}
        | {"tree_id": 9, "dbh_cm": 4, "subplot_m2": 25}
        for plot in saplings
    ]
    assert holds(run(made)) == expected


@pytest.mark.parametrize(
    ("dropped", "expected"), [({1, 2, 3}, ["remeasured_plots_give_less"]), ({1, 8}, []), ({6, 7, 8}, [])]
)
def test_permanent_plots_that_are_dropped(run, dropped, expected):
    made = twice()
    for table in ("plots", "trees"):
        made[table] = [row for row in made[table] if row["campaign"] == "2018" or row["plot_id"] not in dropped]
    assert holds(run(made)) == expected


def test_a_rich_farm_that_joins_with_its_stock_is_borne_out(run):
    made = farm(twice(), "B", 10, planting_year=2000, start_date="2019-01-01", initial_stock_tco2e_ha=190)
    made.settings["parameters"]["plot_weights"] = "area"
    assert holds(run(measure(made, "B", "2019-12-31", 200))) == []


@pytest.mark.parametrize(("over_cm", "held"), [(7.4, False), (7.6, True)])
def test_a_stem_that_appears_too_thick_to_be_a_recruit(run, over_cm, held):
    made = twice()
    smallest_cm = min(tree["dbh_cm"] for tree in made["trees"])
    made["trees"].append(made["trees"][-1] | {"tree_id": "new", "dbh_cm": smallest_cm + over_cm})
    found = run(made).findings("stem_appeared", "hold")
    assert [(f.contract_id, f.plot_id, f.tree_id) for f in found] == [("A", "8", "new")] * held


def test_a_stem_that_vanishes_needs_a_status_an_exclusion_or_a_new_stem_number(run):
    vanished, dead, excluded, renumbered = (twice() for _ in range(4))
    vanished["trees"].pop()
    dead["trees"][-1]["status"] = "dead"
    key = {name: excluded["trees"][-1][name] for name in ("campaign", "contract_id", "plot_id", "tree_id")}
    excluded["exclusions"] = [key | {"reason": "tag lost"}]
    renumbered["trees"][-1]["stem_id"] = "1"
    results = run(vanished, dead, excluded, renumbered)
    assert [len(result.findings("stem_vanished")) for result in results] == [1, 0, 0, 0]
    assert holds(results[-1]) == []


@pytest.mark.parametrize(
    ("plots", "gain", "warned"), [("temporary", 10, True), ("temporary", 20, False), ("permanent", 10, False)]
)
def test_a_change_within_its_own_error(run, plots, gain, warned):
    # The half-width of each stock is 1.645 × 12.25 / √8 × √0.96 = 6.98 t/ha, and so 9.87 for the change.
    made = twice(second=[stock + gain - 0.2 for stock in STOCKS], plots=plots)
    assert bool(run(made).findings("change_within_error")) == warned


def test_a_plots_area(run):
    changed, tenth, small_by_design = twice(), twice(plots="temporary"), twice(plots="temporary")
    changed["plots"][-1]["plot_area_m2"] = 400
    tenth["plots"][0]["plot_area_m2"] = small_by_design["plots"][0]["plot_area_m2"] = 50
    del small_by_design["trees"][:3]
    assert list(map(holds, run(changed, tenth, small_by_design))) == [
        ["permanent_plot_area_changed"],
        ["plot_area_too_small"],
        [],
    ]


@pytest.mark.parametrize(
    ("apart_m", "shift_m", "overlaps", "moves"), [(math.sqrt(500), 25, 0, 0), (15, 0, 14, 0), (200, 40, 0, 8)]
)
def test_plots_that_overlap_or_move(run, apart_m, shift_m, overlaps, moves):
    made = twice()
    for plot in made["plots"]:
        east_m, north_m = apart_m * plot["plot_id"], shift_m * (plot["campaign"] == "2019")
        plot |= {"latitude": 60 + north_m / 111_195, "longitude": 10 + east_m / 55_597}
    result = run(made)
    assert [len(result.findings(rule)) for rule in ("plots_on_one_spot", "permanent_plot_moved")] == [overlaps, moves]


@pytest.mark.parametrize("model", ["log_linear", "curtis", "michaelis", "weibull"])
def test_a_height_curve_that_does_not_rise_gives_way_to_the_next_group_or_holds(run, model):
    alone = measure(farm(project(height_model=model), "A", 10), "A", "2019-12-31", STOCKS)
    alone.settings["species"]["Pinus caribaea"]["equation"] = "chave2014"
    for tree in alone["trees"]:
        tree["height_m"] = 40 - 0.3 * tree["dbh_cm"] if tree["tree_id"] > 1 else None
    helped = measure(farm(alone.copy(), "B", 10, "T"), "B", "2019-12-31", [1, 2, 5, 10, 90, 120, 150])
    alone, helped = run(alone, helped)
    assert "height_curve_not_rising" in holds(alone)
    assert "height_curve_not_rising" not in holds(helped)
    assert [row["stratum"] for row in helped.rows("height_models")] == [None]


@pytest.mark.parametrize(
    ("methodology", "parameters", "species", "named"),
    [
        ("fonafifo-ucc", {"buffer_pct": 12, "confidence_pct": 80}, {}, ["buffer_pct", "confidence_pct"]),
        ("fonafifo-ucc", {"buffer_pct": 20, "confidence_pct": 95, "carbon_fraction": 0.47}, {}, []),
        ("fonafifo-ucc", {"materiality_pct": 50}, {"carbon_fraction": 0.52}, ["carbon_fraction", "materiality_pct"]),
        ("bcr-arr", {"buffer_pct": 10, "carbon_fraction": 0.5}, {}, ["buffer_pct", "carbon_fraction"]),
        (
            "bcr-arr",
            {},
            {"carbon_fraction": 0.6, "root_ratio": 1.5, "bef": 5},
            ["bef", "carbon_fraction", "root_ratio"],
        ),
        ("bcr-arr", {}, {"carbon_fraction": 0.52, "root_ratio": 0, "bef": 1.7}, []),
    ],
)
def test_a_parameter_that_is_set_to_earn_more(run, methodology, parameters, species, named):
    made = farm(project(methodology, **parameters), "A", 10)
    made.settings["species"]["Pinus caribaea"] |= species
    found = run(made).findings("parameter_earns_more", "warning")
    assert sorted(finding.column.rpartition(".")[2] for finding in found) == named


@pytest.mark.parametrize(("areas_m2", "held"), [([50] * 6, 6), ([5000], 0)])
def test_most_plots_may_be_the_small_ones_but_one_large_plot_judges_none(run, areas_m2, held):
    made = twice(plots="temporary")
    for plot, area_m2 in zip(made["plots"], areas_m2, strict=False):
        plot["plot_area_m2"] = area_m2
    assert len(run(made).findings("plot_area_too_small", "hold")) == held


def test_own_densities_on_a_few_stems_hold_where_they_are_material(run):
    much, little = twice([50] * 12, [51] * 12), twice([50] * 12, [70] * 12)
    for made in (much, little):
        for tree in made["trees"][-4:]:
            tree["wood_density"] = 0.55  # a tenth more on one plot of 12: 0.4 of a gain of 1.4, or 0.6 of 20.6
    assert list(map(holds, run(much, little))) == [["method_changed"], []]


def test_a_stem_that_was_only_ever_missing_has_appeared(run):
    never, once = twice(), measure(twice(), "A", "2017-12-31", [stock - 5 for stock in STOCKS])
    for made in (never, once):
        made["trees"][0] |= {"status": "missing", "dbh_cm": None, "height_m": None}
    for made, expected in ((never, 1), (once, 0)):
        made["trees"][32]["dbh_cm"] = 45
        assert len(run(made).findings("stem_appeared", "hold")) == expected
