"""Who lives through one step of the operating model, by replicate, growth group and age."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from lobsterlib._checks import Floats

# A curve through these levels of selectivity is right to rounding error, provided that the
# step's fishing mortality is at most `_MOST_F`.
_LEVELS = (chebyshev.chebpts2(13) + 1) / 2
_MOST_F = 1.0
_MOST_CELLS = 100_000  # with more groups and ages, the curve's table would be over 10 MB


class Survival:
    """Baranov's two shares, under a step's mortality of z = f s + m.

    `selected` is s for each group and age, and `m` is the natural mortality of one step.
    The methods take the fishing mortality of one step, with a value for each replicate.
    If those are all alike, one row of shares stands for them all.
    """

    def __init__(self, selected: Floats, m: float) -> None:
        self._s, self._shape, self._m = selected.ravel(), selected.shape, m

    def to_the_end(self, f: Floats) -> Floats:
        """The share that is alive at the end of the step."""
        return self._everywhere(lambda z: np.exp(-z), f)

    def on_average(self, f: Floats) -> Floats:
        """The share that is alive on average during the step."""
        return self._everywhere(lambda z: -np.expm1(-z) / z, f)

    def _everywhere(self, share: Callable[[Floats], Floats], f: Floats) -> Floats:
        least, most = f.min(), f.max()
        f = f[:1, None] if least == most else f[:, None]
        if least > _MOST_F or self._s.size > _MOST_CELLS:
            shares = share(f * self._s + self._m)
        else:
            # An exponential for every age would be most of a simulation's time. Both shares
            # change smoothly with s, so they are worked out at a few levels and interpolated.
            shares = share(f * _LEVELS + self._m) @ self._interpolation
            if most > _MOST_F:
                heavy = f[:, 0] > _MOST_F
                shares[heavy] = share(f[heavy] * self._s + self._m)
        return shares.reshape(-1, *self._shape)

    @cached_property
    def _interpolation(self) -> Floats:
        """The weight of each level, one a row, in the value for each group and age."""
        at_levels, wanted = (
            chebyshev.chebvander(2 * s - 1, _LEVELS.size - 1).T for s in (_LEVELS, self._s)
        )
        return np.asarray(np.linalg.inv(at_levels) @ wanted)
