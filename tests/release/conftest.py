"""The release, taken from git history and run as its users ran it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from lobsterbook.authoring import history


@pytest.fixture(scope="session")
def released_source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    history.unpack_release(folder)
    return folder


@pytest.fixture(scope="session")
def run_released(released_source):
    """Run Python with the released package in place of today's."""

    def run(*arguments):
        return subprocess.check_output(
            [sys.executable, *arguments],
            cwd=released_source,
            env=os.environ | {"PYTHONPATH": str(released_source)},
            text=True,
            timeout=300,
        )

    return run


@pytest.fixture(scope="session")
def released(released_source, run_released):
    """What `interface` says of the release."""
    record = json.loads(run_released(Path(__file__).with_name("interface.py")))
    assert Path(record["source"]).is_relative_to(released_source)
    return record


@pytest.fixture(scope="session")
def copies(run_released, tmp_path_factory):
    """A student's and an instructor's copy, as the released command wrote them."""
    folder = tmp_path_factory.mktemp("copies")
    run_released("-m", "lobsterlib", "copy", folder / "student")
    run_released("-m", "lobsterlib", "copy", folder / "instructor", "--solutions")
    return folder


@pytest.fixture(autouse=True)
def _as_on_a_readers_machine(monkeypatch):
    monkeypatch.delenv("LOBSTERLIB_STRICT", raising=False)
