"""The posterior of the state-space model, and the search for a sample that covers it.

The parameters are the logs of r, of B0, of q B0 for each index, of sigma, and of tau for
each index. The path is x = ln(B / B0). Arrays have a column for each set of parameters.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.production import importance, smoother
from lobsterlib.production.kalman import Stocks
from lobsterlib.production.model import Shape

Prior = tuple[float, float]

HIGHEST = 1.3  # the soft limit of B / B0


@dataclass(frozen=True)
class Posterior:
    """The data and the priors, in the user's units.

    `U` has a row for each of the `names`, with NaN in a year that has no value. `known_sd`
    is the part of each value's observation error that is not estimated.
    """

    model: Shape
    catch: Floats
    U: Floats
    known_sd: Floats
    names: tuple[str, ...]
    r: Prior
    k: Prior
    start: Prior
    catch_error: float
    process_error: float

    @cached_property
    def _units(self) -> Floats:
        """A value of each index that stands for about the first stock that any of them saw."""
        log_U, seen = np.log(self.U), ~np.isnan(self.U)
        earliest = seen.argmax(axis=1).argmin()
        years = np.flatnonzero(seen[earliest])
        trend = np.interp(range(self.catch.size), years, log_U[earliest, years])
        return np.asarray(np.exp(np.nanmean(log_U - trend, axis=1) + trend[0]))

    def sample(
        self, draws: int, rng: np.random.Generator, quick: bool
    ) -> importance.Sample | None:
        """Draws of the parameters, x and C / B0, one above the other; None if they fail.

        A `quick` sample uses the filter and one t, which do for most series that have no gaps.
        Otherwise it takes the smoother and a mixture, from small stocks to large.
        """
        n = len(self.U)
        unfished_cpue = self._units / self.start[0]
        centres = np.log(
            [[self.r[0], self.k[0], *unfished_cpue, self.process_error, *[0.15] * n]]
        )
        spread = np.array([self.r[1], self.k[1], *[0.3] * n, 0.25, *[0.6] * n])
        if not quick:
            centres = centres.repeat(5 if n < 3 else 3, axis=0)
            centres[:, 1] += self.k[1] * np.linspace(-2, 2, len(centres))
        for _ in range(1 if quick else 2):
            with np.errstate(all="ignore"):  # an absurd draw overflows, and gets no weight
                found = importance.sample(
                    lambda logs: self.weigh(logs, rng, quick), centres, spread, draws, rng
                )
            if (
                found.effective >= min(400, draws / 3)
                and found.tail <= importance.HEAVY_TAIL
            ):
                return found
        return None

    def split(self, rows: Floats) -> list[Floats]:
        """The rows for r, B0, q B0, sigma and tau, and then any that follow."""
        n = len(self.U)
        q, tau = rows[2 : 2 + n], rows[3 + n : 3 + 2 * n]
        return [rows[0], rows[1], q, rows[2 + n], tau, rows[3 + 2 * n :]]

    def weigh(
        self, logs: Floats, rng: np.random.Generator, quick: bool
    ) -> tuple[Floats, Floats]:
        """The log posterior of each column of `logs`, and the column with a path and catches."""
        log_r, log_B0, log_qB0, log_sigma, log_tau, _ = self.split(logs)
        r, B0, _, sigma, tau, _ = self.split(np.exp(logs))
        prior = (
            -(((log_r - math.log(self.r[0])) / self.r[1]) ** 2) / 2
            - ((log_B0 - math.log(self.k[0])) / self.k[1]) ** 2 / 2
            # Flat in the geometric mean of the q. Flat in each would shrink B0 with each index.
            + (log_qB0.mean(axis=0) - log_B0)
            - (8 * log_sigma + 4 * (self.process_error / sigma) ** 2)  # gamma in 1 / sigma²
            - (0.002 * log_tau + 0.001 / tau**2).sum(axis=0)  # gamma in 1 / tau²
            - _penalty(log_sigma - math.log(4 * self.process_error))
            - _penalty(log_tau).sum(axis=0)
        )
        y, sd, agreement = _combine(
            np.log(self.U)[..., None] - log_qB0[:, None],
            self.known_sd[..., None] ** 2 + tau[:, None] ** 2,
        )
        stocks = Stocks(self.model, r, self.catch[:, None] / B0, sigma, self.catch_error)
        if quick:
            filtered, likelihood = stocks.filter(self.start, y, sd)
            x, C_over_B0, correction = stocks.draw_paths(filtered, rng)
            likelihood += correction
        else:
            x, C_over_B0, likelihood = smoother.draw_paths(stocks, self.start, y, sd, rng)
        limit = _penalty(x - math.log(HIGHEST)).sum(axis=0)
        return prior + likelihood + agreement - limit, np.vstack([logs, x, C_over_B0])


def _combine(y: Floats, variance: Floats) -> tuple[Floats, Floats, Floats | float]:
    """Each year's weighted mean of the indices, its sd, and the log-likelihood of their scatter."""
    if len(y) == 1:
        return y[0], np.sqrt(variance[0]), 0
    weights = np.where(np.isnan(y), 0, 1 / variance)
    total = weights.sum(axis=0)
    mean = np.nansum(weights * y, axis=0) / total
    scatter = np.nansum((y - mean) ** 2 / variance + np.log(variance), axis=(0, 1))
    scatter += np.log(total[total.any(axis=1)]).sum(axis=0)
    return mean, total**-0.5, -scatter / 2


def _penalty(distance: Floats) -> Floats:
    """What passing a soft limit by `distance` takes off the log posterior."""
    return np.asarray(500 * np.maximum(distance, 0) ** 2)
