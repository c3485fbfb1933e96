"""The area planted each year, and how much of the planting survives. BCR0001, table 11."""

import numpy as np

from rodal.accounting.headings import SHOWN_AREA, SHOWN_STRATUM, SHOWN_YEAR, shown
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import first_contract_rows
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.project import Project
from rodal.carbon.days import first_of_january, years_of
from rodal.carbon.groups import combined_key, group_by, sums
from rodal.core.arrays import Bools, Ints
from rodal.core.columns import NOT_NEGATIVE, POSITIVE, Column, ResultSpec, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import CONTRACT_ID, DATE
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import VOCABULARY, ArrConfig

FIRST_CHECK_DAYS = (45, 135)
"""The days after planting in which the first count falls: three months, give or take one and a half."""

SURVIVAL = TableSpec(
    "survival",
    Text("Counts of the planted trees that are alive", "Conteos de los árboles plantados que siguen vivos"),
    (
        DATE,
        CONTRACT_ID,
        Column("planted_per_ha", "number", Text("Trees planted", "Árboles plantados"), "trees/ha", True, POSITIVE),
        Column("alive_per_ha", "number", Text("Trees alive", "Árboles vivos"), "trees/ha", True, NOT_NEGATIVE),
        Column("stratum", "text", Text("If blank, all of the contract's", "En blanco: todos los del contrato")),
    ),
    measured="alive_per_ha",
    vocabulary=VOCABULARY,
)

_CONTRACTS = shown("contracts", "integer", "Contracts", "Contratos", meaning="How many contracts")
PLANTED_AREAS = ResultSpec(
    "planted_areas",
    "The area planted in each year, by species and stratum",
    (SHOWN_YEAR, shown("species", "text", "Species", "Especie"), SHOWN_STRATUM, _CONTRACTS, SHOWN_AREA),
    Text("Area planted each year", "Superficie plantada cada año"),
)
SURVIVAL_RATES = ResultSpec(
    "survival",
    "One row for each stratum and year with a count: each contract's last of that year, weighted by its area",
    (
        SHOWN_STRATUM,
        SHOWN_YEAR,
        _CONTRACTS,
        shown("planted_per_ha", "number", "Planted", "Plantados", "trees/ha"),
        shown("alive_per_ha", "number", "Alive", "Vivos", "trees/ha"),
        shown("survival_pct", "number", "Survival", "Supervivencia", "%", "Alive over planted"),
    ),
    Text("Survival", "Supervivencia"),
)

NO_COUNTS = warning(
    "survival_check_missing",
    Holds(),
    "There is no survival table. The methodology asks for a count three months after planting, and one every year.",
    "No hay tabla de supervivencia (survival). La metodología pide un conteo a los tres meses de plantar y otro "
    "al año.",
)
NO_FIRST_COUNT = warning(
    "survival_check_missing",
    Holds(),
    "Contract {contract_id} has no survival count three months after planting. Add it to survival.",
    "El contrato {contract_id} no tiene el conteo de supervivencia de los tres meses. Añádalo a survival.",
)
NO_YEARLY_COUNT = warning(
    "survival_check_missing",
    Holds(),
    "Contract {contract_id} lacks its yearly survival count for {years}. Add it to survival.",
    "Al contrato {contract_id} le falta el conteo anual de supervivencia de {years}. Añádalo a survival.",
)
MORE_ALIVE_THAN_PLANTED = warning(
    "survival_over_planted",
    Holds(),
    "{alive_per_ha} trees/ha are alive, of {planted_per_ha} planted. Check both; count replanted trees as planted.",
    "Hay {alive_per_ha} árboles/ha vivos, de {planted_per_ha} plantados. Revise ambos; la resiembra cuenta como "
    "plantada.",
)
WRONG_STRATUM = error(
    "survival_stratum",
    Holds(),
    "Contract {contract_id} has no land in stratum {stratum}. Correct one of the two.",
    "El contrato {contract_id} no tiene tierra en el estrato {stratum}. Corrija uno de los dos.",
)


def store_planted_areas(project: Project[ArrConfig], land: Land) -> None:
    """Store the hectares planted in each year, by species and stratum."""
    years = land.table.numbers("planting_year").astype(int)
    groups = group_by(years, land.species.codes, land.stratum.codes)
    project.store(
        PLANTED_AREAS,
        year=years[groups.first],
        species=land.species[groups.first],
        stratum=land.stratum[groups.first],
        contracts=np.bincount(groups.index, land.renews < 0).astype(int),
        area_ha=sums(land.joining_ha, groups.index, len(groups)),
    )


