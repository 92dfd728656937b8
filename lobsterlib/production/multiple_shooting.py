r"""The local optimiser of the production fit, for many trial stocks at once.

It minimises the chapter's score (`Problem.score`), for a stock that obeys the model
(`Problem.predict`):

.. math:: \text{score} = \sum_t (\ln U_t - \ln(q B_t))^2, \qquad
          B_{t+1} = B_t + \text{surplus}(B_t) - C_t

Under known catches a depleted stock is unstable: a millionth less MSY and it collapses, a
millionth more and it recovers. An optimiser that changes the parameters and runs the stock
forward therefore fails at most steps. This one moves the stock's path along with its
parameters (Levenberg-Marquardt), and then closes the small gaps that this leaves between one
year and the next (Newton's method). That is multiple shooting. With scipy's SLSQP, which
solves one problem a call, a thousand refits take 15 s in place of 0.08 s.

Stocks are shares of the carrying capacity, P = B / B0, so nothing here has a unit. The last
axis of an array runs over the trials. A linear function of a step is stored along the first
axis, as its slopes and then its constant; the second axis lists such functions.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lobsterlib._checks import Floats
from lobsterlib.production.model import PEAK, Shape, next_biomass, surplus_slope

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# A stock must have this share left at the end to have given the catches.
COLLAPSED = 1e-6
MAX_STEPS = 200
# A path obeys the model when its relative gaps are smaller than this.
_GAP_TOLERANCE = 1e-11
# The weight on passing a bound, beside a weight of 1 on a residual.
_PENALTY_WEIGHT = 1e5


class Trials(NamedTuple):
    """Trial stocks, one a column: their parameters `theta`, and their paths `P`.

    The parameters are (ln MSY, ln r, ln of the first year's P). The data fix MSY far better
    than r or B0, so these are less correlated than r and B0 would be.
    """

    theta: Floats
    P: Floats

    def select(self, which: Indices | Mask) -> "Trials":
        return Trials(self.theta[:, which], self.P[:, which])

    def assign(self, which: Indices, new: "Trials") -> None:
        self.theta[:, which], self.P[:, which] = new


def concatenate(*parts: Trials) -> Trials:
    """All the trials of `parts`, in order."""
    return Trials(*map(np.hstack, zip(*parts, strict=True)))


class Minima(NamedTuple):
    """Where the optimiser stopped for each trial, the score there, and if it converged."""

    trials: Trials
    score: Floats
    converged: Mask

    def select(self, which: Indices) -> "Minima":
        return Minima(self.trials.select(which), self.score[which], self.converged[which])


@dataclass(frozen=True, eq=False)
class Problem:
    """The catches `C`, the `years` that have a catch rate, and the bounds of the parameters.

    A parameter whose bounds are equal keeps the value that it starts with. If the trials
    are of different fisheries, `C` and the bounds have a column for each trial.
    """

    C: Floats
    years: Indices
    model: Shape
    low: Floats
    high: Floats

    def predict(self, trials: Trials) -> tuple[Floats, Floats, Floats]:
        """Next year's stock from each year's, by the model; and r, and each C / B0."""
        msy, r = np.exp(trials.theta[:2])
        B, B0 = trials.P[:-1], 1.0  # the capacity is the unit of biomass
        C = self.C.reshape(len(B), -1) * (r * PEAK[self.model] / msy)
        return next_biomass(B, C, r, B0, self.model), r, C

    def fitted(self, trials: Trials) -> Floats:
        """ln(q B) in the years with a catch rate, for the best q.

        That q makes the residuals average 0. Here ln U is always centred on 0, so ln(q B)
        must be too.
        """
        log_B = np.log(trials.P[self.years])
        log_q = -log_B.mean(axis=0)
        return np.asarray(log_q + log_B)

    def score(self, trials: Trials, log_U: Floats) -> Floats:
        """The sum over the years of (ln U - ln(q B))², for each trial."""
        log_qB = self.fitted(trials)
        return np.asarray(np.sum((log_U - log_qB) ** 2, axis=0))

    def minimise(self, starts: Trials, log_U: Floats, group: Indices) -> Minima:
        """Fit each start to its column of the centred `log_U`, by Levenberg-Marquardt.

        Only the best of the starts that share a number in `group` is wanted, so one that
        improves too slowly ever to become the best is abandoned.
        """
        trials, feasible = self.close_gaps(starts, max_steps=12)
        score = np.where(feasible, self.score(trials, log_U), np.inf)
        converged, dampings = np.zeros_like(feasible), 0.03 * score + 1e-14
        group_best = np.full(group.max(initial=0) + 1, np.inf)
        active, retried = np.flatnonzero(feasible), np.zeros_like(feasible)
        for iteration in range(MAX_STEPS):
            if not active.size:
                break
            before, damping = score[active], dampings[active]
            problem, current = self.select(active), trials.select(active)
            misfit = self.fitted(current) - log_U[:, active]
            moved, predicted = problem.step(current, misfit, damping)
            moved, feasible = problem.close_gaps(moved, max_steps=5)
            after = np.where(feasible, self.score(moved, log_U[:, active]), np.inf)

            # Keep a step that helps. Damp less if it did as well as predicted, more if not.
            gain, predicted_gain = before - after, before - predicted
            better = gain > 0
            trials.assign(active[better], moved.select(better))
            score[active[better]] = after[better]
            good, very_good = gain > 0.25 * predicted_gain, gain > 0.7 * predicted_gain
            dampings[active] *= np.where(better & good, np.where(very_good, 0.1, 1), 8)

            tolerance = 1e-10 * before + 1e-11 * np.sqrt(before) + 1e-22
            stationary = feasible & (np.abs(predicted_gain) < tolerance)
            # A heavily damped step predicts no gain anywhere, and so proves nothing.
            # Such a trial gets one fresh start, with light damping.
            converged[active[stationary & (damping < 1e4)]] = True
            retry = stationary & (damping >= 1e4) & ~retried[active]
            retried[active[retry]], dampings[active[retry]] = True, 0.03 * before[retry]
            np.minimum.at(group_best, group[active], score[active])
            behind = score[active] - group_best[group[active]]
            full_steps = (damping < 0.01 * before) | (iteration > 15)
            abandoned = full_steps & (behind > 100 * np.abs(predicted_gain))
            active = active[retry | ~(stationary | abandoned | (damping > 1e9))]
        return Minima(trials, score, converged)

    def select(self, which: Indices) -> "Problem":
        """The problem for some of the trials."""
        if self.C.ndim == 1:
            return self
        C, low, high = (x[:, which] for x in (self.C, self.low, self.high))
        return replace(self, C=C, low=low, high=high)

    def close_gaps(self, trials: Trials, max_steps: int) -> tuple[Trials, Mask]:
        """The nearest trials that obey the model from year to year, and which were found."""
        trials = Trials(trials.theta.copy(), trials.P.copy())
        feasible = np.zeros(trials.P.shape[1], dtype=bool)
        active, current = np.arange(feasible.size), trials
        for steps in range(max_steps + 1):
            P, P_next = current.P, self.select(active).predict(current)[0]
            gap = np.max(np.abs(P_next - P[1:]) / np.maximum(P[1:], P[:-1]), axis=0)
            feasible[active] = gap < _GAP_TOLERANCE
            active = active[(gap >= _GAP_TOLERANCE) & (gap < 100)]
            if steps == max_steps or not active.size:
                break
            current, _ = self.select(active).step(trials.select(active), 0.0, damping=0.01)
            trials.assign(active, current)
        return trials, feasible

    def _linearise(self, trials: Trials) -> Floats:
        """The change in each year's P, as a linear function of a step in the free parameters."""
        P, (P_next, r, C) = trials.P, self.predict(trials)
        change = np.zeros((len(P), 4, P.shape[1]))
        change[1:, 0] = C  # for a step in ln MSY
        change[1:, 1] = P_next - P[:-1]  # in ln r
        change[0, 2] = P[0]  # in the first year's ln P
        change[1:, 3] = P_next - P[1:]  # and with no step, to close the gaps
        carried = 1 + surplus_slope(P[:-1], r, 1.0, self.model)
        for t in range(len(P) - 1):
            change[t + 1] += carried[t] * change[t]
        return change.transpose(1, 0, 2)[[*self._free, 3]]

    def step(
        self, trials: Trials, misfit: Floats | float, damping: Floats | float
    ) -> tuple[Trials, Floats]:
        """One damped step that shrinks `misfit`, ln(q B) - ln U, and the score it predicts."""
        (theta, P), free = trials, self._free
        theta_low, theta_high = (x.reshape(3, -1)[free] for x in (self.low, self.high))
        # The last stock may be next to nothing, so it is measured against the one before.
        scale = P.copy()
        scale[-1] = np.maximum(P[-2], P[-1])
        change = self._linearise(trials) / scale

        # To be made small: the misfit after the step, and the step itself, for damping.
        residuals = change[:, self.years]
        residuals -= residuals.mean(axis=1, keepdims=True)
        residuals[-1] += misfit
        identity = np.eye(free.size + 1, free.size)[..., None] * np.ones(P.shape[1])
        damped = np.concatenate([residuals, identity * np.sqrt(damping)], axis=1)

        # To be kept within bounds: the parameters, and the last stock.
        bounded = np.concatenate([identity, change[:, -1:]], axis=1)
        low = np.vstack([theta_low - theta[free], (COLLAPSED - P[-1]) / scale[-1]])
        high = np.vstack([theta_high - theta[free], np.full(P.shape[1], np.inf)])
        step, penalty = _bounded_least_squares(damped, bounded, low, high)

        theta = theta.copy()
        theta[free] = (theta[free] + step).clip(theta_low, theta_high)
        moved = P + scale * _evaluate(change, step)
        moved[0] = np.exp(theta[2])
        moved[1:-1] = np.maximum(moved[1:-1], 0.1 * P[1:-1])
        moved[-1] = np.maximum(moved[-1], COLLAPSED)
        return Trials(theta, moved), (_evaluate(residuals, step) ** 2).sum(axis=0) + penalty

    @cached_property
    def _free(self) -> Indices:
        """The rows of `theta` that may move."""
        return np.flatnonzero((self.low < self.high).reshape(3, -1).any(axis=1))


def _evaluate(functions: Floats, step: Floats) -> Floats:
    """The values of linear functions of a step."""
    return np.asarray(np.einsum("pn,pfn->fn", step, functions[:-1]) + functions[-1])


def _bounded_least_squares(
    residuals: Floats, bounded: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """The step with the least squared `residuals` that keeps `bounded` from `low` to `high`.

    A bound that is passed counts as a heavily weighted residual, until the same ones are
    passed twice running. The step still passes them very slightly; the second result is
    the penalty, which is what it takes off the sum of squares by doing so.
    """
    step, penalty = np.empty_like(residuals[:-1, 0]), np.empty(residuals.shape[-1])
    active: Indices = np.arange(penalty.size)
    under, over = bounded[-1] <= low + 1e-7, bounded[-1] >= high - 1e-7
    for _ in range(6):
        columns, passed = np.concatenate([residuals, bounded], axis=1), under | over
        excess = columns[:, -len(low) :]
        excess[-1] -= np.where(over, high, low)
        excess *= _PENALTY_WEIGHT * passed
        step[:, active] = found = _least_squares(columns)
        values = _evaluate(bounded, found)
        violation = _PENALTY_WEIGHT * (values - values.clip(low, high))
        penalty[active] = 2 * np.sum(violation**2, axis=0)
        under, over = values < low, values > high
        again = ((under | over) != passed).any(axis=0)
        if not again.any():
            break
        active, under, over = active[again], under[:, again], over[:, again]
        residuals, bounded, low, high = (
            x[..., again] for x in (residuals, bounded, low, high)
        )
    return step, penalty


def _least_squares(columns: Floats) -> Floats:
    """The step that minimises the sum of squares of linear functions, which it overwrites.

    It uses Gram-Schmidt, since slopes can differ by 1e10: too much for the normal equations.
    """
    size = len(columns) - 1
    projections = []
    for i in range(size):
        products = np.einsum("fn,pfn->pn", columns[i], columns[i:])
        projections.append(products[1:] / products[0])
        columns[i + 1 :] -= projections[i][:, None] * columns[i]
    step = np.ones((size + 1, columns.shape[-1]))
    for i in reversed(range(size)):
        step[i] = -(projections[i] * step[i + 1 :]).sum(axis=0)
    return step[:-1]
