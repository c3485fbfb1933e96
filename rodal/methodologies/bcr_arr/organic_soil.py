"""The test for organic soil, from a laboratory's figures. BCR0001, section 8."""

import numpy as np

from rodal.accounting.headings import shown
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import first_contract_rows
from rodal.accounting.project import Project
from rodal.core.arrays import Bools
from rodal.core.columns import PERCENT, Between, Column, ResultSpec, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import CONTRACT_ID
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import VOCABULARY, ArrConfig

LEAST_HORIZON_CM, MIXED_DEPTH_CM, LEAST_MIXED_PCT, DRAINED_OVER_PCT = 10, 20, 12, 20
_ROUNDING_PCT = 1e-9

SOIL_TESTS = TableSpec(
    "soil_tests",
    Text("Samples that show whether a contract's soil is organic", "Muestras que indican si un suelo es orgánico"),
    (
        CONTRACT_ID,
        Column(
            "horizon_cm",
            "number",
            Text("Thickness of the organic horizon; 0 if none", "Espesor del horizonte orgánico; 0 si no lo hay"),
            *("cm", True, Between(0, 5000)),
        ),
        Column("carbon_pct", "number", Text("Its organic carbon", "Su carbono orgánico"), "%", True, PERCENT),
        Column(
            "mixed_carbon_pct",
            "number",
            Text("Carbon of the top 20 cm, mixed", "Carbono de los primeros 20 cm, mezclados"),
            *("%", False, PERCENT),
        ),
        Column("clay_pct", "number", Text("Clay", "Arcilla"), "%", limits=PERCENT),
        Column("saturated", "boolean", Text("Waterlogged for over a few days", "Saturado de agua más de unos días")),
    ),
    measured="carbon_pct",
    vocabulary=VOCABULARY,
)
ORGANIC_SOIL_TESTS = ResultSpec(
    "organic_soil_tests",
    "One row for each sample that was tested for organic soil",
    (
        shown("contract_id", "text", "Contract", "Contrato"),
        shown("horizon_cm", "number", "Organic horizon", "Horizonte orgánico", "cm"),
        shown("carbon_pct", "number", "Carbon", "Carbono", "%"),
        shown("mixed_carbon_pct", "number", "Carbon to 20 cm", "Carbono hasta 20 cm", "%"),
        shown("clay_pct", "number", "Clay", "Arcilla", "%"),
        shown("saturated", "boolean", "Waterlogged", "Saturado"),
        shown(
            "mineral", "boolean", "Shown not organic", "Probado no orgánico", meaning="False if blanks leave it open"
        ),
    ),
    Text("Tests for organic soil", "Pruebas de suelo orgánico"),
)

ORGANIC = error(
    "not_eligible",
    Holds(),
    "Contract {contract_id} is not eligible: a horizon of {horizon_cm} cm with {carbon_pct} % of carbon makes this "
    "soil organic. Correct the sample, or take that land out.",
    "El contrato {contract_id} no es elegible: un horizonte de {horizon_cm} cm con un {carbon_pct} % de carbono hace "
    "orgánico este suelo. Corrija la muestra o retire esa tierra.",
)
UNDECIDED = warning(
    "soil_test_undecided",
    Holds(),
    "This sample of contract {contract_id} could be of organic soil. Fill in mixed_carbon_pct, clay_pct and saturated.",
    "Esta muestra del contrato {contract_id} podría ser de suelo orgánico. Complete mixed_carbon_pct, clay_pct y "
    "saturated.",
)


def with_tested_soils(project: Project[ArrConfig], land: Land) -> InputTable:
    """Test each sample, and give the registry with a blank `organic_soil` set to no where every sample is mineral."""
    tests = project.tables["soil_tests"]
    if not len(tests):
        return land.table
    first_contract_rows(project, tests, land)
    surely = _organic(tests, mixed_pct=0, clay_pct=100, saturated=False)
    possibly = _organic(tests, mixed_pct=100, clay_pct=0, saturated=True)
    project.observe(ORGANIC, ~surely, tests, "carbon_pct")
    project.observe(UNDECIDED, surely | ~possibly, tests, "carbon_pct")
    ids, figures = tests.labels("contract_id"), {c.name: tests.numbers(c.name) for c in SOIL_TESTS.columns[1:]}
    order = np.lexsort((*figures.values(), ids.codes))
    wet = [None if np.isnan(value) else bool(value) for value in figures.pop("saturated")[order]]
    columns = {name: values[order] for name, values in figures.items()}
    project.store(ORGANIC_SOIL_TESTS, contract_id=ids[order], saturated=wet, mineral=~possibly[order], **columns)
    mineral = land.contract_id.is_in(*(set(ids.strings()) - set(ids[possibly].strings())))
    return land.table.with_columns(organic_soil=land.table.numbers("organic_soil", np.where(mineral, 0.0, np.nan)))


def _organic(tests: InputTable, mixed_pct: float, clay_pct: float, saturated: bool) -> Bools:
    """Mark the samples that meet criterion 1, and 2 or 3, with these values in their blank cells."""
    horizon_cm, carbon_pct = tests.numbers("horizon_cm"), tests.numbers("carbon_pct")
    rich = (horizon_cm >= MIXED_DEPTH_CM) | (tests.numbers("mixed_carbon_pct", mixed_pct) >= LEAST_MIXED_PCT)
    least_pct = eq.ORGANIC_CARBON(clay_pct=tests.numbers("clay_pct", clay_pct)) - _ROUNDING_PCT
    enough = np.where(tests.numbers("saturated", saturated), carbon_pct >= least_pct, carbon_pct > DRAINED_OVER_PCT)
    return np.asarray((horizon_cm >= LEAST_HORIZON_CM) & rich & enough)
