"""Kills, a full disk, and commands that race."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from rodal.warehouse.layout import Warehouse
from rodal.warehouse.locking import locked
from tests.support.office import NO_CREDITS, PROJECT

ISSUED = NO_CREDITS | {"tradable": 378, "buffer": 67, "retired": 100}
BOTH_ISSUED = ISSUED | {"tradable": 2092, "buffer": 306}
ISSUE = ("issue", PROJECT, "2026", "--accept-warnings")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the script forks")
def test_a_kill_on_either_side_of_a_commit_loses_nothing_and_doubles_nothing():
    script = Path(__file__).parents[2] / "benchmarks" / "crashes.py"
    done = subprocess.run([sys.executable, script, "--most", "2"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    reports = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(r["command"], r["not done"], r["done"]) for r in reports] == [
        (n, 1, 1) for n in ("issue", "run", "adjust")
    ]


def test_racing_commands_take_turns(office):
    def retire(reference):
        return ("retire", PROJECT, "2000", "--beneficiary", "A made-up buyer", "--reference", reference)

    def race(*commands):
        with locked(office.warehouse):
            rodal = [sys.executable, "-m", "rodal"]
            place = ["--warehouse", office.warehouse.folder]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
            racers = [subprocess.Popen([*rodal, *words, *place], **quiet) for words in commands]
            assert all("Waiting" in racer.stderr.readline() for racer in racers)
        for racer in racers:
            racer.communicate()
        return sorted(racer.returncode for racer in racers)

    assert race(ISSUE, ISSUE) == [0, 0]
    assert office.balances() == BOTH_ISSUED
    assert race(retire("R-2"), retire("R-3")) == [0, 1]
    assert office.balances() == BOTH_ISSUED | {"tradable": 92, "retired": 2100}
    office("verify")


def test_a_second_writer_gives_up_with_a_clear_message(office, monkeypatch):
    monkeypatch.setenv("RODAL_LOCK_WAIT_S", "0.05")
    with locked(office.warehouse):
        assert "still writing" in office.run(status=1)
        assert office.balances() == ISSUED


@pytest.fixture
def small_disk(tmp_path):
    """A function that leaves so many bytes for the warehouse to grow by, or any number if None."""
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", disk]
    if sys.platform == "linux" and subprocess.run(mount, capture_output=True).returncode == 0:

        def leave(free_bytes):
            (disk / "filler").unlink(missing_ok=True)
            if free_bytes is not None:
                (disk / "filler").write_bytes(bytes(shutil.disk_usage(disk).free - free_bytes))

        yield disk, leave
        subprocess.run(["umount", "--lazy", disk], check=True)
        return
    # With no right to mount, a limit on each file's size makes the same writes fail.
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    yield disk, lambda free: resource.setrlimit(resource.RLIMIT_FSIZE, usual if free is None else (free, usual[1]))
    resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def test_a_full_disk_is_named_and_loses_nothing(office, small_disk):
    disk, leave = small_disk
    office.warehouse = Warehouse(shutil.copytree(office.warehouse.folder, disk / "warehouse"))

    def fails(*words):
        for free_bytes in (0, 40_000, 3_000_000):
            leave(free_bytes)
            try:
                told = office(*words, status=1)
            finally:
                leave(None)
            assert "could not be written" in told and not office.warehouse.staging.exists()

    fails(*ISSUE)
    assert office.balances() == ISSUED
    office(*ISSUE)
    office.set_wood_density(0.2)
    fails("run", office.portfolio, "--direct")
    office.run()
    fails("adjust", PROJECT, "--reason", "A correction")
    assert office.balances() == BOTH_ISSUED
    office("verify")
