"""The ledger as warehouse tables."""

from collections.abc import Iterator
from typing import Any

from rodal.core.columns import ResultSpec
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.records import Transaction
from rodal.warehouse.schema import BALANCES, ISSUANCES, LEDGER, WAIVERS

Row = dict[str, Any]

_LEDGER_COLUMNS = {"project_id", "run_id", *(field.name for field in LEDGER.fields)}


def ledger_tables(ledger: Ledger, project_id: str | None = None) -> dict[ResultSpec, list[Row]]:
    """The rows of the tables `ledger`, `balances`, `issuances` and `waivers`, for one project or for all."""
    tables = {
        LEDGER: entry_rows(ledger),
        BALANCES: balance_rows(ledger),
        ISSUANCES: _issuance_rows(ledger),
        WAIVERS: _waiver_rows(ledger),
    }
    return {spec: [row for row in rows if project_id in (None, row["project_id"])] for spec, rows in tables.items()}


def entry_rows(ledger: Ledger) -> Iterator[Row]:
    """The rows of the `ledger` table: one for each entry, numbered from 1 across all projects."""
    shared = [name for name in Transaction.model_fields if name in _LEDGER_COLUMNS and name != "vintage"]
    entry_id = 0
    for transaction, sha256 in zip(ledger.transactions, ledger.hashes, strict=True):
        common = {name: getattr(transaction, name) for name in shared}
        book = ledger.books[transaction.project_id]
        for entry in transaction.entries:
            entry_id += 1
            ex_ante = book.postings[entry.origin_period][0].claim.ex_ante if entry.origin_period else None
            early = book.is_early(entry.origin_period, transaction.number) if entry.origin_period else None
            derived = {"serial_end": entry.serial_end, "ex_ante": ex_ante, "issued_early": early, "sha256": sha256}
            yield {"entry_id": entry_id, "transaction_id": transaction.number, **common, **vars(entry), **derived}


def balance_rows(ledger: Ledger) -> Iterator[Row]:
    """The rows of the `balances` table: one for each account of each project that has issued a period."""
    for project_id, book in ledger.issuers.items():
        run_id = next(t.run_id for t in reversed(book.transactions) if t.command != "waive")
        for account, quantity in book.balances.items():
            yield {"project_id": project_id, "run_id": run_id, "account": account, "quantity": quantity}


def _issuance_rows(ledger: Ledger) -> Iterator[Row]:
    for project_id, book in sorted(ledger.books.items()):
        for period, postings in book.postings.items():
            first, last = postings[0].transaction, postings[-1].transaction
            yield {
                "project_id": project_id,
                "run_id": last.run_id,
                **postings[-1].claim.model_dump(exclude={"vintage_nets_tco2e"}),
                "whole": postings[-1].claim.whole,
                "first_run_id": first.run_id,
                "first_net_tco2e": postings[0].claim.net_tco2e,
                "verifier": first.verifier,
                "accepted_warnings": sum(first.accepted_warnings.values()),
                "issued_at": first.recorded_at,
                "issued_by": first.recorded_by,
                "adjusted_at": last.recorded_at if len(postings) > 1 else None,
                "code_sha256": last.evidence.code_sha256 if last.evidence else None,
                "edition": max(p.transaction.evidence.edition if p.transaction.evidence else 1 for p in postings),
                "issued_early": book.is_early(period, last.number),
            }


def _waiver_rows(ledger: Ledger) -> Iterator[Row]:
    for waiver in ledger.transactions:
        for finding in waiver.waived:
            common = {name: getattr(waiver, name) for name in ("project_id", "run_id", "rule", "reason")}
            yield {**common, "waived_by": waiver.recorded_by, "waived_at": waiver.recorded_at, **vars(finding)}
