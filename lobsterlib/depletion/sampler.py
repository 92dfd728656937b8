"""The MCMC sampler of the season model: its coordinates, its proposals and its runs.

The data tie q to N0, and the error variance to both, so in the parameters themselves the
posterior is a thin, bent ridge. The sampler moves a *point*, whose coordinates are nearly
uncorrelated:

0. log N0; for the effort model, the log of the mean catch rate over q, which is close to it;
1. the mean of the predicted log catch rates;
2. the log of the error variance over the variance that the residuals suggest;
3. M;
4. log(R / N0), if there are recruits.

Each is a parameter or its log, shifted by a function of the others. That preserves volume,
so the density needs no Jacobian.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib._progress import progress
from lobsterlib.depletion.season_model import (
    PRECISION_RATE,
    PRECISION_SHAPE,
    VARIANCE_RANGE,
    SeasonModel,
    log_mid_stock,
    run_season,
)
from lobsterlib.errors import InputError

RUNS = 4
WALKERS = 25

# The quantiles that bound the independence proposal's bins. They are finer in the tails.
_QUANTILES = np.r_[0, 0.003, 0.01, 0.025, np.arange(1, 20) / 20, 0.975, 0.99, 0.997, 1]
_STEP_SIZES = np.array([1, 0.7, 0.4, 0.1])


def run_chains(model: SeasonModel, steps: int, rng: np.random.Generator) -> Floats:
    """The points after the burn-in, indexed by run, step, walker and coordinate."""
    import emcee

    starts = [_starting_points(model, WALKERS, rng) for _ in range(RUNS)]
    history = np.array(starts)[:, None]
    seeded = np.random.RandomState(rng.integers(2**32)).get_state()
    state = emcee.State(np.concatenate(starts), random_state=seeded)

    # Each stage of the burn-in tunes the proposals of the next. In the last stage they no
    # longer change, so it is an ordinary Markov chain.
    burn_in = [steps // 24, steps // 24, steps // 12, steps // 6]
    for length in [*burn_in, steps - steps // 3]:
        moves = Moves(history[:, history.shape[1] // 3 :], np.log(model.scaled.n0[1]))
        sampler = emcee.EnsembleSampler(
            *state.coords.shape,
            partial(_log_posterior, model),
            moves=[
                (emcee.moves.MHMove(moves.differential_evolution), 1),
                (emcee.moves.MHMove(moves.independence), 2),
            ],
            vectorize=True,
        )
        run = sampler.sample(state, iterations=length, skip_initial_state_check=True)
        *_, state = progress(run, "Sampling", length)
        history = np.stack(np.split(sampler.get_chain(), RUNS, axis=1))
    return history


class Parameters(NamedTuple):
    """The parameters at each point, with the stock and the errors that follow."""

    n0: Floats
    recruits: Floats
    m: Floats
    log_q: Floats
    variance: Floats
    stock: Floats
    errors: Floats


def to_parameters(model: SeasonModel, points: Floats) -> Parameters:
    """Turn each row of `points` back into parameters."""
    # Far outside any prior, an extreme proposal would overflow.
    log_size, level, log_variance_ratio, m, *log_R_ratio = points.clip(-100, 100).T
    R = np.exp(log_size + log_R_ratio[0]) if log_R_ratio else np.zeros(len(points))
    if model.removals == "catch":
        N = run_season(model, np.exp(log_size), R, m, 0)
        log_mid = log_mid_stock(model, N)
        log_q = level - log_mid.mean(axis=1)
    else:
        log_q = model.log_cpue.mean() - log_size
        surviving = run_season(model, 1, 0, m, np.exp(log_q))
        log_mid = log_mid_stock(model, surviving)
        log_n0 = (level - log_q - log_mid.mean(axis=1))[:, None]
        N, log_mid = surviving * np.exp(log_n0), log_mid + log_n0
    errors = model.log_cpue - log_q[:, None] - log_mid
    shape, rate = _precision(errors)
    variance = np.exp(log_variance_ratio) * rate / shape
    return Parameters(N[:, 0], R, m, log_q, variance, N, errors)


def _log_posterior(model: SeasonModel, points: Floats) -> Floats:
    """The log of prior times likelihood at each row of `points`, up to a constant."""
    x, priors = to_parameters(model, points), model.priors
    shape, rate = _precision(x.errors)
    # The likelihood and the prior on the variance, which is conjugate.
    fit = -shape * np.log(x.variance) - rate / x.variance
    prior = model.scaled.log_q_density(x.log_q) - ((x.m - priors.m) / priors.m_sd) ** 2 / 2

    bounded = [(x.n0, model.scaled.n0), (x.m, (0, np.inf)), (x.variance, VARIANCE_RANGE)]
    if model.timing is not None:
        bounded.append((x.recruits, model.scaled.recruits))
    possible = x.stock.min(axis=1) > 0
    for values, (low, high) in bounded:
        possible &= (low <= values) & (values <= high)
    log_posterior = np.where(possible, prior + fit, -np.inf)
    if np.isnan(log_posterior).any():
        raise InputError("The posterior cannot be worked out; check the priors.")
    return log_posterior


def _starting_points(model: SeasonModel, count: int, rng: np.random.Generator) -> Floats:
    """Points drawn over the priors' range, and resampled by their posterior density."""
    priors, tries = model.priors, 200 * count
    low, high = np.log(model.scaled.n0)
    log_size = rng.uniform(low - (model.removals == "effort"), high, tries)
    columns = [
        log_size,
        rng.normal(model.log_cpue.mean(), 0.1, tries),
        rng.normal(0, 1, tries),
        rng.normal(priors.m, priors.m_sd, tries),
    ]
    if model.timing is not None:
        low, high = np.log(model.scaled.recruits)
        columns.append(rng.uniform(low, high, tries) - log_size)
    # Rounding makes the start, and so the whole run, the same on every processor.
    points = np.column_stack(columns).round(6)
    # Taking the highest after adding Gumbel noise is weighted sampling without replacement.
    scores = _log_posterior(model, points) + rng.gumbel(size=tries)
    best = scores.argsort()[-count:]
    if np.isinf(scores[best]).any():
        raise InputError(model.scaled.impossible())
    return points[best]


