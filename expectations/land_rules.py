"""The hold on land whose carbon is already credited under another contract, in any project."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property
from itertools import permutations

import numpy as np
import pyarrow.compute as pc

from rodal.accounting import result_tables as tables
from rodal.core.columns import Between, ResultSpec
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.core.rules import Observation, hold
from rodal.expectations.findings import findings_of
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.rounding import NOISE_TCO2E
from rodal.warehouse.land import Tenure, land_names, tenures_of
from rodal.warehouse.layout import run_number
from rodal.warehouse.results import Archive, Results, Row
from rodal.warehouse.runs import ProjectState

LAND_CREDITED = hold(
    "land_already_credited",
    Between(high=0.5),  # tCO2e/ha: the stock may be typed to the nearest tonne
    "The land of contract {contract_id} has credits standing under contract {other} of {project}. {problem}",
    "La tierra del contrato {contract_id} tiene créditos vigentes bajo el contrato {other} de {project}. {problem}",
)
_OPENS_LOWER = Text(
    "It is credited up to {stock:.1f} tCO2e/ha under {earlier}, and {later} opens at {opening:.1f}, so the same carbon "
    "could count twice. Give {later} that initial_stock_tco2e_ha, or {remedy}.",
    "Se acredita hasta {stock:.1f} tCO2e/ha bajo {earlier} y {later} abre con {opening:.1f}, así que el mismo carbono "
    "podría contar dos veces. Dé a {later} ese initial_stock_tco2e_ha, o {remedy}.",
)
_GIVE_BACK = Text(
    "first post the period in which {earlier} gives its credits back",
    "asiente antes el periodo en que {earlier} devuelve sus créditos",
)
_REPLANTED = Text(
    "waive this if the land was replanted: by then the credits of {earlier} are taken back",
    "dispénselo si la tierra se replantó: para entonces ya se descuentan los créditos de {earlier}",
)
_REPAY = Text("wait until {project} has repaid its deficit", "espere a que {project} reponga su déficit")
_IN_STRATUM = Text("{contract_id} (stratum {stratum})", "{contract_id} (estrato {stratum})")
_NO_STOCK = Text(
    "Those of {earlier} rest on no measured stock at which {later} could open. Keep the land under one contract, or "
    "waive this if no tonne counts twice.",
    "Los de {earlier} no se basan en existencias medidas con las que {later} pueda abrir. Deje la tierra bajo un solo "
    "contrato, o dispense esta retención si ninguna tonelada cuenta dos veces.",
)

Key = tuple[str, str]
"""A contract's id and stratum."""


