"""The posterior of a season's depletion model, by MCMC, with its convergence diagnostics.

Each diagnostic takes one quantity's draws, indexed by run, step and walker. The walkers of a
run share their proposals, so their agreement proves little: only runs are compared.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result, Table
from lobsterlib.depletion import sensitivity
from lobsterlib.depletion.posterior_grid import decided_by_prior
from lobsterlib.depletion.sampler import (
    RUNS,
    WALKERS,
    Parameters,
    run_chains,
    to_parameters,
)
from lobsterlib.depletion.season_model import SeasonModel
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEPS = 3600
_THIN = 10

# emcee's documentation asks for the first. The others are from Vehtari and others (2021).
_MIN_AUTOCORRELATION_TIMES = 50
_MAX_R_HAT = 1.01
_MIN_EFFECTIVE_DRAWS = 400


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
    prior_decides
        Those of the starting stock's ``"mean"``, ``"q10"``, ``"median"`` and ``"q90"`` that
        come from the prior and not from the data: they move by over a tenth, or past the
        bound, when one of the prior's bounds is moved out a thousandfold.
    """

    effective_draws: Annotated[int, "Effective sample size"]
    r_hat: Annotated[float, "Gelman–Rubin statistic"]
    p_scatter: Annotated[float, "Predictive p, scatter"]
    p_runs: Annotated[float, "Predictive p, runs"]
    draws: pd.DataFrame
    stock: Floats
    chains: Floats
    autocorrelation_times: Annotated[float, "Run length in autocorrelation times"] = 0.0
    prior_decides: tuple[str, ...] = ()
    _of_recruits: tuple[str, ...] = ()

    @property
    def runs(self) -> Floats:
        """`chains` sorted into its independent runs: indexed by run, step and walker."""
        return np.stack(np.split(self.chains, RUNS, axis=1))

    @property
    def converged(self) -> bool:
        """Whether `r_hat`, `autocorrelation_times` and `effective_draws` all pass."""
        return (
            self.r_hat < _MAX_R_HAT
            and self.autocorrelation_times >= _MIN_AUTOCORRELATION_TIMES
            and self.effective_draws >= _MIN_EFFECTIVE_DRAWS
        )

    def summary(self) -> pd.DataFrame:
        """The mean, CV and 10%, 50% and 90% points of each quantity in `draws`.

        The columns ``mean_by_prior``, ``q10_by_prior``, ``median_by_prior`` and
        ``q90_by_prior`` are 1 where the prior's bounds decide that number, and otherwise 0.
        What is worked out from the stock is marked as the stock is.
        """
        draws = (
            self.draws
            if self.draws["recruits"].any()
            else self.draws.drop(columns=["recruits", "total"])
        )
        points = draws.quantile([0.1, 0.5, 0.9]).set_axis(["q10", "median", "q90"]).T
        moments = pd.DataFrame({"mean": draws.mean(), "cv": draws.std() / draws.mean()})
        stock = self.prior_decides
        # Shares and rates have no long tail, so their means hold if the stock's limits do.
        share = () if stock == ("mean",) else stock
        # A larger stock means lighter fishing, so its upper limit is their lower one.
        fishing = tuple({"q10": "q90", "q90": "q10"}.get(x, x) for x in share)
        decided = {
            "n0": stock,
            "total": stock,
            "recruits": self._of_recruits,
            "left": share,
        }
        decided |= dict.fromkeys(["q", "f", "caught"], fishing)
        return sensitivity.mark_summary(moments.join(points), decided)

    def plot(self) -> "Figure":
        """Draw each run's trace and histogram, which should agree, and the stock's path."""
        from lobsterlib.figures import depletion as draw

        return draw.sampled(self.runs, self.stock)

    def _table(self) -> Table:
        stock = sensitivity.stock_table(self._title(), self.summary())
        return replace(stock, rows=[*stock.rows, *super()._table().rows])

    def _title(self) -> str:
        return f"Posterior of {len(self.draws):,} draws"


