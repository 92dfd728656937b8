"""The length-based spawning potential ratio (LBSPR)."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.selectivity import Curve, Logistic, evaluate
from lobsterlib.biology.units import require_same_unit
from lobsterlib.errors import InputError, warn
from lobsterlib.lengths.frequencies import LengthFrequency, require, require_unit_of
from lobsterlib.lengths.steady_lengths import SteadyLengths

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The search is over l50 / linf, ln((l95 - l50) / linf) and ln(1 + F/M), within these.
_MOST_F_OVER_M = 50
_LOWER = np.array([0, math.log(1e-4), 0])
_UPPER = np.array([1.2, 0, math.log1p(_MOST_F_OVER_M)])
# Added to every class's share, so that one animal of an impossible size cannot rule the fit.
_STRAY = 1e-6
_MOST_CLASSES = 20_000
# The step over which the search measures a slope.
_NUDGE = 1.5e-8


@dataclass(frozen=True, repr=False, eq=False)
class Lbspr(Result):
    """The result of `lbspr`.

    Attributes
    ----------
    spr
        The eggs of a recruit's lifetime, as a share of what they would be with no fishing.
    f_over_m
        Fishing mortality where selectivity is 1, over natural mortality. Under a `dome`
        no size need be so fully selected.
    l50, l95
        The lengths at which the rising curve of selectivity reaches 50% and 95%.
    misfit
        The share of the animals that would have to change class for the fit to be perfect.
    midpoints, counts, expected, unfished
        For each class up to the largest possible animal: its length, the number measured,
        the number fitted, and the number in an equal sample by the same gear if F were 0.
    """

    spr: Annotated[float, "Spawning potential ratio"]
    f_over_m: Annotated[float, "F/M"]
    l50: Annotated[float, "Length at 50% selection"]
    l95: Annotated[float, "Length at 95% selection"]
    misfit: Annotated[float, "Share of the sample out of place"]
    midpoints: Floats
    counts: Floats
    expected: Floats
    unfished: Floats

    @property
    def selectivity(self) -> Logistic:
        """The rising curve of selectivity, without any `dome`."""
        return Logistic(self.l50, math.log(19) / (self.l95 - self.l50))

    def plot(self) -> "Figure":
        """Draw the lengths with the fitted and the unfished curves, and the residuals."""
        from lobsterlib.figures import lengths as draw

        return draw.fitted_lengths(
            self.midpoints, self.counts, self.expected, self.unfished
        )

    def _title(self) -> str:
        return f"LBSPR from {self.counts.sum():,.0f} lengths"


def lbspr(
    lengths: LengthFrequency,
    linf: float,
    m_over_k: float,
    maturity: Curve,
    growth_cv: float = 0.1,
    *,
    dome: Curve | None = None,
    egg_power: float = 3.0,
    growth_span: float = 2.0,
) -> Lbspr:
    r"""Estimate F/M, selectivity and the spawning potential ratio from the catch's lengths.

    In a steady state, the share that survive to grow from :math:`L_1` to :math:`L_2` is

    .. math:: \left(\frac{L_\infty - L_2}{L_\infty - L_1}\right)^{Z/K}, \qquad
              \frac{Z}{K} = \frac{M}{K}\left(1 + \frac{F}{M}\,s\right)

    where :math:`s` is a logistic selectivity. The fit finds the :math:`F/M` and :math:`s`
    under which the pooled counts are likeliest. It takes every size outside the table to
    have a count of 0, so do not cut the table short or end it with a plus group.

    This is the growth-type-group model of Hordyk and others (2016). Their R package takes
    selectivity below the middle of each class, and so gives a higher ratio in wide classes.

    Warns if the sample is small, if it holds animals too large for `linf`, if the fit is
    poor, or if an estimate is extreme. A knife edge of selectivity is no cause for doubt.

    Parameters
    ----------
    linf, growth_cv
        The average final length, and its coefficient of variation among individuals.
    m_over_k
        Natural mortality over the growth coefficient.
    maturity
        A curve, such as ``Logistic(87, 0.2)``, for an animal of average `linf`. The others
        mature at the same share of their own. It changes only the ratio, and not the fit.
    dome
        A curve of the share still within reach of the gear, which multiplies the logistic.
        It is assumed, and never estimated. By default all the large animals are in reach.
    egg_power
        A mature animal's eggs are in proportion to its length to this power.
    growth_span
        Final lengths reach this many standard deviations either side of `linf`.

    Examples
    --------
    With M/K = 1.5 and F/M = 1, the numbers beyond a knife edge fall as the gap cubed.

    >>> edges = np.arange(50, 101, 5)
    >>> caught = LengthFrequency(edges[1:] - 2.5, -np.diff((100 - edges) ** 3))
    >>> fit = lbspr(caught, 100, 1.5, maturity=Logistic(60, 0.5), growth_cv=0)
    >>> round(fit.f_over_m, 2), round(fit.l50), round(fit.spr, 2)
    (1.0, 50, 0.28)
    """
    require(lengths)
    linf = _checks.number("linf", linf, above=0)
    m_over_k = _checks.number("m_over_k", m_over_k, at_least=0.05, at_most=20)
    growth_cv = _checks.number("growth_cv", growth_cv, at_least=0, at_most=0.3)
    growth_span = _checks.number("growth_span", growth_span, above=0, at_most=3)
    egg_power = _checks.number("egg_power", egg_power, at_least=0, at_most=10)
    require_unit_of(lengths, linf)
    require_same_unit(VonBertalanffy(linf, 1), "maturity", maturity)

    largest = linf * (1 + growth_span * growth_cv)
    edges, counts = _every_class(lengths, largest)
    model = SteadyLengths(edges, linf, m_over_k, growth_cv, growth_span)
    eggs = _eggs(model, linf, maturity, egg_power)
    in_reach = _in_reach(model, dome, lengths.mean())

    found = _likeliest(model, edges / linf, counts / counts.sum(), linf, in_reach)
    l50, l95, f_over_m = map(float, _estimates(found, linf))
    selected = in_reach * model.logistic(l50, l95)
    expected = counts.sum() * model.catch(f_over_m, selected)
    fit = Lbspr(
        spr=model.spr(f_over_m, selected, eggs),
        f_over_m=f_over_m,
        l50=l50,
        l95=l95,
        misfit=float(np.abs(counts - expected).sum() / 2 / counts.sum()),
        midpoints=edges[1:] - lengths.width / 2,
        counts=counts,
        expected=expected,
        unfished=counts.sum() * model.catch(0, selected),
    )
    _doubt_the_sample(fit, counts[edges[:-1] >= largest * (1 - 1e-9)].sum(), largest)
    _doubt_the_estimates(fit, linf)
    return fit


def _every_class(lengths: LengthFrequency, largest: float) -> tuple[Floats, Floats]:
    """Edges and counts, with empty classes added down to 0 and up to `largest`."""
    filled, width = np.flatnonzero(lengths.pooled), lengths.width
    if filled.size < 4:
        raise InputError(
            f"lengths has animals in only {filled.size} of its classes, and the fit has three "
            "things to estimate; measure more animals, or use narrower classes."
        )
    first, last = lengths.midpoints[filled[[0, -1]]] + [-width / 2, width / 2]
    if max(last, largest) > _MOST_CLASSES * width:
        raise InputError(
            f"lengths has classes only {width:g} wide, for animals of up to "
            f"{max(last, largest):g}; use wider classes."
        )
    below, above = (max(math.ceil(x / width - 1e-6), 0) for x in (first, largest - last))
    counts = np.pad(lengths.pooled[filled[0] : filled[-1] + 1], (below, above))
    return (first + width * (np.arange(counts.size + 1) - below)).clip(0), counts


def _eggs(model: SteadyLengths, linf: float, maturity: Curve, power: float) -> Floats:
    """One animal's relative eggs, in each group and step."""
    as_if_average = model.lengths / model.scales
    mature = evaluate("maturity", maturity, np.minimum(as_if_average, linf).ravel())
    mature = mature.reshape(as_if_average.shape)
    if mature[as_if_average < linf].max() < 0.01:
        raise InputError(
            f"maturity is under 1% at every size up to linf = {linf:g}, so there would be no "
            "eggs even without fishing; check both."
        )
    return np.asarray(mature * (model.lengths / linf) ** power)


