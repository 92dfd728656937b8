"""Tag returns: one row a return, or sightings to be paired by tag number."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib.errors import InputError
from lobsterlib.reading import (
    cells,
    doubts,
    files,
    roles,
    rows,
    selection,
    sexes,
    tag_pairs,
)
from lobsterlib.reading.cells import Cell, listing
from lobsterlib.reading.finding import anywhere, find_table
from lobsterlib.reading.headings import TIMES, fit, matches, says, tokens
from lobsterlib.reading.plan import IGNORED, Part, Plan, as_frame, read
from lobsterlib.reading.questions import Arguments, Call, Question, question, several
from lobsterlib.reading.table import Table

_STAGES = {
    "release": "release releases released rel tagging tagged initial first start mark marked "
    "marking liberacion liberaciones marcaje marcado inicial marquage initiale soltura marcacao "
    "awal lepas",
    "recapture": "recapture recaptures recaptured recap rec return returns returned recovery final "
    "last second end recaptura recapturas finale akhir tertangkap",
}
_TIME_UNITS = {
    "days": "day days dias jours hari dal",
    "weeks": "week weeks semanas semaines minggu",
    "months": "month months meses mois bulan",
    "years": "year years yr yrs anos ans annees tahun",
}
_BODY = {"cl": "carapace", "lc": "carapace", "tl": "total", "fl": "fork", "cw": "width"}
_UNMARKED = 0.5  # the place of a heading that names no stage: after L0, and before L1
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
    as in `read_lengths`; `where` goes by the release.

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
    return as_frame(*read("read_tags", given, _plan, tag_pairs.build, ["recaptures"]))


def _place(heading: Cell) -> float:
    """A heading's place, from release to recapture: L1 comes before L2."""
    if says(heading, _STAGES["recapture"]):
        return math.inf
    numbers = [float(x) for x in tokens(heading) if x.isdigit()]
    return -math.inf if says(heading, _STAGES["release"]) else [*numbers, _UNMARKED][0]


def _bare(heading: Cell) -> str:
    """A heading without the words that give its place."""
    marks = " ".join([*_STAGES.values(), "at tag mm cm"])
    return " ".join(x for x in tokens(heading) if not (says(x, marks) or x.isdigit()))


def _fit_length(heading: Cell) -> int:
    """How well a heading fits a length. "Released" and "L2" say only which it is."""
    is_marked = _place(heading) != _UNMARKED and not cells.is_number(heading)
    is_bare = is_marked and _bare(heading) in ("", "l") and not says(heading, "tag")
    return (
        0 if fit(heading, "increment") else min(fit(_bare(heading), "length"), 2) or is_bare
    )


def _key(call: Call, row: list[Cell]) -> int | None:
    given = [call[x] for x in ("released", "recaptured", "length") if call[x]]
    found = matches(row, "", given) or [i for i, x in enumerate(row) if _fit_length(x)]
    is_data = any(map(cells.is_written_date, row)) or sum(x != "" for x in row) < 3
    return found[0] if found and not is_data else None


def _plan(call: Call) -> list[Part]:
    tables = _tables(call)
    if tables[1:]:
        parts = [_sightings(x, _within(x, call, tables)) for x in tables]
        sheets = [x.sheet for x in tables] if not call["recaptures"] else tables[0].sheet
        own = dict.fromkeys(["tag", "length", "date", "sex_column"]) | {"sheet": sheets}
        parts = [Part(table, plan.choose(**own)) for table, plan in parts]
    else:
        parts = [_returns(tables[0], call) or _sightings(tables[0], call)]
    _ask_about_pairs(parts, call)
    return parts


