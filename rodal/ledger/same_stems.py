"""Refusing a period whose stems were already issued, under whatever project, file or ids."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from rodal.accounting.result_tables import PARAMETERS, PLOT_STOCKS
from rodal.core.errors import LedgerError
from rodal.core.language import Text
from rodal.ledger.session import LedgerSession
from rodal.warehouse.journal.records import Claim
from rodal.warehouse.sql import parquet_scan

_TELLING_STEMS = 3
"""Plots with fewer different diameters are alike by chance, so those prove a copy only if nearly all plots match."""
_NEARLY_ALL = 0.75
_PLOT = ("run_id", "project_id", "campaign", "contract_id", "plot_id")

_SAME_STEMS = Text(
    "Period {period} of {project} has the stems, by date and diameter, that were issued in period {other_period} of "
    "{other}. The same trees are never issued twice. If this is that project, give it that id again in project.yaml; "
    "if not, put its own field data in the place of the copy.",
    "El periodo {period} de {project} tiene los fustes, por fecha y diámetro, que se emitieron en el periodo "
    "{other_period} de {other}. Los mismos árboles no se emiten dos veces. Si es aquel proyecto, vuelva a darle ese id "
    "en project.yaml; si no, cambie la copia por sus propios datos de campo.",
)
# A sum of hashes knows a plot's stems in any order, and the sum over plots knows them however they are grouped.
_PLOT_SUMS = """
    select run_id, project_id, campaign, count(distinct dbh_cm), sum(hash(date, round(dbh_cm, 2)))
    from {stems} join plots using ({plot}) where dbh_cm > ? group by {plot}
"""


class _Campaign(NamedTuple):
    run_id: str
    project_id: str
    campaign: str


Plots = Counter[tuple[int, int]]
"""A campaign's plots, each as its number of different diameters and the sum of its stems' hashes."""


def refuse_same_stems(session: LedgerSession, claim: Claim) -> None:
    """Raise LedgerError if a period's living stems are, in the main, those of another that is issued and stands.

    A period with no campaign of its own, such as a year of conservation, rests on all its project's campaigns. It is
    compared only with other such periods, of other projects, that share days with it.
    """
    archive, project_id, run_id = session.archive, session.project_id, session.results.run_id
    own_plots = session.results.table(PLOT_STOCKS)
    campaigns = set(own_plots["campaign"].to_pylist())
    has_campaign = claim.period in campaigns
    own = [_Campaign(run_id, project_id, name) for name in ([claim.period] if has_campaign else sorted(campaigns))]
    days = own_plots.filter(pc.field("campaign").isin(pa.array([c.campaign for c in own], pa.string())))["date"]

    # Dates come first, so that no stems are read from projects that were measured on other days.
    on_those_days: dict[str, dict[str, set[str]]] = {}
    others: dict[_Campaign, str] = {}
    for other_run, other_id, other in _issued(session, claim):
        if other_run not in on_those_days:
            on_those_days[other_run] = _campaigns_on(archive.table(other_run, PLOT_STOCKS), days)
        found = on_those_days[other_run].get(other_id, set())
        if has_campaign:
            found = found & {other.period}
        elif found and (
            other_id == project_id
            or max(claim.start_date, other.start_date) > min(claim.end_date, other.end_date)
            or other.period in archive.results(other_id, other_run).table(PLOT_STOCKS)["campaign"].to_pylist()
        ):
            continue
        others |= {_Campaign(other_run, other_id, name): other.period for name in sorted(found)}

    # Only the stems over both projects' least diameters were stored by both.
    least_cm = {other: max(_least_dbh_cm(session, side) for side in (other, *own)) for other in others}
    plots = {
        limit: _plots_of(session, [*own, *(other for other in others if least_cm[other] == limit)], limit)
        for limit in set(least_cm.values())
    }
    for campaign, period in others.items():
        compared = plots[least_cm[campaign]]
        if any(_is_copy(compared[mine], compared[campaign]) for mine in own):
            names = {"period": claim.period, "project": project_id, "other": campaign.project_id}
            raise LedgerError(_SAME_STEMS.format(other_period=period, **names))


def _issued(session: LedgerSession, claim: Claim) -> Iterator[tuple[str, str, Claim]]:
    """The run, project and claim of every other period that stands. The project's own count as they are now."""
    for project_id, book in session.ledger.issuers.items():
        is_own = project_id == session.project_id
        for period, posting in book.uncancelled(counting_sold=not is_own).items():
            if not is_own:
                yield posting.transaction.run_id, project_id, posting.claim
            elif period != claim.period:
                yield session.results.run_id, project_id, posting.claim


def _campaigns_on(plots: pa.Table, days: pa.ChunkedArray) -> dict[str, set[str]]:
    """By project, the campaigns that counted stems on any of these days."""
    met = plots.filter(pc.field("date").isin(days.unique()) & (pc.field("stems") > 0))
    campaigns = defaultdict(set)
    for row in met.group_by(["project_id", "campaign"]).aggregate([]).to_pylist():
        campaigns[row["project_id"]].add(row["campaign"])
    return campaigns


def _least_dbh_cm(session: LedgerSession, campaign: _Campaign) -> float:
    parameters = session.archive.results(campaign.project_id, campaign.run_id).table(PARAMETERS)
    return float(max(parameters.filter(pc.field("name") == "min_dbh_cm")["number"].to_pylist(), default=0))


def _plots_of(session: LedgerSession, campaigns: Sequence[_Campaign], least_cm: float) -> dict[_Campaign, Plots]:
    plots: dict[_Campaign, Plots] = defaultdict(Counter)
    if files := session.warehouse.tree_files(sorted({(c.project_id, c.run_id) for c in campaigns})):
        stored = (session.archive.table(run_id, PLOT_STOCKS) for run_id in {c.run_id for c in campaigns})
        every_plot = pa.concat_tables(table.select([*_PLOT, "date"]) for table in stored)
        wanted = pa.Table.from_pylist([campaign._asdict() for campaign in campaigns])
        with duckdb.connect() as connection:
            connection.register("plots", every_plot.join(wanted, _Campaign._fields, join_type="left semi"))
            query = _PLOT_SUMS.format(stems=parquet_scan(files), plot=", ".join(_PLOT))
            for *campaign, stems, hashes in connection.execute(query, [least_cm]).fetchall():
                plots[_Campaign(*campaign)][stems, hashes] += 1
    return plots


def _is_copy(one: Plots, other: Plots) -> bool:
    """Whether the stems are the same; or nearly all plots; or two or more, and half the smaller side's telling ones."""
    if not one or not other:
        return False
    shared = one & other
    sums = [sum(hashes for _, hashes in plots.elements()) for plots in (one, other)]
    telling = [sum(stems >= _TELLING_STEMS for stems, _ in plots.elements()) for plots in (shared, one, other)]
    return (
        sums[0] == sums[1]
        or shared.total() >= _NEARLY_ALL * max(one.total(), other.total())
        or telling[0] >= max(2, min(telling[1:]) / 2)
    )
