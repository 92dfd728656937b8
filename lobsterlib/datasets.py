"""The book's data. Each folder's README gives sources, units and corrections."""

from difflib import get_close_matches

import pandas as pd

from lobsterlib._files import BOOKKEEPING, DATA
from lobsterlib.errors import InputError

__all__ = ["load", "names"]


def names() -> list[str]:
    """List the data sets that `load` accepts.

    >>> "laysan/daily_catch" in names()
    True
    """
    files = DATA.glob("*/*.csv")
    return sorted(f"{f.parent.name}/{f.stem}" for f in files if f.stem not in BOOKKEEPING)


def load(name: str) -> pd.DataFrame:
    """Return a fresh copy of one data set, named as ``"folder/table"``.

    >>> int(load("laysan/daily_catch")["legal"].sum())
    84647
    """
    known = names()
    if name not in known:
        close = get_close_matches(str(name), known, n=1)
        advice = f"Did you mean {close[0]!r}?" if close else f"Use one of {known}."
        raise InputError(f"There is no data set named {name!r}. {advice}")
    return pd.read_csv(DATA / f"{name}.csv")
