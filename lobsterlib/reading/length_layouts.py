"""The five layouts of lengths, and how each becomes one length a row."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, roles, rows
from lobsterlib.reading.cells import Cell, plain, text
from lobsterlib.reading.finding import anywhere, find_table, on_top
from lobsterlib.reading.headings import (
    EGGS,
    SEXES,
    UNSEXED,
    aside,
    fit,
    matches,
    says,
    words,
)
from lobsterlib.reading.length_classes import MIDDLE, spacing
from lobsterlib.reading.plan import IGNORED, TIMES, Part, Plan
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Table

Layout = Literal["animals", "long", "wide", "across", "columns"]
_SEX = re.compile(rf"\b({'|'.join(SEXES)})\b")


def one_length_a_row(call: Call) -> Part:
    """The file's rows of data, each with one length and at most one count."""
    layout, length = call["layout"], call["length"]
    finders = [anywhere(lambda row: next(iter(matches(row, "length", length)), None))]
    if length is None:
        finders += [on_top(partial(_first_column, layout)), anywhere(_beside_dates)]
    table = find_table(call["path"], call, finders, partial(_lacking, length), 1)
    plan, row = roles.start(table, call), table.headings
    if layout == "columns" or (layout is None and _is_columns(row)):
        return _from_columns(table, plan, call)
    # Beside a column of lengths, numbered columns are samples.
    classes = {i: x for i, x in _classes(row).items() if i in plan.free}
    beside = any(
        table[i].share(cells.is_length)
        for i in matches(row, "length", length)
        if i not in classes
    )
    if layout == "across" or (layout is None and _is_across(row) and not beside):
        return _from_across(table, plan, call, classes)

    plan = _others(table, _find_length(table, plan, call), call)
    plan = _find_counts(table, plan, call)
    counts = plan.columns("count")
    if not (counts and says(row[counts[0]], "raised elevado elevados expanded")):
        plan = _find_raising(table, plan, call)
    table = rows.clean(
        table, plan, call, plan.columns("count", "raising factor"), [plan["length"]]
    )
    return (
        _from_wide(table, plan, call)
        if plan.settings["layout"] == "wide"
        else Part(table, plan)
    )


def _lacking(length: str | None, _row: list[Cell]) -> str:
    if length is not None:
        return f"length is {length!r}, which is not among them."
    return (
        "No column of lengths was found: name it with length='...'. Or give layout='across' "
        "if the classes run across the page, or layout='columns' if every "
        "column holds single lengths."
    )


def _first_column(layout: Layout | None, row: list[Cell]) -> int | None:
    """Where the numbers start, if `row` heads classes or samples of single lengths."""
    if layout == "across" or (layout is None and _is_across(row)):
        return next(iter(_classes(row)), None)
    return 0 if layout == "columns" or (layout is None and _is_columns(row)) else None


def _beside_dates(row: Sequence[Cell]) -> int | None:
    """In a row of dates, the length column may have any heading or none."""
    last = max((i for i, cell in enumerate(row) if cell != ""), default=0)
    others = [
        i
        for i, x in enumerate(row[: last + 1])
        if not cells.is_date(x) and not rows.is_total(x)
    ]
    alone = len(others) == 1 and last > 0 and not cells.is_length(row[others[0]])
    return others[0] if alone and sum(map(cells.is_date, row)) > min(others[0], 1) else None


def _find_length(table: Table, plan: Plan, call: Call) -> Plan:
    # Of several columns that describe the same classes, their midpoints will do.
    middles = [
        i for i in roles.best(table, plan, "length") if says(table.headings[i], MIDDLE)
    ]
    if call["length"] is None and len(middles) == 1:
        return roles.take(table, plan, "length", "length", middles)
    plan = roles.find(table, plan, call, "length")
    if "length" in plan:
        return plan
    if (column := _beside_dates(table.headings)) in plan.free:
        return plan.assign("length", column or 0)
    cause = (
        f"ignore is {call['ignore']!r}, which leaves" if call["ignore"] else "The file has"
    )
    raise InputError(
        f"{cause} no column of lengths with numbers in it; name one with length='...'."
    )


def _others(table: Table, plan: Plan, call: Call) -> Plan:
    """The times and the sex, which go before the counts: a month headed M is not the males."""
    return roles.find(
        table, roles.find_times(table, plan, call, "date"), call, "sex", "sex_column"
    )


