"""Finding the sheet, and the row of headings, that hold a file's table."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import dates, headings, numbers
from lobsterlib.reading.cells import Cell, Reading, Rows, plain
from lobsterlib.reading.files import NO_SEPARATOR
from lobsterlib.reading.notes import Notes, listing, quote
from lobsterlib.reading.sheet import Sheet

# Given a row, the column that would hold numbers if the row were the headings.
KeyColumn = Callable[[list[Cell]], int | None]
# Given a way to read the file, its row of headings if it has one.
Finder = Callable[[Reading], int | None]
_MAIN = "catch", "effort", "cpue", "length"
_TIMES = "date", "year", "month", "week", "day"


def anywhere(key: KeyColumn) -> Finder:
    """Look for the headings in any row, under titles and notes."""
    return lambda reading: _heading_row(reading, key)


def on_top(key: KeyColumn) -> Finder:
    """Look only at the table's first row, for headings that a row of data could resemble."""

    def find(reading: Reading) -> int | None:
        line = _top_row(reading.head)
        return line if reading.head and key(reading.head[line]) is not None else None

    return find


def find_table(
    options: Sequence[Reading],
    finders: Sequence[Finder],
    lacking: Callable[[list[Cell]], str],
    notes: Notes,
) -> Sheet:
    """The table that the first successful finder sees. `lacking` words the refusal."""
    found = {}
    for i, option in enumerate(options):
        lines = ((rank, finder(option)) for rank, finder in enumerate(finders))
        if hit := next(((rank, x) for rank, x in lines if x is not None), None):
            found[i] = hit
    if not found:
        raise InputError(_refusal(options, lacking))
    best = min(found, key=lambda i: (options[i].hidden, found[i][0]))
    reading, (rank, line) = options[best], found[best]
    rows = reading.rows()
    joined, top, end = _whole_headings(rows, line)
    if finders[rank](reading._replace(head=[joined])) is None:
        joined, top, end = rows[line], line, line + 1
    place = f"row {end}" if end == top + 1 else f"rows {top + 1} and {end}"
    notes.add(f"Read as {reading.description}, with headings in {place}.")
    if above := [quote(next(filter(None, row))) for row in rows[:top] if any(row)]:
        notes.add(f"Skipped above the headings: {listing(above)}.")
    table = Sheet(
        joined, rows[end:], np.arange(end, len(rows)) + 1, reading.separator, notes
    )
    if reading.sheet is not None:
        others = [(x, i in found) for i, x in enumerate(options) if i != best]
        _account_for_sheets(table, reading, others)
    return table


def _refusal(options: Sequence[Reading], lacking: Callable[[list[Cell]], str]) -> str:
    reading = likeliest(options)
    row = likely_headings(reading)[0]
    seen = listing([quote(x) for x in row], 30) or "nothing"
    start = f"The headings of {reading.description}" if reading.sheet else "The headings"
    if all(x == "" or numbers.is_number(x) or dates.is_date(x) for x in row):
        start = "There may be no row of headings; if so, add one. The first cells"
    sheets = [repr(x.sheet) for x in options if x.sheet and x is not reading]
    more = f" Or give sheet=, from {listing(sheets, 30)}." if sheets else ""
    return f"{start} are {seen}. {lacking(row)}{more}"


def _account_for_sheets(
    table: Sheet, reading: Reading, others: list[tuple[Reading, bool]]
) -> None:
    """Ask if another sheet could be the data, and say what is hidden."""
    table.choices["sheet"] = reading.sheet
    # A table with no times or lengths in it may be a sheet of calculations.
    timeless = not any(headings.matches(table.headings, x) for x in (*_TIMES, "length"))
    tables = [(x, hit) for x, hit in others if hit or _has_numbers(x)]
    rivals = [
        repr(x.sheet)
        for x, hit in tables
        if x.hidden <= reading.hidden
        and (hit or timeless or _heading_row(x, _any_role) is not None)
    ]
    if rivals:
        raise InputError(
            f"The workbook has a table in sheets {reading.sheet!r}, {listing(rivals, 30)}; "
            "choose one with sheet='...'."
        )
    if tables:
        names = [f"{x.sheet!r}{' (hidden)' * x.hidden}" for x, _ in tables]
        table.notes.warn(
            f"Only {reading.description} is read, and there are numbers in {listing(names)} "
            "too; choose with sheet=."
        )
    if reading.hidden:
        table.notes.warn(
            f"The workbook hides {reading.description}, which is the one read."
        )
    if reading.hidden_rows:
        table.notes.warn(
            f"{reading.hidden_rows:,} hidden row(s) are read with the rest; to leave rows out, "
            "delete them or give where=."
        )


