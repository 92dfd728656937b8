"""A production model with process and observation error, fitted by Bayes' rule."""

import math
import reprlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.errors import InputError, warn
from lobsterlib.production import importance
from lobsterlib.production.kalman import Stocks
from lobsterlib.production.model import PEAK, Shape
from lobsterlib.production.series import yearly_series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Prior = tuple[float, float]

# The stock that gives MSY, as a share of the capacity.
_BMSY = {"fox": 1 / math.e, "schaefer": 1 / 2}
_LOWEST, _HIGHEST = 0.02, 1.3


@dataclass(frozen=True, repr=False, eq=False)
class StateSpaceFit(Result):
    """The result of `fit_state_space`. Its single numbers are medians of the posterior.

    Attributes
    ----------
    b_over_bmsy, f_over_fmsy
        The last year's opening stock, and the share of it that was caught, each over the
        value that gives MSY.
    p_overfished, p_overfishing
        The probabilities that the first is under 1, and that the second is over 1.
    sigma, tau
        The standard deviations of the process error and of the observation error.
        `tau` is what the fit adds to `cpue_error`.
    effective_draws, tail, converged
        How many independent draws `draws` is worth; the Pareto shape of the largest
        weights, which should be under 0.7; and whether both were good enough.
    draws
        A row a draw: ``msy``, ``r``, ``k``, ``q``, ``sigma``, ``tau``, ``b_over_bmsy``
        and ``f_over_fmsy``.
    biomass, yearly_b_over_bmsy, yearly_f_over_fmsy
        A row for each of those draws, and a column a year.
    luck
        Likewise, the process error on the way from each year to the next: one column fewer.
    catch, cpue
        The data.
    """

    msy: Annotated[float, "Maximum sustainable yield"]
    r: Annotated[float, "Growth rate, per year"]
    k: Annotated[float, "Carrying capacity"]
    q: Annotated[float, "Catchability"]
    sigma: Annotated[float, "Process error"]
    tau: Annotated[float, "Observation error"]
    b_over_bmsy: Annotated[float, "Last year's B / Bmsy"]
    f_over_fmsy: Annotated[float, "Last year's F / Fmsy"]
    p_overfished: Annotated[float, "Probability that B is under Bmsy"]
    p_overfishing: Annotated[float, "Probability that F is over Fmsy"]
    effective_draws: Annotated[int, "Effective draws"]
    tail: float
    converged: bool
    model: Shape
    draws: pd.DataFrame
    biomass: Floats
    yearly_b_over_bmsy: Floats
    yearly_f_over_fmsy: Floats
    luck: Floats
    catch: Floats
    cpue: Floats

    def plot(self, first_year: int = 1) -> "Figure":
        """Draw the fit to the catch rates, each year's process error, and the Kobe plot.

        The years are numbered from `first_year`.
        """
        from lobsterlib.figures import production as draw

        years = self._years(first_year)
        fitted = self.draws["q"].to_numpy()[:, None] * self.biomass
        status = self.yearly_b_over_bmsy, self.yearly_f_over_fmsy
        return draw.state_space_fit(years, self.cpue, fitted, self.luck, *status)

    def kobe(self, first_year: int = 1) -> "Figure":
        """Draw the Kobe plot alone: F / Fmsy against B / Bmsy, year by year."""
        from lobsterlib.figures import production as draw

        status = self.yearly_b_over_bmsy, self.yearly_f_over_fmsy
        return draw.kobe(self._years(first_year), *status)

    def _years(self, first_year: int) -> Floats:
        first = _checks.integer("first_year", first_year, at_least=0)
        return first + np.arange(self.catch.size, dtype=float)

    def _title(self) -> str:
        return f"State-space {self.model.title()} model over {self.catch.size} years"


