"""Made-up maps, drawn in CRTM05 metres so that their areas are plain arithmetic."""

import json
import math

import numpy as np
import pyogrio.raw
import shapely
from pyproj import Transformer

from tests.support.projects import configure, write_rows

EAST, NORTH = 350_000, 1_110_000
TO_DEGREES = Transformer.from_crs(5367, 4326, always_xy=True)
TO_METRES = Transformer.from_crs(4326, 5367, always_xy=True)


def box(west, south, width, height):
    return shapely.box(EAST + west, NORTH + south, EAST + west + width, NORTH + south + height)


def in_degrees(shape):
    return shapely.transform(shape, TO_DEGREES.transform, interleaved=False)


def write_geojson(path, features, attribute="contract_id", convert=in_degrees, **members):
    """`features` are pairs of an id, or all the properties, and a shape."""
    records = [
        {
            "type": "Feature",
            "properties": name if isinstance(name, dict) else {attribute: name},
            "geometry": shape and shapely.geometry.mapping(convert(shape)),
        }
        for name, shape in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": records, **members}))


def write_gdal(path, features, attribute="contrato", crs="EPSG:5367", **options):
    names, shapes = zip(*features, strict=True)
    values = np.array(names, dtype=object if isinstance(names[0], str) else float)
    pyogrio.raw.write(path, shapely.to_wkb(shapes), [values], [attribute], geometry_type="Polygon", crs=crs, **options)


def registry(folder, areas_ha, **settings):
    """A project of teak that has not been measured."""
    folder.mkdir(parents=True)
    configure(folder, **{"id": folder.name, "methodology": "fonafifo-ucc", "start_date": "2020-01-01"} | settings)
    planting = {"species": "Tectona grandis", "planting_year": 2020}
    write_rows(folder / "contracts.csv", [{"contract_id": n, **planting, "area_ha": a} for n, a in areas_ha.items()])
    return folder


def squares_for(contracts):
    """A square of each contract's area, in a row."""
    sides = {row["contract_id"]: math.sqrt(float(row["area_ha"]) * 10_000) for row in contracts}
    return [(name, box(2000 * index, 0, side, side)) for index, (name, side) in enumerate(sides.items())]
