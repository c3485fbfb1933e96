"""Matching a species as people write it: in any case and spacing, with an author, or by a common name."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from rodal.accounting.factor_tables import factor_table
from rodal.core.names import plain

_UNNAMED_SPECIES = {"sp", "spp"}
_HYBRID_SIGNS = {"x", "×"}
_JOINERS = {"y", "e", "and", "con", "com", "with", "+", "&", "/"}
_BINOMIAL = re.compile(r"\b[A-Z][a-z]{2,} (?!subsp|forma|varie|filius)[a-z]{4,}\b(?!\.)")


@cache
def _scientific_names() -> dict[str, str]:
    return {row["common_name"]: row["species"] for row in factor_table(Path(__file__).with_name("common_names.csv"))}


def scientific_name(typed: str) -> str:
    """Replace a known common name, such as teca, with its species. Any other name only has its spaces tidied."""
    return _scientific_names().get(plain(typed), " ".join(typed.split()))


def _is_author(word: str) -> bool:
    return word.startswith("(") or (word[0].isupper() and (not word.isupper() or "." in word or len(word) == 1))


def _names_another(species: Sequence[str], rest: Sequence[str]) -> bool:
    """Whether the words after a species make it a hybrid or a mixture, as against an author or a variety."""
    if _HYBRID_SIGNS & {word.lower() for word in rest} or rest[0].lower() in _JOINERS or rest[0][0] in "×+/":
        return True
    own, after = plain(" ".join(species)), f" {plain(' '.join(rest))} "
    return bool(_BINOMIAL.search(" ".join(rest))) or any(
        plain(name) != own and (f" {common} " in after or f" {plain(name)} " in after)
        for common, name in _scientific_names().items()
    )


def without_author(typed: str) -> str:
    """Drop the author from a name: `Myrsine umbellata Mart.` is `Myrsine umbellata`."""
    words = scientific_name(typed).split()
    has_author = len(words) > 2 and plain(words[1]) not in _UNNAMED_SPECIES and _is_author(words[2])
    return " ".join(words[:2] if has_author and not _names_another(words[:2], words[2:]) else words)


def match_species(typed: str, known: Iterable[str]) -> str | None:
    """Find the known name that `typed` spells. A genus does not stand for its species, nor one for a hybrid or mix."""
    by_plain = {plain(name): name for name in known}
    words = scientific_name(typed).split()
    for length in range(min(len(words), 8), 0, -1):
        name, rest = by_plain.get(plain(" ".join(words[:length]))), words[length:]
        if name is None or (rest and not plain(words[length - 1])):
            continue
        if not rest:
            return name
        if _names_another(words[:length], rest):
            break
        if length > 1:
            return name
        if length == 1 and (plain(rest[0]) in _UNNAMED_SPECIES or (_is_author(rest[0]) and "." in rest[0])):
            return name
    return by_plain.get(plain(typed))
