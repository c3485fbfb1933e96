"""Preloaded by the tests' Dask workers: the one that takes the file `die` is killed with its results half written."""

import os
import signal
from pathlib import Path

from rodal.tasks.runners.shared_storage import SharedStorage


def dask_setup(worker):
    deliver = SharedStorage.deliver

    def deliver_or_die(storage, run_folder):
        try:
            Path("die").rename("died")
        except FileNotFoundError:
            return deliver(storage, run_folder)
        for file in run_folder.rglob("*.parquet"):
            os.truncate(file, file.stat().st_size // 2)
        deliver(storage, run_folder)
        return os.kill(os.getpid(), signal.SIGKILL)

    SharedStorage.deliver = deliver_or_die