def _tables(call: Call) -> list[Table]:
    """The one table, or that of the releases and that of the recaptures."""
    finders, sheets = [anywhere(lambda row: _key(call, row))], several(call["sheet"])
    named = [[x.sheet for x in call["path"] if says(x.sheet, y)] for y in _STAGES.values()]
    if not sheets and not call["recaptures"] and all(len(x) == 1 for x in named):
        sheets = list(dict.fromkeys(x[0] for x in named))
    sources = [(call["path"], x) for x in sheets or [None]]
    sources += [(call["recaptures"], None)] if call["recaptures"] else []
    try:
        return [
            find_table(x, call.but(sheet=y), finders, lambda _: _ADVICE) for x, y in sources
        ]
    except Question as asked:
        ((text, answers),) = asked.doubts
        both = [x["sheet"] for _, x in answers]
        if len(both) != 2 or sources[1:]:
            raise
        pair = {"one has the releases, and the other the recaptures": {"sheet": both}}
        raise question(text, pair | dict(answers)) from None


def _within(table: Table, call: Call, tables: list[Table]) -> Call:
    """The arguments for one of two tables, whose headings need not be alike."""
    is_release = table is tables[0]
    own = {"length": "released", "date": "release_date"}
    own = own if is_release else {"length": "recaptured", "date": "recapture_date"}
    found = {}
    for name in "tag", "length", "date", "sex_column":
        has = [x for x in tables if call[name] and matches(x.headings, "", call[name])]
        found[name] = call[own.get(name, "")] or (
            call[name] if table in has or not has else None
        )
    call = selection.within(table, call, tables).but(**found)
    where = {
        x: y for x, y in call["where"].items() if not matches(tables[0].headings, "", x)
    }
    others = {x: y for x, y in where.items() if matches(table.headings, "", x)}
    return call if is_release else call.but(where=others)


def _begin(table: Table, call: Call) -> tuple[Plan, dict[int, float]]:
    """The sex and the tag; and the places of the columns that are most like lengths."""
    plan = roles.find(table, roles.start(table, call), call, "sex", "sex_column")
    tags = roles.best(table, plan, "tag")
    tags = [i for i in tags if not (_is_time(table, i) or _fit_length(table.headings[i]))]
    plan = roles.take(
        table,
        plan,
        "tag",
        roles.given(table, call, "tag") or roles.only(table, tags, "tag"),
    )
    numbers = [i for i in plan.free if table[i].share(cells.is_length) >= 0.5]
    fits = {i: x for i in numbers if (x := _fit_length(table.headings[i]))}
    places = {i: _place(table.headings[i]) for i in fits}
    best = [i for i in fits if fits[i] == max(fits.values())]
    found = best if best[1:] else [i for i in fits if i in best or places[i] != _UNMARKED]
    return plan, {i: places[i] for i in found}


def _pair(places: dict[int, float]) -> tuple[list[int], list[int]]:
    """The columns of the release, and those of the recapture or of the next sighting."""
    order = [*sorted(set(places.values())), math.nan, math.nan]
    second = math.inf if math.inf in order[1:] else order[1]
    return [i for i in places if places[i] == order[0]], [
        i for i in places if places[i] == second
    ]


def _returns(table: Table, call: Call) -> Part | None:
    """The plan of a table in which each row is a return, if it is one."""
    plan, places = _begin(table, call)
    for role in "released", "recaptured", "increment", "liberty":
        plan = roles.take(table, plan, role, roles.given(table, call, role))
    first, second = _pair({i: x for i, x in places.items() if i in plan.free})
    if first[1:] and not second and not plan.columns("released", "recaptured"):
        if "tag" in plan and table.repeats(plan.columns("tag")).mean() > 0.2:
            return None
        a, b = map(table.heading, first[:2])
        answers = {
            f"{x!r} is": {"released": x, "recaptured": y} for x, y in [(a, b), (b, a)]
        }
        raise question(f"Which of {table.name(*first)} is the length at release?", answers)
    if "released" in plan:
        second = second or first
    else:
        plan = roles.take(table, plan, "released", roles.only(table, first, "released"))
    if not plan.columns("recaptured", "increment"):
        plan = roles.take(
            table, plan, "recaptured", roles.only(table, second, "recaptured")
        )
    plan = (
        plan
        if plan.columns("recaptured", "increment")
        else roles.find(table, plan, call, "increment")
    )
    lengths = plan.columns("released", "recaptured")
    if (
        call["length"]
        or "released" not in plan
        or not plan.columns("recaptured", "increment")
    ):
        return None
    parts = [
        {_BODY.get(x, x) for x in tokens(table.headings[i])} & {*_BODY.values(), "tail"}
        for i in lengths
    ]
    if (
        all(parts)
        and parts[0] != parts[-1]
        and not (call["released"] and call["recaptured"])
    ):
        raise InputError(
            f"{table.name(*lengths)} measure different parts of the animal. {_ADVICE}"
        )
    plan = plan if "liberty" in plan else _find_liberty(table, plan, call)
    table = rows.clean(table, plan, call, plan.columns("increment", "liberty"), lengths)
    return _data(*selection.select(table, _settle_time_unit(table, plan, call), call), call)


