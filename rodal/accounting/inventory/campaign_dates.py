"""Each stratum's own date in a campaign, and the mistyped dates that would reorder or stretch a campaign."""

import re
from typing import Any

import numpy as np

from rodal.accounting.project import Project
from rodal.carbon.days import years_of
from rodal.carbon.groups import group_by, maxima
from rodal.core.arrays import Dates, Floats, Ints
from rodal.core.labels import Labels
from rodal.core.rules import Holds, hold
from rodal.core.table import InputTable

STRAY_AFTER_DAYS = 180
"""A crew may come back for a plot some months later. A mistyped year leaves a longer gap."""
MOST_STRAY_DATES = 2

INTERLEAVED = hold(
    "campaigns_interleave",
    Holds(),
    "In stratum {name}, campaign {later} closes after campaign {earlier} but has plots from {first}, before the last "
    "of {earlier} ({last}). One wrong year can swap two campaigns and turn a loss into growth. Check the dates of "
    "both.",
    "En el estrato {name}, la campaña {later} cierra después que la {earlier} pero tiene parcelas desde el {first}, "
    "antes de la última de {earlier} ({last}). Un año equivocado puede invertir dos campañas y convertir una pérdida "
    "en crecimiento. Revise las fechas de ambas.",
)
OUT_OF_ORDER = hold(
    "campaigns_interleave",
    Holds(),
    "In stratum {name}, campaign {later} is dated {last}, after campaign {earlier}, though its name says before. One "
    "wrong year can swap two campaigns and turn a loss into growth. Correct the dates, or the names.",
    "En el estrato {name}, la campaña {later} tiene fecha {last}, posterior a la campaña {earlier}, aunque su nombre "
    "la pone antes. Un año equivocado puede invertir dos campañas y convertir una pérdida en crecimiento. Corrija las "
    "fechas o los nombres.",
)
STRAY_DATE = hold(
    "stray_date",
    Holds(),
    "Plot {plot_id} of contract {contract_id} is dated {date}, and the rest of campaign {campaign} ends on {rest}. "
    "That one date carries the campaign into another year. Correct it.",
    "La parcela {plot_id} del contrato {contract_id} tiene fecha {date}, y el resto de la campaña {campaign} termina "
    "el {rest}. Esa sola fecha lleva la campaña a otro año. Corríjala.",
)


def stratum_days(project: Project[Any], plots: InputTable, campaign: Ints, stratum: Labels, closing: Floats) -> Dates:
    """Give each plot the date of its stratum's latest plot in its campaign. `closing` has the campaigns' day numbers.

    A stratum whose own dates would put its campaigns in another order takes the campaigns' dates, and is held.
    """
    days = np.where(plots.blank("date"), np.nan, plots.dates("date").astype(int))
    visits = group_by(stratum.codes, campaign)
    of_visit, strata = campaign[visits.first], stratum.codes[visits.first]
    first, last = -maxima(-days, visits.index, len(visits)), maxima(days, visits.index, len(visits))
    last = np.where(np.isnan(last), closing[of_visit], last)
    earlier = np.flatnonzero(strata[1:] == strata[:-1])
    later = earlier + 1
    reordered = last[later] <= last[earlier]
    names = plots.labels("campaign")[visits.first]
    interleaved = reordered | (first[later] < last[earlier])
    place = plots, "date", _rows_on(days, last, visits.index)[later]
    about: dict[str, Any] = {
        "name": stratum[visits.first[later]],
        "earlier": names[earlier],
        "later": names[later],
        "holds_from": _as_dates(closing[of_visit[earlier]]),
        "at_stake_tco2e": None,  # far more than this plot's tonnes, and not known
    }
    project.observe(
        INTERLEAVED, ~interleaved, *place, first=_as_dates(first[later]), last=_as_dates(last[earlier]), **about
    )
    named_year = names.lookup(_year_in, np.nan)
    in_order = interleaved | ~(named_year[later] < named_year[earlier])
    project.observe(OUT_OF_ORDER, in_order, *place, last=_as_dates(last[later]), **about)
    _observe_strays(project, plots, days, campaign, visits.index, closing)
    return _as_dates(np.where(np.isin(strata, strata[later[reordered]]), closing[of_visit], last))[visits.index]


def _year_in(name: str) -> float:
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", name)
    return float(years[0]) if len(years) == 1 else np.nan


def _as_dates(day_numbers: Floats) -> Dates:
    return day_numbers.astype("datetime64[D]")


def _rows_on(days: Floats, day_of_group: Floats, group: Ints) -> Ints:
    """Find a row of each group that has the group's day; -1 if none has."""
    rows, found = np.flatnonzero(days == day_of_group[group])[::-1], np.full(len(day_of_group), -1)
    found[group[rows]] = rows
    return found


def _observe_strays(
    project: Project[Any], plots: InputTable, days: Floats, campaign: Ints, visit: Ints, closing: Floats
) -> None:
    """Hold a campaign that one or two dates, long after the rest of their stratum, carry into another year."""
    dated = np.flatnonzero(~np.isnan(days))
    distinct = dated[group_by(visit[dated], np.unique(days[dated], return_inverse=True)[1]).first]
    after_gap = distinct[1:][(np.diff(days[distinct]) > STRAY_AFTER_DAYS) & (np.diff(visit[distinct]) == 0)]
    plot_count = np.bincount(visit)
    late = days >= maxima(days[after_gap], visit[after_gap], len(plot_count))[visit]  # NaN where there is no gap
    few_dates = np.bincount(visit[distinct], late[distinct], len(plot_count)) <= MOST_STRAY_DATES
    late &= (few_dates & (2 * np.bincount(visit, late) <= plot_count))[visit]
    rest = maxima(np.where(late, np.nan, days), campaign, len(closing))
    stray = years_of(_as_dates(closing)) > years_of(_as_dates(np.where(np.isfinite(rest), rest, closing)))
    rows = _rows_on(days, closing, campaign)
    details = {"rest": _as_dates(rest), "holds_from": _as_dates(closing), "at_stake_tco2e": None}
    project.observe(STRAY_DATE, ~stray, plots, "date", rows, **details)
