"""Process-wide state: Rodal uses it during a call from another program, the host, and then puts it back."""

import gc
import importlib
import logging
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from copy import copy
from types import ModuleType
from typing import Any

_ANALYTICS_OFF = {
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
_UNSET_LOGGER = {"level": logging.NOTSET, "handlers": [], "filters": [], "propagate": True, "disabled": False}

_has_host = True
_guest_calls = 0
_may_freeze = True
_restore = ExitStack()
_calls_lock, _logging_lock = threading.Lock(), threading.RLock()


def turn_analytics_off() -> None:
    """Tell Prefect and Great Expectations to report nothing. A variable that the user has set keeps its value."""
    for name, value in _ANALYTICS_OFF.items():
        os.environ.setdefault(name, value)


def claim_process() -> None:
    """Declare that this process is Rodal's alone, so that `as_guest` puts nothing back."""
    global _has_host
    _has_host = False


@contextmanager
def as_guest() -> Iterator[None]:
    """Run with analytics off, then put the host's state back. Of calls that overlap, the last to end does so."""
    global _guest_calls
    with _calls_lock:
        if _has_host and not _guest_calls:
            _restore.enter_context(_process_state_restored())
        _guest_calls += 1
    try:
        turn_analytics_off()
        yield
    finally:
        with _calls_lock:
            _guest_calls -= 1
            if not _guest_calls:
                _restore.close()


def is_guest() -> bool:
    """Whether a host's call to Rodal is under way in this process."""
    return _has_host and _guest_calls > 0


def import_library(module: str, freeze: bool = False) -> ModuleType:
    """Import a module that brings in Prefect, Dask or Great Expectations, without harm to a host's logging."""
    with logging_kept():
        # Such an import makes a million objects that never die; collecting among them is a third of its time.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return importlib.import_module(module)
        finally:
            if freeze:  # before the collector is back, whose first pass would walk them all
                freeze_objects()
            if collecting:
                gc.enable()


@contextmanager
def logging_kept() -> Iterator[None]:
    """In a host, undo what the block does to the loggers that exist now, and keep every handler open."""
    with _logging_lock, _loggers_restored() if is_guest() else nullcontext():
        yield


def quiet_loggers(*names: str) -> None:
    """Silence those of these loggers that have no level of their own: for good, or in a host until the call ends."""
    with _calls_lock:
        for logger in map(logging.getLogger, names):
            if logger.level == logging.NOTSET:
                logger.setLevel(logging.CRITICAL)
                if is_guest():
                    _restore.callback(logger.setLevel, logging.NOTSET)


def freeze_objects() -> None:
    """Hide today's objects from the garbage collector: for good, or in a host until the call ends."""
    global _may_freeze
    if _may_freeze or not is_guest():
        gc.freeze()
    _may_freeze = False


@contextmanager
def _process_state_restored() -> Iterator[None]:
    """Put back the environment, the handling of warnings, frozen objects, and two settings of the library."""
    global _may_freeze
    import csv
    import multiprocessing

    environment, show_warning, frozen = dict(os.environ), warnings.showwarning, gc.get_freeze_count()
    _may_freeze = not frozen  # thawing is all or nothing, so Rodal adds none to those that a host has frozen
    start_method, field_limit = multiprocessing.get_start_method(allow_none=True), csv.field_size_limit()
    with warnings.catch_warnings():
        try:
            yield
        finally:
            for name in os.environ.keys() - environment.keys():
                del os.environ[name]
            os.environ.update(environment.items() - os.environ.items())
            if warnings.showwarning is not show_warning:  # Great Expectations sends every warning to the log
                logging.captureWarnings(False)
            multiprocessing.set_start_method(start_method, force=True)  # once fixed, the host could not choose
            csv.field_size_limit(field_limit)
            if not frozen:
                gc.unfreeze()


@contextmanager
def _loggers_restored() -> Iterator[None]:
    settings = [
        (logger, name, copy(getattr(logger, name)))
        for logger in (logging.root, *logging.root.manager.loggerDict.values())
        if isinstance(logger, logging.Logger)
        for name, unset in _UNSET_LOGGER.items()
        # Prefect sets its own loggers up only once, and needs them to send a run's log to its server.
        if logger.name.partition(".")[0] != "prefect" or getattr(logger, name) != unset
    ]
    # Prefect's dictConfig closes every handler in these two registries, and logging has no public way to spare one.
    registries: Any = logging
    handlers, by_name = registries._handlerList[:], dict(registries._handlers)
    registries._handlerList.clear()
    try:
        yield
    finally:
        registries._handlerList[:0] = handlers
        registries._handlers.update(by_name)
        for logger, name, value in settings:
            setattr(logger, name, value)
        logging.root.setLevel(logging.root.level)  # which clears each logger's cache of enabled levels
