"""A yield table, filled in year by year: what stands and what is cut."""

import numpy as np

from rodal.carbon.shared_equations import CUT
from rodal.core.arrays import Floats, Ints


def yearly_stocks(years: Ints, before_cut: Floats, cut_share: Floats, last_year: int) -> tuple[Floats, Floats]:
    """Give the stock after each year's cut, and the cut, for years 0 to `last_year`. `years` ascends from 0.

    A year left out lies on the line from the last stock after its cut to the next before its cut. Past the last row
    the stock stays level.
    """
    cut = np.zeros(last_year + 1)
    cut[years] = CUT(before_cut_t_ha=before_cut, cut_share=cut_share)
    after_cut = before_cut - cut[years]
    every = np.arange(last_year + 1)
    row = np.searchsorted(years, every, side="right") - 1
    slope = np.append((before_cut[1:] - after_cut[:-1]) / np.diff(years), 0.0)
    return after_cut[row] + slope[row] * (every - years[row]), cut
