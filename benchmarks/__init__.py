"""Speed and size against the book's targets. Run ``python -m benchmarks [GROUP ...]``."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple


class Figure(NamedTuple):
    """One measurement, and the most that it should be."""

    name: str
    value: float
    unit: str
    target: float | None = None


def median_seconds(job: Callable[[], object], repeats: int = 5) -> float:
    """The median wall time of `job`, after one run to load what it imports."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])
