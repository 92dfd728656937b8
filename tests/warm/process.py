"""A process that a server has forked for us, with as much of `subprocess.Popen` as is used."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress
from multiprocessing.connection import Client
from multiprocessing.reduction import send_handle


@contextmanager
def _descriptor(file, usual):
    if file == subprocess.DEVNULL:
        with open(os.devnull, "wb") as nothing:
            yield nothing.fileno()
    else:
        yield file.fileno() if file else usual


class Process:
    stdin = stdout = stderr = returncode = None

    def __init__(self, server, words, cwd=None, env=None, stdout=None, stderr=None):
        self.args = [str(word) for word in words]
        self._line = Client(server)
        self._line.send((self.args, os.path.abspath(cwd or "."), dict(env or os.environ)))
        for file, usual in (stdout, 1), (stderr, 2):
            with _descriptor(file, usual) as descriptor:
                send_handle(self._line, descriptor, None)
        # Jupyter signals a kernel's whole group, so it must first have left the server's.
        self.pid = self._line.recv()

    def poll(self):
        with suppress(subprocess.TimeoutExpired):
            return self.wait(0)

    def wait(self, timeout=None):
        if self.returncode is None:
            if not self._line.poll(timeout):
                raise subprocess.TimeoutExpired(self.args, timeout)
            with self._line:
                try:
                    self.returncode = self._line.recv()
                except EOFError:  # it had no chance to say
                    self.returncode = -signal.SIGKILL
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)
