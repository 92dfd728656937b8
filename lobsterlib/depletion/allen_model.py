"""Allen's model: depletion of a stock that also gains recruits and loses natural deaths."""

from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib._regression import two_coefficients
from lobsterlib.depletion.intervals import t_multiplier
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SEARCH = np.linspace(0.5, 2.0, 1501)
_LONG_SERIES = 60


@dataclass(frozen=True, repr=False, eq=False)
class AllenFit(Result):
    """The result of `allen`.

    Attributes
    ----------
    n0, q
        The stock at the start of the first period, and catchability.
    a
        What the survivors of each period's fishing are multiplied by.
    a_lower, a_upper
        The 95% profile interval for `a`, to the nearest 0.001 (finer in a long series),
        among the values that give a finite, positive stock, so a limit may be where those
        end. Both equal `a` if it was given.
    sum_of_squares
        Of catch less predicted catch.
    stock, predicted
        The stock at the start of each period, and the catch that the model expects in it.
    """

    n0: Annotated[float, "Starting stock"]
    q: Annotated[float, "Catchability"]
    a: Annotated[float, "Growth factor a period, A"]
    a_lower: Annotated[float, "Its lower 95% limit"]
    a_upper: Annotated[float, "Its upper 95% limit"]
    sum_of_squares: Annotated[float, "Sum of squares"]
    stock: Floats
    predicted: Floats
    _catch: ArrayLike = ()

    def plot(self) -> "Figure":
        """Draw the catches against the model's, and the stock's path."""
        from lobsterlib.figures import depletion as draw

        return draw.catches(np.asarray(self._catch), self.predicted, self.stock)

    def _title(self) -> str:
        return f"Allen's model over {self.stock.size} periods"


class _Trial(NamedTuple):
    squares: Floats
    q: Floats
    stock: Floats
    predicted: Floats


def allen(catch: ArrayLike, effort: ArrayLike, a: float | None = None) -> AllenFit:
    r"""Fit Allen's model, with a constant growth factor, by least squares on catch.

    .. math:: N_{t+1} = A\,(N_t - C_t), \qquad \hat C_t = q\,E_t\,(N_t - C_t / 2)

    Parameters
    ----------
    catch, effort
        One value a period, in time order. A period with neither is still a step, in which
        the stock is multiplied by `a`.
    a
        Hold :math:`A` at this value. By default it is estimated, between 0.5 and 2.

    Examples
    --------
    A stock of 1,000 that grows by a tenth each period:

    >>> catch, stock = np.array([200, 80, 380]), np.array([1000, 880, 880])
    >>> fit = allen(catch, catch / (0.01 * (stock - catch / 2)), a=1.1)
    >>> round(fit.n0), round(fit.q, 4)
    (1000, 0.01)
    """
    c, e = _checks.catch_and_effort(catch, effort)
    _checks.unbroken("catch", catch, "period")
    terms, fished = 3 if a is None else 2, int(np.count_nonzero(e))
    if fished <= terms:
        raise InputError(
            f"catch and effort have fishing in {fished} period(s); at least {terms + 1} are "
            f"needed to estimate {terms} numbers and judge them."
        )
    rates = c[e > 0] / e[e > 0]
    if rates.any() and np.allclose(rates, rates[0], rtol=1e-9, atol=0):
        raise InputError(
            "The catch rate is the same in every period, which any size of stock could "
            "give; the model needs it to change."
        )
    if a is None:
        a, lower, upper = _profile(c, e, df=fished - terms)
    else:
        a = lower = upper = _checks.number("a", a, above=0)
    best = _fit_given_a(c, e, a)
    if np.isinf(best.squares):
        raise InputError(
            f"With a = {a:g}, no finite, positive stock fits: that much natural decline "
            "leaves none for fishing to explain, or the catches exceed the stock. "
            "Try another a."
        )
    if lower < 1 < upper:
        warn(
            f"A could be anywhere from {lower:.3f} to {upper:.3f}, so these data cannot "
            "tell whether the stock would grow or shrink without fishing."
        )
    n0 = float(best.stock[0])
    if c.sum() < 0.05 * n0:
        warn(
            "On this fit all the fishing took under 5% of the stock, which is too little "
            "to measure its size by."
        )
    return AllenFit(
        n0,
        float(best.q),
        a,
        lower,
        upper,
        float(best.squares),
        best.stock,
        best.predicted,
        c,
    )


