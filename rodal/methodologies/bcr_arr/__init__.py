"""BioCarbon BCR0001 v4.0: afforestation, reforestation and revegetation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from rodal.accounting.boundaries.cover_changes import COVER_CHANGES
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
from rodal.accounting.project import Project
from rodal.carbon.equation import stated_in
from rodal.carbon.working import Working
from rodal.core.labels import Labels
from rodal.core.language import Language, Text
from rodal.intake.tables import EXCLUSIONS, PLOTS, REMOTE_STOCKS, TREES
from rodal.methodologies.base import Methodology
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr import establishment, quality
from rodal.methodologies.bcr_arr.baseline import baselines_per_ha_yr
from rodal.methodologies.bcr_arr.config import CITATION, CONDITIONS, ArrConfig
from rodal.methodologies.bcr_arr.dead_matter import dead_matter_shares
from rodal.methodologies.bcr_arr.decisions import DECISIONS, NOTICES
from rodal.methodologies.bcr_arr.models import SPECIES_MODELS, Models, read_models
from rodal.methodologies.bcr_arr.organic_soil import ORGANIC_SOIL_TESTS, SOIL_TESTS
from rodal.methodologies.bcr_arr.projection import ProjectedTrees, project_trees, store_projected_pools
from rodal.methodologies.bcr_arr.rules import CONTRACTS, observe_eligibility
from rodal.methodologies.bcr_arr.sampled_pools import QUADRATS, SampledPool, read_sampled_pools
from rodal.methodologies.bcr_arr.shrubs import SHRUBS, Shrubs, read_shrubs
from rodal.methodologies.bcr_arr.soil import Soil, read_soils
from rodal.methodologies.biocarbon import observe_fire_factors, observe_uncertain_changes, observe_uncertain_stocks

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
# Where each species' data come from:
# models:
#   default: {data_from: national_inventory, data_for: species}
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
# De dónde vienen los datos de cada especie:
# models:
#   default: {data_from: national_inventory, data_for: species}
# Descomente cada una cuando se cumpla:
""",
)


@dataclass(frozen=True)
class Examined:
    """What `examine` works out and `compute` credits."""

    inventory: Inventory
    opening_tco2e_ha: dict[str, float]
    model_discount_pct: float | None
    """That of the whole project; a species may have its own."""
    dead_matter: dict[str, Working]
    shrubs: Shrubs | None
    soils: dict[str, Soil]
    events: list[Events]
    burns: list[Disturbance]
    projected: ProjectedTrees | None
    models: Models | None = None
    sampled: Sequence[SampledPool] = ()

    def pools_tco2e_ha(self, stock: StratumStock) -> dict[str, float]:
        """Give a stratum's stock in each pool that the project counts, in tCO2e/ha (eq. 12 to 19)."""
        pools = {"trees": stock.mean_tco2e_ha}
        for pool, share in self.dead_matter.items():
            pools[pool] = eq.DEAD_MATTER.number(trees_tco2e_ha=stock.mean_tco2e_ha, share=share.value)
        for sampled in self.sampled:
            if (mean := sampled.stock_tco2e_ha(stock)) is not None:
                pools[sampled.name] = mean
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
        *(QUADRATS, SOIL_TESTS),
    )
    results = (
        *(POOL_STOCKS, establishment.PLANTED_AREAS, establishment.SURVIVAL_RATES),
        *(quality.QUALITY_CHECKS, quality.CHECKED_PLOTS, SPECIES_MODELS, ORGANIC_SOIL_TESTS, COVER_CHANGES),
    )
    equations = stated_in(eq)
    decisions = DECISIONS
    notices = NOTICES
    protocol = quality.PROTOCOL

    def examine(self, project: Project[ArrConfig]) -> Examined:
        """Estimate the stocks, check eligibility, quality and survival, and read the other pools and the events."""
        config, parameters = project.config, project.config.parameters
        inventory = take_inventory(project, InventoryMethod())
        land, models = inventory.land, read_models(project, inventory)
        observe_eligibility(project, land, models.discounted, models.of_family)
        observe_timing(project, land, inventory.plots.campaigns, inventory.stocks)
        observe_uncertain_stocks(project, inventory)
        compare_remote_stocks(project, inventory)
        quality.observe_quality(project, inventory)
        establishment.observe_survival(project, inventory)
        opening = opening_stocks_tco2e_ha(project, land)
        fires = fire_emissions(project, land, parameters, config.site.biome, clearing=parameters)
        observe_fire_factors(project, fires.events)
        return Examined(
            inventory,
            opening,
            models.project_pct,
            dead_matter_shares(project),
            read_shrubs(project, inventory),
            read_soils(project, land, inventory),
            [*fires.events, displacement_leakage(project, parameters)],
            fires.burns + read_disturbances(project, land),
            project_trees(project, inventory, opening),
            models,
            read_sampled_pools(project, inventory),
        )

    def compute(self, project: Project[ArrConfig], examined: Examined) -> None:
        """Discount and credit the changes (eq. 1 to 11 and 22), and store the stocks and the projection."""
        parameters, inventory = project.config.parameters, examined.inventory
        land, stocks = inventory.land, inventory.stocks
        campaigns = with_closing(project, land, inventory.plots.campaigns)
        changes = trace_changes(land, campaigns, stocks, examined.opening_tco2e_ha)
        discount_changes(changes, "difference", inventory if project.config.plots == "permanent" else None)
        observe_uncertain_changes(project, changes)
        for change in changes:
            of_species = examined.models.mixed_discount_pct(change) if examined.models else None
            if (discount_pct := examined.model_discount_pct if of_species is None else of_species) is not None:
                change.basis, change.discount_pct = "model", discount_pct  # in place of the discount for sampling
                change.discount_tco2e = eq.MODEL_DISCOUNT.number(change_tco2e=change.change_tco2e, **vars(change))

        # Whatever a contract calls its activity, it credits the same trees, so the ledger must see one activity.
        unnamed = land.table.with_columns(activity=Labels.constant(None, len(land.table)))
        account, baselines = Account(replace(land, table=unnamed)), baselines_per_ha_yr(project.config, land)
        for change in changes:
            _credit_pools(account, change, examined)
            for pool, rate in baselines[change.span.stratum].items():
                account.accrue(change.span, "baseline", pool, rate)
        for sampled, stratum in product(examined.sampled, land.strata):
            if own := [change for change in changes if change.span.stratum == stratum]:
                sampled.credit(project, account, own)
        if examined.shrubs:
            examined.shrubs.observe_factors(project, changes)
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
