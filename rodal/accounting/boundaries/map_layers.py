"""From a map's stored bytes to one layer of shapes and attributes.

GDAL picks a driver by a file's content, and some drivers open whatever the file points to. So it is only given
copies, under our own names, whose first bytes are those of a GeoPackage or a shapefile. It never sees GeoJSON,
whose `crs` may be a link that it would fetch.
"""

import json
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from rodal.accounting.boundaries.map_files import CONVERT, GEOJSON, MAP_FORMATS, check_map_size, sidecars_of, unusable
from rodal.core.arrays import Array
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.intake.config import ProjectConfig
from rodal.intake.files import InputFile
from rodal.intake.readers.encodings import likeliest_code_page
from rodal.intake.sources.formats import is_clutter, suffix_of

_FIRST_BYTES = {"gpkg": b"SQLite format 3\0", "shp": b"\0\0\x27\x0a"}
_UNREADABLE = "boundaries_unreadable"
_DAMAGED = Text(
    "It is damaged, or not what its name says ({cause}). Export it again.",
    "Está dañado o no es lo que indica su nombre ({cause}). Vuelva a exportarlo.",
)
_INCOMPLETE = Text(
    "This shapefile lacks its {lacking}. Copy all of its files, which share one name.",
    "A este shapefile le falta su {lacking}. Copie todos sus archivos, que comparten el nombre.",
)
_NO_POLYGONS = Text(
    "It has no polygons. Draw each contract as a polygon, not as lines or points.",
    "No tiene polígonos. Dibuje cada contrato como polígono, no como líneas o puntos.",
)
_WHICH_LAYER = Text(
    "Name the contracts' layer with layer under boundaries. The layers of polygons are: {layers}.",
    "Indique la capa de los contratos con layer en boundaries. Las capas de polígonos son: {layers}.",
)
Contents = Mapping[str, Callable[[], bytes]]


@dataclass(frozen=True)
class Layer:
    """One layer of a map file: each feature's shape and attributes, and the declared coordinate system."""

    file: str
    name: str
    shapes: Array
    """One for each feature, in the file's coordinates; None where it has none that can be read."""
    attributes: Mapping[str, Sequence[object]]
    crs: str | None
    """As the file declares it."""
    degrees_by_default: bool = False


def read_layer(files: Sequence[InputFile], config: ProjectConfig) -> Layer:
    """Read the layer that `boundaries.layer` names, or the only one with polygons; else raise an InputError."""
    wanted = config.boundaries and config.boundaries.layer
    with ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks; the rules say what matters
        contents = {name: read for file in files for name, read in _readers_of(file, config, stack)}
        maps = sorted(name for name in contents if suffix_of(name) in MAP_FORMATS)
        layers = [layer for name in maps for layer in _layers_of(name, contents)]
    drawn = [layer for layer in layers if (shapely.get_dimensions(layer.shapes) == 2).any()]
    if not drawn:
        raise unusable(_UNREADABLE, _NO_POLYGONS if maps else CONVERT, files[0].name)
    chosen = [layer for layer in drawn if not wanted or plain(layer.name) == plain(wanted)]
    if len(chosen) != 1:
        names = ", ".join(layer.name for layer in drawn)
        raise unusable("boundaries_ambiguous", _WHICH_LAYER.format(layers=names), files[0].name)
    return chosen[0]


def _readers_of(file: InputFile, config: ProjectConfig, stack: ExitStack) -> list[tuple[str, Callable[[], bytes]]]:
    """Pair the file's name, or that of each member of a zip, with a function that reads the bytes."""
    if suffix_of(file.name) != "zip":
        return [(file.name, file.path.read_bytes)]
    try:
        archive = stack.enter_context(zipfile.ZipFile(file.path))
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as fault:
        raise unusable(_UNREADABLE, _DAMAGED.format(cause=fault), file.name) from None
    members = [m for m in archive.infolist() if not any(map(is_clutter, PurePosixPath(m.filename).parts))]
    check_map_size(sum(member.file_size for member in members), config, "workbook_unpacked_bytes", file.name)
    return [(f"{file.name}/{member.filename}", partial(archive.read, member)) for member in members]


def _layers_of(name: str, contents: Contents) -> list[Layer]:
    try:
        if suffix_of(name) in GEOJSON:
            return [_geojson_layer(name, contents[name]())]
        return list(_gdal_layers(name, contents))
    # pyogrio's errors, and a zip's password, are RuntimeErrors.
    except (ValueError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error, shapely.errors.ShapelyError) as fault:
        raise unusable(_UNREADABLE, _DAMAGED.format(cause=str(fault)[:200]), name) from None


def _geojson_layer(file: str, content: bytes) -> Layer:
    try:
        document = json.loads(content)
    except UnicodeDecodeError:
        document = json.loads(content.decode(likeliest_code_page(content)))
    kind = _json_member(document, "type")
    features = [document] if kind == "Feature" else _json_member(document, "features")
    if kind not in ("Feature", "FeatureCollection") or not isinstance(features, list):
        raise unusable(_UNREADABLE, CONVERT, file)
    records = [found if isinstance(found := _json_member(f, "properties"), dict) else {} for f in features]
    names = {name: None for record in records for name in record}
    attributes = {"id": [_json_member(f, "id") for f in features]} | {n: [r.get(n) for r in records] for n in names}
    shapes = np.array([_shape_or_none(_json_member(feature, "geometry")) for feature in features], dtype=object)
    declared = _json_member(_json_member(document, "crs"), "properties")
    crs = _json_member(declared, "name") or _json_member(declared, "code")
    return Layer(file, PurePosixPath(file).stem, shapes, attributes, crs and str(crs), not document.get("crs"))


def _json_member(parent: object, name: str) -> Any:
    return parent.get(name) if isinstance(parent, dict) else None


def _shape_or_none(geometry: object) -> Any:
    try:
        return shapely.force_2d(shape(geometry))
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, shapely.errors.ShapelyError):
        return None


def _gdal_layers(name: str, contents: Contents) -> Iterator[Layer]:
    import pyogrio.raw

    kind, parts = suffix_of(name), {suffix_of(part): part for part in (name, *sidecars_of(name, contents))}
    if kind == "shp" and (lacking := [f".{suffix}" for suffix in ("shx", "dbf") if suffix not in parts]):
        raise unusable(_UNREADABLE, _INCOMPLETE.format(lacking=", ".join(lacking)), name)
    with TemporaryDirectory(prefix="rodal-map-") as scratch:
        for suffix, part in parts.items():
            content = contents[part]()
            if not content.startswith(_FIRST_BYTES.get(suffix, b"")):
                raise unusable(_UNREADABLE, CONVERT, name)
            Path(scratch, f"map.{suffix}").write_bytes(content)
        copy = Path(scratch, f"map.{kind}")
        try:
            for layer, geometry_type in pyogrio.list_layers(copy):
                if geometry_type:
                    about, _, shapes, values = pyogrio.raw.read(copy, layer=layer, force_2d=True)
                    yield Layer(
                        name,
                        layer if kind == "gpkg" else PurePosixPath(name).stem,
                        shapely.from_wkb(shapes, on_invalid="fix"),
                        {field: column.tolist() for field, column in zip(about["fields"], values, strict=True)},
                        about["crs"],
                    )
        except RuntimeError as fault:
            # The copy's path would make the finding differ from run to run.
            raise ValueError(str(fault).replace(str(copy), name).replace(scratch, "")) from None
