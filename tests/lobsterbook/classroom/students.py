"""What students and markers do to the files."""

import csv

import nbformat
from openpyxl import load_workbook

from lobsterbook.classroom.assignments import ASSIGNMENTS


def cell(notebook, id):
    return next(x for x in notebook.cells if x.id == id)


def solved(handout, **sources):
    """A handout filled in with the model's working, or with `sources`."""
    notebook = nbformat.read(handout, 4)
    assignment = ASSIGNMENTS[notebook.metadata.lobsterlib.assignment]
    answers = {x.name: x.working for x in assignment.numbers}
    answers |= {x.name: "# My answer." for x in assignment.written}
    for id, source in (answers | sources).items():
        cell(notebook, id).source = source
    return notebook


def send(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = notebook if isinstance(notebook, str) else nbformat.writes(notebook)
    path.write_text(text, encoding="utf-8")


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {row["Id"]: row for row in csv.DictReader(file)}


def automatic(row):
    return sum(float(row[f"Q{n} (of 2)"]) for n in (1, 2, 3))


def enter(path, id, values):
    """Type `values` into one student's row, under their headings."""
    book = load_workbook(path)
    top, *body = book.active.rows
    [row] = (x for x in body if x[0].value == id)
    for heading, place in zip(top, row, strict=True):
        place.value = values.get(heading.value, place.value)
        if place.data_type == "f" and heading.value not in values:
            place.data_type = "s"
    book.save(path)


MARKS = {"Q4 (of 3)": 3, "Q5 (of 4)": "2,5", "Q6 (of 3)": 0, "Q7 (of 4)": 4}
