"""Finding the sheet, and the row of headings, that hold a file's table."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from operator import itemgetter
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from lobsterlib.errors import InputError
from lobsterlib.reading import cells, files
from lobsterlib.reading.cells import (
    Cell,
    as_cell,
    is_date,
    is_number,
    listing,
    plain,
    quote,
    text,
)
from lobsterlib.reading.files import NO_SEPARATOR, Grid
from lobsterlib.reading.headings import SEXES, TIMES, fit, matches, words
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Column, Table
from lobsterlib.reading.workbooks import MAX_CELLS, Rows, too_large

# Given a row, the column that would hold numbers if the row were the headings.
KeyColumn = Callable[[list[Cell]], int | None]
# Given a grid, its row of headings if it has one.
Finder = Callable[[Grid], int | None]

_MAIN = "catch", "effort", "cpue", "length", "spawners", "recruits"
# An accent in another code page shows as a sign, or a capital, in the middle of a word.
_GARBLED = re.compile(r"[a-z][ŽŠˆ‡†‚ƒ¡¤¢£][a-z]|\b[A-Z]([–¡¤ŽˆŠ‚][a-z]|’[a-z]\b)")
# A file is planned again after each doubt, and cut into columns only once.
_TABLES: WeakKeyDictionary[Grid, dict[tuple[Cell, ...], Table]] = WeakKeyDictionary()


def anywhere(key: KeyColumn) -> Finder:
    """Look for the headings in any row, under titles and notes."""
    return lambda grid: _heading_row(grid, key)


def on_top(key: KeyColumn) -> Finder:
    """Look only at the table's first row, for headings that a row of data could resemble."""

    def find(grid: Grid) -> int | None:
        line = _top_row(grid.head)
        return line if grid.head and key(grid.head[line]) is not None else None

    return find


def with_roles(call: Call, roles: Sequence[str]) -> Table:
    """The table that has a column for each of these roles."""

    def key(row: list[Cell]) -> int | None:
        found = [matches(row, role, call[role]) for role in roles]
        return found[0][0] if all(found) else None

    advice = f"""Name the columns with {" and ".join(f"{x}='...'" for x in roles)}."""
    return find_table(call["path"], call, [anywhere(key)], lambda _: advice)


def find_table(
    grids: Sequence[Grid],
    call: Call,
    finders: Sequence[Finder],
    lacking: Callable[[list[Cell]], str],
    needed: int = 1,
) -> Table:
    """The table that the first successful finder sees. `lacking` words the refusal.

    Any other sheet with the `needed` number of columns of numbers could be the data too.
    """
    grids, found = _sheet(grids, call["sheet"]), {}
    for grid in grids:
        lines = ((rank, finder(grid)) for rank, finder in enumerate(finders))
        if hit := next(((rank, x) for rank, x in lines if x is not None), None):
            found[grid] = hit
    grid = min(found, key=lambda x: (x.hidden, found[x][0]), default=_likeliest(grids))
    garbled = [x for x in _likely_headings(grid)[0] if _GARBLED.search(text(x))]
    if garbled and "cp1252" in grid.description and not call["encoding"]:
        raise InputError(
            f"The heading {quote(garbled[0])} is garbled; save the file as UTF-8, or give "
            "encoding='mac_roman' if it came from a Mac, or encoding='cp850' from DOS."
        )
    if not found:
        raise InputError(_refusal(grid, grids, lacking))
    rank, line = found[grid]
    headings, top, end = _whole_headings(grid.head, line)
    if finders[rank](replace(grid, head=[headings])) is None:
        headings, top, end = grid.head[line], line, line + 1
    place = f"row {end}" if end == top + 1 else f"rows {top + 1} and {end}"
    call.note(f"Read as {grid.description}, with headings in {place}.")
    if grid.sheet is not None:
        others = [x for x in grids if x is not grid and (x in found or _numbers(x))]
        # A table with no times or lengths in it may be a sheet of calculations.
        timeless = not any(matches(headings, x) for x in (*TIMES, "length"))
        rivals = [x for x in others if x in found or timeless or _could_be_data(x, needed)]
        _account_for_sheets(grid, others, rivals, call)
    return _table(grid, headings, end)


def _sheet(grids: Sequence[Grid], wanted: object) -> Sequence[Grid]:
    if wanted is None or grids[0].sheet is None:
        return grids
    if chosen := [x for x in grids if plain(x.sheet or "") == plain(as_cell(wanted))]:
        return chosen
    raise InputError(f"sheet is {wanted!r}; the workbook has {[x.sheet for x in grids]}.")


