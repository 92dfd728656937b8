"""A production model with process and observation error, fitted by Bayes' rule."""

import math
import reprlib
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError, warn
from lobsterlib.production import diagnostics, sensitivity
from lobsterlib.production.model import PEAK, Shape
from lobsterlib.production.posterior import HIGHEST, Posterior, Prior
from lobsterlib.production.series import yearly_series
from lobsterlib.production.state_space_results import StateSpaceFit, fit_posterior

Columns = ArrayLike | pd.DataFrame | Mapping[str, ArrayLike]

# What is assumed if the caller does not say, and what replaces it if the data reject it.
_R, _SLOW_R = (0.3, 0.7), (0.1, 1.0)
_START, _FISHED_START = (0.9, 0.2462), (0.5, 0.7)
_PROCESS_ERROR, _LARGE_PROCESS_ERROR = 0.05, 0.2


def fit_state_space(
    catch: ArrayLike,
    cpue: Columns,
    model: Shape = "fox",
    r: Prior | None = None,
    k: Prior | None = None,
    start: Prior | None = None,
    catch_error: float = 0,
    cpue_error: float = 0,
    *,
    cv: Columns = 0,
    process_error: float | None = None,
    draws: int = 4000,
    seed: int = 0,
) -> StateSpaceFit:
    r"""Fit a production model with error in both the stock's growth and its catch rate.

    .. math:: B_{t+1} = (B_t + \text{surplus}(B_t) - C_t)\,e^{\eta_t}, \qquad
              U_t = q B_t e^{\varepsilon_t}

    The process error :math:`\eta` has the standard deviation :math:`\sigma`, and the
    observation error :math:`\varepsilon` has :math:`\tau`. Warns if the residuals fail their
    tests, if the data and a prior disagree, or if only the default `k` limits MSY. A fit that does
    not converge is refused.

    Parameters
    ----------
    catch, cpue, model
        As for `fit_production`. A year with no catch rate is NaN or None. For several
        indices, give `cpue` as a DataFrame or a dict of columns. Each has its own :math:`q`
        and :math:`\tau`.
    r, k, start
        Priors, each as ``(median, sd of the log)``, for the growth rate, the carrying
        capacity, and the first stock as a share of it. By default `k` is ten times the
        largest catch, with an sd of 1. `r` is ``(0.3, 0.7)`` and `start` is ``(0.9, 0.2462)``;
        if the data reject them, they become ``(0.1, 1)`` and ``(0.5, 0.7)``. Give your own:
        a short series leans on them.
    catch_error
        The sd of the log of each true catch about the reported one.
    cpue_error, cv
        The known part of the observation error, as an sd of the log or as a coefficient of
        variation (0.2 for 20%). `cv` is one value, one for each year, or a table like `cpue`,
        in which an index may have one value. Both are added to :math:`\tau`, in squares.
    process_error
        The :math:`\sigma` expected beforehand. Its prior allows about 0.7 to 2 times this.
        By default it is 0.05, or 0.2 if the residuals reject that.
    draws, seed
        How many draws to return, and their random numbers. A hundred give rough medians.

    Notes
    -----
    The other priors are those of the R package JABBA. :math:`q` is uniform (of several, their
    geometric mean is); :math:`1/\sigma^2` is gamma with shape 4, and :math:`1/\tau^2` with
    shape and rate 0.001. Soft limits keep the stock under 1.3 of the capacity, :math:`\sigma`
    under four times `process_error`, and :math:`\tau` under 1. JABBA also keeps the stock over
    0.02 of the capacity, which would hide a collapse; here it need only survive its catches.

    A Kalman filter proposes the paths (`kalman.py`), or a smoother where that fails
    (`smoother.py`). Importance sampling weighs them (`importance.py`), and the weights correct
    the approximation.

    An index fails if its residuals have too few runs (P < 0.05), are autocorrelated (P < 0.01),
    or end over three standard deviations out. Several indices share the two levels equally.
    Residuals of under 3% always pass. The status is withheld if it hangs on an outlier, or on the
    default `start` (`sensitivity.py`).

    Examples
    --------
    >>> from lobsterlib import Production
    >>> catch = [100, 200, 300, 300, 250, 200, 50, 20, 20, 50, 100, 150]
    >>> stock = Production(r=0.5, k=1000)
    >>> fit = fit_state_space(catch, 0.01 * stock.project(catch)[:-1])
    >>> round(stock.msy, -1), round(fit.msy, -1)
    (180.0, 180.0)
    """
    _checks.choice("model", model, PEAK)
    C, indices = _indices(catch, cpue)
    _checks.no_gaps("catch", catch, "year")
    known = _checks.number("cpue_error", cpue_error, at_least=0, at_most=1)
    largest = float(C.max())
    posterior = Posterior(
        model,
        C,
        np.array(list(indices.values())),
        np.sqrt(known**2 + np.log1p(_cvs(cv, catch, indices) ** 2)),
        tuple(indices),
        _prior("r", _R if r is None else r, 0.001, 3),
        _prior("k", (10 * largest, 1) if k is None else k, largest / 10, 1e5 * largest),
        _prior("start", _START if start is None else start, 0.02, HIGHEST),
        _checks.number("catch_error", catch_error, at_least=0, at_most=1),
        _PROCESS_ERROR
        if process_error is None
        else _checks.number("process_error", process_error, at_least=0.001, at_most=0.5),
    )
    draws = _checks.integer("draws", draws, at_least=50, at_most=20_000)
    rng = _checks.generator(seed)

    fit = fit_posterior(posterior, draws, rng)
    for name, given, is_rejected, wider, assumed in (
        ("start", start, _began_fished, _FISHED_START, "began nearly unfished"),
        ("r", r, _is_slow, _SLOW_R, f"grows at about {_R[0]} a year"),
    ):
        if given is None and fit and is_rejected(fit):
            looser = replace(posterior, **{name: wider})  # type: ignore[arg-type]
            refit = fit_posterior(looser, draws, rng, quick=False)
            if refit and not refit.failed_checks:
                fit, posterior = refit, looser
                warn(
                    f"The data reject the default prior of a stock that {assumed}, so this "
                    f"fit has {name}={wider}. Give your own if you know more."
                )
    if process_error is None and (not fit or fit.failed_checks):
        fit = _with_large_process_error(posterior, fit, draws, rng)
    if not fit:
        raise InputError(
            "The fit did not converge: hardly any stock that the priors allow could have given "
            "these catches and followed these catch rates. Look for a slip or a change of unit "
            "in the data. Then try wider priors for r, k and start, or a larger process_error."
        )
    fit = replace(fit, failed_checks=fit.failed_checks + _conflicts(fit, posterior))
    fit = sensitivity.to_outliers(fit, rng)
    if start is None:
        fit = sensitivity.to_the_start(fit, rng)
    _warn_if_doubtful(fit, k is None, fit.process_error != posterior.process_error)
    return fit


