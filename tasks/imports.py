"""Loading Great Expectations, the slowest step of a small run."""

import gc
import importlib
import os
import sys


def load_validator() -> None:
    if "rodal.expectations.suites" in sys.modules:
        return
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    # The import makes a million objects that never die; collecting among them is a third of its time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        importlib.import_module("rodal.expectations.suites")
    finally:
        gc.freeze()
        if collecting:
            gc.enable()
