"""Mortality and final size from the way that a length sample tails off."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib._regression import fit_line, least_squares
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.selectivity import Logistic
from lobsterlib.errors import InputError, warn
from lobsterlib.lengths.final_lengths import z_behind_slope
from lobsterlib.lengths.frequencies import (
    LengthFrequency,
    classes_below,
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
    failed_checks
        A sentence for each diagnostic that the fit failed. Give no status unless it is empty.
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
    failed_checks: tuple[str, ...] = ()
    _growth: VonBertalanffy | None = None
    _width: float = 0.0

    def interval(
        self, level: float = 0.95, *, growth_cv: float = 0.1
    ) -> tuple[float, float]:
        r"""A confidence interval for Z, which allows for emptier classes being less certain.

        .. math:: \mathrm{var}(Z) = \phi \sum_i w_i^2 / \hat C_i

        :math:`w_i` is a point's weight in the slope and :math:`\hat C_i` its fitted count.
        The dispersion :math:`\phi` comes from the residuals, so counts may have been raised.

        Where animals differ in their final length, `z` is biased, and usually low. So the
        interval is widened to hold for any coefficient of variation from 0 to `growth_cv`.
        It takes the average growth curve as exact.
        """
        from scipy.special import stdtrit

        level = _checks.number("level", level, at_least=0.01, below=1)
        growth_cv = _checks.number("growth_cv", growth_cv, at_least=0, at_most=0.3)
        t, y = self.ages[self.used], self.log_rate[self.used]
        C = np.asarray(self._counts)[self.used] / self.selected[self.used]
        residuals = y - np.polyval(np.polyfit(t, y, 1, w=np.sqrt(C)), t)
        phi = np.sum(C * residuals**2) / (t.size - 2)
        w = (t - t.mean()) / np.sum((t - t.mean()) ** 2)
        margin = stdtrit(t.size - 2, (1 + level) / 2) * math.sqrt(phi * np.sum(w**2 / C))
        limits = [float(max(self.z - margin, 0)), float(self.z + margin)]
        if growth_cv and self._growth:
            classes = self.midpoints[self.used], self._width
            limits += [z_behind_slope(x, *classes, self._growth, growth_cv) for x in limits]
        return min(limits), max(limits)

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
    failed_checks
        As in `CatchCurve`.
    """

    linf: Annotated[float, "Asymptotic length"]
    z_over_k: Annotated[float, "Z/K"]
    cutoffs: Floats
    excess: Floats
    used: NDArray[np.bool_]
    failed_checks: tuple[str, ...] = ()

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
    *,
    plus_group: float | None = None,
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
    plus_group
        A length. The class that holds it stands for all larger animals too, and is left out.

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
    closed = np.arange(C.size) < classes_below(lengths.edges, plus_group)
    if between is None:
        between = _descending_limb(lengths, closed, 0.95 * growth.linf)
    between = length_range(between)
    chosen = classes_between(lengths, between) & closed
    if (chosen & ~aged & (C > 0)).any():
        raise InputError(
            f"between is {between}, which takes in classes that reach linf = "
            f"{growth.linf:g}. They have no age: end the range sooner, or use a larger linf."
        )
    keep = aged & closed & (C > 0)
    used = chosen[keep]
    _require_three(between, int(used.sum()))

    t = growth.age(midpoints[keep])
    log_rate = np.log(C[keep] / dt[keep[aged]])
    line = fit_line(t[used], log_rate[used])
    a, Z = line.intercept, -line.slope
    if Z <= 0:
        raise InputError(
            f"The catch curve does not fall over between = {between}, so it gives no "
            "mortality; choose classes to the right of the peak."
        )
    z_se = math.sqrt(line.covariance[1, 1])
    failed = [
        *_check_ascending(midpoints[C[closed].argmax()], lengths.width, between),
        *_check_empty(midpoints[chosen & (C == 0)]),
        *_check_slope(Z, z_se, line.df, growth.k),
        *_check_straight(t[used], log_rate[used]),
    ]
    if beyond := C[~aged & closed].sum():
        message = (
            f"{beyond:,g} animals are in classes that reach linf = {growth.linf:g}, and are "
            "left out. If that is more than a few, linf is too small."
        )
        if beyond > 0.05 * C.sum():
            failed.append(message)
        else:
            warn(message)
    for message in failed:
        warn(message)
    selected = np.exp(log_rate - a + Z * t)
    rising = (np.arange(used.size) < used.argmax()) & (selected < 1)
    ogive = _ogive(t[rising], selected[rising], (growth.t0, t[used][-1]))
    return CatchCurve(
        z=Z,
        z_se=z_se,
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
        failed_checks=tuple(failed),
        _growth=growth,
        _width=lengths.width,
    )


