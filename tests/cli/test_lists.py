"""Every list of findings is ranked, and gives one line for one cause."""

import json
import random
import shutil
from pathlib import Path

import openpyxl
import pytest

import rodal
from rodal.core.causes import lines_by_cause
from tests.expectations.test_each_rule import TEMPORARY, cell, changed, plots_in_trees, setting
from tests.support.projects import command, query

HELD = Path(__file__).parents[1] / "safeguards" / "cases" / "contract-without-plots" / "portfolio"
ADVICE = "rodal waive PROJECT RULE --reason TEXT"


def finding(severity="warning", rule="odd", row=2, stake=None, says="Odd.", **more):
    place = {"project_id": "p", "file": "trees.csv", "row": row, "message": f"trees.csv, row {row}: {says}"}
    return {"severity": severity, "rule": rule, "at_stake_tco2e": stake, **place, **more}


def test_lines_go_by_severity_and_then_by_the_tonnes_of_the_whole_cause():
    rows = [
        finding("note", "n"),
        finding(rule="unknown_tonnes"),
        finding(rule="one_large", stake=25.0),
        *(finding(rule="many_small", row=row, stake=10.0) for row in (2, 3, 9)),
        *(finding(rule="one_row_thrice", stake=stake) for stake in (5.0, 20.0, 15.0)),
        finding("hold", "waived", stake=99.0, waived=True),
        finding("hold", "open", stake=1.0),
        finding("error", "e"),
    ]
    lines = lines_by_cause(rows)
    assert [(line.rule, line.at_stake_tco2e) for line in lines] == [
        ("e", None), ("open", 1), ("waived", 99), ("many_small", 30), ("one_large", 25), ("one_row_thrice", 20),
        ("unknown_tonnes", None), ("n", None),
    ]  # fmt: skip
    assert lines[3].message.en == "trees.csv, row 2: Odd. [3 like this; trees.csv, row(s) 2–3, 9]"
    assert lines_by_cause(random.Random(1).sample(rows, len(rows))) == lines


def test_many_causes_of_a_rule_merge_but_the_first_errors_keep_their_lines():
    warnings = [finding(row=n, stake=float(n), says=f"Is {n}.", contract_id=f"C{n}") for n in range(2, 38)]
    (line,) = lines_by_cause(warnings)
    assert "Is 37. [contract C37; 36 like this; contracts C37, C36, C35, C34, C33, C32 and 30 more" in line.message.en
    errors = [finding("error", row=n, says=f"Is {n}.", total_rows=4000) for n in range(2, 1002)]
    lines = lines_by_cause(errors)
    assert [line.count for line in lines] == [1] * 10 + [990]
    assert "row(s) 12–1001; in all, 4000 rows" in lines[-1].message.en


def test_rows_without_the_later_columns_have_lines_too():
    old = {"severity": "error", "rule": "r", "file": "a.csv", "sheet": "S"}
    rows = [old | {"row": row, "message": f"a.csv, sheet S, row {row}: {says}"} for row, says in enumerate("xxy", 2)]
    assert [line.count for line in lines_by_cause(rows)] == [2, 1]


@pytest.mark.parametrize("layout", [(), (plots_in_trees,)], ids=["with plots", "without plots"])
def test_a_mistyped_contract_is_one_line_and_two_are_two(layout, tmp_path, capsys):
    one = cell("trees", slice(100, 140), contract_id="CI")
    other = cell("trees", slice(150, 200), contract_id="C22")
    status, printed, _ = command(capsys, "check", changed((*layout, one)).write(tmp_path / "one"))
    (line,) = printed.splitlines()
    assert status == 1
    assert "CI" in line
    assert ("on 40 row(s)" if layout else "40 like this; plots 1, 2, 3, 4; trees.csv, row(s) 102–141") in line
    assert "may follow" in line
    every = command(capsys, "check", tmp_path / "one", "--all")[1].splitlines()
    assert len(every) == len(rodal.check(tmp_path / "one")) > (4 if layout else 40)

    first, second = command(capsys, "check", changed((*layout, one, other)).write(tmp_path / "two"))[1].splitlines()
    assert ("CI" in first, "C22" in first, "C22" in second) == (True, False, True)


