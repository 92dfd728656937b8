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

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The search is over l50 / linf, ln((l95 - l50) / linf) and ln(1 + F/M), within these.
_MAX_F_OVER_M = 50
_LOWER = np.array([0, math.log(1e-4), 0])
_UPPER = np.array([1.2, 0, math.log1p(_MAX_F_OVER_M)])
# Added to every class's share, so that one animal of an impossible size cannot rule the fit.
_ROBUST_SHARE = 1e-6
_MAX_CLASSES = 20_000
_GROUPS = 13
_STEPS_TO_LINF = 200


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

        curves = self.expected, self.unfished
        return draw.fitted_lengths(self.midpoints, self.counts, *curves)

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
    poor, or if an estimate is extreme. A knife edge of selectivity is no cause for a warning.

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
    edges, counts = _pad_classes(lengths, largest)
    model = _Equilibrium(edges, linf, m_over_k, growth_cv, growth_span)
    eggs = _eggs(model, linf, maturity, egg_power)
    in_reach = _in_reach(model, dome, lengths.mean())

    shares = counts / counts.sum()
    l50, l95, f_over_m = _maximise_likelihood(model, edges / linf, shares, linf, in_reach)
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
    _warn_about_sample(fit, counts[edges[:-1] >= largest * (1 - 1e-9)].sum(), largest)
    _warn_about_estimates(fit, linf)
    return fit


class _Equilibrium:
    """Recruits followed from length 0, in small steps, in groups with their own final size.

    Parameters
    ----------
    edges
        Of the length classes, from 0 to beyond the largest group's final size.
    linf, m_over_k, growth_cv, growth_span
        As in `lbspr`.

    Attributes
    ----------
    cuts, lengths
        The edges and the middles of the steps. Each class is a whole number of steps.
    scales
        Each group's final size as a multiple of `linf`, one a row.
    """

    def __init__(
        self,
        edges: Floats,
        linf: float,
        m_over_k: float,
        growth_cv: float,
        growth_span: float,
    ) -> None:
        self._m_over_k = m_over_k
        split = math.ceil(np.diff(edges).max() / linf * _STEPS_TO_LINF - 1e-6)
        places = np.arange((edges.size - 1) * split + 1) / split
        self._class_starts = split * np.arange(edges.size - 1)
        self.cuts = np.interp(places, np.arange(edges.size), edges)
        self.lengths = (self.cuts[:-1] + self.cuts[1:]) / 2

        deviations = np.linspace(-growth_span, growth_span, _GROUPS)[:, None]
        self.scales = 1 + growth_cv * deviations
        density = np.exp(-(deviations**2) / 2)
        self._recruits = density / density.sum()

        # (Linf - L2) / (Linf - L1), for each group and each step from L1 to L2.
        gap = np.maximum(linf * self.scales - self.cuts, 0)
        with np.errstate(divide="ignore"):
            self._log_gap_ratio = np.log(gap[:, 1:] / np.where(gap > 0, gap, 1)[:, :-1])

    def logistic(self, l50: float, l95: float) -> Floats:
        """The curve's average over each step, which moves smoothly however sharp it is."""
        x = math.log(19) * (self.cuts - l50) / (l95 - l50)
        return np.asarray(np.diff(np.logaddexp(0, x)) / np.diff(x))

    def numbers(self, f_over_m: float, s: Floats) -> Floats:
        """The number alive in each group and step, for each 1/K years' recruits."""
        z_over_k = self._m_over_k * (1 + f_over_m * s)
        # The product of gap_ratio ** (Z/K) over the steps so far, taken in logs.
        surviving = np.exp(np.cumsum(z_over_k * self._log_gap_ratio, axis=1))
        entering = np.hstack([np.ones((_GROUPS, 1)), surviving[:, :-1]])
        return np.asarray(self._recruits * (entering - surviving) / z_over_k)

    def catch(self, f_over_m: float, s: Floats) -> Floats:
        """The share of the catch that is in each class, under selectivity `s`."""
        caught = s * self.numbers(f_over_m, s).sum(axis=0)
        return np.add.reduceat(caught, self._class_starts) / (caught.sum() or 1)

    def spr(self, f_over_m: float, s: Floats, eggs: Floats) -> float:
        """The spawning potential ratio, given one animal's `eggs` in each group and step."""
        fished, unfished = self.numbers(f_over_m, s), self.numbers(0, s)
        return float(np.sum(eggs * fished) / np.sum(eggs * unfished))


