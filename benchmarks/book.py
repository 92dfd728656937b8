"""A build from nothing, and the size of its pages."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks import Figure
from tools import ROOT, SITE


def _memory(process: psutil.Process) -> int:
    """Resident memory of the build and its kernels together."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            total += member.memory_info().rss
    return total


def measure() -> Iterator[Figure]:
    shutil.rmtree(SITE.parent, ignore_errors=True)
    builder = Path(sys.executable).with_name("jupyter-book")
    start, peak = time.perf_counter(), 0
    build = psutil.Popen(
        [builder, "build", ROOT, "--warningiserror"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while build.poll() is None:
        peak = max(peak, _memory(build))
        time.sleep(0.2)
    if build.returncode:
        raise RuntimeError("The build failed; run `make book` to see why.")
    yield Figure("Build the book", time.perf_counter() - start, "s", 240)
    yield Figure("Peak memory of the build", peak / 1e9, "GB", 2)

    def size(page: Path) -> int:
        text = page.read_text(encoding="utf-8")
        images = [image for image in SITE.glob("_images/*") if image.name in text]
        return sum(file.stat().st_size for file in [page, *images])

    largest = max(map(size, SITE.glob("chapters/**/*.html")))
    yield Figure("Largest page, with its figures", largest / 1e6, "MB", 3)
