"""Tag returns: one row a return, or sightings to be paired by tag number."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, doubts, files, length_classes, roles, rows
from lobsterlib.reading.cells import Cell, listing, plain, text
from lobsterlib.reading.finding import anywhere, find_table
from lobsterlib.reading.headings import fit, matches, says, tokens
from lobsterlib.reading.plan import IGNORED, TIMES, Part, Plan, as_frame, read
from lobsterlib.reading.questions import Call, question, several
from lobsterlib.reading.table import Table

_STAGES = {
    "release": "release releases released rel tagging tagged initial first start mark marked marking "
    "liberacion liberaciones marcaje marcado inicial marquage initiale soltura marcacao awal lepas",
    "recapture": "recapture recaptures recaptured recap rec return returns returned recovery final last "
    "second end recaptura recapturas finale akhir",
}
_DAYS = {"days": 1, "weeks": 7, "months": 365.25 / 12, "years": 365.25}
_TIME_UNITS = {
    "days": "day days dias jours hari dal",
    "weeks": "week weeks semanas semaines minggu",
    "months": "month months meses mois bulan",
    "years": "year years yr yrs anos ans annees tahun",
}
_ADVICE = (
    "Name the two lengths with released='...' and recaptured='...'. Or, if each row is one "
    "sighting, give tag='...', length='...' and date='...'."
)


def read_tags(
    path: files.Source,
    *,
    recaptures: files.Source = None,
    tag: str | Sequence[str] | None = None,
    released: str | None = None,
    recaptured: str | None = None,
    increment: str | None = None,
    release_date: str | None = None,
    recapture_date: str | None = None,
    liberty: str | None = None,
    time_unit: Literal["days", "weeks", "months", "years"] | None = None,
    length: str | None = None,
    date: str | None = None,
    sex: str | Sequence[str] | None = None,
    sex_column: str | None = None,
    sex_codes: Mapping[object, str] | None = None,
    where: Mapping[str, object] | None = None,
    ignore: str | Sequence[str] | None = None,
    missing: object = None,
    duplicates: Literal["keep", "drop"] | None = None,
    outliers: Literal["keep", "drop"] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | Sequence[str] | None = None,
) -> pd.DataFrame:
    """Read tag returns, for `fit_tag_growth`.

    A row may be one return, with both its lengths. Or it may be one sighting, and then each
    tag's first sighting is paired with its last. Arguments that are not described here are
    as in `read_lengths`.

    Parameters
    ----------
    recaptures
        A second file, when `path` has only the releases. For two sheets of one workbook,
        give both names to `sheet`, the releases first.
    released, recaptured, increment
        The headings of a return's two lengths, or of the first and the growth since.
    release_date, recapture_date, liberty
        The headings of its two dates, or of its time at liberty.
    time_unit
        The unit of times that are not dates.
    tag, length, date
        The headings of a sighting's tag number, length and date. Several headings in `tag`,
        such as a colour and a number, name the tag together.

    Returns
    -------
    DataFrame
        The lengths ``released`` and ``recaptured``, the ``years`` between them, and ``tag``
        and ``sex`` if the file has them.

    Examples
    --------
    >>> read_tags(b"Tag,Date,CL\\nA1,2021-01-01,70\\nA2,2021-01-01,82\\nA1,2025-01-01,118")
      tag  released  recaptured  years
    0  A1      70.0       118.0    4.0
    """
    given = dict(locals())
    if time_unit is not None:
        _checks.choice("time_unit", time_unit, tuple(_DAYS))
    return as_frame(*read("read_tags", given, _plan, _build, ["recaptures"]))


def _stage(heading: Cell) -> tuple[float, str]:
    """A heading's place, from release to recapture, and its other words: L1 comes before L2."""
    found = tokens(heading)
    rest = [
        x
        for x in found
        if not says(x, " ".join(_STAGES.values()) + " at") and not x.isdigit()
    ]
    if says(heading, _STAGES["recapture"]):
        return math.inf, " ".join(rest)
    number = next((float(x) for x in found if x.isdigit()), 0.5)
    return -math.inf if says(heading, _STAGES["release"]) else number, " ".join(rest)


def _is_length(heading: Cell) -> int:
    """How well a heading fits a length at release or recapture."""
    place, rest = _stage(heading)
    is_bare = rest in ("", "l", "mm", "cm", "l mm", "l cm") and place != 0.5
    return (
        0
        if fit(heading, "increment")
        else min(fit(rest, "length"), 2) or int(is_bare and not cells.is_number(heading))
    )


