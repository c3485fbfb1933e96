"""BCR0001's keys and defaults."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from pydantic import Field, TypeAdapter, field_validator

from rodal.accounting.config import StratumEntry
from rodal.accounting.eligibility.declarations import declarations_model
from rodal.accounting.emissions.fires import ClearingBurnParameters
from rodal.accounting.factor_tables import factor_table
from rodal.carbon.working import Working
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.intake.config import setting
from rodal.intake.settings import Day, Settings
from rodal.methodologies.biocarbon import SHARED_CONDITIONS, BioCarbonConfig, BioCarbonParameters, Climate

CITATION = "BioCarbon BCR0001 v4.0"
AR_TOOL16 = "CDM AR-TOOL16"
VOCABULARY = Path(__file__).with_name("vocabulary.yaml")
_SHRUBS = f"{CITATION}, eq. 12 and 13"
MODEL_DISCOUNTS = {
    row["model_origin"]: row for row in factor_table(Path(__file__).with_name("bcr_model_discounts.csv"))
}

CONDITIONS = {
    **SHARED_CONDITIONS,
    "no_natural_ecosystem_converted": Text(
        "the project converts no natural ecosystem", "el proyecto no transforma ningún ecosistema natural"
    ),
    "no_invasive_species": Text("no invasive species is planted or tended", "no se planta ni maneja especie invasora"),
    "no_flood_irrigation": Text("there is no flood irrigation", "no hay riego por inundación"),
    "no_drainage": Text("drainage has no effect to speak of", "el drenaje no tiene efecto apreciable"),
    "soil_disturbed_once": Text(
        "the soil is not disturbed twice in 20 years", "el suelo no se altera dos veces en 20 años"
    ),
    "soil_conservation_practices": Text(
        "any disturbance of the soil follows good conservation practice",
        "toda alteración del suelo sigue buenas prácticas de conservación",
    ),
    "soil_disturbed_only_to_plant": Text(
        "the soil is disturbed only to prepare the site for planting",
        "el suelo solo se altera al preparar el sitio para plantar",
    ),
    "litter_left_on_site": Text("the litter stays on the site", "la hojarasca se queda en el sitio"),
    "baseline_pools_not_rising": Text(
        "soil, litter and dead wood would not gain carbon without the project",
        "sin el proyecto, el suelo, la hojarasca y la madera muerta no ganarían carbono",
    ),
    "maps_1_to_10000": Text(
        "the land cover maps are at 1:10,000 or finer", "los mapas de cobertura son a escala 1:10 000 o más detallada"
    ),
    "not_temporarily_unstocked": Text(
        "the land was not bare only for a time, after a cut or a natural event, nor growing back to forest unaided",
        "el terreno no estaba despejado de paso, por una corta o un hecho natural, ni volvía a bosque por sí solo",
    ),
    "expansion_area_validated": Text(
        "the area of expansion, and the criteria for adding land, were set at validation",
        "el área de expansión y los criterios para añadir tierras se fijaron en la validación",
    ),
    "added_areas_like_validated": Text(
        "added areas meet the standard and the law, with the validated activities, additionality, tenure and baseline",
        "las áreas añadidas cumplen el estándar y la ley, con las actividades, adicionalidad, tenencia y línea base "
        "validadas",
    ),
    "default_data_best_available": Text(
        "each species' default data are the nearest to be had, for the same ecological zone: local, then national, "
        "then global",
        "los datos por defecto de cada especie son los más cercanos que hay, de la misma zona ecológica: locales, "
        "nacionales y, por último, mundiales",
    ),
    "family_data_checked": Text(
        "data taken from a species' family were checked to apply to it",
        "se comprobó que los datos tomados de la familia de una especie le son aplicables",
    ),
    "earlier_trees_untouched": Text(
        "earlier trees are not cut, harmed or counted (else set parameters.baseline_tco2e_ha_yr)",
        "los árboles anteriores no se cortan, dañan ni cuentan (si no, indique parameters.baseline_tco2e_ha_yr)",
    ),
    "national_inventory_models": Text(
        "the biomass models are those of the national inventory (else set parameters.model_origin)",
        "los modelos de biomasa son los del inventario nacional (si no, indique parameters.model_origin)",
    ),
}
if TYPE_CHECKING:
    Declarations = Settings
else:
    Declarations = declarations_model(CONDITIONS)

_NO_SUCH_ORIGIN = Text(
    "There is no model origin {name}.{hint} Use one of {known}.",
    "No existe el origen de modelo {name}.{hint} Use uno de {known}.",
)


class SoilEntry(Settings):
    """A stratum's soil class and former use, which choose the reference stock and the three factors of eq. 17."""

    type: Literal["high_activity_clay", "low_activity_clay", "sandy", "spodic", "volcanic"] = setting(
        ..., "The IPCC soil class"
    )
    land_use: Literal["long_term_cropland", "short_term_cropland", "grassland"] = setting(
        ..., "The land's use before the project"
    )
    management: Literal[
        "full_tillage", "reduced_tillage", "non_degraded", "moderately_degraded", "severely_degraded"
    ] = setting(..., "A tillage for cropland, or a state for grassland")
    inputs: Literal["low", "medium", "high_without_manure", "unfertilised", "fertilised"] = setting(
        ..., "One of the first three for cropland, or of the last two for grassland"
    )
    disturbed_pct: float = setting(0, "The share of the area that site preparation disturbs", "%", ge=0, le=100)
    climate: Climate | None = setting(None, "This stratum's climate region; else site.climate")
    reference_tc_ha: float | None = setting(None, "Replaces the IPCC's reference stock", "tC/ha", gt=0, le=1000)
    land_use_factor: float | None = setting(None, "Replaces the IPCC's factor for land use", gt=0, le=3)
    management_factor: float | None = setting(None, "Replaces the IPCC's factor for management", gt=0, le=3)
    inputs_factor: float | None = setting(None, "Replaces the IPCC's factor for inputs", gt=0, le=3)


