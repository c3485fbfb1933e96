"""The warehouse's copies of the files that the ledger names."""

from pathlib import Path

from rodal.intake.files import InputFile, InputStore
from rodal.warehouse.durable import sha256_of
from rodal.warehouse.journal.records import StoredInput
from rodal.warehouse.layout import Warehouse


def stored_path(warehouse: Warehouse, stored: StoredInput) -> Path:
    """The path of an input file's copy under inputs/."""
    return InputStore(warehouse.inputs).path_of(stored.sha256)


def as_input_file(warehouse: Warehouse, stored: StoredInput) -> InputFile:
    """A stored input in the form that the readers take, pointing at the warehouse's copy."""
    path = stored_path(warehouse, stored)
    return InputFile(stored.input_table, stored.file, path, stored.sha256, stored.size_bytes, stored.source_index)


def is_intact(warehouse: Warehouse, stored: StoredInput) -> bool:
    """Whether the warehouse's copy of an input exists and matches its hash."""
    return sha256_of(stored_path(warehouse, stored)) == stored.sha256
