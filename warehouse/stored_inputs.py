"""The warehouse's copies of the files that the ledger names."""

from pathlib import Path

from rodal.intake.files import InputFile, InputStore
from rodal.warehouse.durable import sha256_of
from rodal.warehouse.journal.records import StoredInput
from rodal.warehouse.layout import Warehouse


def stored_path(warehouse: Warehouse, stored: StoredInput) -> Path:
    return InputStore(warehouse.inputs).path_of(stored.sha256)


def as_input_file(warehouse: Warehouse, stored: StoredInput) -> InputFile:
    path = stored_path(warehouse, stored)
    return InputFile(stored.input_table, stored.file, path, stored.sha256, stored.size_bytes, stored.source_index)


def is_intact(warehouse: Warehouse, stored: StoredInput) -> bool:
    return sha256_of(stored_path(warehouse, stored)) == stored.sha256
