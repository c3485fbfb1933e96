"""The Basque Country's ex ante calculator for biomass and soil: one balance for each project, with no inventory."""

from pathlib import Path

from rodal.accounting.eligibility.cadastre import CADASTRE_VOCABULARY
from rodal.accounting.eligibility.declarations import declarations_skeleton
from rodal.accounting.inventory.land import Land, survey_land
from rodal.accounting.project import Project
from rodal.carbon.equation import stated_in
from rodal.core.columns import POSITIVE, Column
from rodal.core.language import Language, Text
from rodal.intake.tables import CONTRACTS
from rodal.methodologies.base import Methodology
from rodal.methodologies.ihobe_ex_ante import equations as eq
from rodal.methodologies.ihobe_ex_ante.balance import work_out_balance
from rodal.methodologies.ihobe_ex_ante.config import CITATION, CONDITIONS, ExAnteConfig
from rodal.methodologies.ihobe_ex_ante.decisions import DECISIONS, NOTICES
from rodal.methodologies.ihobe_ex_ante.results import EX_ANTE_BALANCES, EX_ANTE_PLANTINGS, EX_ANTE_PROJECTS
from rodal.methodologies.ihobe_ex_ante.rules import observe_eligibility
from rodal.methodologies.ihobe_ex_ante.soil import observe_soil
from rodal.methodologies.ihobe_ex_ante.vegetation import observe_farmland, observe_felling, observe_planting

PARCELS = CONTRACTS.with_columns(
    CONTRACTS.by_name["species"].optional(),
    CONTRACTS.by_name["planting_year"].optional(),
    Column("parcel_area_ha", "number", Text("The whole parcel's area", "La de toda la parcela"), "ha", limits=POSITIVE),
    vocabulary=CADASTRE_VOCABULARY,
)

_SKELETON = Text(
    """# The values below are placeholders: replace each with your own.
permanence_years: 30        # at least 30 for forest, and 10 otherwise
municipality: Amurrio
# promoter: your name
soil:
  organic_matter_pct: 3     # or carbon_pct; with no analysis, stock_tc_ha alone
  bulk_density_g_cm3: 1.3
  lithology: 7              # for a future forest: the group on the guide's map
current:
  land_use: grassland       # annual_crop, perennial_crop, grassland, scrub or forest
  management: nominal       # for a crop: full_tillage, reduced_tillage or no_tillage
  inputs: medium
  # forest_since_1989: false
  # cropland_years: 20      # for a crop that becomes pasture
future:
  land_use: forest          # any other use takes management and inputs, and no planting
  planting:
    - {species: Quercus robur, trees: 1000}   # trees that will survive; rotation_years and area_ha for clear felling
""",
    """# Los valores siguientes son de muestra: cambie cada uno por el suyo.
permanence_years: 30        # al menos 30 para bosque, y 10 en los demás casos
municipality: Amurrio
# promoter: su nombre
soil:
  organic_matter_pct: 3     # o carbon_pct; sin análisis, solo stock_tc_ha
  bulk_density_g_cm3: 1.3
  lithology: 7              # para un bosque futuro: el grupo del mapa de la guía
current:
  land_use: grassland       # annual_crop, perennial_crop, grassland (pasto), scrub (matorral) o forest
  management: nominal       # en un cultivo: full_tillage, reduced_tillage o no_tillage
  inputs: medium
  # forest_since_1989: false
  # cropland_years: 20      # para un cultivo que pasa a pasto
future:
  land_use: forest          # cualquier otro uso lleva management e inputs, y no planting
  planting:
    - {species: Quercus robur, trees: 1000}   # pies que sobrevivirán; rotation_years y area_ha si hay corta a hecho
""",
)


class IhobeExAnte(Methodology[ExAnteConfig, Land]):
    """Credits in advance a share of what soil and vegetation are expected to gain over the permanence."""

    name = "ihobe-ex-ante"
    title = Text("Ihobe's ex ante calculator for biomass and soil", "Calculadora ex ante de biomasa y suelo de Ihobe")
    citation = CITATION
    config_model = ExAnteConfig
    tables = (PARCELS,)
    results = (EX_ANTE_PROJECTS, EX_ANTE_BALANCES, EX_ANTE_PLANTINGS)
    equations = stated_in(eq)
    decisions = DECISIONS
    notices = NOTICES

    def examine(self, project: Project[ExAnteConfig]) -> Land:
        """Read the parcels, and check eligibility, the soil, and any forest that is felled or planted."""
        land = survey_land(project)
        observe_eligibility(project, land)
        observe_soil(project)
        if project.config.current.land_use == "forest":
            observe_felling(project)
        if project.config.future.land_use == "forest":
            observe_planting(project, float(land.joining_ha.sum()))
        elif project.config.current.land_use != "forest":
            observe_farmland(project)
        return land

    def compute(self, project: Project[ExAnteConfig], examined: Land) -> None:
        """Work out the balance (eq. 3 to 5), and credit its usable share."""
        work_out_balance(project, examined)

    def skeleton(self, language: Language) -> str:
        """Give placeholder keys for a grassland that becomes an oak wood, and the declarations."""
        return _SKELETON.in_(language) + declarations_skeleton(CONDITIONS, language)

    def write_example(self, portfolio: Path) -> None:
        """Write a made-up oak planting in Zuia."""
        from rodal.examples.land_use_change import write_oak_wood

        write_oak_wood(portfolio / "robledal-de-zuia")


METHODOLOGY = IhobeExAnte()
