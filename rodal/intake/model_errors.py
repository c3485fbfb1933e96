"""pydantic's errors as findings: in two languages, at the line of the file where each one is."""

from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from rodal.core.findings import MAX_ROWS_PER_RULE, Finding
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.intake.yaml_tree import Items, Keys, Node, Scalar
from rodal.intake.yaml_values import Values

_KEYS = Text("It must hold keys, each as `key: value`.", "Debe contener claves, cada una como `clave: valor`.")
_LIST = Text("It must be a list, as [a, b].", "Debe ser una lista, como [a, b].")
_CHOICE = Text("It must be one of: {expected}.", "Debe ser uno de estos: {expected}.")
_NUMBER = Text("It must be a number, with no unit.", "Debe ser un número, sin unidad.")
_ADVICE = {
    "greater_than": Text("It must be above {gt}.", "Debe ser mayor que {gt}."),
    "greater_than_equal": Text("It must be at least {ge}.", "Debe ser al menos {ge}."),
    "less_than": Text("It must be below {lt}.", "Debe ser menor que {lt}."),
    "less_than_equal": Text("It must be at most {le}.", "Debe ser a lo sumo {le}."),
    "multiple_of": Text("It must be a multiple of {multiple_of}.", "Debe ser múltiplo de {multiple_of}."),
    "too_short": Text("It needs at least {min_length} entries.", "Necesita al menos {min_length} elementos."),
    "too_long": Text("It takes at most {max_length} entries.", "Admite a lo sumo {max_length} elementos."),
    "string_too_short": Text("It is too short: the least is {min_length}.", "Es muy corto: el mínimo es {min_length}."),
    "string_too_long": Text("It takes at most {max_length} characters.", "Admite a lo sumo {max_length} caracteres."),
    "string_pattern_mismatch": Text("It must have the form {pattern}.", "Debe tener la forma {pattern}."),
    "literal_error": _CHOICE,
    "enum": _CHOICE,
    "union_tag_invalid": Text(
        "Its {discriminator} must be one of: {expected_tags}.", "Su {discriminator} debe ser uno de: {expected_tags}."
    ),
    "union_tag_not_found": Text("It needs the key {discriminator}.", "Necesita la clave {discriminator}."),
    # The rest go by the first word of pydantic's name for the error.
    "float": _NUMBER,
    "finite": _NUMBER,
    "int": Text("It must be a whole number.", "Debe ser un número entero."),
    "bool": Text("It must be true or false.", "Debe ser true o false (sí o no)."),
    "string": Text("It must be one text; put it in quotes.", "Debe ser un solo texto; póngalo entre comillas."),
    "date": Text("It must be a date, as 2020-01-31.", "Debe ser una fecha, como 2020-01-31."),
    **dict.fromkeys(("dict", "model", "mapping"), _KEYS),
    **dict.fromkeys(("list", "tuple", "set", "frozen"), _LIST),
}
_NEVER_SHOWN = ("database", "query", "storage_options")


@dataclass(frozen=True)
class _Place:
    node: Node
    keys: tuple[str, ...] = ()
    line: int | None = None
    parent: Node | None = None

    @property
    def key(self) -> str:
        return ".".join(key[:100] for key in self.keys)


def findings_of(error: ValidationError, root: Keys, values: Values, file: str) -> Iterator[Finding]:
    """Turn pydantic's errors into findings at their lines, skipping the values that `values` already refused."""
    details = error.errors(include_url=False, include_input=False)[:MAX_ROWS_PER_RULE]
    placed = [(_place(root, detail["loc"]), detail) for detail in details]
    # Where a key takes several forms, the forms that the user did not attempt are not worth a finding.
    attempted = {
        place.keys[:length]
        for place, detail in placed
        if not detail["type"].endswith("_type")
        for length in range(len(place.keys) + 1)
    }
    for place, detail in placed:
        if place.node not in values.problems and not (detail["type"].endswith("_type") and place.keys in attempted):
            yield _finding(place, detail, values, file)


def _place(root: Keys, location: tuple[int | str, ...]) -> _Place:
    """Follow an error's location, stepping over the parts that name a type and not a key."""
    place = _Place(root)
    for part in location:
        node = place.node
        if isinstance(node, Keys) and str(part) in node.entries:
            key, value = node.entries[str(part)]
            place = _Place(value, (*place.keys, key.text), key.line, node)
        elif isinstance(node, Items) and isinstance(part, int) and part < len(node.items):
            place = _Place(node.items[part], (*place.keys, str(part + 1)), node.items[part].line, node)
    return place


def _finding(place: _Place, detail: ErrorDetails, values: Values, file: str) -> Finding:
    if detail["type"] == "missing":
        last = str(detail["loc"][-1])
        key = place.key if place.keys[-1:] == (last,) else ".".join((*place.keys, last))
        problem = Text("{key} is required. Give it a value.", "Falta {key}. Indique su valor.").format(key=key)
        return Finding("error", "missing_setting", problem, file, row=place.line, column=key)
    if detail["type"] == "extra_forbidden":
        return Finding(
            "error", "unknown_setting", _unknown_key_problem(place, values), file, row=place.line, column=place.key
        )
    value, subject = None, Text(f"{place.key}: ", f"{place.key}: ") if place.keys else Text("", "")
    if isinstance(place.node, Scalar) and place.node.text and not set(place.keys) & set(_NEVER_SHOWN):
        value = place.node.text
        if len(value) > 200 or "://" in value:
            value = None
        else:
            subject = Text("{key} is {value}. ", "{key} es {value}. ").format(key=place.key, value=value)
    advice = _advice(detail)
    if value and detail["type"] == "literal_error" and place.node in values.expected:
        advice += did_you_mean(value, values.expected[place.node].words)
    return Finding("error", "invalid_setting", subject + advice, file, None, place.line, place.key or None, value)


def _unknown_key_problem(place: _Place, values: Values) -> Text:
    known = list(values.expected[place.parent].fields or ()) if place.parent in values.expected else []
    advice = did_you_mean(place.keys[-1] if place.keys else "", known)
    if known and not advice.en:
        keys = ", ".join(known)
        advice = Text(f" The keys here are: {keys}.", f" Las claves válidas aquí son: {keys}.")
    if isinstance(place.node, Scalar) and not place.node.text:
        advice += Text(
            " Between braces, a text that holds a comma needs quotes.",
            " Entre llaves, un texto que lleve una coma va entre comillas.",
        )
    return Text("{key} is not a known key.", "{key} no es una clave conocida.").format(key=place.key) + advice


def _advice(detail: ErrorDetails) -> Text:
    context = dict(detail.get("ctx", {}))
    if isinstance(raised := context.get("error"), Exception):
        said = raised.args[0] if raised.args else ""
        return said if isinstance(said, Text) else Text(str(said), str(said))
    if "expected" in context:
        context["expected"] = str(context["expected"]).replace("' or '", "', '").replace(" or ", ", ")
    advice = _ADVICE.get(detail["type"]) or _ADVICE.get(detail["type"].split("_")[0])
    return advice.format(**context) if advice else Text(f"{detail['msg']}.", "El valor no es válido.")
