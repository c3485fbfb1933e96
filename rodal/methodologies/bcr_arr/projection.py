"""The ex ante projection, from a growth table or from the species' increments."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rodal.accounting.config import exact_share
from rodal.accounting.credits.growth import read_growth
from rodal.accounting.credits.projection import growth_from_increments, store_projection
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.project import Project
from rodal.carbon.working import Working
from rodal.core.arrays import Bools, Floats
from rodal.core.rules import Holds, warning
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.baseline import total_baselines_tco2e_ha_yr
from rodal.methodologies.bcr_arr.config import ArrConfig
from rodal.methodologies.bcr_arr.soil import Soil

THINNINGS_NOT_USED = warning(
    "thinnings_not_used",
    Holds(),
    "thinnings is not used, since the projection comes from growth. Put the cuts in its harvest_pct.",
    "thinnings no se usa, porque la proyección sale de growth. Ponga las cortas en su columna harvest_pct.",
)
BASELINE_NOT_CHARGED = warning(
    "baseline_not_charged",
    Holds(),
    "The baseline gains carbon in growth, which serves the projection alone, and the credits have a baseline of zero. "
    "Set {column}.",
    "La línea base gana carbono en growth, que solo sirve para la proyección, y los créditos tienen una línea base de "
    "cero. Indique {column}.",
)


@dataclass(frozen=True)
class ProjectedTrees:
    """The projected change in the whole project's trees, in tCO2e for each year."""

    years: range
    project_tco2e: Floats
    baseline_tco2e: Floats | None = None
    """None unless a growth table has a baseline."""
    left_out: Bools | None = None
    """The rows of the Land whose species has no increment."""


def project_trees(
    project: Project[ArrConfig], inventory: Inventory, opening_tco2e_ha: Mapping[str, float]
) -> ProjectedTrees | None:
    """Project the trees from the `growth` table, or else from the species' increments; None if neither serves."""
    if not len(project.tables["growth"]):
        grown = growth_from_increments(project, inventory.land, inventory.book, opening_tco2e_ha)
        if not grown:
            return None
        return ProjectedTrees(grown.years, eq.PROJECTED_TREES(**vars(grown)).sum(axis=1), None, grown.left_out)
    thinnings = project.tables["thinnings"]
    project.observe(THINNINGS_NOT_USED, not len(thinnings), thinnings, rows=np.array([-1]))
    growth = read_growth(project, inventory.land, inventory.book)
    if growth is None:
        return None
    trees, baseline = (np.diff(growth.trees_tco2e(name), axis=0).sum(axis=1) for name in ("project", "baseline"))
    # Land that leaves takes its trees with it, but the baseline that it was charged is not refunded.
    baseline -= (np.diff(growth.staying_ha, axis=0) * growth.trees_tco2e_ha("baseline")[:-1]).sum(axis=1)
    charged = any(total_baselines_tco2e_ha_yr(project.config, inventory.land).values())
    project.observe(BASELINE_NOT_CHARGED, charged or not baseline.sum() > 0, column="parameters.baseline_tco2e_ha_yr")
    return ProjectedTrees(growth.years, trees, baseline if growth.of("baseline") else None)


def store_projected_pools(
    project: Project[ArrConfig],
    land: Land,
    trees: ProjectedTrees,
    dead_matter: Mapping[str, Working],
    soils: Mapping[str, Soil],
) -> None:
    """Store the projection of trees, dead matter, soil and baseline. Nothing forecasts shrubs or sampled pools."""
    parameters, years = project.config.parameters, trees.years
    after, through = date(years[0] - 1, 12, 31), date(years[-1], 12, 31)
    shares = np.array([share.value for share in dead_matter.values()])
    removals = eq.PROJECTED_POOLS(trees_tco2e=trees.project_tco2e, share=shares)
    projected = np.ones(len(land.area_ha), bool) if trees.left_out is None else ~trees.left_out
    for soil in soils.values():
        for year, amount in replace(soil, stocked=()).changes(after, through, projected):
            removals[year - years[0]] += amount.value
    if trees.baseline_tco2e is None:
        rates = land.stratum.lookup(total_baselines_tco2e_ha_yr(project.config, land).__getitem__, 0.0)
        extent = land.hectare_years(after, through) * projected
        baseline = np.sum([(extent * (rates == rate)).sum(axis=1) * rate for rate in np.unique(rates)], axis=0)
    else:
        baseline = eq.PROJECTED_POOLS(trees_tco2e=trees.baseline_tco2e, share=shares)
    store_projection(project, years, {"removals": removals, "baseline": baseline}, exact_share(parameters.buffer_pct))
