"""Rodal beside the plain script and the bare scan, whole processes, in one run: run.py [--folder DIR] [--skip NAME]."""

import argparse
import os
import platform
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

import rodal

HERE = Path(__file__).parent
RODAL = (sys.executable, "-m", "rodal")
PORTFOLIOS = {"10m": (10, "1e7"), "500": (500, "2e6"), "100m": (100, "1e8")}
GIB = 2**30
MEMORY_POLL_S = 0.05
QUERIES = {
    "credits by year": "select vintage, sum(net_tco2e) from credits group by all",
    "credits by contract": "select project_id, contract_id, sum(net_tco2e) from contract_credits group by all",
    "a plot's stems": "from tree_stocks where project_id = 'p0007' and campaign = '2028' "
    "and contract_id = 'C7-500' and plot_id = '3'",
}
EMPTY_FLOW = "from prefect import flow\n\n@flow\ndef empty():\n    pass\n\nempty()\n"


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_gib: float
    """The most resident memory of the process and all its children together."""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_gib:.2f} GiB"


def measure(*command: object, environment: dict[str, str] | None = None) -> Cost:
    os.sync()  # or this run pays for writing out the last one's files
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = psutil.Popen(list(map(str, command)), stdout=log, stderr=log, env=os.environ | (environment or {}))
        peak_bytes, family, polls = 0, [process], 0
        while process.poll() is None:
            try:
                if polls % 10 == 0:
                    family = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
                polls += 1
            except psutil.NoSuchProcess:
                polls = 0
            time.sleep(MEMORY_POLL_S)
        seconds = time.perf_counter() - start
        if process.returncode:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read()[-3000:]}")
    return Cost(seconds, peak_bytes / GIB)


def median(costs: Sequence[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.peak_gib for cost in costs))


def report(work: str, measured: object, target: str = "", met: bool | None = None) -> None:
    print(f"| {work} | {measured} | {target} | {'' if met is None else 'yes' if met else 'NO'} |", flush=True)


def portfolio_of(folder: Path, name: str) -> Path:
    portfolio, complete = folder / name, folder / f"{name}.complete"
    if not complete.exists():
        shutil.rmtree(portfolio, ignore_errors=True)
        measure(sys.executable, HERE / "make_portfolio.py", portfolio, *PORTFOLIOS[name])
        complete.touch()
    return portfolio


def run_direct(portfolio: Path, fresh: bool) -> Cost:
    if fresh:
        shutil.rmtree(warehouse_of(portfolio), ignore_errors=True)
    return measure(*RODAL, "run", portfolio, "--direct", "--warehouse", warehouse_of(portfolio))


def warehouse_of(portfolio: Path) -> Path:
    return portfolio.with_name(f"{portfolio.name}-warehouse")


def recomputed(portfolio: Path) -> int:
    with rodal.connect(warehouse_of(portfolio)) as connection:
        return int(connection.execute("select recomputed from runs order by run_id desc").fetchall()[0][0])


def side_by_side(portfolio: Path, label: str, share: float, repeats: int) -> Cost:
    report(f"{label}: the scan", measure(sys.executable, HERE / "scan.py", portfolio))
    output = portfolio.with_name(f"{portfolio.name}-plain")
    rounds = [
        (
            measure(sys.executable, HERE / "plain_script.py", portfolio, output),
            run_direct(portfolio, fresh=True),
            run_direct(portfolio, fresh=False),
        )
        for _ in range(repeats)
    ]
    plain, first, again = map(median, zip(*rounds, strict=True))
    report(f"{label}: the plain script", plain)
    ratio = first.seconds / plain.seconds
    report(
        f"{label}: Rodal", f"{first}; {ratio:.2f} of it", f"{share}, in 2 GiB", ratio <= share and first.peak_gib <= 2
    )
    ratio = again.seconds / plain.seconds
    report(
        f"{label}: nothing changed", f"{again}; {ratio:.2f} of it", "0.15", ratio <= 0.15 and not recomputed(portfolio)
    )
    return first


