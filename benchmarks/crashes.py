"""Kill a run, an issuance and an adjustment at each of their write steps, and check that nothing is lost or doubled.

    python benchmarks/crashes.py [--most KILLS_FOR_EACH_COMMAND] [--only COMMAND]

A step is any creation, opening for writing, renaming, linking or removal of a file or folder that Python's audit hooks
report. Clearing a folder counts twice: at its start, and part way. Each command runs in a fork of this process, which
gets SIGKILL just before the step. It needs Linux or macOS.
"""

import argparse
import json
import os
import shutil
import signal
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

import rodal
from rodal.ledger.adjustment import adjust
from rodal.ledger.issuance import issue
from rodal.ledger.retirement import retire
from rodal.ledger.verification import verify
from rodal.tasks.runners.process_setup import load_validator
from rodal.warehouse.code_version import code_sha256
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.reading import connect

PROJECT = "ucc-temporary"
CASE = Path(__file__).parents[1] / "tests" / "cases" / "ucc" / PROJECT
FACTS = (
    "select period, vintage, net_tco2e from {credits} order by all",
    "select entry_id, movement, from_account, to_account, quantity, serial_start from {ledger} order by all",
    "select account, quantity from {balances} order by all",
)
TABLES = ("credits", "ledger", "balances")
WRITES = {"os.mkdir", "os.rename", "os.link", "os.remove", "os.rmdir", "shutil.rmtree"}

Command = Callable[[Warehouse], object]


def in_fork(work: Callable[[], Any]) -> Any:
    """What it returns, or the signal that ended it."""
    with tempfile.TemporaryFile("w+") as answer:
        if not (child := os.fork()):
            try:
                json.dump(work(), answer)
                answer.flush()
                os._exit(0)
            except BaseException:
                traceback.print_exc()
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status > 0:
            raise SystemExit("FAILED")
        answer.seek(0)
        return signal.Signals(-status) if status else json.load(answer)


def run_until(fatal_step: int | None, command: Command, warehouse: Warehouse) -> int:
    """How many steps the command has, if it lives."""
    steps, clearing = 0, 0

    def count(event: str, arguments: tuple[Any, ...]) -> None:
        nonlocal steps, clearing
        if event not in WRITES and not (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
            return
        if str(arguments[0]).startswith(str(warehouse.folder)):
            clearing = 0
        elif event not in ("os.remove", "os.rmdir") or (clearing := clearing + 1) != 3:
            return
        steps += 1
        if steps == fatal_step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(count)
    command(warehouse)
    return steps


def facts(connection: duckdb.DuckDBPyConnection, source: str = "{}") -> list[Any]:
    names = {table: source.format(table) for table in TABLES}
    with connection:
        return [[list(row) for row in connection.execute(sql.format(**names)).fetchall()] for sql in FACTS]


def parquet_facts(warehouse: Warehouse) -> list[Any]:
    return facts(duckdb.connect(), f"'{warehouse.parquet}/{{}}/*.parquet'")


def check_after_kill(command: Command, warehouse: Warehouse, before: list[Any], after: list[Any]) -> str:
    assert facts(duckdb.connect(warehouse.database, read_only=True)) in (before, after), "half a database"
    assert parquet_facts(warehouse) in (before, after), "half of the Parquet files"
    seen = facts(connect(warehouse, for_sql=""))
    assert seen in (before, after) and parquet_facts(warehouse) == seen, "Rodal's reader saw two states"
    command(warehouse)
    assert facts(connect(warehouse, for_sql="")) == parquet_facts(warehouse) == after, "repeating gave another result"
    problems = verify(warehouse, quick=True).problems
    assert not problems, problems
    assert not warehouse.staging.exists() and not list(warehouse.folder.rglob("*.partial")), "files were left behind"
    return "done" if seen == after else "not done"


def kill_at_each_step(command: Command, start: Warehouse, most: int | None) -> tuple[int, Counter[str]]:
    def fresh() -> Warehouse:
        copy = start.folder.with_name("victim")
        shutil.rmtree(copy, ignore_errors=True)
        return Warehouse(shutil.copytree(start.folder, copy))

    before = in_fork(partial(parquet_facts, start))
    steps = in_fork(partial(run_until, None, command, finished := fresh()))
    after = in_fork(partial(parquet_facts, finished))
    assert before != after
    # A sample spans both sides of the commit.
    chosen = range(1, steps + 1) if most is None else np.linspace(10, steps - 3, most, dtype=int).tolist()
    outcomes: Counter[str] = Counter()
    for step in reversed(chosen):
        print(f"\rstep {step} of {steps} ", end="", file=sys.stderr)
        victim = fresh()
        assert in_fork(partial(run_until, step, command, victim)) is signal.SIGKILL, f"step {step} was never reached"
        outcomes[in_fork(partial(check_after_kill, command, victim, before, after))] += 1
    return steps, outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--most", type=int, help="kill each command only so many times")
    parser.add_argument("--only", choices=("issue", "run", "adjust"), help="kill only this command")
    options = parser.parse_args()
    os.environ["RODAL_LOCK_WAIT_S"] = "0"  # a lock left behind would fail at once
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        project, warehouse = shutil.copytree(CASE, folder / PROJECT), Warehouse(folder / "warehouse")

        def run(warehouse: Warehouse) -> None:
            assert rodal.run(project, warehouse.folder, direct=True, processes=1).ok

        # Done here once, so that no fork pays for imports.
        load_validator()
        code_sha256()
        run(warehouse)
        issue(warehouse, PROJECT, "2023", accept_warnings=True)
        retire(warehouse, PROJECT, 400, "A made-up buyer", "R-1")

        def report(name: str, command: Command) -> None:
            if options.only in (None, name):
                steps, outcomes = kill_at_each_step(command, warehouse, options.most)
                print(json.dumps({"command": name, "steps": steps, "kills": outcomes.total(), **outcomes}), flush=True)
            command(warehouse)

        report("issue", lambda warehouse: issue(warehouse, PROJECT, "2026", accept_warnings=True))
        settings = project / "project.yaml"
        settings.write_text(settings.read_text().replace("wood_density: 0.37", "wood_density: 0.25"))
        report("run", run)
        report("adjust", lambda warehouse: adjust(warehouse, PROJECT, "A lower wood density"))


if __name__ == "__main__":
    main()
