"""Rules on each stratum's change: too fast for growth, not borne out by its plots, within its error, or a collapse."""

import math
from datetime import date
from typing import Any

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.changes import Change, paired_change
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.inventory.strata import StratumStock
from rodal.accounting.project import Project
from rodal.carbon.days import years_of
from rodal.carbon.groups import maxima, positions_in
from rodal.carbon.sampling import pooled_half_width_tco2e
from rodal.core.arrays import Floats
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.rules import Holds, hold, warning

MOST_GAIN_T_HA_YR = 50
_NOISE_TCO2E = 1e-6
_FAR_UNDER_THE_CUT = 0.25

TOO_FAST = hold(
    "growth_too_fast",
    Between(high=MOST_GAIN_T_HA_YR),
    "Stratum {name} gains {gain_t_ha:.1f} t/ha above ground by campaign {when}, at {value:.0f} t/ha a year, and no "
    "forest passes {high}. Check its opening stock, its dates, the plots' areas, and that the diameters are no girths.",
    "El estrato {name} gana {gain_t_ha:.1f} t/ha de masa aérea hasta la campaña {when}, a {value:.0f} t/ha al año, y "
    "ningún bosque pasa de {high}. Revise sus existencias iniciales, sus fechas, el área de las parcelas y que los "
    "diámetros no sean circunferencias.",
)
NOT_BORNE_OUT = hold(
    "remeasured_plots_give_less",
    Holds(),
    "Stratum {name} is credited {credited:.1f} tCO2e in campaign {when}, but its {pairs} plots that were measured "
    "twice give {paired:.1f} ± {half_width:.1f}. The rest comes from plots that were dropped or added. Measure the "
    "same plots.",
    "Al estrato {name} se le acreditan {credited:.1f} tCO2e en la campaña {when}, pero sus {pairs} parcelas medidas "
    "dos veces dan {paired:.1f} ± {half_width:.1f}. El resto viene de parcelas que se quitaron o añadieron. Mida las "
    "mismas.",
)
WITHIN_ERROR = warning(
    "change_within_error",
    Holds(),
    "The change of stratum {name} in campaign {when}, {change:.1f} tCO2e, is smaller than its half-width, "
    "{half_width:.1f}, so it may be chance. Measure more plots, or permanent ones.",
    "El cambio del estrato {name} en la campaña {when}, {change:.1f} tCO2e, es menor que su semiamplitud, "
    "{half_width:.1f}, y puede deberse al azar. Mida más parcelas, o parcelas permanentes.",
)
COLLAPSED = warning(
    "unexplained_loss",
    Holds(),
    "Contract {contract_id} has lost {lost_pct:.0f} % of its {what} by campaign {when}, with no thinning or "
    "disturbance on record to explain it. Check its plots, and record what happened.",
    "El contrato {contract_id} ha perdido el {lost_pct:.0f} % de sus {what} hasta la campaña {when}, sin raleo ni "
    "perturbación registrados que lo expliquen. Revise sus parcelas y registre lo que ocurrió.",
)
_LOST = Text("stock", "existencias"), Text("living stems", "fustes vivos")


def observe_changes(project: Project[Any], inventory: Inventory, account: Account) -> None:
    """Judge every change that the account credits. Call it once they are discounted, and after `store_timing`."""
    plots, records = inventory.plots, inventory.stems.records
    living = np.bincount(records.plot[records.alive], minlength=len(plots)).astype(float)
    recorded = np.bincount(records.plot, minlength=len(plots)).astype(float)
    last: dict[str, StratumStock] = {}
    for stock in inventory.stocks:
        _observe_collapse(project, inventory, account, last.get(stock.stratum), stock, living, recorded)
        last[stock.stratum] = stock
    for change in account.changes.values():
        if change.now:
            _observe_rate(project, inventory, change, change.now)
            _observe_error(project, inventory, change, change.now)


def _above_ground_t_ha(inventory: Inventory, stock: StratumStock) -> float:
    return stock.mean_of(inventory.stems.plot_above_ground_t_ha) if stock.contracts else stock.remote_t_ha


def _observe_rate(project: Project[Any], inventory: Inventory, change: Change, now: StratumStock) -> None:
    """Work out the yearly gain of the land that is there at the end, each tract from its own opening."""
    span, tracts = change.span, inventory.land.tracts(change.span.stratum)
    tracts, now_t_ha = tracts.take(tracts.alive_on(span.through)), _above_ground_t_ha(inventory, now)
    if not now_t_ha > 0:
        return
    before_t_ha = _above_ground_t_ha(inventory, change.before) if change.before else 0.0
    opening_t_ha = np.append(change.joined_tco2e_ha * (now_t_ha / now.mean_tco2e_ha), before_t_ha)
    gain_t_ha = (
        now_t_ha - float(tracts.area_ha @ opening_t_ha[positions_in([change.joined], [tracts.row])]) / now.area_ha
    )
    years = float(tracts.hectare_years(span.after, span.through).sum()) / now.area_ha
    project.observe(
        *(TOO_FAST, gain_t_ha / years, inventory.plots.table, None, np.array([-1])),
        name=span.stratum,
        when=span.period,
        gain_t_ha=gain_t_ha,
        at_stake_tco2e=max(change.change_tco2e, 0.0),
        holds_from=span.through,
    )


