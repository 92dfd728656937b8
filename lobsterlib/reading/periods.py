"""What a logbook's periods are, and what could make adding up their rows wrong."""

from functools import partial

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, doubts, roles, selection, sums
from lobsterlib.reading.headings import TIMES, aside, fit
from lobsterlib.reading.plan import CHOSEN, IGNORED, Part, Plan
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Codes, Table

# Rows that differ in one of these have each an effort of their own.
_APART = "haul", "time", "place", "ground", "fleet", "stock"
# The times after which a year or a month may end.
_LAST = {"month": (9, 12), "week": (45, 53), "day": (28, 31)}


def settle(table: Table, plan: Plan, call: Call) -> Part:
    """Finish the plan: what the periods are, and whether their rows can be added up."""
    plan = _settle_times(table, plan, call)
    times, unused = plan.columns(*TIMES), plan.columns("", IGNORED, CHOSEN)
    keys = times and times + [i for i in unused if aside(table.headings[i]) in _APART]
    if "catch" in plan and "by_trap" not in plan.settings:
        parts = [i for i in unused if keys and table.says(i, "sex sexo sexe grade")]
        table = doubts.duplicates(table, plan, call, keys + parts, plan["catch"])
    table = _stray_amounts(table, plan, call)
    when = sums.when(table, plan)
    period = np.asarray(when.groupby(list(when)).ngroup(), np.intp) if times else None
    if period is not None and plan.settings["yearly"]:
        plan = _settle_fleets(table, plan, period)
    # Groups come first, and are judged by the rows whose catch and effort are known.
    doubts.groups(table, plan, call, partial(_risk, table, plan, period))
    if times and "effort" in plan:
        table = _share_effort(table, plan, call, keys)
    if plan.settings["yearly"]:
        _ask_about_years(table, plan, call, keys)
    return Part(table, plan)


