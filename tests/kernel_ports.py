"""Jupyter picks a kernel's ports and lets go of them, and another worker may take one.

The kernel then dies as it starts. Linux lets us keep a port bound, so that it is offered to
nobody else, while the kernel binds it too.
"""

import socket
import sys

_held = {}


def hold_until_returned():
    from jupyter_client.connect import LocalPortCache

    if sys.platform == "linux":
        LocalPortCache.find_available_port = _find
        LocalPortCache.return_port = _give_back


def _find(_cache, ip):
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind((ip, 0))
    _, port = holder.getsockname()
    _held[port] = holder
    return port


def _give_back(_cache, port):
    if holder := _held.pop(port, None):
        holder.close()
