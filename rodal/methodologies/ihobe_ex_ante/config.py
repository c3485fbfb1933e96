"""The Basque calculator's keys and defaults."""

from typing import ClassVar, Literal

from pydantic import Field

from rodal.accounting.eligibility.declarations import declarations_model
from rodal.accounting.other_places import KeysInOtherPlaces
from rodal.core.language import Text
from rodal.intake.config import Parameters, ProjectConfig, setting
from rodal.intake.settings import Day, Settings

CITATION = "Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco"
_VEGETATION = f"{CITATION}, annex XIII"

LandUse = Literal["annual_crop", "perennial_crop", "grassland", "scrub", "forest"]
Management = Literal[
    "full_tillage", "reduced_tillage", "no_tillage", "improved", "nominal", "moderately_degraded", "severely_degraded"
]
Inputs = Literal["low", "medium", "high", "high_without_manure", "high_with_manure"]
HarvestMethod = Literal[
    "cable_manual", "cable_excavator", "cable_bulldozer", "skidder_manual", "skidder_excavator", "skidder_bulldozer"
]
CROPS = ("annual_crop", "perennial_crop")
PASTURES = ("grassland", "scrub")

CONDITIONS = {
    "third_party_soil_analysis": Text(
        "a qualified third party sampled and analysed the soil", "un tercero facultado muestreó y analizó el suelo"
    ),
    "approved_plan": Text("the authority has approved a management plan", "la autoridad aprobó un plan de gestión"),
    "forest_thresholds": Text(
        "the forest will reach 20 % cover, 3 m of height and 25 m of width",
        "el bosque alcanzará un 20 % de cabida cubierta, 3 m de altura y 25 m de anchura",
    ),
    "complete_plan": Text(
        "the plan gives the parcels, their earlier use, the work to be done and a commitment to monitor it",
        "el plan recoge las parcelas, su uso anterior, las actuaciones previstas y un compromiso de seguimiento",
    ),
    "management_kept": Text(
        "the management will stay as planned for the whole permanence",
        "la gestión se mantendrá como se prevé durante toda la permanencia",
    ),
    "human_action": Text(
        "the forest comes from planting, sowing or helping natural seeding",
        "el bosque procede de plantar, sembrar o favorecer la siembra natural",
    ),
    "like_the_burnt_forest": Text(
        "the land was forest before the fire, and the new one is as like it as can be",
        "el terreno era bosque antes del incendio, y el nuevo se le parece todo lo posible",
    ),
    "earlier_management": Text(
        "the plan describes over 5 years of earlier management, and 20 of land use",
        "el plan describe más de 5 años de gestión anterior, y 20 de usos de la tierra",
    ),
}
Declarations = declarations_model(CONDITIONS)


class Soil(Settings):
    """The keys under `soil`: an analysis or the regional map's stock, and the lithology."""

    carbon_pct: float | None = setting(None, "Organic carbon in the top 30 cm", "%", gt=0, le=60)
    organic_matter_pct: float | None = setting(None, "Or its organic matter", "%", gt=0, le=100)
    bulk_density_g_cm3: float | None = setting(None, "Bulk density, needed with either", "g/cm3", gt=0, le=2.65)
    stock_tc_ha: float | None = setting(None, "With no analysis, the regional map's stock", "tC/ha", gt=0, le=1000)
    lithology: int | None = setting(None, "The lithological group (1, 2 or 4 to 11), needed for a future forest")

    @property
    def analysed(self) -> bool:
        """Whether the project gives a soil analysis, of carbon or of organic matter."""
        return bool(self.carbon_pct or self.organic_matter_pct)


class Use(Settings):
    """The keys that `current` and `future` share: a land use and how the land is farmed."""

    land_use: LandUse = setting(..., "The use of the land")
    management: Management | None = setting(None, "Tillage for a crop; the state of grassland or scrub")
    inputs: Inputs | None = setting(None, "Organic inputs; grassland and scrub take medium or high")
    practice: str | None = setting(None, "A perennial crop's practice, in place of management and inputs")


