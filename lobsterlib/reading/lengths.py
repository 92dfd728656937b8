"""Lengths: one row an animal, or a table of counts."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.lengths.frequencies import LengthFrequency
from lobsterlib.reading import (
    cells,
    doubts,
    files,
    length_classes,
    length_layouts,
    roles,
    rows,
)
from lobsterlib.reading.cells import listing
from lobsterlib.reading.headings import says
from lobsterlib.reading.length_layouts import Layout
from lobsterlib.reading.plan import TIMES, Part, Plan, read
from lobsterlib.reading.questions import Call
from lobsterlib.reading.table import Codes, Dates, Table
from lobsterlib.reading.workbooks import MAX_CELLS


def read_lengths(
    path: files.Source,
    *,
    length: str | None = None,
    count: str | Sequence[str] | None = None,
    raising: str | Literal[False] | None = None,
    date: str | Literal[False] | None = None,
    by: Literal["year"] | None = None,
    sex: str | Sequence[str] | None = None,
    sex_column: str | None = None,
    sex_codes: Mapping[object, str] | None = None,
    where: Mapping[str, object] | None = None,
    ignore: str | Sequence[str] | None = None,
    missing: object = None,
    duplicates: Literal["keep", "drop"] | None = None,
    outliers: Literal["keep", "drop"] | None = None,
    unit: str | None = None,
    layout: Layout | None = None,
    width: float | None = None,
    position: Literal["middle", "lower"] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> LengthFrequency:
    """Read lengths from a text file or a workbook.

    Each argument after `path` overrides a guess, and those not described here are as in
    `read_catch_effort`. The result's ``notes`` say how the file was read, and its
    ``choices`` are the arguments that would choose the same sheet and columns.

    Parameters
    ----------
    length, count, date, sex_column
        The headings of those columns. Several counts are added up. ``date=False`` pools
        all dates.
    raising
        The heading of the factor that raises each row to the catch. False counts only the
        animals that were measured.
    by
        ``"year"`` makes one sample of each year, dated 1 July.
    sex
        Keep only this sex, such as ``"female"``, or a list of the file's own codes. By
        default all are pooled.
    sex_codes
        What the file's own codes mean, as in ``{1: "male", 2: "female", 3: "unknown"}``.
    layout
        ``"animals"`` has one row an animal, ``"long"`` a column of counts, and ``"wide"``
        a column of counts for each date or sex. An empty count is 0. ``"across"`` has a column
        of counts for each class, and ``"columns"`` a column of single lengths for each sample.
    width
        The width of a class. Single lengths are grouped by default into round classes near
        a twentieth of their median, and a length on an edge goes into the upper class.
    position
        Whether a number is the ``"middle"`` of its class, as a length to the nearest
        centimetre is, or its ``"lower"`` edge.

    Examples
    --------
    >>> lengths = read_lengths(b"CL (mm),Count\\n70-75,4\\n80-85,3")
    >>> lengths.midpoints, lengths.pooled
    (array([72.5, 77.5, 82.5]), array([4., 0., 3.]))
    """
    given = dict(locals())
    if layout is not None:
        _checks.choice("layout", layout, ("animals", "long", "wide", "across", "columns"))
    if width is not None:
        _checks.number("width", width, above=0)
    samples, about = read("read_lengths", given, _plan, _build)
    return LengthFrequency(*samples, **about)


def _plan(call: Call) -> list[Part]:
    table, plan = length_layouts.one_length_a_row(call)
    plan = roles.settle_dates(table, plan, call)
    table, plan = rows.select(table, plan, call)
    if "count" in plan:
        keys = plan.columns("length", *TIMES, "sample")
        table = rows.drop_subtotals(table, plan, call, plan["count"], keys)
        if plan.settings["layout"] == "long":
            table = doubts.duplicates(table, call, keys, plan["count"])
    elif call["duplicates"]:
        table = doubts.duplicates(table, call, [], None)
    table, plan = doubts.in_one_unit(table, plan, call, [plan["length"]], doubts.LENGTHS)
    table = roles.name_sexes(table, plan, call)
    sexes = pd.Series(table[plan["sex"]].each(cells.text)) if "sex" in plan else None
    if (wanted := roles.of_sex(sexes, call)) is not None:
        table = table.take(wanted)
    table = _with_known_cells(table, plan, call)
    plan = length_layouts.account_for_counts(table, plan, call)
    table = doubts.stray_lengths(table, call, plan["length"], _measured(table, plan))
    table = _with_known_cells(table, plan, call)
    measured = _measured(table, plan)
    plan = length_classes.settle(table, plan, call, measured)
    doubts.groups(
        table, plan, call, partial(_risk, length_classes.middles(table, plan), measured)
    )
    return [Part(table, plan)]


def _with_known_cells(table: Table, plan: Plan, call: Call) -> Table:
    """Set aside the rows with no length or no date, and say which counts are unknown."""
    column = table[plan["length"]]
    if "count" in plan:
        counts = table.amounts(plan["count"])
        table.refuse(
            column.where(cells.is_empty) & (counts > 0),
            plan["length"],
            "a count needs a length, or NA",
        )
        # Among counts that are mostly 1, an empty one is an oversight and not a 0.
        singles = (
            plan.settings["layout"] == "long" and (counts > 1).sum() <= (counts == 1).sum()
        )
        if (
            unknown := table[plan["count"]].where(
                cells.is_blank if singles else cells.is_unknown
            )
        ).any():
            advice = " If each row is one animal, give layout='animals'." if singles else ""
            call.warn(
                f"There is no count in {table.count(unknown)}. Those animals are left out.{advice}"
            )
    table = rows.set_aside(table, call, column.where(cells.is_blank), "length")
    if (days := _dates(table, plan, call)) is not None:
        table = rows.set_aside(
            table, call, np.isnat(days), "date", "To pool all dates, give date=False."
        )
    return table


def _measured(table: Table, plan: Plan) -> Floats:
    return (
        np.nan_to_num(table.amounts(plan["count"]))
        if "count" in plan
        else np.ones(len(table))
    )


def _dates(table: Table, plan: Plan, call: Call) -> Dates | None:
    """Each row's sample."""
    if not call["by"]:
        return roles.dates(table, plan)
    if "date" in plan:
        years = table.dates(plan["date"], plan.settings["dayfirst"]).astype("datetime64[Y]")
    elif "year" in plan:
        found = table[plan["year"]].each(cells.period, float) // 1
        years = (np.where((found >= 1800) & (found < 2200), found, np.nan) - 1970).astype(
            "datetime64[Y]"
        )
    else:
        return None
    return (years.astype("datetime64[M]") + np.timedelta64(6, "M")).astype("datetime64[D]")


