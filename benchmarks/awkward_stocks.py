"""Simulated stocks of the kinds that defeat a production fit, each with its truth.

They follow Fox's model, written out here so that they share no code with the library.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# The model is true for all but the last, whose index collapses while its stock recovers.
KINDS = "slow", "collapsing", "rebuilding", "flat", "sparse", "short", "unexplained"


class Stock(NamedTuple):
    """The data, with NaN where there is no index, and then the truth."""

    catch: NDArray[np.float64]
    cpue: NDArray[np.float64]
    msy: float
    r: float
    k: float
    biomass: NDArray[np.float64]  # at the start of each year, and after the last


def simulate(kind: str, seed: int, process_error: float = 0) -> Stock:
    """One stock of a `kind`, with an sd of `process_error` in its yearly growth."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    years = int(rng.integers(20, 51))
    r = rng.uniform(0.03, 0.1) if kind == "slow" else rng.uniform(0.15, 0.6)
    k = 10 ** rng.uniform(2, 6)
    start = rng.uniform(0.15, 0.4) if kind == "rebuilding" else 1.0

    # F / Fmsy at evenly spaced times. In Fox's model Fmsy is r.
    peak = rng.uniform(1.5, 2.5)
    history = {
        "slow": [0.3, 2 * peak, 1, 0.5],
        "collapsing": [0.3, 1.5, peak + 1, peak + 2],
        "rebuilding": [0.9, 0.3, 0.3, 0.7],
        "flat": [0.02, 0.02],
        "unexplained": [0.5, 1.2, 0.6, 0.1],
    }.get(kind, [0.2, peak, 0.4, 1])
    f_over_fmsy = np.interp(
        np.linspace(0, len(history) - 1, years), range(len(history)), history
    )
    share_caught = np.minimum(r * f_over_fmsy * rng.lognormal(0, 0.15, years), 0.9)
    biomass = [start * k]
    for share, eta in zip(share_caught, rng.normal(0, process_error, years), strict=True):
        B = biomass[-1]
        biomass.append((B + r * B * math.log(k / B) - share * B) * math.exp(eta))

    opening = np.array(biomass[:-1])
    cpue = (
        10 ** rng.uniform(-5, -1) * opening * rng.lognormal(0, rng.uniform(0.1, 0.3), years)
    )
    if kind == "sparse":
        cpue[rng.permutation(years)[int(rng.integers(6, 10)) :]] = np.nan
    elif kind == "short":
        cpue[: -int(rng.integers(6, 11))] = np.nan
    elif kind == "unexplained":
        cpue[-10:] *= np.geomspace(1, rng.uniform(0.08, 0.2), 10)
    return Stock(share_caught * opening, cpue, r * k / math.e, r, k, np.array(biomass))
