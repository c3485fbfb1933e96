"""Checking a warehouse against its own ledger. It changes nothing, and needs none of the projects' sources."""

import os
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field

import duckdb
import pyarrow as pa

from rodal.core.errors import WarehouseError
from rodal.core.language import Text
from rodal.warehouse import layout
from rodal.warehouse.arrow import records_to_arrow
from rodal.warehouse.code_version import EDITION
from rodal.warehouse.durable import sha256_of
from rodal.warehouse.journal.chain import Ledger, read_ledger
from rodal.warehouse.journal.records import Transaction
from rodal.warehouse.journal.tables import ledger_tables
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.locking import locked
from rodal.warehouse.reading import catch_up, open_published
from rodal.warehouse.results import Archive
from rodal.warehouse.seals import altered_files
from rodal.warehouse.sql import parquet_scan, quoted

_ROWS_ONLY_IN = "select count(*) from (from {} except all from {})"
_COLUMNS_OF = "select column_name from duckdb_columns() where table_name = ?"

_TABLE_EDITED = Text(
    "The table {table} in {place} does not match ledger.jsonl: {missing} row(s) are missing or edited, and {extra} do "
    "not belong. The next `rodal run` builds it again.",
    "La tabla {table} de {place} no coincide con ledger.jsonl: {missing} fila(s) faltan o fueron editadas y {extra} "
    "sobran. El próximo `rodal run` la reconstruye.",
)
_TABLE_UNREADABLE = Text(
    "The table {table} in {place} is missing or cannot be read. The next `rodal run` builds it again.",
    "La tabla {table} de {place} falta o no se puede leer. El próximo `rodal run` la reconstruye.",
)
_INPUT_EDITED = Text(
    "The stored input {file} of {project} ({path}) is missing or does not match its hash. Put it back from a backup.",
    "El dato guardado {file} de {project} ({path}) falta o no coincide con su hash. Repóngalo desde una copia.",
)
_OTHER_INPUT_EDITED = Text(
    "The stored input {path} does not match its hash. Put it back from a backup.",
    "El dato guardado {path} no coincide con su hash. Repóngalo desde una copia.",
)
_RUN_MISSING = Text(
    "Run {run}, from which transaction {number} was posted, is missing. Put it back from a backup.",
    "Falta la ejecución {run}, de la que salió la transacción {number}. Repóngala desde una copia.",
)
_RESULT_EDITED = Text(
    "The stored result runs/{run}/{file} is missing, added or does not match its hash. Put the run back from a backup.",
    "El resultado guardado runs/{run}/{file} falta, sobra o no coincide con su hash. Reponga la ejecución desde una "
    "copia.",
)
_RUN_UNREADABLE = Text(
    "A file under runs/ cannot be read ({cause}). Put it back from a backup.",
    "No se puede leer un archivo de runs/ ({cause}). Repóngalo desde una copia.",
)


@dataclass
class Verification:
    """The problems that `verify` found, and how many transactions, inputs and replays it checked."""

    problems: list[Text] = field(default_factory=list)
    transactions: int = 0
    inputs: int = 0
    replayed: int = 0
    sha256: str = ""
    """The ledger's last hash. Kept elsewhere, it shows even a rewriting of the whole warehouse."""
    notes: list[Text] = field(default_factory=list)
    """What today's rules would give for transactions of an earlier edition. None of it is a problem."""
    of_earlier_editions: int = 0
    """How many were checked against their stored results, since no code here can replay them."""