def _risk(
    lengths: Floats, animals: Floats, labels: Codes, is_named: bool, _kind: str
) -> str | None:
    """What pooling a column's groups would do, as `doubts.groups` asks."""
    # Numbers such as ages follow length, but the code of a place stays the same for a while.
    in_runs = (np.diff(labels) == 0).mean() > 0.8 and (np.diff(lengths) < 0).mean() > 0.1
    if not (is_named or in_runs) or np.unique(labels).size > labels.size * 2 / 3:
        return None
    frame = pd.DataFrame(
        {"length": lengths, "n": animals, "sum": lengths * animals, "label": labels}
    )
    frame = frame[doubts.main_groups(labels, animals, least=2)]
    found = frame.groupby("label").agg(
        n=("n", "sum"), total=("sum", "sum"), low=("length", "min"), high=("length", "max")
    )
    means = found["total"] / found["n"]
    if len(found) < 2 or means.max() <= 1.25 * means.min():
        return ""
    small, large = found.loc[means.idxmin()], found.loc[means.idxmax()]
    variance = np.average(
        (frame["length"] - frame["label"].map(means)) ** 2, weights=frame["n"]
    )
    is_chance = means.max() - means.min() < 3 * np.sqrt(
        variance * (1 / small["n"] + 1 / large["n"])
    )
    # Groups that meet at one length were sorted by it, as at a size limit.
    is_cut = len(found) == 2 and 0 <= large["low"] - small["high"] < np.sqrt(variance) / 2
    return (
        ""
        if is_chance or is_cut
        else f"differ by {means.max() / means.min() - 1:.0%} in mean length"
    )


def _build(parts: Sequence[Part], call: Call) -> tuple[Floats, Floats, Dates | None]:
    """The midpoints, the counts by class and sample, and the samples' dates."""
    ((table, plan),) = parts
    animals = _measured(table, plan)
    if "raising factor" in plan:
        animals = _raised(table, plan["raising factor"], animals, call)
    midpoints, classes = length_classes.assign(table, plan)
    call.note(
        f"The layout is {plan.settings['layout']!r}, in classes of width {plan.settings['width']:g}."
    )
    when, samples = None, np.zeros(len(table), dtype=np.intp)
    if (days := _dates(table, plan, call)) is not None:
        when, samples = np.unique(days, return_inverse=True)
    if midpoints.size * (samples.max() + 1) > MAX_CELLS:
        raise InputError(
            "There are too many dates and classes; give date=False or a larger width=."
        )
    counts = np.zeros((midpoints.size, samples.max() + 1))
    np.add.at(counts, (classes, samples), animals)
    if not (filled := counts.any(axis=0)).any():
        raise InputError("Every count is 0; give at least one measured animal.")
    if when is None:
        for i in plan.columns("year", "month", "sample"):
            if (
                found := sorted(
                    {cells.text(x) for x in table[i].distinct if not cells.is_blank(x)}
                )
            )[1:]:
                span = (
                    f"{found[0]} to {found[-1]}"
                    if plan.roles[i] == "year"
                    else listing(found)
                )
                way = (
                    "name its column with count="
                    if plan.roles[i] == "sample"
                    else f"give where={{{table.name(i)}: {found[-1]!r}}}"
                )
                call.warn(
                    f"The {plan.roles[i]} alone gives no date, so all are pooled ({span}). To choose one, {way}."
                )
        return midpoints, counts, None
    if not filled.all():
        call.warn(f"Empty samples were dropped: {listing(when[~filled].tolist())}.")
    first, last = when[filled][[0, -1]]
    if last - first > np.timedelta64(5 * 365, "D") and not call["by"]:
        call.warn(
            f"The dates run from {first} to {last}. A stock can change in that time; choose years with where=."
        )
    else:
        call.note(f"The dates run from {first} to {last}.")
    return midpoints, counts[:, filled], when[filled]


def _raised(table: Table, index: int, animals: Floats, call: Call) -> Floats:
    factor = table.amounts(index)
    table.refuse(
        (animals > 0) & ~(factor > 0),
        index,
        "each row needs a raising factor above 0, or give raising=False",
    )
    if says(table.headings[index], "fraction proportion"):
        table.refuse(factor > 1, index, "the share that was measured cannot be over 1")
        factor = 1 / np.where(factor > 0, factor, 1)
    raised = np.nan_to_num(animals * factor)
    call.warn(
        f"Column {table.name(index)} raises the {animals.sum():,.10g} animals measured to {raised.sum():,.0f}. "
        "The sample is still worth only those measured; raising=False gives their counts."
    )
    return raised
