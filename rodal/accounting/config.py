"""The keys of project.yaml for methodologies that measure trees."""

from fractions import Fraction
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from rodal.carbon import shared_equations
from rodal.carbon.biomass import EQUATIONS, Allometry, own_equation
from rodal.carbon.formula import FormulaError
from rodal.carbon.heights import HeightModel
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.intake.config import Parameters, ProjectConfig, setting
from rodal.intake.settings import Settings
from rodal.intake.tables import WOOD_DENSITY_LIMITS

RODAL = "Rodal's default"
AR_TOOL14 = shared_equations.AR_TOOL14
USUAL_BEF, USUAL_ROOT_RATIO, USUAL_CARBON_FRACTION = Between(high=3.4), Between(high=1.16), Between(high=0.55)
"""The IPCC's highest default expansion factor, and the top of its ranges for forests' roots and carbon."""
USUAL_WOOD_DENSITY = Between(high=1.1)
"""Only a few ironwoods are denser: a higher figure is likely to be that of green wood."""

_NO_SUCH_EQUATION = Text(
    "There is no equation {name}.{hint} Use {known}, or your own as above_ground_kg or volume_m3.",
    "No existe la ecuación {name}.{hint} Use {known}, o una propia como above_ground_kg o volume_m3.",
)
_ONE_FORMULA = Text(
    "Give one formula, as above_ground_kg or as volume_m3.", "Dé una sola fórmula, como above_ground_kg o volume_m3."
)
_TOO_LONG = Text(
    "The formula of {species} has {length} characters; the most allowed is {most}. "
    "limits.formula_characters raises it.",
    "La fórmula de {species} tiene {length} caracteres; el máximo es {most}. limits.formula_characters lo aumenta.",
)


def exact_share(percentage: float) -> Fraction:
    """Convert a percentage to an exact share: 12.2 is 61/500, which no binary float is."""
    return Fraction(repr(float(percentage))) / 100


class OwnFormula(Settings):
    """A user's own equation for a species, as a mass or as a volume."""

    above_ground_kg: str | None = setting(None, "Dry mass, in d (cm), h (m) and rho (t/m3)", "kg")
    volume_m3: str | None = setting(None, "Stem volume, in the same; it is multiplied by rho and bef", "m3")

    @model_validator(mode="after")
    def _only_one(self) -> Self:
        if (self.above_ground_kg is None) == (self.volume_m3 is None):
            raise ValueError(_ONE_FORMULA)
        return self

    @property
    def text(self) -> str:
        """The formula as the user wrote it, whichever key holds it."""
        return self.above_ground_kg or self.volume_m3 or ""

    def equation(self) -> Allometry:
        """Parse the formula into an Allometry. Raises FormulaError if the text is not plain arithmetic."""
        return own_equation(self.text, gives_volume=self.volume_m3 is not None)


