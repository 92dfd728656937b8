"""A search over one positive parameter."""

import math
from collections.abc import Callable

import numpy as np

from lobsterlib._checks import Floats


def minimise(score: Callable[[Floats], Floats], low: float, high: float) -> float:
    """Try values from `low` to `high`, and then close in on the one with the lowest score."""
    from scipy.optimize import minimize_scalar

    grid = np.geomspace(low, high, 60)
    best = int(score(grid).argmin())
    ends = np.log(grid[[max(best - 1, 0), min(best + 1, grid.size - 1)]] / grid[best])
    found = minimize_scalar(
        lambda x: float(score(grid[best] * np.exp(x))),
        bounds=(ends.min(), ends.max()),
        method="bounded",
        options={"xatol": 1e-10},
    )
    return float(grid[best] * math.exp(found.x))
