"""eco2for's keys and defaults."""

from typing import ClassVar, Literal

from pydantic import Field

from rodal.accounting.config import RODAL, InventoryConfig, InventoryParameters
from rodal.accounting.eligibility.declarations import declarations_model
from rodal.accounting.other_places import KeysInOtherPlaces
from rodal.core.language import Text
from rodal.intake.config import setting

CITATION = "eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad"

CONDITIONS = {
    "forest_in_spain": Text(
        "the land is forest in Spain, with over 20 % cover and trees that reach 3 m",
        "el terreno es bosque en España, con más del 20 % de cabida cubierta y árboles que alcanzan 3 m",
    ),
    "tenure": Text(
        "the promoter holds the land, its management and its removals",
        "el promotor es titular del terreno, de su gestión y de sus absorciones",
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
}
Declarations = declarations_model(CONDITIONS)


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
    min_dbh_cm: float = setting(5, "Stems at or under this diameter are left out", "cm", ge=0)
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
    parameters: IfmParameters = Field(default_factory=IfmParameters, description="Overrides the methodology's defaults")
    declarations: Declarations = Field(  # type: ignore[valid-type]
        default_factory=Declarations, description="The conditions that the promoter states, each true or false"
    )
