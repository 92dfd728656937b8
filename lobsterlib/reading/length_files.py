"""Reading lengths: one row an animal, a long table of counts, or a wide one."""

from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.lengths.frequencies import LengthFrequency
from lobsterlib.reading import (
    classes,
    dates,
    files,
    gaps,
    groups,
    length_layouts,
    numbers,
    reshaping,
)
from lobsterlib.reading.cells import MAX_CELLS, Cell, plain, text
from lobsterlib.reading.finding import anywhere, find_table, on_top
from lobsterlib.reading.headings import SEXES
from lobsterlib.reading.length_column import (
    Position,
    class_middles,
    midpoint_columns,
    single_lengths,
)
from lobsterlib.reading.length_layouts import Layout, beside_dates, sample
from lobsterlib.reading.notes import Notes, listing, quote
from lobsterlib.reading.rows import drop_non_data, drop_subtotals, drop_unlabelled_total
from lobsterlib.reading.sheet import Sheet, named


def read_lengths(
    path: files.Source,
    *,
    length: str | None = None,
    count: str | None = None,
    date: str | Literal[False] | None = None,
    sex: str | None = None,
    sex_column: str | None = None,
    where: groups.Where | None = None,
    ignore: str | Sequence[str] | None = None,
    missing: object = None,
    layout: Layout | None = None,
    width: float | None = None,
    position: Position | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> LengthFrequency:
    """Read lengths from a text file or a workbook.

    Each argument after `path` overrides a guess, and those not described here are as in
    `read_catch_effort`. The result's ``notes`` say how the file was read, and its
    ``choices`` are the arguments that would choose the same sheet and columns.

    Parameters
    ----------
    length, count, date, sex_column
        The headings of those columns. ``date=False`` pools all dates.
    sex
        Keep only this sex, such as ``"female"`` or ``"M"``. By default all are pooled.
    layout
        ``"animals"`` has one row an animal, ``"long"`` a column of counts, and ``"wide"``
        a column of counts for each date or sex. An empty count is 0. ``"across"`` has a column
        of counts for each class, and ``"columns"`` a column of single lengths for each sample.
    width
        The width of a class. Single lengths are grouped by default into round classes near
        a twentieth of their median, and a length on an edge goes into the upper class.
    position
        Whether one number for a class is its ``"middle"`` or its ``"lower"`` edge.

    Examples
    --------
    >>> lengths = read_lengths(b"CL (mm),Count\\n70-75,4\\n80-85,3")
    >>> lengths.midpoints, lengths.pooled
    (array([72.5, 77.5, 82.5]), array([4., 0., 3.]))
    """
    for name, value, options in (
        ("layout", layout, ("animals", "long", "wide", "across", "columns")),
        ("position", position, ("middle", "lower")),
    ):
        if value is not None:
            _checks.choice(name, value, options)
    if width is not None:
        _checks.number("width", width, above=0)
    if dayfirst is not None:
        _checks.flag("dayfirst", dayfirst)

    notes = Notes()
    finders = [anywhere(lambda row: next(iter(named(row, "length", length)), None))]
    if length is None:
        finders += [on_top(partial(reshaping.first_column, layout)), anywhere(beside_dates)]
    readings = files.readings(path, encoding, separator, sheet)
    table = find_table(readings, finders, partial(_lacking, length), notes)
    told = layout is not None
    table.ignore(ignore)
    chosen = table.choices | ({} if length is None else {"length": str(length)})
    if reshaped := reshaping.to_rows(table, layout, length):
        layout, length, count, told = (
            reshaped.layout,
            reshaped.length,
            reshaped.counts,
            True,
        )
        position = position or reshaped.position
    sizes = table.find("length", length or midpoint_columns(table.headings))
    if sizes is None:
        if (sizes := beside_dates(table.headings)) is None:
            raise InputError(f"ignore is {ignore!r}, which leaves no lengths; ignore less.")
        table.use(sizes, "length")
    lettered = table.find_lettered_date() if date is None or date is False else {}
    sexes = table.find("sex", sex_column, "sex_column")
    layout, counts = length_layouts.find_counts(table, layout, count, sizes)
    if date is False:
        clock = {}
    else:
        clock = (
            table.find_years()
            if layout == "wide"
            else lettered or _date_columns(table, date)
        )
    if reshaped:
        table.choices = chosen | {"layout": reshaped.original}

    drop_non_data(table, [sizes], next(iter(clock.values()), sizes), classes.is_length)
    parts = [classes.split(cell)[0] for cell in table.column(sizes).distinct]
    written = [
        [x for part in parts for x in part],
        *(table.column(i).distinct for i in counts),
    ]
    table.settle_decimal(written, decimal)
    gaps.mark_codes(table, [sizes], missing, times=1.5)
    gaps.mark_codes(table, counts, missing)
    gaps.mark_time_codes(table, clock, missing)
    if counts:
        drop_unlabelled_total(table, counts, sizes)
    gaps.fill_down(table, clock.values())
    if layout == "wide":
        samples_named = {i: sample(table.headings[i])[0] for i in counts}
        where, counts = groups.select_samples(table, where, samples_named)
    groups.select(table, where, clock, dayfirst)
    if counts:
        tags = table.unused() + ([] if sexes is None else [sexes])
        drop_subtotals(table, counts[0], [sizes, *clock.values()], tags)
    _drop_unknown(table, sizes, counts, clock)
    counts = _choose_sex(table, sex, sexes, counts)
    clock = _note_years(table, clock)

    animals = np.nansum(
        [table.amounts(i) for i in counts] or [np.ones(len(table.rows))], axis=0
    )
    if layout == "animals":
        lengths = single_lengths(table, sizes, certain=told)
        if not told:
            length_layouts.ask_about_counts(table, lengths)
        width, origin = width or classes.width_for_animals(lengths), 0.0
    else:
        lengths, width, origin = class_middles(table, sizes, width, position)
        if layout == "long" and count is None:
            length_layouts.warn_of_other_counts(table, counts[0])
    groups.account(table, partial(_risk, lengths, animals))
    midpoints, rows = classes.assign(lengths, width, origin)
    classes.warn_of_strays(lengths, animals, notes)
    notes.add(
        f"The layout is {table.choices.get('layout', layout)!r}, in classes of width {width:g}."
    )

    when, amounts, samples = _samples(
        table, layout, counts, clock, date is not False, dayfirst
    )
    if midpoints.size * (samples.max() + 1) > MAX_CELLS:
        raise InputError(
            "There are too many dates and classes; give date=False or a larger width=."
        )
    grid = np.zeros((midpoints.size, samples.max() + 1))
    np.add.at(grid, (rows[:, None], samples), amounts)
    filled = grid.any(axis=0)
    if filled.any() and not filled.all():
        names = np.flatnonzero(~filled) + 1 if when is None else when[~filled]
        notes.warn(f"Empty samples were dropped: {listing(names.tolist())}.")
        grid, when = grid[:, filled], None if when is None else when[filled]
    if when is not None:
        first, last = when.min(), when.max()
        long_ago = last - first > np.timedelta64(5 * 365, "D")
        advice = " A stock can change in that time; choose years with where=." * bool(
            long_ago
        )
        (notes.warn if long_ago else notes.add)(
            f"The dates run from {first} to {last}.{advice}"
        )
    table.finish()
    return LengthFrequency(
        midpoints, grid, when, notes=notes.finish(), choices=table.choices
    )


def _lacking(length: str | None, row: list[Cell]) -> str:
    if length is not None:
        return f"length is {length!r}, which is not among them."
    return (
        "No column of lengths was found: name it with length='...'. Or give layout='across' "
        "if the classes run across the page, or layout='columns' if every "
        "column holds single lengths."
    )


def _risk(lengths: Floats, animals: Floats, labels: np.ndarray, worded: bool) -> str:
    """What pooling a column's groups would do, as `groups.account` asks."""
    ratio = groups.contrast(labels, lengths * animals, animals, least=2)
    # Numbers such as ages follow length, but the code of a place stays the same for a while.
    coded = (np.diff(labels) == 0).mean() > 0.8 and (np.diff(lengths) < 0).mean() > 0.1
    differ = (worded or coded) and ratio > 1.25
    return f"differ by {ratio - 1:.0%} in mean length" if differ else ""


def _date_columns(table: Sheet, date: str | None) -> dict[str, int]:
    if (column := table.find("date", date)) is not None:
        if all(map(dates.is_year, table.first_cells(column))):
            return {"year": column}
        return {"date": column}
    parts = {
        x: i
        for x in ("month", "year", "day")
        if (i := table.find(x, None, "date")) is not None
    }
    if "year" not in parts:
        parts |= table.find_years()
    if {"year", "month"} <= set(parts):
        return parts
    dated = (
        i for i in parts.values() if any(map(dates.is_written_date, table.first_cells(i)))
    )
    if (column := next(dated, None)) is None and (
        column := table.find_by_cells("date")
    ) is None:
        return parts
    table.choose("date", column)
    return {"date": column}


def _note_years(table: Sheet, clock: dict[str, int]) -> dict[str, int]:
    """The columns that give a date. A year or a month alone gives none, so say what is pooled."""
    if "date" in clock or {"year", "month"} <= set(clock):
        return clock
    for role, column in clock.items():
        found = sorted(
            {text(x) for x in table.column(column).distinct if not numbers.is_blank(x)}
        )
        if len(found) > 1:
            span = f"{found[0]} to {found[-1]}" if role == "year" else listing(found)
            table.notes.warn(
                f"The {role} alone gives no date, so all are pooled ({span}). To choose, give "
                f"where={{{table.name(column)}: {quote(found[-1])}}}."
            )
    return {}


def _drop_unknown(
    table: Sheet, sizes: int, counts: list[int], clock: dict[str, int]
) -> None:
    """Set aside the rows with no length or no date, and say which counts are unknown."""
    empty = table.column(sizes).where(numbers.is_empty)
    for column in counts:
        if (orphans := empty & (table.amounts(column) > 0)).any():
            raise table.fault(int(orphans.argmax()), sizes, "a count needs a length, or NA")
    gaps.set_aside(table, table.column(sizes).where(numbers.is_blank), "length")
    if "date" in clock or {"year", "month"} <= set(clock):
        for role, column in clock.items():
            undated = table.column(column).where(numbers.is_blank)
            gaps.set_aside(table, undated, role, "To pool all dates, give date=False.")
    for column in counts:
        cells = table.column(column)
        # Among counts that are mostly 1, an empty one is an oversight and not a 0.
        amounts = table.amounts(column)
        singles = len(counts) == 1 and bool((amounts > 1).sum() <= (amounts == 1).sum())
        if (
            unknown := cells.where(numbers.is_blank if singles else numbers.is_unknown)
        ).any():
            table.notes.warn(
                f"Column {table.name(column)} has no count in {table.count(unknown)}. Those "
                "animals are left out."
                + " If each row is one animal, give layout='animals'."
                * singles
            )


def _choose_sex(
    table: Sheet, sex: str | None, column: int | None, counts: list[int]
) -> list[int]:
    """Keep the rows, or the columns of counts, of one sex."""

    def name(cell: Cell) -> str:
        return SEXES.get(plain(cell), plain(cell) or "not given")

    if column is not None:
        found = sorted({name(cell) for cell in table.column(column).distinct})
    else:
        found = sorted(set(filter(None, (sample(table.headings[i])[1] for i in counts))))
    if sex is None:
        if len(found) > 1:
            table.notes.add(
                f"The sexes ({listing(found)}) are pooled; choose one with sex=."
            )
        return counts
    wanted = name(str(sex))
    if wanted not in found:
        raise InputError(
            f"sex is {sex!r}, but the file has "
            f"{listing(found) or 'none; name its column with sex_column='}."
        )
    table.notes.add(f"Of the sexes ({listing(found)}), only {wanted} is kept.")
    if column is None:
        return [i for i in counts if sample(table.headings[i])[1] == wanted]
    table.keep(table.column(column).where(lambda cell: name(cell) == wanted))
    return counts


def _samples(
    table: Sheet,
    layout: Layout,
    counts: list[int],
    clock: dict[str, int],
    dated: bool,
    dayfirst: bool | None,
) -> tuple[NDArray[np.datetime64] | None, Floats, NDArray[np.intp]]:
    """The samples' dates; and the counts by row and column, with the sample of each."""
    amounts = (
        np.nan_to_num([table.amounts(i) for i in counts]).T if counts else np.ones((1, 1))
    )
    if layout == "wide" and dated:
        names = [sample(table.headings[i])[0] for i in counts]
        seasons = len(set(names)) > 1 and all(map(dates.season, names))
        found = [None] if seasons else dates.resolve(names, dayfirst, table.notes)
        if not any(found) and len(set(names)) > 1:
            table.notes.warn(
                f"Headings such as {table.name(counts[0])} are not dates with a month and "
                f"a year, so their columns are pooled, up to {table.name(counts[-1])}. To "
                "choose one, name it with count=."
            )
        if any(found) and None in found:
            raise InputError(
                f"The heading {table.name(counts[found.index(None)])} is not a date "
                "like the others; correct it, or give date=False."
            )
        days = np.array([found], dtype="datetime64[D]") if all(found) else None
    elif clock:
        days = (
            table.dates(clock["date"], dayfirst)
            if "date" in clock
            else table.dates_from_parts(clock)
        )[:, None]
    else:
        days = None
    if days is None:
        return None, amounts, np.zeros((1, amounts.shape[1]), dtype=np.intp)
    when, samples = np.unique(days, return_inverse=True)
    return when, amounts, samples.reshape(days.shape)
