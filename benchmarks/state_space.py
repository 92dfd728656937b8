"""The state-space fit, with its default settings, on simulated stocks of the awkward kinds.

Each fit gets the first of these verdicts that applies.

- absurd: MSY is out by over ten times, and the fit does not say that the prior limits it.
- refused: there is no fit, or it failed a check, so that a report would give no status.
- right: for both MSY and the last B / Bmsy, the 95% interval holds the truth or the median
  is within a factor of 2. A limit of MSY that is named as the prior's is taken as no limit.
- wrong: any other.
"""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import lobsterlib as ll
from benchmarks import Figure, awkward_stocks
from lobsterlib.errors import InputError, ignoring_doubts

SEEDS, PROCESS_ERROR = 40, 0.05


class Outcome(NamedTuple):
    """A verdict, and whether the plain 95% intervals held MSY and the last B / Bmsy."""

    verdict: str
    seconds: float
    covered: tuple[bool, ...] = ()


def judge(kind: str, seed: int, draws: int = 4000) -> Outcome:
    stock = awkward_stocks.simulate(kind, seed, PROCESS_ERROR)
    start = time.process_time()
    try:
        with ignoring_doubts():
            fit = ll.fit_state_space(stock.catch, stock.cpue, draws=draws)
    except InputError:
        return Outcome("refused", time.process_time() - start)
    seconds = time.process_time() - start

    truth = np.array([stock.msy, stock.biomass[-2] / (stock.k / math.e)])
    points = fit.draws[["msy", "b_over_bmsy"]].quantile([0.025, 0.5, 0.975])
    low, median, high = points.to_numpy()
    covered = (low <= truth) & (truth <= high)
    factor = np.maximum(median / truth, truth / median)
    named = ("upper msy" if stock.msy > fit.msy else "lower msy") in fit.prior_limits
    if factor[0] > 10 and not named:
        return Outcome("absurd", seconds)
    if fit.failed_checks:
        return Outcome("refused", seconds)
    right = (covered | (factor <= 2) | [named, False]).all()
    return Outcome("right" if right else "wrong", seconds, tuple(covered))


def measure() -> Iterator[Figure]:
    seconds = []
    for kind in awkward_stocks.KINDS:
        outcomes = [judge(kind, seed) for seed in range(SEEDS)]
        seconds += [x.seconds for x in outcomes]
        for verdict, name in {
            "right": f"State-space fits to {SEEDS} {kind} stocks: right",
            "refused": "... refused, or status withheld",
            "wrong": "... wrong",
            "absurd": "... absurd",
        }.items():
            share = 100 * sum(x.verdict == verdict for x in outcomes) / SEEDS
            yield Figure(name, share, "%", 0 if verdict == "absurd" else None)
        if covered := [x.covered for x in outcomes if x.covered]:
            for name, share in zip(
                ("MSY", "B/Bmsy"), np.mean(covered, axis=0), strict=True
            ):
                yield Figure(
                    f"... of those given, 95% intervals that hold {name}", 100 * share, "%"
                )
    yield Figure("Median state-space fit, in CPU time", float(np.median(seconds)), "s")
    yield Figure("Slowest state-space fit, in CPU time", max(seconds), "s", 5)
