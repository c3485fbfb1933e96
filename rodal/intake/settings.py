"""The base of every project.yaml model, and the keys that steer reading."""

from datetime import date

from pydantic import BaseModel, ConfigDict

Day = date


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class Source(Settings):
    path: str | None = None


class Limits(Settings):
    formula_characters: int = 500


SourcesByTable = dict[str, list[Source]]
