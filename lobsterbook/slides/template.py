"""Reading ``template.pptx``, which holds the decks' theme, master and layouts.

Edit that file in PowerPoint's Slide Master view. The decks, and the check that their text
fits, follow each placeholder's position, size and font size. Three things must stay:

- the layouts' names: Title, Points, Figure, Table, Equation, Vote and Sources;
- the placeholders' names in the Selection Pane: Title, Points, Content, Label, Simulated,
  Footer and Number;
- the font, Arial, whose letter widths the check uses.
"""

from pathlib import Path
from typing import Any, NamedTuple

from pptx.util import Inches

Shape = Any  # python-pptx chooses a placeholder's class at run time

PATH = Path(__file__).with_name("template.pptx")


class Box(NamedTuple):
    """The geometry of a layout's placeholder, in inches, and the style of its text."""

    left: float
    top: float
    width: float
    height: float
    text_width: float  # inside the margins and the bullet's indent
    text_height: float
    space_before: float  # of each paragraph
    font_size: float  # in points
    bold: bool


def read_box(placeholder: Shape) -> Box:
    """Measure a layout's placeholder. A setting that it omits takes PowerPoint's default."""

    def setting(path: str, default: int) -> int:
        return int(next(iter(placeholder.element.xpath(f".//{path}")), default))

    left, right = (setting(f"a:bodyPr/@{side}Ins", Inches(0.1)) for side in "lr")
    top, bottom = (setting(f"a:bodyPr/@{side}Ins", Inches(0.05)) for side in "tb")
    indent = setting("a:lvl1pPr/@marL", 0)
    return Box(
        left=_inches(placeholder.left),
        top=_inches(placeholder.top),
        width=_inches(placeholder.width),
        height=_inches(placeholder.height),
        text_width=_inches(placeholder.width - left - right - indent),
        text_height=_inches(placeholder.height - top - bottom),
        # Both are stored in hundredths of a point.
        space_before=setting("a:lvl1pPr/a:spcBef/a:spcPts/@val", 0) / 100 / 72,
        font_size=setting("a:lvl1pPr/a:defRPr/@sz", 1800) / 100,
        bold=bool(setting("a:lvl1pPr/a:defRPr/@b", 0)),
    )


def _inches(emu: int) -> float:
    """Convert from the file's unit, rounding off the error of its whole numbers."""
    return round(emu / Inches(1), 4)
