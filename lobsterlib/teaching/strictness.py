"""Strict mode: whether a result that is not the book's is an error, or a reader's experiment."""

import os
import sys

STRICT_VARIABLE = "LOBSTERLIB_STRICT"


def is_strict() -> bool:
    """True in a script, and in the book's build and tests; False in a reader's Jupyter."""
    return is_set_strict() or not is_interactive()


def is_set_strict() -> bool:
    """True only where it was asked for, as in the book's build and tests."""
    return os.environ.get(STRICT_VARIABLE) == "1"


def is_interactive() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and ipython.get_ipython() is not None
