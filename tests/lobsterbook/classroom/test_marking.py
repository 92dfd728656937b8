"""Collecting, the marker's workbook and the feedback, with no kernel; and one real run."""

import os
import zipfile
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat import v4
from openpyxl import load_workbook

from lobsterbook.classroom import running
from lobsterbook.cli import main
from tests.lobsterbook.classroom.students import MARKS, automatic, enter, rows, send, solved

FOLDER = Path("course/laysan")
NAME = "=1+1 <script>alert(1)</script>"


@pytest.fixture
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_text(f"Id,Name\n0412,{NAME}\n2,Student 02\n")
    main(["handouts", "laysan", "roster.csv", "--key", "a key for the tests"])
    Path("returned").mkdir()
    return lambda id, **x: solved(FOLDER / f"handouts/laysan-{id}.ipynb", **x)


@pytest.fixture
def runs(monkeypatch):
    """The notebooks that would have been run."""
    seen = []
    monkeypatch.setattr(running, "run", lambda x, _: (seen.append(x), (x, []))[1])
    return seen


def mark(folder="returned"):
    main(["mark", "laysan", folder])
    return rows(FOLDER / "marks.csv")


def test_written_marks_survive_late_work_and_late_students(work, runs):
    send(work("0412"), Path("returned/a.ipynb"))
    assert mark()["0412"]["Total (of 20)"] == ""
    enter(FOLDER / "written.xlsx", "0412", MARKS | {"Adjustment": -1, "Q5 comment": "Why?"})
    handout = (FOLDER / "handouts/laysan-0412.ipynb").read_bytes()
    Path("roster.csv").write_text("Id,Name\n3,Student 03\n")
    main(["handouts", "laysan", "roster.csv"])
    send(work("3"), Path("late/b.ipynb"))
    found = mark("late")
    assert found["0412"]["Total (of 20)"] == "8.5" and len(runs) == 2
    assert [found[x]["Status"] for x in "23"] == ["missing", "written marks to enter"]
    assert (FOLDER / "handouts/laysan-0412.ipynb").read_bytes() == handout

    send(work("0412", advice="Second thoughts."), Path("late/c.ipynb"))
    for folder in "late", "returned":
        assert "earlier notebook" in mark(folder)["0412"]["Notes"]
        page = (FOLDER / "feedback/laysan-0412.html").read_text(encoding="utf-8")
        assert "Second thoughts." in page and "Why?" in page
    enter(FOLDER / "written.xlsx", "0412", {"Q7 (of 4)": 3})
    found = mark()["0412"]
    assert found["Total (of 20)"] == "7.5" and "earlier notebook" not in found["Notes"]


@pytest.mark.parametrize("typed", [5, -1, "good", "nan", "=1+1"])
def test_an_impossible_mark_gives_no_total(typed, work, runs):
    send(work("2"), Path("returned/a.ipynb"))
    mark()
    enter(FOLDER / "written.xlsx", "2", MARKS | {"Q4 (of 3)": typed})
    found = mark()["2"]
    assert found["Total (of 20)"] == "" and "from 0 to 3" in found["Notes"]


def test_text_stays_text(work, runs):
    words = "<img src=x onerror=alert(1)> <script>alert(2)</script> {{ 7 * 7 }}"
    send(work("0412", advice=words, plot=f"# {words}"), Path("returned/a.ipynb"))
    mark()
    enter(FOLDER / "written.xlsx", "0412", {"Overall comment": words})
    assert mark()["0412"]["Name"] == f"'{NAME}"
    for name in "marks.xlsx", "written.xlsx":
        id, who = load_workbook(FOLDER / name).active[2][:2]
        assert (id.value, who.value, id.data_type, who.data_type) == (
            "0412",
            NAME,
            "s",
            "s",
        )
    for place in "feedback", "to-read":
        page = BeautifulSoup(
            (FOLDER / place / "laysan-0412.html").read_bytes(), "html.parser"
        )
        assert not page.select("script, img") and NAME in page.h1.text
        assert page.text.count(words) == 3
        assert ("Model answer" in page.text) == (place == "to-read")


def test_the_latest_sound_file_is_marked_and_the_rest_reported(work, runs, capsys):
    with zipfile.ZipFile("returned/all.zip", "w") as archive:
        for day, text in (3, "Latest"), (2, "Earlier"), (4, None):
            content = nbformat.writes(work("2", advice=text)) if text else '{"cells": [1]}'
            archive.writestr(f"Lab_2_attempt_2026-03-0{day}-09-00-00_a.ipynb", content)
        archive.writestr("../nobody.ipynb", "[]")
    Path("returned/cut.zip").write_bytes(b"PK")
    Path("returned/essay.pdf").write_bytes(b"%PDF\xff")
    assert "Of 3 different files" in mark()["2"]["Notes"]
    assert "Latest" in (FOLDER / "feedback/laysan-2.html").read_text(encoding="utf-8")
    said = capsys.readouterr().out
    assert all(
        x in said for x in ("cut.zip", "essay.pdf", "nobody.ipynb", "students' code")
    )
    assert len(os.listdir(FOLDER / "collected/versions")) == 3


def test_a_classmates_data_are_known_under_any_stamp(work, runs):
    copy = work("0412")
    copy.metadata.lobsterlib.student = "2"
    send(copy, Path("returned/Student 02_5_assignsubmission_file/laysan-2.ipynb"))
    found = mark()["2"]
    assert found["Status"] == "another's paper" and "0412" in found["Notes"]
    assert NAME[:4] not in (FOLDER / "feedback/laysan-2.html").read_text(encoding="utf-8")


def test_a_file_with_no_sender_does_not_displace_the_students_own(work, runs, capsys):
    send(
        work("2", advice="Mine"),
        Path("returned/Student 02_5_assignsubmission_file/a.ipynb"),
    )
    send(work("2"), Path("returned/Unknown_6_assignsubmission_file/laysan-2.ipynb"))
    assert "this was marked: Student 02_5" in mark()["2"]["Notes"]
    assert "names a sender who is not on the roster" in capsys.readouterr().out
    send(work("2", advice="A copy"), Path("late/Untitled.ipynb"))
    mark("late")
    assert "does not say who sent it" in capsys.readouterr().out


@pytest.mark.notebook
def test_answers_count_after_a_cell_that_kills_python(work):
    notebook = work("2", left="left = '1 lobster'", plot="plt.plot([1, 2])\nplt.show()")
    notebook.cells.insert(0, v4.new_code_cell("import os; os._exit(1)"))
    send(notebook, Path("returned/a.ipynb"))
    found = mark()["2"]
    assert automatic(found) == 4 and "stopped Python" in found["Notes"]
    assert "data:image/png" in (FOLDER / "feedback/laysan-2.html").read_text(
        encoding="utf-8"
    )