def _find_raising(table: Table, plan: Plan, call: Call) -> Plan:
    plan = roles.find(table, plan, call.but(raising=call["raising"] or None), "raising")
    found = plan.columns("raising")
    if call["raising"] is False:
        return plan.assign(IGNORED, *found).choose(raising=False if found else None)
    return plan.assign("raising factor", *found)


def _melted(
    table: Table, plan: Plan, call: Call, role: str, labels: dict[str, list[Cell]]
) -> Part:
    """With a row for each cell in the columns of `role`, and a column for each of their `labels`."""
    columns = plan.columns(role)
    for i in columns if role == "count" else ():
        table.amounts(i)  # while a fault can still be given its own column's name
    call.note(
        f"The {role}s are in {table.name(*columns[:1])} and {len(columns) - 1} more column(s)."
    )
    roles_now = (*plan.assign("chosen", *columns).roles, role, *labels)
    melted = Plan(roles_now, {**plan.settings, "made": len(plan.roles)}, plan.choices)
    return Part(table.melt(columns, role, labels), melted)


def _times(names: list[Cell], call: Call) -> dict[str, list[Cell]]:
    """The headings of samples as labels: years, dates, months, or only names."""
    if call["date"] is False or not any(names):
        return {}
    if all(map(_year, names)) and not (len(set(names)) == 1 and cells.is_date(names[0])):
        return {"year": [_year(x) or x for x in names]}
    tests = {"date": cells.is_date, "month": cells.month}
    return {
        next(
            (role for role, test in tests.items() if all(map(test, names))), "sample"
        ): names
    }


# A column of single lengths for each sample, as LBSPR has them


def _year(heading: Cell) -> str | None:
    """The year, or its number, in a heading such as 2019, X2019, 2019/20 or year1."""
    word, number = re.findall(r"([a-z]*)[ _.]?(.*)", plain(heading))[0]
    if word in ("", "x"):
        return number if cells.is_year(number) or cells.season(number) else None
    return number if fit(word, "year") and number.isdigit() else None


def _is_columns(row: Sequence[Cell]) -> bool:
    names = [x for x in row if x != ""]
    return (
        bool(names)
        and row[0] != ""
        and any(all(map(x, names)) for x in (_year, cells.is_written_date))
    )


