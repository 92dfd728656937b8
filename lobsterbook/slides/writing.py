"""The files that a chapter's outline becomes: a deck, and a zip of its figures."""

import hashlib
import json
import sys
import zipfile
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from lobsterlib._files import BOOK

if TYPE_CHECKING:
    from lobsterbook.slides.outline import Deck

_RECORD = ".slides.json"


def outlines(book: Path) -> list[Path]:
    return sorted(book.glob("chapters/*/slides.yml"))


def can_make_decks() -> bool:
    return bool(find_spec("pptx") and find_spec("yaml"))


def names(outline: Path) -> list[str]:
    """Its zip, and its deck if python-pptx is there to make one."""
    chapter = outline.parent.name
    return [f"{chapter}-figures.zip", *([f"{chapter}.pptx"] if can_make_decks() else [])]


def files(outline: Path) -> dict[str, bytes]:
    """Those files, by name. Raises ``SlideError`` if the outline no longer fits the book."""
    from lobsterbook.slides.outline import read

    deck = read(outline)
    contents = [_figures(deck)]
    if can_make_decks():
        from lobsterbook.slides.powerpoint import to_bytes

        contents.append(to_bytes(deck))
    return dict(zip(names(outline), contents, strict=True))


def _figures(deck: "Deck") -> bytes:
    from lobsterbook.slides.text import plain

    captions = [deck.title, *map(plain, deck.slides[-1].points)]
    with zipfile.ZipFile(saved := BytesIO(), "w") as archive:
        for name, picture in deck.figures.items():
            archive.writestr(name, picture.png)
            caption = f"Caption: {picture.caption}\n" if picture.caption else ""
            captions.append(f"{name}\n{caption}Alt text: {picture.alt}")
        archive.writestr("captions.txt", "\n\n".join(captions) + "\n")
    return saved.getvalue()


def main(folder: Path, book: Path = BOOK) -> None:
    """Write every chapter's deck and figures to `folder`, or exit saying what is wrong.

    A file that has been edited since it was written here is left as it is.
    """
    if not can_make_decks():
        sys.exit("The slides need two more packages: pip install python-pptx pyyaml")
    if not outlines(book):
        sys.exit(
            f"{book} has no chapters/*/slides.yml. The students' copy leaves them out."
        )
    made: dict[str, bytes] = {}
    errors = []
    for outline in outlines(book):
        try:
            made |= files(outline)
        except ValueError as error:
            errors.append(str(error))
    if errors:
        sys.exit("\n".join(errors))
    try:
        kept = _save(made, Path(folder))
    except OSError as error:
        sys.exit(f"Cannot write {error.filename}: {error.strerror}.")
    print(f"Wrote {len(made) - len(kept)} files to {folder}.")
    for name in kept:
        print(f"Left {name} as you have it; rename or delete it to get a new one.")


def _save(made: dict[str, bytes], folder: Path) -> list[str]:
    """Returns the names of the files that were left alone."""

    def digest(content: bytes) -> str:
        return hashlib.sha256(content).hexdigest()

    folder.mkdir(parents=True, exist_ok=True)
    try:
        ours = json.loads((folder / _RECORD).read_bytes())
    except (FileNotFoundError, ValueError):
        ours = {}
    kept = []
    for name, content in made.items():
        path = folder / name
        if path.exists() and digest(path.read_bytes()) != ours.get(name):
            kept.append(name)
            continue
        path.write_bytes(content)
        ours[name] = digest(content)
        (folder / _RECORD).write_text(json.dumps(ours), encoding="utf-8")
    return kept
