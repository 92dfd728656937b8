"""Putting a column of lengths, midpoints or ranges into classes of equal width."""

import re

import numpy as np
from numpy.typing import NDArray

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import numbers
from lobsterlib.reading.cells import Cell
from lobsterlib.reading.notes import Notes

MAX_CLASSES = 2000

_NUMBER = r"(\d[\d.,]*?)"
_RANGE = re.compile(
    rf"[\[(]?{_NUMBER}\s*(?:-|to|a|;|_|, )\s*<?\s*{_NUMBER}[\])[]?|[\[(]([\d.]+),([\d.]+)[\])]"
)
_OPEN = re.compile(
    rf"{_NUMBER}\s*(?:\+|plus|and over|or more|y mas|o mas)|(?:>=?|≥)\s*{_NUMBER}"
)


def split(cell: Cell) -> tuple[list[Cell], str]:
    """The one or two numbers in a length cell, and its unit. An open end is ``""``."""
    if numbers.is_number(cell):
        return [cell], ""
    text = numbers.tidy(str(cell)[:80]).replace("á", "a")
    unit = text[-2:] if text.endswith(("mm", "cm")) else ""
    text = text.replace(unit, "").strip()
    if numbers.is_number(text):
        return [text], unit
    if found := _RANGE.fullmatch(text):
        return [x for x in found.groups() if x], unit
    if found := _OPEN.fullmatch(text):
        return [found[1] or found[2], ""], unit
    return [], unit


def is_length(cell: Cell) -> bool:
    return bool(split(cell)[0])


def spacing(values: Floats) -> float:
    """The largest step of which every gap between `values` is a multiple."""
    gaps = np.diff(np.unique(values.clip(max=1e9)))
    return float(np.gcd.reduce(np.rint(gaps * 1e4).astype(np.int64))) / 1e4


def usual_width(lengths: Floats) -> float:
    """1, 2 or 5 times a power of ten, near a twentieth of the median length."""
    options = np.outer(10.0 ** np.arange(-3, 6), [1, 2, 5]).ravel()
    return float(options[np.abs(np.log(20 * options / np.median(lengths))).argmin()])


def width_for_animals(lengths: Floats) -> float:
    """The usual width, or the nearest that holds a whole number of the ruler's steps."""
    usual, step = usual_width(lengths), spacing(lengths)
    if lengths.size < 20 or np.unique(lengths).size < 4 or not step:
        return usual
    return round(step * max(round(usual / step), 1), 8)


def warn_of_strays(lengths: Floats, animals: Floats, notes: Notes) -> None:
    """Warn of animals that are far from the rest, as a slip or a second unit puts them."""
    found, back = np.unique(lengths[animals > 0], return_inverse=True)
    if found.size < 2:
        return
    below = np.bincount(back, animals[animals > 0]).cumsum()
    low, high = found[np.searchsorted(below, below[-1] * np.array([0.1, 0.9]))]
    # The first two classes of a grid from 0 have middles in the ratio of 3.
    gaps = (found[1:] > 3 * found[:-1]) & (np.diff(found) > spacing(lengths) * 1.5)
    advice = "Check for a slip, or for a mixture of mm and cm."
    if gaps.any():
        i = gaps.argmax()
        notes.warn(
            f"{below[i]:,g} length(s) are {found[i]:g} or less, and {below[-1] - below[i]:,g} "
            f"are {found[i + 1]:g} or more, with none between. {advice}"
        )
    elif found[-1] > 3 * high or found[0] < low / 6:
        notes.warn(
            f"Lengths run from {found[0]:g} to {found[-1]:g}, though most are from "
            f"{low:g} to {high:g}. {advice}"
        )


def assign(lengths: Floats, width: float, origin: float) -> tuple[Floats, NDArray[np.intp]]:
    """Midpoints of classes that have an edge at `origin`, and the class of each length."""
    steps = np.floor((lengths - origin) / width + 1e-9)
    if np.ptp(steps) >= MAX_CLASSES:
        raise InputError(
            f"Lengths from {lengths.min():g} to {lengths.max():g} in classes of {width:g} would "
            f"make over {MAX_CLASSES:,} classes; correct any stray value, or give a larger width=."
        )
    first = steps.min()
    count = max(int(steps.max() - first) + 1, 2)
    return (origin + (first + np.arange(count) + 0.5) * width).round(8), (
        steps - first
    ).astype(np.intp)
