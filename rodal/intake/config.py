"""The keys of project.yaml that every methodology has. A methodology subclasses ProjectConfig to add its own."""

from typing import Any, Literal, cast

from pydantic import Field
from pydantic.config import JsonDict

from rodal.core.columns import Between
from rodal.intake.settings import Day, Limits, Settings, SourcesByTable

Usual = Between | Literal["at_least", "at_most"]
"""A range; or the default as a bound, for a value that the methodology fixes."""


def setting(
    default: Any, description: str, unit: str = "", source: str = "", usual: Usual | None = None, **bounds: Any
) -> Any:
    """Declare a key of project.yaml with its meaning, unit and default's source, for the docs and `parameters`.

    A value outside `usual` earns more than the methodology or the literature allows, and gives a warning.
    """
    if isinstance(usual, str):
        usual = Between(low=default) if usual == "at_least" else Between(high=default)
    extra = {"unit": unit, "source": source} | ({"usual": [usual.low, usual.high]} if usual else {})
    return Field(default, description=description, json_schema_extra=cast(JsonDict, extra), **bounds)


class Parameters(Settings):
    """The keys under `parameters` that every methodology has. A methodology subclasses this to add its own."""

    materiality_pct: float = setting(
        5, "A difference over this share is material, in a recalculation or for a hold", "%", usual="at_most", ge=0
    )


class BoundaryConfig(Settings):
    """The keys under `boundaries`: where the project's map is, and how to read it."""

    path: str = setting(..., "A GeoJSON, GeoPackage or shapefile, relative to the project's folder")
    layer: str | None = setting(None, "The layer, in a file that has several")
    contract_id: str | None = setting(None, "The attribute that names the contract")
    crs: str | None = setting(None, "The coordinate system, such as EPSG:5367, for a file that declares none")


class ProjectConfig(Settings):
    """A project's settings, as loaded from project.yaml."""

    id: str = setting(..., "Names the project in the warehouse and the ledger", min_length=1, max_length=100)
    name: str | None = setting(None, "The name that reports show")
    methodology: str = setting(..., "The methodology's name")
    start_date: Day = setting(..., "The project's first day")
    parameters: Parameters = Field(default_factory=Parameters, description="Overrides the methodology's defaults")
    sources: SourcesByTable = Field(default_factory=dict, description="Where a table is, and how to read it")
    limits: Limits = Field(default_factory=Limits, description="Raises the limits on the size of inputs")
    boundaries: BoundaryConfig | None = setting(None, "The contracts' polygons, if not in a file named boundaries")
