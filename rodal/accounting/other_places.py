"""Keys of project.yaml that people reasonably write in more than one place."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, ClassVar, Self

from pydantic import ModelWrapValidatorHandler, ValidationError, model_validator

from rodal.core.language import Text
from rodal.intake.settings import Settings

KeyPath = tuple[int | str, ...]

_TWO_VALUES = Text(
    "{key} has one value here, and another as {other}. Keep one.",
    "{key} tiene un valor aquí y otro como {other}. Deje uno.",
)


class KeysInOtherPlaces(Settings):
    """A model that moves the keys listed in `other_places` to their own section before validating."""

    other_places: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """For a key's own dotted path, the other sections that may hold it; "" is the top."""

    @model_validator(mode="wrap")
    @classmethod
    def _gathered(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, dict):
            return validate(data)
        data = deepcopy(data)
        written_at: dict[KeyPath, KeyPath] = {}
        for home, sections in cls.other_places.items():
            path = tuple(home.split("."))
            for section in sections:
                other = (*filter(None, section.split(".")), path[-1])
                if _move(data, other, path):
                    written_at[path] = other
        try:
            return validate(data)
        except ValidationError as error:
            raise _as_written(error, written_at) from None


def _move(data: dict[str, Any], other: tuple[str, ...], home: tuple[str, ...]) -> bool:
    source: Any = data
    for name in other[:-1]:
        source = source.get(name) if isinstance(source, dict) else None
    if not isinstance(source, dict) or other[-1] not in source:
        return False
    value, target = source.pop(other[-1]), data
    for name in home[:-1]:
        target = target.setdefault(name, {})
        if not isinstance(target, dict):
            return False  # that section has its own error
    if value is not None and target.setdefault(home[-1], value) != value:
        problem = _TWO_VALUES.format(key=home[-1], other=".".join(home))
        raise ValidationError.from_exception_data(
            "project.yaml",
            [{"type": "value_error", "loc": other, "input": value, "ctx": {"error": ValueError(problem)}}],
        )
    return value is not None


def _as_written(error: ValidationError, written_at: Mapping[KeyPath, KeyPath]) -> ValidationError:
    """Point each error at the place where the user wrote the key."""
    if not written_at:
        return error
    details: list[Any] = error.errors(include_url=False)
    for detail in details:
        for home, other in written_at.items():
            if detail["loc"][: len(home)] == home:
                detail["loc"] = (*other, *detail["loc"][len(home) :])
    return ValidationError.from_exception_data(error.title, details)
