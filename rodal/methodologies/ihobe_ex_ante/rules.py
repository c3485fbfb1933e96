"""What the calculator accepts, the guide's project type, and what registration still needs. Ihobe, annex I."""

import numpy as np

from rodal.accounting.eligibility.cadastre import references_of
from rodal.accounting.eligibility.declarations import NOT_DECLARED, list_condition
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.carbon.days import ONE_DAY, years_later
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.ihobe_ex_ante import factors
from rodal.methodologies.ihobe_ex_ante.config import CONDITIONS, CROPS, PASTURES, ExAnteConfig
from rodal.methodologies.ihobe_ex_ante.parcels import observe_parcels

REFERENCE_CHARACTERS = 20
CROPLAND_YEARS = 20
PRE_REGISTRATION_YEARS = 2
PROJECT_TYPES = {
    "A": Text("Land that becomes forest", "Tierra que pasa a ser bosque"),
    "B": Text("Forest whose management changes", "Bosque que cambia de gestión"),
    "C": Text("Burnt forest that is replanted", "Bosque incendiado que se repuebla"),
    "D": Text("Other forest management", "Otra gestión forestal"),
    "E": Text("Cropland whose management changes", "Cultivo que cambia de gestión"),
    "F": Text("Pasture whose management changes", "Pasto que cambia de gestión"),
    "G": Text("Cropland that becomes pasture", "Cultivo que pasa a ser pasto"),
}
NATIONAL_REGISTRY_TYPES = {"A": "A", "C": "B"}
"""MITECO's type for each of the guide's that it takes."""

