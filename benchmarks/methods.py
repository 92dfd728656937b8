"""The library on its own."""

import subprocess
import sys
from collections.abc import Iterator

import lobsterlib as ll
from benchmarks import Figure, median_seconds


def measure() -> Iterator[Figure]:
    command = [sys.executable, "-c", "import lobsterlib"]
    seconds = median_seconds(lambda: subprocess.run(command, check=True))
    yield Figure("Start Python and `import lobsterlib`", seconds, "s", 1)

    log = ll.datasets.load("laysan/daily_catch")
    fit = ll.leslie(log["legal"], log["effort"], rho="one-step")
    yield Figure("Leslie bootstrap, 2,000 refits", median_seconds(fit.bootstrap), "s")
