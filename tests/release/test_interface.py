"""A program written against the release works with today's library."""

import csv
import doctest
import re
import shutil
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import lobsterlib as ll
from lobsterbook.authoring import ROOT
from lobsterlib import teaching
from tests.release import interface

pytestmark = pytest.mark.release


# Fixed bounds decided the answer for catches in tonnes or thousands. They follow the catch.
CORRECTED_DEFAULTS = [
    "lobsterlib.Priors: __init__: n0 has another default",
    "lobsterlib.Priors: __init__: recruits has another default",
]


def broken_calls(old, new):
    """Why a call that fitted the arguments `old` might not mean the same under `new`."""
    names = [name for name, _, _ in new]
    for position, (name, kind, default) in enumerate(old):
        if name not in names:
            yield f"{name} is gone"
            continue
        _, new_kind, new_default = new[names.index(name)]
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is passed in another way"
        elif kind.startswith("POSITIONAL") and names.index(name) != position:
            yield f"{name} has moved"
        if default is not None and new_default != default:
            yield f"{name} has another default"
    for name, kind, default in new:
        if default is None and "VAR" not in kind and name not in [x[0] for x in old]:
            yield f"{name} is new and required"


def breaks(old, new):
    yield from broken_calls(old.get("arguments", []), new.get("arguments", []))
    for base in set(old.get("bases", [])) - set(new.get("bases", [])):
        yield f"no longer a {base}"
    for name, arguments in old.get("members", {}).items():
        if name not in new["members"] or (arguments is None) != (
            new["members"][name] is None
        ):
            yield f"{name} is gone"
        elif arguments:
            yield from (
                f"{name}: {x}" for x in broken_calls(arguments, new["members"][name])
            )


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (lambda catch, effort=1, more=2, *, rho=0: 0, []),
        (lambda catch, *, rho=0: 0, ["effort is gone"]),
        (lambda catch, *, effort=1, rho=0: 0, ["effort is passed in another way"]),
        (lambda catch, more=2, effort=1, *, rho=0: 0, ["effort has moved"]),
        (lambda catch, effort=1, *, rho=1: 0, ["rho has another default"]),
        (lambda catch, effort=1, *, rho=0, more: 0, ["more is new and required"]),
    ],
)
def test_the_comparison_sees_each_kind_of_break(new, expected):
    old = interface.describe(lambda catch, effort=1, *, rho=0: 0)
    assert list(breaks(old, interface.describe(new))) == expected


def test_every_name_argument_and_field_is_kept(released):
    today = interface.public_objects()
    assert len(released["names"]) > 75 and set(released["names"]) <= set(today)
    assert [
        f"{name}: {fault}"
        for name, old in released["names"].items()
        for fault in breaks(old, interface.describe(today[name]))
    ] == CORRECTED_DEFAULTS


def test_every_module_path_gives_todays_objects(released):
    today = interface.public_objects()
    assert "lobsterlib.VonBertalanffy" in released["modules"]["lobsterlib.growth"]
    for path, names in released["modules"].items():
        module = import_module(path)
        assert reduce(getattr, path.split(".")[1:], ll) is module
        for name in names:
            assert getattr(module, name.rpartition(".")[2]) is today[name]


@pytest.mark.parametrize(
    "line",
    [
        "from lobsterlib.growth import VonBertalanffy",
        "from lobsterlib.teaching.answers import check",
        "import lobsterlib.virtual; lobsterlib.virtual.VirtualFishery",
    ],
)
def test_a_released_path_works_as_a_programs_first_line(line, tmp_path):
    subprocess.run([sys.executable, "-W", "error:::lobsterlib", "-c", line], check=True)


def test_the_released_examples_print_what_they_did(released):
    names = {k.rpartition(".")[2]: v for k, v in interface.public_objects().items()}
    names |= {"np": np, "pd": import_module("pandas")}
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for name, text in released["examples"].items():
        if name == "Scorecard":  # its table has gained a sign and a column
            text = text.replace("Verdict", "Verdict Basis").replace(
                "matches", "✓ matches arithmetic"
            )
        runner.run(doctest.DocTestParser().get_doctest(text, dict(names), name, None, 0))
    assert runner.failures == 0 and runner.tries > 50


def test_every_data_set_and_column_is_kept(released):
    today = interface.tables()
    assert len(released["tables"]) > 20
    for name, columns in released["tables"].items():
        assert columns.items() <= today[name].items(), name


def test_every_data_set_keeps_its_numbers(released):
    today = interface.numbers()
    for name, columns in released["numbers"].items():
        for column, values in columns.items():
            np.testing.assert_allclose(
                today[name][column], values, err_msg=f"{name} {column}"
            )


def test_every_returned_table_keeps_its_columns(released):
    today = interface.returned_columns()
    for name, columns in released["columns"].items():
        assert [x for x in today[name] if x in columns] == columns, name


def test_every_published_result_keeps_its_name_value_and_group(released_source):
    files = list(released_source.glob("data/*/published.csv"))
    assert len(files) == 5
    for file in files:
        card = teaching.Scorecard(file.parent.name)
        rows = list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))
        for row in rows:
            if not re.match("yes|no|[<>]", row["value"]):
                assert card.published(row["id"]) == float(row["value"]), row["id"]
        for group in {row["group"] for row in rows} - {""}:
            assert card.ids(group) == [row["id"] for row in rows if row["group"] == group]


def test_what_the_release_scored_stops_no_script(released_source):
    text = (released_source / "chapters/appendix/scorecard.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    for paper in {row["paper"] for row in rows}:
        texts = {row["id"]: row["recomputed"] for row in rows if row["paper"] == paper}
        card = teaching.Scorecard(paper)
        assert card.no_data(*(id for id, x in texts.items() if not x))
        assert card.score(
            {
                id: x == "yes" if x in ("yes", "no") else float(x)
                for id, x in texts.items()
                if x
            }
        )
    with pytest.raises(teaching.VerdictError):
        teaching.Scorecard("necker").score({"yield_12_6.75_2500": 140})


def test_every_right_answer_is_still_right(released, capsys):
    for exercise, answer in released["answers"].items():
        teaching.check(exercise, answer)
    assert capsys.readouterr().out.count("Right.") == len(released["answers"]) > 30


@pytest.mark.parametrize("route", ["script", "module"])
def test_every_command_and_option_is_kept(route, run_released, tmp_path):
    script = shutil.which("lobsterlib", path=Path(sys.executable).parent)
    command = [script] if route == "script" else [sys.executable, "-m", "lobsterlib"]

    def run(*words):
        return subprocess.check_output([*command, *words], text=True, timeout=120)

    for words in ["--help"], ["copy", "--help"]:
        old = set(re.findall(r"--\w+", run_released("-m", "lobsterlib", *words)))
        assert set(re.findall(r"--\w+", run(*words))) >= old > {"--help"}
    assert run("--version").strip() == ll.__version__
    run("copy", tmp_path / "a")
    run("copy", tmp_path / "b", "--solutions")
    assert list(tmp_path.glob("a/chapters/*/*.ipynb")) and list(tmp_path.glob("b/_toc.yml"))


def test_every_make_target_is_kept(released_source):
    old, new = (
        set(re.findall(r"^([a-z-]+):", (folder / "Makefile").read_text(), re.MULTILINE))
        for folder in (released_source, ROOT)
    )
    assert new >= old > {"book", "test"}
