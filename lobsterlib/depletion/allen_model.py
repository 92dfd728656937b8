"""Allen's model: depletion of a stock that also gains recruits and loses natural deaths."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result, Table, format_number
from lobsterlib._regression import least_squares
from lobsterlib.depletion.intervals import Interval, t_multiplier
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_A_GRID = np.linspace(0.5, 2.0, 1501)
_LONG_SERIES = 60
_LIGHT = 0.05  # too small a share of the stock to measure it by


@dataclass(frozen=True, repr=False, eq=False)
class AllenFit(Result):
    """The result of `allen`.

    Attributes
    ----------
    n0, q
        The stock at the start of the first period, and catchability. If `a` is estimated
        and the catches show no effect of fishing, they are infinite and 0. Unless
        `bounded`, they are only one of many pairs that fit, and are not an estimate.
    a
        What the survivors of each period's fishing are multiplied by.
    a_lower, a_upper
        The 95% profile interval for `a`, to the nearest 0.001 (finer in a long series),
        among the values that give a finite, positive stock, so a limit may be where those
        end. One that reaches the end of the search is 0 or infinite. Both equal `a` if it
        was given. It takes every catch as equally noisy, so it is too short if effort varies
        widely.
    sum_of_squares
        Of catch less predicted catch.
    stock, predicted
        The stock at the start of each period, and the catch that the model expects in it.
    bounded
        Whether the data set an upper limit on the stock: whether they reject, at 95%, one
        so large that fishing leaves no mark on it.
    n0_lower, n0_upper
        The 95% profile interval for `n0`, over every `a` unless that was given. It takes
        the noise in a catch to be in proportion to its size, which least squares does not,
        and is stretched to reach `n0` where the two disagree.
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
    bounded: Annotated[bool, "The stock has an upper 95% limit"] = True
    n0_lower: float = 0.0
    n0_upper: float = math.inf

    @property
    def failed_checks(self) -> tuple[str, ...]:
        """A sentence for each diagnostic that the fit failed. Give no advice unless it is empty.

        The stock must be known to within a factor of two, fishing must have taken 5% of it,
        and the interval for `a` must be on one side of 1.
        """
        doubts = _doubts(self, np.asarray(self._catch).sum())
        if math.isinf(self.n0) or self.n0_upper / 2 <= self.n0 <= 2 * self.n0_lower:
            return doubts
        top = f"to {format_number(self.n0_upper)}" if self.bounded else "upwards"
        wide = (
            f"The stock could be anywhere from {format_number(self.n0_lower)} {top}, so "
            "the best fit is only one of many."
        )
        return wide, *doubts

    def plot(self) -> "Figure":
        """Draw the catches against the model's, and the stock's path."""
        from lobsterlib.figures import depletion as draw

        return draw.catches(np.asarray(self._catch), self.predicted, self.stock)

    def _table(self) -> Table:
        table = super()._table()
        stock, *rest = table.rows
        limits = Interval(self.n0_lower, self.n0_upper, 0.95, "profile")
        rows = [stock, ("Its 95% interval", ".n0_lower, .n0_upper", str(limits))]
        if not self.bounded and math.isfinite(self.n0):
            rows[0] = stock[0], "", "unbounded"
            rows.append(("One of many stocks that fit", *stock[1:]))
        return replace(table, rows=[*rows, *rest])

    def _title(self) -> str:
        return f"Allen's model over {self.stock.size} periods"


class _Fit(NamedTuple):
    """The best fit for a given A. `squares` is infinite if no stock is possible."""

    squares: Floats
    q: Floats
    stock: Floats
    predicted: Floats


