"""Real servers on loopback. Each is a context manager that stops only what it started."""

import logging
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote, unquote

import pytest

from tests.support.programs import free_port, need

HOST = "127.0.0.1"
PASSWORD = "made-up p@ss/w:rd#?%41ñ"


@dataclass
class Postgres:
    port: int
    user: str = "registry"
    password: str = PASSWORD

    def url(self, password=None, port=None):
        """`password` goes in as it is given, so it may be a reference."""
        return (
            f"postgresql://{self.user}:{password or quote(self.password, safe='')}@{HOST}:{port or self.port}/postgres"
        )

    def execute(self, statements):
        import psycopg

        with psycopg.connect(self.url(), autocommit=True, connect_timeout=10) as connection:
            cursor = connection.execute(statements)
            return cursor.fetchall() if cursor.description else None


@contextmanager
def postgres_server():
    import psycopg

    initdb, postgres, server = need("initdb"), need("postgres"), Postgres(free_port())
    # PostgreSQL will not run as root, and another user cannot enter pytest's temporary folders.
    account = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="rodal-postgres-") as folder:
        Path(folder, "password").write_text(server.password, encoding="utf-8")
        if account:
            shutil.chown(folder, account)
            shutil.chown(Path(folder, "password"), account)
        quietly = {"user": account, "cwd": folder, "stdout": subprocess.DEVNULL}
        login = ["-U", server.user, "--pwfile=password", "--auth=scram-sha-256"]
        subprocess.run([initdb, "-D", "data", "-E", "UTF8", "--no-locale", "--no-sync", *login], check=True, **quietly)
        command = [postgres, "-D", "data", "-h", HOST, "-p", str(server.port), "-k", "", "-F"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, **quietly) as process:
            try:
                deadline = time.monotonic() + 60
                while True:
                    try:
                        server.execute("SELECT 1")
                        break
                    except psycopg.OperationalError:
                        if process.poll() is not None or time.monotonic() > deadline:
                            raise
                        time.sleep(0.05)
                yield server
            finally:
                process.send_signal(signal.SIGINT)


@dataclass
class S3:
    port: int
    key: str = "made-up-access-key"
    secret: str = "made-up/secret+key"

    @property
    def endpoint(self):
        return f"http://{HOST}:{self.port}"

    @property
    def storage_options(self):
        region = {"region_name": "us-east-1"}
        return {"key": self.key, "secret": self.secret, "endpoint_url": self.endpoint, "client_kwargs": region}

    def put(self, bucket, objects):
        """Creates the bucket if need be. It goes straight to moto's storage, which is far quicker than a request."""
        from moto.core import DEFAULT_ACCOUNT_ID
        from moto.s3.models import s3_backends

        backend = s3_backends[DEFAULT_ACCOUNT_ID]["aws"]
        if bucket not in backend.buckets:
            backend.create_bucket(bucket, "us-east-1")
        for key, content in objects.items():
            backend.put_object(bucket, key, content)


@contextmanager
def s3_server():
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("AWS_CONFIG_FILE", os.devnull)
        patch.setenv("AWS_SHARED_CREDENTIALS_FILE", os.devnull)
        patch.setenv("NO_PROXY", HOST)
        patch.delenv("AWS_PROFILE", raising=False)
        server = ThreadedMotoServer(HOST, 0, verbose=False)
        server.start()
        try:
            yield S3(server.get_host_and_port()[1])
        finally:
            server.stop()


class _Files(SimpleHTTPRequestHandler):
    def do_GET(self):
        server, path = self.server, unquote(self.path.split("?")[0])
        server.requests.append(self.path)
        fault = server.faults[path].pop(0) if server.faults[path] else None
        if server.authorization and self.headers["Authorization"] != server.authorization:
            self.send_error(401)
        elif isinstance(fault, int):
            self.send_error(fault)
        elif fault == "stall":
            server.stopping.wait()
        elif fault in ("drop", "no length"):
            content = Path(self.translate_path(self.path)).read_bytes()
            self.send_response(200)
            if fault == "drop":
                self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[: len(content) // 2] if fault == "drop" else content)
        else:
            super().do_GET()

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def http_server(folder):
    """Serves a folder. `faults[path]` lists what its next requests get: a status, "drop", "stall" or "no length"."""
    with ThreadingHTTPServer((HOST, 0), partial(_Files, directory=folder)) as server:
        server.url = f"http://{HOST}:{server.server_port}"
        server.faults, server.requests, server.authorization = defaultdict(list), [], None
        server.stopping = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.stopping.set()
            server.shutdown()


@contextmanager
def _listening(serve):
    """Hands each connection to `serve` in a thread. Yields the port and the connections so far."""
    connections = []

    def accept():
        with suppress(OSError):
            while True:
                connections.append(listener.accept()[0])
                threading.Thread(target=serve, args=(connections[-1],), daemon=True).start()

    with socket.create_server((HOST, 0)) as listener:
        threading.Thread(target=accept, daemon=True).start()
        try:
            yield listener.getsockname()[1], connections
        finally:
            for end in (listener, *connections):
                with suppress(OSError):
                    end.shutdown(socket.SHUT_RDWR)
                end.close()


def silent_server():
    """Takes connections and never answers."""
    return _listening(lambda connection: None)


def dropping_proxy(port, after_bytes, drops):
    """Stands before one of these servers, and cuts the first `drops` connections that answer over `after_bytes`."""
    left = [drops]

    def copy(source, target, most_bytes):
        with suppress(OSError):
            while chunk := source.recv(4096):
                most_bytes -= len(chunk)
                if most_bytes < 0 and left[0]:
                    left[0] -= 1
                    break
                target.sendall(chunk)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    def serve(client):
        with socket.create_connection((HOST, port)) as server:
            threading.Thread(target=copy, args=(client, server, float("inf")), daemon=True).start()
            copy(server, client, after_bytes)

    return _listening(serve)


def sftp_server(folder):
    """Serves a folder, read-only, to any user who gives PASSWORD."""
    import paramiko

    host_key = paramiko.ECDSAKey.generate()

    class Login(paramiko.ServerInterface):
        def check_auth_password(self, username, password):
            return paramiko.AUTH_SUCCESSFUL if password == PASSWORD else paramiko.AUTH_FAILED

        def check_channel_request(self, kind, chanid):
            return paramiko.OPEN_SUCCEEDED

    class Files(paramiko.SFTPServerInterface):
        def stat(self, path):
            found = folder / path.lstrip("/")
            if not found.exists():
                return paramiko.SFTP_NO_SUCH_FILE
            return paramiko.SFTPAttributes.from_stat(found.stat(), found.name)

        def list_folder(self, path):
            return [self.stat(f"{path}/{child.name}") for child in (folder / path.lstrip("/")).iterdir()]

        def open(self, path, flags, attr):
            handle = paramiko.SFTPHandle(flags)
            handle.readfile = (folder / path.lstrip("/")).open("rb")
            return handle

    def serve(connection):
        transport = paramiko.Transport(connection)
        transport.add_server_key(host_key)
        transport.set_subsystem_handler("sftp", paramiko.SFTPServer, Files)
        with suppress(EOFError, OSError, paramiko.SSHException):
            transport.start_server(server=Login())

    return _listening(serve)