def _from_columns(table: Table, plan: Plan, call: Call) -> Part:
    found = plan.free if call["length"] is None else roles.given(table, call, "length")
    found = [i for i in found if table.headings[i] != "" and not table.is_serial(i)]
    if not found:
        raise InputError(
            "layout is 'columns', but no column has both a heading and lengths."
        )
    plan = (
        plan.assign(IGNORED, *plan.free).assign("length", *found).settle(layout="columns")
    )
    plan = plan.choose(layout="columns", length=call["length"] and str(call["length"]))
    table = rows.clean(table, plan, call, found)
    table, plan = _melted(
        table, plan, call, "length", _times([table.headings[i] for i in found], call)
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
    is_labelled = len(_classes(row)) < len(row)  # or it could be a row of lengths
    return (
        is_labelled
        and len(starts) > 2
        and starts == sorted(starts)
        and starts[:2] != [1, 2]
    )


def _from_across(table: Table, plan: Plan, call: Call, found: dict[int, _Class]) -> Part:
    steps = np.diff(sorted({x.start for x in found.values()}))
    if not steps.size or not np.allclose(steps, steps[0]):
        raise InputError(
            "The classes across the page must be two or more, in equal steps; add the empty "
            "ones, or join the narrow ones."
        )
    plan, row = plan.assign("count", *found).settle(layout="across"), table.headings
    plan = plan.assign(
        IGNORED, *(i for i in plan.free if rows.is_total(row[i]) or fit(row[i], "length"))
    )
    if odd := [
        i
        for i in plan.free
        if min(found) < i < max(found) or re.search(r"\d", text(row[i]))
    ]:
        raise InputError(
            f"The heading {table.name(odd[0])} stands among classes but is not one; correct it, "
            f"or give ignore={table.name(odd[0])}."
        )
    sexes: list[Cell] = [SEXES.get(x.prefix, "") for x in found.values()]
    if any(
        says(x, "nsamp nsamps fltsvy inputn") or plain(x) in ("fltsvy", "inputn")
        for x in row
    ):
        if not any(sexes) and len(found) == 2 * (steps.size + 1):
            sexes = ["female" if i <= steps.size else "male" for i in range(len(found))]
        # Its sample size is a weight. With columns for each sex, its sex says which are filled.
        spare = ("nsamp", "nsamps", "inputn", *(("sex", "gender") if all(sexes) else ()))
        plan = plan.assign(
            IGNORED, *(i for i in plan.free if plain(row[i]) in spare)
        ).settle(position="lower")
        call.note("As in Stock Synthesis, each class is headed by its lower edge.")
    plan = _find_raising(table, _others(table, plan, call), call).choose(layout="across")
    table = rows.clean(table, plan, call, plan.columns("count", "raising factor"))
    first = np.nan_to_num([table.values(i)[0] for i in found])
    if np.isclose(first.sum(), 1, atol=0.01) or (
        np.isclose(first.sum(), 100, atol=0.5) and (first % 1).any()
    ):
        call.warn("The rows hold shares and not counts, so every sample weighs the same.")
    labels: dict[str, list[Cell]] = {"length": [x.label for x in found.values()]}
    return _melted(
        table,
        plan,
        call,
        "count",
        labels | ({"sex": sexes} if all(sexes) and "sex" not in plan else {}),
    )


# Counts beside a column of lengths


def _sample(heading: Cell) -> tuple[Cell, str]:
    """A heading such as "Jan 2024 males" as its date and its sex, if it names one."""
    name = plain(heading).replace("_", " ")
    if name in UNSEXED:
        return "", "unknown"
    if len(found := _SEX.findall(name)) == 1:
        rest = _SEX.sub("", name).replace("()", "").strip()
        if cells.is_date(rest):
            return rest, found[0]
        if all(fit(x, "count") for x in words(rest)) and (
            len(found[0]) > 1 or "(" not in name
        ):
            return "", found[0]
    return heading, ""


def _top(table: Table, column: int) -> Floats:
    return table.values(column)[:200]


def _in_order(lengths: Floats) -> bool:
    """Whether lengths mostly run one way, as classes do and single animals do not."""
    up, down = (np.diff(lengths) > 0).sum(), (np.diff(lengths) < 0).sum()
    return bool(max(up, down) >= 0.7 * (up + down))


def _in_runs(values: Floats) -> bool:
    """Whether the values above 1 are repeated down the rows, as a trip's or a site's are."""
    repeated = (np.diff(values) == 0)[values[1:] > 1]
    return bool(repeated.size > 2 and repeated.mean() > 0.7)


def _sample_columns(table: Table, plan: Plan) -> list[int]:
    """The columns that are headed by a time or a sex."""
    free, lengths = {i: table.headings[i] for i in plan.free}, _top(table, plan["length"])
    samples = {i: _sample(x) for i, x in free.items()}
    sexed = [i for i, (_, sex) in samples.items() if sex]
    if sexed and all(len(plain(free[i])) == 1 for i in sexed):
        # One letter may be the month or the fleet, unless it stands alone beside classes.
        # So may several, and counts by sex beside unsorted lengths have empty cells.
        alone = len(free) == 1 and not (np.diff(lengths) <= 0).any()
        is_tally = _in_order(lengths) or not any((_top(table, i) > 0).all() for i in sexed)
        sexed = sexed if (is_tally if sexed[1:] else alone) else []
    undated = [
        i
        for i, x in free.items()
        if cells.month(x) or cells.season(x) or re.fullmatch(r"x?(19|20)\d\d", plain(x))
    ]
    # 2001-02 is a month, unless every column is such a season.
    is_lone = len(undated) == 1 and (len(free) > 1 or cells.is_date(free[undated[0]]))
    if is_lone or any(cells.is_date(free[i]) for i in free if i not in undated):
        undated = []
    dated = [i for i, (when, _) in samples.items() if cells.is_date(when)]
    return (
        undated
        or dated
        or (sexed if any(samples[i][1] != "unknown" for i in sexed) else [])
    )


def _find_counts(table: Table, plan: Plan, call: Call) -> Plan:
    """The layout, and its columns of counts."""
    layout, sizes = call["layout"], plan["length"]
    if call["count"] is not None and layout != "animals":
        found = roles.given(table, call, "count")
        return roles.take(table, plan, "count", "count", found).settle(
            layout="wide" if found[1:] else "long"
        )
    wide = _sample_columns(table, plan)
    others = [
        i
        for i in plan.free
        if i not in wide
        and table.headings[i] != ""
        and not rows.is_total(table.headings[i])
    ]
    if layout == "wide":
        wide += [
            i
            for i in others
            if aside(table.headings[i]) != "measure"
            and (table[i].share(cells.is_number) or not table[i].sample)
        ]
        if not wide:
            raise InputError("layout is 'wide', but there is no column beside the lengths.")
    elif layout is None and wide:
        if odd := [i for i in others if re.search(r"\d", text(table.headings[i]))]:
            raise InputError(
                f"The heading {table.name(odd[0])} stands among dates but is not one; correct "
                "it, or give layout='wide' and date=False to pool every column."
            )
        # Under dates, 1, 2, 3 may number the rows. Counts would thin out towards their ends.
        values = np.array([_top(table, i) for i in wide])
        is_even = (values > 0).any() and 10 * np.nanmin(values) > np.nanmax(values)
        if is_even and table.is_serial(sizes) and not fit(table.headings[sizes], "length"):
            raise question(
                f"Column {table.name(sizes)} may only number the rows.",
                ("the other columns hold single lengths", {"layout": "columns"}),
                ("they hold counts", {"layout": "wide"}),
            )
    if wide and layout in (None, "wide"):
        return plan.assign("count", *wide).settle(layout="wide")
    plan = plan if layout == "animals" else roles.find(table, plan, call, "count")
    if "count" not in plan and layout == "long":
        raise InputError("layout is 'long', but no count was found; name it with count=.")
    if (
        "count" in plan
        and layout is None
        and (doubt := _not_counts(table, plan["count"], sizes))
    ):
        raise question(
            f"Column {table.name(plan['count'])} {doubt} and not count them.",
            ("each row is one animal", {"layout": "animals"}),
            ("they are counts", {"layout": "long"}),
        )
    return plan.settle(layout="long" if "count" in plan else "animals")


def _not_counts(table: Table, column: int, sizes: int) -> str | None:
    """Why a column that is headed like counts may hold something else."""
    values, lengths = _top(table, column), _top(table, sizes)
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    is_unsorted = (np.diff(lengths) < 0).any() and (np.diff(lengths) > 0).any()
    is_vague = says(table.headings[column], "n no num number numero")
    if (values.size > 3 and (values[:6] == np.arange(values[:6].size) + 1).all()) or (
        is_vague and is_unsorted and steps.size > 1 and (steps == 1).mean() > 0.6
    ):
        return "goes up by one, so it may number the animals"
    if steps.size > 3 and not _in_order(lengths) and _in_runs(values):
        return "stays the same from row to row, so it may describe the animals' sample"
    return None


def _from_wide(table: Table, plan: Plan, call: Call) -> Part:
    headings = [table.headings[i] for i in plan.columns("count")]
    names, sexes = map(list, zip(*map(_sample, headings), strict=True))
    labels = {
        role: x
        for role, x in _times(names, call).items()
        if role not in plan or role == "sample"
    }
    dated = [*map(cells.is_date, names)]
    if "sample" in labels and any(dated) and not all(dated):
        raise InputError(
            f"The heading {cells.quote(headings[dated.index(False)])} is not a date like the others; "
            "correct it, or give date=False."
        )
    if any(sexes) and "sex" not in plan:
        labels.pop("sample", None)
        labels["sex"] = [
            sex or heading for sex, heading in zip(sexes, headings, strict=True)
        ]
    plan = plan.assign(IGNORED, *filter(table.is_serial, plan.free))
    if "date" in labels:
        plan = plan.assign(IGNORED, *plan.columns(*TIMES)).choose(date=None)
    return _melted(
        table, plan.settle(counted=[*map(text, headings)]), call, "count", labels
    )


def _count_like(table: Table, plan: Plan) -> Iterator[tuple[int, Floats]]:
    """The unused columns of numbers that neither heading nor values rule out as counts."""
    steps = np.diff(lengths := table.values(plan["length"]))
    # Classes run one way in equal steps, though the empty ones may be left out.
    is_grid = (
        "count" not in plan and steps.size > 1 and abs(np.sign(steps).sum()) == steps.size
    )
    is_grid = is_grid and np.isclose(abs(steps), spacing(lengths)).mean() >= 0.5
    for i in plan.free:
        heading, values = table.headings[i], table.values(i)
        has_unit = re.search(r"[(\[](mm|cm|m|k?g|lbs?|%)[)\]]", plain(heading))
        is_known = (aside(heading) or fit(heading, "length")) and not says(
            heading, f"count cnt n {EGGS}"
        )
        is_known = aside(heading) == "measure" if is_grid else is_known
        if (
            has_unit
            or is_known
            or rows.is_total(heading)
            or table[i].share(cells.is_number) <= 0.5
        ):
            continue
        changes = np.diff(known := values[values >= 0])
        if not changes.any() or (
            not (is_grid and heading) and (changes[:20] == 1).mean() > 0.8
        ):
            continue
        # A value that stays the same from row to row describes a sample, unless it is 0 or 1.
        if (
            "made" in plan.settings
            or (changes == 0).mean() <= 0.6
            or ((known <= 1).mean() >= 0.5 and not _in_runs(known))
        ):
            yield i, values


def account_for_counts(table: Table, plan: Plan, call: Call) -> Plan:
    """Ask about every unused column that could count the animals, all at once."""
    layout, sizes = plan.settings["layout"], plan["length"]
    if (
        call["layout"]
        or call["count"] is not None
        or layout not in ("animals", "long", "wide")
    ):
        return plan
    lengths = table.values(sizes)
    is_table = layout != "animals" or not np.isfinite(lengths).all() or _is_table(lengths)
    found = [
        i
        for i, values in _count_like(table, plan)
        if (is_table and (layout != "long" or np.unique(values).size > 2))
        or (layout == "animals" and _may_count(lengths, values))
    ]
    if layout == "long":  # beside known counts, codes of 0, 1 and 2 are something else
        found = [
            i
            for i in found
            if says(table.headings[i], "raised") or not (table.values(i) % 1 > 0).any()
        ]
        found = [
            i
            for i in found
            if np.corrcoef(
                np.nan_to_num(
                    [
                        table.values(i),
                        table.values(plan["count"]) + np.arange(len(table)) * 1e-9,
                    ]
                )
            )[0, 1]
            > 0.5
        ]
    if found:
        names = [table.heading(i) for i in found]
        used = plan.settings.get("counted") or [
            table.heading(i) for i in plan.columns("count")
        ]
        ignore = ("it is something else", {"ignore": names if names[1:] else names[0]})
        each = [(f"{x!r} has the counts", {"count": x}) for x in names if layout != "wide"]
        every = [("add them all up", {"count": used + names})] if (used + names)[1:] else []
        answers = (
            [ignore, *each, *every]
            if layout == "long" or (names[1:] and not is_table)
            else [*every, *each, ignore]
        )
        raise question(
            f"Column {table.name(*found)} may count the animals of each length.", *answers
        )
    if layout == "animals" and says(table.headings[sizes], MIDDLE):
        raise InputError(
            f"Column {table.name(sizes)} looks like classes, but no counts were found. Name them "
            "with count=, or give layout='animals' for single lengths."
        )
    return plan


def _is_table(lengths: Floats) -> bool:
    """Whether lengths are in order, or in coarse steps, as the rows of a table of counts are."""
    is_coarse = np.unique(lengths).size > 2 and spacing(lengths) >= 2
    return is_coarse or (np.count_nonzero(np.diff(lengths)) > 1 and _in_order(lengths))


def _may_count(lengths: Floats, values: Floats) -> bool:
    """Whether numbers beside unsorted lengths are like a tally.

    Codes are often 0, weights rise with length, and a tally gives each length once or
    has small numbers and large.
    """
    lengths, values = lengths[values >= 0], values[values >= 0]
    if (
        (values % 1).any()
        or values.max() <= 1
        or (values == 0).mean() > 0.2
        or not np.ptp(lengths)
    ):
        return False
    each_once = np.unique(lengths).size == lengths.size
    are_names = np.unique(values).size > 0.9 * values.size and not each_once
    is_spread = values.max() >= 3 * values.min() or values.min() == 1
    return bool(is_spread and not are_names and np.corrcoef(lengths, values)[0, 1] < 0.7)
