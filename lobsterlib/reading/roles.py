"""Giving each column its role, from its heading and its cells."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median

import numpy as np
import pandas as pd

from lobsterlib.errors import InputError
from lobsterlib.reading import cells
from lobsterlib.reading.cells import Cell, as_cell, listing, plain, quote, text
from lobsterlib.reading.headings import (
    EGGS,
    SEXES,
    UNSEXED,
    aside,
    fit,
    matches,
    named,
    says,
    tokens,
)
from lobsterlib.reading.plan import IGNORED, TIMES, Plan
from lobsterlib.reading.questions import Call, question, several
from lobsterlib.reading.table import Column, Dates, Mask, Table

# What the cells of a role look like, if not numbers.
_CELLS: dict[str, Callable[[Cell], object]] = {
    "length": cells.is_length,
    "date": lambda x: cells.is_date(x) or cells.is_year(x),
    "year": lambda x: cells.period(x) >= 1800,
    **dict.fromkeys(["month", "week", "day", "sex", "tag", "mature"], lambda x: True),
}
# Letters that head the parts of a date when they stand together.
_LETTERS = {"year": "y yy yyyy a aa", "month": "m mm mo", "day": "d dd j"}


def start(table: Table, call: Call) -> Plan:
    """A plan in which only the columns to ignore have a role."""
    plan = Plan(("",) * len(table.headings)).choose(sheet=table.sheet)
    for name in several(call["ignore"]):
        plan = plan.assign(
            IGNORED, *named(table.headings, name) or [table.find(name, "ignore")]
        )
    return plan


def candidates(table: Table, plan: Plan, role: str) -> list[int]:
    """The free columns whose heading and cells suit a role, best first.

    A column under the role's own name is kept whatever its cells, so that they can be named.
    """
    fits = {i: x for i in plan.free if (x := fit(table.headings[i], role))}
    suited = [i for i in fits if table[i].share(_CELLS.get(role, cells.is_number)) >= 0.5]
    return sorted(suited or [i for i in fits if fits[i] == 4], key=lambda i: -fits[i])


def best(table: Table, plan: Plan, role: str) -> list[int]:
    found = candidates(table, plan, role)
    return [
        i
        for i in found
        if fit(table.headings[i], role) == fit(table.headings[found[0]], role)
    ]


def find(
    table: Table, plan: Plan, call: Call, role: str, argument: str | None = None
) -> Plan:
    """Give a role to the column that its argument names, or to the one that suits it best."""
    argument = argument or role
    if call[argument] is False:
        return plan
    if call[argument] is not None:
        return take(table, plan, role, argument, given(table, call, argument)[:1])
    return take(
        table, plan, role, argument, only(table, best(table, plan, role), role, argument)
    )


def given(table: Table, call: Call, argument: str) -> list[int]:
    """The columns that an argument names."""
    names = several(call[argument])
    if len(names) != 1 and not (
        names and argument in ("catch", "cpue", "cv", "count", "tag")
    ):
        raise InputError(f"{argument} is {call[argument]!r}; give one heading.")
    return list(dict.fromkeys(table.find(name, argument) for name in names))


def only(table: Table, found: list[int], role: str, argument: str) -> list[int]:
    """Ask if several columns could have one role."""
    if len(found) > 1:
        raise question(
            f"The {role} could be in {table.name(*found)}.",
            *((f"use {table.name(i)}", {argument: table.heading(i)}) for i in found),
        )
    return found


def take(table: Table, plan: Plan, role: str, argument: str, found: Sequence[int]) -> Plan:
    """Give a role to these columns, and record the choice."""
    for i in found:
        if plan.roles[i] not in ("", IGNORED, role):
            raise InputError(
                f"Column {table.name(i)} cannot be both the {plan.roles[i]} and the {role}; "
                "name a column for each."
            )
    names = [table.heading(i) for i in found]
    if not names or any(len(named(table.headings, x)) > 1 for x in names):
        return plan.assign(role, *found)
    return plan.assign(role, *found).choose(**{argument: names if names[1:] else names[0]})


# Times


def find_times(table: Table, plan: Plan, call: Call, argument: str) -> Plan:
    """A column of dates, or columns of year, month, week and day."""
    lettered = _lettered_date(table, plan)
    if call[argument] is False:
        return plan.assign(IGNORED, *lettered.values())
    if call[argument] is not None:
        (column,) = given(table, call, argument)
        found = {next((x for x in TIMES if fit(table.headings[column], x)), "day"): column}
    else:
        found = _headed_times(table, plan, argument, ["date"]) or lettered
        found = found or _headed_times(table, plan, argument, TIMES[1:])
        free = [i for i in plan.free if i not in found.values()]
        dated = [i for i in free if table[i].share(cells.is_written_date) > 0.5]
        if dated and (
            not found or (argument == "date" and {"date", "month"}.isdisjoint(found))
        ):
            found = {"date": dated[0]}
        # Week 1 of one year must not be added to week 1 of the next.
        if "date" not in found and "year" not in found:
            alone = "month" in found or (not found and argument == "time")
            repeated = all(table[i].distinct.size < len(table) for i in found.values())
            years = [i for i in free if repeated and _holds_years(table, i, alone)]
            found |= {"year": years[0]} if years else {}
        months = [i for i in free if table[i].share(cells.month) > 0.8]
        found |= {"month": months[0]} if months and list(found) == ["year"] else {}
    found = _by_cells(table, found)
    for role, column in found.items():
        plan = plan.assign(role, column)
    if len(found) == 1:
        ((role, column),) = found.items()
        plan = take(table, plan, role, argument, [column])
    return plan


def _headed_times(
    table: Table, plan: Plan, argument: str, roles: Sequence[str]
) -> dict[str, int]:
    return {x: i for x in roles for i in only(table, best(table, plan, x), x, argument)}


def _by_cells(table: Table, found: dict[str, int]) -> dict[str, int]:
    """Under a heading such as "time" or "period", the cells say what the times are."""
    for role, index in found.items():
        labels = {x for x in table[index].sample if re.search(r"\d", text(x))}
        # One label such as 2001-02 could be a month, but two are seasons.
        years = {x for x in labels if cells.is_year(x) or 1800 <= cells.period(x) < 2100}
        if (
            len(found) == 1
            and len(years) > 0.7 * len(labels)
            and (len(years) > 1 or not any(map(cells.season, years)))
        ):
            return {"year": index}
        if role != "year" and any(map(cells.is_written_date, labels)):
            return {"date": index}
    return found


def _holds_years(table: Table, index: int, alone: bool) -> bool:
    """Whether a column under an unknown heading has years. Beside other times, they come in runs."""
    if table[index].share(cells.is_year) <= 0.8:
        return False
    values = table.values(index)
    steps = abs(np.diff(values[np.isfinite(values)]))
    follow = (steps == 1).any() or aside(table.headings[index]) == "measure"
    return alone or bool(follow and 0 < (steps > 0).mean() <= 0.5)


def _lettered_date(table: Table, plan: Plan) -> dict[str, int]:
    """Columns headed y, m and d. Alone, such a letter could mean anything."""
    found = {
        role: i
        for role, letters in _LETTERS.items()
        for i in plan.free
        if plain(table.headings[i]) in letters.split()
    }
    beside = len(found) > 1 or matches(table.headings, "sex")
    found = dict(zip(["year"], best(table, plan, "year"), strict=False)) | found
    if not (beside and "month" in found and "year" in found):
        return {}
    is_date = table[found["year"]].share(cells.is_year) and 0 not in table.values(
        found["month"]
    )
    return found if is_date else {}


def day_order(
    dates: Sequence[Cell], given: bool | None, usual: bool | None = None
) -> bool | None:
    """Whether the day comes first; None if no date leaves that open.

    If the dates themselves do not show it, the `usual` order stands.
    """
    _refuse_days_without_years(dates)
    if given is not None:
        return given
    unsure = {x: pair for x in dates if (pair := cells.meanings(x))[0] != pair[1]}
    sure = [[x for x, pair in unsure.items() if pair[1 - i] is None] for i in (0, 1)]
    if all(sure):
        raise InputError(
            f"The date {quote(sure[0][0])} has its day first and {quote(sure[1][0])} its month; "
            "write them all alike."
        )
    if any(sure):
        return bool(sure[0])
    if unsure and usual is None:
        cell, (one, other) = next(iter(unsure.items()))
        raise question(
            f"Dates such as {quote(cell)} could have the day or the month first.",
            (f"it is {one:%d %B}", {"dayfirst": True}),
            (f"it is {other:%d %B}", {"dayfirst": False}),
        )
    return usual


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
    dayfirst = day_order(dates, call["dayfirst"])
    cell = next(filter(cells.is_date, dates), "")
    if cell and plain(cell) != str(day := cells.day(cell, dayfirst)):
        call.note(f"Dates: {quote(cell)} is read as {day}, and the rest alike.")
    return plan.settle(dayfirst=dayfirst)


def dates(table: Table, plan: Plan, stage: str = "") -> Dates | None:
    """Each row's date, if the plan has one, or a year and a month; NaT where it is unknown.

    A `stage` such as "release " picks one of several sets of times.
    """
    if f"{stage}date" in plan:
        return table.dates(plan[f"{stage}date"], plan.settings.get("dayfirst"))
    found = {x: plan[stage + x] for x in ("year", "month", "day") if stage + x in plan}
    if not {"year", "month"} <= set(found) or table[found["year"]].share(cells.season):
        return None
    parts = pd.DataFrame(
        {"day": 15} | {x: table[i].each(cells.period, float) for x, i in found.items()}
    )
    whole = parts.where(
        (parts < 2200) & (parts % 1 == 0) & (parts.assign(year=parts["year"] - 1799) > 0)
    )
    days = pd.to_datetime(whole, errors="coerce").to_numpy().astype("datetime64[D]")
    blank = np.any([table[i].where(cells.is_blank) for i in found.values()], axis=0)
    table.refuse(
        np.isnat(days) & ~blank,
        found["month"],
        "with the year and day, that is no date; write years in full, and give any code for "
        "unknown with missing=",
    )
    return days


# Sexes


def name_sexes(table: Table, plan: Plan, call: Call) -> Table:
    """Write the sexes as female, male and unknown. To choose one, every code must be known."""
    if "sex" not in plan:
        return table
    column = table[plan["sex"]]
    labels = {plain(x): text(x) for x in column.distinct}
    told = told_codes(call, "sex_codes", ("female", "male", "unknown"))
    wanted = [plain(as_cell(x)) for x in several(call["sex"])]
    names = {x: told.get(x) or _sex(x, set(labels)) for x in labels}
    # A code that is asked for as a code, such as "BF", stays as it is.
    names |= {x: x for x in wanted if x in labels and names[x] != SEXES.get(x, "")}
    unknown = [x for x, name in names.items() if name is None]
    is_named = any(x in SEXES and (x not in labels or not wanted[1:]) for x in wanted)
    if unknown and is_named:
        guesses = {
            labels[x]: "male" if x == "1" else "female" if x[0] in "2bfh" else "unknown"
            for x in unknown[:30]
        }
        raise question(
            f"Column {table.name(plan['sex'])} has {listing([*map(repr, guesses)])}, which could "
            "be 'female', 'male' or 'unknown'.",
            ("a guess, which you must check", {"sex_codes": guesses}),
        )
    return table.with_column(
        plan["sex"], Column.of(column.each(lambda x: names[plain(x)] or text(x)))
    )


def told_codes(call: Call, argument: str, meanings: Sequence[str]) -> dict[str, str]:
    """The user's own codes, and what each means."""
    told = {plain(as_cell(x)): plain(str(y)) for x, y in (call[argument] or {}).items()}
    if wrong := [x for x in told.values() if x not in meanings]:
        raise InputError(f"{argument} has {wrong[0]!r}; give each code one of {meanings}.")
    return told


