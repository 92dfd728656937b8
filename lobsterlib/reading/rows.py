"""Which rows are data, and not units, totals or notes; and which of their cells are unknown."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import cells
from lobsterlib.reading.cells import Cell, as_cell, is_number, listing, plain, quote
from lobsterlib.reading.headings import TIMES
from lobsterlib.reading.plan import CHOSEN, Plan
from lobsterlib.reading.questions import Call, question, several
from lobsterlib.reading.table import Codes, Column, Mask, Table, Test

_TOTAL = re.compile(
    r"(\w+ ){0,2}(sub-? ?)?(totals?|totales|sum|suma|mean|average|promedio|media|all|"
    r"todos|totaux|somme|moyenne|soma|jumlah|rata-rata)(\W+\w+){0,3}\W*"
)
_ONLY_TOTAL = re.compile(r"(sub-? ?|grand )?total(s|es)?\W*")
_MEAN = re.compile(r"(mean|average|promedio|media|moyenne|rata-rata)\b.{0,20}")
_STATISTIC = re.compile(
    r"(median|mediana|s\.?[de]|st\.? ?dev|std|(min|max)(imum|imo)?|n|count|total)\W*"
)
_NINES = [round(10**i - 10.0**-j, j) for i in range(1, 9) for j in range(4)]
_AGAIN = "the headings again"


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_TOTAL.fullmatch(plain(cell)))


def clean(
    table: Table, plan: Plan, call: Call, amounts: list[int], lengths: Sequence[int] = ()
) -> Table:
    """Only the rows of data, with their decimal mark, and NA for each code for unknown.

    `amounts` and `lengths` are the columns of numbers. Lengths may be ranges.
    """
    times = [i for i, role in enumerate(plan.roles) if role.endswith(TIMES)]
    # The label says what a row is.
    labels = plan.columns(*TIMES) or times or (lengths if len(lengths) == 1 else [])
    label, values = next(iter(labels), None), lengths or amounts
    table = _drop_statistics(table, call, min(values), label)
    is_value = cells.is_length if lengths else is_number
    table = _drop_non_data(table, call, values, label, is_value, "catch" in plan)
    table = replace(table, decimal=_decimal_mark(table, call, [*lengths, *amounts]))
    for i in [*lengths, *amounts, *times]:
        least = 99 if plan.roles[i].endswith(("month", "day")) and times[1:] else 999
        table = _mark_codes(table, call, i, least, 1.5 if i in lengths else 3)
    if amounts:
        table = _drop_last_total(table, call, amounts[:2], lengths[0] if lengths else label)
    # A tag with no date of recapture has not been caught again.
    blocks = [i for i in times if "recapture" not in plan.roles[i]]
    filled = fill_down(table, call, blocks + plan.columns("raising"))
    if filled is not table and len(times) == 1 and not lengths:
        return _drop_block_totals(filled, call, amounts[:2], times[0])
    return filled


def _skip(table: Table, call: Call, rows: Mask, what: str) -> Table:
    if rows.any():
        call.warn(f"Skipped row(s) {listing(table.lines[rows].tolist(), 15)}: {what}.")
    return table.take(~rows)


def _drop_statistics(table: Table, call: Call, first: int, label: int | None) -> Table:
    """Remove a mean, and the statistics beside it, from the foot of the table."""
    block, has_mean = np.zeros(len(table), dtype=bool), False
    for i in range(len(table) - 1, max(len(table) - 15, 0), -1):
        row = [column[i] for column in table.columns]
        name = "" if label is None or label == first else row[label]
        if is_number(name) or cells.is_date(name):
            break
        texts = [plain(x) for x in row[:first]]
        has_mean |= (is_mean := any(map(_MEAN.fullmatch, texts)))
        block[i] = is_mean or any(map(_STATISTIC.fullmatch, texts))
        if not block[i] and any(map(is_number, row)):
            break
    return _skip(table, call, block & has_mean, "a summary of the rows above")


def _drop_non_data(
    table: Table,
    call: Call,
    values: Sequence[int],
    label: int | None,
    is_value: Test,
    is_one_series: bool,
) -> Table:
    """Only the few rows that are unlike the rest are looked at one by one."""
    suspect = ~np.all([table[i].where(is_value, True) for i in values], axis=0)
    suspect |= table[0].where(is_total)
    suspect[-3:] = True
    if label is not None:
        suspect |= table[label].where(lambda x: is_total(x) or _is_prose(x))
        for column in table.columns if table[label].blank.any() else ():
            suspect |= table[label].blank & column.where(is_total)
        for test in is_value, cells.is_date, cells.month:
            suspect &= ~table[label].where(test, True)
    keep = ~np.all([x.where(cells.is_empty) for x in table.columns], axis=0)
    complete, kinds = np.flatnonzero(keep & ~suspect), dict[int, str]()
    first, last = complete.min(initial=len(table)), complete.max(initial=-1)
    for i in np.flatnonzero(keep & suspect).tolist():
        row = {j: x[i] for j, x in enumerate(table.columns) if not cells.is_empty(x[i])}
        kind = _kind(table, row, values, label, is_value, i < first, i > last)
        keep[i], first = kind is None, min(first, i) if kind is None else first
        kinds |= {i: kind} if kind else {}
        # Under a title of its own, the same times are those of another place.
        if (
            is_one_series
            and label is not None
            and (kind, kinds.get(i - 1)) == (_AGAIN, "a note")
        ):
            again = np.isin(
                table[label].codes[complete[complete > i]], table[label].codes[:i]
            )
            if again.any():
                raise InputError(
                    f"A second table begins at row {table.lines[i]}; put each in a sheet or "
                    "file of its own, or name their places in a column."
                )
    if kinds:
        skipped = [f"row {table.lines[i]} ({kind})" for i, kind in kinds.items()]
        call.warn(f"Skipped {listing(skipped, 20)}.")
    if not keep.any():
        raise InputError("The file has headings but no data under them.")
    if (overflow := table.lines[keep & np.isin(table.lines, table.overflow)]).size:
        raise InputError(
            f"Row {overflow[0]} has more cells than there are headings. If a number holds "
            "a comma, put it in quotes; or give the right separator=."
        )
    return table.take(keep)


def _kind(
    table: Table,
    row: dict[int, Cell],
    values: Sequence[int],
    label: int | None,
    is_value: Test,
    is_leading: bool,
    is_trailing: bool,
) -> str | None:
    """What a row is, if not data: "" for a blank one."""
    if all(plain(row.get(i, "")) == plain(x) for i, x in enumerate(table.headings)):
        return _AGAIN
    name = "" if label is None else row.get(label, "")
    # To the right of the numbers, "all good" is a remark.
    tags = (x for i, x in row.items() if i <= max(values) or _ONLY_TOTAL.match(plain(x)))
    if is_total(name) or (name == "" and any(map(is_total, tags))):
        return "a total"
    held, lead = [row[i] for i in values if i in row], next(iter(row.values()))
    if all(map(cells.is_blank, row.values())):
        return None if label is None or any(map(cells.is_unknown, held)) else ""
    # "1000 t" is a unit, and "12 kg" is not.
    has_digits = any(re.search(r"\d(?!00)", str(x).replace("000", "")) for x in held)
    has_values = has_digits or any(is_value(x) or cells.is_blank(x) for x in held)
    if is_leading and held and not has_values:
        # A sex or a stage recurs in its column, and a unit does not.
        recurs = any(
            (table[i].distinct[table[i].codes] == x).sum() > 1 for i, x in row.items()
        )
        return None if recurs else "units"
    is_comment = re.match(r"\s*(#(?![\w/]+[!?]?$)|```)", str(lead))  # and not #REF!
    if is_comment or (len(row) == 1 and not held and not is_value(lead)):
        return "a note"
    is_complete = len(held) == len(values) and all(map(is_value, held))
    is_footnote = is_trailing and _is_prose(lead) and (not is_complete or ":" in str(lead))
    return "a footnote" if is_footnote else None


def _is_prose(cell: Cell) -> bool:
    if isinstance(cell, float) or not re.search(r"[^\W\d_]{2}", cell):
        return False
    is_label = cell[0].isalnum() and re.search(r"\d", cell) and cell.count(" ") < 2
    is_known = cells.is_date(cell) or cells.is_unknown(cell)
    return (":" in cell or not is_label) and not is_known


def _drop_last_total(
    table: Table, call: Call, amounts: list[int], label: int | None
) -> Table:
    """Remove a last row with no label, if it is the sum of the others."""
    if len(table) < 4 if label is None else len(table) < 3 or not table[label].blank[-1]:
        return table
    values = np.nan_to_num([table.values(i) for i in amounts])
    last, sums = values[:, -1], values[:, :-1].sum(axis=1)
    rows = np.arange(len(table)) == len(table) - 1
    is_sum = last.any() and np.allclose(sums, last, rtol=1e-4)
    return _skip(table, call, rows & is_sum, "the total of the rows above")


def _drop_block_totals(table: Table, call: Call, amounts: list[int], label: int) -> Table:
    """Remove the last row of each block, if in every block it is the sum of the others."""
    starts = np.flatnonzero(np.diff(table[label].codes, prepend=-1))
    ends = np.append(starts[1:], len(table)) - 1
    values = np.nan_to_num([table.values(i) for i in amounts])
    halves, blocks = np.add.reduceat(values, starts, axis=1) / 2, ends > starts
    are_sums = np.allclose(halves[:, blocks], values[:, ends[blocks]])
    rows = np.isin(np.arange(len(table)), ends[blocks]) & (ends - starts > 1).any()
    return _skip(table, call, rows & are_sums, "each the total of its block")


def drop_subtotals(
    table: Table, plan: Plan, call: Call, amount: int, keys: list[int]
) -> Table:
    """Remove rows such as "All boats" that add up the other rows with the same `keys`."""
    for i in plan.columns("", "sex", CHOSEN) if keys else ():
        marked = table[i].where(lambda x: is_total(x) or plain(x) in ("both", "ambos"))
        if marked.any() and not marked.all():
            group, amounts = table.groups(keys), np.nan_to_num(table.amounts(amount))
            rest = np.bincount(group, amounts * ~marked)[group]
            is_sure = table[i].where(lambda x: _ONLY_TOTAL.fullmatch(plain(x)))
            is_sum = is_sure | (marked & np.isclose(amounts, rest, rtol=1e-3))
            table = _skip(table, call, is_sum & (rest > 0), "totals of other rows")
    return table


def _decimal_mark(table: Table, call: Call, columns: Sequence[int]) -> str:
    """The decimal mark of these columns. Only cells like 1,250 need it."""
    if call["decimal"] is not None:
        return str(call["decimal"])
    marks, unsure, odd = set[str](), list[str](), ""
    for i in columns:
        column, written = table[i], table[i].distinct[table[i].unusual]
        simple = "".join(x for x in column.distinct[~column.unusual] if isinstance(x, str))
        ends = (str(x) for cell in written for x in cells.split_length(cell)[0])
        each = {x: cells.decimal_marks(x) for x in ends}
        own = {x for x in ".," if x in simple}
        own.update(*(x for x in each.values() if len(x) == 1))
        either = [x for x in each if len(each[x]) == 2][:1]
        # Whatever the other columns say, 1.250 beside 980 does not look like a decimal.
        if either and not own and np.isin(column.numbers, np.arange(100, 1000)).any():
            odd += either[0]
        marks, unsure = marks | own, unsure + either
        if any(x.endswith(tuple(cells.FOOTNOTE_MARKS)) for x in written):
            call.warn(f"Footnote marks in column {table.name(i)} are ignored.")
    mark, example = "," if marks == {","} else ".", next(iter(unsure), "")
    # A file that is separated by commas nearly always has decimal points.
    is_open = len(marks) > 1 or (not marks and table.separator not in (",", None))
    if example and (is_open or mark in odd):
        order = ".," if "," in example else ",."
        answers = {f"it is {cells.number(example, x):g}": {"decimal": x} for x in order}
        raise question(
            f"{quote(example)} could have a thousands mark, or a decimal.", answers
        )
    if len(marks) > 1:
        call.warn("Some numbers have a decimal point and some a comma; both are read.")
    elif example and not marks:
        say, value = call.warn if "," in example else call.note, cells.number(example)
        say(f"{quote(example)} is read as {value:g}; if not, give decimal=','.")
    elif mark == ",":
        call.note("The decimal mark is a comma.")
    return mark


def _mark_codes(table: Table, call: Call, index: int, least: int, times: float) -> Table:
    """Turn codes for a missing value into NA.

    A code is a negative run of nines, or one that the user has given. If none is given, so
    is a run of nines that is `least` or more, and over `times` any other value.
    """
    values, told = (
        table.values(index),
        {plain(as_cell(x)) for x in several(call["missing"])},
    )
    nines = np.isin(abs(values), _NINES)
    large = nines & (values >= least) & (call["missing"] is None)
    large &= values > times * (values[~large & (values > 0)].max(initial=0) or np.inf)
    codes = large | (nines & (values < 0))
    codes |= table[index].each(lambda x: plain(x) in told, bool) if told else False
    if not codes.any():
        return table
    found = listing(sorted(map(quote, table[index].take(codes).distinct)))
    advice = " If it is a real value, give missing=[]." if large.any() else ""
    call.warn(
        f"In column {table.name(index)}, {found} is taken as a code for a missing value, in "
        f"{codes.sum():,} row(s).{advice}"
    )
    return table.with_cells(index, "NA", codes)


def block_starts(column: Column) -> Codes | None:
    """Each row's first in its block, if the column is written only on those."""
    written = ~column.where(cells.is_empty)
    repeated = written[1:] & (np.diff(column.codes) == 0)
    blocks = (written[:-1] & ~written[1:]).sum()
    is_patchy = blocks <= written.sum() / 2 and written.mean() > 0.5
    if written.all() or not written[0] or repeated.any() or is_patchy:
        return None
    return np.asarray(np.flatnonzero(written)[written.cumsum() - 1])


def fill_down(table: Table, call: Call, columns: Sequence[int]) -> Table:
    for i in columns:
        if (starts := block_starts(table[i])) is not None:
            table = table.with_cells(i, table[i].distinct[table[i].codes[starts]])
            call.warn(
                f"Column {table.name(i)} is written once for each block of rows, so an empty "
                "cell is taken to repeat the one above."
            )
    return table


def set_aside(table: Table, call: Call, rows: Mask, what: str, advice: str = "") -> Table:
    """Leave out the rows in which `what` is unknown, and count them in a note."""
    if rows.all():
        raise InputError(f"No row has a known {what}; fill it in. {advice}".strip())
    if rows.any():
        call.warn(f"Set aside {table.count(rows)}: no {what}. {advice}".strip())
    return table.take(~rows)
