"""A logbook's rows as periods: what could make adding them up wrong, and their sums."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, doubts, roles
from lobsterlib.reading.cells import listing
from lobsterlib.reading.headings import aside, fit, says
from lobsterlib.reading.plan import IGNORED, TIMES, Part, Plan
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Codes, Table


def settle(table: Table, plan: Plan, call: Call) -> Part:
    """Finish the plan: what the periods are, and whether their rows can be added up."""
    table, plan = _settle_times(table, plan, call)
    times, spent = plan.columns(*TIMES), plan.columns("effort")
    # Rows that differ in these have each an effort of their own.
    apart = [
        i
        for i in plan.columns("", IGNORED, "chosen")
        if aside(table.headings[i]) in ("haul", "time", "place", "ground", "fleet", "stock")
    ]
    if "catch" in plan and not plan.settings.get("traps"):
        table = doubts.duplicates(table, call, times and times + apart, plan["catch"])
        table = _stray_amounts(table, plan, call)
    when = _when(table, plan)
    period = when.groupby(list(when)).ngroup().to_numpy() if times else None
    plan = _settle_fleets(table, plan, period)
    if "catch" not in plan and "fleet" not in plan and not plan.free:
        repeated = pd.Series(table.groups(times)).duplicated().to_numpy()
        table.refuse(repeated, times[0], "each row needs a year of its own")
    rates = _rows(table, plan, Call(call.arguments)).reindex(columns=["catch", "effort"])
    doubts.groups(table, plan, call, partial(_risk, rates, period, plan))
    if times and spent:
        plan = plan.settle(
            sharing=times + apart if _share_effort(table, plan, call, times + apart) else []
        )
    if plan.settings["yearly"] and "catch" in plan:
        _ask_about_part_years(table, plan, call)
    return Part(table, plan)


def _settle_times(table: Table, plan: Plan, call: Call) -> Part:
    """Whether the times are dates, whether they add into years, and whether they can be sorted."""
    if call["by"] and "date" in plan:  # a fishing year need not be a calendar year
        plan = plan.assign("year", *roles.best(table, plan, "year")[:1])
    found = {role: plan[role] for role in TIMES if role in plan}
    if call["by"] and not plan.columns("date", "year"):
        raise InputError(
            "by is 'year', but no column of years or dates was found; name it with time='...'."
        )
    if not found:
        call.note("No time column is used, so the rows keep the file's order.")
    for role, i in found.items():
        blank = table[i].where(cells.is_blank)
        table.refuse(blank, i, f"every row needs a {role}, or NA if it is unknown")
    counted = {
        x: table[i].each(cells.period, float) for x, i in found.items() if x != "date"
    }
    names = [
        x
        for x in counted
        if np.isnan(counted[x]).all()
        or (x == "month" and table[found[x]].share(cells.month))
    ]
    for role in set(counted) - set(names):
        table.refuse(
            ~(counted[role] >= 0),
            found[role],
            f"that is not a {role}; correct it, or give missing={{cell}}",
        )
    # January of the 2023 season may fall in 2024.
    is_seasonal = "year" in plan and bool(
        table[plan["year"]].share(cells.season)
        or says(table.headings[plan["year"]], "season temporada saison safra fishing")
    )
    is_calendar = (
        {"year", "month"} <= set(found) and "week" not in found and not is_seasonal
    )
    is_dated = "date" in plan or is_calendar
    years = np.unique(counted.get("year", 0) // 1) if "year" not in names else np.zeros(1)
    # A survey at 2001.5 belongs to 2001, but the days of one season may be decimal years too.
    is_yearly = bool(call["by"]) or (
        list(found) == ["year"]
        and (years.size > 2 or years.size == np.unique(counted["year"]).size)
    )
    is_sorted = is_dated or is_yearly or not names
    if found and not (is_dated or is_yearly or names):
        first, *rest = counted
        is_sorted = not _wraps(counted[first], first)
        if (
            is_seasonal and rest
        ):  # only the file's order says when in the year a season opens
            is_sorted &= not (
                pd.Series(counted[rest[0]]).groupby(counted[first]).diff() < 0
            ).any()
    if found and not is_sorted:
        call.warn("The times cannot be sorted, so the rows keep the file's order.")
    if is_seasonal and (start := cells.season(label := table[plan["year"]][0])):
        call.note(f"Seasons: {cells.quote(label)} is {start}, and the rest alike.")
    return Part(
        table,
        plan.settle(
            dated=is_dated,
            yearly=is_yearly and "year" not in names,
            sorted=is_sorted,
            names=names,
        ),
    )


def _wraps(values: Floats, role: str) -> bool:
    """A season that runs over New Year goes 11, 12, 1, 2, and must not be sorted."""
    drops = np.flatnonzero(np.diff(values) < 0)
    low, high = {"month": (9, 12), "week": (45, 53), "day": (28, 31)}.get(role, (1, 0))
    return bool(
        drops.size == 1 and values[drops[0] + 1] <= 3 and low <= values[drops[0]] <= high
    )


def _when(table: Table, plan: Plan) -> pd.DataFrame:
    """Each row's period."""
    when = pd.DataFrame(index=range(len(table)))
    if plan.settings["dated"] and not (plan.settings["yearly"] and "year" in plan):
        days = pd.Series(roles.dates(table, plan))
        return (
            when.assign(year=days.dt.year.astype(int))
            if plan.settings["yearly"]
            else when.assign(date=days)
        )
    for role in ["year"] if plan.settings["yearly"] else [x for x in TIMES if x in plan]:
        if role in plan.settings["names"]:
            when[role] = table[plan[role]].each(cells.text)
        else:
            values = table[plan[role]].each(cells.period, float)
            is_whole = plan.settings["yearly"] or not (values % 1).any()
            when[role] = values.astype(int) if is_whole and values.max() < 1e15 else values
    return when


