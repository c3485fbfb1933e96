"""The registry: which contracts make up each stratum, and when each lives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import product
from typing import Any, TypeVar

import numpy as np

from rodal.accounting.inventory.species_names import scientific_name
from rodal.accounting.inventory.tracts import Tracts, follow_renewals, grounds
from rodal.accounting.places import place_columns
from rodal.accounting.project import Project
from rodal.accounting.result_tables import CONTRACT_REGISTRY
from rodal.carbon.days import NEVER, first_of_january
from rodal.carbon.groups import combined_key, positions_in, sums
from rodal.core.arrays import Bools, Dates, Floats, Ints
from rodal.core.labels import Labels
from rodal.core.names import did_you_mean, plain
from rodal.core.results import Rows
from rodal.core.rules import Found, Holds, Unique, error
from rodal.core.table import InputTable

Entry = TypeVar("Entry")
UNNAMED_STRATUM = "-"
OWN_OPENING = "initial_stock_tco2e_ha"
_NAMING = {"species", "planting_year"}

REPEATED_CONTRACT = error(
    "repeated_key",
    Unique(),
    "Contract {contract_id} is listed again for stratum {name}. Keep one row, with the whole area; if its area "
    "changed, end one row on the day before the other's start_date.",
    "El contrato {contract_id} se repite en el estrato {name}. Deje una fila, con toda la superficie; si esta cambió, "
    "termine una fila el día anterior al inicio de la otra.",
)
ENDS_BEFORE_START = error(
    "contract_dates",
    Holds(),
    "Contract {contract_id} ends on {end_date}, before its first day in the project, {first_day}. Correct the dates.",
    "El contrato {contract_id} termina el {end_date}, antes de su primer día en el proyecto, {first_day}. "
    "Corrija las fechas.",
)
NO_CONTRACTS = error(
    "no_contracts",
    Holds(),
    "The registry has no contracts. Add a row for each.",
    "El registro no tiene contratos. Añada una fila por cada uno.",
)
UNKNOWN_STRATUM = error(
    "unknown_stratum",
    Found(),
    "No contract is in stratum {name}.{hint} Use a stratum of the registry.",
    "Ningún contrato está en el estrato {name}.{hint} Use un estrato del registro.",
)
STRATUM_GIVEN_TWICE = error(
    "repeated_key", Unique(), "strata has two entries for {name}. Keep one.", "strata repite {name}. Deje una entrada."
)


@dataclass(frozen=True)
class Land:
    """The registry as arrays, sorted by stratum, id and first day.

    A contract has a row in each of its strata, and a further one for each change of its area there.
    """

    table: InputTable
    stratum: Labels
    species: Labels
    area_ha: Floats
    starts: Dates
    ends: Dates

    @property
    def contract_id(self) -> Labels:
        """Each row's contract; one that has several strata repeats."""
        return self.table.labels("contract_id")

    @cached_property
    def strata(self) -> list[str]:
        """The strata's names, sorted as the rows are."""
        return list(self.stratum.names)

    @cached_property
    def _rows(self) -> dict[str, slice]:
        bounds = np.searchsorted(self.stratum.codes, np.arange(len(self.strata) + 1)).tolist()
        return {name: slice(bounds[i], bounds[i + 1]) for i, name in enumerate(self.strata)}

    @cached_property
    def ground(self) -> Ints:
        """A number that rows share if they are the same land in one stratum."""
        return grounds(self.table, self.stratum)

    @cached_property
    def _as_tracts(self) -> Tracts:
        return Tracts(np.arange(len(self.area_ha)), self.area_ha, self.starts, self.ends)

    @cached_property
    def _followed(self) -> tuple[Tracts, Ints]:
        return follow_renewals(self._as_tracts, self.ground)

    @property
    def renews(self) -> Ints:
        """The row that each row follows on the same ground from the next day, or -1."""
        return self._followed[1]

    @cached_property
    def renewed_by(self) -> Ints:
        """The row that follows each row on the same ground from the next day, or -1; its own contract's, if any."""
        new, ids = np.flatnonzero(self.renews >= 0), self.contract_id.codes
        if not len(new):
            return np.full(len(ids), -1)
        day = np.unique(np.append(self.starts[new], self.ends + 1), return_inverse=True)[1]
        starting, ending = [self.ground[new], day[: len(new)]], [self.ground, day[len(new) :]]
        own = positions_in([*starting, ids[new]], [*ending, ids])
        return np.append(new, -1)[np.where(own >= 0, own, positions_in(starting, ending))]

    @cached_property
    def lineage(self) -> Ints:
        """A number that each row shares with its contract's other rows, and with those that it renews."""
        lineage = self.contract_id.codes.copy()
        for linked in (self.renews, self.renewed_by):
            for row in np.flatnonzero(linked >= 0):
                pair = lineage[[row, linked[row]]]
                lineage[lineage == pair.max()] = pair.min()
        return lineage

    @cached_property
    def joining_ha(self) -> Floats:
        """The area that joins with each row: all of it, or a renewal's extra area. It counts no land twice."""
        return sums(self.tracts().area_ha, self.tracts().row, len(self.area_ha))

    @cached_property
    def _lacks_names(self) -> bool:
        """Whether a required cell that would name a stratum is blank. Its own error is then the one to give."""
        needed = {column.name for column in self.table.spec.columns if column.required}
        return any((self.table.blank("stratum") & self.table.blank(name)).any() for name in needed & _NAMING)

    def rows_of(self, stratum: str | None) -> slice:
        """Give the rows of a stratum's contracts; all rows for None."""
        return slice(0, len(self.area_ha)) if stratum is None else self._rows[stratum]

    def tracts(self, stratum: str | None = None) -> Tracts:
        """Give a stratum's land, followed through renewals; all land for None."""
        tracts, rows = self._followed[0], self.rows_of(stratum)
        return tracts if stratum is None else tracts.take((rows.start <= tracts.row) & (tracts.row < rows.stop))

    def openings_tco2e_ha(self, of_strata: Mapping[str, float | None]) -> Floats:
        """Give the stock with which each row's land joins: its own `initial_stock_tco2e_ha`, or else its stratum's."""
        return self.table.numbers(OWN_OPENING, self.stratum.lookup(lambda name: of_strata.get(name) or 0.0, 0.0))

    def alive_on(self, day: date) -> Bools:
        """Mark the rows in force on a day, their first and last days included."""
        return self._as_tracts.alive_on(day)

    def in_force(self, rows: Ints, days: Dates) -> Ints:
        """Replace each row by that of the same contract and stratum which is in force on its day, if there is one."""
        key, rows = combined_key(self.stratum.codes, self.contract_id.codes), rows.copy()
        for other in np.flatnonzero(np.isin(key, key[1:][key[1:] == key[:-1]])):
            rows[
                (rows >= 0) & (key[rows] == key[other]) & (self.starts[other] <= days) & (days <= self.ends[other])
            ] = other
        return rows

    def renewed_until(self, rows: Ints, days: Dates) -> Ints:
        """Replace each row that has ended by its day with its latest renewal."""
        while (moves := (self.ends[rows] < days) & (self.renewed_by[rows] >= 0)).any():
            rows = np.where(moves, self.renewed_by[rows], rows)
        return rows

    def stratum_areas_ha(self, day: date) -> Floats:
        """Add up each stratum's area in force on a day."""
        return sums(self.area_ha * self.alive_on(day), self.stratum.codes, len(self.strata))

    def hectare_years(self, after: date, through: date, stratum: str | None = None) -> Floats:
        """Compute area × days in force / days in the year, by vintage (rows) and contract (columns)."""
        return self._as_tracts.take(self.rows_of(stratum)).hectare_years(after, through)

    def find_stratum(self, typed: str) -> int:
        """Find a stratum's position, or -1. Case and spacing may differ, and `Teca 2020` is `Tectona grandis 2020`."""
        if typed in self._rows:
            return self.strata.index(typed)
        species, _, year = " ".join(typed.split()).rpartition(" ")
        spellings = (plain(typed), plain(f"{scientific_name(species)} {year}"))
        matches = [index for index, name in enumerate(self.strata) if plain(name) in spellings]
        return matches[0] if len(matches) == 1 else -1

    def strata_in(self, project: Project[Any], table: InputTable) -> Labels:
        """A table's `stratum` column in the registry's names. A name that the registry lacks is an error."""
        typed = table.labels("stratum")
        found = typed.lookup(self.find_stratum, -1, np.int32)
        names = typed.strings()
        project.observe(
            UNKNOWN_STRATUM,
            np.where(typed.blank | self._lacks_names, 0, found),
            table,
            "stratum",
            name=names,
            hint=lambda row: did_you_mean(names[row], self.strata),
        )
        return Labels(found, self.stratum.names)

    def by_stratum(self, project: Project[Any], entries: Mapping[str, Entry]) -> dict[str, Entry]:
        """Key the `strata` of project.yaml by the registry's names. A misspelt one is an error."""
        names = list(entries)
        found = np.array([self.find_stratum(name) for name in names], int)
        judged = np.where(self._lacks_names, 0, found)
        project.observe(
            UNKNOWN_STRATUM, judged, column="strata", name=names, hint=lambda i: did_you_mean(names[i], self.strata)
        )
        project.observe(STRATUM_GIVEN_TWICE, found, column="strata", name=names)
        return {self.strata[index]: entries[name] for name, index in zip(names, found, strict=True) if index >= 0}


