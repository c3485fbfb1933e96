"""The change matrix of land cover, and what two dated maps say of each contract. The `gis` extra is loaded late."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from rodal.accounting.boundaries.cover_maps import COVER_MAPS, CoverMaps, reworded
from rodal.accounting.boundaries.examining import needs_extra
from rodal.accounting.boundaries.map_files import gis_versions
from rodal.accounting.eligibility.covers import UNKNOWN_COVER
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.headings import SHOWN_AREA, shown
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.carbon.days import years_later
from rodal.core.columns import Between, ResultSpec
from rodal.core.errors import InputError
from rodal.core.language import Text
from rodal.core.rules import hold, warning

NOTICEABLE_PCT = 1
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
_BARRED = (
    "The cover maps show {barred_ha:.4g} ha of contract {contract_id}, {value:.1f} %, under a cover that its activity "
    "does not admit ({classes}). Take that land out of its area and its boundary, or correct the maps.",
    "Los mapas de cobertura muestran {barred_ha:.4g} ha del contrato {contract_id}, el {value:.1f} %, con una "
    "cobertura que su actividad no admite ({classes}). Quite esa tierra de su superficie y su lindero, o corrija los "
    "mapas.",
)
SOME_BARRED = warning("mapped_cover_not_eligible", Between(high=NOTICEABLE_PCT), *_BARRED)
MUCH_BARRED = hold("mapped_cover_not_eligible", Between(high=NOTICEABLE_PCT), *_BARRED)
_MAPS_AGREE = Text(
    "both cover maps show a cover that each contract's activity admits",
    "ambos mapas muestran una cobertura que admite la actividad de cada contrato",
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


def observe_mapped_covers(
    project: Project[Any],
    land: Land,
    changes: Sequence[CoverChange],
    kind_of: Callable[[str], str | None],
    barred: Sequence[Collection[str]],
) -> None:
    """Warn of a contract with land under a barred kind of cover on either map, and hold it where that is material.

    `changes` are by contract. `barred` has the kinds that each row of the Land may not have had.
    """
    if not changes:
        return
    classes = sorted({name for change in changes for name in (change.from_class, change.to_class)})
    kinds, by_contract = {name: kind_of(name) for name in classes}, defaultdict(list)
    project.observe(UNKNOWN_COVER, [kinds[name] is None for name in classes], column=COVER_MAPS, name=classes)
    for change in changes:
        by_contract[change.place].append(change)
    agree = True
    for contract_id, own in by_contract.items():
        rows = np.flatnonzero(land.contract_id.is_in(contract_id))
        # One polygon may hold several activities, so only what all of them bar is judged.
        names = {name for name in classes if all(kinds[name] in barred[row] for row in rows.tolist())}
        cells = [change for change in own if {change.from_class, change.to_class} & names]
        barred_ha = math.fsum(change.area_ha for change in cells)
        share_pct = 100 * barred_ha / math.fsum(change.area_ha for change in own)
        found = ", ".join(sorted(names.intersection(name for cell in cells for name in cell[1:3])))
        rule = MUCH_BARRED if share_pct > project.config.parameters.materiality_pct else SOME_BARRED
        details = {"barred_ha": barred_ha, "classes": found, "holds_from": land.starts[rows].min().item()}
        project.observe(rule, share_pct, land.table, "contract_id", rows[:1], **details)
        agree &= share_pct <= NOTICEABLE_PCT
    complete = all(kinds.values()) and by_contract.keys() >= set(land.contract_id.strings())
    list_condition(project, "mapped_covers", _MAPS_AGREE, (complete or None) if agree else False)
