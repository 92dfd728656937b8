"""What lengths can say of mortality and final length when animals differ in the latter."""

import math
from functools import cache

import numpy as np

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.errors import InputError, ignoring_doubts
from lobsterlib.lengths.frequencies import LengthFrequency, require
from lobsterlib.lengths.lbspr import lbspr

# Stands for the deviance where there is no fit. No fit has one so large.
_REFUSED = 100.0


def z_behind_slope(
    slope: float, midpoints: Floats, width: float, growth: VonBertalanffy, growth_cv: float
) -> float:
    r"""The Z at which a catch curve over these classes would fall at `slope`.

    .. math:: N(L) = \sum_g p_g\,(1 - L / L_{\infty,g})^{Z/K}

    is the number that reach length :math:`L`, from groups :math:`g` as in `lbspr`. Z acts
    from birth, which leaves the most fast growers, and so errs towards a large correction.
    """
    from scipy.optimize import brentq

    deviations = np.linspace(-2, 2, 13)[:, None]
    p, linf = np.exp(-(deviations**2) / 2), growth.linf * (1 + growth_cv * deviations)
    edges = np.maximum([midpoints - width / 2, midpoints + width / 2], 0)
    t, dt = growth.age(midpoints), growth.age(edges[1]) - growth.age(edges[0])
    gaps = np.maximum(1 - edges[:, None] / linf, 0)
    gaps /= gaps.max()  # or a high Z would underflow

    def excess(Z: float) -> float:
        entering, leaving = np.sum(p * gaps ** (Z / growth.k), axis=1)
        return float(-np.polyfit(t, np.log((entering - leaving) / dt), 1)[0] - slope)

    least, most = 0.01 * growth.k, 100 * growth.k
    if excess(least) >= 0:
        return 0.0
    return float(brentq(excess, least, most)) if excess(most) > 0 else math.inf


def linf_interval(
    lengths: LengthFrequency,
    m_over_k: float,
    growth_cv: float = 0.1,
    *,
    effective_size: float | None = None,
) -> tuple[float, float]:
    r"""The 95% profile likelihood interval of the average final length, under `lbspr`.

    .. math:: n\,(D - D_\min) \le 1.96^2

    It holds each `linf` at which this is true, in the letters of `Lbspr.interval`. It depends
    strongly on `growth_cv`, so try more than one. A limit that the data do not set is 0 or
    infinite. The arguments are as in `lbspr`; the table must not end in a plus group.

    Examples
    --------
    >>> edges = np.arange(50, 101, 5)
    >>> caught = LengthFrequency(edges[1:] - 2.5, -np.diff((100 - edges) ** 3) / 50)
    >>> low, high = linf_interval(caught, 1.5, growth_cv=0)
    >>> 95 < low < 100 < high < 105
    True
    """
    from scipy.optimize import brentq, minimize_scalar

    require(lengths)
    _checks.number("m_over_k", m_over_k, at_least=0.05, at_most=20)
    refusals = []

    @cache
    def profile(linf: float) -> tuple[float, float]:
        """D and n."""
        try:
            with ignoring_doubts():
                fit = lbspr(
                    lengths,
                    linf,
                    m_over_k,
                    np.ones_like,
                    growth_cv,
                    effective_size=effective_size,
                )
        except InputError as error:
            refusals.append(error)
            return _REFUSED, 0
        return fit.deviance, fit.effective_size

    # The 99th percentile, since the very largest length may be a recording error.
    shares = lengths.pooled.cumsum() / lengths.pooled.sum()
    large = lengths.edges[np.searchsorted(shares, 0.99) + 1]
    grid = list(large * np.geomspace(0.65, 2.5, 10))
    near = min(grid, key=profile)
    if profile(near)[0] == _REFUSED:
        raise refusals[len(grid) // 2]
    found = minimize_scalar(
        lambda x: profile(x)[0],
        bounds=(near / 1.17, near * 1.17),
        options={"xatol": large / 500},
    )
    best = min(near, found.x, key=profile)
    least, n = profile(best)

    def beyond(linf: float) -> float:
        return math.sqrt(n * max(profile(linf)[0] - least, 0)) - 1.96

    def limit(outwards: list[float], no_limit: float) -> float:
        outside = next((x for x in outwards if beyond(x) > 0), None)
        if outside is None:
            return no_limit
        end = float(brentq(beyond, best, outside, rtol=0.002))
        # Where the fits give out first, it is the search that ends and not the interval.
        return (
            no_limit
            if profile(end * (1.005 if no_limit else 0.995))[0] == _REFUSED
            else end
        )

    below, above = [x for x in grid[::-1] if x < best], [x for x in grid if x > best]
    return limit(below, 0.0), limit(above, math.inf)
