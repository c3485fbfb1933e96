"""Made-up projects that went wrong as real ones did. Each case.yaml lists commands, and what must hold after them."""

import math
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

from tests.support.projects import command, query

CASES = Path(__file__).with_name("cases")
RANK = {"note": 0, "warning": 1, "hold": 2, "error": 3}


def found(severity, words, rule=None):
    return [
        row
        for row in query("warehouse", "from findings")
        if RANK[row["severity"]] >= RANK[severity]
        and words.lower() in row["message"].lower()
        and rule in (None, row["rule"])
    ]


def assert_figure(step):
    (row,) = query("warehouse", step.get("sql", "select sum(net_tco2e) from credits"))
    (got,), wanted = row.values(), step.get("net", step.get("value"))
    right = got is not None and (
        got <= step["at_most"] if wanted is None else math.isclose(got, wanted, rel_tol=2e-3, abs_tol=0.01)
    )
    assert right or ("or_stopped" in step and found("hold", step["or_stopped"])), (step, got)


def take(step, capsys):
    if "rodal" in step:
        status, out, err = command(capsys, *shlex.split(step["rodal"]))
        assert step.get("exit", 0) in ("any", status), (step, out + err)
        assert step.get("says", "").lower() in (out + err).lower()
    elif "replace" in step:
        path = Path(step["in"])
        path.write_text(path.read_text(encoding="utf-8").replace(step["replace"], step["by"]), encoding="utf-8")
    elif "move" in step:
        shutil.move(step["move"], step["to"])
    elif "finding" in step:
        assert found(step["finding"], step.get("names", ""), step.get("rule")), step
    else:
        assert_figure(step)


@pytest.mark.parametrize("name", sorted(case.name for case in CASES.iterdir()))
def test_the_case_holds(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(CASES / name, tmp_path / name))
    monkeypatch.setenv("RODAL_WAREHOUSE", "warehouse")
    command(capsys, "run", "portfolio", "--direct")
    assert not query("warehouse", "from findings where rule = 'internal_error'")
    for step in yaml.safe_load(Path("case.yaml").read_text(encoding="utf-8"))["steps"]:
        take(step, capsys)
