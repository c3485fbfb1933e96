"""Soil carbon, from the layers of each plot's cores. The draft's eq. 7 to 11 and table 9."""

from pathlib import Path

import numpy as np

from rodal.accounting.factor_tables import factor_table
from rodal.accounting.headings import SHOWN_STRATUM, shown
from rodal.accounting.inventory.method_changes import MethodEffect
from rodal.accounting.inventory.plots import Plots
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by, maxima, sums
from rodal.core.arrays import Bools, Floats, Ints
from rodal.core.columns import PERCENT, POSITIVE, Between, Column, ResultSpec, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Filled, Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import PLOT_KEY, PLOT_KEY_NAMES
from rodal.methodologies.bcr_wetlands import equations as eq
from rodal.methodologies.bcr_wetlands.config import VOCABULARY, SoilEntry, WetlandConfig

LEAST_DEPTH_CM = 30
LEAST_CORES = 3
SANDY_OVER_PCT = 70
_HAIR_CM = 1e-6
_DEPTHS_CM = Between(0, 2000)
_DENSITIES_G_CM3 = Between(0, 2.65, above_low=True)
"""No soil is denser than quartz."""


def _measure(name: str, en: str, es: str, unit: str, limits: Between, required: bool = False) -> Column:
    return Column(name, "number", Text(en, es), unit, required, limits)


SOILS = TableSpec(
    "soils",
    Text("One row for each layer of each soil core", "Una fila por capa de cada muestra de suelo"),
    (
        *PLOT_KEY,
        Column("core_id", "text", Text("The core or pit, within its plot", "La cajuela de la parcela"), required=True),
        _measure("top_cm", "Depth at which the layer begins", "Profundidad inicial de la capa", "cm", _DEPTHS_CM, True),
        _measure("bottom_cm", "Depth at which it ends", "Profundidad final", "cm", _DEPTHS_CM, True),
        _measure("carbon_pct", "Organic carbon", "Carbono orgánico", "%", PERCENT),
        _measure("organic_matter_pct", "Or organic matter", "O materia orgánica", "%", PERCENT),
        _measure("bulk_density_g_cm3", "Bulk density", "Densidad aparente", "g/cm3", _DENSITIES_G_CM3),
        _measure("dry_g", "Or the dry soil in a cylinder", "O el suelo seco de un cilindro", "g", POSITIVE),
        _measure("cylinder_radius_cm", "That cylinder's radius", "El radio de ese cilindro", "cm", POSITIVE),
        _measure("cylinder_height_cm", "That cylinder's height", "La altura de ese cilindro", "cm", POSITIVE),
        _measure("sand_pct", "Or sand, to estimate the density", "O arena, para estimar la densidad", "%", PERCENT),
    ),
    key=(*PLOT_KEY_NAMES, "core_id", "top_cm"),
    measured="bottom_cm",
    vocabulary=VOCABULARY,
)

SOIL_CLASSES = ResultSpec(
    "soil_classes",
    "One row for each stratum whose soil order is stated",
    (
        SHOWN_STRATUM,
        shown("usda_order", "text", "USDA order", "Orden USDA"),
        shown("ipcc_class", "text", "IPCC class", "Clase del IPCC"),
    ),
    Text("Soil classes", "Clases de suelo"),
)

