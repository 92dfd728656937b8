"""Which columns beside the lengths are counts."""

import re
from collections.abc import Iterator
from typing import Literal

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import classes, dates, numbers
from lobsterlib.reading.cells import Cell, plain
from lobsterlib.reading.headings import SEXES, fit, words
from lobsterlib.reading.notes import listing
from lobsterlib.reading.rows import is_total
from lobsterlib.reading.sheet import Sheet

Layout = Literal["animals", "long", "wide", "across", "columns"]
_UNSEXED = {"unsexed", "unknown", "undetermined", "indeterminate", "indeterminados"}
_SEX = re.compile(rf"\b({'|'.join(SEXES)})\b")


def sample(heading: Cell) -> tuple[Cell, str | None]:
    """A heading such as "Jan 2024 males" as its date and its sex, if it names one."""
    text = plain(heading).replace("_", " ")
    if text in _UNSEXED:
        return "", "unsexed"
    if len(found := _SEX.findall(text)) == 1:
        rest = _SEX.sub("", text).replace("()", "").strip()
        if dates.is_date(rest):
            return rest, SEXES[found[0]]
        if all(fit(x, "count") for x in words(rest)) and (
            len(found[0]) > 1 or "(" not in text
        ):
            return "", SEXES[found[0]]
    return heading, None


def beside_dates(row: list[Cell]) -> int | None:
    """In a row of dates, the length column may have any heading or none."""
    last = max((i for i, cell in enumerate(row) if cell != ""), default=0)
    others = [
        i for i, x in enumerate(row[: last + 1]) if not dates.is_date(x) and not is_total(x)
    ]
    alone = len(others) == 1 and last > 0 and not classes.is_length(row[others[0]])
    return others[0] if alone and sum(map(dates.is_date, row)) > min(others[0], 1) else None


def find_counts(
    table: Sheet, layout: Layout | None, count: str | None, sizes: int
) -> tuple[Layout, list[int]]:
    """The layout, and its columns of counts."""
    free = {i: table.headings[i] for i in table.unused()}
    samples = {i: sample(x) for i, x in free.items()}
    sexed = [i for i, (_, sex) in samples.items() if sex]
    # One letter may be the month or the fleet, unless it stands alone beside classes.
    if len({samples[i][1] for i in sexed}) == 1 and len(plain(free[sexed[0]])) == 1:
        steps = np.diff([table.parse(x) for x in table.first_cells(sizes)])
        sexed = sexed if len(free) == 1 and not (steps <= 0).any() else []
    # Several letters may be too. Counts by sex beside unsorted lengths have empty cells.
    elif all(len(plain(free[i])) == 1 for i in sexed) and not _in_order(_top(table, sizes)):
        sexed = [] if any((_top(table, i) > 0).all() for i in sexed) else sexed
    undated = [
        i
        for i, x in free.items()
        if dates.is_month(x) or dates.season(x) or re.fullmatch(r"x?(19|20)\d\d", plain(x))
    ]
    # 2001-02 is a month, unless every column is such a season.
    lone = len(undated) == 1 and (len(free) > 1 or dates.is_date(free[undated[0]]))
    if lone or any(dates.is_date(free[i]) for i in free if i not in undated):
        undated = []
    wide = (
        undated
        or [i for i, (when, _) in samples.items() if dates.is_date(when)]
        or (sexed if any(samples[i][1] != "unsexed" for i in sexed) else [])
    )
    others = [
        i
        for i, x in free.items()
        if i not in wide and x != "" and not is_total(x) and fit(x, "year") < 4
    ]
    if layout == "wide" or (layout is None and wide and count is None):
        if layout is None and (
            odd := [i for i in others if any(c.isdigit() for c in str(free[i]))]
        ):
            raise InputError(
                f"The heading {table.name(odd[0])} stands among dates but is not one; correct "
                "it, or give layout='wide' and date=False to pool every column."
            )
        # Under dates, 1, 2, 3 may number the rows. Counts would thin out towards their ends.
        if (
            layout is None
            and table.is_serial(sizes)
            and not fit(table.headings[sizes], "length")
        ):
            values = np.array([_top(table, i) for i in wide])
            if (values > 0).any() and 10 * np.nanmin(values) > np.nanmax(values):
                raise InputError(
                    f"Column {table.name(sizes)} may only number the rows. Give layout='columns' "
                    "if the other columns hold single lengths, or layout='wide' if counts."
                )
        counts = sorted(wide + others) if layout == "wide" else wide
        if not counts:
            raise InputError("layout is 'wide', but there is no column beside the lengths.")
        for i in counts:
            table.use(i)
        others = [i for i in others if any(map(numbers.is_number, table.first_cells(i)))]
        if layout is None and others:
            table.notes.warn(
                f"Not counted: {listing([table.name(i) for i in others])}. To count every "
                "column, give layout='wide'."
            )
        return "wide", counts
    column = None if layout == "animals" else table.find("count", count)
    if column is None:
        if layout == "long":
            raise InputError(
                "layout is 'long', but no count was found; name it with count=."
            )
        return "animals", []
    if layout is None and count is None and (doubt := _not_counts(table, column, sizes)):
        raise InputError(
            f"Column {table.name(column)} {doubt} and not count them; give layout='animals' "
            "if each row is one animal, or else layout='long'."
        )
    return "long", [column]


