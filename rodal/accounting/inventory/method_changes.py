"""A change of method between two campaigns, which would pass for growth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rodal.accounting.inventory.plots import Plots
from rodal.accounting.inventory.stems import Stems
from rodal.accounting.inventory.strata import StratumStock, successive
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by, sums
from rodal.core.arrays import Floats
from rodal.core.language import Text
from rodal.core.rules import Holds, hold

LEAST_SHIFT = 0.1
"""The share of a stratum's sample that must change its method, unless the effect of less is material."""
LEAST_EFFECT = 0.01
"""Of the stratum's change."""

METHOD_CHANGED = hold(
    "method_changed",
    Holds(),
    "Campaigns {before} and {now} of stratum {name} differ in {what}. One method for both would credit "
    "{at_stake_tco2e:.1f} tCO2e less. {remedy}",
    "Las campañas {before} y {now} del estrato {name} difieren en {what}. Un mismo método en ambas acreditaría "
    "{at_stake_tco2e:.1f} tCO2e menos. {remedy}",
)
_DENSITIES = (
    Text("how many stems have a wood density of their own", "cuántos fustes tienen densidad de madera propia"),
    Text("Give wood_density in both, or in neither.", "Indique wood_density en ambas o en ninguna."),
)
_SUBPLOTS = (
    Text("the subplots, which only the later one has", "las subparcelas, que solo tiene la última"),
    Text(
        "Add the earlier campaign's subplots, or exclude those stems.",
        "Añada las subparcelas de la campaña anterior, o excluya esos fustes.",
    ),
)


@dataclass(frozen=True)
class MethodEffect:
    """A way of measuring that a campaign may or may not use, and what it adds to each plot."""

    what: Text
    remedy: Text
    used: Floats
    """The share of each plot that was measured so."""
    added_tco2e_ha: Floats
    """Over the plot's stock without it."""


def effects_on_stems(stems: Stems, plots: Plots) -> Iterator[MethodEffect]:
    """Work out what the stems' own densities, and their subplots, add to each plot."""
    table, plot, mass_t_ha = stems.counted.table, stems.counted.plot, stems.plot_above_ground_t_ha
    tco2e_per_t = np.where(mass_t_ha > 0, stems.plot_tco2e_ha / mass_t_ha, 0.0)
    visit = group_by(plots.campaign, plots.stratum.codes).index
    if stems.plot_by_species_density_t_ha is not None:
        own_t_ha = sums(stems.above_ground_t * stems.per_ha * ~table.blank("wood_density"), plot, len(plots))
        own = (np.bincount(visit, own_t_ha) / np.bincount(visit, mass_t_ha))[visit]  # by mass: thick stems weigh most
        added_t_ha = mass_t_ha - stems.plot_by_species_density_t_ha
        yield MethodEffect(*_DENSITIES, np.nan_to_num(own), added_t_ha * tco2e_per_t)
    if "subplot_m2" in table and len(plots.campaigns) > 1:
        nested = table.numbers("subplot_m2") < plots.area_m2[plot]
        nested_t_ha = sums((stems.above_ground_t * stems.per_ha)[nested], plot[nested], len(plots))
        # A subplot with no stems has no rows, so one that has any shows that its whole stratum had them.
        yield MethodEffect(*_SUBPLOTS, (np.bincount(visit, nested_t_ha) > 0)[visit] * 1.0, nested_t_ha * tco2e_per_t)


def observe_method(project: Project[Any], plots: Plots, stocks: Sequence[StratumStock], effect: MethodEffect) -> None:
    """Hold each stratum that takes up or drops a way of measuring, where that raises its change."""
    for before, now in successive(stocks):
        used, adds = ([stock.mean_of(each) for stock in (before, now)] for each in (effect.used, effect.added_tco2e_ha))
        added, shift = now.area_ha * (adds[1] - adds[0]), used[1] - used[0]
        change_tco2e = now.area_ha * abs(now.mean_tco2e_ha - before.mean_tco2e_ha)
        # What the sample that kept its method adds is growth, so only the rest is judged for materiality.
        of_shift = now.area_ha * adds[shift > 0] * shift / max(used) if shift else 0.0
        shifted = abs(shift) > LEAST_SHIFT or of_shift > change_tco2e * project.config.parameters.materiality_pct / 100
        least = LEAST_EFFECT * change_tco2e + 1e-6
        project.observe(
            *(METHOD_CHANGED, not (shifted and added > least), plots.table, None, np.array([-1])),
            name=now.stratum,
            before=before.campaign.name,
            now=now.campaign.name,
            what=effect.what,
            remedy=effect.remedy,
            at_stake_tco2e=added,
            holds_from=now.campaign.day,
        )
