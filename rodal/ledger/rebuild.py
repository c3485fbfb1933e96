"""Computing an evidence archive's results again from its own copies of the inputs, and comparing them."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import pyarrow as pa

from rodal import __version__
from rodal.accounting.result_tables import CREDITS, PERIODS
from rodal.core.columns import ResultSpec
from rodal.core.errors import WarehouseError
from rodal.core.language import Text, current_language
from rodal.intake.files import InputStore
from rodal.ledger.earlier_editions import stored_problems, under_todays_rules
from rodal.ledger.replay import computed_claims, computed_table, first_error
from rodal.reports.archive import computed_specs
from rodal.reports.archive.comparison import close, table_difference
from rodal.reports.archive.format import Calculation, csv_bytes
from rodal.reports.archive.reading import Evidence, open_evidence
from rodal.tasks.compute import Batch, evaluate, store_results
from rodal.tasks.cycle import RunRequest, describe_run
from rodal.tasks.publish import publish_warehouse
from rodal.tasks.pull import Snapshot
from rodal.tasks.runners.direct import Runner
from rodal.tasks.runners.process_setup import load_validator
from rodal.tasks.validate import Outcome
from rodal.warehouse.arrow import to_arrow
from rodal.warehouse.code_version import EDITION, code_sha256
from rodal.warehouse.durable import flush_all
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.records import Claim
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.runs import new_run_id, utc_now
from rodal.warehouse.schema import FINDINGS, INPUT_FILES
from rodal.warehouse.writing import writing

_NOT_NEW = Text(
    "{folder} already holds results. An archive is rebuilt only into a new warehouse: name another folder.",
    "{folder} ya tiene resultados. Un archivo solo se reconstruye en un almacén nuevo: indique otra carpeta.",
)
_FAILS = Text("Its inputs do not compute. {error}", "Sus datos no se pueden calcular. {error}")
_UNKNOWN_TABLE = Text("This release does not compute {table}.", "Esta versión no calcula {table}.")
_CSV = Text("{file} is not the table that is beside it.", "{file} no es la tabla que tiene al lado.")
_POSTED = Text(
    "The ledger took period {period} at {posted:.6f} tCO2e, and the inputs give {rebuilt:.6f}.",
    "El libro asentó el periodo {period} con {posted:.6f} tCO2e y los datos dan {rebuilt:.6f}.",
)
_OTHER_CODE = Text(
    "It was computed by Rodal {then} (code {then_hash}), and this is {now} (code {now_hash}). Try that release.",
    "Lo calculó Rodal {then} (código {then_hash}) y este es {now} (código {now_hash}). Pruebe con aquella versión.",
)


@dataclass
class RebuiltRun:
    """How one archived run compares with what its inputs give again."""

    run_id: str
    posted_periods: list[str]
    rows_compared: int = 0
    net_tco2e: float | None = None
    """Of all its periods, as rebuilt; None if its inputs do not compute."""
    differences: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    """For a run of an earlier edition, what today's rules give. None of it is a difference."""


@dataclass(frozen=True)
class Rebuilt:
    """The outcome of rebuilding an evidence archive."""

    project_id: str
    files_checked: int
    runs: list[RebuiltRun]
    published: bool

    @property
    def agrees(self) -> bool:
        """Whether every archived run was reproduced or, if of an earlier edition, agrees with itself and the ledger."""
        return not any(run.differences for run in self.runs)


def rebuild(path: Path, warehouse: Warehouse | None = None) -> Rebuilt:
    """Check an evidence archive's files, compute each of its runs again, and compare the results.

    Given a new warehouse, the latest results are published there as rebuilt. The ledger is never copied, so that
    credits are issued and retired in one warehouse only.
    """
    if warehouse:
        _refuse_used(warehouse)
    with open_evidence(path) as evidence, tempfile.TemporaryDirectory(prefix="rodal-") as scratch:
        posted = evidence.posted_claims()
        load_validator()
        runs: list[RebuiltRun] = []
        published = False
        for calculation in evidence.manifest.calculations:
            (outcome,) = evaluate([_snapshot(evidence, calculation, InputStore(Path(scratch)))])
            if warehouse and not runs and not outcome.errors:
                _publish(evidence, outcome, warehouse)
                published = True
            check = _compare if calculation.edition >= EDITION else _check_earlier_edition
            runs.append(check(evidence, calculation, outcome, posted[calculation.run_id]))
        return Rebuilt(evidence.manifest.project_id, len(evidence.hashes), runs, published)


def _refuse_used(warehouse: Warehouse) -> None:
    if warehouse.run_ids() or warehouse.ledger.exists():
        raise WarehouseError(_NOT_NEW.format(folder=warehouse.folder))


