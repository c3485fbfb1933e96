"""Dates as people type them. Day or month first is judged on the whole column."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache

from rodal.core.names import plain
from rodal.intake.readers.cells import Cell, shown
from rodal.intake.settings import MONTHS

_TIME = re.compile(
    r"(?:T|,?\s+)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?\s?m\.?|h(?:r?s)?\.?)?"
    r"\s*(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_IN_FIGURES = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{1,4})", re.ASCII)
_COMPACT = re.compile(r"((?:19|2\d)\d\d)(\d\d)(\d\d)", re.ASCII)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
_SERIAL_EPOCH = date(1899, 12, 30)
_SERIALS = range(18264, 73051)  # 1950 to 2099; a year or a measure that strayed here is no date
_YEARS = range(1900, 2301)
_LONGEST_DATE = 64


@lru_cache(maxsize=4096)
def both_ways(cell: Cell) -> tuple[date | None, date | None]:
    """Read a cell as a date, day first and month first; None where that fails. Most spellings give one date twice."""
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
        return (day, day) if day.year in _YEARS else (None, None)
    text = shown(cell)
    if len(text) > _LONGEST_DATE:
        return None, None
    text = _TIME.sub("", " ".join(text.lstrip("'").split()))
    if figures := _IN_FIGURES.fullmatch(text):
        first, _, second, third = figures.groups()
        if len(first) <= 2:
            return _date(third, second, first), _date(third, first, second)
        found = _date(first, second, third)
    elif compact := _COMPACT.fullmatch(text):
        found = _date(*compact.groups())
    elif serial := _SERIAL.fullmatch(text):
        found = _SERIAL_EPOCH + timedelta(int(serial[1])) if int(serial[1]) in _SERIALS else None
    else:
        found = _with_month_name(text)
    return found, found


def year_if_date(cell: Cell) -> Cell:
    """Replace a planting date with its year. Bare digits are left alone, since 20200 is a slip and not a serial."""
    if not isinstance(cell, date | str) or shown(cell).isdigit():
        return cell
    day = next(filter(None, both_ways(cell)), None)
    return day.year if day else cell


def _with_month_name(text: str) -> date | None:
    parts = re.findall(r"[a-z]+|[0-9]+", plain(text))
    # The last, since a weekday before it may look like a month: mar. 3 de junio.
    months = [MONTHS[part] for part in parts if part in MONTHS]
    numbers = [part for part in parts if part.isdigit()]
    if not months or len(numbers) != 2:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _date(year, str(months[-1]), day)


def _date(year: str, month: str, day: str) -> date | None:
    full_year = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    try:
        return date(full_year, int(month), int(day)) if full_year in _YEARS else None
    except (ValueError, OverflowError):
        return None
