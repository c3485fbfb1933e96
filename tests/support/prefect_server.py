"""A real Prefect server on loopback, and the child processes that tests of orchestration start."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from rodal.core.host import turn_analytics_off
from tests.support.programs import free_port

WAIT_S = 300
ENDED = ("COMPLETED", "FAILED", "CRASHED", "CANCELLED")


def eventually(look, what):
    """The first true value that `look` returns."""
    deadline = time.monotonic() + WAIT_S
    while not (found := look()):
        assert time.monotonic() < deadline, f"waited {WAIT_S} s for {what}"
        time.sleep(0.2)
    return found


def environment(home, **variables):
    turn_analytics_off()
    return {**os.environ, "PREFECT_HOME": str(home), **{name: str(value) for name, value in variables.items()}}


@contextmanager
def child(arguments, log, **options):
    """Python with these arguments, writing to the file `log`. It is stopped on leaving, if it still runs."""
    command = [sys.executable, "-P", *map(str, arguments)]
    with Path(log).open("wb") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, start_new_session=True, **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@dataclass
class Api:
    url: str

    def answers(self, path="/health"):
        try:
            return httpx.get(self.url + path, trust_env=False).is_success
        except httpx.TransportError:
            return False

    def post(self, path, **body):
        return httpx.post(self.url + path, json=body, timeout=WAIT_S, trust_env=False).raise_for_status().json()

    def flow_run(self, flow_run_id):
        return self.post("/flow_runs/filter", flow_runs={"id": {"any_": [flow_run_id]}})[0]

    def last_flow_run(self):
        started = {"start_time": {"is_null_": False}}
        return self.post("/flow_runs/filter", flow_runs=started, sort="START_TIME_DESC", limit=1)[0]

    def ended_run(self, deployment):
        """Waits for one."""
        which = {"deployments": {"name": {"any_": [deployment]}}, "flow_runs": {"state": {"type": {"any_": ENDED}}}}
        return eventually(lambda: self.post("/flow_runs/filter", **which), f"a run of {deployment}")[0]

    def tasks(self, flow_run_id, last):
        """Names and states, oldest first, once the task named `last` has ended."""

        def look():
            found = self.post("/task_runs/filter", flow_runs={"id": {"any_": [flow_run_id]}})
            found.sort(key=lambda task: task["expected_start_time"])
            ended = all(task["state_type"] in ENDED for task in found) and last in [task["name"] for task in found]
            return ended and [(task["name"], task["state_type"]) for task in found]

        return eventually(look, f"the task {last}")

    def artifact(self, flow_run_id):
        (found,) = self.post("/artifacts/filter", artifacts={"flow_run_id": {"any_": [flow_run_id]}})
        return found["data"]

    def events(self, name, flow_run_id):
        """Waits for at least one."""
        which = {"event": {"name": [name]}, "related": {"id": [f"prefect.flow-run.{flow_run_id}"]}}
        return eventually(lambda: self.post("/events/filter", filter=which)["events"], name)


@contextmanager
def prefect_server(home):
    """`prefect server start`, with its scheduler and automations."""
    port = free_port()
    api = Api(f"http://127.0.0.1:{port}/api")
    settings = environment(
        home,
        PREFECT_API_URL=api.url,
        PREFECT_SERVER_DATABASE_TIMEOUT=60,
        PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS=2,
        PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL=0.5,
    )
    command = ["-m", "prefect", "server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui"]
    with child(command, home / "server.log", env=settings, cwd=home, stdin=subprocess.DEVNULL) as server:
        eventually(lambda: api.answers() or server.poll() is not None, "Prefect's server")
        assert api.answers(), (home / "server.log").read_text()
        yield api
