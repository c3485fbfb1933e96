"""Leakage from farming that the project displaces. BioCarbon BCR0001 v4.0, after CDM AR-TOOL15."""

from pathlib import Path
from typing import Any

import numpy as np

from rodal.accounting.emissions.events import Events
from rodal.accounting.project import Project
from rodal.carbon import shared_equations as shared
from rodal.core.columns import NOT_NEGATIVE, Column, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, error, warning
from rodal.intake.config import setting
from rodal.intake.settings import Settings
from rodal.intake.tables import AREA_HA, DATE

EXEMPTIONS = (
    "existing_grazing_land",
    "ungrazed_grassland",
    "abandoned_cropland",
    "forest_without_clearing",
    "zero_grazing",
)
MOST_ABANDONED_YEARS = 5
_SOURCE = "BioCarbon BCR0001 v4.0"
_LOSSES = ("tree_biomass_t_ha", "shrub_biomass_t_ha", "soil_loss_tc_ha")


def _amount(name: str, en: str, es: str, unit: str = "") -> Column:
    return Column(name, "number", Text(en, es), unit, limits=NOT_NEGATIVE)


DISPLACEMENTS = TableSpec(
    "displacements",
    Text("Land that receives displaced farming", "Tierras que reciben la actividad agropecuaria desplazada"),
    (
        DATE,
        AREA_HA,
        Column("exemption", "text", Text("Why it causes no leakage", "Por qué no causa fugas"), choices=EXEMPTIONS),
        _amount("tree_biomass_t_ha", "Above-ground trees on that land", "Biomasa aérea de sus árboles", "t/ha"),
        _amount("shrub_biomass_t_ha", "Above-ground shrubs on that land", "Biomasa aérea de sus arbustos", "t/ha"),
        _amount("soil_loss_tc_ha", "Soil carbon that it loses", "Carbono que pierde su suelo", "tC/ha"),
        _amount("animals", "The herd on that land", "El hato en esas tierras"),
        _amount("carrying_capacity", "The herd that it can carry", "El hato que soportan"),
        _amount("abandoned_years", "How long it lay abandoned", "Tiempo que llevaban abandonadas", "years"),
        Column("drains_wetland", "boolean", Text("Whether it drains a wetland", "Si drena un humedal")),
    ),
    keeps_further_columns=True,
    measured="area_ha",
    vocabulary=Path(__file__).parents[1] / "vocabulary.yaml",
)

DRAINS_WETLAND = error(
    "displacement_drains_wetland",
    Holds(),
    "This displacement drains a wetland, which the methodology does not allow.",
    "Este desplazamiento drena un humedal, lo que la metodología no permite.",
)
EXEMPTION_VOID = warning(
    "exemption_void",
    Holds(),
    "The exemption {exemption} does not hold: the herd is above capacity, or the land lay abandoned for over five "
    "years. The leakage is counted.",
    "La exención {exemption} no vale: el hato supera la capacidad de carga, o la tierra llevaba más de cinco años "
    "abandonada. Se cuenta la fuga.",
)
NOTHING_LOST = warning(
    "displacement_without_losses",
    Holds(),
    "This displacement has no exemption that holds, and no biomass or soil loss, so it counts as zero. Fill them in.",
    "Este desplazamiento no tiene exención válida ni biomasa o pérdida de suelo, y cuenta como cero. Complételas.",
)


class LeakageParameters(Settings):
    """The factors of the land that displaced farming clears."""

    leakage_carbon_fraction: float = setting(0.47, "Carbon in the cleared biomass", "", _SOURCE, "at_least", gt=0, le=1)
    leakage_dead_matter_factor: float = setting(
        1.1, "Adds dead matter to cleared trees", "", _SOURCE, "at_least", ge=1, le=10
    )
    leakage_tree_root_ratio: float = setting(0.25, "Roots of the cleared trees", "", _SOURCE, "at_least", ge=0, le=5)
    leakage_shrub_root_ratio: float = setting(0.4, "Roots of the cleared shrubs", "", _SOURCE, "at_least", ge=0, le=5)


def displacement_leakage(project: Project[Any], parameters: LeakageParameters) -> Events:
    """Work out each displacement's leakage (`shared_equations.DISPLACEMENT`); zero where an exemption holds."""
    table = project.tables["displacements"]
    claimed = ~table.blank("exemption")
    overgrazed = table.numbers("animals") > table.numbers("carrying_capacity")
    void = claimed & (overgrazed | (table.numbers("abandoned_years") > MOST_ABANDONED_YEARS))
    counts = ~claimed | void
    project.observe(DRAINS_WETLAND, table.numbers("drains_wetland") != 1, table, "drains_wetland")
    project.observe(EXEMPTION_VOID, ~void, table, "exemption")
    no_losses = np.logical_and.reduce([table.left_empty(name) for name in _LOSSES])
    project.observe(NOTHING_LOST, ~counts | ~no_losses, table)

    factors = {name: getattr(parameters, name) for name in LeakageParameters.model_fields}
    losses = {name: table.numbers(name, blank=0) for name in _LOSSES}
    inputs = {"not_exempt": counts.astype(float), "area_ha": table.numbers("area_ha"), **losses, **factors}
    exemption = table.labels("exemption")
    return Events.worked(table, "leakage", "displacement", shared.DISPLACEMENT, inputs, exemption=exemption)
