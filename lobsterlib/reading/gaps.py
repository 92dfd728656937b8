"""Cells with no value: codes for what is missing, and labels written once for a block."""

import re
from collections.abc import Iterable

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import numbers
from lobsterlib.reading.cells import as_cell, plain, text
from lobsterlib.reading.notes import listing, quote
from lobsterlib.reading.sheet import Sheet, several

_NINES = re.compile(r"-?9+([.,](9+|0+))?")


def mark_codes(
    table: Sheet, columns: Iterable[int], given: object, least: int = 999, times: float = 3
) -> None:
    """Turn missing-value codes into NA.

    A code is a negative run of nines, or one that the user has `given`. If none is given, so
    is a run of nines that is `least` or more, and over `times` any other value.
    """
    told = {plain(as_cell(x)) for x in several(given)}
    for index in columns:
        column = table.column(index)
        cells = column.distinct
        codes = {x for x in cells if plain(x) in told} if told else set()
        nines = {
            x for x in cells if not str(x).strip(" -9.,0") and _NINES.fullmatch(text(x))
        }
        codes |= {x for x in nines if table.parse(x) <= -9}
        if large := {x for x in nines if given is None and table.parse(x) >= least}:
            rest = [v for x in cells if x not in large and (v := table.parse(x)) > 0]
            codes |= {x for x in large if rest and table.parse(x) > times * max(rest)}
        if codes:
            table.notes.warn(
                f"In column {table.name(index)}, {listing(sorted(map(quote, codes)))} is taken "
                f"as a code for a missing value, in {column.where(codes.__contains__).sum():,} "
                "row(s)." + " If it is a real value, give missing=[]." * bool(codes & large)
            )
            column.distinct = ["NA" if x in codes else x for x in cells]
            column.parsed = None


def filled_down(table: Sheet, index: int) -> np.ndarray | None:
    """Each row's code, if the column is written only on the first row of each block."""
    column = table.column(index)
    written = ~column.where(numbers.is_empty)
    if written.all() or not written[0]:
        return None
    repeated = written[1:] & (np.diff(column.codes) == 0)
    blocks = (written[:-1] & ~written[1:]).sum()
    if repeated.any() or (blocks <= written.sum() / 2 and written.mean() > 0.5):
        return None
    return np.asarray(column.codes[np.flatnonzero(written)[written.cumsum() - 1]])


def fill_down(table: Sheet, columns: Iterable[int]) -> bool:
    """Fill the columns that are written in blocks, and say whether there were any."""
    filled = {i: codes for i in columns if (codes := filled_down(table, i)) is not None}
    for index, codes in filled.items():
        table.column(index).recode(codes)
        table.notes.warn(
            f"Column {table.name(index)} is written once for each block of rows, so an empty "
            "cell is taken to repeat the one above."
        )
    return bool(filled)


def mark_time_codes(table: Sheet, clock: dict[str, int], given: object) -> None:
    for role, column in clock.items():
        mark_codes(
            table,
            [column],
            given,
            99 if role in ("month", "day") and "month" in clock else 999,
        )


def set_aside(table: Sheet, rows: np.ndarray, what: str, advice: str = "") -> None:
    """Leave out the rows in which `what` is unknown, and count them in a note."""
    if rows.all():
        raise InputError(f"No row has a known {what}; fill it in. {advice}".strip())
    if rows.any():
        table.notes.warn(f"Set aside {table.count(rows)}: no {what}. {advice}".strip())
        table.keep(~rows)