def allen(catch: ArrayLike, effort: ArrayLike, a: float | None = None) -> AllenFit:
    r"""Fit Allen's model, with a constant growth factor, by least squares on catch.

    .. math:: N_{t+1} = A\,(N_t - C_t), \qquad \hat C_t = q\,E_t\,(N_t - C_t / 2)

    :math:`N_t` is the stock at the start of period :math:`t`, :math:`C_t` and :math:`E_t`
    are its catch and effort, :math:`A` is the growth factor and :math:`q` is catchability.

    A small stock that grows fast can give the same catches as a large one that does not. Data
    that set no limit on :math:`A` are refused, unless they show the stock to be unbounded.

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
    C, E = _checks.catch_and_effort(catch, effort)
    _checks.no_gaps("catch", catch, "period")
    terms, fished = 3 if a is None else 2, int(np.count_nonzero(E))
    if fished <= terms:
        raise InputError(
            f"catch and effort have fishing in {fished} period(s); at least {terms + 1} are "
            f"needed to estimate {terms} numbers and judge them."
        )
    rates = C[E > 0] / E[E > 0]
    if rates.any() and np.allclose(rates, rates[0], rtol=1e-9, atol=0):
        raise InputError(
            "The catch rate is the same in every period, which any size of stock could "
            "give; the model needs it to change."
        )
    df, is_estimated = fished - terms, a is None
    if a is None:
        a, lower, upper, at_edge = _profile(C, E, df)
    else:
        a = lower = upper = _checks.number("a", a, above=0)
        at_edge = False
    best = _fit_given_a(C, E, a)
    if np.isinf(best.squares):
        raise InputError(
            f"With a = {a:g}, no finite, positive stock fits: that much natural decline "
            "leaves none for fishing to explain, or the catches exceed the stock. "
            "Try another a."
        )
    n0, q, squares = float(best.stock[0]), float(best.q), float(best.squares)
    stock, predicted = best.stock, best.predicted
    values = np.append(_a_values(C.size), a) if is_estimated else np.array([a])
    endless, trend, allowed = _endless_stock(C, E, values, _limit(squares, df))
    is_light = C.sum() < _LIGHT * n0
    least, most, a_is_open = _stock_limits(C, E, predicted, values, df)
    if is_estimated and is_light and (allowed.size or at_edge):
        n0, q, a, predicted = math.inf, 0.0, endless, trend
        stock, squares = np.full(C.size, math.inf), float(np.sum((C - trend) ** 2))
        lower, upper = float(min(lower, a, *allowed)), float(max(upper, a, *allowed))
    elif is_estimated and (at_edge or a_is_open or _reaches_an_end(lower, upper)):
        raise InputError(
            "An A at the edge of the possible fits about as well as any, so these data cannot "
            "tell growth from fishing. That needs spells of heavy fishing and of rest. Give a "
            "yourself, from what else you know of the stock: a=1 is a closed stock."
        )
    if is_estimated:  # the ends of the search are not limits that the data set
        lower = 0.0 if lower <= _A_GRID[0] else lower
        upper = math.inf if upper >= _A_GRID[-1] else upper
    least, most = min(least, float(best.stock[0])), max(most, n0)
    fit = AllenFit(
        n0, q, a, lower, upper, squares, stock, predicted, C, most < math.inf, least, most
    )
    for doubt in _doubts(fit, C.sum()):
        warn(doubt)
    return fit


def _doubts(fit: AllenFit, caught: float) -> tuple[str, ...]:
    """The failed checks that the fit warns of."""
    failed = []
    if math.isinf(fit.n0):
        failed.append(
            "The catch rates are explained about as well with no effect of fishing, so the "
            "stock is unbounded. It needs heavier fishing, or spells of rest between."
        )
    elif caught < _LIGHT * fit.n0:
        failed.append(
            "On this fit all the fishing took under 5% of the stock, which is too little "
            "to measure its size by."
        )
    if fit.a_lower < 1 < fit.a_upper:
        top = f"to {fit.a_upper:.3f}" if math.isfinite(fit.a_upper) else "upwards"
        failed.append(
            f"A could be anywhere from {fit.a_lower:.3f} {top}, so these data cannot "
            "tell whether the stock would grow or shrink without fishing."
        )
    return tuple(failed)


def _reaches_an_end(lower: float, upper: float) -> bool:
    """Whether a range of A is cut off by the search, and not by the data."""
    return bool(lower <= _A_GRID[0] or upper >= _A_GRID[-1])


def _stock_limits(
    C: Floats, E: Floats, C_hat: Floats, values: Floats, df: int
) -> tuple[float, float, bool]:
    """The 95% profile limits of N0, and whether they leave A without a limit.

    Each miss is taken as a share of `C_hat`. With X survivors at the end, the catches y are
    then predicted by q (X u + v). That points at an angle from u which shrinks to 0 as X
    grows, and the sum of squares depends only on how far it is from the angle of y.
    """
    w = np.divide(1, C_hat, out=np.zeros(C.size), where=C_hat > 1e-9 * C.max())
    y, A = w * C, np.union1d(values[:-1:10], values[-2:])
    for _ in range(2):  # the second time, in fine steps over the A that fit
        with np.errstate(all="ignore"):  # A^-t can overflow
            per_animal = _stock_backwards(1, A, np.zeros_like(C))
            offset = _stock_backwards(C[-1], A, C)
            u, v = w * E * per_animal, w * E * (offset - C / 2)
            size = np.linalg.norm(u, axis=1)
            u /= size[:, None]
            along = np.sum(u * v, axis=1)
            v -= along[:, None] * u
            across = np.linalg.norm(v, axis=1)
            y_as_point = u @ y + 1j * (v @ y) / across
            reach, angle = np.abs(y_as_point), np.angle(y_as_point)
            widest = np.arctan2(across, along)  # with no survivors
            squares = y @ y - (reach * np.cos(angle - angle.clip(0, widest))) ** 2
            squares = np.nan_to_num(squares, nan=np.inf).clip(1e-12)
            limit = _limit(squares.min(), df)
            spread = np.arccos(
                np.minimum(math.sqrt(max(float(y @ y) - limit, 0)) / reach, 1)
            )
            angles = np.clip([angle + spread, angle - spread], 0, widest)
            X = (across / np.tan(angles) - along) / size
            fits = np.flatnonzero(squares <= limit)
            least, most = (X * per_animal[:, 0] + offset[:, 0])[:, fits]
        is_open = _reaches_an_end(*A[fits[[0, -1]]])
        if A.size == 1:
            break
        low, high = A.take([fits[0] - 1, fits[-1] + 1], mode="clip")
        A = np.union1d(A[fits], np.linspace(low, high, 200))
    return float(np.nanmin(least)), float(np.nanmax(most)), is_open


def _endless_stock(
    C: Floats, E: Floats, values: Floats, limit: float
) -> tuple[float, Floats, Floats]:
    """Fit a stock too large for fishing to mark, whose catch is in proportion to E A^t.

    Returns the best of the `values` of A, its catches, and those that fit within `limit`.
    """
    log_growth = np.outer(np.log(values), np.flatnonzero(E))
    x = E[E > 0] * np.exp(log_growth - log_growth.max(axis=1, keepdims=True))
    C_hat = x * (x @ C[E > 0] / np.sum(x**2, axis=1))[:, None]
    squares = np.sum((C[E > 0] - C_hat) ** 2, axis=1)
    predicted = np.zeros(C.size)
    predicted[E > 0] = C_hat[squares.argmin()]
    return float(values[squares.argmin()]), predicted, values[squares <= limit]


def _limit(squares: float, df: int) -> float:
    """The largest sum of squares that is within the 95% interval about the best."""
    return squares * (1 + t_multiplier(0.95, df) ** 2 / df)


def _stock(N0: ArrayLike, A: Floats, C: Floats) -> Floats:
    """Allen's model: the stock at the start of each period, along the last axis."""
    N = [np.full(A.shape, N0)]
    for t in range(C.size - 1):
        N.append(A * (N[t] - C[t]))
    return np.array(N).T


