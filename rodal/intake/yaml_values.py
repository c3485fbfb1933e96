"""Gives each YAML value the type that the model expects in its place, instead of the type that it looks like."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from rodal.core.language import Text
from rodal.core.names import plain
from rodal.intake.settings import parse_day
from rodal.intake.yaml_tree import Items, Keys, Node, Scalar, YamlError, repeated_key

_BOOLEANS = {
    **dict.fromkeys(("true", "yes", "y", "on", "si", "sim", "verdadero"), True),
    **dict.fromkeys(("false", "no", "n", "off", "nao", "falso"), False),
}
_WHOLE = re.compile(r"[-+]?\d{1,18}", re.ASCII)
_DECIMAL = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., _])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_ONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)


@dataclass(eq=False)
class Expected:
    """The types, words, keys or items that one place in a model accepts. With none, the place accepts anything."""

    types: set[type] = field(default_factory=set)
    words: list[str] = field(default_factory=list)
    fields: dict[str, Any] | None = None
    entry: tuple[Any, Any] | None = None
    item: Any = None

    def add(self, annotation: Any) -> None:
        """Also accept whatever a type annotation allows."""
        origin, arguments = get_origin(annotation), get_args(annotation)
        kind = origin or annotation
        if origin is Annotated:
            self.add(arguments[0])
        elif origin in (Union, UnionType):
            for option in arguments:
                self.add(option)
        elif origin is Literal:
            self.words += [value for value in arguments if isinstance(value, str)]
            self.types |= {type(value) for value in arguments}
        elif not isinstance(kind, type):
            return
        elif issubclass(kind, BaseModel):
            self.fields = self.fields or {}
            for name, info in kind.model_fields.items():
                key = info.alias or name
                self.fields[key] = _union_of(self.fields.get(key, info.annotation), info.annotation)
        elif issubclass(kind, Mapping):
            self.entry = (arguments[0], arguments[1]) if arguments else (Any, Any)
        elif issubclass(kind, str):
            self.types.add(str)
        elif kind in (bool, int, float, date, NoneType):
            self.types.add(kind)
        elif hasattr(kind, "__iter__"):
            self.item = _union_of(*(argument for argument in arguments or (Any,) if argument is not ...))


def _union_of(*annotations: Any) -> Any:
    return Union[annotations]  # noqa: UP007


@cache
def _cached_expected(annotation: Any) -> Expected:
    expected = Expected()
    expected.add(annotation)
    return expected


def _expected(annotation: Any) -> Expected:
    try:
        return _cached_expected(annotation)
    except TypeError:  # an annotation may carry metadata that has no hash
        return _cached_expected.__wrapped__(annotation)


class Values:
    """Turns a YAML tree into plain data, recording each node's expected type and any problem with its value."""

    def __init__(self) -> None:
        self.problems: dict[Node, YamlError] = {}
        self.expected: dict[Node, Expected] = {}

    def of(self, node: Node, annotation: Any, key: str = "") -> object:
        """Convert a node to the data that `annotation` expects. `key` is the node's dotted path, for messages."""
        expected = self.expected[node] = _expected(annotation)
        takes_keys = expected.fields is not None or expected.entry is not None
        if isinstance(node, Items):
            if float in _expected(expected.item).types:
                self._refuse_decimal_commas(node, key)
            return [self.of(item, expected.item or Any, key) for item in node.items]
        if isinstance(node, Scalar) and node.blank:
            return {} if takes_keys and NoneType not in expected.types else None
        fits_alone = takes_keys if isinstance(node, Keys) else expected.types - {NoneType}
        if expected.item is not None and not fits_alone:
            return [self.of(node, expected.item, key)]
        return self._keys(node, expected, key) if isinstance(node, Keys) else self._scalar(node, expected, key)

    def _keys(self, node: Keys, expected: Expected, parent_key: str) -> dict[object, object]:
        values: dict[object, object] = {}
        first: dict[object, Scalar] = {}
        for name, (key, value) in node.entries.items():
            path = f"{parent_key}.{name}" if parent_key else name
            if expected.fields is not None and name in expected.fields:
                if not (isinstance(value, Scalar) and value.blank):
                    values[name] = self.of(value, expected.fields[name], path)
                elif value.text and NoneType in _expected(expected.fields[name]).types:
                    values[name] = None
            elif expected.entry:
                typed = self._scalar(key, _expected(expected.entry[0]), path)
                if first.setdefault(typed, key) is not key:
                    self.problems[key] = repeated_key(key, first[typed])
                values[typed] = self.of(value, expected.entry[1], path)
            else:
                values[name] = self.of(value, Any, path)
        return values

    def _scalar(self, node: Scalar, expected: Expected, key: str) -> object:
        text, types = node.text, expected.types - {NoneType}
        if not types:
            return text if node.quoted else _guess_type(text)
        if text in expected.words or (node.quoted and str in types and not expected.words):
            return text
        if bool in types and plain(text[:20]) in _BOOLEANS:
            return _BOOLEANS[plain(text[:20])]
        if types & {int, float} and (number := self._number(node, float in types, key)) is not None:
            return number
        if date in types:
            with suppress(ValueError):
                return parse_day(text)
        alike = [word for word in expected.words if plain(word) and plain(word) == plain(text[:200])]
        return alike[0] if len(alike) == 1 else text

    def _number(self, node: Scalar, takes_decimals: bool, key: str) -> int | float | None:
        text = node.text.strip()
        if len(text) > 400:
            return None
        if (mark := _ONE_GROUP.fullmatch(text)) and (mark[1] == "," or not takes_decimals):
            problem = Text(
                "{key} is {text}, which can be read in two ways. Write {whole}, or {decimal} for decimals.",
                "{key} es {text}, que admite dos lecturas. Escriba {whole}, o {decimal} si son decimales.",
            ).format(key=key, text=text, whole=text.replace(mark[1], ""), decimal=text.replace(",", ".") + "0")
            self.problems[node] = YamlError("invalid_setting", problem, node.line, key)
        elif not mark and (grouped := _GROUPED.fullmatch(text)):
            text = text.replace(grouped[1], "")
        if _WHOLE.fullmatch(text):
            return int(text)
        return float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None

    def _refuse_decimal_commas(self, node: Items, key: str) -> None:
        """Record a problem for a list such as `[0,5, 1,2]`: four numbers to YAML, and two to its author."""
        numbers = [item for item in node.items if isinstance(item, Scalar)]
        tight = {b.start == a.end + 1 and (a.text + b.text).lstrip("-").isdigit() for a, b in pairwise(numbers)}
        if len(tight) == 2:
            problem = Text(
                "In the list {key}, a comma may be a decimal mark. Write decimals with a point, and a space after "
                "each comma.",
                "En la lista {key}, una coma podría ser decimal. Escriba los decimales con punto, y un espacio tras "
                "cada coma.",
            )
            self.problems[node] = YamlError("invalid_setting", problem.format(key=key), node.line, key)


def _guess_type(text: str) -> object:
    """Read a text as a truth value, or as a number that prints back as it was written; else keep the text."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    for kind in (int, float):
        with suppress(ValueError):
            if text[-1:].isdigit() and str(kind(text)) == text:
                return kind(text)
    return text
