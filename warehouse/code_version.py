"""What can move a result besides its inputs: the edition of the rules, and a hash of code, factors and libraries."""

import hashlib
import inspect
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from rodal.methodologies import find_methodology

EDITION = 2
"""The edition of the rules. A release that changes any figure raises it. What records none is of edition 1."""

_PACKAGES = ("accounting", "carbon", "core", "expectations", "intake", "methodologies", "tasks", "warehouse")
_LIBRARIES = ("great-expectations", "numpy", "pyarrow", "python-calamine", "scipy")
_SUFFIXES = (".py", ".csv", ".yaml", ".json")


@cache
def code_sha256(methodology: str | None = None) -> str:
    """Hash Rodal's calculating code, data files and library versions, plus the files of a plug-in methodology."""
    if methodology is None:
        specs = (find_spec(f"rodal.{name}") for name in _PACKAGES)
        folders = [Path(spec.origin).parent for spec in specs if spec and spec.origin]
        return _hashed(" ".join(map(version, _LIBRARIES)), folders)
    kind = type(find_methodology(methodology))
    if kind.__module__.startswith("rodal."):
        return code_sha256()
    module = Path(inspect.getfile(kind))
    return _hashed(code_sha256(), [module.parent if (module.parent / "__init__.py").exists() else module])


def _hashed(seed: str, places: list[Path]) -> str:
    digest = hashlib.sha256(seed.encode())
    for place in places:
        for file in sorted(place.rglob("*")) if place.is_dir() else [place]:
            if file.suffix in _SUFFIXES:
                digest.update(f"\0{file.relative_to(place).as_posix()}\0".encode() + file.read_bytes())
    return digest.hexdigest()
