import logging
import sqlite3
import sys
from contextlib import closing
from datetime import date, datetime
from urllib.parse import quote

import pyarrow.parquet as pq
import pytest

from tests.support import servers

MANY = "SELECT n AS tree_id, md5(n::text) AS note FROM generate_series(1, 5000) AS n"


def rows(files):
    (file,) = files
    return pq.read_table(file.path).to_pylist()


def test_a_registry_keeps_its_types_and_its_password(project, postgres, monkeypatch):
    monkeypatch.setenv("REGISTRY_PASSWORD", postgres.password)
    query = """
        SELECT '007' AS id, 12.50 AS area, 2020::numeric AS year, 12345678901234567890123 AS long, NULL AS blank,
               date '2020-01-31' AS day, timestamp '2020-01-31 23:00' AS seen, '100% :teca ñ' AS note,
               '{1}'::int[] AS list;
    """
    files = project.pull(database=postgres.url("${REGISTRY_PASSWORD}"), query=query)
    assert files[0].name == f"postgresql://{servers.HOST}:{postgres.port}/postgres#trees.parquet"
    assert rows(files) == [
        {"id": "007", "area": 12.5, "year": 2020, "long": "12345678901234567890123", "blank": None}
        | {"day": date(2020, 1, 31), "seen": datetime(2020, 1, 31, 23), "note": "100% :teca ñ", "list": "[1]"}
    ]


def test_a_moment_keeps_the_day_that_the_database_shows(project, postgres):
    url = postgres.url().replace("postgresql", "postgres") + "?options=" + quote("-c TimeZone=America/Costa_Rica")
    files = project.pull(database=url, query="SELECT timestamptz '2020-12-31 22:00-06' AS seen")
    assert rows(files) == [{"seen": datetime(2020, 12, 31, 22)}]


def test_the_same_rows_give_the_same_bytes_in_any_order(project, postgres):
    def pull(values, order=""):
        return project.pull(database=postgres.url(), query=f'SELECT * FROM (VALUES {values}) AS t ("a.b") {order}')

    assert pull("(1), (NULL), (2)") == pull("(2), (1), (NULL)") != pull("(1), (NULL), (3)")
    assert rows(pull("(1), (2)", "ORDER BY 1 DESC")) == [{"a.b": 2}, {"a.b": 1}]


def test_a_column_may_change_its_look_between_fetches(project, postgres, monkeypatch):
    monkeypatch.setattr("rodal.intake.sources.database.ROWS_PER_FETCH", 1)
    files = project.pull(database=postgres.url(), query="VALUES (NULL), (2), (2.5)")
    assert [row["column1"] for row in rows(files)] == [2, 2.5, None]


def test_an_empty_result_is_refused_unless_allowed(project, postgres):
    entry = {"database": postgres.url(), "query": "SELECT 1 AS litres WHERE false"}
    finding = project.refusal(entry)
    assert finding.rule == "empty_source" and "allow_empty" in finding.problem.es
    (file,) = project.pull(entry | {"allow_empty": True})
    assert pq.read_table(file.path).to_pydict() == {"litres": []}


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM kept RETURNING n",
        "WITH gone AS (DELETE FROM kept RETURNING n) SELECT * FROM gone",
        "SELECT 1; COMMIT; DELETE FROM kept; COMMIT",
        "-- a note\nSELECT 1; COMMIT; DELETE FROM kept; COMMIT",
        "VALUES (1); COMMIT; DELETE FROM kept; COMMIT",
        "SELECT nextval('counter')",
    ],
)
def test_a_query_changes_nothing(project, postgres, query):
    postgres.execute("CREATE TABLE IF NOT EXISTS kept AS SELECT 1 AS n; CREATE SEQUENCE IF NOT EXISTS counter")
    assert project.refusal(database=postgres.url(), query=query).rule == "source_failed"
    assert postgres.execute("SELECT n, is_called FROM kept, counter") == [(1, False)]


@pytest.mark.parametrize("password", ["made-up-wrong", "made-up wrong/:#", "made-up%40wrong", "${WRONG}"])
def test_a_refused_login_is_not_retried_and_shows_no_password(project, postgres, monkeypatch, caplog, password):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("WRONG", "made-up@wrong")
    with servers.dropping_proxy(postgres.port, 0, drops=0) as (port, connections):
        finding = project.refusal(database=postgres.url(password, port) + "?sslmode=disable", query="SELECT 1")
    assert (finding.rule, len(connections)) == ("source_login", 1)
    assert "made-up" not in project.said + caplog.text and "wrong" not in project.said


@pytest.mark.parametrize("address", ["host=127.0.0.1 password=made-up", "postgresql://u:a@made-up@127.0.0.1/db"])
def test_a_malformed_address_is_not_repeated(project, address):
    assert "not a URL" in project.refusal(database=address, query="SELECT 1").problem.en
    assert "made-up" not in project.said


@pytest.mark.parametrize("after_bytes", [0, 20_000], ids=["while connecting", "among the rows"])
def test_a_dropped_connection_is_retried(project, postgres, after_bytes):
    with servers.dropping_proxy(postgres.port, after_bytes, drops=2) as (port, _):
        entry = {"database": postgres.url(port=port), "query": MANY}
        assert project.refusal(entry | {"retries": 0}).rule == "source_unavailable"
        assert [row["tree_id"] for row in rows(project.pull(entry))] == list(range(1, 5001))


def test_a_slow_query_and_a_silent_server_time_out(project, postgres):
    slow = project.refusal(database=postgres.url(), query="SELECT pg_sleep(60)", timeout_s=0.2, retries=0)
    with servers.silent_server() as (port, _):
        silent = project.refusal(database=postgres.url(port=port), query="SELECT 1", timeout_s=0.2, retries=0)
    assert "timed out after 0.2 s" in slow.problem.en and slow.problem == silent.problem


@pytest.mark.parametrize(
    ("query", "words"),
    [("SELECT * FROM timeout", '"timeout" does not exist'), ("SELECT 1 AS a, 2 AS a", "named a"), (MANY, "file_bytes")],
)
def test_a_faulty_query_is_explained(project, postgres, query, words):
    problem = project.refusal(database=postgres.url(), query=query, limits={"file_bytes": 1000}).problem.en
    assert words in problem and "times" not in problem


def test_a_missing_driver_is_named_with_its_command(project, postgres, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "its extra postgres" in project.refusal(database=postgres.url(), query="SELECT 1").problem.en


def test_sqlite_is_found_beside_the_project_and_left_alone(project):
    entry = {"database": "sqlite:///registry.db", "query": "SELECT * FROM trees"}
    assert project.refusal(entry).rule == "missing_file"
    assert list(project.folder.iterdir()) == []
    with closing(sqlite3.connect(project.folder / "registry.db")) as connection:
        connection.executescript("CREATE TABLE trees (id); INSERT INTO trees VALUES (1), ('2b')")
    assert "readonly" in project.refusal(entry | {"query": "WITH t AS (SELECT 1) DELETE FROM trees"}).problem.en
    endless = "WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n FROM t) SELECT count(*) FROM t"
    assert "timed out" in project.refusal(entry | {"query": endless, "timeout_s": 0.05, "retries": 0}).problem.en
    assert rows(project.pull(entry)) == [{"id": "1"}, {"id": "2b"}]