def _stray_amounts(table: Table, plan: Plan, call: Call) -> Table:
    """Ask about a catch or an effort that is far above the rest, unless the other is too."""
    far = {
        i: doubts.too_large(table.values(i), 10 if plan.roles[i] == "catch" else 6, 3)
        for i in plan.columns("catch", "effort")
    }
    alone = np.sum(list(far.values()), axis=0) == 1
    for i, rows in far.items():
        table = doubts.outliers(table, call, i, rows & alone, "far above the rest")
    return table


def _settle_fleets(table: Table, plan: Plan, period: Codes | None) -> Plan:
    """In a yearly series the fleets' catches add up, but each has a catch rate of its own."""
    found = [i for i in plan.free if aside(table.headings[i]) == "fleet"]
    if "catch" not in plan:
        found += [
            i for i in plan.free if says(table.headings[i], "survey index series name")
        ]
    if not (found and plan.settings["yearly"]) or len(plan.columns("cpue")) > 1:
        return plan
    fleets = pd.Series(doubts.labels_of(table, found[0])[0])
    if fleets.groupby(period).nunique().max() < 2:
        return plan
    # One index may be written beside every fleet's catch.
    is_repeated = (
        "cpue" in plan
        and pd.Series(table.values(plan["cpue"])).groupby(period).nunique().max() < 2
    )
    is_split = bool(plan.columns("cpue", "effort")) and not is_repeated
    return plan.assign("fleet", found[0]).settle(by_fleet=is_split)


def _risk(
    rates: pd.DataFrame,
    period: Codes | None,
    plan: Plan,
    labels: Codes,
    is_named: bool,
    kind: str,
) -> str | None:
    """What pooling a column's groups would do, as `doubts.groups` asks."""
    count = np.unique(labels).size
    if period is None:
        in_runs = np.count_nonzero(np.diff(labels)) + 1 == count <= labels.size * 2 / 3
        if in_runs and is_named:
            return "may each have a series of their own"
        period = np.arange(labels.size)
    each = pd.Series(labels).groupby(period).nunique()
    is_shared = each.max() > 1
    if not (is_named or (is_shared and (each == count).mean() > 0.5)):
        return None  # numbers that do not recur in most periods are amounts, and not labels
    if plan.settings["yearly"] and not plan.settings["dated"]:
        return "each have a series of their own" if is_shared else None
    if (
        is_shared
        and is_named
        and not (plan.columns("effort") or plan.settings.get("traps"))
    ):
        return "each have a series of their own"
    if count > labels.size * 2 / 3:
        return None
    if kind == "ground":
        return "may each have a stock of their own"
    main = (
        doubts.main_groups(labels, rates["effort"].to_numpy())
        & rates["catch"].notna().to_numpy()
    )
    sums = rates[main].groupby([labels[main], period[main]]).sum()
    totals = sums.groupby(level=0).sum().query("catch > 0")
    means = totals["catch"] / totals["effort"]
    if is_shared and is_named and means.max() > 2 * means.min():
        return f"differ {means.max() / means.min():.1f}-fold in catch rate"
    return "differ in their catch rates" if _differ(sums.query("catch > 0")) else ""


