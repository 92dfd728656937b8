"""Linking each page's first use of a term to the glossary, with its meaning as a tooltip."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

# These have an everyday meaning too, so they are linked only where a page puts them in bold.
_EVERYDAY = {
    "bias",
    "dome",
    "effort",
    "mode",
    "innovation",
    "ridge",
    "walker",
}
_NOT_PROSE = nodes.table, nodes.definition_list, addnodes.desc


class Term(NamedTuple):
    anchor: str
    meaning: str


def terms(glossary: str) -> dict[str, Term]:
    """Each name in the glossary's Markdown. "CPUE, catch rate" is two names for one term."""
    found: dict[str, Term] = {}
    for heading, meaning in re.findall(r"^(.+)\n: (.+)$", glossary, re.MULTILINE):
        plain = re.sub(r"\\text|[$\\{}_*]", "", meaning.replace(r"_\infty", "∞"))
        for name in re.split(r", | \(", heading.rstrip(")")):
            found.setdefault(name.lower(), Term(_anchor(heading), plain))
    return found


def _anchor(heading: str) -> str:
    return f"term-{nodes.make_id(heading)}"


def _glossary(app: Sphinx) -> str | None:
    pages = sorted(x for x in app.env.found_docs if x.endswith("glossary"))
    return next((x for x in pages if Path(app.env.doc2path(x)).suffix == ".md"), None)


def _prose(page: nodes.document) -> Iterator[nodes.Text]:
    """The text of paragraphs, outside links, code, maths, tables and the cells' outputs."""
    for paragraph in page.findall(nodes.paragraph):  # a term may run over a line's end
        for i in reversed(range(1, len(paragraph))):
            first, second = paragraph.children[i - 1 : i + 1]
            if isinstance(first, nodes.Text) and isinstance(second, nodes.Text):
                paragraph[i - 1 : i + 1] = [nodes.Text(first + second)]
    for text in list(page.findall(nodes.Text)):
        node = text.parent
        while isinstance(node, nodes.strong | nodes.emphasis):
            node = node.parent
        if not isinstance(node, nodes.paragraph):
            continue
        while node is not None and not (
            isinstance(node, _NOT_PROSE) or node.get("nb_element")
        ):
            node = node.parent
        if node is None:
            yield text


def _link(app: Sphinx, page: nodes.document, docname: str) -> None:
    if app.builder.format != "html" or not (glossary := _glossary(app)):
        return
    if docname == glossary:
        for term in page.findall(nodes.term):
            term["ids"].append(_anchor(term.rawsource or term.astext()))
        return
    known = terms(Path(app.env.doc2path(glossary)).read_text(encoding="utf-8"))
    if not known:
        return
    names = sorted(known, key=len, reverse=True)
    choices = "|".join(
        re.escape(x).replace(r"\ ", r"\s").replace("'", "['’]") for x in names
    )
    pattern = re.compile(rf"(?<![\w-])({choices})s?(?![\w-])", re.IGNORECASE)
    address, linked = app.builder.get_relative_uri(docname, glossary), set()
    for text in _prose(page):
        pieces: list[nodes.Node] = []
        end = 0
        for found in pattern.finditer(text):
            name = " ".join(found[1].lower().replace("’", "'").split())
            term, bold = known[name], isinstance(text.parent, nodes.strong)
            if term.anchor not in linked and (bold or name not in _EVERYDAY):
                linked.add(term.anchor)
                link = nodes.reference(
                    "",
                    found[0],
                    internal=True,
                    refuri=f"{address}#{term.anchor}",
                    reftitle=term.meaning,
                    classes=["term"],
                )
                pieces += [nodes.Text(text[end : found.start()]), link]
                end = found.end()
        if pieces:
            place = next(i for i, x in enumerate(text.parent.children) if x is text)
            text.parent[place : place + 1] = [*pieces, nodes.Text(text[end:])]


def _every_page_if_it_changed(
    app: Sphinx, env: object, added: set[str], changed: set[str], removed: set[str]
) -> list[str]:
    return sorted(app.env.found_docs) if _glossary(app) in added | changed else []


def connect(app: Sphinx) -> None:
    app.connect("env-get-outdated", _every_page_if_it_changed)
    app.connect("doctree-resolved", _link)
