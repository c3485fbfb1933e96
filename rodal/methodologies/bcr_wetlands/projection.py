"""The ex ante removals of restored land, from each stratum's expected gain. The draft's section 12.2."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.project import Project
from rodal.carbon.crediting import TermName
from rodal.carbon.days import ONE_DAY, as_date, years_later, years_of
from rodal.core.arrays import Floats
from rodal.core.rules import Holds, warning
from rodal.methodologies.bcr_wetlands import equations as eq
from rodal.methodologies.bcr_wetlands.config import ExpectedGain, WetlandConfig

LEFT_OUT = warning(
    "no_projection",
    Holds(),
    "Stratum {name} is restored and has no expected gain, so it is left out of the projection. Set {column}.",
    "El estrato {name} se restaura y no tiene ganancia prevista, así que queda fuera de la proyección. Indique "
    "{column}.",
)
NOT_USED = warning(
    "expected_gain_not_used",
    Holds(),
    "{column} is not used: it serves a restored stratum, in a project with crediting_years. Set that, or remove it.",
    "{column} no se usa: sirve para un estrato restaurado, en un proyecto con crediting_years. Indíquelo, o quítela.",
)
DEAD_MATTER_NOT_COUNTED = warning(
    "pool_not_counted",
    Holds(),
    "{column} is not used, since neither litter nor dead_wood is among pools. Add one, or remove it.",
    "{column} no se usa, porque ni litter ni dead_wood figuran en pools. Añada uno, o quítelo.",
)


def projected_years(config: WetlandConfig) -> range:
    """List the calendar years of the projection; none without `crediting_years`."""
    return range(config.start_date.year, config.start_date.year + (config.crediting_years or 0))


def read_expected_gains(
    project: Project[WetlandConfig], inventory: Inventory, restored: Sequence[str]
) -> dict[str, ExpectedGain]:
    """Give the expected gain of each restored stratum that can be projected, and warn of the others."""
    config, land, gains = project.config, inventory.land, dict[str, ExpectedGain]()
    for typed, entry in config.strata.items():
        if (gain := entry.expected_gain) and (index := land.find_stratum(typed)) >= 0:
            key, name = f"strata.{typed}.expected_gain", land.strata[index]
            used = name in restored and bool(config.crediting_years)
            project.observe(NOT_USED, used, column=key)
            if gain.dead_matter_tco2e_ha_yr and not {"litter", "dead_wood"} & set(config.pools):
                project.observe(DEAD_MATTER_NOT_COUNTED, False, column=f"{key}.dead_matter_tco2e_ha_yr")
                gain = gain.model_copy(update={"dead_matter_tco2e_ha_yr": 0})
            gains |= {name: gain} if used else {}
    for name in restored if gains else ():
        project.observe(LEFT_OUT, name in gains, column=f"strata.{name}.expected_gain", name=name)
    return dict(sorted(gains.items()))


def project_restoration(
    config: WetlandConfig, inventory: Inventory, gains: Mapping[str, ExpectedGain]
) -> dict[TermName, Floats]:
    """Project each year's removals (eq. 20) and baseline, in tCO2e, from a stratum's first campaign if it has one."""
    years = projected_years(config)
    after, through = date(years[0] - 1, 12, 31), date(years[-1], 12, 31)
    removals, baseline = np.zeros(len(years)), np.zeros(len(years))
    for name, gain in gains.items():
        tracts = inventory.land.tracts(name)
        opened = next((stock.campaign.day for stock in inventory.stocks if stock.stratum == name), after)
        growing = credited = replace(tracts, starts=np.maximum(tracts.starts, np.datetime64(opened + ONE_DAY)))
        if gain.years:
            grown = [years_later(as_date(day), gain.years) - ONE_DAY for day in tracts.starts]
            growing = replace(credited, ends=np.minimum(tracts.ends, np.array(grown, "datetime64[D]")))
        gained = eq.PROJECTED_REMOVALS(hectare_years=growing.hectare_years(after, through), **dict(gain))
        # Land that leaves gives back what it gained, in the year of its end.
        leaves = tracts.leaving(after, through) & (years_of(tracts.ends) == np.array(years)[:, None])
        removals += (gained - leaves * gained.sum(axis=0)).sum(axis=1)
        baseline += credited.hectare_years(after, through).sum(axis=1) * config.parameters.baseline_tco2e_ha_yr
    return {"removals": removals, "baseline": baseline}
