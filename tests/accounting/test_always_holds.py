"""What holds for any project, tried on the seeded ones."""

import json
import math
import random
from collections import defaultdict
from datetime import timedelta

import pytest

from rodal.carbon.formula import FUNCTIONS, evaluate, parse_formula
from tests.accounting.made_up import TEAK, clean_project, stratum_of, work_out

SOME = 10
RESULTS = (
    *("tree_stocks", "height_models", "plot_stocks", "stratum_stocks", "stock_changes", "pool_changes"),
    *("emissions", "credit_terms", "credits", "contract_credits", "contract_stocks", "projections"),
)


def figures(result):
    """Each table's rows, in their order, less where they came from."""
    return {
        table: [{name: v for name, v in row.items() if name not in ("file", "row")} for row in result.rows(table)]
        for table in RESULTS
    }


def summed(rows, keys, column):
    totals = defaultdict(float)
    for row in rows:
        totals[tuple(row[key] for key in keys)] += row[column]
    return dict(totals)


def near(expected):
    return pytest.approx(expected, rel=1e-11, abs=1e-8)


def scattered(project, chance):
    """Every table shuffled, and dealt into up to three files."""
    mixed = project.copy()
    for name, rows in list(mixed.tables.items()):
        chance.shuffle(rows)
        parts = chance.randint(1, 3)
        del mixed.tables[name]
        mixed.tables |= {f"{name}/{part}": rows[part::parts] for part in range(parts) if rows[part::parts]}
    return mixed


def test_row_order_and_file_splits_change_no_bit(random_results, tmp_path):
    projects, results = zip(*random_results[:SOME], strict=True)
    again = work_out(tmp_path, *(scattered(project, random.Random(seed)) for seed, project in enumerate(projects)))
    for first, second in zip(results, again, strict=True):
        assert figures(second) == figures(first)


@pytest.mark.parametrize("model", ["curtis", "michaelis", "weibull"])
def test_nor_with_another_height_model(model, tmp_path):
    project = clean_project()
    project.settings["parameters"] = {"height_model": model}
    first, second = work_out(tmp_path, project, scattered(project, random.Random(1)))
    assert {row["model"] for row in first.rows("height_models")} == {model}
    assert figures(second) == figures(first)


def test_nor_does_trees_carrying_its_plots_or_being_run_alone(random_results, tmp_path):
    measured = [(project, result) for project, result in random_results if project["plots"]][:SOME]
    again = work_out(tmp_path, *(project.with_plots_in_trees() for project, _ in measured))
    for (_, first), second in zip(measured, again, strict=True):
        assert figures(second) == figures(first)
    assert figures(work_out(tmp_path, measured[1][0])[0]) == figures(measured[1][1])


def test_vintages_sum_to_their_period(random_results):
    for _, result in random_results:
        credits, changes = result.rows("credits"), result.rows("stock_changes")
        for term, column in (("removals_tco2e", "change_tco2e"), ("uncertainty_discount_tco2e", "discount_tco2e")):
            assert summed(credits, ["period"], term) == near(summed(changes, ["campaign"], column))
        assert summed(credits, ["period"], "net_tco2e") == near(summed(result.rows("periods"), ["period"], "net_tco2e"))


@pytest.mark.parametrize(
    "column", ["net_tco2e", "buffer_tco2e", "tradable_tco2e", "reversal_tco2e", "measured_net_tco2e"]
)
def test_contracts_sum_to_their_project(random_results, column):
    for _, result in random_results:
        of_contracts = summed(result.rows("contract_credits"), ["period", "vintage"], column)
        for key, amount in summed(
            result.rows("credits"), ["period", "vintage"], column.removeprefix("measured_")
        ).items():
            assert of_contracts.get(key, 0) == near(amount)


