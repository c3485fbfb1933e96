"""Improved forest management in Spain, by denser or richer planting: the project less its baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from rodal.accounting.config import exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.change_checks import observe_changes
from rodal.accounting.credits.changes import discount_changes, store_changes, trace_changes, with_closing
from rodal.accounting.credits.growth import GROWTH, Growth, read_growth
from rodal.accounting.credits.monitoring import observe_timing, store_timing
from rodal.accounting.credits.projection import store_projection
from rodal.accounting.credits.settlement import settle
from rodal.accounting.eligibility.cadastre import CADASTRE_VOCABULARY
from rodal.accounting.eligibility.declarations import declarations_skeleton
from rodal.accounting.emissions.disturbances import DISTURBANCES, Disturbance, read_disturbances
from rodal.accounting.emissions.fires import FIRES_AS_LOSSES, fires_as_losses
from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.inventory.remote import compare_remote_stocks, with_remote_stocks
from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.inventory.stocks import Inventory, InventoryMethod, store_inventory, take_inventory
from rodal.accounting.inventory.strata import Estimator
from rodal.accounting.project import Project
from rodal.carbon.equation import stated_in
from rodal.core.language import Language, Text
from rodal.intake.tables import CONTRACTS, EXCLUSIONS, PLOTS, REMOTE_STOCKS, TREES
from rodal.methodologies.base import Methodology
from rodal.methodologies.eco2for_ifm import cap, checklist, products, rules, scenarios
from rodal.methodologies.eco2for_ifm import equations as eq
from rodal.methodologies.eco2for_ifm.biodiversity import BIODIVERSITY, BIODIVERSITY_SCORES, score_biodiversity
from rodal.methodologies.eco2for_ifm.config import CITATION, CONDITIONS, IfmConfig
from rodal.methodologies.eco2for_ifm.decisions import DECISIONS, NOTICES
from rodal.methodologies.eco2for_ifm.stocks import opening_at_the_baseline, opening_stocks_tco2e_ha, remote_tco2e_per_t

_SKELETON = Text(
    """permanence_years: 30
pools: []               # dead_wood and wood_products may be added
parameters:
  inventory_option: B   # B measures the whole stand; A, only the new planting
# Each species needs an entry with a root_ratio, and product shares if wood_products is counted:
# species:
#   Pinus sylvestris: {equation: chave2014, wood_density: 0.42, root_ratio: 0.27, long_lived_pct: 25}
# The report's checklist also asks for:
# baseline_description: {forest: , species: , allowable_cut: , rotation: , silviculture: , harvest_plan: }
# subsidies: [{name: a grant on offer, amount_eur: 5000}]   # [] if there is none
# investment_eur: 40000
# equation_evidence: {Pinus sylvestris: where its equation is shown to suit it}
""",
    """permanence_years: 30
pools: []               # puede añadir dead_wood (madera muerta) y wood_products (productos de madera)
parameters:
  inventory_option: B   # B mide toda la masa; A, solo la nueva plantación
