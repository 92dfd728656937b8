"""The season model's priors, their defaults, and whether a bound has decided the answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import format_number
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
        _checks.unbox(self)
        for name, given in ("n0", self.n0), ("recruits", self.recruits):
            if given is not None:
                bounds = _checks.amounts(name, given)
                if bounds.shape != (2,) or not 0 < bounds[0] < bounds[1]:
                    raise InputError(
                        f"{name} is {given!r}; give two rising bounds above 0."
                    )
                object.__setattr__(self, name, tuple(bounds.tolist()))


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
        suited = _USUAL_EFFORT if given.n0 is None else np.clip(effort, *_EFFORT_RANGE)
        self._log_effort_unit = float(np.log(effort / suited))

    def log_q_density(self, log_q: Floats) -> Floats:
        """The log of the prior on log q, up to a constant."""
        log_q = log_q + self._log_effort_unit
        inside = (log_q > np.log(Q_RANGE[0])) & (log_q < np.log(Q_RANGE[1]))
        return np.where(inside, -LOG_Q_PRECISION / 2 * (log_q + np.log(1000)) ** 2, -np.inf)

    def impossible(self) -> str:
        return (
            f"No starting stock within n0 = {self.n0} could have given these catches. Give "
            "n0 in the unit of the catch, raise its upper bound, or check m and period."
        )

    def check_bounds(self, name: str, quantile: Callable[[Floats], Floats]) -> None:
        """Warn if the posterior of `name` is about as high at a bound as at its median.

        Whatever the bound has cut off would then have moved the median.
        """
        low, high = self.n0 if name == "n0" else self.recruits
        first, before, after, last = np.log(quantile(np.array([0.02, 0.45, 0.55, 0.98])))
        # The posterior of recruits is level down to its bound whenever there may have been
        # none, which does the stock no harm. It must be heaped against a bound to count.
        enough = 0.7 if name == "n0" else 2
        ends = ("lower", low, first - np.log(low)), ("upper", high, np.log(high) - last)
        for side, bound, width in ends:
            # A height is a share of the posterior over the width that holds it.
            if 0.02 * (after - before) > enough * 0.1 * width:
                warn(
                    f"The prior's {side} bound on {name}, {format_number(bound)}, decides "
                    "the answer: the data would allow values well beyond it. Check that it "
                    "is in the unit of the catch, and rerun with another bound.",
                )
