"""The production fit: whether it finds the best optimum, and in how much CPU time."""

import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

import lobsterlib as ll
from benchmarks import Figure, production_reference
from lobsterbook.authoring import PEERS

SERIES = 500
# In log-likelihood. A 95% interval is 1.92 deep.
TOLERANCE = 0.001


def cpu_seconds(job: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return statistics.median(times)


def speed() -> Iterator[Figure]:
    pressure = np.r_[np.linspace(0.3, 0.1, 12), np.linspace(0.1, 0.2, 12)]
    biomass = ll.Production(0.39, 9100, "schaefer").project(f=pressure, start=3400)[:-1]
    index = biomass * np.random.default_rng(0).lognormal(0, 0.043, 24)
    cases = {"the shape of `abdat`": (pressure * biomass, index)}
    if (abdat := PEERS / "data" / "abdat.csv").exists():
        real = pd.read_csv(abdat)
        cases["`abdat` itself"] = real["catch"].to_numpy(), real["cpue"].to_numpy()
    for name, (catch, cpue) in cases.items():
        fit = partial(ll.fit_production, catch, cpue, "schaefer", estimate_b0=True)
        yield Figure(f"One production fit, {name}", 1e3 * cpu_seconds(fit), "ms")
        yield Figure(
            f"1,000 production refits, {name}", cpu_seconds(fit().bootstrap), "s", 0.2
        )


def optima() -> Iterator[Figure]:
    shortfalls, unsettled = [], 0
    for seed in range(SERIES):
        series = production_reference.simulate(seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ll.DoubtfulFit)
            [fit] = ll.fit_production_to_each(
                [(series.catch, series.cpue)], series.model, series.estimate_b0
            )
        n = np.isfinite(series.cpue).sum()
        best = production_reference.least_squares(series)
        shortfalls.append(n / 2 * np.log(n * fit.sigma**2 / best))
        unsettled += not fit.converged
    missed = sum(not x <= TOLERANCE for x in shortfalls)
    beaten = sum(1 for x in shortfalls if x < -TOLERANCE)
    name = f"Production fits that miss a slow search's best optimum, of {SERIES}"
    yield Figure(name, missed, "series", 0)
    yield Figure("... that find a better one", beaten, "series")
    yield Figure("... that do not converge", unsettled, "series", 0)


def state_space() -> Iterator[Figure]:
    """On the rock lobster series of JABBA's 77 CPU seconds, where that is present."""
    if not (path := PEERS / "data" / "polacheck_lobster.csv").exists():
        return
    real = pd.read_csv(path)
    priors = (0.1, 0.5), (1e5, 0.8326)
    fit = partial(
        ll.fit_state_space,
        real["catch"],
        real["cpue"],
        "schaefer",
        *priors,
        catch_error=0.1,
    )
    name = f"State-space fit to the rock lobster, {fit().effective_draws:,} effective draws"
    yield Figure(name, cpu_seconds(fit), "s", 5)


def measure() -> Iterator[Figure]:
    yield from speed()
    yield from state_space()
    yield from optima()
