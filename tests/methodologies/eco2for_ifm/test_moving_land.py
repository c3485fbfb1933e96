"""Land that joins, leaves and renews, and the long-term cap that follows it."""

from datetime import date

import pytest
from pytest import approx

from tests.methodologies.spain import assert_formulas_give_their_values, evaluated_together
from tests.methodologies.spain_pine import HARVESTS, OPTION_A, PRODUCTS, TREES, growth, remote, small
from tests.support.projects import Evaluated

HECTARE = TREES / 10
"""From t/ha above ground to tCO2e on one hectare."""
ALL_POOLS = ["dead_wood", "wood_products"]


def contracts(*rows):
    """Each row is an id, a stratum, an area, and then any of the first day, the last, and the parcel."""
    header = "contract_id,stratum,area_ha,start_date,end_date,cadastral_reference,species,planting_year\n"
    return header + "".join(",".join(map(str, (*row, "", "", "")[:6])) + ",Pinus sylvestris,2025\n" for row in rows)


def nets(project):
    return {row["period"]: row["net_tco2e"] for row in project.rows("periods")}


# The baseline gains 1 t/ha a year, and half of its 43 t/ha are cut in 2027. Each case gives the hectares then cut.
AS_THE_BASELINE = ((0, 40, ""), (3, 43, 50), (30, 48.5, ""))
STAYS = ("A", "s", 10)
MOVES = {
    "nothing": ([STAYS], 10),
    "joins before the cut": ([STAYS, ("B", "s", 6, "2026-07-19")], 16),
    "joins after the cut": ([STAYS, ("B", "s", 6, "2028-03-05")], 10),
    "joins in the second period": ([STAYS, ("B", "s", 6, "2031-03-05")], 10),
    "leaves before the cut": ([STAYS, ("B", "s", 6, "", "2026-07-19")], 10),
    "leaves after the cut": ([STAYS, ("B", "s", 6, "", "2028-07-19")], 16),
    "leaves in the second period": ([STAYS, ("B", "s", 6, "", "2032-07-19")], 16),
    "joins after the cut and leaves": ([STAYS, ("B", "s", 6, "2028-03-05", "2032-07-19")], 10),
    "renews": ([("A", "s", 10, "", "2030-06-30", "P1"), ("B", "s", 10, "2030-07-01", "", "p-1")], 10),
    "renews with more": ([("A", "s", 10, "", "2030-06-30", "P1"), ("B", "s", 14, "2030-07-01", "", "P1")], 10),
    "shrinks": ([("A", "s", 10, "", "2030-06-30"), ("A", "s", 7, "2030-07-01")], 10),
}


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    parent = tmp_path_factory.mktemp("moves")
    tables = {
        "growth": growth(((0, 40, ""), (3, 43, 50), (30, 400, "")), AS_THE_BASELINE),  # the cap is far above zero
        "remote_stocks": remote(("2029", 23.5, 0, "2029-12-31"), ("2034", 28.5, 0, "2034-12-31")),
    }
    folders = []
    for rows, cut_ha in MOVES.values():
        cut = f"{HARVESTS}2027-12-31,s,Pinus sylvestris,{cut_ha * 21.5 / 0.5}\n"
        folders.append(small(parent, pools=ALL_POOLS, tables=tables | {"contracts": contracts(*rows), "harvests": cut}))
    return dict(zip(MOVES, evaluated_together(folders), strict=True))


@pytest.mark.parametrize("move", MOVES)
def test_a_stand_that_grows_as_its_baseline_nets_zero_whatever_moves(moved, move):
    project = moved[move]
    assert nets(project) == approx({"2029": 0, "2034": 0}, abs=1e-8)
    assert project.total("above_cap_tco2e") == 0
    assert project.findings(severity="hold") == []
    pools = {row["pool"] for row in project.rows("pool_changes") if row["change_tco2e"]}
    assert pools == {"trees", "dead_wood", "wood_products"}


def test_land_that_leaves_gives_back_its_part_of_the_products(moved):
    rows = moved["leaves in the second period"].rows("pool_changes")
    held = sum(row["change_tco2e"] for row in rows if row["pool"] == "wood_products")
    assert held == approx(10 * 21.5 * PRODUCTS * (0.3 + 0.4 * 13 / 20))
    assert_formulas_give_their_values(moved["joins after the cut"])


@pytest.mark.parametrize("last_day", ["2031-06-30", "2058-06-30"], ids=["within growth", "past growth"])
def test_a_project_that_ends_early_closes_and_gives_back_every_pool(tmp_path, last_day):
    tables = {
        "contracts": contracts(("A", "s", 10, "", last_day)),
        "harvests": f"{HARVESTS}2027-12-31,s,Pinus sylvestris,100\n",
    }
    folder = small(tmp_path, pools=ALL_POOLS, crediting_years=40, tables=tables)
    earned = 1.08 * (15 - 5) * TREES + 50 * PRODUCTS * (0.3 + 0.4 * 18 / 20)
    assert nets(Evaluated(folder, as_of=date(2060, 1, 1))) == approx({"2029": earned, "closing": -earned})
    assert nets(Evaluated(folder, as_of=date.fromisoformat(last_day))) == approx({"2029": earned})


