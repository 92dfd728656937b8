import math
import shutil
from decimal import Decimal

import nbformat
import pandas as pd
import pytest
from nbclient.exceptions import CellExecutionError

from lobsterbook.authoring import ROOT, scores
from lobsterlib import _files
from lobsterlib.teaching import BookScores, Scorecard, VerdictError
from lobsterlib.teaching.scorecard.rows import as_text, rows_of

CHAPTERS = ROOT / "chapters"
HEADER = (
    "id,quantity,source,value,tolerance,tolerance_reason,"
    "verdict,basis,group,note,headline,upshot\n"
)
ROWS = """\
same,<b>Same</b>,Text,1.50,0.005,rounding,matches,data,,,yes,It holds.
guess,Guess,Text,<0.05,,,inferred,data,,Needs <i>k</i>,,
off,Off,Text,20,0.5,rounding,differs,arithmetic,,A misprint,yes,It is too low.
claim,Claim,Text,yes,,,matches,arithmetic,,,,
lost,Lost,Text,7,,,no-data,,,The samples,yes,Nobody can say.
tuned,Tuned,Text,0.52,0.005,rounding,inferred,fitted,,Solved for,yes,It tests nothing.
about,About,Text,600,50,Given as "about 600",matches,arithmetic,,,,
a,Cell a,Table 1,349,0.5,rounding,differs,arithmetic,Table 1,Unknown,,
b,Cell b,Table 1,200,2,Read from a graph,matches,arithmetic,Table 1,,,
c,Cell c,Table 1,100,1,Read from a graph,matches,arithmetic,Table 1,,,
"""
BOOK = {"same": 1.5, "guess": 0.01, "off": 23.4, "claim": True, "tuned": 0.52, "about": 570}
BOOK |= {"a": 350, "b": 201, "c": 100}


def flat(shown):
    return " ".join(repr(shown).split())


@pytest.fixture
def make_card(tmp_path, monkeypatch):
    monkeypatch.setattr(_files, "DATA", tmp_path)
    (tmp_path / "paper").mkdir()
    lines = [f"{id},{as_text(value)},1.ipynb\n" for id, value in BOOK.items()]
    (tmp_path / "paper" / "recomputed.csv").write_text(
        "".join(["id,value,notebook\n", *lines])
    )

    def make(rows=ROWS):
        (tmp_path / "paper" / "published.csv").write_text(HEADER + rows)
        return Scorecard("paper")

    return make


def test_true_verdicts_show_both_values_and_escape_text(make_card):
    scored = make_card().score(same=1.505, guess=0.01, off=23.4, claim=True)
    assert "1.50 1.505 ✓ matches data" in flat(scored)
    html, _ = scored._repr_html_()
    assert "&lt;b&gt;Same" in html and "Needs &lt;i&gt;" in html


@pytest.mark.parametrize(
    "values",
    [{"same": 1.506}, {"same": math.inf}, {"guess": 0.05}, {"off": 20.2}, {"claim": False}],
)
def test_a_verdict_that_no_longer_holds_raises(make_card, values):
    with pytest.raises(VerdictError, match=next(iter(values))):
        make_card().score(values)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"lost": 7}, "never printed"),
        ({"off": math.nan}, "give one number"),
        ({"same": True}, "give one number"),
        ({"claim": 1.0}, "True or False"),
        ({"typo": 1}, "no result named"),
    ],
)
def test_values_that_cannot_be_scored(make_card, values, message):
    with pytest.raises(ValueError, match=message):
        make_card().score(values)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"off": 23.4}, "✗ differs: ours is 17% higher"),
        ({"off": 21}, "✗ differs: ours is 5.0% higher"),
        ({"off": 150}, "ours is 7.5 times it"),
        ({"off": 4941}, "ours is 247 times it"),
        ({"off": 24_700_198_400}, "24,700,000,000"),
        ({"off": math.inf}, "unbounded ✗ differs arithmetic"),
        ({"a": 350}, "349 350 ✗ differs in the last digit"),
        ({"a": 345}, "ours is 1.1% lower"),
        ({"tuned": 0.52}, "○ fitted"),
        ({"about": 570}, '1. Tolerance ±50. Given as "about 600".'),
        ({"a": 350, "b": 201, "c": 100}, "3 values ✓ 2 match, ✗ 1 differs by 0.3%"),
        ({"b": 201, "c": 100}, "1. Tolerance up to ±2.0. Read from a graph."),
    ],
)
def test_the_reader_sees_each_gap_and_tolerance(make_card, values, words):
    assert words in flat(make_card().score(values))


def test_the_summary_leads_with_claims_and_keeps_the_bases_apart(make_card):
    make_card()
    book = BookScores()
    assert [row[3] for row in book.headlines("paper").rows] == [
        "✓ Reproduced from the data. It holds.",
        "✗ Does not reproduce: ours is 17% higher. It is too low.",
        "? Cannot be checked. Nobody can say.",
        "○ Not a test: we tuned an input to it. It tests nothing.",
    ]
    assert flat(book.counts({"paper": "P"})).endswith("P ✓ 1, ≈ 1 ✓ 4, ✗ 2 ○ 1, ? 1")
    assert book.totals().loc["paper"].tolist() == [5, 1, 0, 0, 0, 2, 1, 1]