UNKNOWN_MUNICIPALITY = error(
    "unknown_municipality",
    Holds(),
    "municipality is «{given}», which is not among those of the Basque Country.{hint} Correct the name.",
    "municipality es «{given}», que no está entre los municipios del País Vasco.{hint} Corrija el nombre.",
)
SHORT_PERMANENCE = error(
    "permanence_too_short",
    Between(low=10),
    "permanence_years is {value}; a future use of {land_use} needs at least {low}.",
    "permanence_years es {value}; un uso futuro de {land_use} exige al menos {low}.",
)
SMALL_FOREST = error(
    "area_too_small",
    Between(low=1 - 1e-9),
    "The parcels add up to {value} ha; a forest has at least 1 ha. Check the areas and their unit.",
    "Las parcelas suman {value} ha; un bosque tiene al menos 1 ha. Revise las superficies y su unidad.",
)
FOREST_CLEARED = error(
    "forest_converted",
    Holds(),
    "The current use is forest and the future one {land_use}. Turning forest into another use is not eligible.",
    "El uso actual es bosque y el futuro, {land_use}. No se admite convertir un bosque a otro uso.",
)
NOT_USED = warning(
    "key_not_used",
    Holds(),
    "{column} does not apply where the use is {land_use}, and is not used. Remove it, or correct land_use.",
    "{column} no se aplica si el uso es {land_use}, y no se usa. Quítelo o corrija land_use.",
)
NO_TYPE = warning(
    "no_project_type",
    Holds(),
    "A change from {current} to {future} fits none of the guide's project types, A to G, so a registry may refuse it.",
    "El cambio de {current} a {future} no encaja en ninguna tipología de la guía, de la A a la G, y un registro "
    "podría rechazarlo.",
)
HISTORY_NOT_STATED = warning(
    "not_declared",
    Holds(),
    "Type A needs land that has not been forest since 1989. If it is so, set {column} to false.",
    "El tipo A exige que el terreno no haya sido bosque desde 1989. Si es así, ponga {column} en false.",
)
CROPLAND_NOT_STATED = warning(
    "not_declared",
    Holds(),
    "Type G needs land that has been cropland for the last 20 years. Give its years as cropland in {column}.",
    "El tipo G exige que el terreno haya sido cultivo los últimos 20 años. Indique cuántos lleva así en {column}.",
)
NOT_STARTED = warning(
    "registration_needs",
    Holds(),
    "The project starts on {start}, and cannot be registered before then. From {opens} you may apply to pre-register.",
    "El proyecto empieza el {start} y no puede inscribirse antes. Desde el {opens} puede pedir la preinscripción.",
)
NOT_REGISTRABLE = warning(
    "registration_needs",
    Holds(),
    "Registration needs this, which the project lacks: {condition}.",
    "La inscripción exige esto, que el proyecto no cumple: {condition}.",
)
_FROM_2013 = Text("the project starts in 2013 or later", "el proyecto empieza en 2013 o después")
_REFERENCES = Text(
    "each parcel has a cadastral reference of 20 characters",
    "cada parcela tiene una referencia catastral de 20 caracteres",
)
_NO_RECENT_FOREST = Text("the land has not been forest since 1989", "el terreno no ha sido bosque desde 1989")
_LONG_CROPLAND = Text(
    "the land has been cropland for the last 20 years", "el terreno ha sido cultivo durante los últimos 20 años"
)
_UNDER_WAY = Text("the project is under way", "el proyecto está en marcha")
_STARTS_SOON = Text(
    "to be pre-registered, the project starts in under 2 years",
    "para preinscribirse, el proyecto empieza en menos de 2 años",
)
_ANY_PROJECT = {
    "municipality": Text("the land is in the Basque Country", "el terreno está en el País Vasco"),
    "project_type": Text("the change fits one of types A to G", "el cambio encaja en una tipología de la A a la G"),
    "permanence": Text(
        "the permanence is at least 10 years, or 30 for a forest, and all the land stays for it",
        "la permanencia es de al menos 10 años, o 30 en un bosque, y todo el terreno la cumple",
    ),
}
_FOREST = {
    "area": Text("the forest covers at least 1 ha", "el bosque ocupa al menos 1 ha"),
    "rotation": Text("no rotation is of 8 years or less", "ningún turno es de 8 años o menos"),
    "one_option": Text("all the planting is under one option, A or B", "toda la plantación sigue una opción, A o B"),
}
_TYPES_OF_CONDITIONS = {
    "forest_thresholds": ("A", "B", "C", "D"),
    "human_action": ("A", "C"),
    "like_the_burnt_forest": ("C",),
    "earlier_management": ("E", "F", "G"),
}
_ASKED_FOR = ("third_party_soil_analysis", "approved_plan", "forest_thresholds")
"""Left out, these are warnings. The rest are only open lines, so that a project which issued without one still does."""
_USES_OF_KEYS = {
    "cropland_years": CROPS,
    **dict.fromkeys(("management", "inputs"), (*CROPS, *PASTURES)),
    **dict.fromkeys(("practice", "age_years"), ("perennial_crop",)),
    **dict.fromkeys(
        ("species", "standing_m3_ha", "long_lived_m3_ha", "harvest_method", "planting", "rotation_years"), ("forest",)
    ),
}


def project_type(config: ExAnteConfig) -> str | None:
    """Give the letter, A to G, of the guide's type for this change of use (annex I), or None if none fits."""
    current, future = config.current, config.future.land_use
    if future == "forest":
        if current.burnt:
            return "C"
        return "B" if current.land_use == "forest" else "D" if current.forest_since_1989 else "A"
    if current.land_use in CROPS:
        return "E" if future in CROPS else "G"
    return "F" if current.land_use in PASTURES and future in PASTURES else None


