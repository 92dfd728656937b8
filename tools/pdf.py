"""Print the built site as one PDF: ``python -m tools.pdf``."""

from html import escape
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urldefrag, urljoin

import yaml
from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Page
from pypdf import PdfReader

from tools import ROOT, SITE
from tools.browser import chromium, find_chromium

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


def _article(name: str, anchors: dict[str, str]) -> Tag:
    """One page's text, with its links pointing within the PDF."""
    path = SITE / f"{name}.html"
    html = path.read_text(encoding="utf-8")
    html = html[html.index("<article") : html.rindex("</article>")]  # the rest is menus
    [article] = BeautifulSoup(html, "html.parser").find_all("article")
    # Folded plotting code stays out, and folded solutions are opened.
    for cell in article.find_all(class_="tag_hide-input"):
        for element in cell.find_all("details"):
            element.decompose()
    for element in [*article(["script", "button"]), *article(class_="headerlink")]:
        element.decompose()
    for element in article.find_all("details"):
        element["open"] = ""
    for element in article.find_all("img"):
        element["src"] = urljoin(path.as_uri(), str(element["src"]))
    for link in article.find_all("a", href=True):
        target = urldefrag(urljoin(path.as_uri(), str(link["href"]))).url
        if target in anchors:
            link["href"] = f"#{anchors[target]}"
        elif target.startswith("file:"):
            link.unwrap()
    # On the title, which may be carried to a later page than the article's empty start.
    article.find_all("h1", limit=1)[0]["id"] = anchors[path.as_uri()]
    return article


def _book() -> str:
    pages = contents()
    anchors = {
        (SITE / f"{name}.html").as_uri(): f"page-{i}" for i, (name, _) in enumerate(pages)
    }
    articles, entries = [], []
    for name, depth in pages:
        article = _article(name, anchors)
        article["class"] = f"depth-{depth}"
        [heading] = article.find_all("h1", limit=1)
        title = escape(heading.get_text())
        entries.append(
            f'<a class="depth-{depth}" href="#{heading["id"]}">{title}<span></span></a>'
        )
        articles.append(str(article))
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
