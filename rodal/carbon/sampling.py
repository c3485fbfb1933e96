"""Stratified sampling, and the discount for its uncertainty. CDM AR-TOOL14, sections 6 and 8, and appendix 2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from rodal.carbon.groups import medians, sums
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
    area_ha: float
    plots: int
    deviation_tco2e_ha: float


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
    """The sample standard deviation of a single value is NaN, never zero."""
    count = np.bincount(group, minlength=groups)
    with np.errstate(all="ignore"):
        mean = sums(values, group, groups) / count
        return mean, np.sqrt(sums((values - mean[group]) ** 2, group, groups) / (count - 1))


def uncertainty_pct(value: float, half_width: float) -> float:
    if half_width == 0:
        return 0.0
    return 100 * half_width / abs(value) if value else math.inf


def discount_share(uncertainty: float) -> float:
    return next((share for bound, share in DISCOUNT_BANDS if uncertainty <= bound + BAND_TOLERANCE_PCT), 1.0)


def discount(value: float, half_width: float) -> float:
    """What is taken off a project's estimate, gain or loss, or added to a baseline's."""
    return half_width * discount_share(uncertainty_pct(value, half_width))


def pooled_half_width_tco2e(strata: Sequence[StratumSample]) -> float:
    """t(90 %, n − M) × √Σ(A² s² / n), over M strata with n plots in all."""
    if not strata:
        return 0.0
    variance = math.fsum((s.area_ha * s.deviation_tco2e_ha) ** 2 / s.plots for s in strata)
    return float(quantile(DISCOUNT_CONFIDENCE_PCT, sum(s.plots for s in strata) - len(strata))) * math.sqrt(variance)


def shared_discounts(changes: Sequence[float], half_width: float) -> list[float]:
    """The discount on the sum of these changes, shared by their size; evenly if all are zero."""
    total, size = discount(math.fsum(changes), half_width), math.fsum(map(abs, changes))
    return [total * abs(change) / size if size else total / len(changes) for change in changes]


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
