"""The change matrix of land cover, from two dated maps. The `gis` extra is imported only if there are maps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rodal.accounting.boundaries.cover_maps import COVER_MAPS, CoverMaps, reworded
from rodal.accounting.boundaries.examining import needs_extra
from rodal.accounting.boundaries.map_files import gis_versions
from rodal.accounting.headings import SHOWN_AREA, shown
from rodal.accounting.project import Project
from rodal.carbon.days import years_later
from rodal.core.columns import Between, ResultSpec
from rodal.core.errors import InputError
from rodal.core.language import Text
from rodal.core.rules import warning

YEARS_BEFORE = 5

SHOWN_ZONE = shown("zone", "text", "Zone", "Zona", meaning="reference_region, leakage_belt or project")
COVER_CHANGES = ResultSpec(
    "cover_changes",
    "The change matrix of the reference period: one row for each zone and pair of classes",
    (
        SHOWN_ZONE,
        shown("from_class", "text", "From", "De", meaning="The class in the first map"),
        shown("to_class", "text", "To", "A", meaning="The class in the second map"),
        SHOWN_AREA,
        shown("from_natural", "boolean", "Was natural", "Era natural"),
        shown("to_natural", "boolean", "Is natural", "Es natural"),
    ),
    Text("Land cover change matrix", "Matriz de cambio de coberturas"),
)

OTHER_DATE = warning(
    "cover_map_date",
    Between(-366, 366),
    "{column} is {day}, over a year from {wanted}, the day whose cover the methodology asks for. Use a nearer map.",
    "{column} es {day}, a más de un año del {wanted}, el día cuya cobertura pide la metodología. Use un mapa más "
    "cercano.",
)


class CoverChange(NamedTuple):
    """The area of a zone, or of a contract, that went from one class to another."""

    place: str
    from_class: str
    to_class: str
    area_ha: float


@dataclass(frozen=True)
class MappedChanges:
    """What the two maps give in each zone, and in each contract of the boundaries."""

    zones: list[CoverChange] = field(default_factory=list)
    contracts: list[CoverChange] = field(default_factory=list)


def read_cover_maps(project: Project[Any]) -> MappedChanges:
    """Lay the two maps of `cover_maps` over each other. Without them, or with a finding that says why, it is empty."""
    maps: CoverMaps | None = project.config.cover_maps
    names = [file.name for file in project.files if file.table.startswith(COVER_MAPS)]
    if not (maps and names):
        return MappedChanges()
    start = project.config.start_date
    for key, day, wanted in (
        ("before", maps.before.date, years_later(start, -YEARS_BEFORE)),
        ("after", maps.after.date, start),
    ):
        project.observe(OTHER_DATE, (day - wanted).days, column=f"{COVER_MAPS}.{key}.date", day=day, wanted=wanted)
    try:
        if not gis_versions():
            raise reworded(needs_extra(names[0]), COVER_MAPS)
        from rodal.accounting.boundaries.cover_overlay import overlay_covers

        return MappedChanges(*([CoverChange(*cell) for cell in cells] for cells in overlay_covers(project, maps)))
    except InputError as refusal:
        project.findings += refusal.findings
        return MappedChanges()


def store_cover_changes(
    project: Project[Any], changes: Sequence[CoverChange], is_natural: Callable[[str], bool | None]
) -> None:
    """Store the change matrix of each zone in `cover_changes`."""
    names = [each.name for each in COVER_CHANGES.fields]
    rows = [(*change, is_natural(change.from_class), is_natural(change.to_class)) for change in sorted(changes)]
    project.store_records(COVER_CHANGES, [dict(zip(names, row, strict=True)) for row in rows])
