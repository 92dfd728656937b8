"""A button that swaps an example file for the reader's own."""

import hashlib
import json
import os
import re
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

from lobsterlib._files import BOOK
from lobsterlib.errors import InputError
from lobsterlib.reading.length_files import read_lengths
from lobsterlib.reading.logbooks import read_catch_effort
from lobsterlib.teaching.explorers.explorer import FACE_VARIABLE
from lobsterlib.teaching.own_data.saving import save_beside
from lobsterlib.teaching.own_data.years import first_and_last
from lobsterlib.teaching.scorecard.strictness import is_set_strict

# JupyterLab drops a larger message, and the connection with it, before Python hears of it.
LARGEST_UPLOAD = "LOBSTERLIB_UPLOAD_MB"
_JUPYTERS_LARGEST = "10"


class Upload:
    """Stands for the file at `path` until another is uploaded. End a cell with one to show it.

    Given a `reader`, which is `read_catch_effort` or `read_lengths`, it also shows the
    first rows and drop-downs for the sheet, the columns and the group, which `read` obeys.
    Or pass it to a reader in place of a path.

    An uploaded file is saved in the folder ``uploads``, beside the notebook. It and the
    choices stay in use through Run All and a restart, until you upload another, change
    `path`, or press the button that goes back.

    Attributes
    ----------
    code
        A line of Python that repeats the last `read`.
    """

    def __init__(self, path: str | Path, reader: Callable[..., Any] | None = None) -> None:
        import ipywidgets

        from lobsterlib.teaching.own_data.choosing import Chooser

        if reader not in (None, read_catch_effort, read_lengths):
            raise InputError("reader must be ll.read_catch_effort or ll.read_lengths.")
        self._reader, self.code = reader, ""
        self._path = Path(path)
        example = BOOK / "chapters" / "07-your-data" / self._path
        if self._path.parent == Path("examples") and not self._path.exists():
            self._path = example  # the notebook was downloaded on its own
        self._folder = Path.cwd() / "uploads"
        key = hashlib.sha256(Path(path).as_posix().encode()).hexdigest()[:12]
        self._record = self._folder / f".in-place-of-{key}"
        self._mine, self._choices = self._remembered()

        self._button = ipywidgets.FileUpload(
            accept=".csv,.tsv,.txt,.xlsx,.xls,.ods",
            description="Use my file",
            layout={"width": "14em"},
        )
        self._back = ipywidgets.Button(
            description=f"Back to {self._path.name}", layout={"width": "auto"}
        )
        self._status = ipywidgets.HTML()
        self._chooser = Chooser(reader, self._choose) if reader else None
        self._box = ipywidgets.VBox(
            [ipywidgets.HBox([self._button, self._back]), self._status]
            + ([self._chooser.box] if self._chooser else [])
        )
        self._button.add_class("lobster-upload")
        self._button.observe(self._receive, "value")
        self._back.on_click(self._forget)
        self._say()

    @property
    def name(self) -> str:
        """The name of the file in use."""
        return (self._mine or self._path).name

    @property
    def is_example(self) -> bool:
        """Whether the file in use is one of the book's simulated examples."""
        example = BOOK / "chapters" / "07-your-data" / "examples" / self.name
        file = self._mine or self._path
        return (
            file.is_file()
            and example.is_file()
            and file.read_bytes() == example.read_bytes()
        )

    @property
    def value(self) -> tuple[object]:
        """The file in use, in the form that the readers take from a ``FileUpload``."""
        return (self._mine or self._path,)

    def read(self, years: tuple[int, int] | None = None, **arguments: object) -> Any:  # noqa: ANN401
        """Read the file as the drop-downs say. `arguments` that are not None overrule them.

        `years` are the first and last to keep, within any group that has been chosen.
        """
        from lobsterlib.teaching.own_data.choosing import choices_of, line_of_code

        if self._reader is None:
            raise InputError(
                "This Upload has no reader; add one, as in Upload(path, ll.read_lengths)."
            )
        path = self._mine or self._path
        chosen = self._choices | {name: x for name, x in arguments.items() if x is not None}
        if years is not None:
            group: Any = chosen.get("where", {})
            chosen["where"] = {**group, "Year": first_and_last(years)}
        data = self._reader(path, **chosen)
        self.code = line_of_code(self._reader, path, choices_of(data) | chosen)
        return data

    def _remembered(self) -> tuple[Path | None, dict[str, Any]]:
        """The last upload, even if it has gone: the example must not take its place unseen."""
        if is_set_strict() or not self._record.is_file():
            return None, {}
        try:
            record = json.loads(self._record.read_text(encoding="utf-8"))
            name, choices = record["file"], dict(record["choices"])
            return self._folder / Path(name).name if name else None, choices
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"The note of your last upload is damaged. Delete {self._record}, "
                "run this cell again, and upload your file again."
            ) from None

    def _use(self, mine: Path | None, choices: dict[str, Any]) -> None:
        """Nothing changes unless it is recorded, or Run All would undo it unseen."""
        try:
            self._folder.mkdir(exist_ok=True)
            record = {"file": mine and mine.name, "choices": choices}
            self._record.write_text(json.dumps(record), encoding="utf-8")
        except OSError as error:
            self._say(f"That could not be saved in {self._folder}: {error.strerror}. ")
        else:
            self._mine, self._choices = mine, choices
            self._say()

    def _choose(self, choices: dict[str, Any]) -> None:
        self._use(self._mine, choices)

    def _receive(self, _change: object) -> None:
        files = self._button.value  # ipywidgets 7 keeps them by name, and 8 in a tuple
        files = files if isinstance(files, dict) else {x["name"]: x for x in files}
        for name, file in files.items():
            safe = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name).lstrip(". ") or "upload"
            try:
                saved = save_beside(self._folder / safe, bytes(file["content"]))
            except OSError as error:
                self._say(
                    f"{name} could not be saved in {self._folder}: {error.strerror}. "
                )
            else:
                self._use(saved, self._choices if saved == self._mine else {})

    def _forget(self, _button: object) -> None:
        self._use(None, {})

    def _say(self, trouble: str = "") -> None:
        self._back.layout.display = None if self._mine else "none"
        largest = escape(os.environ.get(LARGEST_UPLOAD, _JUPYTERS_LARGEST))
        where = ", saved in the folder uploads" if self._mine else ""
        self._status.value = (
            f'<div role="status" style="line-height:1.5">{escape(trouble)}'
            f'<b class="lobster-too-large" data-mb="{largest}" style="color:#c45500"></b>'
            f"<b>Using {escape(self.name)}</b>{where}. After any change here, choose Run, then "
            f"Run All Cells.<br>The button cannot take more than {largest} MB. Put a larger "
            "file beside this notebook, and write its name in the cell above.</div>"
        )
        if self._chooser:
            self._chooser.show(self._mine or self._path, self._choices)

    def __repr__(self) -> str:
        return (
            f"Using {self.name}. In Jupyter, this cell shows a button to upload your own."
        )

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if os.environ.get(FACE_VARIABLE) == "site":
            display({"text/plain": repr(self)}, raw=True)
            return
        from lobsterlib.teaching.explorers import widget_fallback

        widget_fallback.show(self._box, "button", repr(self))
        if not is_set_strict():
            script = Path(__file__).with_name("too_large.js").read_text(encoding="utf-8")
            display({"text/html": f"<script>{script}</script>", "text/plain": ""}, raw=True)
