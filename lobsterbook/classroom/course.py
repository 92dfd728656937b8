"""The instructor's folder: the key, the class, and what each student was given."""

import json
import secrets
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from lobsterbook.classroom import tables
from lobsterbook.classroom.roster import Student, letters, same_id

_FILE = "course.json"


def load(path: Path) -> dict[str, Any]:
    """A record, which is empty if it has not been written yet."""
    try:
        return dict(json.loads(path.read_bytes())) if path.exists() else {}
    except (ValueError, TypeError):
        raise ValueError(f"{path} is damaged; restore it from a backup.") from None


def store(path: Path, record: dict[str, Any]) -> None:
    tables.replace(path, json.dumps(record, indent=1).encode())


@dataclass(frozen=True)
class Course:
    folder: Path
    key: str
    students: list[Student]

    @classmethod
    def open(cls, folder: Path) -> "Course":
        record = load(folder / _FILE)
        if not record:
            raise ValueError(
                f"There is no course in {folder}. Run this where you ran `lobsterlib "
                "handouts`, or name the folder with --course."
            )
        return cls(folder, record["key"], [Student(**x) for x in record["students"]])

    @classmethod
    def enrol(cls, folder: Path, key: str | None, students: Iterable[Student]) -> "Course":
        """Start a course, or add to one. Nobody is ever dropped, and the key never changes."""
        if key is not None and len(key.strip()) < 8:
            raise ValueError("That key could be guessed; use at least 8 characters.")
        if (folder / _FILE).exists():
            old = cls.open(folder)
        else:
            old = cls(folder, key or secrets.token_hex(12), [])
        if key not in (None, old.key):
            raise ValueError(
                f"The course in {folder} has another key. Leave out --key to carry on with "
                "it, or start a new year in a new folder with --course."
            )
        known = {same_id(x.id): x for x in old.students}
        listed = {same_id(x.id): x for x in students}
        gone = {
            letters(x.name): x for id, x in known.items() if x.name and id not in listed
        }
        for id, student in listed.items():
            if id not in known and (before := gone.get(letters(student.name))):
                raise ValueError(
                    f"{student} was enrolled as {before.id}. Has a spreadsheet dropped leading "
                    "zeros, or is it another --id-column? If they are two people, list both."
                )
            first = known.get(id, student)
            known[id] = Student(
                first.id, student.name or first.name, student.aliases or first.aliases
            )
        course = cls(folder, old.key, list(known.values()))
        store(folder / _FILE, {"key": old.key, "students": [*map(asdict, course.students)]})
        return course

    def record(self, name: str) -> Path:
        """What was handed out is kept, so that a later numpy cannot change the answers."""
        return self.folder / name / "records" / "issued.json"

    def issued(self, name: str) -> dict[Student, Any]:
        record = load(self.record(name))
        if not record:
            raise ValueError(
                f"{name} has not been handed out in {self.folder}. Begin with: "
                f"lobsterlib handouts {name} ROSTER"
            )
        return {x: record[x.id] for x in self.students if x.id in record}
