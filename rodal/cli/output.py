"""Printing rows: results on standard output, everything else on standard error."""

import csv
import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal

from rodal.cli.app import OutputFormat
from rodal.core.language import Text

WROTE = Text("Wrote {path}", "Se escribió {path}")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: object) -> str:
    """Text with each control character but tab and newline replaced, so that users' data cannot steer a terminal."""
    return _CONTROL_CHARACTERS.sub("\ufffd", str(text))


def tell(message: Text | str) -> None:
    """Print a message on standard error, which keeps standard output for results."""
    print(printable(message), file=sys.stderr)


def yes_or_no(answer: bool) -> str:
    """A boolean as a table shows it, in the current language."""
    return str(Text("yes", "sí") if answer else Text("no", "no"))


def print_rows(
    columns: Sequence[str],
    rows: Iterable[Sequence[object]],
    output_format: OutputFormat,
    *,
    headings: Sequence[Text | str] | None = None,
    decimals: int | None = None,
) -> None:
    """Print rows on standard output as a table, CSV or JSON. `headings` and `decimals` apply to the table alone."""
    if output_format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(rows)
    elif output_format == "json":
        records = [dict(zip(columns, map(_json_value, row), strict=True)) for row in rows]
        print(json.dumps(records, ensure_ascii=False, indent=2, default=str))
    else:
        _print_table([printable(heading) for heading in headings or columns], list(rows), decimals)


def _json_value(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _cell(value: object, decimals: int | None) -> str:
    if isinstance(value, float):
        return str(round(value, 6)) if decimals is None else f"{value:z.{decimals}f}"
    return "" if value is None else printable(value).replace("\n", " ")


def _print_table(headings: list[str], rows: list[Sequence[object]], decimals: int | None) -> None:
    # Padded by hand: rich cuts figures short in a narrow terminal, and takes seconds over a few thousand rows.
    cells = [[_cell(value, decimals) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
    numeric = [any(isinstance(row[i], int | float | Decimal) for row in rows) for i in range(len(headings))]
    for line in (headings, ["-" * width for width in widths], *cells):
        padded = (c.rjust(w) if right else c.ljust(w) for c, w, right in zip(line, widths, numeric, strict=True))
        print("  ".join(padded).rstrip())
