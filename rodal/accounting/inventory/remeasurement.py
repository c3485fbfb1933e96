"""Rules on permanent plots: stems that change oddly, appear or vanish, and plots that are not measured again."""

from typing import Any

import numpy as np

from rodal.accounting.inventory.plots import Plots
from rodal.accounting.inventory.stems import StemRecords
from rodal.accounting.project import Project
from rodal.accounting.scope import rows_matching
from rodal.carbon.groups import combined_key, group_by, maxima, positions_in
from rodal.carbon.units import DAYS_PER_YEAR
from rodal.core.arrays import Bools, Floats, Ints
from rodal.core.columns import Between
from rodal.core.labels import Labels
from rodal.core.rules import Holds, hold, warning
from rodal.intake.tables import PLOT_KEY_NAMES, STATUSES

MOST_GROWTH_CM_YR = 7.5

SHRANK = warning(
    "stem_shrank",
    Between(high=5 + 1e-9),
    "Tree {tree_id} shrank by {value:.1f} %, from {before} to {dbh_cm} cm. Check both measurements.",
    "El árbol {tree_id} menguó un {value:.1f} %, de {before} a {dbh_cm} cm. Revise ambas mediciones.",
)
GREW_TOO_FAST = warning(
    "stem_grew_too_fast",
    Between(high=MOST_GROWTH_CM_YR),
    "Tree {tree_id} grew {value:.1f} cm a year, from {before} to {dbh_cm} cm. Check both measurements.",
    "El árbol {tree_id} creció {value:.1f} cm al año, de {before} a {dbh_cm} cm. Revise ambas mediciones.",
)
CHANGED_SPECIES = warning(
    "stem_changed_species",
    Holds(),
    "Tree {tree_id} was {before} and is now {now}. Check its tag and its species.",
    "El árbol {tree_id} era {before} y ahora es {now}. Revise su placa y su especie.",
)
CAME_BACK_TO_LIFE = warning(
    "stem_came_back_to_life",
    Holds(),
    "Tree {tree_id} is alive, but was {before} in an earlier campaign. Check its tag and its status.",
    "El árbol {tree_id} está vivo, pero figuraba como {before} en una campaña anterior. Revise su placa y su estado.",
)
NOT_REMEASURED = warning(
    "permanent_plot_not_remeasured",
    Holds(),
    "Permanent plot {plot_id} of contract {contract_id} is not in campaign {when}. If it has no trees left, list it, "
    "so that it counts as zero; if it could not be measured, give the reason in exclusions.",
    "La parcela permanente {plot_id} del contrato {contract_id} no está en la campaña {when}. Si se quedó sin árboles, "
    "inclúyala para que cuente como cero; si no se pudo medir, indique el motivo en exclusions.",
)
APPEARED = hold(
    "stem_appeared",
    Holds(),
    "Tree {tree_id} of plot {plot_id}, contract {contract_id}, has {dbh_cm} cm in campaign {campaign} and no size in "
    "{when}. A new stem could have reached {most:.1f} cm. If it was missed then, add it there; if it was retagged, "
    "give it one number in both.",
    "El árbol {tree_id} de la parcela {plot_id}, contrato {contract_id}, mide {dbh_cm} cm en la campaña {campaign} y "
    "no se midió en {when}. Un fuste nuevo habría llegado a {most:.1f} cm. Si se omitió entonces, añádalo allí; si "
    "cambió de placa, dele el mismo número en ambas.",
)
VANISHED = warning(
    "stem_vanished",
    Holds(),
    "Tree {tree_id} of plot {plot_id}, contract {contract_id}, was alive in campaign {campaign} and has no row in "
    "{when}, so it counts as lost. List it there, with its diameter or its status.",
    "El árbol {tree_id} de la parcela {plot_id}, contrato {contract_id}, estaba vivo en la campaña {campaign} y no "
    "tiene fila en {when}, así que cuenta como perdido. Inclúyalo allí, con su diámetro o su estado.",
)


