"""What readers stored with the release opens and runs with today's library."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import openpyxl
import pytest

import lobsterlib as ll
from lobsterbook.authoring import history
from lobsterbook.cli import main
from lobsterlib.teaching import BookScores

pytestmark = pytest.mark.release


def pytest_generate_tests(metafunc):
    # Other runs collect this file too, and must work without the history.
    if "name" in metafunc.fixturenames and metafunc.config.option.markexpr == "release":
        files = (
            history.git("ls-tree", "-r", "--name-only", history.RELEASE).decode().split()
        )
        names = [name for name in files if name.endswith(".ipynb")]
        if "worksheet" in metafunc.function.__name__:
            names = [name for name in names if name.endswith("exercises.ipynb")]
        else:
            names = [name for name in names if not name.endswith("exercises.ipynb")]
        metafunc.parametrize("name", names)


def run(path, execute):
    """Run every cell, and return what they put out."""
    cells = execute(nbformat.read(path, 4), path).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    return [output for cell in code for output in cell.outputs]


def checks(path):
    return len(re.findall(r'check\(\\"\w+/', path.read_text(encoding="utf-8")))


def test_a_notebook_runs_to_the_end(name, copies, execute):
    outputs = run(copies / "student" / name, execute)
    assert outputs and "error" not in [output.output_type for output in outputs]


def test_a_blank_worksheet_asks_for_each_answer(name, copies, execute):
    path = copies / "student" / name
    said = "".join(x.get("evalue", "") + x.get("text", "") for x in run(path, execute))
    assert said.count("Not answered yet") == checks(path) >= 5


def test_a_solved_worksheet_passes_each_check(name, copies, execute):
    path = copies / "instructor" / name
    said = "".join(output.get("text", "") for output in run(path, execute))
    assert said.count("Right.") == checks(path) >= 5


def test_copying_again_changes_nothing_of_the_readers(copies, tmp_path):
    shutil.copytree(copies / "student", tmp_path, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    main(["copy", str(tmp_path)])
    assert before and all(path.read_bytes() == old for path, old in before.items())


def test_a_copy_builds_with_its_own_settings(copies, tmp_path):
    shutil.copy(copies / "student" / "_config.yml", tmp_path)
    shutil.copy(copies / "student/chapters/00-primer/3-selectivity.ipynb", tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: 3-selectivity\n")
    builder = shutil.which("jupyter-book", path=Path(sys.executable).parent)
    subprocess.run([builder, "build", "--quiet", tmp_path], check=True, timeout=600)
    page = (tmp_path / "_build/html/3-selectivity.html").read_text(encoding="utf-8")
    assert "data-part" in page and (tmp_path / "_build/html/_static/explorer.js").exists()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("logbook", [["2024-01-15", 50, 9], ["2024-01-16", 30, 8]]),
        ("years", [[2023, 50, 9], [2024, 30, 8]]),
        ("lengths", [["2024-01-15", "F", 81], ["2024-02-15", "M", 96]]),
    ],
)
def test_a_filled_in_sheet_is_read_whole(sheet, rows, suffix, copies, tmp_path):
    blank = (copies / "student/chapters/07-your-data/templates" / sheet).with_suffix(suffix)
    filled = tmp_path / blank.name
    if suffix == ".csv":
        lines = "".join(",".join(map(str, row)) + "\n" for row in rows)
        filled.write_bytes(blank.read_bytes() + lines.encode())
    else:
        book = openpyxl.load_workbook(blank)
        for row in rows:
            book.active.append(row)
        book.save(filled)
    if sheet == "lengths":
        lengths = ll.read_lengths(filled)
        assert lengths.counts.sum(axis=0).tolist() == [1, 1]
        assert lengths.mean() == pytest.approx(88.5, abs=lengths.width / 2)
    else:
        log = ll.read_catch_effort(filled)
        assert log["catch"].tolist() == [50, 30]
        assert [9, 8] in [values.tolist() for _, values in log.items()]


def test_a_script_can_still_total_a_copys_scorecard(copies):
    totals = BookScores(copies / "student" / "chapters").totals()
    assert list(totals.columns[:4]) == ["matches", "inferred", "differs", "no-data"]
    assert list(totals.index) == ["laysan", "necker", "nwhi", "pedro_bank", "glovers_reef"]
