"""Paths of the stock for series that defeat the Kalman filter: long gaps, and collapses.

The filter takes each year's tangent knowing only the past, which in a long gap can be far from
where the stock went. An iterated smoother takes its tangents along the likeliest whole path.
Each path is then run forward by the model itself, with errors that steer it towards the
catch rates to come. The symbols are those of `kalman.py`.
"""

import math

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.production.kalman import Stocks
from lobsterlib.production.model import next_biomass, surplus_slope

_ITERATIONS = 4


def draw_paths(
    stocks: Stocks,
    start: tuple[float, float],
    y: Floats,
    tau: Floats,
    rng: np.random.Generator,
) -> tuple[Floats, Floats, Floats]:
    """One path of x for each stock, its true catches, and the log of its whole weight."""
    years, seen = np.arange(len(y)), ~np.isnan(y[:, 0])
    precision, y = np.where(seen[:, None], tau**-2, 0), np.nan_to_num(y)
    x0, V0, V = math.log(start[0]), start[1] ** 2 + stocks.sigma**2, stocks.sigma**2

    # The first guess joins the catch rates with straight lines.
    known = seen | (years == 0)
    lines = [np.interp(years, years[known], row) for row in np.eye(known.sum())]
    x = np.transpose(lines) @ np.where(seen[:, None], y, x0)[known]
    for _ in range(_ITERATIONS):
        # Near x, next year's is shift + carried x, less catch_sd for each sd of catch error.
        P, C = np.exp(x), stocks.C[:-1]
        B_next = next_biomass(P[:-1], C, stocks.r, 1.0, stocks.model)
        B_likely = B_next.clip(P[1:] / 1.5, P[1:] * 1.5)
        carried = (
            (1 + surplus_slope(P[:-1], stocks.r, 1.0, stocks.model)) * P[:-1] / B_likely
        )
        shift = np.log(B_likely) + B_next / B_likely - 1 - carried * x[:-1]
        catch_sd = stocks.catch_error * C / B_likely
        W = V + catch_sd**2

        # The catch rates of year t and after have the log-likelihood b x - a x² / 2.
        a, b = precision.copy(), precision * y
        for t in reversed(years[:-1]):
            kept = carried[t] / (1 + W[t] * a[t + 1])
            a[t] += kept * carried[t] * a[t + 1]
            b[t] += kept * (b[t + 1] - a[t + 1] * shift[t])
        x[0] = (x0 + V0 * b[0]) / (1 + V0 * a[0])
        for t in years[:-1]:
            x[t + 1] = (shift[t] + carried[t] * x[t] + W[t] * b[t + 1]) / (
                1 + W[t] * a[t + 1]
            )

    log_weight, C = np.zeros(V.size), stocks.C.copy()

    def steered(
        mean: Floats | float, variance: Floats | float, a: Floats, b: Floats
    ) -> Floats:
        """A draw of a normal times exp(b x - a x² / 2). Its weight undoes the steering."""
        nonlocal log_weight
        narrowing, noise = 1 + variance * a, rng.standard_normal(a.size)
        drawn = (mean + variance * b) / narrowing + np.sqrt(variance / narrowing) * noise
        log_weight += (noise**2 - (drawn - mean) ** 2 / variance - np.log(narrowing)) / 2
        return np.asarray(drawn)

    x[0] = steered(x0, V0, a[0], b[0])
    for t in years[:-1]:
        if stocks.catch_error:
            pull = a[t + 1] * (shift[t] + carried[t] * x[t]) - b[t + 1]
            kept = catch_sd[t] / (1 + V * a[t + 1])
            z = steered(0, 1, kept * catch_sd[t] * a[t + 1], kept * pull)
            C[t] *= np.exp(stocks.catch_error * z)
        x[t + 1] = steered(np.log(stocks.step(np.exp(x[t]), C[t])), V, a[t + 1], b[t + 1])
    C[-1] *= rng.lognormal(0, stocks.catch_error, V.size)
    misses = precision * (y - x) ** 2 + 2 * np.log(np.where(seen[:, None], tau, 1))
    return x, C, log_weight - misses.sum(axis=0) / 2
