"""A project's past results, as a plan needs them. They come from the tables that all methodologies share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from operator import itemgetter
from typing import Any

from rodal.accounting import result_tables as tables
from rodal.core.columns import ResultSpec
from rodal.core.results import Rows
from rodal.warehouse.arrow import to_arrow

Record = dict[str, Any]


@dataclass(frozen=True)
class History:
    """A computed project's contracts, stocks, plots and changes, as lists of records."""

    results: Sequence[Rows]

    def records(self, spec: ResultSpec) -> list[Record]:
        """Return the rows of one result table as dictionaries."""
        parts = [("", Rows(spec, rows.columns)) for rows in self.results if rows.spec is spec and len(rows)]
        records: list[Record] = to_arrow(spec, "", parts).to_pylist()
        return records

    @cached_property
    def contracts(self) -> list[Record]:
        """The registry's rows, in order of stratum and contract."""
        return sorted(self.records(tables.CONTRACT_REGISTRY), key=lambda row: (row["stratum"], row["contract_id"]))

    @cached_property
    def with_several_strata(self) -> set[str]:
        """The contracts that have land in more than one stratum. Several rows in one stratum are changes of area."""
        pairs = {(row["contract_id"], row["stratum"]) for row in self.contracts}
        return {name for name, strata in Counter(name for name, _ in pairs).items() if strata > 1}

    @cached_property
    def _renewals(self) -> list[Record]:
        """The rows that alone renew another, in order of date. Nothing says which heir of a split holds a plot."""
        rows = [row for row in self.contracts if row["renews"]]
        key = itemgetter("start_date", "renews", "stratum")
        heirs = Counter(map(key, rows))
        return sorted((row for row in rows if heirs[key(row)] == 1), key=key)

    def holder_on(self, day: date, plot: Record) -> str:
        """Name the contract that holds a measured plot's land on a later day, following renewals."""
        holder: str = plot["contract_id"]
        for row in self._renewals:
            if (row["renews"], row["stratum"]) == (holder, plot["stratum"]) and plot["date"] < row["start_date"] <= day:
                holder = row["contract_id"]
        return holder

    @cached_property
    def stocks(self) -> list[Record]:
        """Each stratum's stock in each campaign, in order of date."""
        return sorted(self.records(tables.STRATUM_STOCKS), key=lambda row: (row["date"], row["campaign"]))

    @cached_property
    def plots(self) -> list[Record]:
        """Each plot's stock in each campaign, in order of date."""
        return sorted(self.records(tables.PLOT_STOCKS), key=lambda row: row["date"])

    @cached_property
    def changes(self) -> list[Record]:
        """Each stratum's stock change in each interval, in order of end date."""
        return sorted(self.records(tables.STOCK_CHANGES), key=lambda row: row["end_date"])

    @cached_property
    def last_sampled(self) -> dict[str, Record]:
        """Each stratum's latest estimate from plots."""
        return {row["stratum"]: row for row in self.stocks if row["plots"]}

    @cached_property
    def last_plots(self) -> dict[str, list[Record]]:
        """The plots behind each stratum's latest estimate from plots, by stratum."""
        plots: dict[str, list[Record]] = {stratum: [] for stratum in self.last_sampled}
        for plot in self.plots:
            if plot["campaign"] == self.last_sampled[plot["stratum"]]["campaign"]:
                plots[plot["stratum"]].append(plot)
        return plots

    @property
    def all_last_plots(self) -> list[Record]:
        """The plots of `last_plots` in one list."""
        return [plot for plots in self.last_plots.values() for plot in plots]

    @property
    def last_campaign(self) -> str | None:
        """The name of the latest campaign that had plots, if any did."""
        return next((str(row["campaign"]) for row in reversed(self.stocks) if row["plots"]), None)

    def usual_plot_area_m2(self) -> float | None:
        """Return the commonest plot area of the latest campaign, the smaller on a tie; None if there are no plots."""
        sizes = Counter(plot["plot_area_m2"] for plot in self.plots if plot["campaign"] == self.last_campaign)
        return float(max(sorted(sizes), key=sizes.__getitem__)) if sizes else None

    def alive_on(self, day: date) -> list[Record]:
        """Return the registry's rows that are in force on a day, counting their first and last days."""
        return [row for row in self.contracts if row["start_date"] <= day <= (row["end_date"] or date.max)]
