"""Keeping to time: when strata must be measured, and which periods cannot be issued until they are."""

from collections.abc import Collection, Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import ran_its_term, with_closing
from rodal.accounting.emissions.disturbances import Disturbance
from rodal.accounting.inventory.land import Land
from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.inventory.strata import StratumStock, successive
from rodal.accounting.project import Project
from rodal.accounting.result_tables import MONITORING_SCHEDULE, PERIOD_HOLDS
from rodal.carbon.days import NEVER, as_date, years_later
from rodal.core.rules import Holds, warning

UNMEASURED = warning(
    "stratum_without_plots",
    Holds(),
    "Stratum {name} is old enough to measure but has no plots in campaign {when}. It waits for its next one.",
    "El estrato {name} ya tiene edad para medirse pero no tiene parcelas en la campaña {when}. Espera a la siguiente.",
)
NEVER_MEASURED = warning(
    "stratum_without_plots",
    Holds(),
    "Stratum {name} is old enough to measure and has no plots. It earns nothing until it is measured.",
    "El estrato {name} ya tiene edad para medirse y no tiene parcelas. No acredita nada hasta que se mida.",
)
LONG_GAP = warning(
    "years_between_campaigns",
    Holds(),
    "Stratum {name} went from {before} to {when} with no measurement; the methodology allows {years} years.",
    "El estrato {name} pasó del {before} al {when} sin medición; la metodología permite {years} años.",
)
ENDED_NOT_CLOSED = warning(
    "stratum_ended",
    Holds(),
    "Every contract of stratum {name} has ended. The project's next campaign will close it with a stock of zero, "
    "which reverses its credits.",
    "Terminaron todos los contratos del estrato {name}. La próxima campaña del proyecto lo cerrará con existencias de "
    "cero, lo que revierte sus créditos.",
)


def observe_timing(
    project: Project[InventoryConfig],
    land: Land,
    campaigns: Sequence[Campaign],
    stocks: Sequence[StratumStock],
    never_closed: Collection[str] = (),
) -> None:
    """Warn of strata that are unmeasured, measured too seldom, or ended but not yet closed.

    `never_closed` are the strata whose credits are no change in stock, so that no campaign closes them.
    """
    parameters = project.config.parameters
    most_years = parameters.max_years_between_campaigns
    areas_ha = [land.stratum_areas_ha(campaign.day) for campaign in campaigns]
    closing = with_closing(project, land, campaigns)
    for index, name in enumerate(land.strata):
        rows = land.rows_of(name)
        visits = {stock.campaign.name: stock.campaign.day for stock in stocks if stock.stratum == name}
        days = list(visits.values())
        measurable = years_later(as_date(land.starts[rows].min()), parameters.measurable_age_years)
        due = [c for c, areas in zip(campaigns, areas_ha, strict=True) if c.day >= measurable and areas[index] > 0]
        when: Sequence[object] = [campaign.name for campaign in due]
        project.observe(
            UNMEASURED, [c.name in visits for c in due], land.table, None, _at(rows, due), name=name, when=when
        )
        kept = [day <= years_later(before, most_years) for before, day in pairwise(days)]
        project.observe(
            LONG_GAP,
            kept,
            land.table,
            None,
            _at(rows, kept),
            name=name,
            before=days[:-1],
            when=days[1:],
            years=most_years,
        )
        if not days and not due:
            project.observe(
                NEVER_MEASURED, not project.has_come(measurable), land.table, None, _at(rows, [name]), name=name
            )
        last_day = land.ends[rows].max()
        if days and name not in never_closed and last_day < NEVER:
            closed = any(c.day > as_date(last_day) and c.name not in visits for c in closing)
            still_open = not project.has_come(as_date(last_day + 1))
            settled = closed or still_open or ran_its_term(project.config, as_date(last_day))
            project.observe(ENDED_NOT_CLOSED, settled, land.table, "end_date", _at(rows, [name]), name=name)


def measured_in_time(stocks: Sequence[StratumStock], most_years: int) -> bool | None:
    """Tell whether every stratum was measured again within this many years; None until one is measured twice."""
    kept = [now.campaign.day <= years_later(before.campaign.day, most_years) for before, now in successive(stocks)]
    return all(kept) if kept else None


def _at(rows: slice, values: Collection[object]) -> np.ndarray[tuple[int], np.dtype[np.int64]]:
    """Point a stratum's findings at its first contract."""
    return np.full(len(values), rows.start, np.int64)


def store_timing(
    project: Project[InventoryConfig],
    account: Account,
    stocks: Sequence[StratumStock],
    burns: Sequence[Disturbance] = (),
    never_closed: Collection[str] = (),
) -> None:
    """Store the next dates due, and hold each period at whose end a stratum credited earlier is overdue.

    `burns` are the disturbances of every kind, which `settle` then follows.
    """
    account.stocks, account.disturbances = stocks, burns
    land, most_years = account.land, project.config.parameters.max_years_between_campaigns
    schedule, holds = [], []
    for name in land.strata:
        rows = land.rows_of(name)
        days = [stock.campaign.day for stock in stocks if stock.stratum == name]
        last_day = as_date(land.ends[rows].max())
        credited = sorted(span.through for span in account.spans if span.stratum == name)
        # Once a span runs past its contracts' end, the stratum is closed and holds no credits.
        closed_on = next((day for day in credited if day > last_day), date.max)
        if name in never_closed and credited and credited[-1] >= last_day:
            closed_on = last_day
        due = years_later(days[-1] if days else as_date(land.starts[rows].min()), most_years)
        if closed_on == date.max and (days or due <= last_day):
            schedule.append({"stratum": name, "last_measured": days[-1] if days else None, "due_date": due})
        for period in account.in_order():
            if not credited or not credited[0] < period.through < closed_on:
                continue
            measured = max((day for day in days if day <= period.through), default=credited[0])
            if (due := years_later(measured, most_years)) < period.through:
                holds.append({"period": period.name, "stratum": name, "reason": "overdue", "since": due})
    project.store_records(MONITORING_SCHEDULE, schedule)
    project.store_records(PERIOD_HOLDS, holds)
