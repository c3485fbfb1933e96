"""Numbers and users' text as a report prints them."""

import math
import re

from rodal.core.language import Language

THOUSANDS = {"en": ",", "es": "\u00a0"}  # A space, since a point is the decimal sign in half of Spanish America.
DECIMAL = {"en": ".", "es": ","}
_SIGNS = {language: str.maketrans({",": THOUSANDS[language], ".": DECIMAL[language]}) for language in THOUSANDS}
_MOST_CHARACTERS = 1500
# What XML forbids, and the marks that would reorder the text around them.
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LINE_BREAKS = re.compile("[\t-\r\u2028\u2029]+")
_UNIT_SYMBOLS = {"tCO2": "tCO₂", "tCO2e": "tCO₂e", "m2": "m²", "m3": "m³", "cm3": "cm³"}
_UNIT_SYMBOLS |= {symbol: symbol for symbol in ("g", "kg", "t", "tC", "ha")}
_UNIT_WORDS_IN_SPANISH = {"years": "años", "yr": "año", "degrees": "grados", "days": "días", "trees": "árboles"}


def number(value: float, language: Language, decimals: int | None = 2) -> str:
    """Format a number with the language's separators; NaN gives "". `decimals=None` keeps up to ten digits."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "-∞" if value < 0 else ""
    return format(value, "z,.10g" if decimals is None else f"z,.{decimals}f").translate(_SIGNS[language])


def printable(text: str, most: int = _MOST_CHARACTERS) -> str:
    """Put text on one line, replace control characters with U+FFFD, and cut it to `most` characters."""
    text = _UNPRINTABLE.sub("\ufffd", _LINE_BREAKS.sub(" ", text)).strip()
    return text if len(text) <= most else text[: most - 1] + "…"


def unit_text(unit: str, language: Language) -> str:
    """Typeset and translate one of Rodal's units, such as m3/ha/yr. A unit with an unknown part is unchanged."""
    parts = unit.split("/")
    if not all(part in _UNIT_SYMBOLS or part in _UNIT_WORDS_IN_SPANISH for part in parts):
        return unit
    shown = _UNIT_SYMBOLS | _UNIT_WORDS_IN_SPANISH if language == "es" else _UNIT_SYMBOLS
    return "/".join(shown.get(part, part) for part in parts)
