"""Sorting a folder of returned files into one notebook for each student."""

import hashlib
import json
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from nbformat import NotebookNode, v4

from lobsterbook.classroom import course as records
from lobsterbook.classroom import handouts, lms_filenames, tables
from lobsterbook.classroom.assignments.parts import Paper
from lobsterbook.classroom.roster import Student

_LARGEST = 50 * 2**20
_CLUTTER = {".ipynb_checkpoints", "__MACOSX", ".DS_Store", "Thumbs.db"}


@dataclass(frozen=True)
class File:
    name: PurePath
    content: bytes
    time: float

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:16]


def read_notebook(content: bytes) -> NotebookNode | None:
    """A clean notebook with the same text and code, or None if the file is not one.

    Outputs, tags and the choice of kernel are left behind.
    """
    try:
        found, cells = json.loads(content), []
        for old in found["cells"]:
            about = old.get("metadata", {}).get("nbgrader", {})
            name = str(about.get("grade_id") or old.get("id") or "")
            source = "".join(old["source"]).encode(errors="replace").decode()
            is_code = old["cell_type"] == "code"
            cells.append(handouts.new_cell(is_code, source, metadata={"part": name}))
        stamp = found.get("metadata", {}).get("lobsterlib", {})
        metadata = {
            "lobsterlib": {x: str(stamp.get(x, "")) for x in ("assignment", "student")}
        }
        return v4.new_notebook(cells=cells, metadata=metadata)  # type: ignore[no-any-return]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None


def bare(code: str) -> str:
    """Code without what a formatter may change."""
    return "".join(code.split()).replace(",", "").replace("'", '"')


class Owners:
    """Tells whose handout a notebook began as: by its data, or failing that by its stamp."""

    def __init__(self, papers: Mapping[Student, Paper]) -> None:
        self._by_data = {bare(handouts.data_source(x)): who for who, x in papers.items()}
        self._by_id = {x.id: x for x in papers}

    def of(self, notebook: NotebookNode) -> Student | None:
        by_data = filter(None, (self._by_data.get(bare(x.source)) for x in notebook.cells))
        return next(by_data, self._by_id.get(notebook.metadata.lobsterlib.student))


def collect(
    returned: Path, folder: Path, assignment: str, papers: Mapping[Student, Paper]
) -> list[str]:
    """Copy each student's notebook to ``collected``, and report the files that were not used.

    A file that an earlier run saw is passed over, and every version is kept.
    """
    students, owners = list(papers), Owners(papers)
    sent: dict[Student, list[File]] = defaultdict(list)
    problems: list[str] = []
    unsigned: set[PurePath] = set()
    for file in _files(returned, problems):
        notebook = read_notebook(file.content)
        if notebook is None and ".ipynb" not in file.name.name.lower():
            if not (file.name.suffix == ".txt" and "_attempt_" in file.name.name):
                problems.append(f"{file.name} is not a notebook, and was left out.")
            continue
        if notebook and notebook.metadata.lobsterlib.assignment not in ("", assignment):
            problems.append(f"{file.name} is for another assignment, and was left out.")
            continue
        owner = owners.of(notebook) if notebook else None
        on_platform = lms_filenames.senders(file.name, students)
        fits = on_platform or lms_filenames.named_after(file.name, assignment, students)
        sender = fits[0] if len(fits) == 1 else owner if not fits or owner in fits else None
        if sender is None:
            problems.append(
                f"{file.name} could not be matched to a student. Rename it {assignment}-ID.ipynb."
            )
            continue
        if not fits or on_platform == []:
            unsigned.add(file.name)
            doubt = (
                "names a sender who is not on the roster"
                if on_platform == []
                else "does not say who sent it"
            )
            problems.append(f"{file.name} {doubt}, and was taken to be from {sender}.")
        sent[sender].append(file)

    def worth(student: Student, content: bytes) -> tuple[bool, bool]:
        notebook = read_notebook(content)
        return notebook is not None, bool(notebook and owners.of(notebook) == student)

    record = folder / "records" / "collected.json"
    seen = records.load(record)
    for student, files in sent.items():
        entry: dict[str, Any] = seen.setdefault(student.id, {"files": {}})
        new = [x for x in files if x.digest not in entry["files"]]
        new.sort(key=lambda x: (lms_filenames.order(x.name), x.time))
        # A file with no sender could be a classmate's copy of this student's paper.
        new.sort(key=lambda x: (worth(student, x.content), x.name not in unsigned))
        path = collected(folder, assignment, student)
        for file in new:
            entry["files"][file.digest] = str(file.name)
            version = f"{path.stem}-{file.digest}.ipynb"
            tables.replace(folder / "collected" / "versions" / version, file.content)
        if len(files) > len({x.digest for x in files}):
            problems.append(f"{student} has the same file there more than once.")
        if not path.exists():
            tables.replace(path, (new or files)[-1].content)
        elif new and worth(student, new[-1].content) >= worth(student, path.read_bytes()):
            tables.replace(path, new[-1].content)
    records.store(record, seen)
    return problems


def collected(folder: Path, assignment: str, student: Student) -> Path:
    return folder / "collected" / f"{handouts.file_name(assignment, student)}.ipynb"


def _files(returned: Path, problems: list[str]) -> Iterator[File]:
    """Every file in a folder or a zip, and in any zip in that folder. Nothing is unpacked."""
    if not returned.exists():
        raise ValueError(f"There is no folder {returned}.")
    root = returned if returned.is_dir() else returned.parent
    for path in sorted(returned.rglob("*")) if returned.is_dir() else [returned]:
        name = path.relative_to(root)
        if not path.is_file() or _CLUTTER & set(name.parts):
            continue
        try:
            if path.suffix.lower() == ".zip":
                yield from _zipped(path, name, problems)
            elif _is_small(name, path.stat().st_size, problems):
                yield File(name, path.read_bytes(), path.stat().st_mtime)
        except (OSError, zipfile.BadZipFile) as error:
            problems.append(f"{name} could not be read ({error}).")


def _zipped(path: Path, name: PurePath, problems: list[str]) -> Iterator[File]:
    with zipfile.ZipFile(path) as archive:
        for entry in sorted(archive.infolist(), key=lambda x: x.date_time):
            inner = PurePath(f"{name}/{entry.filename}")
            if entry.is_dir() or _CLUTTER & set(inner.parts):
                continue
            try:
                if _is_small(inner, entry.file_size, problems):
                    yield File(inner, archive.read(entry), path.stat().st_mtime)
            except (RuntimeError, zipfile.BadZipFile, zlib.error, EOFError) as error:
                problems.append(f"{inner} could not be read ({error}).")


def _is_small(name: PurePath, size: int, problems: list[str]) -> bool:
    if size > _LARGEST:
        problems.append(f"{name} is over {_LARGEST >> 20} MB, and was left out.")
    return size <= _LARGEST
