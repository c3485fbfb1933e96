"""Starting and stopping a Prefect server on loopback. This module imports no Prefect, so the server can start first."""

import logging
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

from rodal.core.errors import RodalError
from rodal.core.language import Text

HOST = "127.0.0.1"
_STOP_WAIT_S = 60
_ERROR_LINE = re.compile(r"\b\w+(Error|Exception): .+")

_DEFAULTS = {"PREFECT_SERVER_DATABASE_TIMEOUT": "60"}  # servers that share the SQLite file wait for each other
_EMBEDDED = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"http://{HOST}",
    # Whoever saves a block registers its type.
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    # Events are written as the server stops, and no timed write is then under way to be cut short.
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "5000",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "86400",
}
_DID_NOT_START = Text(
    "Prefect's server did not start: {cause}. Check that its folder (PREFECT_HOME, by default ~/.prefect) can be "
    "written, or name a new one. --direct needs no server.",
    "El servidor de Prefect no arrancó: {cause}. Revise que se pueda escribir en su carpeta (PREFECT_HOME, por "
    "omisión ~/.prefect), o indique una nueva. --direct no necesita servidor.",
)


class LocalServer:
    """A Prefect server in a child process, started on creation and stopped on leaving the `with` block.

    An embedded server only records runs; a full one also has the schedules, automations and web pages.
    """

    def __init__(self, embedded: bool, port: int = 0, settings: Mapping[str, str] | None = None) -> None:
        bypassed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
        if HOST not in bypassed.split(","):  # an office's proxy cannot reach this machine's loopback
            os.environ["NO_PROXY"] = os.environ["no_proxy"] = f"{bypassed},{HOST}".lstrip(",")
        if home := os.environ.get("PREFECT_HOME"):  # Prefect makes that folder, but not its parents
            with suppress(OSError):
                Path(home).expanduser().mkdir(mode=0o700, parents=True, exist_ok=True)
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "rodal.flows.server_process", "embedded" if embedded else "full", str(port)],
            env={**_DEFAULTS, **os.environ, **(_EMBEDDED if embedded else {}), **(settings or {})},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            # Ctrl-C is for the parent, which needs the server to record the interruption.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._port: int | None = None
        self._listener = threading.Thread(target=self._read_port, daemon=True)
        self._listener.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        assert self._process.stdin and self._process.stdout
        self._process.stdin.close()
        if self.starting:
            self._process.terminate()
        try:
            self._process.wait(_STOP_WAIT_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._listener.join()
        self._process.stdout.close()
        if lines := self._log_lines():
            logging.getLogger("rodal").debug("Prefect's server said:\n%s", "\n".join(lines))
        self._log.close()

    @property
    def starting(self) -> bool:
        """Whether the server has neither reported its port nor exited."""
        return self._listener.is_alive()

    @property
    def stopped(self) -> bool:
        """Whether the server's process has exited."""
        return self._process.poll() is not None

    def api_url(self) -> str:
        """Wait until the server answers and return its API's URL. Raise RodalError if the server could not start."""
        self._listener.join()
        if self._port is None:
            status = self._process.wait()
            first = next(filter(None, map(_ERROR_LINE.search, self._log_lines())), None)
            raise RodalError(_DID_NOT_START.format(cause=first[0].rstrip(" .") if first else f"exit status {status}"))
        return f"http://{HOST}:{self._port}/api"

    def _read_port(self) -> None:
        assert self._process.stdout
        self._port = next((int(line) for line in self._process.stdout if line.strip().isdigit()), None)

    def _log_lines(self) -> list[str]:
        self._log.seek(0)
        return self._log.read().decode(errors="replace").splitlines()
