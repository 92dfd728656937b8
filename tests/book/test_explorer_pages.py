"""Each explorer on the built site, against its widgets, at every corner of the sliders."""

import html
import re

import pytest

from lobsterbook.authoring import notebooks
from lobsterbook.authoring.browser import built_page, has_explorer
from lobsterlib.teaching import Explorer
from lobsterlib.teaching.explorers.live_face import LiveFace
from tests.book.cells import code_cells, run_cell

SHOWN = """(explorer) => [
    explorer.querySelector(".explorer-readout").textContent,
    explorer.querySelector(":scope > svg").innerHTML,
]"""


def explorers_of(path):
    """Run a notebook as far as its last explorer."""
    sources = [cell.source for cell in code_cells(path)]
    last = max(i for i, source in enumerate(sources) if "tg.Explorer(" in source)
    names = {"__name__": "__main__", "display": print}
    shown = [run_cell(source, names) for source in sources[: last + 1]]
    return [x for x in shown if isinstance(x, Explorer)]


def widget_readouts(explorer):
    """Move the real widgets to every corner and then reset them, reading as we go."""
    live = LiveFace(explorer._scene)
    sliders = list(live.sliders.values())

    def readout():
        return html.unescape(re.sub("<.*?>", "", live.readout.value))

    for step in range(2 ** len(sliders)):
        ends = step ^ step >> 1  # Gray's order, in which one slider moves at a time
        corner = [(ends >> i & 1) * (len(x.options) - 1) for i, x in enumerate(sliders)]
        for slider, position in zip(sliders, corner, strict=True):
            slider.index = position
        yield corner, readout()
    live.button.click()
    yield [slider.index for slider in sliders], readout()


@pytest.mark.usefixtures("in_an_empty_folder")
@pytest.mark.parametrize(
    "path",
    list(filter(has_explorer, notebooks())),
    ids=lambda x: f"{x.parent.name}/{x.stem}",
)
def test_the_site_and_the_widgets_agree(path, site, page):
    live = {x._scene.alt: list(widget_readouts(x)) for x in explorers_of(path)}
    page.goto(built_page(path).as_uri())
    explorers = page.query_selector_all(".explorer")
    assert len(explorers) == len(live) > 0
    for explorer in explorers:
        alt = explorer.query_selector(":scope > svg").get_attribute("aria-label")
        sliders = explorer.query_selector_all("input")
        *corners, (start, start_text) = live[alt]
        said, first_picture = explorer.evaluate(SHOWN)
        assert said == start_text

        pictures, last = {}, [None] * len(sliders)
        for corner, text in corners:
            for slider, position, was in zip(sliders, corner, last, strict=True):
                if position != was:
                    slider.press("End" if position else "Home")
            last = corner
            said, pictures[tuple(corner)] = explorer.evaluate(SHOWN)
            assert said == text
            assert not {"nan", "inf"} & set(text.replace("%", " ").split())
            assert not re.search(r"(?<!\w)-\d", text), "a hyphen stands for a minus sign"
            assert not re.search(r"−0(\.0+)?(?![\d.])", text), "zero has a minus sign"
        for i in range(len(sliders)):
            moved = (pictures[c] != pictures[(*c[:i], 0, *c[i + 1 :])] for c in pictures)
            assert any(moved), f"slider {i + 1} changes nothing in the picture"

        explorer.query_selector("button:text-is('Reset')").click()
        assert [int(slider.input_value()) for slider in sliders] == start
        assert explorer.evaluate(SHOWN) == [start_text, first_picture]
