"""The process that imports the libraries once, and forks a copy of itself for each caller."""

import atexit
import gc
import inspect
import os
import runpy
import select
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from multiprocessing.reduction import recv_handle

import tests.early  # noqa: F401
from tests import warm
from tests.warm import ports


def serve(descriptor, kind, kernels):
    listener = socket.socket(fileno=descriptor)
    _wait_for_a_caller(listener)  # a run of the unit tests has none
    for name in warm.LIBRARIES[kind].split():
        with suppress(ModuleNotFoundError):  # the oldest packages come without Sphinx
            import_module(name)
    if kernels:
        warm.install({"kernel": kernels})
        ports.hold_until_returned()
    # The first traceback would have to find the file of every module.
    inspect.getmodule(inspect.currentframe())
    gc.freeze()  # collecting would copy every page that is shared with the other copies
    line = _fork_for_each_caller(listener)
    words = _take_the_callers_settings(line)
    if kind == "kernel":
        _set_up_as_a_kernel(words)
    _run(words, line)


def _wait_for_a_caller(listener):
    if sys.stdin in select.select([listener, sys.stdin], [], [])[0]:
        os._exit(0)  # the tests have ended


def _fork_for_each_caller(listener):
    """Returns only in a copy, with its line to the caller."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    with listener:
        while True:
            _wait_for_a_caller(listener)
            caller, _ = listener.accept()
            with caller:
                if os.fork() == 0:
                    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                    return Connection(caller.detach())


def _take_the_callers_settings(line):
    words, folder, environment = line.recv()
    nothing = os.open(os.devnull, os.O_RDONLY)
    for stream, given in enumerate([nothing, recv_handle(line), recv_handle(line)]):
        os.dup2(given, stream)
        os.close(given)
    os.setsid()
    line.send(os.getpid())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    more = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    sys.path[:1] = [folder, *more]
    sys.path_importer_cache.pop(folder, None)
    sys.modules["numpy"].random.seed()
    threading.Thread(target=_end_with_the_caller, args=[line], daemon=True).start()
    return words


def _end_with_the_caller(line):
    select.select([line], [], [])
    os._exit(1)


def _set_up_as_a_kernel(words):
    import matplotlib
    import pandas as pd

    # A kernel asks for this through the environment, which matplotlib has already read.
    inline = "module://matplotlib_inline.backend_inline"
    matplotlib.rcParams["backend"] = os.environ.get("MPLBACKEND") or inline
    pd.options.display.max_columns = 20  # on import, pandas took this for a terminal
    # With no parent named, a kernel prints how to connect to it.
    words.append(f"--IPKernelApp.parent_handle={os.getppid()}")


def _run(words, line):
    how, what, *rest = words
    sys.argv, status = [how, *rest], 0

    @atexit.register  # first in, so it follows the program's own
    def report():
        with suppress(OSError, ValueError):
            sys.stdout.flush(), sys.stderr.flush()
        line.send(status)
        os._exit(status)

    try:
        if how == "-m":
            runpy.run_module(what, run_name="__main__", alter_sys=True)
        else:
            exec(what, {"__name__": "__main__"})
    except SystemExit as end:
        status = 0 if end.code is None else end.code
        if not isinstance(status, int):
            print(status, file=sys.stderr)
            status = 1
    except BaseException:
        traceback.print_exc()
        status = 1
