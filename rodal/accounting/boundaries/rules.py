"""Rules that check the map against the registry, the plots and other projects' maps."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from rodal.accounting.boundaries.contract_map import FEATURES, ContractMap, located_plots
from rodal.accounting.boundaries.geometry import area_ha, distances_outside_m, overlaps
from rodal.accounting.project import Project
from rodal.accounting.result_tables import BOUNDARIES
from rodal.accounting.scope import rows_matching
from rodal.carbon.groups import group_by, maxima, sums
from rodal.core.arrays import Array, Floats
from rodal.core.columns import Between
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.rules import Found, Observation, warning
from rodal.core.table import InputTable, Origin

AREA_TOLERANCE_PCT = 5
LEAST_OVERLAP_HA = 0.01
GPS_ERROR_M = 5

UNMAPPED = warning(
    "contract_not_mapped",
    Found(),
    "Contract {contract_id} has no polygon in {map}. Draw it, or correct its id there.",
    "El contrato {contract_id} no tiene polígono en {map}. Dibújelo o corrija allí su identificador.",
)
AREA_DIFFERS = warning(
    "boundary_area",
    Between(-AREA_TOLERANCE_PCT, AREA_TOLERANCE_PCT),
    "Contract {contract_id} measures {mapped_ha:.2f} ha on the map and {registry_ha:.2f} ha in the registry "
    "({value:+.1f} %). Credits follow the registry: correct the one that is wrong.",
    "El contrato {contract_id} mide {mapped_ha:.2f} ha en el mapa y {registry_ha:.2f} ha en el registro "
    "({value:+.1f} %). Los créditos se calculan con el registro: corrija el dato equivocado.",
)
OVERLAP = warning(
    "boundaries_overlap",
    Between(high=LEAST_OVERLAP_HA),
    "Contracts {contract_id} and {other} overlap by {value:.2f} ha, which could be credited twice. Correct the "
    "polygons, and the registry's areas.",
    "Los contratos {contract_id} y {other} se superponen en {value:.2f} ha, que podrían acreditarse dos veces. "
    "Corrija los polígonos y las superficies del registro.",
)
OVERLAP_ACROSS = warning(
    "boundaries_overlap_across_projects",
    Between(high=LEAST_OVERLAP_HA),
    "Contract {own} overlaps contract {other} of project {project} by {value:.2f} ha, which could be credited twice. "
    "Keep that land in one project.",
    "El contrato {own} se superpone en {value:.2f} ha con el contrato {other} del proyecto {project}, y podrían "
    "acreditarse dos veces. Deje esa tierra en un solo proyecto.",
)
PLOT_OUTSIDE = warning(
    "plot_outside_boundary",
    Between(high=GPS_ERROR_M),
    "Plot {plot_id} of campaign {campaign} lies {value:.0f} m outside contract {contract_id}. {advice}",
    "La parcela {plot_id} de la campaña {campaign} queda {value:.0f} m fuera del contrato {contract_id}. {advice}",
)
_CHECK_BOTH = Text("Check its coordinates and its contract.", "Revise sus coordenadas y su contrato.")
_SWAP = Text("Its latitude and longitude are swapped.", "Tiene invertidas la latitud y la longitud.")
_SIGN = Text("A sign is wrong: west and south are negative.", "Hay un signo equivocado: oeste y sur son negativos.")


def observe_map(project: Project[Any], drawn: ContractMap) -> None:
    """Observe the rules on whole contracts, and store their polygons."""
    mapped, polygons = drawn.by_contract()
    ids, contracts = mapped.labels("contract_id"), project.tables["contracts"]
    registered = contracts.labels("contract_id")
    first = group_by(registered.codes).first
    found = np.where(registered.blank, 0, rows_matching(mapped, contracts, ("contract_id",)))
    project.observe(UNMAPPED, found[first], contracts, "contract_id", first, map=drawn.file)
    if not len(mapped):
        return

    registry_ha = _largest_areas_ha(contracts)[ids.codes + 1]
    mapped_ha = np.array([area_ha(polygon) for polygon in polygons])
    difference_pct = np.where(registry_ha > 0, 100 * (mapped_ha / registry_ha - 1), np.nan)
    project.observe(AREA_DIFFERS, difference_pct, mapped, "contract_id", mapped_ha=mapped_ha, registry_ha=registry_ha)
    shared = overlaps(polygons, ids.codes)
    project.observe(OVERLAP, shared.area_ha, mapped, "contract_id", shared.first, other=ids[shared.second])
    wide, drawn_ids = shared.area_ha > LEAST_OVERLAP_HA, set(ids.strings())
    crossing = set(
        map(frozenset, zip(ids[shared.first[wide]].strings(), ids[shared.second[wide]].strings(), strict=True))
    )
    project.mapped_apart = lambda *pair: drawn_ids.issuperset(pair) and frozenset(pair) not in crossing
    _observe_plots(project, mapped, polygons)
    project.store(
        BOUNDARIES,
        contract_id=ids,
        mapped_area_ha=mapped_ha,
        registry_area_ha=registry_ha,
        geojson=shapely.to_geojson(polygons).tolist(),
        file=drawn.file,
    )


def _largest_areas_ha(contracts: InputTable) -> Floats:
    """Add up each contract's area, by its code + 1. Where its area changed in a stratum, the largest counts."""
    ids, strata = contracts.labels("contract_id"), ("stratum", "species")
    years = np.unique(contracts.numbers("planting_year", 0), return_inverse=True)[1]
    parts = group_by(ids.codes, *(contracts.labels(name).codes for name in strata), years)
    areas_ha = maxima(contracts.numbers("area_ha"), parts.index, len(parts))
    return sums(areas_ha, ids.codes[parts.first] + 1, len(ids.names) + 1)


