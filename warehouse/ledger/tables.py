"""The ledger as warehouse tables."""

from collections.abc import Iterator
from typing import Any

from rodal.core.columns import Field, ResultSpec
from rodal.methodologies.shared.result_tables import PERIOD, tco2e
from rodal.warehouse.ledger.journal import Ledger
from rodal.warehouse.ledger.records import Transaction

Row = dict[str, Any]

_EX_ANTE = Field("ex_ante", "boolean", "Whether the credits are for a forecast, not a measurement")
_VERIFIER = Field("verifier", "text", "Who verified the period")
_ACCOUNTS = "tradable, buffer, retired, cancelled or deficit"

LEDGER = ResultSpec(
    "ledger",
    "One row for each movement of whole credits between two accounts. It only grows",
    (
        Field("entry_id", "integer", "Its place in the ledger, from 1"),
        Field("transaction_id", "integer", "The command that posted it; also its line in ledger.jsonl"),
        Field("recorded_at", "timestamp", "When, in UTC"),
        Field("recorded_by", "text", "Who: RODAL_USER, or else the system's user"),
        Field("command", "text", "issue, retire or adjust"),
        Field("movement", "text", "issuance, adjustment, reversal, restitution, repayment or retirement"),
        Field("period", "text", "The period that causes it; null for a retirement"),
        Field("from_account", "text", "tradable, buffer or deficit; issuance for new credits; shortfall for a debt"),
        Field("to_account", "text", f"{_ACCOUNTS}; shortfall when a deficit is repaid"),
        Field("quantity", "integer", "Credits, each of one tonne", "tCO2e"),
        Field("serial_start", "integer", "The first serial number; null for a deficit"),
        Field("serial_end", "integer", "The last serial number"),
        Field("vintage", "integer", "The year of these serials"),
        Field("origin_period", "text", "The period that earned these serials"),
        _EX_ANTE,
        Field("reason", "text", "Why"),
        _VERIFIER,
        Field("beneficiary", "text", "For whom credits were retired"),
        Field("reference", "text", "The retirement's reference"),
        Field("previous_sha256", "text", "The hash of the transaction before"),
        Field("sha256", "text", "The hash of its transaction"),
    ),
)

_LEDGER_COLUMNS = {"project_id", "run_id", *(field.name for field in LEDGER.fields)}

BALANCES = ResultSpec(
    "balances",
    "One row for each account of each project that is in the ledger",
    (
        Field("account", "text", _ACCOUNTS),
        Field("quantity", "integer", "Credits in it; for deficit, credits owed", "tCO2e"),
    ),
)

ISSUANCES = ResultSpec(
    "issuances",
    "One row for each issued period, as it stands. run_id is the run that it was last issued or adjusted from",
    (
        PERIOD,
        Field("first_run_id", "text", "The run that it was first issued from"),
        Field("start_date", "date", "The first day that it covers"),
        Field("end_date", "date", "The last day that it covers"),
        tco2e("first_net", "Its net when first issued"),
        tco2e("net", "Its net as it stands"),
        Field("whole", "integer", "Buffer plus tradable; for a loss, minus the reversal", "tCO2e"),
        Field("buffer", "integer", "Credits issued to the buffer", "tCO2e"),
        Field("tradable", "integer", "Credits issued as tradable, before any repaid a deficit", "tCO2e"),
        Field("reversal", "integer", "Credits that its loss takes", "tCO2e"),
        Field("buffer_rate", "text", "The buffer's share, as an exact fraction"),
        _EX_ANTE,
        Field("vanished", "boolean", "Whether it was adjusted to zero because the calculation no longer has it"),
        _VERIFIER,
        Field("accepted_warnings", "integer", "Warnings accepted when it was issued"),
        Field("issued_at", "timestamp", "When it was first issued, in UTC"),
        Field("issued_by", "text", "Who issued it"),
        Field("adjusted_at", "timestamp", "When it was last adjusted, in UTC; null if never"),
        Field("code_sha256", "text", "The hash of the code and factors behind it, as it stands"),
    ),
)


def ledger_tables(ledger: Ledger) -> dict[ResultSpec, list[Row]]:
    return {LEDGER: list(entry_rows(ledger)), BALANCES: list(balance_rows(ledger)), ISSUANCES: list(_issuances(ledger))}


def entry_rows(ledger: Ledger) -> Iterator[Row]:
    shared = [name for name in Transaction.model_fields if name in _LEDGER_COLUMNS and name != "vintage"]
    entry_id = 0
    for transaction, sha256 in zip(ledger.transactions, ledger.hashes, strict=True):
        common = {name: getattr(transaction, name) for name in shared}
        postings = ledger.books[transaction.project_id].postings
        for entry in transaction.entries:
            entry_id += 1
            ex_ante = postings[entry.origin_period][0].claim.ex_ante if entry.origin_period else None
            derived = {"serial_end": entry.serial_end, "ex_ante": ex_ante, "sha256": sha256}
            yield {"entry_id": entry_id, "transaction_id": transaction.number, **common, **vars(entry), **derived}


def balance_rows(ledger: Ledger) -> Iterator[Row]:
    for project_id, book in sorted(ledger.books.items()):
        run_id = book.transactions[-1].run_id
        for account, quantity in book.balances.items():
            yield {"project_id": project_id, "run_id": run_id, "account": account, "quantity": quantity}


def _issuances(ledger: Ledger) -> Iterator[Row]:
    for project_id, book in sorted(ledger.books.items()):
        for postings in book.postings.values():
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
            }
