"""Least squares, and a straight line whose errors may carry over between periods."""

from typing import Literal, NamedTuple

import numpy as np

from lobsterlib._checks import Floats

Rho = float | Literal["one-step", "iterated"]

# At rho = 1 the intercept drops out of the regression, so estimates stop short of it.
RHO_LIMIT = 0.99
_MAX_STEPS = 50
_ROUNDING = 1e-12


class Line(NamedTuple):
    intercept: float
    slope: float
    covariance: Floats
    residuals: Floats
    df: int
    rho: float
    settled: bool = True


def least_squares(design: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The coefficients b that bring ``design @ b`` closest to `y`, and (X'X)^-1.

    `design` may be a stack of matrices. A coefficient that only rounding error supports is 0.
    """
    # Scaling the columns keeps the fit accurate whether catches are in tonnes or in grams.
    scale = np.abs(design).max(axis=-2)
    scale[scale == 0] = 1
    solver = np.linalg.pinv(design / scale[..., None, :])
    scaled = solver @ y
    scaled[np.abs(scaled) <= _ROUNDING * np.abs(y).max()] = 0
    solver /= scale[..., None]
    return scaled / scale, solver @ solver.mT


def two_coefficients(u: Floats, v: Floats, y: Floats) -> Floats:
    """As `least_squares`, for the two columns `u` and `v`, or for each row of them.

    It regresses `y` on the part of `v` that `u` does not explain, which for a thousand rows is
    ten times as quick. Columns that are all but parallel are left to `least_squares`.
    """
    scale = np.abs([u, v]).max(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        a, b = u / scale[0][..., None], v / scale[1][..., None]
        size = np.vecdot(a, a)
        overlap = np.vecdot(a, b) / size
        rest = b - overlap[..., None] * a
        spread, alone = np.vecdot(rest, rest), a @ y / size
        second = np.vecdot(rest, y - alone[..., None] * a) / spread
        scaled = np.array([alone - overlap * second, second])
        scaled[np.abs(scaled) <= _ROUNDING * np.abs(y).max()] = 0
        found = scaled / scale
    if (parallel := ~(spread > 1e-12)).any():
        design = np.stack([u[parallel], v[parallel]], axis=-1)
        found[:, parallel] = least_squares(design, y)[0].T
    return np.asarray(found)


def durbin_watson(residuals: Floats) -> float:
    """The Durbin-Watson statistic; 2, for no correlation, when the fit is exact."""
    if not residuals.any():
        return 2.0
    steps = residuals[1:] - residuals[:-1]
    return float(steps @ steps / (residuals @ residuals))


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
        from_dw = _limit(1 - durbin_watson(line.residuals) / 2)
        return _fit_given_rho(x, y, from_dw, keep_first)
    rho, settled = _settle(x, y, keep_first)
    return _fit_given_rho(x, y, rho, keep_first)._replace(settled=settled)


def _settle(x: Floats, y: Floats, keep_first: bool) -> tuple[float, bool]:
    """The rho whose line has errors with that same rho, and whether there is one."""

    def change(rho: float) -> float:
        line = _fit_given_rho(x, y, rho, keep_first)
        errors = y - line.intercept - line.slope * x
        spread = errors[:-1] @ errors[:-1]
        return _limit(float(errors[1:] @ errors[:-1] / spread)) - rho if spread else 0.0

    rho = 0.0
    for _ in range(_MAX_STEPS):
        step = change(rho)
        rho += step
        if abs(step) < 1e-8:
            return rho, abs(rho) < RHO_LIMIT - 1e-8

    # The steps are creeping or swinging. Stride on until they turn back, and solve between.
    from scipy.optimize import brentq

    stride = 0.005 if change(rho) > 0 else -0.005
    while change(_limit(rho + stride)) * stride > 0:
        rho += stride
    rho = float(brentq(change, rho, _limit(rho + stride)))
    return rho, abs(rho) < RHO_LIMIT - 1e-8 and abs(change(rho)) < 1e-6


def resample(line: Line, x: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """New series around `line`, one a row, from its residuals and their carry-over."""
    # Fitted residuals are smaller than the errors behind them, by the two fitted terms.
    # Prais-Winsten's need not average zero, and would shift every series if left so.
    pool = (line.residuals - line.residuals.mean()) * np.sqrt(line.residuals.size / line.df)
    errors = rng.choice(pool, size=(draws, x.size))
    errors[:, 0] /= np.sqrt(1 - line.rho**2)
    for period in range(1, x.size):
        errors[:, period] += line.rho * errors[:, period - 1]
    return np.asarray(line.intercept + line.slope * x + errors)


def _limit(rho: float) -> float:
    return float(min(max(rho, -RHO_LIMIT), RHO_LIMIT))


def _without_carry_over(values: Floats, rho: float, keep_first: bool) -> Floats:
    """Take `rho` times each period from the next, which leaves only its fresh error."""
    later = values[1:] - rho * values[:-1]
    if not keep_first:
        return later
    # The first period's error still holds all that it inherited, so its variance is
    # 1 / (1 - rho^2) times a fresh error's. This weight makes the two alike.
    return np.concatenate([np.sqrt(1 - rho**2) * values[:1], later])


def _fit_given_rho(x: Floats, y: Floats, rho: float, keep_first: bool) -> Line:
    ones = np.ones(x.size)
    if rho != 0:
        ones, x, y = (_without_carry_over(each, rho, keep_first) for each in (ones, x, y))
    noise = _ROUNDING * np.abs(y).max()
    intercept, slope, unscaled = _straight_line(ones, x, y, noise)
    residuals = y - intercept * ones - slope * x
    if np.abs(residuals).max() <= noise:
        residuals = np.zeros_like(y)
    df = y.size - 2
    return Line(
        intercept, slope, unscaled * (residuals @ residuals / df), residuals, df, rho
    )


def _straight_line(
    ones: Floats, x: Floats, y: Floats, noise: float
) -> tuple[float, float, Floats]:
    """As `least_squares`, by the textbook's sums, which are far quicker for one line.

    `ones` is the intercept's column, which is all 1 unless the carry-over was taken out.
    """
    n = float(ones @ ones)
    mean_x, mean_y = float(ones @ x) / n, float(ones @ y) / n
    centred = x - mean_x * ones
    Sxx, Sxy = float(centred @ centred), float(centred @ (y - mean_y * ones))
    if Sxx <= max(_ROUNDING * n * mean_x**2, 1e-200):  # x hardly varies
        (intercept, slope), unscaled = least_squares(np.column_stack([ones, x]), y)
        return float(intercept), float(slope), unscaled
    slope = Sxy / Sxx
    intercept = mean_y - slope * mean_x
    return (
        intercept if abs(intercept) * max(ones[0], ones[-1]) > noise else 0.0,
        slope if abs(slope) * np.abs(x).max() > noise else 0.0,
        np.array([[Sxx / n + mean_x**2, -mean_x], [-mean_x, 1]]) / Sxx,
    )