def _in_reach(model: SteadyLengths, dome: Curve | None, mean: float) -> Floats:
    if dome is None:
        return np.ones(model.lengths.size)
    shares = evaluate("dome", dome, model.lengths)
    if np.interp(mean, model.lengths, shares) < 0.01:
        raise InputError(
            f"dome puts animals of {mean:.4g}, the catch's average, out of the gear's reach; "
            "give the share that is within reach, in the unit of the lengths."
        )
    return shares


def _estimates(x: Floats, linf: float) -> tuple[Floats, Floats, Floats]:
    """l50, l95 and F/M at a point of the search."""
    return linf * x[0], linf * (x[0] + np.exp(x[1])), np.expm1(x[2])


def _likeliest(
    model: SteadyLengths, edges: Floats, shares: Floats, linf: float, in_reach: Floats
) -> Floats:
    """Maximise the multinomial likelihood. `edges` are shares of `linf`."""
    from scipy.optimize import least_squares

    seen, nudges = shares + _STRAY, _NUDGE * np.eye(4, 3)

    def deviances(x: Floats) -> Floats:
        """Their squares add up to a constant less twice the log likelihood of one animal.

        `x` is a point, or a row for each of several.
        """
        l50, l95, f_over_m = _estimates(x.T[..., None], linf)
        excess = (
            model.catch(f_over_m, in_reach * model.logistic(l50, l95)) - shares
        ) / seen
        return np.sign(excess) * np.sqrt(2 * seen * np.abs(excess - np.log1p(excess)))

    def slopes(x: Floats) -> Floats:
        """Finite differences, as scipy would take them, but in one call."""
        found = deviances(x + nudges)
        return np.asarray((found[:-1] - found[-1]).T / _NUDGE)

    # Selection rises somewhere on the left of the sample: start from the best of a few tries.
    low, *middles = edges[1:][np.searchsorted(shares.cumsum(), [0.02, 0.15, 0.4, 0.7])]
    tries = [
        [l50, math.log(l50 - low + edges[2] - edges[1]), log_f]
        for l50 in middles
        for log_f in (0.3, 1, 2)
    ]
    starts = np.clip(tries, _LOWER, _UPPER)
    start = starts[np.sum(deviances(starts) ** 2, axis=1).argmin()]
    found = least_squares(deviances, start, slopes, bounds=(_LOWER, _UPPER), max_nfev=1000)
    if not found.success:
        raise InputError(
            "The search found no best fit to these lengths; check linf and m_over_k, and "
            "that the lengths have one main peak."
        )
    return np.asarray(found.x)


