"""What an upload remembers through Run All and a restart."""

import hashlib
import inspect
import json
import re
from pathlib import Path

from lobsterlib.errors import InputError
from lobsterlib.teaching.own_data.chooser import Reader
from lobsterlib.teaching.own_data.wording import Choices
from lobsterlib.teaching.strictness import is_set_strict


class Record:
    """The upload that stands in for `path` under one `reader`, noted in `folder`.

    Attributes
    ----------
    file
        Its name in `folder`, or None if `path` is in use. A file that has been deleted is
        still named, so that the example cannot silently take its place.
    name
        The name that it was uploaded under, or "" for `path`.
    """

    def __init__(self, folder: Path, path: Path, reader: Reader | None) -> None:
        key = hashlib.sha256(path.as_posix().encode()).hexdigest()[:12]
        any_reader = folder / f".in-place-of-{key}"
        self.path = Path(f"{any_reader}-{reader.__name__}") if reader else any_reader
        self.file: str | None = None
        self.name, self._by_name = "", dict[str, Choices]()
        source = self.path if self.path.is_file() else any_reader
        if is_set_strict() or not source.is_file():
            return
        try:
            self._load(source)
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"The note of your last upload is damaged. Delete {source}, "
                "run this cell again, and upload your file again."
            ) from None
        if reader and not set(self.choices) <= set(inspect.signature(reader).parameters):
            self._by_name = {}  # they were made for another reader

    def _load(self, source: Path) -> None:
        record = json.loads(source.read_text(encoding="utf-8"), object_hook=_read_span)
        if record["file"]:
            self.file = Path(record["file"]).name
            unnumbered = re.sub(r"-\d+(\.\w+)$", r"\1", self.file)
            is_numbered = source.with_name(unnumbered).is_file()
            self.name = record.get("name", unnumbered if is_numbered else self.file)
        by_name = dict(record.get("earlier", {})) | {self.name: record["choices"]}
        self._by_name = {name: dict(x) for name, x in by_name.items()}

    @property
    def choices(self) -> Choices:
        """The user's choices for the file in use."""
        return self.choices_for(self.name)

    def choices_for(self, name: str) -> Choices:
        """The choices last made for a file that was uploaded as `name`."""
        return self._by_name.get(name, {})

    def save(self, file: str | None, name: str, choices: Choices) -> None:
        """Change the record, unless it cannot be written."""
        earlier = {x: y for x, y in self._by_name.items() if y and x != name}
        record = {"file": file, "name": name, "choices": choices, "earlier": earlier}
        self.path.parent.mkdir(exist_ok=True)
        self.path.write_text(json.dumps(_with_spans(record)), encoding="utf-8")
        self.file, self.name, self._by_name = file, name, earlier | {name: choices}


def _with_spans(value: object) -> object:
    """JSON would turn a span, which is a tuple, into a list of two labels."""
    if isinstance(value, dict):
        return {name: _with_spans(x) for name, x in value.items()}
    return {"(span)": value} if isinstance(value, tuple) else value


def _read_span(found: Choices) -> object:
    return tuple(found["(span)"]) if "(span)" in found else found
