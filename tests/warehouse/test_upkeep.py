"""Backups, formats and migrations.

format-1.zip is a backup that later releases must still open. `RODAL_WRITE_FIXTURE=1 pytest -k stored_fixture` makes
the one of the current format; do that only for a format that has not been released.
"""

import json
import os
import shutil
import tempfile
import zipfile
from pathlib import Path

import pytest

from rodal.warehouse import layout, migrations
from rodal.warehouse.backup import back_up
from rodal.warehouse.layout import Warehouse
from tests.support.office import NO_CREDITS, PROJECT, prepare_issued
from tests.support.projects import copy_case


def fixture_of(version):
    return Path(__file__).with_name(f"format-{version}.zip")


@pytest.mark.parametrize("version", range(1, layout.FORMAT_VERSION + 1))
def test_the_stored_fixture_opens_verifies_and_takes_a_run(empty_office, version, monkeypatch):
    if os.environ.get("RODAL_WRITE_FIXTURE") and version == layout.FORMAT_VERSION:
        monkeypatch.setenv("RODAL_USER", "fixture")
        fixture_of(version).unlink(missing_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            back_up(Warehouse(prepare_issued(Path(folder)) / "warehouse"), fixture_of(version))
    office = empty_office
    office("restore", fixture_of(version))
    office("verify")
    assert office.balances() == NO_CREDITS | {"tradable": 378, "buffer": 67, "retired": 100}
    copy_case(PROJECT, office.portfolio)
    office.recalculate()
    office.issue("2026")
    # 1953 more, of which 239 for the buffer.
    assert office.balances() == NO_CREDITS | {"tradable": 2092, "buffer": 306, "retired": 100}


def test_a_backup_restores_the_same_tables_and_replaces_nothing(office):
    file, tables = office.folder / "copias" / "año.zip", ("ledger", "credits", "tree_stocks", "runs")
    before = [office.query(f"from {table}") for table in tables]
    office("backup", file)
    assert "never replaces" in office("backup", file, status=1)
    assert "not empty" in office("restore", file, status=1)
    assert "could not be written" in office("backup", file / "under a file.zip", status=1)
    shutil.rmtree(office.warehouse.folder)

    broken, content = office.folder / "broken.zip", file.read_bytes()
    for damaged in (content[:-100], content[:300] + bytes(20) + content[320:]):
        broken.write_bytes(damaged)
        assert "not a whole backup" in office("restore", broken, status=1)
    with zipfile.ZipFile(shutil.copy(file, broken), "a") as archive:
        archive.writestr("../elsewhere", "")
    assert "holds ../elsewhere" in office("restore", broken, status=1)
    assert "could not be restored" in office("restore", office.folder / "none.zip", status=1)
    assert sorted(path.name for path in office.folder.iterdir()) == ["broken.zip", "copias", "portfolio"]

    office("restore", file)
    assert [office.query(f"from {table}") for table in tables] == before


def test_a_newer_format_is_refused_untouched(office):
    office.warehouse.format_file.write_text('{"format_version": 99}')
    (office.warehouse.folder / ".lock").unlink(missing_ok=True)
    before = office.files()
    refusals = [office.run(status=1), office.recalculate(status=1), office.issue("2026", status=1)]
    refusals += [office.retire(1, "R-2", status=1), office.adjust(status=1)]
    for words in (["verify"], ["balances"], ["query", "from credits"], ["diff", 1, 1], ["backup", office.folder / "b"]):
        refusals.append(office(*words, status=1))
    assert all("has format 99" in refusal for refusal in refusals) and office.files() == before


def test_migrations_run_in_order_and_go_on_after_a_failure(office, monkeypatch):
    taken, current = [], layout.FORMAT_VERSION

    def fails_once(warehouse):
        taken.append("second")
        if taken.count("second") == 1:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(layout, "FORMAT_VERSION", current + 2)
    monkeypatch.setitem(migrations.STEPS, current, lambda warehouse: taken.append("first"))
    monkeypatch.setitem(migrations.STEPS, current + 1, fails_once)
    office.retire(1, "R-2", status=1)
    assert json.loads(office.warehouse.format_file.read_text()) == {"format_version": current + 1}
    assert office.query("select format_version from warehouse_info") == [{"format_version": current + 2}]
    assert taken == ["first", "second", "second"] and office.balances()["retired"] == 100


def test_every_older_format_has_its_step():
    assert sorted(migrations.STEPS) == list(range(1, layout.FORMAT_VERSION))