def _rate(pool: str) -> Any:
    return setting(0, f"What the baseline's {pool} would gain", "tCO2e/ha/yr", ge=0, le=1000)


class BaselinePools(Settings):
    """The baseline's yearly gain in each pool of eq. 9, in tCO2e/ha/yr."""

    trees: float = _rate("trees")
    shrubs: float = _rate("shrubs")
    dead_wood: float = _rate("dead wood")
    litter: float = _rate("litter")


def rates_by_pool(key: str, rates: float | BaselinePools) -> dict[str, Working]:
    """Give the baseline that project.yaml has under this key, by pool. A single rate is that of the trees."""
    if isinstance(rates, BaselinePools):
        return {pool: Working.parameter(f"{key}.{pool}", rate) for pool, rate in rates}
    return {"trees": Working.parameter(key, rates)}


def _one_rate_or_by_pool(value: Any) -> float | BaselinePools:
    """Validate only the form that was given: a union would report a bad value twice, once for each form."""
    if isinstance(value, dict | BaselinePools):
        return BaselinePools.model_validate(value)
    rate: float = TypeAdapter(BaselinePools.model_fields["trees"].rebuild_annotation()).validate_python(value)
    return rate


class ArrStratum(StratumEntry):
    """One entry under `strata`, which may describe the stratum's soil and baseline."""

    soil: SoilEntry | None = setting(None, "Its soil and former use; needed with soil in pools")
    baseline_tco2e_ha_yr: float | BaselinePools | None = setting(
        None, "Its own baseline, in place of the parameter", "tCO2e/ha/yr"
    )

    @field_validator("baseline_tco2e_ha_yr", mode="plain")
    @classmethod
    def _one_form(cls, value: Any) -> float | BaselinePools | None:
        return None if value is None else _one_rate_or_by_pool(value)


class ModelDiscount(Settings):
    """The two keys that give a model discount (table 3)."""

    model_origin: str | None = setting(
        None, f"Its discount replaces that for sampling. One of {', '.join(MODEL_DISCOUNTS)}"
    )
    model_discount_pct: float | None = setting(None, "The model discount; else model_origin's", "%", ge=0, le=100)

    @field_validator("model_origin")
    @classmethod
    def _in_the_table(cls, name: str | None) -> str | None:
        if name is not None and name not in MODEL_DISCOUNTS:
            hint, known = did_you_mean(name, MODEL_DISCOUNTS), ", ".join(MODEL_DISCOUNTS)
            raise ValueError(_NO_SUCH_ORIGIN.format(name=name[:60], hint=hint, known=known))
        return name


