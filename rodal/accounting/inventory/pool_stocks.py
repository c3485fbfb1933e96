"""Each stratum's stock, pool by pool."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from rodal.accounting.headings import SHOWN_CAMPAIGN, SHOWN_STRATUM, shown
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.carbon import shared_equations as shared
from rodal.core.columns import ResultSpec
from rodal.core.language import Text

POOL_STOCKS = ResultSpec(
    "pool_stocks",
    "One row for each carbon pool of each stratum measured in each campaign",
    (
        SHOWN_CAMPAIGN,
        SHOWN_STRATUM,
        shown("pool", "text", "Pool", "Depósito", meaning="The carbon pool"),
        shown("mean_tco2e_ha", "number", "Mean stock", "Existencias medias", "tCO2e/ha"),
        shown("stock_tco2e", "number", "Stock", "Existencias", "tCO2e", "The stratum's area × the mean"),
        shown("share_pct", "number", "Share", "Proporción", "%", "The pool's share of all the stratum's pools"),
    ),
    Text("Stocks by carbon pool", "Existencias por depósito de carbono"),
)


def store_pool_stocks(
    project: Project[Any], stocks: Sequence[StratumStock], pools_tco2e_ha: Sequence[Mapping[str, float]]
) -> None:
    """Store each stratum's pools in `pool_stocks`. `pools_tco2e_ha` has one mapping for each of `stocks`."""
    records = []
    for stock, pools in zip(stocks, pools_tco2e_ha, strict=True):
        total = math.fsum(pools.values())
        records += [
            {
                "campaign": stock.campaign.name,
                "stratum": stock.stratum,
                "pool": pool,
                "mean_tco2e_ha": mean,
                "stock_tco2e": shared.STOCK.number(area_ha=stock.area_ha, mean_tco2e_ha=mean),
                "share_pct": 100 * mean / total if total else None,
            }
            for pool, mean in pools.items()
        ]
    project.store_records(POOL_STOCKS, records)
