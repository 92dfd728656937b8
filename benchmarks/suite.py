"""How long the tests take."""

import subprocess
import time
from collections.abc import Iterator

from benchmarks import Figure
from lobsterbook.authoring import ROOT


def measure() -> Iterator[Figure]:
    for target in "test-quick", "test":
        start = time.perf_counter()
        subprocess.run(["make", target], cwd=ROOT, check=True, capture_output=True)
        yield Figure(f"`make {target}`", time.perf_counter() - start, "s")