def one_changed(portfolio: Path) -> None:
    """One byte, at the same size and time stamp."""
    fuel = portfolio / "p0123" / "fuel.csv"
    content, stamps = fuel.read_bytes(), fuel.stat()
    try:
        fuel.write_bytes(content.replace(b",180", b",190"))
        os.utime(fuel, ns=(stamps.st_atime_ns, stamps.st_mtime_ns))
        cost = run_direct(portfolio, fresh=False)
    finally:
        fuel.write_bytes(content)
    count = recomputed(portfolio)
    report("One project of the 500 changed", f"{cost}; {count} recomputed", "only that one", count == 1)


def queries(portfolio: Path) -> None:
    with rodal.connect(warehouse_of(portfolio)) as connection:
        for name, sql in QUERIES.items():
            start = time.perf_counter()
            rows = connection.execute(sql).fetchall()
            took_ms = 1000 * (time.perf_counter() - start)
            report(f"Query: {name}", f"{took_ms:.0f} ms, {len(rows)} rows", "200 ms", took_ms < 200 and bool(rows))
    for name, words in {
        "--help": ["--help"],
        "query": ["query", "select 1", "--warehouse", warehouse_of(portfolio)],
    }.items():
        cost = measure(*RODAL, *words)
        report(f"`rodal {name}`", f"{cost.seconds:.2f} s", "1 s", cost.seconds < 1)


def through_prefect(folder: Path, repeats: int) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        example, script = Path(scratch, "example"), Path(scratch, "empty_flow.py")
        script.write_text(EMPTY_FLOW)
        measure(*RODAL, "init", example, "--example")
        environment = {
            "PREFECT_HOME": str(Path(scratch, "prefect")),
            "PREFECT_SERVER_ALLOW_EPHEMERAL_MODE": "true",
            "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
            "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
            "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
            "DO_NOT_TRACK": "1",
        }
        os.environ.pop("PREFECT_API_URL", None)
        measure(sys.executable, script, environment=environment)  # makes Prefect's database
        rounds = [
            (
                measure(sys.executable, script, environment=environment),
                measure(*RODAL, "run", example, "--warehouse", Path(scratch, f"a{n}"), environment=environment),
                measure(
                    *RODAL,
                    "run",
                    example,
                    "--warehouse",
                    Path(scratch, f"b{n}"),
                    "--no-reports",
                    environment=environment,
                ),
            )
            for n in range(repeats)
        ]
    empty, *ours = map(median, zip(*rounds, strict=True))
    report("An empty Prefect flow", empty)
    for label, cost in zip(("with its reports", "with --no-reports"), ours, strict=True):
        over_s = cost.seconds - empty.seconds
        report(f"The example through Prefect, {label}", f"{cost}; {over_s:+.1f} s", "+3 s", over_s <= 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--folder", type=Path, default=Path("build/benchmarks"), help="needs 15 GB; portfolios are kept"
    )
    parser.add_argument("--skip", action="append", default=[], choices=[*PORTFOLIOS, "prefect"])
    parser.add_argument("--repeats", type=int, default=1, help="rounds of each comparison; the median is shown")
    options = parser.parse_args()
    folder = options.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    memory_gib = psutil.virtual_memory().total / GIB
    print(f"{os.cpu_count()} cores, {memory_gib:.0f} GiB, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")

    if "10m" not in options.skip:
        portfolio = portfolio_of(folder, "10m")
        ten_million = side_by_side(portfolio, "10 million trees in 10 projects", 0.5, options.repeats)
        queries(portfolio)
        if "100m" not in options.skip:
            cost = run_direct(portfolio_of(folder, "100m"), fresh=True)
            times = cost.seconds / ten_million.seconds
            measured = f"{cost}; {times:.1f} times the 10 million"
            report("100 million trees in 100 projects", measured, "11, in 2 GiB", times <= 11 and cost.peak_gib <= 2)
    if "500" not in options.skip:
        portfolio = portfolio_of(folder, "500")
        side_by_side(portfolio, "2 million trees in 500 projects", 0.15, options.repeats)
        one_changed(portfolio)
    if "prefect" not in options.skip:
        through_prefect(folder, options.repeats)


if __name__ == "__main__":
    main()
