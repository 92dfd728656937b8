"""Tests that carry on in the kernel in which nbval has just run a notebook."""

import json
import re

import pytest

from lobsterbook.authoring.browser import built_page, has_explorer
from tests.book.nbval_kernel import printed_by
from tests.fixtures import WINDOW

# Run in a notebook's kernel: move the real widgets to every corner, then reset them.
PROBE = """
import gc, html, json, re
from lobsterlib.teaching.explorers.live_face import LiveFace

def _corners(live):
    sliders = list(live.sliders.values())
    read = lambda: html.unescape(re.sub("<.*?>", "", live.readout.value))
    for step in range(2 ** len(sliders)):
        ends = step ^ step >> 1  # Gray's order, in which one slider moves at a time
        corner = [(ends >> i & 1) * (len(s.options) - 1) for i, s in enumerate(sliders)]
        for slider, position in zip(sliders, corner):
            slider.index = position
        yield corner, read()
    live.button.click()
    yield [slider.index for slider in sliders], read()

_found = [x for x in gc.get_objects() if type(x) is LiveFace]
_report = {x.scene.alt: list(_corners(x)) for x in _found}
print(json.dumps(_report))
"""
SHOWN = """(explorer) => [
    explorer.querySelector(".explorer-readout").textContent,
    explorer.querySelector(":scope > svg").innerHTML,
]"""


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if collector.path.suffix == ".ipynb" and has_explorer(collector.path):
        test = page_is_sound_and_both_faces_agree
        report.result.append(
            pytest.Function.from_parent(collector, name=test.__name__, callobj=test)
        )
    return report


def page_is_sound_and_both_faces_agree(site, tab, request):
    from tests.book.visiting import visit  # the oldest packages come without axe

    visit(tab, built_page(request.path))
    tab.set_viewport_size(WINDOW)
    tab.evaluate("asAtFirst()")
    assert_agree_at_every_extreme(tab, json.loads(printed_by(PROBE, request.node)))


def assert_agree_at_every_extreme(tab, live):
    explorers = tab.query_selector_all(".explorer")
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
