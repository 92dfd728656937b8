"""The glossary's links, the signposts and the logo, on a book of two short pages."""

import pytest
from bs4 import BeautifulSoup

from lobsterbook.authoring import ROOT
from lobsterbook.site.glossary import terms
from tests import commands

pytestmark = pytest.mark.notebook

GLOSSARY = """\
# Glossary

Catch rate (CPUE)
: Catch per unit of effort, $C/E$, if "q" < 1.

Cohort
: The animals of one age.

Cohort analysis
: Working back from the catch.

Effort
: The amount of fishing.

Fieller's interval
: An interval for a ratio.
"""
PAGE = """\
# A cohort

> **The question.** Why?

It takes effort. `cohort` and [a cohort](glossary.md) stay as they are.
A cohort
analysis uses catch rates, or CPUE, and Fieller's interval, and **effort**.
Two cohorts, and another cohort.

## The core path

- [Glossary](glossary.md)

## Further reading

- [More](more.md)

## Summary

Short.
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    book = tmp_path_factory.mktemp("book")
    (book / "_config.yml").write_bytes((ROOT / "_config.yml").read_bytes())
    (book / "_toc.yml").write_text(
        "format: jb-book\nroot: page\nchapters:\n- file: glossary\n- file: more"
    )
    (book / "page.md").write_text(PAGE)
    (book / "more.md").write_text("# More\n\nWords.\n")
    (book / "glossary.md").write_text(GLOSSARY)
    done = commands.python("-c", commands.JUPYTER_BOOK, "build", "-q", "-W", book)
    assert not done.returncode, done.stderr
    return book / "_build/html"


def read(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def test_the_first_use_of_each_term_leads_to_its_entry(site):
    page, glossary = read(site / "page.html"), read(site / "glossary.html")
    links = page.select("a.term")
    entries = [glossary.find(id=x["href"].partition("#")[2]).text for x in links]
    assert dict(zip((x.text for x in links), entries, strict=True)) == {
        "cohort\nanalysis": "Cohort analysis",
        "catch rates": "Catch rate (CPUE)",
        "Fieller’s interval": "Fieller’s interval",
        "effort": "Effort",
        "cohorts": "Cohort",
    }
    assert links[3].parent.name == "strong" and not glossary.select("a.term")
    assert links[1]["title"] == 'Catch per unit of effort, C/E, if "q" < 1.'
    assert "uses catch rates, or CPUE, and" in page.select_one("article").text


def test_a_page_has_its_signposts_and_the_logo(site):
    page = read(site / "page.html")
    assert page.select_one(".page-question") and page.select_one("#summary.page-summary")
    marked = page.select(".bd-sidebar-primary .further-reading")
    assert [x.parent.text.split() for x in marked] == [["More", "Further", "reading"]]
    assert (site / page.select_one(".navbar-brand img")["src"]).is_file()
    assert (site / page.select_one("link[rel=icon]")["href"]).is_file()


def test_the_books_own_meanings_read_as_plain_words():
    known = terms((ROOT / "chapters/appendix/glossary.md").read_text(encoding="utf-8"))
    assert known["cpue"] == known["catch rate"]
    assert "L∞, M/K" in known["lbspr"].meaning
