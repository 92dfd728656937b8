"""The five layouts of lengths, and how each becomes one length a row."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import cells, counts, roles, rows
from lobsterlib.reading.cells import Cell, is_date, listing, plain
from lobsterlib.reading.finding import anywhere, find_table, on_top
from lobsterlib.reading.headings import SEXES, TIMES, fit, matches, says
from lobsterlib.reading.length_classes import MIDDLE
from lobsterlib.reading.plan import CHOSEN, IGNORED, Part, Plan
from lobsterlib.reading.questions import Call
from lobsterlib.reading.table import Table

Layout = Literal["animals", "long", "wide", "across", "columns"]
Labels = dict[str, list[Cell]]
_ADVICE = (
    "No column of lengths was found: name it with length='...'. Or give layout='across' if the "
    "classes run across the page, or layout='columns' if every column holds single lengths."
)


def one_length_a_row(call: Call) -> Part:
    """The file's rows of data, each with one length and at most one count."""
    layout, length = call["layout"], call["length"]
    finders = [anywhere(lambda row: next(iter(matches(row, "length", length)), None))]
    if length is None:
        finders += [on_top(partial(_first_column, layout)), anywhere(_beside_dates)]
    advice = (
        _ADVICE if length is None else f"length is {length!r}, which is not among them."
    )
    table = find_table(call["path"], call, finders, lambda _: advice)
    plan, row = roles.start(table, call), table.headings
    if layout == "columns" or (layout is None and _is_columns(row)):
        return _from_columns(table, plan, call)
    # Beside a column of lengths, numbered columns are samples.
    classes = {i: x for i, x in _classes(row).items() if i in plan.free}
    sizes = [i for i in matches(row, "length", length) if i not in classes]
    beside = any(table[i].share(cells.is_length) for i in sizes)
    if layout == "across" or (layout is None and _is_across(row) and not beside):
        return _from_across(table, plan, call, classes)
    plan = counts.find(table, _others(table, _find_length(table, plan, call), call), call)
    if (
        "count" in plan
        and call["raising"] is None
        and table.says(plan["count"], counts.RAISED)
    ):
        plan = plan.assign(IGNORED, *plan.columns("raising")).choose(raising=None)
    table = rows.clean(
        table, plan, call, plan.columns("count", "raising"), [plan["length"]]
    )
    is_wide = plan.settings["layout"] == "wide"
    return _from_wide(table, plan, call) if is_wide else Part(table, plan)


def _first_column(layout: Layout | None, row: list[Cell]) -> int | None:
    """Where the numbers start, if `row` heads classes or samples of single lengths."""
    if layout == "across" or (layout is None and _is_across(row)):
        return next(iter(_classes(row)), None)
    return 0 if layout == "columns" or (layout is None and _is_columns(row)) else None


def _beside_dates(row: Sequence[Cell]) -> int | None:
    """In a row of dates, the length column may have any heading or none."""
    last = max((i for i, cell in enumerate(row) if cell != ""), default=0)
    others = [
        i for i in range(last + 1) if row and not (is_date(row[i]) or rows.is_total(row[i]))
    ]
    alone = len(others) == 1 and last > 0 and not cells.is_length(row[others[0]])
    return others[0] if alone and sum(map(is_date, row)) > min(others[0], 1) else None


def _find_length(table: Table, plan: Plan, call: Call) -> Plan:
    # Of several columns that describe the same classes, their midpoints will do.
    middles = [i for i in roles.best(table, plan, "length") if table.says(i, MIDDLE)]
    if call["length"] is None and len(middles) == 1:
        return roles.take(table, plan, "length", middles)
    plan = roles.find(table, plan, call, "length")
    if "length" in plan:
        return plan
    if (column := _beside_dates(table.headings)) is not None and column in plan.free:
        return plan.assign("length", column)
    raise InputError(f"The headings are {table.name(*range(len(plan.roles)))}. {_ADVICE}")


def _others(table: Table, plan: Plan, call: Call) -> Plan:
    """The times, the sex and the raising factor. A month headed M is not the males."""
    plan = roles.find_times(table, plan, call, "date")
    plan = roles.find(table, plan, call, "sex", "sex_column")
    if call["raising"] is not False:
        return roles.find(table, plan, call, "raising")
    return plan.assign(IGNORED, *roles.best(table, plan, "raising"))


def _melted(table: Table, plan: Plan, call: Call, role: str, labels: Labels) -> Part:
    """With a row for each cell in the columns of `role`, and a column for each of their labels."""
    found = plan.columns(role)
    for i in found if role == "count" else ():
        table.amounts(i)  # while a fault can still be given its own column's name
    call.note(f"The {role}s are in {listing([*map(table.name, found)], 3)}.")
    plan = plan.assign(IGNORED, *filter(table.is_serial, plan.free)).assign(CHOSEN, *found)
    plan = plan.settle(
        columns_in_file=len(plan.roles), counted=[*map(table.heading, found)]
    )
    melted = Plan((*plan.roles, role, *labels), plan.settings, plan.choices)
    return Part(table.melt(found, role, labels), melted)


def _times(names: list[Cell], call: Call) -> Labels:
    """The headings of samples as labels: years, dates, months, or only names."""
    if call["date"] is False or not any(names):
        return {}
    if all(map(_year, names)) and not (len(set(names)) == 1 and is_date(names[0])):
        return {"year": [_year(x) or x for x in names]}
    tests = {"date": is_date, "month": cells.month}
    return {next((x for x in tests if all(map(tests[x], names))), "sample"): names}


