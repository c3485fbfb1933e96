"""Posting dated events: each falls in its own year, in the first period that closes on or after it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.emissions.events import Events
from rodal.accounting.places import place_columns
from rodal.accounting.project import Project
from rodal.accounting.result_tables import EMISSIONS, EVENTS
from rodal.carbon.crediting import TermName
from rodal.carbon.days import years_of
from rodal.carbon.working import Working, inputs_json
from rodal.core.results import Rows


def post_events(project: Project[Any], account: Account, groups: Sequence[Events], series: str = "campaigns") -> None:
    """Post dated events to the account, and store them in `events` and `emissions`.

    Call it once, after the periods are opened. Events later than the series' last period are stored, and wait.
    """
    periods = [period for period in account.in_order() if period.series == series]
    closing_days = np.array([period.through for period in periods], "datetime64[D]")
    period_names = np.array([*(period.name for period in periods), None], dtype=object)
    posted: dict[tuple[str, int, TermName, str], list[float]] = {}
    emitted: dict[tuple[int, str], list[list[float]]] = {}
    for events in groups:
        count, days = len(events.table), events.table.dates("date")
        names, years = period_names[np.searchsorted(closing_days, days)], years_of(days).tolist()
        inputs = {name: np.broadcast_to(values, count).tolist() for name, values in events.inputs.items()}
        gases = (events.gases.co2_t, events.gases.ch4_t, events.gases.n2o_t) if events.gases else (np.nan,) * 3
        figures = np.stack([np.broadcast_to(values, count) for values in (events.tco2e, *gases)], axis=1).tolist()
        for name, year, row in zip(names, years, figures, strict=True):
            if name is not None:
                posted.setdefault((name, year, events.term, events.source), []).append(row[0])
            if events.term == "emissions":
                emitted.setdefault((year, events.source), []).append(row)
        stored_inputs = [inputs_json(dict(zip(inputs, row, strict=True))) for row in zip(*inputs.values(), strict=True)]
        columns = {"date": days, "period": names, "term": events.term, "source": events.source, "tco2e": events.tco2e}
        working = {"formula": events.formula, "inputs": stored_inputs, "equation_sources": events.sources or None}
        further = {**events.further, **events.table.further}
        project.results.append(Rows(EVENTS, columns | working | place_columns(events.table), further))

    # fsum is exact, so the order of the user's rows changes no bit.
    for (name, year, term, source), amounts in sorted(posted.items()):
        account.post(name, year, None, term, source, Working.given("events_tco2e", math.fsum(amounts)))
    project.store_records(
        EMISSIONS,
        [
            {"year": year, "source": source}
            | dict(
                zip(
                    ("emissions_tco2e", "co2_t", "ch4_t", "n2o_t"), map(math.fsum, zip(*rows, strict=True)), strict=True
                )
            )
            for (year, source), rows in sorted(emitted.items())
        ],
    )
