"""Rewrite the simulated data and answer checks, then rerun notebooks and store their outputs.

Usage: ``python -m tools.refresh [NOTEBOOK ...]``; with none named, all are run.
"""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from tools import ROOT, answer_keys, notebooks, simulated

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    # A stored widget has no kernel behind it; without it, viewers show its picture.
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    nbformat.write(notebook, path)


def main(names: list[str]) -> None:
    os.environ["TQDM_DISABLE"] = "1"
    for name, make in simulated.TABLES.items():
        make().to_csv(ROOT / "data" / f"{name}.csv", index=False, lineterminator="\n")
    for name, write in simulated.EXAMPLES.items():
        (ROOT / name).write_text(write(), encoding="utf-8", newline="\n")
    for chapter in answer_keys.chapters():
        target = ROOT / "data" / chapter / "checks.csv"
        target.write_text(answer_keys.to_csv(chapter), encoding="utf-8", newline="\n")
    for path in [Path(name) for name in names] or notebooks():
        start = time.perf_counter()
        refresh(path)
        print(f"{time.perf_counter() - start:5.1f} s  {path.parent.name}/{path.name}")


if __name__ == "__main__":
    main(sys.argv[1:])
