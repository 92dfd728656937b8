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
from lobsterlib.reading import cells, doubts, files, periods, roles, rows, selection, sums
from lobsterlib.reading.cells import Cell, quote
from lobsterlib.reading.finding import anywhere, find_table, on_top
from lobsterlib.reading.headings import TIMES, fit, matches, tokens, words
from lobsterlib.reading.plan import CHOSEN, Part, Plan, as_frame, read
from lobsterlib.reading.questions import Arguments, Call, question
from lobsterlib.reading.table import Table

Headings = str | Sequence[str]
_MAIN = "catch", "effort", "cpue"
_UNITS = {"kg", "lb", "lbs", "t", "no", "n", "number"}
# Words that mark one version of an index, and not a second index.
_VERSIONS = (
    "nominal raw standardised standardized std estandarizada fitted predicted scaled"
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
    is_file = cv is not None and not isinstance(cv, list | tuple)
    is_file = is_file and (not isinstance(cv, str) or os.path.isfile(cv))
    sources = ["index", "cv"] if is_file else ["index"]
    plan = partial(_parts, is_file)
    return as_frame(*read("read_catch_effort", given, plan, sums.build, sources))


def _parts(cv_is_file: bool, call: Call) -> list[Part]:
    """One part for most files. Catches, indices and CVs with years of their own are several."""
    apart, parts = {"cv": call["cv"]} if cv_is_file else {}, []
    call = call.but(cv=None) if cv_is_file else call
    if call["index"]:
        apart = {"catch": call["path"], "cpue": call["index"]} | apart
    else:
        finders = [anywhere(partial(_catch_column, call))]
        table = find_table(call["path"], call, finders, partial(_lacking, call), 2)
        parts = _side_by_side(table, call) or [_whole(table, call)]
    finders = [anywhere(lambda row: next(iter(matches(row, "year")), None))]
    finders += [on_top(lambda row: 0 if len(row) > 1 else None)]
    advice = "Give a year and a value in each row."
    calls = {x: call if x == "catch" else call.but(sheet=None, time=None) for x in apart}
    tables = {x: find_table(apart[x], calls[x], finders, lambda _: advice) for x in apart}
    for role, table in tables.items():
        own = selection.within(table, calls[role], [*tables.values()])
        table, plan = _series(table, roles.start(table, own), own, role)
        plan = plan if role == "catch" else plan.choose(sheet=None, time=None)
        parts.append(Part(table, plan))
    return parts


def _catch_column(call: Call, row: list[Cell]) -> int | None:
    """The catch, in a row that also has something to divide it by."""
    taken, effort, cpue = (matches(row, x, call[x]) for x in _MAIN)
    others = {*effort, *cpue, *_trap_columns(row)} - {*taken}
    return taken[0] if taken and (call["layout"] or others) else None


def _lacking(call: Call, row: list[Cell]) -> str:
    found = {role: matches(row, role, call[role]) for role in _MAIN}
    if wrong := [x for x in _MAIN if call[x] is not None and not found[x]]:
        return f"{wrong[0]} is {call[wrong[0]]!r}, which is not among them."
    seen = [f"The {role} is {quote(row[x[0]])}" for role, x in found.items() if x]
    if found["catch"]:
        return (
            f"{seen[0]}, but no effort or catch rate was found. Name one with effort='...' or "
            "cpue='...'; or give index='...' if the catch rates are in a second file, or "
            "layout='traps' if each row is one trap."
        )
    if seen:
        return f"{seen[0]}, but no catch was found. Name it with catch='...'."
    return (
        "No catch, effort or catch rate was found. Name the columns with catch= and effort= "
        "or cpue=, as in catch='Kilos', effort='Pots'."
    )


def _whole(table: Table, call: Call) -> Part:
    """A table in which each row has a catch, and its effort or index."""
    plan, by_trap = roles.start(table, call), call["layout"] is not None
    for role in _MAIN[:1] if by_trap else _MAIN:
        plan = roles.take(table, plan, role, roles.given(table, call, role))
    if "catch" not in plan:
        plan = _find_catch(table, plan, roles.candidates(table, plan, "catch"))
    plan = plan if by_trap else _find_spent(table, plan, call)
    plan = roles.find_times(table, plan, call, "time")
    traps = [i for i in _trap_columns(table.headings) if plan.roles[i] in ("", "effort")]
    may_be_traps = call["effort"] is None and "cpue" not in plan
    trap = [i for i in traps if may_be_traps and plan.columns("effort") in ([], [i])][:1]
    if "catch" not in plan or not (plan.columns("effort", "cpue") or by_trap or trap):
        cause = f"ignore={call['ignore']!r} leaves" if call["ignore"] else "The file has"
        raise InputError(
            f"{cause} no catch or no effort; name them with catch= and effort=."
        )

    table, plan = _data(
        table, plan, call, [i for i in plan.columns(*_MAIN) if i not in trap]
    )
    if by_trap or (may_be_traps and _has_row_a_trap(table, plan, trap)):
        if not plan.columns(*TIMES):
            raise InputError("Each row is one trap, so name their dates with time='...'.")
        call.warn(
            "Each row is taken as one trap haul, so the effort is the number of rows."
        )
        plan = plan.assign("trap", *traps, *plan.columns("effort")).settle(by_trap=True)
        plan = plan.choose(effort=None, layout="traps")
    return periods.settle(table, plan, call)


def _data(table: Table, plan: Plan, call: Call, amounts: list[int]) -> Part:
    """Only the wanted rows of data, each with a time."""
    table = rows.clean(table, plan, call, list(dict.fromkeys(amounts + plan.columns("cv"))))
    table, plan = selection.select(table, plan, call)
    table = rows.drop_subtotals(table, plan, call, amounts[0], plan.columns(*TIMES))
    for i in plan.columns(*TIMES):
        undated = table[i].where(cells.is_unknown)
        lost = (
            f"{plan.roles[amounts[0]]} of {np.nansum(table.values(amounts[0])[undated]):,g}"
        )
        advice = f"Their {lost} is in no total; time=False would keep it."
        table = rows.set_aside(table, call, undated, plan.roles[i], advice)
    if "catch" in plan:
        return doubts.in_one_unit(table, plan, call, "catch")
    return Part(table, plan)


def _one_or_all(
    table: Table, found: list[int], role: str, words: str, all_first: bool
) -> None:
    """Ask which of several columns has a role, if they could also have it together."""
    if len(found) > 1:
        names = [table.heading(i) for i in found]
        each: dict[str, Arguments] = {f"only {x!r}": {role: x} for x in names}
        every: dict[str, Arguments] = {words: {role: names}}
        doubt = f"The {role} could be in {table.name(*found)}."
        raise question(doubt, every | each if all_first else each | every)


def _find_catch(table: Table, plan: Plan, fits: dict[int, int]) -> Plan:
    """Of several columns of catches: the one that is their total, or those that the user adds."""
    # "Lobsters" beside "Catch (kg)" is the same catch, but beside "Crab catch" it is not.
    found = [i for i in sorted(fits) if fits[i] > 1 or max(fits.values()) < 3]
    whole = np.nansum([table.values(i) for i in found], axis=0)
    totals = [
        i for i in found if np.allclose(2 * np.nan_to_num(table.values(i)), whole, 0.01)
    ]
    found = totals if len(found) > 2 and len(totals) == 1 else found
    units = {frozenset(tokens(table.headings[i])) & _UNITS for i in found}
    are_alike = len(units) == 1 and 1 not in [fits[i] for i in found]
    _one_or_all(table, found, "catch", "add them up", are_alike)
    return roles.take(table, plan, "catch", found)


def _find_spent(table: Table, plan: Plan, call: Call) -> Plan:
    """The effort, the indices and their CVs."""
    if not plan.columns("effort", "cpue"):
        found, indices = roles.best(table, plan, "effort"), roles.best(table, plan, "cpue")
        if indices:  # a blank sheet has a column for each, of which one is filled in
            found = [i for i in found if table[i].sample]
        else:  # whatever its cells, so that they can be named
            found = found or [
                i for i in matches(table.headings, "effort") if i in plan.free
            ]
        plan = roles.take(table, plan, "effort", roles.only(table, found, "effort"))
    if "cpue" not in plan:
        plan = _find_indices(table, plan, roles.candidates(table, plan, "cpue"))
    return _find_cvs(table, plan, call)


def _find_indices(table: Table, plan: Plan, fits: dict[int, int]) -> Plan:
    """Every index, the likeliest first. If none is clearly the first, the user says."""
    serial = [i for i in fits if table.is_serial(i) and not table.says(i, "cpue")]
    found = [i for i in fits if i not in serial]
    if serial and not found and "effort" not in plan:
        raise InputError(
            f"Column {table.name(serial[0])} goes up by one, so it may only number the rows. Name "
            "the effort with effort='...', or the catch rate with cpue='...'."
        )
    if not found or ("effort" in plan and fits[found[0]] == 1):
        return plan  # an index of something else, such as the wind
    # A rate such as "kg per day" is the same catch again.
    ties = [i for i in found if fits[i] == fits[found[0]]]
    found = [i for i in found if i in ties or table.says(i, "cpue index indice indeks")]
    are_versions = any(table.says(i, _VERSIONS) for i in found)
    if are_versions or ties[1:]:
        words = "they are separate indices, and the first is the main one"
        _one_or_all(table, found, "cpue", words, not are_versions)
    return roles.take(table, plan, "cpue", found)


def _find_cvs(table: Table, plan: Plan, call: Call) -> Plan:
    """Each index's CV is the one that has its name, or else the one to its right."""
    indices = roles.given(table, call.but(cpue=plan.choices.get("cpue")), "cpue")
    if len(found := roles.given(table, call, "cv")) > len(indices):
        raise InputError(f"cv is {call['cv']!r}; give one for each index, in their order.")
    pairs, plan = (
        dict(zip(indices, found, strict=False)),
        roles.take(table, plan, "cv", found),
    )
    cvs = [] if found or not indices else sorted(roles.candidates(table, plan, "cv"))
    others = indices + [i for i in plan.columns("", "catch", "effort") if i not in cvs]
    for i in cvs:
        name = set(words(table.headings[i])) - {"cv"}
        named = [x for x in others if name and name <= set(words(table.headings[x]))]
        left = [
            x for x in others if x < i and (x in indices or fit(table.headings[x], "cpue"))
        ]
        if (owner := next(iter(named), max(left, default=indices[0]))) in indices:
            pairs.setdefault(owner, i)
    if pairs and set(pairs) == set(indices[: len(pairs)]):
        plan = roles.take(table, plan, "cv", [pairs[i] for i in indices if i in pairs])
    return plan.assign("cv", *pairs.values()).settle(
        indices={i: pairs.get(i) for i in indices}
    )


# Series with years of their own


def _series(table: Table, plan: Plan, call: Call, role: str) -> Part:
    """A table of catches, of indices or of CVs by year, whatever their headings."""
    plan = plan if "year" in plan else roles.find_times(table, plan, call, "time")
    if not plan.columns("year", "date"):
        raise InputError(
            f"With index=, each file needs one column of years, but the {role} file has "
            f"{table.name(*range(len(table.headings)))}."
        )
    numbers = [
        i for i in plan.free if table[i].share(cells.is_number) or table.in_percent(i)
    ]
    numbers = [i for i in numbers if table.headings[i]]
    fits = {i: x for i, x in roles.candidates(table, plan, role).items() if i in numbers}
    others = [
        i for i in numbers if not table.is_serial(i) and not table.says(i, "cv se sd")
    ]
    if role == "cv":
        plan = plan.assign(role, *numbers)
    elif call[role] is not None:
        plan = roles.take(table, plan, role, roles.given(table, call, role))
    else:
        find = _find_catch if role == "catch" else _find_indices
        plan = find(table, plan, fits or dict.fromkeys(others, 2))
    if role not in plan:
        raise InputError(f"Beside its years, the {role} file has no numbers; give {role}=.")
    plan = _find_cvs(table, plan, call) if role == "cpue" else plan
    return periods.settle(
        *_data(table, plan, call, plan.columns(role)), call.but(by="year")
    )


def _side_by_side(table: Table, call: Call) -> list[Part]:
    """SPiCT's obsC and obsI, each beside its own timeC or timeI."""
    at = {"".join(words(x)): i for i, x in enumerate(table.headings)}
    clocks = sorted(x for x in at if re.fullmatch(r"time(c|i\d*)", x))
    parts = []
    for clock in clocks if "timec" in at and clocks[1:] else ():
        role, time = "catch" if clock == "timec" else "cpue", at[clock]
        plan, own = roles.start(table, call).assign("year", time), call
        if (column := at.get(clock.replace("time", "obs"))) is not None:
            plan = plan.assign(CHOSEN, *plan.free).assign("", column)
            own = call.but(**{role: table.heading(column)})
            table.refuse(table[time].blank & ~table[column].blank, time, "it needs a year")
        part, plan = _series(table.take(~table[time].blank), plan, own, role)
        parts.append(Part(part, plan.choose(cpue=None) if clocks[2:] else plan))
    return parts


# One row a trap


def _trap_columns(row: Sequence[Cell]) -> list[int]:
    """The columns headed as one trap is: "Pot", "Trap no." or "Trap ID"."""
    return [
        i
        for i, found in enumerate(map(words, row))
        if any(fit(x, "trap") for x in found)
        and all(x in ("id", "nomor") or fit(x, "trap") or fit(x, "count") for x in found)
    ]


def _has_row_a_trap(table: Table, plan: Plan, trap: list[int]) -> bool:
    """Whether the file says which trap each row is, and not how many were hauled."""
    times, (column,) = plan.columns(*TIMES), trap or plan.columns("effort")
    is_shared = bool(times) and table.repeats(times).any()
    values = pd.Series(table.values(column))
    steps = values.groupby(table.groups(times)).diff().dropna()
    counts_up = steps.size >= (1 if trap else 3) and (steps == 1).mean() > 0.6
    counts_up = counts_up and fit(table.headings[column], "effort") < 4
    if (not is_shared and "effort" in plan) or not (trap or counts_up):
        return False
    if (
        trap
        and is_shared
        and (counts_up or table.says(column, "id") or values.isna().all())
    ):
        return True
    name = table.heading(column)
    doubt = f"Column {name!r} may say which trap each row is, or how many were hauled."
    raise question(doubt, {"which trap": {"layout": "traps"}, "how many": {"effort": name}})
