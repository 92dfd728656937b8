"""The ELEFAN search, on simulated samples of the same shape as two TropFishR examples."""

import time
import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

import lobsterlib as ll
from benchmarks import Figure, median_seconds
from lobsterlib._checks import Floats

# Samples, class edges, grid, window, and TropFishR 1.6.5's CPU seconds on the real example.
CASES = {
    "alba": (7, np.arange(1, 16), np.linspace(8, 15, 15), np.linspace(0.2, 3, 15), 5, 12.2),
    "synLFQ4": (
        25,
        np.arange(20, 93),
        np.linspace(70, 90, 11),
        np.linspace(0.3, 0.7, 9),
        11,
        37.6,
    ),
}


def _simulate(samples: int, edges: Floats, linf: float, k: float) -> ll.LengthFrequency:
    """Monthly samples of 1,000 from an unfished stock that recruits early in the year."""
    everyone = ll.KnifeEdge(0)
    growth, weight = ll.VonBertalanffy(linf, k), ll.WeightAtLength(1, 3)
    biology = growth, weight, 1.5 * k, everyone, everyone
    stock = ll.VirtualStock(*biology, season=(1, 2, 1, *[0] * 9), growth_cv=0.05)
    return ll.VirtualFishery(stock).length_samples(0, samples, 1000, edges)[0]


def _plain_loop(
    lengths: ll.LengthFrequency, linf: Floats, k: Floats, window: int
) -> Floats:
    """Each curve's best `elefan_score` over 40 trial anchors."""

    def best(growth: ll.VonBertalanffy) -> float:
        return max(ll.elefan_score(lengths, growth, a / 40, window) for a in range(40))

    return np.array([[best(ll.VonBertalanffy(x, y)) for x in linf] for y in k])


def measure() -> Iterator[Figure]:
    """The time and memory of the search, and how it compares with trial anchors."""
    warnings.simplefilter("ignore", ll.DoubtfulFit)
    for name, (samples, edges, linf, k, window, peer) in CASES.items():
        lengths = _simulate(samples, edges.astype(float), linf.mean(), k.mean())
        search = partial(ll.elefan, lengths, linf, window=window)
        loop = partial(_plain_loop, lengths, linf, k, window)
        seconds = median_seconds(partial(search, k))
        yield Figure(f"ELEFAN, the shape of `{name}`", 1e3 * seconds, "ms", 10 * peer)
        start, scores = time.perf_counter(), loop()
        yield Figure(
            "... `elefan_score` at 40 anchors a curve", time.perf_counter() - start, "s"
        )
        worse = scores < search(k).surface.to_numpy() - 1e-9
        yield Figure("... cells where that loop misses the best", 100 * worse.mean(), "%")

        larger = partial(search, np.linspace(k[0], k[-1], 10 * k.size))
        yield Figure(
            "... ten times the grid", median_seconds(larger) / seconds, "times as long"
        )
        tracemalloc.start()
        larger()
        yield Figure(
            "... its peak allocation", tracemalloc.get_traced_memory()[1] / 1e6, "MB", 1000
        )
        tracemalloc.stop()
