"""A build from nothing, a rebuild after one edit, and the size of the pages."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import psutil

from benchmarks import Figure
from lobsterbook.authoring import ROOT

EDITED = "chapters/01-laysan/3-intervals.ipynb"


def _memory(process: psutil.Process) -> int:
    """Resident memory of the build and its kernels together."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            total += member.memory_info().rss
    return total


def _build(book: Path) -> tuple[float, int]:
    """The seconds that a build takes, and its peak memory."""
    builder = Path(sys.executable).with_name("jupyter-book")
    start, peak = time.perf_counter(), 0
    build = psutil.Popen(
        [builder, "build", book, "--warningiserror"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while build.poll() is None:
        peak = max(peak, _memory(build))
        time.sleep(0.2)
    if build.returncode:
        raise RuntimeError("The build failed; run `make book` to see why.")
    return time.perf_counter() - start, peak


def _largest_page(site: Path) -> int:
    def size(page: Path) -> int:
        text = page.read_text(encoding="utf-8")
        images = [image for image in site.glob("_images/*") if image.name in text]
        return sum(file.stat().st_size for file in [page, *images])

    return max(map(size, site.glob("chapters/**/*.html")))


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        book = Path(folder)
        for name in "chapters", "data":
            shutil.copytree(ROOT / name, book / name)
        for settings in ROOT.glob("_*.yml"):
            shutil.copy(settings, book)
        seconds, peak = _build(book)
        yield Figure("Build the book from nothing", seconds, "s")
        yield Figure("Peak memory of the build", peak / 1e9, "GB", 2)
        yield Figure(
            "Largest page, with its figures",
            _largest_page(book / "_build/html") / 1e6,
            "MB",
            3,
        )

        notebook = nbformat.read(book / EDITED, 4)
        notebook.cells.append(nbformat.v4.new_code_cell("print('edited')"))
        nbformat.write(notebook, book / EDITED)
        yield Figure("Rebuild after editing one notebook's code", _build(book)[0], "s")
