"""Refits that ask whether a state-space fit's status hangs on one value, or on a default."""

# ruff: noqa: SLF001  (a fit keeps its posterior and its evidence for these refits)

import math
from dataclasses import replace

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.production import diagnostics
from lobsterlib.production.state_space_results import (
    BMSY,
    StateSpaceFit,
    fit_posterior,
    without_status,
)

_DRAWS = 300  # enough for a median
_CLEAR = 1.4  # the least factor that is a clear change in the stock


def to_outliers(fit: StateSpaceFit, rng: np.random.Generator) -> StateSpaceFit:
    """The fit, with no status if leaving out its outliers moves B / Bmsy by a quarter."""
    posterior, U, suspects = fit._posterior, fit._posterior.U.copy(), []
    # A fit can pass a wild value off as process error, so both errors are counted.
    luck = np.r_[0, np.median(fit.luck, axis=0).cumsum()]
    for row, name in zip(U, posterior.names, strict=True):
        for year in diagnostics.outliers(fit.residuals[name].to_numpy() + luck):
            row[year] = np.nan
            suspects.append(f"{name} in year {year + 1}")
    if not suspects:
        return fit
    refit = fit_posterior(replace(posterior, U=U), _DRAWS, rng)
    if refit and 0.8 < np.median(_last(refit)) / np.median(_last(fit)) < 1.25:
        return fit
    return without_status(
        fit,
        f"The status hangs on the value of {' and '.join(suspects)} of the series, far from "
        "those beside it. Look for a slip, and correct it or leave it empty. If it is right, "
        "only more years can tell a real change from a freak.",
    )


def to_the_start(fit: StateSpaceFit, rng: np.random.Generator) -> StateSpaceFit:
    """The fit, with no status if only its start keeps the stock from being overfished."""
    if not fit.p_overfished < 0.5 or not _may_have_begun_overfished(fit, rng):
        return fit
    return without_status(
        replace(fit, prior_limits=(*fit.prior_limits, "status")),
        "The data cannot tell a stock that began nearly unfished, and is now over Bmsy, from "
        "one that began overfished and still is. Give start, from what you know of the earlier "
        "fishing: (0.9, 0.25) if there was little, or (0.25, 0.25) if it was heavy.",
    )


def _may_have_begun_overfished(fit: StateSpaceFit, rng: np.random.Generator) -> bool:
    """Whether a stock that began at half of Bmsy, and is still under it, suits the data too."""
    B = np.median(fit.biomass, axis=0)
    if fit.catch[:2].mean() < fit.catch.max() / 2 and B[0] > _CLEAR * B.min():
        return False  # the series saw the fishery grow, and the stock fall
    seen = B[fit.residuals.notna().any(axis=1)]
    if seen.max() < _CLEAR * seen.min():
        return True  # a stock whose catches match its growth is level at any size
    if fit.start[0] <= 0.5:
        return False  # the data rejected an unfished start, and this fit spans both
    depleted = replace(fit._posterior, start=(BMSY[fit.model] / 2, 0.25))
    if not (rival := fit_posterior(depleted, _DRAWS, rng)):
        return False
    overfished = np.mean(_last(rival) < 1)
    # A Bayes factor of 50 to 1 against it rules it out.
    return bool(overfished * math.exp(min(rival._evidence - fit._evidence, 50)) > 1 / 50)


def _last(fit: StateSpaceFit) -> Floats:
    """The draws of the last B / Bmsy, withheld or not."""
    return fit.yearly_b_over_bmsy[:, -1]
