"""Two contracts on one piece of land, whose carbon would be credited twice."""

from itertools import combinations
from typing import Any

import numpy as np

from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.tracts import LAND_COLUMNS, rows_by_land_name
from rodal.accounting.project import Project
from rodal.core.rules import Holds, hold

SHARED_LAND = hold(
    "land_in_two_contracts",
    Holds(),
    "Contracts {other} and {contract_id} are both on land {land} from {day}, in one stratum, so it could be credited "
    "twice. Keep one, end the earlier before the later starts, or add boundaries that tell them apart.",
    "Los contratos {other} y {contract_id} están ambos en la tierra {land} desde el {day}, en un mismo estrato, y "
    "podría acreditarse dos veces. Deje uno, termine el primero antes de que empiece el otro, o añada límites que los "
    "separen.",
)


def observe_shared_land(project: Project[Any], land: Land) -> None:
    """Hold each contract that is alive on one day with another, on the same land and in the same stratum.

    Call it once the boundaries are examined. A stated `parcel_area_ha`, in which both must fit, also tells them apart.
    """
    ids, table, sized = land.contract_id.strings(), land.table, ~land.table.blank("parcel_area_ha")
    twins: dict[int, int] = {}
    for rows in rows_by_land_name(table, land.stratum):
        for one, other in combinations(rows, 2):
            together = land.starts[one] <= land.ends[other] and land.starts[other] <= land.ends[one]
            if together and not (ids[one] == ids[other] or sized[one] or project.mapped_apart(ids[one], ids[other])):
                twins.setdefault(other, one)
    later, earlier = np.array(sorted(twins.items()), int).reshape(-1, 2).T
    days = np.maximum(land.starts[later], land.starts[earlier])
    project.observe(
        *(SHARED_LAND, np.zeros(len(later), bool), table, "contract_id", later),
        other=land.contract_id[earlier],
        land=lambda i: " / ".join(str(cell) for name in LAND_COLUMNS if (cell := table.cell(name, later[i]))),
        day=days,
        holds_from=days,
    )
