"""A user's own file: the button that uploads it, and the years of it to keep."""

import inspect
import os
import re
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any, TypeVar

import ipywidgets
import numpy as np
import pandas as pd
from IPython.display import display

from lobsterlib import _checks
from lobsterlib._display import format_cell
from lobsterlib._files import BOOK
from lobsterlib.errors import InputError
from lobsterlib.lengths.frequencies import LengthFrequency
from lobsterlib.reading import Question
from lobsterlib.teaching.explorers import widget_fallback
from lobsterlib.teaching.explorers.explorer import FACE_VARIABLE
from lobsterlib.teaching.own_data import wording
from lobsterlib.teaching.own_data.chooser import Chooser, choices_of, line_of_code
from lobsterlib.teaching.own_data.record import Record
from lobsterlib.teaching.own_data.wording import Choices
from lobsterlib.teaching.strictness import is_set_strict

Data = TypeVar("Data", pd.DataFrame, LengthFrequency)

_CHAPTER = BOOK / "chapters" / "07-your-data"

# The environment variable that holds the size limit. JupyterLab drops a larger message,
# and the connection with it, before Python receives it.
LARGEST_UPLOAD = "LOBSTERLIB_UPLOAD_MB"
_DEFAULT_LIMIT_MB = "10"


class Upload:
    """Stands for the file at `path` until another is uploaded. End a cell with one to show it.

    Given a `reader`, such as `read_catch_effort` or `read_lengths`, it also shows the
    first rows and drop-downs for the sheet, the columns, the group and any question,
    which `read` obeys. Or pass it to a reader in place of a path.

    An uploaded file is saved in the folder ``uploads``, beside the notebook. It and the
    choices stay in use through Run All and a restart, until you upload another, change
    `path`, or press the button that goes back. A file that is uploaded again under the
    same name keeps its choices.

    Attributes
    ----------
    code
        A line of Python that repeats the last `read`.
    """

    def __init__(self, path: str | Path, reader: Callable[..., Any] | None = None) -> None:
        module = getattr(reader, "__module__", "")
        if reader is not None and not module.startswith("lobsterlib.reading."):
            raise InputError("reader must be one of the readers, such as ll.read_lengths.")
        self._reader, self.code = reader, ""
        self._given: Choices | None = None
        self._path = Path(path)
        if self._path.parent == Path("examples") and not self._path.exists():
            self._path = _CHAPTER / path  # the notebook was downloaded on its own
        self._folder = Path.cwd() / "uploads"
        self._record = Record(self._folder, Path(path), reader)

        self._button = self._new_button()
        self._back = ipywidgets.Button(
            description=f"Back to {self._path.name}", layout={"width": "auto"}
        )
        self._status = ipywidgets.HTML()
        self._chooser = Chooser(reader, self._on_choice) if reader else None
        self._buttons = ipywidgets.HBox([self._button, self._back])
        self._box = ipywidgets.VBox(
            [self._buttons, self._status] + ([self._chooser.box] if self._chooser else [])
        )
        self._back.on_click(self._on_back)
        self._refresh()

    @property
    def _file(self) -> Path:
        return self._folder / self._record.file if self._record.file else self._path

    @property
    def name(self) -> str:
        """The name of the file in use."""
        return self._file.name

    @property
    def is_example(self) -> bool:
        """Whether the file in use is one of the book's simulated examples."""
        example = _CHAPTER / "examples" / self.name
        both_exist = self._file.is_file() and example.is_file()
        return both_exist and self._file.read_bytes() == example.read_bytes()

    @property
    def value(self) -> tuple[object]:
        """The file in use, in the form that the readers take from a ``FileUpload``."""
        return (self._file,)

    def read(self, years: tuple[int, int] | None = None, **arguments: object) -> Any:  # noqa: ANN401
        """Read the file as the drop-downs say. `arguments` that are not None overrule them.

        `years` are the first and last to keep, within any group that has been chosen.
        """
        if self._reader is None:
            raise InputError(
                "This Upload has no reader; add one, as in Upload(path, ll.read_lengths)."
            )
        given = {name: x for name, x in arguments.items() if x is not None}
        if years is not None:
            given["years"] = _year_range(years)
        chosen = self._arguments(given)
        try:
            data = self._reader(self._file, **chosen)
        except InputError as problem:
            self._follow(given, problem)
            raise self._reworded(problem, given) from None
        self._follow(given, data)
        self.code = line_of_code(self._reader, self._file, choices_of(data) | chosen)
        return data

    def _arguments(self, given: Choices) -> Choices:
        """The reader's arguments, from the drop-downs and what `read` was `given`."""
        chosen = self._record.choices | given
        if years := chosen.pop("years", None):
            chosen["where"] = {**chosen.get("where", {}), "Year": years}
        return chosen

    def _follow(self, given: Choices, result: object) -> None:
        """Have the drop-downs show the notebook's first read, or a later one that asks."""
        is_first = self._given is None or set(given) == set(self._given)
        if self._chooser and (is_first or isinstance(result, Question)):
            self._given, choices = given, self._record.choices
            self._chooser.show(self._file, choices, self._arguments(given), result)

    def _reworded(self, problem: InputError, given: Choices) -> InputError:
        """A reader's error, for someone who has the drop-downs."""
        assert self._reader
        fault = wording.for_drop_downs(problem, inspect.signature(self._reader).parameters)
        if not (doubts := wording.doubts_of(problem)):
            years = given.get("years")
            return InputError(fault.replace(f"The choice is {years}", f"years is {years}"))
        asked = wording.as_question(doubts, self._record.choices, given)
        plan = problem.choices if isinstance(problem, Question) else None
        return Question(f"{asked}\n{fault}".strip(), doubts, plan)

    def _use(self, file: str | None, name: str, choices: Choices, news: str = "") -> None:
        """Switch file and choices, but only once they are recorded for Run All to read."""
        try:
            self._record.save(file, name, choices)
        except OSError as error:
            news = f"That could not be saved in {self._folder}: {error.strerror}. "
        self._refresh(news)

    def _on_choice(self, choices: Choices) -> None:
        self._use(self._record.file, self._record.name, choices)

    def _on_back(self, _button: object) -> None:
        self._use(None, "", self._record.choices_for(""))

    def _new_button(self) -> ipywidgets.FileUpload:
        button = ipywidgets.FileUpload(
            accept=".csv,.tsv,.txt,.xlsx,.xls,.ods",
            description="Use my file",
            layout={"width": "14em"},
        )
        button.add_class("lobster-upload")
        button.observe(self._on_upload, "value")
        return button

    def _on_upload(self, change: Any) -> None:  # noqa: ANN401
        """Save the uploaded file under a safe name, and switch to it."""
        files = change.new  # ipywidgets 7 keeps them by name, and 8 in a tuple
        files = files if isinstance(files, dict) else {x["name"]: x for x in files}
        # A button that has had a file does not notice the same one again.
        self._button = self._new_button()
        self._buttons.children = self._button, self._back
        for name, file in files.items():
            safe = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name).lstrip(". ") or "upload"
            try:
                saved = save_numbered(self._folder / safe, bytes(file["content"]))
            except OSError as error:
                self._refresh(
                    f"{name} could not be saved in {self._folder}: {error.strerror}. "
                )
                continue
            choices, news = self._record.choices_for(safe), ""
            if saved.name != self._record.file:
                choices = _lasting(choices)
            if choices:
                news = f"Your choices for {safe} are kept. "
            elif self._record.choices and safe != self._record.name:
                news = "This file has another name, so make your choices again. "
            self._use(saved.name, safe, choices, news)

    def _refresh(self, news: str = "") -> None:
        """Update the status line, with any `news` first, and the drop-downs."""
        self._back.layout.display = None if self._record.file else "none"
        limit = escape(os.environ.get(LARGEST_UPLOAD, _DEFAULT_LIMIT_MB))
        where = ", saved in the folder uploads" if self._record.file else ""
        self._status.value = (
            f'<div role="status" style="line-height:1.5">{escape(news)}'
            f'<b class="lobster-too-large" data-mb="{limit}" style="color:#c45500"></b>'
            f"<b>Using {escape(self.name)}</b>{where}. After any change here, choose Run, then "
            f"Run All Cells.<br>The button cannot take more than {limit} MB. Put a larger "
            "file beside this notebook, and write its name in the cell above.</div>"
        )
        if self._chooser:
            arguments = self._arguments(self._given or {})
            result = self._chooser.try_reading(self._file, arguments)
            self._chooser.show(self._file, self._record.choices, arguments, result)

    def __repr__(self) -> str:
        return (
            f"Using {self.name}. In Jupyter, this cell shows a button to upload your own."
        )

    def _ipython_display_(self) -> None:
        if os.environ.get(FACE_VARIABLE) == "site":
            display({"text/plain": repr(self)}, raw=True)
            return
        widget_fallback.show(self._box, "button", repr(self))
        if not is_set_strict():
            script = Path(__file__).with_name("too_large.js").read_text(encoding="utf-8")
            display({"text/html": f"<script>{script}</script>", "text/plain": ""}, raw=True)


