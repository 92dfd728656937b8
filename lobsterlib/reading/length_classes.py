"""What a file's lengths mean, whether animals, midpoints or ranges, and their classes."""

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells
from lobsterlib.reading.headings import matches, says
from lobsterlib.reading.plan import Plan
from lobsterlib.reading.questions import Call
from lobsterlib.reading.table import Codes, Table

MAX_CLASSES = 2000
MIDDLE = "mid mids midpoint midlength marca medio centre milieu tengah"
_LOWER = "lower from desde inferior inferieure bawah min"
_UPPER = "upper hasta superior superieure atas"


def ends(table: Table, index: int, from_zero: bool = False) -> tuple[Floats, Floats]:
    """Each row's length, and the top of its range: NaN for none, infinite if it is open."""
    column = table[index]
    split = {x: cells.split_length(x) for x in column.others}
    found = np.column_stack([column.simple, np.full(column.simple.size, np.nan)])
    for i in np.flatnonzero(np.isnan(column.simple)):
        parts = [
            np.inf if x == "" else cells.number(x, table.decimal)
            for x in split[column.distinct[i]][0]
        ]
        found[i, : len(parts)] = parts
    low, high = found[column.codes].T
    problem = (
        "that is not a length, or a range such as 70-75; correct it, or give missing={cell}"
    )
    table.refuse(
        (np.isnan(low) | (high <= low)) & ~column.where(cells.is_blank), index, problem
    )
    problem = "a length must be above 0; if it means unknown, give missing={cell}"
    table.refuse(
        (low < 0) | ((low == 0) & np.isnan(high) & (not from_zero)), index, problem
    )
    if {"mm", "cm"} <= {unit for _, unit in split.values()}:
        table.refuse(
            column.where(lambda x: split[x][1] == "cm"),
            index,
            "lengths must all be in one unit",
        )
    return low, high


def spacing(values: Floats) -> float:
    """The largest step of which every gap between `values` is a multiple."""
    gaps = np.diff(np.unique(values.clip(max=1e9)))
    return float(np.gcd.reduce(np.rint(gaps * 1e4).astype(np.int64))) / 1e4


def _is_multiple(value: float | Floats, step: float) -> np.ndarray:
    return np.isclose((value / step + 0.5) % 1, 0.5)


def _usual_width(lengths: Floats, animals: Floats) -> float:
    """1, 2 or 5 times a power of ten near a twentieth of the median, in whole steps of the ruler."""
    order = lengths.argsort()
    below = animals[order].cumsum()
    middle = [np.searchsorted(below, below[-1] / 2, side) for side in ("left", "right")]
    median = lengths[order.take(middle, mode="clip")].mean()
    options = np.outer(10.0 ** np.arange(-3, 6), [1, 2, 5]).ravel()
    usual, step = (
        float(options[abs(np.log(20 * options / (median or 1))).argmin()]),
        spacing(lengths),
    )
    if animals.sum() < 20 or np.unique(lengths).size < 4 or not step:
        return usual
    return round(step * max(round(usual / step), 1), 8)


def settle(table: Table, plan: Plan, call: Call, animals: Floats) -> Plan:
    """Settle the classes' `width`, an `edge` of one, and the `shift` from a cell to its middle."""
    sizes, width = plan["length"], call["width"]
    position = call["position"] or plan.settings.get("position")
    values, tops = ends(table, sizes, from_zero="count" in plan)
    if "count" not in plan and not np.isnan(tops).all():
        raise InputError(
            f"Column {table.name(sizes)} looks like classes, but no counts were found. Name them "
            "with count=, or give layout='wide'."
        )
    step, usual = spacing(values), _usual_width(values, animals)
    if "count" in plan:
        is_bare = np.isnan(tops).all() and not says(
            table.headings[sizes], f"{_LOWER} {MIDDLE} {_UPPER}"
        )
        # Measurements that were counted get the classes that they would get one to a row.
        by_ruler = (
            0 < step <= 1
            and step < usual
            and _is_multiple(values, step).all()
            and values.min() > 0
        )
        is_sparse = 0 < step < usual and (
            step < usual / 20 or 3 * np.unique(values).size * step < np.ptp(values)
        )
        if not (
            is_bare and position is None and (by_ruler or (is_sparse and width is None))
        ):
            return of_classes(table, plan, call)
        if width is None:
            call.note("The lengths are too fine to be classes, so they are grouped.")
        elif np.isclose(width, step) or not _is_multiple(width, step):
            return of_classes(table, plan, call)
    width = width or usual
    edge = 0.0
    if position == "middle":  # 27 stands for 26.5 to 27.5
        ruler = min(step or width, width)
        edge = float(values.min() % ruler - ruler / 2)
    return plan.settle(width=width, edge=edge, shift=0.0)


