"""Marking a page's question, predictions and summary, and the further reading in the contents.

The notebooks write them in plain Markdown, which reads as well in JupyterLab.
"""

import posixpath

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

_QUOTES = {"The question": "page-question", "Predict first": "predict"}
FURTHER = "Further reading"


def _mark(app: Sphinx, page: nodes.document) -> None:
    for quote in page.findall(nodes.block_quote):
        quote["classes"] += [
            name for words, name in _QUOTES.items() if quote.astext().startswith(words)
        ]
    further = []
    for section in page.findall(nodes.section):
        if section[0].astext() == "Summary":
            section["classes"].append("page-summary")
        elif section[0].astext() == FURTHER:
            lists = (x for x in section.children if isinstance(x, nodes.bullet_list))
            links = (x for y in lists for x in y.findall(addnodes.pending_xref))
            further += [posixpath.splitext(x["reftarget"])[0] for x in links]
    app.env.metadata[app.env.docname]["further_reading"] = further


def _mark_contents(app: Sphinx, env: BuildEnvironment) -> None:
    """The contents say which pages a chapter's opening lists as further reading."""
    further = {
        x for about in env.metadata.values() for x in about.get("further_reading", ())
    }
    for name, contents in env.tocs.items():
        if link := contents.next_node(nodes.reference):
            link[:] = [x for x in link.children if x.astext() != f" {FURTHER}"]
            if name in further:
                link += nodes.inline("", f" {FURTHER}", classes=["further-reading"])


def connect(app: Sphinx) -> None:
    app.connect("doctree-read", _mark)
    app.connect("env-updated", _mark_contents, priority=100)
