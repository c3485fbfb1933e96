"""Herbs, aquatic plants and dead matter, from harvested quadrats. The draft's eq. 3 to 5."""

import numpy as np

from rodal.accounting.inventory.method_changes import MethodEffect
from rodal.accounting.inventory.plots import Plots
from rodal.accounting.inventory.quadrats import quadrats_table, read_harvests
from rodal.accounting.project import Project
from rodal.carbon.groups import group_by
from rodal.core.arrays import Floats, Ints
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.core.table import InputTable
from rodal.methodologies.bcr_wetlands.config import WetlandConfig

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

QUADRATS = quadrats_table(tuple(SWITCH_OF_POOL), Text("47", "47"))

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
    harvests = read_harvests(project, plots)
    table = harvests.table
    pools: dict[str, Floats] = {}
    for pool, switch in SWITCH_OF_POOL.items():
        rows = np.flatnonzero(table.labels("pool").is_in(pool))
        if switch not in ("herb", *project.config.pools):
            project.observe(NOT_COUNTED, [False] * len(rows[:1]), table, "pool", rows[:1], switch=switch)
        elif len(rows) or pool == switch:
            pools[pool], count = harvests.of_plots(pool, project.config.parameters.quadrat_carbon_pct)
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


def _observe_protocol(project: Project[WetlandConfig], table: InputTable, plots: Plots, pool: str, count: Ints) -> None:
    """Warn of quadrats whose size, or number in a plot, is not the protocol's."""
    if wanted_m2 := PROTOCOL_AREAS_M2.get(pool):
        area_m2 = table.numbers("area_m2")
        sizes = group_by(table.labels("campaign").codes, np.unique(area_m2, return_inverse=True)[1]).first
        project.observe(
            OTHER_AREA, ~(abs(area_m2[sizes] - wanted_m2) > 0.01), table, "area_m2", sizes, wanted=wanted_m2
        )
        project.observe(ONE_QUADRAT, (count == 0) | (count >= PROTOCOL_QUADRATS), plots.table, "plot_id", pool=pool)
