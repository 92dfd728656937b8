"""Mortality and final size from the way that a length sample tails off."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib._regression import fit_line
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.mortality import warn_if_z_too_high
from lobsterlib.biology.selectivity import Logistic
from lobsterlib.errors import InputError, warn
from lobsterlib.lengths.frequencies import (
    LengthFrequency,
    classes_between,
    edge_ages,
    length_range,
    require,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class CatchCurve(Result):
    """The result of `catch_curve`.

    Attributes
    ----------
    z, z_se
        Total mortality per year, and its standard error. The error takes the growth curve
        as exact, and so understates the real uncertainty.
    l50, t50, ogive
        The length and age at which half are selected, and the fitted selectivity as a
        function of **age**. All are None if the classes below the range cannot give one.
    r, intercept, between
        The regression's correlation and intercept, and the range that it used.
    midpoints, ages, log_rate, used, selected
        For each class with animals, below `linf`: its length and age, ln(count / years in
        the class), whether it is in the regression, and its count as a share of the line's.
    """

    z: Annotated[float, "Total mortality, per year"]
    z_se: Annotated[float, "Its standard error"]
    r: Annotated[float, "Correlation"]
    l50: Annotated[float | None, "Length at 50% selection"]
    t50: Annotated[float | None, "Age at 50% selection"]
    ogive: Logistic | None
    intercept: float
    between: tuple[float, float]
    midpoints: Floats
    ages: Floats
    log_rate: Floats
    used: NDArray[np.bool_]
    selected: Floats
    _counts: ArrayLike = ()

    def plot(self) -> "Figure":
        """Draw the lengths, and the catch curve with the points that were used filled in."""
        from lobsterlib.figures import lengths as draw

        fitted = self.intercept - self.z * self.ages
        points = self.ages, self.log_rate
        return draw.catch_curve(
            (self.midpoints, np.asarray(self._counts)), points, self.used, fitted
        )

    def _title(self) -> str:
        return f"Catch curve from {self.used.sum()} classes"


@dataclass(frozen=True, repr=False, eq=False)
class PowellWetherall(Result):
    """The result of `powell_wetherall`.

    Attributes
    ----------
    linf, z_over_k
        The estimates.
    cutoffs, excess, used
        For each class up to the largest animal: its lower edge, how far the mean of the
        animals above that edge exceeds it, and whether it is in the regression.
    """

    linf: Annotated[float, "Asymptotic length"]
    z_over_k: Annotated[float, "Z/K"]
    cutoffs: Floats
    excess: Floats
    used: NDArray[np.bool_]

    def plot(self) -> "Figure":
        """Draw the points, and the line that meets the axis at `linf`."""
        from lobsterlib.figures import lengths as draw

        slope = -1 / (1 + self.z_over_k)
        return draw.powell_wetherall(self.cutoffs, self.excess, self.used, self.linf, slope)

    def _title(self) -> str:
        return f"Powell–Wetherall from {self.used.sum()} classes"


def catch_curve(
    lengths: LengthFrequency,
    growth: VonBertalanffy,
    between: tuple[float, float] | None = None,
) -> CatchCurve:
    r"""Total mortality and selection from a length-converted catch curve.

    .. math:: \ln(C_i / \Delta t_i) = a - Z\,t_i

    :math:`C_i` is the pooled count of a class, :math:`t_i` the age at its midpoint and
    :math:`\Delta t_i` the years taken to grow through it.

    Parameters
    ----------
    between
        The first and last midpoints to regress on. By default, from the class after the
        fullest one for as long as classes hold five animals and end below 95% of `linf`.

    Examples
    --------
    >>> growth, edges = VonBertalanffy(200, 0.25), np.arange(60, 141, 5)
    >>> dying = -np.diff(1e5 * np.exp(-1.5 * growth.age(edges)))
    >>> caught = dying * Logistic(70, 0.5)(edges[1:] - 2.5)
    >>> fit = catch_curve(LengthFrequency(edges[1:] - 2.5, caught), growth, (90, 140))
    >>> round(fit.z, 2), round(fit.l50)
    (1.5, 70)
    """
    require(lengths)
    dt = np.diff(edge_ages(lengths, growth))
    C, midpoints = lengths.pooled, lengths.midpoints
    aged = np.arange(C.size) < dt.size
    if between is None:
        between = _descending_limb(lengths, 0.95 * growth.linf)
    between = length_range(between)
    chosen = classes_between(lengths, between)
    if (chosen & ~aged & (C > 0)).any():
        raise InputError(
            f"between is {between}, which takes in classes that reach linf = "
            f"{growth.linf:g}. They have no age: end the range sooner, or use a larger linf."
        )
    keep = aged & (C > 0)
    used = chosen[keep]
    _require_three(between, int(used.sum()))
    if beyond := C[~aged].sum():
        warn(
            f"{beyond:,g} animals are in classes that reach linf = {growth.linf:g}, and are "
            "left out. If that is more than a few, linf is too small."
        )
    if (empty := midpoints[chosen & (C == 0)]).size:
        warn(
            f"The classes at {', '.join(f'{x:g}' for x in empty)} are empty and are left "
            "out, which makes Z too low. End the range sooner, or use wider classes."
        )

    t = growth.age(midpoints[keep])
    log_rate = np.log(C[keep] / dt[keep[aged]])
    line = fit_line(t[used], log_rate[used])
    a, Z = line.intercept, -line.slope
    if Z <= 0:
        raise InputError(
            f"The catch curve does not fall over between = {between}, so it gives no "
            "mortality; choose classes to the right of the peak."
        )
    _warn_if_ascending(lengths, between)
    warn_if_z_too_high(Z, growth)
    selected = np.exp(log_rate - a + Z * t)
    rising = (np.arange(used.size) < used.argmax()) & (selected < 1)
    ogive = _ogive(t[rising], selected[rising])
    return CatchCurve(
        z=Z,
        z_se=math.sqrt(line.covariance[1, 1]),
        r=float(np.corrcoef(t[used], log_rate[used])[0, 1]),
        l50=None if ogive is None else float(growth.length(ogive.l50)),
        t50=None if ogive is None else ogive.l50,
        ogive=ogive,
        intercept=a,
        between=between,
        midpoints=midpoints[keep],
        ages=t,
        log_rate=log_rate,
        used=used,
        selected=selected,
        _counts=C[keep],
    )


def powell_wetherall(
    lengths: LengthFrequency, between: tuple[float, float] | None = None
) -> PowellWetherall:
    r"""Estimate final length and Z/K from one pooled sample, with no growth curve.

    .. math:: \bar L - L' = (L_\infty - L') / (1 + Z/K)

    :math:`\bar L` is the mean length of the animals longer than a cut-off :math:`L'`.
    `between` is as in `catch_curve`. The points share their animals, so a regression's
    standard errors would mean nothing and none are given.

    When Z = K every length is equally common:

    >>> fit = powell_wetherall(LengthFrequency([65, 75, 85, 95], [9] * 4), (65, 95))
    >>> round(fit.linf), round(fit.z_over_k)
    (100, 1)
    """
    require(lengths)
    between = (
        _descending_limb(lengths, math.inf) if between is None else length_range(between)
    )
    above = lengths.pooled[::-1].cumsum()[::-1]
    total = (lengths.pooled * lengths.midpoints)[::-1].cumsum()[::-1]
    keep = above > 0
    cutoffs, used = lengths.edges[:-1][keep], classes_between(lengths, between)[keep]
    _require_three(between, int(used.sum()))
    excess = total[keep] / above[keep] - cutoffs  # mean L - L'
    line = fit_line(cutoffs[used], excess[used])
    if not -1 < line.slope < 0:
        raise InputError(
            f"Over between = {between} the Powell–Wetherall line has a slope of "
            f"{line.slope:.3f}, and it must lie between -1 and 0; try another range."
        )
    _warn_if_ascending(lengths, between)
    linf, largest = line.intercept / -line.slope, lengths.edges[cutoffs.size]
    if linf > 1.5 * largest:
        warn(
            f"The estimate of linf, {linf:.4g}, is far beyond the largest class "
            f"({largest:g}). The line is nearly level, so these data say little about it."
        )
    return PowellWetherall(linf, -1 - 1 / line.slope, cutoffs, excess, used)


def _descending_limb(lengths: LengthFrequency, limit: float) -> tuple[float, float]:
    """The default range: after the mode, while classes hold five and end below `limit`."""
    first = int(lengths.pooled.argmax()) + 1
    usable = (lengths.pooled >= 5) & (lengths.edges[1:] < limit)
    count = int(usable[first:].cumprod().sum())
    if count < 3:
        raise InputError(
            f"Only {count} class(es) after the fullest hold five animals or more and lie well "
            "below linf, and a line needs three. Measure more animals, or give between."
        )
    return float(lengths.midpoints[first]), float(lengths.midpoints[first + count - 1])


def _warn_if_ascending(lengths: LengthFrequency, between: tuple[float, float]) -> None:
    """Warn if the range takes in classes to the left of the mode."""
    mode = lengths.midpoints[lengths.pooled.argmax()]
    if between[0] <= mode - lengths.width and mode <= between[1]:
        warn(
            f"The range starts below the fullest class, at {mode:g}, where animals are "
            "probably not fully selected. Start it there or later.",
        )


def _require_three(between: tuple[float, float], count: int) -> None:
    """Refuse a range with too few classes for a regression."""
    if count < 3:
        raise InputError(
            f"between is {between}, which holds {count} class(es) with animals; "
            "widen it to take in at least three midpoints."
        )


def _ogive(ages: Floats, selected: Floats) -> Logistic | None:
    """The logistic selectivity at age, from a line through the logits of `selected`."""
    if ages.size >= 2:
        slope, intercept = np.polyfit(ages, np.log(selected / (1 - selected)), 1)
        if slope > 0:
            return Logistic(float(-intercept / slope), float(slope))
    warn(
        "There is no selection length (l50): it needs two or more classes below the range "
        "that climb towards the line. Z is not affected.",
    )
    return None
