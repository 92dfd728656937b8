"""Marking a page's question, predictions, summary and optional sections, for the style sheet.

The notebooks write them in plain Markdown, which reads as well in JupyterLab.
"""

from docutils import nodes
from sphinx.application import Sphinx

_QUOTES = {
    "The question": "page-question",
    "Predict first": "predict",
    "You can skip": "skip-note",
}
OPTIONAL = "Checking the paper"


def _mark(app: Sphinx, page: nodes.document) -> None:
    for quote in page.findall(nodes.block_quote):
        quote["classes"] += [
            name for words, name in _QUOTES.items() if quote.astext().startswith(words)
        ]
    for section in page.findall(nodes.section):
        title = section[0].astext()
        if title == "Summary":
            section["classes"].append("page-summary")
        elif title.startswith(OPTIONAL):
            section["classes"].append("skippable")
            _add_skip_link(section)


def _add_skip_link(section: nodes.section) -> None:
    note = section.next_node(nodes.block_quote)
    later = [
        x
        for x in section.findall(
            nodes.section, include_self=False, descend=False, siblings=True
        )
        if not x[0].astext().startswith(OPTIONAL)
    ]
    if note and later:
        words = f"Skip to “{later[0][0].astext()}”"
        link = nodes.reference("", words, refid=later[0]["ids"][0])
        note += nodes.paragraph("", "", link, classes=["skip-past"])


def connect(app: Sphinx) -> None:
    app.connect("doctree-read", _mark)
