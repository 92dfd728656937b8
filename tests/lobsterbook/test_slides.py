"""The lecture decks: the book's own, and a small chapter's as its notebook changes."""

import base64
import json
import os
import re
import shutil
import zipfile
from collections import namedtuple
from contextlib import contextmanager
from functools import cache
from io import BytesIO

import nbformat
import pandas as pd
import pptx
import pytest
from matplotlib import font_manager
from PIL import Image, ImageFont
from pptx.util import Inches

from lobsterbook.authoring import ROOT
from lobsterbook.slides import main, outline, template, writing
from lobsterlib.teaching import table
from tests import commands

OUTLINE = """\
title: A <small> & "odd" deck
subtitle: For the tests
credit: Nobody
notes: Welcome.
sources: [No paper.]
given: {the level: 95%}
values:
  stock: "1-first/cell-1 Starting stock #"
  nihoa: "1-first/a1b2c3d4 Nihoa | #"
slides:
  - title: Is it large?
    vote: 1-first/cell-1
    options: [Large, Small]
    answer: B
    notes: Vote.
  - title: There were {stock}
    figure: 1-first/cell-1
    points: ["Nihoa had **{nihoa}** in 1986, with $F_{0.1}$ at the 95% level."]
    notes: Look.
  - title: By bank
    table: 1-first/a1b2c3d4
    rows: [Nihoa]
    points: [One bank.]
    notes: Read.
"""


def png(colour):
    Image.new("RGB", (900, 450), colour).save(saved := BytesIO(), "png")
    return saved.getvalue()


def cells(stock="12,345", colour="blue", nihoa=17708):
    new = nbformat.v4
    about = {"figure": {"caption": "A simulated bank."}, "image": {"alt": "A flat colour."}}
    figure = new.new_code_cell(id="cell-1", metadata={"mystnb": about})
    figure.outputs = [
        new.new_output("stream", text=f"Starting stock {stock}\n"),
        new.new_output(
            "display_data", {"image/png": base64.b64encode(png(colour)).decode()}
        ),
    ]
    banks = table(pd.DataFrame({"Bank": ["Maro", "Nihoa"], "Stock": [5, nihoa]}))
    listing = new.new_code_cell(id="a1b2c3d4")
    listing.outputs = [new.new_output("display_data", {"text/html": banks.html()})]
    return [new.new_markdown_cell("# First\n> **Predict first.** Is it?"), figure, listing]


class Book:
    def __init__(self, folder):
        self.folder, self.chapter = folder, folder / "chapters/01-small"
        self.chapter.mkdir(parents=True)
        shutil.copytree(ROOT / "chapters/pictures", folder / "chapters/pictures")
        self.outline = self.chapter / "slides.yml"
        self.outline.write_text(OUTLINE)
        self.page("1-first", cells())

    def page(self, name, content):
        nbformat.write(
            nbformat.v4.new_notebook(cells=content), self.chapter / f"{name}.ipynb"
        )

    def edit(self, old, new):
        assert old in self.outline.read_text()
        self.outline.write_text(self.outline.read_text().replace(old, new, 1))

    def slides(self):
        return pptx.Presentation(
            BytesIO(writing.files(self.outline)["01-small.pptx"])
        ).slides


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path)


def named(slide):
    return {shape.name: shape for shape in slide.shapes}


def content(slide):
    return next((x for x in slide.placeholders if x.placeholder_format.idx == 2), None)


@pytest.mark.parametrize(
    ("stock", "colour", "nihoa"), [("12,345", "blue", 17708), ("6.5", "red", 2500)]
)
def test_the_slides_follow_the_outputs(book, stock, colour, nihoa):
    book.page("1-first", cells(stock, colour, nihoa))
    _, vote, figure, listing, sources = book.slides()
    assert named(vote)["Points"].text == "Large\nSmall"
    assert named(figure)["Label"].text == "Answer B: Small"
    assert figure.shapes.title.text == f"There were {stock}"
    assert named(figure)["Points"].text.startswith(
        f"Nihoa had {nihoa:,} in 1986, with F0.1"
    )
    assert content(figure).image.blob == png(colour)
    rows = [[cell.text for cell in row.cells] for row in content(listing).table.rows]
    assert rows == [["Bank", "Stock"], ["Nihoa", f"{nihoa:,}"]]
    assert "Simulated" in named(figure) and "Simulated" not in named(listing)
    assert "CC BY 4.0" in named(sources)["Points"].text


