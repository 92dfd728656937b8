"""Turning the length tables of other tools into rows.

Stock Synthesis has a column of counts for each class, and LBSPR a column of single lengths
for each year.
"""

import re
from typing import NamedTuple

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import classes, dates, numbers
from lobsterlib.reading.cells import Cell, plain, text
from lobsterlib.reading.headings import SEXES, fit
from lobsterlib.reading.length_column import Position
from lobsterlib.reading.length_layouts import Layout
from lobsterlib.reading.rows import drop_non_data, is_total
from lobsterlib.reading.sheet import Sheet, named


class Reshaped(NamedTuple):
    """The file's layout, and the arguments that read the table made from it."""

    original: Layout
    layout: Layout
    counts: str | None = None
    position: Position | None = None
    length: str = "length"


class _Class(NamedTuple):
    prefix: str
    label: str
    start: float


def _classes(row: list[Cell]) -> dict[int, _Class]:
    """The columns headed by a class: 60, 60-65, L60 or f60."""
    found = {}
    for i, cell in enumerate(row):
        match = re.fullmatch(r"([a-z]*)[ _.]?([\[(>]?\d.*)", plain(cell)[:40])
        if match and (match[1] in ("", "x", "l", "f", "m") or fit(match[1], "length")):
            ends = classes.split(match[2])[0]
            if ends and (start := numbers.parse(ends[0], ".")) < 1800:
                found[i] = _Class(match[1], match[2], start)
    return found


def _is_across(row: list[Cell]) -> bool:
    starts = list(dict.fromkeys(x.start for x in _classes(row).values()))
    labelled = len(_classes(row)) < len(row)  # or it could be a row of lengths
    return (
        labelled and len(starts) > 2 and starts == sorted(starts) and starts[:2] != [1, 2]
    )


def _year(heading: Cell) -> str | None:
    """The year, or its number, in a heading such as 2019, X2019, 2019/20 or year1."""
    word, number = re.findall(r"([a-z]*)[ _.]?(.*)", plain(heading))[0]
    if word in ("", "x"):
        return number if dates.is_year(number) or dates.season(number) else None
    return number if fit(word, "year") and number.isdigit() else None


def _is_columns(row: list[Cell]) -> bool:
    names = [x for x in row if x != ""]
    tests = _year, dates.is_written_date
    return bool(names) and row[0] != "" and any(all(map(x, names)) for x in tests)


def first_column(layout: Layout | None, row: list[Cell]) -> int | None:
    """Where the numbers start, if `row` heads a table in one of these layouts."""
    if layout == "across" or (layout is None and _is_across(row)):
        return next(iter(_classes(row)), None)
    return 0 if layout == "columns" or (layout is None and _is_columns(row)) else None


def to_rows(table: Sheet, layout: Layout | None, length: str | None) -> Reshaped | None:
    """Rewrite the table with one length in each row, if it is in one of these layouts."""
    row = table.headings
    if layout == "columns" or (layout is None and _is_columns(row)):
        return _stack(
            table, table.unused() if length is None else [table.heading(length, "length")]
        )
    # Beside a column of lengths, numbered columns are samples.
    found = _classes(row)
    sizes = [i for i in named(row, "length", length) if i not in found]
    beside = any(classes.is_length(x) for i in sizes for x in table.first_cells(i))
    if layout == "across" or (layout is None and _is_across(row) and not beside):
        return _unfold(table, {i: x for i, x in found.items() if i in table.unused()})
    return None


def _stack(table: Sheet, columns: list[int]) -> Reshaped:
    columns = [i for i in columns if table.headings[i] != "" and not table.is_serial(i)]
    drop_non_data(table, columns or [0], None)
    names = [text(table.headings[i]) for i in columns]
    if yearly := all(map(_year, names)):
        names = [_year(x) or x for x in names]
    kind = "year" if yearly else "date" if all(map(dates.is_date, names)) else "sample"
    cells = [
        ([name, row[i]], number)
        for i, name in zip(columns, names, strict=True)
        for row, number in zip(table.rows, table.numbers.tolist(), strict=True)
        if i < len(row) and not numbers.is_empty(row[i])
    ]
    table.reshape([kind, "length"], [x for x, _ in cells], np.array([x for _, x in cells]))
    table.notes.add(f"Each column is read as the single lengths of one {kind}.")
    return Reshaped("columns", "animals")


def _unfold(table: Sheet, found: dict[int, _Class]) -> Reshaped:
    steps = np.diff(sorted({x.start for x in found.values()}))
    if not steps.size or not np.allclose(steps, steps[0]):
        raise InputError(
            "The classes across the page must be two or more, in equal steps; add the empty "
            "ones, or join the narrow ones."
        )
    kept = [i for i in table.unused() if i not in found and not is_total(table.headings[i])]
    kept = [i for i in kept if not fit(table.headings[i], "length")]
    for i in kept:
        if min(found) < i < max(found) or re.search(r"\d", text(table.headings[i])):
            raise InputError(
                f"The heading {table.name(i)} stands among classes but is not one; correct it, "
                f"or give ignore={table.name(i)}."
            )
    drop_non_data(table, list(found), kept[0] if kept else None)
    names = {i: plain(table.headings[i]) for i in kept}
    synthesis = not {"nsamp", "nsamps", "fltsvy", "inputn"}.isdisjoint(names.values())
    sexes = [SEXES.get(x.prefix, "") for x in found.values()]
    if synthesis and not any(sexes) and len(found) == 2 * (steps.size + 1):
        sexes = ["female"] * (steps.size + 1) + ["male"] * (steps.size + 1)
    if synthesis:
        # Its sample size is a weight. With columns for each sex, its sex says which are filled.
        spare = ["nsamp", "nsamps", "inputn", *["sex", "gender"] * all(sexes)]
        kept = [i for i in kept if names[i] not in spare]
        table.notes.add("As in Stock Synthesis, each class is headed by its lower edge.")
    sexed = all(sexes) and not any(fit(table.headings[i], "sex") for i in kept)
    totals = np.nansum([[table.parse(table.column(i)[0])] for i in found])
    if np.isclose(totals, 1, atol=0.01) or (
        np.isclose(totals, 100, atol=0.5)
        and any(table.parse(table.column(i)[0]) % 1 for i in found)
    ):
        table.notes.warn(
            "The rows hold shares and not counts, so every sample weighs the same."
        )
    rows: list[list[Cell]] = [
        [
            *(table.column(i)[row] for i in kept),
            x.label,
            table.column(column)[row],
            *[sex] * sexed,
        ]
        for row in range(len(table.rows))
        for (column, x), sex in zip(found.items(), sexes, strict=True)
    ]
    headings = [*(table.headings[i] for i in kept), "length", "animals", *["sex"] * sexed]
    table.reshape(headings, rows, table.numbers.repeat(len(found)))
    return Reshaped("across", "long", "animals", "lower" if synthesis else None)
