"""The file readers at their size limit."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks import Figure

ROWS = 1_000_000
READ = """
import re, sys, time, warnings, lobsterlib
warnings.simplefilter("ignore")
start = time.perf_counter()
getattr(lobsterlib, sys.argv[1])(sys.argv[2])
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(time.perf_counter() - start, int(peak) / 1e6)
"""


def measure() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    days = (
        pd.date_range("2010", periods=3650)
        .strftime("%d/%m/%Y")
        .to_numpy()[rng.integers(0, 3650, ROWS)]
    )
    logbook = {
        "Captura": rng.poisson(40, ROWS),
        "Esfuerzo": rng.uniform(1, 999, ROWS).round(4),
    }
    animals = {
        "Sexo": rng.choice(["M", "H"], ROWS),
        "Talla": rng.normal(95, 12, ROWS).round(1),
    }
    with TemporaryDirectory() as folder:
        for reader, columns in ("read_catch_effort", logbook), ("read_lengths", animals):
            path = Path(folder) / "rows.csv"
            pd.DataFrame({"Fecha": days, **columns}).to_csv(
                path, sep=";", decimal=",", index=False
            )
            output = subprocess.check_output([sys.executable, "-c", READ, reader, path])
            seconds, memory = map(float, output.split())
            yield Figure(f"`{reader}`, a million rows", seconds, "s", 10)
            yield Figure("... its peak memory", memory, "GB", 1)
