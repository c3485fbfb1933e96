"""A yield table, year by year, and the carbon that its cuts leave in wood products."""

import numpy as np

from rodal.carbon.equation import Equation
from rodal.core.arrays import Floats, Ints

PRODUCTS_TCO2E = (
    "cut_t * (1 - waste_pct / 100) * carbon_fraction * 44 / 12"
    " * (long_lived_pct + medium_lived_pct * max(0, 20 - age_years) / 20) / 100"
)
"""What a cut still stores at an age, as a formula that a workbook can show. Product lives as in Winjum et al. 1998."""
CUT = Equation("cut_t_ha = before_cut_t_ha * cut_share")


def yearly_stocks(years: Ints, before_cut: Floats, cut_share: Floats, last_year: int) -> tuple[Floats, Floats]:
    """What stands after each year's cut, and what was cut, for years 0 to `last_year`. `years` ascends from 0.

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