def _stock_backwards(N_last: ArrayLike, A: Floats, C: Floats) -> Floats:
    """As `_stock`, from the last period back to the first: N[t] = N[t + 1] / A + C[t]."""
    N = [np.full(A.shape, N_last)]
    for t in reversed(range(C.size - 1)):
        N.append(N[-1] / A + C[t])
    return np.array(N[::-1]).T


def _fit_given_a(C: Floats, E: Floats, a: ArrayLike) -> _Fit:
    """The least-squares stock and q for one A, or for many on the same side of 1.

    The stock is linear in the value X that it is projected from: N = X * per_animal + offset.
    So the predicted catch is linear in q X and q, and a regression finds both.
    """
    A = np.asarray(a, dtype=float)[()]  # a scalar steps faster than an array of one
    # Each step forwards multiplies rounding error by A, so a growing stock is run backwards.
    project = _stock if A.max() <= 1 else _stock_backwards
    per_animal, offset = project(1, A, np.zeros_like(C)), project(0, A, C)
    with_qX, with_q = E * per_animal, E * (offset - C / 2)
    with np.errstate(over="ignore", invalid="ignore"):  # A^t can underflow
        qX, q = least_squares(np.stack([with_qX, with_q], axis=-2).mT, C)[0].T
        q_is_positive = q * np.abs(with_q).max(axis=-1) > 1e-9 * C.max()
        X = qX / np.where(q_is_positive, q, 1)
        N = X[..., None] * per_animal + offset
        C_hat = q[..., None] * E * (N - C / 2)
        squares = np.sum((C - C_hat) ** 2, axis=-1)
    possible = q_is_positive & (N >= C).all(axis=-1) & np.isfinite(squares)
    return _Fit(np.where(possible, squares, np.inf), q, N, C_hat)


