"""Rodal leaves the process that calls it as it found it. Each host is a new process, where nothing is imported yet."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.prefect_server import WAIT_S, environment
from tests.support.projects import CASES, configure, copy_case, query

HOST = Path(__file__).with_name("host_program.py")
ANALYTICS = ("DO_NOT_TRACK", "GX_ANALYTICS", "PREFECT_SERVER_ANALYTICS", "PREFECT_CLOUD")


def python(folder, *arguments, **variables):
    """What the process printed."""
    settings = environment(folder / "home", **variables)
    settings = {name: value for name, value in settings.items() if not name.startswith(ANALYTICS)}
    command = [sys.executable, "-P", *map(str, arguments)]
    done = subprocess.run(command, env=settings, cwd=folder, capture_output=True, text=True, timeout=WAIT_S)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def host(folder, set_up, *calls, portfolio=CASES / "ucc", **variables):
    assert python(folder, HOST, set_up, portfolio, *calls, **variables) == ""
    if set_up == "particular":
        lines = (folder / "host.log").read_text().splitlines()
        assert [line for line in lines if line.startswith("after ")] == [f"after {call}" for call in ("import", *calls)]


@pytest.mark.parametrize(
    ("set_up", "calls"),
    [
        ("bare", ("direct-raising", "overlapping", "connect", "check")),
        ("particular", ("check", "reports", "helpers", "connect")),
    ],
)
def test_direct_calls_change_nothing(tmp_path, set_up, calls):
    host(tmp_path, set_up, *calls)


def test_connecting_changes_nothing(tmp_path, example):
    (tmp_path / "warehouse").symlink_to(example / "warehouse")
    host(tmp_path, "bare", "connect")


def test_flows_change_nothing_and_each_keeps_its_log(server, tmp_path):
    host(tmp_path, "particular", "prefect-raising", "prefect", "dask", PREFECT_API_URL=server.url)
    for run in query(tmp_path / "warehouse", "select flow_run_id from runs"):
        assert server.post("/logs/filter", logs={"flow_run_id": {"any_": [run["flow_run_id"]]}})


def test_the_embedded_server_and_dask_change_nothing(tmp_path):
    host(tmp_path, "bare", "dask", "prefect-raising")


def test_asking_for_a_secret_block_changes_nothing(server, tmp_path):
    source = {"path": f"{server.url}/trees.csv", "storage_options": {"headers": {"Key": "${secret:never-saved}"}}}
    project = copy_case("ucc-temporary", tmp_path)
    configure(project, sources={"trees": source})
    host(tmp_path, "particular", "direct", portfolio=project, PREFECT_API_URL=server.url)
    assert query(tmp_path / "warehouse", "from findings where rule = 'missing_secret'")


def test_a_process_of_rodals_own_stays_frozen_and_can_still_use_scipy_stats(tmp_path):
    program = f"""
import gc, sys, rodal
from rodal.tasks.runners.process_setup import tune_process
tune_process()
rodal.check({str(CASES / "ucc")!r})
print(gc.get_freeze_count() > 100_000, gc.isenabled(), "scipy.stats" in sys.modules)
from great_expectations.expectations.core.expect_column_kl_divergence_to_be_less_than import stats
print(stats.norm.cdf(0))
"""
    assert python(tmp_path, "-c", program) == "True True False\n0.5\n"
