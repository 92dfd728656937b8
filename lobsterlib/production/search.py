"""The global search of the production fit: where to start the optimiser, and what to keep.

The score can have several local minima. So the search lays out a grid of stocks that
survive the catches, and starts the optimiser from the best in each region of the grid.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.production.model import PEAK, Shape, run_forward
from lobsterlib.production.multiple_shooting import (
    COLLAPSED,
    Indices,
    Mask,
    Minima,
    Problem,
    Trials,
    concatenate,
)

# The grid's values of r, and of the first year's B / B0. A fast-growing stock overshoots its
# capacity, which makes narrow minima, so r is evenly spaced at that end.
_R = np.r_[np.geomspace(0.005, 0.5, 12)[:-1], np.linspace(0.5, 2, 13)]
_FINE_R = np.r_[np.geomspace(0.005, 0.5, 34)[:-1], np.linspace(0.5, 2, 37)]
_P0 = np.array([0.02, 0.06, 0.15, 0.3, 0.5, 0.75, 1, 1.25, 1.5])
# How far its MSYs are above the least that survives, as a share of that.
_MARGINS = np.exp(np.r_[-30, -22:-8:1.0, -8:3:0.5, 3:10:1.5])
# The borders of its regions.
_R_BORDERS = np.log([0.02, 0.07, 0.2, 0.45, 0.8, 1.2, 1.55, 1.8, 1.95])
_P0_BORDERS = np.log([0.1, 0.4, 0.9, 1.2])
# Series searched together, which bounds the memory used.
_BATCH = 500


class Search:
    """Finds the best stocks for the catches `C`, given catch rates in `years`."""

    def __init__(self, C: Floats, years: Indices, model: Shape, estimate_b0: bool) -> None:
        self.P0 = _P0 if estimate_b0 else np.ones(1)
        # Of MSY, r and the first year's B / B0.
        low, high = (
            (C.mean() / 100, _R[0], self.P0[0]),
            (C.max() * 100, _R[-1], self.P0[-1]),
        )
        self.problem = Problem(C, years, model, np.log(low), np.log(high))
        self.n_parameters = 3 if estimate_b0 else 2

    def freed(self) -> "Search":
        """The same search, with the first stock estimated."""
        return Search(self.problem.C, self.problem.years, self.problem.model, True)

    def starts(self, log_U: Floats) -> Trials:
        """The best stock in each of the best regions, for one centred column `log_U`."""
        best, score = self._best_by_group(self._grid, log_U, _region(self._grid))
        wanted = self._near_best(score)[:, 0]
        wanted[score[:, 0].argsort()[:10]] = True
        return self._grid.select(best[wanted, 0])

    @np.errstate(all="ignore")  # a trial that overflows gets an infinite score
    def refit(self, minima: Minima, log_U: Floats) -> Minima:
        """The best stock for each row of `log_U`, a series like the one with these `minima`."""
        grid = concatenate(self._grid, minima.trials)
        found = []
        for first in range(0, len(log_U), _BATCH):
            batch = _centred(log_U[first : first + _BATCH].T)
            best, score = self._best_by_group(grid, batch, _region(grid))
            region, series = np.nonzero(self._near_best(score))
            starts = grid.select(best[region, series])
            found.append(_lowest(self.problem, starts, batch[:, series], series))
        return _joined(found)

    @np.errstate(all="ignore")
    def given_msy(self, minima: Minima, msy: Floats, log_U: Floats) -> Minima:
        """The best stock with MSY held at each value. Its score is infinite if none lives.

        Here r has no lower bound, which would otherwise rule out a small MSY by itself.
        """
        log_U = _centred(log_U[:, None])
        low, high = self.problem.low, self.problem.high
        held = replace(self.problem, low=np.r_[high[0], -100, low[2]])
        # A grid misses stocks that barely survive, so borrow good fits from a nearby MSY.
        _, r_and_P0 = np.unique(self._grid.theta[1:], axis=1, return_inverse=True)
        best, _ = self._best_by_group(self._grid, log_U, r_and_P0.ravel())
        ridge = concatenate(minima.trials, self._grid.select(best.ravel()))
        found = []
        for values in np.array_split(np.log(msy.clip(1e-9, 1e9)), 1 + msy.size // 50):
            starts, group = _grouped([self._starts_at(x, ridge, log_U) for x in values])
            found.append(_lowest(held, starts, log_U.repeat(group.size, axis=1), group))
        return _joined(found)

    @np.errstate(all="ignore")
    def vast_score(self, log_U: Floats) -> float:
        """The best score on a fine grid of stocks with the largest MSY of the search."""
        low, high = self.problem.low, self.problem.high
        grid = self._survivors(
            high[0], np.log(_FINE_R)[:, None], np.linspace(low[2], high[2], 60)
        )
        return float(self.problem.score(grid, _centred(log_U[:, None])).min())

    def at_bounds(self, theta: Floats) -> tuple[Mask, Mask]:
        """Which parameters are at the lower edge of the search, and which at the upper."""
        low, high = self.problem.low, self.problem.high
        free = low < high
        return (free & (low + 1e-3 > theta.T)).T, (free & (high - 1e-3 < theta.T)).T

    def _starts_at(self, log_msy: float, ridge: Trials, log_U: Floats) -> Trials:
        """Starts with this MSY: the best fit, its nearest on the `ridge`, and a grid's best."""
        starts = ridge.select(np.r_[0, np.abs(ridge.theta[0] - log_msy).argsort()[:6]])
        starts.theta[0] = log_msy
        B0 = self.problem.C.sum() * np.geomspace(1, 100, 25)
        slow = np.exp(log_msy) / (B0 * PEAK[self.problem.model])
        log_r = np.log(np.r_[slow[slow < _R[0]], _FINE_R])
        grid = self._survivors(np.array(log_msy), log_r[:, None], np.log(self.P0))
        if not grid.theta.size:
            return starts
        best, score = self._best_by_group(grid, log_U, _region(grid))
        return concatenate(starts, grid.select(best[score[:, 0].argsort()[:6], 0]))

    def _near_best(self, score: Floats) -> Mask:
        """The regions (rows) within about 6 of the best in log-likelihood."""
        return np.asarray(score <= (1 + 12 / self.problem.years.size) * score.min(axis=0))

    @cached_property
    def _grid(self) -> Trials:
        """For each r and first stock, MSYs from barely surviving to barely fished."""
        log_r, log_P0 = np.log(_R)[:, None, None], np.log(self.P0)[:, None]
        low, high = self.problem.low[0], self.problem.high[0]
        # Find the least ln MSY that survives, by dividing its range again and again.
        parts = 4 if self.P0.size > 1 else 16
        least, width = np.full((_R.size, self.P0.size, 1), high), high - low
        while width > 1e-9:
            width /= parts
            tried = least - width * np.arange(1, parts)
            survives = self._paths(tried, log_r, log_P0)[..., -1] >= COLLAPSED
            least = np.where(survives, tried, least).min(axis=-1, keepdims=True)
        return self._survivors(np.minimum(least + np.log1p(_MARGINS), high), log_r, log_P0)

    def _paths(self, log_msy: Floats, log_r: Floats, log_P0: Floats) -> Floats:
        """B / B0 for each stock, run forward under the catches, with the years last."""
        model, r = self.problem.model, np.exp(log_r)
        B0 = np.exp(log_msy) / (r * PEAK[model])
        B = run_forward(np.exp(log_P0) * B0, r, B0, model, self.problem.C)
        return np.asarray(B / B0[..., None])

    def _survivors(self, log_msy: Floats, log_r: Floats, log_P0: Floats) -> Trials:
        """The combinations of these parameters whose stocks survive the catches."""
        theta = np.reshape(np.broadcast_arrays(log_msy, log_r, log_P0), (3, -1))
        P = self._paths(*theta).T
        return Trials(theta, P).select(P[-1] >= COLLAPSED)

    def _best_by_group(
        self, grid: Trials, log_U: Floats, group: Indices
    ) -> tuple[Indices, Floats]:
        """Each group's best trial (rows) for each series (columns), and its score.

        The score's square is multiplied out, so that one matrix product gives every pair.
        """
        fitted = self.problem.fitted(grid)
        best, least = [], []
        for members in (np.flatnonzero(group == x) for x in np.unique(group)):
            log_qB = fitted[:, members]
            score = np.sum(log_qB**2, axis=0) - 2 * log_U.T @ log_qB
            best.append(members[score.argmin(axis=1)])
            least.append(score.min(axis=1))
        return np.array(best), (np.array(least) + np.sum(log_U**2, axis=0)).clip(1e-12)


