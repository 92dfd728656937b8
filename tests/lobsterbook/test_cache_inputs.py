"""Which changes make the notebooks run again, or clear the site."""

import os
import shutil
import subprocess
import sys

import pytest

from lobsterbook.authoring import ROOT
from lobsterbook.site.cache import fingerprint


def test_linting_keeps_the_cache_and_a_new_data_file_does_not(tmp_path):
    linted = tmp_path / "chapters/.ruff_cache/1"
    linted.mkdir(parents=True)
    before = fingerprint(tmp_path)
    (linted / "record").write_text("x")
    assert fingerprint(tmp_path) == before
    (tmp_path / "chapters/mine.csv").write_text("x")
    assert fingerprint(tmp_path) != before


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("make"), reason="no make")
def test_make_clears_the_site_when_its_contents_change(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    for name in "_config.yml", "_toc.yml", "installed":
        (tmp_path / name).write_text("1")
    builder = "BUILD=mkdir -p _build/html; true"
    command = ["make", "-s", "-o", "installed", "INSTALLED=installed", builder, "book"]
    subprocess.run(command, cwd=tmp_path, check=True)
    page = tmp_path / "_build/html/dropped.html"
    page.touch()
    subprocess.run(command, cwd=tmp_path, check=True)
    assert page.exists()
    (tmp_path / "_toc.yml").write_text("2")
    os.utime(tmp_path / "_toc.yml", (1e9, 1e9))  # as if from an old zip
    subprocess.run(command, cwd=tmp_path, check=True)
    assert not page.exists()
