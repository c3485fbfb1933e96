"""Sentences in English and Spanish, kept side by side so that neither goes missing."""

import locale
import os
from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")
_chosen: Language | None = None


def set_language(language: Language | None) -> None:
    """Choose this process's language; None follows the locale."""
    global _chosen
    _chosen = language


def current_language() -> Language:
    """The language given to `set_language`; else that of RODAL_LANG or the locale; else English."""
    if _chosen:
        return _chosen
    names = (os.environ.get(name) for name in ("RODAL_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.getlocale()[0] or "en"
    return "es" if name.lower().startswith(("es", "spanish")) else "en"


@dataclass(frozen=True, slots=True)
class Text:
    """One message in English and Spanish. `str()` gives the current language's."""

    en: str
    es: str

    def __str__(self) -> str:
        return self.in_(current_language())

    def in_(self, language: Language) -> str:
        """The message in the given language, whatever the current one."""
        return self.es if language == "es" else self.en

    def format(self, **values: object) -> "Text":
        """Fill the placeholders in both languages. A value that is itself a Text follows each language."""
        en, es = ({name: _shown(value, language) for name, value in values.items()} for language in LANGUAGES)
        return Text(self.en.format_map(en), self.es.format_map(es))

    def __add__(self, other: "Text | str") -> "Text":
        other = other if isinstance(other, Text) else Text(other, other)
        return Text(self.en + other.en, self.es + other.es)


class _Number(float):
    """Prints 1840.0 as 1840, unless the sentence asks for a format."""

    def __format__(self, spec: str) -> str:
        return float.__format__(self, spec or ".10g")


def _shown(value: object, language: Language) -> object:
    if isinstance(value, Text):
        return value.in_(language)
    return _Number(value) if isinstance(value, float) else value
