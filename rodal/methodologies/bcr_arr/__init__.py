"""BioCarbon BCR0001 v4.0: afforestation, reforestation and revegetation."""

from dataclasses import dataclass, replace
from pathlib import Path

from rodal.accounting.config import exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.change_checks import observe_changes
from rodal.accounting.credits.changes import Change, discount_changes, store_changes, trace_changes, with_closing
from rodal.accounting.credits.event_posting import post_events
from rodal.accounting.credits.growth import GROWTH
from rodal.accounting.credits.monitoring import observe_timing, store_timing
from rodal.accounting.credits.projection import THINNINGS
from rodal.accounting.credits.settlement import settle
from rodal.accounting.eligibility.declarations import declarations_skeleton
from rodal.accounting.emissions.displacements import DISPLACEMENTS, displacement_leakage
from rodal.accounting.emissions.disturbances import DISTURBANCES, Disturbance, read_disturbances
from rodal.accounting.emissions.events import Events
from rodal.accounting.emissions.fires import FIRES, fire_emissions
from rodal.accounting.inventory.openings import opening_stocks_tco2e_ha
from rodal.accounting.inventory.pool_stocks import POOL_STOCKS, store_pool_stocks
from rodal.accounting.inventory.remote import compare_remote_stocks
from rodal.accounting.inventory.stocks import (
    Inventory,
    InventoryMethod,
    store_inventory,
    take_inventory,
)
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.carbon.equation import stated_in
from rodal.carbon.working import Working
from rodal.core.labels import Labels
from rodal.core.language import Language, Text
from rodal.intake.tables import EXCLUSIONS, PLOTS, REMOTE_STOCKS, TREES
from rodal.methodologies.base import Methodology
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr import establishment, quality
from rodal.methodologies.bcr_arr.config import CITATION, CONDITIONS, MODEL_DISCOUNTS, ArrConfig
from rodal.methodologies.bcr_arr.dead_matter import dead_matter_shares
from rodal.methodologies.bcr_arr.decisions import DECISIONS, NOTICES
from rodal.methodologies.bcr_arr.projection import ProjectedTrees, project_trees, store_projected_pools
from rodal.methodologies.bcr_arr.rules import CONTRACTS, observe_eligibility
from rodal.methodologies.bcr_arr.shrubs import SHRUBS, Shrubs, read_shrubs
from rodal.methodologies.bcr_arr.soil import Soil, read_soils
from rodal.methodologies.biocarbon import observe_uncertain_changes, observe_uncertain_stocks

_SKELETON = Text(
    """plots: permanent      # temporary, if plots are laid anew in each campaign
pools: []             # beside trees, any of: shrubs, dead_wood, litter, soil
# Those pools depend on the site, and soil also on each stratum's former use:
# site: {biome: tropical, elevation_m: 300, precipitation_mm: 1400, climate: tropical_moist, forest_biomass_t_ha: 185}
# strata:
#   Pinus caribaea 2024:
#     soil: {type: low_activity_clay, land_use: grassland, management: moderately_degraded, inputs: unfertilised}
# Each species needs an equation; default serves any other:
# species:
#   Pinus caribaea: {equation: chave2014, wood_density: 0.51, root_ratio: 0.25, source: your study}
# Unless the models are the national inventory's, say where they come from:
# parameters: {model_origin: regional_biomass_root_ratio}
# Uncomment each of these once it is so:
""",
    """plots: permanent      # temporary, si las parcelas se trazan de nuevo en cada campaña
pools: []             # además de los árboles: shrubs, dead_wood, litter, soil
# Esos depósitos dependen del sitio, y el suelo, también del uso anterior de cada estrato:
# site: {biome: tropical, elevation_m: 300, precipitation_mm: 1400, climate: tropical_moist, forest_biomass_t_ha: 185}
# strata:
#   Pinus caribaea 2024:
#     soil: {type: low_activity_clay, land_use: grassland, management: moderately_degraded, inputs: unfertilised}
# Cada especie necesita una ecuación; default sirve para cualquier otra:
# species:
#   Pinus caribaea: {equation: chave2014, wood_density: 0.51, root_ratio: 0.25, source: su estudio}
# Si los modelos no son los del inventario nacional, indique su origen:
# parameters: {model_origin: regional_biomass_root_ratio}
# Descomente cada una cuando se cumpla:
""",
)


@dataclass(frozen=True)
class Examined:
    """What `examine` works out and `compute` credits."""

    inventory: Inventory
    opening_tco2e_ha: dict[str, float]
    model_discount_pct: float | None
    dead_matter: dict[str, Working]
    shrubs: Shrubs | None
    soils: dict[str, Soil]
    events: list[Events]
    burns: list[Disturbance]
    projected: ProjectedTrees | None

    def pools_tco2e_ha(self, stock: StratumStock) -> dict[str, float]:
        """Give a stratum's stock in each pool that the project counts, in tCO2e/ha (eq. 12 to 19)."""
        pools = {"trees": stock.mean_tco2e_ha}
        for pool, share in self.dead_matter.items():
            pools[pool] = eq.DEAD_MATTER.number(trees_tco2e_ha=stock.mean_tco2e_ha, share=share.value)
        if self.shrubs:
            pools["shrubs"] = self.shrubs.stock_tco2e_ha(stock)
        if self.soils:
            pools["soil"] = self.soils[stock.stratum].stock_tco2e_ha(stock)
        return pools