def _precision(errors: Floats) -> tuple[float, Floats]:
    """The shape and rate of the gamma distribution of 1 / variance, given the errors."""
    squares = np.einsum("it,it->i", errors, errors)
    return PRECISION_SHAPE + errors.shape[1] / 2, PRECISION_RATE + squares / 2


class Moves:
    """Proposals for ``emcee.moves.MHMove``: new points, and the log of the Hastings ratio.

    `history` is indexed by run, step, walker and coordinate. `max_log_n0` is the largest
    value that the prior allows the first coordinate. Points are listed run by run.

    All the runs step in one array, which is four times as fast as taking turns. They stay
    independent, because a walker's proposals use only the history of its own run.
    """

    def __init__(self, history: Floats, max_log_n0: float) -> None:
        runs, _, walkers, size = history.shape
        self._history = history.reshape(runs, -1, size)
        self._run = np.repeat(np.arange(runs), walkers)

        edges = np.quantile(self._history, _QUANTILES, axis=1)
        edges[-1, :, 0] = np.maximum(edges[-1, :, 0], max_log_n0)
        # Rounding keeps the run the same on every processor, and no bin may be empty.
        edges = edges.round(6) + 1e-6 * np.arange(len(edges))[:, None, None]
        self._edges = edges[:, self._run].reshape(len(edges), -1)
        self._widths = np.diff(self._edges, axis=0)
        self._log_density = np.log(np.diff(_QUANTILES)[:, None] / self._widths)

    def differential_evolution(
        self, points: Floats, random: np.random.RandomState
    ) -> tuple[Floats, Floats]:
        """Step by the difference between two past points. The proposal is symmetric."""
        past = random.randint(self._history.shape[1], size=(2, len(points)))
        a, b = self._history[self._run, past]
        step_size = _STEP_SIZES[random.randint(len(_STEP_SIZES), size=(len(points), 1))]
        return points + step_size * (a - b), np.zeros(len(points))

    def independence(
        self, points: Floats, random: np.random.RandomState
    ) -> tuple[Floats, Floats]:
        """Draw each coordinate afresh from a histogram of its past values.

        It reaches the far end of the ridge in one step, where small steps would take many.
        """
        x, each = points.ravel(), np.arange(points.size)
        old = (x >= self._edges[1:-1]).sum(axis=0), each
        new = _QUANTILES[1:-1].searchsorted(random.random_sample(x.size)), each
        proposed = self._edges[new] + random.random_sample(x.size) * self._widths[new]
        can_return = (self._edges[0] <= x) & (x <= self._edges[-1])
        ratio = np.where(
            can_return, self._log_density[old] - self._log_density[new], -np.inf
        )
        return proposed.reshape(points.shape), ratio.reshape(points.shape).sum(axis=1)
