"""With no PREFECT_API_URL, in processes of their own, since what happens at exit matters."""

import sqlite3
from contextlib import closing

import psutil

from tests.support.prefect_server import WAIT_S, child, environment
from tests.support.projects import CASES, query

TWICE = """
import sys, rodal
for options in ({}, {"dask": "local", "processes": 1, "force": True}):
    print(rodal.run(sys.argv[1], sys.argv[2], reports=False, **options).ok)
"""


def test_first_ever_runs_at_once_are_quiet_and_keep_their_history(tmp_path):
    home, (first, second) = tmp_path / "new" / "home", (tmp_path / "first", tmp_path / "second")
    (tmp_path / "script.py").write_text(TWICE)  # with no guard for __main__, as people write them
    options = {"env": environment(home), "cwd": tmp_path}
    with (
        child(["-m", "rodal", "run", CASES / "ucc", "--warehouse", first], tmp_path / "command.log", **options) as one,
        child(["script.py", CASES / "ucc", second], tmp_path / "script.log", **options) as other,
    ):
        statuses = one.wait(WAIT_S), other.wait(WAIT_S)

    told = (tmp_path / "command.log").read_text()
    assert (tmp_path / "script.log").read_text() == "True\nTrue\n"
    assert statuses == (0, 0) and not any(noise in told for noise in ("Traceback", " | ", "Warning")), told
    assert not [
        p for p in psutil.process_iter(["environ"]) if (p.info["environ"] or {}).get("PREFECT_HOME") == str(home)
    ]

    runs = [run for warehouse in (first, second) for run in query(warehouse, "from runs order by run_id")]
    assert [run["runner"] for run in runs] == ["prefect", "prefect", "dask"]
    with closing(sqlite3.connect(home / "prefect.db")) as database:
        assert database.execute("select state_type from flow_run").fetchall() == [("COMPLETED",)] * 3
        for run, work in zip(runs, ("write-reports", "compute-credits", "batch-00000"), strict=True):
            tasks = database.execute(
                "select name, state_type from task_run where flow_run_id = ?", [run["flow_run_id"]]
            )
            names, states = zip(*tasks, strict=True)
            assert {"pull-inputs", work, "publish-warehouse", "summarise-run"} <= set(names)
            assert set(states) == {"COMPLETED"}
        completions = database.execute("select count(*) from events where event = 'prefect.task-run.Completed'")
        assert completions.fetchall() == database.execute("select count(*) from task_run").fetchall()


def test_a_server_that_cannot_start_says_why(tmp_path):
    (tmp_path / "prefect.db").write_text("not a database, but long enough to be taken for one")
    run = ["-m", "rodal", "run", CASES / "ucc", "--warehouse", tmp_path / "warehouse", "--no-reports"]
    with child(run, tmp_path / "log", env=environment(tmp_path)) as process:
        assert process.wait(WAIT_S) == 1
    told = (tmp_path / "log").read_text()
    assert "did not start" in told and "file is not a database" in told and "Traceback" not in told
