"""Whether the cover maps show, in each contract, a cover that BioCarbon admits for its activity."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from rodal.accounting.boundaries.cover_changes import CoverChange
from rodal.accounting.boundaries.cover_maps import COVER_MAPS
from rodal.accounting.eligibility.covers import UNKNOWN_COVER
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.inventory.land import Land
from rodal.accounting.project import Project
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.rules import hold, warning

NOTICEABLE_PCT = 1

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
