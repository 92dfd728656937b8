"""The notebooks in a released copy run to the end, as in a reader's Jupyter."""

import json
import os
import re
from unittest.mock import patch

from lobsterbook.authoring import notebooks
from lobsterbook.site.execution import run_side_by_side
from tests.release import MARKS

pytestmark = MARKS


def code(path):
    """The source of each code cell, but for the first one's check that the package is there."""
    cells = json.loads(path.read_bytes())["cells"]
    return tuple(
        "".join(cell["source"])
        for cell in cells
        if cell["cell_type"] == "code" and cell.get("id") != "needs-lobsterlib"
    )


def still_to_run(paths):
    """One notebook for each program that nbval does not run as one of today's pages."""
    programs = {code(path): path for path in paths}
    covered = {(), *map(code, notebooks())}
    return [path for program, path in programs.items() if program not in covered]


def faults(run, is_solved):
    """What went wrong in a run. A worksheet must give the right reply to each of its checks."""
    if run.error:
        yield run.error
        return
    said = ""
    for cell in run.notebook.cells:
        may_raise = "raises-exception" in cell.metadata.get("tags", [])
        for output in cell.get("outputs", []):
            said += output.get("evalue", "") + output.get("text", "")
            # A result that cannot be shown gives an error, and does not stop the run.
            if output.output_type == "error" and not may_raise:
                yield f"{run.path}: {output.ename}: {output.evalue}"
    if run.path.name == "exercises.ipynb":
        checks = len(re.findall(r'check\("\w+/', "\n".join(code(run.path))))
        reply = "Right." if is_solved else "Not answered yet"
        if not said.count(reply) == checks >= 3:
            yield f"{run.path}: {said.count(reply)} of {checks} checks said {reply!r}"


def test_every_stored_notebook_and_worksheet_runs(version):
    stored = [*version.instructor.rglob("*.ipynb"), *version.student.rglob("*.ipynb")]
    paths = still_to_run(sorted(stored))
    assert sum(x.name == "exercises.ipynb" for x in paths) >= 8  # the blank ones, at least
    with patch.dict(os.environ):  # which the runner adds to
        runs = run_side_by_side(paths, share_kernels=True)
    assert len(runs) == len(paths)
    found = [x for run in runs for x in faults(run, version.instructor in run.path.parents)]
    assert not found, "\n\n".join(found)


def test_a_stored_page_is_run_once_it_differs_from_todays(tmp_path):
    page, path = json.loads(notebooks()[1].read_bytes()), tmp_path / "page.ipynb"
    cell = {"cell_type": "code", "id": "needs-lobsterlib", "source": ["import lobsterlib"]}
    page["cells"].insert(0, cell)
    path.write_text(json.dumps(page))
    assert still_to_run([path]) == []
    cell["id"] = "another"
    path.write_text(json.dumps(page))
    assert still_to_run([path, path]) == [path]
