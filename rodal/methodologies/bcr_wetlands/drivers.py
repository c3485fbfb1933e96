"""The drivers of change, weighed by MICMAC, and the activities that answer them. The draft's sections 10 and 11."""

import numpy as np

from rodal.accounting.headings import shown
from rodal.accounting.project import Project
from rodal.carbon.groups import combined_key, group_by
from rodal.carbon.land_change import direct_weights, indirect_weights
from rodal.core.columns import Between, Column, ResultSpec, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.rules import Filled, Holds, Unique, error, warning
from rodal.methodologies.bcr_wetlands.config import VOCABULARY, WetlandConfig

MOST_DRIVERS = 500

DRIVERS = TableSpec(
    "drivers",
    Text(
        "How much each driver of change influences each other; a list, or a square matrix",
        "Cuánto influye cada motor de transformación en cada otro; una lista o una matriz cuadrada",
    ),
    (
        Column("from_driver", "text", Text("The driver that influences", "El motor que influye"), required=True),
        Column("to_driver", "text", Text("The driver that is influenced", "El motor influido"), required=True),
        Column("score", "integer", Text("From 0, none, to 3, high", "De 0, nula, a 3, alta"), "", True, Between(0, 3)),
    ),
    key=("from_driver", "to_driver"),
    measured="score",
    vocabulary=VOCABULARY,
    matrix=("from_driver", "to_driver", "score"),
)
DRIVER_CLASSES = ResultSpec(
    "drivers",
    "One row for each driver of change, weighed by MICMAC",
    (
        shown("driver", "text", "Driver", "Motor"),
        shown("influence", "number", "Indirect influence", "Influencia indirecta"),
        shown("dependence", "number", "Indirect dependence", "Dependencia indirecta"),
        shown("class", "text", "Class", "Clase", meaning="key, determinant, result or autonomous"),
        shown("direct_influence", "integer", "Direct influence", "Influencia directa"),
        shown("direct_dependence", "integer", "Direct dependence", "Dependencia directa"),
        shown("direct_class", "text", "Direct class", "Clase directa", meaning="The class by the direct values"),
        shown("power", "integer", "Power", "Potencia", meaning="The power of the matrix that gave the indirect values"),
    ),
    Text("Drivers of change", "Motores de transformación"),
    scatter=("driver", "dependence", "influence"),
)

_ACTIVITY_TEXTS = {
    "activity_id": Text("Id", "Id"),
    "description": Text("Activity", "Actividad"),
    "effect": Text("Effect on emissions", "Efecto en las emisiones"),
    "responsible": Text("Who", "Responsable"),
    "schedule": Text("When", "Cronograma"),
    "indicator": Text("Indicator", "Indicador"),
    "target": Text("Target", "Meta"),
}
ACTIVITIES = TableSpec(
    "activities",
    Text("What the project does to conserve and restore", "Lo que hace el proyecto para conservar y restaurar"),
    tuple(Column(name, "text", text, required=name == "activity_id") for name, text in _ACTIVITY_TEXTS.items()),
    key=("activity_id",),
    measured="activity_id",
    vocabulary=VOCABULARY,
)
ACTIVITY_LIST = ResultSpec(
    "activities",
    "One row for each of the project's activities, as it states them",
    tuple(shown(name, "text", text.en, text.es) for name, text in _ACTIVITY_TEXTS.items()),
    Text("Project activities", "Actividades del proyecto"),
)

SPELT_TWICE = error(
    "repeated_key",
    Unique(),
    "The influence of {from_driver} on {to_driver} has another row, spelt otherwise. Keep one.",
    "La influencia de {from_driver} en {to_driver} tiene otra fila, escrita de otro modo. Deje una.",
)
TOO_MANY = error(
    "too_many_drivers",
    Between(high=MOST_DRIVERS),
    "drivers names {value} drivers; the most allowed is {high}. Check that its columns are the right ones.",
    "drivers nombra {value} motores; el máximo es {high}. Compruebe que sus columnas sean las correctas.",
)
INFLUENCES_ITSELF = warning(
    "driver_influences_itself",
    Holds(),
    "{from_driver} has a score of {score} on itself, which is counted. In MICMAC the diagonal is 0.",
    "{from_driver} tiene una calificación de {score} sobre sí mismo, y se cuenta. En MICMAC la diagonal es 0.",
)
INCOMPLETE_ACTIVITY = warning(
    "activity_incomplete",
    Filled(),
    "Activity {activity_id} has no {column}, which the methodology asks for. Fill it in.",
    "La actividad {activity_id} no tiene {column}, que la metodología pide. Complételo.",
)


def weigh_drivers(project: Project[WetlandConfig]) -> None:
    """Store each driver's influence, dependence and class by MICMAC.

    A pair with no row scores 0. Names that differ only in case or accents are one driver.
    """
    table = project.tables["drivers"]
    table = table.take(~table.blank("from_driver") & ~table.blank("to_driver"))
    typed = [table.labels(name) for name in ("from_driver", "to_driver")]
    spelling: dict[str, str] = {}
    for name in (*typed[0].names, *typed[1].names):
        spelling.setdefault(plain(name) or name, name)
    names = np.array(sorted(spelling.values()), dtype=object)
    source, target = (labels.renamed(lambda name: spelling[plain(name) or name]).codes_in(names) for labels in typed)
    spellings, score = np.sort(group_by(*(labels.codes for labels in typed)).first), table.numbers("score", 0)
    project.observe(SPELT_TWICE, combined_key(source, target)[spellings], table, "to_driver", spellings)
    project.observe(INFLUENCES_ITSELF, (source != target) | (score == 0), table, "score")
    project.observe(TOO_MANY, len(names), table, rows=np.array([-1]))
    if not 0 < len(names) <= MOST_DRIVERS:
        return
    scores = np.zeros((len(names), len(names)), int)
    scores[source, target] = np.clip(score, 0, 3)
    direct, indirect = direct_weights(scores), indirect_weights(scores)
    project.store(
        DRIVER_CLASSES,
        driver=Labels.of(names),
        influence=indirect.influence.astype(float),
        dependence=indirect.dependence.astype(float),
        **{"class": indirect.classes()},
        direct_influence=direct.influence.astype(int),
        direct_dependence=direct.dependence.astype(int),
        direct_class=direct.classes(),
        power=indirect.power,
    )


def list_activities(project: Project[WetlandConfig]) -> None:
    """Store the project's activities in order of id, and warn of each detail that one lacks."""
    table = project.tables["activities"]
    table = table.take(np.argsort(table.labels("activity_id").codes, kind="stable"))
    for name in ("effect", "responsible", "schedule", "indicator", "target"):
        project.observe(INCOMPLETE_ACTIVITY, table.left_empty(name), table, name)
    project.store(ACTIVITY_LIST, **{name: table.labels(name) for name in _ACTIVITY_TEXTS})
