"""Rules that hold for the package and for every notebook."""

import re
import subprocess
import sys

import nbformat
import pytest

import lobsterlib as ll
from tools import ROOT, notebooks

each_notebook = pytest.mark.parametrize(
    "path", notebooks(), ids=lambda path: f"{path.parent.name}/{path.stem}"
)


def test_importing_the_methods_loads_nothing_heavy():
    code = "import sys, lobsterlib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"matplotlib", "ipywidgets", "statsmodels", "scipy.stats"}.isdisjoint(loaded)


def test_the_reference_lists_every_public_name():
    page = (ROOT / "chapters/appendix/library.md").read_text(encoding="utf-8")
    assert set(re.findall(r":: (?:lobsterlib\.)?(\w+)", page)) >= set(ll.__all__)


@each_notebook
def test_was_run_once_from_top_to_bottom(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert "data-part" not in output.get("data", {}).get("text/html", "")


@each_notebook
def test_is_in_the_contents_and_reads_cleanly_in_jupyter(path):
    name = path.relative_to(ROOT).with_suffix("").as_posix()
    assert f"file: {name}\n" in (ROOT / "_toc.yml").read_text()
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"```\{|:::|\{\w+\}`", cell.source)
        elif "plt.show()" in cell.source:
            assert cell.metadata.mystnb.figure.caption and cell.metadata.mystnb.image.alt
