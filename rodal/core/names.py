"""Comparing names as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from rodal.core.language import Text


@lru_cache(maxsize=16384)
def plain(name: str) -> str:
    """Normalise a name for comparison: lower case, no accents or punctuation, and one space between words."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


def letters_and_digits(name: str) -> str:
    """Reduce a reference to what its spellings share: `5-012.345 a` is `5012345a`."""
    return plain(name).replace(" ", "")


def nearest(name: str, known: Iterable[str], most: int = 3) -> list[str]:
    """Up to `most` of the known names that resemble `name`, best first, ignoring case and accents."""
    by_plain = {plain(candidate): candidate for candidate in known}
    return [by_plain[match] for match in difflib.get_close_matches(plain(name[:200]), by_plain, most, cutoff=0.55)]


def did_you_mean(name: str, known: Iterable[str]) -> Text:
    """A sentence to append to a message, with its leading space, that offers the nearest names; empty if none."""
    matches = ", ".join(nearest(name, known))
    return Text(f" Did you mean {matches}?", f" ¿Quiso decir {matches}?") if matches else Text("", "")
