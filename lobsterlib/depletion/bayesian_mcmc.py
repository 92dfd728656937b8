"""The posterior of a season's depletion model, sampled with emcee."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib._progress import progress
from lobsterlib.depletion import bayesian_coordinates as coordinates
from lobsterlib.depletion import bayesian_diagnostics as diagnostics
from lobsterlib.depletion.bayesian_model import SeasonModel
from lobsterlib.depletion.bayesian_moves import Moves
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RUNS = 4
_WALKERS = 25
_THIN = 10


@dataclass(frozen=True, repr=False, eq=False)
class Posterior(Result):
    """The result of `sample_posterior`.

    Attributes
    ----------
    draws
        One row a draw: ``n0``, ``recruits``, ``total`` (their sum), ``m``, ``q``,
        ``sigma`` (the error's standard deviation), ``f`` (fishing mortality summed over the
        periods), ``caught`` (catch / total) and ``left`` (final stock / ``n0``).
    stock
        For each draw, the stock at the start of each period and at the end.
    chains
        ``n0`` at every tenth step after the burn-in, with one column a walker.
    r_hat
        The Gelman-Rubin statistic across the independent runs. It should be under 1.01.
    autocorrelation_times
        A run's length after the burn-in, over the steps that a walker takes to forget where
        it was. It should be at least 50.
    effective_draws
        The number of independent draws that the sample is worth, up to the number kept. It
        should be at least 400. Like the two above, it is the worst case and uses ranks, so
        it vouches for medians and intervals, but not for the mean of a long tail.
    p_scatter, p_runs
        Posterior predictive p values: how often data simulated from the fit have a larger
        sum of squares than the real data, and more autocorrelation. Near 0 is a bad fit.
    """

    effective_draws: Annotated[int, "Effective draws"]
    r_hat: Annotated[float, "Gelman–Rubin statistic"]
    p_scatter: Annotated[float, "Predictive p, scatter"]
    p_runs: Annotated[float, "Predictive p, runs"]
    draws: pd.DataFrame
    stock: Floats
    chains: Floats
    autocorrelation_times: Annotated[float, "Run length in autocorrelation times"] = 0.0

    @property
    def runs(self) -> Floats:
        """`chains` sorted into its independent runs: indexed by run, step and walker."""
        return np.stack(np.split(self.chains, _RUNS, axis=1))

    @property
    def converged(self) -> bool:
        """Whether `r_hat`, `autocorrelation_times` and `effective_draws` all pass."""
        return (
            self.r_hat < diagnostics.MOST_R_HAT
            and self.autocorrelation_times >= diagnostics.LEAST_AUTOCORRELATION_TIMES
            and self.effective_draws >= diagnostics.LEAST_EFFECTIVE_DRAWS
        )

    def summary(self) -> pd.DataFrame:
        """The mean, CV and 10%, 50% and 90% points of each quantity in `draws`."""
        draws = (
            self.draws
            if self.draws["recruits"].any()
            else self.draws.drop(columns=["recruits", "total"])
        )
        points = draws.quantile([0.1, 0.5, 0.9]).set_axis(["q10", "median", "q90"]).T
        return pd.DataFrame({"mean": draws.mean(), "cv": draws.std() / draws.mean()}).join(
            points
        )

    def plot(self) -> "Figure":
        """Draw each run's trace and histogram, which should agree, and the stock's path."""
        from lobsterlib.figures import depletion as draw

        return draw.sampled(self.runs, self.stock)

    def _title(self) -> str:
        return f"Posterior of {len(self.draws):,} draws"


def sample_posterior(model: SeasonModel, steps: int = 3600, seed: int = 0) -> Posterior:
    """Draw from the joint posterior of every parameter.

    There are four independent runs, each with its own start and its own 25 walkers. A walker
    takes `steps` steps, of which the first third is burn-in and is thrown away. Warns unless
    the result has `Posterior.converged`, and if a bound of the prior decides the answer.
    """
    _checks.instance("model", model, SeasonModel)
    steps = _checks.whole("steps", steps, at_least=150)
    rng = _checks.generator(seed)
    runs = _runs(model, steps, rng)

    # Draws are listed step by step, and within a step run by run.
    points = np.concatenate(runs[:, ::_THIN], axis=1)
    x = coordinates.guesses(model, points.reshape(-1, points.shape[-1]))
    draws = _describe(model, x)
    chains = x.n0.reshape(points.shape[:2])

    names = ["n0", "m", "q", "sigma"] + ["recruits"] * (model.timing is not None)
    by_run = draws[names].to_numpy().T.reshape(len(names), -1, _RUNS, _WALKERS)
    r_hat = max(map(diagnostics.r_hat, by_run.swapaxes(1, 2)))
    memory = max(map(diagnostics.autocorrelation_time, np.moveaxis(runs, -1, 0)))
    times = runs.shape[1] / memory
    effective = min(int(times * _RUNS * _WALKERS), len(draws))

    replicas = rng.normal(0, np.sqrt(x.variance)[:, None], x.errors.shape)

    def p_value(lag: int) -> float:
        ours, theirs = (
            np.sum(e[:, lag:] * e[:, : e.shape[1] - lag], axis=1)
            for e in (x.errors, replicas)
        )
        return float(np.mean(theirs > ours))

    posterior = Posterior(
        effective, r_hat, p_value(0), p_value(1), draws, x.stock, chains, times
    )
    if not posterior.converged:
        warn(
            "The sampler has not converged, so its answers may change. Gelman–Rubin is "
            f"{r_hat:.3f} (it should be under {diagnostics.MOST_R_HAT}), and the runs last "
            f"{int(times)} autocorrelation times (at least "
            f"{diagnostics.LEAST_AUTOCORRELATION_TIMES}) and give {effective:,} effective "
            f"draws (at least {diagnostics.LEAST_EFFECTIVE_DRAWS}). "
            f"Use more steps than {steps:,}."
        )
    for name in ["n0"] if model.timing is None else ["n0", "recruits"]:
        model.scaled.check_bounds(name, partial(np.quantile, draws[name].to_numpy()))
    return posterior


def _runs(model: SeasonModel, steps: int, rng: np.random.Generator) -> Floats:
    """The points after the burn-in, indexed by run, step, walker and coordinate."""
    import emcee

    class Sampler(emcee.EnsembleSampler):  # type: ignore[misc]
        def compute_log_prob(self, coords: Floats) -> tuple[Floats, None]:
            """emcee's own would go through the answers one walker at a time."""
            log_prob = self.log_prob_fn(coords)
            if np.isnan(log_prob).any():
                raise InputError("The posterior cannot be worked out; check the priors.")
            return log_prob, None

    starts = [coordinates.starting_points(model, _WALKERS, rng) for _ in range(_RUNS)]
    history = np.array(starts)[:, None]
    seeded = np.random.RandomState(rng.integers(2**32)).get_state()
    state = emcee.State(np.concatenate(starts), random_state=seeded)

    # Each stage of the burn-in shapes the moves of the next. In the last stage they no
    # longer change, so it is an ordinary Markov chain.
    burn_in = [steps // 24, steps // 24, steps // 12, steps // 6]
    for length in [*burn_in, steps - steps // 3]:
        moves = Moves(history[:, history.shape[1] // 3 :], np.log(model.scaled.n0[1]))
        sampler = Sampler(
            *state.coords.shape,
            partial(coordinates.log_posterior, model),
            moves=[
                (emcee.moves.MHMove(moves.walk), 1),
                (emcee.moves.MHMove(moves.leap), 2),
            ],
            vectorize=True,
        )
        run = sampler.sample(state, iterations=length, skip_initial_state_check=True)
        *_, state = progress(run, "Sampling", length)
        history = np.stack(np.split(sampler.get_chain(), _RUNS, axis=1))
    return history


def _describe(model: SeasonModel, x: coordinates.Guesses) -> pd.DataFrame:
    q = np.exp(x.log_q)
    if model.removals == "effort":
        f = q * model.effort.sum()
    else:
        f = (2 / (x.stock[:, 1:] + x.stock[:, :-1])) @ model.catch
    draws = {
        "n0": x.n0,
        "recruits": x.recruits,
        "total": x.n0 + x.recruits,
        "m": x.m,
        "q": q,
        "sigma": np.sqrt(x.variance),
        "f": f,
        "caught": model.catch.sum() / (x.n0 + x.recruits),
        "left": x.stock[:, -1] / x.n0,
    }
    return pd.DataFrame(draws)
