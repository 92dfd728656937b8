"""The book's notebooks, read once for all the tests that only look at them."""

import re
from functools import cache

import nbformat

from lobsterbook.authoring import notebooks


@cache
def stored(path):
    """Tests share it, so one that would change it must take a copy."""
    return nbformat.read(path, 4)


def solution_phrases():
    """The longest run of plain words in each written solution, to search a copy for."""
    cells = [cell for path in notebooks() for cell in stored(path).cells]
    written = [cell.source for cell in cells if 'class="solution"' in cell.source]
    return [
        max(re.findall(r"[A-Za-z][A-Za-z ,]+", text), key=len).strip() for text in written
    ]
