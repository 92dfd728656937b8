"""From a logbook's plan to its result: catch, effort and indices, with a row for each period.

On the way, an index's column is named "cpue" and its heading, and its CV's "cv" and the same.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, doubts, roles
from lobsterlib.reading.cells import listing
from lobsterlib.reading.headings import TIMES
from lobsterlib.reading.plan import Part, Plan
from lobsterlib.reading.questions import Call
from lobsterlib.reading.table import Codes, Mask, Table


def build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    frame, *others = (_periods(*part, call) for part in parts)
    for other in others:
        if not frame["year"].isin(other["year"]).any():
            raise InputError(
                "The catches and the index have no year in common; check them."
            )
        other = other.dropna(how="all", subset=other.columns[1:])
        frame = frame.merge(other, "outer", "year", suffixes=("", " (again)"))
    indices, cvs = (
        [x[len(y) :] for x in frame.columns if x.startswith(y)] for y in ("cpue ", "cv ")
    )
    settings = parts[0].plan.settings
    if "effort" not in frame or settings.get("by_fleet"):
        # In the units of the first index. A year with no catch had no effort.
        rate = frame[f"cpue {indices[0]}"].replace(0, np.nan)
        frame["effort"] = (frame["catch"] / rate).mask(frame["catch"] == 0, 0)
    own = {x: x for x in indices if x in cvs}
    if cvs and not own:  # a file of CVs with headings of its own
        if len(cvs) != len(indices):
            raise InputError(f"Head the CVs, {listing(cvs)}, as their indices are headed.")
        own = dict(zip(indices, cvs, strict=True))
    result, names = frame.filter([*TIMES, "catch", "effort"]).copy(), {}
    for i, name in enumerate(indices):
        suffix = f"_{i + 1}" if i else ""
        result[f"cpue{suffix}"], names[f"cpue{suffix}"] = frame[f"cpue {name}"], name
        if name in own:
            result[f"cv{suffix}"] = frame[f"cv {own[name]}"]
    if settings["yearly"] and (after := frame["year"][frame["year"].diff() > 1].tolist()):
        call.warn(
            f"Years are missing before {listing(after)}; a production model needs all."
        )
    result.attrs["indices"] = names
    return result


def when(table: Table, plan: Plan) -> pd.DataFrame:
    """Each row's period."""
    found, is_yearly = pd.DataFrame(index=range(len(table))), plan.settings["yearly"]
    if plan.settings["dated"] and not (is_yearly and "year" in plan):
        found["date"] = roles.dates(table, plan)
        return found["date"].dt.year.astype(int).to_frame("year") if is_yearly else found
    for role in ["year"] if is_yearly else [x for x in TIMES if x in plan]:
        if role in plan.settings["names"]:
            found[role] = table[plan[role]].each(cells.text)
        else:
            values = table.periods(plan[role])
            is_whole = (is_yearly or not (values % 1).any()) and values.max() < 1e15
            found[role] = values.astype(int) if is_whole else values
    return found


def _periods(table: Table, plan: Plan, call: Call) -> pd.DataFrame:
    """One table's rows, sorted if their times allow, and added up by period."""
    times, frame = when(table, plan), _indices(table, plan)
    if "catch" in plan:
        frame = frame.assign(**_catch_and_effort(table, plan, call))
    if times.columns.empty:
        return frame
    if plan.settings.get("by_fleet"):
        frame = _by_fleet(frame, *doubts.labels_of(table, plan["fleet"]))
    if plan.settings["sorted"]:
        times = times.sort_values(times.columns.tolist(), kind="stable")
        if not times.index.is_monotonic_increasing:
            call.note("The rows were put in time order.")
    is_first = (times != times.shift()).any(axis=1)
    if is_first.all():
        return times.join(frame).reset_index(drop=True)
    call.warn(
        f"{(~is_first).sum():,} row(s) repeat a {times.columns[-1]}, and were added to it."
    )
    period = is_first.astype(int).cumsum().sort_index() - 1
    return times[is_first].reset_index(drop=True).join(_added(frame, period, plan, call))


def _indices(table: Table, plan: Plan) -> pd.DataFrame:
    frame = pd.DataFrame(index=range(len(table)))
    for i, cv in plan.settings.get("indices", {i: i for i in plan.columns("cv")}).items():
        if "cpue" in plan:
            frame[f"cpue {table.heading(i)}"] = table.amounts(i)
        if cv is not None:  # which, if always over 2, is in percent
            least = np.nanmin(values := table.shares(cv), initial=np.inf)
            frame[f"cv {table.heading(i)}"] = values / 100 if least > 2 else values
    return frame


