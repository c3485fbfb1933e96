"""Lays two maps of land cover over each other, inside each zone and each contract."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from rodal.accounting.boundaries.cover_maps import COVER_MAPS, CoverLayer, CoverMaps, reworded
from rodal.accounting.boundaries.examining import open_map
from rodal.accounting.boundaries.geometry import Shape, area_ha, polygons_of
from rodal.accounting.boundaries.map_coordinates import in_wgs84
from rodal.accounting.boundaries.map_files import unusable
from rodal.accounting.boundaries.map_layers import Layer, read_layer
from rodal.accounting.project import Project
from rodal.core.arrays import Array
from rodal.core.columns import Between
from rodal.core.errors import InputError
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.rules import Holds, hold, warning
from rodal.intake.files import storable

Cell = tuple[str, str, str, float]
"""A zone or contract, the class before, the class after, and the hectares."""
_LEAST_HA = 1e-4
"""Less is what rounding leaves where two maps share an edge."""

UNCOVERED = warning(
    "cover_maps_incomplete",
    Between(high=1),
    "{value:.1f} % of zone {zone} lacks a class in one map or both, and is left out of the matrix. Fill the gaps, or "
    "check that the layers lie on the same land.",
    "El {value:.1f} % de la zona {zone} carece de clase en algún mapa, y queda fuera de la matriz. Rellene los huecos, "
    "o compruebe que las capas cubren el mismo terreno.",
)
CLASSES_OVERLAP = hold(
    "cover_classes_overlap",
    Between(high=1),
    "Polygons of different classes overlap, so the matrix counts {value:.1f} % of zone {zone} more than once. Give "
    "each piece of land one class in each map.",
    "Hay polígonos de clases distintas que se solapan, y la matriz cuenta más de una vez el {value:.1f} % de la zona "
    "{zone}. Dé a cada terreno una sola clase en cada mapa.",
)
NO_OUTLINE = warning(
    "cover_maps_without_zone",
    Holds(),
    "There is no usable outline, so all the first map is taken as the project's land. Add boundaries, or {column}.",
    "No hay ningún contorno válido, así que todo el primer mapa se toma como tierra del proyecto. Añada boundaries, o "
    "{column}.",
)
_WHICH_ATTRIBUTE = Text(
    "Say which attribute names the class, with attribute under {key}. The attributes are: {names}.",
    "Indique qué atributo nombra la clase, con attribute en {key}. Los atributos son: {names}.",
)


@dataclass(frozen=True)
class _CoverMap:
    """A map's polygons in WGS 84, with their classes."""

    tree: Any
    classes: Labels

    def within(self, outline: Shape) -> dict[str, Shape]:
        """Unite each class's land inside an outline."""
        near = self.tree.query(outline, predicate="intersects")
        parts, classes = shapely.intersection(self.tree.geometries[near], outline), self.classes[near]
        return {name: polygons_of(parts[classes.is_in(name)]) for name in set(classes[~classes.blank].strings())}


def overlay_covers(project: Project[Any], maps: CoverMaps) -> tuple[list[Cell], list[Cell]]:
    """Measure the change matrix of each zone, and of each mapped contract. An unusable layer is an InputError."""
    before, after = (_cover_map(project, maps, f"{COVER_MAPS}.{key}") for key in ("before", "after"))
    outlines: dict[str, Shape] = {
        zone: polygons_of(_read(project, maps, f"{COVER_MAPS}.zones.{zone}")[1]) for zone in maps.zones
    }
    contracts: dict[str, Shape] = {}
    # The boundaries' own findings come when they are examined.
    if (drawn := open_map(replace(project, observations=[], findings=[]))) and len(drawn.shapes):
        features, polygons = drawn.by_contract()
        contracts = dict(zip(features.text("contract_id"), polygons, strict=True))
        outlines.setdefault("project", polygons_of(polygons))
    project.observe(NO_OUTLINE, bool(outlines), column=f"{COVER_MAPS}.zones")
    zones: list[Cell] = []
    for zone, outline in sorted((outlines or {"project": polygons_of(before.tree.geometries)}).items()):
        pieces = _pieces(before, after, outline)
        cells = _measured(zone, pieces)
        covered_ha = area_ha(polygons_of(list(pieces.values()))) if cells else 0.0
        twice_ha, whole_ha = math.fsum(cell[3] for cell in cells) - covered_ha, area_ha(outline)
        project.observe(UNCOVERED, 100 * (1 - covered_ha / whole_ha), column=COVER_MAPS, zone=zone)
        project.observe(CLASSES_OVERLAP, 100 * twice_ha / whole_ha, column=COVER_MAPS, zone=zone)
        zones += cells
    return zones, [cell for name, shape in contracts.items() for cell in _measured(name, _pieces(before, after, shape))]


def _pieces(before: _CoverMap, after: _CoverMap, outline: Shape) -> dict[tuple[str, str], Shape]:
    """Cut an outline by each pair of classes."""
    old, new = before.within(outline), after.within(outline)
    return {(a, b): polygons_of(shapely.intersection(old[a], new[b])) for a in sorted(old) for b in sorted(new)}


def _measured(place: str, pieces: dict[tuple[str, str], Shape]) -> list[Cell]:
    cells = [(place, *pair, area_ha(shape)) for pair, shape in pieces.items() if not shape.is_empty]
    return [cell for cell in cells if cell[3] >= _LEAST_HA]


def _read(project: Project[Any], maps: CoverMaps, key: str) -> tuple[Layer, Array]:
    """Read one layer, and give its shapes in WGS 84, repaired. One with impossible coordinates is None."""
    settings = maps.layers()[key]
    try:
        layer = read_layer(
            [file for file in project.files if file.table == key], settings.as_boundaries(project.config)
        )
        shapes = in_wgs84(layer, settings.crs, np.zeros((0, 2)))
    except InputError as refusal:
        raise reworded(refusal, key) from None
    shapes[~(np.abs(shapely.bounds(shapes)) <= (180, 90, 180, 90)).all(axis=1)] = None
    return layer, shapely.make_valid(shapes, method="structure", keep_collapsed=False)


def _cover_map(project: Project[Any], maps: CoverMaps, key: str) -> _CoverMap:
    """Read a map's classes from the stated attribute, or else from its only one."""
    (layer, shapes), settings = _read(project, maps, key), maps.layers()[key]
    assert isinstance(settings, CoverLayer)
    names = [name for name, values in layer.attributes.items() if any(value is not None for value in values)]
    chosen = [name for name in names if not settings.attribute or plain(name) == plain(settings.attribute)]
    if len(chosen) != 1:
        problem = _WHICH_ATTRIBUTE.format(key=key, names=", ".join(names)[:500] or "–")
        raise reworded(unusable("boundaries_ambiguous", problem, layer.file), key)
    return _CoverMap(shapely.STRtree(shapes), Labels.of(map(_class_name, layer.attributes[chosen[0]])))


def _class_name(value: object) -> str | None:
    if value is None or value != value:
        return None
    return storable(f"{value:.15g}" if isinstance(value, float) else str(value)).strip() or None
