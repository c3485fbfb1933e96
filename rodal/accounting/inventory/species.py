"""The values for each species: the project's entries, laid over the methodology's."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from rodal.accounting.config import AR_TOOL14, InventoryConfig, OwnFormula, SpeciesEntry
from rodal.accounting.inventory.species_names import match_species, scientific_name, without_author
from rodal.accounting.parameters import Used, described, record
from rodal.accounting.project import Project
from rodal.carbon.biomass import EQUATIONS, Allometry
from rodal.core.findings import PROJECT_FILE
from rodal.core.labels import Labels
from rodal.core.names import did_you_mean, plain
from rodal.core.rules import Holds, error, warning

DEFAULT_ENTRY = "default"
DEFAULT_BEF = 1.15

SPECIES_GIVEN_TWICE = error(
    "species_given_twice",
    Holds(),
    "species has two entries for {species}. Keep one.",
    "species tiene dos entradas para {species}. Deje una.",
)
MISSPELT_ENTRY = warning(
    "species_entry_misspelt",
    Holds(),
    "species has an entry for {species}, with no equation, which changes nothing for {near}. Correct the name if you "
    "meant that species.",
    "species tiene una entrada para {species}, sin ecuación, que no cambia nada en {near}. Corrija el nombre si se "
    "refería a esa especie.",
)
STAND_IN = warning(
    "stand_in_value",
    Holds(),
    "{species} has no {key} in the methodology, so {stand_in} stands in ({source}). Set your own under species.",
    "La metodología no da {key} para {species}; se usa {stand_in} ({source}). Indique el suyo en species.",
)


@dataclass(frozen=True, slots=True)
class Published:
    """One of a methodology's own values for a species."""

    value: Any
    source: str
    stand_in: bool = False
    """Not in the methodology's document: using it gives a warning."""


@dataclass(frozen=True, slots=True)
class Species:
    """The values in force for one species, with the name of the `entry` that gave them."""

    entry: str
    equation: Allometry | None
    wood_density: float | None
    bef: float
    root_ratio: float | None
    carbon_fraction: float
    increment_m3_ha_yr: float | None
    dbh_range_cm: tuple[float, float] | None
    long_lived_pct: float | None
    medium_lived_pct: float | None


class SpeciesBook:
    """Matches typed species to entries, and lays project.yaml's values over the methodology's."""

    def __init__(self, project: Project[InventoryConfig], published: Mapping[str, Mapping[str, Published]]) -> None:
        self._project = project
        self._published = published
        self._given: dict[str, SpeciesEntry] = {}
        for typed, entry in project.config.species.items():
            name = self._entry_name(typed)
            project.observe(SPECIES_GIVEN_TWICE, name not in self._given, column=f"species.{typed}", species=name)
            self._given[name] = entry
            if near := difflib.get_close_matches(name, published, 1, 0.85):
                meant = name in published or entry.equation is not None
                project.observe(MISSPELT_ENTRY, meant, column=f"species.{typed}", species=name, near=near[0])
        self._known = [name for name in {**published, **self._given} if name != DEFAULT_ENTRY]
        self._spelling: dict[str, str] = {}
        self._used: dict[str, Species] = {}

    def _entry_name(self, typed: str) -> str:
        if plain(typed) == DEFAULT_ENTRY:
            return DEFAULT_ENTRY
        for name in (*self._published, *self._given):
            if plain(name) in (plain(scientific_name(typed)), plain(without_author(typed))):
                return name
        return without_author(typed)

    def name_of(self, typed: str) -> str:
        """Give a typed species its entry's name or, if it has no entry, one spelling that all its variants share."""
        name = match_species(typed, self._known) or without_author(typed)
        return self._spelling.setdefault(plain(name), name)

    def standard(self, typed: Labels) -> Labels:
        """Rename a column of typed species to their standard names."""
        return typed.renamed(self.name_of)

    def hint(self, name: str) -> object:
        """Offer the known species nearest to a name, as a sentence for a message."""
        return did_you_mean(name, self._known)

    def get(self, name: str) -> Species | None:
        """Look up a standard name's values, or else the `default` entry's, and record them in `parameters`."""
        entry = name if name in self._known else DEFAULT_ENTRY
        if entry not in self._used and (entry in self._given or entry in self._published):
            self._used[entry] = self._lay_over(entry)
        return self._used.get(entry)

    def each(self, names: Iterable[str]) -> list[Species | None]:
        """Look up several standard names; None for one with no entry."""
        return [self.get(name) for name in names]

    def _lay_over(self, entry: str) -> Species:
        parameters = self._project.config.parameters
        given = self._given.get(entry, SpeciesEntry())
        own = {key: value for key, value in given if value is not None and key != "source"}
        chosen = {
            "bef": Published(DEFAULT_BEF, AR_TOOL14),
            "carbon_fraction": Published(parameters.carbon_fraction, "the parameter carbon_fraction"),
            **self._published.get(entry, {}),
            **{key: Published(value, given.source or PROJECT_FILE) for key, value in own.items()},
        }
        values: dict[str, Any] = {key: None for key in SpeciesEntry.model_fields if key != "source"}
        values |= {key: choice.value for key, choice in chosen.items()}
        named = values["equation"]
        equation = values["equation"] = named.equation() if isinstance(named, OwnFormula) else EQUATIONS.get(named)
        values["dbh_range_cm"] = values["dbh_range_cm"] or (equation and equation.dbh_range_cm)
        for key, choice in chosen.items():
            shown = equation.name if equation and key == "equation" else choice.value
            name, unit = f"species.{entry}.{key}", described(SpeciesEntry.model_fields[key], "unit")
            record(self._project, Used(name, shown, unit, choice.source, key in own))
            details = {"species": entry, "key": key, "stand_in": shown, "source": choice.source}
            self._project.observe(STAND_IN, not choice.stand_in, None, name, None, **details)
        return Species(entry, **values)
