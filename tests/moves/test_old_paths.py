"""A program written against release 0.1.0 still imports what it did, and calls it as it did."""

import ast
import inspect
import pickle
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from rodal.moves.table import MOVES
from tests.moves.released import modules_in, public_definitions

ROOT = Path(__file__).parents[2]
LIST = Path(__file__).with_name("names-0.1.0.txt")
RELEASED = {module: names for module, *names in map(str.split, LIST.read_text().splitlines())}


def test_the_list_is_that_of_the_release(release):
    assert {module: list(dict(public_definitions(source))) for module, source in modules_in(release)} == RELEASED


def test_every_released_name_imports_in_a_new_process():
    lines = [
        f"from {module} import {', '.join(names)}" if names else f"import {module}"
        for module, names in RELEASED.items()
    ]
    done = subprocess.run([sys.executable, "-P", "-"], input="\n".join(lines), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def _broken_call(old, new, name):
    """Every released argument keeps its name and its place, and no new one is required."""
    now = inspect.signature(new).parameters
    placed = [argument.arg for argument in old.args.args if argument.arg not in ("self", "cls")]
    named = [argument.arg for argument in old.args.kwonlyargs]
    free = [p.name for p in now.values() if p.kind is p.POSITIONAL_OR_KEYWORD and p.name not in ("self", "cls")]
    needed = {
        p.name for p in now.values() if p.default is p.empty and p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
    }
    was_needed = placed[: len(placed) - len(old.args.defaults)]
    was_needed += [key for key, default in zip(named, old.args.kw_defaults, strict=True) if default is None]
    if free[: len(placed)] != placed or not set(named) <= now.keys() or needed - {"self", "cls", *was_needed}:
        yield f"{name}({', '.join(placed + named)}) is now {name}({', '.join(now)})"


def _broken_members(old, new, name):
    declared = {key for kind in new.__mro__ for key in vars(kind).get("__annotations__", ())}
    members = dict(public_definitions(old))
    members |= {node.name: node for node in old.body if getattr(node, "name", "") == "__init__"}
    for member, node in members.items():
        if not hasattr(new, member) and member not in declared:
            yield f"{name}.{member} is gone"
        elif isinstance(node, ast.FunctionDef) and callable(getattr(new, member, None)):
            yield from _broken_call(node, getattr(new, member), f"{name}.{member}")
    if "dataclass" in " ".join(map(ast.unparse, old.decorator_list)) and not old.bases:
        fields = [member for member, node in members.items() if isinstance(node, ast.AnnAssign)]
        now = [key for key in inspect.signature(new).parameters if not key.startswith("_")]
        if now[: len(fields)] != fields:
            yield f"{name}({', '.join(fields)}) is now {name}({', '.join(now)})"


def test_every_released_function_and_class_takes_what_it_took(release):
    broken = []
    for module, source in modules_in(release):
        for name, old in public_definitions(source):
            new = getattr(import_module(module), name)
            if isinstance(old, ast.FunctionDef):
                broken += _broken_call(old, new, f"{module}.{name}")
            elif isinstance(old, ast.ClassDef):
                broken += _broken_members(old, new, f"{module}.{name}")
    assert broken == []


def test_an_old_path_gives_the_very_object_in_every_way_of_importing():
    import rodal.tasks.posting
    from rodal.ledger.session import LedgerSession
    from rodal.methodologies.shared import account
    from rodal.tasks.posting import Desk

    starred = {}
    exec("from rodal.tasks.posting import *", starred)
    assert Desk is rodal.tasks.posting.Desk is starred["Desk"] is LedgerSession
    assert pickle.loads(b"crodal.tasks.posting\nDesk\n.") is LedgerSession
    assert account.__name__ == "rodal.methodologies.shared.account"
    with pytest.raises(ImportError):
        from rodal.tasks.posting import never_released  # noqa: F401


def test_the_table_holds_only_released_paths():
    released = {*RELEASED, *(f"{module}:{name}" for module, names in RELEASED.items() for name in names)}
    assert MOVES.keys() - released == set()


def test_the_project_uses_no_old_path():
    used = [
        (module, node.module, alias.name)
        for module, source in modules_in(ROOT)
        for node in ast.walk(source)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if {node.module, f"{node.module}:{alias.name}", f"{node.module}.{alias.name}"} & MOVES.keys()
    ]
    pages = "\n".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").rglob("*.md"))
    assert used + [name for name in re.findall(r"\brodal(?:\.\w+)+", pages) if name in MOVES] == []
