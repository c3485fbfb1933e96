"""Converts a layer's coordinates to WGS 84, and refuses those that do not fit their coordinate system."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import shapely
from pyproj import CRS, Transformer, network
from pyproj.exceptions import ProjError

from rodal.accounting.boundaries.map_files import unusable
from rodal.accounting.boundaries.map_layers import Layer
from rodal.core.arrays import Array, Floats
from rodal.core.language import Text

_FOREST_LATITUDES = (-60, 75)
_NEAR_DEGREES = 0.5
_FAR_DEGREES = 10
"""Beyond a system's area of use. Spain maps all of its mainland in one UTM zone."""

_NO_CRS = Text(
    "It declares no coordinate system that fits its coordinates. Give one with crs under boundaries, such as "
    "EPSG:5367 for CRTM05, or add a shapefile's .prj.",
    "No declara un sistema de coordenadas acorde con sus coordenadas. Indíquelo con crs en boundaries, como "
    "EPSG:5367 para CRTM05, o añada el .prj del shapefile.",
)
_UNKNOWN_CRS = Text(
    "{crs} is not a known coordinate system. Use an EPSG code, such as EPSG:5367 for CRTM05.",
    "{crs} no es un sistema de coordenadas conocido. Use un código EPSG, como EPSG:5367 para CRTM05.",
)
_SWAPPED = Text(
    "Its axes are swapped: each point must give east (longitude) before north (latitude). Swap them and save it again.",
    "Tiene los ejes invertidos: cada punto debe dar el este (longitud) antes que el norte (latitud). Inviértalos y "
    "vuelva a guardarlo.",
)
_ONE_IS_SWAPPED = Text(
    "Latitude and longitude are swapped, either here or in the plots. A map gives longitude first; correct the one "
    "that is wrong.",
    "La latitud y la longitud están invertidas, aquí o en las parcelas. Un mapa da primero la longitud; corrija el "
    "dato equivocado.",
)
_ELSEWHERE = Text(
    "Its coordinates, such as {x:.6g}, {y:.6g}, do not fit {crs}. Correct the file's coordinate system.",
    "Sus coordenadas, como {x:.6g}, {y:.6g}, no corresponden a {crs}. Corrija el sistema de coordenadas del archivo.",
)


def in_wgs84(layer: Layer, stated_crs: str | None, plots: Floats) -> Array:
    """Return the layer's shapes in longitude and latitude, or raise an InputError if the coordinates are implausible.

    `stated_crs` serves a file that declares none. `plots`, rows of (longitude, latitude), helps to detect swapped axes.
    """
    crs, assumed = _crs_of(layer, stated_crs)
    points = shapely.get_coordinates(layer.shapes)
    points = points[np.isfinite(points).all(axis=1)]
    x, y = np.median(points, axis=0) if len(points) else (np.nan, np.nan)
    with _no_downloads():
        try:
            transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except ProjError:
            raise unusable("boundaries_crs", _UNKNOWN_CRS.format(crs=crs.name), layer.file) from None
        direct, swapped = transformer.transform(x, y), transformer.transform(y, x)
        shapes: Array = shapely.transform(layer.shapes, transformer.transform, interleaved=False)
    if _in_area_of_use(swapped, crs, _NEAR_DEGREES):
        if not _in_area_of_use(direct, crs, _NEAR_DEGREES):
            raise unusable("boundaries_axes_swapped", _SWAPPED, layer.file)
        if crs.is_geographic and _is_near_plots(swapped, plots) and not _is_near_plots(direct, plots):
            raise unusable("boundaries_axes_swapped", _ONE_IS_SWAPPED, layer.file)
    degrees_as_metres = crs.is_projected and abs(x) <= 180 and abs(y) <= 90
    if degrees_as_metres or not _in_area_of_use(direct, crs, _FAR_DEGREES):
        raise unusable("boundaries_crs", _NO_CRS if assumed else _ELSEWHERE.format(x=x, y=y, crs=crs.name), layer.file)
    return shapes


@contextmanager
def _no_downloads() -> Iterator[None]:
    """Turn PROJ's network access off for a while, since it would otherwise download datum grids."""
    before = network.is_network_enabled()  # type: ignore[attr-defined]
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        network.set_network_enabled(before)  # type: ignore[attr-defined]


def _crs_of(layer: Layer, stated: str | None) -> tuple[CRS, bool]:
    """Return the layer's coordinate system, and whether that is only GeoJSON's default."""
    for text in filter(None, (layer.crs, stated)):
        try:
            crs = CRS.from_user_input(text)
        except ProjError:
            if text is stated or not stated:
                raise unusable("boundaries_crs", _UNKNOWN_CRS.format(crs=text[:80]), layer.file) from None
            continue
        if (crs.is_geographic or crs.is_projected) and not crs.name.startswith("Undefined"):
            # A .prj has no area of use; the EPSG's entry for the same system has.
            code = None if crs.area_of_use else crs.to_epsg()
            return CRS.from_epsg(code) if code else crs, False
    if not layer.degrees_by_default:
        raise unusable("boundaries_crs", _NO_CRS, layer.file)
    return CRS.from_epsg(4326), True


def _in_area_of_use(point: tuple[float, float], crs: CRS, margin_degrees: float) -> bool:
    longitude, latitude = point
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)
    return (
        abs(longitude) <= 180
        and _FOREST_LATITUDES[0] <= latitude <= _FOREST_LATITUDES[1]
        and south - margin_degrees <= latitude <= north + margin_degrees
        and (west > east or west - margin_degrees <= longitude <= east + margin_degrees)
    )


def _is_near_plots(point: tuple[float, float], plots: Floats) -> bool:
    return bool((np.abs(plots - point).max(axis=1) < _NEAR_DEGREES).any())
