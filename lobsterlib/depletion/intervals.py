"""Confidence intervals for a quantity that cannot be negative and may be unbounded."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib._display import Result, format_number, printable


@dataclass(frozen=True, repr=False)
class Interval(Result):
    """A confidence interval.

    Attributes
    ----------
    lower, upper
        The limits. `lower` is never below 0, and `upper` is infinite when the data set
        no upper limit.
    level
        The confidence level, such as 0.95.
    method
        How the limits were found.
    """

    lower: Annotated[float, "Lower limit"]
    upper: Annotated[float, "Upper limit"]
    level: float
    method: str

    @property
    def bounded(self) -> bool:
        """Whether the data set an upper limit."""
        return math.isfinite(self.upper)

    def __contains__(self, value: float) -> bool:
        return self.lower <= value <= self.upper

    def __str__(self) -> str:
        return printable(f"{format_number(self.lower)} to {format_number(self.upper)}")

    def _title(self) -> str:
        return f"{100 * self.level:g}% interval ({self.method})"


def t_multiplier(level: float, df: int) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    from scipy.special import stdtrit

    return float(stdtrit(df, (1 + level) / 2))


def symmetric_limits(estimate: float, se: float, t: float) -> tuple[float, float]:
    """The estimate plus and minus `t` standard errors, cut off at zero."""
    if math.isinf(estimate):
        return 0.0, math.inf
    return max(estimate - t * se, 0.0), estimate + t * se


def fieller_limits(
    intercept: float, slope: float, covariance: Floats, t: float
) -> tuple[float, float]:
    """The range of x >= 0 over which a falling line's confidence band includes zero.

    These are the x with ``(intercept + slope x)^2 <= t^2 var(intercept + slope x)``,
    which is the quadratic ``a x^2 + 2 b x + c <= 0``.
    """
    a = float(slope**2 - t**2 * covariance[1, 1])
    b = float(intercept * slope - t**2 * covariance[0, 1])
    c = float(intercept**2 - t**2 * covariance[0, 0])
    root = math.sqrt(max(b * b - a * c, 0.0))
    lower = c / (root - b) if c > 0 and root > b else 0.0
    upper = (root - b) / a if a > 0 and slope < 0 else math.inf
    return min(lower, upper), upper


def profile_limits(
    intercept: float, slope: float, covariance: Floats, t: float
) -> tuple[float, float]:
    """The range of exp(intercept) / -slope, over the lines within `t` standard errors.

    Those lines fill an ellipse, and the extremes are on its rim.
    """
    se = np.sqrt(np.diag(covariance))
    lag = np.arccos(np.clip(covariance[0, 1] / se.prod(), -1, 1)) if se.all() else 0
    angle = np.linspace(0, 2 * np.pi, 2000)
    a = intercept + t * se[0] * np.cos(angle)
    b = slope + t * se[1] * np.cos(angle + lag)
    with np.errstate(over="ignore"):
        stocks = np.exp(a[b < 0]) / -b[b < 0]
    if not stocks.size:
        return 0.0, math.inf
    return float(stocks.min()), float(stocks.max()) if b.max() < 0 else math.inf


def percentile_limits(draws: Floats, level: float) -> tuple[float, float]:
    """The central `level` interval of `draws`, some of which may be infinite."""
    tails = [(1 - level) / 2, (1 + level) / 2]
    lower, upper = np.quantile(draws, tails, method="inverted_cdf")
    return (float(lower) if math.isfinite(lower) else 0.0), float(upper)
