"""FONAFIFO's defaults."""

from typing import ClassVar

from pydantic import Field

from rodal.accounting.config import AR_TOOL14, InventoryConfig, InventoryParameters
from rodal.accounting.eligibility.declarations import declarations_model
from rodal.accounting.emissions.displacements import LeakageParameters
from rodal.accounting.inventory.species import DEFAULT_BEF, Published
from rodal.carbon.working import Working
from rodal.core.language import Text
from rodal.intake.config import setting
from rodal.methodologies.fonafifo_ucc import equations

CITATION = "FONAFIFO, Proyecto de Compensación Guanacaste III"
_BASELINE = f"{CITATION}, eq. 5"
_IMN = "Instituto Meteorológico Nacional 2023, as cited by FONAFIFO"

SPECIES = {
    "Tectona grandis": {
        "equation": Published("chave2014", f"{CITATION}, eq. 6"),
        "wood_density": Published(0.5, "Muñoz and Moreno 2013, as cited by FONAFIFO"),
        "bef": Published(1.3, "IPCC 2003, as cited by FONAFIFO"),
        "root_ratio": Published(0.16, "Kraenzel et al. 2003, as cited by FONAFIFO"),
        "increment_m3_ha_yr": Published(11.4, "Cubero and Rojas 1999, as cited by FONAFIFO"),
    },
    "Gmelina arborea": {
        "equation": Published("burbano_melina", f"{CITATION}, section 7.2"),
        "wood_density": Published(0.34, "Global Wood Density Database, Central America", stand_in=True),
        "bef": Published(DEFAULT_BEF, AR_TOOL14, stand_in=True),
        "root_ratio": Published(0.24, "Cairns et al. 1997, as cited by FONAFIFO"),
    },
}

CONDITIONS = {
    "psa_contracts": Text(
        "all the land is under reforestation contracts of the PSA programme",
        "toda la tierra está bajo contratos de reforestación del programa de PSA",
    ),
    "not_wetland": Text("none of the land is wetland", "ninguna parte de la tierra es humedal"),
    "additional": Text(
        "the removals would not have happened without the project", "las remociones no se habrían dado sin el proyecto"
    ),
    "pasture_or_crops": Text(
        "without the project, the land would have stayed pasture or cropland with few trees",
        "sin el proyecto, la tierra habría seguido en pasto o cultivo con pocos árboles",
    ),
    "areas_reviewed": Text(
        "each contract's planted area is reviewed every year, and each change is in the registry",
        "el área plantada de cada contrato se revisa cada año, y cada cambio consta en el registro",
    ),
    "random_plots": Text(
        "the plots are circles placed at random in each contract, and none is centred on a tree",
        "las parcelas son círculos ubicados al azar en cada contrato, y ninguna tiene un árbol por centro",
    ),
    "instruments": Text(
        "diameters are taken with a tape at 1.3 m, and heights with a hypsometer or clinometer",
        "los diámetros se toman con cinta a 1,3 m, y las alturas, con hipsómetro o clinómetro",
    ),
    "current_fuel_factors": Text(
        "the fuel factors are those of the IMN's list for each year",
        "los factores de los combustibles son los de la lista del IMN de cada año",
    ),
}
Declarations = declarations_model(CONDITIONS)


class UccParameters(LeakageParameters, InventoryParameters):
    """The values under `parameters`, with the document's as defaults."""

    plots_by_contract: ClassVar[bool] = True

    buffer_pct: float = setting(
        12.2, "The share of the net that is held in reserve", "%", usual="at_least", ge=0, le=100
    )
    max_years_between_campaigns: int = setting(
        4, "After this a stratum is overdue", "years", usual="at_most", ge=1, le=100
    )
    carbon_fraction: float = setting(0.5, "Carbon in dry mass, unless a species says", usual="at_most", gt=0, le=1)
    confidence_pct: float = setting(
        90, "Confidence level of a stratum's interval", "%", AR_TOOL14, usual="at_least", ge=50, le=99.9
    )
    baseline_tco2e_ha_yr: float | None = setting(
        None, "The baseline; else the next five give it", "tCO2e/ha/yr", ge=0, le=10_000
    )
    baseline_increment_m3_ha_yr: float = setting(
        0.099, "Growth of the pasture's trees", "m3/ha/yr", _BASELINE, "at_least", ge=0, le=200
    )
    baseline_wood_density: float = setting(0.52, "Their wood density", "t/m3", _BASELINE, "at_least", gt=0, le=1.4)
    baseline_bef: float = setting(1.7, "Their biomass expansion factor", "", _BASELINE, "at_least", gt=0, le=10)
    baseline_root_ratio: float = setting(0.26, "Their root ratio", "", _BASELINE, "at_least", ge=0, le=5)
    baseline_carbon_fraction: float = setting(0.5, "Their carbon fraction", "", _BASELINE, "at_least", gt=0, le=1)
    gwp_ch4: float = setting(21, "Global warming potential of methane", "", _IMN, usual="at_least", gt=0, le=10_000)
    gwp_n2o: float = setting(
        310, "Global warming potential of nitrous oxide", "", _IMN, usual="at_least", gt=0, le=10_000
    )
    projected_emissions_pct: float = setting(
        1, "The projection's emissions, as a share of growth", "%", usual="at_least", ge=0, le=100
    )

    def baseline_per_ha_yr(self) -> Working:
        """Give the baseline in tCO2e/ha/yr: the project's own, or else the pasture's trees by eq. 5."""
        if self.baseline_tco2e_ha_yr is not None:
            return Working.given("baseline_tco2e_ha_yr", self.baseline_tco2e_ha_yr)
        return equations.BASELINE.worked(**dict(self))


class UccConfig(InventoryConfig):
    """The project.yaml of a `fonafifo-ucc` project."""

    parameters: UccParameters = Field(default_factory=UccParameters, description="Overrides the methodology's defaults")
    declarations: Declarations = Field(  # type: ignore[valid-type]
        default_factory=Declarations, description="The conditions that only a person can state, each true or false"
    )
