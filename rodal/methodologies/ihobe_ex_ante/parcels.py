"""The parcels: each counts once, from the project's start, and must stay to the end. Ihobe, section 5.2."""

from dataclasses import replace
from datetime import date

import numpy as np

from rodal.accounting.eligibility.cadastre import references_of
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.tracts import grounds
from rodal.accounting.project import Project
from rodal.carbon.days import ONE_DAY, years_later, years_of
from rodal.carbon.groups import Groups, group_by, maxima, sums
from rodal.core.columns import Between
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.rules import Holds, error, hold, warning
from rodal.methodologies.ihobe_ex_ante.config import ExAnteConfig

_ROUNDING_HA = 1e-9

OVER_THE_PARCEL = error(
    "area_over_parcel",
    Between(high=1e-9),
    "The project takes {taken:.10g} ha of the parcel of {contract_id}, which has {whole:.10g} ha. Correct either area.",
    "El proyecto ocupa {taken:.10g} ha de la parcela de {contract_id}, que tiene {whole:.10g} ha. Corrija una de las "
    "superficies.",
)
OTHER_YEAR = warning(
    "parcel_starts_later",
    Holds(),
    "Parcel {contract_id} starts in {year}, but is counted from the project's start. The guide makes each starting "
    "year a project of its own.",
    "La parcela {contract_id} empieza en {year}, pero se cuenta desde el inicio del proyecto. Para la guía, cada año "
    "de inicio es un proyecto aparte.",
)
SHORT_STAY = hold(
    "parcel_starts_later",
    Holds(),
    "Land of parcel {contract_id} joins in {year} and leaves in {until}, yet is credited for {years} years. Make it a "
    "project of its own, or extend its end_date.",
    "Terreno de la parcela {contract_id} entra en {year} y sale en {until}, pero se acredita por {years} años. Haga de "
    "él un proyecto aparte, o amplíe su end_date.",
)
LEAVES_EARLY = error(
    "parcel_ends_early",
    Holds(),
    "Parcel {contract_id} ends or shrinks on {end_date}, before the permanence ends ({last_day}). Correct either, "
    "renew all of it from the next day, or list only the area that stays.",
    "La parcela {contract_id} termina o mengua el {end_date}, antes de acabar la permanencia ({last_day}). Corrija una "
    "de las dos, renuévela entera desde el día siguiente o indique solo la superficie que permanece.",
)
JOINS_TOO_LATE = error(
    "parcel_after_permanence",
    Holds(),
    "Parcel {contract_id} brings land on {start_date}, after the permanence ends ({last_day}). Remove that land.",
    "La parcela {contract_id} aporta terreno el {start_date}, acabada la permanencia ({last_day}). Quite ese terreno.",
)
IN_TWO_STRATA = warning(
    "parcel_listed_twice",
    Holds(),
    "The parcel of {contract_id} is listed in several strata, and all their areas are counted. Give parcel_area_ha to "
    "show that they fit in it, or keep one row.",
    "La parcela de {contract_id} figura en varios estratos, y se cuentan todas sus superficies. Indique parcel_area_ha "
    "para mostrar que caben en ella, o deje una fila.",
)
_ONE_YEAR = Text("all the land starts in one year", "todo el terreno empieza en un mismo año")
_WITHIN = Text(
    "each parcel has its whole area stated, and the project's part fits in it",
    "cada parcela tiene indicada su superficie total, y la parte del proyecto cabe en ella",
)


def last_day(config: ExAnteConfig) -> date:
    """Give the day on which the permanence ends."""
    return years_later(config.start_date, config.permanence_years) - ONE_DAY


def from_the_start(land: Land, config: ExAnteConfig) -> Land:
    """Give the land as the balance counts it: all of it from the start, under the rows that renew none."""
    first, count = land.renews < 0, len(land.area_ha)
    growth = (
        sums(land.joining_ha, land.ground, count)[land.ground]
        / (sums(land.area_ha * first, land.ground, count)[land.ground])
    )
    return replace(
        land,
        starts=np.where(first, np.datetime64(config.start_date), land.starts),
        area_ha=np.where(first, land.area_ha * growth, land.area_ha),
    )


def observe_parcels(project: Project[ExAnteConfig], land: Land) -> None:
    """Check that no parcel is counted for more than its area, or for years in which it is out of the project."""
    _observe_areas(project, land)
    config, table, end = project.config, land.table, last_day(project.config)
    tracts = land.tracts().take(land.tracts().area_ha > _ROUNDING_HA)
    gone = tracts.take(tracts.leaving(date.min, end))
    left = set(zip(land.ground[gone.row], gone.ends, strict=True))
    stays = [ending not in left for ending in zip(land.ground, land.ends, strict=True)]
    project.observe(LEAVES_EARLY, stays, table, "end_date", last_day=end)

    years, brings = years_of(land.starts), land.joining_ha > _ROUNDING_HA
    late, after = brings & (years != config.start_date.year), brings & (land.starts > np.datetime64(end))
    project.observe(JOINS_TOO_LATE, ~after, table, "start_date", last_day=end)
    # Late land that stays a whole permanence of its own gains the same tonnes, only later.
    until = -maxima(-years_of(tracts.ends).astype(float), tracts.row, len(years))
    short = late & ~after & (until < years + config.permanence_years - 1)
    project.observe(SHORT_STAY, ~short, table, "start_date", year=years, until=until, years=config.permanence_years)
    project.observe(OTHER_YEAR, ~late | short | after, table, "start_date", year=years)
    list_condition(project, "one_starting_year", _ONE_YEAR, not late.any())


def _observe_areas(project: Project[ExAnteConfig], land: Land) -> None:
    """Check each parcel's rows against its whole area. `settle` holds those of one stratum that have none."""
    table, parcels = land.table, _parcels(land)
    taken = sums(land.joining_ha, parcels.index, len(parcels))
    whole = maxima(table.numbers("parcel_area_ha"), parcels.index, len(parcels))
    project.observe(OVER_THE_PARCEL, taken - whole, table, "parcel_area_ha", parcels.first, taken=taken, whole=whole)
    list_condition(project, "within_parcels", _WITHIN, bool(np.isfinite(whole).all()) or None)

    parts = group_by(parcels.index, land.stratum.codes)
    parcel, part_ha = parcels.index[parts.first], sums(land.joining_ha, parts.index, len(parts))
    split = np.isnan(whole[parcel]) & np.append(False, np.diff(parcel) == 0)[: len(parcel)]
    # Two species may share a parcel, but the same area twice looks like one row that was typed again.
    alike = group_by(parcel, np.unique(part_ha.round(9), return_inverse=True)[1])
    copied = split & (alike.first[alike.index] != np.arange(len(parcel)))
    project.observe(replace(IN_TWO_STRATA, severity="hold"), ~copied, table, "contract_id", parts.first)
    project.observe(IN_TWO_STRATA, ~split | copied, table, "contract_id", parts.first)


def _parcels(land: Land) -> Groups:
    """Group the rows by their reference. One with none goes with the rows that share its id or its registry_id."""
    references = references_of(land.table)
    ground = grounds(land.table, Labels.of(["-"] * len(land.area_ha)))
    lent = maxima(references.codes.astype(float), ground, len(ground))[ground].astype(int)
    return group_by(np.where(references.blank, lent, references.codes), np.where(lent < 0, ground, 0))