def observe_survival(project: Project[ArrConfig], inventory: Inventory) -> None:
    """Check the survival counts and store their rates. A count is due once later fieldwork shows its time is past."""
    table, land = project.tables["survival"], inventory.land
    if not len(table):
        project.observe(NO_COUNTS, not inventory.plots.campaigns)
        return
    alive, planted = table.numbers("alive_per_ha"), table.numbers("planted_per_ha")
    project.observe(MORE_ALIVE_THAN_PLANTED, ~(alive > planted), table, "alive_per_ha")
    rows, contract = _counts_of_contracts(project, table, land)
    if not len(rows):
        return
    order = np.lexsort((planted[rows], -alive[rows], table.dates("date")[rows], contract))
    counts, contract = table.take(rows[order]), contract[order]
    last_day = max([counts.dates("date").max(), *(np.datetime64(c.day) for c in inventory.plots.campaigns)])
    _observe_schedule(project, land, counts, contract, last_day)
    _store_rates(project, land, counts, contract)


def _counts_of_contracts(project: Project[ArrConfig], table: InputTable, land: Land) -> tuple[Ints, Ints]:
    """Pair each dated count with every row of the Land that the count covers, as two arrays of row numbers."""
    first, stratum = first_contract_rows(project, table, land), land.strata_in(project, table)
    known = np.flatnonzero((first >= 0) & ~table.blank("date"))
    ids = land.contract_id.codes
    by_id, wanted = np.argsort(ids, kind="stable"), ids[first[known]]
    begin, end = (np.searchsorted(ids[by_id], wanted, side) for side in ("left", "right"))
    rows = np.repeat(known, end - begin)
    contract = by_id[np.arange(len(rows)) + np.repeat(end - np.cumsum(end - begin), end - begin)]
    meant = stratum.blank[rows] | (stratum.codes[rows] == land.stratum.codes[contract])
    project.observe(WRONG_STRATUM, np.isin(known, rows[meant]), table, "stratum", known)
    return rows[meant], contract[meant]


def _observe_schedule(
    project: Project[ArrConfig], land: Land, counts: InputTable, contract: Ints, last_day: np.datetime64
) -> None:
    """Warn of each contract that lacks its count at three months, or a yearly count.

    Without a start_date in its planting year, a contract may have been planted on any day of that year.
    """
    planting_year = np.clip(land.table.numbers("planting_year", 1900), 1900, 2300).astype(int)
    dated = ~land.table.blank("start_date") & (years_of(land.starts) == planting_year)
    earliest = np.where(dated, land.starts, first_of_january(planting_year)) + FIRST_CHECK_DAYS[0]
    latest = np.where(dated, land.starts, first_of_january(planting_year + 1) - 1) + FIRST_CHECK_DAYS[1]
    days = counts.dates("date")
    in_time = np.flatnonzero((days >= earliest[contract]) & (days <= latest[contract]))
    firsts = in_time[group_by(contract[in_time]).first]
    due = (latest < last_day) & (planting_year >= years_of(land.starts))
    has_first = np.isin(np.arange(len(due)), contract[firsts])
    project.observe(NO_FIRST_COUNT, has_first | ~due, land.table, "contract_id")

    years = np.arange(project.config.start_date.year, min(int(years_of(np.array([last_day]))[0]), 2300))
    missing: Bools = (years > planting_year[:, None]) & (years >= years_of(land.starts)[:, None])
    missing &= years < years_of(land.ends)[:, None]
    yearly = np.isin(years_of(days), years)
    # Where planting has a date, a first count that falls in the next year serves for that year too.
    yearly[firsts[~dated[contract[firsts]]]] = False
    missing[contract[yearly], np.searchsorted(years, years_of(days)[yearly])] = False
    project.observe(
        NO_YEARLY_COUNT,
        missing.sum(axis=1) == 0,
        land.table,
        "contract_id",
        years=lambda row: ", ".join(map(str, years[missing[row]])),
    )


def _store_rates(project: Project[ArrConfig], land: Land, counts: InputTable, contract: Ints) -> None:
    """Store survival by stratum and year. The counts must be in order of contract and date."""
    years = np.clip(years_of(counts.dates("date")), 0, None)
    last = np.flatnonzero(np.diff(combined_key(contract, years), append=-1))
    contract, years = contract[last], years[last]
    groups, area_ha = group_by(land.stratum.codes[contract], years), land.area_ha[contract]
    planted, alive = (
        eq.MEAN_COUNT.by_group(groups.index, len(groups), count_per_ha=counts.numbers(name)[last], area_ha=area_ha)
        for name in ("planted_per_ha", "alive_per_ha")
    )
    project.store(
        SURVIVAL_RATES,
        stratum=land.stratum[contract[groups.first]],
        year=years[groups.first],
        contracts=np.bincount(groups.index),
        planted_per_ha=planted,
        alive_per_ha=alive,
        survival_pct=eq.SURVIVAL(alive_per_ha=alive, planted_per_ha=planted),
    )