NO_CARBON = error(
    "layer_without_carbon",
    Filled(),
    "This layer has no carbon. Give carbon_pct or organic_matter_pct.",
    "Esta capa no tiene carbono. Indique el carbono orgánico o la materia orgánica, en %.",
)
NO_DENSITY = error(
    "layer_without_density",
    Filled(),
    "This layer has no density. Give bulk_density_g_cm3; or dry_g with the cylinder's radius and height; or sand_pct.",
    "Esta capa no tiene densidad. Indique la densidad aparente; o el peso seco con el radio y la altura del cilindro; "
    "o el porcentaje de arena.",
)
IMPOSSIBLE_DENSITY = error(
    "impossible_density",
    _DENSITIES_G_CM3,
    "This layer's density works out at {value:.3g} g/cm3. Check its cylinder; the estimate from sand does not hold in "
    "soil this rich in carbon, which needs a measured density.",
    "La densidad de esta capa resulta de {value:.3g} g/cm3. Revise su cilindro; la estimación con la arena no vale en "
    "suelos muy ricos en carbono, que necesitan una densidad medida.",
)
UPSIDE_DOWN = error(
    "layer_without_thickness",
    POSITIVE,
    "This layer runs from {top_cm} to {bottom_cm} cm. Its bottom must be deeper than its top.",
    "Esta capa va de {top_cm} a {bottom_cm} cm. Su profundidad final debe ser mayor que la inicial.",
)
GAP = error(
    "soil_gap",
    Between(high=_HAIR_CM),
    "Core {core_id} of plot {plot_id} has no layer from {above} to {top_cm} cm. Add it, or correct the depths.",
    "A la cajuela {core_id} de la parcela {plot_id} le falta la capa de {above} a {top_cm} cm. Añádala o corrija las "
    "profundidades.",
)
OVERLAP = error(
    "soil_overlap",
    Between(low=-_HAIR_CM),
    "This layer of core {core_id}, plot {plot_id}, begins at {top_cm} cm, inside the one that ends at {above} cm. "
    "Correct the depths.",
    "Esta capa de la cajuela {core_id}, parcela {plot_id}, empieza a {top_cm} cm, dentro de la que acaba a {above} cm. "
    "Corrija las profundidades.",
)
NO_CORES = error(
    "plot_without_soil",
    Between(low=1),
    "Plot {plot_id} of contract {contract_id} has no soil cores in campaign {campaign}, and soil is required. "
    "Add them to soils, or exclude the plot.",
    "La parcela {plot_id} del contrato {contract_id} no tiene muestras de suelo en la campaña {campaign}, y el suelo "
    "es obligatorio. Añádalas a soils o excluya la parcela.",
)
OTHER_DEPTH = error(
    "soil_depth_differs",
    Holds(),
    "The cores of stratum {name} go to {now} cm in campaign {campaign} and to {before} cm in its first, which would "
    "pass for a change in carbon. Use the same depth in every campaign.",
    "Las cajuelas del estrato {name} llegan a {now} cm en la campaña {campaign} y a {before} cm en la primera, lo que "
    "pasaría por un cambio de carbono. Use la misma profundidad en todas las campañas.",
)
SHALLOW = warning(
    "soil_too_shallow",
    Between(low=LEAST_DEPTH_CM),
    "Core {core_id} of plot {plot_id}, campaign {campaign}, goes to {value} cm; the methodology asks for {low} cm.",
    "La cajuela {core_id} de la parcela {plot_id}, campaña {campaign}, llega a {value} cm; la metodología pide "
    "{low} cm.",
)
FEW_CORES = warning(
    "too_few_cores",
    Between(low=LEAST_CORES),
    "Plot {plot_id} of contract {contract_id} has {value} soil core(s) in campaign {campaign}; the methodology asks "
    "for {low}.",
    "La parcela {plot_id} del contrato {contract_id} tiene {value} cajuela(s) en la campaña {campaign}; la metodología "
    "pide {low}.",
)
_DENSITIES = (
    Text("whether the soil's density is measured or estimated", "si la densidad del suelo se mide o se estima"),
    Text("Give measured densities in both, or sand_pct alone.", "Dé densidades medidas en ambas, o solo sand_pct."),
)


def soil_tco2e_ha(project: Project[WetlandConfig], plots: Plots, effects: list[MethodEffect] | None = None) -> Floats:
    """Check the cores, and work out each plot's soil in tCO2e/ha: the mean of its cores, each the sum of its layers.

    `effects` gains what measured densities add to the plots, over estimated ones.
    """
    table = project.tables["soils"]
    plot = plots.link(project, table)
    order = np.lexsort((table.numbers("top_cm"), table.labels("core_id").codes, plot))
    order = order[plot[order] >= 0]
    table, plot = table.take(order), plot[order]
    cores = group_by(plot, table.labels("core_id").codes)
    top_cm, bottom_cm = table.numbers("top_cm"), table.numbers("bottom_cm")
    project.observe(UPSIDE_DOWN, bottom_cm - top_cm, table, "bottom_cm")
    above_cm = np.roll(bottom_cm, 1)
    above_cm[cores.first] = 0
    for rule in (GAP, OVERLAP):
        project.observe(rule, top_cm - above_cm, table, "top_cm", above=above_cm)

    count = np.bincount(plot[cores.first], minlength=len(plots))
    project.observe(NO_CORES, count, plots.table, "plot_id")
    project.observe(FEW_CORES, np.where(count > 0, count, np.nan), plots.table, "plot_id")
    last = np.append(cores.first[1:], len(table))[: len(cores)] - 1
    project.observe(SHALLOW, bottom_cm[last], table, "bottom_cm", last)
    _observe_depths(project, table.take(last), plots, plot[last], count)
    layers_tc_ha, estimated_tc_ha, measured = _layers_tc_ha(project, table, bottom_cm - top_cm)
    soil, as_estimated = (
        eq.SOIL.by_group(plot, len(plots), layer_tc_ha=layers, cores=count)
        for layers in (layers_tc_ha, estimated_tc_ha)
    )
    if effects is not None:
        share = sums(1.0 * measured, plot, len(plots)) / np.bincount(plot, minlength=len(plots))
        effects.append(MethodEffect(*_DENSITIES, share, soil - as_estimated))
    return soil


