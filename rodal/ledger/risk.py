"""The credits that a disturbance has put at risk, and the results that an earlier --as-of must not hide."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from rodal.accounting.result_tables import CREDITS_AT_RISK, DISTURBANCES
from rodal.warehouse.journal.book import Book
from rodal.warehouse.journal.rounding import NOISE_TCO2E
from rodal.warehouse.results import Archive, Results
from rodal.warehouse.runs import ProjectState


def results_beyond_as_of(archive: Archive, state: ProjectState) -> Iterator[Results]:
    """A project's earlier results that reach beyond its --as-of: the latest first, each further than the last."""
    reach = state.as_of
    for run_id in reversed(archive.warehouse.run_ids()):
        if reach is None:
            return
        then = archive.states(run_id).get(state.project_id)
        if then and then.results_run_id and (then.as_of is None or then.as_of > reach):
            reach = then.as_of
            yield archive.results(state.project_id, then.results_run_id)


def credits_at_risk(archive: Archive, state: ProjectState, book: Book, more: Iterable[Results] = ()) -> int:
    """The issued credits on land that was harmed and is not measured since, rounded up.

    It is the most that any of these give: the project's results, those beyond their --as-of or up to today, and `more`.
    """
    latest, today = archive.results(state.project_id, state.results_run_id), date.today()
    if len(latest.table(DISTURBANCES)) and not all(claim.has_ended(today) for claim in latest.claims.values()):
        from rodal.ledger.recomputed import recompute

        # A campaign that is still to come has measured nothing.
        more = (*more, recompute(latest, state, book, today))
    return max(_at_risk(results, book) for results in (latest, *results_beyond_as_of(archive, state), *more))


def _at_risk(results: Results, book: Book) -> int:
    issued = book.uncancelled(counting_sold=False)
    by_contract: dict[str, list[float]] = defaultdict(list)
    for row in results.rows(CREDITS_AT_RISK):
        if row["period"] in issued:
            by_contract[row["contract_id"]].append(row["at_risk_tco2e"])
    return math.ceil(math.fsum(max(math.fsum(amounts), 0) for amounts in by_contract.values()) - NOISE_TCO2E)
