"""The automatic marks of one notebook, and what the marker should know about it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4
from nbgrader.utils import determine_grade

from lobsterbook.classroom import course as records
from lobsterbook.classroom import handouts, running
from lobsterbook.classroom.assignments.parts import Assignment, Number, Paper
from lobsterbook.classroom.collecting import File, Owners, bare, read_notebook
from lobsterbook.classroom.roster import Student

Values = dict[str, float | None]
_SENT = "application/x.lobsterlib+json"
# Runs in place of a receipt. It only reports the number, which is judged outside the kernel.
_REPORT = """\
import IPython.display as _display, numpy as _numpy
_display.publish_display_data(
    {{"{sent}": {{"value": str(_numpy.asarray({name}).item())}}}}
)"""


@dataclass
class Work:
    """What is known of one student's hand-in. `private` notes stay out of their feedback."""

    status: str
    notebook: NotebookNode | None = None
    values: Values = field(default_factory=dict)
    marks: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    private: list[str] = field(default_factory=list)


class Scorer:
    def __init__(
        self, assignment: Assignment, papers: Mapping[Student, Paper], seconds: int
    ) -> None:
        self.assignment, self.papers, self.seconds = assignment, papers, seconds
        self._owners = Owners(papers)

    def score(self, student: Student, file: File, cache: Path) -> Work:
        notebook = read_notebook(file.content)
        if notebook is None:
            return Work(
                "unreadable", notes=["The file is not a notebook that can be opened."]
            )
        owner = self._owners.of(notebook)
        handout = handouts.notebook(self.assignment, student, self.papers[owner or student])
        notes = _restore(self.assignment, notebook, handout)
        work = Work("marked", notes=notes)
        try:
            work.notebook, faults = self._run(notebook, file.digest, cache)
        except Exception as error:  # one notebook must not stop the class's marking
            return Work("not run", notebook, private=[f"It could not be run: {error!r}."])
        work.notes += faults
        if failed := sum(map(_has_failed, work.notebook.cells)) - len(faults):
            work.notes.append(f"Cells that ended in an error: {failed}.")
        work.values = {x.name: _value(work.notebook, x) for x in self.assignment.numbers}
        work.marks = marks(self.assignment, work.values, self.papers[student])
        source = owner if owner != student else None
        if source := source or copied_from(student, work.values, self.papers):
            work.status, work.marks = "another's paper", dict.fromkeys(work.marks, 0)
            work.notes.append("The data or numbers belong to another student's paper.")
            work.private.append(f"They are those of {source}.")
        return work

    def _run(
        self, notebook: NotebookNode, digest: str, cache: Path
    ) -> tuple[NotebookNode, list[str]]:
        """A notebook runs again only if it has changed, or failed and now has more time."""
        before = records.load(cache)
        if before.get("digest") == digest and (
            not before["faults"] or before["seconds"] >= self.seconds
        ):
            return nbformat.from_dict(before["notebook"]), before["faults"]
        notebook, faults = running.run(notebook, self.seconds)
        about = {"digest": digest, "seconds": self.seconds, "faults": faults}
        records.store(cache, about | {"notebook": notebook})
        return notebook, faults


def marks(assignment: Assignment, values: Values, paper: Paper) -> dict[str, int]:
    def is_right(value: float | None, answer: float) -> bool:
        return value is not None and abs(value / answer - 1) <= handouts.TOLERANCE

    return {
        x.name: x.points * is_right(values[x.name], paper.facts[x.name])
        for x in assignment.numbers
    }


def copied_from(
    student: Student, values: Values, papers: Mapping[Student, Paper]
) -> Student | None:
    """A classmate with two or more of these answers, digit for digit, and more than our own.

    In a large class some answers agree within the tolerance by chance. Digits tell a copy
    from such luck, and from an honest mistake that lands near somebody else's answer.
    """

    def shared(paper: Paper) -> int:
        return sum(_is_written_as(paper.facts[name], x) for name, x in values.items() if x)

    nearest = max(papers, key=lambda x: shared(papers[x]))
    return nearest if shared(papers[nearest]) > max(1, shared(papers[student])) else None


def _is_written_as(answer: float, value: float) -> bool:
    if abs(value / answer - 1) > 0.01:
        return False
    roundings = (float(f"{answer:.{digits}g}") for digits in range(3, 7))
    return math.isclose(value, answer, rel_tol=1e-5) or value in (*roundings, int(answer))


def _restore(
    assignment: Assignment, notebook: NotebookNode, handout: NotebookNode
) -> list[str]:
    """Put the receipts beyond tampering, and say what else is not as it was handed out.

    The data are never put back: a classmate's code would then earn marks with them.
    """
    notes, ours = [], {x.id: x for x in handout.cells}

    def theirs(name: str) -> list[NotebookNode]:
        return [x for x in notebook.cells if x.metadata.get("part") == name]

    if bare(ours[handouts.DATA_CELL].source) not in [
        bare(x.source) for x in notebook.cells
    ]:
        notes.append("The cell of data was changed or deleted.")
    for x in assignment.numbers:
        name = f"{x.name}-receipt"
        found = theirs(name)
        if [bare(cell.source) for cell in found] != [bare(ours[name].source)]:
            notes.append(
                f"The cell that reports {assignment.label(x)} was changed or deleted."
            )
        source = _REPORT.format(sent=_SENT, name=x.name)
        report = v4.new_code_cell(source, metadata={"reports": x.name})
        before = (found or theirs(x.name) or notebook.cells)[-1:]
        place = notebook.cells.index(before[0]) + 1 if before else 0
        notebook.cells.insert(place, report)

    def is_blank(name: str) -> bool:
        """nbgrader gives 0 to a cell that is as it was handed out."""
        cells = (
            nbformat.from_dict(ours[name] | {"source": x.source}) for x in theirs(name)
        )
        return all(determine_grade(x)[0] == 0 for x in cells)

    if blank := [assignment.label(x) for x in assignment.written if is_blank(x.name)]:
        notes.append(f"Nothing is in the answer cell of {', '.join(blank)}.")
    return notes


def _has_failed(cell: NotebookNode) -> bool:
    errors = (x.output_type == "error" for x in cell.get("outputs", []))
    return "reports" not in cell.metadata and any(errors)


def _value(notebook: NotebookNode, question: Number) -> float | None:
    [cell] = (x for x in notebook.cells if x.metadata.get("reports") == question.name)
    try:
        [sent] = (x.data[_SENT] for x in cell.outputs if _SENT in x.get("data", {}))
        value = float(sent["value"])
    except (ValueError, TypeError, KeyError):
        return None
    return value if math.isfinite(value) else None
