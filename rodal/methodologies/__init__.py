"""Methodologies, found through the `rodal.methodologies` entry points."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import TYPE_CHECKING, Any

from rodal.core.columns import TableSpec
from rodal.core.errors import RodalError, UsageError
from rodal.core.language import Text
from rodal.core.names import did_you_mean

if TYPE_CHECKING:
    from rodal.methodologies.base import Methodology

DEFAULT_METHODOLOGY = "fonafifo-ucc"
"""What `rodal init` makes unless it is told."""

_UNKNOWN = Text(
    "There is no methodology {name}.{hint} These are installed: {known}.",
    "No existe la metodología {name}.{hint} Están instaladas: {known}.",
)
_BROKEN = Text("The methodology {name} does not load: {cause}", "La metodología {name} no carga: {cause}")


@cache
def installed() -> dict[str, EntryPoint]:
    """List the methodologies' entry points by name, without loading any."""
    return {point.name: point for point in sorted(entry_points(group="rodal.methodologies"), key=lambda p: p.name)}


@cache
def find_methodology(name: str) -> "Methodology[Any, Any]":
    """Load a methodology by name. Raises a RodalError if it is unknown or fails to load."""
    known = installed()
    if name not in known:
        raise UsageError(_UNKNOWN.format(name=name, hint=did_you_mean(name, known), known=", ".join(known)))
    try:
        methodology: Methodology[Any, Any] = known[name].load()
    except Exception as cause:
        raise RodalError(_BROKEN.format(name=name, cause=cause)) from cause
    return methodology


def all_methodologies() -> "list[Methodology[Any, Any]]":
    """Load every methodology that loads. A broken one is reported on the projects that name it, and stops no other."""
    loaded = []
    for name in installed():
        try:
            loaded.append(find_methodology(name))
        except RodalError:
            continue
    return loaded


def all_input_tables() -> dict[str, TableSpec]:
    """Every methodology's tables by name, each with the columns that any of them gives it."""
    from rodal.intake.tables import CONTRACTS, TREES_WITH_PLOTS

    tables = {spec.name: spec for spec in (CONTRACTS, TREES_WITH_PLOTS)}
    for methodology in all_methodologies():
        for spec in methodology.tables:
            known = tables.setdefault(spec.name, spec)
            if new := [column for column in spec.columns if column.name not in known.by_name]:
                tables[spec.name] = known.with_columns(*new, vocabulary=known.vocabulary or spec.vocabulary)
    return tables
