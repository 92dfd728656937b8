"""The workbook in which the marker enters written marks and comments."""

import math
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from openpyxl import Workbook, load_workbook

from lobsterbook.classroom import storage
from lobsterbook.classroom.assignments.parts import Assignment, Number, Written
from lobsterbook.classroom.roster import Student, normalise_id

_ID, _NAME, _ADJUSTMENT, _COMMENT = "Id", "Name", "Adjustment", "Overall comment"


@dataclass
class Entry:
    """One student's row. A mark that cannot be used is left out, and named in `faults`."""

    marks: dict[str, float] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    adjustment: float = 0
    comment: str = ""
    faults: list[str] = field(default_factory=list)


def mark_heading(assignment: Assignment, question: Number | Written) -> str:
    """The heading of a question's column of marks."""
    return f"{assignment.label(question)} (of {question.points})"


def read_marks(
    path: Path, assignment: Assignment, students: Sequence[Student]
) -> tuple[dict[Student, Entry], list[str]]:
    """Each student's entry, and any rows that are nobody's.

    The file is written only to give a row to a student who has none.
    """
    required = [_ID, _NAME]
    for x in assignment.written:
        required += [mark_heading(assignment, x), f"{assignment.label(x)} comment"]
    required += [_ADJUSTMENT, _COMMENT]
    if not path.exists():
        storage.save_workbook(storage.new_workbook([required]), path)
    values, formulas = _open_workbook(path, values=True), _open_workbook(path, values=False)
    top, *body = [*values.worksheets[0].values] or [()]
    headings = [str(x).strip() for x in top]
    if missing := [x for x in required if headings.count(x) != 1]:
        raise ValueError(f"The first row of {path} must have each of {missing}, once.")

    known = {normalise_id(x.id): x for x in students}
    entries: dict[Student, Entry] = {}
    problems, sheet = [], formulas.worksheets[0]
    for number, cells in enumerate(body, 2):
        # A formula that no spreadsheet has worked out must not pass for an empty cell.
        typed = [x.value for x in sheet[number]]
        texts = [y if x is None else x for x, y in zip(cells, typed, strict=True)]
        row = {k: "" if x is None else str(x) for k, x in zip(headings, texts, strict=True)}
        student = known.get(normalise_id(row[_ID].strip()))
        if student in entries:
            entries[student] = Entry(faults=[f"{path.name} has two rows for this student."])
        elif student:
            entries[student] = _parse_row(assignment, row)
        elif any(row.values()):
            problems.append(f"Row {number} of {path.name} has an unknown id, {row[_ID]!r}.")

    if new := [x for x in students if x not in entries]:
        for number, who in enumerate(new, sheet.max_row + 1):
            filled = {k: "" for k in required if "comment" in k}
            filled |= {_ID: who.id, _NAME: who.name}
            storage.put_row(sheet, number, [filled.get(k) for k in headings])
            entries[who] = Entry()
        storage.save_workbook(formulas, path)
    return entries, problems


def _open_workbook(path: Path, values: bool) -> Workbook:
    """Load the workbook, with its formulas' stored `values` or else the formulas."""
    try:
        return load_workbook(path, data_only=values)
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError):
        raise ValueError(f"{path} cannot be read; save it as an Excel workbook.") from None


def _parse_row(assignment: Assignment, row: dict[str, str]) -> Entry:
    """Read one student's marks and comments, and check each mark's range."""
    entry = Entry(comment=row[_COMMENT].strip())

    def number(heading: str, low: int, high: int) -> float | None:
        if not (text := row[heading].strip()):
            return None
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if low <= value <= high:
            return value
        entry.faults.append(f"{heading} is {text!r}; enter a number from {low} to {high}.")
        return None

    for x in assignment.written:
        entry.comments[x.name] = row[f"{assignment.label(x)} comment"].strip()
        if (mark := number(mark_heading(assignment, x), 0, x.points)) is not None:
            entry.marks[x.name] = mark
    entry.adjustment = number(_ADJUSTMENT, -assignment.points, assignment.points) or 0
    return entry
