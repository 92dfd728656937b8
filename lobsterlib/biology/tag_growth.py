"""Growth from animals that were measured, tagged, released and measured again."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class TagGrowth(Result):
    """The result of `fit_tag_growth`.

    Attributes
    ----------
    linf, k
        The von Bertalanffy parameters. If growth does not slow with length, `linf` is
        infinite and `k` is 0.
    sigma
        The standard deviation of the increments about the fit.
    released, recaptured, years
        The data.
    residuals
        Each animal's increment, less the fitted one.
    """

    linf: Annotated[float, "Asymptotic length"]
    k: Annotated[float, "Growth coefficient, per year"]
    sigma: Annotated[float, "Scatter of the increments"]
    released: Floats
    recaptured: Floats
    years: Floats
    residuals: Floats

    @property
    def growth(self) -> VonBertalanffy:
        """The fitted curve. Tags say nothing of age, so its `t0` is 0."""
        if math.isinf(self.linf):
            raise InputError(
                "linf is unbounded, so these tags give no growth curve; "
                "add returns from larger animals."
            )
        return VonBertalanffy(self.linf, self.k)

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

            return max(-sign * float(edge(np.array(_minimise(edge, low, high)))), 0.0)

        return furthest(-1), math.inf if low == slowest else furthest(1)

    def plot(self) -> "Figure":
        """Draw the increments against the fitted ones, and the residuals against length."""
        from lobsterlib.figures import biology as draw

        return draw.tag_returns(
            self.released, self.recaptured - self.released, self.residuals
        )

    def _title(self) -> str:
        return f"Fabens growth from {self.released.size:,} tag returns"


def fit_tag_growth(
    released: ArrayLike, recaptured: ArrayLike, years: ArrayLike
) -> TagGrowth:
    r"""Fit von Bertalanffy growth to tag returns, by Fabens's least squares.

    .. math:: L_2 - L_1 = (L_\infty - L_1)\,(1 - e^{-K \Delta t})

    Keep the animals that did not grow: without them, growth comes out too fast. Warns if
    the returns put no upper limit on `linf`, or if a length looks miscopied. The method takes
    every animal to have the same curve; where they differ, `linf` tends to come out too high
    and `k` too low.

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
    L1, L2, dt = _returns(released, recaptured, years)
    tags = _Tags(L1, L2 - L1, dt)
    slowest, fastest = tags.k_bounds()
    k = _minimise(tags.sum_of_squares, slowest, fastest)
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
    if np.median(L2 / L1) > 8:
        warn(
            "Most animals came back over 8 times as long as they left; check that released "
            "and recaptured are in the same unit (mm or cm)."
        )
    if np.median(dt) > 10:
        warn(
            f"Half of the animals were at liberty for {np.median(dt):g} years or more. "
            "If years holds days or months, divide it by 365 or by 12."
        )
    if k < 2 * slowest:
        warn(
            "Growth does not slow with length in these returns, so linf is unbounded and "
            "k is 0. Tag a wider range of sizes, above all large ones."
        )
        return TagGrowth(math.inf, 0.0, sigma, L1, L2, dt, residuals)
    if tags.sum_of_squares(slowest) <= tags.allowed(k, 0.95):
        warn(
            "These returns hardly show growth slowing with length: the 95% interval of linf "
            "has no upper limit. Trust the curve only at the sizes that were tagged."
        )
    return TagGrowth(linf, k, sigma, L1, L2, dt, residuals)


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


def _minimise(score: Callable[[Floats], Floats], low: float, high: float) -> float:
    """Try K from `low` to `high`, and then close in on the one with the lowest score."""
    from scipy.optimize import minimize_scalar

    grid = np.geomspace(low, high, 60)
    best = int(score(grid).argmin())
    ends = np.log(grid[[max(best - 1, 0), min(best + 1, grid.size - 1)]] / grid[best])
    found = minimize_scalar(
        lambda x: float(score(grid[best] * np.exp(x))),
        bounds=(ends.min(), ends.max()),
        method="bounded",
        options={"xatol": 1e-10},
    )
    return float(grid[best] * math.exp(found.x))


def _returns(
    released: ArrayLike, recaptured: ArrayLike, years: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The checked L1, L2 and time at liberty. Warns of a return far from the others."""
    _checks.aligned(released=released, recaptured=recaptured, years=years)
    L1 = _checks.column("released", released, "row")
    L2 = _checks.column("recaptured", recaptured, "row")
    if L1.size != L2.size or L1.size < 3:
        raise InputError(
            f"released has {L1.size} values and recaptured has {L2.size}; give one of each "
            "an animal, for at least 3 animals."
        )
    dt = _checks.one_or_each("years", years, L1.size, "row")
    dt = np.where(dt < _checks.SMALLEST, 0, dt)
    for name, values in ("released", L1), ("recaptured", L2):
        if (none := values < _checks.SMALLEST).any():
            raise InputError(
                f"{name} is 0 in row {none.argmax() + 1}; leave out an animal that was "
                "not measured both times."
            )
    if (at_liberty := dt > 0).sum() < 3:
        raise InputError(
            f"years is above 0 for {at_liberty.sum()} animals; at least 3 need time to grow."
        )
    if all(np.ptp(x[at_liberty]) <= 1e-9 * x.max() for x in (L1, dt)):
        raise InputError(
            "released and years are each the same for every animal; a curve needs one of "
            "them to vary."
        )
    log_ratio = np.log(L2 / L1)
    if (outlier := np.abs(log_ratio - np.median(log_ratio)) > math.log(5)).any():
        row = outlier.argmax()
        warn(
            f"The animal in row {row + 1} went from {L1[row]:g} to {L2[row]:g}, which is far "
            "from what the others did. One such return can move the whole curve; check both "
            "lengths, and their unit (mm or cm).",
        )
    return L1, L2, dt