def _layers_tc_ha(
    project: Project[WetlandConfig], table: InputTable, thickness_cm: Floats
) -> tuple[Floats, Floats, Bools]:
    """Work out each layer's carbon (eq. 7 to 11). A blank density comes from the cylinder, or else from the sand.

    Also give the carbon at the estimated density, and mark the layers whose density was measured.
    """
    parameters, empty = dict(project.config.parameters), table.left_empty
    project.observe(NO_CARBON, empty("carbon_pct") & empty("organic_matter_pct"), table, "carbon_pct")
    of_organic_matter = eq.SOIL_CARBON(organic_matter_pct=table.numbers("organic_matter_pct"), **parameters)
    carbon_pct = table.numbers("carbon_pct", of_organic_matter)
    cylinder = {name: table.numbers(name) for name in eq.CYLINDER_DENSITY.variables}
    unmeasured, no_cylinder = empty("bulk_density_g_cm3"), np.logical_or.reduce([empty(name) for name in cylinder])
    unknown = unmeasured & no_cylinder & table.blank("sand_pct")
    project.observe(NO_DENSITY, unknown & empty("sand_pct"), table, "bulk_density_g_cm3")
    estimated = eq.ESTIMATED_DENSITY(sand_pct=table.numbers("sand_pct", 0), carbon_pct=carbon_pct, **parameters)
    derived = np.where(no_cylinder, estimated, eq.CYLINDER_DENSITY(**cylinder))
    project.observe(IMPOSSIBLE_DENSITY, np.where(unmeasured & ~unknown, derived, np.nan), table, "bulk_density_g_cm3")
    density = table.numbers("bulk_density_g_cm3", derived)
    as_given, as_estimated = (
        eq.SOIL_LAYER(carbon_pct=carbon_pct, density_g_cm3=each, thickness_cm=thickness_cm)
        for each in (density, estimated)
    )
    return as_given, as_estimated, ~(unmeasured & no_cylinder)


def _observe_depths(
    project: Project[WetlandConfig], cores: InputTable, plots: Plots, plot: Ints, cores_of_plot: Ints
) -> None:
    """Refuse a campaign whose least, greatest or mean depth in a stratum differs from the first campaign's."""
    depth_cm, weight = cores.numbers("bottom_cm"), 1 / cores_of_plot[plot]
    groups = group_by(plots.stratum.codes[plot], plots.campaign[plot])
    index, count = groups.index, len(groups)
    least, most = -maxima(-depth_cm, index, count), maxima(depth_cm, index, count)
    mean = sums(depth_cm * weight, index, count) / sums(weight, index, count)
    strata = group_by(plots.stratum.codes[plot[groups.first]])
    opening = strata.first[strata.index]
    differs = np.logical_or.reduce([abs(depths - depths[opening]) > _HAIR_CM for depths in (least, most, mean)])
    by_distance = np.lexsort((-abs(depth_cm - mean[opening][index]), index))
    furthest = by_distance[group_by(index[by_distance]).first]

    def written(group: int) -> str:
        if least[group] == most[group]:
            return f"{most[group]:g}"
        return f"{least[group]:g}–{most[group]:g} (x̄ {mean[group]:.4g})"

    project.observe(
        OTHER_DEPTH,
        ~differs,
        cores,
        "bottom_cm",
        furthest,
        name=plots.stratum[plot[furthest]],
        now=written,
        before=lambda group: written(opening[group]),
    )


def ipcc_soil_class(soil: SoilEntry) -> str:
    """Give the IPCC class of a soil from its USDA order, moisture regime and sand (table 9)."""
    holds = {
        "aquic moisture regime": soil.aquic,
        f"over {SANDY_OVER_PCT} % sand": (soil.sand_pct or 0) > SANDY_OVER_PCT,
    }
    rows = factor_table(Path(__file__).with_name("usda_soil_classes.csv"))
    return next(
        row["ipcc_class"]
        for row in rows
        if soil.usda_order in row["usda_order"].split("|") and holds.get(row["condition"], True)
    )
