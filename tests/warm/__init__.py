"""New kernels and programs that start with the large libraries already imported.

Each is a process of its own, forked from one that has imported them and run nothing else.
lobsterlib is not among them, since importing it is part of what is tested.
"""

import atexit
import os
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from tests.warm.process import Process

LIBRARIES = {
    "kernel": """emcee ipykernel.kernelapp ipykernel.debugger matplotlib.pyplot
        matplotlib.backends.backend_agg openpyxl pandas pandas.io.formats.html PIL.PngImagePlugin
        scipy.optimize scipy.stats statsmodels.api""",
    "program": """jupyter_book.cli.main jupyter_book.sphinx jupyter_cache.cache.main
        jupyterlab.labapp matplotlib.figure myst_nb.sphinx_ext nbclient nbgrader.apps pandas
        sphinx.builders.html sphinx.builders.latex sphinx.ext.autodoc sphinx_book_theme
        sphinx_design sphinxcontrib.bibtex""",
}
COLD = "LOBSTERLIB_COLD_STARTS"
# Warm processes share a hash seed. To show that two runs agree, give one of them this.
AFRESH = {COLD: "1"}
JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"
_LAUNCHER = "ipykernel_launcher"
_addresses = {}
_starting = threading.Lock()


def servers():
    """Their addresses, for other processes to `install`. They end with this one."""
    return {kind: _server(kind) for kind in LIBRARIES if _can_be_warm(None)}


def install(shared):
    """Have every kernel that this process starts be warm. `shared` is another's `servers`."""
    from jupyter_client.provisioning import local_provisioner

    _addresses.update(shared)
    cold = local_provisioner.launch_kernel

    def launch(command, *, cwd=None, env=None, stdout=None, stderr=None, **options):
        given = {"cwd": cwd, "env": env, "stdout": stdout, "stderr": stderr}
        if command[0] == sys.executable and _LAUNCHER in command and _can_be_warm(env):
            words = ["-m", *command[command.index(_LAUNCHER) :]]
            return Process(_server("kernel"), words, **given)
        return cold(command, **given, **options)

    local_provisioner.launch_kernel = launch


def popen(command, **options):
    """As `subprocess.Popen`, for ``python -m`` or ``python -c``. Its kernels are warm too."""
    if _can_be_warm(options.get("env")):
        return Process(_server("program"), command[1:], **options)
    return subprocess.Popen(command, **options)


def python(*words, **options):
    """Run ``python -m`` or ``python -c`` to its end, and keep what it prints."""
    with TemporaryFile("w+") as out, TemporaryFile("w+") as err:
        process = popen([sys.executable, *words], stdout=out, stderr=err, **options)
        try:
            status = process.wait(300)
        finally:
            process.kill()
        out.seek(0), err.seek(0)
        return subprocess.CompletedProcess(words, status, out.read(), err.read())


def _read_at_start(environment):
    names = {x for x in environment if x.startswith(("PYTHON", "MPL"))} - {"PYTHONPATH"}
    return {name: environment[name] for name in names}


_USUAL = _read_at_start(os.environ)


def _can_be_warm(environment):
    environment = environment or os.environ
    is_safe_to_fork = sys.platform == "linux"
    is_usual = _read_at_start(environment) == _USUAL
    return is_safe_to_fork and is_usual and not environment.get(COLD)


def _server(kind):
    """Its address. It starts when first needed, and ends with this process."""
    kernels = _server("kernel") if kind == "program" else ""
    with _starting:
        if kind not in _addresses:
            _addresses[kind] = _start(kind, kernels)
    return _addresses[kind]


def _start(kind, kernels):
    folder = TemporaryDirectory()
    address = f"{folder.name}/socket"
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    environment["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or importing the debugger prints
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        code = f"import tests.warm.server as s; s.serve{listener.fileno(), kind, kernels}"
        server = subprocess.Popen(
            [sys.executable, "-c", code],
            cwd=Path(__file__).parents[2],
            env=environment,
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
        )

    @atexit.register
    def stop():
        with folder, server, suppress(ProcessLookupError):
            server.kill()

    return address
