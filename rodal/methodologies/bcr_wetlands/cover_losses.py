"""The natural cover that was seen to be lost each year, in the project and in its leakage belt."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import numpy as np

from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.carbon.days import first_of_january, years_of
from rodal.carbon.groups import combined_key
from rodal.core.columns import NOT_NEGATIVE, YEAR, Column, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.rules import Filled, Holds, Unique, error, warning
from rodal.core.table import InputTable
from rodal.methodologies.bcr_wetlands.config import VOCABULARY, WetlandConfig

ZONES = ("project", "leakage_belt")
BELT = None
Losses = dict[int, dict[str | None, float]]
"""Hectares by year, then by stratum, with the belt's under BELT."""

COVER_LOSSES = TableSpec(
    "cover_losses",
    Text("Natural cover lost in each year; 0 where none was", "Cobertura natural perdida cada año; 0 si no la hubo"),
    (
        Column("year", "integer", Text("Calendar year", "Año calendario"), required=True, limits=YEAR),
        Column("zone", "text", Text("Where", "Dónde"), required=True, choices=ZONES),
        Column("stratum", "text", Text("The conserved stratum; blank in the belt", "El estrato; en blanco en fugas")),
        Column("area_ha", "number", Text("Area lost", "Superficie perdida"), "ha", True, NOT_NEGATIVE),
    ),
    measured="area_ha",
    vocabulary=VOCABULARY,
)

WHICH_STRATUM = error(
    "loss_without_stratum",
    Filled(),
    "A loss in the project must name its stratum, one of: {strata}.",
    "Una pérdida en el proyecto debe indicar su estrato, uno de: {strata}.",
)
NOT_CONSERVED = error(
    "loss_outside_conservation",
    Holds(),
    "Stratum {stratum} has no land under conservation in {year}. Correct the stratum or the year.",
    "El estrato {stratum} no tiene tierra en conservación en {year}. Corrija el estrato o el año.",
)
NOTHING_CONSERVED = error(
    "loss_outside_conservation",
    Holds(),
    "The project has no land under conservation in {year}. Correct the year, or the contracts' activity and dates.",
    "El proyecto no tiene tierra en conservación en {year}. Corrija el año, o la actividad y fechas de los contratos.",
)
ZONE_MISSING = error(
    "loss_zone_missing",
    Holds(),
    "{year} has no row for the zone {missing}. Add one, even if the loss is 0.",
    "{year} no tiene fila para la zona {missing}. Añada una, aunque la pérdida sea 0.",
)
YEAR_SKIPPED = error(
    "loss_year_skipped",
    Holds(),
    "There are no rows between {before} and {year}, which could hide a loss. Add each year, even if the loss is 0.",
    "No hay filas entre {before} y {year}, lo que podría ocultar una pérdida. Añada cada año, aunque la pérdida sea 0.",
)
MORE_THAN_THERE_IS = error(
    "loss_over_stratum",
    Holds(),
    "Stratum {name} loses {lost_ha:.6g} ha in all, and has {area_ha:.6g} ha. Check the areas and their unit.",
    "El estrato {name} pierde {lost_ha:.6g} ha en total, y tiene {area_ha:.6g} ha. Revise las áreas y su unidad.",
)
STRATUM_MISSING = warning(
    "loss_stratum_missing",
    Holds(),
    "{year} has no row for stratum {names}, which counts as no loss. Add one, even if the loss is 0.",
    "{year} no tiene fila para el estrato {names}, y cuenta como sin pérdida. Añada una, aunque la pérdida sea 0.",
)
LATE_START = warning(
    "losses_start_late",
    Holds(),
    "Losses are recorded from {year}, and conservation began in {began}. The years before earn nothing; make sure that "
    "the contracts' areas leave out what was lost in them.",
    "Las pérdidas se registran desde {year}, y la conservación empezó en {began}. Los años previos no acreditan; "
    "compruebe que las áreas de los contratos descuentan lo perdido en ellos.",
)
SEVERAL_ROWS = warning(
    "loss_repeated",
    Unique(),
    "This zone and stratum have another row for {year}. The two are added up; remove one if it is a copy.",
    "Esta zona y estrato tienen otra fila en {year}. Se suman las dos; quite una si es una copia.",
)
YEAR_NOT_OVER = warning(
    "future_date",
    Holds(),
    "{year} has not ended, so its losses cannot all be known. Remove it, unless this is a plan or a test.",
    "{year} no ha terminado, así que no se conocen todas sus pérdidas. Quítelo, salvo que sea un plan o una prueba.",
)


