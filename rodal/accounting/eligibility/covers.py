"""Eligibility from what the registry says of each contract, such as its land cover before the project."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import yaml

from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.project import Project
from rodal.core.arrays import Bools
from rodal.core.columns import Between, Column, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.rules import Filled, Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import CONTRACTS

Cover = Literal["natural", "planted_forest", "transformed"]
COVER_COLUMNS = (
    Column("cover_at_start", "text", Text("Land cover at the project's start", "Cobertura al inicio del proyecto")),
    Column("cover_5_years_before", "text", Text("Land cover five years earlier", "Cobertura cinco años antes")),
)

NOT_ELIGIBLE = error(
    "not_eligible",
    Holds(),
    "Contract {contract_id} is not eligible: {column} is {stated}, and the methodology requires this: {condition}. "
    "Correct the cell, or take the contract out.",
    "El contrato {contract_id} no es elegible: {column} es {stated}, y la metodología exige esto: {condition}. "
    "Corrija la celda o retire el contrato.",
)
NOT_STATED = warning(
    "eligibility_not_stated",
    Between(high=0),
    "{value} contract(s), from this one on, do not state {column}, so this stays open: {condition}.",
    "{value} contrato(s), desde este, no indican {column}, así que queda pendiente: {condition}.",
)
UNKNOWN_COVER = warning(
    "unknown_cover",
    Filled(),
    "Rodal cannot tell whether «{name}» is a natural cover. List it under covers in project.yaml, as natural, "
    "planted_forest or transformed.",
    "Rodal no sabe si «{name}» es una cobertura natural. Anótela en covers, en project.yaml, como natural, "
    "planted_forest o transformed.",
)


def contracts_with_covers(*columns: Column) -> TableSpec:
    """Extend the `contracts` table with these columns and the two land covers."""
    return CONTRACTS.with_columns(*columns, *COVER_COLUMNS, vocabulary=Path(__file__).parents[1] / "vocabulary.yaml")


@cache
def _words() -> dict[str, Any]:
    words: dict[str, Any] = yaml.safe_load(Path(__file__).with_name("covers.yaml").read_text(encoding="utf-8"))
    return words


def kind_of_cover(name: str) -> str | None:
    """Class a land cover by the words of its name; None where they do not tell."""
    spaced = f" {plain(name)} "
    for kind, words in _words()["kinds"].items():
        for word in map(plain, words):
            if f" {word} " in spaced and not any(f" {no} {word} " in spaced for no in _words()["negations"]):
                return "transformed" if kind == "used" else str(kind)
    return None


def cover_kinds(own: Mapping[str, Cover]) -> Callable[[str], str | None]:
    """Build the function that classes a cover: by the project's own names first, and then by its words."""
    by_plain = {plain(name): kind for name, kind in own.items()}
    return lambda name: by_plain.get(plain(name)) or kind_of_cover(name)


def covers_in(project: Project[Any], table: InputTable, column: str, own: Mapping[str, Cover]) -> Labels:
    """Class each contract's cover, and warn of unknown ones. The project's own names come first."""
    typed = table.labels(column)
    kinds = typed.renamed(cover_kinds(own))
    first = np.unique(typed.codes, return_index=True)[1]
    project.observe(UNKNOWN_COVER, (kinds.blank & ~typed.blank)[first], table, column, first, name=typed[first])
    return kinds


def observe_fact(
    project: Project[Any], table: InputTable, item: str, column: str, condition: Text, broken: Bools, known: Bools
) -> None:
    """Check one condition on contracts: an error where it is broken, and an open line where it is not known."""
    if not len(table):
        return
    project.observe(NOT_ELIGIBLE, ~broken, table, column, condition=condition, stated=lambda r: table.cell(column, r))
    empty = table.left_empty(column)
    first = np.array([np.argmin(np.where(empty, table.row_numbers, np.inf))])
    project.observe(NOT_STATED, int(empty.sum()), table, column, first, condition=condition)
    list_condition(project, item, condition, False if broken.any() else True if known.all() else None)
