"""The book's notebooks, read once for all the tests that only look at them."""

from functools import cache

import nbformat
import pytest

read_by_one_worker = pytest.mark.xdist_group("stored notebooks")


@cache
def stored(path):
    """Tests share it, so one that would change it must take a copy."""
    return nbformat.read(path, 4)
