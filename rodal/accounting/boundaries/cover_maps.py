"""The keys under `cover_maps`, and keeping a copy of the files that they name. It needs no `gis` extra."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from rodal.accounting.boundaries.map_files import NOT_CHECKED, pull_boundaries
from rodal.core.errors import InputError
from rodal.core.language import LANGUAGES, Text
from rodal.intake.config import BoundaryConfig, ProjectConfig, setting
from rodal.intake.files import InputFile, InputStore
from rodal.intake.settings import Day, Settings

COVER_MAPS = "cover_maps"
Zone = Literal["project", "reference_region", "leakage_belt"]

_NO_MATRIX = Text(" No change matrix was made from cover_maps.", " No se hizo la matriz de cambios de cover_maps.")
_REWORDED = (
    (NOT_CHECKED, _NO_MATRIX),
    (Text("the contracts' layer", "la capa de los contratos"), Text("the layer", "la capa")),
    (Text("each contract", "cada contrato"), Text("each area", "cada área")),
    (Text("only the contracts", "solo los contratos"), Text("only the zones' land", "solo el terreno de las zonas")),
)


class PolygonLayer(Settings):
    """Where a layer of polygons is, and how to read it."""

    path: str = setting(..., "A GeoJSON, GeoPackage or shapefile, relative to the project's folder")
    layer: str | None = setting(None, "The layer, in a file that has several")
    crs: str | None = setting(None, "The coordinate system, such as EPSG:9377, for a file that declares none")

    def as_boundaries(self, config: ProjectConfig) -> ProjectConfig:
        """Put this layer in the place of a project's boundaries, whose finders and readers then serve it."""
        return config.model_copy(update={"boundaries": BoundaryConfig(path=self.path, layer=self.layer, crs=self.crs)})


class CoverLayer(PolygonLayer):
    """A map of land cover on one date."""

    date: Day = setting(..., "The day that it shows")
    attribute: str | None = setting(None, "The attribute that names the class, if it has several")


class CoverMaps(Settings):
    """The keys under `cover_maps`: two maps of land cover, and the zones in which they are compared."""

    before: CoverLayer = setting(..., "The cover five years before the start")
    after: CoverLayer = setting(..., "The cover at the start")
    zones: dict[Zone, PolygonLayer] = Field(
        default_factory=dict, description="Each zone's outline. The project's is otherwise its boundaries"
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.after.date <= self.before.date:
            raise ValueError(
                Text("after.date must be later than before.date.", "after.date debe ser posterior a before.date.")
            )
        return self

    def layers(self) -> dict[str, PolygonLayer]:
        """List every layer by its key in project.yaml, under which its files are stored."""
        zones = {f"zones.{name}": layer for name, layer in sorted(self.zones.items())}
        own = {"before": self.before, "after": self.after, **zones}
        return {f"{COVER_MAPS}.{key}": layer for key, layer in own.items()}


def pull_cover_maps(folder: Path, config: ProjectConfig, store: InputStore) -> list[InputFile]:
    """Store the files of `cover_maps`, if the project has that key. A fault of the input is an InputError."""
    maps, files = getattr(config, COVER_MAPS, None), []
    for key, layer in maps.layers().items() if isinstance(maps, CoverMaps) else ():
        try:
            files += [replace(file, table=key) for file in pull_boundaries(folder, layer.as_boundaries(config), store)]
        except InputError as refusal:
            raise reworded(refusal, key) from None
    return files


def reworded(refusal: InputError, key: str) -> InputError:
    """Turn a refusal of the boundaries into the same refusal of the layer under this key."""
    swaps = (*_REWORDED, (Text("under boundaries", "en boundaries"), Text(f"under {key}", f"en {key}")))
    findings = []
    for finding in refusal.findings:
        problem = finding.problem
        for old, new in swaps:
            problem = Text(*(problem.in_(each).replace(old.in_(each), new.in_(each)) for each in LANGUAGES))
        findings.append(replace(finding, rule=finding.rule.replace("boundaries", COVER_MAPS), problem=problem))
    return InputError(*findings)