def _key(call: Call, row: list[Cell]) -> int | None:
    named = [
        i
        for x in ("released", "recaptured", "length")
        if call[x]
        for i in matches(row, "", call[x])
    ]
    return next(
        iter(
            named
            or [
                i
                for i, x in enumerate(row)
                if _is_length(x) and sum(y != "" for y in row) > 2
            ]
        ),
        None,
    )


def _plan(call: Call) -> list[Part]:
    sheets = several(call["sheet"])
    by_name = [
        [x.sheet for x in call["path"] if says(x.sheet or "", words)]
        for words in _STAGES.values()
    ]
    if not sheets and not call["recaptures"] and all(len(x) == 1 for x in by_name):
        sheets = list(dict.fromkeys(x[0] for x in by_name))
    sources = [(call["path"], x) for x in sheets or [None]]
    sources += [(call["recaptures"], None)] if call["recaptures"] else []
    finders = [anywhere(lambda row: _key(call, row))]
    tables = [
        find_table(grids, call.but(sheet=x), finders, lambda _: _ADVICE, 1)
        for grids, x in sources
    ]
    if tables[1:]:
        parts = [
            _sightings(x, _within(x, call, tables, stage))
            for x, stage in zip(
                tables, ["release", *["recapture"] * len(tables)], strict=False
            )
        ]
        named = dict.fromkeys(["tag", "length", "date", "sex_column"]) | {
            "sheet": sheets if sheets[1:] else tables[0].sheet
        }
        parts = [Part(table, plan.choose(**named)) for table, plan in parts]
    else:
        parts = [_returns(tables[0], call) or _sightings(tables[0], call)]
    _ask_about_pairs(parts, call)
    return parts


def _within(table: Table, call: Call, tables: list[Table], stage: str) -> Call:
    """The arguments for one of two tables, whose headings need not be alike."""
    own = {
        "length": call["released" if stage == "release" else "recaptured"],
        "date": call[f"{stage}_date"],
    }
    for name in "tag", "length", "date", "sex_column":
        is_elsewhere = call[name] and any(
            matches(x.headings, "", call[name]) for x in tables
        )
        is_here = call[name] and matches(table.headings, "", call[name])
        own[name] = own.get(name) or (None if is_elsewhere and not is_here else call[name])
    return rows.within(table, call, tables).but(**own)


def _lengths(table: Table, plan: Plan) -> list[int]:
    """The columns that are most like lengths, from release to recapture."""
    fits = {
        i: _is_length(table.headings[i])
        for i in plan.free
        if table[i].share(cells.is_length) >= 0.5
    }
    found = [i for i, x in fits.items() if x == max(fits.values()) > 0]
    found = (
        found
        if found[1:]
        else [
            i
            for i, x in fits.items()
            if x and (i in found or _stage(table.headings[i])[0] != 0.5)
        ]
    )
    return sorted(found, key=lambda i: _stage(table.headings[i])[0])


def _begin(table: Table, call: Call) -> Plan:
    plan = roles.find(table, roles.start(table, call), call, "sex", "sex_column")
    if call["tag"] is not None:
        return roles.take(table, plan, "tag", "tag", roles.given(table, call, "tag"))
    found = [
        i
        for i in roles.best(table, plan, "tag")
        if not table[i].share(cells.is_written_date) > 0.9
    ]
    found = [
        i
        for i in found
        if not any(
            fit(x, role) for x in tokens(table.headings[i]) for role in (*TIMES, "length")
        )
    ]
    return roles.take(table, plan, "tag", "tag", roles.only(table, found, "tag", "tag"))


