"""The size at which animals mature, from a sample in which each was examined."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.biology.selectivity import KnifeEdge, Logistic
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOG_ODDS = {"l50": 0.0, "l95": math.log(19)}


@dataclass(frozen=True, repr=False, eq=False)
class Maturity(Result):
    """The result of `fit_maturity`.

    Attributes
    ----------
    l50, l95
        The lengths at which 50% and 95% are mature.
    curve
        The share mature at any length: a `Logistic`, or a `KnifeEdge` if no immature animal
        was larger than a mature one.
    length, mature
        The data.
    """

    l50: Annotated[float, "Length at which half are mature"]
    l95: Annotated[float, "Length at which 95% are mature"]
    curve: Logistic | KnifeEdge
    length: Floats
    mature: Floats

    def interval(
        self, name: Literal["l50", "l95"], level: float = 0.95
    ) -> tuple[float, float]:
        """The profile interval of ``"l50"`` or ``"l95"``.

        It holds each length that fits nearly as well as the best, once the curve's slope
        has been refitted to suit it. A limit that the data do not set is 0 or infinite.
        """
        from scipy.optimize import brentq

        _checks.choice("name", name, _LOG_ODDS)
        level = _checks.number("level", level, at_least=0.01, below=1)
        L, y, best = self.length, self.mature, getattr(self, name)
        span = float(np.ptp(L))
        if isinstance(self.curve, Logistic):
            least = _deviance(self.curve.slope * (L - self.l50), y)
        else:  # a step fits every animal but those on it
            least = _null_deviance(y[L == best])
        allowed = least + NormalDist().inv_cdf((1 + level) / 2) ** 2

        @cache
        def excess(shift: float) -> float:
            return _profile((L - best) / span - shift, y, _LOG_ODDS[name]) - allowed

        def limit(sign: int) -> float:
            """Step out from the estimate until the deviance is too high, and solve between."""
            inside = 0.0
            for shift in sign * np.geomspace(1e-3, 1e4, 15):
                if excess(shift) > 0:
                    found = brentq(excess, inside, shift) if excess(inside) < 0 else inside
                    return float(best + span * found)
                inside = shift
            return sign * math.inf

        return max(limit(-1), 0.0), limit(1)

    def plot(self) -> "Figure":
        """Draw each animal, the share mature in each length class, and the curve."""
        from lobsterlib.figures import biology as draw

        lengths = np.linspace(self.length.min(), self.length.max(), 200)
        return draw.maturity(self.length, self.mature, (lengths, self.curve(lengths)))

    def _title(self) -> str:
        return f"Maturity of {self.length.size:,} animals"


def fit_maturity(length: ArrayLike, mature: ArrayLike) -> Maturity:
    r"""Fit a logistic curve of the share mature at length, by maximum likelihood.

    .. math:: \ln\frac{p}{1 - p} = b\,(L - L_{50}), \qquad L_{95} = L_{50} + \frac{\ln 19}{b}

    Here :math:`p` is the share that is mature at length :math:`L`. The likelihood is the
    product of :math:`p` for each mature animal and :math:`1 - p` for each immature one.

    Warns if `l50` is outside the lengths examined, if maturity hardly rises with length, or
    if the mature and the immature do not overlap.

    Parameters
    ----------
    length
        Each animal's length. For counts in classes, use ``np.repeat``.
    mature
        For each animal, True or 1 if it was mature, and False or 0 if not.

    Examples
    --------
    Half are mature at 80 mm, and 19 in 20 at 95 mm:

    >>> fit = fit_maturity([80] * 20 + [95] * 20, [0, 1] * 10 + [0] + [1] * 19)
    >>> round(fit.l50, 3), round(fit.l95, 3)
    (80.0, 95.0)
    """
    L, y = _animals(length, mature)
    if (L - L.mean()) / L.std() @ y <= 1e-9 * L.size:
        raise InputError(
            "The mature animals are no larger than the immature, on average; check that "
            "mature is 1 for a mature animal, or examine a wider range of lengths."
        )
    last, first = float(L[y == 0].max()), float(L[y == 1].min())
    if last <= first:
        warn(
            f"No animal under {first:g} is mature, and none over {last:g} is immature, so "
            "the best curve is a step, and l95 is l50. Examine more near that length."
        )
        middle = (last + first) / 2
        return Maturity(middle, middle, KnifeEdge(middle), L, y)

    b, L50 = _logistic_regression(L, y)
    log_odds = b * (L - L50)
    if L50 <= 0:
        raise InputError(
            "mature hardly changes with length, and the curve never falls to one half; "
            "examine smaller animals."
        )
    if not L.min() * (1 - 1e-9) <= L50 <= L.max() * (1 + 1e-9):
        warn(
            f"l50 is {L50:.4g}, outside the lengths examined ({L.min():g} to {L.max():g}), "
            "so it rests on the shape of the curve. Examine animals on both sides of it."
        )
    elif _null_deviance(y) - _deviance(log_odds, y) < 3.84:
        warn(
            "Maturity rises with length no more than it might by chance, so l50 is poorly "
            "known. Examine more animals, over a wider range of lengths."
        )
    return Maturity(L50, L50 + math.log(19) / b, Logistic(L50, b), L, y)


def _logistic_regression(L: Floats, y: Floats) -> tuple[float, float]:
    """The b and L50 of greatest likelihood. With any overlap there is one best pair.

    The log odds are fitted as a line in the standardised length, so that the unit does not
    matter. A trust region is needed where the mature and the immature barely overlap.
    """
    from scipy.optimize import minimize
    from scipy.special import expit

    X = np.column_stack([np.ones(L.size), (L - L.mean()) / L.std()])

    def deviance_and_gradient(line: Floats) -> tuple[float, Floats]:
        p = expit(X @ line)  # ln(p / (1 - p)) = intercept + slope x
        return _deviance(X @ line, y), 2 * X.T @ (p - y)

    def hessian(line: Floats) -> Floats:
        p = expit(X @ line)
        return np.asarray(2 * (X.T * p * (1 - p)) @ X)

    best = minimize(
        deviance_and_gradient,
        np.zeros(2),
        method="trust-exact",
        jac=True,
        hess=hessian,
        options={"gtol": 1e-13, "max_trust_radius": 1e12},
    )
    # Rounding in the deviance stops it at eight figures. A Newton step gives the rest.
    intercept, slope = best.x - np.linalg.lstsq(hessian(best.x), best.jac, rcond=1e-8)[0]
    b = slope / L.std()
    return float(b), float(L.mean() - intercept / b)


def _profile(x: Floats, y: Floats, log_odds: float) -> float:
    """The least deviance of any rising curve that has these log odds at x = 0."""
    from scipy.optimize import brentq
    from scipy.special import expit

    def gradient(log_b: float) -> float:
        """Of the log-likelihood, with respect to the slope b."""
        return float(x @ (y - expit(log_odds + math.exp(log_b) * x)))

    level, step = math.log(1e-12), math.log(1e12)
    if gradient(level) <= 0:
        log_b = level
    else:
        log_b = step if gradient(step) >= 0 else brentq(gradient, level, step)
    return _deviance(log_odds + math.exp(log_b) * x, y)


def _deviance(log_odds: Floats, y: Floats) -> float:
    """Minus twice the log-likelihood, to which an animal adds ln p, or ln(1 - p) if y is 0."""
    return 2 * float(np.logaddexp(0, np.where(y == 1, -log_odds, log_odds)).sum())


def _null_deviance(y: Floats) -> float:
    """The deviance if all have the same chance of being mature."""
    return -2 * sum(n * math.log(n / y.size) for n in (y.sum(), (1 - y).sum()) if n)


def _animals(length: ArrayLike, mature: ArrayLike) -> tuple[Floats, Floats]:
    """The checked lengths, and 1 or 0 for whether each animal was mature."""
    _checks.aligned(length=length, mature=mature)
    L = _checks.column("length", length, "row")
    for row, x in enumerate(np.asarray(mature, dtype=object).ravel(), start=1):
        if isinstance(x, str) and any(map(str.isalpha, x)):
            raise InputError(
                f"mature is {x!r} in row {row}; give True or False for each animal. For a "
                'column of words, say which mean mature, as in column.isin(["yes", "berried"]).'
            )
    y = _checks.column("mature", mature, "row")
    if L.size != y.size or L.size < 3:
        raise InputError(
            f"length has {L.size} values and mature has {y.size}; give one of each an "
            "animal, for at least 3 animals."
        )
    if (other := (y != 0) & (y != 1)).any():
        raise InputError(
            f"mature is {y[other][0]:g} in row {other.argmax() + 1}; give 1 or 0 for each "
            "animal, and not a share, a count or a stage."
        )
    if (none := L < _checks.SMALLEST).any():
        raise InputError(
            f"length is 0 in row {none.argmax() + 1}; leave out an animal that was not "
            "measured."
        )
    if np.ptp(y) == 0:
        raise InputError(
            f"mature is {y[0]:g} for every animal; examine "
            f"{'smaller' if y[0] else 'larger'} ones too."
        )
    if np.ptp(L) <= 1e-9 * L.max():
        raise InputError(f"length is {L[0]:g} for every animal; a curve needs it to vary.")
    return L, y
