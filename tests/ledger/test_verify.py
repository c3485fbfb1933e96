import hashlib
import json
import shutil
from dataclasses import replace
from datetime import date

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from rodal.carbon import crediting
from rodal.ledger import replay
from rodal.tasks import pull
from tests.ledger.pines import write_pines
from tests.support.office import PROJECT


def rewrite(warehouse, change):
    """Edit the transactions and work every hash out again."""
    transactions = [json.loads(line)["transaction"] for line in warehouse.ledger.read_text().splitlines()]
    change(transactions)
    previous, lines = "0" * 64, []
    for transaction in transactions:
        body = json.dumps(transaction | {"previous_sha256": previous})
        previous = hashlib.sha256(body.encode()).hexdigest()
        lines.append(f'{{"sha256":"{previous}","transaction":{body}}}\n')
    warehouse.ledger.write_text("".join(lines))


def keep_lines(warehouse, chosen):
    warehouse.ledger.write_text("".join(warehouse.ledger.read_text().splitlines(keepends=True)[chosen]))


def test_a_sound_warehouse_verifies_without_its_sources_and_is_left_as_it_was(office):
    shutil.rmtree(office.portfolio)
    before = office.files()
    assert "2 transaction(s)" in (printed := office("verify")) and "1 issuance(s)" in printed
    assert office.files() == before


DAMAGE = {
    "an edited entry": (
        lambda w: w.ledger.write_text(w.ledger.read_text().replace('"quantity":100', '"quantity":101')),
        "at line 2, the entry was edited",
    ),
    "a removed entry": (lambda w: keep_lines(w, slice(1, None)), "at line 1, the chain breaks"),
    "the last entry removed": (lambda w: keep_lines(w, slice(1)), "entries were removed"),
    "half a line": (lambda w: w.ledger.write_bytes(w.ledger.read_bytes()[:-40]), "at line 2"),
    "no ledger": (lambda w: w.ledger.unlink(), "entries were removed"),
    "no ledger and no head": (lambda w: (w.ledger.unlink(), w.ledger_head.unlink()), "entries were removed"),
    "new hashes": (lambda w: rewrite(w, lambda t: t[1].update(beneficiary="Another")), "was rewritten"),
    "credits from nowhere": (
        lambda w: rewrite(w, lambda t: t[0]["entries"][-1].update(quantity=30)),
        "hold 546 credits, and the periods stand at 545",
    ),
    "a serial used twice": (
        lambda w: rewrite(w, lambda t: t[0]["entries"][1].update(serial_start=1)),
        "new serials start at 1",
    ),
    "a buffer serial retired": (
        lambda w: rewrite(w, lambda t: t[1]["entries"][0].update(serial_start=1)),
        "serials 1 to 100 are not in tradable",
    ),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_ledger_is_named_and_stops_every_writer(office, kind):
    damage, words = DAMAGE[kind]
    damage(office.warehouse)
    before = office.files()
    assert words in office("verify", status=1)
    assert words in office.retire(1, "R-2", status=1)
    assert words in office.run(status=1)
    assert words in office("backup", office.folder / "copy.zip", status=1)
    assert office.files() == before
    assert office.balances()["retired"] == 100


def test_a_later_run_remembers_a_ledger_that_was_removed_with_its_other_witnesses(office):
    office.run()
    for path in (office.warehouse.ledger, office.warehouse.ledger_head, office.warehouse.stamp):
        path.unlink()
    assert "run 000002" in office("verify", status=1)
    assert "entries were removed" in office.issue("2023", status=1)


@pytest.mark.parametrize("damage", [lambda path: path.write_bytes(b"x" * path.stat().st_size), lambda p: p.unlink()])
def test_an_edited_or_missing_input_is_named(office, damage):
    (row,) = office.query("select sha256 from input_files where file = 'trees.csv'")
    damage(next(office.warehouse.inputs.glob(f"*/{row['sha256']}")))
    assert f"trees.csv of {PROJECT}" in office("verify", status=1)


def double(file, column):
    table = pq.ParquetFile(file).read()
    doubled = pa.array([2 * value for value in table[column].to_pylist()], table[column].type)
    pq.write_table(table.set_column(table.column_names.index(column), column, doubled), file)


def test_edited_published_tables_are_named_and_a_run_mends_them(office):
    with duckdb.connect(office.warehouse.database) as analyst:
        analyst.execute("update balances set quantity = 999 where account = 'buffer'")
        analyst.execute("delete from ledger where entry_id = 9")
    double(office.warehouse.parquet / "ledger" / "part-0.parquet", "quantity")
    shutil.rmtree(office.warehouse.parquet / "balances")
    printed = office("verify", status=1)
    for table in ("ledger", "balances"):
        assert f"{table} in warehouse.duckdb" in printed and f"{table} in parquet/" in printed
    office.run()
    office("verify")


def test_an_edited_or_missing_run_is_named(office):
    office.run("--force")
    first = office.warehouse.runs / office.warehouse.run_ids()[0]
    double(next((first / "contract_credits").iterdir()), "net_tco2e")
    assert "table contract_credits is not what" in office("verify", status=1)
    next((first / "credits").iterdir()).write_bytes(b"not Parquet")
    assert "cannot be read" in office("verify", status=1)
    shutil.rmtree(first)
    assert f"Run {first.name}" in office("verify", status=1)


def test_a_replay_that_differs_says_whether_the_code_changed(office, monkeypatch):
    monkeypatch.setitem(crediting.SIGNS, "baseline", 0)
    printed = office("verify", status=1)
    assert "stands at 545.41387" in printed and "give 570.47" in printed and "code has changed" not in printed
    monkeypatch.setattr(replay, "code_sha256", lambda methodology: "f" * 64)
    assert "the code has changed" in office("verify", status=1)


def test_a_replay_takes_the_day_of_its_run_as_today(empty_office, monkeypatch):
    """The project was run before its contract ended, so that run has no closing period. Today it would."""
    office, pull_project = empty_office, pull.pull_project
    write_pines(office, "p", {2022: 50}, [{"end_date": "2023-06-30"}])
    monkeypatch.setattr(pull, "pull_project", lambda *given: replace(pull_project(*given), today=date(2023, 1, 1)))
    office.run()
    assert [row["period"] for row in office.query("from periods")] == ["2022"]
    office.issue("2022", project="p")
    monkeypatch.undo()
    office.run()
    assert [row["period"] for row in office.query("from periods")] == ["2022", "closing"]
    office("verify")
    office("export", "p", "--out", office.folder / "p.zip")
    shutil.rmtree(office.warehouse.folder)
    office("rebuild", office.folder / "p.zip")
