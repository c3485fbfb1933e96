"""How fast natural cover was lost before the project, in its reference region and its leakage belt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rodal.accounting.boundaries.cover_changes import SHOWN_ZONE, CoverChange, store_cover_changes
from rodal.accounting.boundaries.cover_maps import COVER_MAPS
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.headings import shown
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.carbon.working import Working
from rodal.core.columns import NOT_NEGATIVE, Column, ResultSpec, TableSpec
from rodal.core.language import Text
from rodal.core.names import did_you_mean, plain
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.bcr_wetlands import equations as eq
from rodal.methodologies.bcr_wetlands.config import VOCABULARY, LeakageBelt, ReferenceRegion, WetlandConfig

REFERENCE_YEARS = 5
_ZONES = ("reference_region", "leakage_belt", "project")
_AREAS = {"natural_from_ha": "from_class", "natural_to_ha": "to_class"}
_FIVE_YEARS = Text("the reference period lasts five years", "el periodo de referencia dura cinco años")

LAND_COVER = TableSpec(
    "land_cover",
    Text(
        "The area that went from each class of cover to each other in the reference period",
        "La superficie que pasó de cada clase de cobertura a cada otra en el periodo de referencia",
    ),
    (
        Column("zone", "text", Text("Where", "Dónde"), required=True, choices=_ZONES),
        Column("from_class", "text", Text("Its class in the first map", "Su clase en el primer mapa"), required=True),
        Column("to_class", "text", Text("Its class in the second", "Su clase en el segundo"), required=True),
        Column("area_ha", "number", Text("Area", "Superficie"), "ha", True, NOT_NEGATIVE),
    ),
    key=("zone", "from_class", "to_class"),
    measured="area_ha",
    vocabulary=VOCABULARY,
    matrix=("from_class", "to_class", "area_ha"),
)

LOSS_RATES = ResultSpec(
    "loss_rates",
    "The past loss of natural cover in the reference region and the leakage belt",
    (
        SHOWN_ZONE,
        shown("from_year", "integer", "First year", "Año inicial"),
        shown("to_year", "integer", "Last year", "Año final"),
        shown("natural_from_ha", "number", "Natural cover at first", "Cobertura natural inicial", "ha"),
        shown("natural_to_ha", "number", "Natural cover at last", "Cobertura natural final", "ha"),
        shown("loss_pct_yr", "number", "Yearly loss", "Pérdida anual", "%", "100 × ln(from / to) / years, at least 0"),
    ),
    Text("Past loss of natural cover", "Pérdida histórica de cobertura natural"),
)

NO_AREA = error(
    "natural_area_missing",
    Holds(),
    "{column} is not set, and the change matrix gives no natural area for it. Set it, or add that zone to land_cover "
    "or cover_maps and list conservation.natural_classes.",
    "Falta {column}, y la matriz de cambios no le da superficie natural. Indíquelo, o añada esa zona a land_cover o "
    "cover_maps y enumere conservation.natural_classes.",
)
AREAS_DISAGREE = warning(
    "natural_area_disagrees",
    Holds(),
    "{column} is {given} ha, which is used, but the change matrix gives {mapped:.6g} ha. Check both.",
    "{column} es {given} ha, y es lo que se usa, pero la matriz de cambios da {mapped:.6g} ha. Revise ambos.",
)
BELT_AREA_ASSUMED = warning(
    "belt_area_assumed",
    Holds(),
    "{column} is not set, so the {area:.6g} ha of natural cover in the second map stand in. If less of the belt is "
    "monitored, that understates leakage: set it.",
    "Falta {column}, y se usan las {area:.6g} ha de cobertura natural del segundo mapa. Si se monitorea menos, las "
    "fugas se subestiman: indíquelo.",
)
UNKNOWN_CLASS = warning(
    "unknown_cover_class",
    Holds(),
    "The change matrix has no class {name}.{hint} A natural class that is misspelt changes the loss rate.",
    "La matriz de cambios no tiene la clase {name}.{hint} Una clase natural mal escrita cambia la tasa de pérdida.",
)
ZONE_TWICE = error(
    "zone_given_twice",
    Holds(),
    "Zone {zone} is also measured from cover_maps. Remove its rows here, or its outline there.",
    "La zona {zone} también se mide con cover_maps. Quite sus filas de aquí, o su contorno de allí.",
)
OTHER_YEARS = error(
    "cover_map_years",
    Holds(),
    "The years of {column} are not those of cover_maps, {first} and {last}, so the loss rate would be wrong. Correct "
    "either.",
    "Los años de {column} no son los de cover_maps, {first} y {last}, y la tasa de pérdida saldría mal. Corrija unos u "
    "otros.",
)
OTHER_PERIOD = warning(
    "reference_period",
    Holds(),
    "The reference period of {zone} lasts {years} years; the methodology asks for five.",
    "El periodo de referencia de {zone} dura {years} años; la metodología pide cinco.",
)
LATE_PERIOD = warning(
    "reference_period_late",
    Holds(),
    "The reference period of {zone} ends in {year}, after the project began. It should end at the start.",
    "El periodo de referencia de {zone} acaba en {year}, con el proyecto ya empezado. Debería acabar en su inicio.",
)


@dataclass(frozen=True)
class LossRates:
    """The yearly fraction of natural cover lost in the reference region and in the belt, and the belt's area."""

    reference: Working
    belt_rate: Working
    belt: LeakageBelt
    belt_area_ha: float

    def belt_baseline_ha(self) -> Working:
        """Work out the natural cover that the belt would lose in a year without the project (eq. 29)."""
        area = {"conservation_leakage_belt_area_ha": self.belt_area_ha}
        return eq.BELT_BASELINE_LOSS.worked(loss_rate_per_yr=self.belt_rate, **area)


