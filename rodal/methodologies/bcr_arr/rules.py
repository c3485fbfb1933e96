"""Which land BCR0001 admits. Sections 6, 10 and 11."""

import numpy as np

from rodal.accounting.eligibility.covers import contracts_with_covers, covers_in, observe_fact
from rodal.accounting.eligibility.declarations import list_condition, observe_declarations
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.carbon.days import first_of_january, years_later
from rodal.core.columns import Column
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.bcr_arr.config import CONDITIONS, ArrConfig

YEARS_TO_ADD_AREAS = 2
_RESTORATION_STEMS = ("restor", "restaur", "rehabilit", "reabilit", "recover", "recuper")

CONTRACTS = contracts_with_covers(
    Column(
        "activity", "text", Text("restoration waives the rule on cover", "restauración exime de la regla de cobertura")
    ),
    Column("wetland", "boolean", Text("Whether the land is a wetland", "Si el terreno es un humedal")),
    Column("organic_soil", "boolean", Text("Whether it has organic soil", "Si tiene suelo orgánico")),
    Column("added_on", "date", Text("The day it was added, if after validation", "Día de alta, si es tras validar")),
)

_COVERS = {
    "cover_at_start": Text(
        "the land had no forest or other natural cover at the start, unless it is restored",
        "el terreno no tenía bosque ni otra cobertura natural al inicio, salvo que se restaure",
    ),
    "cover_5_years_before": Text(
        "the land had no forest or other natural cover five years before, unless it is restored",
        "el terreno no tenía bosque ni otra cobertura natural cinco años antes, salvo que se restaure",
    ),
}
_EXCLUDED_LAND = {
    "wetland": Text("the land is no wetland", "el terreno no es un humedal"),
    "organic_soil": Text("the land has no organic soil", "el terreno no tiene suelo orgánico"),
}
_ADDED_AREAS = Text(
    "added areas start after the validated ones, and come within two years of registration",
    "las áreas añadidas empiezan después de las validadas y llegan en los dos años siguientes al registro",
)

STARTS_TOO_EARLY = error(
    "added_area_starts_early",
    Holds(),
    "Contract {contract_id} was added after validation but starts on {day}, before the validated areas ({first}). "
    "Correct its dates, or take it out.",
    "El contrato {contract_id} se añadió tras la validación pero empieza el {day}, antes que las áreas validadas "
    "({first}). Corrija sus fechas o retírelo.",
)
ADDED_TOO_LATE = error(
    "added_area_too_late",
    Holds(),
    "Contract {contract_id} was added on {added_on}, and areas could be added until {last}, two years after "
    "registration. Correct the date, or take it out.",
    "El contrato {contract_id} se añadió el {added_on}, y se podían añadir áreas hasta el {last}, dos años tras el "
    "registro. Corrija la fecha o retírelo.",
)
NO_REGISTRATION = warning(
    "eligibility_not_stated",
    Holds(),
    "Some contracts have an added_on, which cannot be checked without registration_date. Set it.",
    "Hay contratos con added_on, que no se puede comprobar sin registration_date. Indíquela.",
)


def observe_eligibility(project: Project[ArrConfig], land: Land, model_discounted: bool) -> None:
    """Check the land's earlier cover, wetland, organic soil and added areas, and the declarations that apply."""
    config, table = project.config, land.table
    restored = table.labels("activity").lookup(_restores, _restores(config.activity or ""), bool)
    planted = table.take(~restored)
    for column, condition in _COVERS.items():
        kind = covers_in(project, planted, column, config.covers)
        observe_fact(project, planted, column, column, condition, kind.is_in("natural", "planted_forest"), ~kind.blank)
    for column, condition in _EXCLUDED_LAND.items():
        broken = table.numbers(column) == 1
        observe_fact(project, table, f"no_{column}", column, condition, broken, ~table.blank(column))
    _observe_added_areas(project, land)

    waived = {
        "national_inventory_models": model_discounted,
        "earlier_trees_untouched": any(rate.value for rate in config.parameters.baselines_per_ha_yr().values()),
        "litter_left_on_site": not {"litter", "soil"} & set(config.pools),
    }
    conditions = {key: text for key, text in CONDITIONS.items() if not waived.get(key)}
    observe_declarations(project, config.declarations, conditions)


def _restores(activity: str) -> bool:
    """Tell whether an activity's name speaks of restoration, rehabilitation or recovery."""
    return any(word.startswith(_RESTORATION_STEMS) for word in plain(activity).split())


def _observe_added_areas(project: Project[ArrConfig], land: Land) -> None:
    """Check that areas added after validation start no earlier than the others, and were added in time."""
    table, registered = land.table, project.config.registration_date
    added = ~table.blank("added_on")
    if not added.any():
        return
    # A contract's own start, which the project's may have moved later.
    planted = first_of_january(np.clip(table.numbers("planting_year", blank=2300), 1900, 2300).astype(int))
    starts = np.where(table.blank("start_date"), planted, table.dates("start_date"))
    first = np.datetime64(project.config.start_date) if added.all() else starts[~added].min()
    project.observe(STARTS_TOO_EARLY, ~(added & (starts < first)), table, "added_on", day=starts, first=first)
    project.observe(NO_REGISTRATION, registered is not None, column="registration_date")
    if registered:
        last = years_later(registered, YEARS_TO_ADD_AREAS)
        project.observe(ADDED_TOO_LATE, ~(table.dates("added_on") > np.datetime64(last)), table, "added_on", last=last)
    list_condition(project, "added_areas", _ADDED_AREAS, True if registered else None)
