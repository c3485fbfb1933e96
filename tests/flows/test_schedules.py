import json
import os
import re
import signal
import socket
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from zoneinfo import ZoneInfo

import httpx
import psutil
import pytest

from tests.support.prefect_server import WAIT_S, Api, child, environment, eventually
from tests.support.programs import free_port
from tests.support.projects import CASES, command, configure, copy_case, query

ROOT = Path(__file__).parents[2]
CRONS = {"yearly": "0 4 15 1 *", "monthly": "0 5 1 * *", "nightly": "0 1 * * *"}


def schedules(deployments):
    return {
        d["name"]: [(s["schedule"]["cron"], s["schedule"]["timezone"]) for s in d["schedules"]] for d in deployments
    }


def test_prefect_yaml_is_what_an_installed_rodal_prints(capsys):
    assert command(capsys, "deployments")[1] == (ROOT / "prefect.yaml").read_text()


def test_a_worker_publishes_the_example_on_schedule(server, tmp_path, capsys):
    # A zone that is on another day than UTC.
    zone = "Pacific/Kiritimati" if datetime.now(UTC).hour >= 11 else "Etc/GMT+12"
    command(capsys, "init", tmp_path / "my portfolio", "--example")
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "prefect.yaml").write_text((ROOT / "prefect.yaml").read_text())
    settings = environment(tmp_path / "home", PREFECT_API_URL=server.url, PREFECT_WORKER_QUERY_SECONDS=1)
    chosen = {"RODAL_PORTFOLIO": "my portfolio", "RODAL_WAREHOUSE": "results", "RODAL_TIMEZONE": zone}
    work = ["-m", "prefect", "worker", "start", "--pool", "rodal", "--type", "process", "--limit", 1]
    deploy = ["-m", "prefect", "--no-prompt", "deploy", "--all"]

    with child(work, tmp_path / "worker.log", env=settings, cwd=tmp_path / "elsewhere"):
        eventually(lambda: server.answers("/work_pools/rodal"), "the worker's pool")
        with child(deploy, tmp_path / "deploy.log", env=settings | chosen, cwd=tmp_path) as deploying:
            assert deploying.wait(WAIT_S) == 0, (tmp_path / "deploy.log").read_text()
        deployments = server.post("/deployments/filter")
        assert schedules(deployments) == {name: [(cron, zone)] for name, cron in CRONS.items()}
        assert {d["global_concurrency_limit"]["limit"] for d in deployments} == {1}

        # January is far off, so the deployment gets a second schedule, which falls due now.
        yearly = next(d for d in deployments if d["name"] == "yearly")
        soon = datetime.now(UTC) + timedelta(seconds=15)
        extra = [{"schedule": {"interval": 600, "anchor_date": soon.isoformat()}}]
        httpx.post(f"{server.url}/deployments/{yearly['id']}/schedules", json=extra, timeout=WAIT_S).raise_for_status()
        run = server.ended_run("yearly")

    assert run["auto_scheduled"] and run["state_type"] == "COMPLETED", (tmp_path / "worker.log").read_text()
    (published,) = query(tmp_path / "results", f"from runs where flow_run_id = '{run['id']}'")
    assert published["as_of"] == datetime.fromisoformat(run["expected_start_time"]).astimezone(ZoneInfo(zone)).date()
    assert query(tmp_path / "results", "select sum(net_tco2e) > 0 as earned from credits") == [{"earned": True}]
    assert query(tmp_path / "results", "from ledger") == []


@pytest.fixture
def webhook():
    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self):
            self.server.bodies.append(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(204)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Receiver) as receiver:
        receiver.bodies = []
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        yield receiver
        receiver.shutdown()


def test_material_drift_reaches_the_webhook_of_the_docs(api, webhook, tmp_path, capsys, monkeypatch):
    from prefect.automations import Automation

    project, at = copy_case("ucc-temporary", tmp_path), ("--warehouse", tmp_path / "warehouse")
    command(capsys, "run", project, *at, "--direct")
    period = query(tmp_path / "warehouse", "select min(period) as first from credits")[0]["first"]
    assert command(capsys, "issue", "ucc-temporary", period, "--accept-warnings", *at)[0] == 0
    assert command(capsys, "recalculate", project, *at)[0] == 0
    assert api.last_flow_run()["state_type"] == "COMPLETED"

    monkeypatch.setenv("WEBHOOK_URL", f"http://127.0.0.1:{webhook.server_port}/")
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs" / "schedules.md").read_text(), re.DOTALL)[1], {})
    configure(project, parameters={"carbon_fraction": 0.3})
    assert command(capsys, "recalculate", project, *at)[0] == 3

    run = api.last_flow_run()
    assert (run["state_type"], run["state"]["message"]) == ("FAILED", f"Material drift: ucc-temporary {period}.")
    assert "carbon_fraction" in api.artifact(run["id"])
    (event,) = api.events("rodal.period.drifted", run["id"])
    assert event["payload"]["period"] == period and event["payload"]["difference_tco2e"] < 0
    (body,) = eventually(lambda: webhook.bodies, "the webhook")
    assert json.loads(body)["text"] == f"rodal.period.drifted: ucc-temporary: {event['payload']['message']}"
    Automation.read(name="Rodal needs attention").delete()


@pytest.fixture(scope="module")
def serve_home(tmp_path_factory):
    return tmp_path_factory.mktemp("serve")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_serve_keeps_the_schedules_on_loopback_until_it_is_stopped(stop, serve_home, tmp_path):
    port, log = free_port(), tmp_path / "log"
    api, settings = Api(f"http://127.0.0.1:{port}/api"), environment(serve_home, PREFECT_RUNNER_POLL_FREQUENCY=1)
    words = ["-m", "rodal", "serve", CASES / "ucc", "--port", port, "--timezone", "America/Bogota"]
    with child(words, log, env=settings, cwd=tmp_path) as serving:
        eventually(lambda: "Ctrl-C" in log.read_text() or serving.poll() is not None, "rodal serve")
        assert serving.poll() is None, log.read_text()
        deployments = api.post("/deployments/filter")
        assert schedules(deployments) == {name: [(cron, "America/Bogota")] for name, cron in CRONS.items()}
        family = [psutil.Process(serving.pid), *psutil.Process(serving.pid).children(recursive=True)]
        assert {c.laddr.ip for p in family for c in p.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
        if stop == signal.SIGTERM:
            nightly = next(d for d in deployments if d["name"] == "nightly")
            api.post(f"/deployments/{nightly['id']}/create_flow_run")
            assert api.ended_run("nightly")["state_type"] == "COMPLETED", log.read_text()
        os.killpg(serving.pid, stop)
        assert serving.wait(WAIT_S) == 0

    assert log.read_text().endswith("Stopped.\n") and "Traceback" not in log.read_text(), log.read_text()
    assert not any(process.is_running() for process in family)


def test_serve_refuses_what_cannot_work(capsys):
    words = ("serve", CASES / "ucc")
    status, _, told = command(capsys, *words, "--timezone", "Mars/Olympus")
    assert status == 2 and "Mars/Olympus is not a time zone" in told
    status, _, told = command(capsys, *words, "--yearly", "every January")
    assert status == 2 and "no cron line" in told
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, told = command(capsys, *words, "--port", taken.getsockname()[1])
    assert status == 1 and "Choose another with --port" in told
