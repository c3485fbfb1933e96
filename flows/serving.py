"""One machine's whole orchestration: a Prefect server on loopback, and a runner of the three schedules."""

import asyncio
import signal
import socket
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from prefect.client.schemas.schedules import CronSchedule
from prefect.deployments.runner import RunnerDeployment
from prefect.flows import load_flow_from_entrypoint
from prefect.runner import Runner
from prefect.settings import get_current_settings, temporary_settings
from prefect.types.entrypoint import EntrypointType

from rodal.core.errors import RodalError, UsageError
from rodal.core.language import Text
from rodal.flows.schedules import SCHEDULES, Schedule
from rodal.flows.server import HOST, LocalServer
from rodal.tasks.runners.prefect_runner import send_history

_WATCH_S = 0.5

_NOT_CRON = Text(
    '--{name} is "{cron}", which is no cron line. It has minute, hour, day, month and weekday, as in "{example}".',
    '--{name} es "{cron}", que no es una línea cron. Lleva minuto, hora, día, mes y día de la semana: "{example}".',
)
_PORT_TAKEN = Text(
    "Port {port} cannot be used: {cause}. Choose another with --port.",
    "No se puede usar el puerto {port}: {cause}. Elija otro con --port.",
)
_ALREADY_SERVING = Text(
    "Another `rodal serve` is using {home}. Stop it, or give this one its own PREFECT_HOME.",
    "Otro `rodal serve` está usando {home}. Deténgalo o dé a este su propio PREFECT_HOME.",
)
_SERVER_STOPPED = Text(
    "Prefect's server stopped, and the schedules with it. Start `rodal serve` again; --debug shows the server's log.",
    "El servidor de Prefect se detuvo, y con él los horarios. Repita `rodal serve`; --debug muestra su registro.",
)


def serve(parameters: Mapping[str, str], crons: Mapping[str, str], port: int, on_ready: Callable[[str], None]) -> None:
    """Start a full server and run the schedules until Ctrl-C or SIGTERM.

    `crons` has a line for each schedule, by name; `on_ready` is called with the server's address.
    """
    deployments = [_deployment(schedule, crons[schedule.name], parameters) for schedule in SCHEDULES]
    home, address = get_current_settings().home, f"http://{HOST}:{port}"
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise RodalError(_PORT_TAKEN.format(port=port, cause=str(error.strerror).partition(" (")[0])) from None
    server_settings = {
        "PREFECT_API_URL": f"{address}/api",
        "PREFECT_SERVER_UI_API_URL": f"{address}/api",
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),  # the installation may be read-only
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"{address},http://localhost:{port}",
    }
    with (
        suppress(KeyboardInterrupt),
        _sigterm_as_ctrl_c(),
        _serving_lock(home),
        LocalServer(embedded=False, port=port, settings=server_settings) as server,
        temporary_settings({"api.url": server.api_url()}),
    ):
        # Left unpaused, a run that falls due while this is stopped starts when it is back.
        runner = Runner(name="rodal", limit=1, pause_on_shutdown=False)
        for deployment in deployments:
            runner.add_deployment(deployment)
        asyncio.run(_run(runner, server, lambda: on_ready(address)))
        if server.stopped:
            raise RodalError(_SERVER_STOPPED)
        send_history()


def _deployment(schedule: Schedule, cron: str, parameters: Mapping[str, str]) -> RunnerDeployment:
    try:
        timing = CronSchedule(cron=cron, timezone=parameters["timezone"])
    except ValueError:
        raise UsageError(_NOT_CRON.format(name=schedule.name, cron=cron, example=schedule.cron)) from None
    return RunnerDeployment.from_flow(
        load_flow_from_entrypoint(schedule.entrypoint),
        name=schedule.name,
        schedules=[timing],
        parameters={name: parameters[name] for name in schedule.parameters},
        concurrency_limit=1,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )


async def _run(runner: Runner, server: LocalServer, on_ready: Callable[[], None]) -> None:
    """Keep Prefect's runner going until a signal stops the runner or the server exits."""
    running = asyncio.create_task(runner.start())
    while not (runner.started or running.done()):
        await asyncio.wait([running], timeout=_WATCH_S)
    if runner.started:
        signal.signal(signal.SIGINT, runner.handle_sigterm)
        on_ready()
    while not (running.done() or server.stopped):
        await asyncio.wait([running], timeout=_WATCH_S)
    if not running.done():
        await runner.astop()
    await running


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """Have SIGTERM raise KeyboardInterrupt, until Prefect's runner takes the signals over."""
    with ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM):
            stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield


def _serving_lock(home: Path) -> AbstractContextManager[object]:
    """Lock Prefect's folder against a second `rodal serve`, which would overwrite this one's deployments."""
    try:
        return FileLock(home / "rodal-serve.lock").acquire(timeout=0)
    except Timeout:
        raise RodalError(_ALREADY_SERVING.format(home=home)) from None
