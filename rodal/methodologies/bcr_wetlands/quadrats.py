"""Herbs, aquatic plants and dead matter, from harvested quadrats. The draft's eq. 3 to 5."""

import numpy as np

from rodal.accounting.inventory.method_changes import MethodEffect
from rodal.accounting.inventory.plots import Plots
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by
from rodal.core.arrays import Floats, Ints
from rodal.core.columns import NOT_NEGATIVE, POSITIVE, Between, Column, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Filled, Holds, error, warning
from rodal.core.table import InputTable
from rodal.intake.tables import PLOT_KEY, PLOT_KEY_NAMES
from rodal.methodologies.bcr_wetlands import equations as eq
from rodal.methodologies.bcr_wetlands.config import VOCABULARY, WetlandConfig

SWITCH_OF_POOL = {
    "herb": "herb",
    "aquatic": "aquatic",
    "aquatic_roots": "aquatic",
    "litter": "litter",
    "dead_wood": "dead_wood",
}
"""The word in `pools` that makes each harvested pool count."""
PROTOCOL_AREAS_M2 = {"herb": 4, "aquatic": 1, "aquatic_roots": 1}
PROTOCOL_QUADRATS = 2

QUADRATS = TableSpec(
    "quadrats",
    Text("One row for each pool harvested in each quadrat", "Una fila por depósito cosechado en cada cuadrante"),
    (
        *PLOT_KEY,
        Column("quadrat_id", "text", Text("The quadrat, within its plot", "El cuadrante de la parcela"), required=True),
        Column("pool", "text", Text("What was harvested", "Lo cosechado"), "", True, choices=tuple(SWITCH_OF_POOL)),
        Column("area_m2", "number", Text("Area of the quadrat", "Área del cuadrante"), "m2", True, POSITIVE),
        Column(
            "fresh_kg", "number", Text("The whole harvest, fresh", "Toda la cosecha, fresca"), "kg", True, NOT_NEGATIVE
        ),
        Column("sample_fresh_g", "number", Text("Its sample, fresh", "Su muestra, fresca"), "g", limits=NOT_NEGATIVE),
        Column("sample_dry_g", "number", Text("That sample, dry", "Esa muestra, seca"), "g", limits=NOT_NEGATIVE),
        Column(
            "carbon_pct",
            "number",
            Text("Carbon in the dry mass; if blank, 47", "Carbono en la masa seca; en blanco: 47"),
            "%",
            limits=Between(0, 100, above_low=True),
        ),
    ),
    key=(*PLOT_KEY_NAMES, "pool", "quadrat_id"),
    measured="fresh_kg",
    vocabulary=VOCABULARY,
)

NO_SAMPLE = error(
    "quadrat_without_sample",
    Filled(),
    "{column} is empty or zero, though the quadrat has a harvest. Fill it in.",
    "{column} está vacío o es cero, aunque el cuadrante tiene cosecha. Complételo.",
)
DRY_OVER_FRESH = error(
    "dry_over_fresh",
    Holds(),
    "The sample weighs {sample_dry_g} g dry and {sample_fresh_g} g fresh. Check whether the two were swapped.",
    "La muestra pesa {sample_dry_g} g seca y {sample_fresh_g} g fresca. Compruebe si se intercambiaron.",
)
LARGER_THAN_PLOT = error(
    "subplot_larger_than_plot",
    Between(high=1),
    "{column} is {area_m2} m2, more than its whole plot. Correct one of the two areas.",
    "{column} es {area_m2} m2, más que toda su parcela. Corrija una de las dos áreas.",
)
ODD_HARVEST = warning(
    "odd_harvest",
    Between(high=100),
    "This quadrat gives {value:.0f} t/ha of dry {pool}, which is hardly possible. Check its area, and that {column} "
    "is in kg.",
    "Este cuadrante da {value:.0f} t/ha de {pool} en seco, lo que es casi imposible. Revise su área, y que {column} "
    "esté en kg.",
)
ODD_CARBON = warning(
    "odd_plant_carbon",
    Between(15, 65),
    "{column} is {value} %, and plants hold about 30 to 55 %. If it is a fraction, set units under sources.",
    "{column} es {value} %, y las plantas tienen del 30 al 55 %. Si es una fracción, indique units en sources.",
)
NOT_COUNTED = warning(
    "pool_not_counted",
    Holds(),
    "The rows of {pool} are not used, since {switch} is not among pools in project.yaml.",
    "Las filas de {pool} no se usan, porque {switch} no figura en pools, en project.yaml.",
)
NOT_SAMPLED = warning(
    "pool_not_sampled",
    Between(high=0),
    "{value} plot(s) of stratum {name}, from this one on, have no rows of {pool} in campaign {campaign}, and count as "
    "zero there. If a later campaign samples it, all of it looks like a gain. Add the rows, with 0 where none "
    "was found.",
    "{value} parcela(s) del estrato {name}, desde esta, no tienen filas de {pool} en la campaña {campaign} y cuentan "
    "como cero. Si otra campaña lo muestrea, todo parecerá ganancia. Añada las filas, con 0 donde no hubo nada.",
)
OTHER_AREA = warning(
    "protocol_quadrat_size",
    Holds(),
    "Campaign {campaign} has quadrats of {area_m2} m2 for {pool}; the protocol's are {wanted} m2.",
    "La campaña {campaign} tiene cuadrantes de {area_m2} m2 para {pool}; los del protocolo son de {wanted} m2.",
)
ONE_QUADRAT = warning(
    "protocol_quadrats_per_plot",
    Holds(),
    "Plot {plot_id} of contract {contract_id} has one quadrat of {pool} in campaign {campaign}; the protocol "
    "asks for two.",
    "La parcela {plot_id} del contrato {contract_id} tiene un cuadrante de {pool} en la campaña {campaign}; el "
    "protocolo pide dos.",
)
_SAMPLING = Text("how many plots sample the pool {pool}", "cuántas parcelas muestrean el depósito {pool}")
_SAMPLE_BOTH = Text(
    "Add the earlier rows, with 0 where none was found, or leave it out of both.",
    "Añada las filas anteriores, con 0 donde no hubo nada, o quítelo de ambas.",
)