def _squares(C: Floats, E: Floats, values: Floats) -> Floats:
    """The sum of squares for each of the ascending `values` of A, in batches to save memory."""
    count = 1 + values.size * C.size // 500_000
    sides = values[values <= 1], values[values > 1]
    batches = [A for side in sides for A in np.array_split(side, count) if A.size]
    return np.concatenate([_fit_given_a(C, E, A).squares for A in batches])


def _a_values(periods: int) -> Floats:
    """The values of A to search."""
    if periods <= _LONG_SERIES:
        return _A_GRID
    # The stock depends on A to the power of the series' length, so refine near 1.
    return np.union1d(_A_GRID, np.exp(np.linspace(-10, 10, 1000) / periods))


def _profile(C: Floats, E: Floats, df: int) -> tuple[float, float, float, bool]:
    """The best A, its 95% profile limits, and whether it is at the edge of the possible."""
    values = _a_values(C.size)
    profile = _squares(C, E, values)
    if np.isinf(profile).all():
        raise InputError(
            "No A from 0.5 to 2 gives a finite, positive stock: catch and effort show no "
            "effect of fishing. Check the columns, or use a longer series."
        )
    found = _minimise(C, E, values, profile)
    best = float(values[profile.argmin()]) if found is None else found
    allowed = values[profile <= _limit(float(_fit_given_a(C, E, best).squares), df)]
    lower, upper = float(allowed.min(initial=best)), float(allowed.max(initial=best))
    return best, lower, upper, found is None


def _minimise(C: Floats, E: Floats, values: Floats, profile: Floats) -> float | None:
    """The A that minimises the profile, or None if that is at the edge of the possible."""
    from scipy.optimize import minimize_scalar

    for _ in range(3):
        i = int(profile.argmin())
        if not 0 < i < profile.size - 1:
            return None
        low, middle, high = values[i - 1 : i + 2]
        if np.isfinite(profile[[i - 1, i + 1]]).all():
            # The search's precision is relative, so it works on the small step from middle.
            step = minimize_scalar(
                lambda step, a: float(_fit_given_a(C, E, a + step).squares),
                args=(middle,),
                bounds=(low - middle, high - middle),
                options={"xatol": 1e-12},
            )
            return float(middle + step.x) if step.success else None
        # The minimum may lie between the best value and an impossible neighbour.
        values = np.union1d(np.linspace(low, middle, 21), np.linspace(middle, high, 21))
        profile = _squares(C, E, values)
    return None