@np.errstate(all="ignore")
def local_minima(searches: list[Search], log_U: list[Floats]) -> list[Minima]:
    """For each search, the minima reached from its best regions, with the lowest first.

    The searches may differ only in their catches. They are optimised together, since a step
    for hundreds of trials costs little more than a step for ten.
    """
    columns = [_centred(x[:, None]) for x in log_U]
    starts, group = _grouped([x.starts(y) for x, y in zip(searches, columns, strict=True)])
    each = [(x.problem.C, x.problem.low, x.problem.high) for x in searches]
    C, low, high = map(np.column_stack, zip(*each, strict=True))
    problem = replace(searches[0].problem, C=C, low=low, high=high).select(group)
    minima = problem.minimise(starts, np.hstack(columns)[:, group], group)
    order = _ranked(minima)[: np.isfinite(minima.score).sum()]
    return [minima.select(order[group[order] == i]) for i in range(len(searches))]


def _centred(log_U: Floats) -> Floats:
    return np.asarray(log_U - log_U.mean(axis=0))


def _region(grid: Trials) -> Indices:
    """The number of the region that each trial is in."""
    _, log_r, log_P0 = grid.theta
    row, column = _R_BORDERS.searchsorted(log_r), _P0_BORDERS.searchsorted(log_P0)
    return np.asarray(row * (_P0_BORDERS.size + 1) + column)


def _grouped(parts: list[Trials]) -> tuple[Trials, Indices]:
    """All the trials, and the number of the part that each came from."""
    sizes = [x.theta.shape[1] for x in parts]
    return concatenate(*parts), np.repeat(np.arange(len(parts)), sizes)


def _ranked(minima: Minima) -> Indices:
    """The best first. Of two that differ only by rounding, the one that converged."""
    return np.argsort(np.where(minima.converged, 1, 1 + 1e-7) * (minima.score + 1e-18))


def _lowest(problem: Problem, starts: Trials, log_U: Floats, group: Indices) -> Minima:
    """The lowest minimum that the starts of each group reach."""
    minima = problem.minimise(starts, log_U, group)
    order = _ranked(minima)
    return minima.select(order[np.unique(group[order], return_index=True)[1]])


def _joined(parts: list[Minima]) -> Minima:
    trials, score, converged = zip(*parts, strict=True)
    return Minima(concatenate(*trials), np.concatenate(score), np.concatenate(converged))
