"""Which land BCR0001 admits. Sections 6 and 9 to 13."""

import numpy as np

from rodal.accounting.boundaries.cover_changes import read_cover_maps, store_cover_changes
from rodal.accounting.eligibility.covers import contracts_with_covers, cover_kinds, covers_in, observe_fact
from rodal.accounting.eligibility.declarations import list_condition, observe_declarations
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.carbon.days import NEVER, first_of_january, years_later
from rodal.core.columns import Column
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.rules import Holds, error, hold, warning
from rodal.methodologies.bcr_arr.baseline import total_baselines_tco2e_ha_yr
from rodal.methodologies.bcr_arr.config import CONDITIONS, ArrConfig
from rodal.methodologies.bcr_arr.organic_soil import with_tested_soils
from rodal.methodologies.biocarbon_covers import observe_mapped_covers

YEARS_TO_ADD_AREAS = 2
_LEAST_HA = 1e-9
_BARRED_COVERS = ("natural", "planted_forest")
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
STARTS_TOO_LATE = hold(
    "added_area_too_late",
    Holds(),
    "Contract {contract_id} brings {joining_ha:.6g} ha on {day}, and areas could be added only until {last}, two years "
    "after registration. If that land was validated or added in time, give that day in added_on; else take it out.",
    "El contrato {contract_id} aporta {joining_ha:.6g} ha el {day}, y solo se podían añadir áreas hasta el {last}, dos "
    "años tras el registro. Si esa tierra se validó o añadió a tiempo, indique ese día en added_on; si no, retírela.",
)
NO_REGISTRATION = warning(
    "eligibility_not_stated",
    Holds(),
    "Some contracts have an added_on, or start over two years after the project. Whether they came in time cannot be "
    "checked without registration_date. Set it.",
    "Hay contratos con added_on, o que empiezan más de dos años después que el proyecto. Sin registration_date no se "
    "puede comprobar si llegaron a tiempo. Indíquela.",
)


def observe_eligibility(
    project: Project[ArrConfig], land: Land, model_discounted: bool, family_data: bool = False
) -> None:
    """Check the land's earlier cover, wetland, organic soil and added areas, and the declarations that apply."""
    config, table = project.config, with_tested_soils(project, land)
    restored = table.labels("activity").lookup(_restores, _restores(config.activity or ""), bool)
    planted = table.take(~restored)
    for column, condition in _COVERS.items():
        kind = covers_in(project, planted, column, config.covers)
        observe_fact(project, planted, column, column, condition, kind.is_in(*_BARRED_COVERS), ~kind.blank)
    mapped, kind_of = read_cover_maps(project), cover_kinds(config.covers)
    store_cover_changes(project, mapped.zones, lambda name: kind_of(name) == "natural" if kind_of(name) else None)
    observe_mapped_covers(project, land, mapped.contracts, kind_of, [() if own else _BARRED_COVERS for own in restored])
    for column, condition in _EXCLUDED_LAND.items():
        broken = table.numbers(column) == 1
        observe_fact(project, table, f"no_{column}", column, condition, broken, ~table.blank(column))
    adds_areas = _observe_added_areas(project, land)

    pools, baselines = {*config.pools, *config.sampled_pools}, total_baselines_tco2e_ha_yr(config, land)
    waived = {
        "omitted_pools_justified": pools >= {"dead_wood", "litter", "soil"},
        "soil_disturbed_only_to_plant": "soil" not in pools,
        "litter_left_on_site": not {"litter", "soil"} & pools,
        "not_temporarily_unstocked": not len(planted),
        "expansion_area_validated": not adds_areas,
        "added_areas_like_validated": not adds_areas,
        "family_data_checked": not family_data,
        "earlier_trees_untouched": all(baselines.values()),
        "national_inventory_models": model_discounted,
    }
    conditions = {key: text for key, text in CONDITIONS.items() if not waived.get(key)}
    observe_declarations(project, config.declarations, conditions)


def _restores(activity: str) -> bool:
    """Tell whether an activity's name speaks of restoration, rehabilitation or recovery."""
    return any(word.startswith(_RESTORATION_STEMS) for word in plain(activity).split())


def _observe_added_areas(project: Project[ArrConfig], land: Land) -> bool:
    """Check that added areas start no earlier than the others and came in time, and tell whether there are any."""
    table, registered = land.table, project.config.registration_date
    brings_land = (land.renews < 0) | (land.joining_ha > _LEAST_HA)  # what a renewal keeps was there already
    dated = ~table.blank("added_on")
    added = dated & brings_land
    if added.any():
        # A contract's own start, which the project's may have moved later.
        planted = first_of_january(np.clip(table.numbers("planting_year", blank=2300), 1900, 2300).astype(int))
        starts = np.where(table.blank("start_date"), planted, table.dates("start_date"))
        validated = brings_land & ~added
        first = starts[validated].min() if validated.any() else np.datetime64(project.config.start_date)
        project.observe(STARTS_TOO_EARLY, ~(added & (starts < first)), table, "added_on", day=starts, first=first)
    last = years_later(registered or project.config.start_date, YEARS_TO_ADD_AREAS)
    # Land that starts late may have been validated for a later planting, which only a person can say.
    late = ~dated & brings_land & (land.starts > np.datetime64(last)) & (land.starts > min(land.starts, default=NEVER))
    if registered:
        too_late = added & (table.dates("added_on") > np.datetime64(last))
        project.observe(ADDED_TOO_LATE, ~too_late, table, "added_on", last=last)
        details = {"joining_ha": land.joining_ha, "day": land.starts, "holds_from": land.starts.tolist()}
        project.observe(STARTS_TOO_LATE, ~late, table, "added_on", None, last=last, **details)
    unchecked = not registered and bool((added | late).any())
    project.observe(NO_REGISTRATION, not unchecked, column="registration_date")
    list_condition(project, "added_areas", _ADDED_AREAS, None if unchecked or late.any() else True)
    return bool(added.any())
