"""The Bayesian depletion model of one fishing season, and its priors."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError, warn

# Vague priors: a gamma on 1 / variance, and a normal on log(1000 q), each cut off.
PRECISION_SHAPE = PRECISION_RATE = 0.01
VARIANCE_RANGE = 0.001, 100.0
LOG_Q_PRECISION = 0.001
Q_RANGE = 1e-12, 1e-2

# The prior on q is written for effort that adds up to about the first, and is still vague
# anywhere between the other two.
_USUAL_EFFORT = 2e4
_EFFORT_RANGE = 2e3, 1e6


@dataclass(frozen=True)
class Priors:
    """What is believed before the season's data are seen.

    Parameters
    ----------
    m, m_sd
        The mean and standard deviation of a normal prior on natural mortality, per year.
        It is cut off at 0.
    n0, recruits
        The lower and upper bounds of priors that are uniform on the log scale, in the unit
        of the catch. The lower bounds cannot be 0, and both bounds can move the answer.
        By default `n0` runs from a thirtieth of the season's catch to 3,000 times it, and
        `recruits` from a tenth of the lower bound of `n0` to 100,000 times that bound, or
        further if the catch calls for it. ``SeasonModel.priors`` shows the bounds in use.
    """

    m: float
    m_sd: float
    n0: tuple[float, float] | None = None
    recruits: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        _checks.number("m", self.m, at_least=0)
        _checks.number("m_sd", self.m_sd, above=0)
        _checks.to_python_scalars(self)
        for name, given in ("n0", self.n0), ("recruits", self.recruits):
            if given is not None:
                bounds = _checks.array(name, given)
                if bounds.shape != (2,) or not 0 < bounds[0] < bounds[1]:
                    raise InputError(
                        f"{name} is {given!r}; give two rising bounds above 0."
                    )
                object.__setattr__(self, name, tuple(bounds.tolist()))


class SeasonModel:
    r"""A season's catch rates as a noisy index of a stock that is being fished down.

    Pass it to `sample_posterior` or `integrate_posterior`. The model that counts removals is

    .. math:: N_{t+1} = N_t\,e^{-M/52} + (\lambda_t R - C_t)\,e^{-M/104}, \qquad
              U_t = q\,\frac{N_t + N_{t+1}}{2}\,e^{\varepsilon_t}

    and the one that counts effort has :math:`N_{t+1} = N_t\,e^{-M/52 - q E_t}`.

    :math:`N_t` is the stock at the start of week :math:`t`, and :math:`C_t`, :math:`E_t` and
    :math:`U_t` are that week's catch, effort and CPUE. :math:`M` is natural mortality per
    year, :math:`R` the season's recruits, :math:`\lambda_t` the week's share of them, :math:`q`
    catchability and :math:`\varepsilon_t` a normal error. For steps other than weeks, `period`
    takes the place of 1/52.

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
        _checks.no_gaps("catch", catch, "period")
        self.removals = removals
        self.period = _checks.number("period", period, above=0)

        self._fished = self.effort > 0
        rates = self.catch / np.where(self._fished, self.effort, 1)
        if cpue is not None:
            rates = self._checked_cpue(cpue, rates)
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
        self._check_time_units()

        self.timing = None
        if recruitment is not None:
            timing = self._per_period("recruitment", recruitment)
            if removals == "effort" or not timing.any():
                raise InputError(
                    "recruitment needs removals='catch' and at least one period above 0; "
                    "leave it out for a season with no recruits."
                )
            self.timing = timing / timing.sum()

    def _check_time_units(self) -> None:
        """Refuse or question an `m` and a `period` that seem not to be in years."""
        years = self.period * self.catch.size
        # Periods of over a year that leave under 5% alive were probably given in days.
        in_days = self.period > 1 and self.priors.m * years > 3
        if in_days or (self.priors.m + 5 * self.priors.m_sd) * years > 100:
            raise InputError(
                f"With m = {self.priors.m:g} and m_sd = {self.priors.m_sd:g}, few need "
                f"survive a season of {years:g} years. Give m per year and period in years."
            )
        if self.period > 1:
            warn(f"period is {self.period:g}, which is in years. A week is 1 / 52.")

    def _checked_cpue(self, cpue: ArrayLike, nominal: Floats) -> Floats:
        """The user's own CPUE, which must be on the scale of the `nominal` catch / effort."""
        _checks.in_time_order("cpue", cpue)
        given = np.array(cpue, dtype=object)
        if given.shape == nominal.shape:
            given[~self._fished] = 0
        rates = self._per_period("cpue", given)
        if not nominal.sum() / 1.5 <= rates.sum() <= 1.5 * nominal.sum():
            raise InputError(
                f"cpue averages {rates.mean():.3g} and catch / effort {nominal.mean():.3g}; "
                "give cpue per the same unit of effort."
            )
        return rates

    def _per_period(self, name: str, values: ArrayLike) -> Floats:
        """`values` as an array, which must have one for each period."""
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

        The arguments may be arrays, and `m` is per year. A stock that could not
        have given the catches falls to 0 and stays there.
        """
        N0, R, M, Q = _checks.broadcastable(n0=n0, recruits=recruits, m=m, q=q)
        _checks.number("m", M.max(initial=0), at_most=100 / (self.period * self.catch.size))
        N = run_season(self, N0, R, M, Q)
        return np.where(np.minimum.accumulate(N, axis=-1) > 0, N, 0)


def run_season(
    model: SeasonModel, n0: ArrayLike, recruits: ArrayLike, m: ArrayLike, q: ArrayLike
) -> Floats:
    """Step the equation of `SeasonModel` through the season, with time on the last axis.

    Unlike `SeasonModel.stock`, it lets the stock go negative, so that a solver can reject it.
    """
    recruits = 0 if model.timing is None else recruits
    # [()] leaves a single number as a scalar, which steps faster than an array of one.
    N0, R, M, q = (np.asarray(x, dtype=float)[()] for x in (n0, recruits, m, q))
    C, E = model.catch, model.effort
    survival = np.exp(-M * model.period)  # e^(-M/52), if a period is a week
    half_survival = np.exp(-M * model.period / 2)  # e^(-M/104)
    if model.removals == "effort":
        N = [np.broadcast_arrays(N0, M, q)[0]]
        for t in range(E.size):
            N.append(N[t] * survival * np.exp(-q * E[t]))
    else:
        lambda_ = np.zeros(C.size) if model.timing is None else model.timing
        N = [np.broadcast_arrays(N0, M, R)[0]]
        for t in range(C.size):
            N.append(N[t] * survival + (lambda_[t] * R - C[t]) * half_survival)
    return np.moveaxis(np.array(N), 0, -1)


def log_mid_stock(model: SeasonModel, N: Floats) -> Floats:
    """The log of the stock in the middle of each period with fishing.

    Add log q, and it is the predicted log U. The effort model's stock falls exponentially
    within a period, so its middle is the geometric mean.
    """
    N = np.maximum(N, 1e-100)
    before, after = N[..., :-1], N[..., 1:]
    middle = np.sqrt(before * after) if model.removals == "effort" else (before + after) / 2
    return np.asarray(np.log(middle[..., model.effort > 0]))


class SeasonPriors:
    """`Priors` on the scale of one season's total catch and effort."""

    def __init__(self, given: Priors, catch: float, effort: float) -> None:
        self.n0 = given.n0 or (catch / 30, catch * 3000)
        self.recruits = given.recruits or (
            min(self.n0[0] / 10, catch / 100),
            max(self.n0[0] * 1e5, catch * 100),
        )
        self.filled = replace(given, n0=self.n0, recruits=self.recruits)
        # Someone who sets the bounds is working in a unit of their choice, so the prior on
        # q stays in that unit too, for as long as it is vague there.
        reference = _USUAL_EFFORT if given.n0 is None else np.clip(effort, *_EFFORT_RANGE)
        self._log_effort_unit = float(np.log(effort / reference))

    def log_q_density(self, log_q: Floats) -> Floats:
        """The log of the prior on log q, up to a constant."""
        log_q = log_q + self._log_effort_unit
        inside = (log_q > np.log(Q_RANGE[0])) & (log_q < np.log(Q_RANGE[1]))
        return np.where(inside, -LOG_Q_PRECISION / 2 * (log_q + np.log(1000)) ** 2, -np.inf)

    def impossible(self) -> str:
        """The message for priors under which the catches could not have been taken."""
        return (
            f"No starting stock within n0 = {self.n0} could have given these catches. Give "
            "n0 in the unit of the catch, raise its upper bound, or check m and period."
        )