def _returns(table: Table, call: Call) -> Part | None:
    """The plan of a table in which each row is a return, if it is one."""
    if call["length"] is not None:
        return None
    plan = _begin(table, call)
    for role in "released", "recaptured", "increment", "liberty":
        plan = roles.find(table, plan, call, role) if call[role] is not None else plan
    found = _lengths(table, plan)
    places = {i: _stage(table.headings[i])[0] for i in found}
    if (
        len(found) > 1
        and len(set(places.values())) == 1
        and not plan.columns("released", "recaptured")
    ):
        if (
            "tag" in plan
            and table[plan["tag"]].distinct.size < len(table)
            and len(set(table.headings)) == len(table.headings)
        ):
            return None
        first, second = (table.heading(i) for i in found[:2])
        raise question(
            f"It is not clear which of {table.name(*found)} is the length at release.",
            (f"{first!r} is", {"released": first, "recaptured": second}),
            (f"{second!r} is", {"released": second, "recaptured": first}),
        )
    for role in "released", "recaptured":
        if role not in plan and not (role == "recaptured" and "increment" in plan):
            free = [i for i in found if i in plan.free]
            place = (
                places[
                    free[-1 if role == "recaptured" and math.inf in places.values() else 0]
                ]
                if free
                else 0
            )
            plan = roles.take(
                table,
                plan,
                role,
                role,
                roles.only(
                    table, [i for i in free if places[i] == place], f"length {role}", role
                ),
            )
    plan = (
        plan
        if plan.columns("recaptured", "increment")
        else roles.find(table, plan, call, "increment")
    )
    if "released" not in plan or not plan.columns("recaptured", "increment"):
        return None
    plan = _find_liberty(table, plan, call)
    amounts = plan.columns("increment", "liberty")
    table = rows.clean(
        table, plan, call.but(), amounts, plan.columns("released", "recaptured")
    )
    return _data(table, plan, call)


def _find_liberty(table: Table, plan: Plan, call: Call) -> Plan:
    """The time at liberty if it is in days; or else the two dates, if there are two."""
    if "liberty" in plan:
        return plan
    stated = [
        i
        for i in roles.best(table, plan, "liberty")
        if math.isfinite(_stage(table.headings[i])[0])
    ]
    in_days = [i for i in stated if says(table.headings[i], _TIME_UNITS["days"])]
    dated, places = plan.assign(IGNORED, *stated), [_stage(x)[0] for x in table.headings]
    times = [i for i in dated.free if _is_time(table, i)]
    order = sorted({places[i] for i in times})
    for stage, place in zip(
        _STAGES,
        [*order[:1], *(order[-1:] if math.inf in order[1:] else order[1:2])] + [None] * 2,
        strict=False,
    ):
        dated = _find_times(
            table, dated, call, stage, [i for i in times if places[i] == place]
        )
    has_dates = all(
        any(x.startswith(f"{stage} ") for x in dated.roles) for stage in _STAGES
    )
    is_given = call["release_date"] or call["recapture_date"]
    if has_dates and (is_given or not (in_days or (stated and _counted(dated)))):
        return dated
    if not stated:
        raise InputError(
            "No time at liberty was found. Name it with liberty='...', or the two dates with "
            "release_date='...' and recapture_date='...'."
        )
    return roles.take(table, plan, "liberty", "liberty", (in_days or stated)[:1])


def _is_time(table: Table, index: int) -> bool:
    rest = _stage(table.headings[index])[1]
    is_headed = rest in ("t", "tag t") or any(
        fit(rest.removeprefix("tag "), x) for x in TIMES
    )
    return is_headed or table[index].share(cells.is_written_date) > 0.5


def _find_times(
    table: Table, plan: Plan, call: Call, stage: str, columns: list[int]
) -> Plan:
    """One stage's date, or its year, month and day, or its time as a number."""
    argument = f"{stage}_date" if stage else "date"
    headings = [_stage(x)[1].removeprefix("tag ") for x in table.headings]
    if call[argument] is not None:
        columns = roles.given(table, call, argument)
    bare = replace(table, headings=tuple("time" if x in ("t", "") else x for x in headings))
    own = Plan(tuple("" if i in columns else IGNORED for i in range(len(headings))))
    dates = [i for i in columns if table[i].share(cells.is_written_date) > 0.5]
    roles.only(table, dates, f"{stage} date".strip(), argument)
    own = (
        own.assign("date", *dates)
        if dates
        else roles.find_times(bare, own, Call({}), "time")
    )
    found = {x: own[x] for x in TIMES if x in own} or dict(
        zip(["day"], columns, strict=False)
    )
    for role, i in found.items():
        is_serial = (
            role == "day"
            and len(found) == 1
            and table[i].share(lambda x: cells.number(x) > 20_000) > 0.5
        )
        role = f"{stage} {'date' if is_serial else role}".strip()
        plan = (
            plan.assign(role, i)
            if found.keys() - {role.rpartition(" ")[2]} and not is_serial
            else roles.take(table, plan, role, argument, [i])
        )
    return plan


