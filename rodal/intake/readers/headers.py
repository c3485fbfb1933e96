"""Finding the header row, and the standard column that each header stands for."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from itertools import chain, pairwise, zip_longest

from rodal.core.names import plain
from rodal.intake.readers.cells import HEAD_ROWS, Cell, Sheet, shown
from rodal.intake.vocabulary import (
    DIAMETER,
    GIRTH,
    ColumnWords,
    Unit,
    Vocabulary,
    common_words,
    key_of,
    unit_keys,
    units_like,
    words_of,
)

_LONGEST_HEADER = 120
_BREAST_HEIGHT = re.compile(r"(?<!\d)(1[.,]30?\s*m?|130\s*cm)\b", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_FIGURE = re.compile(r"[-+]?\d[\d.,/-]*")
_TRAILING_NUMBER = re.compile(r"(?<=[a-z]{3})\d+$")


class Rank(IntEnum):
    """How surely a header names a column. The higher of two wins, and a tie is refused if their cells differ."""

    REMARK = 1
    WEAK = 2
    WEAK_WITH_UNIT = 3
    PLAIN = 4
    WITH_UNIT = 5
    MAPPED = 6


@dataclass(frozen=True, slots=True)
class Match:
    """The standard column that a header names, how surely, and the unit that the header gives."""

    column: str
    rank: Rank
    unit: Unit | None = None
    unknown_unit: str = ""


@dataclass(frozen=True, eq=False)
class Wanted:
    """What a header row must and may hold."""

    vocabulary: Vocabulary
    mapped: tuple[tuple[str, str], ...]
    """Standard names, each with the header that the user gave for it."""
    needed: tuple[tuple[str, ...], ...]
    """One column of each group must be there."""


@dataclass(frozen=True, slots=True)
class Header:
    """A sheet's header: its texts, the standard columns that they may name, and the needed groups that it lacks."""

    row: int
    """The number of its last row."""
    texts: tuple[str, ...]
    candidates: Mapping[str, Mapping[int, Match]]
    """For each standard column, the positions that may hold it."""
    lacking: tuple[tuple[str, ...], ...]

    @property
    def found(self) -> int:
        """The number of standard columns that the header names."""
        return len(self.candidates)

    @property
    def width(self) -> int:
        """The number of header cells that are not blank."""
        return sum(map(bool, self.texts))

    @property
    def main_block(self) -> range:
        """Of the runs of columns between blank headers, the one with the most standard columns."""
        gaps = [-1, *(position for position, text in enumerate(self.texts) if not text), len(self.texts)]
        blocks = (range(left + 1, right) for left, right in pairwise(gaps))
        return max(blocks, key=lambda block: sum(any(p in block for p in found) for found in self.candidates.values()))

    @property
    def has_figures(self) -> bool:
        """Whether a third or more of the filled cells are numbers or dates, as in a row of data."""
        return sum(bool(_FIGURE.fullmatch(text)) for text in self.texts) * 3 >= max(self.width, 1)


def find_header(sheet: Sheet, wanted: Wanted, row_number: int | None = None) -> Header:
    """Find the first row with every needed column, or else the best row. `row_number` fixes which row to take."""
    best = header_of((), 0, wanted)
    rows = map(_texts, sheet.head((row_number or HEAD_ROWS) + 1))
    for number, (texts, below) in enumerate(pairwise(chain(rows, [()])), start=1):
        if row_number not in (None, number):
            continue
        header = header_of(texts, number, wanted)
        if header.has_figures and header.found < 3 and not (row_number or wanted.mapped):
            header = Header(number, texts, {}, wanted.needed)  # a record, whose code D or N is no header
        header = _with_second_row(header, below, wanted)
        if not header.lacking and header.found > 1:
            return header
        if _header_score(header) > _header_score(best):
            best = header
    return best


def _header_score(header: Header) -> tuple[int, ...]:
    is_complete = not header.lacking and header.found > 0
    return (
        is_complete,
        header.width > 1,
        header.width > 0 and not header.has_figures,
        -len(header.lacking),
        header.found,
        header.width,
    )


def _texts(row: Sequence[Cell]) -> tuple[str, ...]:
    return tuple(" ".join(shown(cell).split()) for cell in row)


def _with_second_row(header: Header, below: tuple[str, ...], wanted: Wanted) -> Header:
    """Join a row of units, or of subheadings such as Total and Comercial under Altura, to the header above it."""
    if not header.found or any(text[:1].isdigit() or len(text) > _LONGEST_HEADER for text in below):
        return header
    pairs = list(zip_longest(header.texts, (text if key_of(text) else "" for text in below), fillvalue=""))
    under_measures = [
        pairs[position][1]
        for name, positions in header.candidates.items()
        for position in positions
        if wanted.vocabulary.columns[name].column.unit
    ]
    if any(key_of(text) in unit_keys() for text in under_measures):
        texts = [f"{top} ({bottom.strip('()[]')})" if bottom else top for top, bottom in pairs]
        return header_of(tuple(texts), header.row + 1, wanted)
    if not any(bottom for _, bottom in pairs) or pairs[0][1]:
        return header
    texts, group = [], ""
    for top, bottom in pairs:
        group = top or (group if bottom else "")
        both = f"{group} {bottom}".strip()
        known = match(both, wanted.vocabulary) or match(group, wanted.vocabulary)
        texts.append(both if known or not bottom else bottom)
    joined = header_of(tuple(texts), header.row + 1, wanted)
    return joined if joined.found >= header.found and len(joined.lacking) <= len(header.lacking) else header


