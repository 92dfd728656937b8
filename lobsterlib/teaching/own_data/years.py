"""The years that a file's data cover, and keeping only some of them."""

from typing import TypeVar

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._display import format_cell
from lobsterlib.errors import InputError
from lobsterlib.lengths.frequencies import LengthFrequency

Data = TypeVar("Data", pd.DataFrame, LengthFrequency)


def first_and_last(years: tuple[int, int]) -> tuple[int, int]:
    ends = _checks.amounts("years", years)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise InputError(
            f"years is {years!r}; give the first and last, as in (2005, 2020)."
        )
    return int(ends[0]), int(ends[1])


def in_years(data: Data, years: tuple[int, int] | None) -> Data:
    """Keep what a reader returned for the first and last of `years` and those between.

    None keeps everything.

    >>> in_years(pd.DataFrame({"year": [2001, 2002, 2003]}), (2002, 2010))["year"].tolist()
    [2002, 2003]
    """
    if years is None:
        return data
    ends = first_and_last(years)
    if isinstance(data, LengthFrequency):
        found = None if data.dates is None else data.dates.year
    else:
        found = data["date"].dt.year if "date" in data else data.get("year")
    if found is None:
        raise InputError(f"years is {years!r}, but the data have no years; set it to None.")
    keep = np.asarray((found >= ends[0]) & (found <= ends[1]))
    if not keep.any():
        raise InputError(f"years is {years!r}, but the data cover {span(data)}; change it.")
    if isinstance(data, pd.DataFrame):
        return data[keep].reset_index(drop=True)
    dates = None if data.dates is None else data.dates[keep]
    return LengthFrequency(data.midpoints, data.counts[:, keep], dates, notes=data.notes)


def span(data: pd.DataFrame | LengthFrequency) -> str | None:
    """When the data begin and end, in the file's own terms; None if it does not say."""
    if isinstance(data, LengthFrequency):
        data = pd.DataFrame(
            {} if data.dates is None else {"date": data.dates.sort_values()}
        )
    clock = [x for x in ("date", "year", "month", "week", "day") if x in data]
    if not clock or data.empty:
        return None

    def when(row: int) -> str:
        return " ".join(
            ("" if name in ("date", "year") else f"{name} ")
            + format_cell(data[name].iloc[row], ".10g")
            for name in clock
        )

    return " to ".join(dict.fromkeys([when(0), when(-1)]))
