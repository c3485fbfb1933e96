"""Damaged projects are refused by a rule or worked out to finite figures. No step trips over them."""

import math
import os
import random

import pytest

from tests.accounting.made_up import MELINA, TEAK, clean_project, random_project, work_out

PROJECTS = int(os.environ.get("RODAL_DAMAGED_PROJECTS", "90"))
JUNK = (
    *(
        "",
        " ",
        "NaN",
        "Infinity",
        "-1",
        "0",
        "0.5",
        "1e-300",
        "1e-8",
        "1e11",
        "1e300",
        "399",
        "zz",
        "{0}",
        "#N/A",
        "true",
    ),
    *("1900-01-01", "2300-12-31", "9999-12-31", "0001-01-01", "2013-02-30", "1900", "2300", "dead", "C00", "default"),
)


def damaged(seed):
    chance = random.Random(seed)
    project = random_project(seed % 7) if seed % 3 == 0 else clean_project()
    remote = {"campaign": "2021", "stratum": f"{TEAK} 2015", "above_ground_t_ha": 30, "uncertainty_pct": 9}
    project["remote_stocks"] = [remote | {"source": "made up"}] * (seed % 3 == 1)
    project.settings.setdefault("parameters", {})["height_model"] = chance.choice(["log_linear", "curtis", "weibull"])
    if chance.random() < 0.3 and project["plots"]:
        project = project.with_plots_in_trees()
    for _ in range(chance.choice([1, 1, 2, 5])):
        name = chance.choice([name for name, rows in project.tables.items() if rows and isinstance(rows, list)] or [""])
        if not name:
            break
        rows, how = project[name], chance.random()
        column = chance.choice(list(chance.choice(rows)))
        if how < 0.08:
            project[name] = chance.choice([",".join(rows[0]) + "\n", "", [], rows[:1], rows * 2])
        elif how < 0.16:
            chance.choice(rows)[column] = chance.choice(rows).get(column)
        else:
            junk = chance.choice(JUNK)
            for row in rows if how < 0.4 else [chance.choice(rows)]:
                row[column] = junk
    return project


def assert_sound(result, label):
    assert "internal_error" not in result.rules, (label, result.outcome.fault)
    assert result.outcome.fault is None, label
    for finding in result.findings():
        assert not {"nan", "inf", "None", "NaT"} & set(finding.problem.en.replace(",", " ").split()), (label, finding)
    if not result.outcome.errors:
        for table in ("stratum_stocks", "credits", "contract_credits", "projections", "emissions"):
            amounts = [value for row in result.rows(table) for name, value in row.items() if name.endswith("_tco2e")]
            assert all(map(math.isfinite, amounts)), (label, table)


def test_seeded_damage(tmp_path):
    results = work_out(tmp_path, *map(damaged, range(PROJECTS)))
    for seed, result in enumerate(results):
        assert_sound(result, seed)
    assert PROJECTS / 2 < sum(bool(result.outcome.errors) for result in results) < PROJECTS


def test_extreme_settings(tmp_path):
    parameters = (
        "baseline_tco2e_ha_yr",
        "baseline_bef",
        "baseline_root_ratio",
        "baseline_increment_m3_ha_yr",
        "gwp_ch4",
    )
    settings = [
        *({"parameters": {name: 1e308}} for name in (*parameters, "min_dbh_cm")),
        {"parameters": {"confidence_pct": 99.99999999999999}},
        {"parameters": {"buffer_pct": 100}},
        {"strata": {f"{TEAK} 2015": {"initial_stock_tco2e_ha": 1e308}}},
        *({"start_date": day} for day in ("0001-01-01", "1900-01-01", "9999-12-31")),
        *({"species": {MELINA: {"equation": {"volume_m3": text}}}} for text in ("0", "1 / 0", "1e-320", "exp(d^2)")),
    ]
    projects = [clean_project() for _ in settings]
    for project, keys in zip(projects, settings, strict=True):
        project.settings |= keys
    for keys, result in zip(settings, work_out(tmp_path, *projects), strict=True):
        assert_sound(result, keys)


def test_a_project_with_no_plots_yet_has_a_projection_and_no_credits(tmp_path):
    absent, blank = clean_project(), clean_project()
    for table in ("plots", "trees"):
        absent[table], blank[table] = [], ",".join(blank[table][0]) + "\n"
    for result in work_out(tmp_path, absent, blank):
        assert (result.rows("credits"), len(result.rows("projections"))) == ([], 12)
        assert [row["period"] for row in result.rows("events")] == [None, None]


@pytest.mark.parametrize("first_dead", [0, 100], ids=["from the start", "in the second campaign"])
def test_when_every_stem_is_dead_nothing_stays_credited(tmp_path, first_dead):
    project = clean_project()
    for tree in project["trees"][first_dead:]:
        tree["status"] = "dead"
    (result,) = work_out(tmp_path, project)
    assert result.total("removals_tco2e") - result.total("uncertainty_discount_tco2e") == pytest.approx(0, abs=1e-9)
    assert result.total("reversal_tco2e") > result.total("tradable_tco2e") + result.total("buffer_tco2e")
