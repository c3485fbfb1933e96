"""Keeps every released module and public name importable from its old path. `table.py` says where each one went."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from rodal.moves.table import MOVES

_OLD_MODULES = {old.partition(":")[0] for old in MOVES}


def answer_old_paths() -> None:
    """Let Python's import system find the old paths. Every other import passes through untouched."""
    sys.meta_path.insert(0, _OldPaths())


class _OldPaths:
    """Finds a module that moved, or that stayed but lost a name."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _OLD_MODULES:
            return None
        spec = ModuleSpec(name, None, is_package=True) if name in MOVES else PathFinder.find_spec(name, path)
        if spec:
            spec.loader = _Forwarder(spec.loader)  # type: ignore[assignment]
        return spec


class _Forwarder:  # no importlib.abc.Loader, whose import would slow every start of the command
    """Loads a module, or an empty one in the place of one that moved, and has it forward the names that it lacks."""

    def __init__(self, loader: Any = None) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_forwarded, module)
        if self._loader:
            self._loader.exec_module(module)


def _forwarded(module: ModuleType, name: str) -> Any:
    """What `module.name` meant when it was released."""
    old = module.__name__
    if place := MOVES.get(f"{old}:{name}"):
        home, _, new_name = place.partition(":")
        return getattr(import_module(home), new_name or name)
    if name == "__all__":  # for `from ... import *`
        names = [*vars(import_module(MOVES.get(old, old))), *(key.removeprefix(f"{old}:") for key in MOVES)]
        return [name for name in names if name.isidentifier() and not name.startswith("_")]
    if old in MOVES and not name.startswith("__") and f"{old}.{name}" not in MOVES:
        return getattr(import_module(MOVES[old]), name)
    raise AttributeError(f"module {old!r} has no attribute {name!r}")
