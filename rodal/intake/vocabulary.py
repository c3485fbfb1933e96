"""Loads the synonyms of headers, values and units. The top of vocabulary.yaml describes their format."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import yaml

from rodal.core.columns import Column, TableSpec
from rodal.core.language import Text
from rodal.core.names import plain

_COMMON = Path(__file__).with_suffix(".yaml")
_POWER = re.compile(r"(?<=m)\^(?=[23])")
_INCH_MARK = re.compile(r"\((?:\"|''|″|”)\)")
_SQUARED = re.compile(r"(?<!m)(²|\^2)")


@cache
def _load(path: Path) -> dict[str, Any]:
    # The base loader leaves every word as text: `no` is a header here, and not a boolean.
    loader = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
    return yaml.load(path.read_text(encoding="utf-8"), loader) or {}


@cache
def common_words(name: str) -> frozenset[str]:
    """Return one of vocabulary.yaml's lists of words, without case or accents."""
    return frozenset(map(plain, _load(_COMMON)[name]))


@lru_cache(maxsize=8192)
def words_of(phrase: str) -> tuple[str, ...]:
    """Split a header or a unit into lower-case words, without accents or fillers such as `de` and `of`."""
    phrase = _SQUARED.sub(" squared", _POWER.sub("", phrase.lower())).replace("%", " pct ").replace("º", " ")
    words = plain(_INCH_MARK.sub("(in)", phrase)).split()
    if all(len(word) == 1 for word in words):  # D.A.P.
        return tuple(words)
    fillers = common_words("fillers")
    return tuple(word for word in words if word not in fillers)


def key_of(phrase: str) -> str:
    """Reduce a header or a unit to the key by which it is looked up: `Área de parcela` gives `areaparcela`."""
    return "".join(words_of(phrase))


@cache
def blank_words() -> frozenset[str]:
    """Return the lower-case texts that stand for an empty cell, such as `n/a` and `sin dato`."""
    return frozenset(["", *(word.lower() for word in _load(_COMMON)["blanks"])])


@cache
def boolean_words() -> dict[str, float]:
    """Map each word for yes to 1.0 and each word for no to 0.0, without case or accents."""
    listed = _load(_COMMON)["booleans"]
    return {plain(word): float(truth == "true") for truth, words in listed.items() for word in (truth, *words)}


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit in which a column may be written, and its conversion to the column's own unit."""

    name: str
    factor: float
    """Turns a value in this unit into the column's own."""


@cache
def units_like(unit: str) -> dict[str, Unit]:
    """Map the key of every spelling of a unit that converts to `unit` to its name and factor."""
    for group in _load(_COMMON)["units"].values():
        sizes = {
            key_of(spelling): (name, float(size))
            for name, (size, *spellings) in group.items()
            for spelling in (name, *spellings)
        }
        if key_of(unit) in sizes:
            _, own_size = sizes[key_of(unit)]
            return {key: Unit(name, size / own_size) for key, (name, size) in sizes.items()}
    return {key_of(unit): Unit(unit, 1.0)} if unit else {}


@cache
def unit_keys() -> frozenset[str]:
    """Return the key of every spelling of every unit in vocabulary.yaml."""
    return frozenset(key for group in _load(_COMMON)["units"].values() for key in units_like(next(iter(group))))


@dataclass(frozen=True, eq=False)
class ColumnWords:
    """The headers and values by which one column is recognised. vocabulary.yaml explains each field."""

    column: Column
    title: Text | None
    headers: frozenset[str]
    weak_headers: frozenset[str]
    needs_unit: frozenset[str]
    never: frozenset[str]
    qualifiers: frozenset[str]
    hints: frozenset[str]
    values: Mapping[str, str]
    synonyms: Mapping[str, list[str]]
    """Each choice's other words, as the files spell them."""
    zero_is_blank: bool
    filled_once: bool


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The words by which one table's columns and sheets are recognised."""

    columns: Mapping[str, ColumnWords]
    needs_one_of: tuple[str, ...]
    sheets: tuple[str, ...]
    other_sheets: frozenset[str]
    """The keys of the names that belong to other tables."""


GIRTH = Column("girth_cm", "number", Text("Girth at breast height", "Circunferencia a 1,3 m"), "cm")
DIAMETER = "dbh_cm"


@lru_cache(maxsize=256)
def vocabulary_of(spec: TableSpec) -> Vocabulary:
    """Build a table's vocabulary from vocabulary.yaml and from the table's own file, if it has one."""
    files = [_load(path) for path in (_COMMON, spec.vocabulary) if path]
    tables = [(name, table) for file in files for name, table in file.get("tables", {}).items()]
    own = [table for name, table in tables if name == spec.name]
    layers = [layer.get("columns", {}) for layer in (*files, *own)]
    columns = (*spec.columns, GIRTH) if DIAMETER in spec.by_name else spec.columns
    others = (sheet for name, table in tables if name != spec.name for sheet in (name, *table.get("sheets", ())))
    return Vocabulary(
        {c.name: _column_words(c, [layer[c.name] for layer in layers if c.name in layer]) for c in columns},
        tuple(name for name in _listed(own, "needs_one_of") if name in spec.by_name),
        tuple(_listed(own, "sheets")),
        frozenset(map(key_of, others)),
    )


def _listed(entries: Iterable[Mapping[str, Any]], name: str) -> list[str]:
    return [word for entry in entries for word in entry.get(name, ())]


def _column_words(column: Column, entries: list[dict[str, Any]]) -> ColumnWords:
    last = {name: value for entry in entries for name, value in entry.items()}
    titles = [title for entry in entries for title in entry.get("title", {}).values()]
    synonyms = {choice: _listed((entry.get("values", {}) for entry in entries), choice) for choice in column.choices}
    values = {plain(word): choice for choice, words in synonyms.items() for word in words}
    return ColumnWords(
        column,
        Text(**last["title"]) if "title" in last else None,
        frozenset(map(key_of, [column.name, _without_unit(column), *titles, *_listed(entries, "headers")])),
        frozenset(map(key_of, _listed(entries, "weak_headers"))),
        frozenset(map(key_of, _listed(entries, "needs_unit"))),
        frozenset(map(plain, _listed(entries, "never"))),
        frozenset(map(plain, _listed(entries, "qualifiers"))),
        frozenset(map(plain, _listed(entries, "hints"))),
        values | {plain(choice): choice for choice in column.choices},
        synonyms,
        last.get("zero_is_blank") == "true",
        last.get("filled_once") == "true",
    )


def _without_unit(column: Column) -> str:
    words = column.name.split("_")
    units = units_like(column.unit)
    ends = (end for end in range(1, len(words)) if key_of(" ".join(words[end:])) in units)
    return " ".join(words[: next(ends, None)])