class SpeciesModel(ModelDiscount):
    """One entry under `models`: where a species' data come from (section 13), and its own model discount."""

    data_from: Literal["project", "local_study", "national_inventory", "global_inventory"] | None = setting(
        None, "The least local source of its equation, density and ratios. A regional inventory counts as national"
    )
    data_for: Literal["species", "genus", "family", "mixed_species"] | None = setting(
        None, "The widest group for which they were published"
    )


class ArrParameters(ModelDiscount, ClearingBurnParameters, BioCarbonParameters):
    """The values under `parameters`, with the document's as defaults."""

    baseline_tco2e_ha_yr: float | BaselinePools = setting(
        0, "The baseline: one rate, or one for each pool", "tCO2e/ha/yr"
    )
    dead_wood_pct: float | None = setting(None, "Dead wood over trees; else the site decides", "%", ge=0, le=100)
    litter_pct: float | None = setting(None, "Litter over trees; else the site decides", "%", ge=0, le=100)
    litter_carbon_fraction: float = setting(0.37, "Carbon in sampled litter", "", usual="at_most", gt=0, le=1)
    shrub_carbon_fraction: float = setting(0.47, "Carbon in shrubs", "", _SHRUBS, gt=0, le=1)
    shrub_root_ratio: float = setting(0.4, "Shrubs' roots over their above-ground mass", "", _SHRUBS, ge=0, le=5)
    shrub_biomass_ratio: float = setting(0.1, "Shrubs at full cover, over the forest's mass", "", _SHRUBS, gt=0, le=1)
    shrub_least_cover_pct: float = setting(5, "Under this cover shrubs count as zero", "%", _SHRUBS, ge=0, le=100)
    soil_loss_pct: float = setting(
        10, "The share of its stock that disturbed soil loses", "%", usual="at_least", ge=0, le=100
    )
    soil_free_disturbance_pct: float = setting(
        10, "Up to this disturbed area nothing is lost", "%", usual="at_most", ge=0, le=100
    )
    soil_years: int = setting(
        20, "How long the soil takes to reach its reference", "years", AR_TOOL16, "at_least", ge=1, le=200
    )
    soil_most_gain_tc_ha_yr: float = setting(
        0.8, "The most that it gains", "tC/ha/yr", AR_TOOL16, usual="at_most", ge=0, le=100
    )

    _one_form = field_validator("baseline_tco2e_ha_yr", mode="plain")(_one_rate_or_by_pool)

    def baselines_per_ha_yr(self) -> dict[str, Working]:
        """Give each pool's baseline in tCO2e/ha/yr (eq. 9). A single rate is that of the trees."""
        return rates_by_pool("baseline_tco2e_ha_yr", self.baseline_tco2e_ha_yr)


class ArrConfig(BioCarbonConfig):
    """The project.yaml of a `bcr-arr` project."""

    other_places: ClassVar = {
        "activity": ("parameters",),
        "registration_date": ("parameters", "declarations"),
        "parameters.gwp": ("",),
    }

    parameters: ArrParameters = Field(default_factory=ArrParameters, description="Overrides the methodology's defaults")
    strata: dict[str, ArrStratum] = Field(  # type: ignore[assignment]
        default_factory=dict, description="Values for one stratum, by its name"
    )
    pools: tuple[Literal["trees", "shrubs", "dead_wood", "litter", "soil"], ...] = setting(
        (), "The pools that count beside trees"
    )
    sampled_pools: tuple[Literal["dead_wood", "litter"], ...] = setting(
        (), "The pools that count by their quadrats, and not as a share of the trees"
    )
    models: dict[str, SpeciesModel] = Field(
        default_factory=dict, description="Where each species' model and data come from; `default` serves any other"
    )
    activity: str | None = setting(None, "restoration waives the rule on earlier cover; a contract may have its own")
    registration_date: Day | None = setting(None, "The day of registration; areas may be added for two years more")
    declarations: Declarations = Field(default_factory=Declarations, description="Conditions that the holder states")
