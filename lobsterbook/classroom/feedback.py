"""One page of HTML for a student, and the same with model answers for the marker."""

import re
from collections.abc import Iterator
from pathlib import Path

import jinja2
import mistune
from markupsafe import Markup
from nbformat import NotebookNode

from lobsterbook.classroom.assignments.parts import Assignment, Paper
from lobsterbook.classroom.roster import Student
from lobsterbook.classroom.scoring import Work
from lobsterbook.classroom.written_marks import Entry

_markdown = mistune.create_markdown(escape=True, plugins=["table"])
_PAGE = jinja2.Environment(
    autoescape=True, trim_blocks=True, lstrip_blocks=True
).from_string(Path(__file__).with_name("feedback.html").read_text(encoding="utf-8"))


def page(
    assignment: Assignment,
    student: Student,
    paper: Paper,
    work: Work,
    entry: Entry,
    total: float | None,
    for_marker: bool,
) -> bytes:
    """Render the page. All text from a student, a roster or a marker is escaped."""
    text = _PAGE.render(
        assignment=assignment,
        student=student,
        paper=paper,
        work=work,
        entry=entry,
        total=total,
        for_marker=for_marker,
        sections=_sections(assignment, work.notebook),
        figures=_format_number,
    )
    return text.encode(errors="replace")


def _format_number(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.5g}"


def _sections(
    assignment: Assignment, notebook: NotebookNode | None
) -> dict[str, list[tuple[str, str]]]:
    """The student's cells, under the question that each follows."""
    starts = {f"{x.name}-question": x.name for x in assignment.questions}
    starts |= {x.name: x.name for x in assignment.questions}
    sections: dict[str, list[tuple[str, str]]] = {x: [] for x in ["", *starts.values()]}
    current = ""
    for cell in notebook.cells if notebook else []:
        name = cell.metadata.get("part", "")
        current = starts.get(name, current)
        if "reports" not in cell.metadata:
            sections[current] += _cell_content(cell)
    return sections


def _cell_content(cell: NotebookNode) -> Iterator[tuple[str, str]]:
    """A cell's source and outputs, as pairs of a kind in feedback.html and its content."""
    if cell.cell_type != "code":
        yield "words", Markup(_markdown(cell.source))
        return
    yield "code", cell.source
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            yield "picture", re.sub(r"[^A-Za-z0-9+/=]", "", str(data["image/png"]))
        elif output.output_type == "error":
            yield "error", f"{output.ename}: {output.evalue}"[:2000]
        else:
            yield "output", str(output.get("text") or data.get("text/plain", ""))[:20_000]
