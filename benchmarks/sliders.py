"""From a key press on a slider to the frame after the figure has changed."""

import statistics
from collections.abc import Iterator

from playwright.sync_api import Locator, Page

from benchmarks import Figure
from tools import notebooks
from tools.browser import built_page, chromium, has_explorer, run_in_lab

# The picture has changed when the site has swapped its paths, or Jupyter loaded an image.
WATCH = """(explorer) => {
  window.repaint = new Promise((resolve) => {
    let start;
    const once = {capture: true, once: true};
    explorer.addEventListener("keydown", () => { start = performance.now(); }, once);
    explorer.addEventListener(explorer.tagName === "FORM" ? "input" : "load", () =>
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start))),
      once);
    setTimeout(() => resolve(Infinity), 10000);
  });
}"""


def _median_ms(page: Page, explorer: Locator, handle: str) -> float:
    explorer.scroll_into_view_if_needed()
    slider = explorer.locator(handle).first
    slider.press("Home")
    page.wait_for_timeout(1000)
    times = []
    for key in ["ArrowRight", "ArrowLeft"] * 10:
        explorer.evaluate(WATCH)
        slider.press(key)
        times.append(page.evaluate("window.repaint"))
        page.wait_for_timeout(50)
    return float(statistics.median(times))


def measure() -> Iterator[Figure]:
    site, lab = [], []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        for notebook in filter(has_explorer, notebooks()):
            page.goto(built_page(notebook).as_uri())
            explorers = page.locator(".explorer").all()
            site += [_median_ms(page, explorer, "input") for explorer in explorers]
            with run_in_lab(page, notebook):
                lab += [_median_ms(page, e, ".noUi-handle") for e in explorers]
    for place, times, target in ("on the site", site, 50), ("in JupyterLab", lab, 150):
        name = f"Slider to repaint {place}"
        yield Figure(f"{name}, median explorer", statistics.median(times), "ms", target)
        yield Figure(f"{name}, slowest of {len(times)}", max(times), "ms", target)