def _from_wide(table: Table, plan: Plan, call: Call) -> Part:
    """A column of counts for each date or sex."""
    headings = [table.headings[i] for i in plan.columns("count")]
    names, sexes = map(list, zip(*map(counts.sample, headings), strict=True))
    labels = {role: x for role, x in _times(names, call).items() if role not in plan}
    if "sample" in labels and any(dated := [*map(is_date, names)]):
        odd = cells.quote(headings[dated.index(False)])
        raise InputError(
            f"The heading {odd} is not a date; correct it, or give date=False."
        )
    if "sex" not in plan and (any(sexes) or any(says(x, "male female") for x in headings)):
        labels.pop("sample", None)
        labels["sex"] = [
            sex or heading for sex, heading in zip(sexes, headings, strict=True)
        ]
    if "date" in labels:
        plan = plan.assign(IGNORED, *plan.columns(*TIMES)).choose(date=None)
    return _melted(table, plan, call, "count", labels)


# A column of single lengths for each sample, as LBSPR has them


def _year(heading: Cell) -> str | None:
    """The year, or its number, in a heading such as 2019, X2019, 2019/20 or year1."""
    word, number = re.findall(r"([a-z]*)[ _.]?(.*)", plain(heading))[0]
    if word in ("", "x"):
        return number if cells.is_year(number) or cells.season(number) else None
    return number if fit(word, "year") and number.isdigit() else None


def _is_columns(row: Sequence[Cell]) -> bool:
    names, tests = [x for x in row if x != ""], (_year, cells.is_written_date)
    return bool(names) and row[0] != "" and any(all(map(x, names)) for x in tests)


def _from_columns(table: Table, plan: Plan, call: Call) -> Part:
    found = roles.given(table, call, "length") or plan.free
    found = [i for i in found if table.headings[i] != "" and not table.is_serial(i)]
    if not found:
        raise InputError("layout is 'columns', but no column has a heading and lengths.")
    plan = (
        plan.assign(IGNORED, *plan.free).assign("length", *found).settle(layout="columns")
    )
    plan = plan.choose(layout="columns", length=call["length"] and str(call["length"]))
    labels = _times([table.headings[i] for i in found], call)
    table, plan = _melted(
        rows.clean(table, plan, call, found), plan, call, "length", labels
    )
    return Part(table.take(~table[plan["length"]].where(cells.is_empty)), plan)


# A column of counts for each class, as Stock Synthesis has them


class _Class(NamedTuple):
    prefix: str
    label: str
    start: float


def _classes(row: Sequence[Cell]) -> dict[int, _Class]:
    """The columns headed by a class: 60, 60-65, L60 or f60."""
    found = {}
    for i, cell in enumerate(row):
        match = re.fullmatch(r"([a-z]*)[ _.]?([\[(>]?\d.*)", plain(cell)[:40])
        if match and (match[1] in ("", "x", "l", "f", "m") or fit(match[1], "length")):
            ends = cells.split_length(match[2])[0]
            if ends and (start := cells.number(ends[0])) < 1800:
                found[i] = _Class(match[1], match[2], start)
    return found


def _is_across(row: Sequence[Cell]) -> bool:
    starts = list(dict.fromkeys(x.start for x in _classes(row).values()))
    labelled = len(_classes(row)) < len(row)  # or it could be a row of lengths
    return (
        labelled and len(starts) > 2 and starts == sorted(starts) and starts[:2] != [1, 2]
    )


def _from_across(table: Table, plan: Plan, call: Call, found: dict[int, _Class]) -> Part:
    steps = np.diff(sorted({x.start for x in found.values()}))
    if not steps.size or not np.allclose(steps, steps[0]):
        raise InputError(
            "The classes across the page must be two or more, in equal steps; add the empty "
            "ones, or join the narrow ones."
        )
    plan = plan.assign("count", *found).settle(layout="across").choose(layout="across")
    names = {i: plain(table.headings[i]) for i in plan.free}
    spare = [i for i, x in names.items() if rows.is_total(x) or fit(x, "length")]
    for i in set(names) - set(spare):
        if min(found) < i < max(found) or re.search(r"\d", names[i]):
            raise InputError(
                f"The heading {table.name(i)} stands among classes but is not one; correct it, "
                f"or give ignore={table.name(i)}."
            )
    sexes: list[Cell] = [SEXES.get(x.prefix, "") for x in found.values()]
    if {"nsamp", "nsamps", "fltsvy", "inputn"} & set(names.values()):
        if not any(sexes) and len(found) == 2 * (steps.size + 1):
            sexes = ["female" if i <= steps.size else "male" for i in range(len(found))]
        # Its sample size is a weight. With columns for each sex, its sex says which are filled.
        spare += [i for i, x in names.items() if x.startswith(("nsamp", "inputn"))]
        spare += [i for i, x in names.items() if all(sexes) and fit(x, "sex")]
        plan = plan.settle(position="lower")
        call.note("As in Stock Synthesis, each class is headed by its lower edge.")
    plan = _others(table, plan.assign(IGNORED, *spare), call)
    table = rows.clean(table, plan, call, plan.columns("count", "raising"))
    first = np.nan_to_num([table.values(i)[0] for i in found])
    if abs(first.sum() - 1) <= 0.01 or (
        abs(first.sum() - 100) <= 0.5 and (first % 1).any()
    ):
        call.warn("The rows hold shares and not counts, so every sample weighs the same.")
    labels: Labels = {"length": [x.label for x in found.values()]}
    labels |= {"sex": sexes} if all(sexes) and "sex" not in plan else {}
    return _melted(table, plan, call, "count", labels)