def _counted(plan: Plan) -> list[int]:
    """The columns of times that are numbers of days, years or the like, and not dates."""
    stages = [
        x
        for x in ("", "release ", "recapture ")
        if (f"{x}date" not in plan and f"{x}month" not in plan.roles)
        or (f"{x}month" in plan and f"{x}year" not in plan)
    ]
    return plan.columns("liberty", *(x + role for x in stages for role in TIMES[1:]))


def _sightings(table: Table, call: Call) -> Part:
    """The plan of a table in which each row is one sighting of a tag."""
    plan = _begin(table, call)
    found = (
        _lengths(table, plan)
        if call["length"] is None
        else roles.given(table, call, "length")
    )
    found = [
        i
        for i in found
        if _stage(table.headings[i])[0] == _stage(table.headings[found[-1]])[0]
    ]
    plan = roles.take(
        table, plan, "length", "length", roles.only(table, found, "length", "length")
    )
    times = [i for i in plan.free if _is_time(table, i)]
    last = max((_stage(table.headings[i])[0] for i in times), default=0)
    plan = _find_times(
        table, plan, call, "", [i for i in times if _stage(table.headings[i])[0] == last]
    )
    if "tag" not in plan or "length" not in plan or not plan.columns(*TIMES):
        raise InputError(
            f"The headings are {table.name(*range(len(plan.roles)))}. {_ADVICE}"
        )
    events = [
        i
        for i in plan.free
        if table[i].share(lambda x: says(x, " ".join(_STAGES.values()))) > 0.9
    ]
    plan = plan.assign("event", *events[:1])
    table = rows.fill_down(rows.clean(table, plan, call, [], [plan["length"]]), call, [])
    table = rows.set_aside(
        table, call, table[plan.columns("tag")[-1]].where(cells.is_blank), "tag"
    )
    return _data(table, plan, call)


def _data(table: Table, plan: Plan, call: Call) -> Part:
    table, plan = rows.select(table, roles.settle_dates(table, plan, call), call)
    table = doubts.duplicates(table, call, plan.columns("tag"), None)
    for i in plan.columns("released", "recaptured", "length"):
        table = doubts.stray_lengths(table, call, i)
    doubts.groups(table, plan, call)
    if counted := _counted(plan):
        heading, values = table.heading(counted[0]), table.values(counted[-1])
        said = [x for x, words in _TIME_UNITS.items() if says(heading, words)]
        unit = call["time_unit"] or (
            "years"
            if table[counted[0]].share(cells.is_year) == 1
            else next(iter(said), None)
        )
        if unit is None:
            likely = (
                "days"
                if np.nanmax(values, initial=0) > 100 or not (values % 1 > 0).any()
                else "years"
            )
            raise question(
                f"Column {heading!r} does not give its unit of time.",
                *(
                    (f"it is in {x}", {"time_unit": x})
                    for x in sorted(_DAYS, key=likely.__ne__)
                ),
            )
        plan = plan.settle(time_unit=unit)
    return Part(roles.name_sexes(table, plan, call), plan)


def _ask_about_pairs(parts: Sequence[Part], call: Call) -> None:
    """Ask about a tag that was released twice, and a recapture that comes before its release."""
    if "length" in parts[0].plan and call["duplicates"] is None:
        seen = _seen(parts)
        if twice := [
            *map(
                repr,
                seen["tag"][
                    seen["is_release"] & seen.duplicated(["key", "is_release"])
                ].unique(),
            )
        ]:
            raise question(
                f"The tags {listing(twice)} were released more than once.",
                (
                    "leave them out, since a number may have been used again",
                    {"duplicates": "drop"},
                ),
                ("each is one animal", {"duplicates": "keep"}),
            )
    backwards = _pairs(parts, Call(call.arguments)).query("years < 0")
    if len(backwards) and call["outliers"] != "drop":
        raise question(
            f"The recapture comes before the release in row(s) {listing(backwards['row'].tolist())}. "
            "If a date is a slip, correct the file.",
            ("leave them out", {"outliers": "drop"}),
        )


# From the plan to the result


def _days(table: Table, plan: Plan, stage: str) -> Floats:
    """A stage's time, in days from 1970 if it is a date or a year."""
    if (dates := roles.dates(table, plan, stage)) is not None:
        return np.where(np.isnat(dates), np.nan, dates.astype(float))
    index = plan.columns(*(stage + x for x in TIMES[1:]))[0]
    start = 1970 if table[index].share(cells.is_year) == 1 else 0
    return (table.numbers(index) - start) * _DAYS[plan.settings["time_unit"]]


