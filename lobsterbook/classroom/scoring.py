"""The automatic marks of one notebook, and what the marker should know record it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4
from nbgrader.utils import determine_grade

from lobsterbook.classroom import handouts, running, storage
from lobsterbook.classroom.assignments.parts import Assignment, Number, Paper
from lobsterbook.classroom.collecting import File, Owners, normalise_code, read_notebook
from lobsterbook.classroom.roster import Student

Values = dict[str, float | None]
_MIME_TYPE = "application/x.lobsterlib+json"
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
    """Runs and marks the notebooks of one assignment, allowing `seconds` for each."""

    def __init__(
        self, assignment: Assignment, papers: Mapping[Student, Paper], seconds: int
    ) -> None:
        self.assignment, self.papers, self.seconds = assignment, papers, seconds
        self._owners = Owners(papers)

    def score(self, student: Student, file: File, cache: Path) -> Work:
        """Mark a student's numbers. Work on another student's paper gets no marks."""
        notebook = read_notebook(file.content)
        if notebook is None:
            return Work(
                "unreadable", notes=["The file is not a notebook that can be opened."]
            )
        owner = self._owners.of(notebook)
        handout = handouts.notebook(self.assignment, student, self.papers[owner or student])
        notes = _add_report_cells(self.assignment, notebook, handout)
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
        """Run a notebook, or use `cache` unless it has changed, or failed with less time."""
        previous = storage.load_json(cache)
        if previous.get("digest") == digest and (
            not previous["faults"] or previous["seconds"] >= self.seconds
        ):
            return nbformat.from_dict(previous["notebook"]), previous["faults"]
        notebook, faults = running.run(notebook, self.seconds)
        record = {"digest": digest, "seconds": self.seconds, "faults": faults}
        storage.save_json(cache, record | {"notebook": notebook})
        return notebook, faults


def marks(assignment: Assignment, values: Values, paper: Paper) -> dict[str, int]:
    """Full marks for each number within the tolerance, and none otherwise."""

    def is_right(value: float | None, answer: float) -> bool:
        return value is not None and abs(value / answer - 1) <= handouts.TOLERANCE

    return {
        x.name: x.points if is_right(values[x.name], paper.facts[x.name]) else 0
        for x in assignment.numbers
    }


def copied_from(
    student: Student, values: Values, papers: Mapping[Student, Paper]
) -> Student | None:
    """A classmate with two or more of these answers, digit for digit, and more than our own.

    In a large class some answers agree within the tolerance by chance. Digits tell a copy
    from such a match, and from an honest mistake that lands near somebody else's answer.
    """

    def shared(paper: Paper) -> int:
        facts = paper.facts
        return sum(_has_same_digits(facts[name], x) for name, x in values.items() if x)

    nearest = max(papers, key=lambda x: shared(papers[x]))
    return nearest if shared(papers[nearest]) > max(1, shared(papers[student])) else None


def _has_same_digits(answer: float, value: float) -> bool:
    """Whether `value` is `answer` itself, rounded to 3 to 6 figures, or truncated."""
    if abs(value / answer - 1) > 0.01:
        return False
    roundings = (float(f"{answer:.{digits}g}") for digits in range(3, 7))
    return math.isclose(value, answer, rel_tol=1e-5) or value in (*roundings, int(answer))


def _add_report_cells(
    assignment: Assignment, notebook: NotebookNode, handout: NotebookNode
) -> list[str]:
    """Insert cells that report each number, and return notes on changes to the handout.

    The student's own receipt cells are not trusted. The data are never restored, since a
    classmate's code would then earn marks with them.
    """
    notes, originals = [], {x.id: x for x in handout.cells}

    def submitted(name: str) -> list[NotebookNode]:
        return [x for x in notebook.cells if x.metadata.get("part") == name]

    def code_of(*cells: NotebookNode) -> list[str]:
        return [normalise_code(x.source) for x in cells]

    if normalise_code(originals[handouts.DATA_CELL].source) not in code_of(*notebook.cells):
        notes.append("The cell of data was changed or deleted.")
    for x in assignment.numbers:
        name = f"{x.name}-receipt"
        found = submitted(name)
        if code_of(*found) != code_of(originals[name]):
            notes.append(
                f"The cell that reports {assignment.label(x)} was changed or deleted."
            )
        source = _REPORT.format(sent=_MIME_TYPE, name=x.name)
        report = v4.new_code_cell(source, metadata={"reports": x.name})
        previous = (found or submitted(x.name) or notebook.cells)[-1:]
        index = notebook.cells.index(previous[0]) + 1 if previous else 0
        notebook.cells.insert(index, report)

    def is_blank(name: str) -> bool:
        """nbgrader gives 0 to a cell that is as it was handed out."""
        cells = [originals[name] | {"source": x.source} for x in submitted(name)]
        return all(determine_grade(nbformat.from_dict(x))[0] == 0 for x in cells)

    if blank := [assignment.label(x) for x in assignment.written if is_blank(x.name)]:
        notes.append(f"Nothing is in the answer cell of {', '.join(blank)}.")
    return notes


def _has_failed(cell: NotebookNode) -> bool:
    """Whether one of the student's cells ended in an error."""
    errors = (x.output_type == "error" for x in cell.get("outputs", []))
    return "reports" not in cell.metadata and any(errors)


def _value(notebook: NotebookNode, question: Number) -> float | None:
    """The finite number that a question's report cell gave, or None."""
    [cell] = (x for x in notebook.cells if x.metadata.get("reports") == question.name)
    try:
        [data] = (x.data for x in cell.outputs if _MIME_TYPE in x.get("data", {}))
        value = float(data[_MIME_TYPE]["value"])
    except (ValueError, TypeError, KeyError):
        return None
    return value if math.isfinite(value) else None