def test_distinct_errors_keep_their_lines_and_the_workbook_every_row(tmp_path, capsys):
    faults = cell("trees", 2, plot_id="8"), cell("trees", 3, plot_id="9"), cell("trees", slice(21, 26), dbh_cm="")
    folder = changed((TEMPORARY, *faults)).write(tmp_path / "p")
    lines = command(capsys, "check", folder, "--lang", "es", "--workbook", tmp_path / "crew.xlsx")[1].splitlines()
    assert len(lines) == 3
    assert "[contrato C1, parcela 3, árbol 2; 5 como este; árboles 2, 3, 4, 5, 6; trees.csv, fila(s) 23–27]" in lines[0]
    book = openpyxl.load_workbook(tmp_path / "crew.xlsx")
    assert [row[4] for row in list(book["Hallazgos"].values)[1:]] == [23, 24, 25, 26, 27, 4, 5]
    assert [row[4] for row in list(book["Por causa"].values)[1:]] == [5, 1, 1]


def test_holds_come_first_stop_no_command_and_are_not_open_once_waived(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("RODAL_WAREHOUSE", str(warehouse := tmp_path / "w"))
    monkeypatch.setenv("RODAL_USER", "Ana")
    folder = shutil.copytree(HELD, tmp_path / "p")

    def papers():
        assert rodal.run(folder, direct=True, reports=True).ok
        pages = sorted((warehouse / "reports").rglob("*.html"), key=lambda path: len(path.parts))
        return [page.read_text(encoding="utf-8") for page in (pages[0], pages[-1])]

    status, _, said = command(capsys, "run", folder, "--direct")
    assert (status, "2 hold(s) and 12 warning(s)" in said, ADVICE in said) == (0, True, True)
    assert said.rindex("hold: ") < said.index("warning: ")
    status, printed, said = command(capsys, "check", folder, "--format", "json")
    assert (status, ADVICE in said) == (0, True)
    assert [row["severity"] for row in json.loads(printed)] == ["hold"] * 2 + ["warning"] * 12
    assert [row["message"] for row in query(warehouse, "from findings")] == [r["message"] for r in json.loads(printed)]
    portfolio, report = papers()
    assert "Projects with open holds: 1." in portfolio
    assert "2 open holds" in report
    for page in (portfolio, report):
        assert page.index("growth_too_fast") < page.index("contract_without_plots") < page.index("survival_check")

    for rule in ("growth_too_fast", "contract_without_plots"):
        assert command(capsys, "waive", "x-joins-no-plots", rule, "--reason", f"<b>Seen</b> {rule}")[0] == 0
    _, printed, said = command(capsys, "check", folder)
    assert (printed.count("waived hold: "), ADVICE in said) == (2, False)
    summary = rodal.run(folder, direct=True)
    assert (summary.hold_count, summary.waived_count, summary.warning_count) == (0, 2, 12)
    portfolio, report = papers()
    assert "Projects with open holds" not in portfolio
    assert "0 open holds" in report
    waivers = report[report.index("Waived holds") :]
    for words in ("Ana", "&lt;b&gt;Seen&lt;/b&gt; growth_too_fast", "Contract N has no plots"):
        assert words in waivers


def test_a_detail_of_a_message_that_is_named_cause_groups_nothing():
    (loss,) = (
        found for found in rodal.check(HELD.parents[1] / "windthrow" / "portfolio") if found.rule == "loss_not_measured"
    )
    assert loss.cause is None


def test_a_note_is_no_warning_and_needs_no_acceptance(tmp_path, capsys):
    project = changed((TEMPORARY, setting(parameters={"min_dbh_cm": 6}), cell("trees", 3, dbh_cm=5.5)))
    folder = project.write(tmp_path / "p")
    header, *rows = (folder / "fuel.csv").read_text(encoding="utf-8").splitlines()
    (folder / "fuel.csv").write_text("\n".join([header, rows[0], header, rows[1]]), encoding="utf-8")
    _, printed, said = command(capsys, "check", folder, "--data-docs", tmp_path / "docs")
    assert [line.split(" · ")[:2] for line in printed.splitlines()] == [
        ["note: clean", "repeated_header"],
        ["note: clean", "stems_too_small"],
    ]
    assert "0 warning(s); 2 note(s)" in said
    (page,) = (tmp_path / "docs" / "validations").rglob("*.html")
    html = page.read_text(encoding="utf-8")
    assert ("1 living stem(s)" in html, "Succeeded" in html) == (True, True)
    assert command(capsys, "read", folder / "fuel.csv", "--table", "fuel")[2].count("header is repeated") == 1
    assert rodal.run(folder, tmp_path / "w", direct=True).warning_count == 0
    assert command(capsys, "issue", "clean", "2018", "--warehouse", tmp_path / "w")[0] == 0
