"""Estimates from remote sensing: beside those of the plots, or in their place."""

import re
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np

from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import SAME_DAY, StratumStock, estimate_strata
from rodal.accounting.project import Project
from rodal.accounting.result_tables import REMOTE_COMPARISONS
from rodal.carbon import shared_equations as shared
from rodal.carbon.days import as_date
from rodal.carbon.groups import combined_key
from rodal.core.rules import Holds, Unique, error, warning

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
UNDATED = error(
    "remote_stock_undated",
    Holds(),
    "Campaign {campaign} has no plots to date it. Give this row a date.",
    "La campaña {campaign} no tiene parcelas que le den fecha. Indique la fecha de esta fila.",
)
DATED_BY_NAME = warning(
    "remote_stock_dated_by_name",
    Holds(),
    "Campaign {campaign} has no plots and no date, so it closes on 31 December. Give this row a date.",
    "La campaña {campaign} no tiene parcelas ni fecha, y cierra el 31 de diciembre. Indique la fecha de esta fila.",
)
NO_LAND = error(
    "remote_stock_outside_contract_life",
    Holds(),
    "No contract of stratum {stratum} is alive on {day}, the date of campaign {campaign}. Correct either date.",
    "Ningún contrato del estrato {stratum} está vigente el {day}, fecha de la campaña {campaign}. Corrija una de las "
    "fechas.",
)


def compare_remote_stocks(project: Project[Any], inventory: Inventory) -> None:
    """Store remote estimates of t/ha beside those of the plots, and warn where the intervals do not overlap."""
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


def with_remote_stocks(
    project: Project[Any], inventory: Inventory, tco2e_per_t: Callable[[str, date], float]
) -> tuple[list[Campaign], list[StratumStock]]:
    """Every campaign and stock in order, with a remote estimate for each stratum that has no plots in its campaign.

    `tco2e_per_t` turns a stratum's above-ground mass on a day into its trees' stock.
    """
    table, land = project.tables["remote_stocks"], inventory.land
    campaigns = {campaign.name: campaign for campaign in inventory.plots.campaigns}
    campaigns |= _remote_campaigns(project, set(campaigns))
    stocks = {(stock.campaign.name, stock.stratum): stock for stock in inventory.stocks}
    mass_t_ha, uncertainty_pct = table.numbers("above_ground_t_ha"), table.numbers("uncertainty_pct")
    strata = table.labels("stratum").lookup(land.find_stratum, -1, np.int32)
    for row, (name, code) in enumerate(zip(table.text("campaign"), strata.tolist(), strict=True)):
        if name not in campaigns or code < 0 or (name, land.strata[code]) in stocks:
            continue
        campaign, stratum, at = campaigns[name], land.strata[code], np.array([row])
        area_ha = float(land.stratum_areas_ha(campaign.day)[code])
        project.observe(NO_LAND, area_ha != 0, table, "stratum", at, day=campaign.day)
        repeated = any(stock.stratum == stratum and stock.campaign.day == campaign.day for stock in stocks.values())
        project.observe(SAME_DAY.expecting(Holds()), not repeated, table, "date", at, name=stratum)
        mean = float(mass_t_ha[row]) * tco2e_per_t(stratum, campaign.day)
        half_width = shared.REMOTE_HALF_WIDTH.number(mean_tco2e_ha=mean, uncertainty_pct=uncertainty_pct[row])
        stocks[name, stratum] = StratumStock(
            campaign, stratum, area_ha, mean, half_width, np.zeros(0, int), remote_t_ha=float(mass_t_ha[row])
        )
    return (
        sorted(campaigns.values(), key=lambda campaign: (campaign.day, campaign.name)),
        sorted(stocks.values(), key=lambda s: (campaigns[s.campaign.name].day, s.campaign.name, s.stratum)),
    )


def _remote_campaigns(project: Project[Any], with_plots: set[str]) -> dict[str, Campaign]:
    """A campaign with no plots closes with its latest image, or else with the year that names it."""
    table, campaigns = project.tables["remote_stocks"], {}
    for name in sorted(set(table.text("campaign")) - with_plots - {None}):
        rows = np.flatnonzero(table.labels("campaign").is_in(name))
        days = table.dates("date")[rows][~table.blank("date")[rows]]
        is_a_year = bool(re.fullmatch(r"(19|2[0-2])[0-9]{2}", name))
        if not len(days) and is_a_year and project.as_of and date(int(name), 12, 31) > project.as_of:
            continue
        project.observe(DATED_BY_NAME if is_a_year else UNDATED, len(days) > 0, table, "date", rows[:1])
        if len(days) or is_a_year:
            campaigns[name] = Campaign(name, as_date(days.max()) if len(days) else date(int(name), 12, 31))
    return campaigns