@dataclass
class _Credits:
    """A project's periods, each with the results that count for it: those calculated, or those that were posted."""

    periods: dict[str, Results]
    in_deficit: bool = False
    """Then credits were sold that no loss could cancel, and the land's losses give nothing back."""
    _tables: dict[ResultSpec, dict[str, list[Row]]] = field(default_factory=dict)

    @cached_property
    def tenures(self) -> dict[Key, Tenure]:
        """Each tenure as the latest of the runs that know it has it."""
        runs = sorted(set(self.periods.values()), key=lambda results: run_number(results.run_id))
        return {key: tenure for results in runs for key, tenure in tenures_of(results).items()}

    def rows(self, spec: ResultSpec, by: str, *values: str) -> list[Row]:
        """A table's rows in these periods, for some contracts or strata. A period is named after its campaign."""
        if spec not in self._tables:
            grouped = self._tables[spec] = defaultdict(list)
            for results in set(self.periods.values()):
                for row in results.rows(spec):
                    if self.periods.get(row.get("period") or row["campaign"]) == results:
                        grouped[row[by]].append(row)
        return [row for value in values for row in self._tables[spec].get(value, ())]

    def net_tco2e(self, tenure: Tenure) -> float:
        """What the land earned by its own stock; by its share of the area, in results that have no such figure."""
        rows = self.rows(tables.CONTRACT_CREDITS, "contract_id", *tenure.contract_ids)
        nets = (r["net_tco2e"] if r["measured_net_tco2e"] is None else r["measured_net_tco2e"] for r in rows)
        return math.fsum(net for net in nets if net > 0 or not self.in_deficit)

    def has_given_back(self, tenure: Tenure) -> bool:
        """Whether its stratum was measured or closed after the land left, which takes the land's stock away."""
        return not self.in_deficit and self.next_measured(tenure, tenure.last_day) < date.max

    def next_measured(self, tenure: Tenure, day: date) -> date:
        """The end of the first period that measures or closes its stratum after a day; `date.max` if none does."""
        changes = self.rows(tables.STOCK_CHANGES, "stratum", tenure.first["stratum"])
        periods = {change["campaign"] for change in changes if change["end_date"] > day}
        return min((self.periods[period].claims[period].end_date for period in periods), default=date.max)

    def stock_tco2e_ha(self, tenure: Tenure) -> float | None:
        """The land's last credited stock, or in deficit its highest: its own plots', else its stratum's, or None."""
        strata = self.rows(tables.STRATUM_STOCKS, "stratum", tenure.first["stratum"])
        if not (alive := [row for row in strata if tenure.first["start_date"] <= row["date"] <= tenure.last_day]):
            return None
        last = max(alive, key=lambda row: row["mean_tco2e_ha" if self.in_deficit else "date"])
        own = self.rows(tables.CONTRACT_STOCKS, "contract_id", *sorted(tenure.contract_ids))
        means = (r["mean_tco2e_ha"] for r in (*own, last) if all(r[n] == last[n] for n in ("campaign", "stratum")))
        return float(next(mean for mean in means if mean is not None))

    def opening_tco2e_ha(self, tenure: Tenure) -> float:
        """The stock with which the land joined. Results of edition 1 have only that of its stratum's interval."""
        first = tenure.first
        own = self.rows(tables.OPENING_STOCKS, "contract_id", first["contract_id"])
        changes = self.rows(tables.STOCK_CHANGES, "stratum", first["stratum"])
        rows = sorted((row for row in own if row["stratum"] == first["stratum"]), key=lambda row: row["start_date"])
        rows += sorted((row for row in changes if row["end_date"] >= first["start_date"]), key=lambda r: r["end_date"])
        return (rows[0]["initial_stock_tco2e_ha"] or 0.0) if rows else 0.0

    def first_credited(self, tenure: Tenure) -> date | None:
        """The end of the first period that credits the land; None if none does yet."""
        spans = self.rows(tables.CREDITED_SPANS, "contract_id", *tenure.contract_ids)
        periods = {span["period"] for span in spans if span["stratum"] == tenure.first["stratum"]}
        return min((self.periods[period].claims[period].end_date for period in periods), default=None)


def check_credited_land(
    archive: Archive, ledger: Ledger, states: Mapping[str, ProjectState], calculated: Sequence[Results]
) -> dict[str, list[Finding]]:
    """Hold the land in these results that would be credited again for a stock that stands credited. By project id."""
    observed = list(_observations(archive, ledger, states, calculated))
    if not observed:
        return {}
    from rodal.expectations.suites import judge

    findings: dict[str, list[Finding]] = {}
    for (row, seen), failing in zip(observed, judge([seen for _, seen in observed]).failing, strict=True):
        for finding in findings_of([seen], [failing]):
            placed = replace(finding, file=row["file"], sheet=row["sheet"], row=row["row"])
            findings.setdefault(row["project_id"], []).append(placed)
    return findings


def _observations(
    archive: Archive, ledger: Ledger, states: Mapping[str, ProjectState], calculated: Sequence[Results]
) -> Iterator[tuple[Row, Observation]]:
    """Observe each pair of a calculated tenure and another on its land, with the former's row of `contracts`."""
    issued_on = _issued_land(archive, ledger, states)

    @cache
    def posted_by(project_id: str, counting_sold: bool) -> _Credits:
        book = ledger.book(project_id)
        postings = book.uncancelled(counting_sold)
        periods = {period: archive.results(project_id, p.transaction.run_id) for period, p in postings.items()}
        return _Credits(periods, in_deficit=counting_sold and book.balances["deficit"] > 0)

    for results in (each for each in calculated if issued_on or ledger.book(each.project_id).postings):
        project_id, seen = results.project_id, set[tuple[object, ...]]()
        contracts = results.table(tables.CONTRACT_REGISTRY)
        pairs = {
            ((row["contract_id"], row["stratum"]), other_id, other_key)
            for row in land_names([contracts]).to_pylist()
            for other_id, other_key in issued_on.get(row["land"], ())
            if (other_id, other_key) != (project_id, (row["contract_id"], row["stratum"]))
        }
        # A contract that changes stratum needs no registry_id to be known for the same land.
        strata = contracts.group_by("contract_id").aggregate([("stratum", "distinct")])
        for row in strata.filter(pc.list_value_length(strata["stratum_distinct"]).to_numpy() > 1).to_pylist():
            keys = [(row["contract_id"], stratum) for stratum in row["stratum_distinct"]]
            pairs |= {(key, project_id, other_key) for key, other_key in permutations(keys, 2)}
        own = _Credits(dict.fromkeys(results.claims, results) if pairs else {})
        for key, other_id, other_key in sorted(pairs):
            posted = posted_by(other_id, other_id != project_id)
            tenure, other = own.tenures.get(key), posted.tenures.get(other_key)
            if tenure and other and (pair := (id(tenure), id(other))) not in seen:
                seen.add(pair)
                has_left = posted.has_given_back(other) or posted_by(project_id, False).has_given_back(tenure)
                if not has_left and (observation := _observe(own, tenure, posted, other)):
                    yield tenure.first, observation


