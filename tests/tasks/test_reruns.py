"""What a second run recomputes, keeps and marks."""

import os
import shutil
import threading
from datetime import date

import pytest

import rodal
from rodal.tasks import cycle, pull
from rodal.tasks.runners import batches, direct
from tests.support.projects import assert_matches_expected, configure, copy_case, edit_rows, query


@pytest.fixture
def portfolio(tmp_path):
    for name in ("ucc-permanent", "ucc-temporary"):
        copy_case(name, tmp_path / "portfolio")
    return tmp_path / "portfolio"


@pytest.fixture
def run(portfolio, tmp_path):
    return lambda folder=portfolio, **options: rodal.run(folder, tmp_path / "warehouse", direct=True, **options)


def test_only_a_changed_project_is_recomputed_even_at_the_same_size_and_time(portfolio, run):
    first = run()
    warnings = query(first.warehouse, "select project_id, message from findings order by all")
    assert run().recomputed == []
    assert query(first.warehouse, "select project_id, message from findings order by all") == warnings

    fuel = portfolio / "ucc-temporary" / "fuel.csv"
    stamps = fuel.stat()
    fuel.write_bytes(fuel.read_bytes().replace(b"41.2", b"91.2"))
    os.utime(fuel, ns=(stamps.st_atime_ns, stamps.st_mtime_ns))
    third = run()
    assert third.recomputed == ["ucc-temporary"]
    assert query(third.warehouse, "select distinct project_id, run_id from credits order by all") == [
        {"project_id": "ucc-permanent", "run_id": first.run_id},
        {"project_id": "ucc-temporary", "run_id": third.run_id},
    ]
    sql = """select sum(net_tco2e) as net from history.credits
             where project_id = 'ucc-temporary' group by run_id order by run_id"""
    before, after = (row["net"] for row in query(third.warehouse, sql))
    assert before - after == pytest.approx(50 * (2.613 / 1e3 + (0.149 * 21 + 0.154 * 310) / 1e6))
    assert_matches_expected(third.warehouse, portfolio / "ucc-permanent")


def test_force_as_of_and_new_code_each_recompute(run, monkeypatch):
    run()
    assert len(run(force=True).recomputed) == 2
    early = run(as_of="2023-12-31")
    assert query(early.warehouse, "select distinct period from credits") == [{"period": "2023"}]
    assert len(run().recomputed) == 2
    monkeypatch.setattr(pull, "code_sha256", lambda methodology=None: "another release")
    assert len(run().recomputed) == 2


def test_a_project_is_checked_again_when_its_future_date_arrives(portfolio, run, monkeypatch):
    edit_rows(portfolio / "ucc-temporary" / "fuel.csv", lambda rows: rows[0].update(date="2190-01-01"))
    run(portfolio / "ucc-temporary")
    assert run(portfolio / "ucc-temporary").recomputed == []

    class Later(date):
        @classmethod
        def today(cls):
            return date(2190, 1, 1)

    monkeypatch.setattr(pull, "date", Later)
    assert run(portfolio / "ucc-temporary").recomputed == ["ucc-temporary"]


@pytest.mark.parametrize(("file", "content"), [("trees.csv", b"a,b\n1,2\n"), ("project.yaml", b"[[[")])
def test_bad_input_leaves_the_last_good_results_stale_until_it_is_mended(portfolio, run, file, content):
    run()
    path = portfolio / "ucc-temporary" / file
    good = path.read_bytes()
    path.write_bytes(content)
    for _ in range(2):
        summary = run()
        assert summary.statuses == {"ucc-permanent": "current", "ucc-temporary": "stale"}
        assert summary.errors["ucc-temporary"][0].startswith(file)
    assert_matches_expected(summary.warehouse, portfolio / "ucc-temporary")
    path.write_bytes(good)
    assert run().ok


def test_two_projects_with_one_id_are_blocked_and_no_other(portfolio, run):
    shutil.copytree(portfolio / "ucc-temporary", portfolio / "a copy")
    summary = run()
    assert summary.statuses == {"ucc-permanent": "current", "ucc-temporary": "blocked"}
    assert "a copy" in summary.errors["ucc-temporary"][0]
    assert query(summary.warehouse, "select distinct project_id from credits") == [{"project_id": "ucc-permanent"}]


def test_a_renamed_project_leaves_its_old_id_stale(portfolio, run):
    run()
    configure(portfolio / "ucc-temporary", id="Río/..'s")
    summary = run()
    assert summary.ok
    statuses = {row["project_id"]: row["status"] for row in query(summary.warehouse, "from projects")}
    assert statuses == {"ucc-permanent": "current", "ucc-temporary": "stale", "Río/..'s": "current"}
    assert query(summary.warehouse, "select project_id from findings where rule = 'project_gone'") == [
        {"project_id": "ucc-temporary"}
    ]


def test_projects_run_one_by_one_share_a_warehouse(portfolio, run):
    run(portfolio / "ucc-permanent")
    summary = run(portfolio / "ucc-temporary")
    for project in portfolio.iterdir():
        assert_matches_expected(summary.warehouse, project)
    shared = query(summary.warehouse, "from findings where rule = 'contract_in_two_projects'")
    assert len(shared) == 16


def test_further_columns_of_the_registry_are_carried_as_text(portfolio, run):
    edit_rows(
        portfolio / "ucc-temporary" / "contracts.csv", lambda rows: rows[0].update({"Cantón": "007", "Run id": "x"})
    )
    rows = query(run().warehouse, "select canton, run_id_ from contracts where canton is not null")
    assert rows == [{"canton": "007", "run_id_": "x"}]


def test_helper_processes_and_batches_change_no_bit(portfolio, tmp_path, monkeypatch):
    for number in range(4):
        configure(shutil.copytree(portfolio / "ucc-permanent", portfolio / f"copy{number}"), id=f"copy{number}")
    rodal.run(portfolio, tmp_path / "alone", direct=True, processes=1)

    class HelperFirst(direct.Runner):
        """Holds this process back until the helper has taken a batch."""

        def __init__(self):
            super().__init__(processes=2)
            self.helped = threading.Event()

        def step(self, function, /, *arguments):
            if function is direct.process_in_helper:
                self.helped.set()
            elif function.__name__ == "validate_inputs":
                assert self.helped.wait(120)
            return function(*arguments)

    monkeypatch.setattr(batches, "BATCH_BYTES", 1)
    monkeypatch.setattr(direct, "WORTH_A_PROCESS_BYTES", 1)
    cycle.run_cycle(cycle.RunRequest(portfolio, cycle.Warehouse.at(tmp_path / "helped")), HelperFirst())
    for table in ("credits", "contract_credits", "plot_stocks", "stock_changes", "tree_stocks", "findings"):
        sql = f"select * exclude (run_id) from {table} order by all"
        assert query(tmp_path / "helped", sql) == query(tmp_path / "alone", sql)


def test_a_stored_input_that_was_altered_is_never_computed_from(portfolio, run):
    warehouse = run().warehouse
    (row,) = query(warehouse, "from input_files where project_id = 'ucc-temporary' and file = 'fuel.csv'")
    stored = next((warehouse / "inputs").rglob(row["sha256"]))
    stored.write_bytes(stored.read_bytes().replace(b"41.2", b"11.2"))
    assert run(force=True).blocked == ["ucc-temporary"]
    stored.unlink()
    assert run().ok