def test_under_option_a_land_that_joins_grown_is_held_until_it_has_its_own_opening_stock(tmp_path):
    header = "contract_id,species,planting_year,area_ha,stratum,start_date,initial_stock_tco2e_ha\n"
    rows = header + "A,Pinus sylvestris,2025,10,s,,\nB,Pinus sylvestris,2025,5,s,{},{}\n"
    images = remote(("2029", 9, 0, "2029-12-31"))
    young, grown, stated = evaluated_together(
        [
            small(tmp_path, **OPTION_A, tables={"contracts": rows.format(*late), "remote_stocks": images})
            for late in (("2026-12-31", ""), ("2027-01-01", ""), ("2027-01-01", 7))
        ]
    )
    holds = [[finding.rule for finding in each.findings(severity="hold")] for each in (young, grown, stated)]
    assert holds == [[], ["opening_stock_advised"], []]
    assert stated.total("net_tco2e") == approx(15 * 9 * HECTARE - 5 * 7)


def capped(parent, *rows, gains=(("s", 1), ("t", 2)), fixed=None):
    """Each stratum gains that many t/ha a year over a level baseline, and the last year cuts a hair.

    The mean gain of years 1 to 30 is 15.5 years' worth. The measured stock is far over it.
    """
    lines = "".join(
        f"project,{name},Pinus sylvestris,30,{30 * gain},1e-9\nbaseline,{name},Pinus sylvestris,30,0,\n"
        for name, gain in gains
    )
    images = "".join(f"{year},{name},100,0,lidar,{year}-12-31\n" for year in (2029, 2034) for name, _ in gains)
    tables = {"contracts": contracts(*rows), "growth": growth((), (), more=lines), "remote_stocks": remote() + images}
    return Evaluated(small(parent, tables=tables), fixed=fixed)


S, T = 15.5 * HECTARE, 31 * HECTARE
LEAVES = (("A", "s", 10), ("B", "t", 6), ("C", "t", 4, "", "2032-06-30"))
FIXED = {"cap_tco2e": 10 * S + 10 * T, "cap_area_ha": 20, "cap_tco2e_ha.s": S, "cap_tco2e_ha.t": T}


def test_land_that_leaves_in_a_later_period_takes_its_stratums_cap_along(tmp_path):
    project = capped(tmp_path, *LEAVES)
    assert {row["name"]: row["value"] for row in project.rows("fixed_values")} == approx(FIXED)
    assert nets(project) == approx({"2029": 10 * S + 10 * T, "2034": -4 * T})
    assert project.findings("cap_is_fixed") == []


def test_land_lends_no_cap_before_it_joins(tmp_path):
    project = capped(tmp_path, ("A", "s", 10), ("B", "t", 6), ("C", "t", 4, "2032-07-01"))
    assert nets(project) == approx({"2029": 10 * S + 6 * T, "2034": 4 * T})


def test_the_projection_loses_the_gain_and_the_cap_of_land_in_the_year_that_it_leaves(tmp_path):
    yearly = [row["net_tco2e"] / HECTARE for row in capped(tmp_path, *LEAVES).rows("projections")]
    gain_a_year = [10 + 2 * (10 if year < 2032 else 6) for year in range(2025, 2055)]
    expected = [gain * min(year, 15.5) for year, gain in enumerate(gain_a_year, 1)]
    assert [sum(yearly[:year]) for year in range(1, 31)] == approx(expected)


def test_a_renewal_counts_once_in_the_cap(tmp_path):
    rows = (("A", "s", 10), ("B", "t", 10, "", "2030-06-30", "P1"), ("C", "t", 10, "2030-07-01", "", "P1"))
    assert nets(capped(tmp_path, *rows)) == approx({"2029": 10 * S + 10 * T, "2034": 0})


@pytest.mark.parametrize("fixed", [FIXED, {"cap_tco2e": FIXED["cap_tco2e"]}], ids=["by stratum", "as 0.1.0 fixed it"])
def test_a_fixed_cap_stays_when_growth_doubles_and_still_leaves_with_its_land(tmp_path, fixed):
    project = capped(tmp_path, *LEAVES, gains=(("s", 2), ("t", 4)), fixed=fixed)
    assert nets(project) == approx({"2029": 10 * S + 10 * T, "2034": -4 * T})
    assert project.total("net_tco2e", "projections") == approx(10 * S + 6 * T)
    assert project.findings("cap_is_fixed", "warning")


@pytest.mark.parametrize(
    ("areas_ha", "cap"),
    [
        pytest.param({"s": 10, "u": 10}, 10 * S + 10 * T, id="one renamed"),
        pytest.param({"u": 10, "v": 10}, 10 * S + 10 * T, id="both renamed"),
        pytest.param({"s": 10, "t": 4, "u": 6}, 10 * S + 10 * T, id="one split"),
        pytest.param({"s": 10, "t": 10, "u": 6}, 10 * S + 10 * T + 6 * 5 * S, id="one added"),
        pytest.param({"s": 12, "t": 10}, 12 * S + 10 * T, id="more land in a fixed one"),
        pytest.param({"s": 12, "t": 10, "u": 6}, 12 * S + 10 * T + 6 * 5 * S, id="more land, and one added"),
    ],
)
def test_no_new_name_escapes_a_fixed_cap(tmp_path, areas_ha, cap):
    rows = [(name.upper(), name, area_ha) for name, area_ha in areas_ha.items()]
    project = capped(tmp_path, *rows, gains=[(name, 5) for name in areas_ha], fixed=FIXED)
    assert (project.total("net_tco2e"), project.total("net_tco2e", "projections")) == approx((cap, cap))


def test_renaming_a_stratum_that_loses_does_not_raise_a_fixed_cap(tmp_path):
    fixed = {"cap_tco2e": 200.0, "cap_tco2e_ha.s": 30.0, "cap_tco2e_ha.t": -10.0}
    project = capped(tmp_path, ("A", "s", 10), ("B", "u", 10), gains=(("s", 5), ("u", 5)), fixed=fixed)
    assert project.total("net_tco2e") == approx(200)
