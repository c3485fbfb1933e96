"""Stratified sampling, and the discount for its uncertainty. CDM AR-TOOL14, sections 6 and 8, and appendix 2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from rodal.carbon import shared_equations as shared
from rodal.carbon.groups import medians
from rodal.core.arrays import Floats, Ints

DISCOUNT_CONFIDENCE_PCT = 90
DISCOUNT_BANDS = ((10, 0.0), (15, 0.25), (20, 0.5), (30, 0.75))
"""The share of the half-width that is taken up to each uncertainty in %. Above the last, all of it."""
BAND_TOLERANCE_PCT = 1e-9
"""Keeps a bound in its lower band when rounding leaves it a hair above."""
MIN_REMEASURED_CORRELATION = 0.77
_MAD_PER_SD = 0.6744897501960817


@dataclass(frozen=True, slots=True)
class StratumSample:
    """What one stratum brings to a pooled variance; or one contract, where each is counted for its area."""

    area_ha: float
    plots: int
    deviation_tco2e_ha: float
    lost_degrees: int = 1


def quantile(confidence_pct: float, degrees_of_freedom: Floats | Ints | float = math.inf) -> Floats:
    """Student's t, two-sided; the normal quantile at infinite degrees of freedom."""
    level = 0.5 + confidence_pct / 200
    freedom = np.asarray(degrees_of_freedom, dtype=float)
    normal = np.full(freedom.shape, NormalDist().inv_cdf(level))
    if np.isinf(freedom).all():
        return normal
    from scipy.special import stdtrit

    return np.where(np.isinf(freedom), normal, stdtrit(freedom, level))


def means_and_deviations(values: Floats, group: Ints, groups: int) -> tuple[Floats, Floats]:
    """Compute each group's mean and sample standard deviation. A single value's deviation is NaN, never zero."""
    count = np.bincount(group, minlength=groups)
    mean = shared.MEAN.by_group(group, groups, plot_tco2e_ha=values, n=count)
    return mean, shared.DEVIATION.by_group(group, groups, plot_tco2e_ha=values, mean_tco2e_ha=mean[group], n=count)


def uncertainty_pct(value: float, half_width: float) -> float:
    """Express a half-width as a percentage of its estimate; infinite where the estimate is zero."""
    if half_width == 0:
        return 0.0
    return shared.UNCERTAINTY.number(half_width_tco2e=half_width, estimate_tco2e=value) if value else math.inf


def discount_share(uncertainty: float) -> float:
    """Look up the share of the half-width, from 0 to 1, that is taken at this uncertainty in %."""
    return next((share for bound, share in DISCOUNT_BANDS if uncertainty <= bound + BAND_TOLERANCE_PCT), 1.0)


def discount(value: float, half_width: float) -> float:
    """What is taken off a project's estimate, gain or loss, or added to a baseline's."""
    share = discount_share(uncertainty_pct(value, half_width))
    return shared.DISCOUNT.number(half_width_tco2e=half_width, discount_pct=100 * share)


def pooled_half_width_tco2e(strata: Sequence[StratumSample]) -> float:
    """Pool M strata with n plots in all, with t at 90 % and n − M (`shared_equations.POOLED_HALF_WIDTH`)."""
    if not strata:
        return 0.0
    variances = [shared.VARIANCE(area_ha=s.area_ha, sd_tco2e_ha=s.deviation_tco2e_ha, n=s.plots) for s in strata]
    t = quantile(DISCOUNT_CONFIDENCE_PCT, sum(s.plots - s.lost_degrees for s in strata))
    return shared.POOLED_HALF_WIDTH.number(quantile=t, variance=np.array(variances))


def shared_discounts(changes: Sequence[float], half_width: float) -> list[float]:
    """Share the discount on the sum of these changes by their size; evenly if all are zero."""
    joint, sizes = discount(math.fsum(changes), half_width), np.abs(changes)
    equation = shared.SHARED_DISCOUNT if sizes.any() else shared.EVEN_DISCOUNT
    shares = equation(joint_tco2e=joint, change_tco2e=np.array(changes), change_size_tco2e=sizes, strata=len(changes))
    return [float(share) for share in np.broadcast_to(shares, len(changes))]


def correlation(first: Floats, second: Floats) -> float:
    """Pearson's r; NaN where either side does not vary."""
    if len(first) < 2 or np.ptp(first) == 0 or np.ptp(second) == 0:
        return math.nan
    x, y = first - first.mean(), second - second.mean()
    return float((x * y).sum() / math.sqrt((x * x).sum() * (y * y).sum()))


def robust_scores(values: Floats, group: Ints, groups: int, least_spread: float) -> Floats:
    """Distance from the group's median, in deviations estimated from the median absolute deviation.

    The deviation is at least `least_spread` of the median, so that a very even group flags nothing ordinary.
    """
    centre = medians(values, group, groups)
    spread = np.maximum(medians(np.abs(values - centre[group]), group, groups) / _MAD_PER_SD, least_spread * centre)
    with np.errstate(all="ignore"):
        return np.asarray((values - centre[group]) / spread[group])
