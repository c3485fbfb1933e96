"""The example projects, from their files to the ledger."""

import math
import re
from pathlib import Path

import pytest

import rodal
from rodal.methodologies import find_methodology
from tests.support.projects import Evaluated, command, configure, copy_case, edit_rows, query

NAMES = ("eco2for-ifm", "ihobe-ex-ante")


def balances(warehouse, project):
    rows = query(warehouse, f"select account, quantity from balances where project_id = '{project}' and quantity > 0")
    return {row["account"]: row["quantity"] for row in rows}


def test_the_holm_oak_is_issued_ex_ante_with_its_pool_as_the_buffer(tmp_path, capsys):
    warehouse = tmp_path / "warehouse"
    assert rodal.run(copy_case("ihobe-holm-oak", tmp_path), warehouse, direct=True).ok
    status, *_ = command(capsys, "issue", "ihobe-holm-oak", "ex-ante", "--accept-warnings", "--warehouse", warehouse)
    assert status == 0
    # 101 whole credits; 101 / 11 rounds up to 10, one more than the guide prints.
    assert balances(warehouse, "ihobe-holm-oak") == {"buffer": 10, "tradable": 91}
    assert query(warehouse, "select distinct ex_ante from ledger") == [{"ex_ante": True}]


def test_the_first_issuance_fixes_the_cap(tmp_path, capsys):
    warehouse, folder = tmp_path / "warehouse", copy_case("ifm-option-b", tmp_path)

    def run_and_issue(period):
        assert rodal.run(folder, warehouse, direct=True).ok
        words = (
            "issue",
            "ifm-option-b",
            period,
            "--accept-warnings",
            "--as-of",
            "2035-01-01",
            "--warehouse",
            warehouse,
        )
        assert command(capsys, *words)[0] == 0

    def double_the_beech(rows):
        for row in rows:
            if row["species"] == "Fagus sylvatica":
                row["above_ground_t_ha"] = 2 * float(row["above_ground_t_ha"])

    # The case's two periods net 608.32 and 723.47, the second cut short by the cap.
    run_and_issue("2029")
    assert balances(warehouse, "ifm-option-b") == {"buffer": 61, "tradable": 547}
    edit_rows(folder / "growth.csv", double_the_beech)
    assert Evaluated(folder).total("net_tco2e") > 2000
    run_and_issue("2034")
    assert balances(warehouse, "ifm-option-b") == {"buffer": 61 + 73, "tradable": 547 + 650}
    assert command(capsys, "verify", "--warehouse", warehouse)[0] == 0


def test_the_examples_have_no_finding_and_are_issued(tmp_path, capsys):
    portfolio, warehouse = tmp_path / "portfolio", tmp_path / "warehouse"
    for name in NAMES:
        find_methodology(name).write_example(portfolio)
    assert all("made up" in path.read_text(encoding="utf-8") for path in portfolio.glob("*/project.yaml"))
    assert rodal.run(portfolio, warehouse, direct=True).ok
    assert query(warehouse, "from findings where severity != 'note'") == []
    assert query(warehouse, "select item, state from checklist where state != 'met'") == [
        {"item": "mapped", "state": "open"}  # the pine wood has no map
    ]
    for project, parts in (("pinar-con-hayas", 10), ("robledal-de-zuia", 11)):
        periods = query(warehouse, f"from periods where project_id = '{project}' order by position")
        for period in periods:
            assert command(capsys, "issue", project, period["period"], "--warehouse", warehouse)[0] == 0
        wholes = [math.floor(period["net_tco2e"]) for period in periods]
        pool = sum(math.ceil(whole / parts) for whole in wholes)
        assert balances(warehouse, project) == {"buffer": pool, "tradable": sum(wholes) - pool}


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", NAMES)
def test_a_new_project_lacks_only_its_rows_even_with_its_commented_keys_in_use(tmp_path, capsys, name, language):
    folder = tmp_path / "new"
    assert command(capsys, "init", folder, "--methodology", name, "--lang", language)[0] == 0
    path = folder / "project.yaml"
    commented = r"(?m)^# (?=(species|declarations):$|  \w+( sylvestris)?: (true|\{equation))"
    path.write_text(re.sub(commented, "", path.read_text(encoding="utf-8")), encoding="utf-8")
    configure(folder, start_date="2024-01-01")
    project = Evaluated(folder)
    assert project.outcome.project.config.declarations.approved_plan is True
    assert {finding.rule for finding in project.findings(severity="error")} <= {"no_contracts", "missing_table"}


def test_no_code_outside_methodologies_knows_either_name():
    package = Path(rodal.__file__).parent
    folders = (package, *(package.parent / name for name in ("flows", "tasks", "expectations", "warehouse")))
    may_know = {"methodologies", "examples", "moves"}  # an example names its methodology, and a move its old path
    files = [path for folder in folders for path in folder.rglob("*.py") if may_know.isdisjoint(path.parts)]
    assert len(files) > 50
    assert [path.name for path in files if re.search("(?i)eco2for|ihobe", path.read_text(encoding="utf-8"))] == []
