"""Which changes start the build, and make the notebooks run again."""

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
def test_make_goes_by_what_a_file_holds_and_not_by_its_date(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    for name in "_config.yml", "_toc.yml", "chapters/a", "data/my catch", "lobsterlib/a":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("1")
    (tmp_path / "installed").touch()
    builder = "BUILD=mkdir -p _build/html; echo BUILDING"

    def builds():
        for made in tmp_path.glob("_build/**/*"):  # some makes count in whole seconds
            os.utime(made, (made.stat().st_mtime - 2,) * 2)
        command = ["make", "-s", "-o", "installed", "INSTALLED=installed", builder, "book"]
        return "BUILDING" in subprocess.check_output(command, cwd=tmp_path, text=True)

    def replace_with_an_old_file(name):
        (tmp_path / name).write_text("2")
        os.utime(tmp_path / name, (1e9, 1e9))

    assert builds() and not builds()
    page = tmp_path / "_build/html/dropped.html"
    page.touch()
    replace_with_an_old_file("data/my catch")
    assert builds() and not builds()
    (tmp_path / "lobsterlib/a").unlink()
    assert builds() and page.exists()
    replace_with_an_old_file("_toc.yml")
    assert builds() and not page.exists()
