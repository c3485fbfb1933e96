"""The nested plot: its woody stems, its quadrats and its soil. The draft's section 12.1."""

import numpy as np

from rodal.accounting.inventory.method_changes import MethodEffect, observe_method
from rodal.accounting.inventory.plots import Plots, observe_plot_sizes
from rodal.accounting.inventory.pool_stocks import store_pool_stocks
from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.inventory.stocks import Inventory, InventoryMethod, take_inventory
from rodal.accounting.inventory.strata import Estimator, StratumStock
from rodal.accounting.project import Project
from rodal.accounting.result_tables import CAMPAIGN, CONTRACT_ID, PLOT_ID
from rodal.carbon.biomass import RootModel
from rodal.carbon.groups import group_by
from rodal.core.arrays import Floats
from rodal.core.columns import Field, ResultSpec
from rodal.core.labels import Labels
from rodal.core.rules import Holds, warning
from rodal.intake.tables import PLOT_KEY_NAMES
from rodal.methodologies.bcr_wetlands.config import ROOTS_SOURCE, WetlandConfig
from rodal.methodologies.bcr_wetlands.quadrats import quadrat_pools_tco2e_ha
from rodal.methodologies.bcr_wetlands.soils import soil_tco2e_ha

PROTOCOL = SamplingProtocol(confidence_pct=95, large_sample=True, plot_area_m2=500)
SHRUB_SUBPLOTS_M2 = 50

PLOT_POOL_STOCKS = ResultSpec(
    "plot_pool_stocks",
    "One row for each carbon pool of each plot that measures several; it sums to the plot's stock",
    (
        CAMPAIGN,
        CONTRACT_ID,
        PLOT_ID,
        Field("pool", "text", "The carbon pool; trees holds palms and shrubs too, with their roots"),
        Field("stock_tco2e_ha", "number", "The pool's stock", "tCO2e/ha"),
    ),
)

SUBPLOT_SIZE = warning(
    "protocol_subplot_size",
    Holds(),
    "Campaign {campaign} has stems counted in {subplot_m2} m2. Shrubs are counted in two subplots of 25 m2, so "
    f"{{column}} should be {SHRUB_SUBPLOTS_M2}.",
    "La campaña {campaign} tiene fustes contados en {subplot_m2} m2. Los arbustos se cuentan en dos subparcelas de "
    f"25 m2, así que {{column}} debería ser {SHRUB_SUBPLOTS_M2}.",
)
NO_STEMS = warning(
    "stratum_without_stems",
    Holds(),
    "Stratum {name} has rows in trees for other campaigns and none for {campaign}, so its trees count as zero there. "
    "Check that no file is missing.",
    "El estrato {name} tiene filas en trees en otras campañas y ninguna en {campaign}, donde sus árboles cuentan como "
    "cero. Compruebe que no falte un archivo.",
)


def take_nested_inventory(project: Project[WetlandConfig]) -> Inventory:
    """Estimate each stratum's stock from stems, quadrats and soil, at 95 % confidence, and check the protocol."""
    effects: list[MethodEffect] = []

    def other_pools(plots: Plots) -> dict[str, Floats]:
        return {**quadrat_pools_tco2e_ha(project, plots, effects), "soil": soil_tco2e_ha(project, plots, effects)}

    parameters = project.config.parameters
    roots = RootModel(parameters.root_coefficient, parameters.root_exponent, ROOTS_SOURCE)
    method = InventoryMethod(Estimator(PROTOCOL.confidence_pct), roots=roots, other_pools_tco2e_ha=other_pools)
    inventory = take_inventory(project, method)
    _observe_protocol(project, inventory)
    for effect in effects:
        observe_method(project, inventory.plots, inventory.stocks, effect)
    return inventory


def _observe_protocol(project: Project[WetlandConfig], inventory: Inventory) -> None:
    """Warn of plots and subplots of another size, and of a wooded stratum with no stems in some campaign."""
    plots, stems, stocks = inventory.plots, inventory.stems.records, inventory.stocks
    observe_plot_sizes(project, plots, PROTOCOL.plot_area_m2)
    if "subplot_m2" in stems.table:
        area_m2 = stems.table.numbers("subplot_m2")
        odd = np.flatnonzero((area_m2 < plots.area_m2[stems.plot]) & (area_m2 != SHRUB_SUBPLOTS_M2))
        first = odd[group_by(plots.campaign[stems.plot[odd]], np.unique(area_m2[odd], return_inverse=True)[1]).first]
        project.observe(SUBPLOT_SIZE, np.zeros(len(first), bool), stems.table, "subplot_m2", first)
    rows_of_plot = np.bincount(stems.plot, minlength=len(plots))
    has_stems = [bool(rows_of_plot[stock.plot_rows].any()) for stock in stocks]
    wooded = {stock.stratum for stock, has in zip(stocks, has_stems, strict=True) if has}
    project.observe(
        NO_STEMS,
        [has or stock.stratum not in wooded for stock, has in zip(stocks, has_stems, strict=True)],
        plots.table,
        rows=np.array([stock.plot_rows[0] for stock in stocks], int),
        name=[stock.stratum for stock in stocks],
    )


def pool_means_tco2e_ha(inventory: Inventory, stock: StratumStock) -> dict[str, float]:
    """Give each pool's mean tCO2e/ha over the plots of one stratum and campaign."""
    return {pool: stock.mean_of(values) for pool, values in inventory.plot_pools_tco2e_ha.items()}


def store_pools(project: Project[WetlandConfig], inventory: Inventory) -> None:
    """Store each pool's stock for every plot, and for every stratum and campaign."""
    plots, pools = inventory.plots, inventory.plot_pools_tco2e_ha
    plot, pool = np.divmod(np.arange(len(plots) * len(pools)), len(pools))
    project.store(
        PLOT_POOL_STOCKS,
        **{name: plots.table.labels(name)[plot] for name in PLOT_KEY_NAMES},
        pool=Labels.encoded(pool, list(pools)),
        stock_tco2e_ha=np.stack(list(pools.values()), axis=1).ravel(),
    )
    store_pool_stocks(project, inventory.stocks, [pool_means_tco2e_ha(inventory, stock) for stock in inventory.stocks])
