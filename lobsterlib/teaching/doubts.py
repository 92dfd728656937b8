"""Setting aside the warnings of a loop that makes many fits."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from lobsterlib.errors import DoubtfulFit


@contextmanager
def ignoring_doubts() -> Iterator[None]:
    """Hide `DoubtfulFit` warnings inside a ``with`` block, and no others.

    It is for loops in which poor fits are expected, and never for the fit that you report.

    >>> import lobsterlib as ll
    >>> with ignoring_doubts():
    ...     ll.leslie([10, 12, 15], [1, 1, 1]).n0
    inf
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DoubtfulFit)
        yield
