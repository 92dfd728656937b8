"""Adaptive importance sampling: draw from a proposal distribution, and weigh the draws.

The proposal is a multivariate t, refitted to its own weighted draws until it has settled.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lobsterlib._checks import Floats

# Takes parameters, a column a draw. Gives their log posterior, and columns of results.
Posterior = Callable[[Floats], tuple[Floats, Floats]]

_DF = 5  # heavy tails, so that the proposal covers more than the posterior does
_MAX_REFITS, _MAX_BATCHES = 25, 40
# With a heavier tail than this, averages of the weights settle too slowly to be of use.
HEAVY_TAIL = 0.7


class Sample(NamedTuple):
    """Results of equal weight, a column a draw, and how far they can be trusted."""

    results: Floats
    effective: float
    tail: float


def effective_size(weights: Floats) -> Floats:
    """How many independent draws these weighted ones are worth."""
    return np.asarray(weights.sum(axis=-1) ** 2 / (weights**2).sum(axis=-1))


def tail_shape(weights: Floats) -> float:
    """The shape of a generalised Pareto curve through the largest weights.

    Above 0.5 their variance is infinite, and above 1 their mean. The estimate averages
    over a grid of curves, each in proportion to its likelihood.
    """
    n = int(min(weights.size / 5, 3 * math.sqrt(weights.size)))
    top = np.sort(weights)[-n - 1 :]
    excess = top[1:] - top[0]
    if excess[n // 4] <= 1e-100 * excess[-1]:
        return math.inf
    steps = 1 - np.sqrt(40 / (np.arange(40) + 0.5))
    rates = 1 / excess[-1] + steps / (3 * excess[n // 4])
    shapes = np.log1p(-np.outer(rates, excess)).mean(axis=1)
    log_likelihood = n * (np.log(-rates / shapes) - shapes - 1)
    rate = np.average(rates, weights=np.exp(log_likelihood - log_likelihood.max()))
    return float(np.log1p(-rate * excess).mean())


def _refit(points: Floats, log_weights: Floats) -> tuple[Floats, Floats, bool]:
    """A new centre and scale, and whether the weights could be used as they were.

    While a few draws have all the weight, the weights are tempered by a power under 1.
    """
    powers = np.append(0.6 ** np.arange(24), 0)
    for power in powers:
        weights = np.exp(power * (log_weights - log_weights.max()))
        if effective_size(weights) >= 20 + weights.size / 25:
            break
    weights /= weights.sum()
    centre = points @ weights
    deviations = points - centre[:, None]
    return centre, np.linalg.cholesky((deviations * weights) @ deviations.T), power == 1


def sample(
    posterior: Posterior,
    centre: Floats,
    spread: Floats,
    draws: int,
    rng: np.random.Generator,
) -> Sample:
    """Draw from `posterior`, starting from a rough `centre` and `spread` of each parameter."""
    size, scale = min(max(4 * draws, 400), 4000), np.diag(spread)

    def batch() -> tuple[Floats, Floats, Floats]:
        """Draws from the proposal, their log weights, and their results."""
        z = rng.standard_normal((centre.size, size))
        z /= np.sqrt(rng.chisquare(_DF, size) / _DF)
        log_proposal = -(_DF + centre.size) / 2 * np.log1p((z**2).sum(axis=0) / _DF)
        points = centre[:, None] + scale @ z
        with np.errstate(all="ignore"):  # an absurd draw overflows, and gets no weight
            log_p, results = posterior(points)
        return points, np.where(log_p > -1e30, log_p - log_proposal, -1e30), results

    for _ in range(_MAX_REFITS):
        centre, scale, settled = _refit(*batch()[:2])
        if settled:
            break

    log_weights, kept = np.empty(0), []
    for _ in range(_MAX_BATCHES * math.ceil(draws / size)):
        _, more, results = batch()
        log_weights = np.append(log_weights, more)
        kept.append(results.astype(np.float32))
        weights = np.exp(log_weights - log_weights.max())
        # The tail is tested after each batch, so a bad sample could pass 0.7 by chance.
        if effective_size(weights) >= draws and tail_shape(weights) <= HEAVY_TAIL - 0.1:
            break

    # Systematic resampling, which repeats as few draws as can be.
    positions = (rng.random() + np.arange(draws)) / draws * weights.sum()
    picks = np.searchsorted(weights.cumsum()[:-1], positions)
    effective = min(
        effective_size(np.bincount(picks).astype(float)), effective_size(weights)
    )
    chosen = np.hstack(kept)[:, rng.permutation(picks)].astype(float)
    return Sample(chosen, float(effective), tail_shape(weights))