def _differ(sums: pd.DataFrame) -> bool:
    """Whether the groups' catch rates part by a fifth, in level or trend, and beyond chance.

    It is an F test at 2%, of one curve through the log rates against a line for each group.
    """
    from scipy.special import fdtrc

    if sums.empty:
        return False
    labels, period = (
        pd.factorize(sums.index.get_level_values(i), sort=True)[0] for i in (0, 1)
    )
    y, x = np.log(sums["catch"] / sums["effort"]).to_numpy(), period / max(period.max(), 1)
    own = labels[:, None] == np.arange(labels.max() + 1)
    designs = np.vander(x, 3), np.column_stack([x**2, own, own * x[:, None]])
    (common, small), (separate, large) = (
        (X @ fit[0], fit[2]) for X in designs for fit in [np.linalg.lstsq(X, y)]
    )
    if large <= small or large >= y.size or np.ptp(separate - common) < np.log(1.2):
        return False
    gain, rest = ((separate - common) ** 2).sum(), ((y - separate) ** 2).sum() + 1e-12
    F = (gain / (large - small)) / (rest / (y.size - large))
    return bool(fdtrc(large - small, y.size - large, F) < 0.02)


def _share_effort(table: Table, plan: Plan, call: Call, keys: list[int]) -> bool:
    """Whether a boat's rows for one period, with the same effort, have it only once."""
    if call["shared_effort"] is not None:
        return bool(call["shared_effort"])
    effort, group = table.values(plan["effort"]), table.groups(keys)
    known = (table.values(plan["catch"]) >= 0) & (effort > 0)
    frame = pd.DataFrame({"group": group, "effort": effort})
    rows = frame[known].duplicated(keep=False).reindex(frame.index, fill_value=False)
    rows = rows.to_numpy() & (effort != 1)
    # Where no column names the boats or the sexes, two boats may be alike by chance or rule.
    headings = [table.headings[i] for i in plan.columns("", IGNORED)]
    is_named = any(aside(x) == "haul" or fit(x, "sex") for x in headings)
    each = frame[known].groupby("group")["effort"].agg(["size", "nunique"])
    by_chance = (each["nunique"][each["size"] > 1] == 1).mean() < 0.5
    by_rule = each["size"].nunique() == frame["effort"][known].nunique() == 1
    if not rows.any() or (not is_named and (by_chance or by_rule)):
        return False
    raise question(
        f"Rows of one period have the same {table.name(plan['effort'])}: {table.count(rows)}.",
        (
            "it is one effort written again, as for the sexes or grades of one catch",
            {"shared_effort": True},
        ),
        ("each row has its own", {"shared_effort": False}),
    )


def _ask_about_part_years(table: Table, plan: Plan, call: Call) -> None:
    """A first or last year with fewer months or quarters than any other has too small a catch."""
    if any(fit(str(x), role) for x in call["where"] or () for role in ("year", "date")):
        return
    year = _when(table, plan)["year"]
    quarters = [
        i
        for i in plan.free
        if aside(table.headings[i]) == "time" and table[i].distinct.size <= 12
    ]
    if "date" in plan:
        part = pd.Series(roles.dates(table, plan)).dt.month.to_numpy()
    else:
        part = table.groups(plan.columns("year", "month") + quarters)
    sizes = pd.Series(part).groupby(year).nunique()
    whole = sizes.iloc[1:-1]
    short = [
        x
        for x in sizes.index[[0, -1]]
        if whole.size > 1 and sizes[x] < whole.min() - (whole.nunique() > 1)
    ]
    if short:
        first, last = (int(x) for x in sizes.index[[0, -1]])
        heading = table.heading(plan["year"]) if "year" in plan else "Year"
        raise question(
            f"The file has only part of {listing(short)}, so the year's catch may be too small.",
            (
                "only whole years",
                {"where": {heading: (first + (first in short), last - (last in short))}},
            ),
            ("that is the whole catch", {"where": {heading: (first, last)}}),
        )


# From the plan to the result


def build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    """Catch, effort and indices, with a row for each period."""
    frame, *others = (_periods(*part, call) for part in parts)
    for other in others:
        if not frame["year"].isin(other["year"]).any():
            raise InputError(
                "The catches and the index have no year in common; check their years."
            )
        other = other.dropna(how="all", subset=list(other)[1:])
        frame = frame.merge(other, "outer", "year", suffixes=("", " (again)"))
    indices = [x for x in frame if str(x).startswith("cpue ")]
    cvs = [x for x in frame if str(x).startswith("cv ")]
    if "effort" not in frame or parts[0].plan.settings.get("by_fleet"):
        # In the units of the first index. A year with no catch had no effort.
        rate = frame[indices[0]].where(frame[indices[0]] > 0)
        frame["effort"] = (frame["catch"] / rate).mask(frame["catch"] == 0, 0)
    result = frame[[*(x for x in TIMES if x in frame), "catch", "effort"]].copy()
    result.attrs["indices"] = {}
    is_by_name = all(f"cpue {x[3:]}" in indices for x in cvs)
    for i, name in enumerate(indices):
        suffix = f"_{i + 1}" if i else ""
        result[f"cpue{suffix}"], result.attrs["indices"][f"cpue{suffix}"] = (
            frame[name],
            name[5:],
        )
        for cv in [x for x in cvs if x[3:] == name[5:]] if is_by_name else cvs[i : i + 1]:
            result[f"cv{suffix}"] = frame[cv]
    if parts[0].plan.settings["yearly"] and (
        after := result["year"][result["year"].diff() > 1].tolist()
    ):
        call.warn(
            f"Years are missing before {listing(after)}; a production model needs them all."
        )
    return result


