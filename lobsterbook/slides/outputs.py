"""Finding a figure, a table or a number among a chapter's stored outputs."""

import base64
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from pathlib import Path
from typing import Any

from lobsterlib._display import Table

NUMBER = r"\d+(?:[,.]\d+)*"
_VALUE = rf"(?<![\d.,])([-+−]?{NUMBER}(?:%| × 10[⁻⁰¹²³⁴-⁹]+)?|unbounded)"


@dataclass(frozen=True)
class Picture:
    """A PNG, with its alt text and caption."""

    png: bytes
    alt: str
    caption: str = ""


@dataclass(frozen=True)
class Cell:
    """A code cell, with the prose of its section that comes before it."""

    page: str
    stored: dict[str, Any]
    lead_in: str

    @property
    def name(self) -> str:
        return f"{self.page}/{self.stored.get('id')}"

    def _outputs(self, kind: str) -> list[str]:
        """The cell's outputs of one MIME type."""
        bundles = (output.get("data", {}) for output in self.stored["outputs"])
        return ["".join(data[kind]) for data in bundles if kind in data]

    def pictures(self) -> list[Picture]:
        """The cell's figures, with the alt text and caption of its metadata."""
        metadata = self.stored["metadata"].get("mystnb", {})
        alt = metadata.get("image", {}).get("alt", "")
        caption = metadata.get("figure", {}).get("caption", "")
        return [
            Picture(base64.b64decode(x), alt, caption) for x in self._outputs("image/png")
        ]

    def tables(self) -> list[Table]:
        """The cell's HTML tables."""
        found = re.findall(r"(?s)<table.*?</table>", "".join(self._outputs("text/html")))
        return [_read_table(html) for html in found]

    def text(self) -> str:
        """What it printed, and then its tables, a row a line, with `` | `` between cells."""
        lines = ["".join(output.get("text", "")) for output in self.stored["outputs"]]
        lines += [" | ".join(row) for table in self.tables() for row in table.rows]
        return re.sub(r"[^\S\n]+", " ", "\n".join(lines))

    def value(self, pattern: str) -> str:
        """The number that stands where `pattern` has ``#``. A ``*`` skips part of a line."""
        if pattern.count("#") != 1:
            raise ValueError(f"{pattern!r} needs one #, where the number stands.")
        parts = {"#": _VALUE, "*": r"[^|\n]*?"}
        search = "".join(parts.get(x) or re.escape(x) for x in pattern)
        found = set(re.findall(search, self.text()))
        if len(found) != 1:
            raise ValueError(
                f"{pattern!r} finds {len(found)} numbers in {self.name}, and should find "
                f"one. The cell shows:\n{self.text().strip()}"
            )
        return re.sub(r"^-", "−", found.pop())


def _read_table(html: str) -> Table:
    """Parse HTML that `Table.html` wrote."""

    def cells(row: str, tag: str) -> list[tuple[str, str]]:
        found = re.findall(rf"(?s)<{tag}\b([^>]*)>(.*?)</{tag}>", row)
        return [(style, unescape(re.sub("<[^>]*>", "", text))) for style, text in found]

    rows = [found for row in html.split("</tr>") if (found := cells(row, "td"))]
    return Table(
        [text for _, text in cells(html, "th")],
        [[text for _, text in row] for row in rows],
        [i for row in rows[:1] for i, (style, _) in enumerate(row) if "left" in style],
    )


def _code_cells(path: Path) -> Iterator[Cell]:
    """A notebook's code cells, each with the prose since the last ``##`` heading."""
    prose = ""
    for cell in json.loads(path.read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            yield Cell(path.stem, cell, prose)
        else:
            prose = f"{prose}\n{''.join(cell['source'])}".rpartition("\n## ")[2]


class Chapter:
    """The code cells of a chapter's pages, its exercises apart."""

    def __init__(self, folder: Path) -> None:
        pages = sorted(folder.glob("[0-9]*.ipynb"))
        self.cells = [cell for page in pages for cell in _code_cells(page)]

    def cell(self, name: str) -> Cell:
        """The cell ``page/id``, which is followed if it has moved to another page.

        Most pages have a ``cell-04``, so such an id is followed only to a page that was
        split from its own, as ``3b-`` is from ``3-``.
        """
        page, _, id = name.partition("/")
        same = [cell for cell in self.cells if cell.stored.get("id") == id]
        found = [cell for cell in same if cell.page == page]
        found = found or [cell for cell in same if cell.page[:1] == page[:1]]
        if not found and not re.fullmatch(r"cell-\d+", id):
            found = same
        if len(found) != 1:
            others = " or ".join(cell.name for cell in same)
            hint = f" Has it become {others}?" if others else ""
            raise ValueError(f"There is no code cell {name}.{hint}")
        return found[0]
