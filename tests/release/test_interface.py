"""A program that follows the release's user docs works with today's library."""

import csv
import doctest
import json
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lobsterlib as ll
from lobsterbook.authoring import ROOT
from lobsterlib import teaching
from tests.release import MARKS, interface

pytestmark = MARKS

REFERENCE = "chapters/appendix/library.md"


@pytest.fixture(scope="module")
def released(release):
    """What `interface` says of the release."""
    return json.loads(release.python(interface.__file__))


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
    """How the description `new` of a function or class falls short of `old`."""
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


# Each was an assumption that gave a wrong result, and now gives way if the data reject it.
CORRECTED_DEFAULTS = [
    f"lobsterlib.{function}: {argument} has another default"
    for function, argument in [
        ("fit_production", "estimate_b0"),
        ("fit_production_to_each", "estimate_b0"),
        ("fit_state_space", "r"),
        ("fit_state_space", "start"),
        ("fit_state_space", "process_error"),
    ]
]


def test_every_name_argument_and_field_is_kept(release, released):
    old, today = released["names"], interface.descriptions()
    assert len(old) > 75 and set(old) - set(today) == set()
    # The reference shows no constructor for a result, which only the library makes.
    results = re.findall(r"autoclass:: (\w+)\(\)", release.text(REFERENCE))
    hidden = tuple(
        f"{x}: __init__" for x in ["Preview", *map("lobsterlib.{}".format, results)]
    )
    faults = [f"{name}: {x}" for name in old for x in breaks(old[name], today[name])]
    assert [x for x in faults if not x.startswith(hidden)] == CORRECTED_DEFAULTS


def test_one_import_reaches_the_data_sets_and_the_preview():
    program = "import lobsterlib as ll; ll.datasets.load, ll.reading.preview"
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)


class SameOutput(doctest.OutputChecker):
    """Accepts an `InputError`, of any kind, where the release showed its base class."""

    def check_output(self, want, got, optionflags):
        got = re.sub(r"^[\w.]*(InputError|Question):", "ValueError:", got)
        return self.agree(want, got)

    def agree(self, want, got):
        return super().check_output(want, got, doctest.NORMALIZE_WHITESPACE)


class SameOutcome(SameOutput):
    """Asks only that an example is refused if it was, and otherwise runs."""

    def agree(self, want, got):
        refusal = ("Traceback", "ValueError:")
        return want.startswith(refusal) == got.startswith(refusal)


def run_examples(texts, names, checker):
    """Run each text as a doctest that starts with `names`, and return how many lines ran."""
    runner = doctest.DocTestRunner(checker, verbose=False)
    for title, text in texts.items():
        runner.run(doctest.DocTestParser().get_doctest(text, names, title, None, 0))
    assert runner.failures == 0
    return runner.tries


@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
def test_the_docstrings_examples_print_what_they_did(released):
    names = {k.rpartition(".")[2]: v for k, v in interface.public_objects().items()}
    names |= {"math": math, "np": np, "pd": pd}
    assert run_examples(released["examples"], names, SameOutput()) > 50


@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
def test_the_pages_examples_still_run(release):
    pages = {
        page: "\n".join(release.code_blocks(page, "pycon"))
        for page in (REFERENCE, "chapters/07-your-data/5-files.md")
    }
    assert run_examples(pages, {"ll": ll}, SameOutcome()) > 20
    [program] = release.code_blocks("README.md", "python")
    exec(program, {})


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


def test_every_published_result_keeps_its_id_value_and_group(release):
    files = list(release.source.glob("data/*/published.csv"))
    assert len(files) == 5
    for file in files:
        card = teaching.Scorecard(file.parent.name)
        rows = list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))
        for row in rows:
            if re.match("yes|no|[<>]", row["value"]):
                with pytest.raises(ValueError, match="not a number"):  # and not unknown
                    card.published(row["id"])
            else:
                assert card.published(row["id"]) == float(row["value"]), row["id"]
        for group in {row["group"] for row in rows} - {""}:
            assert card.ids(group) == [row["id"] for row in rows if row["group"] == group]


def test_every_right_answer_is_still_right(released, capsys):
    for exercise, answer in released["answers"].items():
        teaching.check(exercise, answer)
    assert capsys.readouterr().out.count("Right.") == len(released["answers"]) > 30


def test_every_subcommand_and_option_is_kept(released):
    old, today = released["commands"], interface.commands()
    assert {"--course", "--key", "mystery"} < set(old["handouts"])
    assert [
        (name, x) for name in old for x in old[name] if x not in today.get(name, [])
    ] == []


def test_the_command_is_installed_as_a_script():
    script = shutil.which("lobsterlib", path=Path(sys.executable).parent)
    version = subprocess.check_output([script, "--version"], text=True, timeout=120)
    assert version.strip() == ll.__version__


def test_every_make_target_in_the_readme_is_kept(release):
    shown = set(re.findall(r"^make ([a-z-]+)", release.text("README.md"), re.MULTILINE))
    makefile = (ROOT / "Makefile").read_text(encoding="utf-8")
    assert shown > {"book", "test"}
    assert shown - set(re.findall(r"^([a-z-]+):", makefile, re.MULTILINE)) == set()
    assert "$(SOLUTIONS)" in makefile


def test_every_extra_is_kept():
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    lists = re.findall(r"^(\w+) = \[", project, re.MULTILINE)
    assert {"lab", "teach", "book", "test"} <= set(lists)
