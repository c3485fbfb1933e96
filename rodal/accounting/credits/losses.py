"""What a disturbance does until its land is measured again: it holds later periods, and puts credits at risk."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.emissions.disturbances import KINDS, Disturbance
from rodal.accounting.places import place_columns
from rodal.accounting.project import Project
from rodal.accounting.result_tables import CREDITS_AT_RISK, DISTURBANCES, PERIOD_HOLDS
from rodal.carbon import shared_equations as shared
from rodal.carbon.days import NEVER, as_date
from rodal.carbon.groups import maxima, sums
from rodal.core.arrays import Bools, Dates, Floats
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.results import Rows
from rodal.core.rules import Holds, hold, warning
from rodal.core.table import InputTable

NOT_MEASURED = warning(
    "loss_not_measured",
    Holds(),
    "The loss of {day} ({cause}, {harmed_ha:.6g} ha) in {where} is in no inventory yet, so what that land was credited "
    "is at risk. Measure its plots again.",
    "La pérdida del {day} ({cause}, {harmed_ha:.6g} ha) en {where} aún no figura en ningún inventario, y lo acreditado "
    "a esa tierra está en riesgo. Vuelva a medir sus parcelas.",
)
PERIOD_HELD = hold(
    "loss_not_measured",
    Holds(),
    "Period {period} ends after the loss of {day} ({cause}, {lost_pct:.6g} % on {harmed_ha:.6g} ha) in {where}, and no "
    "campaign has measured all that land since. Add one whose plots there are all later.",
    "El periodo {period} termina después de la pérdida del {day} ({cause}, {lost_pct:.6g} % en {harmed_ha:.6g} ha) en "
    "{where}, y ninguna campaña ha medido toda esa tierra desde entonces. Añada una cuyas parcelas allí sean todas "
    "posteriores.",
)
_CONTRACT = Text("contract {name}", "el contrato {name}")
_STRATUM = Text("stratum {name}", "el estrato {name}")
_PROJECT = Text("the project", "el proyecto")


@dataclass(frozen=True)
class _Loss:
    """A disturbance, and what became of each row of the land."""

    event: Disturbance
    harmed: Bools
    seen_on: Dates
    """When a campaign first measured the row's land wholly after it, or gave that land up; else NEVER."""
    share: float

    @property
    def unseen(self) -> Bools:
        return self.harmed & (self.seen_on >= NEVER)


def store_losses(project: Project[Any], account: Account, nets_tco2e: Mapping[str, Floats]) -> None:
    """Store the disturbances, the periods that they hold and the credits at risk, and warn until each is measured.

    `nets_tco2e` has what each period credits to each row of the land, by its own measured change.
    """
    if not account.disturbances:
        return
    land = account.land
    credited = np.sum([np.zeros(len(land.area_ha)), *nets_tco2e.values()], axis=0)
    listed: dict[tuple[date, str], dict[str, Floats]] = {}
    for event in sorted(account.disturbances, key=lambda d: (d.day, d.area_ha * d.loss_pct, d.kind)):
        loss = _followed(account, event, project.config.plots == "permanent")
        by_table, table = listed.setdefault((event.day, event.kind), {}), event.table.spec.name if event.table else ""
        by_table[table] = by_table.get(table, 0.0) + loss.share * loss.unseen
        at_risk_tco2e = loss.share * max(float(credited[loss.unseen].sum()), 0.0)
        _observe(project, account, loss, at_risk_tco2e)
        if event.table is not None and not event.planned:
            _store_event(project, account, loss, event.table.take(np.array([event.row])), at_risk_tco2e)
    # One day's fire may be in `fires` for its gases, and in `disturbances` for its response.
    shares, ids = np.sum([np.max(list(each.values()), axis=0) for each in listed.values()], axis=0), land.contract_id
    at_risk = np.unique(ids.codes[shares > 0])
    for period, nets in nets_tco2e.items():
        amounts = sums(nets * np.minimum(shares, 1), ids.codes, len(ids.names))[at_risk]
        project.store(CREDITS_AT_RISK, period=period, contract_id=Labels(at_risk, ids.names), at_risk_tco2e=amounts)


def holds_reach(period: str, ends: Mapping[str, date], period_holds: Iterable[Mapping[str, Any]]) -> date:
    """Give the last `holds_from` that stops a period. `ends` has every period's last day.

    A period that ends after a loss rests on the later campaign that measured that loss, and so shares its holds.
    """
    measured = (row["measured_again"] for row in period_holds if row["period"] == period and row["measured_again"])
    day = max([ends.get(period, date.min), *measured])
    return min((end for end in ends.values() if end >= day), default=day)


