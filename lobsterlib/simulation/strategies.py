"""Management strategies, which see only the logbooks, and the assessments that they make.

A strategy reassesses every replicate in every year, which is thousands of fits. So Leslie's
method and Fox's model are fitted here to all the replicates at once. Tests compare them with
`leslie` and `fit_production`.
"""

from dataclasses import dataclass, field

import numpy as np

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.biology.mortality import baranov
from lobsterlib.production.model import PEAK, surplus

FORTNIGHTS = 26  # in a year
OPEN = 8  # of them make the season


@dataclass(frozen=True, eq=False)
class Logbooks:
    """All that a manager is told in `evaluate_strategy`.

    Attributes
    ----------
    catch, weight, effort
        The catch in numbers and in weight, and the effort. Past seasons are by replicate,
        year and fortnight; the present one is by replicate and fortnight.
    """

    catch: Floats
    weight: Floats
    effort: Floats


class Strategy:
    """What `evaluate_strategy` asks of a manager. It works on a copy, which may keep state."""

    def begin(self, past: Logbooks) -> None:
        """Take over the fishery."""

    def most_effort(self) -> float:
        """The most effort allowed, as a multiple of that before the manager took over."""
        return 3.0

    def open(self, past: Logbooks) -> Floats | None:
        """The season's quota in numbers, or None to let the effort decide."""
        return None

    def revise(self, season: Logbooks, quota: Floats) -> Floats:
        """The quota, in the light of the fortnights so far."""
        return quota


@dataclass
class ConstantEffort(Strategy):
    """Hold effort at a `share` of what it was when the manager took over."""

    share: float = 1.0

    def __post_init__(self) -> None:
        _checks.number("share", self.share, at_least=0.01, at_most=10)

    def most_effort(self) -> float:
        return self.share


@dataclass
class FixedQuota(Strategy):
    """Take a `share` of the last five years' average catch, and never revise it."""

    share: float = 1.0

    def __post_init__(self) -> None:
        _checks.number("share", self.share, at_least=0, at_most=10)

    def begin(self, past: Logbooks) -> None:
        self._quota = self.share * past.catch[:, -5:].sum(axis=2).mean(axis=1)

    def open(self, past: Logbooks) -> Floats:
        return np.asarray(self._quota)


@dataclass
class InSeasonRule(Strategy):
    r"""Set the quota from past seasons' depletion, and correct it as catch rates come in.

    .. math:: U = q\,(N_0 - x)

    :math:`U` is the catch rate, :math:`N_0` the opening stock and :math:`x` the catch so far.

    Parameters
    ----------
    f
        The target fishing mortality, over the whole season.
    m
        The natural mortality that the manager believes in, per year.
    trigger
        How far the catch rate must be from that expected, as a share, to change the quota.
        The quota then changes in proportion to the stock that the catch rates imply.
    checks
        The fortnights after which the catch rate is checked, from 1 to 7.
    seasons
        How many past seasons are pooled to estimate catchability. If they show no
        depletion, last season is taken to have hit the target.
    """

    f: float
    m: float
    trigger: float = field(default=0.2, kw_only=True)
    checks: tuple[int, ...] = field(default=(1, 4), kw_only=True)
    seasons: int = field(default=5, kw_only=True)

    def __post_init__(self) -> None:
        _checks.number("f", self.f, at_least=1e-6, at_most=50)
        _checks.number("m", self.m, at_least=0, at_most=50)
        _checks.number("trigger", self.trigger, at_least=0)
        self.seasons = _checks.integer("seasons", self.seasons, at_least=1)
        checks = _checks.array("checks", self.checks).ravel()
        self.checks = tuple(_checks.integer("checks", x, 1, OPEN - 1) for x in checks)

    def open(self, past: Logbooks) -> Floats:
        recent = (a[:, -self.seasons :] for a in (past.catch, past.weight, past.effort))
        x, U = self._axes(Logbooks(*recent))
        q = shared_catchability(x, U)
        self._q = np.where(q > 0, q, self.f / past.effort[:, -1].sum(axis=1))
        self._N0 = opening_stock(x[:, -1], U[:, -1], self._q)
        return self._allowed()

    def revise(self, season: Logbooks, quota: Floats) -> Floats:
        if season.catch.shape[1] not in self.checks:
            return quota
        x, U = self._axes(season)
        expected = self._q * (self._N0 - x.mean(axis=1))
        triggered = np.abs(U.mean(axis=1) - expected) > self.trigger * expected
        self._N0 = np.where(triggered, opening_stock(x, U, self._q), self._N0)
        return self._allowed()

    def _axes(self, log: Logbooks) -> tuple[Floats, Floats]:
        return depletion_axes(log.catch, log.catch / log.effort, self.m / FORTNIGHTS)

    def _allowed(self) -> Floats:
        """The catch that the target F would take from the estimated opening stock."""
        return np.asarray(self._N0 * baranov(1, self.f, self.m * OPEN / FORTNIGHTS))


