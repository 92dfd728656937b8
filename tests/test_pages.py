"""How every teaching page is laid out, so that a reader can find it, follow it and skip."""

import ast
import csv
import re

import pytest

import lobsterlib as ll
from lobsterbook.authoring import ROOT, notebooks
from tests.stored import stored

CHAPTERS = ROOT / "chapters"
PARTS = [path for path in notebooks() if path.stem[0].isdigit()]
each_part = pytest.mark.parametrize(
    "path", PARTS, ids=lambda x: f"{x.parent.name}/{x.stem}"
)


def prose(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    cells = stored(path).cells
    return "\n\n".join(x.source for x in cells if x.cell_type == "markdown")


def number(path):
    part = path.stem.partition("-")[0]
    if any(path.parent.glob(f"{part}b-*")):
        part += "a"
    return f"{int(path.parent.name[:2]) or 'P'}.{part}"


@each_part
def test_opens_with_its_number_and_question_and_closes_with_a_summary(path):
    text = prose(path)
    assert re.match(rf"# {re.escape(number(path))} .+\n\n> \*\*The question\.\*\*", text)
    assert re.findall(r"^## (.+)", text, re.MULTILINE)[-1] == "Summary"


@each_part
def test_is_listed_by_its_title_in_its_chapters_opening(path):
    title = prose(path).partition("\n")[0].removeprefix("# ")
    assert f"[{title}]({path.name})" in prose(path.with_name("index.md"))


@each_part
def test_a_reader_can_skip_the_checking_of_a_paper(path):
    """Such a section says so, and no later cell needs a name that only it makes."""
    optional, made_inside, made_outside = False, set(), set()
    for cell in stored(path).cells:
        if cell.cell_type == "markdown":
            for title, start in re.findall(r"^## (.+)\n*(.*)", cell.source, re.MULTILINE):
                optional = title.startswith("Checking the paper")
                assert optional == start.startswith("> **You can skip this section.**"), (
                    title
                )
            continue
        made, used = set(), set()
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.Name):
                (used if isinstance(node.ctx, ast.Load) else made).add(node.id)
            elif isinstance(node, ast.FunctionDef | ast.alias):
                made.add(getattr(node, "asname", None) or node.name)
            elif isinstance(node, ast.arg):
                made.add(node.arg)
        (made_inside if optional else made_outside).update(made)
        assert optional or not used & made_inside - made_outside, cell.source


@each_part
def test_folds_the_scorecards_bookkeeping(path):
    for cell in stored(path).cells:
        if cell.cell_type == "code" and re.search(r"card\.(score|no_data)\(", cell.source):
            assert "hide-input" in cell.metadata.get("tags", []), cell.source


def test_a_link_that_gives_a_parts_number_leads_to_that_part():
    count = 0
    for page in [*notebooks(), *CHAPTERS.glob("*/*.md")]:
        links = r"\[(?:[Pp]art )?([P1-8]\.\d[a-z]?)\b[^\]]*\]\(([^)#]+)"
        for said, target in re.findall(links, prose(page)):
            real = number((page.parent / target).resolve())
            assert real in (said, f"{said}a"), (page, said, target)
            count += 1
    assert count > len(PARTS)


def test_the_index_of_methods_names_real_functions_and_reaches_every_chapter():
    text = prose(CHAPTERS / "appendix/methods.md")
    assert set(re.findall(r"`(\w+)`", text)) <= set(ll.__all__)
    assert set(re.findall(r"\]\(\.\./([\w-]+)/", text)) >= {x.parent.name for x in PARTS}


def test_each_paper_opens_with_a_map_whose_positions_have_sources():
    openings = sorted(CHAPTERS.glob("0[1-5]-*/index.md"))
    assert [("{figure} map.png" in prose(x)) for x in openings] == [True] * 5
    with (ROOT / "lobsterbook/authoring/pictures/places.csv").open(
        encoding="utf-8"
    ) as file:
        for place, north, east, source in list(csv.reader(file))[1:]:
            row = f"| {place} | {float(north):.2f} | {-float(east):.2f} | {source}"
            assert source and row in prose(CHAPTERS / "appendix/data.md")


def test_no_stored_output_depends_on_a_report_left_by_an_earlier_run():
    outputs = [x.get("outputs") for path in PARTS for x in stored(path).cells]
    saved = re.findall(r"reports/[\w-]+\.html", str(outputs))
    assert saved and [x for x in saved if re.search(r"-\d", x)] == []
