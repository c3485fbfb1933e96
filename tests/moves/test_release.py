"""Release 0.1.0 runs beside today's code: only the named figures move, and what it stored still verifies and issues."""

import os
import shutil
import subprocess
import sys
from collections import defaultdict

import pytest
import yaml

import rodal
from rodal.methodologies import find_methodology, installed
from tests.moves.running import as_released
from tests.support.programs import real_data
from tests.support.projects import CASES, command, configure, copy_case, query

FIRST_PERIODS = {
    "ucc-permanent": "2023",
    "arr-permanent": "v1",
    "wetland": "conservation-2022",
    "ifm-option-b": "2029",
    "ihobe-holm-oak": "ex-ante",
}
# Edition 2 gives each stratum its own date, which moves vintages, baselines and soil but no measured stock.
_DATES = {"date", "start_date", "end_date", "last_measured", "due_date"}
_BY_DAY = {*_DATES, "credits", "contract_credits", "credit_terms", "pool_changes", "periods"}
MOVED = {
    "guanacaste-iii": _BY_DAY,
    "reforestacion-llanos": {*_BY_DAY, "pool_stocks"},
    "humedal-magdalena": _DATES,
    "ucc-temporary": {"projections"},  # A contract that ends leaves the projection.
}
"""The tables and columns that move on purpose, by project."""
# It also sums the long-term cap by stratum, which moves the last bits of these tables.
CAPPED = ("credits", "contract_credits", "credit_terms", "periods", "projections")
# These gained rows.
LISTS = ("findings", "parameters", "fixed_values")


_FIGURE_COLUMNS = """
    select table_name, list(column_name order by column_index) from duckdb_columns()
    where schema_name = 'main' and not internal and data_type != 'VARCHAR' and table_name in (
        select table_name from duckdb_columns() where column_name = 'project_id'
    ) and table_name not in ('projects', 'input_files', 'ledger', 'balances', 'issuances', 'dates_due')
    group by all
"""


def figures(warehouse):
    """Every number, date and truth value of every result table, in the order stored, by project and table."""
    found = defaultdict(lambda: defaultdict(list))
    with rodal.connect(warehouse) as connection:
        for table, names in connection.execute(_FIGURE_COLUMNS).fetchall():
            rows = connection.execute(f"""select project_id, "{'", "'.join(names)}" from {table}""").fetchall()
            for project, *values in rows:
                found[project][table].append(dict(zip(names, values, strict=True)))
    return found


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    """What the release made of the example and the cases. One case of each methodology has a period issued."""
    folder = tmp_path_factory.mktemp("stored")
    as_released(release, folder, "init portfolio --example")
    for case in CASES.glob("*/*"):
        copy_case(case.name, folder / "portfolio")
    as_released(
        release,
        folder,
        "run portfolio --direct",
        *(
            f"issue {project} {period} --accept-warnings --as-of 2100-01-01"
            for project, period in FIRST_PERIODS.items()
        ),
        *(f"export {project} --out {project}.zip" for project in FIRST_PERIODS),
        "backup backup.zip",
    )
    shutil.copytree(folder / "rodal-warehouse", folder / "format-1")  # Reading the other one migrates it.
    return folder


def but_for_last_bits(rows):
    return [{k: pytest.approx(v, abs=1e-9) if isinstance(v, float) else v for k, v in row.items()} for row in rows]


def assert_same_figures(released_warehouse, portfolio, warehouse):
    assert rodal.run(portfolio, warehouse, direct=True).ok
    before, after = figures(released_warehouse), figures(warehouse)
    assert all(any(tables[name] for tables in before.values()) for name in ("credits", "tree_stocks"))
    for project in query(released_warehouse, "from projects"):
        name, is_capped = project["project_id"], project["methodology"] == "eco2for-ifm"
        then, now = before[name], after[name]
        for table, rows in then.items():
            # What the release did not store reads as null.
            columns = {column for row in rows for column, value in row.items() if value is not None}
            columns -= MOVED.get(name, set())
            old, new = ([{column: row[column] for column in columns} for row in side] for side in (rows, now[table]))
            if rows and table not in (*LISTS, *MOVED.get(name, ())):
                assert new == (but_for_last_bits(old) if is_capped and table in CAPPED else old), (name, table)
    used = "select project_id, name, round(number, 9) as number from parameters where number is not null"
    then, now = ({tuple(row.values()) for row in query(place, used)} for place in (released_warehouse, warehouse))
    assert then <= now


def test_the_example_and_the_cases_keep_every_bit(stored, tmp_path):
    assert_same_figures(stored / "rodal-warehouse", stored / "portfolio", tmp_path)


def test_the_real_inventories_keep_every_bit(release, tmp_path):
    for name in ("eucalyptus", "cauaxi"):
        shutil.copytree(real_data() / name, tmp_path / "portfolio" / name)
    as_released(release, tmp_path, "run portfolio --direct")
    assert_same_figures(tmp_path / "rodal-warehouse", tmp_path / "portfolio", tmp_path / "today")


def test_the_example_is_the_same_files_with_more_declared(stored, example):
    files = list((example / "portfolio").glob("*/*"))
    assert len(files) > 20
    for file in files:
        now, then = file.read_bytes(), (stored / file.relative_to(example)).read_bytes()
        if file.name == "project.yaml":
            now, then = (yaml.safe_load(text) | {"declarations": None} for text in (now, then))
            now = {key: now[key] for key in then}
        assert now == then, file


