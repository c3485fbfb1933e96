"""Calculating what was issued again, from the warehouse's own copies of the inputs."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

import pyarrow as pa

from rodal import __version__
from rodal.accounting.result_tables import (
    CONTRACT_CREDITS,
    CREDITED_SPANS,
    CREDITS,
    FIXED_VALUES,
    PERIODS,
    PLOT_STOCKS,
    STOCK_CHANGES,
    STRATUM_STOCKS,
)
from rodal.core.columns import Field, ResultSpec
from rodal.core.errors import RodalError
from rodal.core.language import Text, current_language
from rodal.ledger.earlier_editions import stored_problems, under_todays_rules
from rodal.tasks.compute import evaluate
from rodal.tasks.pull import Snapshot
from rodal.tasks.runners.batches import in_batches
from rodal.tasks.runners.process_setup import load_validator
from rodal.tasks.validate import Outcome
from rodal.warehouse.arrow import to_arrow
from rodal.warehouse.code_version import EDITION, code_sha256
from rodal.warehouse.journal.book import Book
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.records import Claim, Evidence, Transaction
from rodal.warehouse.journal.rounding import NOISE_TCO2E
from rodal.warehouse.results import Archive, Row, claims_of
from rodal.warehouse.stored_inputs import as_input_file

_RELATIVE_TOLERANCE = 1e-9
"""Another processor may differ in the last bits of a logarithm."""
_COMPARED_TABLES = (CREDITS, PERIODS, CREDITED_SPANS, CONTRACT_CREDITS, STOCK_CHANGES, STRATUM_STOCKS, PLOT_STOCKS)

_WHERE = Text("Transaction {number} ({project}, run {run}): ", "Transacción {number} ({project}, ejecución {run}): ")
_FAILS = Text("its stored inputs no longer compute. {error}", "sus datos guardados ya no se pueden calcular. {error}")
_NET = Text(
    "period {period} stands at {posted:.6f} tCO2e, and its stored inputs give {replayed:.6f}.",
    "el periodo {period} consta con {posted:.6f} tCO2e y sus datos guardados dan {replayed:.6f}.",
)
_DETAILS = Text(
    "the vintages, dates or buffer rate of period {period} are not those that its stored inputs give.",
    "los años, las fechas o la tasa de reserva del periodo {period} no son los que dan sus datos guardados.",
)
_TABLE = Text(
    "its run's table {table} is not what its stored inputs give.",
    "la tabla {table} de su ejecución no es la que dan sus datos guardados.",
)
_OTHER_CODE = Text(
    " The ledger and the inputs are intact, but the code has changed: this was posted by Rodal {then} (hash "
    "{then_hash}) and replayed by {now} (hash {now_hash}). Verify with that release; `rodal recalculate` shows the "
    "drift.",
    " El libro y los datos están intactos, pero el código cambió: lo asentó Rodal {then} (hash {then_hash}) y lo "
    "repite {now} (hash {now_hash}). Verifique con aquella versión; `rodal recalculate` muestra la deriva.",
)


def replay(
    archive: Archive, ledger: Ledger, transactions: Sequence[Transaction], notes: list[Text] | None = None
) -> Iterator[Text]:
    """Recompute these transactions from their stored inputs, and yield each disagreement.

    Transactions from one run of a project share one calculation. One of an earlier edition is checked against its
    stored results instead, and what today's rules give goes into `notes`.
    """
    by_run: dict[tuple[str, str], list[Transaction]] = {}
    for transaction in transactions:
        by_run.setdefault((transaction.project_id, transaction.run_id), []).append(transaction)
    snapshots = [_snapshot(archive, ledger, first, first.evidence) for first, *_ in by_run.values() if first.evidence]
    if snapshots:
        load_validator()
    for batch in in_batches(snapshots, Path(), current_language()):
        for outcome in evaluate(batch.snapshots):
            group = by_run[outcome.snapshot.project_id, outcome.snapshot.folder]
            for transaction in group:
                where = _WHERE.format(number=transaction.number, project=transaction.project_id, run=transaction.run_id)
                if transaction.evidence and (edition := transaction.evidence.edition) < EDITION:
                    stored = archive.results(transaction.project_id, transaction.run_id)
                    yield from (where + problem for problem in stored_problems(stored.table, transaction.claims))
                    nets = {claim.period: claim.net_tco2e for claim in transaction.claims}
                    today = under_todays_rules(edition, nets, computed_claims(outcome), outcome.findings)
                    if notes is not None:
                        notes += (where + note for note in today)
                    continue
                problems = list(_claim_problems(transaction, outcome, ledger.books[transaction.project_id]))
                if not problems and transaction is group[0]:
                    problems += _table_problems(archive, transaction, outcome)
                yield from (where + problem + _code_change_note(transaction.evidence) for problem in problems)


def _snapshot(archive: Archive, ledger: Ledger, transaction: Transaction, evidence: Evidence) -> Snapshot:
    """The inputs to replay. Stored inputs have no project folder, so `folder` carries the run's id."""
    fixed = ledger.books[transaction.project_id].fixed_values_given_to(transaction.run_id)
    files = tuple(as_input_file(archive.warehouse, stored) for stored in evidence.inputs)
    return Snapshot(
        transaction.project_id,
        transaction.run_id,
        files,
        evidence.methodology,
        as_of=evidence.as_of,
        fixed=fixed,
        today=evidence.calculated_on or date.today(),
    )


