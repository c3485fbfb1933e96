"""Comparing estimates from remote sensing with those of the plots."""

from typing import Any

import numpy as np

from rodal.carbon.groups import combined_key
from rodal.core.rules import Holds, Unique, error, warning
from rodal.methodologies.project import Project
from rodal.methodologies.shared.inventory import Inventory
from rodal.methodologies.shared.result_tables import REMOTE_COMPARISONS
from rodal.methodologies.shared.strata import estimate_strata

DISAGREES = warning(
    "remote_stock_disagrees",
    Holds(),
    "Remote sensing gives stratum {stratum} {above_ground_t_ha} t/ha ± {uncertainty_pct} % in campaign {campaign}, and "
    "the plots {plots_t_ha:.1f} ± {plots_half_t_ha:.1f} t/ha: the intervals do not overlap. The plots are credited; "
    "check both.",
    "La teledetección da al estrato {stratum} {above_ground_t_ha} t/ha ± {uncertainty_pct} % en la campaña {campaign}, "
    "y las parcelas {plots_t_ha:.1f} ± {plots_half_t_ha:.1f} t/ha: los intervalos no se solapan. Se acreditan las "
    "parcelas; revise ambos.",
)
SPELT_TWICE = error(
    "repeated_key",
    Unique(),
    "Stratum {stratum} has another row for campaign {campaign}, spelt otherwise. Keep one.",
    "El estrato {stratum} tiene otra fila en la campaña {campaign}, escrita de otro modo. Deje una.",
)


def compare_remote_stocks(project: Project[Any], inventory: Inventory) -> None:
    table = project.tables["remote_stocks"]
    if not len(table):
        return
    campaign, stratum = table.labels("campaign"), inventory.land.strata_in(project, table)
    spellings = np.unique(combined_key(campaign.codes, table.labels("stratum").codes), return_index=True)[1]
    key = np.where(stratum.blank, -1, combined_key(campaign.codes, stratum.codes))
    project.observe(SPELT_TWICE, key[spellings], table, "stratum", spellings)

    mass_t_ha = inventory.stems.plot_above_ground_t_ha
    estimates = estimate_strata(inventory.land, inventory.plots, mass_t_ha, inventory.method.estimator)
    of_plots = {(e.campaign.name, e.stratum): (e.mean_tco2e_ha, e.half_width_tco2e_ha) for e in estimates}
    keys = zip(campaign.strings(), stratum.strings(), strict=True)
    plots_t_ha, plots_half_t_ha = np.array([of_plots.get(key, (np.nan, np.nan)) for key in keys]).T
    remote_t_ha, uncertainty = table.numbers("above_ground_t_ha"), table.numbers("uncertainty_pct")
    apart = np.abs(remote_t_ha - plots_t_ha) > remote_t_ha * uncertainty / 100 + plots_half_t_ha
    project.observe(
        DISAGREES, ~apart, table, "above_ground_t_ha", plots_t_ha=plots_t_ha, plots_half_t_ha=plots_half_t_ha
    )
    project.store(
        REMOTE_COMPARISONS,
        campaign=campaign,
        stratum=stratum,
        above_ground_t_ha=remote_t_ha,
        uncertainty_pct=uncertainty,
        source=table.labels("source"),
        plots_above_ground_t_ha=plots_t_ha,
        plots_uncertainty_pct=100 * plots_half_t_ha / plots_t_ha,
        intervals_overlap=np.where(np.isnan(plots_t_ha), np.nan, ~apart),
    )
