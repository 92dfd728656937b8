"""Death rates, and the catch that goes with them."""

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.biology.growth import VonBertalanffy, require_reached
from lobsterlib.biology.units import warn_if_tiny
from lobsterlib.errors import InputError, warn


def baranov(n: ArrayLike, f: ArrayLike, m: ArrayLike) -> Floats:
    r"""A year's catch from `n` animals, under fishing and natural mortality `f` and `m`.

    .. math:: C = \frac{F}{F + M}\,N\,(1 - e^{-(F + M)})

    >>> from math import log
    >>> print(baranov(1000, f=log(2), m=log(2)).round())
    375.0
    """
    from scipy.special import exprel

    N, F, M = _checks.broadcastable(n=n, f=f, m=m)
    return N * F * exprel(-F - M)  # exprel(-Z) is (1 - e^-Z) / Z, and 1 when Z is 0


def f_for_catch(n: ArrayLike, catch: ArrayLike, m: ArrayLike) -> Floats:
    """The fishing mortality that takes `catch` from `n` animals in a year.

    This undoes `baranov`. It is infinite where the catch is the whole stock or more.

    >>> print(f_for_catch(1000, catch=375, m=np.log(2)).round(4))
    0.6931
    """
    N, C, M = np.broadcast_arrays(*_checks.broadcastable(n=n, catch=catch, m=m))
    F = np.where(C == 0, 0.0, np.inf)
    if (finite := (C > 0) & (C < N)).any():
        F[finite] = _solve_baranov(C[finite] / N[finite], M[finite])
    return F


def _solve_baranov(share: Floats, M: Floats) -> Floats:
    """The F at which C / N is `share`, by Newton's method.

    The catch is concave in F, so the steps climb to the root from the F that would do if M
    were 0. They can pass it only by rounding error, which is taken as having arrived.
    """
    from scipy.optimize import newton
    from scipy.special import exprel

    def shortfall(F: Floats) -> Floats:
        return np.minimum(F * exprel(-F - M) - share, 0)

    def slope(F: Floats) -> Floats:
        return (M * exprel(-F - M) + F * np.exp(-F - M)) / (F + M)

    return np.asarray(newton(shortfall, -np.log1p(-share), slope, tol=1e-12, maxiter=100))


def mean_length_z(
    mean_length: float, growth: VonBertalanffy, lc: float, lmax: float | None = None
) -> float:
    r"""Total mortality from the mean length of the animals that are at least `lc` long.

    .. math:: Z = K\,(L_\infty - \bar L) / (\bar L - L_c)

    This is Beverton and Holt's estimator. It needs steady recruitment and mortality, and
    every animal above `lc` to be equally likely to be sampled. Given `lmax`, the largest
    length that the sample could hold, it is Ehrhardt and Ault's instead, which does not
    count the missing larger animals as dead.

    >>> mean_length_z(100, VonBertalanffy(linf=180, k=0.25), lc=80)
    1.0
    """
    _checks.instance("growth", growth, VonBertalanffy)
    lc = _checks.number("lc", lc, at_least=0)
    mean = _checks.number("mean_length", mean_length)
    require_reached(growth, "mean_length", mean)
    if mean <= lc:
        raise InputError(
            f"mean_length is {mean:g}, which is not above lc = {lc:g}; "
            "average only the animals that are at least lc long, in the same unit."
        )
    warn_if_tiny(
        growth, *(("mean_length", mean) if mean < growth.linf / 10 else ("lc", lc))
    )
    z = growth.k * (growth.linf - mean) / (mean - lc)
    if lmax is not None:
        z = _truncated_z(mean, growth, lc, lmax, z)
    warn_if_z_too_high(z, growth)
    return z


def warn_if_z_too_high(z: float, growth: VonBertalanffy) -> None:
    """Warn if total mortality is implausibly high for this growth curve."""
    if z > 30 * growth.k:
        warn(
            f"Z comes out at {z:.3g}, over 30 times K, which would leave almost no "
            "animal time to grow. Check the growth curve's unit, and whether the gear misses "
            "the large ones.",
        )


def _truncated_z(
    mean: float, growth: VonBertalanffy, lc: float, lmax: float, z_max: float
) -> float:
    """Ehrhardt and Ault's Z, at which the animals from `lc` to `lmax` have this `mean`."""
    from scipy.optimize import brentq
    from scipy.special import exprel

    require_reached(growth, "lmax", _checks.number("lmax", lmax, above=mean))
    years = float(growth.age(lmax) - growth.age(lc))

    def expected(z: float) -> float:
        share = exprel(-(z + growth.k) * years) / exprel(-z * years)
        return float(growth.linf - (growth.linf - lc) * share)

    if expected(0) <= mean:
        raise InputError(
            f"mean_length is {mean:g}, and even with no deaths the animals from {lc:g} to "
            f"{lmax:g} would average {expected(0):.4g}; check lmax and the growth curve."
        )
    return brentq(lambda z: expected(z) - mean, 0, 1.01 * z_max)


def pauly_m(linf_cm: float, k: float, temperature: float) -> float:
    r"""Pauly's guess at natural mortality, from a regression on 175 fish stocks.

    .. math:: \log_{10} M = -0.0066 - 0.279 \log_{10} L_\infty + 0.6543 \log_{10} K
              + 0.4634 \log_{10} T

    `linf_cm` must be **total length in centimetres**, not carapace length, and
    `temperature` is the water's, in degrees Celsius.

    >>> round(pauly_m(30.1, k=0.31, temperature=24), 3)
    0.772
    """
    Linf = _checks.number("linf_cm", linf_cm, above=0)
    K = _checks.number("k", k, above=0)
    T = _checks.number("temperature", temperature, above=0, below=45)
    return float(10**-0.0066 * Linf**-0.279 * K**0.6543 * T**0.4634)


def then_growth_m(linf_cm: float, k: float) -> float:
    r"""Then's guess at natural mortality from growth, with length as in `pauly_m`.

    .. math:: M = 4.118\,K^{0.73} L_\infty^{-0.33}

    >>> round(then_growth_m(30.1, k=0.31), 3)
    0.569
    """
    Linf = _checks.number("linf_cm", linf_cm, above=0)
    return float(4.118 * _checks.number("k", k, above=0) ** 0.73 * Linf**-0.33)


def then_age_m(max_age: float) -> float:
    r"""Then's guess at natural mortality from the greatest age, in years.

    .. math:: M = 4.899\,t_\text{max}^{-0.916}

    >>> round(then_age_m(10), 3)
    0.594
    """
    return float(4.899 * _checks.number("max_age", max_age, above=0) ** -0.916)
