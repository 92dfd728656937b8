"""What the labels of a pandas column say about the order of its rows.

Columns are paired by position, so labels serve only to catch mistakes. Plain row numbers say
little, since sorting a table properly leaves them shuffled.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

# These start again each year, so a season may run 11, 12, 1, 2.
_CYCLES = "month", "week"


def time_unit(values: object) -> str:
    """What the rows are labelled by, such as "year" or "date"; empty if not by time."""
    if not isinstance(values, pd.Series | pd.DataFrame):
        return ""
    rows = values.index.dropna()
    if rows.empty:
        return ""
    if isinstance(rows, pd.DatetimeIndex | pd.PeriodIndex):
        return "date"
    words = re.findall("[a-z]+", str(rows.name).lower())
    if rows.dtype.kind not in "iuf":
        return "year" if words == ["year"] else ""
    if "day" in words or rows.max() > 9999:  # may start again often, or be coded as 202012
        return ""
    if rows.name is None:
        return "year" if rows.min() >= 1900 and rows.max() <= 2100 else ""
    return next((x for x in (*_CYCLES, "year", "period", "age") if x in words), "")


def out_of_time_order(values: "pd.Series[Any]") -> bool:
    unit, rows = time_unit(values), values.index
    if unit in _CYCLES:
        return rows.is_unique and int(np.sum(np.diff(rows.to_numpy(float)) < 0)) > 1
    return bool(unit) and not rows.is_monotonic_increasing


def is_shuffled(values: object) -> bool:
    """Whether the rows are numbered as a list's are, from 0, but in another order."""
    return (
        isinstance(values, pd.Series | pd.DataFrame)
        and set(values.index) == set(range(len(values)))
        and not values.index.is_monotonic_increasing
    )


def first_gap(values: "pd.Series[Any]", yearly: bool) -> str:
    """The labels on either side of the first step in time that is too long, if any is."""
    unit, rows = time_unit(values), values.index
    dates = rows.to_timestamp() if isinstance(rows, pd.PeriodIndex) else rows
    if unit == "date":
        steps = np.diff(dates.to_numpy("datetime64[s]")) / np.timedelta64(365, "D")
    elif unit and rows.dtype.kind in "iuf":
        steps = np.diff(rows.to_numpy(float))
    else:
        return ""
    is_in_years = yearly and unit in ("date", "year")
    usual = 1 if is_in_years else steps[steps > 0].min(initial=np.inf)
    gaps = np.flatnonzero(steps > 1.5 * usual)
    return " to ".join(rows[gaps[0] : gaps[0] + 2].astype(str)) if gaps.size else ""
