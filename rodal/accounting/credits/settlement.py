"""Closing an account: its credits by period, vintage, pool and contract."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.project import Project
from rodal.accounting.result_tables import (
    CONTRACT_CREDITS,
    CREDIT_TERMS,
    CREDITED_SPANS,
    CREDITS,
    PERIODS,
    POOL_CHANGES,
)
from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import SIGNS, TermName, above_cap_tco2e, net_tco2e, split_net
from rodal.carbon.days import ONE_DAY, vintages
from rodal.carbon.groups import sums
from rodal.carbon.working import Working, inputs_json
from rodal.core.arrays import Floats
from rodal.core.labels import Labels
from rodal.core.rules import Holds, error

Row = tuple[str, int]
"""A period and a vintage."""

NOT_A_NUMBER = error(
    "result_not_finite",
    Holds(),
    "The net of period {period} is not a finite number. Look for an absurd area, factor or quantity in the inputs.",
    "El neto del periodo {period} no es un número finito. Busque un área, un factor o una cantidad absurdos.",
)


def settle(project: Project[Any], account: Account, buffer_share: Fraction, cap_tco2e: float | None = None) -> None:
    """Store the credits. A cap limits the running net, taking rows in order of period and vintage."""
    periods = account.in_order()
    position = {period.name: index for index, period in enumerate(periods)}
    rows = sorted({(e.period, e.vintage) for e in account.entries}, key=lambda row: (position[row[0]], row[1]))
    terms = _terms(account, rows)
    if cap_tco2e is not None:
        _post_cap(account, rows, net_tco2e(terms), cap_tco2e)
        terms = _terms(account, rows)

    net = net_tco2e(terms)
    period_of_row = np.array([position[period] for period, _ in rows], int)
    period_nets = sums(net, period_of_row, len(periods))
    project.observe(NOT_A_NUMBER, np.isfinite(period_nets), period=list(position))
    project.store(
        CREDITS,
        period=[period for period, _ in rows],
        vintage=[vintage for _, vintage in rows],
        **{f"{name}_tco2e": amounts for name, amounts in terms.items()},
        **split_net(net, period_nets[period_of_row] > 0, float(buffer_share)),
    )
    first_days = [min(s.after for s in account.spans if s.period == period.name) + ONE_DAY for period in periods]
    project.store(
        PERIODS,
        period=list(position),
        position=[index + 1 for index in position.values()],
        series=[period.series for period in periods],
        start_date=first_days,
        end_date=[period.through for period in periods],
        net_tco2e=period_nets,
        buffer_rate=str(buffer_share),
        ex_ante=[period.ex_ante for period in periods],
    )
    _store_entries(project, account)
    _store_spans(project, account)
    _store_contract_credits(project, account, rows, period_nets[period_of_row] > 0, float(buffer_share))


def _terms(account: Account, rows: list[Row]) -> dict[TermName, Floats]:
    amounts: dict[tuple[str, int, TermName], list[float]] = defaultdict(list)
    for entry in account.entries:
        amounts[entry.period, entry.vintage, entry.term].append(entry.amount.value)
    return {name: np.array([sum(amounts.get((*row, name), ()), 0.0) for row in rows], float) for name in SIGNS}


def _post_cap(account: Account, rows: list[Row], uncapped: Floats, cap_tco2e: float) -> None:
    before = np.cumsum(uncapped) - uncapped
    # A row that stays over the cap gives up exactly its net, so that rounding leaves no reversal.
    over = np.cumsum(uncapped) > cap_tco2e
    stays_over = over & np.append(False, over[:-1])
    for index, amount in enumerate(np.where(stays_over, uncapped, above_cap_tco2e(uncapped, cap_tco2e)).tolist()):
        formula = (shared.FURTHER_OVER_CAP if index else shared.OVER_CAP).formula
        inputs = {"uncapped_before_tco2e": before[index], "uncapped_net_tco2e": uncapped[index], "cap_tco2e": cap_tco2e}
        account.post(*rows[index], None, "above_cap", "cap", Working(amount, formula, inputs))


def _store_entries(project: Project[Any], account: Account) -> None:
    amounts = [entry.amount for entry in account.entries]
    project.store(
        CREDIT_TERMS,
        **{key: [getattr(e, key) for e in account.entries] for key in ("period", "vintage", "stratum", "term", "item")},
        tco2e=[amount.value for amount in amounts],
        formula=[amount.formula for amount in amounts],
        inputs=[inputs_json(amount.inputs) for amount in amounts],
        equation_sources=[amount.sources or None for amount in amounts],
    )
    pools: dict[tuple[str, int, str | None, str], list[float]] = defaultdict(list)
    for entry in account.entries:
        if entry.term == "removals":
            pools[entry.period, entry.vintage, entry.stratum, entry.item].append(entry.amount.value)
    names = ("period", "vintage", "stratum", "pool", "change_tco2e")
    project.store_records(
        POOL_CHANGES, [dict(zip(names, (*key, math.fsum(amounts)), strict=True)) for key, amounts in pools.items()]
    )


def _store_spans(project: Project[Any], account: Account) -> None:
    land, spans = account.land, list(account.spans)
    if not spans:
        return
    contracts = [land.rows_of(s.stratum).start + np.flatnonzero(account.spans[s].any(axis=0)) for s in spans]
    rows, counts = np.concatenate(contracts), [len(members) for members in contracts]
    first = np.repeat(np.array([span.after + ONE_DAY for span in spans], "datetime64[D]"), counts)
    last = np.repeat(np.array([span.through for span in spans], "datetime64[D]"), counts)
    project.store(
        CREDITED_SPANS,
        period=np.repeat(np.array([span.period for span in spans], dtype=object), counts),
        stratum=land.stratum[rows],
        **{name: land.table.labels(name)[rows] for name in ("contract_id", "registry_id", "activity")},
        start_date=np.maximum(first, land.starts[rows]),
        end_date=np.minimum(last, land.ends[rows]),
    )


def _store_contract_credits(
    project: Project[Any], account: Account, rows: list[Row], gains: np.ndarray[Any, Any], buffer_share: float
) -> None:
    """A stratum's amounts go to its contracts by hectare-days, and the project's own to all of the period's.

    In a vintage with no hectare-days, such as one after the contracts ended, those of the whole period decide.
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

    nets: dict[tuple[str, int, str | None], float] = defaultdict(float)
    for entry in account.entries:
        nets[entry.period, entry.vintage, entry.stratum] += SIGNS[entry.term] * entry.amount.value
    shares, listed = np.zeros_like(weights), weights > 0
    for (period, vintage, stratum), amount in nets.items():
        row, members = index[period, vintage], land.rows_of(stratum)
        choices = (weights[row, members], period_weights[period][members], land.area_ha[members])
        weight = next(choice for choice in choices if choice.any())
        shares[row, members] += weight * (amount / weight.sum())
        if amount:
            listed[row, members] |= weight > 0

    # A contract with several strata has one row.
    ids = land.contract_id
    row_of, contract_of = np.nonzero(listed)
    keys, cell = np.unique(row_of * len(ids.names) + ids.codes[contract_of], return_inverse=True)
    row_of_key, id_of_key = np.divmod(keys, len(ids.names))
    project.store(
        CONTRACT_CREDITS,
        period=Labels.encoded(row_of_key, [period for period, _ in rows]),
        vintage=np.array([vintage for _, vintage in rows], int)[row_of_key],
        contract_id=Labels(id_of_key, ids.names),
        **split_net(sums(shares[listed], cell, len(keys)), gains[row_of_key], buffer_share),
    )