def survey_land(project: Project[Any], species_name: Callable[[str], str] = scientific_name) -> Land:
    """Read the registry into strata, observe its rules and store it."""
    table = project.tables["contracts"]
    species = table.labels("species").renamed(species_name)
    years = table.numbers("planting_year")
    by_planting = [
        f"{name} {year:.0f}" if name and np.isfinite(year) else UNNAMED_STRATUM
        for name, year in zip(species.strings(), years, strict=True)
    ]
    stratum = table.labels("stratum").filled(Labels.of(by_planting))
    stratum = Labels.of(stratum.strings())  # only the names in use
    key = combined_key(stratum.codes, table.labels("contract_id").codes)
    project.observe(NO_CONTRACTS, len(table) > 0, table, rows=np.array([-1]))
    project_start = np.datetime64(project.config.start_date)
    planted = first_of_january(np.clip(table.numbers("planting_year", blank=1900), 1900, 2300).astype(int))
    starts = np.maximum(np.where(table.blank("start_date"), planted, table.dates("start_date")), project_start)
    # An unreadable start has its own finding; the earliest day possible gives no other.
    starts = np.where(table.blank("start_date") & ~table.left_empty("start_date"), project_start, starts)
    ends = np.where(table.blank("end_date"), NEVER, table.dates("end_date"))
    project.observe(ENDS_BEFORE_START, ends >= starts, table, "end_date", first_day=starts)
    order = np.lexsort((starts, key))
    table, key, starts, ends = table.take(order), key[order], starts[order], ends[order]
    # A row that starts after the one before it has ended is a change of area, and so takes a key of its own.
    spell = np.cumsum(np.append(True, (key[1:] != key[:-1]) | (starts[1:] > ends[:-1])))[: len(key)]
    project.observe(
        REPEATED_CONTRACT, np.where(table.blank("contract_id"), -1, spell), table, "contract_id", name=stratum[order]
    )
    land = Land(table, stratum[order], species[order], table.numbers("area_ha"), starts, ends)
    _store(project, land)
    return land


def _store(project: Project[Any], land: Land) -> None:
    table = land.table
    columns = {
        "contract_id": land.contract_id,
        "stratum": land.stratum,
        "species": land.species,
        "planting_year": table.numbers("planting_year"),
        "area_ha": land.area_ha,
        "start_date": land.starts,
        "end_date": table.dates("end_date"),
        "registry_id": table.labels("registry_id"),
        "cadastral_reference": table.labels("cadastral_reference"),
        OWN_OPENING: table.numbers(OWN_OPENING),
        "renews": Labels(np.append(land.contract_id.codes, -1)[land.renews], land.contract_id.names),
        "joining_area_ha": land.joining_ha,
    }
    own = {name: table.as_text(name) for name in table.columns if name not in columns}
    # Where these came under a header of the user's own, programs may know them by it, as further columns.
    for origin, name in product(table.origins, ("cadastral_reference", OWN_OPENING)):
        if plain(header := origin.headers.get(name, name)) != plain(name):
            own[header] = table.as_text(name)
    project.results.append(Rows(CONTRACT_REGISTRY, columns | place_columns(table), {**own, **table.further}))