def verify(warehouse: Warehouse, quick: bool = False) -> Verification:
    """Check the ledger's chain, its published tables, and the hashes of the stored inputs and posted results.

    Unless `quick`, every issuance and adjustment with evidence is also calculated again from its stored inputs.
    """
    found = Verification()
    catch_up(warehouse)
    # No one can write to a copy on read-only media, so it needs no lock.
    with locked(warehouse) if os.access(warehouse.folder, os.W_OK) else nullcontext():
        try:
            ledger = read_ledger(warehouse)
            found.transactions, found.sha256 = len(ledger.transactions), ledger.sha256
            if warehouse.run_ids():
                found.problems += _published_problems(warehouse, ledger)
        except WarehouseError as refusal:
            found.problems.append(refusal.text)
            if not found.sha256:
                return found
        hashes = {path.name: sha256_of(path) for path in warehouse.inputs.glob("??/*")}
        run_ids = warehouse.run_ids()
    found.inputs = len(hashes)
    sound = list(_with_sound_evidence(ledger, hashes, run_ids, found.problems))
    if warehouse.format_version() > 1:  # format 1, which stays as it is on read-only media, has no hashes of results
        for run_id in sorted({transaction.run_id for transaction in ledger.transactions}.intersection(run_ids)):
            found.problems += (
                _RESULT_EDITED.format(run=run_id, file=f) for f in altered_files(warehouse.runs / run_id)
            )
    try:
        if not quick:
            from rodal.ledger.replay import replay

            found.problems += replay(Archive(warehouse), ledger, sound, found.notes)
            found.of_earlier_editions = sum(t.evidence.edition < EDITION for t in sound if t.evidence)
            found.replayed = len(sound) - found.of_earlier_editions
    except (pa.ArrowException, OSError) as cause:
        found.problems.append(_RUN_UNREADABLE.format(cause=cause))
    found.problems = list(dict.fromkeys(found.problems))
    return found


def _with_sound_evidence(
    ledger: Ledger, hashes: dict[str, str | None], run_ids: list[str], problems: list[Text]
) -> Iterator[Transaction]:
    """The transactions that can be replayed. What is wrong with the others goes into `problems`."""
    other_damaged = {name for name, sha256 in hashes.items() if name != sha256}
    for transaction in ledger.transactions:
        before = len(problems)
        if transaction.run_id not in run_ids:
            problems.append(_RUN_MISSING.format(run=transaction.run_id, number=transaction.number))
        for stored in transaction.evidence.inputs if transaction.evidence else ():
            if hashes.get(stored.sha256) != stored.sha256:
                other_damaged.discard(stored.sha256)
                path = _input_path(stored.sha256)
                problems.append(_INPUT_EDITED.format(file=stored.file, project=transaction.project_id, path=path))
        if transaction.evidence and len(problems) == before:
            yield transaction
    problems += (_OTHER_INPUT_EDITED.format(path=_input_path(name)) for name in sorted(other_damaged))


def _input_path(sha256: str) -> str:
    return f"inputs/{sha256[:2]}/{sha256}"


def _published_problems(warehouse: Warehouse, ledger: Ledger) -> Iterator[Text]:
    with open_published(warehouse) as connection:
        for spec, rows in ledger_tables(ledger).items():
            recorded = records_to_arrow(spec, rows)
            if warehouse.format_version() < layout.FORMAT_VERSION:  # an earlier release published fewer columns
                published = connection.execute(_COLUMNS_OF, [spec.name]).fetchall()
                recorded = recorded.select([name for name in recorded.column_names if (name,) in published])
                if not published and not len(recorded):
                    continue
            connection.register("recorded", recorded)
            files = sorted((warehouse.parquet / spec.name).rglob("*.parquet"))
            for place, table in ((warehouse.database.name, quoted(spec.name)), ("parquet/", parquet_scan(files))):
                try:
                    [(missing,)] = connection.execute(_ROWS_ONLY_IN.format("recorded", table)).fetchall()
                    [(extra,)] = connection.execute(_ROWS_ONLY_IN.format(table, "recorded")).fetchall()
                except duckdb.Error:
                    yield _TABLE_UNREADABLE.format(table=spec.name, place=place)
                else:
                    if missing or extra:
                        yield _TABLE_EDITED.format(table=spec.name, place=place, missing=missing, extra=extra)
