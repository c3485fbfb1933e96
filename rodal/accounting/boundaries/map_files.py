"""Finds a project's map and keeps a copy of its files, without the `gis` extra."""

import os
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from rodal.core.errors import InputError
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.intake.config import ProjectConfig
from rodal.intake.files import InputFile, InputStore, UnreadableFileError, storable
from rodal.intake.sources.faults import CANNOT_OPEN
from rodal.intake.sources.formats import is_clutter, suffix_of
from rodal.intake.sources.listing import folded
from rodal.intake.sources.local import locate

BOUNDARIES_TABLE = "boundaries"
GEOJSON = ("geojson", "json")
MAP_FORMATS = (*GEOJSON, "gpkg", "shp")
# A GeoPackage that is open in QGIS keeps its latest edits in the -wal file.
SIDECARS = {"shp": ("shx", "dbf", "prj", "cpg"), "gpkg": ("gpkg-wal",)}
_MAPS_OR_ZIP = (*MAP_FORMATS, "zip")
_OTHER_MAPS = ("kml", "kmz", "gml", "gpx", "dxf", "dwg", "fgb", "tab", "vrt", "rar", "7z")
_GIS_LIBRARIES = ("pyogrio", "pyproj", "shapely")

NOT_CHECKED = Text(" The boundaries were not checked.", " No se revisaron los linderos.")
CONVERT = Text(
    "It is not a GeoJSON, a GeoPackage or a shapefile. Save it as one of them, with QGIS for instance.",
    "No es un GeoJSON, un GeoPackage ni un shapefile. Guárdelo en uno de esos formatos, por ejemplo con QGIS.",
)
_SEVERAL = Text(
    "The boundaries are in more than one place: {places}. Keep one, or name it with path under boundaries.",
    "Los linderos están en más de un lugar: {places}. Deje uno, o indíquelo con path en boundaries.",
)
_NO_SUCH_FILE = Text(
    "There is no such map on this computer. Check path under boundaries.",
    "No existe ese mapa en este equipo. Revise path en boundaries.",
)
_TOO_LARGE = Text(
    "The map is larger than the limit of {most} bytes. Keep only the contracts in it, or raise {setting} under limits.",
    "El mapa supera el límite de {most} bytes. Deje en él solo los contratos, o aumente {setting} en limits.",
)


@cache
def gis_versions() -> tuple[str, ...]:
    """Return the versions of pyogrio, pyproj and shapely; empty if the `gis` extra is not installed."""
    try:
        return tuple(map(version, _GIS_LIBRARIES))
    except PackageNotFoundError:
        return ()


def unusable(rule: str, problem: Text, file: str) -> InputError:
    """Build the refusal of a map that cannot be used. Its finding is a warning, since no credit comes from the map."""
    return InputError(Finding("warning", rule, problem + NOT_CHECKED, file))


def check_map_size(size_bytes: int, config: ProjectConfig, setting: str, file: str) -> None:
    """Refuse a map that is larger than the limit named `setting` under `limits`."""
    if size_bytes > (most := getattr(config.limits, setting)):
        raise unusable("size_limit", _TOO_LARGE.format(most=most, setting=setting), file)


def sidecars_of(name: str, names: Iterable[str]) -> list[str]:
    """Pick from `names` the companion files of a map, such as a shapefile's .dbf and .prj, in any case."""
    stem = name.rpartition(".")[0]
    wanted = {folded(f"{stem}.{suffix}") for suffix in SIDECARS.get(suffix_of(name), ())}
    return [other for other in names if folded(other) in wanted]


def pull_boundaries(folder: Path, config: ProjectConfig, store: InputStore) -> list[InputFile]:
    """Store the project's map and its sidecar files, if it has any. A fault of the input is an InputError."""
    place = config.boundaries.path.replace("\\", "/") if config.boundaries else _default_map_path(folder)
    if place is None:
        return []
    try:
        paths = _map_files_at(folder, Path(place))
        sizes = [locate(folder, path).stat().st_size for path in paths]
    except OSError as error:
        raise _unreadable(error, place) from None
    if not paths and config.boundaries:
        raise InputError(Finding("error", "missing_file", _NO_SUCH_FILE, place.partition("?")[0].rpartition("@")[2]))
    if paths and suffix_of(paths[0].name) not in _MAPS_OR_ZIP:
        raise unusable("boundaries_unreadable", CONVERT, place)
    check_map_size(sum(sizes), config, "workbook_bytes", place)
    try:
        return [store.keep_file(locate(folder, path), BOUNDARIES_TABLE, storable(path.as_posix())) for path in paths]
    except UnreadableFileError as error:
        raise _unreadable(error, place) from None


def _default_map_path(folder: Path) -> str | None:
    """Find the file or folder named `boundaries` in the project's folder."""
    names = sorted(name for name in _names_in(folder) if name.lower().partition(".")[0] == BOUNDARIES_TABLE)
    maps = [name for name in names if suffix_of(name) in _MAPS_OR_ZIP or (folder / name).is_dir()]
    if len(maps) > 1:
        raise unusable("boundaries_ambiguous", _SEVERAL.format(places=", ".join(maps)), maps[0])
    return next(iter(maps or [name for name in names if suffix_of(name) in _OTHER_MAPS]), None)


def _map_files_at(folder: Path, place: Path) -> list[Path]:
    """List the maps at a path, then their sidecars. As on Windows, a name may be typed in another case."""
    if locate(folder, place).is_dir():
        parent, names = place, _names_in(locate(folder, place))
        maps = [name for name in names if suffix_of(name) in _MAPS_OR_ZIP and not is_clutter(name)]
        maps = maps or [name for name in names if suffix_of(name) in _OTHER_MAPS]
    else:
        parent, names = place.parent, _names_in(locate(folder, place.parent))
        maps = [place.name] if place.name in names else [name for name in names if folded(name) == folded(place.name)]
    sidecars = [sidecar for name in maps for sidecar in sidecars_of(name, names)]
    return [parent / name for name in (*sorted(maps), *sorted(sidecars)) if locate(folder, parent / name).is_file()]


def _names_in(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208 (every project pays for this, and Paths are ten times dearer)
    except (OSError, ValueError):
        return []


def _unreadable(error: OSError, file: str) -> InputError:
    return unusable("boundaries_unreadable", CANNOT_OPEN.format(cause=error.strerror), file)
