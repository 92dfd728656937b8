"""The book's notebooks, read once for all the tests that only look at them."""

from functools import cache

import nbformat


@cache
def stored(path):
    """Tests share it, so one that would change it must take a copy."""
    return nbformat.read(path, 4)
