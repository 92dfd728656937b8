"""Reading a chapter's ``slides.yml``, and filling it in from the notebooks."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import yaml

from lobsterbook.slides.outputs import NUMBER, Cell, Chapter, Picture
from lobsterlib._display import Table
from lobsterlib.teaching.scorecard import wording
from lobsterlib.teaching.scorecard.rows import book_values, rows_of

LICENCE = (
    "From Counting Lobsters, by the Counting Lobsters authors. Text and figures are under "
    "CC BY 4.0 (creativecommons.org/licenses/by/4.0): change and share them, with credit. "
    "Real data are the work of the papers' authors."
)
_DECK_KEYS = {"title", "subtitle", "notes", "credit", "sources", "slides"}
_SLIDE_KEYS = {"title", "notes"}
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
# Numbers that may be typed into an outline, because they are not results.
_NOT_RESULTS = re.compile(
    r"\{[\w. ]+\}"  # a value's name, or a subscript
    r"|[_^]\d"
    r"|(?<![\d.,])[1-8]\.\d[a-f]\b"  # a page of the book
    r"|\b(?:[Cc]hapters?|[Dd]ays?|[Ee]xercise|[Pp]art|Table|Figure) \d+(?: (?:and|to) \d+)?"
    r"(?![,.]?\d|%)"
    r"|(?<![\d.,])(?:19[6-9]|20[0-2])\d(?![,.]?\d)"  # a year
)


class SlideError(ValueError):
    """An outline that cannot be made into slides. The message names the slide."""


@dataclass(frozen=True)
class Slide:
    """One slide's content. `layout` names a layout of the template."""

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
    """A chapter's slides, and the figures for its zip."""

    outline: Path
    title: str
    credit: str
    slides: Sequence[Slide]
    figures: Mapping[str, Picture] = field(repr=False)  # all the chapter's, by file name


@contextmanager
def error_context(outline: Path, number: int = 0, title: object = "") -> Iterator[None]:
    """Turn an error into a `SlideError` that names the outline and the slide."""
    try:
        yield
    except SlideError:
        raise
    except (ValueError, OSError, yaml.YAMLError) as error:
        slide = f', slide {number} ("{title}")' if number else ""
        raise SlideError(f"{outline.parent.name}/{outline.name}{slide}: {error}") from None


def load(outline: Path) -> dict[str, Any]:
    """Parse the outline. Every value is read as text, so 0.10 keeps its zero."""
    with error_context(outline):
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        spec: dict[str, Any] = yaml.load(outline.read_text(encoding="utf-8"), loader)
        _check_keys(spec, _DECK_KEYS, {"paper", "values", "given"})
        return spec


def _check_keys(entry: object, required: set[str], optional: set[str]) -> None:
    """Check that a YAML mapping has the right keys, with values of the right types."""
    if not isinstance(entry, dict):
        raise ValueError(f"It should have the entries {', '.join(sorted(required))}.")
    if missing := {key for key in required if not entry.get(key)}:
        raise ValueError(f"It needs `{min(missing)}`.")
    if unknown := set(entry) - required - optional:
        known = ", ".join(sorted(required | optional))
        raise ValueError(f"`{min(unknown)}` is not one of its entries: {known}.")
    lists = {"slides", "sources", "points", "options", "rows", "columns", "grid", "claims"}
    for key, value in entry.items():
        expected = dict if key in ("values", "given") else list if key in lists else str
        if not isinstance(value, expected):
            words = {dict: "names with their values", list: "a list", str: "text"}[expected]
            raise ValueError(f"`{key}` should be {words}.")


def read(outline: Path) -> Deck:
    """The deck, with every figure, table and number taken from the stored outputs."""
    spec = load(outline)
    with error_context(outline):
        builder = _SlideBuilder(outline.parent, spec)
        cover = Picture(
            (outline.parent.parent / "pictures/cover.png").read_bytes(),
            "A spiny lobster beside a ruler, and ever shorter stacks of lobsters under a "
            "line that falls to a question mark.",
        )
        title, notes = spec["title"], builder.fill(spec["notes"])
        slides = [Slide("Title", title, notes, [spec["subtitle"]], picture=cover)]
    answer = ""
    for number, entry in enumerate(spec["slides"], 2):
        heading = entry.get("title") if isinstance(entry, dict) else ""
        with error_context(outline, number, heading):
            slide = builder.slide(entry)
            slides.append(replace(slide, label=answer) if answer else slide)
            answer = builder.answer(entry) if "vote" in entry else ""
            if answer and entry is spec["slides"][-1]:
                raise ValueError("A vote needs a slide after it, for its answer.")
    notes = (
        "Keep this slide, or its credit, if you share the deck. Each slide's notes name the "
        "notebook that made its figure or numbers, where students can change the inputs."
    )
    slides.append(
        Slide("Sources", "Sources and licence", notes, [*spec["sources"], LICENCE])
    )
    return Deck(outline, title, spec["credit"], slides, builder.figures)


