"""The map: contracts' polygons and plots' centres, on a plain grid of degrees with one scale in both directions."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rodal.core.arrays import Bools, Floats
from rodal.core.language import Language
from rodal.reports.monitoring.charts import GREEN, INK, RULE, RUST, Spec, amount, layer
from rodal.reports.monitoring.formats import number, printable
from rodal.reports.source import Row

_WIDTH_PX, _HEIGHT_PX = 620, 380
_METRES_PER_DEGREE = 111_195
_LEAST_SPAN_DEGREES = 0.003
_MOST_VERTICES = 12_000
_MOST_LABELS = 40
_LEAST_POLYGON_PX = 3


def land_map(boundaries: Sequence[Row], plots: Sequence[Row], language: Language) -> Spec:
    """Return the Vega-Lite map of contracts' polygons and plots' centres, with a scale bar. Needs one of either."""
    rings = [(row["contract_id"], *ring) for row in boundaries for ring in _rings(json.loads(row["geojson"]))]
    centres = np.array([(plot["longitude"], plot["latitude"]) for plot in plots], dtype=float).reshape(-1, 2)
    everything = np.concatenate([centres, *(ring for _, ring, _ in rings)])
    low, high = everything.min(axis=0), everything.max(axis=0)
    middle, size_px = (low + high) / 2, np.array([_WIDTH_PX, _HEIGHT_PX])
    shrink = np.array([max(math.cos(math.radians(middle[1])), 0.01), 1])
    ground_degrees_px = 1.2 * float((np.maximum((high - low) * shrink, _LEAST_SPAN_DEGREES) / size_px).max())
    pixel = ground_degrees_px / shrink
    corner, far = middle - pixel * size_px / 2, middle + pixel * size_px / 2

    def axis(name: str, index: int) -> Spec:
        scale = {"domain": [corner[index], far[index]], "nice": False, "zero": False}
        return amount(name, scale=scale, axis={"tickCount": 5, "format": ".4~f", "labelExpr": "datum.label + '°'"})

    place = {"x": axis("x", 0), "y": axis("y", 1)}
    outlines, specks = _outlines(rings, pixel)
    outline = {"type": "line", "interpolate": "linear-closed", "stroke": GREEN, "strokeWidth": 0.8}
    ring_order = {"detail": {"field": "ring", "type": "nominal"}, "order": {"field": "vertex", "type": "quantitative"}}
    marks: list[tuple[Spec, list[Spec], Spec]] = [
        ({**outline, "fill": "#cfe2d6"}, [row for row in outlines if not row["hole"]], ring_order),
        ({**outline, "fill": "#ffffff"}, [row for row in outlines if row["hole"]], ring_order),
        ({"type": "square", "size": 16, "opacity": 1, "color": GREEN}, specks, {}),
        ({"type": "circle", "size": 12, "opacity": 1, "color": RUST}, _points(_one_per_cell(centres, 2 * pixel)), {}),
        ({"type": "text", "dy": -7, "fontSize": 9}, _labels(rings, pixel), {"text": {"field": "label"}}),
    ]
    bar = [_scale_bar(corner, pixel, ground_degrees_px * _METRES_PER_DEGREE, language)]
    marks.append(({"type": "rule", "color": INK, "strokeWidth": 2}, bar, {"x2": {"field": "end"}}))
    marks.append(({"type": "text", "align": "left", "dy": -9}, bar, {"text": {"field": "label"}}))
    return {
        "width": _WIDTH_PX,
        "height": _HEIGHT_PX,
        "autosize": "pad",
        "view": {"stroke": RULE},
        "layer": [layer(mark, rows, **place, **more) for mark, rows, more in marks if rows],
    }


def _rings(geometry: dict[str, Any]) -> Iterator[tuple[Floats, bool]]:
    """Yield each ring of a GeoJSON geometry as longitudes and latitudes, with whether the ring is a hole."""
    for part in geometry.get("geometries", ()):
        yield from _rings(part)
    coordinates = geometry.get("coordinates", [])
    for polygon in {"Polygon": [coordinates], "MultiPolygon": coordinates}.get(geometry["type"], []):
        for index, ring in enumerate(polygon):
            yield np.array(ring, dtype=float)[:, :2], index > 0


def _outlines(rings: Sequence[tuple[str, Floats, bool]], pixel: Floats) -> tuple[list[Spec], list[Spec]]:
    """Return the polygons' vertices, thinned to what a screen shows, and a point for each polygon too small to draw."""
    large = [bool((np.ptp(ring, axis=0) / pixel).max() >= _LEAST_POLYGON_PX) for _, ring, _ in rings]
    drawn = [(ring, hole) for (_, ring, hole), shown in zip(rings, large, strict=True) if shown]
    for step_px in (0.5, 1, 2, 4, 8):
        thinned = [(_thinned(ring, step_px * pixel), hole) for ring, hole in drawn]
        if sum(len(ring) for ring, _ in thinned) <= _MOST_VERTICES:
            break
    vertices = [
        {**point, "ring": index, "vertex": vertex, "hole": hole}
        for index, (ring, hole) in enumerate(thinned)
        for vertex, point in enumerate(_points(ring))
    ]
    small = [ring.mean(axis=0) for (_, ring, hole), shown in zip(rings, large, strict=True) if not shown and not hole]
    return vertices, _points(_one_per_cell(np.array(small).reshape(-1, 2), pixel))


def _thinned(ring: Floats, step: Floats) -> Floats:
    """Drop each vertex that rounds to the same grid cell, of `step` degrees, as the vertex before."""
    moved: Bools = np.append(True, np.diff(np.round(ring / step), axis=0).any(axis=1))
    return ring[moved]


def _one_per_cell(points: Floats, step: Floats) -> Floats:
    """Keep one point in each grid cell of `step` degrees."""
    return points[np.unique(np.round(points / step), axis=0, return_index=True)[1]]


def _points(points: Floats) -> list[Spec]:
    return [{"x": x, "y": y} for x, y in points.tolist()]


def _labels(rings: Sequence[tuple[str, Floats, bool]], pixel: Floats) -> list[Spec]:
    """Place each contract's id above its first polygon, skipping overlaps. Too many contracts get no labels."""
    first = {contract_id: ring for contract_id, ring, _ in reversed(rings)}
    labels: list[Spec] = []
    for contract_id, ring in sorted(first.items()) if len(first) <= _MOST_LABELS else ():
        label = printable(contract_id, 18)
        x, y = float(ring[:, 0].min() + ring[:, 0].max()) / 2, float(ring[:, 1].max())
        if all(
            abs(x - other["x"]) / pixel[0] > 2.7 * len(label + other["label"]) or abs(y - other["y"]) / pixel[1] > 11
            for other in labels
        ):
            labels.append({"label": label, "x": x, "y": y})
    return labels


def _scale_bar(corner: Floats, pixel: Floats, metres_px: float, language: Language) -> Spec:
    power = 10 ** math.floor(math.log10(120 * metres_px))
    metres = max(step * power for step in (1, 2, 5) if step * power <= 120 * metres_px)
    label = f"{number(metres / 1000, language, 0)} km" if metres >= 1000 else f"{number(metres, language, 0)} m"
    x, y = (corner + 12 * pixel).tolist()
    return {"x": x, "y": y, "end": x + metres / metres_px * float(pixel[0]), "label": label}
