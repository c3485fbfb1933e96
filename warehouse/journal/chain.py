"""ledger.jsonl: one line for each transaction, with the hash of its own bytes and that of the line before.

A chain cannot show that its end was cut off, so its length and last hash are also kept by "witnesses" outside it:
ledger.head.json, the publication's stamp and the latest run.
"""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ValidationError

from rodal.core.errors import WarehouseError
from rodal.core.language import Text
from rodal.warehouse.durable import write_whole
from rodal.warehouse.journal.book import Book, BrokenRuleError
from rodal.warehouse.journal.records import Transaction
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.runs import read_table
from rodal.warehouse.schema import RUNS

NO_HASH = "0" * 64
_OPENING = b'{"sha256":"%b","transaction":'
_BODY_START = len(_OPENING % NO_HASH.encode())

_DAMAGED = Text(
    "The ledger is damaged: {problem}. Nothing is written until {file} is put back from a backup.",
    "El libro de créditos está dañado: {problem}. No se escribirá nada hasta que se reponga {file} desde una copia.",
)
_AT_LINE = Text("at line {line}, {problem}", "en la línea {line}, {problem}")
_EDITED = Text("the entry was edited and does not match its hash", "el asiento fue editado y no coincide con su hash")
_UNCHAINED = Text(
    "the chain breaks: an entry before it was removed, moved or rewritten",
    "la cadena se rompe: se quitó, movió o reescribió un asiento anterior",
)
_SERIAL_REUSED = Text(
    "new serials start at {found}, not at {expected}", "las series nuevas empiezan en {found} y no en {expected}"
)
_RUN = Text("run {run}", "la ejecución {run}")
_CUT_SHORT = Text(
    "it has {found} transaction(s) and {witness} records {expected}, so entries were removed",
    "tiene {found} transacción(es) y {witness} registra {expected}, así que se quitaron asientos",
)
_REWRITTEN = Text(
    "transaction {number} is not the one that {witness} records, so the ledger was rewritten",
    "la transacción {number} no es la que registra {witness}, así que el libro fue reescrito",
)


@dataclass
class Ledger:
    """The whole ledger in memory: every project's transactions in order, and a `Book` for each project."""

    transactions: list[Transaction] = field(default_factory=list)
    hashes: list[str] = field(default_factory=list)
    lines: list[bytes] = field(default_factory=list)
    books: dict[str, Book] = field(default_factory=dict)
    next_serial: int = 1

    @property
    def sha256(self) -> str:
        """The hash of the last transaction; NO_HASH while the ledger is empty."""
        return self.hashes[-1] if self.hashes else NO_HASH

    @property
    def head(self) -> dict[str, int | str]:
        """The number of transactions and the last hash, as witnesses store them."""
        return {"ledger_transactions": len(self.hashes), "ledger_sha256": self.sha256}

    @property
    def issuers(self) -> dict[str, Book]:
        """The books that have a period, in order of project. Any other book has only waivers."""
        return {project_id: book for project_id, book in sorted(self.books.items()) if book.postings}

    def book(self, project_id: str) -> Book:
        """A project's book; an empty one if the project has no transactions."""
        return self.books.get(project_id) or Book()

    def add(self, transaction: Transaction) -> None:
        """Append a transaction in memory, through the same checks as a line read from disk."""
        body = transaction.model_dump_json(exclude_defaults=True).encode()
        self.add_line(_line(body))

    def add_line(self, line: bytes) -> None:
        """Check a line's hash, place in the chain and new serials, then apply it. Raises BrokenRuleError."""
        body = line[_BODY_START:-1]
        if line != _line(body):
            raise BrokenRuleError(_EDITED)
        try:
            transaction = Transaction.model_validate_json(body)
        except ValidationError:
            raise BrokenRuleError(_EDITED) from None
        if (transaction.number, transaction.previous_sha256) != (len(self.hashes) + 1, self.sha256):
            raise BrokenRuleError(_UNCHAINED)
        for entry in transaction.entries:
            if entry.from_account == "issuance":
                if entry.serial_start != self.next_serial:
                    raise BrokenRuleError(_SERIAL_REUSED.format(found=entry.serial_start, expected=self.next_serial))
                self.next_serial += entry.quantity
        self.books.setdefault(transaction.project_id, Book()).record(transaction)
        self.transactions.append(transaction)
        self.hashes.append(hashlib.sha256(body).hexdigest())
        self.lines.append(line)

    def disagreement(self, witness: Text | str, transactions: int, sha256: str) -> Text | None:
        """Say how the ledger contradicts a witness's count and hash; None if they agree.

        A witness may lag behind the ledger, after a crash, but is never ahead.
        """
        if transactions > len(self.hashes):
            return _CUT_SHORT.format(found=len(self.hashes), witness=witness, expected=transactions)
        if transactions and self.hashes[transactions - 1] != sha256:
            return _REWRITTEN.format(number=transactions, witness=witness)
        return None


def _line(body: bytes) -> bytes:
    return _OPENING % hashlib.sha256(body).hexdigest().encode() + body + b"}"


def damaged(warehouse: Warehouse, problem: Text) -> WarehouseError:
    """Build the error that names a problem in ledger.jsonl and asks for a backup."""
    return WarehouseError(_DAMAGED.format(problem=problem, file=warehouse.ledger))


def read_ledger(warehouse: Warehouse) -> Ledger:
    """Read and check ledger.jsonl. Raises WarehouseError if a line was edited, moved or removed."""
    # Witnesses are written last, so they are read first: a reader needs no lock.
    heads: dict[Text | str, tuple[int, str]] = {
        path.name: _read_head(path) for path in (warehouse.ledger_head, warehouse.stamp)
    }
    for run in read_table((warehouse.runs / run_id for run_id in warehouse.run_ids()[-1:]), RUNS).to_pylist():
        heads[_RUN.format(run=run["run_id"])] = (run["ledger_transactions"] or 0, run["ledger_sha256"])
    ledger = Ledger()
    for number, line in enumerate(warehouse.ledger.read_bytes().splitlines() if warehouse.ledger.exists() else (), 1):
        try:
            ledger.add_line(line)
        except BrokenRuleError as broken:
            raise damaged(warehouse, _AT_LINE.format(line=number, problem=broken.text)) from None
    for witness, head in heads.items():
        if problem := ledger.disagreement(witness, *head):
            raise damaged(warehouse, problem)
    return ledger


def _read_head(path: Path) -> tuple[int, str]:
    try:
        head = json.loads(path.read_bytes())
        return int(head["ledger_transactions"]), str(head["ledger_sha256"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return 0, NO_HASH


def write_ledger(warehouse: Warehouse, ledger: Ledger) -> None:
    """Replace ledger.jsonl in one rename, which commits new transactions. Appending could leave half a line."""
    write_whole(warehouse.ledger, b"".join(line + b"\n" for line in ledger.lines))


def write_head(warehouse: Warehouse, ledger: Ledger) -> None:
    """Store the ledger's length and last hash in ledger.head.json, if they have changed."""
    if _read_head(warehouse.ledger_head) != (len(ledger.hashes), ledger.sha256):
        write_whole(warehouse.ledger_head, json.dumps(ledger.head).encode())
