"""Warnings about columns and values that were read as they stand, but may have been meant otherwise."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from rodal.core.arrays import Array, Ints
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.intake.readers.cells import HEAD_ROWS, Cell, Sheet, shown
from rodal.intake.readers.headers import Header, Match, Rank
from rodal.intake.readers.notes import Notes, clipped
from rodal.intake.readers.typed import means_blank
from rodal.intake.vocabulary import ColumnWords, Vocabulary, common_words, words_of

_GROUPING = ("campaign", "contract_id", "stratum")

_STATUS_IN_REMARKS = Text(
    "{header} says “{value}”, but that column is not read, so the stem counts as alive. "
    "Add a status column, or set columns: {{status: {header}}} under sources.",
    "{header} dice «{value}», pero esa columna no se lee, así que el fuste cuenta como vivo. "
    "Añada una columna de estado, o indique columns: {{status: {header}}} en sources.",
)
_MAY_BE = Text(
    "The column {header} may be {name}, but is not read as that{instead}. "
    "If it is, set columns: {{{name}: {header}}} under sources.",
    "La columna {header} podría ser {name}, pero no se lee como tal{instead}. "
    "Si lo es, indique columns: {{{name}: {header}}} en sources.",
)
_INSTEAD = Text("; {header} is", "; se lee {header}")
_TWO_SPELLINGS = Text(
    "{name} has both “{first}” and “{second}”, which count as two. If they are one, spell them alike.",
    "{name} tiene «{first}» y «{second}», que cuentan como dos. Si son lo mismo, escríbalos igual.",
)


@dataclass(frozen=True)
class Doubts:
    """Warns of likely mistakes in one sheet that do not stop it from being read."""

    vocabulary: Vocabulary
    sheet: Sheet
    header: Header
    notes: Notes

    def about_unread(
        self, unused: Sequence[int], chosen: Mapping[str, tuple[int, Match]], constants: Collection[str]
    ) -> None:
        """Warn of unread columns that look like a standard one, or that say that a stem is not alive."""
        for name, words in self.vocabulary.columns.items():
            if not unused or name in constants:
                continue
            if name == "status" and name not in chosen and self._warned_of_dead_stems(words, unused):
                continue
            if words.hints:
                self._warn_of_lookalike(words, unused, chosen.get(name))

    def _header_words(self, position: int) -> tuple[str, ...]:
        return words_of(self.header.texts[position][:200])

    def _warned_of_dead_stems(self, status: ColumnWords, unused: Sequence[int]) -> bool:
        def meaning(cell: Cell) -> str | None:
            return status.values.get(plain(shown(cell)[:50]))

        # The first rows say which columns are worth reading to the end.
        first_rows = list(self.sheet.head(self.header.row + HEAD_ROWS))[self.header.row :]
        likely = [
            position
            for position in unused
            if common_words("remarks").intersection(self._header_words(position))
            or any(map(meaning, {row[position] for row in first_rows if position < len(row)}))
        ]
        if not likely:
            return False
        body = self.sheet.body(self.header.row, likely)
        warned = False
        for position, cells in body.columns.items():
            not_alive = cells.where(lambda cell: meaning(cell) not in (None, "alive"))
            if not_alive.any():
                row, warned = int(not_alive.argmax()), True
                problem = _STATUS_IN_REMARKS.format(header=self.header.texts[position], value=cells.at(row))
                self.notes.warn("status_not_read", problem, int(body.row_numbers[row]), "status", int(not_alive.sum()))
        return warned

    def _warn_of_lookalike(self, words: ColumnWords, unused: Sequence[int], chosen: tuple[int, Match] | None) -> None:
        name = words.column.name
        rank = chosen[1].rank if chosen else Rank.REMARK
        rivals = {p for p, match in self.header.candidates.get(name, {}).items() if match.rank >= Rank.PLAIN}
        alike = [p for p in unused if p in rivals or (rank < Rank.PLAIN and words.hints & {*self._header_words(p)})]
        if not alike:
            return
        instead = _INSTEAD.format(header=clipped(self.header.texts[chosen[0]])) if chosen else ""
        for position, cells in self.sheet.body(self.header.row, alike).columns.items():
            if not all(map(means_blank, cells.values)):
                problem = _MAY_BE.format(header=clipped(self.header.texts[position]), name=name, instead=instead)
                self.notes.warn("column_not_read", problem, self.header.row, name)

    def about_spellings(self, columns: Mapping[str, Array | Labels], row_numbers: Ints) -> None:
        """Warn of campaigns, contracts or strata that differ only in case or spaces, and so would count as two."""
        for name in _GROUPING:
            labels = columns.get(name)
            if not isinstance(labels, Labels):
                continue
            seen: dict[str, int] = {}
            for code, spelling in enumerate(labels.names):
                first = seen.setdefault(spelling.casefold().replace(" ", ""), code)
                if first != code:
                    later = max((labels.codes == either).argmax() for either in (first, code))
                    other = clipped(labels.names[first])
                    problem = _TWO_SPELLINGS.format(name=name, first=other, second=clipped(spelling))
                    self.notes.warn("two_spellings", problem, int(row_numbers[later]), name)
                    break
