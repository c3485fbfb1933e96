"""Recording every value that a calculation used, with its source."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from rodal.accounting.project import Project
from rodal.accounting.result_tables import PARAMETERS
from rodal.core.columns import Between
from rodal.core.findings import PROJECT_FILE
from rodal.core.rules import warning

# Species are recorded as they are used; the rest steer reading, and may hold secrets.
_NOT_PARAMETERS = {"id", "name", "methodology", "sources", "limits", "boundaries", "species"}

EARNS_MORE = warning(
    "parameter_earns_more",
    Between(),
    "{column} is {value}, which earns more than the {bound} that the methodology or its sources allow. Correct it, or "
    "give the verifier its source.",
    "{column} es {value}, que acredita más que el {bound} que admiten la metodología o sus fuentes. Corríjalo, o dé al "
    "verificador su fuente.",
)


@dataclass(frozen=True, slots=True)
class Used:
    """A row of `parameters`: a value, its unit and source, and whether the project set it."""

    name: str
    value: object
    unit: str = ""
    source: str = PROJECT_FILE
    overridden: bool = False


def record(project: Project[Any], *values: Used) -> None:
    """Store values that are no key of project.yaml, such as a factor table's. The keys are recorded for you."""
    project.store(
        PARAMETERS,
        name=[used.name for used in values],
        value=[_as_text(used.value) for used in values],
        number=[used.value if _is_number(used.value) else None for used in values],
        unit=[used.unit for used in values],
        source=[used.source for used in values],
        overridden=[used.overridden for used in values],
    )


def record_settings(project: Project[Any], citation: str) -> None:
    """Store the keys of project.yaml in `parameters`. `citation` is the source of a default that names no other."""
    record(project, *_settings(project.config, "", citation))
    observe_settings(project, project.config)


def observe_settings(project: Project[Any], model: BaseModel, prefix: str = "") -> None:
    """Warn of each key of project.yaml that is set outside its `usual` range."""
    for key in sorted(model.model_fields_set):
        value, extra = getattr(model, key), type(model).model_fields[key].json_schema_extra
        if _is_number(value) and isinstance(extra, dict) and isinstance(usual := extra.get("usual"), list):
            observe_usual(project, f"{prefix}{key}", value, Between(*usual))  # type: ignore[arg-type]
        for name, part in value.items() if isinstance(value, Mapping) else [("", value)]:
            if isinstance(part, BaseModel):
                observe_settings(project, part, f"{prefix}{key}.{name}{'.' * bool(name)}")


def observe_usual(project: Project[Any], key: str, value: float, usual: Between) -> None:
    """Warn if a key of project.yaml lies outside its usual range, on the side that earns more."""
    bound = usual.low if usual.low is not None and value < usual.low else usual.high
    project.observe(EARNS_MORE.expecting(usual), float(value), column=key, bound=bound)


def described(field: FieldInfo, what: str) -> str:
    """Read the `unit` or `source` that `setting` gave a field."""
    return str(field.json_schema_extra.get(what, "")) if isinstance(field.json_schema_extra, dict) else ""


def _settings(model: BaseModel, prefix: str, citation: str) -> Iterator[Used]:
    for key, field in type(model).model_fields.items():
        if prefix or key not in _NOT_PARAMETERS:
            given = key in model.model_fields_set
            source = PROJECT_FILE if given else described(field, "source") or citation
            name = f"{prefix}{key}".removeprefix("parameters.")
            yield from _flattened(Used(name, getattr(model, key), described(field, "unit"), source, given), citation)


def _flattened(used: Used, citation: str) -> Iterator[Used]:
    value = used.value
    if isinstance(value, list | tuple) and any(isinstance(item, BaseModel) for item in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, BaseModel):
        yield from _settings(value, f"{used.name}.", citation)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flattened(Used(f"{used.name}.{key}", item, used.unit, used.source, used.overridden), citation)
    elif value is not None:
        yield used


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _as_text(value: object) -> str:
    if isinstance(value, list | tuple | set | frozenset):
        return ", ".join(map(_as_text, sorted(value) if isinstance(value, set | frozenset) else value))
    if isinstance(value, bool):
        return str(value).lower()
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)
