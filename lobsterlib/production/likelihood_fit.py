"""Fitting a production model by likelihood, with all the error in the catch rates.

Guess r and B0, run the stock forward under the known catches, and compare its path B with
the catch rates U. `search` does the guessing.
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
from lobsterlib.production.descent import COLLAPSED, Ends
from lobsterlib.production.model import PEAK, Production, Shape
from lobsterlib.production.search import Search, find_hollows
from lobsterlib.production.series import ONE_WAY, is_one_way, yearly_series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWS = 100_000
# Log-likelihoods this close are the same, as far as the search can tell.
_ROUNDING = 1e-5


def log_errors(log_U: Floats, B: Floats) -> tuple[Floats, Floats]:
    """The errors ln U - ln(q B), and the ln q that makes them smallest: an average."""
    log_ratio = log_U - np.log(B)
    log_q = log_ratio.mean(axis=-1, keepdims=True)
    return log_ratio - log_q, log_q


def negative_log_likelihood(squares: Floats | float, n: int) -> Floats:
    """The score of `n` normal errors with this sum of squares, at their best sigma."""
    variance = np.maximum(squares / n, 1e-16)  # anything less is rounding error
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
        The standard deviation of the log errors, and the fit's score.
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
    _hollows: Ends

    def bootstrap(self, draws: int = 1000, seed: int = 0) -> pd.DataFrame:
        """``msy``, ``r``, ``k`` and ``depletion`` from refits to resampled residuals.

        Each refit is a search of its own, and may end far from this fit. With few years
        the spread is too narrow.
        """
        draws = _checks.whole("draws", draws, at_least=1)
        _checks.number("draws", draws, at_most=_MOST_DRAWS)
        n, estimated = self._errors.size, self._search.size + 1  # q is the other
        # Fitted errors are smaller than the true ones behind them.
        pool = self._errors * math.sqrt(n / (n - estimated))
        redrawn = _checks.generator(seed).choice(pool, (draws, n))
        refits = self._search.refit(self._hollows, self._log_U - self._errors + redrawn)
        # A few stragglers cannot move a 95% interval.
        if (unsettled := np.count_nonzero(~refits.converged)) > 0.01 * draws:
            warn(
                f"{unsettled:,} of the {draws:,} refits did not settle on a best fit, so "
                "their spread is only a rough guide."
            )
        log_msy, log_r, _ = refits.trials.points
        msy, r = self._unit * np.exp(log_msy), np.exp(log_r)
        B0 = msy / (r * PEAK[self.stock.model])
        return pd.DataFrame(
            {"msy": msy, "r": r, "k": B0, "depletion": refits.trials.paths[-1]}
        )

    def profile(self, msy: ArrayLike) -> Floats:
        """How much worse the negative log-likelihood is with MSY held at each value.

        Values under 1.92 form an approximate 95% interval. It is infinite where no stock
        could have survived the catches. A negative value is a better fit than this one,
        and comes with a warning.
        """
        values = _checks.amounts("msy", msy).ravel()
        if not values.size:
            return values
        held = self._search.given_msy(self._hollows, values / self._unit, self._log_U)
        score = negative_log_likelihood(held.squares, self._errors.size)
        worse = score - self.negative_log_likelihood
        if worse.min() < -_ROUNDING:
            warn(
                f"An MSY of {values[worse.argmin()]:g} fits better than the estimate, "
                f"{self.msy:g}, by {-worse.min():.2g} in log-likelihood. Do not rely on "
                "the estimate, or on an interval around it."
            )
        # Far outside the interval, it does not matter just how bad a fit is.
        if (unsettled := ~held.converged & (worse < 10)).any():
            warn(
                f"With MSY held at {values[unsettled][0]:g} the search did not settle, so "
                "the profile may be too high there, and its interval too narrow."
            )
        return np.where(np.abs(worse) < _ROUNDING, 0.0, worse)

    def plot(self, first_year: int = 1) -> "Figure":
        """Draw the catches, the fit to the catch rates, its residuals and MSY's `profile`.

        The years are numbered from `first_year`.
        """
        from lobsterlib.figures import production as draw

        first = _checks.whole("first_year", first_year, at_least=0)
        years = first + np.arange(self.predicted.size, dtype=float)
        cpue = np.full(years.size, np.nan)
        cpue[self._search.descent.years] = np.exp(self._log_U)
        catch = self._unit * self._search.descent.catch
        # Close steps near the estimate, where a sharp profile has all of its valley.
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
    return _fit_each([(catch, cpue)], model, estimate_b0)[0]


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
    return _fit_each(pairs, model, estimate_b0)


def _fit_each(
    series: list[tuple[ArrayLike, ArrayLike]], model: Shape, estimate_b0: bool
) -> list[ProductionFit]:
    _checks.choice("model", model, PEAK)
    _checks.flag("estimate_b0", estimate_b0)
    catches, log_U, searches = [], [], []
    alike = defaultdict(list)  # series with the same years are searched side by side
    for i, (catch, cpue) in enumerate(series):
        C, U = yearly_series(catch, cpue, needed=5 if estimate_b0 else 4)
        _checks.unbroken("catch", catch, "year")
        years = np.flatnonzero(~np.isnan(U))
        catches.append(C)
        log_U.append(np.log(U[years]))
        # The search is the same in tonnes as in grams.
        searches.append(Search(C / C.max(), years, model, estimate_b0))
        alike[(C.size, *years)].append(i)

    hollows: dict[int, Ends] = {}
    for group in alike.values():
        found = find_hollows([searches[i] for i in group], [log_U[i] for i in group])
        hollows.update(zip(group, found, strict=True))
    fits = []
    for i, C in enumerate(
        catches
    ):  # a comprehension would move the line that a doubt names
        fits.append(_best_fit(C, log_U[i], searches[i], hollows[i]))
    return fits


def _best_fit(C: Floats, log_U: Floats, search: Search, hollows: Ends) -> ProductionFit:
    unit, years, model = float(C.max()), search.descent.years, search.descent.model
    point, shares = hollows.trials.points[:, 0], hollows.trials.paths[:, 0]
    msy, r = unit * math.exp(point[0]), math.exp(point[1])

    stock = Production(r, msy / (r * PEAK[model]), model)
    B = stock.k * shares
    errors, log_q = log_errors(log_U, B[years])
    q, squares = math.exp(log_q.item()), float(errors @ errors)
    converged = bool(hollows.converged[0])
    doubts = _doubts_of_data(B[years], search.at_limits(point))
    for message in doubts + _doubts_of_path(stock, B, C, converged):
        warn(message)
    return ProductionFit(
        msy=stock.msy,
        effort_msy=stock.f_msy / q,
        r=stock.r,
        k=stock.k,
        q=q,
        depletion=float(B[-1] / stock.k),
        sigma=math.sqrt(squares / years.size),
        b0=float(B[0]),
        negative_log_likelihood=float(negative_log_likelihood(squares, years.size)),
        stock=stock,
        biomass=B,
        predicted=q * B[:-1],
        converged=converged,
        _unit=unit,
        _log_U=log_U,
        _errors=errors,
        _search=search,
        _hollows=hollows,
    )


def _doubts_of_path(stock: Production, B: Floats, C: Floats, converged: bool) -> list[str]:
    doubts = []
    if not converged:
        doubts.append(
            "The search stopped before it had settled on a best fit, so other values may "
            "fit better. Check the data, and try the other model."
        )
    if B[-1] < 2 * COLLAPSED * stock.k:
        doubts.append(
            "In the best fit the catches leave next to nothing after the last year. It is "
            "the smallest stock that could have given them, so do not rely on its depletion."
        )
    elif not np.allclose(stock.project(C, start=B[0]), B, rtol=0.01, atol=0):
        doubts.append(
            "The fitted stock is so finely balanced between collapse and recovery that "
            "rounding error decides which. Project from its last biomass, not its first."
        )
    return doubts


def _doubts_of_data(biomass: Floats, at_limits: list[str]) -> list[str]:
    doubts = []
    if biomass.max() < 1.15 * biomass.min():
        doubts.append(
            "The fitted stock is nearly flat, so the catches left no mark by which to "
            "measure its size or its MSY."
        )
    elif is_one_way(biomass):
        doubts.append(ONE_WAY)
    return doubts + [
        f"The best {name} is at the edge of the search: the data do not fix it."
        for name in at_limits
    ]
