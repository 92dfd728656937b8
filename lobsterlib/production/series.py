"""Checks on a series of yearly catches and catch rates."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError

ONE_WAY = (
    "The stock falls and never rebuilds (a one-way trip). That cannot tell a large, "
    "slow stock from a small, quick one, so MSY is poorly known."
)


def is_one_way(index: Floats) -> bool:
    return bool(np.max(index / np.minimum.accumulate(index)) < 1.15)


def yearly_series(catch: ArrayLike, cpue: ArrayLike, needed: int) -> tuple[Floats, Floats]:
    """Checked catches and catch rates, the latter NaN where there is none."""
    _checks.aligned(catch=catch, cpue=cpue)
    c = _checks.column("catch", catch, "year")
    _checks.in_time_order("cpue", cpue)
    if isinstance(cpue, np.ndarray) and cpue.dtype.kind in "mM":
        _checks.amounts("cpue", cpue)  # refuses dates, which as objects can be integers
    given = np.array(cpue, dtype=object)
    missing = np.asarray(pd.isna(given))
    if isinstance(cpue, np.ma.MaskedArray):
        missing |= np.ma.getmaskarray(cpue)
    given[missing] = 1
    u = _checks.column("cpue", given, "year")
    if c.size != u.size:
        raise InputError(
            f"catch has {c.size} values and cpue has {u.size}; give one a year."
        )
    if not u.all():
        raise InputError(
            f"cpue is 0 in year {u.argmin() + 1}; leave a year with no catch rate empty (NaN)."
        )
    if (count := np.count_nonzero(~missing)) < needed:
        raise InputError(
            f"cpue has values in {count} year(s); at least {needed} are needed."
        )
    if not c[:-1].any():
        raise InputError("catch is 0 in every year before the last, so it sets no scale.")
    if u[~missing].min() < 1e-9 * u[~missing].max():
        raise InputError(
            f"cpue runs from {u[~missing].min():g} to {u[~missing].max():g}, more than any "
            "stock changes; use one unit, and leave a year with no catch rate empty (NaN)."
        )
    return c, np.where(missing, np.nan, u)