def _has_numbers(reading: Reading) -> bool:
    return sum(any(map(numbers.is_number, row)) for row in reading.head) > 2


def _any_role(row: list[Cell]) -> int | None:
    """A row of short headings that has a catch, an effort, a catch rate or a length."""
    found = (i for role in _MAIN for i in headings.matches(row, role))
    alone = sum(x != "" for x in row) == 1
    return next((i for i in found if not alone or len(headings.words(row[i])) < 3), None)


def likeliest(options: Sequence[Reading]) -> Reading:
    """The reading to describe when none is known to be right."""
    if options[0].sheet is None:
        # Under a lone heading, a comma is a decimal mark.
        lines = [x for row in options[-1].head for x in row]
        single = all(map(numbers.is_number, lines[1:])) and all(
            len(x) < 2 for x in options[0].head[:1]
        )
        return options[-1] if lines[1:] and single else options[0]
    return min(options, key=lambda x: (x.hidden, not _has_numbers(x), not x.head))


def likely_headings(reading: Reading) -> tuple[list[Cell], int]:
    """The row most like headings, whatever they say, and where the data start."""
    line, top = _heading_row(reading, _any_role), _top_row(reading.head)
    if line is None or sum(x != "" for x in reading.head[line]) == 1 < len(
        reading.head[top]
    ):
        line = top
    joined, _, end = _whole_headings(reading.head or [[]], line)
    return joined, end


def _top_row(head: Rows) -> int:
    """The first of the fullest rows, or the one above it if that lacks only a corner."""
    filled = [sum(cell != "" for cell in row) for row in head[:30]] or [0]
    line = filled.index(max(filled))
    corner = line and filled[line - 1] == filled[line] - 1 > 0 and head[line - 1][0] == ""
    return line - bool(corner)


def _whole_headings(rows: Rows, top: int) -> tuple[list[Cell], int, int]:
    """The headings at row `top`, joined to any second row; and where they start and end."""
    row = rows[top]
    above = rows[top - 1] if top else []
    below = rows[top + 1] if top + 1 < len(rows) else []
    if not any(re.match(r"\W*\d", str(x)) or dates.is_date(x) for x in below) and any(
        a == "" and not numbers.is_blank(b)
        for a, b in zip_longest(row, below, fillvalue="")
    ):
        return _join(row, below), top, top + 2
    filled = [plain(x) for x in row if x != ""]
    groups = [plain(x) for x in above if x != ""]
    years = all(re.fullmatch(r"\d{4}", x) for x in groups)
    if (len(groups) > 1 and len(set(filled)) < len(filled)) or (
        groups and years and any(map(dates.is_month, row))
    ):
        return _join(above, row), top - 1, top + 1
    return row, top, top + 1


def _join(upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    """A heading above a group of columns is written once, over the first of them."""
    pairs = [
        [f"{x:g}" if isinstance(x, float) else x.strip() for x in pair]
        for pair in zip_longest(upper, lower, fillvalue="")
    ]
    joined: list[Cell] = []
    group = ""
    for (high, low), after in zip(pairs, [*pairs[1:], ["", ""]], strict=True):
        spans = low and after[1] and not after[0]
        if not high:
            joined.append(f"{group} {low}".strip() if low else "")
        elif spans or dates.is_month(low) or plain(low) in headings.SEXES:
            joined.append(f"{high} {low}")
        else:
            joined.append(f"{high} ({low.strip('()')})" if low else high)
        group = (high or group) if low else ""
    return joined


def _heading_row(reading: Reading, key: KeyColumn) -> int | None:
    """The last row that looks like headings before the numbers begin."""
    best, column = None, 0
    for number, row in enumerate(reading.head):
        if (
            best is not None
            and column < len(row)
            and re.match(
                r"\s*[\[(<>-]?\s*\d[^a-zA-Z]*(e\S+|mm|cm|to.*|a .*)?$", str(row[column])
            )
        ):
            break
        found = key(row)
        if found is None and best is None:  # a given heading may span two rows
            joined, top, end = _whole_headings(reading.head, number)
            found = key(joined) if end - top > 1 else None
        if found is not None:
            # A lone heading over rows that have commas is one column with decimal commas.
            if len(row) == 1 and reading.separator not in (None, NO_SEPARATOR):
                continue
            best, column = number, found
    return best
