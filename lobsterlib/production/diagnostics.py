"""The checks of a state-space fit: on its residuals, and on what it owes to its priors."""

import math

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib._regression import durbin_watson, runs_test


def residual_fault(z: Floats, level: float) -> str:
    """What is wrong with an index's standardised residuals `z`, or "" if nothing is.

    The runs test sees only signs, and so can miss even a steep trend in a short index. Durbin
    and Watson's test sees sizes too. Neither sees a last value that the fit has passed over.
    """
    from scipy.special import betainc

    years = np.flatnonzero(~np.isnan(z))
    z = z[years]
    if (p := runs_test(z)) < level:
        return f"come in long runs of one sign (runs test, P = {p:.2g})"
    # Of independent errors, a quarter of the statistic is nearly beta, with this shape.
    shape = ((z.size**2 - 1) / (z.size - 2) - 1) / 2
    if (p := float(betainc(shape, shape, durbin_watson(z - z.mean()) / 4))) < level / 5:
        return f"drift from year to year (Durbin-Watson test, P = {p:.2g})"
    if abs(z[-1]) > 3:
        return (
            f"end {abs(z[-1]):.1f} standard deviations from the fit, so look for a slip in "
            f"its value for year {years[-1] + 1} of the series"
        )
    return ""


def ends_away(residuals: Floats, z: Floats, gap: float) -> bool:
    """Whether the last `z` is past 3, or the mean of the last three or third is past `gap`."""
    seen = ~np.isnan(residuals)
    means = [residuals[seen][-n:].mean() for n in (3, max(3, seen.sum() // 3))]
    return bool(abs(z[seen][-1]) > 3 or np.abs(means).max() > gap)


def ends_in_a_run(z: Floats) -> bool:
    """Whether a last stretch of `z`, from three years to half, averages two standard errors."""
    n = np.arange(1, z.size + 1)
    return bool((np.abs(z[::-1].cumsum()) > 2 * np.sqrt(n))[2 : z.size // 2].any())


def outliers(unexplained: Floats) -> list[int]:
    """The positions of values that stand apart from their neighbours, in a series of logs.

    Such a value is off by a factor of 2, and by three standard deviations of the usual step.
    """
    from scipy.ndimage import median_filter

    years = np.flatnonzero(~np.isnan(unexplained))
    if (seen := unexplained[years]).size < 5:
        return []
    step = 1.48 * np.median(np.abs(np.diff(seen)))
    jumps = np.abs(seen - median_filter(seen, 5, mode="mirror"))
    return list(years[jumps > max(math.log(2), 3 * step)])


def limits_of_the_prior(draws: Floats, log_median: float, sd: float) -> list[str]:
    """Which ends of a 95% interval the data do not set, given the lognormal prior.

    The likelihood of a range of values is its share of the posterior over its share of the
    prior. An end is the prior's if the log-likelihood beyond it is within 1.92 of the best,
    or has levelled off, so that nothing but the prior ends the tail.
    """
    from scipy.special import ndtr

    shares = np.array([0, 0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975, 1])
    z = (np.log(np.quantile(draws, shares[1:-1])) - log_median) / sd
    prior = np.diff(ndtr(np.r_[-np.inf, z, np.inf]))
    likelihood = np.diff(shares) / np.maximum(prior, 1e-300)
    return [
        end
        for end, (beyond, inside) in (
            ("lower", likelihood[:2]),
            ("upper", likelihood[:-3:-1]),
        )
        if beyond > min(math.exp(-1.92) * likelihood.max(), 0.6 * inside)
    ]
