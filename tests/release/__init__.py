"""The release guard: what the user docs showed still works, and what users stored opens."""

import matplotlib
import pytest

from lobsterbook.cli import main

# One group, so that one xdist worker unpacks the releases and makes their files.
MARKS = [pytest.mark.release, pytest.mark.xdist_group("release")]


def lobsterlib_command(*words, cwd):
    """Run today's ``lobsterlib`` command in this process, which has its imports already."""
    with pytest.MonkeyPatch.context() as patch, matplotlib.rc_context():
        patch.chdir(cwd)
        main([str(x) for x in words])


def contents(folder):
    """The bytes of each file under `folder`, by its relative path."""
    return {x.relative_to(folder): x.read_bytes() for x in folder.rglob("*") if x.is_file()}
