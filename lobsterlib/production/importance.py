"""Adaptive importance sampling: draw from a proposal distribution, and weigh the draws.

The proposal is a multivariate t, or an equal mixture of several. Each is refitted to its own
weighted draws until it has settled.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lobsterlib._checks import Floats

# Takes parameters, a column a draw. Gives their log posterior, and columns of results
# that begin with the parameters.
Posterior = Callable[[Floats], tuple[Floats, Floats]]

_DF = 5  # heavy tails, so that the proposal covers more than the posterior does
_MAX_REFITS = 16
# With a heavier tail than this, averages of the weights settle too slowly to be of use.
HEAVY_TAIL = 0.7


class Sample(NamedTuple):
    """Results of equal weight, a column a draw, and how far they can be trusted.

    `evidence` is the log of the mean weight: the marginal likelihood, but for a constant.
    """

    results: Floats
    effective: float
    tail: float
    evidence: float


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
    covariance = (deviations * weights) @ deviations.T
    return centre, np.linalg.cholesky(covariance), power == 1


def _log_t(points: Floats, centre: Floats, scale: Floats) -> Floats:
    """The log density of a multivariate t, but for a constant."""
    squares = ((np.linalg.inv(scale) @ (points - centre[:, None])) ** 2).sum(axis=0)
    log_height = -np.log(scale.diagonal()).sum()
    return np.asarray(log_height - (_DF + centre.size) / 2 * np.log1p(squares / _DF))


def sample(
    posterior: Posterior,
    centres: Floats,
    spread: Floats,
    draws: int,
    rng: np.random.Generator,
) -> Sample:
    """Draw from `posterior`, with a t that starts at each row of `centres`.

    `spread` is a rough sd of each parameter.
    """
    parts = [(centre, np.diag(spread)) for centre in np.atleast_2d(centres)]
    mixed = len(parts) > 1
    least = 400 * spread.size if mixed else 400
    size = min(max(4 * draws, least), 4000) // len(parts)

    def batch() -> tuple[Floats, Floats, Floats]:
        """Draws from each t in turn, their log weights, and their results."""
        z = rng.standard_normal((len(parts), spread.size, size))
        z /= np.sqrt(rng.chisquare(_DF, (len(parts), 1, size)) / _DF)
        points = np.hstack([c[:, None] + s @ z[i] for i, (c, s) in enumerate(parts)])
        log_proposal = np.logaddexp.reduce([_log_t(points, *part) for part in parts])
        log_p, results = posterior(points)
        return points, np.where(log_p > -1e30, log_p - log_proposal, -1e30), results

    for refits in range(_MAX_REFITS):
        points, log_weights, _ = batch()
        own = np.split(points, len(parts), axis=1), np.split(log_weights, len(parts))
        fitted = list(map(_refit, *own))
        parts = [(centre, scale) for centre, scale, _ in fitted]
        # The parts of a mixture take a while to share the posterior out among themselves.
        if all(settled for *_, settled in fitted) and refits >= 2 * (len(parts) - 1):
            break

    log_weights, kept = np.empty(0), []
    while log_weights.size < max(40_000 if mixed else 16_000, 10 * draws):
        _, more, results = batch()
        log_weights = np.append(log_weights, more)
        # Single precision saves memory, and loses least near 0.
        results[: spread.size] -= parts[0][0][:, None]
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
    chosen[: spread.size] += parts[0][0][:, None]
    evidence = log_weights.max() + math.log(weights.mean() * len(parts))
    return Sample(chosen, float(effective), tail_shape(weights), evidence)
