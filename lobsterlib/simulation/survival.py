"""Who lives through one step of the operating model, by replicate, growth group and age."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from lobsterlib._checks import Floats

# A curve through this many levels of selectivity is right to rounding error, provided that
# the step's fishing mortality is at most `_MOST_F`.
_LEVELS, _MOST_F = 13, 1.0


class Survival:
    """Baranov's two shares, under a step's mortality of z = f s + m.

    `selected` is s for each group and age, and `m` is the natural mortality of one step.
    The methods take the fishing mortality of one step, with a value for each replicate.
    """

    def __init__(self, selected: Floats, m: float) -> None:
        self._selected, self._m = selected, m
        points = chebyshev.chebpts2(_LEVELS)  # from -1 to 1
        self._levels = (points + 1) / 2
        at_points, wanted = (
            chebyshev.chebvander(x, _LEVELS - 1).T
            for x in (points, 2 * selected.ravel() - 1)
        )
        self._interpolation = np.linalg.inv(at_points) @ wanted

    def to_the_end(self, f: Floats) -> Floats:
        """The share that is alive at the end of the step."""
        return self._everywhere(lambda z: np.exp(-z), f)

    def on_average(self, f: Floats) -> Floats:
        """The share that is alive on average during the step."""
        return self._everywhere(lambda z: -np.expm1(-z) / z, f)

    def _everywhere(self, share: Callable[[Floats], Floats], f: Floats) -> Floats:
        # An exponential for every age would be most of a simulation's time. Both shares
        # change smoothly with s, so they are worked out at a few levels and interpolated.
        if f.max() <= _MOST_F:
            shares = share(f[:, None] * self._levels + self._m) @ self._interpolation
        else:
            shares = share(f[:, None] * self._selected.ravel() + self._m)
        return shares.reshape(f.size, *self._selected.shape)
