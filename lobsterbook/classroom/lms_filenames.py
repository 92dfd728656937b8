"""Who handed a file in, by the name that a learning platform gave it."""

import re
from collections.abc import Callable, Sequence
from pathlib import PurePath

from lobsterbook.classroom.roster import Student, letters, same_id

# Full Name_123_assignsubmission_file/own.ipynb, or with _ in place of the folder
_MOODLE = re.compile(r"(?:^|/)([^/]+?)_(\d+)_assignsubmission_file")
# Title_username_attempt_2026-03-01-14-05-59_own.ipynb
_BLACKBOARD = re.compile(r"([^/]+)_attempt_(\d{4}(?:-\d\d){5})")
# lastfirst_LATE_userid_fileid_own.ipynb, without LATE if it was on time
_CANVAS = re.compile(r"(?:^|/)([^/_]+)_(?:(?:LATE|late)_)?(\d+)_(\d+)_[^/]*$")


def senders(path: PurePath, students: Sequence[Student]) -> list[Student] | None:
    """Those whom the platform's name fits, or None if no platform named the file."""
    text = path.as_posix()

    def those(fits: Callable[[Student], bool]) -> list[Student]:
        return [x for x in students if fits(x)]

    if found := _MOODLE.search(text):
        name, number = found.groups()
        return those(lambda x: f"participant {number}" in _ids(x)) or those(
            lambda x: letters(name) in _spellings(x.name)
        )
    if found := _BLACKBOARD.search(text):
        # Both the title and the username may hold underscores, so the longest match wins.
        words = same_id(found[1]).split("_")
        endings = ("_".join(words[i:]) for i in range(1, len(words)))
        matches = ([x for x in students if end in _ids(x)] for end in endings)
        return next(filter(None, matches), [])
    if found := _CANVAS.search(text):
        name, number, _ = found.groups()
        named = those(lambda x: letters(name) in _spellings(x.name))
        numbered = those(lambda x: number in _ids(x))
        return [x for x in numbered if x in named] or named or numbered
    return None


def named_after(
    path: PurePath, assignment: str, students: Sequence[Student]
) -> list[Student]:
    """Those whose id is the name of the file or of its folder, as on a handout."""
    names = {
        same_id(x).removeprefix(f"{assignment}-") for x in (path.stem, path.parent.name)
    }
    return [x for x in students if same_id(x.slug) in names]


def order(path: PurePath) -> tuple[str, int]:
    """Sorts one student's files by when they were sent, where the name tells."""
    stamped, counted = _BLACKBOARD.search(path.name), _CANVAS.search(path.name)
    return stamped[2] if stamped else "", int(counted[3]) if counted else 0


def is_late(path: PurePath) -> bool:
    return bool(re.match(r"[^_]+_late_\d+_\d+_", path.name, re.IGNORECASE))


def _ids(student: Student) -> set[str]:
    ids = {same_id(x) for x in (student.id, *student.aliases)}
    return ids | {x.partition("@")[0] for x in ids}


def _spellings(name: str) -> set[str]:
    """A name with each of its words first in turn, since platforms differ on the order."""
    words = [x for x in map(letters, name.replace(",", " ").split()) if x]
    return {"".join(words[i:] + words[:i]) for i in range(len(words))}
