"""Rules on the plots' own areas and centres, which need no boundaries."""

from typing import Any

import numpy as np

from rodal.accounting.inventory.plots import Plots
from rodal.accounting.inventory.stems import StemRecords
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by, medians
from rodal.core.arrays import Floats, Ints
from rodal.core.columns import Between
from rodal.core.rules import Holds, hold, warning

M_PER_DEGREE = 111_195
MOST_GPS_SHIFT_M = 30
"""Two readings of one spot, under a canopy, seldom differ by more."""
A_TENTH = 0.11
"""With room for a rounded area."""
SAME_AREA_PCT = 0.5
APART = 0.9
"""Of a plot's side, as a square. Closer centres overlap whatever the shape, and a grid of touching plots passes."""

AREA_CHANGED = hold(
    "permanent_plot_area_changed",
    Between(-SAME_AREA_PCT, SAME_AREA_PCT),
    "Permanent plot {plot_id} of contract {contract_id} has {plot_area_m2} m2 in campaign {campaign} and had {before} "
    "m2 in {when}, so its stock moves with no growth. Correct one; a plot that was laid anew needs a new plot_id.",
    "La parcela permanente {plot_id} del contrato {contract_id} tiene {plot_area_m2} m2 en la campaña {campaign} y "
    "tenía {before} m2 en {when}, así que sus existencias cambian sin crecer. Corrija una; si se trazó de nuevo, dele "
    "otro plot_id.",
)
TENTH_OF_THE_AREA = hold(
    "plot_area_too_small",
    Holds(),
    "Plot {plot_id} of contract {contract_id}, campaign {campaign}, has {stems} stems on {plot_area_m2} m2, where its "
    "neighbours have about {usual_stems:.0f} on {usual_m2} m2. Check its area for a missing zero.",
    "La parcela {plot_id} del contrato {contract_id}, campaña {campaign}, tiene {stems} fustes en {plot_area_m2} m2, y "
    "sus vecinas, unos {usual_stems:.0f} en {usual_m2} m2. Compruebe si a su área le falta un cero.",
)
ON_ONE_SPOT = warning(
    "plots_on_one_spot",
    Holds(),
    "Plot {plot_id} of contract {contract_id}, campaign {campaign}, overlaps plot {other} of contract "
    "{other_contract}, yet they count as independent. Check their coordinates, or exclude one.",
    "La parcela {plot_id} del contrato {contract_id}, campaña {campaign}, se superpone con la {other} del contrato "
    "{other_contract}, pero cuentan como independientes. Revise sus coordenadas o excluya una.",
)
MOVED = warning(
    "permanent_plot_moved",
    Between(high=MOST_GPS_SHIFT_M),
    "Permanent plot {plot_id} of contract {contract_id} is {value:.0f} m, in campaign {campaign}, from where it was in "
    "{when}. Check its coordinates; a plot that was laid anew needs a new plot_id.",
    "La parcela permanente {plot_id} del contrato {contract_id} queda, en la campaña {campaign}, a {value:.0f} m de "
    "donde estaba en {when}. Revise sus coordenadas; si se trazó de nuevo, dele otro plot_id.",
)


def observe_plot_areas(project: Project[Any], plots: Plots, records: StemRecords) -> None:
    """Hold a permanent plot whose area changes, and a plot with a tenth of its neighbours' area and as many stems."""
    table, area_m2 = plots.table, plots.area_m2
    changed = np.zeros(len(plots), bool)
    if project.config.plots == "permanent":
        earlier, later = plots.revisits
        change_pct = 100 * (area_m2[later] / area_m2[earlier] - 1)
        changed[later] = np.abs(change_pct) > SAME_AREA_PCT
        details = {
            "before": area_m2[earlier],
            "when": table.labels("campaign")[earlier],
            "holds_from": plots.days[later],
        }
        project.observe(AREA_CHANGED, change_pct, table, "plot_area_m2", later, **details)
    if not area_m2.min(initial=np.inf) <= A_TENTH * area_m2.max(initial=0):
        return
    groups, stems = group_by(plots.campaign, plots.stratum.codes), np.bincount(records.plot, minlength=len(plots))
    # The second largest area, since one large plot may be the slip; in a pair, each is judged by the other.
    ranked = np.lexsort((area_m2, groups.index))
    count = np.bincount(groups.index)
    usual_m2 = area_m2[ranked[np.cumsum(count) - 1 - (count > 2)]][groups.index]
    small = area_m2 <= A_TENTH * usual_m2
    usual_stems = medians(stems[~small].astype(float), groups.index[~small], len(groups))[groups.index]
    suspect = small & ~changed & (stems > 0) & (2 * stems >= usual_stems)
    details = {"stems": stems, "usual_stems": usual_stems, "usual_m2": usual_m2, "holds_from": plots.days}
    project.observe(TENTH_OF_THE_AREA, ~suspect, table, "plot_area_m2", None, **details)


def observe_plot_centres(project: Project[Any], plots: Plots) -> None:
    """Warn of a campaign's plots that overlap, and of a permanent plot that moves by more than a GPS errs."""
    table = plots.table
    latitude, longitude = table.numbers("latitude"), table.numbers("longitude")
    located = np.flatnonzero(np.isfinite(latitude + longitude + plots.area_m2))
    if not len(located):
        return

    def distance_m(one: Ints, other: Ints) -> Floats:
        east = ((longitude[one] - longitude[other] + 180) % 360 - 180) * np.cos(np.radians(latitude[one]))
        return np.asarray(M_PER_DEGREE * np.hypot(latitude[one] - latitude[other], east))

    if project.config.plots == "permanent":
        earlier, later = plots.revisits
        when = table.labels("campaign")[earlier]
        project.observe(MOVED, distance_m(earlier, later), table, "latitude", later, when=when)

    # From south to north, each plot is compared with the ones before it for as long as they are near enough.
    order = located[np.lexsort((latitude[located], plots.campaign[located]))]
    side_m, twin = APART * np.sqrt(plots.area_m2), np.full(len(plots), -1)
    waiting, step, reach_m = np.arange(len(order)), 0, side_m[located].max()
    while len(waiting := waiting[waiting > step]):
        step += 1
        one, other = order[waiting], order[waiting - step]
        near = (plots.campaign[one] == plots.campaign[other]) & (
            M_PER_DEGREE * (latitude[one] - latitude[other]) < reach_m
        )
        overlap = near & (distance_m(one, other) < (side_m[one] + side_m[other]) / 2)
        twin[one[overlap]] = other[overlap]
        waiting = waiting[near & ~overlap]
    others = {"other": table.labels("plot_id")[twin], "other_contract": table.labels("contract_id")[twin]}
    project.observe(ON_ONE_SPOT, twin < 0, table, "latitude", None, **others)
