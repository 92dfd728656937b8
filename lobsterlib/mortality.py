"""Death rates, and the catch that goes with them."""

from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.growth import VonBertalanffy


def baranov(n: ArrayLike, f: ArrayLike, m: ArrayLike) -> Floats:
    r"""A year's catch from `n` animals, under fishing and natural mortality `f` and `m`.

    .. math:: C = \frac{F}{F + M}\,N\,(1 - e^{-(F + M)})

    >>> from math import log
    >>> print(baranov(1000, f=log(2), m=log(2)).round())
    375.0
    """
    from scipy.special import exprel

    fishing = _checks.amounts("f", f)
    return _checks.amounts("n", n) * fishing * exprel(-fishing - _checks.amounts("m", m))


def mean_length_z(mean_length: float, growth: VonBertalanffy, lc: float) -> float:
    r"""Total mortality from the mean length of the animals that are at least `lc` long.

    .. math:: Z = K\,(L_\infty - \bar L) / (\bar L - L_c)

    This is Beverton and Holt's estimator. It needs steady recruitment and mortality, and
    every animal above `lc` to be equally likely to be sampled.

    >>> mean_length_z(100, VonBertalanffy(linf=180, k=0.25), lc=80)
    1.0
    """
    lc = _checks.number("lc", lc, at_least=0)
    mean = _checks.number("mean_length", mean_length)
    growth._require_reached("mean_length", mean)
    if mean <= lc:
        raise ValueError(
            f"mean_length is {mean:g}, which is not above lc = {lc:g}; "
            "average only the animals that are at least lc long."
        )
    return growth.k * (growth.linf - mean) / (mean - lc)
