"""From the plan of a file of tags to its result: a row for each animal that came back."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, roles, sexes
from lobsterlib.reading.cells import code, listing, text
from lobsterlib.reading.doubts import LENGTHS
from lobsterlib.reading.headings import TIMES, says
from lobsterlib.reading.length_classes import ends
from lobsterlib.reading.plan import Part, Plan
from lobsterlib.reading.questions import Call
from lobsterlib.reading.table import Table

_DAYS = {"days": 1, "weeks": 7, "months": 365.25 / 12, "years": 365.25}


def build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    found = pairs(parts, call)
    found = found[sexes.wanted(found.get("sex", pd.Series("", found.index)), call)]
    unknown = found[["released", "recaptured", "years"]].isna().any(axis=1)
    reasons = {
        "a length or a time is unknown": unknown,
        "no time at liberty": found["years"] <= 0,
    }
    for why, rows in reasons.items():
        if lines := found["row"][rows].tolist():
            call.warn(f"Set aside {len(lines):,} row(s), {listing(lines)}: {why}.")
    found = found[~unknown & (found["years"] > 0)]
    if found.empty:
        raise InputError(
            "No animal has two lengths with time between them. Check the tag numbers, or give "
            "recaptures= if those are in a second file."
        )
    return found.filter(["tag", "sex", "released", "recaptured", "years"]).reset_index(
        drop=True
    )


def pairs(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    """One row a return, with NaN for whatever is unknown."""
    table, plan = parts[0]
    if "length" in plan:
        return _first_and_last(sightings(parts), call)
    first, heading = ends(table, plan["released"])[0], table.heading(plan["released"])
    if "recaptured" in plan:
        second = ends(table, plan["recaptured"])[0] * _into(
            heading, table, plan["recaptured"]
        )
    else:
        second = first + table.numbers(plan["increment"]) * _into(
            heading, table, plan["increment"]
        )
    if "liberty" in plan:
        days = table.numbers(plan["liberty"]) * _DAYS[plan.settings["time_unit"]]
    else:
        days = _days(table, plan, "recapture ") - _days(table, plan, "release ")
    return _about(table, plan).assign(
        released=first, recaptured=second, years=days / 365.25
    )


def sightings(parts: Sequence[Part]) -> pd.DataFrame:
    """Every sighting in time order, with any release first."""
    frames, heading = [], parts[0].table.heading(parts[0].plan["length"])
    for i, (table, plan) in enumerate(parts):
        frame = _about(table, plan).assign(day=_days(table, plan, ""))
        frame["length"] = ends(table, plan["length"])[0] * _into(
            heading, table, plan["length"]
        )
        frame["is_release"] = i == 0 and len(parts) > 1
        if "release" in plan:
            frame["is_release"] = table.values(plan["release"]) == 1
        frames.append(frame)
    seen = pd.concat(frames, ignore_index=True)
    seen["key"] = [
        code(x).lstrip("0") for x in seen["tag"]
    ]  # a spreadsheet makes 007 into 7
    seen["is_reused"] = seen.groupby("key")["is_release"].transform("sum") > 1
    if "sex" in seen:
        known = seen["sex"].where(seen["sex"].isin(["female", "male"])).groupby(seen["key"])
        seen["is_reused"] |= known.transform("nunique") > 1
    return seen.sort_values(["is_release", "day"], ascending=[False, True], kind="stable")


def _first_and_last(seen: pd.DataFrame, call: Call) -> pd.DataFrame:
    if call["duplicates"] == "drop" and (
        reused := seen["key"][seen["is_reused"]].nunique()
    ):
        call.warn(f"Left out {reused:,} tag(s) that may have been used again.")
        seen = seen[~seen["is_reused"]]
    if (unknown := seen[["length", "day"]].isna().any(axis=1)).any():
        call.warn(f"Set aside {unknown.sum():,} sighting(s) with no length or no date.")
    if "sex" in seen:  # the first that is known
        seen = seen.assign(sex=seen["sex"].mask(seen["sex"] == "unknown"))
    tags = seen[~unknown].groupby("key", sort=False)
    first, last, is_back = tags.first(), tags.last(), tags.size() > 1
    strays = (~is_back & ~first["is_release"]).sum()
    if strays and seen["is_release"].any() and not call["where"]:
        call.warn(f"{strays:,} recaptured tag(s) have no release to be paired with.")
    call.note(
        f"{is_back.sum():,} of {is_back.size:,} tags were seen again. Each one's first sighting "
        "is paired with its last."
    )
    found = first.filter(["tag", "sex"]).fillna("unknown").assign(row=last["row"])
    found["released"], found["recaptured"] = first["length"], last["length"]
    found["years"] = (last["day"] - first["day"]) / 365.25
    return found[is_back].reset_index(drop=True)


def _into(heading: str, table: Table, index: int) -> float:
    """What turns a column into the unit of `heading`, if both give one."""
    own, wanted = (
        [LENGTHS[x] for x in ("mm", "cm") if says(y, x)]
        for y in (table.heading(index), heading)
    )
    return own[0] / wanted[0] if own and wanted else 1.0


def _days(table: Table, plan: Plan, stage: str) -> Floats:
    """A stage's time, in days from 1970 if it is a date or a year."""
    if (dates := roles.dates(table, plan, stage)) is not None:
        return np.where(np.isnat(dates), np.nan, dates.astype(float))
    index = plan.columns(*(stage + x for x in TIMES[1:]))[0]
    start = 1970 if table[index].share(cells.is_year) == 1 else 0
    return np.asarray((table.numbers(index) - start) * _DAYS[plan.settings["time_unit"]])


def _about(table: Table, plan: Plan) -> pd.DataFrame:
    """Each row's number, tag and sex."""
    frame = pd.DataFrame({"row": table.lines})
    if tags := [table[i].each(text) for i in plan.columns("tag")]:
        frame["tag"] = [" ".join(x) for x in zip(*tags, strict=True)]
    if "sex" in plan:
        frame["sex"] = table[plan["sex"]].each(text)
    return frame
