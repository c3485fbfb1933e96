"""Measuring shapes whose coordinates are longitude and latitude in WGS 84."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from pyproj import Geod, Proj

from rodal.carbon.units import M2_PER_HA
from rodal.core.arrays import Array, Floats, Ints

Shape = Any
SLIVER_WIDTH_M = 2
"""Two drawings of one fence seldom agree better than this."""
GRID_DEGREES = 1e-8
"""About a millimetre."""
ELLIPSOID = Geod(ellps="WGS84")


class LocalPlane:
    """A Lambert equal-area plane, in metres east and north of the middle of a shape's bounds."""

    def __init__(self, around: Shape) -> None:
        west, south, east, north = around.bounds
        self._projection = Proj(proj="laea", lon_0=(west + east) / 2, lat_0=(south + north) / 2, ellps="WGS84")

    def in_metres(self, shape: Shape) -> Shape:
        """Project a shape from longitude and latitude onto the plane."""
        return shapely.transform(shape, self._projection, interleaved=False)

    def in_degrees(self, points_m: Floats) -> Floats:
        """Turn rows of (east, north) in metres into rows of (longitude, latitude)."""
        return np.column_stack(self._projection(points_m[:, 0], points_m[:, 1], inverse=True))


def polygons_of(shapes: Shape) -> Shape:
    """Unite the polygons among these valid shapes into one shape, the same to the bit in any order."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    polygons = sorted(parts[shapely.get_dimensions(parts) == 2], key=lambda polygon: polygon.wkb)
    whole = shapely.set_precision(shapely.union_all(polygons), GRID_DEGREES)
    return shapely.orient_polygons(shapely.normalize(whole))


def area_ha(polygon: Shape) -> float:
    """Measure a polygon on the WGS 84 ellipsoid, in hectares, less its holes."""
    return abs(ELLIPSOID.geometry_area_perimeter(shapely.orient_polygons(polygon))[0]) / M2_PER_HA


def distances_outside_m(polygons: Array, longitude: Floats, latitude: Floats) -> Floats:
    """Measure the geodesic distance from each point to its own polygon, in metres; zero inside."""
    lines = shapely.shortest_line(polygons, shapely.points(longitude, latitude))
    nearest = shapely.get_coordinates(shapely.get_point(lines, 0))
    return np.asarray(ELLIPSOID.inv(nearest[:, 0], nearest[:, 1], longitude, latitude)[2])


@dataclass(frozen=True)
class Overlaps:
    """Pairs of polygons that touch, by their positions, and the area that each pair shares."""

    first: Ints
    second: Ints
    area_ha: Floats
    """Without the parts that are slivers."""


def overlaps(polygons: Array, owners: Ints) -> Overlaps:
    """Find, once each, the pairs of polygons that touch and have different owners."""
    first, second = shapely.STRtree(polygons).query(polygons, predicate="intersects")
    order = np.lexsort((second, first))
    order = order[(first[order] < second[order]) & (owners[first[order]] != owners[second[order]])]
    first, second = first[order], second[order]
    shared = shapely.intersection(polygons[first], polygons[second])
    return Overlaps(first, second, np.array([_wide_area_ha(shape) if shape.area else 0.0 for shape in shared]))


def _wide_area_ha(shape: Shape) -> float:
    """Measure a shape without the parts that are narrower than SLIVER_WIDTH_M."""
    flat = LocalPlane(shape).in_metres(shape)
    core = flat.buffer(-SLIVER_WIDTH_M / 2, join_style="mitre")
    return float(min(core.buffer(SLIVER_WIDTH_M / 2, join_style="mitre").area, flat.area)) / M2_PER_HA
