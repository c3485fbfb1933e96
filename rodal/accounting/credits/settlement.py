"""Closing an account: its credits by period, vintage, pool and contract."""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.contract_shares import Row, share_among_contracts, store_contract_credits
from rodal.accounting.credits.losses import store_losses
from rodal.accounting.credits.net_checks import observe_nets
from rodal.accounting.inventory.land import OWN_OPENING
from rodal.accounting.inventory.shared_land import observe_shared_land
from rodal.accounting.inventory.tracts import LAND_COLUMNS
from rodal.accounting.project import Project
from rodal.accounting.result_tables import (
    CREDIT_TERMS,
    CREDITED_SPANS,
    CREDITS,
    OPENING_STOCKS,
    PERIODS,
    POOL_CHANGES,
)
from rodal.carbon import shared_equations as shared
from rodal.carbon.crediting import SIGNS, TermName, above_cap_tco2e, net_tco2e, split_net
from rodal.carbon.days import ONE_DAY
from rodal.carbon.groups import sums
from rodal.carbon.working import Working, inputs_json
from rodal.core.arrays import Floats, Ints
from rodal.core.labels import Labels
from rodal.core.rules import Holds, error

NOT_A_NUMBER = error(
    "result_not_finite",
    Holds(),
    "The net of period {period} is not a finite number. Look for an absurd area, factor or quantity in the inputs.",
    "El neto del periodo {period} no es un número finito. Busque un área, un factor o una cantidad absurdos.",
)


def settle(
    project: Project[Any],
    account: Account,
    buffer_share: Fraction,
    cap_tco2e: float | Mapping[str, float] | None = None,
) -> None:
    """Store the credits, and observe the rules on them.

    A cap limits the running net, taking rows in order of period and vintage. It may be given for each period.
    """
    periods = account.in_order()
    position = {period.name: index for index, period in enumerate(periods)}
    rows = sorted({(e.period, e.vintage) for e in account.entries}, key=lambda row: (position[row[0]], row[1]))
    terms = _terms(account, rows)
    caps_tco2e: Mapping[str, float] = {}
    if cap_tco2e is not None:
        caps_tco2e = cap_tco2e if isinstance(cap_tco2e, Mapping) else dict.fromkeys(position, cap_tco2e)
        _post_cap(account, rows, net_tco2e(terms), np.array([caps_tco2e[period] for period, _ in rows], float))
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
    _store_openings(project, account)
    shares = share_among_contracts(account, rows)
    store_contract_credits(project, account, shares, period_nets[period_of_row] > 0, float(buffer_share))
    store_losses(project, account, shares.measured_by_period())
    observe_nets(project, account, caps_tco2e)
    observe_shared_land(project, account.land)


def _terms(account: Account, rows: list[Row]) -> dict[TermName, Floats]:
    amounts: dict[tuple[str, int, TermName], list[float]] = defaultdict(list)
    for entry in account.entries:
        amounts[entry.period, entry.vintage, entry.term].append(entry.amount.value)
    return {name: np.array([sum(amounts.get((*row, name), ()), 0.0) for row in rows], float) for name in SIGNS}


def _post_cap(account: Account, rows: list[Row], uncapped: Floats, caps_tco2e: Floats) -> None:
    before = np.cumsum(uncapped) - uncapped
    # A row that stays over one cap gives up exactly its net, so that rounding leaves no reversal.
    over, moved = np.cumsum(uncapped) > caps_tco2e, caps_tco2e != np.append(caps_tco2e[:1], caps_tco2e[:-1])
    stays_over = over & np.append(False, over[:-1]) & ~moved
    for index, amount in enumerate(np.where(stays_over, uncapped, above_cap_tco2e(uncapped, caps_tco2e)).tolist()):
        equation = shared.OVER_LOWER_CAP if moved[index] else shared.FURTHER_OVER_CAP if index else shared.OVER_CAP
        inputs = {"uncapped_before_tco2e": before[index], "uncapped_net_tco2e": uncapped[index]}
        inputs |= {"cap_tco2e": caps_tco2e[index]} | (
            {"earlier_cap_tco2e": caps_tco2e[index - 1]} if moved[index] else {}
        )
        account.post(*rows[index], None, "above_cap", "cap", Working(amount, equation.formula, inputs))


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
        **{name: land.table.labels(name)[rows] for name in ("contract_id", *LAND_COLUMNS, "activity")},
        start_date=np.maximum(first, land.starts[rows]),
        end_date=np.minimum(last, land.ends[rows]),
    )


def _store_openings(project: Project[Any], account: Account) -> None:
    land, credited = account.land, set[str]()

    def store(period: str, rows: Ints, stocks_tco2e_ha: Floats, basis: Labels | str) -> None:
        columns = {
            "contract_id": land.contract_id[rows],
            "stratum": land.stratum[rows],
            "start_date": land.starts[rows],
        }
        stocks = {"area_ha": land.joining_ha[rows], "initial_stock_tco2e_ha": stocks_tco2e_ha}
        project.store(OPENING_STOCKS, period=period, basis=basis, **columns, **stocks)

    for span, change in account.changes.items():
        if change.before and span.stratum not in credited:
            members = land.rows_of(span.stratum)
            alive = np.flatnonzero(land.alive_on(span.after)[members])
            store(span.period, members.start + alive, change.before.of_contracts_tco2e_ha(land)[alive], "measured")
        if len(change.joined):
            basis = Labels.encoded(land.table.blank(OWN_OPENING)[change.joined].astype(int), ("contract", "stratum"))
            store(span.period, change.joined, change.joined_tco2e_ha, basis)
        credited.add(span.stratum)
