"""The ex ante projection: growth from increments, thinnings, and the yearly table."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.species import Species, SpeciesBook
from rodal.accounting.project import Project
from rodal.accounting.result_tables import PROJECTIONS
from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import SIGNS, TermName, above_cap_tco2e, net_tco2e
from rodal.carbon.days import years_of
from rodal.carbon.groups import group_by, sums
from rodal.core.arrays import Bools, Floats
from rodal.core.columns import PERCENT, YEAR, Column, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.intake.tables import STRATUM

THINNINGS = TableSpec(
    "thinnings",
    Text("Planned thinnings, for the projection", "Raleos previstos, para la proyección"),
    (
        STRATUM,
        Column("year", "integer", Text("Calendar year", "Año calendario"), required=True, limits=YEAR),
        Column(
            "removed_pct",
            "number",
            Text("Share of the stock standing at the year's end", "Parte de las existencias al final del año"),
            "%",
            required=True,
            limits=PERCENT,
        ),
    ),
    key=("stratum", "year"),
    measured="removed_pct",
    vocabulary=Path(__file__).with_name("thinnings_vocabulary.yaml"),
)

NO_INCREMENT = warning(
    "no_projection",
    Holds(),
    "{name} lacks increment_m3_ha_yr or wood_density, so its land is left out of the projection. Set them under "
    "species.",
    "A {name} le falta increment_m3_ha_yr o wood_density, así que su tierra queda fuera de la proyección. Indíquelos "
    "en species.",
)
THINNING_OUTSIDE = warning(
    "thinning_outside_projection",
    Holds(),
    "{year} is outside the projection, {first} to {last}, so this thinning has no effect. Give a calendar year.",
    "{year} queda fuera de la proyección, de {first} a {last}, y este raleo no influye. Dé un año calendario.",
)


@dataclass(frozen=True)
class ProjectedGrowth:
    """The growth and thinnings that increments forecast, in each year of the projection."""

    years: range
    hectare_years: Floats
    """By year and contract."""
    growth_tco2e: Floats
    """By year and stratum, as is `thinned_tco2e`."""
    thinned_tco2e: Floats
    """With the stock of land that leaves."""
    left_out: Bools | None = None
    """The rows of the Land whose species has no increment. They have no hectare-years either."""


def growth_from_increments(
    project: Project[InventoryConfig], land: Land, book: SpeciesBook, opening_tco2e_ha: Mapping[str, float]
) -> ProjectedGrowth | None:
    """Project growth by FONAFIFO's eq. 3, and thin it as planned. None without `crediting_years` or any increment."""
    thinnings = project.tables["thinnings"]
    thinned_strata = land.strata_in(project, thinnings)
    if not project.config.crediting_years:
        return None
    first = group_by(land.species.codes).first
    rates = land.species.lookup(lambda name: _growth_tco2e_ha_yr(book.get(name)), 0.0)
    project.observe(NO_INCREMENT, np.isfinite(rates[first]), land.table, "species", first, name=land.species[first])
    left_out = np.isnan(rates)
    if left_out.all():
        return None
    rates, openings = np.nan_to_num(rates), land.openings_tco2e_ha(opening_tco2e_ha) * ~left_out

    years = range(project.config.start_date.year, project.config.start_date.year + project.config.crediting_years)
    after, through = date(years[0] - 1, 12, 31), date(years[-1], 12, 31)
    hectare_years = land.hectare_years(after, through) * ~left_out
    first_rows = [land.rows_of(name).start for name in land.strata]
    growth = np.add.reduceat(hectare_years * rates, first_rows, axis=1)
    joins = years_of(land.starts) == np.array(years)[:, None]
    brought = np.add.reduceat(joins * land.joining_ha * openings, first_rows, axis=1)

    offset = thinnings.numbers("year") - years[0]
    within = (offset >= 0) & (offset < len(years))
    project.observe(THINNING_OUTSIDE, within | np.isnan(offset), thinnings, "year", first=years[0], last=years[-1])
    planned = within & ~thinned_strata.blank
    kept = np.ones_like(growth)
    np.multiply.at(
        kept,
        (offset[planned].astype(int), thinned_strata.codes[planned]),
        1 - thinnings.numbers("removed_pct")[planned] / 100,
    )
    leavers = land.tracts().take(land.tracts().leaving(after, through))
    gained = leavers.hectare_years(after, through) * rates[leavers.row]
    gained += joins[:, leavers.row] * leavers.area_ha * openings[leavers.row]
    of_leavers, stratum = np.zeros(len(leavers.row)), land.stratum.codes[leavers.row]
    thinned, standing = np.zeros_like(growth), np.zeros(len(land.strata))
    for year in range(len(years)):
        of_leavers, leaves = of_leavers + gained[year], years_of(leavers.ends) == years[year]
        gone = sums(of_leavers * leaves, stratum, len(land.strata))
        standing = standing + brought[year] + growth[year] - gone
        cut = standing * (1 - kept[year])
        thinned[year], standing, of_leavers = cut + gone, standing - cut, of_leavers * ~leaves * kept[year][stratum]
    return ProjectedGrowth(years, hectare_years, growth, thinned, left_out)


def _growth_tco2e_ha_yr(species: Species | None) -> float:
    """Evaluate `GROWTH` for a species. Without a root ratio, roots are left out: the root model needs a plot."""
    if not species or species.increment_m3_ha_yr is None or species.wood_density is None:
        return np.nan
    return shared.GROWTH.number(**{name: getattr(species, name) or 0.0 for name in shared.GROWTH.variables})


def store_projection(
    project: Project[Any],
    years: range,
    terms: Mapping[TermName, Floats],
    buffer_share: Fraction,
    cap_tco2e: Floats | float | None = None,
) -> None:
    """Store each projected year's terms, net and buffer in `projections`. A term that is left out is zero."""
    every: dict[TermName, Floats] = {name: terms.get(name, np.zeros(len(years))) for name in SIGNS}
    del every["uncertainty_discount"]
    if cap_tco2e is not None:
        every["above_cap"] = above_cap_tco2e(net_tco2e(every), cap_tco2e)
    net = net_tco2e(every)
    buffer = shared.BUFFER(buffer_share=float(buffer_share), net=np.maximum(net, 0))
    project.store(
        PROJECTIONS,
        year=list(years),
        **{f"{name}_tco2e": amounts for name, amounts in every.items()},
        net_tco2e=net,
        buffer_tco2e=buffer,
        tradable_tco2e=shared.TRADABLE(net=net, buffer=buffer),
    )
