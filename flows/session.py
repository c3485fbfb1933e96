"""Prefect's settings around a run that a person started: check the server, quiet the terminal, save the history."""

import logging
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import httpx
from prefect import get_client
from prefect.settings import temporary_settings

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.core.progress import Progress
from rodal.tasks.runners.prefect_runner import Caller, called_by, send_history

_ANSWER_WAIT_S = 30
_HISTORY_STALL_S = 10
_POLL_S = 0.05

_UNREACHABLE = Text(
    "The Prefect server at {url} does not answer ({cause}). Start it or correct PREFECT_API_URL; without that "
    "setting Rodal starts its own, and --direct needs none.",
    "El servidor de Prefect en {url} no responde ({cause}). Inícielo o corrija PREFECT_API_URL; sin ese ajuste "
    "Rodal inicia el suyo, y --direct no necesita ninguno.",
)
_FAILED_MIDWAY = Text(
    "The Prefect server at {url} failed during the run ({cause}). The warehouse is intact; run again, or use --direct.",
    "El servidor de Prefect en {url} falló durante la ejecución ({cause}). El almacén está intacto; repita, o use "
    "--direct.",
)
_REFUSED = Text(
    "The Prefect server at {url} refuses these credentials. Check PREFECT_API_AUTH_STRING or PREFECT_API_KEY.",
    "El servidor de Prefect en {url} rechaza estas credenciales. Revise PREFECT_API_AUTH_STRING o PREFECT_API_KEY.",
)


@contextmanager
def session(api_url: str, embedded: bool, progress: Progress) -> Iterator[None]:
    """Point the block's flows at a server, and send their events and logs to the server before leaving."""
    caller = Caller(progress)
    with quiet_console(), temporary_settings({"api.url": api_url}), called_by(caller):
        if not embedded:
            _check_server_answers(api_url)
        try:
            yield
        except httpx.HTTPError as error:
            raise RodalError(_FAILED_MIDWAY.format(url=_without_password(api_url), cause=_cause(error))) from error
        finally:
            send_history()
            if embedded:
                with suppress(httpx.HTTPError):
                    _wait_for_history(caller)


@contextmanager
def quiet_console() -> Iterator[None]:
    """Keep all but Rodal's own log lines off the terminal, unless debugging. Prefect's server still gets its log."""

    def for_people(record: logging.LogRecord) -> bool:
        return record.name == "rodal" or logging.getLogger("rodal").isEnabledFor(logging.DEBUG)

    with ExitStack() as stack:
        console = logging.StreamHandler()
        if not logging.root.handlers:  # a host that has set up no logging, where Python would print every warning
            logging.root.addHandler(console)
            stack.callback(logging.root.removeHandler, console)
        for handler in (*logging.root.handlers, *logging.getLogger("prefect._internal").handlers):
            if handler is console or type(handler).__module__.startswith("prefect."):
                handler.addFilter(for_people)
                stack.callback(handler.removeFilter, for_people)
        yield


def _check_server_answers(api_url: str) -> None:
    try:
        with (
            temporary_settings({"client.max_retries": 0, "api.request_timeout": _ANSWER_WAIT_S}),
            get_client(sync_client=True) as client,
        ):
            client.hello()
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        problem = _REFUSED if _cause(error) in ("HTTP 401", "HTTP 403") else _UNREACHABLE
        raise RodalError(problem.format(url=_without_password(api_url), cause=_cause(error))) from error


def _without_password(api_url: str) -> str:
    return re.sub(r"//.*@", "//", api_url)


def _cause(error: Exception) -> str:
    return f"HTTP {error.response.status_code}" if isinstance(error, httpx.HTTPStatusError) else type(error).__name__


def _wait_for_history(caller: Caller) -> None:
    """Wait until the server has recorded every task, or stalls: a server that stops drops what is unrecorded."""
    ended = {
        "flow_runs": {"id": {"any_": list(set(caller.flow_run_ids))}},
        "task_runs": {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]}}},
    }
    recorded, deadline = 0, time.monotonic() + _HISTORY_STALL_S
    with get_client(sync_client=True) as client:
        while recorded < len(caller.flow_run_ids) and time.monotonic() < deadline:
            count = client.request("POST", "/task_runs/count", json=ended).json()
            if count > recorded:
                recorded, deadline = count, time.monotonic() + _HISTORY_STALL_S
            else:
                time.sleep(_POLL_S)