def powell_wetherall(
    lengths: LengthFrequency, between: tuple[float, float] | None = None
) -> PowellWetherall:
    r"""Estimate final length and Z/K from one pooled sample, with no growth curve.

    .. math:: \bar L - L' = (L_\infty - L') / (1 + Z/K)

    :math:`\bar L` is the mean length of the animals longer than a cut-off :math:`L'`.
    `between` is as in `catch_curve`. The points share their animals, so a regression's
    standard errors would mean nothing and none are given. A line so level that it runs far
    beyond the data is refused, unless the range is your own.

    When Z = K every length is equally common:

    >>> fit = powell_wetherall(LengthFrequency([65, 75, 85, 95], [9] * 4), (65, 95))
    >>> round(fit.linf), round(fit.z_over_k)
    (100, 1)
    """
    require(lengths)
    is_default = between is None
    if between is None:
        between = _descending_limb(lengths, np.full(lengths.midpoints.size, True), math.inf)
    between = length_range(between)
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
    mode = lengths.midpoints[lengths.pooled.argmax()]
    failed = list(_check_ascending(mode, lengths.width, between))
    linf, largest = line.intercept / -line.slope, lengths.edges[cutoffs.size]
    if linf > 1.5 * largest:
        message = (
            "The Powell–Wetherall line is nearly level, and meets the axis far beyond the "
            f"largest class ({largest:g}). These data do not fix linf; take it from a growth study."
        )
        if is_default:
            raise InputError(message)
        failed.append(message)
    for message in failed:
        warn(message)
    return PowellWetherall(linf, -1 - 1 / line.slope, cutoffs, excess, used, tuple(failed))


def _descending_limb(
    lengths: LengthFrequency, closed: NDArray[np.bool_], limit: float
) -> tuple[float, float]:
    """The default range: after the mode, while `closed` classes hold five and end below `limit`."""
    first = int((lengths.pooled * closed).argmax()) + 1
    in_range = (closed & (lengths.edges[1:] < limit))[first:]
    count = int((in_range & (lengths.pooled[first:] >= 5)).cumprod().sum())
    if count >= 3:
        return float(lengths.midpoints[first]), float(lengths.midpoints[first + count - 1])
    if in_range.sum() >= 3:
        cause = (
            f"before one has under five animals, at {lengths.midpoints[first + count]:g}"
        )
        remedy = (
            "Give between, or change the width of the classes; and give counts, not shares"
        )
    elif lengths.edges[min(first + 3, closed.size)] >= limit:
        cause = f"and end below {limit:.4g}, which is 95% of linf"
        remedy = "Check that linf is not too small, or use narrower classes"
    else:
        cause = "before the table ends"
        remedy = (
            "Use narrower classes, or give plus_group if the last holds all larger animals"
        )
    raise InputError(
        f"Only {count} class(es) follow the fullest, at {lengths.midpoints[first - 1]:g}, "
        f"{cause}. A line needs three. {remedy}."
    )


def _check_ascending(
    mode: float, width: float, between: tuple[float, float]
) -> Iterator[str]:
    """Whether the range takes in classes to the left of the `mode`."""
    if between[0] <= mode - width and mode <= between[1]:
        yield (
            f"The range starts below the fullest class, at {mode:g}, where animals are "
            "probably not fully selected. Start it there or later."
        )


def _check_empty(empty: Floats) -> Iterator[str]:
    """Whether the range has `empty` classes."""
    if empty.size:
        yield (
            f"The classes at {', '.join(f'{x:g}' for x in empty)} are empty and are left "
            "out, which makes Z too low. End the range sooner, or use wider classes."
        )


def _check_slope(z: float, se: float, df: int, k: float) -> Iterator[str]:
    """Whether Z is too loosely known to tell from 0, or too high to believe."""
    from scipy.special import stdtrit

    if stdtrit(df, 0.975) * se > z:
        yield (
            f"The {df + 2} points are too few or too scattered to fix Z, or even to tell "
            "it from 0. Try another range in between, or another width of class."
        )
    if z > 30 * k:
        yield (
            f"Z comes out at {z:.3g}, over 30 times K, which would leave almost no "
            "animal time to grow. Check the growth curve's unit, and whether the gear misses "
            "the large ones."
        )


def _check_straight(t: Floats, y: Floats) -> Iterator[str]:
    """Whether a parabola fits better (P < 0.01), and makes one half twice as steep as the other."""
    from scipy.special import stdtrit

    if (df := t.size - 3) < 1:
        return
    design = np.vander((t - t[0]) / (t[-1] - t[0]) - 0.5, 3)
    b, unscaled = least_squares(design, y)
    se = math.sqrt(unscaled[0, 0] * np.sum((y - design @ b) ** 2) / df)
    young, old = b[0] / 2 - b[1], -b[0] / 2 - b[1]  # how steeply each half falls
    if abs(b[0]) > stdtrit(df, 0.995) * se and max(young, old) > 2 * min(young, old):
        yield (
            f"The catch curve bends: its {'first' if young > old else 'second'} half falls over "
            "twice as steeply as the other, so no one Z describes it. Check linf and any "
            "plus_group, or set between to the classes that are fully selected."
        )


def _require_three(between: tuple[float, float], count: int) -> None:
    """Refuse a range with too few classes for a regression."""
    if count < 3:
        raise InputError(
            f"between is {between}, which holds {count} class(es) with animals; "
            "widen it to take in at least three midpoints."
        )


def _ogive(ages: Floats, selected: Floats, span: tuple[float, float]) -> Logistic | None:
    """The logistic selectivity at age, from the logits of `selected`, if half way within `span`."""
    if ages.size >= 2:
        slope, intercept = np.polyfit(ages, np.log(selected / (1 - selected)), 1)
        if slope > 0 and span[0] < -intercept / slope < span[1]:
            return Logistic(float(-intercept / slope), float(slope))
    warn(
        "There is no selection length (l50): it needs two or more classes below the range "
        "that climb towards the line. Z is not affected.",
    )
    return None