def _began_fished(fit: StateSpaceFit) -> bool:
    """Whether the first stock is far under its prior, or a poor fit lags a rising index."""
    early = fit.residuals.to_numpy()[: max(3, fit.catch.size // 3)]
    lags = fit.failed_checks and early[~np.isnan(early)][:3].sum() < 0
    return bool(lags or _z(_first_stock(fit), fit.start) < -2)


def _is_slow(fit: StateSpaceFit) -> bool:
    """Whether a fit that follows its indices has pulled r far under the default prior."""
    return not fit.failed_checks and _z(fit.r, _R) < -2.5


def _with_large_process_error(
    posterior: Posterior, fit: StateSpaceFit | None, draws: int, rng: np.random.Generator
) -> StateSpaceFit | None:
    """The refit that can follow an index. It fails if it needs a run of luck to do so."""
    wider = replace(posterior, process_error=_LARGE_PROCESS_ERROR)
    if not (refit := fit_posterior(wider, draws, rng, quick=False)):
        return fit
    if diagnostics.ends_in_a_run(np.median(refit.luck, axis=0) / refit.sigma):
        failure = (
            "The process residuals end in a run of good or of bad years, which chance would "
            "seldom give: the stock follows its index, but the catches do not explain it."
        )
        return replace(refit, failed_checks=(*refit.failed_checks, failure))
    return refit


def _first_stock(fit: StateSpaceFit) -> float:
    return float(np.median(fit.biomass[:, 0] / fit.draws["k"].to_numpy()))


def _z(value: float, prior: Prior) -> float:
    """How many of a prior's standard deviations `value` is above its median."""
    return math.log(value / prior[0]) / prior[1]


def _conflicts(fit: StateSpaceFit, posterior: Posterior) -> tuple[str, ...]:
    """A sentence for each prior that the data contradict."""
    start = fit.start[0], math.hypot(fit.start[1], fit.sigma)
    return tuple(
        f"The data pull {name} to {value:,.3g}, far from its prior's median of {prior[0]:,.3g}. "
        "The answer is a compromise between two things that disagree: check the prior, "
        "and its unit."
        for name, value, prior in (
            ("r", fit.r, posterior.r),
            ("k", fit.k, posterior.k),
            ("start", _first_stock(fit), start),
        )
        if abs(_z(value, prior)) > 2.5
    )


def _warn_if_doubtful(fit: StateSpaceFit, default_k: bool, widened: bool) -> None:
    """Warn of failed checks, a `widened` process error, and an MSY that only our prior limits."""
    words = list(fit.failed_checks)
    if math.isnan(fit.b_over_bmsy):
        words.append("The status is withheld.")
    if any("residual" in x for x in words):
        words.append(
            "Look for a change in the gear, the survey or the stock, and fit each index alone "
            "if there are several. If the stock can swing so, give a process_error to match."
        )
    if widened:
        words.append(
            f"The data need a larger process_error than the default of {_PROCESS_ERROR}, so "
            f"this fit has {fit.process_error}."
        )
    if words:
        warn(" ".join(words))
    if fit.catch.max() < 0.01 * fit.k:
        warn(
            f"The largest catch is under 1% of the fitted k of {fit.k:,.3g}. Such catches "
            "would leave no mark on the catch rate, so the stock's size and MSY come from "
            "the prior. Check that k is in the catch's unit.",
        )
    elif default_k and "upper msy" in fit.prior_limits:
        warn(
            "The upper limit of MSY is the prior's, and not the data's. The median "
            "leans on it too: try other priors for r and k, and report what they do."
        )


def _indices(catch: ArrayLike, cpue: Columns) -> tuple[Floats, dict[str, Floats]]:
    """The checked catches, and each index by its name."""
    if not isinstance(cpue, pd.DataFrame | Mapping):
        C, U = yearly_series(catch, cpue, needed=3)
        return C, {"cpue": U}
    columns = {str(name): column for name, column in cpue.items()}
    if not columns or len(columns) < len(cpue.keys()):
        raise InputError("cpue needs a column for each index, each with its own name.")
    _checks.aligned(**{f"cpue[{name!r}]": x for name, x in columns.items()})
    indices = {}
    for name, column in columns.items():
        try:
            C, U = yearly_series(catch, column, needed=3)
        except InputError as error:
            raise InputError(f"With the index {name!r}: {error}") from None
        if U[0] > 1000 and (np.diff(U) == 1).all():
            raise InputError(
                f"cpue has the years as its column {name!r}; give only indices."
            )
        indices[name] = U
    return C, indices


def _cvs(cv: Columns, catch: ArrayLike, indices: dict[str, Floats]) -> Floats:
    """The CV of each value of each index, and 0 in a year with no value."""
    given: dict[str, ArrayLike]
    if isinstance(cv, pd.DataFrame | Mapping):
        given = {str(name): column for name, column in cv.items()}
    else:
        given = dict.fromkeys(indices, cv)
    if len(given) == len(indices) == 1:
        given = dict(zip(indices, given.values(), strict=True))
    if set(given) != set(indices):
        raise InputError(
            f"cv has the columns {list(given)}; give it those of cpue, {list(indices)}, "
            "with 0 for an index that has no CV."
        )
    rows = []
    for name, U in indices.items():
        label, values = f"cv[{name!r}]" if len(indices) > 1 else "cv", given[name]
        _checks.aligned(catch=catch, cv=values)
        if (column := np.array(values, dtype=object)).shape == U.shape:
            values = np.where(np.isnan(U), 0, column)
            if (missing := pd.isna(values)).any():
                raise InputError(
                    f"{label} is missing in year {missing.argmax() + 1}, which has a catch rate; "
                    "give that year a CV like those of the others."
                )
        rows.append(_checks.one_or_each(label, values, U.size, "year"))
        if rows[-1].max() > 3:
            raise InputError(
                f"{label} reaches {rows[-1].max():g}; give a CV of 20% as 0.2."
            )
    return np.array(rows)


def _prior(name: str, given: object, least: float, most: float) -> Prior:
    """A checked (median, sd of the log), whose median is from `least` to `most`."""
    pair = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(
            f"{name} is {reprlib.repr(given)}; give a prior as (median, sd of the log). "
            "An sd of 0.35 allows from half of the median to twice it."
        )
    return (
        _checks.number(f"The median of {name}", pair[0], at_least=least, at_most=most),
        _checks.number(f"The sd of the log of {name}", pair[1], at_least=0.001, at_most=3),
    )
