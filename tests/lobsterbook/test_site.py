"""The build's cache, on a two-page book with its own copy of the library and the data."""

import os
import re
import shutil

import nbformat
import pytest

from lobsterbook.authoring import ROOT, openings
from tests import commands

pytestmark = pytest.mark.notebook

CODE = """\
import uuid, lobsterlib as ll
legal = ll.datasets.load("laysan/daily_catch")["legal"].sum()
print("RUN", uuid.uuid4().hex, round(ll.then_age_m(1), 3), legal, open("mine.csv").read(), "END")
"""


class Book:
    def __init__(self, folder):
        self.folder = folder
        for name in "lobsterlib", "lobsterbook", "data":
            shutil.copytree(ROOT / name, folder / name)
        shutil.copy(ROOT / "_config.yml", folder)
        contents = "format: jb-book\nroot: chapters/a\nchapters:\n- glob: chapters/[bc]\n"
        (folder / "_toc.yml").write_text(contents)
        (folder / "chapters").mkdir()
        (folder / "chapters/mine.csv").write_text("seven")
        (folder / "chapters/c.md").write_text("# Last page\n")
        for name in "ab":
            cells = [
                nbformat.v4.new_markdown_cell(f"# Page {name}"),
                nbformat.v4.new_code_cell(f"# {name}\n{CODE}"),
            ]
            kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
            notebook = nbformat.v4.new_notebook(
                cells=cells, metadata={"kernelspec": kernel}
            )
            nbformat.write(notebook, folder / f"chapters/{name}.ipynb")

    def edit(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    def page(self, name):
        return (self.folder / f"_build/html/chapters/{name}.html").read_text(
            encoding="utf-8"
        )

    def write_site(self):
        done = commands.python(
            *["-c", commands.JUPYTER_BOOK, "build", "--quiet", "--warningiserror", "."],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder)},
        )
        if done.returncode or done.stderr:
            raise RuntimeError(done.stderr)

    def build(self):
        """What each notebook printed: a name for that run, and then its results."""
        self.write_site()
        return [re.search(r"RUN (\w{32} .*) END", self.page(x))[1].split() for x in "ab"]


def test_only_a_notebook_whose_code_changed_is_run_again(tmp_path):
    book = Book(tmp_path)
    a, b = book.build()
    book.edit("chapters/b.ipynb", "Page b", "A new title")
    os.utime(tmp_path / "chapters/b.ipynb", (1e9, 1e9))  # as if from an old zip
    assert book.build() == [a, b]
    assert all("A new title" in book.page(name) for name in "abc")

    book.edit("chapters/b.ipynb", "# b", "1 / 0")
    with pytest.raises(RuntimeError, match=r"(?s)b\.ipynb.*ZeroDivisionError"):
        book.build()
    book.edit("chapters/b.ipynb", "1 / 0", "1 / 1")
    same, new = book.build()
    assert same == a and new[0] != b[0]


def test_an_edit_to_what_makes_the_book_runs_no_notebook_again(tmp_path):
    book = Book(tmp_path)
    book.edit("chapters/c.md", "page\n", "page\n\n## Summary\n")
    before = book.build()
    book.edit(
        "lobsterbook/classroom/assignments/laysan.py", "standard traps", "fixed traps"
    )
    book.edit("lobsterbook/site/signposts.py", "page-summary", "new-summary")
    assert book.build() == before and "new-summary" in book.page("c")


def test_a_change_to_the_library_or_any_data_runs_every_notebook_again(tmp_path):
    book = Book(tmp_path)

    def results():
        return {" ".join(printed[1:]) for printed in book.build()}

    assert results() == {"4.899 84647 seven"}
    book.edit("lobsterlib/biology/mortality.py", "float(4.899", "float(5.111")
    assert results() == {"5.111 84647 seven"}
    day = (tmp_path / "data/laysan/daily_catch.csv").read_text().splitlines()[1]
    book.edit("data/laysan/daily_catch.csv", f"{day}\n", "")
    [changed] = results()
    assert "84647" not in changed
    book.edit("chapters/mine.csv", "seven", "eight")
    assert results() == {changed.replace("seven", "eight")}
    assert len(list(tmp_path.glob("_build/.jupyter_cache/*"))) == 1


