"""Print the built site as one PDF: ``python -m lobsterbook.authoring.pdf``."""

import re
from html import escape
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urldefrag, urljoin

import yaml
from lxml.html import HtmlElement, HTMLParser, fragment_fromstring, tostring
from playwright.sync_api import Page
from pypdf import PdfReader

from lobsterbook.authoring import ROOT, SITE
from lobsterbook.authoring.browser import chromium, find_chromium

TARGET = SITE.parent / "counting-lobsters.pdf"
FOOTER = (
    '<div style="font: 9px sans-serif; margin: auto"><span class="pageNumber"></span></div>'
)


def contents() -> list[tuple[str, int]]:
    """Each page's name and its depth, in reading order."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    pages = [(toc["root"], 0)]
    for chapter in (chapter for part in toc["parts"] for chapter in part["chapters"]):
        pages += [
            (chapter["file"], 0),
            *((x["file"], 1) for x in chapter.get("sections", [])),
        ]
    return pages


def _article(name: str, anchors: dict[str, str]) -> HtmlElement:
    """One page's text, with its links pointing within the PDF."""
    path = SITE / f"{name}.html"
    html = path.read_text(encoding="utf-8")
    html = html[html.index("<article") : html.rindex("</article>")]  # the rest is menus
    html = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", "", html)  # lxml refuses control codes
    article = fragment_fromstring(html, parser=HTMLParser(huge_tree=True))
    # Folded plotting code stays out, and folded solutions are opened.
    for cell in article.find_class("tag_hide-input"):
        for element in cell.findall(".//details"):
            element.drop_tree()
    for element in [*article.iter("script", "button"), *article.find_class("headerlink")]:
        element.drop_tree()
    for element in article.iter("details"):
        element.set("open", "")
    for element in article.iter("img"):
        element.set("src", urljoin(path.as_uri(), element.attrib["src"]))
    for link in article.findall(".//a[@href]"):
        target = urldefrag(urljoin(path.as_uri(), link.attrib["href"])).url
        if target in anchors:
            link.set("href", f"#{anchors[target]}")
        elif target.startswith("file:"):
            link.drop_tag()
    # Names, punctuation and spaces in code have no colour, but would be half of the layout.
    for token in article.findall(".//pre/span"):
        if token.get("class") in ("n", "p", "w"):
            token.drop_tag()
    # On the title, which may be carried to a later page than the article's empty start.
    next(article.iter("h1")).set("id", anchors[path.as_uri()])
    return article


def _book() -> str:
    pages = contents()
    anchors = {
        (SITE / f"{name}.html").as_uri(): f"page-{i}" for i, (name, _) in enumerate(pages)
    }
    articles, entries = [], []
    for name, depth in pages:
        article = _article(name, anchors)
        article.set("class", f"depth-{depth}")
        heading = next(article.iter("h1"))
        title = escape(heading.text_content())
        entries.append(
            f'<a class="depth-{depth}" href="#{heading.get("id")}">{title}<span></span></a>'
        )
        articles.append(tostring(article, encoding="unicode"))
    static = (SITE / "_static").as_uri()
    [mathjax] = SITE.glob("_static/mathjax/tex-chtml.js")
    return f"""<!DOCTYPE html><html lang="en" data-theme="light"><meta charset="utf-8">
<title>Counting Lobsters</title>
<link rel="stylesheet" href="{static}/pygments.css">
<link rel="stylesheet" href="{static}/fonts/fonts.css">
<link rel="stylesheet" href="{Path(__file__).with_name("print.css").as_uri()}">
<script>MathJax = {{options: {{processHtmlClass: "math"}}}}</script>
<script src="{mathjax.as_uri()}"></script>
<body><header><p class="title">Counting Lobsters</p>
<p>Five stock assessments, rerun</p>
<img alt="A spiny lobster" src="{(ROOT / "chapters/pictures/cover.png").as_uri()}">
<p class="small">Text and figures CC BY 4.0, code MIT. The data are the work of the papers' authors.
Sliders are printed at their starting values,
and the code that draws figures is left out.</p></header>
<nav><p class="heading">Contents</p>{"".join(entries)}</nav>{"".join(articles)}</body></html>"""


def _print(page: Page, target: Path | None, *, tagged: bool) -> bytes:
    return page.pdf(
        path=target,
        prefer_css_page_size=True,
        print_background=True,
        display_header_footer=True,
        header_template="<span></span>",
        footer_template=FOOTER,
        outline=tagged,
        tagged=tagged,
    )


def _page_numbers(page: Page) -> dict[str, int]:
    """Where each anchor falls. Chromium will not say, so print a draft with no ink."""
    blank = page.add_style_tag(
        content="article :not(h1) { visibility: hidden !important; }"
    )
    reader = PdfReader(BytesIO(_print(page, None, tagged=False)))
    blank.evaluate("style => style.remove()")
    return {
        name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def write(page: Page, target: Path) -> None:
    with TemporaryDirectory() as folder:
        source = Path(folder) / "book.html"
        source.write_text(_book(), encoding="utf-8")
        page.goto(source.as_uri(), timeout=120_000)
        page.evaluate(
            "MathJax.startup.promise.then(() => document.fonts.ready).then(() => {})"
        )
        page.evaluate(
            """(pages) => document.querySelectorAll("nav a").forEach(
                (link) => { link.lastChild.textContent = pages[link.hash.slice(1)]; })""",
            _page_numbers(page),
        )
        _print(page, target, tagged=True)


if __name__ == "__main__":
    if not find_chromium():
        raise SystemExit("No Chrome or Chromium was found; install one, or set CHROMIUM.")
    with chromium() as browser:
        write(browser.new_page(), TARGET)
    print(f"The PDF is at {TARGET.relative_to(ROOT)}")