class _SlideBuilder:
    """Makes slides from an outline's entries, the chapter's outputs and its scorecard."""

    def __init__(self, folder: Path, spec: Mapping[str, Any]) -> None:
        self.folder, self.chapter = folder, Chapter(folder)
        self.values = spec.get("values", {})
        self.given = set(re.findall(NUMBER, str([*spec.get("given", {}).values()])))
        _refuse_given_results(self.given, self.chapter)
        paper = spec.get("paper")
        self.rows = rows_of(paper) if paper else {}
        self.ours = book_values(paper) if paper else {}
        self.pages: list[str] = []  # the notebooks that the current slide draws on
        self.figures = {
            f"{cell.name.replace('/', '_')}.png": picture
            for cell in self.chapter.cells
            for picture in cell.pictures()[:1]
            if picture.caption
        }

    def cell(self, name: str) -> Cell:
        """Find a cell, and record its page for the slide's notes."""
        cell = self.chapter.cell(name)
        self.pages.append(f"{cell.page}.ipynb")
        return cell

    def claim(self, id: str) -> list[str]:
        """A scorecard row as text: quantity, published value, recomputed value, verdict."""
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
        """The number for ``{name}``: from the scorecard, or from a cell under ``values``."""
        side, _, id = name.partition(".")
        if side in ("paper", "ours") and id:
            return self.claim(id)[1 if side == "paper" else 2]
        if not isinstance(self.values.get(name), str):
            raise ValueError(f"{{{name}}} needs a line under `values`: page/id pattern.")
        cell, _, pattern = self.values[name].partition(" ")
        return self.cell(cell).value(pattern)

    def fill(self, text: object) -> str:
        """Replace each ``{name}`` outside ``$...$`` by its number."""
        if not isinstance(text, str):
            raise ValueError(f"{text} should be text: put it in quotation marks.")
        _refuse_typed_numbers(text, self.given)
        return re.sub(
            r"\$[^$]*\$|\{([\w. ]+)\}", lambda x: self.value(x[1]) if x[1] else x[0], text
        )

    def answer(self, entry: Mapping[str, Any]) -> str:
        """A vote's answer, as the next slide shows it."""
        options = dict(zip(ascii_uppercase, entry["options"], strict=False))
        if entry["answer"] not in options:
            raise ValueError(f"`answer` should be one of {', '.join(options)}.")
        return f"Answer {entry['answer']}: {self.fill(options[entry['answer']])}"

    def slide(self, entry: Any) -> Slide:  # noqa: ANN401
        """Make the slide for one entry of ``slides``."""
        kind = next((key for key in _KINDS if key in entry), "points")
        required, optional = _KINDS[kind]
        _check_keys(entry, _SLIDE_KEYS | required | {kind}, optional | {"simulated"})
        self.pages = []
        slide = Slide(
            "Points",
            self.fill(entry["title"]),
            self.fill(entry["notes"]),
            [self.fill(x) for x in entry.get("points") or entry["options"]],
        )
        alt, description = self.fill(entry.get("alt", "")), ""
        if kind == "vote":
            if "Predict first" not in self.cell(entry[kind]).lead_in:
                raise ValueError(f'No "Predict first" comes before {entry[kind]} any more.')
            notes = f"{slide.notes}\n\n{self.answer(entry)}."
            slide = replace(slide, layout="Vote", label="Predict first", notes=notes)
        elif kind == "equation":
            slide = replace(slide, layout="Equation", equation=entry[kind], alt=alt)
        elif kind in ("figure", "picture"):
            picture = self.picture(entry, alt)
            description = picture.caption or alt
            notes = f"{slide.notes}\n\nThe picture: {description}"
            slide = replace(slide, layout="Figure", picture=picture, notes=notes)
        elif kind != "points":
            table, description = self.table(entry)
            slide = replace(slide, layout="Table", table=table)
        if entry.get("simulated", "yes") not in ("yes", "no"):
            raise ValueError("`simulated` should be yes or no.")
        default = "yes" if "simulated" in description.lower() else "no"
        pages = ", ".join(dict.fromkeys(self.pages))
        return replace(
            slide,
            simulated=entry.get("simulated", default) == "yes",
            notes=slide.notes + (f"\n\nIn the book: {pages}" if pages else ""),
        )

    def picture(self, entry: Mapping[str, Any], alt: str) -> Picture:
        """The entry's picture: a file beside the outline, or a cell's first figure."""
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
        part = _subtable(found[0], entry.get("rows", [""]), entry.get("columns"))
        return part, " ".join(found[0].headings)


def _subtable(table: Table, starts: Sequence[str], columns: Sequence[str] | None) -> Table:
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


def _refuse_typed_numbers(text: str, given: Collection[str]) -> None:
    """Refuse a number typed into `text`, where it would go out of date, unless `given`."""
    for number in re.findall(NUMBER, _NOT_RESULTS.sub(" ", text)):
        if number not in given:
            raise ValueError(
                f"{number} is typed into {text!r}. Take a result from its cell, under "
                "`values`. List an input, or a fact of the story, under `given`."
            )


def _refuse_given_results(given: Collection[str], chapter: Chapter) -> None:
    """Refuse a `given` number of three digits or more that a cell shows: it is a result."""
    precise = {x for x in given if len(re.sub(r"\D", "", x).strip("0")) >= 3}
    for cell in chapter.cells if precise else []:
        if both := precise.intersection(re.findall(NUMBER, cell.text())):
            raise ValueError(
                f"{min(both)} is listed under `given`, but {cell.name} shows it. "
                "Take it from there, under `values`."
            )
