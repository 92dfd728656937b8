"""A slide's text: its bold words and symbols, and how much room it takes."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib

LINE_HEIGHT = 1.2  # in font sizes


class Run(NamedTuple):
    """A stretch of text in one style."""

    text: str
    bold: bool = False
    italic: bool = False
    shift: int = 0  # 1 for a superscript, and -1 for a subscript


def runs(text: str) -> Iterator[Run]:
    """Read ``**bold**``, ``*italic*``, and symbols such as ``$F_{0.1}$``."""
    # No line may break before a unit, or on either side of "=".
    text = re.sub(r" (?=(?:=|mm|cm|g)(?!\w))|(?<==) ", "\u00a0", text)
    for i, segment in enumerate(text.replace("'", "’").split("**")):
        for j, part in enumerate(segment.split("$")):
            if j % 2 == 0:
                words = enumerate(part.split("*"))
                yield from (Run(x, i % 2 == 1, k % 2 == 1) for k, x in words if x)
                continue
            for mark, group, letter in re.findall(r"([_^]?)(?:\{(.*?)\}|(.))", part):
                shift = {"": 0, "^": 1, "_": -1}[mark]
                yield Run(group or letter, i % 2 == 1, letter.isalpha(), shift)


def plain(text: str) -> str:
    """The same words, for the notes.

    >>> plain("**Both** $F_{0.1}$ and $e^{−Z}$")
    'Both F0.1 and e^−Z'
    """
    return "".join(("^" if run.shift == 1 else "") + run.text for run in runs(text))


@cache
def _letter_widths(bold: bool) -> dict[str, float]:
    """Arial's letter widths, in font sizes. They equal Helvetica's, which matplotlib has."""
    name = f"fonts/pdfcorefonts/Helvetica{'-Bold' if bold else ''}.afm"
    metrics = Path(matplotlib.get_data_path(), name).read_text(encoding="latin-1")
    found = re.findall(r"\nC (\d+) ; WX (\d+)", metrics)
    widths = {chr(int(code)): int(x) / 1000 for code, x in found if int(code) < 127}
    return widths | {new: widths[old] for new, old in zip("’–−\u00a0", "'0+ ", strict=True)}


def width(text: str, size: float, bold: bool = False) -> float:
    """The width in inches, at `size` points. An unlisted letter is taken to be wide."""
    return sum(_word_widths(text, size, bold))


def _word_widths(text: str, size: float, bold: bool) -> list[float]:
    """Each word's width in inches, with the space that follows it."""
    words = [0.0]
    for run in runs(text):
        known, scale = (
            _letter_widths(bold or run.bold),
            size / 72 * (0.7 if run.shift else 1),
        )
        for letter in run.text:
            words[-1] += known.get(letter, 0.85) * scale
            if letter == " ":
                words.append(0.0)
    return words


def height(text: str, size: float, max_width: float, bold: bool = False) -> float:
    """The height in inches, once the text is wrapped to `max_width` inches."""
    lines, used = 1, 0.0
    for word in _word_widths(text, size, bold):
        if used and used + word > 0.98 * max_width:  # a margin, as renderers differ
            lines, used = lines + 1, 0
        used += word
    return lines * size * LINE_HEIGHT / 72