def read_losses(project: Project[WetlandConfig], land: Land, conserved: Sequence[str]) -> Losses:
    """Read and check `cover_losses`, as hectares by year and stratum. `--as-of` keeps only the years that had ended."""
    table = project.tables["cover_losses"]
    last_year = date.fromordinal(project.as_of.toordinal() + 1).year - 1 if project.as_of else YEAR.high or 0
    table = table.take((table.numbers("year") >= (YEAR.low or 0)) & (table.numbers("year") <= last_year))
    table = table.take(table.labels("zone").is_in(*ZONES))
    if not len(table):
        return {}
    year, inside = table.numbers("year").astype(int), table.labels("zone").is_in("project")
    stratum = _strata_of(project, table, land, conserved)
    names, unplaced, row_ha = stratum.strings(), inside & stratum.blank, table.numbers("area_ha", 0)
    project.observe(SEVERAL_ROWS, np.where(unplaced, -1, combined_key(year, stratum.codes)), table, "year")

    amounts: dict[tuple[int, str | None], list[float]] = defaultdict(list)
    for row in np.flatnonzero(~unplaced):
        amounts[int(year[row]), names[row]].append(row_ha[row])
    losses: Losses = {number: {} for number in np.unique(year).tolist()}
    for (number, name), areas_ha in amounts.items():
        losses[number][name] = math.fsum(areas_ha)

    alive = {number: [name for name in conserved if area_in_year_ha(land, name, number)] for number in losses}
    held = [name is None or name in alive[number] for number, name in zip(year.tolist(), names, strict=True)]
    project.observe(NOT_CONSERVED, (table.numbers("area_ha") == 0) | held, table, "stratum", stratum=names)
    _observe_years(project, table, land, losses, alive)
    lost_ha = np.array([math.fsum(by_name.get(name, 0) for by_name in losses.values()) for name in conserved])
    whole_ha = np.array([land.joining_ha[land.rows_of(name)].sum() for name in conserved])
    project.observe(
        MORE_THAN_THERE_IS,
        ~(lost_ha > whole_ha + 1e-9),
        table,
        "area_ha",
        np.array([np.argmax(np.where(names == name, row_ha, -1)) for name in conserved], int),
        name=list(conserved),
        lost_ha=lost_ha,
        area_ha=whole_ha,
    )
    return losses


def area_in_year_ha(land: Land, stratum: str, year: int) -> float:
    """Add up the hectares of a stratum that are in the project on any day of that year."""
    tracts = land.tracts(stratum)
    return float(tracts.area_ha[(years_of(tracts.starts) <= year) & (year <= years_of(tracts.ends))].sum())


def _strata_of(project: Project[WetlandConfig], table: InputTable, land: Land, conserved: Sequence[str]) -> Labels:
    """Give each row's stratum, which is blank in the belt. A lone conserved stratum need not be named."""
    inside, typed = table.labels("zone").is_in("project"), table.labels("stratum")
    codes = land.strata_in(project, table.with_columns(stratum=Labels(np.where(inside, typed.codes, -1), typed.names)))
    unnamed = inside & typed.blank
    if len(conserved) == 1:
        return Labels(np.where(unnamed, land.strata.index(conserved[0]), codes.codes), codes.names)
    needs_one = unnamed & bool(conserved) & (table.numbers("area_ha") != 0)
    project.observe(WHICH_STRATUM, needs_one, table, "stratum", strata=", ".join(conserved))
    return codes


def _observe_years(
    project: Project[WetlandConfig], table: InputTable, land: Land, losses: Losses, alive: dict[int, list[str]]
) -> None:
    """Check that the years are over, start with conservation and skip none, and have every zone and stratum."""
    years, first = np.unique(table.numbers("year").astype(int), return_index=True)
    project.observe(NOTHING_CONSERVED, [bool(names) for names in alive.values()], table, "year", first)
    project.observe(YEAR_SKIPPED, np.diff(years) == 1, table, "year", first[1:], before=years[:-1])
    project.observe(YEAR_NOT_OVER, ~project.still_to_come(first_of_january(years + 1) - 1), table, "year", first)
    has_zone = {zone: np.isin(years, table.numbers("year")[table.labels("zone").is_in(zone)]) for zone in ZONES}
    for zone, present in has_zone.items():
        project.observe(ZONE_MISSING, present, table, "zone", first, missing=zone)
    unlisted = [", ".join(name for name in names if name not in losses[year]) for year, names in alive.items()]
    listed = np.array([not names for names in unlisted]) | ~has_zone["project"]
    project.observe(STRATUM_MISSING, listed, table, "stratum", first, names=unlisted)
    if names := alive[int(years[0])]:
        began = min(int(years_of(land.starts[land.rows_of(name)]).min()) for name in names)
        project.observe(LATE_START, bool(years[0] <= began), table, "year", first[:1], began=began)
