"""Labels of periods and boats, in the order that a person would put them."""

import numbers
import re
from contextlib import suppress
from typing import Any

import pandas as pd

from lobsterlib.errors import InputError, warn

_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]


def in_order(column: "pd.Series[Any]") -> "pd.Index[Any]":
    """The column's distinct labels. A Categorical keeps an order that someone chose."""
    labels = column.drop_duplicates().tolist()
    if len(set(map(str, labels))) < len(labels):
        twice = next(x for x in labels if sum(str(x) == str(y) for y in labels) > 1)
        raise InputError(
            f"{column.name} has {twice} both as a number and as text; write it one way, "
            "for example with .astype(str)."
        )
    if isinstance(column.dtype, pd.CategoricalDtype):
        used = column.cat.remove_unused_categories().cat.categories
        if column.cat.ordered or not used.is_monotonic_increasing:
            return used
    index: pd.Index[Any] = pd.Index(labels, tupleize_cols=False)
    if all(isinstance(x, numbers.Real | pd.Interval) for x in labels) or isinstance(
        index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex
    ):
        return index.sort_values()
    if (days := _written_dates(column.name, labels)) is not None:
        return index.take(days.argsort())
    return index.take(sorted(range(len(labels)), key=lambda i: _natural(labels[i])))


def _written_dates(name: object, labels: list[Any]) -> pd.DatetimeIndex | None:
    """The dates, if all are written as 30/11/2020 or 11/30/2020."""
    found = [
        re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", str(x).strip()) for x in labels
    ]
    if not all(found):
        return None
    texts = [" ".join(x.groups()) for x in found if x]
    both = (
        pd.to_datetime(texts, format=x, errors="coerce") for x in ("%d %m %Y", "%m %d %Y")
    )
    readings = [days for days in both if not days.hasnans]
    if len({tuple(days.argsort()) for days in readings}) > 1:
        warn(
            f"The dates in {name} are put in order as if the day came first. If the month "
            "does, convert them with pd.to_datetime.",
        )
    return readings[0] if readings else None


def _natural(label: object) -> tuple[list[Any], str]:
    """A key that puts "Week 8" before "Week 10", and "Dec 2019" before "Jan 2020"."""
    text = str(label).strip().casefold()
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return ["", float(text)], str(label)
    if date := re.fullmatch(r"(\d{4})?\W*([a-z]{3,})\W*(\d{4})?", text):
        with suppress(ValueError):
            month = [name.startswith(date[2]) for name in _MONTHS].index(True)
            text = f"{date[1] or date[3] or 0}-{month}"
    parts = re.split(r"(\d+)", text)
    return [int(x) if i % 2 else x for i, x in enumerate(parts)], str(label)