def observe_eligibility(project: Project[ExAnteConfig], land: Land) -> None:
    """Check the municipality, permanence, change of use and parcels, and list what registration still needs."""
    config, given = project.config, project.config.municipality
    current, future = config.current.land_use, config.future.land_use
    project.observe(
        UNKNOWN_MUNICIPALITY,
        factors.find_municipality(given) is not None,
        column="municipality",
        given=given,
        hint=lambda _: did_you_mean(given, factors.municipalities()),
    )
    rule = SHORT_PERMANENCE.expecting(Between(low=30)) if future == "forest" else SHORT_PERMANENCE
    project.observe(rule, config.permanence_years, column="permanence_years", land_use=future)
    if future == "forest":
        project.observe(SMALL_FOREST, land.joining_ha.sum() or np.nan, land.table, "area_ha", np.array([-1]))
    cleared = current == "forest" and future != "forest"
    project.observe(FOREST_CLEARED, not cleared, column="future.land_use", land_use=future)
    typed = cleared or project_type(config) is not None
    project.observe(NO_TYPE, typed, column="future", current=current, future=future)
    for when, use in (("current", config.current), ("future", config.future)):
        for key in sorted(use.model_fields_set & _USES_OF_KEYS.keys()):
            project.observe(NOT_USED, use.land_use in _USES_OF_KEYS[key], column=f"{when}.{key}", land_use=use.land_use)
    # Whatever breaks one of the others has blocked the project.
    for item, condition in (_ANY_PROJECT | (_FOREST if future == "forest" else {})).items():
        list_condition(project, item, condition, typed or item != "project_type")
    observe_parcels(project, land)
    _observe_start(project)
    _list_registration_needs(project, land)


def _observe_start(project: Project[ExAnteConfig]) -> None:
    """List whether the project is under way when it applies or, failing that, may be pre-registered."""
    start, applied = project.config.start_date, project.config.application_date
    opens = years_later(start, -PRE_REGISTRATION_YEARS) + ONE_DAY
    started, near = (day <= applied if applied else project.has_come(day) for day in (start, opens))
    project.observe(NOT_STARTED, started, column="start_date", start=start, opens=opens)
    list_condition(project, "under_way", _UNDER_WAY, started)
    if not started:
        list_condition(project, "pre_registration", _STARTS_SOON, near)


def _list_registration_needs(project: Project[ExAnteConfig], land: Land) -> None:
    """List the conditions of registration, and warn of any that is not met. None stops the calculation."""
    config, references = project.config, references_of(land.table)
    well_formed = references.lookup(lambda reference: len(reference) == REFERENCE_CHARACTERS, False, bool)
    from_2013, referenced = config.start_date.year >= 2013, bool(well_formed.all())
    project.observe(NOT_REGISTRABLE, from_2013, column="start_date", condition=_FROM_2013)
    list_condition(project, "start_from_2013", _FROM_2013, from_2013)
    first_wrong = np.array([np.argmin(well_formed) if len(well_formed) else -1])
    project.observe(NOT_REGISTRABLE, referenced, land.table, "cadastral_reference", first_wrong, condition=_REFERENCES)
    list_condition(project, "parcel_references", _REFERENCES, None if references.blank.all() else referenced)

    letter = project_type(config)
    for item, condition in CONDITIONS.items():
        if item in _TYPES_OF_CONDITIONS and letter not in _TYPES_OF_CONDITIONS[item]:
            continue
        from_the_map = item == "third_party_soil_analysis" and not config.soil.analysed
        answer, column = False if from_the_map else getattr(config.declarations, item), f"declarations.{item}"
        project.observe(NOT_DECLARED, answer is not None or item not in _ASKED_FOR, column=column, condition=condition)
        project.observe(NOT_REGISTRABLE, answer is not False, column=column, condition=condition)
        list_condition(project, item, condition, answer)

    if letter == "A":
        stated = config.current.forest_since_1989 is not None
        project.observe(HISTORY_NOT_STATED, stated, column="current.forest_since_1989")
        list_condition(project, "not_forest_since_1989", _NO_RECENT_FOREST, stated or None)
    if letter == "G":
        years, column = config.current.cropland_years, "current.cropland_years"
        long_enough = None if years is None else years >= CROPLAND_YEARS
        project.observe(CROPLAND_NOT_STATED, years is not None, column=column)
        project.observe(NOT_REGISTRABLE, long_enough is not False, column=column, condition=_LONG_CROPLAND)
        list_condition(project, "cropland_20_years", _LONG_CROPLAND, long_enough)