# Cada especie necesita una entrada con root_ratio, y el destino de su madera si se cuenta wood_products:
# species:
#   Pinus sylvestris: {equation: chave2014, wood_density: 0.42, root_ratio: 0.27, long_lived_pct: 25}
# Las condiciones del informe piden además:
# baseline_description: {forest: , species: , allowable_cut: , rotation: , silviculture: , harvest_plan: }
# subsidies: [{name: una subvención disponible, amount_eur: 5000}]   # [] si no hay ninguna
# investment_eur: 40000
# equation_evidence: {Pinus sylvestris: dónde se demuestra la idoneidad de su ecuación}
""",
)


@dataclass(frozen=True)
class Examined:
    """The stocks, the growth table and the cuts that `examine` reads and `compute` credits."""

    inventory: Inventory
    """`inventory.stocks` and `campaigns` both include the estimates from remote sensing."""
    campaigns: list[Campaign]
    growth: Growth | None
    opening_tco2e_ha: dict[str, float]
    harvests: products.Harvests
    disturbances: Sequence[Disturbance] = ()


class Eco2forIfm(Methodology[IfmConfig, Examined]):
    """Credits each stratum's measured change, less a modelled baseline under option B, up to a long-term cap."""

    name = "eco2for-ifm"
    title = Text("eco2for improved forest management", "Gestión forestal mejorada de eco2for")
    citation = CITATION
    config_model = IfmConfig
    tables = (
        CONTRACTS.with_columns(vocabulary=CADASTRE_VOCABULARY),
        replace(GROWTH, required=True),
        PLOTS,
        TREES,
        products.HARVESTS,
        BIODIVERSITY,
        EXCLUSIONS,
        REMOTE_STOCKS,
        DISTURBANCES,
        FIRES_AS_LOSSES,
    )
    results = (scenarios.SCENARIO_STOCKS, BIODIVERSITY_SCORES)
    equations = stated_in(eq)
    decisions = DECISIONS
    notices = NOTICES
    protocol = SamplingProtocol(each_stratum_alone=True)

    def examine(self, project: Project[IfmConfig]) -> Examined:
        """Estimate the stocks, read the growth table and the cuts, check eligibility, and score biodiversity."""
        inventory = take_inventory(project, InventoryMethod(Estimator(lost_degrees=0)))
        land, book = inventory.land, inventory.book
        rules.observe_eligibility(project, land)
        growth = read_growth(project, land, book, rules.inventory_age_years(project.config))
        modelled = book.standard(project.tables["growth"].labels("species"))
        rules.observe_root_ratios(project, inventory, list(modelled.names))
        checklist.list_equations(project, book, rules.measured_species(inventory))
        rules.observe_growth(project, growth)
        harvests = products.read_harvests(project, land, book, growth)
        compare_remote_stocks(project, inventory)
        per_t = partial(remote_tco2e_per_t, project, inventory, growth)
        campaigns, stocks = with_remote_stocks(project, inventory, per_t)
        observe_timing(project, land, campaigns, stocks)
        checklist.list_intervals(project, stocks)
        score_biodiversity(project, campaigns)
        if growth:
            products.observe_planned_products(project, growth)
            rules.observe_campaigns(project, land, growth, campaigns, stocks)
        opening = opening_stocks_tco2e_ha(project, land, growth)
        if growth and project.config.parameters.inventory_option == "B":
            land = opening_at_the_baseline(project, land, growth)
        disturbances = read_disturbances(project, land) + fires_as_losses(project, land)
        return Examined(
            replace(inventory, land=land, stocks=stocks), campaigns, growth, opening, harvests, disturbances
        )

    def compute(self, project: Project[IfmConfig], examined: Examined) -> None:
        """Discount and credit each pool's change (eq. 1 to 4) up to the cap (eq. 19), and store the projection."""
        config, inventory, growth = project.config, examined.inventory, examined.growth
        assert growth  # without it, a rule has blocked the project
        buffer_share = exact_share(config.parameters.buffer_pct)
        caps_tco2e_ha = cap.caps_tco2e_ha(project, growth)

        campaigns = with_closing(project, inventory.land, examined.campaigns)
        changes = trace_changes(inventory.land, campaigns, inventory.stocks, examined.opening_tco2e_ha)
        discount_changes(changes, "stock")
        account = Account(inventory.land)
        for change in changes:
            account.credit_change(change)
            if "dead_wood" in config.pools:
                account.credit_change(change, "dead_wood", scenarios.dead_wood_share(config))
            if "wood_products" in config.pools:
                waste_pct = config.parameters.waste_pct
                products.credit_products(account, change.span, examined.harvests, inventory.book, waste_pct)
            if config.parameters.inventory_option == "B":
                scenarios.accrue_baseline(project, account, change.span, growth)
        store_inventory(project, inventory)
        store_changes(project, changes)
        store_timing(project, account, inventory.stocks, examined.disturbances)
        observe_changes(project, inventory, account)
        settle(project, account, buffer_share, None if caps_tco2e_ha is None else cap.by_period(account, caps_tco2e_ha))

        scenarios.store_scenarios(project, growth)
        store_projection(
            project,
            growth.years,
            {
                "removals": scenarios.yearly_changes_tco2e(config, growth, "project"),
                "baseline": scenarios.yearly_changes_tco2e(config, growth, "baseline"),
            },
            buffer_share,
            None if caps_tco2e_ha is None else cap.by_year(growth, caps_tco2e_ha),
        )

    def skeleton(self, language: Language) -> str:
        """Give the keys for the permanence, the pools, the inventory option, the species and the declarations."""
        return _SKELETON.in_(language) + declarations_skeleton(CONDITIONS, language)

    def write_example(self, portfolio: Path) -> None:
        """Write a made-up pine forest that is enriched with beech."""
        from rodal.examples.managed_forest import write_pine_and_beech

        write_pine_and_beech(portfolio / "pinar-con-hayas")


METHODOLOGY = Eco2forIfm()
