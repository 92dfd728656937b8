"""The signs that a Leslie or DeLury estimate should not be trusted, a sentence for each."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lobsterlib._display import format_number
from lobsterlib._regression import fit_line, runs_test

if TYPE_CHECKING:
    from lobsterlib.depletion.leslie_delury import Depletion

# A failed test withholds advice, so a sound logbook should seldom fail one by chance.
_LEVEL = 0.01


def doubts(fit: "Depletion") -> Iterator[str]:
    """What is wrong with the estimate itself. The fit warns of these."""
    if fit.slope >= 0:
        yield (
            "Catch rates do not fall, so the stock size is unbounded. Fishing may have "
            "taken too small a share, or the stock may not be closed."
        )
    elif fit.p > 0.025:
        yield (
            f"The fall in catch rates could be chance (one-tailed P = {fit.p:.3f}), so "
            "these data set no upper limit on the stock at 95% confidence."
        )
    # Where nearly all was taken, chance alone puts the estimate under the catch half the time.
    if fit.n0 < fit.caught and fit.interval("profile").upper < fit.caught * (1 - 1e-9):
        yield (
            f"The whole interval is less than the {format_number(fit.caught)} that were caught. "
            "Catchability may have fallen, or animals may have joined the stock."
        )
    if not fit.converged:
        yield (
            f"The autocorrelation did not settle (it reached {fit.rho:.2f}). The points "
            "may lie on a curve: look at the residuals of the plain fit."
        )


def patterns(fit: "Depletion") -> Iterator[str]:
    """What is wrong with the residuals."""
    if (p := curvature_test(fit)) < _LEVEL:
        yield (
            f"The catch rates lie on a curve (P = {p:.2g}), so catchability changed, or the "
            "stock was not closed."
        )
    if not _is_nearly_exact(fit) and (p := runs_test(fit.residuals)) < _LEVEL:
        yield (
            f"The residuals come in runs (P = {p:.2g}), so the periods are not independent, "
            "and the interval is too short."
        )


def curvature_test(fit: "Depletion") -> float:
    """The two-tailed P value of a squared term, with the fit's own autocorrelation."""
    from scipy.special import stdtr

    if fit.df < 2 or _is_nearly_exact(fit):
        return 1.0
    # The term's t follows from r: how the residuals correlate with what a line leaves of x².
    x, e, df = fit.cumulative / fit.cumulative.max(), fit.residuals, fit.df - 1
    z = fit_line(x, x**2, fit.rho, fit.keep_first).residuals
    r_squared = (z @ e) ** 2 / (z @ z) / (e @ e) if z.any() else 0.0
    t = math.sqrt(df * r_squared / max(1 - r_squared, 1e-16))
    return float(2 * stdtr(df, -t))


def _is_nearly_exact(fit: "Depletion") -> bool:
    """Whether every point is within 1% of the line, so that no pattern in them matters."""
    scale = fit.cpue.mean() if fit.method == "Leslie" else 1
    return bool(np.abs(fit.residuals).max() < 0.01 * scale)
