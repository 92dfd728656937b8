"""The released book's build and tests, as a yardstick for the machine."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import Figure
from lobsterbook.authoring import ROOT
from lobsterbook.authoring.history import unpack_release


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        book = Path(folder) / "book"
        unpack_release(book)
        if (references := ROOT.parent / "shared").is_dir():  # for the comparisons with R
            (book.parent / references.name).symlink_to(references)

        def make(target: str) -> float:
            start = time.perf_counter()
            command = ["make", target, f"PYTHON={sys.executable}"]
            done = subprocess.run(command, cwd=book, capture_output=True, text=True)
            if done.returncode:
                said = (done.stdout + done.stderr)[-2000:]
                raise RuntimeError(f"The release's `make {target}` failed:\n{said}")
            return time.perf_counter() - start

        make("install")
        for target in "book", "test":
            yield Figure(f"The release's `make {target}`", make(target), "s", None)
