"""Removals on restored land: the change in every pool since a stratum's first campaign. The draft's section 12.2."""

import math
from collections.abc import Sequence

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Change, discount_changes, store_changes, trace_changes, with_closing
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.project import Project
from rodal.carbon.working import Working
from rodal.core.rules import Holds, error
from rodal.methodologies.bcr_wetlands import equations as eq
from rodal.methodologies.bcr_wetlands.config import WetlandConfig
from rodal.methodologies.bcr_wetlands.stocks import pool_means_tco2e_ha
from rodal.methodologies.biocarbon import observe_uncertain_changes

JOINS_LATE = error(
    "joins_after_opening",
    Holds(),
    "Contract {contract_id} joins stratum {name} on {day}, after its first campaign, and would be credited for the "
    "soil that it already had. Put it in a new stratum.",
    "El contrato {contract_id} entra en el estrato {name} el {day}, tras su primera campaña, y se le acreditaría el "
    "suelo que ya tenía. Póngalo en un estrato nuevo.",
)


def observe_joining(project: Project[WetlandConfig], inventory: Inventory, strata: Sequence[str]) -> None:
    """Refuse a contract that joins a restored stratum after that stratum's first campaign."""
    land = inventory.land
    opened = {stock.stratum: stock.campaign.day for stock in reversed(inventory.stocks) if stock.stratum in strata}
    opening_days = np.array([opened.get(name) for name in land.strata], "datetime64[D]")[land.stratum.codes]
    late = (land.starts > opening_days) & (land.joining_ha > 0)
    project.observe(JOINS_LATE, ~late, land.table, "stratum", name=land.stratum, day=land.starts)


def credit_restoration(
    project: Project[WetlandConfig], account: Account, inventory: Inventory, strata: Sequence[str]
) -> None:
    """Post each restored stratum's change by pool (eq. 20), with its baseline and any discount."""
    parameters = project.config.parameters
    campaigns = with_closing(project, inventory.land, inventory.plots.campaigns)
    changes = trace_changes(inventory.land, campaigns, inventory.stocks, dict.fromkeys(strata))
    if parameters.uncertainty_discount:
        discount_changes(changes, "difference")
        observe_uncertain_changes(project, changes)
    baseline = Working.given("baseline_tco2e_ha_yr", parameters.baseline_tco2e_ha_yr)
    for change in changes:
        account.open_change(change)
        for pool, amount in _by_pool(inventory, change).items():
            account.spread(change.span, "removals", pool, amount)
        discount = Working.given("discount_tco2e", change.discount_tco2e)
        account.spread(change.span, "uncertainty_discount", "all_pools", discount)
        account.accrue(change.span, "baseline", "all_pools", baseline)
    store_changes(project, changes)


def _by_pool(inventory: Inventory, change: Change) -> dict[str, Working]:
    """Split a stratum's change in tCO2e among its pools. The trees take what the other pools leave."""
    parts: dict[str, dict[str, Working | float]] = {pool: {} for pool in inventory.plot_pools_tco2e_ha}
    for when, stock in (("closing", change.now), ("opening", change.before)):
        means = pool_means_tco2e_ha(inventory, stock) if stock else dict.fromkeys(parts, 0.0)
        for pool, mean in means.items():
            parts[pool][f"{when}_area_ha"] = stock.area_ha if stock else 0.0
            parts[pool][f"{when}_tco2e_ha"] = Working.given(f"{when}_{pool}_tco2e_ha", mean)
    others = {pool: eq.POOL_CHANGE.worked(**values) for pool, values in parts.items() if pool != "trees"}
    rest = math.fsum(amount.value for amount in others.values())
    return {"trees": eq.TREES_CHANGE.worked(change_tco2e=change.change_tco2e, other_pools_tco2e=rest), **others}
