"""From a folder of returned notebooks to a mark sheet and feedback."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path, PurePath

from lobsterbook.classroom import (
    collecting,
    feedback,
    handouts,
    lms_filenames,
    tables,
    written,
)
from lobsterbook.classroom import course as records
from lobsterbook.classroom.assignments.parts import Assignment, Paper
from lobsterbook.classroom.course import Course
from lobsterbook.classroom.roster import Student
from lobsterbook.classroom.scoring import Scorer, Work


def mark(
    course: Course, assignment: Assignment, returned: Path, seconds: int
) -> Iterator[str]:
    """Mark the class, and yield each line of the report as it is known."""
    name, folder = assignment.name, course.folder / assignment.name
    if folder.resolve().is_relative_to(returned.resolve()):
        raise ValueError(f"{returned} holds the course itself; give the hand-ins a folder.")
    papers = {who: Paper(**x) for who, x in course.issued(name).items()}
    entries, problems = written.read_marks(folder / "written.xlsx", assignment, [*papers])
    yield from problems
    yield from collecting.collect(returned, folder, name, papers)

    scorer, history = Scorer(assignment, papers, seconds), folder / "records" / "read.json"
    versions, read = (
        records.load(folder / "records" / "collected.json"),
        records.load(history),
    )
    parts = [f"{assignment.label(x)} (of {x.points})" for x in assignment.questions]
    rows: list[tables.Row] = [
        [
            "Id",
            "Name",
            "Status",
            f"Total (of {assignment.points})",
            *parts,
            "Adjustment",
            "Notes",
        ]
    ]
    for student, paper in papers.items():
        entry, stem = entries[student], handouts.file_name(name, student)
        path = collecting.collected(folder, name, student)
        if path.exists():
            file = collecting.File(path, path.read_bytes(), 0)
            work = scorer.score(student, file, folder / "records" / f"{stem}.json")
            work.private += _about_files(
                file, versions.get(student.id, {}).get("files", {})
            )
            work.private += _stale(read, student, file, entry)
        else:
            work = Work("missing", notes=["No notebook was received."])
        given = [{**entry.marks, **work.marks}.get(x.name) for x in assignment.questions]
        total = _total(assignment, given, entry)
        if work.status == "marked" and total is None:
            work.status = "written marks to enter"
        notes = " ".join([*work.notes, *work.private, *entry.faults])
        rows.append(
            [student.id, student.name, work.status, total, *given, entry.adjustment, notes]
        )
        for place, for_marker in ("feedback", False), ("to-read", True):
            page = feedback.page(assignment, student, paper, work, entry, total, for_marker)
            tables.replace(folder / place / f"{stem}.html", page)
        if notes:
            yield f"{student}: {notes}"
    records.store(history, read)
    tables.write_both(folder / "marks", rows)
    counts = Counter(row[2] for row in rows[1:])
    yield (
        f"\nOf {len(papers)} students: "
        + "; ".join(f"{n} {x}" for x, n in counts.items())
        + "."
    )


def _total(
    assignment: Assignment, given: list[float | None], entry: written.Entry
) -> float | None:
    """None until every part has a mark, so that no gap can pass for a zero."""
    if None in given or entry.faults:
        return None
    total = sum(filter(None, given)) + entry.adjustment
    return round(min(max(total, 0), assignment.points), 2)


def _about_files(file: collecting.File, versions: dict[str, str]) -> Iterator[str]:
    name = versions.get(file.digest, "the one put in collected")
    if len(versions) > 1:
        yield f"Of {len(versions)} different files, this was marked: {name}."
    if lms_filenames.is_late(PurePath(name)):
        yield "Canvas calls it late."


def _stale(
    read: dict[str, list[str]],
    student: Student,
    file: collecting.File,
    entry: written.Entry,
) -> list[str]:
    """A reminder that a marked notebook was replaced, until the marker next edits its row."""
    row = repr((entry.marks, entry.comments, entry.comment))
    last_digest, stale_row = read.get(student.id, [file.digest, ""])
    is_stale = bool(entry.marks) and (last_digest != file.digest or stale_row == row)
    read[student.id] = [file.digest, row if is_stale else ""]
    reminder = (
        "The written marks are for an earlier notebook. Edit one, or a comment, to confirm."
    )
    return [reminder] if is_stale else []
