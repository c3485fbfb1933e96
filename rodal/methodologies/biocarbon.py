"""What BioCarbon's methodologies share: keys of project.yaml, conditions, and the 10 % bound on sampling error."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from pydantic import Field

from rodal.accounting.boundaries.cover_maps import CoverMaps
from rodal.accounting.config import RODAL, InventoryConfig, InventoryParameters
from rodal.accounting.credits.changes import Change
from rodal.accounting.eligibility.covers import Cover
from rodal.accounting.emissions.displacements import LeakageParameters
from rodal.accounting.emissions.events import Events
from rodal.accounting.emissions.fires import ClearingBurnParameters, FireFactors, FireParameters
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.other_places import KeysInOtherPlaces
from rodal.accounting.parameters import observe_usual
from rodal.accounting.project import Project
from rodal.carbon.sampling import BAND_TOLERANCE_PCT
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.rules import warning
from rodal.intake.config import setting
from rodal.intake.settings import Settings

MOST_UNCERTAINTY_PCT = 10
_WITHIN_BOUND = Between(high=MOST_UNCERTAINTY_PCT + BAND_TOLERANCE_PCT)
_PUBLISHED_GWP = {"gwp_ch4": (21, 30), "gwp_n2o": (265, 310)}
"""The least and the most in the IPCC's reports, over 100 years."""

Climate = Literal[
    "boreal_dry",
    "boreal_moist",
    "cold_temperate_dry",
    "cold_temperate_moist",
    "warm_temperate_dry",
    "warm_temperate_moist",
    "tropical_dry",
    "tropical_moist",
    "tropical_wet",
    "tropical_montane",
]

SHARED_CONDITIONS = {
    "baseline_scenario_identified": Text(
        "the baseline scenario was identified with BioCarbon's current guide to baselines and additionality",
        "el escenario de línea base se identificó con la guía vigente de BioCarbon sobre línea base y adicionalidad",
    ),
    "additional": Text(
        "the project was shown to be additional with BioCarbon's current guide",
        "se demostró con la guía vigente de BioCarbon que el proyecto es adicional",
    ),
    "covers_mapped_on_both_dates": Text(
        "land cover at the start and five years before was mapped from reliable imagery, in the country's classes",
        "la cobertura del inicio y de cinco años antes se cartografió con imágenes fiables, en las clases del país",
    ),
    "omitted_pools_justified": Text(
        "there is evidence that leaving out the optional pools does not raise the credits",
        "hay pruebas de que omitir los depósitos opcionales no aumenta los créditos",
    ),
}

UNCERTAIN_STOCK = warning(
    "uncertainty_over_bound",
    _WITHIN_BOUND,
    "The stock of stratum {name} in campaign {campaign} has an uncertainty of {value:.1f} %, at {confidence} % "
    "confidence. Over {high:.0f} % the methodology calls for more plots; rodal plan says how many.",
    "Las existencias del estrato {name} en la campaña {campaign} tienen una incertidumbre del {value:.1f} %, con el "
    "{confidence} % de confianza. Sobre el {high:.0f} % la metodología pide más parcelas; rodal plan dice cuántas.",
)
UNCERTAIN_CHANGE = warning(
    "change_uncertainty_over_bound",
    _WITHIN_BOUND,
    "The change of {names} in period {period} has an uncertainty of {value:.1f} %. Over {high:.0f} % the methodology "
    "calls for more fieldwork.",
    "El cambio de {names} en el periodo {period} tiene una incertidumbre del {value:.1f} %. Sobre el {high:.0f} % la "
    "metodología pide más trabajo de campo.",
)


class Site(Settings):
    """The biome and climate under `site`, which choose the default factors for dead matter, shrubs, soil and fires."""

    biome: Literal["tropical", "temperate", "boreal"] | None = setting(None, "For dead matter, and for forest fires")
    elevation_m: float | None = setting(None, "Height above the sea", "m", ge=-500, le=9000)
    precipitation_mm: float | None = setting(None, "Yearly rainfall", "mm", ge=0, le=15000)
    climate: Climate | None = setting(None, "The IPCC climate region, for the soil's factors")
    forest_biomass_t_ha: float | None = setting(None, "Above ground in the region's forests", "t/ha", gt=0, le=2000)


class BioCarbonParameters(FireParameters, LeakageParameters, InventoryParameters):
    """The values under `parameters` that both BioCarbon methodologies take."""

    buffer_pct: float = setting(
        20,
        "The share of the net that is held in reserve",
        "%",
        "BioCarbon's issuances since 2023",
        usual="at_least",
        ge=0,
        le=100,
    )
    max_years_between_campaigns: int = setting(
        5, "After this a stratum is overdue", "years", RODAL, usual="at_most", ge=1, le=100
    )


class BioCarbonConfig(KeysInOtherPlaces, InventoryConfig):
    """The keys of project.yaml that both BioCarbon methodologies take."""

    site: Site = Field(default_factory=Site, description="Where the project lies")
    covers: dict[str, Cover] = Field(
        default_factory=dict, description="The kind of each land cover in contracts that Rodal does not know by name"
    )
    cover_maps: CoverMaps | None = setting(None, "Two dated maps of land cover, which give the change matrix")


def observe_fire_factors(project: Project[Any], fires: Sequence[Events]) -> None:
    """Warn of a fire's factor that earns more: a lower one, or a higher one where the baseline burns the more."""
    parameters = project.config.parameters
    avoided = sum(group.tco2e.sum() * (1 if group.term == "avoided" else -1) for group in fires) > 0
    factors = FireFactors.model_fields | ClearingBurnParameters.model_fields
    ranges = {name: (field.default, field.default) for name, field in factors.items()} | _PUBLISHED_GWP
    for prefix, model in (("parameters.", parameters), ("parameters.fire.", parameters.fire)):
        for name in sorted(model.model_fields_set & ranges.keys()):
            if (value := getattr(model, name)) is not None:
                low, high = ranges[name]
                observe_usual(project, prefix + name, value, Between(high=high) if avoided else Between(low=low))


def observe_uncertain_stocks(project: Project[Any], inventory: Inventory) -> None:
    """Warn of each stratum's stock whose uncertainty is over 10 %."""
    stocks = inventory.stocks
    project.observe(
        UNCERTAIN_STOCK,
        [stock.uncertainty_pct for stock in stocks],
        inventory.plots.table,
        rows=np.array([stock.plot_rows[0] for stock in stocks], int),
        name=[stock.stratum for stock in stocks],
        confidence=float(inventory.method.estimator.confidence_pct),
    )


def observe_uncertain_changes(project: Project[Any], changes: Sequence[Change]) -> None:
    """Warn of a change whose uncertainty is over 10 %, once for each set of strata that were judged together."""
    together: dict[tuple[str, bool], list[Change]] = {}
    for change in changes:
        together.setdefault((change.span.period, change.remeasured), []).append(change)
    project.observe(
        UNCERTAIN_CHANGE,
        [members[0].uncertainty_pct for members in together.values()],
        period=[period for period, _ in together],
        names=[", ".join(change.span.stratum for change in members) for members in together.values()],
    )