def _lasting(choices: Choices) -> Choices:
    """Without the answers about particular rows or years, which a corrected file may not share."""
    kept = {
        x: y for x, y in choices.items() if x not in ("duplicates", "outliers", "where")
    }
    where = {x: y for x, y in choices.get("where", {}).items() if not isinstance(y, tuple)}
    return kept | ({"where": where} if where else {})


def save_numbered(path: Path, content: bytes) -> Path:
    """Write to `path`, or to a numbered name if that file has other content."""
    path.parent.mkdir(parents=True, exist_ok=True)
    target, number = path, 1
    while target.exists() and target.read_bytes() != content:
        number += 1
        target = path.with_stem(f"{path.stem}-{number}")
    target.write_bytes(content)
    return target


def _year_range(years: tuple[int, int]) -> tuple[int, int]:
    """Check that `years` is a first and a last year."""
    ends = _checks.array("years", years)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise InputError(
            f"years is {years!r}; give the first and last, as in (2005, 2020)."
        )
    return int(ends[0]), int(ends[1])


def in_years(data: Data, years: tuple[int, int] | None) -> Data:
    """Keep what a reader returned for the first and last of `years` and those between.

    None keeps everything.

    >>> in_years(pd.DataFrame({"year": [2001, 2002, 2003]}), (2002, 2010))["year"].tolist()
    [2002, 2003]
    """
    if years is None:
        return data
    first, last = _year_range(years)
    if isinstance(data, LengthFrequency):
        data_years = None if data.dates is None else data.dates.year
    else:
        data_years = data["date"].dt.year if "date" in data else data.get("year")
    if data_years is None:
        raise InputError(f"years is {years!r}, but the data have no years; set it to None.")
    keep = np.asarray((data_years >= first) & (data_years <= last))
    if not keep.any():
        raise InputError(
            f"years is {years!r}, but the data cover {date_span(data)}; change it."
        )
    if isinstance(data, pd.DataFrame):
        return data[keep].reset_index(drop=True)
    dates = None if data.dates is None else data.dates[keep]
    return LengthFrequency(data.midpoints, data.counts[:, keep], dates, notes=data.notes)


def date_span(data: pd.DataFrame | LengthFrequency) -> str | None:
    """When the data begin and end, in the file's own terms; None if it does not say."""
    if isinstance(data, LengthFrequency):
        if data.dates is None:
            return None
        data = pd.DataFrame({"date": data.dates.sort_values()})
    columns = [x for x in ("date", "year", "month", "week", "day") if x in data]
    if not columns or data.empty:
        return None

    def describe(row: int) -> str:
        return " ".join(
            ("" if name in ("date", "year") else f"{name} ")
            + format_cell(data[name].iloc[row], ".10g")
            for name in columns
        )

    return " to ".join(dict.fromkeys([describe(0), describe(-1)]))
