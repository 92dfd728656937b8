"""Catch with effort or an index, by period: the roles of a logbook and of a yearly series."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, doubts, files, periods, roles, rows
from lobsterlib.reading.cells import Cell, quote
from lobsterlib.reading.finding import anywhere, find_table, on_top
from lobsterlib.reading.headings import aside, fit, matches, says, tokens, words
from lobsterlib.reading.plan import IGNORED, TIMES, Part, Plan, as_frame, read
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Table

Headings = str | Sequence[str]
# Words that mark one version of an index, and not a second index.
_VERSIONS = (
    "nominal raw standardised standardized std stand estandarizada fitted predicted scaled"
)


def read_catch_effort(
    path: files.Source,
    *,
    catch: Headings | None = None,
    effort: str | None = None,
    cpue: Headings | None = None,
    cv: files.Source = None,
    time: str | Literal[False] | None = None,
    by: Literal["year"] | None = None,
    where: Mapping[str, object] | None = None,
    ignore: Headings | None = None,
    missing: object = None,
    duplicates: Literal["keep", "drop"] | None = None,
    outliers: Literal["keep", "drop"] | None = None,
    shared_effort: bool | None = None,
    unit: str | None = None,
    index: files.Source = None,
    layout: Literal["traps"] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a logbook or a yearly series from a text file or a workbook.

    Each argument after `path` overrides a guess. Rows for the same period are added up.
    Whatever is skipped or assumed gives a `FileNote` warning. If a doubt could change the
    result, one `reading.Question` lists them all, with the line to paste.

    Parameters
    ----------
    path
        A path, an open file, bytes, a DataFrame, or an ``ipywidgets.FileUpload``.
    catch, effort, cpue, time
        The headings of those columns. One of `effort` and `cpue` is enough. Several catches
        are fleets, and are added up. Several in `cpue` are indices, and are kept apart.
        ``time=False`` keeps the file's order and adds nothing up.
    cv
        The heading of each index's coefficient of variation, or a file of them by year.
    by
        ``"year"`` adds days, months and fleets into years.
    where
        The rows to keep, by heading: a label, a list of labels, or a span with both its
        ends, as in ``{"Stock": "north", "Year": (2005, 2020)}``.
    ignore
        The headings of columns that do not matter.
    missing
        A code, or a list of codes, for an unknown value, besides NA and the likes of -999.
        ``missing=[]`` says that a lone 999 is a real value.
    duplicates, outliers
        Whether to keep or drop rows that repeat another, and values far from the rest.
    shared_effort
        Whether rows of one period with the same effort share it, as the sexes of a catch do.
    unit
        The unit to convert to, such as ``"kg"``, if a column gives each row's unit.
    index
        A second file, with catch rates by year, when `path` has only catches.
    layout
        ``"traps"`` if each row is one trap haul, so that the effort is the number of rows.
    dayfirst
        Whether 01/02/2024 is the first of February.
    decimal, separator, encoding
        The decimal mark, the character between cells, and the text's encoding.
    sheet
        The name of a workbook's sheet.

    Returns
    -------
    DataFrame
        In time order: the file's time (``date``, ``year``, ``month``, ``week`` or ``day``),
        ``catch``, ``effort``, and ``cpue`` and ``cv`` if the file has them. Further indices
        are ``cpue_2``, ``cv_2`` and so on, and ``.attrs["indices"]`` has their names. What is
        unknown is NaN, and a season such as 2001/02 is its first year. ``.attrs["notes"]``
        says how the file was read, and ``.attrs["choices"]`` has the arguments that would
        choose the same sheet and columns.

    Examples
    --------
    >>> read_catch_effort(b"Day;Catch;Effort\\n2;90;10,5\\n1;120;11")
       day  catch  effort
    0    1  120.0    11.0
    1    2   90.0    10.5
    """
    given = dict(locals())
    if layout is not None:
        _checks.choice("layout", layout, ("traps",))
    is_heading = isinstance(cv, list | tuple) or (
        isinstance(cv, str) and not os.path.isfile(cv)
    )
    sources = ["index"] if is_heading else ["index", "cv"]
    return as_frame(
        *read(
            "read_catch_effort",
            given,
            partial(_parts, not is_heading),
            periods.build,
            sources,
        )
    )


