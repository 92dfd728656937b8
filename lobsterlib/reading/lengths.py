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
from lobsterlib.reading import cells, counts, doubts, files, roles, rows, selection, sexes
from lobsterlib.reading import length_classes as classes
from lobsterlib.reading import length_layouts as layouts
from lobsterlib.reading.cells import listing
from lobsterlib.reading.headings import TIMES
from lobsterlib.reading.plan import Part, Plan, read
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
    layout: layouts.Layout | None = None,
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
    table, plan = selection.select(*layouts.one_length_a_row(call), call)
    keys = plan.columns("length", *TIMES, "sample")
    if "count" in plan:
        table = rows.drop_subtotals(table, plan, call, plan["count"], keys)
    if plan.settings["layout"] == "long":
        table = doubts.duplicates(table, plan, call, keys, plan["count"])
    elif call["duplicates"]:
        table = doubts.duplicates(table, plan, call, [])
    table, plan = doubts.in_one_unit(table, plan, call, "length")
    counts.account_for(table, plan, call)
    table = sexes.keep(table, plan, call)
    table = doubts.stray_lengths(table, call, plan["length"], _measured(table, plan))
    table = _with_known_cells(table, plan, call)
    plan = classes.settle(table, plan, call, measured := _measured(table, plan))
    doubts.groups(table, plan, call, partial(_risk, classes.middles(table, plan), measured))
    return [Part(table, plan)]


def _with_known_cells(table: Table, plan: Plan, call: Call) -> Table:
    """Set aside the rows with no length or no date, and say which counts are unknown."""
    sizes = plan["length"]
    for i in plan.columns("count"):
        values, empty = table.amounts(i), table[sizes].where(cells.is_empty)
        table.refuse(empty & (values > 0), sizes, "a count needs a length, or NA")
        # Among counts that are mostly 1, an empty one is an oversight and not a 0.
        singles = (
            plan.settings["layout"] == "long" and (values > 1).sum() <= (values == 1).sum()
        )
        if (
            unknown := table[i].blank if singles else table[i].where(cells.is_unknown)
        ).any():
            advice = " If each row is one animal, give layout='animals'." if singles else ""
            call.warn(
                f"There is no count in {table.count(unknown)}, which are left out.{advice}"
            )
    table = rows.set_aside(table, call, table[sizes].blank, "length")
    if (days := _dates(table, plan, call)) is None:
        return table
    return rows.set_aside(
        table, call, np.isnat(days), "date", "date=False pools all dates."
    )


def _measured(table: Table, plan: Plan) -> Floats:
    if "count" in plan:
        return np.nan_to_num(table.amounts(plan["count"]))
    return np.ones(len(table))


def _dates(table: Table, plan: Plan, call: Call) -> Dates | None:
    """Each row's sample."""
    if not call["by"] or not plan.columns("date", "year"):
        return roles.dates(table, plan)
    if "date" in plan:
        years = table.dates(plan["date"], plan.settings["dayfirst"])
    else:
        found = table.periods(plan["year"]) // 1
        years = np.where((found >= 1800) & (found < 2200), found - 1970, np.nan)
    july = years.astype("datetime64[Y]") + np.timedelta64(6, "M")
    return np.asarray(july, dtype="datetime64[D]")


def _risk(
    lengths: Floats, animals: Floats, labels: Codes, is_named: bool, _: str
) -> str | None:
    """What pooling a column's groups would do, as `doubts.groups` asks."""
    # Numbers such as ages follow length, but the code of a place stays the same for a while.
    in_runs = (np.diff(labels) == 0).mean() > 0.8 and (np.diff(lengths) < 0).mean() > 0.1
    if not (is_named or in_runs) or np.unique(labels).size > labels.size * 2 / 3:
        return None
    main = doubts.main_groups(labels, animals, least=2)
    group, L, w = pd.factorize(labels[main])[0], lengths[main], animals[main]
    sizes = np.bincount(group, w)
    means = np.bincount(group, L * w) / sizes
    if means.size < 2 or means.max() <= 1.25 * means.min():
        return ""
    small, large = means.argmin(), means.argmax()
    sd = np.sqrt(np.average((L - means[group]) ** 2, weights=w))
    is_chance = np.ptp(means) < 3 * sd * np.sqrt(1 / sizes[small] + 1 / sizes[large])
    # Two groups that meet at one length were sorted by it, as at a size limit.
    gap = L[group == large].min() - L[group == small].max()
    if is_chance or (means.size == 2 and 0 <= gap < sd / 2):
        return ""
    return f"differ by {means.max() / means.min() - 1:.0%} in mean length"


def _build(parts: Sequence[Part], call: Call) -> tuple[Floats, Floats, Dates | None]:
    """The midpoints, the counts by class and sample, and the samples' dates."""
    ((table, plan),) = parts
    midpoints, places = classes.assign(table, plan)
    layout, width = plan.settings["layout"], plan.settings["width"]
    call.note(f"The layout is {layout!r}, in classes of width {width:g}.")
    when, samples = None, np.zeros(len(table), dtype=np.intp)
    if (days := _dates(table, plan, call)) is not None:
        when, samples = np.unique(days, return_inverse=True)
    if midpoints.size * (samples.max() + 1) > MAX_CELLS:
        raise InputError("There are too many dates and classes; give date=False or width=.")
    grid = np.zeros((midpoints.size, samples.max() + 1))
    np.add.at(grid, (places, samples), _raised(table, plan, call))
    if not (filled := grid.any(axis=0)).any():
        raise InputError("Every count is 0; give at least one measured animal.")
    if when is None:
        _say_what_is_pooled(table, plan, call)
        return midpoints, grid, None
    if not filled.all():
        call.warn(f"Empty samples were dropped: {listing(when[~filled].tolist())}.")
    first, last = when[filled][[0, -1]]
    span = f"The dates run from {first} to {last}."
    if last - first > np.timedelta64(5 * 365, "D") and not call["by"]:
        call.warn(f"{span} A stock can change in that time; choose years with where=.")
    else:
        call.note(span)
    return midpoints, grid[:, filled], when[filled]


def _say_what_is_pooled(table: Table, plan: Plan, call: Call) -> None:
    for i in plan.columns("year", "month", "sample"):
        found = sorted({cells.text(x) for x in table[i].distinct if not cells.is_blank(x)})
        if found[1:]:
            span = (
                f"{found[0]} to {found[-1]}" if plan.roles[i] == "year" else listing(found)
            )
            call.warn(
                f"The {plan.roles[i]} alone gives no date, so all are pooled ({span}). To "
                f"choose one, give where={{{table.name(i)}: {found[-1]!r}}}."
            )


def _raised(table: Table, plan: Plan, call: Call) -> Floats:
    measured = _measured(table, plan)
    if "raising" not in plan:
        return measured
    factor = table.shares(index := plan["raising"])
    problem = "each row needs a raising factor above 0, or give raising=False"
    table.refuse((measured > 0) & ~(factor > 0), index, problem)
    if table.in_percent(index) or table.says(index, "fraction proportion sampled"):
        table.refuse(
            factor > 1, index, "a share measured cannot be over 1; or give raising=False"
        )
        factor = 1 / np.where(factor > 0, factor, 1)
    raised = np.nan_to_num(measured * factor)
    call.warn(
        f"Column {table.name(index)} raises the {measured.sum():,.10g} animals measured to "
        f"{raised.sum():,.0f}. The sample is still worth only those measured, whose counts "
        "raising=False gives."
    )
    return raised
