"""The season model's posterior, in coordinates that a sampler can cross quickly.

The data tie q to N0, and the error variance to both, so in the parameters themselves the
posterior is a thin, bent ridge. A *point* describes the same guess by numbers that are
nearly unrelated:

0. log N0; for the effort model, the log of the mean catch rate over q, which is close to it;
1. the mean of the predicted log catch rates;
2. the log of the error variance over the variance that this guess's errors suggest;
3. M;
4. log(R / N0), if there are recruits.

Each is a parameter or its log, shifted by a function of the others. That preserves volume,
so the density needs no Jacobian.
"""

from typing import NamedTuple

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.depletion.bayesian_model import SeasonModel, log_mid_stock, run_season
from lobsterlib.depletion.bayesian_priors import (
    PRECISION_RATE,
    PRECISION_SHAPE,
    VARIANCE_RANGE,
)
from lobsterlib.errors import InputError


class Guesses(NamedTuple):
    """The parameters at each point, with the stock and the errors that follow."""

    n0: Floats
    recruits: Floats
    m: Floats
    log_q: Floats
    variance: Floats
    stock: Floats
    errors: Floats


def guesses(model: SeasonModel, points: Floats) -> Guesses:
    """Turn each row of `points` back into parameters."""
    # Far outside any prior, a wild proposal would overflow.
    size, level, spread, m, *ratio = points.clip(-100, 100).T
    R = np.exp(size + ratio[0]) if ratio else np.zeros(len(points))
    if model.removals == "catch":
        N = run_season(model, np.exp(size), R, m, 0)
        middle = log_mid_stock(model, N)
        log_q = level - middle.mean(axis=1)
    else:
        log_q = model.log_cpue.mean() - size
        left = run_season(model, 1, 0, m, np.exp(log_q))
        middle = log_mid_stock(model, left)
        log_n0 = (level - log_q - middle.mean(axis=1))[:, None]
        N, middle = left * np.exp(log_n0), middle + log_n0
    errors = model.log_cpue - log_q[:, None] - middle
    shape, rate = _precision(errors)
    return Guesses(N[:, 0], R, m, log_q, np.exp(spread) * rate / shape, N, errors)


def log_posterior(model: SeasonModel, points: Floats) -> Floats:
    """The log of prior times likelihood at each row of `points`, up to a constant."""
    x, priors = guesses(model, points), model.priors
    shape, rate = _precision(x.errors)
    fit = -shape * np.log(x.variance) - rate / x.variance
    prior = model.scaled.log_q_density(x.log_q) - ((x.m - priors.m) / priors.m_sd) ** 2 / 2

    bounded = [(x.n0, model.scaled.n0), (x.m, (0, np.inf)), (x.variance, VARIANCE_RANGE)]
    if model.timing is not None:
        bounded.append((x.recruits, model.scaled.recruits))
    possible = x.stock.min(axis=1) > 0
    for values, (low, high) in bounded:
        possible &= (low <= values) & (values <= high)
    return np.where(possible, prior + fit, -np.inf)


def starting_points(model: SeasonModel, count: int, rng: np.random.Generator) -> Floats:
    """Possible points scattered over the priors, with the better ones favoured."""
    priors, tries = model.priors, 200 * count
    low, high = np.log(model.scaled.n0)
    size = rng.uniform(low - (model.removals == "effort"), high, tries)
    columns = [
        size,
        rng.normal(model.log_cpue.mean(), 0.1, tries),
        rng.normal(0, 1, tries),
        rng.normal(priors.m, priors.m_sd, tries),
    ]
    if model.timing is not None:
        low, high = np.log(model.scaled.recruits)
        columns.append(rng.uniform(low, high, tries) - size)
    # Rounding makes the start, and so the whole run, the same on every processor.
    points = np.column_stack(columns).round(6)
    scores = log_posterior(model, points) + rng.gumbel(size=tries)
    best = scores.argsort()[-count:]
    if np.isinf(scores[best]).any():
        raise InputError(model.scaled.impossible())
    return points[best]


def _precision(errors: Floats) -> tuple[float, Floats]:
    """The shape and rate of the gamma distribution of 1 / variance, given the errors."""
    squares = np.einsum("it,it->i", errors, errors)
    return PRECISION_SHAPE + errors.shape[1] / 2, PRECISION_RATE + squares / 2
