import subprocess
import sys

import duckdb
import pytest

import rodal
from rodal.tasks import publish
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.locking import locked
from rodal.warehouse.reading import connect
from rodal.warehouse.schema import fields_of, published_specs

NET = "select round(fsum(net_tco2e), 2) from credits where period = '2023'"
ANALYST = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for sql in sys.stdin:
    print(connection.execute(sql).fetchall(), flush=True)
"""


class InAnotherProcess:
    def __init__(self, database, read_only):
        words = [sys.executable, "-c", ANALYST, database, str(read_only)]
        self.process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, sql):
        print(sql, file=self.process.stdin, flush=True)
        return self.process.stdout.readline().strip()

    def close(self):
        self.process.communicate()


class InThisProcess:
    def __init__(self, database, read_only):
        self.connection = duckdb.connect(database, read_only=read_only)
        self.close = self.connection.close

    def ask(self, sql):
        return str(self.connection.execute(sql).fetchall())


@pytest.mark.parametrize("read_only", [True, False])
@pytest.mark.parametrize("client", [InThisProcess, InAnotherProcess])
def test_an_open_connection_neither_blocks_a_run_nor_sees_it(office, client, read_only):
    analyst = client(office.warehouse.database, read_only)
    try:
        assert analyst.ask("select count(*) from runs") == "[(1,)]"
        if not read_only:
            analyst.ask("delete from ledger")
        assert office.net("2023") == pytest.approx(545.413871)
        office.set_wood_density(0.2)
        office.run()
        assert analyst.ask(NET) == "[(545.41,)]"
        if not read_only:
            analyst.ask("delete from credits")
        assert office.net("2023") < 500
    finally:
        analyst.close()
    assert office.net("2023") < 500 and len(office.query("from ledger")) == 9


def test_rodals_own_connection_keeps_its_stems_through_a_run(office):
    mass = "select sum(above_ground_t) from tree_stocks"
    with rodal.connect(office.warehouse.folder) as earlier, rodal.connect(office.warehouse.folder) as unread:
        before = earlier.sql(mass).fetchall()[0][0]
        office.set_wood_density(0.2)
        office.run()
        assert unread.sql(mass).fetchall()[0][0] == pytest.approx(before)
    assert office.query(f"select ({mass}) as t")[0]["t"] < 0.9 * before


def test_a_reader_finishes_a_publication_that_was_cut_short(office, monkeypatch):
    def fail(warehouse):
        raise OSError(5, "Input/output error")

    monkeypatch.setattr(publish, "publish", fail)
    office.set_wood_density(0.2)
    office.run(status=1)
    with locked(office.warehouse):
        assert office.net("2023") == pytest.approx(545.413871)
    assert office.net("2023") < 500


def test_a_warehouse_survives_a_move_and_the_loss_of_its_published_files(office):
    odd = office.folder / "almacén d'Ana [1] a=b * {x} 100%"
    office.warehouse = Warehouse(office.warehouse.folder.rename(odd))
    stems = office.query("select count(*) as n from tree_stocks")
    assert stems[0]["n"] > 500 and office.query("select count(*) as n from history.tree_stocks") == stems
    office.warehouse.database.write_bytes(b"not a database")
    assert "Delete it" in office("query", "from credits", status=1)
    office.warehouse.database.unlink()
    assert office.balances()["retired"] == 100
    office.run("--force")
    office("verify")
    office.warehouse = Warehouse(odd.rename(office.folder / "why?"))
    assert office.balances()["retired"] == 100 and "question mark" in office.run(status=1)


def test_a_publication_made_from_the_last_equals_a_full_one_and_does_not_grow(office):
    def tables():
        with connect(office.warehouse, for_sql="tree_stocks") as connection:
            sources = [(f'"{name}"', f"'{office.warehouse.parquet}/{name}/*.parquet'") for name in published_specs()]
            return {source: connection.sql(f"from {source}").fetchall() for pair in sources for source in pair}

    credits, sizes = office.warehouse.parquet / "credits" / "part-0.parquet", []
    first = credits.stat().st_ino
    for number in range(3):
        office.run("--lang", "es")
        office.retire(1, f"R-{number + 2}")
        sizes.append(office.warehouse.database.stat().st_size)
    assert credits.stat().st_ino == first and sizes[-1] <= 1.25 * sizes[0]
    from_the_last = tables()
    office.warehouse.stamp.unlink()
    assert tables() == from_the_last and credits.stat().st_ino != first


def test_every_table_is_published_twice_with_its_comments(office):
    with connect(office.warehouse, for_sql="tree_stocks") as connection:
        ours = "from duckdb_columns() where database_name in ('warehouse', 'temp') and not internal"
        columns = connection.sql(f"select table_name, column_name, comment {ours}").fetchall()
        assert all(comment for _, _, comment in columns)
        for name, spec in published_specs().items():
            names, defined = [column for table, column, _ in columns if table == name], fields_of(spec)
            assert names[: len(defined)] == [field.name for field in defined]  # the user's own columns follow
            parquet = connection.sql(f"from '{office.warehouse.parquet}/{name}/**/*.parquet'")
            assert parquet.columns == names and parquet.fetchall() == connection.sql(f'from "{name}"').fetchall()


def test_dates_due(office):
    rows = office.query(
        "select kind, period, due_date::text as due, overdue = (due_date < today()) as ok from dates_due"
    )
    # The last campaign was on 2026-08-19, and FONAFIFO allows four years.
    assert {tuple(row.values()) for row in rows} == {
        ("verification", "2026", "2027-08-19", True),
        ("monitoring", None, "2030-08-19", True),
    }