def _followed(account: Account, event: Disturbance, permanent: bool) -> _Loss:
    """Find when each harmed row was seen again. A contract that is named, or had permanent plots, needs its own."""
    land, day = account.land, np.datetime64(event.day)
    harmed, seen_on = event.harmed(land), np.full(len(land.area_ha), NEVER)

    def see(rows: Bools, on: date) -> None:
        seen_on[rows] = np.minimum(seen_on[rows], np.datetime64(on))

    earlier = {stock.stratum: stock.contracts for stock in account.stocks if stock.campaign.day <= event.day}
    for stock in (stock for stock in account.stocks if stock.campaign.day > event.day):
        rows = harmed & land.stratum.is_in(stock.stratum)
        if own := stock.contracts:
            if permanent and (old := earlier.get(stock.stratum)):
                rows &= ~np.isin(land.ground, np.setdiff1d(land.ground[old.rows], land.ground[own.rows]))
            first_days = own.first_day[rows[own.rows]] if event.contract_id else own.first_day
            rows &= len(first_days) > 0 and (first_days > day).all()
        see(rows, stock.campaign.day)
    last_days = maxima(land.ends.astype(float), land.ground, len(land.ground))[land.ground].astype("datetime64[D]")
    for span in account.changes:
        see(harmed & land.stratum.is_in(span.stratum) & (last_days < np.datetime64(span.through)), span.through)
    extent = {"area_ha": event.area_ha, "loss_pct": event.loss_pct, "land_ha": event.land_ha(land)}
    share = shared.SHARE_AT_RISK.number(**extent) if harmed.any() and not event.planned else 0.0
    return _Loss(event, harmed, seen_on, share)


def _observe(project: Project[Any], account: Account, loss: _Loss, at_risk_tco2e: float) -> None:
    """List each period that ends between the loss and its measurement, for strata that were credited by then."""
    land, event, holds, held = account.land, loss.event, [], []
    for name in dict.fromkeys(land.stratum[loss.harmed].strings()):
        rows = land.rows_of(name)
        seen_on = loss.seen_on[rows][loss.harmed[rows]].max()
        first_credited = min((span.through for span in account.spans if span.stratum == name), default=date.max)
        if event.planned and first_credited >= event.day:
            continue
        for period in account.in_order():
            if max(event.day, first_credited) <= period.through < as_date(seen_on):
                again = None if seen_on == NEVER else as_date(seen_on)
                holds.append(
                    {
                        "period": period.name,
                        "stratum": name,
                        "reason": "burnt",
                        "since": event.day,
                        "measured_again": again,
                    }
                )
                held += [] if again else [period]
    project.store_records(PERIOD_HOLDS, holds)

    named = event.contract_id or event.stratum
    first = min(held, key=lambda period: period.through, default=None)
    details: dict[str, Any] = {
        "day": event.day,
        "cause": KINDS[event.kind],
        "harmed_ha": event.area_ha if np.isfinite(event.area_ha) else event.land_ha(land),
        "where": (_CONTRACT if event.contract_id else _STRATUM).format(name=named) if named else _PROJECT,
        "contract_id": event.contract_id,
        "at_stake_tco2e": at_risk_tco2e,
    }
    place = event.table, "date", np.array([event.row])
    project.observe(NOT_MEASURED, event.planned or not loss.unseen.any(), *place, **details)
    if first:
        project.observe(
            PERIOD_HELD, False, *place, period=first.name, holds_from=first.through, lost_pct=event.loss_pct, **details
        )


def _store_event(project: Project[Any], account: Account, loss: _Loss, row: InputTable, at_risk_tco2e: float) -> None:
    event, seen_on = loss.event, max(loss.seen_on[loss.harmed], default=NEVER)
    columns = {
        **{name: getattr(event, name) for name in ("kind", "contract_id", "stratum", "area_ha", "loss_pct")},
        **{name: row.numbers(name) for name in ("latitude", "longitude")},
        **place_columns(row),
        "date": event.day,
        "response": row.labels("response"),
        "period": next((period.name for period in account.in_order() if period.through >= event.day), None),
        "measured_again": as_date(seen_on) if seen_on < NEVER else None,
        "at_risk_tco2e": at_risk_tco2e,
    }
    project.results.append(Rows(DISTURBANCES, columns, row.further if row.spec.name == DISTURBANCES.name else {}))
