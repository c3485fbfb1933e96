"""Contracts with no plots of their own, which may take their stratum's mean only if the plots can stand for them."""

from collections.abc import Sequence

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.core.rules import Holds, hold

LEAST_CHANCE_OF_A_MISS = 0.01

_EN = "Contract {contract_id} has no plots in campaign {when} and takes the mean of stratum {name}, "
_ES = "El contrato {contract_id} no tiene parcelas en la campaña {when} y toma la media del estrato {name}, "
TOO_LARGE = hold(
    "contract_without_plots",
    Holds(),
    _EN + "though it is {share_pct:.0f} % of the area, which {plots} random plots would not have missed. Measure it.",
    _ES + "aunque es el {share_pct:.0f} % de la superficie, y {plots} parcelas al azar no lo habrían omitido. Mídalo.",
)
TOO_YOUNG = hold(
    "contract_without_plots",
    Holds(),
    _EN + "though it was planted in {planting_year}, later than all the land that was sampled. Measure it, or give "
    "it a stratum of its own.",
    _ES
    + "aunque se plantó en {planting_year}, después que toda la tierra muestreada. Mídalo o dele un estrato propio.",
)
TOO_MANY = hold(
    "contract_without_plots",
    Holds(),
    _EN + "where contracts with no plots are {together_pct:.1f} % of the area and the protocol asks for plots on each. "
    "Measure it.",
    _ES
    + "donde los contratos sin parcelas son el {together_pct:.1f} % de la superficie y el protocolo las pide en cada "
    "uno. Mídalo.",
)


def observe_unsampled(project: Project[InventoryConfig], land: Land, stocks: Sequence[StratumStock]) -> None:
    """Hold each contract with no plots that is too large to have been missed, or younger than the sampled land."""
    parameters, planted = project.config.parameters, land.table.numbers("planting_year")
    for stock in stocks:
        if not stock.contracts:
            continue
        unsampled = land.alive_on(stock.campaign.day) & land.stratum.is_in(stock.stratum)
        unsampled[stock.contracts.rows] = False
        if not len(rows := np.flatnonzero(unsampled)):
            continue
        share, plots = land.area_ha[rows] / stock.area_ha, len(stock.plot_rows)
        young = planted[rows] > planted[stock.contracts.rows].max()
        large = ~young & ((1 - share) ** plots < LEAST_CHANCE_OF_A_MISS)
        many = ~young & ~large & parameters.plots_by_contract & (100 * share.sum() > parameters.materiality_pct + 1e-9)
        for rule, breached in ((TOO_YOUNG, young), (TOO_LARGE, large), (TOO_MANY, many)):
            project.observe(
                *(rule, ~breached, land.table, "contract_id", rows),
                name=stock.stratum,
                when=stock.campaign.name,
                plots=plots,
                share_pct=100 * share,
                together_pct=100 * float(share.sum()),
                at_stake_tco2e=land.area_ha[rows] * stock.mean_tco2e_ha,
                holds_from=stock.campaign.day,
            )
