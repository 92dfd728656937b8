"""The periods of a logbook: finding their columns, reading them and putting them in order."""

import re
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import dates, numbers
from lobsterlib.reading.cells import plain
from lobsterlib.reading.headings import fit, words
from lobsterlib.reading.notes import Notes, listing, quote
from lobsterlib.reading.sheet import Sheet

_ROLES = "date", "year", "month", "week", "day"


def time_columns(table: Sheet, time: str | Literal[False] | None) -> dict[str, int]:
    if time is False:
        return {}
    if time is not None:
        column = table.find("time", time) or 0
        found = {next((x for x in _ROLES if fit(table.headings[column], x)), "day"): column}
    elif (date := table.find("date", None, "time")) is not None:
        found = {"date": date}
    else:
        found = table.find_lettered_date() or {
            x: i for x in _ROLES[1:] if (i := table.find(x, None, "time")) is not None
        }
    for role in "date", "year":
        if not found and (column_found := table.find_by_cells(role)) is not None:
            found = {role: column_found}
    # Week 1 of one year must not be added to week 1 of the next.
    if (
        time is None
        and found
        and not {"date", "year"} & set(found)
        and all(len(table.column(i).distinct) < len(table.rows) for i in found.values())
    ):
        found = table.find_years() | found
    if len(found) == 1:
        (column,) = found.values()
        table.choose("time", column)
        # Under a heading such as "time", the cells say what the periods are.
        cells = table.first_cells(column)
        if {"day", "date"} & set(found) and sum(map(dates.is_year, cells)) > 0.7 * len(
            cells
        ):
            table.notes.add(f"Column {table.name(column)} holds years.")
            return {"year": column}
    return found


def read_times(
    table: Sheet, clock: dict[str, int], dayfirst: bool | None
) -> tuple[pd.DataFrame, bool]:
    """The time columns, and whether they can be trusted to put the rows in order."""
    when = pd.DataFrame(index=range(len(table.rows)))
    if not clock:
        table.notes.add("No time column is used, so the rows keep the file's order.")
        return when, False
    first = next(iter(clock.values()))
    labels = table.column(first)
    starts = [dates.season(x) for x in labels.distinct]
    # One label such as 2001-02 could be a month, but two are seasons.
    if all(starts) and (len(starts) > 1 or "year" in clock):
        when["year"] = np.array(starts)[labels.codes]
        table.notes.add(f"Seasons: {quote(labels[0])} is {starts[0]}, and the rest alike.")
        clock = {role: column for role, column in clock.items() if column != first}
    for role, column in clock.items():
        cells = table.column(column).distinct[:50]
        if role == "date" or (role != "year" and any(map(dates.is_written_date, cells))):
            return pd.DataFrame({"date": table.dates(column, dayfirst)}), True
    # January of the 2023 season may fall in 2024.
    seasonal = "year" in when or bool(
        {"season", "temporada", "saison", "safra"} & set(words(table.headings[first]))
    )
    if {"year", "month"} <= set(clock) and "week" not in clock and not seasonal:
        return when.assign(date=table.dates_from_parts(clock)), True

    ordered = True
    for role, column in clock.items():
        values = _counted_times(table, role, column)
        if values is None:
            labels = table.column(column)
            when[role], ordered = np.array(labels.distinct)[labels.codes], False
            continue
        if list(when) == ["year"] and seasonal:
            # Only the file's order says in which month or week a season opens.
            ordered &= not (pd.Series(values).groupby(when["year"]).diff() < 0).any()
        elif when.columns.empty:
            ordered &= not _wraps(values, role)
        if role == "year" and np.unique(values // 1).size == np.unique(values).size:
            values = values // 1  # a survey at 2001.5 belongs to 2001
        whole = (values % 1 == 0).all() and values.max() < 1e15
        when[role] = values.astype(int) if whole else values
    if not ordered:
        table.notes.warn("The times cannot be sorted, so the rows keep the file's order.")
    return when, ordered


def _counted_times(table: Sheet, role: str, column: int) -> Floats | None:
    """A column of times such as 3 or "Week 3" as numbers; None if they are only names."""
    labels = table.column(column)
    if not any(map(numbers.is_number, labels.distinct)):
        found = [
            re.fullmatch(
                r"(?:day|dia|jour|hari|week|wk|semana|semaine|minggu)\W*(\d{1,4})", plain(x)
            )
            for x in labels.distinct
        ]
        if not all(found):
            return None
        return np.array([float(x[1]) for x in found if x])[labels.codes]
    values = table.amounts(column)
    if np.isnan(values).any():
        raise table.fault(
            int(np.isnan(values).argmax()),
            column,
            f"every row needs a {role}, or NA if it is unknown",
        )
    return values


def _wraps(values: Floats, role: str) -> bool:
    """A season that runs over New Year goes 11, 12, 1, 2, and must not be sorted."""
    drops = np.flatnonzero(np.diff(values) < 0)
    end = {"month": (9, 12), "week": (45, 53), "day": (28, 31)}.get(role)
    if end is None or drops.size != 1 or values[drops[0] + 1] > 3:
        return False
    return bool(end[0] <= values[drops[0]] <= end[1])


def in_order(
    frame: pd.DataFrame, keys: list[str], sort: bool, notes: Notes
) -> pd.DataFrame:
    """Sort the rows if their times allow, and add up neighbours with the same time."""
    ordered = frame.sort_values(keys, kind="stable") if sort else frame
    if not ordered.index.is_monotonic_increasing:
        notes.add("The rows were put in time order.")
    new = (ordered[keys] != ordered[keys].shift()).any(axis=1)
    if repeats := int((~new).sum()):
        # A row whose catch is unknown gives way to the period's other rows.
        known = ordered["catch"].notna()
        kept = known | ~known.groupby(new.cumsum()).transform("any")
        ordered, period = ordered[kept], new.cumsum()[kept]
        if (ordered["effort"].isna() & known[kept]).any():
            raise InputError(
                f"{repeats} row(s) repeat a {keys[-1]}, and cannot be added up because some "
                "have no effort; give one row for each."
            )
        notes.warn(f"{repeats:,} row(s) repeat a {keys[-1]}, and were added to it.")
        if not kept.all():
            notes.warn(
                f"Set aside {(~kept).sum():,} row(s) with an unknown catch, and their effort. "
                f"The catch of their {keys[-1]} is that of its other rows, and may be too low."
            )
        periods = ordered.groupby(period)
        if (
            periods.size().median() > 1
            and (periods["effort"].nunique() == 1).all()
            and (ordered["effort"] != 1).any()
        ):
            notes.warn(
                f"The rows of each {keys[-1]} have the same effort. If they share it, as the "
                "sexes or grades of one catch do, it is counted more than once; "
                "give one row for each."
            )
        ordered = periods[keys].first().join(periods[["catch", "effort"]].sum(min_count=1))
        if "cpue" in frame:
            ordered["cpue"] = ordered["catch"] / ordered["effort"]
    if (
        sort
        and keys == ["year"]
        and (after := ordered["year"][ordered["year"].diff() > 1].tolist())
    ):
        notes.warn(
            f"Years are missing before {listing(after)}; a production model needs them all."
        )
    return ordered.reset_index(drop=True)
