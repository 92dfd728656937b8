"""Least squares, and a straight line whose errors may be autocorrelated."""

import math
from typing import Literal, NamedTuple

import numpy as np

from lobsterlib._checks import Floats

Rho = float | Literal["one-step", "iterated"]

# At rho = 1 the intercept drops out of the regression, so estimates stop short of it.
RHO_LIMIT = 0.99
_MAX_STEPS = 50
_ROUNDING = 1e-12


class Line(NamedTuple):
    """A fitted line. `converged` is False if the iteration for `rho` failed."""

    intercept: float
    slope: float
    covariance: Floats
    residuals: Floats
    df: int
    rho: float
    converged: bool = True


def least_squares(design: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The coefficients b that bring ``design @ b`` closest to `y`, and (X'X)^-1.

    `design` may be a stack of matrices. A coefficient that only rounding error supports is 0.
    """
    # Scaling the columns keeps the fit accurate whether catches are in tonnes or in grams.
    scale = np.abs(design).max(axis=-2)
    scale[scale == 0] = 1
    # The pseudo-inverse. np.linalg.pinv's overhead would add a fifth to a bootstrap's time.
    U, s, Vt = np.linalg.svd(design / scale[..., None, :], full_matrices=False)
    s[s <= 1e-15 * s[..., :1]] = np.inf
    solver = (Vt.mT / s[..., None, :]) @ U.mT
    scaled = solver @ y
    scaled[np.abs(scaled) <= _ROUNDING * np.abs(y).max()] = 0
    solver /= scale[..., None]
    return scaled / scale, solver @ solver.mT


def durbin_watson(residuals: Floats) -> float:
    """The Durbin-Watson statistic; 2, for no correlation, when the fit is exact."""
    if not residuals.any():
        return 2.0
    steps = residuals[1:] - residuals[:-1]
    return float(steps @ steps / (residuals @ residuals))


def runs_test(residuals: Floats) -> float:
    """The P value of Wald and Wolfowitz's runs test, against too few runs.

    A run is an unbroken stretch of residuals of one sign. P is the exact chance of this many
    runs or fewer, were the signs in random order. NaNs and zeros are passed over.

    >>> runs_test(np.array([1.0, 2, 1, -1, -3, -2]))  # 2 of the 20 orders have two runs
    0.1
    """
    is_above = residuals[np.abs(residuals) > 0] > 0
    above, below = int(is_above.sum()), int((~is_above).sum())
    if not above or not below:
        return 1.0

    def orders(a: int, b: int) -> int:
        """How many orders have `a` runs above zero and `b` below, given which comes first."""
        return math.comb(above - 1, a - 1) * math.comb(below - 1, b - 1)

    runs = 1 + np.count_nonzero(np.diff(is_above))
    as_few = sum(
        orders(n // 2, n - n // 2) + orders(n - n // 2, n // 2) for n in range(2, runs + 1)
    )
    return as_few / math.comb(above + below, above)


def fit_line(x: Floats, y: Floats, rho: Rho = 0.0, keep_first: bool = False) -> Line:
    """Least squares, after the Cochrane-Orcutt transformation unless `rho` is 0.

    With `keep_first` the transformation is Prais and Winsten's, which loses no point.
    """
    if not isinstance(rho, str):
        return _fit_given_rho(x, y, float(rho), keep_first)
    line = _fit_given_rho(x, y, 0.0, keep_first)
    if not line.residuals.any():
        return line
    if rho == "one-step":
        from_dw = _clip_rho(1 - durbin_watson(line.residuals) / 2)
        return _fit_given_rho(x, y, from_dw, keep_first)
    rho, converged = _iterate_rho(x, y, keep_first)
    return _fit_given_rho(x, y, rho, keep_first)._replace(converged=converged)


def _iterate_rho(x: Floats, y: Floats, keep_first: bool) -> tuple[float, bool]:
    """The fixed point of the Cochrane-Orcutt iteration, and whether it converged."""

    def change(rho: float) -> float:
        line = _fit_given_rho(x, y, rho, keep_first)
        errors = y - line.intercept - line.slope * x
        squares = errors[:-1] @ errors[:-1]
        return (
            _clip_rho(float(errors[1:] @ errors[:-1] / squares)) - rho if squares else 0.0
        )

    rho = 0.0
    for _ in range(_MAX_STEPS):
        step = change(rho)
        rho += step
        if abs(step) < 1e-8:
            return rho, abs(rho) < RHO_LIMIT - 1e-8

    # The iteration is slow or oscillates. Bracket the fixed point, and solve for it.
    from scipy.optimize import brentq

    step = 0.005 if change(rho) > 0 else -0.005
    while change(_clip_rho(rho + step)) * step > 0:
        rho += step
    rho = float(brentq(change, rho, _clip_rho(rho + step)))
    return rho, abs(rho) < RHO_LIMIT - 1e-8 and abs(change(rho)) < 1e-6


def resample(line: Line, x: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Bootstrap series around `line`, one a row, with its residuals and autocorrelation."""
    # Fitted residuals are smaller than the errors behind them, by the two fitted terms.
    # Prais-Winsten's need not average zero, and would shift every series if left so.
    pool = (line.residuals - line.residuals.mean()) * np.sqrt(line.residuals.size / line.df)
    errors = rng.choice(pool, size=(draws, x.size))
    errors[:, 0] /= np.sqrt(1 - line.rho**2)
    for period in range(1, x.size):
        errors[:, period] += line.rho * errors[:, period - 1]
    return np.asarray(line.intercept + line.slope * x + errors)


def _clip_rho(rho: float) -> float:
    return float(min(max(rho, -RHO_LIMIT), RHO_LIMIT))


def _whiten(values: Floats, rho: float, keep_first: bool) -> Floats:
    """Subtract `rho` times each row from the next, which makes AR(1) errors independent."""
    later = values[1:] - rho * values[:-1]
    if not keep_first:
        return later
    # The first period's error has 1 / (1 - rho^2) times the variance of the others.
    # This weight makes them equal.
    return np.concatenate([np.sqrt(1 - rho**2) * values[:1], later])


def _fit_given_rho(x: Floats, y: Floats, rho: float, keep_first: bool) -> Line:
    """The line through the points, for a known autocorrelation."""
    X = np.column_stack([np.ones(x.size), x])
    if rho != 0:
        X, y = _whiten(X, rho, keep_first), _whiten(y, rho, keep_first)
    b, unscaled = least_squares(X, y)
    residuals = y - X @ b
    if np.abs(residuals).max() <= _ROUNDING * np.abs(y).max():
        residuals = np.zeros_like(y)
    df = y.size - 2
    covariance = unscaled * (residuals @ residuals / df)
    return Line(float(b[0]), float(b[1]), covariance, residuals, df, rho)