def test_a_cell_is_followed_to_another_page(book):
    question, figure, listing = cells()
    book.page("1-first", [])
    book.page("1b-split", [question, figure])
    book.page("2-other", [*cells("999", "red")[:2], listing])
    assert book.slides()[2].shapes.title.text == "There were 12,345"


def test_another_pages_cell_of_the_same_number_is_never_taken_instead(book):
    book.page("1-first", [])
    book.page("2-other", cells())
    with pytest.raises(outline.SlideError, match=r"slide 2 .*become 2-other/cell-1\?"):
        book.slides()


def test_a_vote_needs_its_prediction(book):
    question, *rest = cells()
    question.source += "\n## Another section"
    book.page("1-first", [question, *rest])
    with pytest.raises(
        outline.SlideError, match=r'slide 2 \("Is it large.*"Predict first"'
    ):
        book.slides()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("were {stock}", "were 12,345", "slide 3 .*12,345 is typed"),
        ("notes: Look.", "notes: It fell by 7%.", "slide 3 .*7 is typed"),
        ("notes: Look.", "notes: On day 1,500 died.", "slide 3 .*1,500 is typed"),
        ("$F_{0.1}$", "$F = 0.56$", "slide 3 .*0.56 is typed"),
        ("{the level: 95%}", "{the level: '95%, 12,345'}", "12,345 is listed.*cell-1"),
        ("Starting stock #", "Stock at first #", "slide 3 .*finds 0 numbers"),
        ("Nihoa | #", "| #", "slide 3 .*finds 2 numbers"),
        ("{stock}", "{stok}", "slide 3 .*{stok} needs a line"),
        ("{stock}", "{paper.n0}", "slide 3 .*no row 'n0'"),
        ("figure: 1-first/cell-1", "figure: 1-first/gone", "slide 3 .*no code cell"),
        ("figure: 1-first/cell-1", "figure: 1-first/a1b2c3d4", "slide 3 .*no figure"),
        ("[Nihoa]", "[Kure]", 'slide 4 \\("By bank"\\): No row'),
        ("rows: [Nihoa]", "columns: [Area]", "slide 4 .*no column 'Area'"),
        ("rows:", "row:", "slide 4 .*`row` is not"),
        ("[One bank.]", "One bank.", "slide 4 .*`points` should be a list"),
        ("[One bank.]", f"[{'Many words. ' * 20}]", "slide 4 .*no room"),
        ("    notes: Read.\n", "", "slide 4 .*needs `notes`"),
        ("answer: B", "answer: C", "slide 2 .*one of A, B"),
        ("[Large, Small]", "[Large, Small", "line"),
    ],
)
def test_a_fault_in_an_outline_is_named(book, old, new, message):
    book.edit(old, new)
    with pytest.raises(SystemExit, match=f"(?s)01-small/slides.yml.*{message}"):
        main(book.folder / "out", book.folder)
    assert not (book.folder / "out").exists()


def test_a_lecturers_edits_are_never_overwritten(book, capsys):
    deck = book.folder / "out/01-small.pptx"
    main(deck.parent, book.folder)
    book.edit("By bank", "Bank by bank")
    main(deck.parent, book.folder)
    mine = pptx.Presentation(deck)
    assert mine.slides[3].shapes.title.text == "Bank by bank"
    mine.slides[3].shapes.title.text = "My own"
    mine.save(deck)
    main(deck.parent, book.folder)
    assert pptx.Presentation(deck).slides[3].shapes.title.text == "My own"
    assert "Left 01-small.pptx" in capsys.readouterr().out


@pytest.fixture
def layouts(tmp_path, monkeypatch):
    """Edit a copy of the template, which is saved and used when the block ends."""

    @contextmanager
    def edit():
        copy = pptx.Presentation(template.PATH)
        yield {layout.name: layout for layout in copy.slide_layouts}
        copy.save(tmp_path / "template.pptx")
        monkeypatch.setattr(template, "PATH", tmp_path / "template.pptx")

    return edit


