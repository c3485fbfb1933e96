"""Wraps fsspec's file systems, to connect with time-outs, list folders, stream files and explain faults."""

import base64
import errno
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import fsspec

from rodal.intake.sources import faults
from rodal.intake.sources.faults import PullError

CHUNK_BYTES = 16 * 2**20
_EXTRAS = {"s3": "s3", "s3a": "s3", "sftp": "sftp", "ssh": "sftp"}
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_PASSING_ERRNOS = (errno.ENETDOWN, errno.ENETUNREACH, errno.EHOSTUNREACH, socket.EAI_AGAIN)
# Classes go by name, so that no driver is imported only to ask about it.
_LOGIN_FAULTS = {"PermissionError", "AuthenticationException", "NoCredentialsError", "PartialCredentialsError"}
_CERTIFICATE_FAULTS = {"SSLCertVerificationError", "BadHostKeyException"}
_TIME_OUTS = {"TimeoutError", "ReadTimeoutError", "ConnectTimeoutError"}
_PASSING_FAULTS = {
    *("ConnectionError", "EOFError", "ClientConnectionError", "ClientPayloadError", "HTTPClientError"),
    *("IncompleteReadError", "FileExpired", "SSHException", "NoValidConnectionsError", "error_temp"),
}


class FileSystem:
    """The file system at a URL, with paths as fsspec writes them. Connects on first use, and again after `close`."""

    def __init__(self, url: str, options: dict[str, Any], timeout_s: float) -> None:
        self.url, self.options, self.timeout_s = url, options, timeout_s
        self.scheme = url.partition("://")[0].lower()
        self._opened: tuple[Any, str] | None = None

    @property
    def fs(self) -> Any:
        """The fsspec file system, connected if it was not."""
        return self._open()[0]

    @property
    def root(self) -> str:
        """The URL's path within the file system."""
        return self._open()[1]

    def is_folder(self) -> bool:
        """Ask the server whether the URL names a folder."""
        return bool(self.fs.info(self.root)["type"] == "directory")

    def list_folder(self, folder: str) -> list[tuple[str, bool]]:
        """List each entry of a folder as its name and whether it is a folder."""
        entries = self.fs.ls(folder, detail=True)
        named = ((entry["name"].lstrip("/").removeprefix(folder.lstrip("/")), entry["type"]) for entry in entries)
        return [(name.rstrip("/"), kind == "directory") for name, kind in named if _is_child(name)]

    @contextmanager
    def stream(self, path: str) -> Iterator[tuple[Any, int | None]]:
        """Open a file for reading, and yield it with its size in bytes if the server gives one."""
        with self.fs.open(path, "rb", **({"cache_type": "none"} if self.fs.async_impl else {})) as file:
            yield file, getattr(file, "size", None)

    def close(self) -> None:
        """Drop a blocking connection, such as SFTP's, so that the next use reconnects. An asynchronous one is kept."""
        if self._opened and not self.fs.async_impl:
            if self.scheme in ("sftp", "ssh"):
                self.fs.client.close()
            self._opened = None

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn whatever a driver raises inside the block into a PullError."""
        try:
            yield
        except PullError:
            raise
        except Exception as error:
            self.close()
            raise self._explain(error) from None

    def _open(self) -> tuple[Any, str]:
        self._opened = self._opened or self._connect()
        return self._opened

    def _connect(self) -> tuple[Any, str]:
        url, options, seconds = self.url, self.options, self.timeout_s
        if self.scheme in ("s3", "s3a"):
            url, login = _without_login(url, "key", "secret")
            config = {"connect_timeout": seconds, "read_timeout": seconds, "retries": {"total_max_attempts": 1}}
            options = login | options | {"config_kwargs": config | options.get("config_kwargs", {})}
        elif self.scheme in ("sftp", "ssh", "ftp"):
            url, login = _without_login(url, "username", "password")
            options = {"timeout": seconds} | login | options
            if self.scheme != "ftp":
                waits = dict.fromkeys(("banner_timeout", "auth_timeout", "channel_timeout"), seconds)
                options = waits | dict.fromkeys(("look_for_keys", "allow_agent"), "password" not in options) | options
        # A worker lives for months, and must never see the listing of an earlier run.
        fresh = {"skip_instance_cache": True} | ({"use_listings_cache": False} if self.scheme.startswith("s3") else {})
        fs, root = fsspec.core.url_to_fs(url, **options | fresh)
        if self.scheme in ("s3", "s3a"):
            fs.retries = 1
        elif self.scheme in ("sftp", "ssh"):
            fs.ftp.get_channel().settimeout(seconds)
        return fs, root

    def _explain(self, error: Exception) -> PullError:
        chain: list[BaseException] = [error]
        while (earlier := chain[-1].__cause__) and len(chain) < 10:
            chain.append(earlier)
        kinds = {kind.__name__ for link in chain for kind in type(link).__mro__}
        status = next(filter(None, map(_http_status, chain)), None)
        cause = f"HTTP {status}" if status else " ".join(str(error).split()) or type(error).__name__
        if "ImportError" in kinds:
            return faults.needs_package(_EXTRAS.get(self.scheme), cause)
        if status in (401, 403, 407) or kinds & _LOGIN_FAULTS:
            return faults.refused_login(cause)
        if kinds & _TIME_OUTS:
            return faults.timed_out(self.timeout_s)
        passing = kinds & _PASSING_FAULTS or getattr(error, "errno", None) in _PASSING_ERRNOS
        if status in _PASSING_STATUSES or (passing and not kinds & _CERTIFICATE_FAULTS):
            return faults.unavailable(cause)
        return faults.missing() if status in (404, 410) or "FileNotFoundError" in kinds else faults.failed(cause)


class WebFileSystem(FileSystem):
    """Files over HTTP, where a folder is a page of links. The URL's query string goes with every request."""

    def __init__(self, url: str, query: str, options: dict[str, Any], timeout_s: float) -> None:
        super().__init__(url, options, timeout_s)
        self.query = f"?{_escaped(query)}" if query else ""

    def is_folder(self) -> bool:
        """Whether the URL ends in a slash; the server is not asked."""
        return self.url.endswith("/")

    def list_folder(self, folder: str) -> list[tuple[str, bool]]:
        """List the page's links to its own children, each as its name and whether it ends in a slash."""
        page = self._address(folder)
        links = (link.removeprefix(page.rstrip("/") + "/").removeprefix("./") for link in self.fs.ls(page, False))
        names = {link.split("?")[0].split("#")[0] for link in links}
        return [(unquote(name.rstrip("/")), name.endswith("/")) for name in names if _is_child(name)]

    @contextmanager
    def stream(self, path: str) -> Iterator[tuple[Any, int | None]]:
        """Request a file, and yield it with its Content-Length, or with None if it is sent compressed."""
        # With no size, fsspec first asks for one, and takes any fault in that request for a missing file.
        with self.fs.open(self._address(path), "rb", block_size=0, size=-1) as file:
            yield file, None if "Content-Encoding" in file.r.headers else file.r.content_length

    def _address(self, path: str) -> str:
        return _escaped(self.root) + quote(path.removeprefix(self.root)) + self.query

    def _connect(self) -> tuple[Any, str]:
        from aiohttp import ClientTimeout

        url, login = _without_login(self.url, "user", "password")
        headers = {name: str(value) for name, value in self.options.get("headers", {}).items()}
        if login:
            token = base64.b64encode(f"{login['user']}:{login.get('password', '')}".encode()).decode()
            headers["Authorization"] = f"Basic {token}"
        timeout = ClientTimeout(total=None, connect=self.timeout_s, sock_read=self.timeout_s)
        # Escaping a signed URL a second time would break its signature.
        own = {"encoded": True, "simple_links": False, "skip_instance_cache": True, "headers": headers}
        client = {"timeout": timeout} | self.options.get("client_kwargs", {})
        return fsspec.filesystem("http", **self.options | own | {"client_kwargs": client}), url


def _escaped(text: str) -> str:
    return quote(text, safe="%/:=&?~+!$,;'@()*[]")


def _is_child(name: str) -> bool:
    return bool(name.rstrip("/")) and "/" not in name.rstrip("/")


def _without_login(url: str, user_key: str, password_key: str) -> tuple[str, dict[str, Any]]:
    parts = urlsplit(url)
    if parts.username is None:
        return url, {}
    login = {user_key: unquote(parts.username)} | ({password_key: unquote(parts.password)} if parts.password else {})
    return url.replace(parts.netloc, parts.netloc.rpartition("@")[2], 1), login


def _http_status(error: BaseException) -> int | None:
    response = getattr(error, "response", None)
    status = response.get("ResponseMetadata", {}).get("HTTPStatusCode") if isinstance(response, dict) else None
    return status or getattr(error, "status", None)
