"""Rodal turns forest inventories into carbon credits.

summary = rodal.run("portfolio", warehouse="warehouse")
rodal.connect("warehouse").sql("select * from credits").show()
"""

from typing import TYPE_CHECKING, Any

from rodal.moves import answer_old_paths

if TYPE_CHECKING:
    from rodal.api import check, connect, run

__version__ = "0.1.0"
__all__ = ["__version__", "check", "connect", "run"]

answer_old_paths()


def __getattr__(name: str) -> Any:
    if name in __all__:
        from importlib import import_module

        return getattr(import_module("rodal.api"), name)
    raise AttributeError(f"module 'rodal' has no attribute {name!r}")
