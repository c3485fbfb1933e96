"""How fast natural cover was lost before the project, in its reference region and its leakage belt."""

import math
from dataclasses import dataclass

import numpy as np

from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.headings import SHOWN_AREA, shown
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

_ZONE = shown("zone", "text", "Zone", "Zona", meaning="reference_region, leakage_belt or project")
COVER_CHANGES = ResultSpec(
    "cover_changes",
    "The change matrix of the reference period: one row for each zone and pair of classes",
    (
        _ZONE,
        shown("from_class", "text", "From", "De", meaning="The class in the first map"),
        shown("to_class", "text", "To", "A", meaning="The class in the second map"),
        SHOWN_AREA,
        shown("from_natural", "boolean", "Was natural", "Era natural"),
        shown("to_natural", "boolean", "Is natural", "Es natural"),
    ),
    Text("Land cover change matrix", "Matriz de cambio de coberturas"),
)
LOSS_RATES = ResultSpec(
    "loss_rates",
    "The past loss of natural cover in the reference region and the leakage belt",
    (
        _ZONE,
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
    "{column} is not set, and land_cover gives no natural area for it. Set it, or add that zone's rows to land_cover "
    "and list conservation.natural_classes.",
    "Falta {column}, y land_cover no le da superficie natural. Indíquelo, o añada las filas de esa zona a land_cover "
    "y enumere conservation.natural_classes.",
)
AREAS_DISAGREE = warning(
    "natural_area_disagrees",
    Holds(),
    "{column} is {given} ha, which is used, but land_cover gives {mapped} ha. Check both.",
    "{column} es {given} ha, y es lo que se usa, pero land_cover da {mapped} ha. Revise ambos.",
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
    "No row of land_cover has the class {name}.{hint} A natural class that is misspelt changes the loss rate.",
    "Ninguna fila de land_cover tiene la clase {name}.{hint} Una clase natural mal escrita cambia la tasa de pérdida.",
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


def read_loss_rates(project: Project[WetlandConfig]) -> LossRates | None:
    """Work out and store the past loss rates (eq. 27 and 29); None unless both zones are described."""
    settings = project.config.conservation
    mapped = _mapped_natural_ha(project)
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


def _mapped_natural_ha(project: Project[WetlandConfig]) -> dict[tuple[str, str], float]:
    """Store `land_cover` as the change matrix, and give each zone's natural_from_ha and natural_to_ha from it."""
    table, listed = project.tables["land_cover"], project.config.conservation.natural_classes
    if not len(table):
        return {}
    zone, before, after = (table.labels(name) for name in ("zone", "from_class", "to_class"))
    classes, natural_names = [*before.names, *after.names], set(map(plain, listed))
    project.observe(
        UNKNOWN_CLASS,
        [plain(name) in map(plain, classes) for name in listed],
        column="conservation.natural_classes",
        name=list(listed),
        hint=lambda index: did_you_mean(listed[index], classes),
    )
    natural = {
        key: table.labels(column).lookup(lambda name: plain(name) in natural_names, False, bool)
        for key, column in _AREAS.items()
    }
    order, area_ha = np.lexsort((after.codes, before.codes, zone.codes)), table.numbers("area_ha")
    project.store(
        COVER_CHANGES,
        zone=zone[order],
        from_class=before[order],
        to_class=after[order],
        area_ha=area_ha[order],
        from_natural=natural["natural_from_ha"][order] if listed else None,
        to_natural=natural["natural_to_ha"][order] if listed else None,
    )
    return {
        (name, key): math.fsum(area_ha[zone.is_in(name) & rows & (area_ha > 0)])
        for name in zone.names
        for key, rows in natural.items()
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
            record(project, Used(f"{key}.{area}", mapped_ha, "ha", project.tables["land_cover"].origins[0].file, True))
    if not all(areas_ha.values()):
        return None
    figures = {"from_year": zone.from_year, "to_year": zone.to_year, **areas_ha}
    rate = eq.LOSS_RATE.worked(**{part: Working.parameter(f"{key}.{part}", value) for part, value in figures.items()})
    project.store_records(LOSS_RATES, [{"zone": name, **figures, "loss_pct_yr": 100 * rate.value}])
    return rate
