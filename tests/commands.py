"""Running programs as a user would, each in a new process."""

import subprocess
import sys

JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"


def python(*arguments, **options):
    """Run this Python to its end, and keep what it prints."""
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
