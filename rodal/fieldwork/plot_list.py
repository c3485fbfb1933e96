"""The campaign's plots, one by one: their ids and, with a map, their places."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from rodal.accounting.project import Project
from rodal.carbon.groups import group_by
from rodal.fieldwork.history import History
from rodal.fieldwork.sizing import ContractPlan, Design, kept_plots

if TYPE_CHECKING:
    from rodal.accounting.boundaries.contract_map import ContractMap


@dataclass(frozen=True)
class PlannedPlot:
    """One plot to measure in the campaign: a new one, or a permanent one that stands already."""

    campaign: str
    contract_id: str
    plot_id: str
    stratum: str
    plot_area_m2: float
    latitude: float | None = None
    longitude: float | None = None
    new: bool = True


def in_natural_order(name: str | None) -> list[str]:
    """Build a sort key that puts 2 before 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name or "")]


def list_plots(
    project: Project[Any], history: History, design: Design, contracts: Sequence[ContractPlan]
) -> list[PlannedPlot]:
    """List each contract's permanent and new plots in order of id. New ones get an id, but no centre yet."""
    kept, plots = kept_plots(history, design), []
    places = {
        (plot["contract_id"], plot["plot_id"]): (plot["latitude"], plot["longitude"])
        for plot in history.plots
        if None not in (plot["latitude"], plot["longitude"])
    }
    used = _ids_in_use(project) if design.permanent else defaultdict(list)
    for (contract_id, _), standing in kept.items():  # a renewal takes over ids that its tables do not have yet
        used[contract_id] += [old["plot_id"] for old in standing]
    for contract in contracts:
        contract_id, stratum = contract.contract_id, contract.stratum
        for old in kept[contract_id, stratum]:
            place = places.get((old["contract_id"], old["plot_id"]), (None, None))
            plots.append(
                PlannedPlot(design.campaign, contract_id, old["plot_id"], stratum, old["plot_area_m2"], *place, False)
            )
        fresh = _next_ids(used[contract_id], contract.new_plots)
        used[contract_id] += fresh
        plots += [PlannedPlot(design.campaign, contract_id, i, stratum, design.protocol.plot_area_m2) for i in fresh]
    return sorted(plots, key=lambda plot: (in_natural_order(plot.contract_id), in_natural_order(plot.plot_id)))


def _ids_in_use(project: Project[Any]) -> dict[str, list[str]]:
    """List each contract's plot ids in every table, since a lost or excluded plot's id is never given again."""
    used: dict[str, list[str]] = defaultdict(list)
    for table in (table for table in project.tables.values() if "plot_id" in table):
        contract, plot = table.labels("contract_id"), table.labels("plot_id")
        rows = group_by(contract.codes, plot.codes).first
        for contract_id, plot_id in zip(contract[rows].strings(), plot[rows].strings(), strict=True):
            used[contract_id].append(plot_id or "")
    return used


def _next_ids(used: Sequence[str], count: int) -> list[str]:
    """Make ids that go on from the highest number in use, in its style: P08, P09, P10."""
    numbered = [found.groups() for name in sorted(used) if (found := re.fullmatch(r"(.*?)(\d{1,15})", name))]
    prefix, digits = max(numbered, key=lambda parts: int(parts[1]), default=("", "0"))
    return [f"{prefix}{int(digits) + step:0{len(digits)}}" for step in range(1, count + 1)]


def place_plots(
    plots: Sequence[PlannedPlot], drawn: "ContractMap", history: History, design: Design
) -> list[PlannedPlot]:
    """Give new plots a centre where their land is mapped. A contract with several strata needs each one drawn."""
    from rodal.fieldwork.placing import draw_centres, radius_m

    placed = list(plots)
    standing = [(p.longitude, p.latitude, radius_m(p.plot_area_m2)) for p in plots if p.latitude is not None]
    taken = np.array(standing, float).reshape(-1, 3)
    waiting: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, plot in enumerate(plots):
        if plot.new:
            waiting[plot.contract_id, plot.stratum].append(index)
    for (contract_id, stratum), indexes in waiting.items():
        polygon = drawn.polygon_of(contract_id, stratum if contract_id in history.with_several_strata else None)
        if polygon is None:
            continue
        plot_m2, chance = design.protocol.plot_area_m2, design.chance(design.campaign, contract_id, stratum)
        centres = draw_centres(polygon, len(indexes), plot_m2, taken, chance, design.layout == "systematic")
        taken = np.vstack([taken, np.column_stack([centres, np.full(len(centres), radius_m(plot_m2))])])
        for index, (longitude, latitude) in zip(indexes, centres.tolist(), strict=False):
            placed[index] = replace(plots[index], latitude=latitude, longitude=longitude)
    return placed
