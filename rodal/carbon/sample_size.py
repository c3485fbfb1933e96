"""How many plots a campaign needs, and how they are shared out."""

import math
from collections.abc import Callable

import numpy as np

from rodal.carbon import shared_equations as shared
from rodal.carbon.sampling import quantile
from rodal.carbon.units import M2_PER_HA
from rodal.core.arrays import Floats, Ints

LARGE_SAMPLE = 30
_ROUNDING = 1e-9


def rounded_up(plots: Floats | float) -> Ints:
    """Round plots up, without the extra one that floating point asks for: 1 % of 35 ha is 7 plots of 500 m², not 8."""
    return np.asarray(np.ceil(np.asarray(plots) - _ROUNDING), dtype=int)


def plots_that_fit(area_ha: Floats | float, plot_area_m2: float) -> Ints:
    """Count the whole plots that fit in an area."""
    return np.asarray(np.floor(np.asarray(area_ha) * M2_PER_HA / plot_area_m2 + _ROUNDING), dtype=int)


def plots_at_intensity(area_ha: Floats | float, intensity_pct: float, plot_area_m2: float) -> Floats:
    """Count the plots that cover this percentage of an area, not yet rounded."""
    return np.asarray(area_ha * M2_PER_HA * intensity_pct / 100 / plot_area_m2)


def sample_size(
    area_ha: Floats, deviation: Floats, allowed_error: float, plot_area_m2: float, confidence_pct: float
) -> float:
    """Count the plots that reach the allowed error, not yet rounded (`shared_equations.SAMPLE_SIZE`).

    t is first taken at infinite degrees of freedom and, where that gives under 30 plots, once more at n − 1.
    """
    weight, population = area_ha / area_ha.sum(), area_ha.sum() * M2_PER_HA / plot_area_m2
    values = {"weight": weight, "population": population, "deviation": deviation, "allowed_error": allowed_error}

    def at(freedom: float) -> float:
        return shared.SAMPLE_SIZE.number(quantile=quantile(confidence_pct, freedom), **values)

    first = int(rounded_up(at(math.inf)))
    return at(math.inf if first >= LARGE_SAMPLE else max(first - 1, 1))


def large_sample_size(area_ha: Floats, deviation: Floats, allowed_error: float, confidence_pct: float) -> float:
    """Count the plots at infinite degrees of freedom, with no finite population (`LARGE_SAMPLE_SIZE`)."""
    t, weight = quantile(confidence_pct), area_ha / area_ha.sum()
    return shared.LARGE_SAMPLE_SIZE.number(quantile=t, weight=weight, deviation=deviation, allowed_error=allowed_error)


def neyman_allocation(plots: float, area_ha: Floats, deviation: Floats) -> Ints:
    """Share plots among strata by area × deviation, rounded up. Strata that do not vary get none."""
    return rounded_up(np.nan_to_num(shared.ALLOCATION(plots=plots, area_ha=area_ha, deviation=deviation)))


def shared_by_area(plots: int, area_ha: Floats, least: Ints, offset: float) -> Ints:
    """Give each part its `least` plots, and the rest to those that are short of their share of the area.

    Fractions of a plot are settled by systematic sampling from `offset`, drawn in [0, 1), so a small part is sampled
    as often as its area deserves. Rounding to the nearest would never visit it.
    """
    rest = plots - int(least.sum())
    if rest <= 0:
        return least
    short = np.cumsum(np.maximum(plots * area_ha / area_ha.sum() - least, 0))
    reached = np.minimum(np.floor(rest * (short / short[-1]) + offset), rest).astype(int)
    return np.asarray(least + np.diff(reached, prepend=0), dtype=int)


def fewest(enough: Callable[[int], bool], low: int, high: int) -> int | None:
    """The least count in [low, high] that is enough, given that more never hurts."""
    if low > high or not enough(high):
        return None
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle + 1, high)
    return low
