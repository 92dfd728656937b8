"""The book's data. Each folder's README gives sources, units and corrections."""

from difflib import get_close_matches
from pathlib import Path

import pandas as pd

__all__ = ["load", "names"]

_PACKAGE = Path(__file__).parent
# A wheel carries the data inside the package; a checkout keeps them beside it.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
_BOOKKEEPING = {"published", "checks"}


def names() -> list[str]:
    """List the data sets that `load` accepts.

    >>> "laysan/daily_catch" in names()
    True
    """
    files = _ROOT.glob("*/*.csv")
    return sorted(f"{f.parent.name}/{f.stem}" for f in files if f.stem not in _BOOKKEEPING)


def load(name: str) -> pd.DataFrame:
    """Return a fresh copy of one data set, named as ``"folder/table"``.

    >>> int(load("laysan/daily_catch")["legal"].sum())
    84647
    """
    known = names()
    if name not in known:
        close = get_close_matches(str(name), known, n=1)
        advice = f"Did you mean {close[0]!r}?" if close else f"Use one of {known}."
        raise ValueError(f"There is no data set named {name!r}. {advice}")
    return pd.read_csv(_ROOT / f"{name}.csv")


def _records(folder: str, table: str) -> list[dict[str, str]]:
    """Read a folder's ``published`` or ``checks`` table, leaving every cell as text."""
    known = _folders(table)
    if folder not in known:
        raise ValueError(f"There is no {table}.csv for {folder!r}; use one of {known}.")
    frame = pd.read_csv(_ROOT / folder / f"{table}.csv", dtype=str, keep_default_na=False)
    return [{str(k): v for k, v in row.items()} for row in frame.to_dict("records")]


def _folders(table: str) -> list[str]:
    return sorted(file.parent.name for file in _ROOT.glob(f"*/{table}.csv"))