def _find_liberty(table: Table, plan: Plan, call: Call) -> Plan:
    """The time at liberty if it is in days; or else the two dates, if there are two."""
    stated = [
        i
        for i in roles.best(table, plan, "liberty")
        if math.isfinite(_place(table.headings[i]))
    ]
    in_days = [i for i in stated if table.says(i, _TIME_UNITS["days"])]
    dated = plan.assign(IGNORED, *stated)
    first, second = _pair(
        {i: _place(table.headings[i]) for i in dated.free if _is_time(table, i)}
    )
    if (
        len(first) == 2
        and not second
        and table.headings[first[0]] == table.headings[first[1]]
    ):
        first, second = first[:1], first[1:]
    for stage, columns in zip(_STAGES, (first, second), strict=True):
        dated = _find_times(table, dated, call, stage, columns)
    has_times = all(
        any(x.startswith(f"{stage} ") for x in dated.roles) for stage in _STAGES
    )
    is_worse = in_days or (stated and _counted(dated))
    if has_times and (call["release_date"] or call["recapture_date"] or not is_worse):
        return dated
    if not stated:
        raise InputError(
            "No time at liberty was found. Name it with liberty='...', or the two dates with "
            "release_date='...' and recapture_date='...'."
        )
    return roles.take(table, plan, "liberty", (in_days or stated)[:1])


def _is_time(table: Table, index: int) -> bool:
    bare = _bare(table.headings[index])
    is_headed = bare == "t" or any(fit(bare, x) for x in TIMES)
    return is_headed or table[index].share(cells.is_written_date) > 0.5


def _find_times(
    table: Table, plan: Plan, call: Call, stage: str, columns: list[int]
) -> Plan:
    """One stage's date, or its year, month and day, or its time as a number."""
    argument = f"{stage}_date".lstrip("_")
    columns = roles.given(table, call, argument) or columns
    dates = [i for i in columns if table[i].share(cells.is_date) > 0.5]
    found = dict(zip(["date"], roles.only(table, dates, argument), strict=False))
    if not found:
        bare = replace(table, headings=tuple(map(_bare, table.headings)))
        own = Plan((IGNORED,) * len(plan.roles)).assign("", *columns)
        own = roles.find_times(bare, own, Call({}), "time")
        found = {x: own[x] for x in TIMES if x in own} or dict(
            zip(["day"], columns, strict=False)
        )
    for part, i in found.items():
        role = f"{stage} {part}".strip()
        plan = (
            plan.assign(role, i)
            if len(found) > 1
            else roles.take(table, plan, role, [i], argument)
        )
    return plan


def _counted(plan: Plan) -> list[int]:
    """The columns of times that are numbers of days, years or the like, and not dates."""
    stages = [
        x
        for x in ("", "release ", "recapture ")
        if len(plan.columns(f"{x}year", f"{x}month")) < 2
    ]
    return plan.columns("liberty", *(x + role for x in stages for role in TIMES[1:]))


