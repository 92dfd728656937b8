"""The length-based spawning potential ratio (LBSPR)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.selectivity import Curve, Logistic, evaluate
from lobsterlib.biology.units import require_same_unit
from lobsterlib.errors import InputError, warn
from lobsterlib.lengths.frequencies import (
    LengthFrequency,
    classes_below,
    require,
    require_unit_of,
)
from lobsterlib.lengths.lbspr_model import Equilibrium, Likelihood

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_CLASSES = 20_000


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
        For each class up to the largest possible animal or the plus group: its length, the
        number measured, the number fitted, and the number in an equal sample if F were 0.
    effective_size
        The number of independent animals that `interval` takes the sample to be worth.
    failed_checks
        A sentence for each diagnostic that the fit failed. Give no status unless it is empty.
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
    effective_size: float
    failed_checks: tuple[str, ...]
    _size_df: float
    _likelihood: Likelihood
    _best: Floats

    @property
    def selectivity(self) -> Logistic:
        """The rising curve of selectivity, without any `dome`."""
        return Logistic(self.l50, math.log(19) / (self.l95 - self.l50))

    @property
    def deviance(self) -> float:
        """The deviance for each animal, which is 0 for a perfect fit."""
        return self._likelihood.deviance(self._best)

    def interval(
        self, name: Literal["spr", "f_over_m", "l50", "l95"] = "spr", level: float = 0.95
    ) -> tuple[float, float]:
        r"""The profile likelihood interval of one estimate.

        .. math:: n\,(D - D_\min) \le t^2

        It holds each value at which this is true once the others have been refitted.
        :math:`D` is the deviance for each animal and :math:`n` the `effective_size`.
        :math:`t` is the normal quantile, or Student's if :math:`n` came from the residuals.

        It shows sampling error only, and takes the biology and the steady state as exact.
        A limit that the data do not set is 0, or infinite, or for the ratio 1.
        """
        from scipy.special import stdtrit

        _checks.choice("name", name, ("spr", "f_over_m", "l50", "l95"))
        level = _checks.number("level", level, at_least=0.01, below=1)
        t, n = stdtrit(min(self._size_df, 1e9), (1 + level) / 2), self.effective_size
        lower, upper = (
            self._likelihood.limit(name, self._best, float(t**2 / n), sign)
            for sign in (-1, 1)
        )
        return lower, upper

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
    plus_group: float | None = None,
    effective_size: float | None = None,
) -> Lbspr:
    r"""Estimate F/M, selectivity and the spawning potential ratio from the catch's lengths.

    In a steady state, the share that survive to grow from :math:`L_1` to :math:`L_2` is

    .. math:: \left(\frac{L_\infty - L_2}{L_\infty - L_1}\right)^{Z/K}, \qquad
              \frac{Z}{K} = \frac{M}{K}\left(1 + \frac{F}{M}\,s\right)

    where :math:`s` is a logistic selectivity. The fit finds the :math:`F/M` and :math:`s`
    under which the pooled counts are likeliest. It takes every size outside the table to
    have a count of 0, so do not cut the table short, and declare any `plus_group`.

    This is the growth-type-group model of Hordyk and others (2016). Their R package takes
    selectivity below the middle of each class, and so gives a higher ratio in wide classes.

    Maturity beyond `linf` is refused, and so is a fit that ends on an edge of the search. It
    warns, and fills ``failed_checks``, if the sample is small or holds animals too large for
    `linf`, if the fit is poor or finds no fishing, or if selection is incomplete at `linf`.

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
    plus_group
        A length. The class that holds it stands for all larger animals too, as "90 and over".
    effective_size
        How many animals, drawn one by one at random, would be as informative as this sample.
        It sets the width of the intervals, and changes no estimate. By default it is the sum
        of the counts, or fewer if they scatter about the fit more than so many would. Give it
        for shares or raised counts, and for animals that came in a few hauls.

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
    if effective_size is not None:
        effective_size = _checks.number(
            "effective_size", effective_size, at_least=1, at_most=1e9
        )
    require_unit_of(lengths, linf)
    require_same_unit(VonBertalanffy(linf, 1), "maturity", maturity)

    largest = linf * (1 + growth_span * growth_cv)
    edges, counts = _pad_classes(lengths, largest)
    model = Equilibrium(edges, linf, m_over_k, growth_cv, growth_span)
    counts = _pool_plus_group(edges, counts, plus_group)
    total, lower = float(counts.sum()), edges[: counts.size]
    eggs = _eggs(model, linf, maturity, egg_power)
    in_reach = _in_reach(model, dome, lengths.mean())

    likelihood = Likelihood(model, linf, lower, counts / total, in_reach, eggs)
    best = likelihood.maximise()
    l50, l95, f_over_m = likelihood.parameters(best)
    expected = total * likelihood.expected(best)
    misfit = float(np.abs(counts - expected).sum() / 2 / total)
    size, df = (
        (effective_size, math.inf) if effective_size else _effective_size(counts, expected)
    )

    too_large = counts[lower >= largest * (1 - 1e-9)].sum() / total
    failed = (
        *_check_sample(total if effective_size is None else math.inf, too_large, largest),
        *_check_misfit(misfit, expected / total, effective_size or total),
        *_check_estimates(l50, l95, f_over_m, linf),
    )
    for message in failed:
        warn(message)
    if f_over_m > 5:
        warn(
            f"F/M is {f_over_m:.3g}, which is very high. Large animals would be just as "
            "scarce if linf were too large, m_over_k too low, or the gear missed them; rule "
            "those out first.",
        )
    return Lbspr(
        spr=likelihood.estimate("spr", best),
        f_over_m=f_over_m,
        l50=l50,
        l95=l95,
        misfit=misfit,
        midpoints=edges[1 : counts.size + 1] - lengths.width / 2,
        counts=counts,
        expected=expected,
        unfished=total * likelihood.expected(best, fished=False),
        effective_size=size,
        failed_checks=failed,
        _size_df=df,
        _likelihood=likelihood,
        _best=best,
    )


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


