"""Two settings that shorten Sphinx's own share of the build."""

import gc
import os
import sys

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

_MOST_WRITERS = 4


def _write_side_by_side(app: Sphinx, env: BuildEnvironment) -> None:
    """Jupyter Book has no ``--jobs``. It is set after reading, which not all extensions share."""
    cores = min(os.cpu_count() or 1, _MOST_WRITERS)
    if sys.platform == "linux" and cores > 1:  # Sphinx forks, which is unsafe elsewhere
        app.parallel = cores + 1  # one process only hands out the pages


def connect(app: Sphinx) -> None:
    # Each page's sidebar is thousands of short-lived objects. Left alone, Python would keep
    # stopping to search all its memory for rubbish.
    gc.freeze()
    gc.set_threshold(100_000)
    app.connect("env-updated", _write_side_by_side)
