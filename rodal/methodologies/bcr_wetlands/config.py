"""The keys and defaults of BioCarbon's draft for inland wetlands."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from rodal.accounting.config import AR_TOOL14, RODAL, StratumEntry
from rodal.accounting.eligibility.declarations import declarations_model
from rodal.carbon.units import ORGANIC_MATTER_PER_C
from rodal.core.language import Text
from rodal.intake.config import setting
from rodal.intake.settings import Settings
from rodal.methodologies.biocarbon import SHARED_CONDITIONS, BioCarbonConfig, BioCarbonParameters

CITATION = "BioCarbon, inland wetlands, consultation draft of February 2024"
ROOTS_SOURCE = f"{CITATION}, eq. 2"
VOCABULARY = Path(__file__).with_name("vocabulary.yaml")
_DENSITY = f"{CITATION}, eq. 10"
_MOST_HA = 1e9

CONDITIONS = {
    **SHARED_CONDITIONS,
    "not_required_by_law": Text(
        "the credits come from no action that the law requires", "los créditos no vienen de acciones que exija la ley"
    ),
    "inland_wetland_outside_orinoquia": Text(
        "the land is an inland wetland outside the Orinoquía",
        "el terreno es un humedal continental fuera de la Orinoquía",
    ),
    "wetland_limits_shown": Text(
        "an official limit, or one drawn by a peer-reviewed method, shows that the land is a natural wetland",
        "un límite oficial, o trazado con un método revisado por pares, muestra que el terreno es un humedal natural",
    ),
    "prevents_conversion": Text(
        "the project acts to keep the wetland's natural cover from being converted",
        "el proyecto actúa para evitar que se transforme la cobertura natural del humedal",
    ),
    "not_coastal_high_mountain_or_artificial": Text(
        "the wetland is not coastal, of high mountains or artificial",
        "el humedal no es costero, de alta montaña ni artificial",
    ),
    "ecosystem_unchanged": Text(
        "the project does not change the kind of ecosystem", "el proyecto no cambia el tipo de ecosistema"
    ),
    "water_regime_unchanged": Text(
        "the project does not alter the water regime", "el proyecto no altera el régimen hídrico"
    ),
    "soil_disturbed_at_most_10_pct": Text(
        "the project disturbs the soil of at most 10 % of its area",
        "el proyecto altera el suelo de un 10 % de su área, como mucho",
    ),
    "no_natural_cover_cleared": Text(
        "preparing the restored land clears no natural cover",
        "al preparar la tierra restaurada no se elimina cobertura natural",
    ),
    "earlier_cover_not_removed": Text(
        "the restored land's earlier vegetation is never harvested or removed (else set "
        "parameters.baseline_tco2e_ha_yr)",
        "la vegetación anterior de la tierra restaurada nunca se cosecha ni se elimina (si no, indique "
        "parameters.baseline_tco2e_ha_yr)",
    ),
    "earlier_cover_not_harmed": Text(
        "neither the new cover nor the works kill or damage the earlier vegetation (else set "
        "parameters.baseline_tco2e_ha_yr)",
        "ni la cobertura nueva ni las obras matan o dañan la vegetación anterior (si no, indique "
        "parameters.baseline_tco2e_ha_yr)",
    ),
    "leakage_belt_within_reach": Text(
        "the leakage belt is the natural cover, outside the holder's control, that those who clear land can reach",
        "el área de fugas es la cobertura natural, fuera del control del titular, al alcance de quienes la transforman",
    ),
    "reference_region_like_project": Text(
        "the reference region is like the project in its drivers, environment, tenure and society",
        "la región de referencia se parece al proyecto en motores de cambio, ambiente, tenencia y sociedad",
    ),
}
if TYPE_CHECKING:
    Declarations = Settings
else:
    Declarations = declarations_model(CONDITIONS)


class ReferenceRegion(Settings):
    """A zone's natural cover in two maps, which gives the zone's past rate of loss (eq. 27)."""

    from_year: int = setting(..., "The year of the first map", ge=1900, le=2300)
    to_year: int = setting(..., "The year of the second map", ge=1900, le=2300)
    natural_from_ha: float | None = setting(
        None, "Natural cover in the first; else land_cover's", "ha", gt=0, le=_MOST_HA
    )
    natural_to_ha: float | None = setting(
        None, "Natural cover in the second; else land_cover's", "ha", gt=0, le=_MOST_HA
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.to_year <= self.from_year:
            raise ValueError(Text("to_year must be after from_year.", "to_year debe ser posterior a from_year."))
        return self


class LeakageBelt(ReferenceRegion):
    """The land to which clearing could move: its past loss (eq. 29), monitored area and stock."""

    area_ha: float | None = setting(
        None, "The belt's natural cover, which is monitored; else land_cover's at the end", "ha", gt=0, le=_MOST_HA
    )
    stock_tco2e_ha: float | None = setting(None, "The belt's stock; else the strata's", "tCO2e/ha", gt=0, le=1e5)


class Conservation(Settings):
    """The keys under `conservation`: the two zones, and what the projection expects (eq. 31 and 33)."""

    reference_region: ReferenceRegion | None = setting(None, "Its past loss of natural cover is the baseline")
    leakage_belt: LeakageBelt | None = setting(None, "The land to which clearing could move")
    natural_classes: tuple[str, ...] = setting((), "The classes of land_cover that are natural")
    expected_reduction_pct: float | None = setting(
        None, "For the projection: the share of the baseline's loss that is avoided", "%", ge=0, le=100
    )
    expected_leakage_increase_pct: float = setting(
        0, "For the projection: the rise in the belt's loss", "%", RODAL, ge=0, le=10_000
    )


class Maps(Settings):
    """The scale and accuracy of the land cover maps, which eligibility checks."""

    scale: int | None = setting(None, "The scale of the land cover maps: 25000 for 1:25,000", gt=0)
    accuracy_pct: float | None = setting(None, "Their thematic accuracy", "%", ge=0, le=100)

    @field_validator("scale", mode="before")
    @classmethod
    def _denominator(cls, value: Any) -> Any:
        if isinstance(value, str):
            return value.removeprefix("1:").translate(str.maketrans("", "", "., "))
        return value


class SoilEntry(Settings):
    """What decides a stratum's IPCC soil class in table 9."""

    usda_order: Literal[
        "Alfisols",
        "Andisols",
        "Aridisols",
        "Entisols",
        "Histosols",
        "Inceptisols",
        "Mollisols",
        "Oxisols",
        "Spodosols",
        "Ultisols",
        "Vertisols",
    ] = setting(..., "The soil's order in the USDA's taxonomy; it gives the IPCC class")
    aquic: bool = setting(False, "Whether its moisture regime is aquic", "", RODAL)
    sand_pct: float | None = setting(None, "Its share of sand", "%", ge=0, le=100)

    @field_validator("usda_order", mode="before")
    @classmethod
    def _in_any_language(cls, value: Any) -> Any:
        """Read Histosol, histosoles and Histosols as one order."""
        if not isinstance(value, str) or "sol" not in value.lower():
            return value
        stem = value.strip().lower().rpartition("sol")[0]
        return {"moli": "molli", "espodo": "spodo"}.get(stem, stem).capitalize() + "sols"


