"""The whole way from a project's tables to its strata's stocks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.land import Land, survey_land
from rodal.accounting.inventory.method_changes import effects_on_stems, observe_method
from rodal.accounting.inventory.plot_checks import observe_plot_areas, observe_plot_centres
from rodal.accounting.inventory.plots import Plots, locate_plots
from rodal.accounting.inventory.remeasurement import observe_remeasurement
from rodal.accounting.inventory.species import Published, SpeciesBook
from rodal.accounting.inventory.stakes import Stakes
from rodal.accounting.inventory.stem_checks import observe_copies, observe_units
from rodal.accounting.inventory.stems import StemRecords, Stems, link_stems, store_stems, weigh_stems
from rodal.accounting.inventory.strata import (
    Estimator,
    StratumStock,
    estimate_strata,
    observe_strata,
    store_contract_stocks,
    store_strata,
)
from rodal.accounting.inventory.unsampled import observe_unsampled
from rodal.accounting.places import place_columns
from rodal.accounting.project import Project
from rodal.accounting.result_tables import PLOT_STOCKS
from rodal.carbon.biomass import CAIRNS_ROOTS, RootModel
from rodal.carbon.groups import group_by
from rodal.core.arrays import Floats
from rodal.core.columns import Between
from rodal.core.rules import Holds, error, note, warning
from rodal.intake.tables import PLOT_KEY_NAMES

NO_TREES_TABLE = error(
    "missing_table",
    Holds(),
    "There are plots but no trees table. Add trees.csv or trees.xlsx, or say where it is under sources.",
    "Hay parcelas pero no tabla de árboles. Añada trees.csv o trees.xlsx, o indique en sources dónde está.",
)
EMPTY_PLOT = warning(
    "plot_without_trees",
    Between(low=1),
    "Plot {plot_id} of contract {contract_id} has no rows in trees for campaign {campaign}, so it counts as zero. "
    "If it was not measured, exclude it.",
    "La parcela {plot_id} del contrato {contract_id} no tiene filas en trees en la campaña {campaign} y cuenta como "
    "cero. Si no se midió, exclúyala.",
)
SMALL_STEMS = note(
    "stems_too_small",
    Between(high=0),
    "{value} living stem(s) of campaign {campaign} are at or under min_dbh_cm, {least} cm, and count for nothing.",
    "{value} fuste(s) vivo(s) de la campaña {campaign} no pasan de min_dbh_cm, {least} cm, y no cuentan.",
)


@dataclass(frozen=True)
class InventoryMethod:
    """What differs between methodologies on the way to a stratum's stock."""

    estimator: Estimator = field(default_factory=Estimator)
    species: Mapping[str, Mapping[str, Published]] = field(default_factory=dict)
    roots: RootModel = CAIRNS_ROOTS
    other_pools_tco2e_ha: Callable[[Plots], Mapping[str, Floats]] | None = None
    """Further pools of each plot, by name. With them, a plot needs no trees."""


@dataclass(frozen=True)
class Inventory:
    """A project's land, plots and stems, and the stock of each stratum in each campaign."""

    method: InventoryMethod
    book: SpeciesBook
    land: Land
    plots: Plots
    stems: Stems
    plot_pools_tco2e_ha: Mapping[str, Floats]
    plot_tco2e_ha: Floats
    stocks: list[StratumStock]


def take_inventory(project: Project[InventoryConfig], method: InventoryMethod) -> Inventory:
    """Estimate stratum stocks from plots and stems. A bad row becomes a finding, never an exception."""
    by_area = project.config.parameters.plot_weights == "area"
    method = replace(method, estimator=replace(method.estimator, by_area=by_area))
    book = SpeciesBook(project, method.species)
    land = survey_land(project, book.name_of)
    plots = locate_plots(project, land)
    trees = project.tables["trees"]
    records = link_stems(project, trees, land, plots, book)
    stems = weigh_stems(project, records, plots, book, method.roots)
    _note_small_stems(project, records)
    observe_units(project, stems, plots)
    observe_copies(project, stems, plots)
    observe_plot_areas(project, plots, records)
    observe_plot_centres(project, plots)
    if project.config.plots == "permanent":
        observe_remeasurement(project, records, plots)

    pools = {"trees": stems.plot_tco2e_ha}
    if method.other_pools_tco2e_ha:
        pools |= method.other_pools_tco2e_ha(plots)
    else:
        project.observe(NO_TREES_TABLE, bool(trees.origins) or not len(plots), plots.table, rows=np.array([-1]))
        if trees.origins:
            project.observe(EMPTY_PLOT, np.bincount(records.plot, minlength=len(plots)), plots.table, "plot_id")
    plot_tco2e_ha = np.sum(list(pools.values()), axis=0)
    stocks = estimate_strata(land, plots, plot_tco2e_ha, method.estimator)
    project.stake = Stakes(land, plots, stems, plot_tco2e_ha, stocks)
    observe_strata(project, plots, plot_tco2e_ha, stocks)
    observe_unsampled(project, land, stocks)
    for effect in effects_on_stems(stems, plots):
        observe_method(project, plots, stocks, effect)
    return Inventory(method, book, land, plots, stems, pools, plot_tco2e_ha, stocks)


def _note_small_stems(project: Project[InventoryConfig], records: StemRecords) -> None:
    least, table = project.config.parameters.min_dbh_cm, records.table
    if len(small := np.flatnonzero(records.alive & (table.numbers("dbh_cm") <= least))):
        campaigns = group_by(table.labels("campaign").codes[small])
        project.observe(SMALL_STEMS, np.bincount(campaigns.index), table, "dbh_cm", small[campaigns.first], least=least)


def store_inventory(project: Project[InventoryConfig], inventory: Inventory) -> None:
    """Store the stocks of stems, plots and strata."""
    plots, stems = inventory.plots, inventory.stems
    table, records = plots.table, stems.records
    store_stems(project, stems, inventory.book, inventory.method.roots)
    counted = np.bincount(stems.counted.plot, minlength=len(plots))
    living = np.bincount(records.plot[records.alive], minlength=len(plots))
    project.store(
        PLOT_STOCKS,
        **{name: table.labels(name) for name in PLOT_KEY_NAMES},
        **{name: table.numbers(name) for name in ("plot_area_m2", "latitude", "longitude")},
        **place_columns(table),
        stratum=plots.stratum,
        date=table.dates("date"),
        stems=counted,
        stems_not_alive=np.bincount(records.plot, minlength=len(plots)) - living,
        stems_too_small=living - counted,
        above_ground_t_ha=stems.plot_above_ground_t_ha,
        trees_tco2e_ha=stems.plot_tco2e_ha,
        stock_tco2e_ha=inventory.plot_tco2e_ha,
        counts_for=inventory.land.contract_id[plots.contract],
        ground=plots.ground,
    )
    store_strata(project, inventory.stocks, inventory.method.estimator)
    store_contract_stocks(project, inventory.land, inventory.stocks)