def _settle_times(table: Table, plan: Plan, call: Call) -> Plan:
    """Whether the times are dates, whether they add into years, and whether they can be sorted."""
    if call["by"] and "date" in plan:  # a fishing year need not be a calendar year
        plan = plan.assign("year", *roles.best(table, plan, "year")[:1])
    if call["by"] and not plan.columns("date", "year"):
        raise InputError("by is 'year', so name the years or dates with time='...'.")
    found = {role: plan[role] for role in TIMES if role in plan}
    counted, names = {}, []
    for role, i in found.items():
        table.refuse(table[i].blank, i, f"every row needs a {role}, or NA if it is unknown")
        if role == "date":
            continue
        numbers = table.periods(i)
        if np.isnan(numbers).all() or table[i].share(cells.month):
            names.append(role)
        else:
            counted[role] = numbers
            problem = f"that is not a {role}; correct it, or give missing="
            table.refuse(~(counted[role] >= 0), i, problem)
    # January of the 2023 season may fall in 2024.
    is_seasonal = "year" in plan and table.says(
        plan["year"], "season temporada saison safra"
    )
    if "year" in plan and (start := cells.season(label := table[plan["year"]][0])):
        is_seasonal = True
        call.note(f"Seasons: {cells.quote(label)} is {start}, and the rest alike.")
    is_turning = _turn_the_year(counted)
    is_seasonal |= is_turning and "year" in counted
    is_calendar = (
        {"year", "month"} <= set(found) and "week" not in found and not is_seasonal
    )
    is_dated, is_yearly = (
        "date" in plan or is_calendar,
        bool(call["by"]) and "year" not in names,
    )
    if list(found) == list(counted) == ["year"] and not is_yearly:
        # A survey at 2001.5 belongs to 2001, but the days of one season may be decimal years.
        years = np.unique(counted["year"] // 1).size
        is_yearly = years > 2 or years == np.unique(counted["year"]).size
    is_sorted = is_dated or is_yearly or not (names or is_turning or not found)
    if is_seasonal and not (is_dated or is_yearly or names) and counted.keys() - {"year"}:
        # Only the file's order says when in the year a season opens.
        within = pd.Series(list(counted.values())[1]).groupby(counted["year"])
        is_sorted = not (within.diff() < 0).any()
    if not found:
        call.note("No time column is used, so the rows keep the file's order.")
    elif not is_sorted:
        call.warn("The times cannot be sorted, so the rows keep the file's order.")
    return plan.settle(dated=is_dated, yearly=is_yearly, sorted=is_sorted, names=names)


def _turn_the_year(counted: dict[str, Floats]) -> bool:
    """Whether the times run over New Year, as 11, 12, 1, 2 do, with no new year to show it."""
    same_year = np.diff(counted["year"]) == 0 if "year" in counted else True
    for role in [x for x in counted if x != "year"][:1]:
        values, (low, high) = counted[role], _LAST[role]
        drops = np.flatnonzero((np.diff(values) < 0) & same_year)
        turns = (low <= values[drops]) & (values[drops] <= high) & (values[drops + 1] <= 3)
        return bool(turns.size and turns.all() and ("year" in counted or turns.size == 1))
    return False


def _stray_amounts(table: Table, plan: Plan, call: Call) -> Table:
    """Ask about a catch or an effort far above the rest, unless the other is too."""
    limits = {"catch": 10, "effort": 6, "cpue": 10}
    far = {
        i: doubts.too_large(table.values(i), limits[plan.roles[i]])
        for i in plan.columns(*limits)
    }
    alone = np.sum(list(far.values()), axis=0) == 1
    if "effort" in plan:  # far below the rest, it shows in the catch rate
        effort = table.values(plan["effort"])
        rates = table.values(plan["catch"]) / np.where(effort > 0, effort, np.nan)
        low = doubts.too_large(rates, 10, 10) & ~np.any(list(far.values()), axis=0)
        low &= low.sum() <= 1 + len(table) / 20  # or it is another gear's
        far[plan["effort"]], alone = far[plan["effort"]] | low, alone | low
    for i, rows in far.items():
        table = doubts.outliers(table, call, i, rows & alone)
    return table


def _settle_fleets(table: Table, plan: Plan, period: Codes) -> Plan:
    """In a yearly series the fleets' catches add up, but each has a catch rate of its own."""
    found = [i for i in plan.free if aside(table.headings[i]) == "fleet"]
    if "catch" not in plan:
        found += [i for i in plan.free if table.says(i, "survey index series name")]

    def varies(values: Floats | Codes) -> bool:
        return bool(pd.Series(values).groupby(period).nunique().max() > 1)

    if (
        not found
        or plan.columns("cpue")[1:]
        or not varies(doubts.labels_of(table, found[0])[0])
    ):
        return plan
    # One index may be written beside every fleet's catch.
    is_split = varies(table.values(plan["cpue"])) if "cpue" in plan else "effort" in plan
    return plan.assign("fleet", found[0]).settle(by_fleet=is_split)


def _risk(
    table: Table, plan: Plan, period: Codes | None, labels: Codes, is_named: bool, kind: str
) -> str | None:
    """What pooling a column's groups would do, as `doubts.groups` asks."""
    count, own = np.unique(labels).size, "each have a series of their own"
    are_few = count <= labels.size * 2 / 3
    in_runs = are_few and np.count_nonzero(np.diff(labels)) + 1 == count
    if period is None and in_runs and is_named:
        return f"may {own}"
    period = np.arange(labels.size) if period is None else period
    each = pd.Series(labels).groupby(period).nunique()
    is_shared, has_effort = each.max() > 1, "effort" in plan or "by_trap" in plan.settings
    if not (is_named or (is_shared and (each == count).mean() > 0.5)):
        return None  # numbers that do not recur in most periods are amounts, and not labels
    if (plan.settings["yearly"] and not plan.settings["dated"]) or not has_effort:
        return own if is_shared else None
    if not are_few:
        return None
    if kind == "ground" or (kind == "place" and in_runs and not is_shared):
        return "may each have a stock of their own"
    effort = table.values(plan["effort"]) if "effort" in plan else np.ones(len(table))
    rows = pd.DataFrame({"catch": table.values(plan["catch"]), "effort": effort})
    main = doubts.main_groups(labels, effort) & (rows["catch"] >= 0).to_numpy()
    cells = rows[main].groupby([labels[main], period[main]]).sum()
    totals = cells.groupby(level=0).sum().query("catch > 0")
    means = totals["catch"] / totals["effort"]
    if is_shared and is_named and means.max() > 2 * means.min():
        return f"differ {means.max() / means.min():.1f}-fold in catch rate"
    cells = cells.query("catch > 0")
    return "differ in their catch rates" if len(cells) and _differ(cells) else ""


def _differ(cells: pd.DataFrame) -> bool:
    """Whether the groups' catch rates part by a fifth, in level or trend, and beyond chance.

    It is an F test at 2%, of one curve through the log rates against a line for each group.
    """
    from scipy.special import fdtrc

    group, time = (cells.index.get_level_values(i).factorize(True)[0] for i in (0, 1))
    y, x = np.log(cells["catch"] / cells["effort"]), time / max(time.max(), 1)
    own = group[:, None] == np.arange(group.max() + 1)
    X0, X1 = np.vander(x, 3), np.column_stack([x**2, own, own * x[:, None]])
    (b0, _, p0, _), (b1, _, p1, _) = np.linalg.lstsq(X0, y), np.linalg.lstsq(X1, y)
    gap, residuals = X1 @ b1 - X0 @ b0, y - X1 @ b1
    if not p0 < p1 < y.size or np.ptp(gap) < np.log(1.2):
        return False
    F = (gap @ gap / (p1 - p0)) / ((residuals @ residuals + 1e-12) / (y.size - p1))
    return bool(fdtrc(p1 - p0, y.size - p1, F) < 0.02)


def _share_effort(table: Table, plan: Plan, call: Call, keys: list[int]) -> Table:
    """Divide one effort among a boat's rows for one period, if the user says that it is one."""
    index, group = plan["effort"], table.groups(keys)
    effort = pd.Series(table.values(index))
    # It may be written on each of the rows, or only on the first.
    known = table.values(plan["catch"]) >= 0
    empty = table[index].where(cells.is_empty) & known
    effort = effort.mask(empty, effort.groupby(group).ffill()).where(known)
    same = pd.factorize(group * (len(table) + 1) + pd.factorize(effort)[0])[0]
    sharers = np.bincount(same)[same]
    rows = (sharers > 1) & (effort > 0).to_numpy()
    if call["shared_effort"] is not None:
        return table.with_cells(index, effort / sharers, rows & call["shared_effort"])
    # Where no column names the boats or the sexes, two boats may be alike by chance or rule.
    headings = [table.headings[i] for i in plan.columns("", IGNORED)]
    is_named = any(aside(x) == "haul" or fit(x, "sex") for x in headings)
    each = effort[effort > 0].groupby(group[effort > 0]).agg(["size", "nunique"])
    by_chance = (each["nunique"][each["size"] > 1] == 1).mean() < 0.5
    by_rule = each["size"].nunique() == effort.nunique() == 1 and not empty.any()
    rows &= (effort != 1).to_numpy()
    if not rows.any() or (not is_named and (by_chance or by_rule)):
        return table
    raise question(
        f"Rows of one period have the same {table.name(index)}: {table.count(rows)}.",
        {
            "it is one effort, written again for each sex or grade": {
                "shared_effort": True
            },
            "each row has its own": {"shared_effort": False},
        },
    )


def _ask_about_years(table: Table, plan: Plan, call: Call, keys: list[int]) -> None:
    """Ask about a year that is written twice, and a first or last year that is not whole."""
    repeated = table.repeats(keys + plan.columns("fleet"))
    if "catch" not in plan and not plan.free:
        table.refuse(repeated, keys[0], "each row needs a year of its own")
    if 0 < repeated.mean() < 0.2 and not (plan.settings["dated"] or call["duplicates"]):
        doubt = (
            f"A year is written again in {table.count(repeated)}. If by a slip, correct it."
        )
        if not (call["shared_effort"] or plan.columns("", IGNORED)):
            raise question(doubt, {"add its rows up": {"duplicates": "keep"}})
    if "catch" not in plan or any(map(selection.is_time, call["where"] or ())):
        return
    quarters = [i for i in plan.free if aside(table.headings[i]) == "time"]
    parts = table.groups(
        plan.columns("year", "month")
        + [i for i in quarters if table[i].distinct.size <= 12]
    )
    if "date" in plan:
        parts = (
            table.dates(plan["date"], plan.settings["dayfirst"])
            .astype("datetime64[M]")
            .astype(int)
        )
    sizes = pd.Series(parts).groupby(sums.when(table, plan)["year"]).nunique()
    (first, last), whole = sizes.index[[0, -1]].tolist(), sizes.iloc[1:-1]
    least = whole.min() - (whole.nunique() > 1) if whole.size > 1 else 0
    if short := [x for x in (first, last) if sizes[x] < least]:
        heading = table.heading(plan["year"]) if "year" in plan else "Year"
        spans = {
            "only whole years": (first + (first in short), last - (last in short)),
            "that is the whole catch": (first, last),
        }
        doubt = (
            f"The file has only part of {cells.listing(short)}, so its catch may be short."
        )
        raise question(doubt, {x: {"where": {heading: span}} for x, span in spans.items()})