def _parts(cv_is_file: bool, call: Call) -> list[Part]:
    """One part for most files. Catches, indices and CVs with years of their own are several."""
    extra = {"cv": call["cv"]} if cv_is_file and call["cv"] else {}
    call = call.but(cv=None) if extra else call
    if call["index"]:
        extra = {"catch": call["path"], "cpue": call["index"]} | extra
        parts = []
    else:
        finders = [anywhere(partial(_catch_column, call))]
        table = find_table(call["path"], call, finders, partial(_lacking, call))
        parts = _side_by_side(table, call) or [_whole(table, call)]
    finders = [
        anywhere(lambda row: next(iter(matches(row, "year")), None)),
        on_top(lambda row: 0 if len(row) > 1 else None),
    ]
    calls = {x: call if x == "catch" else call.but(sheet=None, time=None) for x in extra}
    tables = {
        role: find_table(
            grids, calls[role], finders, lambda _: "Give a year and a value in each row.", 1
        )
        for role, grids in extra.items()
    }
    for role, table in tables.items():
        own = rows.within(table, calls[role], [*tables.values(), *(x.table for x in parts)])
        table, plan = _series(table, roles.start(table, own), own, role)
        parts.append(
            Part(table, plan if role == "catch" else plan.choose(sheet=None, time=None))
        )
    return parts


def _catch_column(call: Call, row: list[Cell]) -> int | None:
    """The catch, in a row that also has something to divide it by."""
    taken, *spent = (matches(row, x, call[x]) for x in ("catch", "effort", "cpue"))
    others = {*spent[0], *spent[1], *_trap_columns(row)} - {*taken}
    return taken[0] if taken and (call["layout"] or others) else None


def _lacking(call: Call, row: list[Cell]) -> str:
    found = {role: matches(row, role, call[role]) for role in ("catch", "effort", "cpue")}
    for role, columns in found.items():
        if call[role] is not None and not columns:
            return f"{role} is {call[role]!r}, which is not among them."
    if found["catch"]:
        return (
            f"The catch is {quote(row[found['catch'][0]])}, but no effort or catch rate was "
            "found. Name one with effort='...' or cpue='...'; or give index='...' if the catch "
            "rates are in a second file, or layout='traps' if each row is one trap."
        )
    for role, columns in found.items():
        if columns:
            return f"The {role} is {quote(row[columns[0]])}, but no catch was found. Name it with catch='...'."
    return (
        "No catch, effort or catch rate was found. Name the columns with catch= and effort= "
        "or cpue=, as in catch='Kilos', effort='Pots'."
    )


def _whole(table: Table, call: Call) -> Part:
    """A table in which each row has a catch, and its effort or index."""
    plan = roles.start(table, call)
    for role in "catch", "effort", "cpue":
        if call[role] is not None and (role == "catch" or not call["layout"]):
            plan = roles.take(table, plan, role, role, roles.given(table, call, role))
    if "catch" not in plan:
        plan = _find_catch(table, plan, roles.candidates(table, plan, "catch"))
    if not call["layout"]:
        if call["effort"] is None and call["cpue"] is None:
            plan = roles.find(table, plan, call, "effort")
            if (
                "effort" in plan
                and not table[plan["effort"]].sample
                and roles.best(table, plan, "cpue")
            ):
                plan = plan.assign(IGNORED, plan["effort"]).choose(effort=None)
        plan = _find_cvs(
            table, plan if "cpue" in plan else _find_indices(table, plan), call
        )
    plan = roles.find_times(table, plan, call, "time")
    traps = [i for i in _trap_columns(table.headings) if plan.roles[i] in ("", "effort")]
    may_be_traps = call["effort"] is None and "cpue" not in plan
    trap = next(
        (i for i in traps if may_be_traps and plan.columns("effort") in ([], [i])), None
    )
    if "catch" not in plan or not (
        plan.columns("effort", "cpue") or call["layout"] or trap is not None
    ):
        cause = (
            f"ignore is {call['ignore']!r}, which leaves"
            if call["ignore"]
            else "There are numbers for"
        )
        raise InputError(
            f"{cause} no catch or no effort; name them with catch= and effort= or cpue=."
        )

    table, plan = _data(
        table,
        plan,
        call,
        [i for i in plan.columns("catch", "effort", "cpue", "cv") if i != trap],
    )
    if call["layout"] or (may_be_traps and _has_row_a_trap(table, plan, trap)):
        if not plan.columns(*TIMES):
            raise InputError(
                "Each row is one trap, but no dates were found to add them up by; name them with time='...'."
            )
        call.warn(
            "Each row is taken as one trap haul, so the effort is the number of rows."
        )
        plan = plan.assign("trap", *traps, *plan.columns("effort")).settle(traps=True)
        plan = plan.choose(effort=None, layout="traps")
    return periods.settle(table, plan, call)


