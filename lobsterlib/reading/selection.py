"""The user's choice of rows, by `where`. Values are parsed before they are compared."""

from collections.abc import Sequence

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import cells, roles, rows
from lobsterlib.reading.cells import as_cell, listing, plain, quote
from lobsterlib.reading.headings import fit, named
from lobsterlib.reading.plan import CHOSEN, Part, Plan
from lobsterlib.reading.questions import Call, several
from lobsterlib.reading.table import Dates, Mask, Table


def is_time(heading: object) -> bool:
    return any(fit(str(heading), role) for role in ("year", "date"))


def within(table: Table, call: Call, others: Sequence[Table]) -> Call:
    """The call, less the headings in `where` and `ignore` that only `others` have."""

    def applies(name: object) -> bool:
        elsewhere = any(named(x.headings, name) for x in others)
        return bool(named(table.headings, name)) or not elsewhere

    where = {name: x for name, x in (call["where"] or {}).items() if applies(name)}
    return call.but(where=where, ignore=[*filter(applies, several(call["ignore"]))])


def select(table: Table, plan: Plan, call: Call) -> Part:
    """Settle the dates, and keep the rows with a label, one of a list, or a value in a span."""
    plan, where = roles.settle_dates(table, plan, call), call["where"] or {}
    keep = np.ones(len(table), dtype=bool)
    times = plan.columns("date", "year", "release date", "release year")
    for heading, wanted in where.items():
        days, dayfirst = None, plan.settings["dayfirst"]
        if times and is_time(heading) and not named(table.headings, heading):
            index, stage = times[0], plan.roles[times[0]][: -len("date")]
            days = roles.dates(table, plan, stage)
        else:
            table = rows.fill_down(table, call, [index := table.find(heading, "where")])
            is_dated = table[index].share(cells.is_written_date) > 0.7
            if plan.roles[index].endswith("date") or (
                is_dated and table[index].share(cells.season) < 1
            ):
                dayfirst = roles.day_order([*table[index].distinct], call["dayfirst"], None)
                days = table.dates(index, dayfirst)
        if days is None:
            hits = _matching(table, index, wanted, plan.roles[index].endswith("year"), call)
        else:
            hits = _in_dates(days, wanted, call["dayfirst"], dayfirst)
        name = table.name(index)
        if not hits.any():
            has = listing([*map(quote, table[index].distinct[:1000])], 30)
            raise InputError(f"where asks for {wanted!r}, but column {name} has {has}.")
        if blank := table[index].blank.sum():
            call.warn(f"{blank:,} row(s) have nothing in column {name}.")
        plan, keep = plan.assign(plan.roles[index] or CHOSEN, index), keep & hits
    if not keep.any():
        raise InputError(f"where is {where!r}, but no row meets all of it; ask for less.")
    if where:
        call.note(f"Kept {keep.sum():,} of {keep.size:,} rows, with where={where!r}.")
    return Part(table.take(keep), plan)


def _is_span(wanted: object) -> bool:
    return isinstance(wanted, tuple) and len(wanted) == 2


def _in_dates(days: Dates, wanted: object, told: bool | None, usual: bool | None) -> Mask:
    options = [as_cell(x) for x in several(wanted)]
    dayfirst, spans = roles.day_order(options, told, usual), []
    for option in options:
        if (span := cells.date_span(option, dayfirst)) is None:
            raise InputError(
                f"where asks for {quote(option)}, which is not a year, a month such as '2024-07' "
                "or a date such as '2024-07-31'."
            )
        spans.append(np.array(span, dtype="datetime64[D]"))
    hits = np.zeros(days.size, dtype=bool)
    for first, last in [(spans[0][0], spans[1][1])] if _is_span(wanted) else spans:
        hits |= (first <= days) & (days <= last)
    return hits


def _matching(table: Table, index: int, wanted: object, is_year: bool, call: Call) -> Mask:
    """Codes are compared as text, so 4.1 is not 4.10. Spans and times are numbers."""
    options = [as_cell(x) for x in several(wanted)]
    numbers, values = np.array([*map(cells.period, options)]), table.values(index)
    values = np.where(np.isnan(values), table.periods(index), values)
    values = values // 1 if is_year and not (numbers % 1).any() else values
    if _is_span(wanted) and not np.isnan(numbers).any():
        low, high = values >= numbers[0], values <= numbers[1]
        over_new_year = numbers[0] > numbers[1] and np.nanmax(values, initial=0) <= 53
        return np.asarray(low | high if over_new_year else low & high)
    labels, hits = table[index].each(plain), np.zeros(len(table), dtype=bool)
    for option, number in zip(options, numbers, strict=True):
        same = labels == plain(option)
        is_code = isinstance(option, str) and cells.is_number(option)
        same |= (values == number) & (is_year or not (same.any() or is_code))
        if not same.any():
            call.warn(f"No row has {quote(option)} in column {table.name(index)}.")
        hits |= same
    return hits