class CurrentUse(Use):
    """The keys under `current`: the land before the project, with any forest that is felled."""

    age_years: float = setting(30, "The age of a perennial crop", "years", _VEGETATION, ge=0)
    species: str | None = setting(None, "The forest's main species, or `other conifer` or `other broadleaf`")
    standing_m3_ha: float | None = setting(None, "Its stem volume: reported, not counted", "m3/ha", ge=0, le=5000)
    long_lived_m3_ha: float | None = setting(None, "What goes to products of over 30 years", "m3/ha", ge=0, le=5000)
    harvest_method: HarvestMethod | None = setting(None, "How the felled wood is taken out")
    burnt: bool | None = setting(None, "Whether the land is a forest that burnt")
    forest_since_1989: bool | None = setting(None, "Whether the land was forest on any day after 1989")
    cropland_years: float | None = setting(None, "How long it has been cropland; type G needs 20", "years", ge=0)


class Planting(Settings):
    """One entry of `future.planting`: a species and its surviving trees."""

    species: str = setting(..., "A species of MITECO's table", min_length=1, max_length=200)
    trees: float = setting(..., "Trees expected to survive, on the whole project", gt=0, le=1e9)
    rotation_years: int | None = setting(None, "Years to clear felling (option B)", "years", ge=1, le=500)
    tco2_per_tree: float | None = setting(None, "Replaces the table's value", "tCO2", ge=0, le=100)
    area_ha: float | None = setting(None, "The area planted with it, which option B asks for", "ha", gt=0, le=1e6)


class FutureUse(Use):
    """The keys under `future`: the land under the project, with any forest that is planted."""

    planting: tuple[Planting, ...] = setting((), "The future forest: one entry for each species")
    rotation_years: int | None = setting(None, "The rotation of every entry that gives none", "years", ge=1, le=500)


class ExAnteParameters(Parameters):
    """The values under `parameters`, with the guide's as defaults."""

    usable_pct: float = setting(
        20, "The share of a positive total that may be used ex ante", "%", usual="at_most", ge=0, le=100
    )
    guarantee_pool_pct: float = setting(
        10, "The pool, as a share of what remains available", "%", usual="at_least", ge=0, le=100
    )
    carbon_fraction: float = setting(
        0.51, "Carbon in the felled forest's dry mass", "", CITATION, "at_most", gt=0, le=1
    )
    annual_crop_tc_ha: float = setting(4.7, "An annual crop's vegetation", "tC/ha", _VEGETATION, ge=0)
    perennial_crop_tc_ha_yr: float = setting(2.1, "A perennial crop's growth", "tC/ha/yr", _VEGETATION, ge=0)
    perennial_growth_years: float = setting(30, "The age at which it stops", "years", _VEGETATION, ge=0)
    moist_grassland_t_ha: float = setting(2.7, "Dry mass of grassland in a moist climate", "t/ha", _VEGETATION, ge=0)
    dry_grassland_t_ha: float = setting(1.6, "Dry mass of grassland in a dry climate", "t/ha", _VEGETATION, ge=0)
    grassland_carbon_fraction: float = setting(0.47, "Carbon in that mass", "", _VEGETATION, gt=0, le=1)
    scrub_t_ha: float = setting(11.5, "Dry mass of scrub", "t/ha", _VEGETATION, ge=0)
    scrub_carbon_fraction: float = setting(0.5, "Carbon in that mass", "", _VEGETATION, gt=0, le=1)


class ExAnteConfig(KeysInOtherPlaces, ProjectConfig):
    """The project.yaml of an `ihobe-ex-ante` project."""

    other_places: ClassVar = {
        "future.rotation_years": ("", "parameters"),
        "parameters.carbon_fraction": ("current",),
        "soil.lithology": ("", "future"),
    }

    promoter: str | None = setting(None, "The person or body that promotes the project")
    promoter_tax_id: str | None = setting(None, "The promoter's CIF or NIF")
    application_date: Day | None = setting(None, "When registration is applied for; today if left out")
    permanence_years: int = setting(..., "At least 30 for forest, and 10 otherwise", "years", ge=1, le=500)
    municipality: str = setting(..., "Gives the climate; in Spanish or Basque", min_length=1, max_length=200)
    soil: Soil = Field(description="The soil before the project")
    current: CurrentUse = Field(description="The use before the project")
    future: FutureUse = Field(description="The use under the project")
    parameters: ExAnteParameters = Field(
        default_factory=ExAnteParameters, description="Overrides the methodology's defaults"
    )
    declarations: Declarations = Field(  # type: ignore[valid-type]
        default_factory=Declarations, description="What registration needs, each true or false"
    )