@pytest.mark.parametrize("kept_as", ["warehouse", "backup"])
def test_its_warehouse_and_its_backup_verify_and_take_an_issuance(stored, kept_as, tmp_path, capsys):
    warehouse = tmp_path / "warehouse"

    def succeeds(*words):
        status, out, err = command(capsys, *words, "--warehouse", warehouse)
        assert status == 0, out + err

    if kept_as == "backup":
        succeeds("restore", stored / "backup.zip")
    else:
        shutil.copytree(stored / "format-1", warehouse)
        succeeds("recalculate", stored / "portfolio", "--direct")
        assert {row["difference_tco2e"] for row in query(warehouse, "from recalculations")} == {0}
    period = query(warehouse, "from periods where project_id = 'ucc-permanent' and position = 2")[0]
    succeeds("issue", "ucc-permanent", period["period"], "--accept-warnings", "--as-of", "2100-01-01")
    issued = query(warehouse, "from issuances where project_id = 'ucc-permanent'")[-1]
    assert issued["buffer"] + issued["tradable"] == int(period["net_tco2e"]) > 0
    succeeds("verify")
    if kept_as == "backup":
        for project, first in FIRST_PERIODS.items():
            succeeds("explain", project, first)
            succeeds("report", project, "--period", first, "--out", tmp_path / project)


@pytest.mark.parametrize("project", FIRST_PERIODS)
def test_its_evidence_archives_rebuild(stored, project, tmp_path, capsys):
    status, out, err = command(capsys, "rebuild", stored / f"{project}.zip", "--warehouse", tmp_path / "rebuilt")
    assert status == 0, out + err
    then = figures(stored / "rodal-warehouse")[project]["credits"]
    assert figures(tmp_path / "rebuilt")[project]["credits"] == but_for_last_bits(then)
    assert "edition 1 of the rules" in err


def test_its_fonafifo_folder_works_as_someone_elses_plug_in(release, stored, tmp_path, monkeypatch, request, capsys):
    site = tmp_path / "site"
    for file in shutil.copytree(release / "rodal/methodologies/fonafifo_ucc", site / "their_ucc").glob("*.py"):
        source = file.read_text(encoding="utf-8").replace("rodal.methodologies.fonafifo_ucc", "their_ucc")
        file.write_text(source.replace("fonafifo-ucc", "their-ucc"), encoding="utf-8")
    (site / "their_ucc-1.dist-info").mkdir()
    (site / "their_ucc-1.dist-info/METADATA").write_text("Name: their_ucc\nVersion: 1\n")
    (site / "their_ucc-1.dist-info/entry_points.txt").write_text(
        "[rodal.methodologies]\ntheir-ucc = their_ucc:METHODOLOGY"
    )
    monkeypatch.syspath_prepend(site)
    for cached in (installed, find_methodology):
        cached.cache_clear()
        request.addfinalizer(cached.cache_clear)
    configure(copy_case("ucc-temporary", tmp_path / "portfolio"), methodology="their-ucc")
    find_methodology("their-ucc").write_example(tmp_path / "portfolio")

    assert rodal.run(tmp_path / "portfolio", tmp_path / "warehouse", direct=True, reports=True).ok
    assert type(find_methodology("their-ucc")).__module__ == "their_ucc"
    for project in ("ucc-temporary", "guanacaste-iii"):
        then, now = figures(stored / "rodal-warehouse")[project], figures(tmp_path / "warehouse")[project]
        removed = [sum(row["removals_tco2e"] for row in side["credits"]) for side in (then, now)]
        assert removed[0] == pytest.approx(removed[1], rel=1e-12) and removed[0] > 0
        assert all(now[table] == then[table] for table in {"credits", "projections"} - MOVED[project])
    for name in ("report.html", "report.pdf", "workbook.xlsx"):
        assert len(list((tmp_path / "warehouse/reports").glob(f"*/{name}"))) == 2
    assert "litres" in command(capsys, "explain", "ucc-temporary", "2023", "--warehouse", tmp_path / "warehouse")[1]


RETIRED = """
import numpy as np
from rodal.carbon import biomass as b, emissions as e, fires as f, heights, pools as p, yields
from rodal.carbon.formula import evaluate, parse_formula
from rodal.carbon.land_change import loss_rate_per_yr
from rodal.reports.explanation_steps import filled
v, w, x, y, z = np.random.default_rng(1).uniform(1, 40, (5, 3))
wood = dict(cut_t=v, waste_pct=w, carbon_fraction=0.5, long_lived_pct=x, medium_lived_pct=y, age_years=z)
print(
    b.chave2014_above_ground_t(v, w, x), b.burbano_melina_volume_m3(v, w), b.alvarez2012_moist_above_ground_t(v, w),
    b.hughes1999_palm_above_ground_t(v, w), b.EQUATIONS["burbano_melina"].written_above_ground_t,
    e.fuel_gases(v, w, x, y), e.displacement_tco2e(v, w, x, y, e.ClearingFactors(0.47, 1.1, 0.25, 0.4)),
    f.clearing_burn_tco2e(v, w, 0.5, 0.07), f.fire_gases(v, w, x, y, z), p.shrubs_tco2e_ha(30, 200, 0.1, 0.4, 0.47),
    p.harvested_dry_t_ha(v, w, x, y), p.cylinder_density_g_cm3(v, w, x), p.soil_layer_tc_ha(v, w, x),
    p.soil_gain_tc_ha_yr(47, 40, 4, 20, 0.8), round(loss_rate_per_yr(900, 700, 5), 12), heights.WRITTEN,
    evaluate(parse_formula(yields.PRODUCTS_TCO2E, tuple(wood), ("max",)), wood), filled("{} + {t}", -1.5, 2),
)
"""


def test_its_functions_that_became_equations_give_what_they_gave(release):
    then, now = (
        subprocess.run([sys.executable, "-P", "-c", RETIRED], env=os.environ | path, capture_output=True, text=True)
        for path in ({"PYTHONPATH": str(release)}, {})
    )
    assert (now.stdout, now.returncode) == (then.stdout, 0), now.stderr
