"""Reading catch and effort, or catch and catch rate, by period."""

from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import (
    files,
    gaps,
    groups,
    numbers,
    periods,
    rows,
    traps,
    two_series,
)
from lobsterlib.reading.cells import Cell
from lobsterlib.reading.finding import anywhere, find_table
from lobsterlib.reading.headings import fit, words
from lobsterlib.reading.notes import Notes, listing, quote
from lobsterlib.reading.sheet import Sheet, named


def read_catch_effort(
    path: files.Source,
    *,
    catch: str | None = None,
    effort: str | None = None,
    cpue: str | None = None,
    time: str | Literal[False] | None = None,
    where: groups.Where | None = None,
    ignore: str | Sequence[str] | None = None,
    missing: object = None,
    index: files.Source = None,
    layout: Literal["traps"] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a logbook or a yearly series from a text file or a workbook.

    Each argument after `path` overrides a guess. Rows for the same period are added up.
    Whatever is skipped or assumed gives a `FileNote` warning.

    Parameters
    ----------
    path
        A path, an open file, bytes, a DataFrame, or an ``ipywidgets.FileUpload``.
    catch, effort, cpue, time
        The headings of those columns. One of `effort` and `cpue` is enough.
        ``time=False`` keeps the file's order and adds nothing up.
    where
        The rows to keep, by heading: a label, a list of labels, or a span with both its
        ends, as in ``{"Stock": "north", "Year": (2005, 2020)}``.
    ignore
        The headings of columns that do not matter.
    missing
        A code, or a list of codes, for an unknown value, besides NA and the likes of -999.
        ``missing=[]`` says that a lone 999 is a real value.
    index
        A second file, with a catch rate for each year, when `path` has only catches.
    layout
        ``"traps"`` if each row is one trap haul, so that the effort is the number of rows.
    dayfirst
        Whether 01/02/2024 is the first of February.
    decimal, separator, encoding
        The decimal mark, the character between cells, and the text's encoding.
    sheet
        The name of a workbook's sheet.

    Returns
    -------
    DataFrame
        In time order: the file's time (``date``, ``year``, ``month``, ``week`` or ``day``),
        ``catch``, ``effort``, and ``cpue`` if the file has it. In a yearly series, a year
        with no effort or catch rate has NaN, and a season such as 2001/02 is its first
        year. An unknown catch is NaN. ``.attrs["notes"]`` says how the file was read, and
        ``.attrs["choices"]`` has the arguments that would choose the same sheet and columns.

    Examples
    --------
    >>> read_catch_effort(b"Day;Catch;Effort\\n2;90;10,5\\n1;120;11")
       day  catch  effort
    0    1  120.0    11.0
    1    2   90.0    10.5
    """
    if layout is not None:
        _checks.choice("layout", layout, ("traps",))
    if dayfirst is not None:
        _checks.flag("dayfirst", dayfirst)
    notes, given = Notes(), {"catch": catch, "effort": effort, "cpue": cpue}
    options = files.readings(path, encoding, separator, sheet)
    if index is not None:
        sources = options, files.readings(index, encoding, separator)
        table = two_series.from_files(sources, given, time, notes)
    else:
        key = partial(_catch_column, given, layout)
        table = find_table(options, [anywhere(key)], partial(_lacking, given), notes)
    chosen = None
    if index is not None or two_series.side_by_side(table, given):
        chosen, given, time = dict(table.choices), dict.fromkeys(given), None
    table.ignore(ignore)
    if given["cpue"] is not None and effort is None:
        del given["effort"]
    columns = {
        role: i
        for role, name in given.items()
        if (layout is None or role == "catch") and (i := table.find(role, name)) is not None
    }
    if (
        cpue is None
        and list(columns) == ["catch", "cpue"]
        and "cpue" not in words(table.headings[columns["cpue"]])
        and table.is_serial(columns["cpue"])
    ):
        raise InputError(
            f"Column {table.name(columns['cpue'])} goes up by one, so it may only "
            "number the rows. Name the effort with effort='...', or the catch rate with cpue='...'."
        )
    clock = periods.time_columns(table, time)
    trap = None if layout or effort or cpue else traps.candidate(table, columns)
    if "catch" not in columns or not (len(columns) > 1 or layout or trap is not None):
        raise InputError(
            f"ignore is {ignore!r}, which leaves no catch or no effort; ignore less."
        )

    values = [i for i in columns.values() if i != trap]
    _keep_data(table, values, clock, where, missing, dayfirst, decimal)
    when, ordered = periods.read_times(table, clock, dayfirst)
    period = when.groupby(list(when)).ngroup().to_numpy() if clock else None
    if layout or (not (effort or cpue) and traps.has_row_a_trap(table, columns, period)):
        columns = traps.count_rows(table, columns, period)
    frame = when.assign(**_amounts(table, columns, when))
    _warn_of_rivals(table, columns, given)
    risk = partial(_risk, frame, period, list(columns) == ["catch", "cpue"])
    groups.account(table, risk, once=list(when) == ["year"])
    if clock:
        frame = periods.in_order(frame, list(when.columns), ordered, notes)
    table.finish()
    frame.attrs = {"choices": chosen or table.choices, "notes": notes.finish()}
    return frame


def _catch_column(
    given: dict[str, str | None], layout: str | None, row: list[Cell]
) -> int | None:
    """The catch, in a row that also has something to divide it by."""
    taken = named(row, "catch", given["catch"])
    spent = named(row, "effort", given["effort"]) + named(row, "cpue", given["cpue"])
    return (
        taken[0] if taken and (layout or {*spent, *traps.named(row)} - {*taken}) else None
    )


def _lacking(given: dict[str, str | None], row: list[Cell]) -> str:
    found = {role: named(row, role, name) for role, name in given.items()}
    for role, name in given.items():
        if name is not None and not found[role]:
            return f"{role} is {name!r}, which is not among them."
    if found["catch"]:
        return (
            f"The catch is {quote(row[found['catch'][0]])}, but no effort or catch rate was "
            "found. Name one with effort='...' or cpue='...'; or give index='...' if the catch "
            "rates are in a second file, or layout='traps' if each row is one trap."
        )
    for role in "effort", "cpue":
        if found[role]:
            return (
                f"The {role} is {quote(row[found[role][0]])}, but no catch was found. Name it "
                "with catch='...'."
            )
    return (
        "No catch, effort or catch rate was found. Name the columns with catch= and effort= "
        "or cpue=, as in catch='Kilos', effort='Pots'."
    )


def _keep_data(
    table: Sheet,
    values: list[int],
    clock: dict[str, int],
    where: groups.Where | None,
    missing: object,
    dayfirst: bool | None,
    decimal: str | None,
) -> None:
    """Leave only the wanted rows of data, each with a time."""
    label = next(iter(clock.values()), None)
    rows.drop_non_data(table, values[:2], label)
    table.settle_decimal([table.column(i).distinct for i in values], decimal)
    gaps.mark_codes(table, values, missing)
    gaps.mark_time_codes(table, clock, missing)
    rows.drop_unlabelled_total(table, values[:2], label)
    if gaps.fill_down(table, clock.values()) and len(clock) == 1:
        rows.drop_block_totals(table, values[:2], *clock.values())
    groups.select(table, where, clock, dayfirst)
    rows.drop_subtotals(table, values[0], list(clock.values()), table.unused())
    for role, column in clock.items():
        if (undated := table.column(column).where(numbers.is_unknown)).any():
            lost = np.nansum(table.amounts(values[0])[undated])
            advice = f"Their catch of {lost:,g} is in no total; time=False would keep it."
            gaps.set_aside(table, undated, role, advice)


def _warn_of_rivals(
    table: Sheet, columns: dict[str, int], given: dict[str, str | None]
) -> None:
    """Name any other column of numbers that is headed like the catch or the index."""
    for role in ("catch",) if "effort" in columns else ("catch", "cpue"):
        rivals = [
            table.name(i)
            for i in table.unsettled()
            if fit(table.headings[i], role)
            and any(map(numbers.is_number, table.first_cells(i)))
        ]
        if rivals and given.get(role) is None and role in columns:
            table.notes.warn(
                f"The {role} is taken from {table.name(columns[role])} alone, and not from "
                f"{listing(rivals)}; choose with {role}=."
            )


def _risk(
    frame: pd.DataFrame,
    period: np.ndarray | None,
    is_index: bool,
    labels: np.ndarray,
    worded: bool,
) -> str | None:
    """What pooling a column's groups would do, as `groups.account` asks."""
    if period is None or not pd.Series(labels).groupby(period).nunique().gt(1).any():
        # Nothing is added up, but one series may follow another.
        runs = np.count_nonzero(np.diff(labels)) + 1
        if not runs == np.unique(labels).size <= labels.size * 2 / 3:
            return None
        return "may each have a series of their own" if period is None and worded else ""
    if list(frame)[:2] == ["year", "catch"] or (is_index and worded):
        return "each have a series of their own"
    rates = groups.contrast(labels, frame["catch"].to_numpy(), frame["effort"].to_numpy())
    return f"differ {rates:.1f}-fold in catch rate" if worded and rates > 2 else ""


def _amounts(
    table: Sheet, columns: dict[str, int], when: pd.DataFrame
) -> dict[str, Floats]:
    found = {role: table.amounts(column) for role, column in columns.items()}
    catch, source = found["catch"], "cpue" if list(found) == ["catch", "cpue"] else "effort"
    spent = found.setdefault(source, np.ones(catch.size))  # one for each trap
    for role in "catch", source:
        if np.isnan(found[role]).all():
            raise InputError(
                f"Column {table.name(columns[role])} has no values; fill it in."
            )

    def refuse(rows: np.ndarray, role: str, problem: str) -> None:
        if rows.any():
            row = int(rows.argmax())
            time = " ".join(
                f"{name} {str(x).removesuffix(' 00:00:00')}"
                for name, x in when.iloc[row].items()
            )
            raise table.fault(row, columns[role], f"{time or 'this period'} {problem}")

    cells = table.column(columns["catch"])
    lost = cells.where(numbers.is_unknown) & (spent != 0)
    if list(when) == [
        "year"
    ]:  # an empty day had no fishing, but an empty year has no record
        lost |= cells.where(numbers.is_empty) & np.isnan(spent)
    idle = ~(catch > 0) & ~(spent > 0) & ~lost
    refuse(
        np.isnan(catch) & ~idle & ~lost,
        "catch",
        f"has {source} but no catch; write 0 if none was caught, or NA if it is unknown",
    )
    # A yearly series may lack an index in some years, but a logbook needs every effort.
    gaps_allowed = source == "cpue" or list(when) == ["year"]
    unknown = np.isnan(spent) & ~idle & ~lost
    refuse(
        (catch > 0) & ((spent == 0) | (unknown & (not gaps_allowed))),
        source,
        f"has a catch with no {source}; fill it in",
    )
    if (blank := idle & (np.isnan(catch) | np.isnan(spent))).any():
        table.notes.warn(
            f"No fishing is assumed in row(s) {listing(table.numbers[blank].tolist())}."
        )
    if unknown.any():
        table.notes.warn(
            f"There is no {source} in row(s) {listing(table.numbers[unknown].tolist())}."
        )
    if lost.any():
        table.notes.warn(
            f"The catch is unknown in {table.count(lost)}. It is not taken as 0."
        )

    catch = np.where(idle, 0, catch)
    effort = spent if source == "effort" else catch / np.where(spent > 0, spent, np.nan)
    rates = {"cpue": found["cpue"]} if "cpue" in found else {}
    return {"catch": catch, "effort": np.where(idle, 0, effort), **rates}
