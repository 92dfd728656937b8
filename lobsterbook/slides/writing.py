"""The files that a chapter's outline becomes: a deck, and a zip of its figures."""

import hashlib
import json
import sys
import zipfile
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from lobsterbook.slides.text import plain
from lobsterlib._files import BOOK

if TYPE_CHECKING:
    from lobsterbook.slides.outline import Deck

_CHECKSUMS = ".slides.json"  # of the files as they were written, to detect edits


def outlines(book: Path) -> list[Path]:
    """Every chapter's ``slides.yml``."""
    return sorted(book.glob("chapters/*/slides.yml"))


def can_make_decks() -> bool:
    """Whether the two optional packages are installed."""
    return bool(find_spec("pptx") and find_spec("yaml"))


def names(outline: Path) -> list[str]:
    """The names of an outline's zip, and of its deck if one can be made."""
    chapter = outline.parent.name
    return [f"{chapter}-figures.zip", *([f"{chapter}.pptx"] if can_make_decks() else [])]


def files(outline: Path) -> dict[str, bytes]:
    """An outline's files, by name. Raises ``SlideError`` if it does not fit the book."""
    # PyYAML and python-pptx are optional, so they are imported only when needed.
    from lobsterbook.slides.outline import read

    deck = read(outline)
    contents = [_zip_figures(deck)]
    if can_make_decks():
        from lobsterbook.slides.powerpoint import to_bytes

        contents.append(to_bytes(deck))
    return dict(zip(names(outline), contents, strict=True))


def _zip_figures(deck: "Deck") -> bytes:
    """A zip of the chapter's figures, with their captions and credits."""
    captions = [deck.title, *map(plain, deck.slides[-1].points)]
    with zipfile.ZipFile(buffer := BytesIO(), "w") as archive:
        for name, picture in deck.figures.items():
            archive.writestr(name, picture.png)
            caption = f"Caption: {picture.caption}\n" if picture.caption else ""
            captions.append(f"{name}\n{caption}Alt text: {picture.alt}")
        archive.writestr("captions.txt", "\n\n".join(captions) + "\n")
    return buffer.getvalue()


def main(folder: Path, book: Path = BOOK) -> None:
    """Write every chapter's deck and figures to `folder`, or exit saying what is wrong.

    A file that has been edited since it was written here is left as it is.
    """
    if not can_make_decks():
        sys.exit(
            "The slides need two more packages:\n"
            f'  "{sys.executable}" -m pip install python-pptx pyyaml'
        )
    if not outlines(book):
        sys.exit(
            f"{book} has no chapters/*/slides.yml. The students' copy leaves them out."
        )
    contents: dict[str, bytes] = {}
    errors = []
    for outline in outlines(book):
        try:
            contents |= files(outline)
        except ValueError as error:
            errors.append(str(error))
    if errors:
        sys.exit("\n".join(errors))
    try:
        skipped = _save(contents, Path(folder))
    except OSError as error:
        sys.exit(f"Cannot write {error.filename}: {error.strerror}.")
    print(f"Wrote {len(contents) - len(skipped)} files to {folder}.")
    for name in skipped:
        print(f"Left {name} as you have it; rename or delete it to get a new one.")


def _save(contents: dict[str, bytes], folder: Path) -> list[str]:
    """Write the files, except those that a user has edited, whose names are returned."""

    def digest(content: bytes) -> str:
        return hashlib.sha256(content).hexdigest()

    folder.mkdir(parents=True, exist_ok=True)
    try:
        checksums = json.loads((folder / _CHECKSUMS).read_bytes())
    except (FileNotFoundError, ValueError):
        checksums = {}
    skipped = []
    for name, content in contents.items():
        path = folder / name
        if path.exists() and digest(path.read_bytes()) != checksums.get(name):
            skipped.append(name)
            continue
        path.write_bytes(content)
        checksums[name] = digest(content)
        (folder / _CHECKSUMS).write_text(json.dumps(checksums), encoding="utf-8")
    return skipped