def _pad_classes(lengths: LengthFrequency, largest: float) -> tuple[Floats, Floats]:
    """Edges and counts, with empty classes added down to 0 and up to `largest`."""
    filled, width = np.flatnonzero(lengths.pooled), lengths.width
    if filled.size < 4:
        raise InputError(
            f"lengths has animals in only {filled.size} of its classes, and the fit has three "
            "things to estimate; measure more animals, or use narrower classes."
        )
    first, last = lengths.midpoints[filled[[0, -1]]] + [-width / 2, width / 2]
    if max(last, largest) > _MAX_CLASSES * width:
        raise InputError(
            f"lengths has classes only {width:g} wide, for animals of up to "
            f"{max(last, largest):g}; use wider classes."
        )
    below, above = (max(math.ceil(x / width - 1e-6), 0) for x in (first, largest - last))
    counts = np.pad(lengths.pooled[filled[0] : filled[-1] + 1], (below, above))
    return (first + width * (np.arange(counts.size + 1) - below)).clip(0), counts


def _eggs(model: _Equilibrium, linf: float, maturity: Curve, power: float) -> Floats:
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


def _in_reach(model: _Equilibrium, dome: Curve | None, mean: float) -> Floats:
    """The share of each step's animals that the gear can reach."""
    if dome is None:
        return np.ones(model.lengths.size)
    shares = evaluate("dome", dome, model.lengths)
    if np.interp(mean, model.lengths, shares) < 0.01:
        raise InputError(
            f"dome puts animals of {mean:.4g}, the catch's average, out of the gear's reach; "
            "give the share that is within reach, in the unit of the lengths."
        )
    return shares


def _maximise_likelihood(
    model: _Equilibrium, edges: Floats, shares: Floats, linf: float, in_reach: Floats
) -> tuple[float, float, float]:
    """The l50, l95 and F/M of highest multinomial likelihood. `edges` are shares of `linf`."""
    from scipy.optimize import least_squares

    observed = shares + _ROBUST_SHARE

    def parameters(x: Floats) -> tuple[float, float, float]:
        return float(linf * x[0]), float(linf * (x[0] + np.exp(x[1]))), math.expm1(x[2])

    def residuals(x: Floats) -> Floats:
        """Deviance residuals: the least sum of their squares is the highest likelihood."""
        l50, l95, f_over_m = parameters(x)
        expected = model.catch(f_over_m, in_reach * model.logistic(l50, l95))
        excess = (expected - shares) / observed
        return np.sign(excess) * np.sqrt(2 * observed * np.abs(excess - np.log1p(excess)))

    # Selection rises somewhere on the left of the sample: start from the best of a few tries.
    low, *middles = edges[1:][np.searchsorted(shares.cumsum(), [0.02, 0.15, 0.4, 0.7])]
    tries = [
        [l50, math.log(l50 - low + edges[2] - edges[1]), log_f]
        for l50 in middles
        for log_f in (0.3, 1, 2)
    ]
    start = min(np.clip(tries, _LOWER, _UPPER), key=lambda x: np.sum(residuals(x) ** 2))
    found = least_squares(residuals, start, bounds=(_LOWER, _UPPER), max_nfev=1000)
    if not found.success:
        raise InputError(
            "The search found no best fit to these lengths; check linf and m_over_k, and "
            "that the lengths have one main peak."
        )
    return parameters(found.x)


def _warn_about_sample(fit: Lbspr, too_large: float, largest: float) -> None:
    """Warn of a sample that is small, holds impossible lengths or is fitted badly."""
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


def _warn_about_estimates(fit: Lbspr, linf: float) -> None:
    """Warn of estimates that are extreme or at a bound of the search."""
    if fit.f_over_m < 0.01:
        warn(
            "F/M is at its limit of 0: the sample has as many large animals as an unfished "
            "stock would, or more. If the stock is fished, linf is too small, m_over_k is too "
            "high or recruits have been scarce, and the ratio is too hopeful.",
        )
    elif fit.f_over_m > 5:
        at_bound = fit.f_over_m > 0.99 * _MAX_F_OVER_M
        warn(
            f"F/M is {fit.f_over_m:.3g}, which is "
            f"{'the limit of the search' if at_bound else 'very high'}. Large animals would "
            "be just as scarce if linf were too large, m_over_k too low, or the gear missed "
            "them; rule those out first.",
        )
    if not 0.01 * linf < fit.l50 < 0.85 * linf or fit.l95 - fit.l50 > 0.99 * linf:
        warn(
            f"The fit has half selected at {fit.l50:.4g} and 95% at {fit.l95:.4g}, with linf = "
            f"{linf:g}. The sample does not show both a rise in selection and a fall after "
            "it, so selectivity and fishing cannot be told apart.",
        )
