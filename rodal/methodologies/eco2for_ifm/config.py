"""eco2for's keys and defaults."""

from typing import ClassVar, Literal

from pydantic import Field

from rodal.accounting.config import RODAL, InventoryConfig, InventoryParameters
from rodal.accounting.eligibility.declarations import declarations_model
from rodal.accounting.other_places import KeysInOtherPlaces
from rodal.core.language import Text
from rodal.intake.config import setting
from rodal.intake.settings import Settings

CITATION = "eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad"

CONDITIONS = {
    "poor_stand": Text(
        "the stand is too sparse, has stopped growing or lacks vigour",
        "la masa tiene poca densidad, ha dejado de crecer o carece de vigor",
    ),
    "forest_in_spain": Text(
        "the land is forest in Spain, with over 20 % cover and trees that reach 3 m",
        "el terreno es bosque en España, con más del 20 % de cabida cubierta y árboles que alcanzan 3 m",
    ),
    "tenure": Text(
        "the promoter holds the land, its management and its removals",
        "el promotor es titular del terreno, de su gestión y de sus absorciones",
    ),
    "mapped": Text(
        "a GIS map and a legal description give the limits of each parcel",
        "un mapa SIG y una descripción legal delimitan cada parcela",
    ),
    "growth_models": Text(
        "each growth model comes from a national inventory, ten years of use, a sound fit or a scientific source",
        "cada modelo de crecimiento procede de un inventario nacional, diez años de uso, un buen ajuste o una fuente "
        "científica",
    ),
    "approved_plan": Text(
        "there is an approved management plan, and it lacks this activity",
        "hay un plan de gestión aprobado, y no incluye esta actividad",
    ),
    "native_species": Text(
        "every species is native or naturalised, and none is invasive",
        "todas las especies son nativas o naturalizadas, y ninguna es invasora",
    ),
    "denser_or_richer": Text(
        "the activity is planting that makes the stand denser or richer in species",
        "la actividad es una densificación o una plantación de enriquecimiento",
    ),
    "dead_wood_not_lower": Text(
        "dead wood fares better with the project than in the baseline",
        "la madera muerta evoluciona mejor con el proyecto que en la línea base",
    ),
    "old_stand_unharmed": Text(
        "the project neither degrades the forest nor slows the vegetation that was there",
        "el proyecto no degrada el bosque ni frena la vegetación que ya había",
    ),
    "little_regeneration": Text(
        "without the project, nothing would resprout or regenerate, or less than is planted",
        "sin el proyecto no habría rebrote ni regeneración, o serían menores que lo plantado",
    ),
    "planting_told_apart": Text(
        "under option A, the new planting can be told from the older trees",
        "en la opción A, la nueva plantación se distingue del arbolado anterior",
    ),
    "no_burning": Text("no biomass is burnt", "no se quema biomasa"),
    "no_fertiliser": Text("there is no fertiliser to speak of", "no se fertiliza, o solo de forma insignificante"),
    "no_displacement": Text("no earlier activity is displaced", "no se desplaza ninguna actividad anterior"),
    "beyond_the_law": Text(
        "the project goes beyond the law and current practice",
        "el proyecto va más allá de la ley y de la práctica actual",
    ),
    "not_fully_subsidised": Text(
        "public funds do not pay for all of it", "los fondos públicos no lo financian por completo"
    ),
    "barrier": Text(
        "a financial or customary barrier would otherwise stop it",
        "una barrera financiera o de costumbre lo impediría de otro modo",
    ),
    "monitoring_plan": Text(
        "a written monitoring plan sets the strata and sizes the sample by an accepted method",
        "un plan de monitoreo escrito fija los estratos y dimensiona la muestra con un método aceptado",
    ),
}
Declarations = declarations_model(CONDITIONS)


class BaselineDescription(Settings):
    """The keys under `baseline_description`: the management without the project, in the six parts of section 7."""

    forest: str | None = setting(None, "What identifies the forest")
    species: str | None = setting(None, "The main species that would be cut")
    allowable_cut: str | None = setting(None, "How much may be cut")
    rotation: str | None = setting(None, "The rotations")
    silviculture: str | None = setting(None, "The silvicultural model")
    harvest_plan: str | None = setting(None, "The year, stand and volume of each planned cut")


class Subsidy(Settings):
    """One entry of `subsidies`: a public grant for this activity, other than for its carbon."""

    name: str = setting(..., "The grant, and who offers it", min_length=1)
    amount_eur: float = setting(..., "The most that the project could get; 0 if it is not eligible", "EUR", ge=0)


class IfmParameters(InventoryParameters):
    """The values under `parameters`, with their defaults."""

    buffer_pct: float = setting(
        10, "The guarantee pool's share of the net", "%", f"{CITATION}, eq. 22", usual="at_least", ge=0, le=100
    )
    max_years_between_campaigns: int = setting(
        5, "After this a stratum is overdue", "years", usual="at_most", ge=1, le=100
    )
    measurable_age_years: int = setting(5, "From this age a stratum should have plots", "years", ge=0, le=100)
    carbon_fraction: float = setting(0.47, "Carbon in dry mass, unless a species says", usual="at_most", gt=0, le=1)
    min_dbh_cm: float = setting(5, "Stems at or under this diameter are left out", "cm", usual="at_least", ge=0)
    inventory_option: Literal["A", "B"] = setting(
        "B", "A: only the new planting is measured. B: the whole stand is", "", RODAL
    )
    charge_growth_before_joining: bool = setting(
        False, "No effect: under option B, land always joins at the baseline of that day", "", RODAL
    )
    dead_wood_pct: float = setting(
        8, "Dead wood, as a share of the trees", "%", f"{CITATION}, eq. 12", usual="at_most", ge=0, le=100
    )
    waste_pct: float = setting(
        19, "Cut wood that becomes no product", "%", f"{CITATION}, eq. 15", usual="at_least", ge=0, le=100
    )
    initial_inventory_year: int | None = setting(
        None, "The year of the inventory that gives year 0 of growth, which is grown forward", ge=1900, le=2300
    )
    rotation_years: int | None = setting(None, "One whole rotation, which growth should cover", "years", ge=1, le=500)


class IfmConfig(KeysInOtherPlaces, InventoryConfig):
    """The project.yaml of an `eco2for-ifm` project."""

    other_places: ClassVar = {"parameters.initial_inventory_year": ("",), "parameters.rotation_years": ("",)}

    permanence_years: int | None = setting(None, "How long the forest is kept: 30 or more", "years", ge=1, le=500)
    pools: tuple[Literal["trees", "dead_wood", "wood_products"], ...] = setting(
        (), "Pools counted beside the trees, in both scenarios"
    )
    baseline_description: BaselineDescription = Field(
        default_factory=BaselineDescription, description="The management without the project, in your own words"
    )
    subsidies: tuple[Subsidy, ...] | None = setting(None, "Every public grant on offer; [] if there is none")
    investment_eur: float | None = setting(None, "The activity's cost, which the grants must not cover", "EUR", gt=0)
    equation_evidence: dict[str, str] = Field(
        default_factory=dict, description="For each measured species, where its equation is shown to suit it"
    )
    parameters: IfmParameters = Field(default_factory=IfmParameters, description="Overrides the methodology's defaults")
    declarations: Declarations = Field(  # type: ignore[valid-type]
        default_factory=Declarations, description="The conditions that the promoter states, each true or false"
    )
