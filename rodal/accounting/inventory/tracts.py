"""Following land through renewals: which rows of the registry are the same ground, and what area joins and leaves."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from rodal.carbon.days import days_alive, days_in_year, vintages
from rodal.carbon.groups import group_by
from rodal.core.arrays import Array, Bools, Dates, Floats, Ints
from rodal.core.labels import Labels
from rodal.core.names import letters_and_digits
from rodal.core.table import InputTable

LAND_COLUMNS = ("registry_id", "cadastral_reference")


@dataclass(frozen=True)
class Tracts:
    """Areas that each join on one day and leave on one day, whatever contracts hold them in between."""

    row: Ints
    """The registry's row with which each one joins."""
    area_ha: Floats
    starts: Dates
    ends: Dates

    def take(self, chosen: Array | slice) -> "Tracts":
        """Keep the tracts at these positions, or under this mask."""
        return Tracts(self.row[chosen], self.area_ha[chosen], self.starts[chosen], self.ends[chosen])

    def alive_on(self, day: date) -> Bools:
        """Mark the tracts that are in the project on a day."""
        return (self.starts <= np.datetime64(day)) & (np.datetime64(day) <= self.ends)

    def leaving(self, after: date, through: date) -> Bools:
        """Mark the tracts whose first day out of the project lies in the interval."""
        return (np.datetime64(after) <= self.ends) & (self.ends < np.datetime64(through))

    def hectare_years(self, after: date, through: date) -> Floats:
        """Compute area × days in the project / days in the year, by vintage (rows) and tract (columns)."""
        year_lengths = np.array([days_in_year(year) for year in vintages(after, through)])[:, None]
        return np.asarray(days_alive(self.starts, self.ends, after, through) / year_lengths * self.area_ha)


def rows_by_land_name(contracts: InputTable, stratum: Labels) -> list[list[int]]:
    """List the sets of rows in one stratum that share a registry id or parcel reference, however it is spelt."""
    named: dict[tuple[int, str], set[int]] = {}
    for column in (column for column in LAND_COLUMNS if column in contracts):
        names = contracts.labels(column).renamed(lambda typed: letters_and_digits(typed) or None)
        for row in np.flatnonzero(~names.blank).tolist():
            named.setdefault((stratum.codes[row], names.names[names.codes[row]]), set()).add(row)
    return sorted(sorted(rows) for rows in named.values() if len(rows) > 1)


def grounds(contracts: InputTable, stratum: Labels) -> Ints:
    """Give rows one number if they are the same land in one stratum: by their contract, or by the land's name."""
    ground = group_by(stratum.codes, contracts.labels("contract_id").codes).index
    for rows in rows_by_land_name(contracts, stratum):
        ground[np.isin(ground, ground[rows])] = ground[rows].min()
    return ground


def follow_renewals(rows: Tracts, ground: Ints) -> tuple[Tracts, Ints]:
    """Turn the registry's rows into tracts, and give the row that each row renews, or -1.

    A row that follows another on the same ground from the next day takes over its land: only extra area joins, and
    only missing area leaves, from each earlier tract alike.
    """
    renews = np.full(len(ground), -1)
    repeated = np.bincount(ground)[ground] > 1 if len(ground) else np.zeros(0, bool)
    if not repeated.any():
        return rows, renews
    held = {row: [(row, float(rows.area_ha[row]))] for row in range(len(ground))}
    left: list[tuple[int, float, int]] = []
    starting = group_by(ground[repeated], np.unique(rows.starts[repeated], return_inverse=True)[1])
    for first in np.flatnonzero(repeated)[starting.first]:
        same, day = (ground == ground[first]) & (rows.starts <= rows.ends), rows.starts[first]
        old, new = np.flatnonzero(same & (rows.ends == day - 1)), np.flatnonzero(same & (rows.starts == day))
        old_ha, new_ha = rows.area_ha[old].sum(), rows.area_ha[new].sum()
        if not (old_ha > 0 and new_ha > 0):
            continue
        kept_ha, passed = min(old_ha, new_ha), [tract for row in old.tolist() for tract in held.pop(row)]
        left += [(row, area_ha * (old_ha - kept_ha) / old_ha, old[0]) for row, area_ha in passed]
        renews[new] = old[0]
        for row in new.tolist():
            share = rows.area_ha[row] / new_ha
            held[row] = [(origin, area_ha * kept_ha / old_ha * share) for origin, area_ha in passed]
            held[row].append((row, (new_ha - kept_ha) * share))
    left += [(origin, area_ha, row) for row, tracts in held.items() for origin, area_ha in tracts]
    origins, areas_ha, last = map(np.array, zip(*sorted(tract for tract in left if tract[1] != 0), strict=True))
    return Tracts(origins, areas_ha, rows.starts[origins], rows.ends[last]), renews
