"""What is asked of every built page. It is left in the dark theme, at a phone's width."""

from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from axe_playwright_python.base import AXE_FILE_PATH
from playwright.sync_api import expect

SCRIPTS = [AXE_FILE_PATH, Path(__file__).with_name("axe.js")]


def visit(page, path):
    failed = []

    def note(request):
        failed.append((request.url, request.failure))

    page.on("requestfailed", note)
    try:
        page.goto(path.as_uri())
        # Leaving the last page cut short whatever it was still loading.
        failed[:] = [x for x in failed if x[1] != "net::ERR_ABORTED"]
        assert_whole(page)
        assert_accessible(page)
    finally:
        page.remove_listener("requestfailed", note)
    assert not failed, failed


def assert_whole(page):
    if maths := page.locator("article .math").count():
        page.evaluate("MathJax.startup.promise")
        expect(page.locator("article .math mjx-container")).to_have_count(maths)
    assert page.locator("mjx-merror").count() == 0
    assert "$$" not in page.locator("article").inner_text()
    assert page.locator("article img:not([alt]), article img[alt*='_images']").count() == 0
    for link in page.eval_on_selector_all("article a[href]", "all => all.map(a => a.href)"):
        if link.startswith("file:"):
            assert Path(url2pathname(urlsplit(link).path)).exists(), link


def assert_accessible(page):
    for script in SCRIPTS:
        page.add_script_tag(url=script.as_uri())
    page.add_style_tag(content="* { transition: none !important; }")
    page.evaluate("thinTokens(), thinSidebar()")
    assert not (faults := page.evaluate("audit('light')")), faults
    page.set_viewport_size({"width": 375, "height": 900})
    assert not (faults := page.evaluate("audit('dark')")), faults
    page.wait_for_function("document.documentElement.scrollWidth <= 375", timeout=5000)
