"""Published factor tables, kept as CSV beside the methodology that uses them."""

import csv
from functools import cache
from pathlib import Path


@cache
def factor_table(path: Path) -> tuple[dict[str, str], ...]:
    """Read a packaged CSV of factors, once, as rows of text by header."""
    with path.open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))