def sample_posterior(model: SeasonModel, steps: int = _STEPS, seed: int = 0) -> Posterior:
    """Draw from the joint posterior of every parameter.

    There are four independent runs, each with its own start and its own 25 walkers. A walker
    takes `steps` steps, of which the first third is burn-in and is thrown away. A sample
    that has not `Posterior.converged` is refused at the default `steps`, and comes with a
    warning at any other. It also warns if a bound of the prior decides the median.
    """
    _checks.instance("model", model, SeasonModel)
    steps = _checks.integer("steps", steps, at_least=150)
    rng = _checks.generator(seed)
    runs = run_chains(model, steps, rng)

    # Draws are listed step by step, and within a step run by run.
    points = np.concatenate(runs[:, ::_THIN], axis=1)
    x = to_parameters(model, points.reshape(-1, points.shape[-1]))
    draws = _table_of_draws(model, x)
    chains = x.n0.reshape(points.shape[:2])

    names = ["n0", "m", "q", "sigma"] + ["recruits"] * (model.timing is not None)
    by_run = draws[names].to_numpy().T.reshape(len(names), -1, RUNS, WALKERS)
    r_hat = max(map(_r_hat, by_run.swapaxes(1, 2)))
    tau = max(map(_autocorrelation_time, np.moveaxis(runs, -1, 0)))
    times = runs.shape[1] / tau
    effective = min(int(times * RUNS * WALKERS), len(draws))

    replicates = rng.normal(0, np.sqrt(x.variance)[:, None], x.errors.shape)

    def p_value(lag: int) -> float:
        """The posterior predictive p value of the errors' sum of products at `lag`."""
        observed, simulated = (
            np.sum(e[:, lag:] * e[:, : e.shape[1] - lag], axis=1)
            for e in (x.errors, replicates)
        )
        return float(np.mean(simulated > observed))

    posterior = Posterior(
        effective, r_hat, p_value(0), p_value(1), draws, x.stock, chains, times
    )
    if not posterior.converged:
        message = (
            "The sampler has not converged, so its answers may change. Gelman–Rubin is "
            f"{r_hat:.3f} (it should be under {_MAX_R_HAT}), and the runs last "
            f"{int(times)} autocorrelation times (at least "
            f"{_MIN_AUTOCORRELATION_TIMES}) and give {effective:,} effective "
            f"draws (at least {_MIN_EFFECTIVE_DRAWS}). "
            f"Use more steps than {steps:,}, or integrate_posterior."
        )
        if steps == _STEPS:
            raise InputError(message)
        warn(message)
    decided = decided_by_prior(model)
    return replace(
        posterior, prior_decides=decided["n0"], _of_recruits=decided.get("recruits", ())
    )


def _table_of_draws(model: SeasonModel, x: Parameters) -> pd.DataFrame:
    """The table that is `Posterior.draws`."""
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


def _r_hat(draws: Floats) -> float:
    r"""The Gelman-Rubin statistic across runs, in the form of Vehtari and others (2021).

    .. math:: \hat R = \sqrt{(n - 1)/n + B/W}

    Each run is cut into an earlier and a later half of :math:`n` draws, to catch a drift.
    :math:`W` is the variance within halves and :math:`B` that between their means. It is
    worked on the draws' normal scores, and on those of their distances from the median, to
    catch runs that differ in spread. The larger is returned.
    """
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]]).reshape(2 * len(draws), -1)
    n, worst = halves.shape[1], 0.0
    for values in halves, np.abs(halves - np.median(halves)):
        z = _normal_scores(values)
        W, B = z.var(axis=1, ddof=1).mean(), z.mean(axis=1).var(ddof=1)
        worst = max(worst, float(np.sqrt((n - 1) / n + B / W)))
    return worst


def _autocorrelation_time(draws: Floats) -> float:
    """The integrated autocorrelation time in steps, by emcee's estimate, in the worst run."""
    from emcee.autocorr import integrated_time

    if not np.ptp(draws, axis=1).all():
        return float(draws.shape[1])  # A walker never moved.
    # With tol=0 emcee gives its estimate for a short run too; the caller applies the rule.
    times = [integrated_time(run, tol=0)[0] for run in _normal_scores(draws)]
    return float(max(1, *times))


def _normal_scores(values: Floats) -> Floats:
    """Rank-normalised values, so that a long tail cannot swamp a variance."""
    from scipy.stats import norm, rankdata

    ranks = rankdata(values).reshape(values.shape)
    return np.asarray(norm.ppf((ranks - 3 / 8) / (values.size + 1 / 4)))
