"""A from/to/score table that was typed as a square matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rodal.core.arrays import Ints
from rodal.core.names import plain
from rodal.intake.readers.cells import HEAD_ROWS, Body, MemorySheet, Sheet, shown
from rodal.intake.readers.typed import means_blank
from rodal.intake.vocabulary import common_words

_DIAGONAL_MARKS = ("x", "")


@dataclass
class MatrixSheet(MemorySheet):
    """A square matrix in long form: one (from, to, score) row for each cell."""

    row_numbers: Ints = field(default_factory=lambda: np.zeros(0, np.int32))

    def body(self, after: int, positions: Sequence[int]) -> Body:
        """Return the long form's rows, each numbered as the matrix's row that holds its cell."""
        return Body(self.row_numbers, super().body(after, positions).columns)


def unfolded(sheet: Sheet, names: tuple[str, str, str]) -> MatrixSheet | None:
    """Turn a square matrix into long form; None unless some row's labels are repeated down a column to their left."""
    for number, row in enumerate(sheet.head(HEAD_ROWS), start=1):
        across = {position: shown(cell) for position, cell in enumerate(row) if position and cell != ""}
        if len(across) < 2:
            continue
        body = sheet.body(number, range(len(row)))
        for left in range(min(across) - 1, min(across) + 1):
            down = {plain(shown(cell)): shown(cell) for cell in body.columns[left].values if cell != ""}
            labels = {position: plain(text) for position, text in across.items() if position > left}
            if sum(label in down for label in labels.values()) >= max(2, len(labels) - 1):
                labelled = {
                    p: down.get(label, across[p]) for p, label in labels.items() if label not in common_words("totals")
                }
                return _long_form(sheet, body, left, labelled, names)
    return None


def _long_form(sheet: Sheet, body: Body, left: int, across: dict[int, str], names: tuple[str, str, str]) -> MatrixSheet:
    rows: list[Sequence[object]] = [names]
    numbers = []
    for row, number in enumerate(body.row_numbers):
        label = shown(body.columns[left].at(row))
        for position, other in across.items():
            cell = body.columns[position].at(row)
            on_diagonal = label == other and plain(shown(cell)) in _DIAGONAL_MARKS
            if not (means_blank(cell) or on_diagonal or plain(label) in common_words("totals")):
                rows.append((label, other, cell))
                numbers.append(number)
    return MatrixSheet(rows, sheet.name, sheet.hidden, (), sheet.usual_decimal, np.array(numbers, np.int32))
