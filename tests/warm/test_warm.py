"""A warm start stands in for a reader's, so nothing that runs may tell them apart."""

import os
import re
import socket
import sys
from contextlib import suppress

import nbformat
import pytest

from tests import warm
from tests.warm import COLD

FIRST = "import sys; print('pandas' in sys.modules)"
SETTINGS = """\
import os, ipywidgets, matplotlib.pyplot as plt, numpy as np, pandas as pd
print("mine" in dir(), hasattr(np, "mine"), "lobsterlib" in sys.modules, os.getcwd())
mine = np.mine = plt.plot([1, 2])
pd.describe_option()
print(plt.get_backend(), plt.rcParams, np.get_printoptions(), np.geterr())
display(ipywidgets.IntSlider(), pd.DataFrame(np.eye(30)))
"""


def test_a_warm_kernel_is_new_and_set_up_as_a_cold_one_is(execute, tmp_path, monkeypatch):
    def run():
        cells = [nbformat.v4.new_code_cell(x) for x in (FIRST, SETTINGS)]
        notebook = nbformat.v4.new_notebook(cells=cells)
        first, second = execute(notebook, tmp_path / "x", coalesce_streams=True).cells
        shown = [
            x.get("text") or f"{x.data['text/plain']} {sorted(x.data)}"
            for x in second.outputs
        ]
        in_use = re.sub(r"\[default: .*?\]", "", "\n".join(shown)).lower()
        return first.outputs[0].text == "True\n", in_use.splitlines()

    monkeypatch.delenv(COLD, raising=False)
    first, again = run(), run()
    monkeypatch.setenv(COLD, "1")
    was_warm, cold = run()
    assert not was_warm and "image/png" in cold[-1]
    assert first == again == (sys.platform == "linux", cold)


@pytest.mark.notebook
@pytest.mark.parametrize(
    "ending", ["", "sys.exit(3)", "sys.exit('no')", "sys.exit('')", "1 / 0"]
)
def test_a_warm_program_ends_as_a_cold_one_does(ending, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/lobsterlib.py").write_text("NAME = 'mine'")
    (tmp_path / "program.py").write_text(
        "import atexit, os, sys, lobsterlib\n"
        "atexit.register(print, 'last', file=sys.stdout)\n"
        f"print(lobsterlib.NAME, os.getcwd(), os.environ['SAID'], sys.argv[1:])\n{ending}"
    )

    def run(cold):
        given = {"PYTHONPATH": str(tmp_path / "mine"), "SAID": "so", COLD: cold}
        done = warm.python("-m", "program", "a b", cwd=tmp_path, env=os.environ | given)
        return done.returncode, done.stdout, done.stderr.splitlines()[-1:]

    status, printed, _ = found = run("")
    assert found == run("1")
    assert bool(status) == bool(ending) and printed.startswith("mine")


def test_on_linux_a_kernels_port_is_offered_to_nobody_else_until_it_is_returned():
    from jupyter_client.connect import LocalPortCache

    def is_free(port):
        with socket.socket() as other, suppress(OSError):
            other.bind(("127.0.0.1", port))
            return True
        return False

    cache = LocalPortCache.instance()
    port = cache.find_available_port("127.0.0.1")
    was_free = is_free(port)
    cache.return_port(port)
    assert (was_free, is_free(port)) == (sys.platform != "linux", True)
