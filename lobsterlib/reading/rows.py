"""Which rows are data: not units, totals or notes, and within the user's `where`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import cells, roles
from lobsterlib.reading.cells import Cell, as_cell, listing, plain, quote, text
from lobsterlib.reading.headings import fit, named
from lobsterlib.reading.plan import TIMES, Part, Plan
from lobsterlib.reading.questions import Call, question, several
from lobsterlib.reading.table import Column, Dates, Mask, Table

_TOTAL = re.compile(
    r"(\w+ ){0,2}(sub-? ?)?(totals?|totales|sum|suma|mean|average|promedio|media|all|"
    r"todos|totaux|somme|moyenne|soma|jumlah|rata-rata)(\W+\w+){0,3}\W*"
)
_ONLY_TOTAL = re.compile(r"(sub-? ?|grand )?total(s|es)?\W*")
_MEAN = re.compile(r"(mean|average|promedio|media|moyenne|rata-rata)\b.{0,20}")
_STATISTIC = re.compile(
    r"(median|mediana|s\.?[de]|st\.? ?dev|std|(min|max)(imum|imo)?|n|count|total)\W*"
)


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_TOTAL.fullmatch(plain(cell)))


def clean(
    table: Table,
    plan: Plan,
    call: Call,
    amounts: Sequence[int],
    lengths: Sequence[int] = (),
) -> Table:
    """Only the rows of data, with their decimal mark, and NA for each code for unknown.

    `amounts` and `lengths` are the columns of numbers. Lengths may be ranges.
    """
    times = [i for i, role in enumerate(plan.roles) if role.endswith(TIMES)]
    label = next(
        iter(plan.columns(*TIMES) or times or (lengths if len(lengths) == 1 else ())), None
    )
    table = _drop_statistics(table, call, min(lengths or amounts), label)
    is_value = cells.is_length if lengths else cells.is_number
    table = _drop_non_data(table, call, lengths or amounts, label, is_value)
    table = replace(table, decimal=_decimal_mark(table, call, [*lengths, *amounts]))
    for i in [*lengths, *amounts, *times]:
        least = 99 if plan.roles[i].endswith(("month", "day")) and len(times) > 1 else 999
        table = _mark_codes(table, call, i, least, 1.5 if i in lengths else 3)
    if amounts:
        table = _drop_last_total(table, call, amounts[:2], lengths[0] if lengths else label)
    filled = fill_down(table, call, times)
    if filled is not table and len(times) == 1 and not lengths:
        return _drop_block_totals(filled, call, amounts[:2], times[0])
    return filled


def _drop_statistics(
    table: Table, call: Call, first_value: int, label: int | None
) -> Table:
    """Remove a mean, and the statistics beside it, from the foot of the table."""
    block, has_mean = np.zeros(len(table), dtype=bool), False
    for i in range(len(table) - 1, max(len(table) - 15, 0), -1):
        row = [column[i] for column in table.columns]
        name = "" if label in (None, first_value) else row[label or 0]
        if cells.is_number(name) or cells.is_date(name):
            break
        texts = [plain(x) for x in row[:first_value]]
        is_mean = any(map(_MEAN.fullmatch, texts))
        block[i], has_mean = (
            is_mean or any(map(_STATISTIC.fullmatch, texts)),
            has_mean or is_mean,
        )
        if not block[i] and any(map(cells.is_number, row)):
            break
    return _skip(table, call, block & has_mean, "a summary of the rows above")


def _drop_non_data(
    table: Table,
    call: Call,
    values: Sequence[int],
    label: int | None,
    is_value: Callable[[Cell], bool],
) -> Table:
    """`values` are the columns of numbers, and `label` is the one that says what a row is."""
    suspect = ~np.all([table[i].where(is_value, True) for i in values], axis=0)
    for i in {0, label or 0}:
        suspect |= table[i].where(lambda x: is_total(x) or (i == label and _is_prose(x)))  # noqa: B023
    suspect[-3:] = True
    if label is not None:
        if (unlabelled := table[label].where(cells.is_blank)).any():
            suspect |= unlabelled & np.any(
                [x.where(is_total) for x in table.columns], axis=0
            )
        suspect &= ~table[label].where(
            lambda x: is_value(x) or cells.is_date(x) or cells.month(x), True
        )
    suspect |= (empty := np.all([x.where(cells.is_empty) for x in table.columns], axis=0))
    complete = np.flatnonzero(~suspect)
    first, last = (complete[0], complete[-1]) if complete.size else (len(table), -1)

    keep, skipped = ~empty, []
    for i in np.flatnonzero(suspect & ~empty):
        row = {
            j: x
            for j, column in enumerate(table.columns)
            if not cells.is_empty(x := column[i])
        }
        kind = _kind(table, row, values, label, is_value, i < first, i > last)
        keep[i], first = kind is None, min(first, i) if kind is None else first
        skipped += [f"row {table.lines[i]} ({kind})"] if kind else []
    if skipped:
        call.warn(f"Skipped {listing(skipped, 20)}.")
    if not keep.any():
        raise InputError("The file has headings but no data under them.")
    if (overflow := np.intersect1d(table.lines[keep], table.overflow)).size:
        raise InputError(
            f"Row {overflow[0]:.0f} has more cells than there are headings. If a number holds "
            "a comma, put it in quotes; or give the right separator=."
        )
    return table.take(keep)


def _kind(
    table: Table,
    row: dict[int, Cell],
    values: Sequence[int],
    label: int | None,
    is_value: Callable[[Cell], bool],
    is_leading: bool,
    is_trailing: bool,
) -> str | None:
    """What a row is, if not data: "" for a blank one."""
    if all(plain(row.get(i, "")) == plain(x) for i, x in enumerate(table.headings)):
        return "the headings again"
    name = "" if label is None else row.get(label, "")
    # To the right of the numbers, "all good" is a remark.
    is_tagged = any(
        is_total(x) if i <= max(values) else _ONLY_TOTAL.fullmatch(plain(x))
        for i, x in row.items()
    )
    if is_total(name) or (name == "" and is_tagged):
        return "a total"
    held, lead = [row[i] for i in values if i in row], next(iter(row.values()))
    if all(map(cells.is_blank, row.values())):
        return None if label is None or any(map(cells.is_unknown, held)) else ""
    # "1000 t" is a unit, and "12 kg" is not.
    has_digits = any(re.search(r"\d(?!00)", str(x).replace("000", "")) for x in held)
    if (
        is_leading
        and held
        and not (has_digits or any(is_value(x) or cells.is_blank(x) for x in held))
    ):
        return "units"
    if str(lead).lstrip().startswith(("#", "```")) or (
        len(row) == 1 and not held and not is_value(lead)
    ):
        return "a note"
    is_complete = len(held) == len(values) and all(map(is_value, held))
    is_footnote = is_trailing and _is_prose(lead) and (not is_complete or ":" in str(lead))
    return "a footnote" if is_footnote else None


def _is_prose(cell: Cell) -> bool:
    if isinstance(cell, float) or not re.search(r"[^\W\d_]{2}", cell):
        return False
    is_label = cell[0].isalnum() and re.search(r"\d", cell) and cell.count(" ") < 2
    return (":" in cell or not is_label) and not (
        cells.is_date(cell) or cells.is_unknown(cell)
    )


def _skip(table: Table, call: Call, rows: Mask, what: str) -> Table:
    if rows.any():
        call.warn(f"Skipped row(s) {listing(table.lines[rows].tolist(), 15)}: {what}.")
    return table.take(~rows)


def _drop_last_total(
    table: Table, call: Call, amounts: Sequence[int], label: int | None
) -> Table:
    """Remove a last row with no label, if it is the sum of the others."""
    if (
        len(table) < 4
        if label is None
        else len(table) < 3 or not cells.is_blank(table[label][-1])
    ):
        return table
    sums = np.nan_to_num([table.values(i) for i in amounts])
    adds_up = sums[:, -1].any() and np.allclose(
        sums[:, :-1].sum(axis=1), sums[:, -1], rtol=1e-4
    )
    last = np.arange(len(table)) == len(table) - 1
    return _skip(table, call, last & adds_up, "the total of the rows above")


def _drop_block_totals(
    table: Table, call: Call, amounts: Sequence[int], label: int
) -> Table:
    """Remove the last row of each block, if in every block it is the sum of the others."""
    starts = np.flatnonzero(np.diff(table[label].codes, prepend=-1))
    ends = np.append(starts[1:], len(table)) - 1
    values = np.nan_to_num([table.values(i) for i in amounts])
    halves, blocks = np.add.reduceat(values, starts, axis=1) / 2, ends > starts
    adds_up = (ends - starts > 1).any() and np.allclose(
        halves[:, blocks], values[:, ends[blocks]]
    )
    last = np.isin(np.arange(len(table)), ends[blocks])
    return _skip(table, call, last & adds_up, "each the total of its block")


def drop_subtotals(
    table: Table, plan: Plan, call: Call, amount: int, keys: Sequence[int]
) -> Table:
    """Remove rows such as "All boats" that add up the other rows with the same `keys`."""
    for i in plan.columns("", "sex", "chosen") if keys else ():
        marked = table[i].where(lambda x: is_total(x) or plain(x) in ("both", "ambos"))
        if marked.any() and not marked.all():
            group, amounts = table.groups(keys), np.nan_to_num(table.amounts(amount))
            rest = np.bincount(group, amounts * ~marked)[group]
            is_sure = table[i].where(lambda x: _ONLY_TOTAL.fullmatch(plain(x)))
            totals = (rest > 0) & (
                is_sure | (marked & np.isclose(amounts, rest, rtol=1e-3))
            )
            table = _skip(
                table, call, totals, f"totals of other rows, by column {table.name(i)}"
            )
    return table


# Cells with no value, or with an uncertain one


def _decimal_mark(table: Table, call: Call, columns: Sequence[int]) -> str:
    """The decimal mark of these columns. Only cells like 1,250 need it."""
    if call["decimal"] is not None:
        return str(call["decimal"])
    shown, unsure = {}, {}
    for i in columns:
        simple = "".join(
            x for x in table[i].distinct[~np.isnan(table[i].simple)] if isinstance(x, str)
        )
        others = [
            x
            for cell in table[i].others
            for x in cells.split_length(cell)[0]
            if isinstance(x, str)
        ]
        each = {x: cells.decimal_marks(x) for x in others}
        shown[i] = {x for x in ".," if x in simple}.union(
            *(x for x in each.values() if len(x) == 1)
        )
        unsure[i] = next((x for x, both in each.items() if len(both) == 2), "")
        if any(str(x).endswith(tuple(cells.FOOTNOTE_MARKS)) for x in table[i].others):
            call.warn(f"Footnote marks in column {table.name(i)} are ignored.")
    marks, example = (
        set[str]().union(*shown.values()),
        next(filter(None, unsure.values()), ""),
    )
    mark = "," if marks == {","} else "."
    # Whatever the other columns say, 1.250 beside 980 does not look like a decimal.
    is_odd = any(
        mark in unsure[i]
        and not shown[i]
        and ((table[i].simple >= 100) & (table[i].simple < 1000)).any()
        for i in columns
    )
    # A file that is separated by commas nearly always has decimal points.
    if example and (
        is_odd or len(marks) > 1 or (not marks and table.separator not in (",", None))
    ):
        whole = "." if "," in example else ","
        raise question(
            f"{quote(example)} could be a whole number with a thousands mark, or a decimal.",
            *(
                (f"it is {cells.number(example, x):g}", {"decimal": x})
                for x in sorted(".,", key=whole.__ne__)
            ),
        )
    if len(marks) > 1:
        call.warn(
            "Some numbers have a decimal point and some a decimal comma; both are read."
        )
    elif example and not marks:
        say = call.warn if "," in example else call.note
        say(
            f"{quote(example)} is read as {cells.number(example):g}; if not, give decimal=','."
        )
    elif mark == ",":
        call.note("The decimal mark is a comma.")
    return mark


def _mark_codes(table: Table, call: Call, index: int, least: int, times: float) -> Table:
    """Turn codes for a missing value into NA.

    A code is a negative run of nines, or one that the user has given. If none is given, so
    is a run of nines that is `least` or more, and over `times` any other value.
    """
    column, values = table[index], table.values(index)
    told = {plain(as_cell(x)) for x in several(call["missing"])}
    codes = (
        column.each(lambda x: plain(x) in told, bool)
        if told
        else np.zeros(len(table), bool)
    )
    nines = np.isin(
        abs(values), [round(10**i - 10.0**-j, j) for i in range(1, 9) for j in range(4)]
    )
    large = nines & (values >= least) & (call["missing"] is None)
    large &= values > times * (values[~large & (values > 0)].max(initial=0) or np.inf)
    codes |= large | (nines & (values < 0))
    if not codes.any():
        return table
    found = listing(sorted(map(quote, column.take(codes).distinct)))
    call.warn(
        f"In column {table.name(index)}, {found} is taken as a code for a missing value, in "
        f"{codes.sum():,} row(s).{' If it is a real value, give missing=[].' if large.any() else ''}"
    )
    return table.with_column(index, column.filled(codes, "NA"))


def in_blocks(column: Column) -> Column:
    """Filled down, if the column is written only on the first row of each block."""
    written = ~column.where(cells.is_empty)
    if written.all() or not written[0]:
        return column
    repeated = written[1:] & (np.diff(column.codes) == 0)
    blocks = (written[:-1] & ~written[1:]).sum()
    if repeated.any() or (blocks <= written.sum() / 2 and written.mean() > 0.5):
        return column
    return column.take(np.flatnonzero(written)[written.cumsum() - 1])


def fill_down(table: Table, call: Call, columns: Sequence[int]) -> Table:
    for i in columns:
        if (filled := in_blocks(table[i])) is not table[i]:
            table = table.with_column(i, filled)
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


# The user's choice of rows


def within(table: Table, call: Call, others: Sequence[Table]) -> Call:
    """The call, less the headings in `where` and `ignore` that only `others` have."""

    def applies(name: object) -> bool:
        return bool(named(table.headings, name)) or not any(
            named(x.headings, name) for x in others
        )

    where = {name: x for name, x in (call["where"] or {}).items() if applies(name)}
    return call.but(where=where, ignore=[*filter(applies, several(call["ignore"]))])


def select(table: Table, plan: Plan, call: Call) -> Part:
    """Keep the rows that have a label, one of a list, or a value in a span."""
    where: Mapping[object, object] = call["where"] or {}
    keep = np.ones(len(table), dtype=bool)
    for heading, wanted in where.items():
        days, dayfirst = None, plan.settings.get("dayfirst")
        is_time = any(fit(str(heading), x) for x in ("year", "date"))
        times = plan.columns("date", "year", "release date", "release year")
        if is_time and times and not named(table.headings, heading):
            index = times[0]
            days = roles.dates(table, plan, plan.roles[index][:-4])
        else:
            index = table.find(heading, "where")
            table = fill_down(table, call, [index])
            if (
                plan.roles[index].endswith("date")
                or table[index].share(cells.is_written_date) > 0.7
            ):
                dayfirst = roles.day_order(list(table[index].distinct), call["dayfirst"])
                days = (
                    None
                    if table[index].share(cells.season) == 1
                    else table.dates(index, dayfirst)
                )
        if days is None:
            hits = _matching(
                table[index], wanted, table.decimal, plan.roles[index].endswith("year")
            )
        else:
            hits = _in_dates(days, wanted, call["dayfirst"], dayfirst)
        if not hits.any():
            has = listing([*map(quote, table[index].distinct[:1000])], 30)
            raise InputError(
                f"where asks for {wanted!r}, but column {table.name(index)} has {has}."
            )
        if blank := table[index].where(cells.is_blank).sum():
            call.warn(f"{blank:,} row(s) have nothing in column {table.name(index)}.")
        plan, keep = plan.assign(plan.roles[index] or "chosen", index), keep & hits
    if not keep.any():
        raise InputError(f"where is {where!r}, but no row meets all of it; ask for less.")
    if where:
        call.note(f"Kept {keep.sum():,} of {keep.size:,} rows, with where={where!r}.")
    return Part(table.take(keep), plan)


def _is_span(wanted: object) -> bool:
    return isinstance(wanted, tuple) and len(wanted) == 2


def _in_dates(days: Dates, wanted: object, given: bool | None, usual: bool | None) -> Mask:
    options = [as_cell(x) for x in several(wanted)]
    dayfirst, spans = roles.day_order(options, given, usual), []
    for option in options:
        if (span := cells.date_span(option, dayfirst)) is None:
            raise InputError(
                f"where asks for {quote(option)}, which is not a year, a month such as '2024-07' "
                "or a date such as '2024-07-31'."
            )
        spans.append(np.array(span, dtype="datetime64[D]"))
    ends = [(spans[0][0], spans[1][1])] if _is_span(wanted) else spans
    return np.any(
        [(first <= days) & (days <= last) for first, last in ends], axis=0
    ).reshape(-1)


def _matching(column: Column, wanted: object, decimal: str, is_year: bool) -> Mask:
    """Codes are compared as text, so 4.1 is not 4.10. Spans and times are numbers."""
    options = [as_cell(x) for x in several(wanted)]
    numbers = np.array([cells.period(x) for x in options])
    values = column.values(decimal)
    values = np.where(np.isnan(values), column.each(cells.period, float), values)
    values = values // 1 if is_year and not (numbers % 1).any() else values
    if _is_span(wanted) and not np.isnan(numbers).any():
        low, high = values >= numbers[0], values <= numbers[1]
        over_new_year = numbers[0] > numbers[1] and np.nanmax(values, initial=0) <= 53
        return np.asarray(low | high if over_new_year else low & high)
    labels, hits = column.each(plain), np.zeros(values.size, dtype=bool)
    for option, number in zip(options, numbers, strict=True):
        same = labels == plain(option)
        as_number = not same.any() and (
            not cells.is_number(text(option)) or isinstance(option, float)
        )
        hits |= same | ((values == number) & (is_year or as_number))
    return hits
