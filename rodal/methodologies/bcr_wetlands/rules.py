"""Each stratum's activity, and which land the draft admits. Sections 5, 8, 9 and 12.2.1."""

from collections.abc import Sequence
from typing import Literal

from rodal.accounting.boundaries.cover_changes import CoverChange
from rodal.accounting.eligibility.covers import (
    COVER_COLUMNS,
    Cover,
    contracts_with_covers,
    cover_kinds,
    covers_in,
    observe_fact,
)
from rodal.accounting.eligibility.declarations import list_condition, observe_declarations
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by
from rodal.core.columns import Column
from rodal.core.language import Text
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.bcr_wetlands.config import CONDITIONS, WetlandConfig
from rodal.methodologies.biocarbon_covers import observe_mapped_covers

Activity = Literal["restoration", "conservation"]
ACTIVITIES: tuple[Activity, ...] = ("restoration", "conservation")
COARSEST_SCALE = 25_000
LEAST_ACCURACY_PCT = 80

CONTRACTS = contracts_with_covers(
    Column(
        "activity", "text", Text("The same across a stratum", "La misma en todo el estrato"), "", True, None, ACTIVITIES
    )
)

_BARRED_COVERS = {"restoration": ("natural",), "conservation": ("planted_forest", "transformed")}
_WHEN = (Text("at the start", "al inicio"), Text("five years before the start", "cinco años antes del inicio"))
_COVER = {
    "restoration": Text("restored land had no natural cover ", "la tierra restaurada no tenía cobertura natural "),
    "conservation": Text("conserved land had natural cover ", "la tierra conservada tenía cobertura natural "),
}
_MAPS = {
    "scale": Text("the maps are at 1:25,000 or finer", "los mapas son a escala 1:25 000 o más detallada"),
    "accuracy_pct": Text("the maps are at least 80 % accurate", "los mapas tienen una exactitud del 80 % o más"),
}

MIXED_ACTIVITIES = error(
    "stratum_with_two_activities",
    Holds(),
    "Contract {contract_id} is under {activity}, and others of stratum {name} are not. Give each activity its "
    "own stratum.",
    "El contrato {contract_id} es de {activity}, y otros del estrato {name} no. Dé a cada actividad su propio estrato.",
)
MAPS_NOT_STATED = warning(
    "not_declared",
    Holds(),
    "Not stated: {condition}. Set {column}.",
    "Sin declarar: {condition}. Indique {column}.",
)
MAPS_FALL_SHORT = warning(
    "maps_fall_short",
    Holds(),
    "{column} is {given}, and the methodology asks for this: {condition}. Use better maps, or justify it to the "
    "verifier.",
    "{column} es {given}, y la metodología pide esto: {condition}. Use mejores mapas o justifíquelo al verificador.",
)


def strata_by_activity(project: Project[WetlandConfig], land: Land) -> dict[Activity, list[str]]:
    """List the restored strata and the conserved ones, and refuse a stratum that mixes the two activities."""
    activity = land.table.labels("activity")
    known = activity.is_in(*ACTIVITIES)
    table, stratum, activity = land.table.take(known), land.stratum[known], activity[known]
    strata = group_by(stratum.codes)
    agrees = activity.codes == activity.codes[strata.first][strata.index]
    project.observe(MIXED_ACTIVITIES, agrees, table, "activity", name=stratum)
    names, activities = stratum[strata.first].strings(), activity[strata.first]
    return {name: list(names[activities.is_in(name)]) for name in ACTIVITIES}


def observe_eligibility(
    project: Project[WetlandConfig], land: Land, conserves: bool, mapped: Sequence[CoverChange] = ()
) -> None:
    """Check the earlier cover that each activity needs, the maps' quality, and the declarations that apply.

    `mapped` is what the cover maps show in each contract.
    """
    config = project.config
    natural: Cover = "natural"
    own = dict.fromkeys(config.conservation.natural_classes, natural) | config.covers
    for activity in ACTIVITIES:
        table = land.table.take(land.table.labels("activity").is_in(activity))
        for column, when in zip((cover.name for cover in COVER_COLUMNS), _WHEN, strict=True):
            kind = covers_in(project, table, column, own)
            broken = ~kind.blank & (kind.is_in(natural) != (activity == "conservation"))
            item, condition = f"{activity}_{column}", _COVER[activity] + when
            observe_fact(project, table, item, column, condition, broken, ~kind.blank)
    known, listed = cover_kinds(own), config.conservation.natural_classes
    barred = [_BARRED_COVERS.get(activity, ()) for activity in land.table.text("activity")]
    # Once the natural classes are listed, a class with no known word is not one of them.
    observe_mapped_covers(
        project, land, mapped, lambda name: known(name) or ("transformed" if listed else None), barred
    )

    scale, accuracy_pct = config.maps.scale, config.maps.accuracy_pct
    verdicts = {
        "scale": None if scale is None else scale <= COARSEST_SCALE,
        "accuracy_pct": None if accuracy_pct is None else accuracy_pct >= LEAST_ACCURACY_PCT,
    }
    for key, met in verdicts.items():
        column, condition = f"maps.{key}", _MAPS[key]
        project.observe(MAPS_NOT_STATED, met is not None, column=column, condition=condition)
        project.observe(
            MAPS_FALL_SHORT, met is not False, column=column, condition=condition, given=getattr(config.maps, key)
        )
        list_condition(project, f"maps_{key}", condition, met)
    restores = bool(land.table.labels("activity").is_in("restoration").any())
    zero_baseline = restores and not config.parameters.baseline_tco2e_ha_yr
    applies = {
        "omitted_pools_justified": not {"aquatic", "litter", "dead_wood"} <= set(config.pools),
        "no_natural_cover_cleared": restores,
        "earlier_cover_not_removed": zero_baseline,
        "earlier_cover_not_harmed": zero_baseline,
        "leakage_belt_within_reach": conserves,
        "reference_region_like_project": conserves,
    }
    conditions = {key: text for key, text in CONDITIONS.items() if applies.get(key, True)}
    observe_declarations(project, config.declarations, conditions)