def _rows(table: Table, plan: Plan, call: Call) -> pd.DataFrame:
    """Each row's catch, effort, indices and CVs, with 0 for no fishing and NaN for unknown."""
    for role in "catch", "effort" if "effort" in plan else "cpue":
        if role in plan and not any(table[i].sample for i in plan.columns(role)):
            raise InputError(f"Column {table.name(plan[role])} has no values; fill it in.")
    frame = pd.DataFrame(index=range(len(table)))
    indices = plan.settings.get("indices", dict.fromkeys([]))
    for i, cv in (indices or {i: i for i in plan.columns("cv")}).items():
        if "cpue" in plan:
            frame[f"cpue {table.heading(i)}"] = table.amounts(i)
        if cv is not None:
            values = table.amounts(cv)
            is_percent = "%" in table.heading(cv) or np.nanmin(values, initial=np.inf) > 2
            frame[f"cv {table.heading(i)}"] = values / 100 if is_percent else values
    if "catch" not in plan:
        return frame

    is_yearly, source = (
        plan.settings["yearly"],
        "effort" if "effort" in plan or not indices else "cpue",
    )
    column = plan["effort"] if "effort" in plan else next(iter(indices), None)
    spent = np.ones(len(table)) if column is None else table.amounts(column)
    catch, lost = _catch(table, plan, spent, column is not None)
    idle = ~(catch > 0) & ~(spent > 0) & ~lost
    unknown = np.isnan(spent) & ~idle & ~lost

    def refuse(rows: np.ndarray, index: int, problem: str) -> None:
        time = _when(table, plan).iloc[rows.argmax()].items() if rows.any() else ()
        period = " ".join(f"{name} {str(x).removesuffix(' 00:00:00')}" for name, x in time)
        table.refuse(rows, index, f"{period or 'this period'} {problem}")

    problem = (
        f"has {source} but no catch; write 0 if none was caught, or NA if it is unknown"
    )
    refuse(np.isnan(catch) & ~idle & ~lost, plan["catch"], problem)
    if "effort" in plan:
        # A logbook needs every effort, unless the user has said that some are unknown.
        is_told = is_yearly or call["missing"] is not None or call["outliers"] == "drop"
        allowed = is_yearly | (is_told & table[plan["effort"]].where(cells.is_unknown))
        refuse(
            (catch > 0) & ((spent == 0) | (unknown & ~allowed)),
            plan["effort"],
            "has a catch with no effort; fill it in",
        )
    if (blank := idle & np.isnan(catch + (spent if column is not None else 0))).any():
        call.warn(
            f"No fishing is assumed in row(s) {listing(table.lines[blank].tolist())}."
        )
    if unknown.any():
        call.warn(
            f"There is no {source} in row(s) {listing(table.lines[unknown].tolist())}."
        )
    if lost.any():
        call.warn(f"The catch is unknown in {table.count(lost)}. It is not taken as 0.")
    frame["catch"] = np.where(idle, 0, catch)
    if source == "effort":
        frame["effort"] = np.where(idle, 0, spent)
    return frame