def test_a_shared_kernel_keeps_nothing_and_outlives_no_failure(tmp_path, monkeypatch):
    from lobsterbook.site.execution import run_side_by_side

    state = """\
import os, warnings, matplotlib.pyplot as plt, numpy as np, pandas as pd, helper
print("x" in dir(), plt.rcParams["font.size"], warnings.filters[0][0], helper.NAME)
print(np.array([1 / 3]), pd.Series([1 / 3]), np.geterr(), os.environ.get("MINE"))
np.set_printoptions(precision=1), np.seterr("raise"), pd.set_option("display.precision", 1)
os.environ["MINE"] = "set"
x = plt.rcParams["font.size"] = 33
warnings.simplefilter("once")
"""
    paths = [tmp_path / name / f"{name}.ipynb" for name in "abcd"]
    for path, code in zip(
        paths, [state, state, "import os; os._exit(1)", state], strict=True
    ):
        path.parent.mkdir()
        path.with_name("helper.py").write_text(f"NAME = {path.name!r}")
        nbformat.write(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), path
        )
    monkeypatch.setattr("lobsterbook.site.execution._MOST_KERNELS", 1)
    a, b, c, d = run_side_by_side(paths, share_kernels=True)
    first, *others = (run.notebook.cells[0].outputs[0].text for run in (a, b, d))
    assert first.startswith("False 10.0") and "once" not in first and "died" in c.error
    assert others == [first.replace("a.ipynb", f"{name}.ipynb") for name in "bd"]


def test_a_strict_build_stops_at_a_figure_that_fails_or_warns(tmp_path, monkeypatch):
    from lobsterbook.site.execution import run_side_by_side

    def fault(*cells):
        nbformat.write(nbformat.v4.new_notebook(cells=list(cells)), tmp_path / "a.ipynb")
        [run] = run_side_by_side([tmp_path / "a.ipynb"])
        return run.error

    def titled(title, *tags):
        code = f"import matplotlib.pyplot as plt; plt.title({title!r}); plt.show()"
        return nbformat.v4.new_code_cell(code, metadata={"tags": list(tags)})

    bad_maths, no_glyph = r"$\textsigma$", "\N{LOBSTER}"
    said = fault(titled(bad_maths), titled(no_glyph, "remove-cell"))
    assert all(x in said for x in ("a.ipynb", "textsigma", "LOBSTER"))
    assert fault(titled(r"$\sigma$"), titled(bad_maths, "raises-exception")) == ""
    monkeypatch.setenv("LOBSTERLIB_STRICT", "")
    assert fault(titled(bad_maths)) == ""


def test_one_setting_turns_on_the_buttons_and_the_install_line(tmp_path):
    book = Book(tmp_path)
    book.edit("chapters/c.md", "page\n", "page\n\n<!-- install line -->\n")
    notebook = nbformat.read(tmp_path / "chapters/a.ipynb", 4)
    openings.renew(notebook)
    nbformat.write(notebook, tmp_path / "chapters/a.ipynb")
    book.edit("_config.yml", "  config:\n", "  config:\n    lobsterlib_moved: {}\n")

    def ways_out():
        book.build()
        download = (tmp_path / "_build/html/_sources/chapters/a.ipynb").read_text()
        return [
            "colab.research.google.com/github/us/book/blob/main/chapters/a.ipynb"
            in book.page("a"),
            "mybinder.org/v2/gh/us/book/main" in book.page("a"),
            "lobsterlib[lab] @ https://github.com/us/book/archive" in book.page("c"),
            "%pip install https://github.com/us/book/archive" in download,
        ]

    book.edit(
        "_config.yml", 'url: ""\n  branch', 'url: "https://github.com/us/book"\n  branch'
    )
    assert all(ways_out()) and "pip install" not in book.page("a")
    book.edit("_config.yml", '"https://github.com/us/book"', '""')
    book.edit("_config.yml", "moved: {}", "moved: {chapters/old: chapters/c}")
    assert not any(ways_out()) and 'content="0; c.html"' in book.page("old")


def test_a_books_own_scripts_keep_their_attributes_and_none_is_declared_twice(tmp_path):
    book = Book(tmp_path)
    (tmp_path / "_static").mkdir()
    (tmp_path / "_static/mine.js").write_text("let mine;")
    (tmp_path / "named.py").write_text(
        "def setup(app):\n"
        "    add = lambda *given: given[3]['script_files'].append('named.js')\n"
        "    app.connect('html-page-context', add, priority=100)\n"
        "    return {'parallel_read_safe': True}\n"
    )
    book.edit("_config.yml", "extensions:\n    -", "extensions:\n    - named\n    -")
    own = "    html_js_files: [[mine.js, {defer: defer}]]\n"
    book.edit("_config.yml", "  config:\n", f"  config:\n{own}")
    book.edit("_config.yml", "notebooks: cache", "notebooks: 'off'")
    book.write_site()
    page = book.page("c")
    assert re.search(r'<script defer="defer" src="[^"]*mine\.js', page)
    assert "named.js" in page and page.count("const THEBE_JS_URL") == 1


def test_notebooks_that_would_share_a_cached_result_are_found(tmp_path):
    from lobsterbook.site.cache import same_code

    paths = [tmp_path / name / "same.ipynb" for name in "abc"]
    for path, code in zip(paths, ["1", "2", "1"], strict=True):
        path.parent.mkdir()
        nbformat.write(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), path
        )
    assert same_code(paths[:2]) == [] and same_code(paths) == paths[::2]
