"""Costa Rican compensation units (UCC), from reforestation under the payment for environmental services."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rodal.accounting.config import exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.change_checks import observe_changes
from rodal.accounting.credits.changes import discount_changes, store_changes, trace_changes, with_closing
from rodal.accounting.credits.event_posting import post_events
from rodal.accounting.credits.monitoring import observe_timing, store_timing
from rodal.accounting.credits.projection import THINNINGS, ProjectedGrowth, growth_from_increments, store_projection
from rodal.accounting.credits.settlement import settle
from rodal.accounting.eligibility.declarations import declarations_skeleton
from rodal.accounting.emissions.displacements import DISPLACEMENTS, displacement_leakage
from rodal.accounting.emissions.disturbances import DISTURBANCES, Disturbance, read_disturbances
from rodal.accounting.emissions.events import Events
from rodal.accounting.emissions.fires import FIRES_AS_LOSSES, fires_as_losses
from rodal.accounting.inventory.openings import opening_stocks_tco2e_ha
from rodal.accounting.inventory.remote import compare_remote_stocks
from rodal.accounting.inventory.stocks import (
    Inventory,
    InventoryMethod,
    store_inventory,
    take_inventory,
)
from rodal.accounting.inventory.strata import Estimator
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.carbon.equation import stated_in
from rodal.core.language import Language, Text
from rodal.intake.tables import CONTRACTS, EXCLUSIONS, PLOTS, REMOTE_STOCKS, TREES
from rodal.methodologies.base import Methodology
from rodal.methodologies.fonafifo_ucc import equations as eq
from rodal.methodologies.fonafifo_ucc.checklist import list_conditions
from rodal.methodologies.fonafifo_ucc.config import CITATION, CONDITIONS, SPECIES, UccConfig
from rodal.methodologies.fonafifo_ucc.decisions import DECISIONS
from rodal.methodologies.fonafifo_ucc.fuel import EMISSION_FACTORS, FUEL, fuel_emissions
from rodal.methodologies.fonafifo_ucc.rules import PROTOCOL, observe_carbon_fractions, observe_protocol

_SKELETON = Text(
    """crediting_years: 12   # the length of the projection
plots: temporary      # permanent, if a plot id names the same ground in every campaign
parameters:
  plot_weights: area  # each contract counts for its area; equal takes the plain mean of the plots
# Teak and melina are built in. Melina needs your own values, and any other species an entry:
# species:
#   Gmelina arborea: {wood_density: 0.38, bef: 1.3, increment_m3_ha_yr: 20, source: your study}
""",
    """crediting_years: 12   # los años de la proyección
plots: temporary      # permanent, si cada parcela es el mismo terreno en todas las campañas
parameters:
  plot_weights: area  # cada contrato cuenta por su superficie; equal toma la media simple de las parcelas
# La teca y la melina vienen incluidas. La melina necesita sus valores, y otra especie, una entrada:
# species:
#   Gmelina arborea: {wood_density: 0.38, bef: 1.3, increment_m3_ha_yr: 20, source: su estudio}
""",
)


@dataclass(frozen=True)
class Examined:
    """What `examine` works out and `compute` credits."""

    inventory: Inventory
    opening_tco2e_ha: dict[str, float]
    events: list[Events]
    projected: ProjectedGrowth | None
    disturbances: Sequence[Disturbance] = ()


class FonafifoUcc(Methodology[UccConfig, Examined]):
    """Credits each stratum's measured change in trees, less a pasture baseline, fuel and leakage."""

    name = "fonafifo-ucc"
    title = Text("FONAFIFO Costa Rican compensation units", "Unidades Costarricenses de Compensación de FONAFIFO")
    citation = CITATION
    config_model = UccConfig
    tables = (
        *(CONTRACTS, PLOTS, TREES, FUEL, EXCLUSIONS, REMOTE_STOCKS, EMISSION_FACTORS, THINNINGS, DISPLACEMENTS),
        *(DISTURBANCES, FIRES_AS_LOSSES),
    )
    equations = stated_in(eq)
    decisions = DECISIONS
    protocol = PROTOCOL

    def examine(self, project: Project[UccConfig]) -> Examined:
        """Estimate the stocks, check the field protocol, and work out the trips and the projected growth."""
        parameters = project.config.parameters
        estimator = Estimator(parameters.confidence_pct, lost_degrees=None, finite_population=True)
        inventory = take_inventory(project, InventoryMethod(estimator, SPECIES))
        land = inventory.land
        observe_protocol(project, inventory)
        list_conditions(project, inventory)
        observe_carbon_fractions(project)
        observe_timing(project, land, inventory.plots.campaigns, inventory.stocks)
        compare_remote_stocks(project, inventory)
        opening = opening_stocks_tco2e_ha(project, land)
        events = [fuel_emissions(project, measured=bool(inventory.stocks)), displacement_leakage(project, parameters)]
        projected = growth_from_increments(project, land, inventory.book, opening)
        disturbances = read_disturbances(project, land) + fires_as_losses(project, land)
        return Examined(inventory, opening, events, projected, disturbances)

    def compute(self, project: Project[UccConfig], examined: Examined) -> None:
        """Discount and credit the changes (eq. 1 and 14), and store the projection (eq. 2 to 5)."""
        parameters, inventory = project.config.parameters, examined.inventory
        buffer_share, baseline = exact_share(parameters.buffer_pct), parameters.baseline_per_ha_yr()
        if parameters.baseline_tco2e_ha_yr is None:
            record(project, Used("baseline_tco2e_ha_yr", baseline.value, "tCO2e/ha/yr", f"{CITATION}, eq. 5"))

        campaigns = with_closing(project, inventory.land, inventory.plots.campaigns)
        changes = trace_changes(inventory.land, campaigns, inventory.stocks, examined.opening_tco2e_ha)
        discount_changes(changes, "stock", inventory if project.config.plots == "permanent" else None)
        account = Account(inventory.land)
        for change in changes:
            account.credit_change(change)
            account.accrue(change.span, "baseline", "trees", baseline)
        post_events(project, account, examined.events)
        store_inventory(project, inventory)
        store_changes(project, changes)
        store_timing(project, account, inventory.stocks, examined.disturbances)
        observe_changes(project, inventory, account)
        settle(project, account, buffer_share)

        if projected := examined.projected:
            growth, thinned = projected.growth_tco2e.sum(axis=1), projected.thinned_tco2e.sum(axis=1)
            store_projection(
                project,
                projected.years,
                {
                    "removals": eq.PROJECTED_REMOVALS(growth_tco2e=growth, thinned_tco2e=thinned),
                    "baseline": projected.hectare_years.sum(axis=1) * baseline.value,
                    "emissions": eq.PROJECTED_EMISSIONS(growth_tco2e=growth, **dict(parameters)),
                },
                buffer_share,
            )

    def skeleton(self, language: Language) -> str:
        """Give the keys for the projection, the kind of plots, melina's own values and the declarations."""
        return _SKELETON.in_(language) + declarations_skeleton(CONDITIONS, language)

    def write_example(self, portfolio: Path) -> None:
        """Write 36 made-up contracts on the areas of Guanacaste III."""
        from rodal.examples.guanacaste import write_guanacaste

        write_guanacaste(portfolio / "guanacaste-iii")


METHODOLOGY = FonafifoUcc()
