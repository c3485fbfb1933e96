"""Counting days. An interval runs from the end of the day `after` to the end of the day `through`."""

import calendar
from datetime import date, timedelta

import numpy as np

from rodal.core.arrays import Dates, Floats, Ints

NEVER = np.datetime64("2999-12-31")
ONE_DAY = timedelta(days=1)


def as_date(day: np.datetime64) -> date:
    """Convert a NumPy day to Python's date."""
    return date.fromordinal(int(day.astype("datetime64[D]").astype(int)) + date(1970, 1, 1).toordinal())


def years_of(days: Dates) -> Ints:
    """Give each day's calendar year."""
    return np.asarray(days.astype("datetime64[Y]").astype(int) + 1970)


def first_of_january(years: Floats | Ints) -> Dates:
    """Give the first day of each calendar year."""
    return (years - 1970).astype("datetime64[Y]").astype("datetime64[D]")


def days_in_year(year: int) -> int:
    """365, or 366 in a leap year."""
    return 365 + calendar.isleap(year)


def years_later(day: date, years: int) -> date:
    """Give a day's anniversary; that of 29 February is the 28th in a common year."""
    year = min(day.year + years, date.max.year)
    return day.replace(year=year, day=min(day.day, calendar.monthrange(year, day.month)[1]))


def vintages(after: date, through: date) -> range:
    """List the calendar years in which the interval has a day."""
    return range((after + ONE_DAY).year, through.year + 1)


def days_by_vintage(after: date, through: date) -> dict[int, int]:
    """Count the interval's days in each calendar year."""
    return {
        year: (min(through, date(year, 12, 31)) - max(after, date(year - 1, 12, 31))).days
        for year in vintages(after, through)
    }


def days_alive(starts: Dates, ends: Dates, after: date, through: date) -> Ints:
    """For each vintage (rows) and life (columns; both its days included), the days that lie in the interval."""
    years = np.array(vintages(after, through))
    first = np.maximum(first_of_january(years), np.datetime64(after + ONE_DAY))[:, None]
    last = np.minimum(first_of_january(years + 1) - 1, np.datetime64(through))[:, None]
    days: Ints = (np.minimum(last, ends) - np.maximum(first, starts)).astype(int) + 1
    return np.maximum(days, 0)
