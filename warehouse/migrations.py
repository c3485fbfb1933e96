"""Bringing an older warehouse's record up to this release's format.

A new column or table needs no step: the published files are built anew, and what older runs lack reads as null.
"""

import json
from collections.abc import Callable

from rodal.warehouse import layout
from rodal.warehouse.durable import write_whole
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.seals import seal


def _seal_runs(warehouse: Warehouse) -> None:
    """Format 2 keeps the hashes of each run's files. Its ledger may hold waivers, which format 1 cannot read."""
    for run_id in warehouse.run_ids():
        seal(warehouse.runs / run_id)


STEPS: dict[int, Callable[[Warehouse], None]] = {1: _seal_runs}
"""Steps by the format that they start from. Each must be safe to repeat after a crash, and keep the ledger's lines."""


def write_format(warehouse: Warehouse, version: int) -> None:
    """Record the warehouse's format version in format.json, atomically."""
    write_whole(warehouse.format_file, json.dumps({"format_version": version}).encode())


def migrate(warehouse: Warehouse) -> None:
    """Apply each step from the warehouse's format up to this release's. The caller holds the write lock."""
    for version in range(warehouse.format_version(), layout.FORMAT_VERSION):
        STEPS[version](warehouse)
        write_format(warehouse, version + 1)