def _pool_plus_group(edges: Floats, counts: Floats, plus_group: float | None) -> Floats:
    """The counts, with those of the plus group added up into one last class."""
    below = classes_below(edges, plus_group)
    pooled = np.add.reduceat(counts, np.arange(min(below + 1, counts.size)))
    if (filled := np.count_nonzero(pooled)) < 4:
        raise InputError(
            f"plus_group is {plus_group:g}, which leaves animals in only {filled} class(es), and "
            "the fit has three things to estimate; give the length at which the last class starts."
        )
    return pooled


def _eggs(model: Equilibrium, linf: float, maturity: Curve, power: float) -> Floats:
    """One animal's relative eggs, in each group and step."""
    as_if_average = model.lengths / model.scales
    mature = evaluate("maturity", maturity, np.minimum(as_if_average, linf).ravel())
    mature = mature.reshape(as_if_average.shape)
    if mature[as_if_average < linf].max() < 0.01:
        raise InputError(
            f"maturity is under 1% at every size up to linf = {linf:g}, so there would be no "
            "eggs even without fishing; check both."
        )
    # A curve may level off below 1, as the share that carry eggs does.
    if (most := mature.max()) <= 0.5 and most <= evaluate(
        "maturity", maturity, linf * np.arange(1.0, 11)
    ).max() / 2:
        raise InputError(
            f"maturity reaches its halfway point beyond linf = {linf:g}, where only {most:.0%} "
            "are mature, so most animals would never breed. Check that both are for this "
            "stock and sex, and measure the same part of the animal."
        )
    return np.asarray(mature * (model.lengths / linf) ** power)


def _in_reach(model: Equilibrium, dome: Curve | None, mean: float) -> Floats:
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


def _effective_size(counts: Floats, expected: Floats) -> tuple[float, float]:
    """The total count over Pearson's dispersion, if that exceeds 1, and its degrees of freedom."""
    total = float(counts.sum())
    # Classes in the tails are added together, or one animal there would rule the statistic.
    groups = np.cumsum(expected > 0.005 * total).clip(1) - 1
    observed, fitted = np.bincount(groups, counts), np.bincount(groups, expected)
    df = observed.size - 4
    dispersion = np.sum((observed - fitted) ** 2 / fitted) / df if df > 0 else 1
    return (total / float(dispersion), df) if dispersion > 1 else (total, math.inf)


def _check_sample(n: float, too_large: float, largest: float) -> Iterator[str]:
    """Whether the sample is small, or the share `too_large` of it is impossible."""
    if n < 99.5:
        yield (
            f"The counts add up to only {n:.3g}. So few animals say little about the large "
            "ones, on which the ratio rests; measure several hundred. If the counts are "
            "shares, give effective_size."
        )
    if too_large > 0.005:
        yield (
            f"{too_large:.1%} of the animals are longer than {largest:.4g}, which none "
            "can reach with this linf and growth_cv. Check those lengths; if they are right, "
            "linf is too small and the ratio too high."
        )


def _check_misfit(misfit: float, shares: Floats, n: float) -> Iterator[str]:
    """Whether the fit is much worse than chance would leave it, with `n` animals."""
    by_chance = np.sqrt(shares / (2 * math.pi * n)).sum()
    if misfit > 0.1 + 1.5 * by_chance:
        yield (
            f"The best fit puts {misfit:.0%} of the animals in the wrong class. Look at "
            "its plot: a strong year class, two gears, an undeclared plus_group or the wrong "
            "linf would do this, and the ratio cannot then be trusted. If the counts were raised, "
            "give effective_size."
        )


def _check_estimates(l50: float, l95: float, f_over_m: float, linf: float) -> Iterator[str]:
    """Whether the estimates describe a fishery that could be."""
    if f_over_m < 0.01:
        yield (
            "F/M is at its limit of 0: the sample has as many large animals as an unfished "
            "stock would, or more. If the stock is fished, linf is too small, m_over_k is too "
            "high or recruits have been scarce, and the ratio is too hopeful."
        )
    if l50 > 0.85 * linf or l95 > linf:
        yield (
            f"The fit has half selected at {l50:.4g} and 95% at {l95:.4g}, with linf = "
            f"{linf:g}. Hardly any animal lives to be fully selected, so selectivity and "
            "fishing cannot be told apart. Check linf, and fit one gear at a time."
        )