def _data(table: Table, plan: Plan, call: Call, amounts: list[int]) -> Part:
    """Only the wanted rows of data, each with a time."""
    # A row of data has a catch and its effort or index, which go first.
    first = [
        next(i for i in amounts if plan.roles[i] == x)
        for x in dict.fromkeys(plan.roles[i] for i in amounts)
    ][:2]
    table = rows.clean(table, plan, call, list(dict.fromkeys(first + amounts)))
    plan = roles.settle_dates(table, plan, call)
    table, plan = rows.select(table, plan, call)
    table = rows.drop_subtotals(table, plan, call, amounts[0], plan.columns(*TIMES))
    for i in plan.columns(*TIMES):
        undated = table[i].where(cells.is_unknown)
        lost = np.nansum(table.values(amounts[0])[undated])
        advice = f"Their {plan.roles[amounts[0]]} of {lost:,g} is in no total; time=False would keep it."
        table = rows.set_aside(table, call, undated, plan.roles[i], advice)
    if "catch" in plan:
        return doubts.in_one_unit(table, plan, call, plan.columns("catch"), doubts.WEIGHTS)
    return Part(table, plan)


def _find_catch(table: Table, plan: Plan, found: list[int]) -> Plan:
    """Of several columns of catches: the one that is their total, or those that the user adds."""
    fits = {i: fit(table.headings[i], "catch") for i in found}
    found = [
        i
        for i in found
        if fits[i] == fits[found[0]]
        or (fits[i] != 1 and aside(table.headings[i]) != "discards")
    ]
    values = np.nan_to_num([table.values(i) for i in found]).reshape(len(found), len(table))
    totals = [
        i
        for i, x in zip(found, values, strict=True)
        if np.allclose(2 * x, values.sum(axis=0), rtol=0.01)
    ]
    if len(found) > 2 and len(totals) == 1:
        found = totals
    if len(found) > 1:
        names = [table.heading(i) for i in found]
        each = [(f"only {x!r}", {"catch": x}) for x in names]
        added = ("add them up", {"catch": names})
        units = {
            frozenset(tokens(x)) & {"kg", "lb", "lbs", "t", "no", "n", "number"}
            for x in names
        }
        raise question(
            f"The catch could be in {table.name(*found)}.",
            *([*each, added] if len(units) > 1 else [added, *each]),
        )
    return roles.take(table, plan, "catch", "catch", found)


def _find_indices(table: Table, plan: Plan, found: list[int] | None = None) -> Plan:
    """Every index, the likeliest first. If none is clearly the first, the user says."""
    found = roles.candidates(table, plan, "cpue") if found is None else found
    serial = [
        i for i in found if table.is_serial(i) and "cpue" not in words(table.headings[i])
    ]
    found = [i for i in found if i not in serial]
    if serial and not found and "effort" not in plan:
        raise InputError(
            f"Column {table.name(serial[0])} goes up by one, so it may only number the rows. Name "
            "the effort with effort='...', or the catch rate with cpue='...'."
        )
    fits = [fit(table.headings[i], "cpue") for i in found]
    if "effort" in plan and fits[:1] == [1]:
        return plan  # an index of something else, such as the wind
    are_versions = any(says(table.headings[i], _VERSIONS) for i in found)
    if len(found) > 1 and (are_versions or fits[0] == fits[1]):
        names = [table.heading(i) for i in found]
        each = [(f"only {x!r}", {"cpue": x}) for x in names]
        every = (
            "they are separate indices, and the first is the main one",
            {"cpue": names},
        )
        raise question(
            f"The cpue could be in {table.name(*found)}.",
            *([*each, every] if are_versions else [every, *each]),
        )
    return roles.take(table, plan, "cpue", "cpue", found)


def _find_cvs(table: Table, plan: Plan, call: Call) -> Plan:
    """Each index's CV is the one that has its name, or else the one to its right."""
    indices = (
        roles.given(table, call.but(**plan.choices), "cpue")
        if "cpue" in plan.choices
        else plan.columns("cpue")
    )
    if call["cv"] is not None:
        found = roles.given(table, call, "cv")
        if len(found) > len(indices):
            raise InputError(
                f"cv is {call['cv']!r}; give one for each catch rate, in their order."
            )
        pairs = dict(zip(indices, found, strict=False))
        plan = roles.take(table, plan, "cv", "cv", found)
    else:
        pairs = {}
        rivals = [
            *indices,
            *(
                i
                for i in plan.columns("", "catch", "effort")
                if not fit(table.headings[i], "cv")
            ),
        ]
        for i in roles.candidates(table, plan, "cv"):
            name = set(words(table.headings[i])) - {"cv"}
            named = [x for x in rivals if name and name <= set(words(table.headings[x]))]
            before = [
                x
                for x in rivals
                if x < i and (x in indices or fit(table.headings[x], "cpue"))
            ]
            owner = next(iter(named), max(before, default=indices[0] if indices else None))
            pairs |= {owner: i} if owner in indices and owner not in pairs else {}
        plan = plan.assign("cv", *pairs.values())
    return plan.settle(indices={i: pairs.get(i) for i in indices})


