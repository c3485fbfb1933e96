"""The example project: Guanacaste III's 36 contracts on its four published strata, with made-up trees.

The strata, their areas and the count of contracts are FONAFIFO's. Its field data are not public, so each contract's
id, area, canton and polygon, every plot and tree, and the fuel log are made up.
"""

import cmath
import json
import math
import random
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

from rodal.carbon.units import M2_PER_HA
from rodal.examples.made_up import Row, Stand, made_up_stems, write_made_up_project

_SEED = 2020
_TEAK, _MELINA = "Tectona grandis", "Gmelina arborea"
_CANTONS = ("Nicoya", "Nandayure", "Hojancha")
_CAMPAIGNS = {"2024": date(2024, 10, 7), "2026": date(2026, 9, 7)}
_PLOTS_A_DAY = 5
_PLOT_AREA_M2, _SAMPLED_PCT, _LEAST_PLOTS = 500, 1, 4  # for each contract, as FONAFIFO's protocol asks

_MAP_CENTRE = (-85.35, 10.05)  # inland on the Nicoya peninsula
_METRES_PER_DEGREE = (109_623, 110_608)  # of longitude and of latitude there
_FARMS_A_ROW = 6
_FARM_SPACING_M = 1000
_CORNERS = 8
_PLOT_SPACING_M = 27

_SETTINGS = """id: guanacaste-iii
name: Guanacaste III (made-up trees / árboles inventados)
methodology: fonafifo-ucc
start_date: 2020-01-01
crediting_years: 12
plots: temporary
species:
  Gmelina arborea: {wood_density: 0.38, bef: 1.3, increment_m3_ha_yr: 20, source: made up for the example}
declarations:   # made up too
  psa_contracts: true
  not_wetland: true
  additional: true
  pasture_or_crops: true
  areas_reviewed: true
  random_plots: true
  instruments: true
  current_fuel_factors: true
"""


@dataclass(frozen=True)
class _Stratum:
    year: int
    area_ha: float
    contracts: int
    stands: dict[str, Stand]


# Planted at about 1,000 stems a hectare, and thinned near the fifth year.
_STRATA = (
    _Stratum(2020, 119.3, 10, {"2024": Stand(_TEAK, 900, 12.6, 17), "2026": Stand(_TEAK, 680, 16.4, 17.5)}),
    _Stratum(2022, 312.0, 21, {"2024": Stand(_TEAK, 980, 8.4, 16), "2026": Stand(_TEAK, 900, 12.4, 17)}),
    _Stratum(2020, 7.5, 2, {"2024": Stand(_MELINA, 780, 16.5, 17.5), "2026": Stand(_MELINA, 560, 21.5, 18.5)}),
    _Stratum(2022, 30.4, 3, {"2024": Stand(_MELINA, 950, 10.8, 16), "2026": Stand(_MELINA, 790, 16.0, 17.5)}),
)