def of_classes(table: Table, plan: Plan, call: Call) -> Plan:
    """As `settle`, for a file whose rows are classes already."""
    sizes, width = plan["length"], call["width"]
    position = call["position"] or plan.settings.get("position")
    values, tops = ends(table, sizes, from_zero=True)
    heading, step = table.headings[sizes], spacing(values)
    if (zero := (values == 0) & np.isnan(tops)).any():
        # Only a grid of lower edges starts at 0. Far below the other lengths, 0 is a code.
        if values[~zero].min(initial=np.inf) > spacing(values[~zero]) + 1e-9:
            ends(table, sizes)
        position = position or "lower"
    if says(heading, _LOWER) and position != "middle" and np.isnan(tops).all():
        for i in matches(table.headings, "upper")[:1]:
            plan, tops = (
                plan.assign("upper edge", i),
                np.nan_to_num(table.amounts(i), nan=np.inf, posinf=np.inf),
            )
            table.refuse(tops <= values, i, "it must be above the lower edge")
    spans = (tops - values)[np.isfinite(tops)]
    if spans.size:
        # 70-74, 75-79 and 70-75, 75-80 are both classes of 5.
        is_step = spans[0] <= step < 2 * spans[0] + 1e-9 and step - spans[0] <= 1
        position, step = "lower", step if is_step else float(spans[0])
        uneven = ~np.isclose(tops - values, spans[0]) & ~np.isinf(tops)
        table.refuse(
            uneven | ~_is_multiple(values - values.min(), step),
            sizes,
            "the ranges must all have one width",
        )
    else:
        edges = (
            name
            for name, words in (("upper", _UPPER), ("lower", _LOWER))
            if says(heading, words)
        )
        position = position or next(edges, None)
        if (
            position is None
            and not says(heading, MIDDLE)
            and step > 1
            and _is_multiple(values, step).all()
        ):
            call.warn(
                f"{values.min():g}, {values.min() + step:g}, ... are taken as the middles of "
                "their classes; if they are lower edges, give position='lower'."
            )
        step = min(step or np.inf, width or np.inf)
    if np.isinf(tops).any():
        table.refuse(
            np.isinf(tops) & (values < values.max()),
            sizes,
            "only the last class can be open",
        )
        call.warn("The last class is open-ended, and is treated as one more class.")
    if np.isinf(step):
        raise InputError("There is only one class, so its width is unknown; give width=.")
    if width is not None and not _is_multiple(width, step):
        raise InputError(f"width is {width:g}; give a multiple of the file's {step:g}.")
    shift = {"lower": step / 2, "upper": -step / 2}.get(position or "middle", 0.0)
    edge = float(values.min() + shift - step / 2)
    # Wider classes start on a round number if the file's edges allow it.
    is_whole = position is None and step <= 1 and _is_multiple(values.min(), step)
    is_round = (
        width is not None and width > step * 1.5 and (is_whole or _is_multiple(edge, step))
    )
    return plan.settle(width=width or step, edge=0.0 if is_round else edge, shift=shift)


def middles(table: Table, plan: Plan) -> Floats:
    """Each row's length, or the middle of its class in the file."""
    return ends(table, plan["length"], from_zero=True)[0] + float(plan.settings["shift"])


def assign(table: Table, plan: Plan) -> tuple[Floats, Codes]:
    """The midpoints of the classes, and each row's class."""
    lengths, width, edge = (
        middles(table, plan),
        plan.settings["width"],
        plan.settings["edge"],
    )
    steps = np.floor((lengths - edge) / width + 1e-9)
    if np.ptp(steps) >= MAX_CLASSES:
        raise InputError(
            f"Lengths from {lengths.min():g} to {lengths.max():g} in classes of {width:g} would "
            f"make over {MAX_CLASSES:,} classes; correct any stray value, or give a larger width=."
        )
    classes = steps.min() + np.arange(max(np.ptp(steps) + 1, 2))
    return (edge + (classes + 0.5) * width).round(8), (steps - steps.min()).astype(np.intp)
