"""The stock with which land joins, so that what it already held is not credited."""

from collections.abc import Mapping

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.inventory.land import OWN_OPENING, Land
from rodal.accounting.project import Project
from rodal.carbon.days import years_of
from rodal.carbon.groups import group_by
from rodal.core.arrays import Bools
from rodal.core.rules import Holds, error, hold, warning

OPENING_STOCK_NEEDED = error(
    "opening_stock_needed",
    Holds(),
    "Contract {contract_id} was planted in {planting_year}, before the project's start, so an opening stock of zero "
    "would credit earlier growth. Set initial_stock_tco2e_ha for {name} under strata, or for the contract in "
    "contracts.",
    "El contrato {contract_id} se plantó en {planting_year}, antes del inicio del proyecto; partir de cero acreditaría "
    "el crecimiento anterior. Indique initial_stock_tco2e_ha para {name} en strata, o para el contrato en contracts.",
)
JOINS_WITH_TREES = warning(
    "opening_stock_advised",
    Holds(),
    "Contract {contract_id} was planted in {planting_year} but joins on {day} with a stock of zero. "
    "Give it an initial_stock_tco2e_ha in contracts, so that earlier growth is not credited.",
    "El contrato {contract_id} se plantó en {planting_year} pero entra el {day} con existencias de cero. "
    "Dele initial_stock_tco2e_ha en contracts, para no acreditar el crecimiento anterior.",
)
JOINS_GROWN = hold(
    "opening_stock_advised",
    Holds(),
    "Contract {contract_id}, planted in {planting_year}, brings {joining_ha:.6g} ha on {day} with no opening stock of "
    "its own, so what grew there before would be credited. Give that day's stock in a column initial_stock_tco2e_ha "
    "of contracts.",
    "El contrato {contract_id}, plantado en {planting_year}, aporta {joining_ha:.6g} ha el {day} sin existencias "
    "iniciales propias, y se acreditaría lo que creció allí antes. Indique las de ese día en una columna "
    "initial_stock_tco2e_ha de contracts.",
)
NOT_USED = warning(
    "opening_stock_not_used",
    Holds(),
    "The {column} of contract {contract_id} is not used: under this methodology its land has an opening stock already.",
    "No se usa {column} del contrato {contract_id}: con esta metodología su tierra ya tiene existencias iniciales.",
)


def stated_openings_tco2e_ha(project: Project[InventoryConfig], land: Land) -> dict[str, float]:
    """Read the `initial_stock_tco2e_ha` of each stratum that states one."""
    entries = land.by_stratum(project, project.config.strata)
    return {name: e.initial_stock_tco2e_ha for name, e in entries.items() if e.initial_stock_tco2e_ha is not None}


def opening_stocks_tco2e_ha(project: Project[InventoryConfig], land: Land) -> dict[str, float]:
    """Each stratum's `initial_stock_tco2e_ha`, which land planted before the project must state, or have of its own."""
    stated = stated_openings_tco2e_ha(project, land)
    unstated = without_opening(land, stated)
    planted = land.table.numbers("planting_year")
    before_project = unstated & (planted < project.config.start_date.year)
    first = group_by(land.stratum.codes, before_project.astype(int)).first
    project.observe(
        OPENING_STOCK_NEEDED, ~before_project[first], land.table, "planting_year", first, name=land.stratum[first]
    )
    held = hold_grown_land(project, land, stated, ~before_project)
    before_joining = unstated & ~before_project & ~held & (planted < years_of(land.starts))
    project.observe(JOINS_WITH_TREES, ~before_joining, land.table, "start_date", day=land.starts)
    return {name: stated.get(name, 0.0) for name in land.strata}


def without_opening(land: Land, stated: Mapping[str, float]) -> Bools:
    """Mark the rows that bring land for which neither they nor their stratum state a stock."""
    return (land.joining_ha > 0) & land.table.left_empty(OWN_OPENING) & ~land.stratum.is_in(*stated)


def hold_grown_land(
    project: Project[InventoryConfig], land: Land, stated: Mapping[str, float], judged: Bools | bool = True
) -> Bools:
    """Hold, and mark, land that joins late and already grown with no stock of its own.

    A stratum's stated stock serves only on that stratum's first day.
    """
    first_days = np.array([land.starts[land.rows_of(name)].min() for name in land.strata], "datetime64[D]")
    served = land.stratum.is_in(*stated) & (land.starts == first_days[land.stratum.codes])
    late = land.starts > np.datetime64(project.config.start_date)
    grown = years_of(land.starts) > land.table.numbers("planting_year") + 1
    held: Bools = judged & late & grown & ~served & (land.joining_ha > 0) & land.table.left_empty(OWN_OPENING)
    details = {"day": land.starts, "joining_ha": land.joining_ha, "holds_from": land.starts}
    project.observe(JOINS_GROWN, ~held, land.table, "start_date", None, **details)
    return held


def observe_unused_openings(project: Project[InventoryConfig], land: Land) -> None:
    """Warn of contracts that state an opening stock, where the methodology works out its own."""
    project.observe(NOT_USED, land.table.blank(OWN_OPENING), land.table, OWN_OPENING)