def _table(grid: Grid, headings: list[Cell], end: int) -> Table:
    tables, key = _TABLES.setdefault(grid, {}), (str(end), *headings)
    if key in tables:
        return tables[key]
    rows, width = grid.rows()[end:], len(headings)
    sizes = np.array([*map(len, rows)], dtype=int)
    if np.count_nonzero(sizes) * width > 2 * MAX_CELLS:
        raise too_large()
    named = max(i + 1 for i, x in enumerate(headings) if x != "" or grid.separator != ",")
    long = np.flatnonzero(sizes > named).tolist() if grid.separator else []
    overflow = tuple(i + end + 1 for i in long if any(map(is_number, rows[i][named:])))
    rows = [x if len(x) >= width else [*x, *[""] * (width - len(x))] for x in rows if x]
    columns = tuple(Column.of(map(itemgetter(i), rows)) for i in range(width))
    lines = np.flatnonzero(sizes) + end + 1
    tables[key] = Table((*headings,), columns, lines, grid.separator, grid.sheet, overflow)
    return tables[key]


def _refusal(grid: Grid, grids: Sequence[Grid], lacking: Callable[..., str]) -> str:
    row = _likely_headings(grid)[0]
    start = f"The headings of {grid.description}" if grid.sheet else "The headings"
    if all(x == "" or is_number(x) or is_date(x) for x in row):
        start = "There may be no row of headings; if so, add one. The first cells"
    sheets = [repr(x.sheet) for x in grids if x.sheet and x is not grid]
    more = f" Or give sheet=, from {listing(sheets, 30)}." if sheets else ""
    seen = listing([*map(quote, row)], 30) or "nothing"
    return f"{start} are {seen}. {lacking(row)}{more}"


def _account_for_sheets(
    grid: Grid, others: list[Grid], rivals: list[Grid], call: Call
) -> None:
    """Ask if another sheet could be the data, and say what is hidden."""
    names = [x.sheet for x in [grid, *rivals] if x.hidden <= grid.hidden]
    if names[1:]:
        doubt = f"The workbook has a table in sheets {listing([*map(repr, names)], 30)}."
        raise question(doubt, {f"read {x!r}": {"sheet": x} for x in names})
    if others:
        found = [f"{x.sheet!r} (hidden)" if x.hidden else repr(x.sheet) for x in others]
        call.warn(
            f"Only {grid.description} is read, and not the numbers in {listing(found)}."
        )
    if grid.hidden:
        call.warn(f"The workbook hides {grid.description}, which is the one read.")
    if grid.hidden_rows:
        call.warn(
            f"The workbook has {grid.hidden_rows:,} hidden row(s), and any in this sheet are "
            "read with the rest; to leave rows out, delete them or give where=."
        )


def _columns(grid: Grid) -> list[tuple[Cell, list[Cell]]]:
    """Each column's likely heading, and its first cells."""
    headings, end = _likely_headings(grid)
    columns = zip_longest(headings, *grid.head[end:], fillvalue="")
    return [(heading, [x for x in below if x != ""]) for heading, *below in columns]


def _numbers(grid: Grid) -> list[tuple[Cell, list[Cell]]]:
    """The columns that have three numbers or more."""
    return [(x, below) for x, below in _columns(grid) if sum(map(is_number, below)) > 2]


def _could_be_data(grid: Grid, needed: int) -> bool:
    """Whether a sheet has enough numbers, and is not a list of boats, places or codes."""
    columns = [(x, below) for x, below in _columns(grid) if below]
    is_timed = any(
        cells.is_written_date(x[0]) or cells.period(x[0]) >= 1800 or cells.month(x[0])
        for _, x in columns
    )
    names = [x for _, x in columns[:2] if not any(map(cells.is_length, x))]
    is_list = not is_timed and any(len(set(x)) == len(x) for x in names)
    return len(_numbers(grid)) >= needed and not is_list


def _any_role(row: list[Cell]) -> int | None:
    """A row of short headings that has a catch, an effort, a length or the like."""
    found = (i for role in _MAIN for i in matches(row, role))
    alone = sum(x != "" for x in row) == 1
    return next((i for i in found if not alone or len(words(row[i])) < 3), None)


def _likeliest(grids: Sequence[Grid]) -> Grid:
    """The grid to describe when none is known to be right."""
    if grids[0].sheet is not None:
        return min(grids, key=lambda x: (x.hidden, not _numbers(x), not x.head))
    # Under a lone heading, a comma is a decimal mark.
    lines = [x for row in grids[-1].head for x in row][1:]
    lone = all(len(x) < 2 for x in grids[0].head[:1])
    return grids[-1] if lines and lone and all(map(is_number, lines)) else grids[0]


def _likely_headings(grid: Grid) -> tuple[list[Cell], int]:
    """The row most like headings, whatever they say, and where the data start."""
    line, top = _heading_row(grid, _any_role), _top_row(grid.head)
    if line is None or sum(x != "" for x in grid.head[line]) == 1 < len(grid.head[top]):
        line = top
    joined, _, end = _whole_headings(grid.head or [[]], line)
    return joined, end


