"""Helpers for the book's maintainers, shared by the tests and the benchmarks."""

import re
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
# Results and data from R packages, which are not distributed with the book.
PEERS = ROOT.parent / "shared" / "peers"


def notebooks() -> list[Path]:
    """Every notebook in reading order, so the appendix follows what it summarises."""
    chapters = ROOT / "chapters"
    return [chapters / "intro.ipynb", *sorted(chapters.glob("[!.]*/*.ipynb"))]


def solution_phrases() -> list[str]:
    """The longest run of plain words in each written solution, to search a copy for."""
    cells = [cell for path in notebooks() for cell in nbformat.read(path, 4).cells]
    written = [cell.source for cell in cells if 'class="solution"' in cell.source]
    return [
        max(re.findall(r"[A-Za-z][A-Za-z ,]+", text), key=len).strip() for text in written
    ]
