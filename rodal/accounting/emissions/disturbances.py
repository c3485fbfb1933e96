"""Fires, storms and other losses on record, and the land on which each one falls."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import first_contract_rows
from rodal.accounting.project import Project
from rodal.carbon.days import as_date
from rodal.core.arrays import Bools
from rodal.core.columns import PERCENT, Column, TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.core.table import InputTable
from rodal.intake.tables import AREA_HA, DATE, PLOTS

KINDS = {
    "fire": Text("fire", "incendio"),
    "wind": Text("wind", "viento"),
    "flood": Text("flood", "inundación"),
    "drought": Text("drought", "sequía"),
    "pest": Text("pest", "plaga"),
    "illegal_cut": Text("illegal cut", "tala ilegal"),
    "other": Text("other cause", "otra causa"),
}

DISTURBANCES = TableSpec(
    "disturbances",
    Text("Fires, storms and other losses of trees", "Incendios, temporales y otras pérdidas de árboles"),
    (
        DATE,
        Column("kind", "text", Text("What caused it", "Qué la causó"), required=True, choices=tuple(KINDS)),
        Column("contract_id", "text", Text("The contract that suffered it", "El contrato que la sufrió")),
        Column(
            "stratum", "text", Text("Or the stratum; with neither, the project", "O el estrato; si no, el proyecto")
        ),
        AREA_HA,
        Column(
            "loss_pct",
            "number",
            Text("Share of the stock lost there; if blank, 100", "Parte de las existencias perdida; en blanco, 100"),
            "%",
            limits=PERCENT,
        ),
        *(PLOTS.by_name[name] for name in ("latitude", "longitude")),
        Column("response", "text", Text("What was done about it", "Qué se hizo al respecto")),
    ),
    keeps_further_columns=True,
    measured="area_ha",
    vocabulary=Path(__file__).with_name("disturbances_vocabulary.yaml"),
)

LARGER_THAN_LAND = warning(
    "disturbance_larger_than_land",
    Holds(),
    "This disturbance covers {area_ha} ha, but the land that it names has {land_ha:.6g} ha in the project on {date}. "
    "Check its place, date and area.",
    "Esta perturbación abarca {area_ha} ha, pero la tierra que indica tiene {land_ha:.6g} ha en el proyecto el {date}. "
    "Revise su lugar, su fecha y su área.",
)


@dataclass(frozen=True, slots=True)
class Disturbance:
    """An event that may have harmed credited trees. With no contract and no stratum, it falls on the whole project."""

    day: date
    stratum: str | None
    contract_id: str | None = None
    kind: str = "fire"
    area_ha: float = np.inf
    loss_pct: float = 100.0
    table: InputTable | None = None
    row: int = -1
    planned: bool = False
    """A burn that was meant. It puts no credits at risk, and matters only among trees that were credited."""

    def harmed(self, land: Land) -> Bools:
        """Mark the rows of the land that it fell on, with the earlier and later contracts on the same ground."""
        named = np.ones(len(land.area_ha), bool) if self.stratum is None else land.stratum.is_in(self.stratum)
        if self.contract_id is not None:
            own = np.isin(land.ground, land.ground[land.contract_id.is_in(self.contract_id)])
            named = named & own if (named & own).any() else own  # a wrong stratum must not hide the loss
        return np.isin(land.ground, land.ground[named & land.alive_on(self.day)])

    def land_ha(self, land: Land) -> float:
        """Add up the area, on its day, of the land that it fell on."""
        return float(land.area_ha[self.harmed(land) & land.alive_on(self.day)].sum())


def disturbances_in(table: InputTable, stratum: Labels, contract: Labels, kind: Labels) -> dict[int, Disturbance]:
    """Turn a table's dated rows into disturbances, by row. The three columns are in the registry's names."""
    days, area_ha, loss_pct = table.dates("date"), table.numbers("area_ha"), table.numbers("loss_pct", 100)
    strata, contracts, kinds = stratum.strings(), contract.strings(), kind.strings()
    return {
        row: Disturbance(
            as_date(days[row]), strata[row], contracts[row], kinds[row], area_ha[row], loss_pct[row], table, row
        )
        for row in np.flatnonzero(~np.isnat(days)).tolist()
    }


def read_disturbances(project: Project[Any], land: Land) -> list[Disturbance]:
    """Read and check the `disturbances` table."""
    table = project.tables["disturbances"]
    if not len(table):
        return []
    unknown = (first_contract_rows(project, table, land) < 0) & ~table.blank("contract_id")
    found = disturbances_in(table, land.strata_in(project, table), table.labels("contract_id"), table.labels("kind"))
    land_ha = np.array([found[row].land_ha(land) if row in found else np.nan for row in range(len(table))])
    fits = unknown | ~(table.numbers("area_ha") > land_ha + 1e-9)
    project.observe(LARGER_THAN_LAND, fits, table, "area_ha", land_ha=land_ha)
    return list(found.values())