def quadrat_pools_tco2e_ha(
    project: Project[WetlandConfig], plots: Plots, effects: list[MethodEffect] | None = None
) -> dict[str, Floats]:
    """Work out each plot's tCO2e/ha in every harvested pool that counts, as the mean of the plot's quadrats.

    `effects` gains what the sampling of each pool adds to the plots.
    """
    table = project.tables["quadrats"]
    plot = plots.link(project, table)
    # Sums follow this order, so the order of the user's rows changes no bit.
    order = np.lexsort((table.labels("quadrat_id").codes, table.labels("pool").codes, plot))
    order = order[plot[order] >= 0]
    table, plot = table.take(order), plot[order]
    masses = {name: table.numbers(name) for name in eq.DRY_HARVEST.variables}
    dry_kg = np.where(masses["fresh_kg"] == 0, 0.0, eq.DRY_HARVEST(**masses))  # an empty quadrat has no sample
    dry_t_ha = eq.HARVEST_PER_HA(dry_kg=dry_kg, area_m2=table.numbers("area_m2"))
    _observe_rows(project, table, plots.area_m2[plot], dry_t_ha)
    carbon_pct = table.numbers("carbon_pct", project.config.parameters.quadrat_carbon_pct)

    pools: dict[str, Floats] = {}
    for pool, switch in SWITCH_OF_POOL.items():
        rows = np.flatnonzero(table.labels("pool").is_in(pool))
        if switch not in ("herb", *project.config.pools):
            project.observe(NOT_COUNTED, [False] * len(rows[:1]), table, "pool", rows[:1], switch=switch)
        elif len(rows) or pool == switch:
            count = np.bincount(plot[rows], minlength=len(plots))
            harvests = {"dry_t_ha": dry_t_ha[rows], "carbon_pct": carbon_pct[rows]}
            pools[pool] = eq.QUADRAT_POOL.by_group(plot[rows], len(plots), quadrats=count, **harvests)
            observe_sampled(project, plots, pool, count)
            if effects is not None:
                effects.append(MethodEffect(_SAMPLING.format(pool=pool), _SAMPLE_BOTH, 1.0 * (count > 0), pools[pool]))
            _observe_protocol(project, table.take(rows), plots, pool, count)
    return pools


def observe_sampled(project: Project[WetlandConfig], plots: Plots, pool: str, rows_of_plot: Ints) -> None:
    """Warn, once for each campaign and stratum, of plots that have no rows of this pool."""
    lacking = np.flatnonzero(rows_of_plot == 0)
    groups = group_by(plots.campaign[lacking], plots.stratum.codes[lacking])
    first = lacking[groups.first]
    project.observe(
        NOT_SAMPLED, np.bincount(groups.index), plots.table, "plot_id", first, pool=pool, name=plots.stratum[first]
    )


def _observe_rows(project: Project[WetlandConfig], table: InputTable, plot_area_m2: Floats, dry_t_ha: Floats) -> None:
    harvested = table.numbers("fresh_kg") > 0
    for name in ("sample_fresh_g", "sample_dry_g"):
        project.observe(NO_SAMPLE, harvested & (table.left_empty(name) | (table.numbers(name) == 0)), table, name)
    swapped = table.numbers("sample_dry_g") > table.numbers("sample_fresh_g")
    project.observe(DRY_OVER_FRESH, ~swapped, table, "sample_dry_g")
    project.observe(LARGER_THAN_PLOT, table.numbers("area_m2") / plot_area_m2, table, "area_m2")
    judged = np.isfinite(dry_t_ha) & ~table.labels("pool").is_in("dead_wood")
    project.observe(ODD_HARVEST, np.where(judged, dry_t_ha, np.nan), table, "fresh_kg")
    project.observe(ODD_CARBON, table.numbers("carbon_pct"), table, "carbon_pct")


def _observe_protocol(project: Project[WetlandConfig], table: InputTable, plots: Plots, pool: str, count: Ints) -> None:
    """Warn of quadrats whose size, or number in a plot, is not the protocol's."""
    if wanted_m2 := PROTOCOL_AREAS_M2.get(pool):
        area_m2 = table.numbers("area_m2")
        sizes = group_by(table.labels("campaign").codes, np.unique(area_m2, return_inverse=True)[1]).first
        project.observe(
            OTHER_AREA, ~(abs(area_m2[sizes] - wanted_m2) > 0.01), table, "area_m2", sizes, wanted=wanted_m2
        )
        project.observe(ONE_QUADRAT, (count == 0) | (count >= PROTOCOL_QUADRATS), plots.table, "plot_id", pool=pool)