def observe_remeasurement(project: Project[Any], records: StemRecords, plots: Plots) -> None:
    """Check each stem of a permanent plot against its own previous record."""
    _observe_dropped_plots(project, plots)
    table = records.table
    stem = combined_key(plots.ground[records.plot], *(table.labels(name).codes for name in ("tree_id", "stem_id")))
    # By the plot's own date: one wrong date can put whole campaigns out of order.
    order = np.argsort(combined_key(stem, np.unique(plots.days, return_inverse=True)[1][records.plot]), kind="stable")
    follows = stem[order[1:]] == stem[order[:-1]]
    now, before = order[1:][follows], order[:-1][follows]
    dbh_cm = np.where(records.alive, table.numbers("dbh_cm"), np.nan)
    years = _years_between(plots, records.plot[before], records.plot[now])
    project.observe(SHRANK, 100 * (1 - dbh_cm[now] / dbh_cm[before]), table, "dbh_cm", now, before=dbh_cm[before])
    project.observe(GREW_TOO_FAST, (dbh_cm[now] - dbh_cm[before]) / years, table, "dbh_cm", now, before=dbh_cm[before])
    was, is_now = records.species[before], records.species[now]
    same_species = (was.codes == is_now.codes) | ~records.alive[now]
    project.observe(CHANGED_SPECIES, same_species, table, "species", now, before=was, now=is_now)
    status = table.labels("status")[before]
    revived = status.is_in(*(word for word in STATUSES if word != "alive")) & records.alive[now]
    project.observe(CAME_BACK_TO_LIFE, ~revived, table, "status", now, before=status)
    # A stem that was only ever listed as dead or missing has no earlier size either.
    alive = records.alive[order]
    last_alive = order[np.maximum.accumulate(np.where(alive, np.arange(len(order)), 0))][:-1][follows]
    had_lived = records.alive[last_alive] & (stem[last_alive] == stem[now])
    _observe_turnover(project, records, plots, dbh_cm, before, now[had_lived])


def _years_between(plots: Plots, earlier: Ints, later: Ints) -> Floats:
    return np.asarray((plots.days[later] - plots.days[earlier]) / np.timedelta64(1, "D") / DAYS_PER_YEAR)


def _observe_turnover(
    project: Project[Any], records: StemRecords, plots: Plots, dbh_cm: Floats, before: Ints, now: Ints
) -> None:
    """Hold stems that appear too thick to be recruits, and warn of those that vanish with no status."""
    earlier, later = plots.revisits
    previous, following = np.full((2, len(plots)), -1)
    previous[later], following[earlier] = earlier, later
    table, plot, campaign = records.table, records.plot, plots.table.labels("campaign")

    def unpaired(paired: Ints, other_visit: Ints) -> Ints:
        """The living stems with no record at their plot's other visit, and not excluded there."""
        lone: Bools = (dbh_cm > 0) & (other_visit[plot] >= 0)
        lone[paired] = False
        rows = np.flatnonzero(lone)
        if len(rows) and (exclusions := project.tables.get("exclusions")):
            there = table.take(rows).with_columns(campaign=campaign[other_visit[plot[rows]]])
            return rows[rows_matching(exclusions, there, (*PLOT_KEY_NAMES, "tree_id")) < 0]
        return rows

    new, gone = unpaired(now, previous), unpaired(before, following)
    # A tree whose stems were numbered anew has neither gained nor lost one.
    tree = table.labels("tree_id").codes
    new_trees, gone_trees = [plot[new], tree[new]], [following[plot[gone]], tree[gone]]
    new, gone = new[positions_in(gone_trees, new_trees) < 0], gone[positions_in(new_trees, gone_trees) < 0]
    project.observe(VANISHED, np.zeros(len(gone), bool), table, "tree_id", gone, when=campaign[following[plot[gone]]])

    last = previous[plot[new]]
    smallest_cm = -maxima(-dbh_cm, plots.campaign[plot], len(plots.campaigns))[plots.campaign[last]]
    # Under the least diameter that counts, a crew need not have recorded it.
    most_cm = np.fmax(smallest_cm, project.config.parameters.min_dbh_cm)
    most_cm += MOST_GROWTH_CM_YR * _years_between(plots, last, plot[new])
    details = {"when": campaign[last], "most": most_cm, "holds_from": plots.days[plot[new]]}
    project.observe(APPEARED, ~(dbh_cm[new] > most_cm), table, "dbh_cm", new, **details)


def _observe_dropped_plots(project: Project[Any], plots: Plots) -> None:
    """Warn of permanent plots that are not measured again: leaving out the one that burnt would raise the mean."""
    farm = combined_key(plots.stratum.codes, plots.lineage)
    visits = group_by(farm, plots.campaign)
    contract, campaign = (np.append(codes[visits.first], -1) for codes in (farm, plots.campaign))
    following = np.where(contract[1:] == contract[:-1], campaign[1:], -1)[visits.index]
    ground = [farm, plots.ground]
    kept = (following < 0) | (positions_in([*ground, plots.campaign], [*ground, following]) >= 0)
    when = Labels.encoded(following, [campaign.name for campaign in plots.campaigns])
    if not kept.all() and (exclusions := project.tables.get("exclusions")):
        kept |= rows_matching(exclusions, plots.table.with_columns(campaign=when), PLOT_KEY_NAMES) >= 0
    project.observe(NOT_REMEASURED, kept, plots.table, "plot_id", when=when)