def test_a_picture_follows_its_placeholder_in_the_template(book, layouts):
    before = content(book.slides()[2]).left
    with layouts() as by_name:
        content(by_name["Figure"]).left += Inches(0.25)
    assert content(book.slides()[2]).left == pytest.approx(before + Inches(0.25), abs=2)


@pytest.mark.parametrize(
    ("path", "attribute", "value", "message"),
    [
        ("a:ext", "cy", "500000", "no room"),
        ("a:defRPr", "sz", "9000", "no room"),
        ("a:bodyPr", "bIns", "4500000", "no room"),
        ("p:cNvPr", "name", "Bullets", "unknown placeholder, Bullets"),
    ],
)
def test_the_checks_follow_the_template(book, layouts, path, attribute, value, message):
    with layouts() as by_name:
        points = named(by_name["Figure"])["Points"]
        points.element.xpath(f".//{path}")[0].set(attribute, value)
    with pytest.raises(outline.SlideError, match=f"slide 3 .*{message}"):
        book.slides()


def test_a_missing_layout_is_named(book, layouts):
    with layouts() as by_name:
        by_name["Vote"].name = "Poll"
    with pytest.raises(outline.SlideError, match="no layout named Vote"):
        book.slides()


CHAPTERS = [
    pytest.param(
        x, id=x.name, marks=[pytest.mark.xdist_group(x.name), pytest.mark.chapters]
    )
    for x in sorted(ROOT.glob("chapters/0*"))
]


@pytest.fixture(scope="module", params=CHAPTERS)
def chapter(request):
    """Making its files finds every cell, number and prediction that its outline uses."""
    figures, deck = writing.files(request.param / "slides.yml").values()
    return (
        request.param,
        pptx.Presentation(BytesIO(deck)),
        zipfile.ZipFile(BytesIO(figures)),
    )


def test_every_slide_has_a_title_notes_and_alt_text(chapter):
    _, deck, _ = chapter
    assert 17 <= len(deck.slides) <= 24
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9)
    for slide in deck.slides:
        assert slide.shapes.title.text
        assert len(slide.notes_slide.notes_text_frame.text.split()) >= 20
        for shape in slide.shapes:
            assert shape.is_placeholder
            if shape.has_text_frame:
                assert shape.text and not re.search(r"[{}$*\\]", shape.text)
            else:
                assert len(shape.element.xpath(".//p:cNvPr/@descr")[0]) > 20
            if hasattr(shape, "image"):
                across, down = shape.image.size
                assert across / shape.width.inches >= 99.9
                assert shape.width / shape.height == pytest.approx(across / down, rel=1e-3)


def test_the_figures_are_the_notebooks_and_simulated_ones_say_so(chapter):
    folder, deck, archive = chapter
    files, captions = map(archive.read, archive.namelist()), archive.read("captions.txt")
    files, simulated = set(files), set()
    for path in folder.glob("[0-9]*.ipynb"):
        for cell in json.loads(path.read_bytes())["cells"]:
            shown = [x.get("data", {}).get("image/png") for x in cell.get("outputs", [])]
            stored = [base64.b64decode("".join(x)) for x in shown if x]
            if "mark_simulated" in "".join(cell["source"]):
                simulated.update(stored)
            caption = cell["metadata"].get("mystnb", {}).get("figure", {}).get("caption")
            if caption and stored:  # a template may draw a figure only for some files
                assert caption in captions.decode() and files >= set(stored[:1])
    for slide in deck.slides:
        if hasattr(content(slide), "image") and content(slide).image.blob in simulated:
            assert "Simulated" in named(slide), slide.shapes.title.text


def lines_needed(paragraph, size, room, bold):
    """Wrapped with the real font, which the decks' own estimate does not use."""
    lines, used = 1, 0
    for run in paragraph.runs:
        for word in re.findall("[^ ]+ ?| ", run.text):
            length = real_font(bold or bool(run.font.bold)).getlength(word) * size / 100
            if used + length > room:
                lines, used = lines + 1, 0
            used += length
    return lines


@cache
def real_font(bold):
    wanted = font_manager.FontProperties(
        family=["Arial", "Liberation Sans"], weight="bold" if bold else "normal"
    )
    try:
        path = font_manager.findfont(wanted, fallback_to_default=False)
    except ValueError:
        pytest.skip("needs Arial or Liberation Sans")
    return ImageFont.truetype(str(path), 100)


