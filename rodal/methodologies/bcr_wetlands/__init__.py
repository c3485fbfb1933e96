"""BioCarbon's conservation and restoration of inland wetlands, from the consultation draft of 2024."""

from dataclasses import dataclass, field
from pathlib import Path

from rodal.accounting.boundaries.cover_changes import COVER_CHANGES, read_cover_maps
from rodal.accounting.config import exact_share
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.change_checks import observe_changes
from rodal.accounting.credits.event_posting import post_events
from rodal.accounting.credits.monitoring import observe_timing, store_timing
from rodal.accounting.credits.projection import store_projection
from rodal.accounting.credits.settlement import settle
from rodal.accounting.eligibility.declarations import declarations_skeleton
from rodal.accounting.emissions.displacements import DISPLACEMENTS
from rodal.accounting.emissions.disturbances import DISTURBANCES, Disturbance, read_disturbances
from rodal.accounting.emissions.events import Events
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.openings import observe_unused_openings
from rodal.accounting.inventory.pool_stocks import POOL_STOCKS
from rodal.accounting.inventory.remote import compare_remote_stocks
from rodal.accounting.inventory.stocks import Inventory, store_inventory
from rodal.accounting.project import Project
from rodal.carbon.equation import stated_in
from rodal.core.language import Language, Text
from rodal.core.rules import Holds, warning
from rodal.intake.tables import EXCLUSIONS, PLOTS, REMOTE_STOCKS, TREES
from rodal.methodologies.base import Methodology
from rodal.methodologies.bcr_wetlands import conservation, drivers, emissions, projection, restoration, soils, stocks
from rodal.methodologies.bcr_wetlands import equations as eq
from rodal.methodologies.bcr_wetlands.config import CITATION, CONDITIONS, ExpectedGain, WetlandConfig
from rodal.methodologies.bcr_wetlands.cover_losses import COVER_LOSSES
from rodal.methodologies.bcr_wetlands.decisions import DECISIONS, NOTICES
from rodal.methodologies.bcr_wetlands.loss_rates import LAND_COVER, LOSS_RATES
from rodal.methodologies.bcr_wetlands.quadrats import QUADRATS
from rodal.methodologies.bcr_wetlands.rules import CONTRACTS, Activity, observe_eligibility, strata_by_activity
from rodal.methodologies.biocarbon import observe_uncertain_stocks

_SKELETON = Text(
    """plots: permanent      # temporary, if plots are laid anew in each campaign
pools: []             # beside trees, herbs and soil, any of: aquatic, litter, dead_wood
# Each species needs an equation; default serves any other:
# species:
#   default: {equation: alvarez2012_moist, wood_density: 0.6, source: your study}
#   Attalea butyracea: {equation: hughes1999_palm}
# Conserved land needs the past loss of natural cover, around it and in its leakage belt:
# conservation:
#   reference_region: {from_year: 2019, to_year: 2024, natural_from_ha: 12000, natural_to_ha: 11000}
#   leakage_belt: {from_year: 2019, to_year: 2024, natural_from_ha: 900, natural_to_ha: 860, area_ha: 860}
# maps: {scale: 25000, accuracy_pct: 85}
# Uncomment each of these once it is so:
""",
    """plots: permanent      # temporary, si las parcelas se trazan de nuevo en cada campaña
pools: []             # además de árboles, hierbas y suelo: aquatic, litter, dead_wood
# Cada especie necesita una ecuación; default sirve para cualquier otra:
# species:
#   default: {equation: alvarez2012_moist, wood_density: 0.6, source: su estudio}
#   Attalea butyracea: {equation: hughes1999_palm}
# La conservación necesita la pérdida histórica de cobertura natural, en la región y en el área de fugas:
# conservation:
#   reference_region: {from_year: 2019, to_year: 2024, natural_from_ha: 12000, natural_to_ha: 11000}
#   leakage_belt: {from_year: 2019, to_year: 2024, natural_from_ha: 900, natural_to_ha: 860, area_ha: 860}
# maps: {scale: 25000, accuracy_pct: 85}
# Descomente cada una cuando se cumpla:
""",
)

OPENING_NOT_USED = warning(
    "opening_stock_not_used",
    Holds(),
    "{column} is not used: in a wetland, a stratum's first campaign is its opening stock.",
    "{column} no se usa: en un humedal, la primera campaña de un estrato da sus existencias iniciales.",
)


@dataclass(frozen=True)
class Examined:
    """What `examine` works out and `compute` credits."""

    inventory: Inventory
    strata: dict[Activity, list[str]]
    conserved: conservation.Conserved | None
    events: list[Events]
    burns: list[Disturbance]
    expected_gains: dict[str, ExpectedGain] = field(default_factory=dict)


