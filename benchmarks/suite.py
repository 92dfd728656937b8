"""How long the tests take, with the site already built."""

import subprocess
import time
from collections.abc import Iterator

from benchmarks import Figure
from lobsterbook.authoring import ROOT


def measure() -> Iterator[Figure]:
    subprocess.run(["make", "book"], cwd=ROOT, check=True, capture_output=True)
    for target, most in ("test-quick", 60), ("test", 480):
        start = time.perf_counter()
        subprocess.run(["make", target], cwd=ROOT, check=True, capture_output=True)
        yield Figure(f"`make {target}`", time.perf_counter() - start, "s", most)
