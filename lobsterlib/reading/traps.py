"""Logbooks with one row a trap, in which the effort is the number of rows."""

import numpy as np
import pandas as pd

from lobsterlib.errors import InputError
from lobsterlib.reading.cells import Cell
from lobsterlib.reading.headings import fit, words
from lobsterlib.reading.sheet import Sheet


def named(row: list[Cell]) -> list[int]:
    """The columns headed as one trap is: "Pot", "Trap no." or "Trap ID"."""
    return [
        i
        for i, cell in enumerate(row)
        if fit(cell, "trap")
        and all(
            x in ("id", "nomor") or fit(x, "trap") or fit(x, "count") for x in words(cell)
        )
    ]


def candidate(table: Sheet, columns: dict[str, int]) -> int | None:
    """The column that may name each trap, if the file has no better measure of effort."""
    found = (i for i in named(table.headings) if columns.get("effort", i) == i)
    return None if "cpue" in columns else next(found, None)


def has_row_a_trap(
    table: Sheet, columns: dict[str, int], period: np.ndarray | None
) -> bool:
    """Whether the file says which trap each row is, and not how many were hauled."""
    trap, effort = candidate(table, columns), columns.get("effort")
    period = np.arange(len(table.rows)) if period is None else period
    shared = period.max() + 1 < period.size
    if trap is None:
        if effort is None or not shared or not _counts_up(table.amounts(effort), period, 3):
            return False
        trap = effort
    elif shared:
        values = table.values(trap)
        if (
            "id" in words(table.headings[trap])
            or np.isnan(values).all()
            or _counts_up(values, period)
        ):
            return True
    elif effort is not None:
        return False
    raise InputError(
        f"Column {table.name(trap)} may say which trap each row is, or how many were hauled; "
        f"give layout='traps' or effort={table.name(trap)}."
    )


def _counts_up(values: np.ndarray, period: np.ndarray, least: int = 1) -> bool:
    steps = pd.Series(values).groupby(period).diff().dropna()
    return bool(steps.size >= least and (steps == 1).mean() > 0.6)


def count_rows(
    table: Sheet, columns: dict[str, int], period: np.ndarray | None
) -> dict[str, int]:
    """The columns that remain in use when each row is a unit of effort."""
    if period is None:
        raise InputError(
            "Each row is one trap, but no dates were found to add them up by; name them "
            "with time='...'."
        )
    table.settled.update(named(table.headings))
    table.choices.pop("effort", None)
    table.choices["layout"] = "traps"
    table.notes.warn(
        "Each row is taken as one trap haul, so the effort is the number of rows."
    )
    return {"catch": columns["catch"]}
