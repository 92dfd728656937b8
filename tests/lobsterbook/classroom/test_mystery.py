"""The mystery stock, for a class and for practice."""

from pathlib import Path

import nbformat
import pandas as pd
import pytest
from pytest import approx

import lobsterlib as ll
from lobsterbook.authoring import ROOT
from lobsterbook.classroom.assignments.parts import seed
from lobsterbook.cli import main
from lobsterlib.teaching import MysteryStock
from tests.lobsterbook.classroom.students import rows

KEY = "a key for the tests"


@pytest.fixture
def handouts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_text("Id,Name\n0412,=1+1\n2,B\n3,C\n4,D\n")
    main(["handouts", "mystery", "roster.csv", "--key", KEY])
    return tmp_path / "course/mystery/handouts"


def test_a_student_gets_data_and_no_way_to_the_truth(handouts, monkeypatch):
    number = seed(KEY, "mystery", "0412")
    monkeypatch.chdir(handouts / "mystery-0412")
    text = "".join(x.read_text(encoding="utf-8") for x in Path().iterdir())
    assert [x for x in (KEY, str(number), "MysteryStock", "ll.leslie") if x in text] == []
    notebook, names = nbformat.read("mystery.ipynb", 4), {}
    nbformat.validate(notebook)
    code = "\n".join(x.source for x in notebook.cells if x.cell_type == "code")
    exec(code.replace("tg.use_style()", ""), names)
    stock = MysteryStock(number)
    assert names["my_quota"] is None and names["logbook"].equals(stock.logbook)
    assert (names["lengths"].pooled == stock.lengths.pooled).all()


def test_quotas_are_pooled_and_bad_rows_reported(handouts, capsys):
    Path("quotas.csv").write_text("Quota;ID\n21.000;412\nlots;2\n5;3\n6;3\n7;99\n")
    main(["pool", "quotas.csv"])
    table = rows(handouts.parent / "pooled.csv")
    truth = MysteryStock(seed(KEY, "mystery", "0412")).reveal(21_000)
    assert float(table["0412"]["Quota"]) == 21_000 and table["0412"]["Name"] == "'=1+1"
    for name in "The F that it gives", "The quota that gives F20":
        assert float(table["0412"][name]) == approx(truth[name], rel=0.02)
    assert [table[x]["Quota"] for x in "234"] == ["", "", ""]
    said = capsys.readouterr().out
    assert all(x in said for x in ("'lots'", "'5' and '6'", "'99'", "4 (D): No quota"))
    assert (handouts.parent / "pooled.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.classroom
def test_every_students_logbook_gives_an_estimate():
    stocks = (MysteryStock(seed(KEY, "mystery", str(n))) for n in range(100))
    fits = [ll.leslie(x.logbook["catch"], x.logbook["effort"]) for x in stocks]
    assert pd.Series([x.n0 for x in fits]).between(1e4, 1e6).all()


def test_the_practice_page_as_run_shows_no_truth():
    page = nbformat.read(ROOT / "chapters/06-virtual-fishery/4-mystery.ipynb", 4)
    [cell] = (x for x in page.cells if "mine.reveal" in x.source)
    assert "stays hidden" in cell.outputs[0].text and len(cell.outputs) == 1