def _unrolled(C: Floats, a: ArrayLike) -> tuple[Floats, Floats]:
    """The stock as N = share * X + known, where X is the stock at one end of the series.

    Stepping N' = A (N - C) forwards multiplies any rounding error by A each period, so
    when A is above 1 we start from the last period and step back: N = N' / A + C.
    """
    A = np.asarray(a, dtype=float)[..., None]
    forwards = A <= 1
    factor = np.where(forwards, A, 1 / np.maximum(A, 1))
    added = np.where(forwards, -factor * C[:-1], C[-2::-1])
    share = factor ** np.arange(C.size)
    each = factor.T[0]
    known = np.array(
        list(accumulate(added.T, lambda N, x: each * N + x, initial=0 * each))
    ).T
    return (
        np.where(forwards, share, share[..., ::-1]),
        np.where(forwards, known, known[..., ::-1]),
    )


def _fit_given_a(C: Floats, E: Floats, a: ArrayLike) -> _Trial:
    """The best stock and q for one value of A, or for each of many.

    With the stock `_unrolled`, the predicted catch is linear in q X and q. An A that gives
    no possible stock has infinite squares.
    """
    share, known = _unrolled(C, a)
    with_qX, with_q = E * share, E * (known - C / 2)
    with np.errstate(over="ignore", invalid="ignore"):  # where A^t has all but vanished
        qX, q = two_coefficients(with_qX, with_q, C)
        fishing_shows = q * np.abs(with_q).max(axis=-1) > 1e-9 * C.max()
        N = share * (qX / np.where(fishing_shows, q, 1))[..., None] + known
        predicted = q[..., None] * E * (N - C / 2)
        squares = np.sum((C - predicted) ** 2, axis=-1)
    possible = fishing_shows & (N >= C).all(axis=-1) & np.isfinite(squares)
    return _Trial(np.where(possible, squares, np.inf), q, N, predicted)


def _squares(c: Floats, e: Floats, values: Floats) -> Floats:
    """The sum of squares for each value of A, a batch at a time to spare memory."""
    batches = np.array_split(values, 1 + values.size * c.size // 500_000)
    return np.concatenate([_fit_given_a(c, e, batch).squares for batch in batches])


def _profile(c: Floats, e: Floats, df: int) -> tuple[float, float, float]:
    """The best A, and its 95% limits."""
    values = _SEARCH
    if c.size > _LONG_SERIES:
        # What shapes the stock is A to the power of the series' length.
        values = np.union1d(values, np.exp(np.linspace(-10, 10, 1000) / c.size))
    profile = _squares(c, e, values)
    if np.isinf(profile).all():
        raise InputError(
            "No A from 0.5 to 2 gives a finite, positive stock: catch and effort show no "
            "effect of fishing. Check the columns, or use a longer series."
        )
    best = _lowest_point(c, e, values, profile)
    if best is None:
        best = float(values[profile.argmin()])
        warn(
            f"The best A, {best:.3f}, is at the edge of the values that give a possible "
            "stock, so the data do not fix the stock's size.",
        )
    limit = _fit_given_a(c, e, best).squares * (1 + t_multiplier(0.95, df) ** 2 / df)
    allowed = values[profile <= limit]
    return best, float(allowed.min(initial=best)), float(allowed.max(initial=best))


def _lowest_point(c: Floats, e: Floats, values: Floats, profile: Floats) -> float | None:
    """The A at the bottom of the profile, or None if it falls until no stock is possible."""
    from scipy.optimize import minimize_scalar

    for _ in range(3):
        i = int(profile.argmin())
        if not 0 < i < profile.size - 1:
            return None
        low, middle, high = values[i - 1 : i + 2]
        if np.isfinite(profile[[i - 1, i + 1]]).all():
            # The search's precision is relative, so it works on the small step from middle.
            step = minimize_scalar(
                lambda step, a: float(_fit_given_a(c, e, a + step).squares),
                args=(middle,),
                bounds=(low - middle, high - middle),
                options={"xatol": 1e-12},
            )
            return float(middle + step.x) if step.success else None
        # The bottom may lie between the best value and an impossible neighbour.
        values = np.union1d(np.linspace(low, middle, 21), np.linspace(middle, high, 21))
        profile = _squares(c, e, values)
    return None
