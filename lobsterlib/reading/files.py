"""From a path, an upload or a DataFrame to rows of cells."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from charset_normalizer import from_bytes

from lobsterlib import _checks
from lobsterlib.errors import InputError
from lobsterlib.reading import workbooks
from lobsterlib.reading.cells import Cell, as_cell, is_written_date, is_year
from lobsterlib.reading.workbooks import MAX_CELLS, MAX_ROWS, Rows, too_large

MAX_BYTES = 64_000_000
MAX_LINE = 200_000  # characters
HEAD = 200  # the rows in which the headings are looked for

# A path, bytes, an open file, a DataFrame, or an ipywidgets FileUpload or one of its files.
Source = Any

NO_SEPARATOR = "\x1f"
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SPACED_NUMBERS = re.compile(r"^ *[-\d./]+( +[-\w.]+)* +[-\d.]+ *$", re.MULTILINE)
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


@dataclass(frozen=True, eq=False)
class Grid:
    """One way to cut a file into rows: by a separator, or as a sheet of a workbook."""

    description: str
    head: Rows
    rows: Callable[[], Rows]
    separator: str | None = None
    sheet: str | None = None
    hidden: bool = False
    hidden_rows: int = 0


def grids(
    source: Source, encoding: str | None = None, separator: str | None = None
) -> list[Grid]:
    """The ways to cut a file into rows, likeliest first."""
    if separator is not None and not (
        isinstance(separator, str) and re.fullmatch(r'[^"\r\n\0]', separator)
    ):
        raise InputError(f"separator is {separator!r}; give one character, such as ';'.")
    if isinstance(source, pd.DataFrame | pd.Series):
        rows = _frame_rows(pd.DataFrame(source))
        return [Grid("a DataFrame", rows[:HEAD], rows.copy)]
    content = _content(source)
    if content.startswith(workbooks.SIGNATURES):
        return [
            Grid(f"sheet {name!r}", rows[:HEAD], rows.copy, None, name, *hidden)
            for name, rows, *hidden in workbooks.sheets(content)
        ]
    if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise InputError("This is not text or a workbook; save the table as .xlsx or .csv.")
    return _text_grids(*decode(content, encoding), separator)


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    if encoding is None:
        match = from_bytes(content, cp_isolation=_ENCODINGS, threshold=1).best()
        encoding = match.encoding if match else "utf_8"
    _checks.instance("encoding", encoding, str)
    try:
        return content.decode(encoding).lstrip("\ufeff"), encoding.replace("_", "-")
    except (UnicodeError, LookupError):
        raise InputError(
            f"The file cannot be read as {encoding}; give encoding=, such as 'cp850' or "
            "'mac_roman', or save it as UTF-8."
        ) from None


def _content(source: Source) -> bytes:
    uploads = getattr(source, "value", source)
    if isinstance(uploads, dict) and "content" not in uploads:
        uploads = tuple(uploads.values())  # ipywidgets 7 keeps them by name
    if isinstance(uploads, tuple):
        if len(uploads) != 1:
            raise InputError(f"The upload holds {len(uploads)} files; choose one.")
        source = uploads[0]
    if isinstance(source, Mapping) and "content" in source:
        source = source["content"]
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise InputError(
                f"There is no file {str(source)!r}; check its name and folder."
            )
        with path.open("rb") as file:
            source = file.read(MAX_BYTES + 1)
    elif hasattr(source, "read"):
        source = source.read(MAX_BYTES + 1)
        source = source.encode() if isinstance(source, str) else source
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError(
            f"path is a {type(source).__name__}; give a file's path, an upload or a DataFrame."
        )
    if len(source) > MAX_BYTES:
        raise too_large(f"{MAX_BYTES // 10**6} MB")
    return bytes(source)


def _frame_rows(frame: pd.DataFrame) -> Rows:
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_large()
    # Whole numbers with no name only count the rows, unless they are years or head samples.
    is_years = all(is_year(str(x)) for x in frame.index)
    is_classes = 0 not in frame.index and all(is_written_date(as_cell(x)) for x in frame)
    if any(frame.index.names) or frame.index.dtype.kind != "i" or is_years or is_classes:
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    headings: list[Cell] = []
    columns = []
    for name, values in frame.items():
        codes, distinct = pd.factorize(values)
        gap = "NA" if values.dtype.kind in "fiu" else ""  # which has the code -1
        columns.append(np.array([*map(as_cell, distinct), gap], dtype=object)[codes])
        headings.append(
            " ".join(map(str, name)) if isinstance(name, tuple) else as_cell(name)
        )
    return [headings, *map(list, zip(*columns, strict=True))]


def _text_grids(text: str, encoding: str, separator: str | None) -> list[Grid]:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    if not text.strip():
        raise InputError("The file is empty; save or export it again.")
    if declared := re.match(r'"?sep=([^"\n])"?[^\S\n]*\n', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    head = text[:1_000_000]
    if max(map(len, head.split("\n"))) > MAX_LINE:
        raise too_large(f"{MAX_LINE:,} characters in a line")
    marks = [x for x in _SEPARATORS if x != " " or _SPACED_NUMBERS.search(head[:20_000])]
    found = [
        Grid(
            f"one column of text in {encoding}"
            if mark == NO_SEPARATOR
            else f"text in {encoding}, separated by {_SEPARATORS.get(mark, repr(mark))}",
            _split(head, mark, HEAD),
            partial(_split, text, mark),
            mark,
        )
        for mark in ([separator] if separator else [*marks, NO_SEPARATOR])
    ]
    return sorted(found, key=_regularity, reverse=True)


def _split(text: str, separator: str, count: int | None = None) -> Rows:
    if count is None and (text.count("\n") > MAX_ROWS or text.count(separator) > MAX_CELLS):
        raise too_large()
    if separator == " ":  # as models write their tables, with the headings in a comment
        text = re.sub(r"(?m)^# +| +$", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows: list[Any] = list(islice(reader, count))
    except csv.Error as error:
        if count is not None:
            return []
        raise InputError(
            f"Line {reader.line_num} cannot be read ({error}); look above it for a "
            "quotation mark that is not closed."
        ) from None
    if count is None and reader.line_num > len(rows):
        # A stray quotation mark makes one cell of all the rows up to the next.
        data_line = re.compile(rf"\n[^\n]*\d\s*{re.escape(separator)}\s*\w|\n[\d.,]+\n")
        for number, row in enumerate(rows, 1):
            if any("\n" in cell and data_line.search(cell[:2000]) for cell in row):
                raise InputError(
                    f"Row {number} has a quotation mark that is not closed, which hides the "
                    "rows after it; remove it."
                )
    return rows


def _regularity(grid: Grid) -> int:
    """How many rows share the commonest width above 1."""
    widths = Counter(len(row) for row in grid.head if len(row) > 1)
    return max(widths.values(), default=0)
