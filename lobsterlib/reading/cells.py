"""Cells, rows, and the limits on how many a file may have."""

import math
import numbers
import unicodedata
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from lobsterlib.errors import InputError

MAX_ROWS = 1_050_000
MAX_CELLS = 8_000_000
HEAD = 200  # the rows in which the headings are looked for

# Text, or a number that a workbook stored as one.
Cell = str | float
Rows = list[list[Cell]]


class Reading(NamedTuple):
    """One way to cut a file into rows: a separator, or a sheet of a workbook."""

    description: str
    head: Rows
    rows: Callable[[], Rows]
    separator: str | None = None
    sheet: str | None = None
    hidden: bool = False
    hidden_rows: int = 0


def as_cell(value: object) -> Cell:
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else str(value)
    return "" if value is None else str(value)


def text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell.strip()


def plain(cell: Cell) -> str:
    """Lower case, with no accents, markup or runs of space."""
    found = text(cell)
    if not found.isascii():
        found = "".join(
            x
            for x in unicodedata.normalize("NFKD", found)
            if unicodedata.category(x) not in ("Mn", "Cf")
        )
    return " ".join(found.casefold().split())


def too_large(limit: str = f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells") -> InputError:
    return InputError(
        f"The file is over the limit of {limit}; keep only the rows and columns that you "
        "need, and save it as CSV."
    )