def _doubt_the_sample(fit: Lbspr, too_large: float, largest: float) -> None:
    n = fit.counts.sum()
    if n < 99.5:
        warn(
            f"The counts add up to only {n:.3g}. So few animals say little about the large "
            "ones, on which the ratio rests; measure several hundred.",
        )
    if too_large > 0.005 * n:
        warn(
            f"{too_large / n:.1%} of the animals are longer than {largest:.4g}, which none "
            "can reach with this linf and growth_cv. Check those lengths; if they are right, "
            "linf is too small and the ratio too high.",
        )
    by_chance = np.sqrt(fit.expected / (2 * math.pi)).sum() / n
    if fit.misfit > 0.1 + 1.5 * by_chance:
        warn(
            f"The best fit puts {fit.misfit:.0%} of the animals in the wrong class. Look at "
            ".plot(): a strong year class, two gears or the wrong linf would do this, and "
            "the ratio cannot then be trusted.",
        )


def _doubt_the_estimates(fit: Lbspr, linf: float) -> None:
    if fit.f_over_m < 0.01:
        warn(
            "F/M is at its limit of 0: the sample has as many large animals as an unfished "
            "stock would, or more. If the stock is fished, linf is too small, m_over_k is too "
            "high or recruits have been scarce, and the ratio is too hopeful.",
        )
    elif fit.f_over_m > 5:
        is_stopped = fit.f_over_m > 0.99 * _MOST_F_OVER_M
        warn(
            f"F/M is {fit.f_over_m:.3g}, which is "
            f"{'the limit of the search' if is_stopped else 'very high'}. Large animals would "
            "be just as scarce if linf were too large, m_over_k too low, or the gear missed "
            "them; rule those out first.",
        )
    if not 0.01 * linf < fit.l50 < 0.85 * linf or fit.l95 - fit.l50 > 0.99 * linf:
        warn(
            f"The fit has half selected at {fit.l50:.4g} and 95% at {fit.l95:.4g}, with linf = "
            f"{linf:g}. The sample does not show both a rise in selection and a fall after "
            "it, so selectivity and fishing cannot be told apart.",
        )
