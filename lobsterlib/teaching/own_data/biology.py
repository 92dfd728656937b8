"""Whether borrowed biology could belong to the animals that were measured."""

import numpy as np

from lobsterlib import _checks
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.selectivity import KnifeEdge, Logistic
from lobsterlib.errors import InputError, ignoring_doubts
from lobsterlib.lengths.catch_curves import catch_curve
from lobsterlib.lengths.frequencies import LengthFrequency, require

_LENGTH_HINT = (
    "Check that both are in the same unit, and measure the same part of the animal"
)
_RATE_HINT = "Check that k and m are per year, and that they and linf are for this species"


def maturity_curve(maturity: float | tuple[float, float]) -> KnifeEdge | Logistic:
    """A knife edge at one length, or the logistic curve through a pair, (L50, L95).

    >>> maturity_curve((85, 100))([85, 100]).round(2)
    array([0.5 , 0.95])
    """
    if not isinstance(maturity, tuple | list):
        return KnifeEdge(_checks.number("maturity", maturity, above=0))
    pair = _checks.array("maturity", maturity)
    if pair.shape != (2,) or not 0 < pair[0] < pair[1]:
        raise InputError(
            f"maturity is {maturity!r}; give one length, or those at which 50% and 95% are "
            "mature, as in (85, 100)."
        )
    return Logistic(pair[0], np.log(19) / (pair[1] - pair[0]))


def check_biology(
    lengths: LengthFrequency,
    growth: VonBertalanffy,
    m: float,
    maturity: float | tuple[float, float],
    between: tuple[float, float] | None = None,
    *,
    plus_group: float | None = None,
) -> None:
    """Raise ``ValueError`` if this growth, `m` or length at `maturity` cannot suit `lengths`.

    The limits are wide, to catch a wrong unit or species and not a poor estimate.
    `between` and `plus_group` are as in `catch_curve`, which need not be able to give an answer.
    """
    require(lengths)
    _checks.instance("growth", growth, VonBertalanffy)
    _checks.number("m", m, above=0)
    mature = maturity_curve(maturity)
    maturity = mature.l50 if isinstance(mature, Logistic) else mature.length
    linf, k = growth.linf, growth.k
    # The 99.9th percentile, since the very largest length may be a recording error.
    cumulative = lengths.pooled.cumsum() / lengths.pooled.sum()
    largest = lengths.edges[np.searchsorted(cumulative, 0.999) + 1]
    # A small sample may have no large animal by chance, and a plus group hides them.
    hidden = lengths.pooled.sum() < 100 or largest >= (plus_group or np.inf)
    if largest < linf / (5 if hidden else 2):
        raise InputError(
            f"linf is {linf:g}, but the largest animals, of about {largest:g}, are only "
            f"{largest / linf:.0%} of that. {_LENGTH_HINT}."
        )
    # linf is an average: under light fishing many animals pass it, but few by a fifth.
    beyond = lengths.pooled[lengths.edges[:-1] >= 1.2 * linf].sum() / lengths.pooled.sum()
    if beyond > 0.1:
        raise InputError(
            f"linf is {linf:g}, but {beyond:.0%} of the animals are longer by a fifth or "
            f"more. {_LENGTH_HINT}."
        )
    if not 0.15 * linf < maturity < linf:
        raise InputError(
            f"maturity is {maturity:g}, which is {maturity / linf:.0%} of linf = {linf:g}. "
            f"{_LENGTH_HINT}."
        )
    if not 0.15 < m / k < 10:
        raise InputError(
            f"m is {m:g} and k is {k:g}, so M/K is {m / k:.2g}, where this template takes "
            f"0.15 to 10. {_RATE_HINT}."
        )
    try:
        with ignoring_doubts():
            curve = catch_curve(lengths, growth, between, plus_group=plus_group)
    except InputError:  # which is no evidence against the biology
        return
    z, (low, high) = curve.z, curve.interval()
    if high < m / 2:
        raise InputError(
            f"With this growth the lengths give a total mortality of {z:.2g}, under half of "
            f"the natural mortality alone, m = {m:g}. {_RATE_HINT}."
        )
    if low > 30 * k:
        raise InputError(
            f"With linf = {linf:g} the lengths give a total mortality of {z:.3g}, over 30 "
            f"times K, so that no animal would have time to grow. {_LENGTH_HINT}; and that the "
            "gear takes large animals."
        )
