"""The files that repeat what the notebooks scored, so that none can drift from them."""

import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
import pandas as pd

from lobsterbook.authoring import ROOT
from lobsterlib._display import Table
from lobsterlib.teaching import BookScores
from lobsterlib.teaching.scorecard.rows import as_text
from lobsterlib.teaching.scorecard.summary import saved_scores

CHAPTERS = ROOT / "chapters"
# A chapter's closing page asks for a table with these two comments.
_BLOCK = re.compile(
    r"(<!-- scorecard: (\w+) -->\n).*?(<!-- end of scorecard -->)", re.DOTALL
)


def _markdown(table: Table) -> str:
    rule = ["---" if i in table.words else "--:" for i in range(len(table.headings))]
    rows = [[re.sub(r"([|$<])", r"\\\1", cell) for cell in row] for row in table.rows]
    return "".join(f"| {' | '.join(row)} |\n" for row in [table.headings, rule, *rows])


def files() -> Iterator[tuple[Path, str]]:
    """Each such file, and what it should hold."""
    scores = BookScores(CHAPTERS)
    for paper, found in saved_scores(CHAPTERS).items():
        rows = [(id, as_text(value), notebook) for id, (value, notebook) in found.items()]
        frame = pd.DataFrame(rows, columns=["id", "value", "notebook"])
        yield (
            ROOT / "data" / paper / "recomputed.csv",
            frame.to_csv(index=False, lineterminator="\n"),
        )
    yield (
        CHAPTERS / "appendix/scorecard.csv",
        scores.to_frame().to_csv(index=False, lineterminator="\n"),
    )
    for page in sorted(CHAPTERS.glob("*/checking.ipynb")):
        notebook = nbformat.read(page, 4)
        for cell in notebook.cells:
            cell.source = _BLOCK.sub(
                lambda m: f"{m[1]}\n{_markdown(scores.headlines(m[2]))}\n{m[3]}",
                cell.source,
            )
        yield page, nbformat.writes(notebook) + "\n"