def _top(table: Sheet, column: int) -> Floats:
    """A column's first rows as numbers, with NaN for any cell that is not one."""
    rows = table.rows[:200]
    return np.array(
        [table.parse(row[column]) if column < len(row) else np.nan for row in rows]
    )


def _in_order(lengths: Floats) -> bool:
    """Whether lengths mostly run one way, as classes do and single animals do not."""
    steps = np.diff(lengths)
    up, down = (steps > 0).sum(), (steps < 0).sum()
    return bool(max(up, down) >= 0.7 * (up + down))


def _not_counts(table: Sheet, column: int, sizes: int) -> str | None:
    """Why a column that is headed like counts may hold something else."""
    values, lengths = _top(table, column), _top(table, sizes)
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    unsorted = (np.diff(lengths) < 0).any() and (np.diff(lengths) > 0).any()
    vague = {"n", "no", "num", "number", "numero"} & set(words(table.headings[column]))
    if (values.size > 3 and (values[:6] == np.arange(values[:6].size) + 1).all()) or (
        vague and unsorted and steps.size > 1 and (steps == 1).mean() > 0.6
    ):
        return "goes up by one, so it may number the animals"
    if steps.size > 3 and not _in_order(lengths) and _in_runs(values):
        return "stays the same from row to row, so it may describe the animals' sample"
    return None


def _in_runs(values: Floats) -> bool:
    """Whether the values above 1 are repeated down the rows, as a trip's or a site's are."""
    repeated = (np.diff(values) == 0)[values[1:] > 1]
    return bool(repeated.size > 2 and repeated.mean() > 0.7)


def _count_like(table: Sheet) -> Iterator[tuple[int, Floats]]:
    """The unused columns of numbers that neither heading nor values rule out as counts."""
    for column in table.unsettled():
        heading, cells = table.headings[column], table.first_cells(column)
        unit = re.search(r"[(\[](mm|cm|m|k?g|lbs?|%)[)\]]", plain(heading))
        if (
            unit
            or fit(heading, "measure")
            or sum(map(numbers.is_number, cells)) <= len(cells) / 2
        ):
            continue
        first = np.diff([table.parse(x) for x in cells])
        if first.size and (first == 1).mean() > 0.8:
            table.settled.add(column)  # a serial number
            continue
        values = table.values(column)
        values = values[values >= 0]
        if not (changes := np.diff(values)).any():
            continue
        # A value that stays the same from row to row describes a sample, unless it is 0 or 1.
        if (changes == 0).mean() <= 0.6 or (
            (values <= 1).mean() >= 0.5 and not _in_runs(values)
        ):
            yield column, values


def ask_about_counts(table: Sheet, lengths: Floats) -> None:
    """Before rows are counted as animals, account for each column that could count them."""
    in_order = np.count_nonzero(np.diff(lengths)) > 1 and _in_order(lengths)
    coarse = np.unique(lengths).size > 2 and classes.spacing(lengths) >= 2
    for column, values in _count_like(table):
        heading, name = table.headings[column], table.name(column)
        question = (
            f"Column {name} may count the animals of each length. If it does, give "
            f"count={name}, or layout='wide' for several such columns; if not, give ignore={name}."
        )
        known = (fit(heading, "part") or fit(heading, "length")) and len(words(heading)) < 3
        doubtful = not known and not (values % 1).any() and values.max() > 1
        # A tally gives each length once. So may a few animals, but their weights rise with it.
        tally = (
            not known
            and np.unique(lengths).size == lengths.size == values.size
            and np.unique(values).size > max(0.7 * values.size, 3)
            and not (lengths % 1).any()
            and np.corrcoef(lengths, values)[0, 1] < 0.7
        )
        if (not known and (in_order or coarse)) or (
            doubtful and (tally or (values == 1).mean() >= 0.5)
        ):
            raise InputError(question)
        if doubtful or tally or ((in_order or coarse) and values.max() > 1):
            table.notes.warn(f"Each row is taken as one animal. {question}")
            table.settled.add(column)


def warn_of_other_counts(table: Sheet, used: int) -> None:
    for column, values in _count_like(table):
        if np.unique(values).size > 2 and not fit(table.headings[column], "stock"):
            table.notes.warn(
                f"The counts are taken from {table.name(used)} and not {table.name(column)}; "
                "choose with count=."
            )
