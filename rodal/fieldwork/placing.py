"""Plot centres inside a polygon: at random, or on a square grid with a random origin."""

import math
import random

import numpy as np
import shapely

from rodal.accounting.boundaries.geometry import LocalPlane, Shape
from rodal.core.arrays import Floats

DECIMALS = 6
_MARGIN_M = 0.25
"""More than is lost in rounding a coordinate and in drawing a circle with straight sides."""
_TRIES_PER_PLOT = 300
_NEAR_DEGREES = 0.01
_GRID_STEP = 0.99
"""The factor by which a grid's spacing shrinks until the polygon holds enough of its points."""


def radius_m(plot_area_m2: float) -> float:
    """Return the radius of a round plot, √(area / π), in metres."""
    return math.sqrt(plot_area_m2 / math.pi)


def draw_centres(
    polygon: Shape, count: int, plot_area_m2: float, taken: Floats, chance: random.Random, on_grid: bool = False
) -> Floats:
    """Draw (longitude, latitude) centres of round plots that lie wholly inside a polygon and touch no other plot.

    Returns fewer than `count` if there is no room. `taken` has the longitude, latitude and radius in m of each plot
    that stands already.
    """
    plane, reach_m = LocalPlane(polygon), radius_m(plot_area_m2) + _MARGIN_M
    allowed = plane.in_metres(polygon).buffer(-reach_m, quad_segs=16)
    if allowed.is_empty:
        return np.empty((0, 2))
    triangles = shapely.get_parts(shapely.normalize(shapely.constrained_delaunay_triangles(allowed)))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
    running_m2 = np.cumsum(shapely.area(triangles))
    south_west, north_east = np.reshape(polygon.bounds, (2, 2))
    nearby = taken[((taken[:, :2] > south_west - _NEAR_DEGREES) & (taken[:, :2] < north_east + _NEAR_DEGREES)).all(1)]
    centres = shapely.get_coordinates(plane.in_metres(shapely.points(nearby[:, :2])))
    reaches_m = nearby[:, 2] + _MARGIN_M
    if on_grid:
        grid = _grid_centres(allowed, count, reach_m, centres, reaches_m, chance)
        return plane.in_degrees(grid).round(DECIMALS)
    misses = 0
    while len(centres) < len(nearby) + count and misses < _TRIES_PER_PLOT:
        a, b, c, _ = corners[np.searchsorted(running_m2, chance.random() * running_m2[-1])]
        along, across = math.sqrt(chance.random()), chance.random()
        point = a + along * ((b - a) * across + (c - a) * (1 - across))
        if (np.hypot(*(centres - point).T) >= reaches_m + reach_m).all():
            centres, reaches_m, misses = np.vstack([centres, point]), np.append(reaches_m, reach_m), 0
        else:
            misses += 1
    return plane.in_degrees(centres[len(nearby) :]).round(DECIMALS)


def _grid_centres(
    allowed: Shape, count: int, reach_m: float, standing: Floats, reaches_m: Floats, chance: random.Random
) -> Floats:
    """Lay the widest north-south square grid that has `count` free points, and drop any spare ones by lot."""
    origin, parts = np.array([chance.random(), chance.random()]), shapely.get_parts(allowed)
    shapely.prepare(parts)
    spacing_m, best = max(2 * math.sqrt(allowed.area / count), 2 * reach_m), np.empty((0, 2))
    while len(best) < count and spacing_m >= 2 * reach_m:
        points = np.concatenate([_grid_points(part, origin, spacing_m) for part in parts])
        distances_m = np.linalg.norm(points[:, None] - standing, axis=2)
        free = points[(distances_m >= reaches_m + reach_m).all(axis=1)]
        best, spacing_m = max(best, free, key=len), spacing_m * _GRID_STEP
    best = best[np.lexsort((best[:, 0], -best[:, 1]))]  # row by row, from the north-west
    return best[sorted(chance.sample(range(len(best)), min(count, len(best))))]


def _grid_points(polygon: Shape, origin: Floats, spacing_m: float) -> Floats:
    """List a grid's points inside one polygon. `origin` is in shares of the spacing."""
    first, last = np.reshape(polygon.bounds, (2, 2)) / spacing_m - origin
    east, north = (np.arange(math.ceil(low), math.floor(high) + 1) for low, high in zip(first, last, strict=True))
    points = (np.stack(np.meshgrid(east, north), axis=-1).reshape(-1, 2) + origin) * spacing_m
    inside: Floats = points[shapely.contains_xy(polygon, *points.T)]
    return inside
