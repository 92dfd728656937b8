"""An assessment's inputs, results, checks and caveats, as one HTML file."""

import os
import re
import warnings
from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

import lobsterlib
from lobsterlib._display import Table, format_cell, format_number
from lobsterlib.errors import InputError
from lobsterlib.lengths.frequencies import LengthFrequency
from lobsterlib.reading import Question
from lobsterlib.teaching.explorers.explorer import FACE_VARIABLE
from lobsterlib.teaching.own_data.upload import Upload, date_span, save_numbered
from lobsterlib.teaching.strictness import is_strict
from lobsterlib.teaching.style import mark_simulated, table

_STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; margin: 2em auto; max-width: 46em; padding: 0 1em; }
img { max-width: 100%; } figure { margin: 1.5em 0; } .lobster-table { overflow-x: auto; }
table { border-collapse: collapse; } td, th { border-bottom: 1px solid #ccc; padding: .3em .7em; }
"""


class Report:
    """Collects an assessment as a notebook runs, and saves it.

    Running a cell again replaces what it added. All text is escaped. Given the `file`, or a
    list of them, it names each, and says "simulated" in the title and on the figures of an
    example.
    """

    def __init__(self, title: str, file: Upload | Sequence[Upload] | None = None) -> None:
        self._files = [file] if isinstance(file, Upload) else list(file or ())
        self._own = [x for x in self._files if not x.is_example]
        self._is_example = bool(self._files) and not self._own
        if len(self._own) < len(self._files):
            title += " (partly simulated data)" if self._own else " (simulated data)"
        self._title = title
        names = " and ".join(dict.fromkeys(x.name for x in self._files))
        self._inputs: dict[str, object] = {"File": names} if names else {}
        self._results: dict[str, object] = {}
        self._checks: dict[str, tuple[str, str]] = {}
        self._figures: dict[str, str] = {}
        self._warnings: dict[str, list[str]] = {}
        self._data: dict[Upload | None, tuple[pd.DataFrame, list[str]]] = {}
        self._saved: Path | None = None

    def data(
        self,
        frame: pd.DataFrame | LengthFrequency,
        notes: Sequence[str] | None = None,
        *,
        file: Upload | None = None,
    ) -> Table:
        """Record the data used, their dates and the reader's notes, and show the notes.

        In a report of several files, say which `file` they are from.
        """
        file = file or next(iter(self._files), None)
        dates = date_span(frame)
        if isinstance(frame, LengthFrequency):
            columns = {"Class midpoint": frame.midpoints, "Count": frame.pooled}
            rows, file_notes = pd.DataFrame(columns), frame.notes
        else:
            rows, file_notes = frame, frame.attrs.get("notes", ())
        notes = list(file_notes if notes is None else notes)
        self._data[file] = rows, notes
        which = f" (file {self._files.index(file) + 1})" if file and self._files[1:] else ""
        # Only these readers return a file's dates whenever it has any.
        if dates or (file and {"Class midpoint", "catch"} & set(rows)):
            cover = dates or "The file gives no dates"
            self._results[f"The data used cover{which}"] = cover
        if file and file.code:
            self._inputs[f"Read with{which}"] = file.code
        shown = [*notes, f"The data used cover {dates}."] if dates else notes
        return Table(["How the file was read"], [[note] for note in shown])

    def biology(self, mine: dict[str, Any], example: dict[str, Any]) -> dict[str, Any]:
        """Record and return `mine`. A None takes the `example`'s value, for its file only."""
        missing = [name for name, x in mine.items() if x is None]
        if missing and not self._is_example:
            raise InputError(
                f"{self._inputs.get('File', 'Your file')} needs its own biology, and the "
                f"example's will not be used. In the settings, replace the None of "
                f"{', '.join(missing)} with the value for your stock."
            )
        self.inputs(mine | {x: f"{example[x]} (the example's)" for x in missing})
        if isinstance(pair := mine.get("maturity"), tuple | list):
            self._inputs["maturity"] = f"{_format_value(pair)} (L50 to L95)"
        return mine | {name: example[name] for name in missing}

    def inputs(self, values: dict[str, object]) -> None:
        """Record settings, by their names in words."""
        self._inputs |= {name: _format_value(x) for name, x in values.items()}

    def results(self, values: dict[str, object]) -> Table:
        """Record results, by their names in words, and show them.

        A number gets three figures whatever its size, and a pair is shown as a range.
        """
        formatted = {name: _format_value(x, 3) for name, x in values.items()}
        self._results |= formatted
        return _value_table("Result", formatted)

    def status(self, values: dict[str, object], failed_checks: Sequence[str]) -> Table:
        """As `results`, for a stock's status or for advice, unless a fit has `failed_checks`.

        Then the values are withheld, and the report says why.
        """
        if not failed_checks:
            return self.results(values)
        first, *others = values
        reason = (
            f"Not given, because the fit failed its diagnostics. {' '.join(failed_checks)}"
        )
        return self.results({first: reason} | dict.fromkeys(others, "Not given"))

    def check(self, assumption: str, passed: bool | None, evidence: str) -> None:
        """Record a check; `passed` is None if the data cannot tell."""
        verdict = "Cannot tell" if passed is None else "Passes" if passed else "DOUBTFUL"
        self._checks[assumption] = verdict, evidence

    def checks(self) -> Table:
        """Show the checks so far."""
        rows = [(name, *outcome) for name, outcome in self._checks.items()]
        return Table(["Assumption", "Check", "Evidence"], rows, words=(0, 1, 2))

    def figure(self, figure: Figure, caption: str, *, file: Upload | None = None) -> None:
        """Record a figure as it is now. In a report of several files, say of which `file`."""
        if (file.is_example if file else self._is_example) and figure.axes:
            mark_simulated(figure.axes[0])
        png = BytesIO()
        figure.savefig(png, format="png")
        self._figures[caption] = b64encode(png.getvalue()).decode()

    @contextmanager
    def listening(self, step: str) -> Iterator[None]:
        """Print the warnings that one `step` gives, and record them among the caveats."""
        caught: list[warnings.WarningMessage] = []
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                yield
        finally:
            self._warnings[step] = list(dict.fromkeys(str(x.message) for x in caught))
            for message in self._warnings[step]:
                print(f"Warning: {message}")

    @contextmanager
    def attempt(self, method: str) -> Iterator[None]:
        """As `listening`, but if the `method` refuses the data, say why and carry on."""
        with self.listening(method):
            try:
                yield
            except ValueError as error:
                # A question may quote cells that are no part of the assessment.
                reason = (
                    "The file needs an answer to a question."
                    if isinstance(error, Question)
                    else str(error)
                )
                self.check(f"{method} gives an answer", False, reason)
                print(f"{method} gave no answer. {error}")
            else:
                self._checks.pop(f"{method} gives an answer", None)

    def filename(self, method: str) -> Path:
        """A path in ``reports`` that names the user's files, or says that it is the example's."""
        if self._is_example:
            return Path("reports", f"simulated-example-{method}.html")
        stems = [re.sub(r"\W+", "-", Path(x.name).stem)[:30].strip("-") for x in self._own]
        return Path("reports", "-".join([method, *dict.fromkeys(stems)]) + ".html")

    def save(self, path: str | Path, caveats: Sequence[str]) -> Path:
        """Write the report, and return its path.

        An existing file is never replaced: a report that differs gets a numbered name.
        """
        warned = [f"{step}: {x}" for step, texts in self._warnings.items() for x in texts]
        figures = "".join(
            f'<figure><img alt="{escape(caption)}" src="data:image/png;base64,{png}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
            for caption, png in self._figures.items()
        )
        notes = [note for _, notes in self._data.values() for note in notes]
        sections = {
            "Results": _value_table("Result", self._results).html() + figures,
            "Checks": self.checks().html(),
            "Caveats": _bullets([*warned, *caveats]),
            "Inputs": _value_table("Setting", self._inputs).html() + _bullets(notes),
            "Data": "".join(_first_rows(rows) for rows, _ in self._data.values()),
        }
        page = (
            '<!DOCTYPE html>\n<html lang="en"><head><meta name="generator" content="lobsterlib">'
            '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
            f"<title>{escape(self._title)}</title><style>{_STYLE}</style></head>"
            f"<body><main><h1>{escape(self._title)}</h1>"
            + "".join(f"<h2>{name}</h2>{html}" for name, html in sections.items())
            + f"<p>Made with lobsterlib {lobsterlib.__version__}.</p></main></body></html>\n"
        ).encode()
        self._saved = save_numbered(Path(path), page)
        return self._saved

    def link(self) -> None:
        """Say where the report was just saved, with a link that opens it in Jupyter."""
        if self._saved is None:
            raise InputError("There is no report to link to; call save first.")
        whose = "The report on the simulated example" if self._is_example else "Your report"
        path = self._saved.as_posix()
        shown = {"text/plain": f"{whose} is saved as {path}."}
        # Neither the site nor a stored notebook has the file beside it.
        if not is_strict() and os.environ.get(FACE_VARIABLE) != "site":
            link = f'<a href="{quote(path)}" target="_blank">{escape(path)}</a>'
            shown["text/html"] = f"<p>{whose} is saved as {link}.</p>"
        display(shown, raw=True)


def _first_rows(rows: pd.DataFrame) -> str:
    more = f"<p>The first 500 of {len(rows):,} rows.</p>" if len(rows) > 500 else ""
    return more + table(rows.head(500), ",.10g").html()


def _format_value(value: object, digits: int | None = None) -> object:
    """A result to `digits` figures, or a setting as it was typed."""
    if isinstance(value, tuple | list):
        return " to ".join(str(_format_value(x, digits)) for x in value)
    if isinstance(value, bool) or not isinstance(value, int | float | np.number):
        return value
    if digits is None:
        return f"{value:.8g}"
    return format_number(float(value), digits) if isinstance(value, float) else value


def _value_table(heading: str, values: dict[str, object]) -> Table:
    rows = [(name, format_cell(x)) for name, x in values.items()]
    return Table([heading, "Value"], rows, words=(0, 1))


def _bullets(lines: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>" if items else ""