@pytest.mark.parametrize(
    ("verdict", "words"),
    [
        ("close", "~ close: ours is 5.0% higher"),
        ("other-inputs", "◇ other-inputs: ours is 5.0% higher"),
        ("inconsistent", "≠ inconsistent: ours is 5.0% higher"),
    ],
)
def test_a_gap_that_is_no_charge_must_still_be_a_gap(make_card, verdict, words):
    card = make_card(f"a,A,Text,100,0.5,rounding,{verdict},data,,Why,,")
    assert words in flat(card.score(a=105))
    for value in [100.2, 111] if verdict == "close" else [100.2]:
        with pytest.raises(VerdictError):
            card.score(a=value)


def test_in_a_readers_jupyter_an_experiment_is_shown_beside_the_book(
    make_card, monkeypatch
):
    card = make_card()
    monkeypatch.setattr("IPython.get_ipython", object)
    with pytest.raises(VerdictError):
        card.score(same=9)
    monkeypatch.delenv("LOBSTERLIB_STRICT")
    assert "✓ matches" in flat(card.score(BOOK))
    shown = flat(card.score(same=9, off=30, guess=math.nan, lost=4, mine=2, claim=True))
    assert shown.startswith("5 of these 6") and "Yours The book's The paper's" in shown
    assert "Same</b> 9.000 1.500 1.50 Off 30 23.4 20 Guess – 0.010" in shown
    assert "1.50 1.500 ✓" in flat(card.no_data("same"))
    monkeypatch.undo()
    monkeypatch.delenv("LOBSTERLIB_STRICT")
    with pytest.raises(VerdictError):  # as in a script
        Scorecard("laysan").score(total_legal=1)


def test_no_data_lists_only_its_own_rows(make_card):
    assert "The samples" in repr(make_card().no_data("lost"))
    with pytest.raises(ValueError, match="give score its value"):
        make_card().no_data("same")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (ROWS + ROWS, "two rows"),
        ("a,A,Text,1,0.5,rounding,near,data,,,,", "use one of"),
        ("a,A,Text,1,0.5,rounding,differs,data,,,,", "give it a note"),
        ("a,A,Text,1,0.5,,matches,data,,,,", "tolerance and its reason"),
        ("a,A,Text,1,0.5,rounding,matches,,,,,", "basis of 'a'"),
        ("a,A,Text,1,,,no-data,data,,Lost,,", "basis of 'a'"),
        ("a,A,Text,1,0.5,rounding,matches,fitted,,,,", "no match"),
        ("a,A,Text,1,0.5,rounding,matches,data,,,yes,", "upshot"),
        (
            "".join(f"{i},A,Text,yes,,,matches,data,,,yes,So\n" for i in range(9)),
            "more than 8",
        ),
    ],
)
def test_a_faulty_record_is_refused(make_card, rows, message):
    with pytest.raises(ValueError, match=message):
        make_card(rows)


@pytest.mark.parametrize("paper", _files.folders("published"))
def test_rounding_means_half_of_the_last_printed_digit(paper):
    for row in rows_of(paper).values():
        if row.tolerance_reason == "rounding":
            half = Decimal(5).scaleb(Decimal(row.value).as_tuple().exponent - 1)
            assert Decimal(row.tolerance) == half, row.id


def test_changing_one_days_catch_stops_the_build_and_not_a_reader(execute, monkeypatch):
    path = CHAPTERS / "01-laysan" / "0-reproduction.ipynb"
    notebook = nbformat.read(path, 4)
    [cell] = [c for c in notebook.cells if "laysan/daily_catch" in c.source]
    load, rest = cell.source.split("\n", 1)
    cell.source = f"{load}\nlog.loc[6, 'legal'] += 100\n{rest}"
    with pytest.raises(CellExecutionError, match="verdicts no longer hold") as caught:
        execute(notebook, path)
    assert caught.value.ename == "VerdictError"
    monkeypatch.delenv("LOBSTERLIB_STRICT")
    assert "The book's" in nbformat.writes(execute(notebook, path))


def test_the_closing_pages_and_download_hold_what_the_notebooks_scored():
    files = dict(scores.files())
    assert [
        path for path, text in files.items() if path.read_text(encoding="utf-8") != text
    ] == []
    assert sum("| Does it hold? |" in text for text in files.values()) == 5
    stored = pd.read_csv(
        CHAPTERS / "appendix/scorecard.csv", dtype=str, keep_default_na=False
    )
    assert stored.to_dict("records") == BookScores().to_frame().to_dict("records")
    assert ((stored["recomputed"] == "") == (stored["verdict"] == "no-data")).all()
    assert stored[stored["headline"] == "yes"].groupby("paper").size().gt(2).sum() == 5


def test_a_row_that_no_notebook_scores_is_an_error(tmp_path):
    shutil.copytree(CHAPTERS, tmp_path, dirs_exist_ok=True)
    (tmp_path / "01-laysan" / "checking.ipynb").unlink()
    with pytest.raises(ValueError, match="results of laysan: days"):
        BookScores(tmp_path)
