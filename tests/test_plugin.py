"""A methodology from outside the package, built and found as any installed distribution is."""

import ast
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import rodal
from rodal import plugin
from rodal.methodologies import find_methodology, installed
from tests.support.projects import Evaluated, command, copy_case, query

PLUGIN = Path(__file__).parents[1] / "examples" / "hedgerows"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    source = shutil.copytree(PLUGIN, folder / "source")
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def hedges(site, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site))
    installed.cache_clear()
    folder = tmp_path / "portfolio" / "hedges"
    folder.mkdir(parents=True)
    (folder / "project.yaml").write_text("id: hedges\nmethodology: hedgerows\nstart_date: 2020-01-01\n")
    (folder / "contracts.csv").write_text("contract_id,species,planting_year,area_ha\nH1,Crataegus,2020,12.5\n")
    (folder / "inspections.csv").write_text("date\n2021-12-31\n")
    yield folder
    installed.cache_clear()
    find_methodology.cache_clear()


def test_it_runs_beside_a_built_in_one_and_is_issued_and_reported(hedges, tmp_path, capsys):
    warehouse = tmp_path / "warehouse"
    copy_case("ihobe-no-till", hedges.parent)
    assert rodal.run(hedges.parent, warehouse, direct=True).ok
    rows = query(warehouse, "select project_id, round(sum(net_tco2e)) as net from credits group by all order by all")
    assert rows == [{"project_id": "hedges", "net": 12.5 * 4 * 2}, {"project_id": "ihobe-no-till", "net": 29}]

    assert command(capsys, "issue", "hedges", "2021-12-31", "--warehouse", warehouse)[0] == 0
    rows = query(warehouse, "select account, quantity from balances where quantity > 0 order by account")
    assert rows == [{"account": "buffer", "quantity": 15}, {"account": "tradable", "quantity": 85}]
    assert "rate_tco2e_ha_yr" in command(capsys, "explain", "hedges", "2021-12-31", "--warehouse", warehouse)[1]
    assert command(capsys, "report", "hedges", "--out", tmp_path / "out", "--warehouse", warehouse)[0] == 0
    assert "Hedgerows" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_its_own_rule_gives_a_finding(hedges):
    (hedges / "inspections.csv").write_text("date\n2021-12-31\n2019-05-20\n")
    (finding,) = Evaluated(hedges).findings(severity="error")
    assert finding.message.en == "inspections.csv, row 3: 2019-05-20 is before the project's start. Correct it."


@pytest.mark.parametrize("file", ["pyproject.toml", "rodal_hedgerows.py"])
def test_the_manual_shows_this_very_one(file):
    page = Path(__file__).parents[1] / "docs" / "adding-a-methodology.md"
    assert (PLUGIN / file).read_text(encoding="utf-8") in page.read_text(encoding="utf-8")


def imported_from(file):
    nodes = (node for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))) if isinstance(node, ast.ImportFrom))
    return [(node.module, alias.name) for node in nodes if node.module.startswith("rodal") for alias in node.names]


def test_the_example_and_the_manual_import_nothing_but_the_two_public_modules():
    assert {module for module, _ in imported_from(PLUGIN / "rodal_hedgerows.py")} == {"rodal.plugin"}
    pages = "".join(page.read_text(encoding="utf-8") for page in (PLUGIN.parents[1] / "docs").rglob("*.md"))
    assert set(re.findall(r"^(?:from|import) (rodal[\w.]*)", pages, re.MULTILINE)) == {"rodal", "rodal.plugin"}


def test_it_offers_every_step_of_a_methodology_that_measures_trees():
    steps = imported_from(PLUGIN.parents[1] / "rodal/methodologies/fonafifo_ucc/__init__.py")
    shared = {name for module, name in steps if "fonafifo_ucc" not in module and "examples" not in module}
    assert len(shared) > 25
    assert shared <= set(plugin.__all__) <= set(vars(plugin))