def _top_row(head: Rows) -> int:
    """The first of the fullest rows, or the one above it if that lacks only a corner."""
    filled = [sum(cell != "" for cell in row) for row in head[:30]] or [0]
    line = filled.index(max(filled))
    corner = line and filled[line - 1] == filled[line] - 1 > 0 and head[line - 1][0] == ""
    return line - bool(corner)


def _heading_row(grid: Grid, key: KeyColumn) -> int | None:
    """The last row that looks like headings before the numbers begin."""
    best, column = None, 0
    starts_number = re.compile(r"\s*[\[(<>-]?\s*\d[^a-zA-Z]*(e\S+|mm|cm|to.*|a .*)?$").match
    for line, row in enumerate(grid.head):
        if best is not None and column < len(row) and starts_number(str(row[column])):
            break
        found = key(row)
        if found is None and best is None:  # a given heading may span two rows
            joined, top, end = _whole_headings(grid.head, line)
            found = key(joined) if end - top > 1 else None
        # A lone heading over rows that have commas is one column with decimal commas.
        is_cut = len(row) == 1 and grid.separator not in (None, NO_SEPARATOR)
        if found is not None and not is_cut and not _is_data(grid.head, line):
            best, column = line, found
    return best


def _is_data(head: Rows, line: int) -> bool:
    """Whether a row has numbers just where the one above has, whatever a remark in it says."""
    above, row = ([*map(is_number, head[i])] for i in (line - 1, line))
    return line > 0 and any(row) and row == above


def _whole_headings(rows: Rows, top: int) -> tuple[list[Cell], int, int]:
    """The headings at row `top`, joined to any second row; and where they start and end."""
    row = rows[top]
    above = rows[top - 1] if top else []
    below = rows[top + 1] if top + 1 < len(rows) else []
    if not any(re.match(r"\W*\d", str(x)) or is_date(x) for x in below) and any(
        a == "" and not cells.is_blank(b) for a, b in zip_longest(row, below, fillvalue="")
    ):
        return _join(row, below), top, top + 2
    filled = [plain(x) for x in row if x != ""]
    groups = [plain(x) for x in above if x != ""]
    years = all(re.fullmatch(r"\d{4}", x) for x in groups)
    if (len(groups) > 1 and len(set(filled)) < len(filled)) or (
        groups and years and any(map(cells.month, row))
    ):
        return _join(above, row), top - 1, top + 1
    return row, top, top + 1


def _join(upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    """A heading above a group of columns is written once, over the first of them."""
    pairs = [[*map(text, pair)] for pair in zip_longest(upper, lower, fillvalue="")]
    joined: list[Cell] = []
    group = ""
    for (high, low), after in zip(pairs, [*pairs[1:], ["", ""]], strict=True):
        spans = low and after[1] and not after[0]
        if not high:
            joined.append(f"{group} {low}".strip() if low else "")
        elif spans or cells.month(low) or plain(low) in SEXES:
            joined.append(f"{high} {low}")
        else:
            joined.append(f"{high} ({low.strip('()')})" if low else high)
        group = (high or group) if low else ""
    return joined


@dataclass(frozen=True)
class Preview:
    """A workbook's `sheets`; and one table's headings, first rows and repeated labels."""

    sheets: tuple[str, ...]
    columns: tuple[str, ...]
    head: pd.DataFrame
    groups: dict[str, tuple[str, ...]]


def preview(source: files.Source, sheet: str | int | None = None) -> Preview:
    """Show what a file holds, so that its sheet, columns and group can be chosen.

    Examples
    --------
    >>> seen = preview(b"Bank,Kilos\\nEast,4\\nWest,7\\nEast,5")
    >>> seen.columns, seen.groups
    (('Bank', 'Kilos'), {'Bank': ('East', 'West')})
    """
    grids = files.grids(source)
    grid = _likeliest(_sheet(grids, sheet))
    headings, end = _likely_headings(grid)
    names = [text(x) for x in headings]
    try:
        rows = grid.rows()
    except InputError:  # a fault further down, which the readers will name
        rows = grid.head
    rows = [row for row in rows[end:] if any(x != "" for x in row)]
    groups: dict[str, tuple[str, ...]] = {}
    for i, name in enumerate(names):
        distinct = dict.fromkeys(row[i] for row in rows if i < len(row))
        measured = any(fit(name, x) for x in (*_MAIN, "count"))
        is_amount = measured and any(map(is_number, distinct))
        if name and not is_amount and len(distinct) <= min(100, len(rows) - 1):
            labels = tuple(dict.fromkeys(filter(None, map(text, distinct))))
            groups |= {name: labels} if len(labels) > 1 else {}
    head = [[*map(text, row), *[""] * len(names)][: len(names)] for row in rows[:8]]
    sheets = tuple(x.sheet for x in grids if x.sheet is not None)
    return Preview(sheets, tuple(names), pd.DataFrame(head, columns=names), groups)
