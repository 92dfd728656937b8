"""The Bayesian depletion models of one fishing season."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.depletion.bayesian_priors import Priors, SeasonPriors
from lobsterlib.errors import InputError, warn

__all__ = ["Priors", "SeasonModel", "log_mid_stock"]


class SeasonModel:
    r"""A season's catch rates as a noisy index of a stock that is being fished down.

    Pass it to `sample_posterior` or `integrate_posterior`. With :math:`m` the natural
    mortality of one period, the model that counts removals is

    .. math:: N_{t+1} = N_t e^{-m} + (\lambda_t R - C_t)\,e^{-m/2}, \qquad
              U_t = q\,\frac{N_t + N_{t+1}}{2}\,e^{\varepsilon_t}

    and the one that counts effort has :math:`N_{t+1} = N_t e^{-m - q E_t}`.

    Parameters
    ----------
    catch, effort
        One value a period. One with neither has no catch rate, but time still passes.
    priors
        See `Priors`. Catchability and the error variance have vague priors.
    removals
        ``"catch"`` or ``"effort"``: which of the two drives the stock down.
    recruitment
        The relative number of recruits in each period, for the catch model. Their total is
        estimated. By default there are none.
    cpue
        Catch rates to use in place of catch / effort, in the same unit.
    period
        The length of a period in years; a week by default.

    Attributes
    ----------
    priors
        The priors, with any default bounds filled in.
    log_cpue
        The log of the catch rate in each period with fishing.
    timing
        :math:`\lambda_t`, each period's share of the recruits; None if there are none.
    """

    def __init__(
        self,
        catch: ArrayLike,
        effort: ArrayLike,
        priors: Priors,
        removals: Literal["catch", "effort"] = "catch",
        *,
        recruitment: ArrayLike | None = None,
        cpue: ArrayLike | None = None,
        period: float = 1 / 52,
    ) -> None:
        _checks.instance("priors", priors, Priors)
        _checks.choice("removals", removals, ("catch", "effort"))
        columns = {
            "catch": catch,
            "cpue": cpue,
            "effort": effort,
            "recruitment": recruitment,
        }
        _checks.aligned(**{name: x for name, x in columns.items() if x is not None})
        self.catch, self.effort = _checks.catch_and_effort(catch, effort)
        _checks.unbroken("catch", catch, "period")
        self.removals = removals
        self.period = _checks.number("period", period, above=0)

        self._fished = self.effort > 0
        rates = self.catch / np.where(self._fished, self.effort, 1)
        if cpue is not None:
            rates = self._own_rates(cpue, rates)
        if (blank := self._fished & (rates == 0)).any():
            raise InputError(
                f"The catch rate is 0 in period {blank.argmax() + 1}, and this model takes "
                "its log; use longer periods."
            )
        self.log_cpue = np.log(rates[self._fished])
        if self.log_cpue.size < 3:
            raise InputError(
                f"catch and effort have fishing in {self.log_cpue.size} period(s); "
                "at least 3 are needed."
            )

        if not self.catch.any():
            raise InputError(
                "catch is 0 in every period; check that it is the catch column."
            )
        self.scaled = SeasonPriors(
            priors, float(self.catch.sum()), float(self.effort.sum())
        )
        self.priors = self.scaled.filled
        if self.scaled.n0[1] < self.catch.sum() and recruitment is None:
            raise InputError(self.scaled.impossible())
        self._check_years()

        self.timing = None
        if recruitment is not None:
            timing = self._per_period("recruitment", recruitment)
            if removals == "effort" or not timing.any():
                raise InputError(
                    "recruitment needs removals='catch' and at least one period above 0; "
                    "leave it out for a season with no recruits."
                )
            self.timing = timing / timing.sum()

    def _check_years(self) -> None:
        years = self.period * self.catch.size
        if (self.priors.m + 5 * self.priors.m_sd) * years > 100:
            raise InputError(
                f"With m = {self.priors.m:g} and m_sd = {self.priors.m_sd:g}, nothing need "
                f"survive a season of {years:g} years. Give m per year and period in years."
            )
        if self.period > 1:
            warn(f"period is {self.period:g}, which is in years. A week is 1 / 52.")

    def _own_rates(self, cpue: ArrayLike, usual: Floats) -> Floats:
        _checks.in_time_order("cpue", cpue)
        given = np.array(cpue, dtype=object)
        if given.shape == usual.shape:
            given[~self._fished] = 0
        rates = self._per_period("cpue", given)
        if not usual.sum() / 1.5 <= rates.sum() <= 1.5 * usual.sum():
            raise InputError(
                f"cpue averages {rates.mean():.3g} and catch / effort {usual.mean():.3g}; "
                "give cpue per the same unit of effort."
            )
        return rates

    def _per_period(self, name: str, values: ArrayLike) -> Floats:
        array = _checks.column(name, values)
        if array.size != self.catch.size:
            raise InputError(
                f"{name} has {array.size} values and catch has {self.catch.size}; "
                "give one a period."
            )
        return array

    def stock(
        self, n0: ArrayLike, recruits: ArrayLike, m: ArrayLike, q: ArrayLike
    ) -> Floats:
        """The stock at the start of each period and at the end, along a new last axis.

        The arguments may be arrays of guesses, and `m` is per year. A guess that could not
        have given the catches falls to 0 and stays there.
        """
        N0, R, M, Q = _checks.together(n0=n0, recruits=recruits, m=m, q=q)
        _checks.number("m", M.max(initial=0), at_most=100 / (self.period * self.catch.size))
        N = run_season(self, N0, R, M, Q)
        return np.where(np.minimum.accumulate(N, axis=-1) > 0, N, 0)


def run_season(
    model: SeasonModel, n0: ArrayLike, recruits: ArrayLike, m: ArrayLike, q: ArrayLike
) -> Floats:
    """As `SeasonModel.stock`, but a guess runs below zero, which is how a solver rules it out."""
    N0, R, M, q = (np.asarray(x, dtype=float)[..., None] for x in (n0, recruits, m, q))
    t = model.period * np.arange(model.catch.size + 1)
    if model.removals == "effort":
        return np.asarray(N0 * np.exp(-M * t - q * np.append(0, model.effort.cumsum())))
    # The model's equation, unrolled: each period's catch and recruits are turned into
    # their worth at the start of the season, and all then die at the same rate.
    worth = np.exp(M * (t - model.period / 2))
    change = -np.concatenate([[0], model.catch])
    if model.timing is not None:
        change = change + R * np.concatenate([[0], model.timing])
    return np.asarray((N0 + (worth * change).cumsum(axis=-1)) * np.exp(-M * t))


def log_mid_stock(model: SeasonModel, N: Floats) -> Floats:
    """The log of the stock in the middle of each period with fishing."""
    N = np.maximum(N, 1e-100)
    before, after = N[..., :-1], N[..., 1:]
    middle = np.sqrt(before * after) if model.removals == "effort" else (before + after) / 2
    return np.asarray(np.log(middle[..., model.effort > 0]))
