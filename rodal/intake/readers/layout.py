"""Drops the rows under a header that are not records, and fills in ids that were typed once for many rows."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce

import numpy as np

from rodal.core.arrays import Bools, Ints
from rodal.core.columns import TableSpec
from rodal.core.findings import MAX_ROWS_PER_RULE
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.intake.readers.cells import Body, Cell, Cells, Span, shown
from rodal.intake.readers.notes import Notes, clipped, listed
from rodal.intake.readers.numbers import read_numbers
from rodal.intake.readers.typed import means_blank
from rodal.intake.tables import PLOT_DETAILS, PLOT_KEY_NAMES
from rodal.intake.vocabulary import Vocabulary, common_words

_PLOT_DETAILS = frozenset(column.name for column in PLOT_DETAILS)
_LONGEST_LABEL = 60
_MOST_FOOTNOTES = 30
_MOST_FOOTER_CELLS = 3
_MOST_TITLE_ROWS = 5
_BLANK_OR_ZERO = frozenset(("", 0, "0", "0.0", "0,0", "0.00", "0,00"))
_CAPTION = re.compile(r"[^\W\d_][\w .]{2,30}: ")
_WORDY = re.compile(r"[^\W\d_]{2}.*[\s:]|^[#*] |^\(\d+ \w+\)$")
_LABEL = re.compile(r"\D*[^\W\d_]\D*|.*[^\W\d_]{3}[ :].*")

_TOTALS = Text(
    "This row ({text}) was taken for totals and left out.", "Esta fila ({text}) se tomó por totales y se omitió."
)
_FOOTNOTE = Text(
    "This row ({text}) was taken for a note and left out.", "Esta fila ({text}) se tomó por una nota y se omitió."
)
_ONLY_OTHER_COLUMNS = Text(
    "Rows with nothing in the columns that are read were left out: {rows}.",
    "Se omitieron las filas que no tienen nada en las columnas que se leen: {rows}.",
)
_REPEATED_HEADER = Text("The header is repeated on rows {rows}.", "El encabezado se repite en las filas {rows}.")
_MERGED = Text(
    "{header}: a merged cell counts for each of its rows.", "{header}: una celda combinada vale para todas sus filas."
)
_FILLED_ONCE = Text(
    "{header} is typed once for each group of rows, so {count} blank cells took the value above them. "
    "Check that the rows are in their original order.",
    "{header} está escrito una vez por grupo de filas, así que {count} celdas en blanco tomaron el valor de arriba. "
    "Compruebe que las filas conservan su orden original.",
)


@cache
def _hint_of_totals() -> re.Pattern[str]:
    starts = {re.sub("[aeiou]", ".", word[:4]) for word in common_words("totals") | common_words("summaries")}
    return re.compile(rf"\b(?:{'|'.join(sorted(starts))})")


def _is_totals_label(cell: Cell) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_LABEL:
        return False
    label, totals = plain(cell), common_words("totals")
    words = label.split() or [""]
    return label in common_words("summaries") or label in totals or words[0] in totals or "total" in words


def _is_filler(cell: Cell) -> bool:
    """Whether a cell is blank, or the line of dashes that a database's console draws under the header."""
    return means_blank(cell) or (isinstance(cell, str) and not cell.strip("-+="))


def _totals_labels(cells: Cells) -> Bools | None:
    texts = "\n".join([value for value in cells.values if isinstance(value, str)]).lower()
    if not texts.islower() or not _hint_of_totals().search(texts):
        return None
    marks = cells.where(_is_totals_label)
    return marks if marks.any() else None


