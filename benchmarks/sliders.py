"""From a key press on a slider to the frame after the figure has changed."""

import statistics
from collections.abc import Iterator

from playwright.sync_api import Locator, Page

from benchmarks import Figure
from lobsterbook.authoring import notebooks
from lobsterbook.authoring.browser import built_page, chromium, has_explorer, run_in_lab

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
    site: dict[str, float] = {}
    lab: dict[str, float] = {}
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        for notebook in filter(has_explorer, notebooks()):
            page.goto(built_page(notebook).as_uri())
            explorers = {
                f"{notebook.parent.name}/{notebook.stem}, no. {i}": explorer
                for i, explorer in enumerate(page.locator(".explorer").all(), start=1)
            }
            site |= {name: _median_ms(page, x, "input") for name, x in explorers.items()}
            with run_in_lab(page, notebook):
                for name, explorer in explorers.items():
                    lab[name] = _median_ms(page, explorer, ".noUi-handle")
    for place, times, target in ("on the site", site, 50), ("in JupyterLab", lab, 150):
        name = f"Slider to repaint {place}"
        median = statistics.median(times.values())
        yield Figure(f"{name}, median of {len(times)} explorers", median, "ms", target)
        for slow in sorted(times, key=times.__getitem__, reverse=True)[:3]:
            yield Figure(f"... {slow}", times[slow], "ms", target)