def _issued_land(
    archive: Archive, ledger: Ledger, states: Mapping[str, ProjectState]
) -> dict[str, set[tuple[str, Key]]]:
    """The contracts of projects that have issued, by each name of their land. A name may have come after issuing."""
    projects: dict[str, set[str]] = defaultdict(set)
    for project_id, book in ledger.issuers.items():
        posted = (posting.transaction.run_id for posting in book.uncancelled(counting_sold=True).values())
        for run_id in filter(None, (*posted, states[project_id].results_run_id)):
            projects[run_id].add(project_id)
    contracts = (
        archive.table(run_id, tables.CONTRACT_REGISTRY).filter(pc.field("project_id").isin(ids))
        for run_id, ids in projects.items()
    )
    issued_on: dict[str, set[tuple[str, Key]]] = defaultdict(set)
    for row in land_names(contracts).to_pylist():
        issued_on[row["land"]].add((row["project_id"], (row["contract_id"], row["stratum"])))
    return issued_on


def _left_before(tenure: Tenure, day: date) -> date | None:
    """The last day of land that a tenure lost before this day, by ending or by shrinking; None if it lost none."""
    kept_ha = sum(row["area_ha"] for row in tenure.rows if row["start_date"] <= day <= (row["end_date"] or date.max))
    ends = (row["end_date"] for row in tenure.rows if row["end_date"] and row["area_ha"] > kept_ha)
    return max((end for end in ends if end < day), default=None)


def _observe(own: _Credits, tenure: Tenure, posted: _Credits, other: Tenure) -> Observation | None:
    """Measure how far the later of two tenures opens under the earlier one's stock, if `other` earned credits."""
    held_from = own.first_credited(tenure)
    if not held_from or (standing := posted.net_tco2e(other)) <= NOISE_TCO2E:
        return None
    starts, other_starts = tenure.first["start_date"], other.first["start_date"]
    remedy = _GIVE_BACK
    if tenure.first["project_id"] == other.first["project_id"]:
        # Stands that share a parcel, and were credited side by side from the first, took nothing from each other.
        credited_before = (posted.first_credited(other) or date.max) < held_from
        if starts <= other_starts or not credited_before:
            return None
        # The end of the earlier contract may have been typed after it was issued.
        left_on = _left_before(own.tenures.get((other.first["contract_id"], other.first["stratum"]), other), starts)
        if tenure.contract_ids & other.contract_ids and (
            not left_on or tenure.first["stratum"] == other.first["stratum"]
        ):
            return None
        # Periods go in order, so the stock is given back no later than it is credited again.
        if left_on and own.next_measured(other, left_on) <= held_from:
            remedy = _REPLANTED
    sides = [(posted, other), (own, tenure)]
    (before, earlier), (after, later) = sides if starts >= other_starts else sides[::-1]
    stock, opening = before.stock_tco2e_ha(earlier), after.opening_tco2e_ha(later)
    area_ha = later.first["area_ha"]
    names = {"earlier": earlier.rows[-1]["contract_id"], "later": later.first["contract_id"]}
    if names["earlier"] == names["later"] and earlier.first["stratum"] != later.first["stratum"]:
        names = {"earlier": _IN_STRATUM.format(**earlier.rows[-1]), "later": _IN_STRATUM.format(**later.first)}
    if stock is None:
        short, at_stake, problem = math.inf, standing, _NO_STOCK.format(**names)
    else:
        # A larger contract spreads the credited stock over all its area.
        short = stock * min(earlier.rows[-1]["area_ha"] / area_ha, 1) - opening
        remedy = (_REPAY if before.in_deficit else remedy).format(project=earlier.first["project_id"], **names)
        at_stake, problem = short * area_ha, _OPENS_LOWER.format(stock=stock, opening=opening, remedy=remedy, **names)
    details = {
        "contract_id": tenure.first["contract_id"],
        "other": other.rows[-1]["contract_id"],
        "project": other.first["project_id"],
        "problem": problem,
        "at_stake_tco2e": at_stake,
        "holds_from": held_from,
    }
    return Observation(LAND_CREDITED, np.array([short]), details=details)
