"""The authors' tools. They work on a checkout, and not on an installed copy."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
# Results and data from R packages, which are not distributed with the book.
PEERS = ROOT.parent / "shared" / "peers"


def notebooks() -> list[Path]:
    """Every notebook in reading order, so the appendix follows what it summarises."""
    chapters = ROOT / "chapters"
    return [chapters / "intro.ipynb", *sorted(chapters.glob("[!.]*/*.ipynb"))]