def _observe_plots(project: Project[Any], mapped: InputTable, polygons: Array) -> None:
    plots = located_plots(project)
    contract = rows_matching(mapped, plots, ("contract_id",))
    plots, own = plots.take(contract >= 0), polygons[contract[contract >= 0]]
    east, north = plots.numbers("longitude"), plots.numbers("latitude")

    def advice(i: int) -> Text:
        if shapely.contains_xy(own[i], north[i], east[i]):
            return _SWAP
        mirrored = shapely.contains_xy(own[i], east[i] * np.array([-1, 1, -1]), north[i] * np.array([1, -1, -1]))
        return _SIGN if mirrored.any() else _CHECK_BOTH

    if len(plots):
        project.observe(PLOT_OUTSIDE, distances_outside_m(own, east, north), plots, "latitude", advice=advice)


def overlaps_across_projects(
    projects: Labels, contracts: Labels, files: Labels, geojson: Sequence[str]
) -> Iterator[tuple[str, Observation]]:
    """Observe overlaps between contracts of different projects, from the warehouse's `boundaries` rows.

    Yields (project id, observation), for both projects of each pair.
    """
    order = np.lexsort((contracts.codes, projects.codes))
    projects, contracts, files = projects[order], contracts[order], files[order]
    shared = overlaps(shapely.from_geojson(np.array(geojson, dtype=object)[order]), projects.codes)
    own, other = np.append(shared.first, shared.second), np.append(shared.second, shared.first)
    areas_ha = np.tile(shared.area_ha, 2)
    for code in np.unique(projects.codes[own]):
        pairs = np.flatnonzero(projects.codes[own] == code)
        place = InputTable(FEATURES, origins=(Origin(files[own[pairs]].strings()[0]),))
        details = {"own": contracts[own[pairs]], "other": contracts[other[pairs]], "project": projects[other[pairs]]}
        details["contract_id"] = details["own"]
        yield (
            str(projects.names[code]),
            Observation(OVERLAP_ACROSS, areas_ha[pairs], place, np.full(len(pairs), -1), None, details),
        )