def _moved_tco2e(inventory: Inventory, change: Change, before: StratumStock, now: StratumStock) -> float:
    """Work out the change that comes from land which joined or left, each at its own contract's mean."""
    land, span = inventory.land, change.span
    tracts, members = land.tracts(span.stratum), land.rows_of(span.stratum)
    moved = -float(land.joining_ha[change.joined] @ change.joined_tco2e_ha)
    for sign, stock, other_day in ((1, now, span.after), (-1, before, span.through)):
        only_then = tracts.take(tracts.alive_on(stock.campaign.day) & ~tracts.alive_on(other_day))
        means = maxima(stock.of_contracts_tco2e_ha(land), land.ground[members], len(land.ground))
        moved += sign * float(only_then.area_ha @ means[land.ground[only_then.row]])
    return moved


def _observe_error(project: Project[Any], inventory: Inventory, change: Change, now: StratumStock) -> None:
    """Set the change beside its own half-width and, on permanent plots, beside that of the plots measured twice."""
    land, span, before = inventory.land, change.span, change.before
    about: dict[str, Any] = {"name": span.stratum, "when": span.period}
    place = inventory.plots.table, None, np.array([-1])
    half_width = math.hypot(*(stock.area_ha * stock.half_width_tco2e_ha for stock in (before, now) if stock))
    if before and project.config.plots == "permanent":
        tracts = land.tracts(span.stratum)
        stayed_ha = float(tracts.area_ha[tracts.alive_on(span.after) & tracts.alive_on(span.through)].sum())
        if paired := paired_change(inventory, before, now, stayed_ha):
            paired_half_width = pooled_half_width_tco2e(paired.samples)
            half_width = paired_half_width if change.remeasured else half_width
            credited = change.change_tco2e - max(change.discount_tco2e, 0.0)
            expected = stayed_ha * paired.mean_tco2e_ha + _moved_tco2e(inventory, change, before, now)
            allowed = max(abs(credited) * project.config.parameters.materiality_pct / 100, paired_half_width)
            project.observe(
                *(NOT_BORNE_OUT, not credited - expected > allowed + _NOISE_TCO2E, *place),
                **about,
                credited=credited,
                pairs=len(paired.now),
                paired=expected,
                half_width=paired_half_width,
                at_stake_tco2e=credited - expected,
                holds_from=span.through,
            )
    project.observe(
        *(WITHIN_ERROR, not abs(change.change_tco2e) < half_width - _NOISE_TCO2E, *place),
        **about,
        change=change.change_tco2e,
        half_width=half_width,
        at_stake_tco2e=abs(change.change_tco2e),
    )


def _observe_collapse(
    project: Project[Any],
    inventory: Inventory,
    account: Account,
    before: StratumStock | None,
    now: StratumStock,
    living: Floats,
    recorded: Floats,
) -> None:
    """Warn of each contract that has half the stock or living stems that it had, or half its first stems dead."""
    land, own = inventory.land, now.contracts
    if not own:
        return
    kept_stock, kept_stems = np.ones(len(own.rows)), own.means_of(living[now.plot_rows])
    kept_stems /= own.means_of(recorded[now.plot_rows])
    lost_tco2e_ha, living_per_m2 = now.mean_tco2e_ha - own.mean, living / inventory.plots.area_m2
    if before and (old := before.contracts):
        was = positions_in([land.ground[old.rows]], [land.ground[own.rows]])
        # One temporary plot beside another says little about a farm.
        alike = (was >= 0) & ((project.config.plots == "permanent") | (np.minimum(old.plots[was], own.plots) > 1))
        kept_stock = np.where(alike, own.mean / old.mean[was], 1.0)
        stems = own.means_of(living_per_m2[now.plot_rows]) / old.means_of(living_per_m2[before.plot_rows])[was]
        kept_stems = np.where(alike, stems, np.where(was >= 0, 1.0, kept_stems))
        lost_tco2e_ha = np.where(alike, old.mean[was] - own.mean, lost_tco2e_ha)
    kept = np.fmin(kept_stock, kept_stems)
    collapsed, after = kept <= 0.5 + 1e-9, before.campaign.day if before else date.min
    if not collapsed.any():
        return
    if (left := _left_by_cuts(project, inventory, now.stratum, after, now.campaign.day)) is not None:
        collapsed &= kept < left * _FAR_UNDER_THE_CUT
    for event in account.disturbances:
        if after <= event.day <= now.campaign.day and not event.planned:
            collapsed &= ~event.harmed(land)[own.rows]
    project.observe(
        *(COLLAPSED, ~collapsed, land.table, "contract_id", own.rows),
        when=now.campaign.name,
        lost_pct=100 * (1 - kept),
        what=[_LOST[not stock <= stems] for stock, stems in zip(kept_stock, kept_stems, strict=True)],
        at_stake_tco2e=np.maximum(lost_tco2e_ha, 0) * land.area_ha[own.rows],
    )


def _left_by_cuts(
    project: Project[Any], inventory: Inventory, stratum: str, after: date, through: date
) -> float | None:
    """Give the share of a stratum that its cuts of these years leave; None with no cut. A harvest may take it all."""
    code, cut_pct = inventory.land.strata.index(stratum), list[float]()
    for name, column in (("thinnings", "removed_pct"), ("growth", "harvest_pct"), ("harvests", None)):
        if table := project.tables.get(name):
            years = years_of(table.dates("date")) if "date" in table else table.numbers("year")
            cut = table.labels("stratum").lookup(inventory.land.find_stratum, -1, np.int32) == code
            taken_pct = table.numbers(column) if column else np.full(len(table), 100.0)
            if name == "growth":
                years = years + project.config.start_date.year - 1
                cut &= table.labels("scenario").is_in("project")
            cut_pct += taken_pct[cut & (taken_pct > 0) & (after.year <= years) & (years <= through.year)].tolist()
    return math.prod(1 - pct / 100 for pct in cut_pct) if cut_pct else None
