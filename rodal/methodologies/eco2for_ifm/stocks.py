"""The stocks that no plot gives: each stratum's opening stock, and those from remote sensing."""

from dataclasses import replace
from datetime import date

import numpy as np

from rodal.accounting.credits.growth import Growth
from rodal.accounting.inventory.land import OWN_OPENING, Land
from rodal.accounting.inventory.openings import (
    hold_grown_land,
    observe_unused_openings,
    stated_openings_tco2e_ha,
    without_opening,
)
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.carbon.biomass import trees_tco2e
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.eco2for_ifm import equations as eq
from rodal.methodologies.eco2for_ifm.config import IfmConfig
from rodal.methodologies.eco2for_ifm.scenarios import baseline_tco2e_ha

OPENING_IGNORED = warning(
    "opening_stock_ignored",
    Holds(),
    "Under option B, stratum {name} opens at year 0 of growth, so its initial_stock_tco2e_ha is not used. Remove it.",
    "En la opción B, el estrato {name} parte del año 0 de growth y no se usa su initial_stock_tco2e_ha. Quítelo.",
)
PLANTED_EARLIER = warning(
    "opening_stock_advised",
    Holds(),
    "Contract {contract_id} was planted in {planting_year}, before the start, yet option A opens at zero. "
    "Set initial_stock_tco2e_ha for {name} under strata, so that earlier growth is not credited.",
    "El contrato {contract_id} se plantó en {planting_year}, antes del inicio, pero la opción A parte de cero. "
    "Indique initial_stock_tco2e_ha para {name} en strata, para no acreditar el crecimiento anterior.",
)
REMOTE_SPECIES = error(
    "remote_stock_without_species",
    Holds(),
    "Stratum {name} is credited from remote sensing, so {species} needs an entry with a root_ratio under species.",
    "El estrato {name} se acredita por teledetección, y para ello {species} necesita una entrada con root_ratio en "
    "species.",
)


def opening_stocks_tco2e_ha(project: Project[IfmConfig], land: Land, growth: Growth | None) -> dict[str, float]:
    """Give each stratum's opening stock: the stated one or zero under option A, and year 0 of `growth` under B."""
    stated = stated_openings_tco2e_ha(project, land)
    if project.config.parameters.inventory_option == "A":
        held = hold_grown_land(project, land, stated)
        earlier = without_opening(land, stated) & (land.table.numbers("planting_year") < project.config.start_date.year)
        project.observe(PLANTED_EARLIER, ~earlier | held, land.table, "planting_year", name=land.stratum)
        return {name: stated.get(name, 0.0) for name in land.strata}
    project.observe(OPENING_IGNORED, [name not in stated for name in land.strata], column="strata", name=land.strata)
    observe_unused_openings(project, land)
    return dict(zip(land.strata, growth.trees_tco2e_ha("project")[0].tolist(), strict=True)) if growth else {}


def opening_at_the_baseline(project: Project[IfmConfig], land: Land, growth: Growth) -> Land:
    """Give each contract that joins after the start the baseline's trees of that day as its own opening stock."""
    start, openings = project.config.start_date, np.full(len(land.area_ha), np.nan)
    for name in land.strata:
        late = land.stratum.is_in(name) & (land.starts > np.datetime64(start))
        openings[late] = baseline_tco2e_ha(growth, name, start, land.starts[late] - 1)
    return replace(land, table=land.table.with_columns(**{OWN_OPENING: openings}))


def remote_tco2e_per_t(
    project: Project[IfmConfig], inventory: Inventory, growth: Growth | None, stratum: str, day: date
) -> float:
    """Give and record the tCO2e, with roots, in a tonne of a stratum's remotely sensed above-ground mass.

    The contracts' species count by their areas. Under option B, the modelled mix of that year is used if it is lower.
    """
    land, rows = inventory.land, inventory.land.rows_of(stratum)

    def factor(name: str) -> float:
        species = inventory.book.get(name)
        known = species is not None and species.root_ratio is not None
        project.observe(REMOTE_SPECIES, known, column="species", name=stratum, species=name)
        return float(trees_tco2e(1.0, species.root_ratio or 0.0, species.carbon_fraction)) if species else np.nan

    names = land.species[rows].strings()
    factors = {name: factor(name) for name in sorted(set(names) - {None})}
    area_ha = (land.area_ha * land.alive_on(day))[rows]
    at_one_t_ha = np.array([factors.get(name, np.nan) for name in names]) @ area_ha
    per_t = eq.REMOTE_FACTOR.number(trees_tco2e=at_one_t_ha, above_ground_t=area_ha.sum())
    if growth and project.config.parameters.inventory_option == "B" and day.year in growth.years:
        year, stands = growth.years.index(day.year) + 1, growth.of("project", stratum)
        if mass_t_ha := sum(stand.standing_t_ha[year] for stand in stands):
            modelled = sum(stand.trees_tco2e_ha[year] for stand in stands)
            per_t = min(per_t, eq.REMOTE_FACTOR.number(trees_tco2e=modelled, above_ground_t=mass_t_ha))
    record(project, Used(f"remote.{stratum}.{day}.tco2e_per_t", per_t, "tCO2e/t", "the stratum's species"))
    return per_t
