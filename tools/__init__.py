"""Helpers for the book's maintainers, shared by the tests and the benchmarks."""

from pathlib import Path

ROOT = Path(__file__).parent.parent
SITE = ROOT / "_build" / "html"
# Results and data from R packages, which are not distributed with the book.
PEERS = ROOT.parent / "shared" / "peers"


def notebooks() -> list[Path]:
    """Every notebook in reading order, so the appendix follows what it summarises."""
    return sorted((ROOT / "chapters").glob("*/*.ipynb"))
