"""The seasons of a logbook, of which a depletion estimate can use only one."""

from typing import Literal

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import preview
from lobsterlib.teaching.own_data.upload import Upload, date_span
from lobsterlib.teaching.own_data.wording import SEASON

_DAYS = {"day": 1, "week": 7, "month": 30, "year": 365}
_LONG_CLOSURE = 30  # days


def one_season(
    log: pd.DataFrame,
    season: int | Literal["all"] | None = None,
    days_per_period: float | None = None,
    file: Upload | None = None,
) -> pd.DataFrame:
    """The periods with fishing in one `season` of a logbook, counted from 1.

    A season ends at a closure of over 30 days that also lasts two periods or more. New Year
    does not end one. If there are several, None asks which, and ``"all"`` joins them.
    Given the `file`, it also asks about a column of seasons that no such closure divides.

    >>> log = pd.DataFrame({"year": [2023, 2024, 2024], "week": [52, 1, 51], "effort": 9})
    >>> one_season(log, 1)["week"].tolist()
    [52, 1]
    """
    fished = log[log["effort"] != 0]
    if fished.empty:
        raise InputError(
            "The effort is 0 in every period; check which column is the effort."
        )
    gaps = _gaps(fished, days_per_period)
    usual = np.quantile(gaps, 0.25) if gaps.size else 0
    opens = np.append(True, gaps - usual > max(_LONG_CLOSURE, 1.5 * usual))
    seasons = dict(enumerate((x for _, x in fished.groupby(opens.cumsum())), 1))
    if file and season is None and len(seasons) == 1:
        _ask_about_column(file, log)
    if season == "all" or (season is None and len(seasons) == 1):
        return fished
    if season in list(seasons):
        return seasons[season]
    problem = "Which season?" if season is None else f"season is {season!r}."
    lines = [
        f"{problem} The file has {len(seasons)}, and a depletion estimate takes one, because "
        "the stock changes during a closure. In the settings, put one of these:",
        *(f"    season = {i}  # {date_span(x)}" for i, x in seasons.items()),
        '    season = "all"  # only if no animals arrived, grew to size or left in between',
    ]
    raise InputError("\n".join(lines))


def _ask_about_column(file: Upload, log: pd.DataFrame) -> None:
    try:
        groups = preview(file, log.attrs["choices"].get("sheet")).groups
    except InputError:  # the reader was told an encoding, and a preview cannot be
        return
    for name in groups:
        if SEASON.search(name) and repr(name) not in file.code:
            raise InputError(
                f"Which season? Column {name!r} has several, and a depletion estimate takes "
                'one. Choose it in the drop-down above for "Group", or ignore the column there.'
            )


def days_spanned(log: pd.DataFrame, days_per_period: float | None = None) -> float:
    """The days from the start of a logbook's first period to the end of its last.

    >>> days_spanned(pd.DataFrame({"week": [51, 52, 2]}))
    28.0
    """
    last = 1 if "date" in log else _period(log, days_per_period)[1]
    return float(_gaps(log, days_per_period).sum() + last)


def _period(log: pd.DataFrame, days_per_period: float | None) -> tuple[str | None, float]:
    """The shortest unit of time that has a column, and its length in days."""
    unit = next((x for x in _DAYS if x in log), None)
    return unit, days_per_period or _DAYS[unit or "day"]


def _gaps(log: pd.DataFrame, days_per_period: float | None) -> Floats:
    """The days from each period to the next."""
    if "date" in log:
        return np.asarray(log["date"].diff().dt.days, float)[1:]
    unit, days = _period(log, days_per_period)
    is_counted = unit is not None and is_numeric_dtype(log[unit])
    gaps = days * np.diff(np.asarray(log[unit] if is_counted else log.index, float))
    for longer in (x for x in _DAYS if x in log and x != unit):
        if is_numeric_dtype(log[longer]):
            steps = np.diff(log[longer])
        else:  # named, and not numbered
            steps = (log[longer] != log[longer].shift()).to_numpy()[1:]
        if longer == "year" or unit == "day":
            gaps = gaps + _DAYS[longer] * steps
    # The count starts again at New Year, or for days of the month at its end.
    cycle = 31 if unit == "day" and is_counted and log["day"].max() <= 31 else 364
    return np.asarray(np.where(gaps < -days, gaps % cycle, gaps).clip(days), float)