@lru_cache(maxsize=1024)
def header_of(texts: tuple[str, ...], row: int, wanted: Wanted) -> Header:
    """Match one row's texts to standard columns, taking the user's own `columns` first."""
    candidates: dict[str, dict[int, Match]] = {}
    for name, given in wanted.mapped:
        for position in _positions(given, texts):
            unit = _unit_at_end(texts[position], wanted.vocabulary.columns[name])
            candidates.setdefault(name, {})[position] = Match(name, Rank.MAPPED, unit)
    taken = {position for found in candidates.values() for position in found}
    settled = {name for name, _ in wanted.mapped}
    if settled & {DIAMETER, GIRTH.name}:
        settled |= {DIAMETER, GIRTH.name}
    for position, text in enumerate(texts):
        found = None if position in taken else match(text, wanted.vocabulary)
        if found and found.column not in settled:
            candidates.setdefault(found.column, {})[position] = found
    return Header(row, texts, candidates, tuple(g for g in wanted.needed if not candidates.keys() & set(g)))


def _positions(given: str, texts: Sequence[str]) -> list[int]:
    exact = [position for position, text in enumerate(texts) if text == " ".join(given.split())]
    return exact or [p for p, text in enumerate(texts) if plain(given) and plain(text[:1000]) == plain(given)]


def _unit_at_end(header: str, words: ColumnWords) -> Unit | None:
    units = units_like(words.column.unit)
    parts = words_of(_BREAST_HEIGHT.sub(" ", header))
    endings = ("".join(parts[start:]) for start in range(len(parts)))
    bracketed = map(key_of, _BRACKETS.findall(_BREAST_HEIGHT.sub(" ", header)))
    known = _match_column(header, words)
    return (known and known.unit) or next((units[key] for key in (*endings, *bracketed) if key in units), None)


@lru_cache(maxsize=8192)
def match(header: str, vocabulary: Vocabulary) -> Match | None:
    """Find the standard column that a header most surely names; None if it names none."""
    if not header or len(header) > _LONGEST_HEADER or not any(map(str.isalpha, header)):
        return None
    standard = vocabulary.columns.get("_".join(plain(header).split()))
    if standard and "²" not in header:
        return Match(standard.column.name, Rank.WITH_UNIT)
    matches = filter(None, (_match_column(header, words) for words in vocabulary.columns.values()))
    return max(matches, key=lambda found: found.rank, default=None)


def _match_column(header: str, words: ColumnWords) -> Match | None:
    column = words.column
    if column.name in (DIAMETER, GIRTH.name):
        header = _BREAST_HEIGHT.sub(" ", header)
    if words.never.intersection(words_of(header)):
        return None
    if found := _match_words(words_of(header), words):
        return found
    if found := _match_words(_without_qualifiers(header, words), words):
        return Match(column.name, Rank.REMARK, found.unit)
    if not (remarks := _BRACKETS.findall(header)):
        return None
    outside = _BRACKETS.sub(" ", header)
    found = _match_words(_without_qualifiers(outside, words), words) or _match_words(words_of(outside), words)
    if not found:
        return None
    if column.kind == "text" and key_of(remarks[-1]) in unit_keys():  # Fuste (m) is a length
        return None
    units = units_like(column.unit)
    keys = [key_of(part) for remark in remarks for part in (remark, *remark.split(", "))]
    unit = found.unit or next((units[key] for key in keys if key in units), None)
    # Whatever is in brackets after a measure, but for another of its names, may be a unit that we do not know.
    is_known = unit or not column.unit or key_of(remarks[-1]) in words.headers
    return Match(column.name, Rank.REMARK, unit, "" if is_known else remarks[-1])


def _without_qualifiers(header: str, words: ColumnWords) -> tuple[str, ...]:
    """Return the header's words less the column's qualifiers; empty if the header has no qualifier."""
    parts = words_of(header)
    return () if words.qualifiers.isdisjoint(parts) else tuple(part for part in parts if part not in words.qualifiers)


def _match_words(parts: tuple[str, ...], words: ColumnWords) -> Match | None:
    if not parts:
        return None
    column = words.column
    units = units_like(column.unit)
    for name, unit in _name_unit_splits(parts, words):
        if name in words.needs_unit and unit is None:
            continue
        if name in words.headers or name in words.weak_headers:
            rank = Rank((Rank.PLAIN if name in words.headers else Rank.WEAK) + (unit is not None))
            # A header may be a unit and nothing else: Galones.
            return Match(column.name, rank, unit or units.get(name))
    return None


def _name_unit_splits(parts: tuple[str, ...], words: ColumnWords) -> Iterable[tuple[str, Unit | None]]:
    """Yield each way of taking a header apart into a name and a unit."""
    whole = "".join(parts)
    if words.column.kind == "text":
        yield whole, None
        id_words = common_words("id_words")
        yield "".join(part for part in parts if part not in id_words), None
        yield whole.removesuffix("id"), None
        yield from ((whole.removeprefix(word), None) for word in id_words if len(word) > 1)
        return
    units = units_like(words.column.unit)
    if parts[:1] == ("pct",):  # % de raleo
        parts = (*parts[1:], "pct")
        whole = "".join(parts)
    breaks = {len("".join(parts[:count])) for count in range(1, len(parts))}
    for end in range(1, len(whole) if units else 0):
        unit = units.get(whole[end:]) or units.get(whole[end:].removeprefix("in"))
        if unit and (end in breaks or end > 2):
            yield whole[:end], unit
            yield _TRAILING_NUMBER.sub("", whole[:end]), unit
    yield whole, None
    if units:
        yield _TRAILING_NUMBER.sub("", whole), None