@dataclass
class ControlRule(Strategy):
    r"""Fit Fox's production model every year, and set the quota by a sliding rule.

    .. math:: \text{quota} = \text{share} \times s\,r B, \qquad
              s = \frac{B / B_0 - \text{closed}}{\text{healthy} - \text{closed}}

    :math:`B` is the fitted stock, :math:`B_0` its unfished size and :math:`r` the harvest
    rate for MSY. :math:`s` is held between 0 and 1.

    The model is fitted to the catches in weight, and the catch rates of each season's first
    fortnight.

    Parameters
    ----------
    share
        The harvest rate in a healthy stock, as a share of the one that the fit gives for MSY.
    closed, healthy
        Shares of the fitted unfished stock. Between the two the harvest rate slides, from
        nothing to its full value.
    """

    share: float = 0.75
    closed: float = field(default=0.1, kw_only=True)
    healthy: float = field(default=0.4, kw_only=True)

    def __post_init__(self) -> None:
        _checks.number("share", self.share, at_least=0, at_most=10)
        _checks.number("closed", self.closed, at_least=0, below=1)
        _checks.number("healthy", self.healthy, above=self.closed, at_most=1)

    def begin(self, past: Logbooks) -> None:
        self._fit = RunningProduction(past.weight.sum(axis=2).mean(axis=1))

    def open(self, past: Logbooks) -> Floats:
        landed, cpue = past.weight.sum(axis=2), past.weight[..., 0] / past.effort[..., 0]
        for year in range(self._fit.years, landed.shape[1]):
            self._fit.add(landed[:, year], cpue[:, year])
        r, B0, B = self._fit.best()
        s = np.interp(B / B0, [self.closed, self.healthy], [0, 1])
        mean_weight = landed[:, -1] / past.catch[:, -1].sum(axis=1)
        return np.asarray(self.share * s * r * B / mean_weight)  # Fox's Fmsy is r


def depletion_axes(catch: Floats, cpue: Floats, m: float) -> tuple[Floats, Floats]:
    """Leslie's x and U, for periods along the last axis, with natural deaths undone.

    `m` is the mortality of one period. Then U = q (N0 - x), as if none died naturally.
    """
    survival = np.exp(-m * (np.arange(catch.shape[-1]) + 0.5))
    removed = catch / survival
    return removed.cumsum(axis=-1) - removed / 2, cpue / survival


def shared_catchability(x: Floats, U: Floats) -> Floats:
    """The q of parallel Leslie lines, one for each season along the middle axis."""
    x = x - x.mean(axis=-1, keepdims=True)
    return np.asarray(-(x * U).sum(axis=(1, 2)) / (x * x).sum(axis=(1, 2)))


def opening_stock(x: Floats, U: Floats, q: Floats) -> Floats:
    """N0, from one season's points and the slope of its line."""
    return np.asarray((x + U / q[:, None]).mean(axis=-1))


class RunningProduction:
    r"""Fox's model, fitted on a grid of r and MSY as the years come in.

    .. math:: B_{t+1} = B_t + r B_t \ln(B_0 / B_t) - C_t

    Every candidate stock starts unfished and is run on under the catches. Its errors are
    added to running totals, so a new year costs one step and not a new search.
    """

    def __init__(self, mean_catch: Floats) -> None:
        r, msy = np.meshgrid(np.geomspace(0.05, 1.5, 12), np.geomspace(0.15, 4, 100))
        self._r = r.ravel()
        self._B0 = np.outer(mean_catch, msy.ravel() / (self._r * PEAK["fox"]))
        self._B = self._B0.copy()
        self._sum, self._squares = np.zeros((2, *self._B.shape))
        self.years = 0

    def add(self, catch: Floats, cpue: Floats) -> None:
        """A year's catch, and the catch rate at its start."""
        # A candidate that the catches have emptied gets errors from which it never recovers.
        B = np.maximum(self._B, 1e-30 * self._B0)
        log_ratio = np.log(cpue[:, None] / B)
        self._sum += log_ratio
        self._squares += log_ratio**2
        self._B = B + surplus(B, self._r, self._B0, "fox") - catch[:, None]
        self.years += 1

    def best(self) -> tuple[Floats, Floats, Floats]:
        """The r, B0 and present stock of each fishery's best candidate."""
        residual_ss = self._squares - self._sum**2 / self.years  # about the best ln q
        chosen = np.where(self._B > 0, residual_ss, np.inf).argmin(axis=1)
        rows = np.arange(chosen.size)
        return self._r[chosen], self._B0[rows, chosen], self._B[rows, chosen].clip(0)