class SpeciesEntry(Settings):
    """One entry under `species`. A key that is left out keeps the methodology's value."""

    equation: str | OwnFormula | None = setting(None, f"One of {', '.join(EQUATIONS)}, or your own formula")
    wood_density: float | None = setting(
        None,
        "Basic wood density",
        "t/m3",
        usual=USUAL_WOOD_DENSITY,
        ge=WOOD_DENSITY_LIMITS.low,
        le=WOOD_DENSITY_LIMITS.high,
    )
    bef: float | None = setting(
        None, "Biomass expansion factor, for a volume; 1.15 if left out", usual=USUAL_BEF, gt=0, le=10
    )
    root_ratio: float | None = setting(
        None, "Roots over above-ground mass; else a root model gives it", usual=USUAL_ROOT_RATIO, ge=0, le=5
    )
    carbon_fraction: float | None = setting(
        None, "Carbon in dry mass; else the parameter of that name", usual=USUAL_CARBON_FRACTION, gt=0, le=1
    )
    increment_m3_ha_yr: float | None = setting(None, "Growth, for the projection", "m3/ha/yr", ge=0, le=200)
    dbh_range_cm: tuple[float, float] | None = setting(None, "The diameters for which the equation holds", "cm")
    long_lived_pct: float | None = setting(None, "Cut wood that becomes long-lived products", "%", ge=0, le=100)
    medium_lived_pct: float | None = setting(None, "Cut wood that becomes medium-lived products", "%", ge=0, le=100)
    source: str | None = setting(None, "Where these values come from")

    @field_validator("equation", mode="plain")
    @classmethod
    def _known_or_own(cls, value: Any) -> str | OwnFormula | None:
        if value is None or isinstance(value, OwnFormula):
            return value
        if isinstance(value, dict):
            return OwnFormula.model_validate(value)
        name = str(value).strip().lower()
        if name not in EQUATIONS:
            hint = did_you_mean(name, EQUATIONS)
            raise ValueError(_NO_SUCH_EQUATION.format(name=name[:60], hint=hint, known=", ".join(EQUATIONS)))
        return name

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.dbh_range_cm and not 0 <= self.dbh_range_cm[0] < self.dbh_range_cm[1]:
            raise ValueError(Text("dbh_range_cm is [least, greatest].", "dbh_range_cm es [mínimo, máximo]."))
        if (self.long_lived_pct or 0) + (self.medium_lived_pct or 0) > 100:
            raise ValueError(
                Text(
                    "long_lived_pct and medium_lived_pct add up to over 100.",
                    "long_lived_pct y medium_lived_pct suman más de 100.",
                )
            )
        return self


class StratumEntry(Settings):
    """One entry under `strata`."""

    initial_stock_tco2e_ha: float | None = setting(
        None, "The trees' stock on the stratum's first day; 0 if left out", "tCO2e/ha", ge=0, le=100_000
    )


class InventoryParameters(Parameters):
    """The `parameters` of a tree inventory. A subclass gives `buffer_pct` and the gap between campaigns a default."""

    plots_by_contract: ClassVar[bool] = False
    """Whether the protocol lays plots contract by contract, so that they are no random sample of a stratum."""

    buffer_pct: float = setting(..., "The share of the net that is held in reserve", "%", ge=0, le=100)
    max_years_between_campaigns: int = setting(..., "After this a stratum is overdue", "years", ge=1, le=100)
    carbon_fraction: float = setting(
        0.47, "Carbon in dry mass, unless a species says", "", AR_TOOL14, "at_most", gt=0, le=1
    )
    min_dbh_cm: float = setting(0, "Stems at or under this diameter are left out", "cm", RODAL, ge=0)
    plot_weights: Literal["equal", "area"] = setting(
        "equal", "equal: the plain mean of a stratum's plots. area: each contract counts for its area"
    )
    height_model: HeightModel = setting("log_linear", "The curve that estimates heights", "", RODAL)
    measurable_age_years: int = setting(2, "From this age a stratum should have plots", "years", RODAL, ge=0, le=100)


class InventoryConfig(ProjectConfig):
    """The project.yaml of a methodology that measures trees in plots."""

    crediting_years: int | None = setting(None, "The length of a projection from increments", "years", ge=1, le=200)
    plots: Literal["temporary", "permanent"] = setting(
        "temporary", "permanent: a plot id names the same ground in every campaign", "", RODAL
    )
    parameters: InventoryParameters = Field(description="Overrides the methodology's defaults")
    species: dict[str, SpeciesEntry] = Field(
        default_factory=dict, description="Laid over the methodology's own; `default` serves any other species"
    )
    strata: dict[str, StratumEntry] = Field(default_factory=dict, description="Values for one stratum, by its name")

    @model_validator(mode="after")
    def _formulas_parse(self) -> Self:
        most = self.limits.formula_characters
        for name, entry in self.species.items():
            if isinstance(entry.equation, OwnFormula):
                if len(entry.equation.text) > most:
                    raise ValueError(_TOO_LONG.format(species=name, length=len(entry.equation.text), most=most))
                try:
                    entry.equation.equation()
                except FormulaError as refusal:
                    raise ValueError(Text(f"For {name}, ", f"En {name}, ") + refusal.text) from None
        return self
