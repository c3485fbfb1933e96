"""The keys of project.yaml that every methodology has. A methodology subclasses ProjectConfig to add its own."""

from typing import Any

from pydantic import Field

from rodal.intake.settings import Day, Limits, Settings, SourcesByTable


def setting(default: Any, description: str, unit: str = "", source: str = "", **bounds: Any) -> Any:
    """A key with its meaning, its unit and the source of its default, for the docs and the `parameters` table."""
    return Field(default, description=description, json_schema_extra={"unit": unit, "source": source}, **bounds)


class Parameters(Settings):
    materiality_pct: float = setting(
        5, "A recalculated period that moves by more than this share of its issued net is material", "%", ge=0
    )


class BoundaryConfig(Settings):
    path: str = setting(..., "A GeoJSON, GeoPackage or shapefile, relative to the project's folder")
    layer: str | None = setting(None, "The layer, in a file that has several")
    contract_id: str | None = setting(None, "The attribute that names the contract")
    crs: str | None = setting(None, "The coordinate system, such as EPSG:5367, for a file that declares none")


class ProjectConfig(Settings):
    id: str = setting(..., "Names the project in the warehouse and the ledger", min_length=1, max_length=100)
    name: str | None = setting(None, "The name that reports show")
    methodology: str = setting(..., "The methodology's name")
    start_date: Day = setting(..., "The project's first day")
    parameters: Parameters = Field(default_factory=Parameters, description="Overrides the methodology's defaults")
    sources: SourcesByTable = Field(default_factory=dict, description="Where a table is, and how to read it")
    limits: Limits = Field(default_factory=Limits, description="Raises the limits on the size of inputs")
    boundaries: BoundaryConfig | None = setting(None, "The contracts' polygons, if not in a file named boundaries")