def _catch(
    table: Table, plan: Plan, spent: Floats, has_spent: bool
) -> tuple[Floats, np.ndarray]:
    """The fleets' catches together, and the rows in which that is unknown."""
    fleets = plan.columns("catch")
    values = np.array([table.amounts(i) for i in fleets])
    said = np.array([table[i].where(cells.is_unknown) for i in fleets])
    # Before a fleet's first catch and after its last, it did not exist.
    known = np.isfinite(values)
    active = (known.cumsum(axis=1) > 0) & (known[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    none = ~known.any(axis=0)
    lost = (said & (active | none)).any(axis=0) & (spent != 0)
    if plan.settings["yearly"] and not plan.settings["dated"]:
        # An empty day had no fishing, but an empty year has no record.
        empty = np.all([table[i].where(cells.is_empty) for i in fleets], axis=0)
        lost |= empty & (np.isnan(spent) | ~active.any(axis=0) | (not has_spent))
    return np.where(none | lost, np.nan, np.nansum(values, axis=0)), lost


def _periods(table: Table, plan: Plan, call: Call) -> pd.DataFrame:
    """One table's rows, sorted if their times allow, and added up by period."""
    when, frame = _when(table, plan), _rows(table, plan, call)
    is_series = (
        "catch" in plan
        and not plan.columns("effort", "cpue")
        and not plan.settings.get("traps")
    )
    frame = frame.drop(columns="effort") if is_series else frame
    if when.columns.empty:
        return frame
    if keys := plan.settings.get("sharing"):
        frame["effort"] /= frame.groupby(table.groups([*keys, plan["effort"]]))[
            "effort"
        ].transform("size")
    if plan.settings.get("by_fleet"):
        frame = _by_fleet(frame, *doubts.labels_of(table, plan["fleet"]))
    if plan.settings["sorted"]:
        when = when.sort_values(list(when), kind="stable")
        if not when.index.is_monotonic_increasing:
            call.note("The rows were put in time order.")
    is_first = (when != when.shift()).any(axis=1)
    if repeats := int((~is_first).sum()):
        call.warn(f"{repeats:,} row(s) repeat a {list(when)[-1]}, and were added to it.")
        frame = _added(frame, is_first.cumsum().sort_index(), plan.settings["yearly"], call)
        return when[is_first].reset_index(drop=True).join(frame.reset_index(drop=True))
    return when.join(frame).reset_index(drop=True)


def _by_fleet(frame: pd.DataFrame, fleets: Codes, names: list[str]) -> pd.DataFrame:
    """An index for each fleet. The one with the most rows of it, and then catch, comes first."""
    rate = (
        frame.filter(like="cpue ").iloc[:, 0]
        if frame.filter(like="cpue ").size
        else frame["catch"] / frame["effort"]
    )
    cv, result = frame.filter(like="cv "), frame.filter(["catch", "effort"]).copy()
    order = (
        pd.DataFrame({"rows": rate.notna(), "catch": frame.get("catch", 0)})
        .groupby(fleets)
        .sum()
    )
    for fleet in (
        order.query("rows > 0").sort_values(["rows", "catch"], ascending=False).index
    ):
        name = names[fleet] if fleet >= 0 else "no fleet"
        result[f"cpue {name}"] = rate.where(fleets == fleet)
        if cv.size:
            result[f"cv {name}"] = cv.iloc[:, 0].where(fleets == fleet)
    return result


def _added(
    frame: pd.DataFrame, period: "pd.Series[int]", is_yearly: bool, call: Call
) -> pd.DataFrame:
    """Catches and efforts are summed. An index, and its CV, is a mean weighted by effort."""
    sums = pd.DataFrame(index=np.unique(period))
    if "catch" in frame:
        # A row whose catch is unknown gives way to the period's other rows, unless it is a
        # month or more of a year.
        lost = frame["catch"].isna()
        share = lost.groupby(period).mean()
        is_lost = (share == 1) | (is_yearly & (share >= 1 / 12))
        if (left_out := lost & ~period.map(is_lost)).any():
            call.warn(
                f"Set aside {left_out.sum():,} row(s) with an unknown catch, and their effort. The "
                "catch of their period is that of its other rows, and may be too low."
            )
        frame, period = frame[~left_out], period[~left_out]
        sums["catch"] = frame["catch"].groupby(period).sum().mask(is_lost)
    if "effort" in frame:
        # A catch with no known effort is taken at the catch rate of the period's other rows.
        gaps = frame["effort"].isna()
        scale = (sums["catch"] / frame["catch"].mask(gaps).groupby(period).sum()).replace(
            np.inf, np.nan
        )
        scale = scale.where((gaps & (frame["catch"] > 0)).groupby(period).any(), 1)
        sums["effort"] = frame["effort"].groupby(period).sum(min_count=1) * scale
    for name in frame.filter(regex="^(cpue|cv) "):
        values = frame[name]
        index = frame.get("cpue " + str(name).partition(" ")[2], values)
        weights = (
            frame["effort"] if "effort" in frame else frame.get("catch", index) / index
        )
        weights = weights.where(np.isfinite(weights) & values.notna(), 0)
        weights = weights.where(
            weights.groupby(period).transform("sum") > 0, values.notna().astype(float)
        )
        sums[name] = (values * weights).groupby(period).sum(min_count=1) / weights.groupby(
            period
        ).sum()
    return sums
