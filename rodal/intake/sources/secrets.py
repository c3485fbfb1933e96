"""Puts secrets into a source's settings, and keeps them out of everything that is shown or stored."""

import os
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote, quote_plus, unquote

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.intake.sources.faults import PullError

MASK = "REDACTED"
REFERENCE = re.compile(r"\$\{(?:secret:(?P<block>[\w-]+)|(?P<variable>\w+))\}")
SECRET_NAME = re.compile(
    r"pass|pwd|secret|token|sig(?:nature)?$|credential|auth(?:orization|key)?$|cookie|key$|key.?id|^sas$|^code$"
    r"|connection.?string|odbc.?connect",
    re.IGNORECASE,
)
# The last @ ends the login, since people leave the signs in a password unescaped. A port is not a password.
_LOGIN = re.compile(
    r"(?<=://)(?!(?:(?<=tp://)|(?<=tps://))[\w.@-]+:\d+[/?])"
    r"(?P<user>(?:\$\{[\w:-]+\}|(?!\$\{)[^\s:/?#])*)(?::(?P<password>(?:(?!://)\S)*))?@"
)
_URL_QUERY = re.compile(r"://(?:(?!://)[^\s?])*+\?[^\s'\"]+")
_PARAMETER = re.compile(r"(?<=[?&;])(?P<name>[\w.-]+)=(?P<value>(?:\$\{[\w:-]+\}|[^\s&;,}\]])+)")
_CONNECTION_PASSWORD = re.compile(r"\b(?:password|pwd)=([^\s;&]+)", re.IGNORECASE)


def is_reference(text: str) -> bool:
    """Whether a text only points to its secret, as `${TOKEN}` and `Bearer ${TOKEN}` do."""
    return text == MASK or bool(REFERENCE.search(text))


def secret_spans(text: str, one_url: bool = False) -> list[tuple[int, int]]:
    """Find the (start, end) of each password, token or signature written out in a text's URLs.

    With `one_url` the text is one setting, whose password may hold spaces or be written as `password=…`.
    """
    spans = [found.span(1) for found in _CONNECTION_PASSWORD.finditer(text)] if one_url else []
    text = _without_delimiters(text) if one_url else text
    for login in _LOGIN.finditer(text):
        if login["password"]:
            spans.append(login.span("password"))
        elif text.endswith(("http://", "https://"), 0, login.start()):  # a token in place of the user
            spans.append(login.span("user"))
    for url in _URL_QUERY.finditer(text):
        parameters = _PARAMETER.finditer(text, *url.span())
        spans += [parameter.span("value") for parameter in parameters if SECRET_NAME.search(parameter["name"])]
    return [(start, end) for start, end in spans if start < end and not is_reference(text[start:end])]


def mask_spans(text: str, spans: list[tuple[int, int]]) -> str:
    """Replace each (start, end) of a text with the mask. Spans that overlap get one mask."""
    pieces, position = [], 0
    for start, end in sorted(spans):
        if start >= position:
            pieces += [text[position:start], MASK]
        position = max(position, end)
    return "".join([*pieces, text[position:]])


def mask_urls(text: str) -> str:
    """Mask the passwords, tokens and signatures in a text's URLs."""
    return mask_spans(text, secret_spans(text))


def bare_url(url: str) -> str:
    """Remove a URL's login and query string. A text that is not a URL is left as it is."""
    if "://" not in url:
        return url
    for login in reversed(list(_LOGIN.finditer(_without_delimiters(url)))):
        url = url[: login.start()] + url[login.end() :]
    return url.split("?")[0]


def _without_delimiters(url: str) -> str:
    """Put `_` for spaces, commas and quotes, which end a URL in prose but may be part of a setting's password."""
    return re.sub(r"[ ,'\"]", "_", url)


class Secrets:
    """Fills the references in one source, and remembers each value so as to hide it again."""

    def __init__(self, secret_block: Callable[[str], str] | None) -> None:
        self._secret_block = secret_block
        self._stand_ins: dict[str, str] = {}

    def fill(self, template: str) -> str:
        """Replace each `${VARIABLE}` and `${secret:block}` in a text with its value. A missing one is a PullError."""
        filled = REFERENCE.sub(lambda reference: _escaped_in_url(self._value(reference), reference), template)
        for start, end in secret_spans(filled, one_url=True):
            self._remember(filled[start:end], MASK)
        return filled

    def fill_options(self, option: Any, name: str = "") -> Any:
        """Fill the references at any depth of `storage_options`, and remember the values of keys named like secrets."""
        if isinstance(option, dict):
            return {key: self.fill_options(value, str(key)) for key, value in option.items()}
        if isinstance(option, list):
            return [self.fill_options(value, name) for value in option]
        if SECRET_NAME.search(name) and option is not None and not isinstance(option, bool):
            filled = self.fill(str(option))
            for part in (filled, *filled.split()[1:]):
                self._remember(part, MASK)
            return filled
        return self.fill(option) if isinstance(option, str) else option

    def hide(self, text: str) -> str:
        """Replace each secret in a text with the reference that it came from, or with the mask."""
        if not self._stand_ins:
            return mask_urls(text)
        # A short secret is hidden only as a whole word, or a password of "a" would leave nothing readable.
        patterns = (
            re.escape(value) if len(value) > 8 else rf"(?<![^\W_]){re.escape(value)}(?![^\W_])"
            for value in sorted(self._stand_ins, key=len, reverse=True)
        )
        return mask_urls(re.sub("|".join(patterns), lambda found: self._stand_ins[found[0]], text))

    def _value(self, reference: re.Match[str]) -> str:
        value = self._block(reference["block"]) if reference["block"] else os.environ.get(reference["variable"])
        if not value:
            problem = Text(
                "{reference} has no value. Set it where Rodal runs.",
                "{reference} no tiene valor. Defínalo donde se ejecuta Rodal.",
            )
            raise PullError("missing_secret", problem.format(reference=reference[0]))
        for form in (value, bare_url(value)):
            self._remember(form, reference[0])
        return value

    def _block(self, name: str) -> str:
        if self._secret_block is None:
            problem = Text(
                "The Prefect secret block {name} cannot be reached from here. Use an environment variable.",
                "Desde aquí no se puede leer el bloque secreto de Prefect {name}. Use una variable de entorno.",
            )
            raise PullError("missing_secret", problem.format(name=name))
        try:
            return self._secret_block(name)
        except RodalError as error:
            raise PullError("missing_secret", error.text) from None

    def _remember(self, value: str, stand_in: str) -> None:
        encoded = value.encode(errors="replace")
        escaped = (quote(encoded), quote(encoded, safe=""), quote(encoded, safe=":"), quote_plus(encoded))
        for form in (value, value.strip(), unquote(value), repr(value)[1:-1], *escaped):
            if form:
                self._stand_ins.setdefault(form, stand_in)


def _escaped_in_url(value: str, reference: re.Match[str]) -> str:
    """Percent-escape a value that goes into a URL's login or parameters, so that any password works as it is."""
    before, after = reference.string[: reference.start()], reference.string[reference.end() :]
    if re.search(r"://[^/]*$", before) and re.match(r"[^/]*@", after):
        return quote(value.encode(errors="replace"), safe=":")
    if re.search(r"://.*[?&][\w.-]+=$", before):
        return quote(value.encode(errors="replace"), safe="%")
    return value
