"""Giving each column its role, from its heading and its cells."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np
import pandas as pd

from lobsterlib.errors import InputError
from lobsterlib.reading import cells
from lobsterlib.reading.cells import Cell, plain, quote, text
from lobsterlib.reading.headings import TIMES, aside, fit, matches, named
from lobsterlib.reading.plan import IGNORED, Plan
from lobsterlib.reading.questions import Call, question, several
from lobsterlib.reading.table import Dates, Table, Test

# What the cells of a role look like, if not numbers.
_CELLS: dict[str, Test] = {
    "length": cells.is_length,
    "date": lambda x: cells.is_date(x) or cells.is_year(x),
    "year": lambda x: cells.period(x) >= 1800,
    **dict.fromkeys(["month", "week", "day", "sex", "tag", "mature", "cv"], lambda x: True),
}
_MAY_BE_SEVERAL = "catch", "cpue", "cv", "count", "tag", "mature", "immature"
# Letters that head the parts of a date when they stand together.
_LETTERS = {"year": "y yy yyyy a aa", "month": "m mm mo", "day": "d dd j"}


def start(table: Table, call: Call) -> Plan:
    """A plan in which only the columns to ignore have a role."""
    plan = Plan(("",) * len(table.headings)).choose(sheet=table.sheet)
    for name in several(call["ignore"]):
        found = named(table.headings, name) or [table.find(name, "ignore")]
        plan = plan.assign(IGNORED, *found)
    return plan


def candidates(table: Table, plan: Plan, role: str) -> dict[int, int]:
    """How well each free column suits a role, by heading and cells, best first.

    A column under the role's own name is kept whatever its cells, so that they can be named.
    """
    fits = {i: x for i in plan.free if (x := fit(table.headings[i], role))}
    suited = [i for i in fits if table[i].share(_CELLS.get(role, cells.is_number)) >= 0.5]
    found = suited or [i for i in fits if fits[i] == 4]
    return {i: fits[i] for i in sorted(found, key=lambda i: -fits[i])}


def best(table: Table, plan: Plan, role: str) -> list[int]:
    fits = candidates(table, plan, role)
    return [i for i in fits if fits[i] == max(fits.values())]


def given(table: Table, call: Call, argument: str) -> list[int]:
    """The columns that an argument names, if it is given."""
    names = several(call[argument])
    is_empty = not names and call[argument] is not None
    if is_empty or (names[1:] and argument not in _MAY_BE_SEVERAL):
        raise InputError(f"{argument} is {call[argument]!r}; give one heading.")
    return list(dict.fromkeys(table.find(name, argument) for name in names))


def only(table: Table, found: list[int], argument: str) -> list[int]:
    """Ask if several columns could be the one that an argument names."""
    if len(found) > 1:
        answers = {f"use {table.name(i)}": {argument: table.heading(i)} for i in found}
        role = argument.replace("_", " ")
        raise question(f"The {role} could be in {table.name(*found)}.", answers)
    return found


def take(table: Table, plan: Plan, role: str, found: list[int], argument: str = "") -> Plan:
    """Give a role to these columns, and record the choice."""
    if used := [i for i in found if plan.roles[i] not in ("", IGNORED, role)]:
        both = f"both the {plan.roles[used[0]]} and the {role}"
        raise InputError(f"Column {table.name(used[0])} cannot be {both}; name another.")
    names = [table.heading(i) for i in found]
    choice = {argument or role: names if names[1:] else names[0]} if names else {}
    return plan.assign(role, *found).choose(**choice)


def find(table: Table, plan: Plan, call: Call, role: str, argument: str = "") -> Plan:
    """Give a role to the column that its argument names, or to the one that suits it best."""
    name = argument or role
    found = given(table, call, name) or only(table, best(table, plan, role), name)
    return take(table, plan, role, found, name)


# Times


def find_times(table: Table, plan: Plan, call: Call, argument: str) -> Plan:
    """A column of dates, or columns of year, month, week and day."""

    def headed(*roles: str) -> dict[str, int]:
        return {x: i for x in roles for i in only(table, best(table, plan, x), argument)}

    lettered = _lettered_date(table, plan)
    if call[argument] is False:
        return plan.assign(IGNORED, *lettered.values())
    if call[argument] is not None:
        (column,) = given(table, call, argument)
        found = {next((x for x in TIMES if fit(table.headings[column], x)), "day"): column}
    else:
        found = headed("date") or lettered or headed(*TIMES[1:])
        found = _unheaded_times(table, plan, found, is_logbook=argument == "time")
    found = _by_cells(table, found)
    for role, i in found.items():
        plan = (
            plan.assign(role, i)
            if len(found) > 1
            else take(table, plan, role, [i], argument)
        )
    return plan


def _unheaded_times(
    table: Table, plan: Plan, found: dict[str, int], is_logbook: bool
) -> dict[str, int]:
    """Add the dates, years or months that stand under a heading that is not known."""
    free = [i for i in plan.free if i not in found.values()]
    dates = [i for i in free if table[i].share(cells.is_written_date) > 0.5]
    if dates and not (found if is_logbook else {"date", "month"} & set(found)):
        return {"date": dates[0]}
    months = [i for i in free if table[i].share(cells.month) > 0.8]
    if months and list(found) == ["year"]:
        return found | {"month": months[0]}
    # Week 1 of one year must not be added to week 1 of the next.
    if {"date", "year"} & set(found) or not all(
        table.repeats([i]).any() for i in found.values()
    ):
        return found
    for i in [i for i in free if table[i].share(cells.is_year) > 0.8]:
        # Unlike amounts near 2,000, years come in runs.
        steps = abs(np.diff(table.values(i)))
        follow = (steps == 1).any() or aside(table.headings[i]) == "measure"
        is_expected = "month" in found or (is_logbook and not found)
        if is_expected or (follow and 0 < (steps > 0).mean() <= 0.5):
            return found | {"year": i}
    return found


def _by_cells(table: Table, found: dict[str, int]) -> dict[str, int]:
    """Under a heading such as "time" or "period", the cells say what the times are."""
    for role, index in found.items():
        labels = {x for x in table[index].sample if re.search(r"\d", text(x))}
        years = {x for x in labels if 1800 <= cells.period(x) < 2100}
        # One label such as 2001-02 could be a month, but two are seasons.
        is_month = len(years) == 1 and any(map(cells.season, years))
        if len(found) == 1 and len(years) > 0.7 * len(labels) and not is_month:
            return {"year": index}
        if role != "year" and any(map(cells.is_written_date, labels)):
            return {"date": index}
    return found


def _lettered_date(table: Table, plan: Plan) -> dict[str, int]:
    """Columns headed y, m and d. Alone, such a letter could mean anything."""
    at = {plain(table.headings[i]): i for i in plan.free}
    found = {role: at[x] for role in _LETTERS for x in _LETTERS[role].split() if x in at}
    beside = len(found) > 1 or matches(table.headings, "sex")
    years = [found["year"]] if "year" in found else best(table, plan, "year")
    if not (beside and years and "month" in found and table[years[0]].share(cells.is_year)):
        return {}
    return {} if 0 in table.values(found["month"]) else found | {"year": years[0]}


def day_order(dates: Sequence[Cell], told: bool | None, usual: bool | None) -> bool | None:
    """Whether the day comes first; None if no date leaves that open.

    If the dates themselves do not show it, the `usual` order stands.
    """
    _refuse_days_without_years(dates)
    if told is not None:
        return told
    unsure = {x: pair for x in dates if (pair := cells.meanings(x))[0] != pair[1]}
    by_month, by_day = ([x for x in unsure if unsure[x][i] is None] for i in (0, 1))
    if by_day and by_month:
        raise InputError(
            f"The date {quote(by_day[0])} has its day first and {quote(by_month[0])} its month; "
            "write them all alike."
        )
    if by_day or by_month or not unsure or usual is not None:
        return bool(by_day) if by_day or by_month else usual
    cell, pair = next(iter(unsure.items()))
    answers = {f"it is {x:%d %B}": {"dayfirst": i == 0} for i, x in enumerate(pair)}
    doubt = f"Dates such as {quote(cell)} could have the day or the month first."
    raise question(doubt, answers)


def _refuse_days_without_years(dates: Sequence[Cell]) -> None:
    """Jan-24, Feb-24 are months, but 11-Jun is a day, and so are Jun 11, Jun 12."""
    short = {
        x: day
        for x in dates
        if re.fullmatch(r"\d\d?\W*[a-z]+\.?|[a-z]+\W*\d\d?", cells.bare_date(x))
        and (day := cells.day(x, None))
        and 1 <= day.year % 100 <= 31
    }
    gaps = [(b - a).days for a, b in pairwise(sorted(set(short.values())))]
    if any(cells.bare_date(x)[0].isdigit() for x in short) or (gaps and median(gaps) > 300):
        raise InputError(
            f"The number in {quote(next(iter(short)))} could be a day or a year; write the "
            "dates with a full year, or ignore them with time=False for a logbook or "
            "date=False for lengths."
        )


def settle_dates(table: Table, plan: Plan, call: Call) -> Plan:
    """Fix one order of day and month for all the table's dates."""
    dated = [i for i, role in enumerate(plan.roles) if role.endswith("date")]
    dates = [x for i in dated for x in table[i].distinct]
    dayfirst = day_order(dates, call["dayfirst"], None)
    cell = next(filter(cells.is_date, dates), "")
    if cell and plain(cell) != str(day := cells.day(cell, dayfirst)):
        call.note(f"Dates: {quote(cell)} is read as {day}, and the rest alike.")
    return plan.settle(dayfirst=dayfirst)


def dates(table: Table, plan: Plan, stage: str = "") -> Dates | None:
    """Each row's date, if the plan has one, or a year and a month; NaT where it is unknown.

    A `stage` such as "release " picks one of several sets of times.
    """
    if f"{stage}date" in plan:
        return table.dates(plan[f"{stage}date"], plan.settings["dayfirst"])
    found = {x: plan[stage + x] for x in ("year", "month", "day") if stage + x in plan}
    if not {"year", "month"} <= set(found) or table[found["year"]].share(cells.season):
        return None
    parts = pd.DataFrame({"day": 15} | {x: table.periods(i) for x, i in found.items()})
    parts = parts.where((parts > 0) & (parts < 2200) & (parts % 1 == 0))
    days = pd.to_datetime(parts, errors="coerce").where(parts["year"] >= 1800)
    blank = np.any([table[i].blank for i in found.values()], axis=0)
    problem = "with the year and day, that is no date; years must be written in full"
    table.refuse(days.isna().to_numpy() & ~blank, found["month"], problem)
    return days.to_numpy().astype("datetime64[D]")
