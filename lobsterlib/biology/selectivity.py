"""Curves from length to a share between 0 and 1: caught, mature, or gone to deep water.

Call one with lengths. Any function that does the same can be used in their place.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError

Curve = Callable[[Floats], ArrayLike]


@dataclass(frozen=True)
class KnifeEdge:
    """None below `length`, and all from there on.

    >>> KnifeEdge(76)([75, 76, 120])
    array([0., 1., 1.])
    """

    length: float

    def __post_init__(self) -> None:
        _checks.number("length", self.length, at_least=0)
        _checks.to_python_scalars(self)

    def __call__(self, length: ArrayLike) -> Floats:
        return np.heaviside(_checks.array("length", length) - self.length, 1.0)


@dataclass(frozen=True)
class Logistic:
    r"""An S-shaped rise that passes one half at `l50`; a larger `slope` is sharper.

    .. math:: s(L) = 1 / (1 + e^{-\text{slope}\,(L - L_{50})})

    >>> Logistic(l50=80, slope=np.log(3) / 5)([75, 80, 85]).round(2)
    array([0.25, 0.5 , 0.75])
    """

    l50: float
    slope: float

    def __post_init__(self) -> None:
        _checks.number("l50", self.l50)
        _checks.number("slope", self.slope, above=0)
        _checks.to_python_scalars(self)

    def __call__(self, length: ArrayLike) -> Floats:
        from scipy.special import expit

        return expit(self.slope * (_checks.array("length", length) - self.l50))


@dataclass(frozen=True)
class Dome:
    r"""A gamma curve that is 1 at `peak`; a larger `shape` is narrower.

    .. math:: s(L) = \left(\frac{L}{p}\,e^{1 - L/p}\right)^{k - 1}

    Here :math:`p` is `peak` and :math:`k` is `shape`. The gamma density's scale is
    :math:`p / (k - 1)`.

    >>> Dome(peak=100, shape=20)([70, 100, 150]).round(2)
    array([0.34, 1.  , 0.17])
    """

    peak: float
    shape: float

    def __post_init__(self) -> None:
        _checks.number("peak", self.peak, above=0)
        _checks.number("shape", self.shape, above=1)
        _checks.to_python_scalars(self)

    def __call__(self, length: ArrayLike) -> Floats:
        relative = _checks.array("length", length) / self.peak
        return (relative * np.exp(1 - relative)) ** (self.shape - 1)


def evaluate(name: str, curve: Curve, lengths: Floats) -> Floats:
    """The values of a curve that a user supplied, checked."""
    if not callable(curve) or isinstance(curve, type):
        raise InputError(
            f"{name} is {curve!r}; give a curve, such as KnifeEdge(76) or Logistic(75, 0.2)."
        )
    try:
        values = curve(lengths)
    except (TypeError, ValueError):  # written with `if` or `math`, for one length at a time
        values = np.vectorize(curve, otypes=[object])(lengths)
    shares = _checks.proportions(name, values)
    if shares.shape not in ((), lengths.shape):
        raise InputError(f"{name} must give one share for each length that it is given.")
    return np.broadcast_to(shares, lengths.shape)
