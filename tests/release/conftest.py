"""The released commits, taken from git history and run as their users ran them."""

import os
import re
import subprocess
import sys
from functools import cache, cached_property
from pathlib import Path

import pytest

from tests.release import history


class Version:
    """The released code that wrote one format of stored work, unpacked in `folder`."""

    def __init__(self, format, folder):
        self.format, self.folder, self.source = format, folder, folder / "source"
        history.unpack(history.FORMATS[format], self.source)
        where = (
            "from importlib.util import find_spec; print(find_spec('lobsterlib').origin)"
        )
        assert Path(self.python("-c", where).strip()).is_relative_to(self.source)

    def python(self, *arguments, cwd=None):
        """Run Python with this version's package in place of today's."""
        env = os.environ | {"PYTHONPATH": str(self.source), "LOBSTERLIB_STRICT": ""}
        return subprocess.check_output(
            [sys.executable, *arguments],
            cwd=cwd or self.folder,
            env=env,
            text=True,
            timeout=900,
        )

    def commands(self, *lines, cwd=None):
        """Run this version's ``lobsterlib`` command with each of `lines`, in one process."""
        calls = [f"main({line.split()})" for line in lines]
        self.python(
            "-c", "\n".join(["from lobsterlib.__main__ import main", *calls]), cwd=cwd
        )

    def text(self, name):
        return (self.source / name).read_text(encoding="utf-8")

    def code_blocks(self, page, language):
        return re.findall(rf"```{language}\n(.*?)```", self.text(page), re.DOTALL)

    @cached_property
    def student(self):
        """A student's copy, with blank worksheets."""
        self.commands("copy student")
        return self.folder / "student"

    @cached_property
    def instructor(self):
        """An instructor's copy, with solved worksheets."""
        self.commands("copy instructor --solutions")
        return self.folder / "instructor"


@pytest.fixture(scope="session")
def version_of(tmp_path_factory):
    return cache(
        lambda format: Version(format, tmp_path_factory.mktemp(f"format-{format}"))
    )


@pytest.fixture(params=history.FORMATS, ids="format-{}".format)
def version(request, version_of):
    """Each released version in turn."""
    return version_of(request.param)


@pytest.fixture(scope="session")
def release(version_of):
    """The latest released version."""
    return version_of(max(history.FORMATS))


@pytest.fixture(autouse=True)
def _as_on_a_readers_machine(monkeypatch):
    monkeypatch.delenv("LOBSTERLIB_STRICT", raising=False)
