"""Height curves, fitted on the few stems of each plot whose height is measured."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rodal.carbon.shared_equations import HEIGHT_CURVES
from rodal.core.arrays import Floats

HeightModel = Literal["log_linear", "curtis", "michaelis", "weibull"]
Coefficient = Floats | float
MIN_HEIGHTS = 8
MIN_DISTINCT_DIAMETERS = 3
_FLAT = 1e-9


@dataclass(frozen=True, slots=True)
class HeightFit:
    """A fitted height curve, with the number of stems behind it and its error in metres."""

    coefficients: tuple[float, float, float]
    """a, b and c; c is NaN where the model has none."""
    n: int
    rmse_m: float
    rises: bool = True
    """Whether thicker stems are taller in its sample. If not, it makes the thinnest stems too tall."""


def curve_height_m(model: HeightModel, dbh_cm: Floats, a: Coefficient, b: Coefficient, c: Coefficient) -> Floats:
    """Read heights in metres off a curve of `shared_equations.HEIGHT_CURVES`."""
    return HEIGHT_CURVES[model](d=dbh_cm, a=a, b=b, c=c)


def fit_heights(model: HeightModel, dbh_cm: Floats, height_m: Floats) -> HeightFit | None:
    """Fit a curve by least squares; None with too few stems.

    The log models get no back-transformation correction, which would add height.
    """
    if len(dbh_cm) < MIN_HEIGHTS or len(np.unique(dbh_cm)) < MIN_DISTINCT_DIAMETERS:
        return None
    logs = np.log(height_m)
    if model in ("log_linear", "curtis"):
        coefficients = _fit_line(np.log(dbh_cm) if model == "log_linear" else 1 / dbh_cm, logs)
        slope = coefficients[1] if model == "log_linear" else -coefficients[1]
    else:  # these curves rise whatever the sample, so its own trend decides
        coefficients, slope = _fit_asymptote(model, dbh_cm, height_m), _fit_line(np.log(dbh_cm), logs)[1]
    residuals_m = height_m - curve_height_m(model, dbh_cm, *coefficients)
    return HeightFit(coefficients, len(dbh_cm), float(np.sqrt((residuals_m**2).mean())), slope > _FLAT)


def _fit_line(x: Floats, y: Floats) -> tuple[float, float, float]:
    centred = x - x.mean()
    slope = float((centred * (y - y.mean())).sum() / (centred * centred).sum())
    return float(y.mean() - slope * x.mean()), slope, np.nan


def _fit_asymptote(model: HeightModel, dbh_cm: Floats, height_m: Floats) -> tuple[float, float, float]:
    from scipy.optimize import least_squares

    def complete(logs: Floats) -> tuple[float, float, float]:
        # Fitting logarithms keeps every coefficient positive.
        a, b, *c = map(float, np.exp(logs))
        return a, b, c[0] if c else np.nan

    def residuals_m(logs: Floats) -> Floats:
        return curve_height_m(model, dbh_cm, *complete(logs)) - height_m

    guess = np.array([height_m.max() * 1.2, np.median(dbh_cm), 1.0])[: 3 if model == "weibull" else 2]
    solution = least_squares(
        residuals_m,
        np.clip(np.log(guess), -14, 14),
        bounds=(-15, 15),
        xtol=1e-13,
        ftol=1e-13,
        gtol=1e-13,
        max_nfev=2000,
    )
    return complete(solution.x)
