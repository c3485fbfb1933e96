"""The whole way from a project's tables to its strata's stocks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.land import Land, survey_land
from rodal.accounting.inventory.plots import Plots, locate_plots
from rodal.accounting.inventory.species import Published, SpeciesBook
from rodal.accounting.inventory.stem_checks import observe_copies, observe_remeasurement, observe_units
from rodal.accounting.inventory.stems import Stems, link_stems, store_stems, weigh_stems
from rodal.accounting.inventory.strata import Estimator, StratumStock, estimate_strata, observe_strata, store_strata
from rodal.accounting.places import place_columns
from rodal.accounting.project import Project
from rodal.accounting.result_tables import PLOT_STOCKS
from rodal.carbon.biomass import CAIRNS_ROOTS, RootModel
from rodal.carbon.days import years_of
from rodal.carbon.groups import group_by
from rodal.core.arrays import Floats
from rodal.core.columns import Between
from rodal.core.rules import Holds, error, warning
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
OPENING_STOCK_NEEDED = error(
    "opening_stock_needed",
    Holds(),
    "Contract {contract_id} was planted in {planting_year}, before the project's start, so an opening stock of zero "
    "would credit earlier growth. Set initial_stock_tco2e_ha for {name} under strata.",
    "El contrato {contract_id} se plantó en {planting_year}, antes del inicio del proyecto; partir de cero acreditaría "
    "el crecimiento anterior. Indique initial_stock_tco2e_ha para {name} en strata.",
)
JOINS_WITH_TREES = warning(
    "opening_stock_advised",
    Holds(),
    "Contract {contract_id} was planted in {planting_year} but joins on {start_date} with a stock of zero. "
    "Set initial_stock_tco2e_ha for {name} under strata, so that earlier growth is not credited.",
    "El contrato {contract_id} se plantó en {planting_year} pero entra el {start_date} con existencias de cero. "
    "Indique initial_stock_tco2e_ha para {name} en strata, para no acreditar el crecimiento anterior.",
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
    book = SpeciesBook(project, method.species)
    land = survey_land(project, book.name_of)
    plots = locate_plots(project, land)
    trees = project.tables["trees"]
    records = link_stems(project, trees, land, plots, book)
    stems = weigh_stems(project, records, plots, book, method.roots)
    observe_units(project, stems, plots)
    observe_copies(project, stems, plots)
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
    observe_strata(project, plots, plot_tco2e_ha, stocks)
    return Inventory(method, book, land, plots, stems, pools, plot_tco2e_ha, stocks)


def opening_stocks_tco2e_ha(project: Project[InventoryConfig], land: Land) -> dict[str, float]:
    """Each stratum's `initial_stock_tco2e_ha`, which land planted before the project must state."""
    entries = land.by_stratum(project, project.config.strata)
    stated = {name: e.initial_stock_tco2e_ha for name, e in entries.items() if e.initial_stock_tco2e_ha is not None}
    unstated = ~land.stratum.is_in(*stated)
    planted = land.table.numbers("planting_year")
    before_project = unstated & (planted < project.config.start_date.year)
    first = group_by(land.stratum.codes, before_project.astype(int)).first
    project.observe(
        OPENING_STOCK_NEEDED, ~before_project[first], land.table, "planting_year", first, name=land.stratum[first]
    )
    before_joining = unstated & ~before_project & (planted < years_of(land.starts))
    project.observe(JOINS_WITH_TREES, ~before_joining, land.table, "start_date", name=land.stratum)
    return {name: stated.get(name, 0.0) for name in land.strata}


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
    )
    store_strata(project, inventory.stocks, inventory.method.estimator)
