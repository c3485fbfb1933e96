"""How rules are judged and reported: by Great Expectations, capped, across projects, and less the exclusions."""

import numpy as np
import pytest

import rodal
from rodal.expectations import custom
from tests.accounting.made_up import clean_project, work_out

PLOT_2 = {"campaign": "2021", "contract_id": "C1", "plot_id": "2"}


def test_a_rule_lists_its_first_thousand_rows_with_the_full_count(tmp_path):
    project = clean_project()
    project["trees"] += [project["trees"][1] | {"tree_id": f"x{9999 - n}", "dbh_cm": -1} for n in range(1200)]
    project["trees"][-1]["height_m"] = 500
    (result,) = work_out(tmp_path, project)
    diameters = [finding for finding in result.findings("out_of_range") if finding.column == "dbh_cm"]
    assert [finding.row for finding in diameters] == list(range(202, 1202))
    assert {(finding.total, finding.value) for finding in diameters} == {(1200, "-1")}
    assert [(f.row, f.total) for f in result.findings("out_of_range") if f.column == "height_m"] == [(1401, 1)]


def test_a_finding_has_the_row_and_header_that_the_user_sees(tmp_path):
    project = clean_project()
    project["fuel"] = (
        "Registro de combustible\n\nFecha;Combustible;Litros\n19/06/2018;diésel;12,5\n\n20/06/2018;súper;-4\n"
    )
    (finding,) = work_out(tmp_path, project)[0].findings()
    assert (finding.row, finding.column, finding.value) == (6, "litres", "-4")
    assert finding.message.es.startswith("fuel.csv, fila 6: Litros es -4 l")


def test_a_project_gets_the_same_findings_alone_or_between_others(tmp_path):
    projects = [clean_project() for _ in range(5)]
    projects[1]["trees"][-1]["dbh_cm"] = -1
    projects[2]["trees"][0]["status"] = "asleep"
    projects[3]["trees"].append(projects[3]["trees"][0])
    together = [result.findings() for result in work_out(tmp_path, *projects)]
    assert [len(findings) for findings in together] == [0, 1, 1, 1, 0]
    assert together[1:4] == [work_out(tmp_path, project)[0].findings() for project in projects[1:4]]


def test_a_plots_stems_may_lie_in_several_files(tmp_path):
    project = clean_project()
    project.settings["plots"] = "temporary"
    thick = [
        tree | {"subplot_m2": 100, "height_m": None} for tree in project["trees"] if tree["tree_id"] not in ("1", "10")
    ]
    project["trees/a"] = [tree for tree in project.tables.pop("trees") if tree["tree_id"] in ("1", "10")]
    project["trees/b"] = thick
    assert work_out(tmp_path, project)[0].findings() == []


def test_one_wrong_date_does_not_make_every_stem_shrink(tmp_path):
    project = clean_project()
    project["plots"][0]["date"] = "2022-06-20"
    (result,) = work_out(tmp_path, project)
    assert "long_campaign" in result.rules
    assert [finding.row for finding in result.findings("stem_shrank")] == list(range(2, 12))


def test_great_expectations_can_pass_what_would_block(tmp_path, monkeypatch):
    project = clean_project()
    project["plots"].append(project["plots"][0])
    assert work_out(tmp_path, project)[0].rules == {"repeated_key"}
    monkeypatch.setattr(custom.ExpectKeysToBeUnique, "failing", lambda _, column: np.zeros(len(column), bool))
    assert work_out(tmp_path, project)[0].total("net_tco2e") > 0


@pytest.mark.parametrize(
    ("expectation", "rule"),
    [
        (custom.ExpectMeasuresToBeInRange, "out_of_range"),
        (custom.ExpectPlotsToBeLikeTheirStratum, "outlying_plot"),
        (custom.ExpectCellsToBeFilled, "missing_value"),
        (custom.ExpectWordsToBeKnown, "unknown_value"),
        (custom.ExpectReferencesToResolve, "unknown_plot"),
        (custom.ExpectConditionToHold, "plot_outside_contract_life"),
    ],
)
def test_great_expectations_can_fail_what_is_clean(tmp_path, monkeypatch, expectation, rule):
    monkeypatch.setattr(expectation, "failing", lambda _, column: np.arange(len(column)) == 0)
    (result,) = work_out(tmp_path, clean_project())
    assert rule in result.rules
    assert bool(result.outcome.results) == (rule == "outlying_plot")


@pytest.mark.parametrize("merged", [False, True], ids=["plots table", "plots in trees"])
def test_an_excluded_plot_is_unmeasured_and_cannot_block(tmp_path, merged):
    excluded, without = clean_project(), clean_project()
    excluded["trees"][112]["dbh_cm"], excluded["plots"][11]["plot_area_m2"] = "?!", -1
    excluded["exclusions"] = [PLOT_2 | {"reason": "sheet lost"}]
    del without["trees"][110:120], without["plots"][11]
    first, second = work_out(tmp_path, *(p.with_plots_in_trees() if merged else p for p in (excluded, without)))
    assert first.rows("credits") == second.rows("credits")
    assert [finding.problem.en.split(": ")[-1] for finding in first.findings()] == ["sheet lost"]
    assert [row["rows_set_aside"] for row in first.rows("exclusions")] == [10 if merged else 11]


@pytest.mark.parametrize("merged", [False, True], ids=["plots table", "plots in trees"])
def test_a_plot_whose_trees_are_excluded_one_by_one_counts_as_zero(tmp_path, merged):
    project = clean_project()
    project["exclusions"] = [PLOT_2 | {"tree_id": str(tree), "reason": "not planted"} for tree in range(1, 11)]
    (result,) = work_out(tmp_path, project.with_plots_in_trees() if merged else project)
    (plot,) = (row for row in result.rows("plot_stocks") if PLOT_2.items() <= row.items())
    assert (plot["stems"], plot["stock_tco2e_ha"]) == (0, 0)


def test_an_exclusion_needs_a_reason(tmp_path):
    project = clean_project()
    project["exclusions"] = [PLOT_2 | {"tree_id": "3", "reason": ""}]
    (error,) = work_out(tmp_path, project)[0].findings(severity="error")
    assert (error.rule, error.file, error.row, error.column) == ("missing_value", "exclusions.csv", 2, "reason")


def test_rules_across_projects(tmp_path):
    def write(folder, project_id, prefix):
        project = clean_project()
        project.settings["id"] = project_id
        for row in (row for table in ("contracts", "plots", "trees") for row in project[table]):
            row["contract_id"] = prefix.get(row["contract_id"], "") + row["contract_id"]
        project.write(tmp_path / folder)

    write("a", "north", {})
    write("b", "south", {"C1": "S"})
    write("c", "twin", {"C1": "T", "C2": "T"})
    write("d", "twin", {"C1": "U", "C2": "U"})
    findings = rodal.check(tmp_path)
    assert {(f.project_id, f.severity, f.rule, f.file, f.row) for f in findings} == {
        ("north", "warning", "contract_in_two_projects", "contracts.csv", 3),
        ("south", "warning", "contract_in_two_projects", "contracts.csv", 3),
        ("twin", "error", "repeated_project_id", "project.yaml", None),
    }
    assert "C2 is also in south" in findings[1].message
