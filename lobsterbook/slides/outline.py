"""Reading a chapter's ``slides.yml``, and filling it in from the notebooks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import yaml

from lobsterbook.slides import typed_numbers
from lobsterbook.slides.outputs import NUMBER, Cell, Chapter, Picture
from lobsterlib._display import Table
from lobsterlib.teaching.scorecard import wording
from lobsterlib.teaching.scorecard.rows import book_values, rows_of

LICENCE = (
    "From Counting Lobsters, by the Counting Lobsters authors. Text and figures are under "
    "CC BY 4.0 (creativecommons.org/licenses/by/4.0): change and share them, with credit. "
    "Real data are the work of the papers' authors."
)
_DECK = {"title", "subtitle", "notes", "credit", "sources", "slides"}
_SLIDE = {"title", "notes"}
# For each kind of slide: what else it needs, and what it may have.
_KINDS: dict[str, tuple[set[str], set[str]]] = {
    "figure": ({"points"}, {"alt"}),
    "picture": ({"points", "alt"}, set()),
    "table": ({"points"}, {"rows", "columns"}),
    "grid": ({"points"}, set()),
    "claims": ({"points"}, set()),
    "equation": ({"points", "alt"}, set()),
    "vote": ({"options", "answer"}, set()),
    "points": (set(), set()),
}


class SlideError(ValueError):
    """An outline that cannot be made into slides. The message names the slide."""


@dataclass(frozen=True)
class Slide:
    layout: str
    title: str
    notes: str
    points: Sequence[str] = ()
    label: str = ""
    simulated: bool = False
    picture: Picture | None = None
    table: Table | None = None
    equation: str = ""
    alt: str = ""  # of the equation


@dataclass(frozen=True)
class Deck:
    outline: Path
    title: str
    credit: str
    slides: Sequence[Slide]
    figures: Mapping[str, Picture] = field(repr=False)  # all the chapter's, by file name


@contextmanager
def blaming(outline: Path, number: int = 0, title: object = "") -> Iterator[None]:
    """Have an error say which outline, and which of its slides, it is about."""
    try:
        yield
    except SlideError:
        raise
    except (ValueError, OSError, yaml.YAMLError) as error:
        slide = f', slide {number} ("{title}")' if number else ""
        raise SlideError(f"{outline.parent.name}/{outline.name}{slide}: {error}") from None


def load(outline: Path) -> dict[str, Any]:
    """The outline as it is written. Everything in it is text, so 0.10 keeps its zero."""
    with blaming(outline):
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        written: dict[str, Any] = yaml.load(outline.read_text(encoding="utf-8"), loader)
        _check_keys(written, _DECK, {"paper", "values", "given"})
        return written


def _check_keys(entry: object, needed: set[str], optional: set[str]) -> None:
    if not isinstance(entry, dict):
        raise ValueError(f"It should have the entries {', '.join(sorted(needed))}.")
    if missing := {key for key in needed if not entry.get(key)}:
        raise ValueError(f"It needs `{min(missing)}`.")
    if unknown := set(entry) - needed - optional:
        known = ", ".join(sorted(needed | optional))
        raise ValueError(f"`{min(unknown)}` is not one of its entries: {known}.")
    lists = {"slides", "sources", "points", "options", "rows", "columns", "grid", "claims"}
    for key, value in entry.items():
        shape = dict if key in ("values", "given") else list if key in lists else str
        if not isinstance(value, shape):
            words = {dict: "names with their values", list: "a list", str: "text"}[shape]
            raise ValueError(f"`{key}` should be {words}.")


def read(outline: Path) -> Deck:
    """The deck, with every figure, table and number as the notebooks now have it."""
    written = load(outline)
    with blaming(outline):
        filler = _Filler(outline.parent, written)
        cover = Picture(
            (outline.parent.parent / "pictures/cover.png").read_bytes(),
            "A spiny lobster beside a ruler, and ever shorter stacks of lobsters under a "
            "line that falls to a question mark.",
        )
        title, notes = written["title"], filler.fill(written["notes"])
        slides = [Slide("Title", title, notes, [written["subtitle"]], picture=cover)]
    answer = ""
    for number, entry in enumerate(written["slides"], 2):
        with blaming(
            outline, number, entry.get("title") if isinstance(entry, dict) else ""
        ):
            slide = filler.slide(entry)
            slides.append(replace(slide, label=answer) if answer else slide)
            answer = filler.answer(entry) if "vote" in entry else ""
            if answer and entry is written["slides"][-1]:
                raise ValueError("A vote needs a slide after it, for its answer.")
    notes = (
        "Keep this slide, or its credit, if you share the deck. Each slide's notes name the "
        "notebook that made its figure or numbers, where students can change the inputs."
    )
    slides.append(
        Slide("Sources", "Sources and licence", notes, [*written["sources"], LICENCE])
    )
    return Deck(outline, title, written["credit"], slides, filler.figures)


class _Filler:
    def __init__(self, folder: Path, written: Mapping[str, Any]) -> None:
        self.folder, self.chapter = folder, Chapter(folder)
        self.values = written.get("values", {})
        self.given = set(re.findall(NUMBER, str([*written.get("given", {}).values()])))
        typed_numbers.refuse_printed(self.given, self.chapter)
        paper = written.get("paper")
        self.rows = rows_of(paper) if paper else {}
        self.ours = book_values(paper) if paper else {}
        self.pages: list[str] = []  # those that the slide in hand draws on
        self.figures = {
            f"{cell.name.replace('/', '_')}.png": picture
            for cell in self.chapter.cells
            for picture in cell.pictures()[:1]
            if picture.caption
        }

    def cell(self, name: str) -> Cell:
        cell = self.chapter.cell(name)
        self.pages.append(f"{cell.page}.ipynb")
        return cell

    def claim(self, id: str) -> list[str]:
        if id not in self.rows:
            raise ValueError(f"The scorecard of this deck's `paper` has no row {id!r}.")
        row, ours = self.rows[id], self.ours.get(id)
        return [
            row.quantity,
            row.published(),
            row.recomputed(ours),
            wording.claim(row, ours),
        ]

    def value(self, name: str) -> str:
        side, _, id = name.partition(".")
        if side in ("paper", "ours") and id:
            return self.claim(id)[1 if side == "paper" else 2]
        if not isinstance(self.values.get(name), str):
            raise ValueError(f"{{{name}}} needs a line under `values`: page/id pattern.")
        cell, _, pattern = self.values[name].partition(" ")
        return self.cell(cell).value(pattern)

    def fill(self, text: object) -> str:
        if not isinstance(text, str):
            raise ValueError(f"{text} should be text: put it in quotation marks.")
        typed_numbers.refuse_typed(text, self.given)
        return re.sub(
            r"\$[^$]*\$|\{([\w. ]+)\}", lambda x: self.value(x[1]) if x[1] else x[0], text
        )

    def answer(self, entry: Mapping[str, Any]) -> str:
        options = dict(zip(ascii_uppercase, entry["options"], strict=False))
        if entry["answer"] not in options:
            raise ValueError(f"`answer` should be one of {', '.join(options)}.")
        return f"Answer {entry['answer']}: {self.fill(options[entry['answer']])}"

    def slide(self, entry: Any) -> Slide:  # noqa: ANN401
        kind = next((key for key in _KINDS if key in entry), "points")
        needed, optional = _KINDS[kind]
        _check_keys(entry, _SLIDE | needed | {kind}, optional | {"simulated"})
        self.pages = []
        slide = Slide(
            "Points",
            self.fill(entry["title"]),
            self.fill(entry["notes"]),
            [self.fill(x) for x in entry.get("points") or entry["options"]],
        )
        alt, about = self.fill(entry.get("alt", "")), ""
        if kind == "vote":
            if "Predict first" not in self.cell(entry[kind]).lead_in:
                raise ValueError(f'No "Predict first" comes before {entry[kind]} any more.')
            notes = f"{slide.notes}\n\n{self.answer(entry)}."
            slide = replace(slide, layout="Vote", label="Predict first", notes=notes)
        elif kind == "equation":
            slide = replace(slide, layout="Equation", equation=entry[kind], alt=alt)
        elif kind in ("figure", "picture"):
            picture = self.picture(entry, alt)
            about = picture.caption or alt
            notes = f"{slide.notes}\n\nThe picture: {about}"
            slide = replace(slide, layout="Figure", picture=picture, notes=notes)
        elif kind != "points":
            table, about = self.table(entry)
            slide = replace(slide, layout="Table", table=table)
        if entry.get("simulated", "yes") not in ("yes", "no"):
            raise ValueError("`simulated` should be yes or no.")
        said = "yes" if "simulated" in about.lower() else "no"
        pages = ", ".join(dict.fromkeys(self.pages))
        return replace(
            slide,
            simulated=entry.get("simulated", said) == "yes",
            notes=slide.notes + (f"\n\nIn the book: {pages}" if pages else ""),
        )

    def picture(self, entry: Mapping[str, Any], alt: str) -> Picture:
        if "picture" in entry:
            path = self.folder / entry["picture"]
            self.figures[path.name] = Picture(path.read_bytes(), alt)
            return self.figures[path.name]
        found = self.cell(entry["figure"]).pictures()
        if not found:
            raise ValueError(f"{entry['figure']} shows no figure.")
        if not (alt or found[0].alt):
            raise ValueError(
                f"{entry['figure']} has no alt text, so the slide needs `alt`."
            )
        return replace(found[0], alt=alt or found[0].alt)

    def table(self, entry: Mapping[str, Any]) -> tuple[Table, str]:
        """The table, and its headings before any were left out."""
        if "claims" in entry:
            claims = [self.claim(str(id)) for id in entry["claims"]]
            return Table(("Claim", "Printed", "Ours", "Does it hold?"), claims, (0, 3)), ""
        if "grid" in entry:
            head, *rows = (
                [self.fill(x) for x in str(y).split(" | ")] for y in entry["grid"]
            )
            if not rows or any(len(row) != len(head) for row in rows):
                raise ValueError("A `grid` needs headings, and rows with a cell for each.")
            words = [
                i
                for i in range(len(head))
                if any(re.search("[a-z]{4}", x[i]) for x in rows)
            ]
            return Table(head, rows, [0, *words]), ""
        found = [x for x in self.cell(entry["table"]).tables() if x.headings]
        if not found:
            raise ValueError(f"{entry['table']} shows no table with headings.")
        part = _part(found[0], entry.get("rows", [""]), entry.get("columns"))
        return part, " ".join(found[0].headings)


def _part(table: Table, starts: Sequence[str], columns: Sequence[str] | None) -> Table:
    """The rows that begin with one of `starts`, under the headings in `columns`."""
    rows = []
    for start in starts:
        found = [row for row in table.rows if " | ".join(row).startswith(str(start))]
        if not found:
            raise ValueError(f"No row of the table begins with {start!r}.")
        rows += found
    for name in columns or []:
        if name not in table.headings:
            raise ValueError(f"The table has no column {name!r}, only {table.headings}.")
    keep = [table.headings.index(name) for name in columns or table.headings]
    return Table(
        [table.headings[i] for i in keep],
        [[row[i] for i in keep] for row in rows],
        [new for new, old in enumerate(keep) if old in table.words],
    )
