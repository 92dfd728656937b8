"""nbval draws the figures unless it is told that the build has."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from lobsterbook.authoring import ROOT
from tests import warm

SHOWN = "<Figure size 640x480 with 1 Axes>"
# Only a kernel that draws the figure calls this.
MARKED = """\
import matplotlib.pyplot as plt, pathlib
plt.subplots()[0].canvas.mpl_connect("draw_event", lambda _: pathlib.Path("drawn").touch())
plt.show()"""


@pytest.mark.notebook
@pytest.mark.parametrize("options", [[], ["--figures-drawn"]])
def test_a_figure_is_compared_whether_or_not_it_is_drawn(options, tmp_path):
    stored = [new_output("display_data", {"text/plain": SHOWN})]
    cells = [
        new_code_cell(code, outputs=stored, execution_count=1) for code in (MARKED, "pass")
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    plugins = ["--nbval", "--nbval-current-env", "-p", "tests.book.nbval_speed"]
    done = warm.python("-m", "pytest", tmp_path / "a.ipynb", *plugins, *options, cwd=ROOT)
    assert "a.ipynb::Cell 1" in done.stdout and "1 failed, 1 passed" in done.stdout
    assert (tmp_path / "drawn").exists() == (not options)