def _catch_and_effort(table: Table, plan: Plan, call: Call) -> dict[str, Floats]:
    """Each row's catch and any effort, with 0 for no fishing and NaN for unknown."""
    columns = plan.columns("effort") or list(plan.settings.get("indices", ()))[:1]
    source = "effort" if "effort" in plan or "by_trap" in plan.settings else "cpue"
    for found in plan.columns("catch"), columns:
        if found and not any(table[i].sample for i in found):
            raise InputError(f"Column {table.name(found[0])} has no values; fill it in.")
    spent = table.amounts(columns[0]) if columns else np.ones(len(table))
    catch, lost = _catch(
        table, plan, spent if columns or source == "effort" else spent * np.nan
    )
    idle = ~(catch > 0) & ~(spent > 0) & ~lost
    unknown = np.isnan(spent) & ~idle & ~lost

    def refuse(rows: Mask, index: int, problem: str) -> None:
        time = when(table, plan).iloc[rows.argmax()].items() if rows.any() else ()
        period = " ".join(f"{name} {str(x).removesuffix(' 00:00:00')}" for name, x in time)
        table.refuse(rows, index, f"{period or 'this period'} has {problem}")

    problem = f"{source} but no catch; write 0 if none was caught, or NA if it is unknown"
    refuse(np.isnan(catch) & ~idle & ~lost, plan["catch"], problem)
    if "effort" in plan:
        # A logbook needs every effort, unless the user has said that some are unknown.
        is_told = call["missing"] is not None or call["outliers"] == "drop"
        allowed = plan.settings["yearly"] | is_told & table[columns[0]].where(
            cells.is_unknown
        )
        lacking = (catch > 0) & ((spent == 0) | (unknown & ~allowed))
        refuse(lacking, columns[0], "a catch with no effort; fill it in")
    blank = idle & np.isnan(catch + spent)
    for rows, what in (blank, "No fishing is assumed"), (unknown, f"There is no {source}"):
        if rows.any():
            call.warn(f"{what} in row(s) {listing(table.lines[rows].tolist())}.")
    if lost.any():
        call.warn(f"The catch is unknown in {table.count(lost)}. It is not taken as 0.")
    amounts = {"catch": catch, "effort": spent} if source == "effort" else {"catch": catch}
    return {name: np.where(idle, 0, values) for name, values in amounts.items()}


def _catch(table: Table, plan: Plan, spent: Floats) -> tuple[Floats, Mask]:
    """The fleets' catches together, and the rows in which that is unknown."""
    fleets = plan.columns("catch")
    values = np.array([table.amounts(i) for i in fleets])
    # Before a fleet's first catch and after its last, it did not exist.
    known, said = np.isfinite(values), [table[i].where(cells.is_unknown) for i in fleets]
    active = (known.cumsum(axis=1) > 0) & (known[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    none = ~known.any(axis=0)
    lost = (said & (active | none)).any(axis=0) & (spent != 0)
    if plan.settings["yearly"] and not plan.settings["dated"]:
        # An empty day had no fishing, but an empty year has no record.
        empty = np.all([table[i].where(cells.is_empty) for i in fleets], axis=0)
        lost |= empty & (np.isnan(spent) | ~active.any(axis=0))
    return np.where(none | lost, np.nan, np.nansum(values, axis=0)), lost


def _by_fleet(frame: pd.DataFrame, fleets: Codes, names: list[str]) -> pd.DataFrame:
    """An index for each fleet. The one with the most rows of it, and then catch, comes first."""
    rates, cvs = frame.filter(regex="^cpue "), frame.filter(regex="^cv ")
    rate = rates.iloc[:, 0] if rates.size else frame["catch"] / frame["effort"]
    result = frame.filter(["catch", "effort"]).copy()
    sizes = pd.DataFrame({"rows": rate.notna(), "catch": frame.get("catch", 0)})
    sizes = sizes.groupby(fleets).sum().query("rows > 0")
    for fleet in sizes.sort_values(["rows", "catch"], ascending=False).index:
        name = [*names, "no fleet"][fleet]
        result[f"cpue {name}"] = rate.where(fleets == fleet)
        if cvs.size:
            result[f"cv {name}"] = cvs.iloc[:, 0].where(fleets == fleet)
    return result


def _added(
    frame: pd.DataFrame, period: "pd.Series[int]", plan: Plan, call: Call
) -> pd.DataFrame:
    """Catches and efforts are summed. An index, and its CV, is a mean weighted by effort."""

    def total(values: "pd.Series[float]") -> "pd.Series[float]":
        return values.groupby(period).sum(min_count=1)

    sums = pd.DataFrame(index=np.unique(period))
    if "catch" in frame:
        # A row whose catch is unknown gives way to the period's other rows, unless it is a
        # month or more of a year.
        share = frame["catch"].isna().groupby(period).mean()
        is_lost = share >= (1 / 12 if plan.settings["yearly"] else 1)
        if (left_out := frame["catch"].isna() & ~period.map(is_lost)).any():
            call.warn(
                f"Set aside {left_out.sum():,} row(s) with an unknown catch, and their effort. "
                "The catch of their period is that of its other rows, and may be too low."
            )
        frame, period = frame[~left_out], period[~left_out]
        sums["catch"] = total(frame["catch"]).mask(is_lost)
    if "effort" in frame:
        # A catch with no known effort is taken at the catch rate of the period's other rows.
        gaps = frame["effort"].isna() & (frame["catch"] > 0)
        scale = sums["catch"] / total(frame["catch"].mask(gaps)).replace(0, np.nan)
        sums["effort"] = total(frame["effort"]) * scale.where(gaps.groupby(period).any(), 1)
    for name in frame.filter(regex="^(cpue|cv) ").columns:
        values = frame[name]
        index = frame.get(f"cpue {name.partition(' ')[2]}", values)
        weights = frame.get("effort", frame.get("catch", index) / index)
        weights = weights.where(np.isfinite(weights) & values.notna(), 0)
        weights = weights.where(
            period.map(total(weights)) > 0, values.notna().astype(float)
        )
        sums[name] = total(values * weights) / total(weights)
    return sums