def computed_table(outcome: Outcome, spec: ResultSpec, run_id: str) -> pa.Table:
    """One of an outcome's result tables, as the run `run_id` would have stored it."""
    parts = [(outcome.snapshot.project_id, rows) for rows in outcome.results if rows.spec is spec and len(rows)]
    return to_arrow(spec, run_id, parts)


def first_error(outcome: Outcome) -> Text | None:
    """The message of the first finding that blocks the project, if there is one."""
    return next((finding.message for finding in outcome.findings if finding.severity == "error"), None)


def _rows(outcome: Outcome, spec: ResultSpec) -> list[Row]:
    return list(computed_table(outcome, spec, outcome.snapshot.folder).to_pylist())


def computed_claims(outcome: Outcome) -> dict[str, Claim]:
    """What issuing each of an outcome's periods would give, by period."""
    return claims_of(_rows(outcome, PERIODS), _rows(outcome, CREDITS))


def _claim_problems(transaction: Transaction, outcome: Outcome, book: Book) -> Iterator[Text]:
    if error := first_error(outcome):
        yield _FAILS.format(error=error)
        return
    replayed = computed_claims(outcome)
    for claim in transaction.claims:
        again = replayed.get(claim.period)
        if not _agree(claim.net_tco2e, net := again.net_tco2e if again else 0.0):
            yield _NET.format(period=claim.period, posted=claim.net_tco2e, replayed=net)
        elif again and not _agree(_details(claim), _details(book.keeping_rate(again, transaction.number))):
            yield _DETAILS.format(period=claim.period)
    fixed = {row["name"]: row["value"] for row in _rows(outcome, FIXED_VALUES)}
    if transaction.evidence and not _agree(transaction.evidence.fixed_values, {**fixed, **outcome.snapshot.fixed}):
        yield _TABLE.format(table=FIXED_VALUES.name)


def _details(claim: Claim) -> dict[str, object]:
    vintages = {str(vintage): net for vintage, net in claim.vintage_nets_tco2e.items()}
    return {"rate": claim.buffer_rate, "end": claim.end_date, "ex_ante": claim.ex_ante, **vintages}


def _table_problems(archive: Archive, transaction: Transaction, outcome: Outcome) -> Iterator[Text]:
    """Compare the run's stored tables, from which reports are made, in the columns that the run filled."""
    results = archive.results(transaction.project_id, transaction.run_id)
    for spec in _COMPARED_TABLES:
        table = results.table(spec)
        filled = [field for field in spec.fields if table[field.name].null_count < len(table)]
        stored, again = _in_order(table.to_pylist(), filled), _in_order(_rows(outcome, spec), filled)
        if len(stored) != len(again) or not all(map(_agree, stored, again)):
            yield _TABLE.format(table=spec.name)


def _in_order(rows: list[Row], fields: Sequence[Field]) -> list[Row]:
    keys = [field.name for field in fields if field.kind != "number"]
    return [{f.name: row[f.name] for f in fields} for row in sorted(rows, key=lambda row: [str(row[k]) for k in keys])]


def _agree(stored: object, again: object) -> bool:
    """Whether two values are equal, floats within tolerance. Dictionaries are compared on the keys of `stored`."""
    if isinstance(stored, dict) and isinstance(again, dict):
        return all(_agree(value, again.get(name)) for name, value in stored.items())
    if isinstance(stored, float) and isinstance(again, float):
        return math.isclose(stored, again, rel_tol=_RELATIVE_TOLERANCE, abs_tol=NOISE_TCO2E)
    return stored == again


def _code_change_note(evidence: Evidence | None) -> Text:
    with suppress(RodalError):  # the methodology may no longer be installed
        if evidence and (code := code_sha256(evidence.methodology)) != evidence.code_sha256:
            then, then_hash = evidence.rodal_version, evidence.code_sha256[:8]
            return _OTHER_CODE.format(then=then, then_hash=then_hash, now=__version__, now_hash=code[:8])
    return Text("", "")
