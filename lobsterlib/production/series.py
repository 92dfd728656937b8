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


def is_one_way(stock: Floats, index: Floats) -> bool:
    """Whether the `stock` falls by 15% and never rises by as much, nor its `index` clearly.

    An index is noisy, so it must rise by half after its lowest year, or 2.5 times before it.
    """
    rose = (
        _rise(stock) >= 1.15 or _rise(index[index.argmin() :]) >= 1.5 or _rise(index) >= 2.5
    )
    return _rise(stock[::-1]) >= 1.15 and not rose


def _rise(values: Floats) -> float:
    """The greatest ratio of a value to an earlier one."""
    return float(np.max(values / np.minimum.accumulate(values)))


def yearly_series(catch: ArrayLike, cpue: ArrayLike, needed: int) -> tuple[Floats, Floats]:
    """Checked catches and catch rates, the latter NaN where there is none."""
    _checks.aligned(catch=catch, cpue=cpue)
    C = _checks.column("catch", catch, "year")
    _checks.in_time_order("cpue", cpue)
    if isinstance(cpue, np.ndarray) and cpue.dtype.kind in "mM":
        _checks.array("cpue", cpue)  # refuses dates, which as objects can be integers
    given = np.array(cpue, dtype=object)
    missing = np.asarray(pd.isna(given))
    if isinstance(cpue, np.ma.MaskedArray):
        missing |= np.ma.getmaskarray(cpue)
    given[missing] = 1
    U = _checks.column("cpue", given, "year")
    if C.size != U.size:
        raise InputError(
            f"catch has {C.size} values and cpue has {U.size}; give one a year."
        )
    if not U.all():
        raise InputError(
            f"cpue is 0 in year {U.argmin() + 1}; leave a year with no catch rate empty (NaN)."
        )
    if (count := np.count_nonzero(~missing)) < needed:
        raise InputError(
            f"cpue has values in {count} year(s); at least {needed} are needed."
        )
    if not C[:-1].any():
        raise InputError("catch is 0 in every year before the last, so it sets no scale.")
    if U[~missing].min() < 1e-9 * U[~missing].max():
        raise InputError(
            f"cpue runs from {U[~missing].min():g} to {U[~missing].max():g}, more than any "
            "stock changes; use one unit, and leave a year with no catch rate empty (NaN)."
        )
    return C, np.where(missing, np.nan, U)
