"""Days of a contract that another project has already issued.

Within one project nothing counts twice once no issued period stands above the calculation, which issuing demands.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb
import pyarrow as pa

from rodal.accounting.result_tables import CONTRACT_REGISTRY, CREDITED_SPANS
from rodal.core.errors import LedgerError
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.ledger.session import LedgerSession
from rodal.warehouse.land import land_names
from rodal.warehouse.runs import ProjectState

_DAYS = Text(
    "Contract {contract} from {first} to {last} was already issued in period {period} of {project}",
    "El contrato {contract} del {first} al {last} ya se emitió en el periodo {period} de {project}",
)
_SAME_LAND = Text(
    ", which has the same registry_id or cadastral_reference. The same days are never issued twice: keep the contract "
    "in one project, and adjust the other.",
    ", con el mismo registry_id o cadastral_reference. Los mismos días no se emiten dos veces: deje el contrato en un "
    "solo proyecto y ajuste el otro.",
)
_RENAMED = Text(
    ", which is this project under its former id. Give it that id again in project.yaml.",
    ", que es este proyecto con su id anterior. Vuelva a darle ese id en project.yaml.",
)
_SAME_ID = Text(
    ", if it is the same land. A registry_id in both projects would tell.",
    ", si es la misma tierra. Un registry_id en ambos proyectos lo aclararía.",
)

_OVERLAPS = """
    select o.project_id, {same_land}, o.period, n.contract_id,
           greatest(n.start_date, o.start_date), least(n.end_date, o.end_date)
    from {pairs}
    where n.period = $period and n.start_date <= o.end_date and o.start_date <= n.end_date
      and coalesce(n.activity = o.activity, true)
      and (o.run_id, o.project_id, o.period) in (select (run_id, project_id, period) from issued)
    qualify row_number() over (partition by o.project_id order by n.contract_id, o.period, o.start_date) = 1
"""
_BY_LAND = """
    (from new_spans join land using (run_id, project_id, contract_id, stratum)) n
    join (from old_spans join land using (run_id, project_id, contract_id, stratum)) o on n.land = o.land
"""
_BY_CONTRACT_ID = (
    "new_spans n join old_spans o on n.contract_id = o.contract_id and (n.registry_id = o.registry_id) is null"
)


@dataclass(frozen=True)
class _Overlap:
    project: str
    same_land: bool
    period: str
    contract: str
    first: date
    last: date


def check_overlaps(session: LedgerSession, period: str) -> list[Finding]:
    """Check that no other project has issued the same contract for days of this period.

    Raises LedgerError for land known to be the same, and returns a warning for land that only shares a contract id.
    """
    warnings = []
    for overlap in _overlaps(session, period):
        days = _DAYS.format(**vars(overlap))
        if overlap.same_land:
            raise LedgerError(days + _SAME_LAND)
        if _is_former_id(session, session.states[overlap.project]):
            raise LedgerError(days + _RENAMED)
        warnings.append(Finding("warning", "contract_issued_elsewhere", days + _SAME_ID))
    return warnings


def has_left(state: ProjectState) -> bool:
    """Whether a project has left the portfolio: a run found it gone, or its folder no longer exists."""
    return state.gone or not Path(state.folder).exists()


def _is_former_id(session: LedgerSession, other: ProjectState) -> bool:
    """Whether `other` is this project renamed: `other` has left, and had the same folder or an identical file."""
    files = {stored.sha256 for stored in session.archive.results(other.project_id, other.results_run_id).inputs}
    return has_left(other) and (
        other.folder == session.state.folder or any(stored.sha256 in files for stored in session.results.inputs)
    )


def _issued_elsewhere(session: LedgerSession) -> Iterator[dict[str, str]]:
    for project_id, book in session.ledger.books.items():
        if project_id == session.project_id:
            continue
        for period, postings in book.postings.items():
            # A deficit means that credits were sold which an adjustment could not cancel.
            runs = {posting.transaction.run_id for posting in postings} if book.balances["deficit"] else set()
            if postings[-1].claim.whole:
                # The latest results too: they may have gained a registry_id since.
                runs |= {postings[-1].transaction.run_id, session.states[project_id].results_run_id or ""} - {""}
            yield from ({"run_id": run_id, "project_id": project_id, "period": period} for run_id in runs)


def _overlaps(session: LedgerSession, period: str) -> list[_Overlap]:
    issued = list(_issued_elsewhere(session))
    if not issued:
        return []
    run_ids = sorted({row["run_id"] for row in issued})
    spans = [session.archive.table(run_id, CREDITED_SPANS) for run_id in run_ids]
    contracts = (session.archive.table(run_id, CONTRACT_REGISTRY) for run_id in {*run_ids, session.results.run_id})
    with duckdb.connect() as connection:
        connection.register("issued", pa.Table.from_pylist(issued))
        connection.register("old_spans", pa.concat_tables(spans, promote_options="default"))
        connection.register("new_spans", session.results.table(CREDITED_SPANS))
        connection.register("land", land_names(contracts))
        queries = (_OVERLAPS.format(pairs=pairs, same_land=pairs is _BY_LAND) for pairs in (_BY_LAND, _BY_CONTRACT_ID))
        return [
            _Overlap(*row)
            for query in queries
            for row in sorted(connection.execute(query, {"period": period}).fetchall())
        ]
