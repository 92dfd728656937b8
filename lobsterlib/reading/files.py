"""From a path, an upload or a DataFrame to rows of cells."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib.errors import InputError
from lobsterlib.reading import dates, encodings, workbooks
from lobsterlib.reading.cells import (
    HEAD,
    MAX_CELLS,
    MAX_ROWS,
    Reading,
    Rows,
    as_cell,
    too_large,
)

MAX_BYTES = 64_000_000
MAX_LINE = 200_000  # characters

# A path, bytes, an open file, a DataFrame, or an ipywidgets FileUpload or one of its files.
Source = Any

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
NO_SEPARATOR = "\x1f"
_SPACED_NUMBERS = re.compile(r"^ *[-\d./]+( +[-\w.]+)* +[-\d.]+ *$", re.MULTILINE)


def readings(
    source: Source,
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | int | None = None,
) -> list[Reading]:
    """The ways to read a file, likeliest first."""
    if encoding is not None:
        _checks.instance("encoding", encoding, str)
    if separator is not None and not (
        isinstance(separator, str) and re.fullmatch(r'[^"\r\n\0]', separator)
    ):
        raise InputError(f"separator is {separator!r}; give one character, such as ';'.")
    if isinstance(source, pd.DataFrame | pd.Series):
        rows = _frame_rows(pd.DataFrame(source))
        return [Reading("a DataFrame", rows[:HEAD], lambda: rows)]
    content = _content(source)
    if content.startswith((workbooks.ZIP, workbooks.XLS)):
        return workbooks.sheets(content, sheet)
    if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise InputError("This is not text or a workbook; save the table as .xlsx or .csv.")
    text, encoding = encodings.decode(content, encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    if not text.strip():
        raise InputError("The file is empty; save or export it again.")
    if declared := re.match(r'"?sep=([^"\n])"?[^\S\n]*\n', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    head = text[:1_000_000]
    if max(map(len, head.split("\n"))) > MAX_LINE:
        raise too_large(f"{MAX_LINE:,} characters in a line")
    marks = [x for x in _SEPARATORS if x != " " or _SPACED_NUMBERS.search(head[:20_000])]
    options = [
        Reading(
            f"text in {encoding}, separated by {_SEPARATORS.get(mark, repr(mark))}"
            if mark != NO_SEPARATOR
            else f"one column of text in {encoding}",
            _split(head, mark, HEAD),
            partial(_split, text, mark),
            mark,
        )
        for mark in ([separator] if separator else [*marks, NO_SEPARATOR])
    ]
    return sorted(options, key=_regularity, reverse=True)


def _frame_rows(frame: pd.DataFrame) -> Rows:
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_large()
    # Whole numbers with no name only count the rows, unless they are years or head samples.
    is_years = all(dates.is_year(str(x)) for x in frame.index)
    is_classes = 0 not in frame.index and all(
        dates.is_written_date(as_cell(x)) for x in frame
    )
    if any(frame.index.names) or frame.index.dtype.kind != "i" or is_years or is_classes:
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    headings, columns = [], []
    for name, values in frame.items():
        codes, distinct = pd.factorize(values)
        gap = "NA" if values.dtype.kind in "fiu" else ""  # which has the code -1
        columns.append(np.array([*map(as_cell, distinct), gap], dtype=object)[codes])
        headings.append(
            " ".join(map(str, name)) if isinstance(name, tuple) else as_cell(name)
        )
    return [headings, *map(list, zip(*columns, strict=True))]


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
        _refuse_swallowed_rows(rows, separator)
    return rows


def _refuse_swallowed_rows(rows: list[list[str]], separator: str) -> None:
    """A stray quotation mark makes one cell of all the rows up to the next."""
    data_line = re.compile(rf"\n[^\n]*\d\s*{re.escape(separator)}\s*\w|\n[\d.,]+\n")
    for number, row in enumerate(rows, 1):
        if any("\n" in cell and data_line.search(cell[:2000]) for cell in row):
            raise InputError(
                f"Row {number} has a quotation mark that is not closed, which hides the rows "
                "after it; remove it."
            )


def _regularity(reading: Reading) -> int:
    """How many rows share the commonest width above 1."""
    widths = Counter(len(row) for row in reading.head if len(row) > 1)
    return max(widths.values(), default=0)
