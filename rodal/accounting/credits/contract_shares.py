"""Sharing a project's credits among its contracts: by hectare-days, and by what each one's own plots show."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Change
from rodal.accounting.project import Project
from rodal.accounting.result_tables import CONTRACT_CREDITS
from rodal.carbon.crediting import SIGNS, split_net
from rodal.carbon.days import days_by_vintage, vintages
from rodal.carbon.groups import sums
from rodal.core.arrays import Bools, Floats
from rodal.core.labels import Labels

Row = tuple[str, int]
"""A period and a vintage."""


@dataclass(frozen=True)
class Shares:
    """The net of each period and vintage (rows) on each row of the land (columns), in tCO2e."""

    rows: list[Row]
    by_area: Floats
    measured: Floats
    listed: Bools

    def measured_by_period(self) -> dict[str, Floats]:
        """Add up the measured shares over each period's vintages."""
        periods = np.array([period for period, _ in self.rows], dtype=object)
        return {period: self.measured[periods == period].sum(axis=0) for period in dict.fromkeys(periods)}


def share_among_contracts(account: Account, rows: list[Row]) -> Shares:
    """A stratum's amounts go to its contracts by hectare-days, and the project's own to all of the period's.

    In a vintage with no hectare-days, such as one after the contracts ended, those of the whole period decide.
    The measured share first gives each contract the change of its own stock.
    """
    land = account.land
    index = {row: number for number, row in enumerate(rows)}
    weights = np.zeros((len(rows), len(land.area_ha)))
    period_weights = {name: np.zeros(len(land.area_ha)) for name in account.periods}
    for span, hectare_years in account.spans.items():
        members = land.rows_of(span.stratum)
        period_weights[span.period][members] += hectare_years.sum(axis=0)
        for vintage, extent in zip(vintages(span.after, span.through), hectare_years, strict=True):
            if (span.period, vintage) in index:
                weights[index[span.period, vintage], members] += extent

    def weight_of(period: str, vintage: int, members: slice) -> Floats:
        choices = (weights[index[period, vintage], members], period_weights[period][members], land.area_ha[members])
        return next(choice for choice in choices if choice.any())

    nets: dict[tuple[str, int, str | None], float] = defaultdict(float)
    for entry in account.entries:
        nets[entry.period, entry.vintage, entry.stratum] += SIGNS[entry.term] * entry.amount.value
    by_area, listed = np.zeros_like(weights), weights > 0
    for (period, vintage, stratum), amount in nets.items():
        row, members = index[period, vintage], land.rows_of(stratum)
        weight = weight_of(period, vintage, members)
        by_area[row, members] += weight * (amount / weight.sum())
        if amount:
            listed[row, members] |= weight > 0

    measured = by_area.copy()
    for span, change in account.changes.items():
        own, members = _own_changes_tco2e(account, change), land.rows_of(span.stratum)
        days = days_by_vintage(span.after, span.through)
        moved = own.copy()
        for vintage, count in days.items():
            weight = weight_of(span.period, vintage, members)
            moved -= weight * (own.sum() / weight.sum()) * (count / sum(days.values()))
        # What moves between contracts goes to the vintages that they all lived in, where there are any.
        days = {v: n for v, n in days.items() if listed[index[span.period, v], members][moved != 0].all()} or days
        for vintage, count in days.items():
            measured[index[span.period, vintage], members] += moved * (count / sum(days.values()))
            listed[index[span.period, vintage], members] |= moved != 0
    return Shares(rows, by_area, measured, listed)


def _own_changes_tco2e(account: Account, change: Change) -> Floats:
    """Give each row of a stratum the change of its own stock, at the stratum's mean where it has no plots."""
    land, members = account.land, account.land.rows_of(change.span.stratum)
    own = np.zeros(members.stop - members.start)
    for sign, stock in ((1, change.now), (-1, change.before)):
        if stock:
            own += sign * land.area_ha[members] * stock.of_contracts_tco2e_ha(land)
    own[change.joined - members.start] -= land.joining_ha[change.joined] * change.joined_tco2e_ha
    return own


def store_contract_credits(
    project: Project[Any], account: Account, shares: Shares, gains: Bools, buffer: float
) -> None:
    """Store the shares in `contract_credits`, with one row for a contract that has several in the land."""
    ids, rows = account.land.contract_id, shares.rows
    row_of, contract_of = np.nonzero(shares.listed)
    keys, cell = np.unique(row_of * len(ids.names) + ids.codes[contract_of], return_inverse=True)
    row_of_key, id_of_key = np.divmod(keys, len(ids.names))
    project.store(
        CONTRACT_CREDITS,
        period=Labels.encoded(row_of_key, [period for period, _ in rows]),
        vintage=np.array([vintage for _, vintage in rows], int)[row_of_key],
        contract_id=Labels(id_of_key, ids.names),
        **split_net(sums(shares.by_area[shares.listed], cell, len(keys)), gains[row_of_key], buffer),
        measured_net_tco2e=sums(shares.measured[shares.listed], cell, len(keys)),
    )
