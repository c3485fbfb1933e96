"""Warnings on field data that is possible but suspect: wrong units, copied plots, and stems that change oddly."""

from typing import Any

import numpy as np

from rodal.carbon.groups import combined_key, group_by, sums
from rodal.carbon.units import DAYS_PER_YEAR, M2_PER_HA
from rodal.core.arrays import Ints
from rodal.core.columns import Between
from rodal.core.rules import Holds, Unique, warning
from rodal.methodologies.project import Project
from rodal.methodologies.shared.plots import Plots
from rodal.methodologies.shared.stems import StemRecords, Stems

# Few forests pass 80 m2/ha, and few stands are stouter than 0.42 m of height for each cm of diameter.
MOST_BASAL_AREA_M2_HA = 80
LEAST_HEIGHT_M_PER_CM = 0.42
MM_FROM_EXCESS = 2.6
"""Girths put a file up to about this many times over those bounds; millimetres put it further."""
MIN_STEMS_TO_COMPARE_PLOTS = 5

LOOKS_LIKE_GIRTH = warning(
    "looks_like_girth",
    Between(high=1),
    "{column} looks like girth in campaign {campaign}: the stems are too thick for their heights or their number. "
    "If so, map it as girth_cm under sources.",
    "{column} parece circunferencia en la campaña {campaign}: los fustes son muy gruesos para su altura o su número. "
    "Si lo es, asígnela a girth_cm en sources.",
)
LOOKS_LIKE_MM = warning(
    "looks_like_mm",
    Between(high=MM_FROM_EXCESS),
    "{column} looks like mm in campaign {campaign}: the stems are far too thick for their heights or their number. "
    "If so, set units under sources.",
    "{column} parece estar en mm en la campaña {campaign}: los fustes son demasiado gruesos para su altura o su "
    "número. Si es así, indique units en sources.",
)
REPEATED_CAMPAIGN = warning(
    "repeated_campaign",
    Between(high=50),
    "{value:.0f} % of the plots of campaign {campaign} repeat the diameters of an earlier campaign. "
    "Check that the file is not a copy.",
    "El {value:.0f} % de las parcelas de la campaña {campaign} repite los diámetros de una campaña anterior. "
    "Compruebe que el archivo no sea una copia.",
)
REPEATED_PLOT = warning(
    "repeated_plot",
    Unique(),
    "Plot {plot_id} of contract {contract_id}, campaign {campaign}, has the same diameters as plot {other}. "
    "Check that it was not pasted twice.",
    "La parcela {plot_id} del contrato {contract_id}, campaña {campaign}, tiene los mismos diámetros que la {other}. "
    "Compruebe que no se pegó dos veces.",
)
SHRANK = warning(
    "stem_shrank",
    Between(high=5 + 1e-9),
    "Tree {tree_id} shrank by {value:.1f} %, from {before} to {dbh_cm} cm. Check both measurements.",
    "El árbol {tree_id} menguó un {value:.1f} %, de {before} a {dbh_cm} cm. Revise ambas mediciones.",
)
GREW_TOO_FAST = warning(
    "stem_grew_too_fast",
    Between(high=7.5),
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


def observe_units(project: Project[Any], stems: Stems, plots: Plots) -> None:
    """Judged for each file, sheet and campaign as a whole, since a unit is wrong for a whole column."""
    table, plot = stems.counted.table, stems.counted.plot
    files = group_by(table.origin_index, table.labels("campaign").codes)
    dbh_cm, height_m = table.numbers("dbh_cm"), table.numbers("height_m")
    plot_counts = np.bincount(files.index[np.flatnonzero(np.diff(plot, prepend=-1))], minlength=len(files))
    basal_m2_ha = sums(dbh_cm * dbh_cm * stems.per_ha, files.index, len(files)) * np.pi / 4 / M2_PER_HA
    measured = np.flatnonzero(height_m > 0)
    group = files.index[measured]
    height_m_per_cm = sums(height_m[measured] / dbh_cm[measured], group, len(files)) / np.bincount(
        group, minlength=len(files)
    )
    excess = np.fmax(
        np.sqrt(basal_m2_ha / np.maximum(plot_counts, 1) / MOST_BASAL_AREA_M2_HA),
        LEAST_HEIGHT_M_PER_CM / height_m_per_cm,
    )
    project.observe(LOOKS_LIKE_MM, excess, table, "dbh_cm", files.first)
    project.observe(LOOKS_LIKE_GIRTH, np.where(excess > MM_FROM_EXCESS, np.nan, excess), table, "dbh_cm", files.first)


def observe_copies(project: Project[Any], stems: Stems, plots: Plots) -> None:
    plot = stems.counted.plot
    count = np.bincount(plot, minlength=len(plots))
    signature = _signatures(stems.counted, len(plots))
    _, same = np.unique(signature, return_inverse=True)

    earliest = np.full(len(plots), len(plots.campaigns))
    np.minimum.at(earliest, same, plots.campaign)
    copied = (earliest[same] < plots.campaign) & (count > 0)
    campaigns = group_by(plots.campaign)
    with_stems = np.maximum(np.bincount(campaigns.index[count > 0], minlength=len(campaigns)), 1)
    copied_pct = 100 * np.bincount(campaigns.index[copied], minlength=len(campaigns)) / with_stems
    project.observe(REPEATED_CAMPAIGN, copied_pct, plots.table, "campaign", campaigns.first)

    def other(row: int) -> str:
        first = int(np.argmax(same == same[row]))
        plot_id, contract, campaign = (plots.table.cell(n, first) for n in ("plot_id", "contract_id", "campaign"))
        return f"{plot_id} ({contract}, {campaign})"

    compared = np.where(count >= MIN_STEMS_TO_COMPARE_PLOTS, same, -1)
    project.observe(REPEATED_PLOT, compared, plots.table, "plot_id", other=other)


def _signatures(stems: StemRecords, plots: int) -> Ints:
    """A number for each plot's set of diameters, whatever their order: the sum of their scrambled bits."""
    bits = stems.table.numbers("dbh_cm").view(np.uint64)
    scrambled = (bits ^ (bits >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    scrambled ^= scrambled >> np.uint64(29)
    signature = np.zeros(plots, np.uint64)
    np.add.at(signature, stems.plot, scrambled)
    return signature


def observe_remeasurement(project: Project[Any], records: StemRecords, plots: Plots) -> None:
    """On permanent plots, each stem against its own previous record."""
    table = records.table
    stem = combined_key(*(table.labels(name).codes for name in ("contract_id", "plot_id", "tree_id", "stem_id")))
    order = np.argsort(combined_key(stem, plots.campaign[records.plot]), kind="stable")
    follows = stem[order[1:]] == stem[order[:-1]]
    now, before = order[1:][follows], order[:-1][follows]
    dbh_cm = np.where(records.alive, table.numbers("dbh_cm"), np.nan)
    days = plots.table.dates("date")[records.plot]
    years = (days[now] - days[before]) / np.timedelta64(1, "D") / DAYS_PER_YEAR
    project.observe(SHRANK, 100 * (1 - dbh_cm[now] / dbh_cm[before]), table, "dbh_cm", now, before=dbh_cm[before])
    project.observe(GREW_TOO_FAST, (dbh_cm[now] - dbh_cm[before]) / years, table, "dbh_cm", now, before=dbh_cm[before])
    was, is_now = records.species[before], records.species[now]
    same_species = (was.codes == is_now.codes) | ~records.alive[now]
    project.observe(CHANGED_SPECIES, same_species, table, "species", now, before=was, now=is_now)
    stayed_dead = records.alive[before] | ~records.alive[now]
    project.observe(CAME_BACK_TO_LIFE, stayed_dead, table, "status", now, before=table.labels("status")[before])
