"""Fitting a production model by maximum likelihood, with all the error in the catch rates.

Guess r and B0, run the stock forward under the known catches (`model.next_biomass`), and
score its path B against the catch rates U. `search` chooses the first guesses,
`multiple_shooting` improves them, and `_best_fit` works out the result from the best.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.errors import InputError, warn
from lobsterlib.production.model import PEAK, Production, Shape
from lobsterlib.production.multiple_shooting import COLLAPSED, Minima
from lobsterlib.production.search import Search, local_minima
from lobsterlib.production.series import ONE_WAY, is_one_way, yearly_series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_DRAWS = 100_000
# Log-likelihoods this close are the same, as far as the search can tell.
_ROUNDING = 1e-5


def negative_log_likelihood(score: Floats | float, n: int) -> Floats:
    """For `n` normal errors whose squares add up to `score`, at their best sigma."""
    variance = np.maximum(score / n, 1e-16)  # anything less is rounding error
    return np.asarray(n / 2 * (np.log(2 * np.pi * variance) + 1))


@dataclass(frozen=True, repr=False, eq=False)
class ProductionFit(Result):
    """The result of `fit_production`.

    Attributes
    ----------
    msy, effort_msy
        The maximum sustainable yield, and the effort that takes it.
    r, k, q, b0
        Growth rate, carrying capacity (the chapter's :math:`B_0`), catchability and the
        stock in the first year.
    depletion
        The stock after the last year, as a share of `k`.
    sigma, negative_log_likelihood
        The standard deviation of the log errors, and minus the log-likelihood.
    converged
        Whether the search came to rest at a best fit. If not, there was a warning.
    stock
        The fitted `Production`, for projections.
    biomass, predicted
        The stock at the start of each year and after the last; and each year's catch rate.
    """

    msy: Annotated[float, "Maximum sustainable yield"]
    effort_msy: Annotated[float, "Effort that takes it"]
    r: Annotated[float, "Growth rate, per year"]
    k: Annotated[float, "Carrying capacity"]
    q: Annotated[float, "Catchability"]
    depletion: Annotated[float, "Final stock / capacity"]
    sigma: Annotated[float, "Error on the log scale"]
    b0: float
    negative_log_likelihood: float
    stock: Production
    biomass: Floats
    predicted: Floats
    converged: bool = field(default=True, kw_only=True)
    _unit: float
    _log_U: Floats
    _errors: Floats
    _search: Search
    _minima: Minima

    def bootstrap(self, draws: int = 1000, seed: int = 0) -> pd.DataFrame:
        """``msy``, ``r``, ``k`` and ``depletion`` from refits to resampled residuals.

        Each refit is a search of its own, and may end far from this fit. With few years
        the spread is too narrow.
        """
        draws = _checks.integer("draws", draws, at_least=1)
        _checks.number("draws", draws, at_most=_MAX_DRAWS)
        n, estimated = self._errors.size, self._search.n_parameters + 1  # q is the other
        # Fitted errors are smaller than the true ones behind them.
        pool = self._errors * math.sqrt(n / (n - estimated))
        redrawn = _checks.generator(seed).choice(pool, (draws, n))
        refits = self._search.refit(self._minima, self._log_U - self._errors + redrawn)
        # A few unconverged refits cannot move a 95% interval.
        if (unconverged := np.count_nonzero(~refits.converged)) > 0.01 * draws:
            warn(
                f"{unconverged:,} of the {draws:,} refits did not settle on a best fit, so "
                "their spread is only a rough guide."
            )
        log_msy, log_r, _ = refits.trials.theta
        msy, r = self._unit * np.exp(log_msy), np.exp(log_r)
        B0 = msy / (r * PEAK[self.stock.model])
        return pd.DataFrame({"msy": msy, "r": r, "k": B0, "depletion": refits.trials.P[-1]})

    def profile(self, msy: ArrayLike) -> Floats:
        """How much worse the negative log-likelihood is with MSY held at each value.

        Values under 1.92 form an approximate 95% interval. It is infinite where no stock
        could have survived the catches. A negative value is a better fit than this one,
        and comes with a warning.
        """
        values = _checks.array("msy", msy).ravel()
        if not values.size:
            return values
        held = self._search.given_msy(self._minima, values / self._unit, self._log_U)
        n = self._errors.size
        worse = negative_log_likelihood(held.score, n) - self.negative_log_likelihood
        if worse.min() < -_ROUNDING:
            warn(
                f"An MSY of {values[worse.argmin()]:g} fits better than the estimate, "
                f"{self.msy:g}, by {-worse.min():.2g} in log-likelihood. Do not rely on "
                "the estimate, or on an interval around it."
            )
        # Far outside the interval, it does not matter just how bad a fit is.
        if (unconverged := ~held.converged & (worse < 10)).any():
            warn(
                f"With MSY held at {values[unconverged][0]:g} the search did not settle, so "
                "the profile may be too high there, and its interval too narrow."
            )
        return np.where(np.abs(worse) < _ROUNDING, 0.0, worse)

    def plot(self, first_year: int = 1) -> "Figure":
        """Draw the catches, the fit to the catch rates, its residuals and MSY's `profile`.

        The years are numbered from `first_year`.
        """
        from lobsterlib.figures import production as draw

        first = _checks.integer("first_year", first_year, at_least=0)
        years = first + np.arange(self.predicted.size, dtype=float)
        cpue = np.full(years.size, np.nan)
        cpue[self._search.problem.years] = np.exp(self._log_U)
        catch = self._unit * self._search.problem.C
        # Close steps near the estimate, where a sharp profile does all of its rising.
        steps = np.linspace(0, 1, 21) ** 2
        msy = self.msy * np.append(1 - 0.8 * steps[:0:-1], 1 + steps)
        profile = msy, self.profile(msy)
        return draw.likelihood_fit(years, catch, cpue, self.predicted, self.msy, profile)

    def _title(self) -> str:
        return f"{self.stock.model.title()} model over {self.predicted.size} years"


def fit_production(
    catch: ArrayLike, cpue: ArrayLike, model: Shape = "fox", estimate_b0: bool = False
) -> ProductionFit:
    r"""Fit a `Production` model to yearly catches and catch rates.

    .. math:: B_{t+1} = B_t + \text{surplus}(B_t) - C_t, \qquad U_t = q B_t e^{\varepsilon_t}

    The maximum likelihood estimates are those with the lowest score:

    .. math:: \text{score} = \sum_t \left(\ln U_t - \ln(q B_t)\right)^2

    Parameters
    ----------
    catch
        One value for every year, with no gaps.
    cpue
        An index of the stock at the start of each year; NaN or None where there is none.
    model
        ``"fox"`` or ``"schaefer"``.
    estimate_b0
        Estimate the first year's stock. By default it is unfished.

    Notes
    -----
    The search covers r from 0.005 to 2, MSY from a hundredth of the mean catch to a hundred
    times the largest, and a first stock from 0.02 to 1.5 of the carrying capacity. At least
    a millionth of the capacity must be left at the end. A fit at any of these limits warns.

    Examples
    --------
    >>> catch = [100, 200, 300, 200, 50, 20, 20, 50]
    >>> index = 0.01 * Production(r=0.5, k=1000).project(catch)[:-1]
    >>> fit = fit_production(catch, index)
    >>> round(fit.r, 3), round(fit.k)
    (0.5, 1000)
    """
    return fit_production_to_each([(catch, cpue)], model, estimate_b0)[0]


def fit_production_to_each(
    series: Iterable[tuple[ArrayLike, ArrayLike]],
    model: Shape = "fox",
    estimate_b0: bool = False,
) -> list[ProductionFit]:
    """`fit_production` for each ``(catch, cpue)`` in `series`, quicker than in a loop.

    Examples
    --------
    >>> catch = np.array([100, 200, 300, 200, 50, 20, 20, 50])
    >>> index = 0.01 * Production(r=0.5, k=1000).project(catch)[:-1]
    >>> fits = fit_production_to_each([(catch, index), (2 * catch, index)])
    >>> [round(fit.k) for fit in fits]
    [1000, 2000]
    """
    pairs = list(series) if isinstance(series, Iterable) else [series]
    if not all(isinstance(x, tuple | list) and len(x) == 2 for x in pairs):
        raise InputError(
            "series is not a list of pairs; give [(catch, cpue), (catch, cpue), ...], or "
            "use fit_production for one fishery."
        )
    _checks.choice("model", model, PEAK)
    _checks.flag("estimate_b0", estimate_b0)
    catches, log_U, searches = [], [], []
    alike = defaultdict(list)  # series with the same years are searched together
    for i, (catch, cpue) in enumerate(pairs):
        C, U = yearly_series(catch, cpue, needed=5 if estimate_b0 else 4)
        _checks.warn_if_gaps("catch", catch, "year")
        years = np.flatnonzero(~np.isnan(U))
        catches.append(C)
        log_U.append(np.log(U[years]))
        # The search is the same in tonnes as in grams.
        searches.append(Search(C / C.max(), years, model, estimate_b0))
        alike[(C.size, *years)].append(i)

    minima: dict[int, Minima] = {}
    for group in alike.values():
        found = local_minima([searches[i] for i in group], [log_U[i] for i in group])
        minima.update(zip(group, found, strict=True))
    return [_best_fit(C, log_U[i], searches[i], minima[i]) for i, C in enumerate(catches)]


def _best_fit(C: Floats, log_U: Floats, search: Search, minima: Minima) -> ProductionFit:
    """The result for the lowest of the `minima`, in the data's units, with its warnings."""
    unit, years, model = float(C.max()), search.problem.years, search.problem.model
    theta, P = minima.trials.theta[:, 0], minima.trials.P[:, 0]
    msy, r = unit * math.exp(theta[0]), math.exp(theta[1])
    B0 = msy / (r * PEAK[model])
    B = B0 * P

    # score = sum of (ln U - ln(q B))², where the best q makes those errors average 0.
    log_q = np.mean(log_U - np.log(B[years]))
    errors = log_U - np.log(B[years]) - log_q
    q, score = math.exp(log_q), float(errors @ errors)

    stock, converged = Production(r, B0, model), bool(minima.converged[0])
    _warn_if_uninformative(B[years], search.at_bounds(theta))
    _warn_if_unstable(stock, B, C, converged)
    return ProductionFit(
        msy=stock.msy,
        effort_msy=stock.f_msy / q,
        r=stock.r,
        k=stock.k,
        q=q,
        depletion=float(B[-1] / stock.k),
        sigma=math.sqrt(score / years.size),
        b0=float(B[0]),
        negative_log_likelihood=float(negative_log_likelihood(score, years.size)),
        stock=stock,
        biomass=B,
        predicted=q * B[:-1],
        converged=converged,
        _unit=unit,
        _log_U=log_U,
        _errors=errors,
        _search=search,
        _minima=minima,
    )


def _warn_if_unstable(stock: Production, B: Floats, C: Floats, converged: bool) -> None:
    """Warn if the search did not converge, or the fitted stock is on the edge of collapse."""
    if not converged:
        warn(
            "The search stopped before it had settled on a best fit, so other values may "
            "fit better. Check the data, and try the other model."
        )
    if B[-1] < 2 * COLLAPSED * stock.k:
        warn(
            "In the best fit the catches leave next to nothing after the last year. It is "
            "the smallest stock that could have given them, so do not rely on its depletion."
        )
    elif not np.allclose(stock.project(C, start=B[0]), B, rtol=0.01, atol=0):
        warn(
            "The fitted stock is so finely balanced between collapse and recovery that "
            "rounding error decides which. Project from its last biomass, not its first."
        )


def _warn_if_uninformative(biomass: Floats, at_bounds: list[str]) -> None:
    """Warn if the data have too little contrast to fix the estimates."""
    if biomass.max() < 1.15 * biomass.min():
        warn(
            "The fitted stock is nearly flat, so the catches left no mark by which to "
            "measure its size or its MSY."
        )
    elif is_one_way(biomass):
        warn(ONE_WAY)
    for name in at_bounds:
        warn(f"The best {name} is at the edge of the search: the data do not fix it.")
