"""Reading a user's own files."""

from pathlib import Path

import pandas as pd

from lobsterlib.lengths import LengthFrequency


def read_lengths(path: str | Path) -> LengthFrequency:
    """Read a CSV of class midpoints, then a ``catch`` column or one column for each date."""
    table = pd.read_csv(path, index_col=0)
    if "catch" in table:
        return LengthFrequency(table.index, table["catch"])
    return LengthFrequency(table.index, table, table.columns)
