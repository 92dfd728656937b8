"""Simulated series, and a slow search for their best fit that uses none of the library.

It takes no derivatives. For each growth rate and first stock it finds the least capacity K
that survives the catches, and tries capacities from a hair above that to far above it.
Then it looks ever more closely around the best few.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

Array = NDArray[np.float64]


class Series(NamedTuple):
    catch: Array
    cpue: Array
    model: Literal["fox", "schaefer"]
    estimate_b0: bool


def growth(share: Array, model: str) -> Array:
    return -share * np.log(share) if model == "fox" else share * (1 - share)


def simulate(seed: int) -> Series:
    """8 to 50 years, nearly unfished to nearly extinct, with errors of 2% to 40%."""
    rng = np.random.default_rng(seed)
    model: Literal["fox", "schaefer"] = "schaefer" if seed % 2 else "fox"
    estimate_b0 = seed % 4 > 1
    while True:
        n, r = int(rng.integers(8, 51)), np.exp(rng.uniform(np.log(0.08), np.log(1.2)))
        histories = [
            np.linspace(0.1, 1, n),
            np.interp(np.arange(n), [0, n / 2, n], [0.1, 1, 0.1]),
            np.select([np.arange(n) < n / 6, np.arange(n) < 2 * n / 3], [0.12, 1], 0.25),
            0.55 - 0.45 * np.cos(np.arange(n) * 4 * np.pi / n),
        ]
        hardest = r * rng.uniform(0.1, 4 if model == "fox" else 2)
        harvest = hardest * histories[rng.integers(4)] * rng.lognormal(0, 0.1, n)
        harvest = harvest.clip(0, 0.9)
        shares = [rng.uniform(0.2, 1) if estimate_b0 else 1.0]
        for taken in harvest:
            shares.append(
                shares[-1] * (1 - taken) + r * float(growth(np.array(shares[-1]), model))
            )
        if min(shares) > 1e-3:
            break
    stock = np.array(shares[:-1]) * 10 ** rng.uniform(1, 7)
    cpue = 1e-3 * stock * rng.lognormal(0, rng.choice([0.02, 0.1, 0.2, 0.4]), n)
    if rng.random() < 0.25:
        cpue[rng.choice(n, n // 5, replace=False)] = np.nan
    return Series(harvest * stock, cpue, model, estimate_b0)


def squares(series: Series, r: Array, first: Array, k: Array) -> Array:
    """The sum of squared log errors; infinite if under a millionth of K is left."""
    share = first + np.zeros_like(k)
    total, total_squares = np.zeros_like(k), np.zeros_like(k)
    index = np.log(series.cpue / np.nanmax(series.cpue))
    for catch, seen in zip(series.catch, index, strict=True):
        if not np.isnan(seen):
            error = seen - np.log(share)
            total += error
            total_squares += error * error
        share = share + r * growth(share, series.model) - catch / k
    result = total_squares - total**2 / np.isfinite(index).sum()
    return np.where((share >= 1e-6) & np.isfinite(result), result, np.inf)


def over_capacity(series: Series, r: Array, first: Array) -> Array:
    """The least sum of squares for each pair of `r` and `first`."""
    r, first = r[:, None], first[:, None]
    k_per_msy = (np.e if series.model == "fox" else 4) / r
    most = 100 * series.catch.max() * k_per_msy
    dies, survives = series.catch.mean() / 100 * k_per_msy, most
    for _ in range(46):
        k, share = np.sqrt(dies * survives), first
        for catch in series.catch:
            share = share + r * growth(share, series.model) - catch / k
        dies, survives = np.where(share >= 1e-6, (dies, k), (k, survives))
    excess, width = np.arange(-30, 12, 0.5) + np.zeros_like(r), 0.5
    for _ in range(6):
        found = squares(series, r, first, np.minimum(survives * (1 + np.exp(excess)), most))
        best = np.take_along_axis(excess, found.argmin(axis=1)[:, None], axis=1)
        excess, width = best + width * np.linspace(-1, 1, 9), width / 4
    return np.asarray(found.min(axis=1))


def least_squares(series: Series) -> float:
    """The least sum of squares within the limits that `fit_production` documents."""
    rates = np.r_[np.geomspace(0.005, 0.5, 30)[:-1], np.linspace(0.5, 2, 31)]
    firsts = np.r_[np.geomspace(0.02, 0.5, 10), np.linspace(0.6, 1.5, 10)]
    if not series.estimate_b0:
        rates, firsts = np.interp(np.arange(0, 59.1, 0.2), range(60), rates), np.ones(1)

    def score(places: Array) -> Array:
        """At places on the grid, which may be between its lines."""
        r = np.interp(places[..., 0].ravel(), np.arange(rates.size), rates)
        first = np.interp(places[..., 1].ravel(), np.arange(firsts.size), firsts)
        with np.errstate(all="ignore"):
            return over_capacity(series, r, first).reshape(places.shape[:-1])

    grid = np.moveaxis(np.indices((rates.size, firsts.size), dtype=float), 0, -1)
    found = score(grid)
    local_minima = found == ndimage.minimum_filter(found, 3, mode="nearest")
    places = grid[local_minima][found[local_minima].argsort()[:4]]
    steps = np.linspace(-1, 1, 7)
    around = np.array([(a, b) for a in steps for b in (steps if firsts.size > 1 else [0])])
    for width in 2 * 0.4 ** np.arange(8 if series.estimate_b0 else 6):
        tried = (places[:, None] + width * around).clip(0, grid[-1, -1])
        found = score(tried)
        places = tried[np.arange(len(places)), found.argmin(axis=1)]
    return float(found.min())