Box = namedtuple("Box", "left top width height")


def test_no_text_overflows_and_nothing_overlaps(chapter):
    _, deck, _ = chapter
    for slide in deck.slides:
        title, shapes = slide.shapes.title.text, list(slide.shapes)
        boxes = [Box(x.left, x.top, x.width, x.height) for x in shapes]
        for i, (shape, box) in enumerate(zip(shapes, boxes, strict=True)):
            assert 0 <= box.left <= deck.slide_width - box.width, title
            assert 0 <= box.top <= deck.slide_height - box.height, title
            for other in boxes[:i]:
                across = min(x.left + x.width for x in (box, other))
                down = min(x.top + x.height for x in (box, other))
                across -= max(box.left, other.left)
                down -= max(box.top, other.top)
                assert min(across, down) < Inches(0.05), title
            if shape.has_text_frame:
                model = slide.slide_layout.placeholders.get(shape.placeholder_format.idx)
                size, bold, indent, gap, inset = (
                    int(model.element.xpath(f".//a:{x}")[0])
                    for x in (
                        "defRPr/@sz",
                        "defRPr/@b",
                        "lvl1pPr/@marL",
                        "spcPts/@val",
                        "bodyPr/@lIns",
                    )
                )
                room = (box.width - indent - 2 * inset) / 12700
                needed = sum(
                    lines_needed(x, size / 100, room, bold) * size * 0.012 + gap / 100
                    for x in shape.text_frame.paragraphs
                )
                assert needed <= box.height.pt - inset / 12700, title
            elif getattr(shape, "has_table", False):
                for row in shape.table.rows:
                    for cell, column in zip(row.cells, shape.table.columns, strict=True):
                        (words,) = cell.text_frame.paragraphs
                        size = words.runs[0].font.size.pt
                        room = column.width.pt - 2 * cell.margin_left.pt
                        assert (
                            lines_needed(words, size, room, False) * size * 1.2
                            < row.height.pt
                        )


@pytest.mark.notebook
def test_the_site_offers_the_files(book):
    shutil.copy(ROOT / "_config.yml", book.folder)
    (book.folder / "chapters/appendix").mkdir()
    shutil.copy(ROOT / "chapters/appendix/slides.md", book.folder / "chapters/appendix")
    (book.folder / "chapters/intro.md").write_text("# Start\n")
    contents, site = "format: jb-book\nroot: chapters/intro\n", book.folder / "_build/html"

    def build(first=""):
        code = f"import sys; {first}{commands.JUPYTER_BOOK}"
        return commands.python(
            *["-c", code, "build", "-q", "-W", "--keep-going", "."],
            cwd=book.folder,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
        )

    def offered():
        page = site / "chapters/appendix/slides.html"
        html = page.read_text(encoding="utf-8")
        assert "A &lt;small&gt; &amp;" in html
        links = [page.parent / x for x in re.findall(r'href="([^"]*\.(?:pptx|zip))"', html)]
        assert all(x.exists() for x in links)
        return [x.name for x in links]

    (book.folder / "_toc.yml").write_text(contents)
    assert build().returncode == 0 and not (site / "slides").exists()

    shutil.rmtree(book.folder / "_build")
    contents += "chapters:\n- file: chapters/appendix/slides\n"
    (book.folder / "_toc.yml").write_text(contents)
    assert build("sys.modules['pptx'] = None; ").returncode == 0
    assert offered() == ["01-small-figures.zip"]

    book.edit("By bank", "Bank by bank")
    assert build().returncode == 0
    deck = pptx.Presentation(site / "slides/01-small.pptx")
    assert deck.slides[3].shapes.title.text == "Bank by bank" and len(offered()) == 2

    book.page("1-first", cells()[:2])
    failed = build()
    assert failed.returncode and "slide 3" in failed.stderr
    assert not (site / "slides/01-small.pptx").exists()


@pytest.mark.notebook
def test_editing_an_outline_keeps_the_notebooks_cache(book):
    from lobsterbook.site.cache import fingerprint

    before = fingerprint(book.folder)
    book.edit("By bank", "Bank by bank")
    assert fingerprint(book.folder) == before
    (book.chapter / "settings.yml").write_text("a: b")
    assert fingerprint(book.folder) != before
