"""A straight line whose errors may carry over from one period to the next."""

from typing import Literal, NamedTuple

import numpy as np

from lobsterlib._checks import Floats

Rho = float | Literal["one-step", "iterated"]

# At rho = 1 the intercept drops out of the regression, so estimates stop short of it.
RHO_LIMIT = 0.99
_MAX_STEPS = 200


class Line(NamedTuple):
    intercept: float
    slope: float
    covariance: Floats
    residuals: Floats
    df: int
    rho: float
    settled: bool = True


def durbin_watson(residuals: Floats) -> float:
    """The Durbin-Watson statistic; 2, for no correlation, when the fit is exact."""
    from statsmodels.stats import stattools

    return float(stattools.durbin_watson(residuals)) if residuals.any() else 2.0


def fit_line(x: Floats, y: Floats, rho: Rho = 0.0) -> Line:
    """Least squares, after the Cochrane-Orcutt transformation unless `rho` is 0."""
    if not isinstance(rho, str):
        return _fit_given_rho(x, y, rho)
    line = _fit_given_rho(x, y, 0.0)
    if not line.residuals.any():
        return line
    if rho == "one-step":
        return _fit_given_rho(x, y, _limit(1 - durbin_watson(line.residuals) / 2))
    for _ in range(_MAX_STEPS):
        errors = y - line.intercept - line.slope * x
        previous = line.rho
        carried = errors[1:] @ errors[:-1] / (errors[:-1] @ errors[:-1])
        line = _fit_given_rho(x, y, _limit(float(carried)))
        if abs(line.rho - previous) < 1e-8:
            return line._replace(settled=abs(line.rho) < RHO_LIMIT)
    return line._replace(settled=False)


def resample(line: Line, x: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """New series around `line`, one a row, from its residuals and their carry-over."""
    # Fitted residuals are smaller than the errors behind them, by the two fitted terms.
    pool = line.residuals * np.sqrt(line.residuals.size / line.df)
    errors = rng.choice(pool, size=(draws, x.size))
    errors[:, 0] /= np.sqrt(1 - line.rho**2)
    for period in range(1, x.size):
        errors[:, period] += line.rho * errors[:, period - 1]
    return np.asarray(line.intercept + line.slope * x + errors)


def _limit(rho: float) -> float:
    return float(np.clip(rho, -RHO_LIMIT, RHO_LIMIT))


def _fit_given_rho(x: Floats, y: Floats, rho: float) -> Line:
    from statsmodels.regression.linear_model import OLS

    # Scaling x keeps the fit accurate whether catches are in tonnes or in grams.
    scale = np.array([1.0, np.abs(x).max() or 1.0])
    design = np.column_stack([np.ones_like(x), x]) / scale
    if rho != 0:
        design, y = design[1:] - rho * design[:-1], y[1:] - rho * y[:-1]
    fit = OLS(y, design, hasconst=True).fit()
    # Rounding error must not pass for a slope or for scatter.
    noise = 1e-12 * np.abs(y).max()
    intercept, slope = np.where(np.abs(fit.params) > noise, fit.params, 0.0) / scale
    residuals = fit.resid if np.abs(fit.resid).max() > noise else np.zeros_like(y)
    df = y.size - 2
    covariance = fit.normalized_cov_params * (residuals @ residuals / df)
    covariance = covariance / np.outer(scale, scale)
    return Line(float(intercept), float(slope), covariance, residuals, df, rho)