class ExpectedGain(Settings):
    """What a restored stratum is expected to gain in each term of eq. 20, for the projection."""

    biomass_tco2e_ha_yr: float = setting(0, "In living plants, with their roots", "tCO2e/ha/yr", RODAL, ge=0, le=200)
    dead_matter_tco2e_ha_yr: float = setting(0, "In litter and dead wood", "tCO2e/ha/yr", RODAL, ge=0, le=200)
    soil_tco2e_ha_yr: float = setting(0, "In the soil", "tCO2e/ha/yr", RODAL, ge=0, le=200)
    years: int | None = setting(None, "How long land gains from its first day; else throughout", "years", ge=1, le=200)


class WetlandStratum(StratumEntry):
    """One entry under `strata`, which may describe the stratum's soil and its expected gain."""

    soil: SoilEntry | None = setting(None, "Its soil's class")
    expected_gain: ExpectedGain | None = setting(None, "For the projection of restored land")


class WetlandParameters(BioCarbonParameters):
    """The values under `parameters`, with the draft's as defaults."""

    baseline_tco2e_ha_yr: float = setting(0, "What restored land would have gained", "tCO2e/ha/yr", ge=0, le=1000)
    uncertainty_discount: bool = setting(False, "Discount restoration's changes for their sampling error, at 90 %")
    soil_emitted_pct: float = setting(100, "The share of converted land's soil carbon that is lost", "%", ge=0, le=100)
    root_coefficient: float = setting(0.489, "k in roots = k × b^e, in t/ha", "", ROOTS_SOURCE, "at_most", ge=0, le=5)
    root_exponent: float = setting(0.89, "e in the same", "", ROOTS_SOURCE, "at_most", gt=0, le=2)
    quadrat_carbon_pct: float = setting(
        47, "Carbon in a quadrat that gives none", "%", AR_TOOL14, "at_most", gt=0, le=100
    )
    organic_matter_per_carbon: float = setting(
        ORGANIC_MATTER_PER_C,
        "The soil's organic matter over its carbon",
        "",
        f"{CITATION}, eq. 7",
        "at_least",
        ge=1,
        le=5,
    )
    density_intercept_g_cm3: float = setting(
        1.331, "a in density = a + b × sand − c × carbon", "g/cm3", _DENSITY, "at_most", gt=0
    )
    density_per_sand_pct: float = setting(0.0001, "b in the same", "g/cm3", _DENSITY, "at_most", ge=-1, le=1)
    density_per_carbon_pct: float = setting(0.070, "c in the same", "g/cm3", _DENSITY, "at_least", ge=0, le=1)


class WetlandConfig(BioCarbonConfig):
    """The project.yaml of a `bcr-wetlands` project."""

    other_places: ClassVar = {
        "conservation.natural_classes": (
            "",
            "parameters",
            "conservation.reference_region",
            "conservation.leakage_belt",
        ),
        "conservation.expected_reduction_pct": ("parameters",),
        "conservation.expected_leakage_increase_pct": ("parameters",),
        "parameters.soil_emitted_pct": ("conservation",),
        "parameters.uncertainty_discount": ("",),
        "parameters.gwp": ("",),
    }

    parameters: WetlandParameters = Field(
        default_factory=WetlandParameters, description="Overrides the methodology's defaults"
    )
    strata: dict[str, WetlandStratum] = Field(  # type: ignore[assignment]
        default_factory=dict, description="Values for one stratum, by its name"
    )
    pools: tuple[Literal["aquatic", "litter", "dead_wood", "trees", "herb", "soil"], ...] = setting(
        (), "The pools that count beside trees, herbs and soil, which always do"
    )
    conservation: Conservation = Field(default_factory=Conservation, description="The baseline of conserved land")
    maps: Maps = Field(default_factory=Maps, description="The quality of the land cover maps")
    declarations: Declarations = Field(default_factory=Declarations, description="Conditions that the holder states")
