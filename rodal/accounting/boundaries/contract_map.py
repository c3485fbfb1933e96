"""Matches the polygons of a project's map to the contracts of its registry."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from rodal.accounting.boundaries.geometry import GRID_DEGREES, Shape, polygons_of
from rodal.accounting.boundaries.map_coordinates import in_wgs84
from rodal.accounting.boundaries.map_files import BOUNDARIES_TABLE, unusable
from rodal.accounting.boundaries.map_layers import Layer, read_layer
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by
from rodal.core.arrays import Array, Ints
from rodal.core.columns import TableSpec
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import did_you_mean, plain
from rodal.core.rules import Found, Holds, warning
from rodal.core.table import InputTable, Origin
from rodal.intake.files import storable
from rodal.intake.readers.headers import match
from rodal.intake.tables import CONTRACT_ID, PLOT_KEY_NAMES, STRATUM
from rodal.intake.vocabulary import vocabulary_of

FEATURES = TableSpec(
    BOUNDARIES_TABLE, Text("The contracts' polygons", "Los polígonos de los contratos"), (CONTRACT_ID, STRATUM)
)
_SHAPEFILE_NAME_LETTERS = 10

NOT_A_POLYGON = warning(
    "boundary_not_a_polygon",
    Holds(),
    "The shape of {contract_id} is not a polygon with an area, or its coordinates are impossible. It is left out; "
    "draw it again.",
    "La figura de {contract_id} no es un polígono con superficie, o sus coordenadas son imposibles. Se omite; "
    "vuelva a dibujarla.",
)
INVALID = warning(
    "boundary_invalid",
    Holds(),
    "The polygon of {contract_id} is not valid ({reason}). It is measured as the land that its outline encloses; "
    "repair it in your GIS.",
    "El polígono de {contract_id} no es válido ({reason}). Se mide como el terreno que encierra su contorno; "
    "repárelo en su SIG.",
)
UNKNOWN_CONTRACT = warning(
    "boundary_unknown_contract",
    Found(),
    "This polygon's {column}, {contract_id}, is no contract of the registry, so it is left out.{hint}",
    "El valor de {column} de este polígono, {contract_id}, no es un contrato del registro; se omite.{hint}",
)
_WHICH_ATTRIBUTE = Text(
    "Say which attribute names the contract, with contract_id under boundaries. The attributes are: {names}.",
    "Indique qué atributo nombra el contrato, con contract_id en boundaries. Los atributos son: {names}.",
)


@dataclass(frozen=True)
class ContractMap:
    """The usable features of the map, in WGS 84."""

    features: InputTable
    """Their `contract_id` as the registry spells it, and their `stratum` as typed."""
    shapes: Array

    @property
    def file(self) -> str:
        """The name of the map's file, as findings show it."""
        return self.features.origins[0].file

    def by_contract(self) -> tuple[InputTable, Array]:
        """Return each contract's first feature and the union of its polygons, in order of id."""
        groups = group_by(self.features.labels("contract_id").codes)
        order = np.argsort(groups.index, kind="stable")
        members = np.split(self.shapes[order], np.cumsum(np.bincount(groups.index))[:-1]) if len(groups) else []
        return self.features.take(groups.first), np.array([polygons_of(shapes) for shapes in members], dtype=object)

    def polygon_of(self, contract_id: str, stratum: str | None = None) -> Shape | None:
        """Return the union of a contract's polygons, or of one stratum's; None if there are none."""
        ids = self.features.labels("contract_id")
        chosen = ids.codes == np.searchsorted(ids.names, contract_id)  # the names are the whole registry's
        if stratum:
            chosen &= self.features.labels("stratum").lookup(lambda typed: plain(typed) == plain(stratum), False, bool)
        return polygons_of(self.shapes[chosen]) if chosen.any() else None


def located_plots(project: Project[Any]) -> InputTable:
    """Return one row for each plot with valid coordinates, from `plots` or, failing that, from `trees`."""
    table = next((t for t in map(project.tables.get, ("plots", "trees")) if t), InputTable(FEATURES))
    table = table.take((np.abs(table.numbers("latitude")) <= 90) & (np.abs(table.numbers("longitude")) <= 180))
    return table.take(group_by(*(table.labels(name).codes for name in PLOT_KEY_NAMES)).first)