class Layout:
    """Tells one sheet's records from its other rows. `positions` says where each standard column is."""

    def __init__(
        self,
        spec: TableSpec,
        vocabulary: Vocabulary,
        headers: Sequence[str],
        positions: Mapping[str, int],
        notes: Notes,
    ) -> None:
        self.spec, self.vocabulary, self.headers, self.notes = spec, vocabulary, headers, notes
        self.positions = positions
        self.columns = {name: vocabulary.columns[name].column for name in positions}
        self.identifying = [positions[name] for name, c in self.columns.items() if c.required and c.kind != "number"]

    def records(self, body: Body, whole: Callable[[], Body]) -> Body:
        """Drop blank rows, repeated headers, totals, titles and footnotes from a body.

        `whole` reads every column, which a regular file never needs.
        """
        if not len(body) or not self.positions:
            return body
        blank = {position: body.columns[position].equal_to("") for position in self.positions.values()}
        empty = reduce(np.logical_and, blank.values())
        if self.identifying and any(map(_is_filler, body.columns[self.identifying[0]].values)):
            empty = reduce(np.logical_and, (body.columns[position].where(_is_filler) for position in blank))
        unnamed = reduce(np.logical_and, (blank[p] for p in self.identifying), np.ones(len(body), bool))
        everything = whole() if unnamed.any() else body
        if self.identifying and unnamed.any():  # formulas dragged down past the last record show zeros
            zeros = (body.columns[p].where(lambda cell: cell in _BLANK_OR_ZERO) for p in blank)
            empty = empty | reduce(np.logical_and, zeros, unnamed)
        if empty.any():
            empty = self._confirm_empty(body, everything, empty)
        repeated = self._repeated_headers(body)
        left_out = empty | repeated
        totals = self._labelled_totals(everything, blank, unnamed) & ~left_out
        left_out |= totals
        footnotes = self._footer(body, left_out, totals) | self._titles(body, left_out, repeated)
        footnotes |= self._footnotes(body, left_out | footnotes)
        left_out |= footnotes
        if (last := self._unlabelled_total(body, left_out, unnamed)) is not None:
            totals[last] = left_out[last] = True
        self._warn("totals_row", _TOTALS, everything, totals)
        self._warn("note_row", _FOOTNOTE, everything, footnotes)
        return body[~left_out] if left_out.any() else body

    def _confirm_empty(self, body: Body, everything: Body, empty: Bools) -> Bools:
        """Of the rows that are blank in the columns that are read, mark those with at most a note elsewhere."""
        filled = {position: ~cells.equal_to("") for position, cells in everything.columns.items()}
        headed = [marks for position, marks in filled.items() if self.headers[position]]
        if not self.identifying:
            empty = empty & (np.sum(headed, axis=0) * 2 < len(headed))
        if (noted := empty & reduce(np.logical_or, filled.values())).any():
            self._note("rows_without_data", _ONLY_OTHER_COLUMNS, body, noted)
        return empty

    def _note(self, rule: str, text: Text, body: Body, marks: Bools) -> None:
        rows = body.row_numbers[marks][:11]
        self.notes.note(rule, text.format(rows=listed(rows, 10)), int(rows[0]))

    def _warn(self, rule: str, problem: Text, body: Body, marks: Bools) -> None:
        rows = np.flatnonzero(marks)
        for row in rows[:MAX_ROWS_PER_RULE]:
            cells = (shown(body.columns[position].at(row)) for position in sorted(body.columns))
            text = clipped("; ".join(filter(None, cells)))
            self.notes.warn(rule, problem.format(text=text), int(body.row_numbers[row]), total=len(rows))

    def _repeated_headers(self, body: Body) -> Bools:
        repeated = np.ones(len(body), bool)
        for position in self.positions.values():
            repeated &= _holds_header(body.columns[position], self.headers[position])
            if not repeated.any():
                return repeated
        self._note("repeated_header", _REPEATED_HEADER, body, repeated)
        return repeated

    def _labelled_totals(self, body: Body, blank: Mapping[int, Bools], unnamed: Bools) -> Bools:
        totals = np.zeros(len(body), bool)
        own_id = self.positions.get("tree_id")
        for position, cells in body.columns.items():
            if (labelled := _totals_labels(cells)) is None:
                continue
            others = [blank[other] for other in self.identifying if other != position]
            if position not in self.identifying:
                # Elsewhere the word may be a remark on a record, so it must open a row that has no ids.
                earlier = (column.equal_to("") for other, column in body.columns.items() if other < position)
                labelled = reduce(np.logical_and, earlier, labelled & unnamed)
                if not self.identifying:  # `media` may be a class of quality, unless no record follows
                    is_last = np.logical_and.accumulate((labelled | cells.equal_to(""))[::-1])[::-1]
                    labelled &= is_last | cells.where(lambda cell: "total" in plain(shown(cell)[:_LONGEST_LABEL]))
            elif others and position != own_id:
                is_date = any(self.positions[n] == position for n, c in self.columns.items() if c.kind == "date")
                labelled &= is_date | reduce(np.logical_or, others)
            totals |= labelled
        return totals

    def _filled_cells(self, body: Body, row: int) -> dict[str, Cell]:
        return {name: cell for name, p in self.positions.items() if (cell := body.columns[p].at(row)) != ""}

    def _titles(self, body: Body, left_out: Bools, repeated: Bools) -> Bools:
        """Mark the lone captions over a repeated header, in a sheet of several blocks."""
        titles = np.zeros(len(body), bool)
        if len(self.identifying) < 2 or not repeated.any():
            return titles
        for header in np.flatnonzero(repeated).tolist():
            for row in range(header - 1, max(header - 1 - _MOST_TITLE_ROWS, -1), -1):
                if left_out[row]:
                    continue
                filled = self._filled_cells(body, row)
                if len(filled) != 1 or not _is_label(*filled.values()):
                    break
                titles[row] = True
        return titles

    def _footer(self, body: Body, left_out: Bools, totals: Bools) -> Bools:
        """Mark statistics and signatures at the end, set apart from the records by a blank row or by totals."""
        footer = np.zeros(len(body), bool)
        start = max(0, len(body) - 1000)
        if len(self.identifying) < 2 or not left_out[start:].any():
            return footer
        run = []
        for row in (np.flatnonzero(~left_out[start:]) + start)[::-1][:_MOST_FOOTNOTES]:
            if not self._is_captioned(body, row, under_totals=bool(totals[max(0, row - 10) : row].any())):
                break
            run.append(row)
            if row > 0 and left_out[row - 1]:
                footer[run] = True
        return footer

    def _is_captioned(self, body: Body, row: int, under_totals: bool) -> bool:
        """Whether a row opens with words that no record has, and holds too little to be a record with a gap."""
        filled = {self.positions[name]: self.columns[name] for name in self._filled_cells(body, row)}
        if not 0 < len(filled) <= _MOST_FOOTER_CELLS:
            return False
        first, cells = filled[min(filled)], body.columns[min(filled)]
        ids = len(filled.keys() & self.identifying)
        has_figure = any(column.kind == "number" for column in filled.values())
        if first.choices or first.name in ("stem_id", "tree_id") or (ids > 1 and has_figure) or ids > 2:
            return False
        if first.name == "species" and (ids or not under_totals):
            return False
        return (cells.codes == cells.codes[row]).argmax() == row and _is_label(cells.at(row))

    def _footnotes(self, body: Body, left_out: Bools) -> Bools:
        """Mark lines of words, with no figure, under the last record."""
        footnotes = np.zeros(len(body), bool)
        start = max(0, len(body) - 1000) if left_out[-1] else max(0, len(body) - _MOST_FOOTNOTES)
        for row in (np.flatnonzero(~left_out[start:]) + start)[::-1][:_MOST_FOOTNOTES]:
            filled = self._filled_cells(body, row)
            set_apart = row > 0 and bool(left_out[max(0, row - 5) : row].any())
            if not filled or not all(isinstance(cell, str) and not cell[0].isdigit() for cell in filled.values()):
                break
            captioned = bool(_CAPTION.match(shown(filled[min(filled, key=self.positions.__getitem__)])))
            alone = len(filled) == 1 and len(self.positions) > 1 and "species" not in filled
            few = len(filled) <= max(1, len(self.positions) // 2)
            wordy = any(_WORDY.search(shown(cell)[:200]) for cell in filled.values())
            if not (wordy and (alone or captioned or (set_apart and few))):
                break
            footnotes[row] = True
        return footnotes

    def _unlabelled_total(self, body: Body, left_out: Bools, unnamed: Bools) -> int | None:
        """Return the last row's position, if that row has no id and its measure is the sum of those above."""
        measures = (*self.vocabulary.needs_one_of, self.spec.measured, "girth_cm")
        name = next((name for name in measures if name in self.positions), None)
        if name is None or not self.identifying or not unnamed.any() or left_out.sum() > len(body) - 3:
            return None
        kept = np.flatnonzero(~left_out)
        above, last = kept[:-1], kept[-1]
        if not unnamed[last]:
            return None
        cells = body.columns[self.positions[name]]
        readings = read_numbers(cells.values, self.columns[name])
        for mark in readings.by_mark:
            values = readings.under(mark).take(cells.codes)
            figures = values[above][np.isfinite(values[above])]
            if len(figures) > 1 and np.isclose(values[last], figures.sum(), rtol=1e-3, atol=0):
                return int(last)
        return None

    def filled(self, body: Body, merged: Sequence[Span]) -> Body:
        """Copy merged cells, and ids typed only on the first row of their group, to every row that they cover."""
        columns = dict(body.columns)
        carries_plots = "tree_id" in self.spec.key
        for name in sorted(self.positions, key=lambda name: (*PLOT_KEY_NAMES, name).index(name)):
            position, of_plot = self.positions[name], carries_plots and name in _PLOT_DETAILS
            if "" not in columns[position].values:
                continue
            # An amount in a merged cell is never repeated, since it would then be counted twice.
            if merged and (self.columns[name].kind != "number" or of_plot):
                columns[position] = self._unmerged(columns[position], position, merged, body.row_numbers)
            groups = self.vocabulary.columns[name].filled_once and self._is_group_id(name)
            if groups or of_plot or (name == "tree_id" and carries_plots and "stem_id" in self.positions):
                columns[position] = self._filled_down(name, columns, body.row_numbers, within_plot=not groups)
        return Body(body.row_numbers, columns)

    def _is_group_id(self, name: str) -> bool:
        """Whether many rows share this id. If the id tells one row from the next, a blank is a mistake."""
        return name in self.spec.key[:-1] if self.spec.key else name != self.spec.columns[0].name or name == "campaign"

    def _unmerged(self, cells: Cells, position: int, merged: Sequence[Span], row_numbers: Ints) -> Cells:
        rows = np.arange(len(row_numbers))
        taken_from = rows.copy()
        for column, first, last in merged:
            if column == position:
                start, stop = np.searchsorted(row_numbers, [first, last + 1])
                if start < stop and row_numbers[start] == first:
                    taken_from[start:stop] = start
        taken_from = np.where(cells.equal_to(""), taken_from, rows)
        if (taken_from != rows).any():
            self.notes.assume(_MERGED.format(header=self.headers[position]))
        return cells[taken_from]

    def _filled_down(self, name: str, columns: Mapping[int, Cells], row_numbers: Ints, within_plot: bool) -> Cells:
        position = self.positions[name]
        cells = columns[position]
        blank = cells.equal_to("")
        if within_plot and "plot_id" not in self.positions:
            return cells
        rows = np.arange(len(blank))
        taken_from = np.maximum.accumulate(np.where(blank, 0, rows))
        fills = blank & ~blank[taken_from]
        repeats = (cells.codes[1:] == cells.codes[:-1]) & ~blank[1:]
        # Nothing is carried from one campaign, contract or plot into the next.
        for parent in PLOT_KEY_NAMES[: PLOT_KEY_NAMES.index(name)] if name in PLOT_KEY_NAMES else PLOT_KEY_NAMES:
            if parent in self.positions:
                codes = columns[self.positions[parent]].codes
                fills &= codes == codes[taken_from]
                repeats &= codes[1:] == codes[:-1]
        if name == "tree_id":
            stems = columns[self.positions["stem_id"]]
            fills &= ~stems.where(means_blank) & (stems.codes != stems.codes[taken_from])
        # A column that repeats its value from row to row was not typed once: its blanks are omissions.
        if repeats.sum() * 3 >= fills.sum():
            return cells
        problem = _FILLED_ONCE.format(header=self.headers[position], count=int(fills.sum()))
        self.notes.warn("filled_down", problem, int(row_numbers[fills.argmax()]), name)
        return cells[np.where(fills, taken_from, rows)]


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not means_blank(cell) and bool(_LABEL.fullmatch(cell[:200]))


def _holds_header(cells: Cells, header: str) -> Bools:
    return cells.where(lambda cell: isinstance(cell, str) and " ".join(cell.split()) == header)
