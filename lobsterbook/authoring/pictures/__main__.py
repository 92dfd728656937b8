"""Redraw the book's pictures: ``python -m lobsterbook.authoring.pictures ATLAS``.

ATLAS is the folder of the npm package world-atlas 2.0.2, which carries Natural Earth's
coastlines. Without it the maps are left as they are.
"""

import io
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page

from lobsterbook.authoring import ROOT
from lobsterbook.authoring.browser import chromium
from lobsterbook.authoring.pictures import drawings, maps, routes

STATIC = ROOT / "lobsterbook/site/static"
CHAPTERS = ROOT / "chapters"


def save(page: Page, svg: str, target: Path) -> None:
    """Render `svg` in the site's fonts, and save it as a PNG of 256 colours."""
    with TemporaryDirectory() as folder:
        source = Path(folder) / "picture.html"
        fonts = f'<link rel="stylesheet" href="{(STATIC / "fonts/fonts.css").as_uri()}">'
        source.write_text(f'<meta charset="utf-8">{fonts}{svg}', encoding="utf-8")
        page.goto(source.as_uri())
        page.evaluate("document.fonts.ready.then(() => {})")
        png = page.locator("svg").screenshot(omit_background=True)
    Image.open(io.BytesIO(png)).quantize(256, dither=Image.Dither.NONE).save(
        target, optimize=True
    )


def main(atlas: Path | None) -> None:
    """Redraw every picture, and the maps too if there is an `atlas`."""
    pictures = {
        CHAPTERS / "pictures/cover.png": drawings.cover(),
        CHAPTERS / "pictures/routes.png": routes.diagram(),
        CHAPTERS / "00-primer/two-kinds.png": drawings.two_kinds(),
        CHAPTERS / "00-primer/life-cycle.png": drawings.life_cycle(),
        STATIC / "logo.png": drawings.logo(),
    }
    if atlas:
        fine = maps.read_rings(atlas / "countries-10m.json")
        coarse = maps.read_rings(atlas / "countries-110m.json")
        for chapter, area in maps.MAPS.items():
            pictures[CHAPTERS / chapter / "map.png"] = maps.draw(area, fine, coarse)
    with chromium() as browser:
        page = browser.new_page(device_scale_factor=2)
        for target, svg in pictures.items():
            save(page, svg, target)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
