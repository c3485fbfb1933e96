import asyncio
from datetime import date

import pytest
from markdown_it import MarkdownIt

import rodal
from rodal.core.language import Text
from rodal.flows.markdown import table
from tests.support.programs import free_port, real_data
from tests.support.projects import CASES, assert_matches_expected, command, query


def test_made_up_cases_match_through_a_flow_of_named_tasks(api, tmp_path):
    summary = rodal.run(CASES / "ucc", tmp_path, reports=False)

    for name in ("ucc-permanent", "ucc-temporary"):
        assert_matches_expected(tmp_path, CASES / "ucc" / name)
    (run,) = query(tmp_path, "select runner, flow_run_id from runs")
    assert summary.ok and run["runner"] == "prefect"
    assert api.flow_run(run["flow_run_id"])["state_type"] == "COMPLETED"
    steps = ["pull-inputs", "validate-inputs", "compute-credits", "store-results", "publish-warehouse", "summarise-run"]
    tasks = api.tasks(run["flow_run_id"], last="summarise-run")
    assert [task for task in tasks if task[0] in steps] == [(step, "COMPLETED") for step in steps]
    assert f"| 2020 | {summary.credits[0].net_tco2e:.2f} |" in api.artifact(run["flow_run_id"])


@pytest.mark.parametrize("name", ["eucalyptus", "cauaxi"])
def test_real_inventories_match_through_prefect(api, name, tmp_path):
    assert rodal.run(real_data() / name, tmp_path, reports=False).ok
    assert_matches_expected(tmp_path, real_data() / name)


def test_a_blocked_project_fails_the_flow_after_the_others_are_published(api, half_blocked, tmp_path, capsys):
    warehouse = tmp_path / "warehouse"
    status, _, told = command(capsys, "run", half_blocked, "--warehouse", warehouse, "--no-reports", "--lang", "es")

    assert status == 1 and "ucc-temporary está bloqueado" in told and "Traceback" not in told
    assert_matches_expected(warehouse, CASES / "ucc" / "ucc-permanent")
    run = api.last_flow_run()
    assert (run["state_type"], run["state"]["message"]) == ("FAILED", "Bloqueado(s): ucc-temporary.")
    (event,) = api.events("rodal.project.blocked", run["id"])
    assert event["payload"]["project_id"] == "ucc-temporary" and "fila 2" in event["payload"]["message"]
    assert "**a**|&lt;b&gt;`c`" in MarkdownIt().enable("table").render(api.artifact(run["id"]))


@pytest.mark.parametrize(
    "text", ["a|b|c", r"a\|b", "`` <img src=x> `", "[a](b) www.example.org", "a\n\n# b", "\\", "<script>\x1b"]
)
def test_text_in_a_table_stays_text_in_its_own_cell(text):
    tokens = MarkdownIt().enable("table").parse(table([Text("A", "A"), Text("B", "B")], [(text, "next")]))
    cells = [token.children for token in tokens if token.type == "inline"][2:]
    assert [[child.type for child in cell] for cell in cells] == [["code_inline"], ["code_inline"]]
    assert cells[1][0].content == "next"


def test_it_runs_under_an_event_loop_as_in_a_notebook(api, tmp_path):
    async def cell():
        return rodal.run(CASES / "ucc" / "ucc-temporary", tmp_path, reports=False)

    assert asyncio.run(cell()).statuses == {"ucc-temporary": "current"}


def test_a_refusal_fails_the_flow_with_its_sentence(api, tmp_path, capsys):
    (tmp_path / "format.json").write_text('{"format_version": 999}')
    status, _, told = command(capsys, "run", CASES / "ucc", "--warehouse", tmp_path, "--no-reports")

    assert status == 1 and "Upgrade Rodal" in told and "Traceback" not in told
    assert api.last_flow_run()["state"]["message"].endswith("Upgrade Rodal.")


def test_a_server_that_does_not_answer_is_named_without_its_password(tmp_path, capsys, monkeypatch):
    place = f"127.0.0.1:{free_port()}/api"
    monkeypatch.setenv("PREFECT_API_URL", f"http://ana:made-up-password@{place}")
    status, _, told = command(capsys, "run", CASES / "ucc", "--warehouse", tmp_path / "warehouse")

    assert status == 1 and f"http://{place} does not answer" in told and "made-up-password" not in told
    assert not (tmp_path / "warehouse").exists()


def test_the_intake_check_lists_errors_and_dates_and_writes_nothing(api, half_blocked, tmp_path):
    from rodal.flows.intake_check import intake_check

    warehouse = tmp_path / "warehouse"
    rodal.run(CASES / "ucc", warehouse, direct=True, as_of=date(2024, 1, 1))
    before = {path: path.stat().st_mtime_ns for path in warehouse.rglob("*")}

    state = intake_check(str(half_blocked), str(warehouse), return_state=True)

    assert state.is_failed() and state.message == "Blocked: ucc-temporary."
    assert {path: path.stat().st_mtime_ns for path in warehouse.rglob("*")} == before
    flow_run_id = str(state.state_details.flow_run_id)
    artifact, dates = api.artifact(flow_run_id), query(warehouse, "from dates_due")
    assert "trees.csv, row 2" in artifact and {due["kind"] for due in dates} == {"monitoring", "verification"}
    for due in dates:
        assert any(
            str(due["due_date"]) in line and (due["period"] or due["stratum"]) in line for line in artifact.splitlines()
        )
    overdue = {event["payload"]["project_id"] for event in api.events("rodal.date.overdue", flow_run_id)}
    assert overdue and overdue <= {due["project_id"] for due in dates if due["overdue"]}


def test_both_flows_list_holds_before_warnings_and_complete(api, tmp_path):
    from rodal.flows.intake_check import intake_check

    held = CASES.parent / "safeguards" / "cases" / "contract-without-plots" / "portfolio"
    assert rodal.run(held, tmp_path, reports=False).hold_count == 2
    run = api.last_flow_run()
    state = intake_check(str(held), str(tmp_path), return_state=True)

    assert run["state_type"] == "COMPLETED" and state.is_completed()
    for artifact in map(api.artifact, (run["id"], str(state.state_details.flow_run_id))):
        assert "0 error(s), 2 hold(s) and " in artifact
        places = [artifact.index(words) for words in ("## Holds", "Contract N has no", "rodal waive", "## Warnings")]
        assert places == sorted(places)


def test_the_intake_check_passes_before_there_is_a_warehouse(api, tmp_path):
    from rodal.flows.intake_check import intake_check

    state = intake_check(str(CASES / "ucc"), str(tmp_path / "none"), return_state=True)
    assert state.is_completed() and not (tmp_path / "none").exists()