# Series with years of their own


def _series(table: Table, plan: Plan, call: Call, role: str) -> Part:
    """A table of catches, of indices or of CVs by year, whatever their headings."""
    plan = plan if "year" in plan else roles.find_times(table, plan, call, "time")
    if not plan.columns("year", "date"):
        every = table.name(*range(len(table.headings)))
        raise InputError(
            f"With index=, each file needs one column of years, but the {role} file has {every}."
        )
    numbers = [
        i
        for i in plan.free
        if table.headings[i] != ""
        and table[i].share(cells.is_number) > 0.5
        and not table.is_serial(i)
    ]
    found = [i for i in roles.candidates(table, plan, role) if i in numbers]
    others = [i for i in numbers if role == "cv" or not says(table.headings[i], "cv se sd")]
    if call[role] is not None:
        plan = roles.take(table, plan, role, role, roles.given(table, call, role))
    elif role == "cv":
        plan = plan.assign(role, *others)
    else:
        plan = (_find_catch if role == "catch" else _find_indices)(
            table, plan, found or others
        )
    if role not in plan:
        raise InputError(
            f"Beside its years, the {role} file has no numbers; name them with {role}='...'."
        )
    plan = _find_cvs(table, plan, call) if role == "cpue" else plan
    table, plan = _data(table, plan, call, plan.columns(role, "cv"))
    return periods.settle(table, plan, call.but(by="year"))


def _side_by_side(table: Table, call: Call) -> list[Part]:
    """SPiCT's obsC and obsI, each beside its own timeC or timeI."""
    at = {"".join(words(x)): i for i, x in enumerate(table.headings)}
    clocks = [x for x in at if re.fullmatch(r"time(c|i\d*)", x)]
    if "timec" not in at or not clocks[1:]:
        return []
    parts = []
    for clock in sorted(clocks):
        role = "catch" if clock == "timec" else "cpue"
        own, plan = (
            at.get(clock.replace("time", "obs")),
            roles.start(table, call).assign("year", at[clock]),
        )
        names = {role: call[role] if own is None else table.heading(own)}
        plan = plan.assign("chosen", *(i for i in plan.free if own is not None))
        plan = plan if own is None else plan.assign("", own)
        filled = table.take(~table[at[clock]].where(cells.is_blank))
        if own is not None:
            table.refuse(
                table[at[clock]].where(cells.is_blank) & (table.values(own) > 0),
                at[clock],
                "each value needs a year",
            )
        part = _series(filled, plan, call.but(**names), role)
        parts.append(
            Part(part.table, part.plan.choose(cpue=None) if clocks[2:] else part.plan)
        )
    return parts


# One row a trap


def _trap_columns(row: Sequence[Cell]) -> list[int]:
    """The columns headed as one trap is: "Pot", "Trap no." or "Trap ID"."""
    return [
        i
        for i, cell in enumerate(row)
        if any(fit(x, "trap") for x in words(cell))
        and all(
            x in ("id", "nomor") or fit(x, "trap") or fit(x, "count") for x in words(cell)
        )
    ]


def _has_row_a_trap(table: Table, plan: Plan, trap: int | None) -> bool:
    """Whether the file says which trap each row is, and not how many were hauled."""
    times = plan.columns(*TIMES)
    period = table.groups(times) if times else np.arange(len(table))
    is_shared = period.max() + 1 < period.size
    column = plan["effort"] if trap is None and "effort" in plan else trap
    if column is None or (not is_shared and "effort" in plan):
        return False
    values = table.values(column)
    steps = pd.Series(values).groupby(period).diff().dropna()
    counts_up = steps.size >= (3 if trap is None else 1) and (steps == 1).mean() > 0.6
    if trap is None and not counts_up:
        return False
    is_name = "id" in words(table.headings[column]) or np.isnan(values).all()
    if trap is not None and is_shared and (counts_up or is_name):
        return True
    raise question(
        f"Column {table.name(column)} may say which trap each row is, or how many were hauled.",
        ("which trap", {"layout": "traps"}),
        ("how many", {"effort": table.heading(column)}),
    )
