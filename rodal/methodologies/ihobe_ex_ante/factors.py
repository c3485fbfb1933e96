"""The guide's tables, and finding a row by the name that a person types."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from rodal.accounting.factor_tables import factor_table
from rodal.accounting.inventory.species_names import match_species, scientific_name, without_author
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.carbon.working import Working
from rodal.core.names import plain
from rodal.methodologies.ihobe_ex_ante.config import CITATION

Row = dict[str, str]

SOURCES = {
    "basque_municipalities": f"{CITATION}, tables 2 to 4",
    "basque_harvest_soil_factors": f"{CITATION}, table 5",
    "basque_lithology": f"{CITATION}, table 6 (NEIKER 2014)",
    "basque_species_groups": f"{CITATION}, tables 7 and 8 (NEIKER 2014)",
    "miteco_tree_absorption": f"{CITATION}, table 9 (MITECO's calculator, version 4, 2018)",
    "ihobe_perennial_practices": f"{CITATION}, table 14",
    "ihobe_soil_factors": f"{CITATION}, tables 15 and 16 (IPCC 2019)",
}
GRASSLAND_SOURCE = "IPCC 2006, volume 4, table 6.2"

_PRACTICES_IN_ENGLISH = {
    "traditional tillage": "Laboreo tradicional",
    "minimum tillage": "Laboreo mínimo",
    "spontaneous cover": "Cubierta vegetal espontánea",
    "sown cover": "Cubierta vegetal sembrada",
    "inert cover": "Cubierta inerte",
    "no maintenance": "Sin mantenimiento",
    "no tillage": "No laboreo",
}
_OTHER_SPELLINGS = {
    "Juniperus oxycedrus, J. communis": ("Juniperus oxycedrus", "Juniperus communis"),
    "Robinia pseudacacia": ("Robinia pseudoacacia",),
    "Erica arborea (Canarias)": ("Erica arborea",),
    "Platanus hispanica": ("Platanus x hispanica",),
    "Populus x canadensis": ("Populus canadensis",),
}
_CONIFER_GENERA = (
    "Abies Araucaria Calocedrus Cedrus Chamaecyparis Cryptomeria Cupressus Juniperus Larix Picea Pinus Pseudotsuga "
    "Sequoia Sequoiadendron Taxodium Taxus Tetraclinis Thuja Tsuga"
)
_CATCH_ALLS = {
    "any other conifer": ("other conifer", "otra conífera", "otras coníferas"),
    "any other broadleaf": ("other broadleaf", "otra frondosa", "otras frondosas"),
}
ELSEWHERE = " (Resto)"
"""Ends the name of a pine's row for provenances that have none of their own."""


def table(name: str) -> tuple[Row, ...]:
    """Read one of the guide's tables from the CSV file of that name beside this module."""
    return factor_table(Path(__file__).with_name(f"{name}.csv"))


def used_factor(project: Project[Any], name: str, value: str, unit: str, source: str) -> Working:
    """Record a table's value among the parameters, and give it to a formula under that name."""
    record(project, Used(name, float(value), unit, source))
    return Working.parameter(name, float(value))


@cache
def municipalities() -> dict[str, Row]:
    """Map names to municipalities: each whole name, and each half or other name that only one of them has."""
    rows = {row["municipality"]: row for row in table("basque_municipalities")}
    others = {row["municipality"]: row["other_names"].split("|") for row in table("municipality_other_names")}
    holders: dict[str, set[str]] = defaultdict(set)
    for name in rows:
        for spelling in (*re.split("[/-]", name), *others.get(name, ())):
            holders[spelling].add(name)
    return {spelling: rows[min(names)] for spelling, names in holders.items() if len(names) == 1} | rows


def find_municipality(typed: str) -> Row | None:
    """Find a municipality by any of its names. Two names joined by a stroke or a dash may come in either order."""
    known = {plain(name): row for name, row in municipalities().items()}
    if plain(typed) in known:
        return known[plain(typed)]
    first, *rest = (known.get(plain(part)) for part in re.split("[/-]", typed))
    return first if all(row is first for row in rest) else None


@cache
def practices() -> dict[str, Row]:
    """Map the Spanish and English names of the practices for perennial crops to their rows of table 14."""
    rows = {row["practice_es"]: row for row in table("ihobe_perennial_practices")}
    return rows | {english: rows[spanish] for english, spanish in _PRACTICES_IN_ENGLISH.items()}


def find_practice(typed: str) -> Row | None:
    """Find a perennial crop's practice in either language, whatever its case and accents."""
    return next((row for name, row in practices().items() if plain(name) == plain(typed)), None)


@cache
def absorption_rows() -> dict[str, Row]:
    """Map species to their rows of MITECO's table (table 9), with other spellings and pines of no provenance."""
    rows = {row["species"]: row for row in table("miteco_tree_absorption")}
    bare = {name.removesuffix(ELSEWHERE): row for name, row in rows.items() if name.endswith(ELSEWHERE)}
    return rows | bare | {other: rows[name] for name, others in _OTHER_SPELLINGS.items() for other in others}


def _genus(typed: str) -> str:
    return plain(scientific_name(typed)).partition(" ")[0].capitalize()


def find_absorption(typed: str) -> Row | None:
    """Find a species' row of MITECO's table, or else its genus's row."""
    rows = absorption_rows()
    return rows.get(match_species(typed, rows) or f"{_genus(typed)} spp.")


def is_a_slip(typed: str, known: Iterable[str]) -> bool:
    """Tell whether a name is misspelt: not a known one, but too near to one to be another species."""
    name, names = plain(without_author(typed)), [plain(other) for other in known]
    return name not in names and bool(get_close_matches(name, names, 1, cutoff=0.87))


@cache
def wood_groups() -> dict[str, Row]:
    """Map each listed species, genus and catch-all to its group's wood density and expansion factor (table 7)."""
    members = {name: row for row in table("basque_species_groups") for name in row["members"].split("|")}
    return members | {other: members[name] for name, others in _CATCH_ALLS.items() for other in others}


def find_wood_group(typed: str) -> Row | None:
    """Find a species' wood group. An unlisted one of a known genus goes with the other conifers or broadleaves."""
    groups, genus = wood_groups(), _genus(typed)
    if name := match_species(typed, groups) or (genus in groups and genus):
        return groups[name]
    if is_a_slip(typed, groups) and not match_species(typed, absorption_rows()):
        return None
    if genus in _CONIFER_GENERA.split():
        return groups["any other conifer"]
    return groups["any other broadleaf"] if genus in map(_genus, absorption_rows()) else None