def _snapshot(evidence: Evidence, calculation: Calculation, store: InputStore) -> Snapshot:
    return Snapshot(
        evidence.manifest.project_id,
        str(evidence.path.resolve()),
        tuple(evidence.keep(stored, store) for stored in calculation.inputs),
        calculation.methodology,
        as_of=calculation.as_of,
        fixed=calculation.fixed_values,
        today=calculation.calculated_on or date.today(),
    )


def _check_earlier_edition(
    evidence: Evidence, calculation: Calculation, outcome: Outcome, claims: list[Claim]
) -> RebuiltRun:
    def archived(spec: ResultSpec) -> pa.Table:
        """An archived table, with nulls in the columns that its release lacked."""
        path = calculation.table_path(spec.name, "parquet")
        parts = [evidence.table(path)] if calculation.tables.get(spec.name) or path in evidence.hashes else []
        try:
            return pa.concat_tables([to_arrow(spec, "", []), *parts], promote_options="default")
        except pa.ArrowException:
            raise evidence.lacks(path) from None

    run = RebuiltRun(calculation.run_id, list(dict.fromkeys(claim.period for claim in claims)))
    run.differences += stored_problems(archived, claims)
    for name, count in calculation.tables.items():
        parquet, csv = (calculation.table_path(name, suffix) for suffix in ("parquet", "csv"))
        if csv in evidence.hashes:
            run.rows_compared += count
            if evidence.read(csv) != csv_bytes(evidence.table(parquet)):
                run.differences.append(_CSV.format(file=csv))
    today = computed_claims(outcome)
    run.net_tco2e = None if outcome.errors else sum((claim.net_tco2e for claim in today.values()), 0.0)
    nets = {row["period"]: row["net_tco2e"] for row in archived(PERIODS).to_pylist()}
    run.notes += under_todays_rules(calculation.edition, nets, today, outcome.findings)
    return run


def _compare(evidence: Evidence, calculation: Calculation, outcome: Outcome, claims: list[Claim]) -> RebuiltRun:
    posted_nets_tco2e = {claim.period: claim.net_tco2e for claim in claims}
    run = RebuiltRun(calculation.run_id, list(posted_nets_tco2e))
    specs = {spec.name: spec for spec in computed_specs(calculation.methodology)}
    if error := first_error(outcome):
        run.differences.append(_FAILS.format(error=error))
    else:
        # The credits are compared whatever the manifest lists.
        for name, count in ({CREDITS.name: 0} | calculation.tables).items():
            if name in specs:
                run.rows_compared += count
                run.differences += _table_differences(evidence, calculation, outcome, specs[name], count)
            elif count and name not in (FINDINGS.name, INPUT_FILES.name):
                run.differences.append(_UNKNOWN_TABLE.format(table=name))
        nets = {row["period"]: row["net_tco2e"] for row in computed_table(outcome, PERIODS, run.run_id).to_pylist()}
        run.net_tco2e = sum(nets.values(), 0.0)
        for period, posted in posted_nets_tco2e.items():
            if not close(posted, rebuilt := nets.get(period, 0.0)):
                run.differences.append(_POSTED.format(period=period, posted=posted, rebuilt=rebuilt))
    if run.differences and (code := code_sha256(calculation.methodology)) != calculation.code_sha256:
        then, then_hash = calculation.rodal_version, calculation.code_sha256[:8]
        run.differences.append(_OTHER_CODE.format(then=then, then_hash=then_hash, now=__version__, now_hash=code[:8]))
    return run


def _table_differences(
    evidence: Evidence, calculation: Calculation, outcome: Outcome, spec: ResultSpec, count: int
) -> Iterator[Text]:
    rebuilt = computed_table(outcome, spec, calculation.run_id)
    parquet, csv = (calculation.table_path(spec.name, suffix) for suffix in ("parquet", "csv"))
    archived = evidence.table(parquet) if count or {parquet, csv} & evidence.hashes.keys() else rebuilt.slice(0, 0)
    if difference := table_difference(spec.name, archived, rebuilt):
        yield difference
    if csv in evidence.hashes and evidence.read(csv) != csv_bytes(archived):
        yield _CSV.format(file=csv)


def _publish(evidence: Evidence, outcome: Outcome, warehouse: Warehouse) -> None:
    with writing(warehouse, create=True):
        _refuse_used(warehouse)
        started_at, store, language = utc_now(), InputStore(warehouse.inputs), current_language()
        run_folder = warehouse.staging / new_run_id(warehouse, started_at)
        snapshot = _snapshot(evidence, evidence.manifest.calculations[0], store)
        batch = Batch("batch-00000", (snapshot,), run_folder, language)
        states = store_results(batch, [replace(outcome, snapshot=snapshot)])
        request = RunRequest(evidence.path, warehouse, snapshot.as_of)
        run = describe_run(request, Runner(), started_at, states, 0, Ledger())
        flush_all(store.written)
        publish_warehouse(warehouse, run_folder, run, states)
