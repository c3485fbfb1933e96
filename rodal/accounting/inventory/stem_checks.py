"""Rules on field data that is possible but suspect: wrong units and copied plots."""

from typing import Any

import numpy as np

from rodal.accounting.inventory.plots import Plots
from rodal.accounting.inventory.stems import StemRecords, Stems
from rodal.accounting.project import Project
from rodal.carbon.groups import Groups, group_by, maxima, sums
from rodal.carbon.units import M2_PER_HA
from rodal.core.arrays import Floats, Ints
from rodal.core.columns import Between
from rodal.core.rules import Unique, error, warning

# Few forests pass 80 m2/ha, and few stands are stouter than 0.42 m of height for each cm of diameter.
MOST_BASAL_AREA_M2_HA = 80
LEAST_HEIGHT_M_PER_CM = 0.42
MOST_HEIGHT_M_PER_CM = 2.2
"""Above breast height. Close eucalyptus, among the most slender stands, has about 1.5."""
MM_FROM_EXCESS = 2.6
"""Girths put a file up to about this many times over those bounds; millimetres put it further."""
MOST_MASS_T_PER_M2 = 50
"""Of basal area. A solid cylinder of the densest wood would need to be 36 m tall; stands have 3 to 20."""
ABSURD_MASS_T_PER_M2 = 1e12
MOST_COPIED_PCT = 50
BREAST_HEIGHT_M = 1.3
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
CROWDED = warning(
    "implausible_basal_area",
    Between(high=MOST_BASAL_AREA_M2_HA),
    "The plots of campaign {campaign} average {value:.0f} m2/ha of basal area, and few forests pass {high}. "
    "Check that the areas of plots and subplots are in m2, and that no stems are listed twice.",
    "Las parcelas de la campaña {campaign} promedian {value:.0f} m2/ha de área basal, y pocos bosques pasan de {high}. "
    "Compruebe que las áreas de parcelas y subparcelas estén en m2 y que no haya fustes repetidos.",
)
TOO_SLENDER = warning(
    "heights_look_too_tall",
    Between(high=MOST_HEIGHT_M_PER_CM),
    "The stems of campaign {campaign} are too tall for their diameters. If {column} is not in m, or the diameters "
    "not in cm, set units under sources.",
    "Los fustes de la campaña {campaign} son demasiado altos para su diámetro. Si {column} no está en m, o los "
    "diámetros en cm, indique units en sources.",
)
EXTRAPOLATED = warning(
    "height_extrapolated",
    Between(high=1.5),
    "The height curve makes this stem of {dbh_cm} cm {value:.1f} times as tall as any measured in campaign {campaign}. "
    "Check its diameter, or measure its height.",
    "La curva de alturas hace a este fuste de {dbh_cm} cm {value:.1f} veces más alto que el mayor medido en la campaña "
    "{campaign}. Revise su diámetro o mida su altura.",
)
TOO_HEAVY = warning(
    "implausible_biomass",
    Between(high=MOST_MASS_T_PER_M2),
    "The stems of campaign {campaign} weigh {value:.3g} t for each m2 of basal area, and no stand passes {high}. "
    "Check the equations under species: above_ground_kg must give kg, and volume_m3 m3.",
    "Los fustes de la campaña {campaign} pesan {value:.3g} t por m2 de área basal, y ningún rodal pasa de {high}. "
    "Revise las ecuaciones en species: above_ground_kg debe dar kg, y volume_m3, m3.",
)
ABSURDLY_HEAVY = error(
    "absurd_biomass",
    Between(high=ABSURD_MASS_T_PER_M2),
    "The equations give the stems of campaign {campaign} an impossible mass. Correct the formula under species.",
    "Las ecuaciones dan una masa imposible a los fustes de la campaña {campaign}. Corrija la fórmula en species.",
)
REPEATED_CAMPAIGN = warning(
    "repeated_campaign",
    Between(high=MOST_COPIED_PCT),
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


def observe_units(project: Project[Any], stems: Stems, plots: Plots) -> None:
    """Warn of diameters, heights or masses that suggest a wrong unit, for each file, sheet and campaign as a whole."""
    table, plot = stems.counted.table, stems.counted.plot
    files = group_by(table.origin_index, table.labels("campaign").codes)
    dbh_cm, height_m = table.numbers("dbh_cm"), table.numbers("height_m")
    basal_m2_ha = sums(dbh_cm * dbh_cm * stems.per_ha, files.index, len(files)) * np.pi / 4 / M2_PER_HA
    mass_t_per_m2 = sums(stems.above_ground_t * stems.per_ha, files.index, len(files)) / basal_m2_ha
    basal_m2_ha /= _plots_in_each(files, plot)
    measured = np.flatnonzero(height_m > 0)
    group, dbh_cm, height_m = files.index[measured], dbh_cm[measured], height_m[measured]

    def mean(of_measured: Floats) -> Floats:
        return sums(of_measured, group, len(files)) / np.bincount(group, minlength=len(files))

    height_m_per_cm = mean(height_m / dbh_cm)
    stout, crowded = LEAST_HEIGHT_M_PER_CM / height_m_per_cm, np.sqrt(basal_m2_ha / MOST_BASAL_AREA_M2_HA)
    # Heights that fit the diameters clear their unit, and leave the plots' area as the suspect.
    cleared = (height_m_per_cm > MOST_HEIGHT_M_PER_CM / np.pi) | ((stout <= 1) & (crowded > MM_FROM_EXCESS))
    excess = np.where(cleared, np.nan, np.fmax(stout, crowded))
    absurd = mass_t_per_m2 > ABSURD_MASS_T_PER_M2
    for rule, values, column in (
        (LOOKS_LIKE_MM, excess, "dbh_cm"),
        (LOOKS_LIKE_GIRTH, np.where(excess > MM_FROM_EXCESS, np.nan, excess), "dbh_cm"),
        (CROWDED, np.where(cleared, basal_m2_ha, np.nan), None),
        (TOO_SLENDER, mean(height_m - BREAST_HEIGHT_M) / mean(dbh_cm), "height_m"),
        (TOO_HEAVY, np.where(absurd, np.nan, mass_t_per_m2), None),
        (ABSURDLY_HEAVY, mass_t_per_m2, None),
    ):
        project.observe(rule, values, table, column, files.first)

    campaign = table.labels("campaign")
    tallest_m = maxima(height_m, campaign.codes[measured], len(campaign.names))
    project.observe(EXTRAPOLATED, stems.heights.height_m / tallest_m.take(campaign.codes), table, "dbh_cm")


def _plots_in_each(files: Groups, plot: Ints) -> Ints:
    """Count each file's plots. A plot whose stems lie in several files counts in each."""
    starts = np.flatnonzero(np.append(len(plot) > 0, (plot[1:] != plot[:-1]) | (files.index[1:] != files.index[:-1])))
    file = files.index[starts]
    return np.bincount(file[group_by(file, plot[starts]).first], minlength=len(files))


def observe_copies(project: Project[Any], stems: Stems, plots: Plots) -> None:
    """Warn of a campaign or a plot whose diameters repeat another's."""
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

    in_copied_campaign = copied & (copied_pct > MOST_COPIED_PCT)[campaigns.index]
    compared = np.where((count >= MIN_STEMS_TO_COMPARE_PLOTS) & ~in_copied_campaign, same, -1)
    project.observe(REPEATED_PLOT, compared, plots.table, "plot_id", other=other)


def _signatures(stems: StemRecords, plots: int) -> Ints:
    """A number for each plot's set of diameters, whatever their order: the sum of their scrambled bits."""
    bits = stems.table.numbers("dbh_cm").view(np.uint64)
    scrambled = (bits ^ (bits >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    scrambled ^= scrambled >> np.uint64(29)
    signature = np.zeros(plots, np.uint64)
    np.add.at(signature, stems.plot, scrambled)
    return signature