def _about(table: Table, plan: Plan) -> pd.DataFrame:
    """Each row's number, tag and sex."""
    frame = pd.DataFrame({"row": table.lines})
    if "tag" in plan:
        frame["tag"] = [
            " ".join(x)
            for x in zip(*(table[i].each(text) for i in plan.columns("tag")), strict=True)
        ]
    if "sex" in plan:
        frame["sex"] = table[plan["sex"]].each(text)
    return frame


def _seen(parts: Sequence[Part]) -> pd.DataFrame:
    """Every sighting in time order, with any release first."""
    frames = []
    for i, (table, plan) in enumerate(parts):
        is_release = (
            table[plan["event"]].where(lambda x: _stage(x)[0] == -math.inf)
            if "event" in plan
            else i == 0 < len(parts) - 1
        )
        length = length_classes.ends(table, plan["length"])[0]
        frames.append(
            _about(table, plan).assign(
                length=length, day=_days(table, plan, ""), is_release=is_release
            )
        )
    seen = pd.concat(frames, ignore_index=True)
    # A spreadsheet drops the zeros of 007.
    seen["key"] = [plain(x).lstrip("0") for x in seen["tag"]]
    return seen.sort_values(["is_release", "day"], ascending=[False, True], kind="stable")


def _pairs(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    """One row a return, with NaN for whatever is unknown."""
    table, plan = parts[0]
    if "length" not in plan:
        first = length_classes.ends(table, plan["released"])[0]
        if "liberty" in plan:
            days = table.numbers(plan["liberty"]) * _DAYS[plan.settings["time_unit"]]
        else:
            days = _days(table, plan, "recapture ") - _days(table, plan, "release ")
        second = (
            first + table.numbers(plan["increment"])
            if "recaptured" not in plan
            else length_classes.ends(table, plan["recaptured"])[0]
        )
        return _about(table, plan).assign(
            released=first, recaptured=second, years=days / 365.25
        )
    seen = _seen(parts)
    if call["duplicates"] == "drop":
        twice = seen["is_release"].groupby(seen["key"]).transform("sum") > 1
        if twice.any():
            call.warn(
                f"Left out {seen['key'][twice].nunique():,} tag(s) that were released more than once."
            )
        seen = seen[~twice]
    sexes = (
        seen["sex"].mask(seen["sex"] == "unknown").groupby(seen["key"]).first()
        if "sex" in seen
        else None
    )
    if (unknown := seen[["length", "day"]].isna().any(axis=1)).any():
        call.warn(f"Set aside {unknown.sum():,} sighting(s) with no length or no date.")
    tags = seen[~unknown].groupby("key", sort=False)
    first, last, is_back = tags.first(), tags.last(), tags.size() > 1
    if seen["is_release"].any() and (
        strays := int((~is_back & ~first["is_release"]).sum())
    ):
        call.warn(f"{strays:,} recaptured tag(s) have no release to be paired with.")
    call.note(
        f"{is_back.sum():,} of {is_back.size:,} tags were seen again. Each one's first sighting is paired with its last."
    )
    pairs = last[["row"]].assign(
        tag=first["tag"],
        released=first["length"],
        recaptured=last["length"],
        years=(last["day"] - first["day"]) / 365.25,
    )
    return (pairs if sexes is None else pairs.assign(sex=sexes.fillna("unknown")))[
        is_back
    ].reset_index(drop=True)


def _build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    pairs = _pairs(parts, call)
    if (wanted := roles.of_sex(pairs.get("sex"), call)) is not None:
        pairs = pairs[wanted]
    is_whole = pairs[["released", "recaptured", "years"]].notna().all(axis=1)
    for rows_left, why in (
        (~is_whole, "a length or a time is unknown"),
        (is_whole & (pairs["years"] <= 0), "no time at liberty"),
    ):
        if rows_left.any():
            call.warn(
                f"Set aside {rows_left.sum():,} row(s), {listing(pairs['row'][rows_left].tolist())}: {why}."
            )
    pairs = pairs[is_whole & (pairs["years"] > 0)]
    if pairs.empty:
        raise InputError(
            "No animal has two lengths with time between them; check the tag numbers and the columns."
        )
    return pairs.filter(["tag", "sex", "released", "recaptured", "years"]).reset_index(
        drop=True
    )
