"""Growth from animals that were measured, tagged, released and measured again."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pandas.api.types import is_list_like

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result, Table, format_cell
from lobsterlib._regression import fit_line
from lobsterlib.biology._search import minimise
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.varying_growth import (
    VaryingGrowth,
    fit_varying_growth,
    growth_curve,
)
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class TagGrowth(Result):
    """The result of `fit_tag_growth`.

    Attributes
    ----------
    linf, k
        Fabens's estimates, which take all animals to share one curve. If growth does not
        slow with length, `linf` is infinite and `k` is 0.
    sigma
        The standard deviation of the increments about the fit.
    released, recaptured, years
        The rows that were used.
    residuals
        Each animal's increment, less the fitted one.
    left_out
        How many rows had a missing value, or a length that was plainly miscopied.
    """

    linf: Annotated[float, "Asymptotic length"]
    k: Annotated[float, "Growth coefficient, per year"]
    sigma: Annotated[float, "Residual standard deviation"]
    released: Floats
    recaptured: Floats
    years: Floats
    residuals: Floats
    left_out: int = 0

    @property
    def growth(self) -> VonBertalanffy:
        """The fitted curve. Tags say nothing of age, so its `t0` is 0."""
        return growth_curve(self.linf, self.k)

    @cached_property
    def varying(self) -> VaryingGrowth:
        """The fit that allows each animal its own `linf`. It is made when first asked for."""
        return fit_varying_growth(
            self.released, self.recaptured, self.years, self.linf, self.sigma
        )

    def interval(
        self, name: Literal["linf", "k"], level: float = 0.95
    ) -> tuple[float, float]:
        """The profile interval of ``"linf"`` or ``"k"``.

        It holds each value that fits nearly as well as the best, once the other parameter
        has been refitted to suit it. A limit that the data do not set is 0 or infinite.
        """
        from scipy.optimize import brentq

        _checks.choice("name", name, ("linf", "k"))
        level = _checks.number("level", level, at_least=0.01, below=1)
        tags = _Tags(self.released, self.recaptured - self.released, self.years)
        slowest, fastest = tags.k_bounds()
        best = max(self.k, slowest)
        allowed = tags.allowed(best, level)

        def slack(log_k: ArrayLike) -> Floats:
            return allowed - tags.sum_of_squares(np.exp(log_k))

        def limit(end: float) -> float:
            """The limit of K between the estimate and `end`."""
            if slack(math.log(end)) >= 0:
                return end
            if slack(math.log(best)) <= 0:  # an exact fit
                return best
            return math.exp(brentq(lambda x: float(slack(x)), *np.log([best, end])))

        low, high = limit(slowest), limit(fastest)
        if name == "k":
            return 0.0 if low == slowest else low, math.inf if high == fastest else high

        def furthest(sign: int) -> float:
            """At any one K the sum of squares is a parabola in linf, which gives its limits."""

            def edge(k: Floats) -> Floats:
                half_width_squared = np.maximum(slack(np.log(k)), 0) / (
                    tags.share(k) ** 2
                ).sum(-1)
                return np.asarray(-sign * tags.linf(k) - np.sqrt(half_width_squared))

            return max(-sign * float(edge(np.array(minimise(edge, low, high)))), 0.0)

        return furthest(-1), math.inf if low == slowest else furthest(1)

    def plot(self) -> "Figure":
        """Draw the increments against the fitted ones, and the residuals against length."""
        from lobsterlib.figures import biology as draw

        return draw.tag_returns(
            self.released, self.recaptured - self.released, self.residuals
        )

    def _title(self) -> str:
        note = _checks.note_left_out(self.left_out)
        return f"Fabens growth from {self.released.size:,} tag returns{note}"

    def _table(self) -> Table:
        table = super()._table()
        beside = [
            (
                "If animals vary: mean asymptotic length",
                ".varying.linf",
                format_cell(self.varying.linf),
            ),
            (
                "If animals vary: growth coefficient",
                ".varying.k",
                format_cell(self.varying.k),
            ),
        ]
        return replace(table, rows=[*table.rows, *beside])


def fit_tag_growth(
    released: ArrayLike, recaptured: ArrayLike, years: ArrayLike
) -> TagGrowth:
    r"""Fit von Bertalanffy growth to tag returns, by Fabens's least squares.

    .. math:: L_2 - L_1 = (L_\infty - L_1)\,(1 - e^{-K \Delta t})

    The method takes every animal to have the same curve. Where they differ, `linf` tends to
    come out too high and `k` too low, and their intervals are too narrow. The result's
    ``.varying`` allows for that.

    Keep the animals that did not grow: without them, growth comes out too fast. A row with a
    missing value is left out and counted. So, with a warning, is one whose length is plainly
    miscopied. Warns if the returns put no upper limit on `linf`.

    Parameters
    ----------
    released, recaptured
        Each animal's length when tagged, :math:`L_1`, and when caught again, :math:`L_2`.
    years
        Its time at liberty, :math:`\Delta t`, or one time for them all.

    Examples
    --------
    These close a quarter of their gap to 200 mm in a year:

    >>> fit = fit_tag_growth([60, 80, 120], [95, 110, 140], years=1)
    >>> round(fit.linf, 2), round(1 - math.exp(-fit.k), 4)
    (200.0, 0.25)
    """
    L1, L2, dt, left_out = _returns(released, recaptured, years)
    tags = _Tags(L1, L2 - L1, dt)
    slowest, fastest = tags.k_bounds()
    k = minimise(tags.sum_of_squares, slowest, fastest)
    linf, residuals = float(tags.linf(k)), tags.residuals(k)
    sigma = math.sqrt(residuals @ residuals / (L1.size - 2))

    if linf <= 0 or tags.increment.mean() <= 0:
        raise InputError(
            "recaptured is no larger than released, on the whole; check that they are in "
            "that order, and that recaptured holds lengths and not increments."
        )
    if tags.sum_of_squares(fastest) <= tags.sum_of_squares(k) * (1 + 1e-9):
        raise InputError(
            "recaptured does not rise with released or with years, so k has no limit; "
            "check that each row is one animal, or add returns after shorter times."
        )
    if k < 2 * slowest:
        warn(
            "Growth does not slow with length in these returns, so linf is unbounded and "
            "k is 0. Tag a wider range of sizes, above all large ones."
        )
        return TagGrowth(math.inf, 0.0, sigma, L1, L2, dt, residuals, left_out)
    if tags.sum_of_squares(slowest) <= tags.allowed(k, 0.95):
        warn(
            "These returns hardly show growth slowing with length: the 95% interval of linf "
            "has no upper limit. Trust the curve only at the sizes that were tagged."
        )
    return TagGrowth(linf, k, sigma, L1, L2, dt, residuals, left_out)


@dataclass(frozen=True)
class _Tags:
    """The best fit for a given K, or for each of several. Only K needs a search."""

    L1: Floats
    increment: Floats
    dt: Floats

    def share(self, k: ArrayLike) -> Floats:
        """1 - exp(-K dt), the share of its gap to linf that each animal closes."""
        return np.asarray(-np.expm1(-np.multiply.outer(k, self.dt)))

    def linf(self, k: ArrayLike) -> Floats:
        """increment + share x L1 = share x linf is a line through the origin."""
        share = self.share(k)
        return np.asarray(
            (share * (self.increment + share * self.L1)).sum(-1) / (share**2).sum(-1)
        )

    def residuals(self, k: ArrayLike) -> Floats:
        """(L2 - L1) - (linf - L1) (1 - exp(-K dt)), at the best linf for each K."""
        return self.increment - (self.linf(k)[..., None] - self.L1) * self.share(k)

    def sum_of_squares(self, k: ArrayLike) -> Floats:
        return np.asarray((self.residuals(k) ** 2).sum(-1))

    def allowed(self, best: float, level: float) -> float:
        """The largest sum of squares inside an interval."""
        from scipy.special import stdtrit

        df = self.L1.size - 2
        return float(
            self.sum_of_squares(best) * (1 + stdtrit(df, (1 + level) / 2) ** 2 / df)
        )

    def k_bounds(self) -> tuple[float, float]:
        """A K at which no animal slows, and one at which all are fully grown."""
        return 1e-6 / float(self.dt.max()), 40 / float(self.dt[self.dt > 0].min())


def _returns(
    released: ArrayLike, recaptured: ArrayLike, years: ArrayLike
) -> tuple[Floats, Floats, Floats, int]:
    """The checked L1, L2 and time at liberty, and how many rows were left out."""
    _checks.aligned(released=released, recaptured=recaptured, years=years)
    L1 = _checks.with_gaps("released", released)
    L2 = _checks.with_gaps("recaptured", recaptured)
    if L1.size != L2.size or L1.size < 3:
        raise InputError(
            f"released has {L1.size} values and recaptured has {L2.size}; give one of each "
            "an animal, for at least 3 animals."
        )
    if is_list_like(years):
        dt = _checks.with_gaps("years", years)
    else:
        dt = _checks.one_or_each("years", years, L1.size, "row")
    if dt.size != L1.size:
        raise InputError(f"years has {dt.size} values; give one, or {L1.size}: one a row.")
    dt = np.where(dt < _checks.SMALLEST, 0, dt)
    for name, values in ("released", L1), ("recaptured", L2):
        if (none := values < _checks.SMALLEST).any():
            raise InputError(
                f"{name} is 0 in row {none.argmax() + 1}; leave out an animal that was "
                "not measured both times."
            )
    used = _checks.complete_rows(L1, L2, dt)
    if used.any():
        used &= ~_miscopied(L1, L2)
    L1, L2, dt, left_out = L1[used], L2[used], dt[used], int((~used).sum())
    if (at_liberty := dt > 0).sum() < 3:
        raise InputError(
            f"years is above 0 for {at_liberty.sum()} animals{_checks.note_left_out(left_out)}; "
            "at least 3 need both lengths, and time to grow."
        )
    if all(np.ptp(x[at_liberty]) <= 1e-9 * x.max() for x in (L1, dt)):
        raise InputError(
            "released and years are each the same for every animal; a curve needs one of "
            "them to vary."
        )
    _check_units(L1, L2, dt)
    return L1, L2, dt, left_out


def _miscopied(L1: Floats, L2: Floats) -> NDArray[np.bool_]:
    """Which returns are out by a factor of 5 from the others. One can move the whole curve."""
    log_ratio = np.log(L2 / L1)
    outlier = np.abs(log_ratio - np.nanmedian(log_ratio)) > math.log(5)
    if outlier.any():
        row, more = outlier.argmax(), outlier.sum() - 1
        warn(
            f"The animal in row {row + 1} went from {L1[row]:g} to {L2[row]:g}, which is far "
            f"from what the others did. It is left out{f', with {more} more' if more else ''}; "
            "check both lengths, and their unit (mm or cm).",
        )
    return np.asarray(outlier)


def _check_units(L1: Floats, L2: Floats, dt: Floats) -> None:
    """Refuse a unit that cannot be right, and warn of one that is only unlikely."""
    if np.median(L2 / L1) > 8:
        message = (
            "Most animals came back over 8 times as long as they left; check that released "
            "and recaptured are in the same unit (mm or cm)."
        )
        # Growth narrows the differences between animals, and a smaller unit widens them.
        line = fit_line(L1, L2)
        if np.ptp(L1) > 0 and line.slope - 2 * math.sqrt(line.covariance[1, 1]) > 1:
            raise InputError(message)
        warn(message)
    if np.median(dt) > 10:
        message = (
            f"Half of the animals were at liberty for {np.median(dt):g} years or more. "
            "If years holds days or months, divide it by 365 or by 12."
        )
        if np.median(dt) > 30:
            raise InputError(message)
        warn(message)