def _settle_time_unit(table: Table, plan: Plan, call: Call) -> Plan:
    for i in _counted(plan)[-1:]:
        said = [x for x, words in _TIME_UNITS.items() if table.says(i, words)]
        said = ["years"] if table[i].share(cells.is_year) == 1 else said
        if not (call["time_unit"] or said):
            values = table.values(i)
            in_years = np.nanmax(values, initial=0) < 100 and (values % 1 > 0).any()
            units = list(_TIME_UNITS)[:: -1 if in_years else 1]
            answers = {f"it is in {x}": {"time_unit": x} for x in units}
            raise question(
                f"Column {table.name(i)} does not give its unit of time.", answers
            )
        plan = plan.settle(time_unit=call["time_unit"] or said[0])
        call.note(f"The times are in {plan.settings['time_unit']}.")
    return plan


def _sightings(table: Table, call: Call) -> Part:
    """The plan of a table in which each row is one sighting of a tag."""

    def latest(places: dict[int, float]) -> list[int]:
        return [i for i in places if places[i] == max(places.values())]

    plan, places = _begin(table, call)
    found = roles.given(table, call, "length") or roles.only(
        table, latest(places), "length"
    )
    plan = roles.take(table, plan, "length", found)
    times = {i: _place(table.headings[i]) for i in plan.free if _is_time(table, i)}
    plan = _find_times(table, plan, call, "", latest(times))
    if "tag" not in plan or "length" not in plan or not plan.columns(*TIMES):
        raise InputError(
            f"The headings are {table.name(*range(len(plan.roles)))}. {_ADVICE}"
        )
    events = [i for i in plan.free if table[i].share(lambda x: math.isinf(_place(x))) > 0.9]
    table = rows.clean(table, plan, call, [], [plan["length"]])
    for i in events[:1]:
        plan = plan.assign("release", i)
        table = table.with_cells(i, table[i].each(lambda x: float(_place(x) < 0)))
    table = rows.set_aside(table, call, table[plan.columns("tag")[-1]].blank, "tag")
    chosen, plan = selection.select(table, _settle_time_unit(table, plan, call), call)
    if call["where"]:
        # An animal is kept, wherever it went, if its first sighting is chosen.
        seen = tag_pairs.sightings([Part(table, plan)])
        first = seen.groupby("key")["row"].transform("first").sort_index()
        table = table.take(first.isin(chosen.lines).to_numpy())
    for i in [i for i in plan.free if table.says(i, "colour color couleur cor warna")]:
        tags = plan.columns("tag")
        if table.repeats([i, *tags]).sum() < table.repeats(tags).sum():
            names = [*map(table.heading, [i, *tags])]
            answers: dict[str, Arguments] = {
                "it is the tag's": {"tag": names},
                "it is not": {"ignore": names[0]},
            }
            raise question(f"A tag's number has more than one {names[0]!r}.", answers)
    return _data(table, plan, call)


def _data(table: Table, plan: Plan, call: Call) -> Part:
    table = doubts.duplicates(table, plan, call, plan.columns("tag"))
    for i in plan.columns("released", "recaptured", "length"):
        table = doubts.stray_lengths(table, call, i)
    doubts.groups(table, plan, call)
    return Part(sexes.name(table, plan, call), plan)


def _ask_about_pairs(parts: Sequence[Part], call: Call) -> None:
    """Ask about a tag that two animals may have had, and a recapture before its release."""
    if "length" in parts[0].plan and call["duplicates"] is None:
        seen = tag_pairs.sightings(parts)
        if twice := [*map(repr, seen["tag"][seen["is_reused"]].unique())]:
            doubt = (
                f"The tags {listing(twice)} were released more than once, or on both sexes."
            )
            answers = {
                "leave them out, as numbers used again": "drop",
                "each is one animal": "keep",
            }
            raise question(doubt, {x: {"duplicates": y} for x, y in answers.items()})
    backwards = (
        tag_pairs.pairs(parts, Call(call.arguments)).query("years < 0")["row"].tolist()
    )
    if backwards and call["outliers"] != "drop":
        doubt = f"The recapture comes before the release in row(s) {listing(backwards)}."
        raise question(
            doubt, {"leave them out, if you cannot correct them": {"outliers": "drop"}}
        )