class BcrWetlands(Methodology[WetlandConfig, Examined]):
    """Credits the measured gain of restored strata, and the loss of natural cover that conserved strata avoid."""

    name = "bcr-wetlands"
    title = Text(
        "BioCarbon: conservation and restoration of inland wetlands",
        "BioCarbon: conservación y restauración de humedales continentales",
    )
    citation = CITATION
    config_model = WetlandConfig
    tables = (
        *(CONTRACTS, PLOTS, TREES, QUADRATS, soils.SOILS, COVER_LOSSES, LAND_COVER, emissions.FIRES, DISPLACEMENTS),
        *(emissions.OTHER_EMISSIONS, drivers.DRIVERS, drivers.ACTIVITIES, EXCLUSIONS, REMOTE_STOCKS, DISTURBANCES),
    )
    results = (
        *(POOL_STOCKS, stocks.PLOT_POOL_STOCKS, soils.SOIL_CLASSES, COVER_CHANGES, LOSS_RATES),
        *(conservation.AVOIDED_LOSSES, conservation.LITERAL_REDUCTIONS, drivers.DRIVER_CLASSES, drivers.ACTIVITY_LIST),
    )
    equations = stated_in(eq)
    decisions = DECISIONS
    notices = NOTICES
    protocol = stocks.PROTOCOL

    def examine(self, project: Project[WetlandConfig]) -> Examined:
        """Estimate every pool's stock, check eligibility, weigh the drivers, and read the losses and the events."""
        inventory = stocks.take_nested_inventory(project)
        land = inventory.land
        strata = strata_by_activity(project, land)
        mapped = read_cover_maps(project)
        observe_eligibility(project, land, bool(strata["conservation"]), mapped.contracts)
        observe_timing(project, land, inventory.plots.campaigns, inventory.stocks, strata["conservation"])
        observe_uncertain_stocks(project, inventory)
        compare_remote_stocks(project, inventory)
        restoration.observe_joining(project, inventory, strata["restoration"])
        drivers.weigh_drivers(project)
        drivers.list_activities(project)
        gains = projection.read_expected_gains(project, inventory, strata["restoration"])
        conserved = conservation.examine_conservation(
            project, inventory, strata["conservation"], mapped.zones, bool(gains)
        )
        events, burns = emissions.read_events(project, land, _organic_strata(project, land))
        observe_unused_openings(project, land)
        return Examined(inventory, strata, conserved, events, burns + read_disturbances(project, land), gains)

    def compute(self, project: Project[WetlandConfig], examined: Examined) -> None:
        """Credit restoration (eq. 24) and conservation (eq. 34), and store the stocks and the projection."""
        inventory, strata, conserved = examined.inventory, examined.strata, examined.conserved
        account = Account(inventory.land)
        restoration.credit_restoration(project, account, inventory, strata["restoration"])
        if conserved:
            conservation.credit_conservation(project, account, conserved)
        series = "campaigns" if strata["restoration"] else conservation.SERIES
        post_events(project, account, examined.events, series)
        emissions.observe_waiting(project, account, examined.events, series)
        store_inventory(project, inventory)
        stocks.store_pools(project, inventory)
        store_timing(project, account, inventory.stocks, examined.burns, strata["conservation"])
        observe_changes(project, inventory, account)
        config, gains = project.config, examined.expected_gains
        buffer_share = exact_share(config.parameters.buffer_pct)
        settle(project, account, buffer_share)
        restored = projection.project_restoration(config, inventory, gains) if gains else None
        if conserved and conserved.projected:
            conservation.project_conservation(project, conserved, restored)
        elif restored:
            store_projection(project, projection.projected_years(config), restored, buffer_share)

    def skeleton(self, language: Language) -> str:
        """Give the keys for the plots, pools, species, conservation's zones, maps and declarations."""
        return _SKELETON.in_(language) + declarations_skeleton(CONDITIONS, language)

    def write_example(self, portfolio: Path) -> None:
        """Write the made-up project `humedal-magdalena`."""
        from rodal.examples.wetland import write_magdalena

        write_magdalena(portfolio / "humedal-magdalena")


def _organic_strata(project: Project[WetlandConfig], land: Land) -> list[str]:
    """List the strata on organic soil. Also store each stated soil's class, and warn of an unused opening stock."""
    classes = []
    for name, entry in sorted(land.by_stratum(project, project.config.strata).items()):
        key = f"strata.{name}.initial_stock_tco2e_ha"
        project.observe(OPENING_NOT_USED, entry.initial_stock_tco2e_ha is None, column=key)
        if soil := entry.soil:
            classes.append({"stratum": name, "usda_order": soil.usda_order, "ipcc_class": soils.ipcc_soil_class(soil)})
    project.store_records(soils.SOIL_CLASSES, classes)
    return [row["stratum"] for row in classes if row["ipcc_class"] == "organic"]


METHODOLOGY = BcrWetlands()