def write_guanacaste(folder: Path) -> None:
    """Write the example for `fonafifo-ucc`, with its map, into a new folder."""
    chance = random.Random(_SEED)
    contracts: list[Row] = []
    sites: list[tuple[str, _Stratum, int, float]] = []
    for stratum in _STRATA:
        for area_ha in _split_area_ha(chance, stratum):
            contract_id = f"PSA-{len(contracts) + 1:03}"
            species = stratum.stands["2024"].species
            planting = {"species": species, "planting_year": stratum.year, "area_ha": area_ha}
            contracts.append({"contract_id": contract_id, **planting, "canton": chance.choice(_CANTONS)})
            for_the_area = math.ceil(area_ha * 100 * _SAMPLED_PCT / _PLOT_AREA_M2)
            plot_count = max(_LEAST_PLOTS, for_the_area)
            sites.append((contract_id, stratum, plot_count, chance.lognormvariate(0, 0.08)))

    plots: list[Row] = []
    trees: list[Row] = []
    for campaign, first_day in _CAMPAIGNS.items():
        earlier = len(plots)
        for contract_id, stratum, plot_count, site_quality in sites:
            for plot_id in range(1, plot_count + 1):
                ids = {"campaign": campaign, "contract_id": contract_id, "plot_id": plot_id}
                day = first_day + timedelta(days=(len(plots) - earlier) // _PLOTS_A_DAY)
                plots.append({**ids, "date": day, "plot_area_m2": _PLOT_AREA_M2})
                stand = stratum.stands[campaign]
                vigour = site_quality * chance.lognormvariate(0, 0.07)
                stems = made_up_stems(chance, replace(stand, mean_dbh_cm=stand.mean_dbh_cm * vigour, dbh_spread=0.12))
                trees += [ids | stem for stem in stems]

    thinnings = [
        {"stratum": f"{stratum.stands['2024'].species} {stratum.year}", "year": stratum.year + age, "removed_pct": 20}
        for stratum in _STRATA
        for age in (5, 9)
    ]
    tables = {"contracts": contracts, "plots": plots, "trees": trees, "fuel": _fuel_log(chance), "thinnings": thinnings}
    boundaries = _draw_map(contracts, plots)
    write_made_up_project(folder, _SETTINGS, tables)
    (folder / "boundaries.geojson").write_text(boundaries, encoding="utf-8", newline="\n")


def _draw_map(contracts: list[Row], plots: list[Row]) -> str:
    """Give each plot its coordinates, and return the polygons as GeoJSON. Points are east + i north, in m."""
    chance = random.Random(_SEED + 1)  # its own, so that the map moves no tree
    features = []
    for contract, cell in zip(contracts, chance.sample(range(len(contracts)), len(contracts)), strict=True):
        east, north = (
            step - (_FARMS_A_ROW - 1) / 2 + chance.uniform(-0.15, 0.15) for step in divmod(cell, _FARMS_A_ROW)
        )
        middle = complex(east, north) * _FARM_SPACING_M
        corners = _outline(chance, contract["area_ha"] * chance.uniform(0.99, 1.02))
        for campaign in _CAMPAIGNS:
            own = [p for p in plots if (p["campaign"], p["contract_id"]) == (campaign, contract["contract_id"])]
            for plot, centre in zip(own, _plot_centres(chance, corners, len(own)), strict=True):
                longitude, latitude = _in_degrees(middle + centre)
                plot |= {"latitude": latitude, "longitude": longitude}
        ring = [_in_degrees(middle + corner) for corner in (*corners, corners[0])]
        properties = {"contract_id": contract["contract_id"], "note": "made up / inventado"}
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append(json.dumps({"type": "Feature", "properties": properties, "geometry": geometry}))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _outline(chance: random.Random, area_ha: float) -> list[complex]:
    turn = chance.random()
    corners = [
        cmath.rect(chance.uniform(0.7, 1.2), math.tau * (turn + (index + chance.uniform(-0.3, 0.3)) / _CORNERS))
        for index in range(_CORNERS)
    ]
    area = sum((corners[index - 1].conjugate() * corner).imag for index, corner in enumerate(corners)) / 2
    return [corner * math.sqrt(area_ha * M2_PER_HA / area) for corner in corners]


def _plot_centres(chance: random.Random, corners: list[complex], count: int) -> list[complex]:
    """Draw spaced plot centres, each between the middle and a point of the outline, and so inside the polygon."""
    centres: list[complex] = []
    while len(centres) < count:
        side, along = chance.randrange(_CORNERS), chance.random()
        centre = (corners[side - 1] * along + corners[side] * (1 - along)) * 0.8 * math.sqrt(chance.random())
        if all(abs(centre - other) > _PLOT_SPACING_M for other in centres):
            centres.append(centre)
    return centres


def _in_degrees(point_m: complex) -> tuple[float, float]:
    (longitude, latitude), (east_m, north_m) = _MAP_CENTRE, _METRES_PER_DEGREE
    return round(longitude + point_m.real / east_m, 6), round(latitude + point_m.imag / north_m, 6)


def _split_area_ha(chance: random.Random, stratum: _Stratum) -> list[float]:
    """Split a stratum's area among its contracts, in tenths of a hectare that add up to the published area."""
    weights = [chance.lognormvariate(0, 0.5) for _ in range(stratum.contracts)]
    tenths = [round(stratum.area_ha * 10 * weight / sum(weights)) for weight in weights[:-1]]
    return [part / 10 for part in (*tenths, round(stratum.area_ha * 10) - sum(tenths))]


def _fuel_log(chance: random.Random) -> list[Row]:
    visits: list[Row] = [
        {"date": date(year, 6, 15), "fuel": "gasoline", "distance_km": chance.randint(480, 640), "km_per_litre": 11}
        | {"purpose": "follow-up visit"}
        for year in range(2020, 2027)
    ]
    field_weeks: list[Row] = [
        {"date": first_day + timedelta(weeks=week), "fuel": "diesel", "litres": round(chance.uniform(70, 110), 1)}
        | {"purpose": f"campaign {campaign}"}
        for campaign, first_day in _CAMPAIGNS.items()
        for week in range(4)
    ]
    return sorted(visits + field_weeks, key=lambda trip: trip["date"])