def test_a_stratum_is_never_credited_above_its_estimate_less_its_opening_stock(random_results):
    for project, result in random_results:
        stocks = summed(result.rows("stratum_stocks"), ["campaign", "stratum"], "stock_tco2e")
        credited = defaultdict(float)
        for change in sorted(result.rows("stock_changes"), key=lambda change: change["end_date"]):
            stratum = change["stratum"]
            credited[stratum] += change["change_tco2e"] - change["discount_tco2e"]
            rate = project.settings["strata"].get(stratum, {}).get("initial_stock_tco2e_ha", 0)
            opening = sum(
                contract["area_ha"] * (contract["initial_stock_tco2e_ha"] or rate)
                for contract in project["contracts"]
                if stratum_of(contract) == stratum
                and contract.get("start_date", change["end_date"]) <= change["end_date"]
            )
            assert credited[stratum] <= stocks.get((change["campaign"], stratum), 0) - opening + 1e-8


@pytest.mark.parametrize("seed", range(4))
def test_land_that_joins_is_not_credited_for_what_it_held(seed, tmp_path):
    chance, project = random.Random(seed), clean_project(seed)
    project.settings["plots"] = "temporary"
    stocks = work_out(tmp_path, project)[0].rows("stratum_stocks")
    (last,) = (row for row in stocks if (row["campaign"], row["stratum"]) == ("2021", f"{TEAK} 2015"))
    project.settings["strata"] = {last["stratum"]: {"initial_stock_tco2e_ha": last["mean_tco2e_ha"]}}
    larger, day = project.copy(), last["date"] - timedelta(chance.choice([0, chance.randrange(1000)]))
    larger["contracts"].append(project["contracts"][0] | {"contract_id": "C3", "start_date": day, "area_ha": 70})
    before, after = work_out(tmp_path, project, larger)
    assert after.total("removals_tco2e") == near(before.total("removals_tco2e"))
    assert after.total("net_tco2e") < before.total("net_tco2e")


def more_fuel(project, chance):
    day = project.settings["start_date"] + timedelta(chance.randrange(900))
    project["fuel"].append({"date": day, "fuel": "diesel", "litres": 10 ** chance.randint(1, 7)})


def more_baseline(project, chance):
    project.settings["parameters"]["baseline_tco2e_ha_yr"] = chance.uniform(3, 30)


def more_leakage(project, chance):
    day = project.settings["start_date"] + timedelta(chance.randrange(900))
    project["displacements"].append({"date": day, "area_ha": chance.uniform(1, 90), "tree_biomass_t_ha": 40})


@pytest.mark.parametrize("burden", [more_fuel, more_baseline, more_leakage])
def test_a_heavier_burden_never_gives_more_credits(random_results, burden, tmp_path):
    heavier = [project.copy() for project, _ in random_results[:SOME]]
    for seed, project in enumerate(heavier):
        burden(project, random.Random(seed))
    for (_, before), after in zip(random_results, work_out(tmp_path, *heavier), strict=False):
        assert after.total("net_tco2e") < before.total("net_tco2e") or not before.rows("credits")
        for column, sign in (("net_tco2e", 1), ("tradable_tco2e", 1), ("buffer_tco2e", 1), ("reversal_tco2e", -1)):
            was = summed(before.rows("credits"), ["period"], column)
            for period, amount in summed(after.rows("credits"), ["period"], column).items():
                assert sign * amount <= sign * was[period] + 1e-8


@pytest.mark.parametrize("table", ["credit_terms", "events"])
def test_each_stored_formula_gives_its_stored_value(random_results, table):
    rows = [row for _, result in random_results for row in result.rows(table)]
    assert len({row["formula"] for row in rows}) > 1
    for row in rows:
        inputs = json.loads(row["inputs"])
        formula = parse_formula(row["formula"], tuple(inputs), (*FUNCTIONS, "min", "max"))
        assert math.isclose(evaluate(formula, inputs), row["tco2e"], rel_tol=1e-12, abs_tol=1e-12)


def test_stored_terms_sum_to_the_credits(random_results):
    for _, result in random_results:
        credits = {(row["period"], row["vintage"]): row for row in result.rows("credits")}
        for (*key, term), amount in summed(result.rows("credit_terms"), ["period", "vintage", "term"], "tco2e").items():
            assert credits[tuple(key)][f"{term}_tco2e"] == near(amount)
