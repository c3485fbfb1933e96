"""Tables from a database query, which runs read-only and is never committed."""

import math
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import sqlalchemy as sa

from rodal.core.language import Text
from rodal.intake.files import InputFile
from rodal.intake.sources import faults
from rodal.intake.sources.faults import PullError
from rodal.intake.sources.formats import check_size
from rodal.intake.sources.pull import Pull
from rodal.intake.sources.query_results import column_of, joined, parquet_bytes
from rodal.intake.sources.retrying import with_retries

ROWS_PER_FETCH = 50_000
_READS = re.compile(r"(?:[\s(]|--[^\n]*+|/\*.*?\*/)*+(?:select|with|values|table)\b", re.IGNORECASE | re.DOTALL)
_ORDERED = re.compile(r"\border\s+by\b", re.IGNORECASE)
# While connecting there is no SQLSTATE, only the driver's words.
_REFUSED = re.compile(r"authenticat|autentica|password|contraseña|pg_hba|denied|login|log in|role \"", re.IGNORECASE)
_PASSING = re.compile(
    r"connection refused|closed|reset|unreachable|temporar|starting up|shutting down|recovery|too many|slots"
    r"|can't connect|could not (?:send|receive)|lost connection|gone away|locked|eof detected|no route",
    re.IGNORECASE,
)
_TIMED_OUT = re.compile(r"timeout|timed out|^interrupted$", re.IGNORECASE)
_PASSING_SQLSTATES = ("08", "40", "53", "57P")
_CANCELLED_SQLSTATE = "57014"


def pull_query(folder: Path, pull: Pull) -> InputFile:
    """Run a source's SELECT, with retries, and store the rows as Parquet. A SQLite path is relative to `folder`."""
    address = pull.secrets.fill(pull.source.database or "")
    query = pull.secrets.fill(pull.source.query or "").strip().rstrip(";")
    if not _READS.match(query):
        problem = Text("query must be one SELECT: Rodal only reads.", "query debe ser un solo SELECT: Rodal solo lee.")
        raise PullError("source_failed", problem)
    url = _url(address)
    table = with_retries(pull.source, lambda: _fetch(url, folder, query, pull))
    if not table.num_rows and not pull.source.allow_empty:
        problem = Text(
            "The query for {table} gave no rows. Check it, or set allow_empty: true if the table is truly empty.",
            "La consulta de {table} no dio filas. Revísela, o ponga allow_empty: true si la tabla está vacía de veras.",
        )
        raise PullError("empty_source", problem.format(table=pull.table))
    content = parquet_bytes(table, keep_order=bool(_ORDERED.search(query)))
    return pull.store.keep_bytes(content, pull.table, pull.name_for(address, "parquet"), pull.index)


def _url(address: str) -> sa.URL:
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    # With a second @ the driver would take the end of the password for the host, and quote it in its error.
    if url is None or "@" in (url.host or "") + ((url.database or "") if url.password else ""):
        problem = Text(
            "database is not a URL such as postgresql://user:${PASSWORD}@host/name. In a password, write @ as %40.",
            "database no es una URL como postgresql://usuario:${CLAVE}@servidor/base. En la clave, escriba @ como %40.",
        )
        raise PullError("source_failed", problem, "project.yaml")
    return url.set(drivername="postgresql+psycopg") if url.drivername in ("postgres", "postgresql") else url


def _fetch(url: sa.URL, folder: Path, query: str, pull: Pull) -> pa.Table:
    timeout_s, connected = pull.source.timeout_s, False
    try:
        with _read_only(url, folder, timeout_s) as connection:
            connected = True
            # With no parameters, % and : in the query are left alone. A server-side cursor takes one statement only.
            options = {"no_parameters": True, "stream_results": True}
            with connection.exec_driver_sql(query, execution_options=options) as result:
                names = list(result.keys())
                _refuse_repeated(names)
                pieces: list[list[pa.Array]] = [[] for _ in names]
                size_bytes = 0
                while rows := result.fetchmany(ROWS_PER_FETCH):
                    for column, values in zip(pieces, zip(*rows, strict=True), strict=True):
                        column.append(column_of(values))
                        size_bytes += column[-1].nbytes
                    check_size(size_bytes, "parquet", pull.limits)
    except PullError:
        raise
    except Exception as error:
        raise _explain(error, url, timeout_s, connected) from None
    return pa.table([joined(column) for column in pieces], names=names)


@contextmanager
def _read_only(url: sa.URL, folder: Path, timeout_s: float) -> Iterator[sa.Connection]:
    backend, seconds = url.get_backend_name(), math.ceil(timeout_s)
    options: dict[str, Any] = {}
    statements = []
    if backend == "sqlite":
        options["creator"] = lambda: _sqlite(folder / (url.database or ""), timeout_s)
    elif backend == "postgresql":
        statements = ["SET TRANSACTION READ ONLY", f"SET LOCAL statement_timeout = {math.ceil(timeout_s * 1000)}"]
        if url.get_driver_name().startswith("psycopg"):
            waits = {"connect_timeout": seconds, "keepalives_idle": seconds, "keepalives_interval": 5}
            options["connect_args"] = {name: wait for name, wait in waits.items() if name not in url.query}
    elif backend in ("mysql", "mariadb"):
        statements = ["START TRANSACTION READ ONLY"]
        if url.get_driver_name() in ("pymysql", "mysqldb"):
            options["connect_args"] = {"connect_timeout": seconds, "read_timeout": seconds}
    with sa.create_engine(url, poolclass=sa.NullPool, **options).connect() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)
        yield connection


def _sqlite(path: Path, timeout_s: float) -> sqlite3.Connection:
    if not path.is_file():
        raise faults.missing()
    connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", timeout_s, uri=True)
    deadline = time.monotonic() + timeout_s
    connection.set_progress_handler(lambda: time.monotonic() > deadline, 100_000)
    return connection


def _refuse_repeated(names: list[str]) -> None:
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        problem = Text(
            "The query gives more than one column named {names}. Name each one with AS.",
            "La consulta da más de una columna llamada {names}. Nombre cada una con AS.",
        )
        raise PullError("source_failed", problem.format(names=", ".join(repeated)))


def _explain(error: Exception, url: sa.URL, timeout_s: float, connected: bool) -> PullError:
    original = getattr(error, "orig", None) or error
    # The lines after the first quote the query, cut at any letter, so a secret in it could not be recognised.
    cause = " ".join(str(original).partition("\n")[0].split()) or type(original).__name__
    sqlstate = getattr(original, "sqlstate", None) or getattr(original, "pgcode", None) or ""
    if isinstance(error, ImportError | sa.exc.NoSuchModuleError):
        return faults.needs_package("postgres" if url.drivername == "postgresql+psycopg" else None, cause)
    if not connected and _REFUSED.search(cause):
        return faults.refused_login(cause)
    of_the_server = not sqlstate and type(original).__name__ in ("OperationalError", "ConnectionTimeout")
    of_the_server &= not cause.startswith("no such")
    if sqlstate == _CANCELLED_SQLSTATE or (of_the_server and _TIMED_OUT.search(cause)):
        return faults.timed_out(timeout_s)
    dropped = getattr(error, "connection_invalidated", False) or sqlstate.startswith(_PASSING_SQLSTATES)
    return faults.unavailable(cause) if dropped or (of_the_server and _PASSING.search(cause)) else faults.failed(cause)