def fit_state_space(
    catch: ArrayLike,
    cpue: ArrayLike,
    model: Shape = "fox",
    r: Prior = (0.3, 0.7),
    k: Prior | None = None,
    start: Prior = (0.9, 0.2462),
    catch_error: float = 0,
    cpue_error: float = 0,
    *,
    process_error: float = 0.05,
    draws: int = 4000,
    seed: int = 0,
) -> StateSpaceFit:
    r"""Fit a production model with error in both the stock's growth and its catch rate.

    .. math:: B_{t+1} = (B_t + \text{surplus}(B_t) - C_t)\,e^{\eta_t}, \qquad
              U_t = q B_t e^{\varepsilon_t}

    The process error :math:`\eta` has the standard deviation :math:`\sigma`, and the
    observation error :math:`\varepsilon` has :math:`\tau`. Warns if the draws cannot be
    trusted, if the data and a prior disagree, or if the catches are too small to matter.

    Parameters
    ----------
    catch, cpue, model
        As for `fit_production`. A year with no catch rate is NaN or None.
    r, k, start
        Priors, each as ``(median, sd of the log)``, for the growth rate, the carrying
        capacity, and the first stock as a share of it. By default `k` is ten times the
        largest catch, with an sd of 1. Give your own: a short series leans on them.
    catch_error
        The sd of the log of each true catch about the reported one.
    cpue_error
        The part of the observation error that is filtered. :math:`\tau` is added, in squares.
    process_error
        The :math:`\sigma` expected beforehand. Its prior allows about 0.7 to 2 times this.
    draws, seed
        How many draws to return, and their random numbers. A hundred give rough medians.

    Notes
    -----
    The other priors are those of the R package JABBA. :math:`q` is uniform;
    :math:`1/\sigma^2` is gamma with shape 4, and :math:`1/\tau^2` with shape and rate 0.001.
    Soft limits keep the stock between 0.02 and 1.3 of the capacity, :math:`\sigma` under
    four times `process_error`, and :math:`\tau` under 1.

    A Kalman filter proposes the paths (`kalman.py`), and importance sampling weighs them
    (`importance.py`). The weights correct the filter's approximation.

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
    C, U = yearly_series(catch, cpue, needed=3)
    _checks.warn_if_gaps("catch", catch, "year")
    largest = float(C.max())
    priors = {
        "r": _prior("r", r, 0.001, 3),
        "k": _prior(
            "k", (10 * largest, 1) if k is None else k, largest / 10, 1e5 * largest
        ),
        "start": _prior("start", start, _LOWEST, _HIGHEST),
    }
    # The sums are done with a largest catch and a first catch rate of 1, whatever the units.
    first = float(U[~np.isnan(U)][0])
    posterior = _Posterior(
        model,
        C / largest,
        np.log(U / first),
        priors["r"],
        (priors["k"][0] / largest, priors["k"][1]),
        priors["start"],
        _checks.number("catch_error", catch_error, at_least=0, at_most=1),
        _checks.number("cpue_error", cpue_error, at_least=0, at_most=1),
        _checks.number("process_error", process_error, at_least=0.001, at_most=0.5),
        _checks.generator(seed),
    )
    draws = _checks.integer("draws", draws, at_least=50, at_most=20_000)
    found = importance.sample(posterior, *posterior.guess(), draws, posterior.rng)
    if not np.isfinite(found.results).all():
        raise InputError(
            "No stock that these priors allow could have given these catches and catch "
            "rates; check r and k, and that k is in the catch's unit."
        )

    growth, capacity, unfished_cpue, sigma, tau = np.exp(found.results[:5])
    x, C_over_B0 = np.split(found.results[5:], 2)
    P, B0 = np.exp(x), largest * capacity
    expected = Stocks(model, growth, C_over_B0, sigma, 0).step(P, C_over_B0)
    b_over_bmsy = P / _BMSY[model]
    f_over_fmsy = C_over_B0 / (growth * PEAK[model]) / b_over_bmsy
    columns = {
        "msy": growth * B0 * PEAK[model],
        "r": growth,
        "k": B0,
        "q": first * unfished_cpue / B0,
        "sigma": sigma,
        "tau": tau,
        "b_over_bmsy": b_over_bmsy[-1],
        "f_over_fmsy": f_over_fmsy[-1],
    }
    medians = np.median(list(columns.values()), axis=1).tolist()
    fit = StateSpaceFit(
        **dict(zip(columns, medians, strict=True)),
        p_overfished=float(np.mean(b_over_bmsy[-1] < 1)),
        p_overfishing=float(np.mean(f_over_fmsy[-1] > 1)),
        effective_draws=round(found.effective),
        tail=found.tail,
        converged=found.effective >= min(400, draws / 3)
        and found.tail <= importance.HEAVY_TAIL,
        model=model,
        draws=pd.DataFrame(columns),
        biomass=(P * B0).T,
        yearly_b_over_bmsy=b_over_bmsy.T,
        yearly_f_over_fmsy=f_over_fmsy.T,
        luck=(x[1:] - np.log(expected[:-1])).T,
        catch=C,
        cpue=U,
    )
    _warn_if_doubtful(fit, priors, process_error)
    return fit


@dataclass(frozen=True)
class _Posterior:
    """The log posterior of the logs of r, B0, q B0, sigma and tau, with a path for each."""

    model: Shape
    catch: Floats
    log_U: Floats
    r: Prior
    k: Prior
    start: Prior
    catch_error: float
    cpue_error: float
    process_error: float
    rng: np.random.Generator

    def guess(self) -> tuple[Floats, Floats]:
        """A rough centre and spread of each parameter, to start the sampler."""
        middle = [self.r[0], self.k[0], 1 / self.start[0], self.process_error, 0.15]
        return np.log(middle), np.array([self.r[1], self.k[1], 0.3, 0.25, 0.6])

    def __call__(self, logs: Floats) -> tuple[Floats, Floats]:
        """The log posterior of each column of `logs`, and the column with its path and catches."""
        log_r, log_B0, log_qB0, log_sigma, log_tau = logs
        r, B0, _, sigma, tau = np.exp(logs)
        prior = (
            -(((log_r - math.log(self.r[0])) / self.r[1]) ** 2) / 2
            - ((log_B0 - math.log(self.k[0])) / self.k[1]) ** 2 / 2
            + (log_qB0 - log_B0)  # flat in q
            - (8 * log_sigma + 4 * (self.process_error / sigma) ** 2)  # gamma in 1 / sigma²
            - (0.002 * log_tau + 0.001 / tau**2)  # gamma in 1 / tau²
            - _penalty(log_sigma - math.log(4 * self.process_error))
            - _penalty(log_tau)
        )
        stocks = Stocks(self.model, r, self.catch[:, None] / B0, sigma, self.catch_error)
        filtered, likelihood = stocks.filter(
            self.start, self.log_U[:, None] - log_qB0, np.hypot(tau, self.cpue_error)
        )
        x, C_over_B0, correction = stocks.draw_paths(filtered, self.rng)
        limits = _penalty(x - math.log(_HIGHEST)) + _penalty(math.log(_LOWEST) - x)
        log_posterior = prior + likelihood + correction - limits.sum(axis=0)
        return log_posterior, np.vstack([logs, x, C_over_B0])


def _penalty(distance: Floats) -> Floats:
    """What passing a soft limit by `distance` takes off the log posterior."""
    return np.asarray(500 * np.maximum(distance, 0) ** 2)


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


def _warn_if_doubtful(
    fit: StateSpaceFit, priors: dict[str, Prior], process_error: float
) -> None:
    """Warn if the sampler failed, or if the data contradict a prior or say too little."""
    if not fit.converged:
        warn(
            f"These draws cannot be trusted: a few have too much of the weight. They are "
            f"worth {fit.effective_draws:,} independent ones, and their tail is "
            f"{fit.tail:.2f}, which should be under 0.7. The model may not suit the data. "
            "Check the priors, and try a larger process_error or more draws.",
        )
        return
    for name, value in ("r", fit.r), ("k", fit.k):
        median, sd = priors[name]
        if abs(math.log(value / median)) > 2.5 * sd:
            warn(
                f"The data pull {name} to {value:,.3g}, far from its prior's median of "
                f"{median:,.3g}. The answer is a compromise between two things that "
                "disagree: check the prior, and its unit.",
            )
    if fit.catch.max() < 0.01 * fit.k:
        warn(
            f"The largest catch is under 1% of the fitted k of {fit.k:,.3g}. Such catches "
            "would leave no mark on the catch rate, so the stock's size and MSY come from "
            "the prior. Check that k is in the catch's unit.",
        )
    elif fit.sigma > 2 * process_error:
        warn(
            f"The stock's good and bad years, at {fit.sigma:.2f}, are much larger than the "
            f"process_error of {process_error:g} led the fit to expect. Try a larger one.",
        )