class BcrArr(Methodology[ArrConfig, Examined]):
    """Credits the measured change in trees and in the chosen pools, less a baseline, fires and leakage."""

    name = "bcr-arr"
    title = Text(
        "BioCarbon BCR0001: afforestation, reforestation and revegetation",
        "BioCarbon BCR0001: forestación, reforestación y revegetalización",
    )
    citation = CITATION
    config_model = ArrConfig
    tables = (
        *(CONTRACTS, PLOTS, TREES, SHRUBS, FIRES, DISPLACEMENTS, establishment.SURVIVAL),
        *(quality.PLOT_CHECKS, quality.ENTRY_CHECKS, EXCLUSIONS, REMOTE_STOCKS, GROWTH, THINNINGS, DISTURBANCES),
    )
    results = (
        *(POOL_STOCKS, establishment.PLANTED_AREAS, establishment.SURVIVAL_RATES),
        *(quality.QUALITY_CHECKS, quality.CHECKED_PLOTS),
    )
    equations = stated_in(eq)
    decisions = DECISIONS
    notices = NOTICES
    protocol = quality.PROTOCOL

    def examine(self, project: Project[ArrConfig]) -> Examined:
        """Estimate the stocks, check eligibility, quality and survival, and read the other pools and the events."""
        config, parameters = project.config, project.config.parameters
        inventory = take_inventory(project, InventoryMethod())
        land, model_discount_pct = inventory.land, _model_discount_pct(project)
        observe_eligibility(project, land, model_discounted=model_discount_pct is not None)
        observe_timing(project, land, inventory.plots.campaigns, inventory.stocks)
        observe_uncertain_stocks(project, inventory)
        compare_remote_stocks(project, inventory)
        quality.observe_quality(project, inventory)
        establishment.observe_survival(project, inventory)
        opening = opening_stocks_tco2e_ha(project, land)
        fires = fire_emissions(project, land, parameters, config.site.biome, clearing=parameters)
        return Examined(
            inventory,
            opening,
            model_discount_pct,
            dead_matter_shares(project),
            read_shrubs(project, inventory),
            read_soils(project, land, inventory),
            [*fires.events, displacement_leakage(project, parameters)],
            fires.burns + read_disturbances(project, land),
            project_trees(project, inventory, opening),
        )

    def compute(self, project: Project[ArrConfig], examined: Examined) -> None:
        """Discount and credit the changes (eq. 1 to 11 and 22), and store the stocks and the projection."""
        parameters, inventory = project.config.parameters, examined.inventory
        land, stocks = inventory.land, inventory.stocks
        campaigns = with_closing(project, land, inventory.plots.campaigns)
        changes = trace_changes(land, campaigns, stocks, examined.opening_tco2e_ha)
        discount_changes(changes, "difference", inventory if project.config.plots == "permanent" else None)
        observe_uncertain_changes(project, changes)
        if (discount_pct := examined.model_discount_pct) is not None:  # in place of the discount for sampling
            for change in changes:
                change.basis, change.discount_pct = "model", discount_pct
                change.discount_tco2e = eq.MODEL_DISCOUNT.number(change_tco2e=change.change_tco2e, **vars(change))

        # Whatever a contract calls its activity, it credits the same trees, so the ledger must see one activity.
        unnamed = land.table.with_columns(activity=Labels.constant(None, len(land.table)))
        account = Account(replace(land, table=unnamed))
        for change in changes:
            _credit_pools(account, change, examined)
            for pool, rate in parameters.baselines_per_ha_yr().items():
                account.accrue(change.span, "baseline", pool, rate)
        post_events(project, account, examined.events)
        store_inventory(project, inventory)
        store_pool_stocks(project, stocks, [examined.pools_tco2e_ha(stock) for stock in stocks])
        store_changes(project, changes)
        store_timing(project, account, stocks, examined.burns)
        observe_changes(project, inventory, account)
        establishment.store_planted_areas(project, land)
        settle(project, account, exact_share(parameters.buffer_pct))
        if examined.projected:
            store_projected_pools(project, land, examined.projected, examined.dead_matter, examined.soils)

    def skeleton(self, language: Language) -> str:
        """Give the keys for the plots, pools, site, species and declarations."""
        return _SKELETON.in_(language) + declarations_skeleton(CONDITIONS, language)

    def write_example(self, portfolio: Path) -> None:
        """Write the made-up project `reforestacion-llanos`."""
        from rodal.examples.reforestation import write_llanos

        write_llanos(portfolio / "reforestacion-llanos")


def _model_discount_pct(project: Project[ArrConfig]) -> float | None:
    """Give the project's own model discount, or else that of its `model_origin` in table 3, or else None."""
    parameters = project.config.parameters
    if parameters.model_discount_pct is not None or parameters.model_origin is None:
        return parameters.model_discount_pct
    row = MODEL_DISCOUNTS[parameters.model_origin]
    source = "; ".join(filter(None, (row["source"], row["note"])))
    record(project, Used("model_discount_pct", float(row["discount_pct"]), "%", source))
    return float(row["discount_pct"])


def _credit_pools(account: Account, change: Change, examined: Examined) -> None:
    """Post a stratum's change in trees, and in each other pool that counts (eq. 11)."""
    span = change.span
    account.credit_change(change)
    for pool, share in examined.dead_matter.items():
        account.credit_change(change, pool, share)
    if examined.shrubs:
        account.spread(span, "removals", "shrubs", examined.shrubs.change(change))
    if examined.soils:
        for vintage, amount in examined.soils[span.stratum].changes(span.after, span.through):
            account.post(span.period, vintage, span.stratum, "removals", "soil", amount)


METHODOLOGY = BcrArr()