def _sex(label: str, beside: set[str]) -> str | None:
    """What a code means, in the one language of those `beside` it."""
    found = tokens(label)
    if label in ("j", "b") and beside & {
        "m",
        "f",
        "h",
        "male",
        "female",
        "macho",
        "hembra",
    }:
        return "unknown" if label == "j" else None  # juvenile; berried, or both
    if label == "h" and "f" in beside and not beside & {"macho", "hembra"}:
        return None  # hembra, or hermaphrodite
    if label in SEXES:
        return SEXES[label]
    sexes = {SEXES[x] for x in found if x in SEXES and (len(x) > 1 or x in "mf")}
    if len(sexes) == 1:
        return sexes.pop()
    if not sexes and (label in ("bf", "fb", "♀") or says(label, EGGS)):
        return "female"
    unsexed = label in (*UNSEXED, "u", "i", "unk", "ind") or label.startswith(
        ("juv", "indet")
    )
    return (
        "male" if label == "♂" else "unknown" if unsexed or cells.is_blank(label) else None
    )


def of_sex(sexes: "pd.Series[str] | None", call: Call) -> Mask | None:
    """Which of these named sexes are wanted; None if all are."""
    found = [] if sexes is None else sorted(sexes.unique())
    known = listing([x for x in found if x in ("female", "male", "unknown")])
    if call["sex"] is None:
        if found[1:]:
            call.note("The sexes are all kept; choose one with sex=.")
        return None
    asked = [plain(as_cell(x)) for x in several(call["sex"])]
    told = told_codes(call, "sex_codes", ("female", "male", "unknown"))
    wanted = {
        x if x in map(plain, found) else told.get(x) or _sex(x, set()) or x for x in asked
    }
    chosen = [x for x in found if plain(x) in wanted]
    if sexes is None or not chosen or "unknown" in wanted - set(asked):
        has = known or (
            "other codes" if found else "none; name its column with sex_column="
        )
        raise InputError(f"sex is {call['sex']!r}, but the file has {has}.")
    keep = sexes.isin(chosen).to_numpy()
    call.note(f"Kept the sex {listing(chosen)}, in {keep.sum():,} of {keep.size:,} rows.")
    if unsexed := int((sexes[~keep] == "unknown").sum()):
        call.warn(f"Left out {unsexed:,} row(s) of juveniles, or of unknown sex.")
    return keep
