"""The repository's history, for the tests that need all of it."""

import subprocess
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from lobsterbook.authoring import ROOT

# A program that follows this commit's user docs must keep working.
RELEASE = "3e935ef"
# The commit that wrote each format of stored work. All of them must open.
FORMATS = {1: "fc9e5df", 2: RELEASE}


def git(*arguments: str) -> bytes:
    """Run git in this checkout, which must hold the whole history.

    A shallow clone may lack the release, and ``pip install git+file://`` from one makes
    git 2.39 start processes without end.
    """

    def run(*words: str) -> bytes:
        return subprocess.check_output(["git", *words], cwd=ROOT, timeout=60)

    if not (ROOT / ".git").exists():
        raise RuntimeError(f"{ROOT} has no git history; run this in a clone.")
    if run("rev-parse", "--is-shallow-repository").strip() != b"false":
        raise RuntimeError("This clone is shallow; run `git fetch --unshallow` first.")
    return run(*arguments)


def unpack(commit: str, folder: Path) -> None:
    """Write a commit's files into `folder`."""
    ZipFile(BytesIO(git("archive", "--format=zip", commit))).extractall(folder)