def read_loss_rates(project: Project[WetlandConfig], from_maps: Sequence[CoverChange] = ()) -> LossRates | None:
    """Work out and store the past loss rates (eq. 27 and 29); None unless both zones are described."""
    settings = project.config.conservation
    mapped = _mapped_natural_ha(project, _change_matrix(project, from_maps))
    zones = {"reference_region": settings.reference_region, "leakage_belt": settings.leakage_belt}
    reference, belt = (zone and _loss_rate(project, name, zone, mapped) for name, zone in zones.items())
    if lengths := {zone.to_year - zone.from_year for zone in zones.values() if zone}:
        list_condition(project, "reference_period", _FIVE_YEARS, lengths == {REFERENCE_YEARS})
    if not (reference and belt and settings.leakage_belt):
        return None
    key, area_ha = "conservation.leakage_belt.area_ha", settings.leakage_belt.area_ha
    if area_ha is None:
        area_ha = mapped.get(("leakage_belt", "natural_to_ha"), 0.0)
        project.observe(BELT_AREA_ASSUMED if area_ha else NO_AREA, False, column=key, area=area_ha)
        record(project, Used(key, area_ha, "ha", "the belt's natural cover in the second map"))
    return LossRates(reference, belt, settings.leakage_belt, area_ha)


def _change_matrix(project: Project[WetlandConfig], from_maps: Sequence[CoverChange]) -> list[CoverChange]:
    """Join the zones of `land_cover` and those of the cover maps, whose years must be the reference period's."""
    table, maps = project.tables["land_cover"], project.config.cover_maps
    table = table.take(~(table.blank("zone") | table.blank("from_class") | table.blank("to_class")))
    columns = *map(table.text, ("zone", "from_class", "to_class")), table.numbers("area_ha").tolist()
    typed = [CoverChange(*row) for row in zip(*columns, strict=True)]
    for name in sorted({change.place for change in from_maps}) if maps else ():
        rows = np.flatnonzero(table.labels("zone").is_in(name))[:1]
        project.observe(ZONE_TWICE, [False] * len(rows), table, "zone", rows)
        if maps and (zone := getattr(project.config.conservation, name, None)):
            first, last = maps.before.date.year, maps.after.date.year
            agree = (zone.from_year, zone.to_year) == (first, last)
            project.observe(OTHER_YEARS, agree, column=f"conservation.{name}", first=first, last=last)
    return [*typed, *from_maps]


def _mapped_natural_ha(project: Project[WetlandConfig], changes: Sequence[CoverChange]) -> dict[tuple[str, str], float]:
    """Store the change matrix, and give each zone's natural_from_ha and natural_to_ha from it."""
    if not changes:
        return {}
    listed = project.config.conservation.natural_classes
    classes = sorted({name for change in changes for name in (change.from_class, change.to_class)})
    natural = {name: plain(name) in map(plain, listed) for name in classes}
    project.observe(
        UNKNOWN_CLASS,
        [plain(name) in map(plain, classes) for name in listed],
        column="conservation.natural_classes",
        name=list(listed),
        hint=lambda index: did_you_mean(listed[index], classes),
    )
    store_cover_changes(project, changes, lambda name: natural[name] if listed else None)
    return {
        (zone, key): math.fsum(
            change.area_ha
            for change in changes
            if change.place == zone and natural[getattr(change, column)] and change.area_ha > 0
        )
        for zone in _ZONES
        for key, column in _AREAS.items()
    }


def _loss_rate(
    project: Project[WetlandConfig], name: str, zone: ReferenceRegion, mapped: dict[tuple[str, str], float]
) -> Working | None:
    """Work out and store one zone's yearly rate of loss; None if the zone lacks one of its two natural areas."""
    years, key = zone.to_year - zone.from_year, f"conservation.{name}"
    project.observe(OTHER_PERIOD, years == REFERENCE_YEARS, column=key, zone=name, years=years)
    in_time = zone.to_year <= project.config.start_date.year
    project.observe(LATE_PERIOD, in_time, column=key, zone=name, year=zone.to_year)
    areas_ha = {}
    for area in _AREAS:
        given, mapped_ha = getattr(zone, area), mapped.get((name, area), 0.0)
        areas_ha[area] = given or mapped_ha
        project.observe(NO_AREA, areas_ha[area] > 0, column=f"{key}.{area}")
        if given and mapped_ha:
            agree = math.isclose(given, mapped_ha, rel_tol=0.005)
            project.observe(AREAS_DISAGREE, agree, column=f"{key}.{area}", given=given, mapped=mapped_ha)
        elif mapped_ha:
            table = project.tables["land_cover"]
            source = table.origins[0].file if table.labels("zone").is_in(name).any() else COVER_MAPS
            record(project, Used(f"{key}.{area}", mapped_ha, "ha", source, True))
    if not all(areas_ha.values()):
        return None
    figures = {"from_year": zone.from_year, "to_year": zone.to_year, **areas_ha}
    rate = eq.LOSS_RATE.worked(**{part: Working.parameter(f"{key}.{part}", value) for part, value in figures.items()})
    project.store_records(LOSS_RATES, [{"zone": name, **figures, "loss_pct_yr": 100 * rate.value}])
    return rate
