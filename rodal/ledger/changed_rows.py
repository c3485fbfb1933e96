"""Which rows differ between two stored versions of an input table. A file saved anew, or sorted, has none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from rodal.core.arrays import Ints
from rodal.core.findings import Finding
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.table import InputTable

_ROWS_NAMED = 5

_COUNTS = Text(
    "{file}: {changed} row(s) changed, {added} added, {removed} removed",
    "{file}: {changed} fila(s) cambiada(s), {added} añadida(s), {removed} quitada(s)",
)
_CELL = Text("{column} went from {old} to {new}", "{column} pasó de {old} a {new}")
_ADDED = Text("added", "añadida")
_REMOVED = Text("removed (as numbered before)", "quitada (según la numeración anterior)")
_BLANK = Text("blank", "vacío")


@dataclass(frozen=True)
class ChangedRows:
    """The rows that were changed, added or removed between two versions of a table, as pairs of positions."""

    old: InputTable
    new: InputTable
    old_rows: Ints
    new_rows: Ints
    """Side by side with `old_rows`; -1 on the side that lacks the row."""

    def described(self, later_campaigns: Sequence[str], last_day: date) -> Iterator[Text]:
        """Count the changes in each file and name the first few, leaving out rows that come after the period."""
        relevant = np.zeros(len(self.old_rows), bool)
        files = np.full(len(self.old_rows), "", object)
        for table, rows in ((self.old, self.old_rows), (self.new, self.new_rows)):
            part = table.take(rows[rows >= 0])
            later = part.labels("campaign").is_in(*later_campaigns) | (part.dates("date") > np.datetime64(last_day))
            relevant[rows >= 0] |= ~later
            files[rows >= 0] = part.files().strings()
        for file in sorted(set(files[relevant])):
            old, new = (rows[relevant & (files == file)] for rows in (self.old_rows, self.new_rows))
            added, removed = int((old < 0).sum()), int((new < 0).sum())
            yield _COUNTS.format(file=file, changed=len(old) - added - removed, added=added, removed=removed)
            yield from map(self._describe_row, old[:_ROWS_NAMED].tolist(), new[:_ROWS_NAMED].tolist())

    def _describe_row(self, old: int, new: int) -> Text:
        table, row = (self.new, new) if new >= 0 else (self.old, old)
        what = _ADDED if old < 0 else _REMOVED
        if old >= 0 and new >= 0:
            changes = []
            for name in _columns(self.old, self.new):
                was, now = (_BLANK if c is None else c for c in (self.old.cell(name, old), self.new.cell(name, new)))
                if was != now:
                    changes.append(_CELL.format(column=name, old=was, new=now))
            what = joined(changes, ", ")
        origin = table.origins[table.origin_index[row]]
        return Finding("warning", "changed", what, origin.file, origin.sheet, int(table.row_numbers[row])).message


def joined(texts: Sequence[Text], separator: str) -> Text:
    """Join texts with a separator, in each language."""
    return Text(separator.join(text.en for text in texts), separator.join(text.es for text in texts))


def changed_rows(old: InputTable, new: InputTable) -> ChangedRows:
    """Find the rows that differ, and pair old with new by the table's key or else by row number."""
    contents = _identities(old, new, _columns(old, new))
    only_old, only_new = (np.flatnonzero(others.get_indexer(these) < 0) for these, others in (contents, contents[::-1]))
    old_part, new_part = old.take(only_old), new.take(only_new)
    if new.spec.key:
        keys = _identities(old_part, new_part, new.spec.key)
    else:
        keys = (_numbered(old_part.row_numbers), _numbered(new_part.row_numbers))
    partner = keys[0].get_indexer(keys[1])
    removed = np.delete(only_old, partner[partner >= 0])
    return ChangedRows(
        old,
        new,
        np.concatenate([np.append(only_old, -1)[partner], removed]),
        np.concatenate([only_new, np.full(len(removed), -1)]),
    )


def _columns(old: InputTable, new: InputTable) -> list[str]:
    return list(dict.fromkeys([*new.columns, *old.columns]))


def _identities(old: InputTable, new: InputTable, names: Sequence[str]) -> tuple[pd.MultiIndex, pd.MultiIndex]:
    """An index for each table, in which rows that agree in the columns `names` have equal entries."""
    identity = np.zeros(len(old) + len(new), np.int64)
    for name in names:
        column = new.columns.get(name, old.columns.get(name))
        if column is None or isinstance(column, Labels):
            values = Labels.concatenate([old.labels(name), new.labels(name)]).codes
        else:
            parts = (t.dates(name) if column.dtype.kind == "M" else t.numbers(name) for t in (old, new))
            values = np.concatenate(list(parts))
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        identity = pd.factorize(identity * len(distinct) + codes)[0]
    return _numbered(identity[: len(old)]), _numbered(identity[len(old) :])


def _numbered(identity: Ints) -> pd.MultiIndex:
    """Pair each value with the count of its earlier repeats, so that a row typed twice counts as added."""
    return pd.MultiIndex.from_arrays([identity, pd.Series(identity).groupby(identity).cumcount().to_numpy()])
