"""A program that calls Rodal, and fails if a call changes its process: host_program.py SET_UP PORTFOLIO CALL...

It has no guard for __main__, as people write them.
"""

import csv
import gc
import logging
import multiprocessing
import os
import signal
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event
from types import ModuleType, NoneType

import numpy as np
import pandas as pd
import pyarrow as pa

set_up, portfolio, *calls = sys.argv[1:]
LOGGERS = [logging.getLogger(name) for name in ("", "host", "rodal", "uvicorn", "uvicorn.access", "tornado")]
contacted = []

if set_up == "particular":
    log_file = logging.FileHandler("host.log", "w")  # once closed, a file of this mode is never opened again
    log_file.name = "console"  # as Prefect names one of its own
    for logger in LOGGERS:
        logger.addHandler(log_file)
        logger.addFilter(lambda record: True)
        logger.setLevel(logging.INFO)
        logger.propagate = False
    logging.getLogger("tornado").disabled = True
    logging.disable(logging.DEBUG)
    logging.captureWarnings(True)
    os.environ |= {"NO_PROXY": "intranet", "OMP_NUM_THREADS": "2"}
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    gc.set_threshold(5000, 20, 20)
    gc.collect()
    gc.freeze()
    gc.disable()


def refuse_the_network(event, arguments):
    if event == "socket.getaddrinfo":
        place = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        place = arguments[1][0]
    else:
        return
    place = place.decode() if isinstance(place, bytes) else place
    if place not in (None, "localhost", "127.0.0.1", "::1"):
        contacted.append(place)
        raise OSError("this program stays on loopback")


def logging_state():
    return {
        logger.name: (logger.level, logger.handlers[:], logger.filters[:], logger.propagate, logger.disabled)
        for logger in LOGGERS
    }


def state():
    return {
        **os.environ,
        **logging_state(),
        "logging.disable": logging.root.manager.disable,
        "collector": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count() > 0),
        "warnings": (warnings.filters[:], warnings.showwarning, logging._warnings_showwarning),
        "signals": [signal.getsignal(number) for number in signal.Signals],
        "places": (sys.path[:], Path.cwd(), sys.modules["__main__"]),
        "drivers": [logging.getLogger(name).level for name in ("fsspec", "paramiko")],
        "csv": csv.field_size_limit(),
        "start method": multiprocessing.get_start_method(allow_none=True),
        "options": (np.geterr(), np.get_printoptions(), pd.describe_option(_print_desc=False), pa.cpu_count()),
    }


def run(warehouse="warehouse", **options):
    def progress(stage, done, total):
        assert os.environ["DO_NOT_TRACK"] == "1"
        assert set_up == "bare" or logging_state().items() <= before.items(), "logging changed during the run"

    return rodal.run(portfolio, warehouse, **{"force": True, "reports": False, "progress": progress, **options})


def with_helpers():
    from rodal.tasks.runners import batches, direct

    batches.BATCH_BYTES = direct.WORTH_A_PROCESS_BYTES = 1
    run(direct=True, processes=2)


def interrupted(**options):
    def progress(stage, done, total):
        if stage.en == "Validating and computing" and done:
            raise ZeroDivisionError

    try:
        run(progress=progress, **options)
    except ZeroDivisionError:
        return
    raise AssertionError("the run did not raise")


def overlapping():
    """The call that began first ends first."""
    second_began, first_ended = Event(), Event()

    def wait_for_the_first(*_):
        second_began.set()
        assert first_ended.wait(120) and os.environ["DO_NOT_TRACK"] == "1"

    def start_the_second(*_):
        if not second:
            second.append(thread.submit(run, "second", direct=True, progress=wait_for_the_first))
            assert second_began.wait(120)

    second = []
    with ThreadPoolExecutor(1) as thread:
        run(direct=True, progress=start_the_second)
        first_ended.set()
        second[0].result()


CALLS = {
    "check": lambda: rodal.check(portfolio),
    "connect": lambda: rodal.connect("warehouse").close(),
    "direct": lambda: run(direct=True),
    "direct-raising": lambda: interrupted(direct=True),
    "reports": lambda: run(direct=True, reports=True),
    "helpers": with_helpers,
    "overlapping": overlapping,
    "prefect": run,
    "prefect-raising": interrupted,
    "dask": lambda: run(dask="local", processes=1),
}

sys.addaudithook(refuse_the_network)
before, frozen = state(), gc.get_freeze_count()
import rodal  # noqa: E402

for call in ("import", *calls):
    if call != "import":
        CALLS[call]()
    after = state()
    changed = [key for key in before | after if before.get(key) != after.get(key)]
    assert not changed, f"{call} changed {changed}"
    assert gc.get_freeze_count() <= frozen, call  # a frozen object may still die
    assert not contacted, f"{call} contacted {contacted}"
    stats = sys.modules.get("scipy.stats")
    assert vars(sys.modules.get("scipy", sys)).get("stats") is stats and type(stats) in (NoneType, ModuleType), call
    logging.getLogger("host").info("after %s", call)

if set_up == "particular":
    assert logging._handlers["console"] is log_file and log_file in [handler() for handler in logging._handlerList]