def read_contract_map(project: Project[Any]) -> ContractMap:
    """Read the project's map, match its features to contracts, and observe the rules on single features.

    Raises an InputError, whose findings are warnings, if the map cannot be used at all.
    """
    settings = project.config.boundaries
    layer = read_layer([file for file in project.files if file.table == BOUNDARIES_TABLE], project.config)
    plots = located_plots(project)
    points = np.column_stack([plots.numbers("longitude"), plots.numbers("latitude")])
    shapes = in_wgs84(layer, settings and settings.crs, points)

    registry = project.tables["contracts"].labels("contract_id").names
    find = _id_finder(registry.tolist())
    attribute = _contract_attribute(layer, settings and settings.contract_id, find)
    typed, count = _as_labels(layer.attributes[attribute]), len(shapes)
    strata = next((layer.attributes[name] for name in _attributes_named_like(layer, "stratum")), [None] * count)
    columns = {"contract_id": typed, "stratum": _as_labels(strata)}
    origin = Origin(layer.file, headers={"contract_id": attribute})
    table = InputTable(FEATURES, columns, (origin,), np.zeros(count, np.int32), np.arange(count) + 1)

    west, south, east, north = shapely.bounds(shapes).T
    possible = (west >= -180) & (east <= 180) & (south >= -90) & (north <= 90) & np.isfinite(shapely.length(shapes))
    shapes[~possible] = None
    mended = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    drawn = shapely.area(shapely.set_precision(mended, GRID_DEGREES)) > 0
    project.observe(NOT_A_POLYGON, drawn, table, "contract_id")
    valid = ~drawn | shapely.is_valid(layer.shapes)
    project.observe(INVALID, valid, table, "contract_id", reason=lambda i: shapely.is_valid_reason(layer.shapes[i]))
    found: Ints = typed.lookup(find, -1, np.int32)
    names = typed.strings()
    project.observe(
        UNKNOWN_CONTRACT, found, table, "contract_id", hint=lambda i: did_you_mean(names[i] or "", registry[:2000])
    )
    usable = drawn & (found >= 0)
    return ContractMap(table.with_columns(contract_id=Labels(found, registry)).take(usable), mended[usable])


def _as_labels(values: Sequence[object]) -> Labels:
    def text(value: object) -> str | None:
        if value is None or value != value:
            return None
        written = f"{value:.0f}" if isinstance(value, float) and value.is_integer() else str(value)
        return storable(written).strip() or None

    return Labels.of(map(text, values))


def _id_finder(ids: Sequence[str]) -> Callable[[str], int]:
    """Build a function from a typed id to its position in `ids`, or -1.

    Case, punctuation and leading zeros may differ, where that leaves one contract.
    """

    def loosely(name: str) -> tuple[str, ...]:
        return tuple(part.lstrip("0") for part in re.findall(r"\d+|[^\d ]+", plain(name)))

    exact, alike = {name: index for index, name in enumerate(ids)}, Counter(map(loosely, ids))
    loose = {loosely(name): index for name, index in exact.items() if alike[loosely(name)] == 1}
    return lambda name: exact.get(name, loose.get(loosely(name), -1))


def _attributes_named_like(layer: Layer, column: str) -> list[str]:
    vocabulary, cut_short = vocabulary_of(FEATURES), column[:_SHAPEFILE_NAME_LETTERS]
    return [
        name
        for name in layer.attributes
        if name.lower() == cut_short or ((found := match(name, vocabulary)) and found.column == column)
    ]


def _contract_attribute(layer: Layer, stated: str | None, find: Callable[[str], int]) -> str:
    """Choose the attribute that names the contract.

    The stated one wins; then one that is named like a contract; then the one with the most of the registry's ids.
    """
    if stated:
        spellings = (plain(stated), plain(stated[:_SHAPEFILE_NAME_LETTERS]))
        chosen = [name for spelling in spellings for name in layer.attributes if plain(name) == spelling][:1]
    else:
        found = {name: _as_labels(values).lookup(find, -1, np.int32) for name, values in layer.attributes.items()}
        known = {name: len(np.unique(positions[positions >= 0])) for name, positions in found.items()}
        named = _attributes_named_like(layer, "contract_id")
        candidates = [name for name in named if known[name]] or [name for name in known if known[name]] or named
        best = [name for name in candidates if known[name] == max(known[other] for other in candidates)]
        chosen = best[:1] if all(np.array_equal(found[name], found[best[0]]) for name in best) else []
    if not chosen:
        names = [name for name, values in layer.attributes.items() if any(value is not None for value in values)]
        problem = _WHICH_ATTRIBUTE.format(names=", ".join(names)[:500] or "–")
        raise unusable("boundaries_ambiguous", problem, layer.file)
    return chosen[0]
