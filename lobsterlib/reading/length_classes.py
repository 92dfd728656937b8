"""What a file's lengths mean, whether animals, midpoints or ranges, and their classes."""

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells
from lobsterlib.reading.headings import matches, says, tokens
from lobsterlib.reading.plan import Plan
from lobsterlib.reading.questions import Call
from lobsterlib.reading.table import Codes, Table

MAX_CLASSES = 2000
MIDDLE = "mid mids midpoint midlength marca medio centre milieu tengah"
_POSITIONS = {
    "middle": MIDDLE,
    "upper": "upper hasta superior superieure atas",
    "lower": "lower from desde inferior inferieure bawah min",
}


def ends(table: Table, index: int, from_zero: bool = False) -> tuple[Floats, Floats]:
    """Each row's length, and the top of its range: NaN for none, infinite if it is open."""
    column, low = table[index], table.values(index)
    split = {x: cells.split_length(x) for x in column.texts}
    found = np.full((column.distinct.size, 2), np.nan)
    for i in np.flatnonzero(np.isnan(column.numbers)):
        for j, x in enumerate(split[column.distinct[i]][0]):
            found[i, j] = np.inf if x == "" else cells.number(x, table.decimal)
    low, high = np.where(np.isnan(low), found[column.codes, 0], low), found[column.codes, 1]
    problem = "that is not a length, or a range such as 70-75; correct it, or give missing="
    table.refuse((np.isnan(low) | (high <= low)) & ~column.blank, index, problem)
    problem = "a length must be above 0; if it is unknown, give missing="
    table.refuse(
        (low < 0) | ((low == 0) & np.isnan(high) & (not from_zero)), index, problem
    )
    if {"mm", "cm"} <= {unit for _, unit in split.values()}:
        in_cm = column.where(lambda x: split[x][1] == "cm")
        table.refuse(in_cm, index, "lengths must all be in one unit")
    return low, high


def spacing(values: Floats) -> float:
    """The largest step of which every gap between `values` is a multiple."""
    gaps = np.diff(np.unique(values.clip(max=1e9)))
    return float(np.gcd.reduce(np.rint(gaps * 1e4).astype(np.int64))) / 1e4


def _is_multiple(value: float | Floats, step: float) -> np.ndarray:
    return np.isclose((value / step + 0.5) % 1, 0.5)


def _usual_width(lengths: Floats, animals: Floats) -> float:
    """1, 2 or 5 times a power of ten, near a twentieth of the median.

    In a large sample, it is a whole number of the ruler's steps.
    """
    order = lengths.argsort()
    below = animals[order].cumsum()
    middle = [(below < below[-1] / 2).sum(), (below <= below[-1] / 2).sum()]
    median = lengths[order.take(middle, mode="clip")].mean() or 1
    options = np.outer(10.0 ** np.arange(-3, 6), [1, 2, 5]).ravel()
    usual, step = (
        float(options[abs(np.log(20 * options / median)).argmin()]),
        spacing(lengths),
    )
    if animals.sum() < 20 or np.unique(lengths).size < 4 or not step:
        return usual
    return round(step * max(round(usual / step), 1), 8)


def _stated(table: Table, plan: Plan, call: Call) -> str | None:
    """Where in its class a length stands, if the user or the file says."""
    heading = table.headings[plan["length"]]
    said = [x for x, words in _POSITIONS.items() if says(heading, words)]
    said += ["upper"] if tokens(heading)[-1:] == ["to"] else []
    return next(
        filter(None, [call["position"], plan.settings.get("position"), *said]), None
    )


def settle(table: Table, plan: Plan, call: Call, animals: Floats) -> Plan:
    """Settle the classes' `width`, an `edge` of one, and the `shift` from a cell to its middle."""
    values, tops = ends(table, plan["length"], from_zero="count" in plan)
    are_ranges, width = not np.isnan(tops).all(), call["width"]
    if are_ranges and "count" not in plan:
        raise InputError(
            f"Column {table.name(plan['length'])} looks like classes, but no counts were found. "
            "Name them with count=, or give layout='wide'."
        )
    step, usual = spacing(values), _usual_width(values, animals)
    if "count" in plan:
        # Measurements that were counted get the classes that they would get one to a row.
        by_ruler = 0 < step <= 1 and _is_multiple(values, step).all()
        is_sparse = step < usual / 20 or 3 * np.unique(values).size * step < np.ptp(values)
        is_fine = 0 < step < usual and values.min() > 0 and (by_ruler or is_sparse)
        if are_ranges or width or _stated(table, plan, call) or not is_fine:
            return of_classes(table, plan, call)
        call.note("The lengths are too fine to be classes, so they are grouped.")
    width, edge = width or usual, 0.0
    if call["position"] == "middle":  # 27 stands for 26.5 to 27.5
        ruler = min(step or width, width)
        edge = float(values.min() % ruler - ruler / 2)
    return plan.settle(width=width, edge=edge, shift=0.0)


def of_classes(table: Table, plan: Plan, call: Call) -> Plan:
    """As `settle`, for a file whose rows are classes already."""
    sizes, width, position = plan["length"], call["width"], _stated(table, plan, call)
    values, tops = ends(table, sizes, from_zero=True)
    step = spacing(values)
    if (zero := (values == 0) & np.isnan(tops)).any():
        # Only a grid of lower edges starts at 0. Far below the other lengths, 0 is a code.
        if values[~zero].min(initial=np.inf) > spacing(values[~zero]) + 1e-9:
            ends(table, sizes)
        position = position or "lower"
    if position == "lower" and np.isnan(tops).all():
        for i in [i for i in matches(table.headings, "upper") if i in plan.free][:1]:
            plan, tops = plan.assign("upper edge", i), table.amounts(i)
            tops = np.where(np.isnan(tops), np.inf, tops)
            table.refuse(tops <= values, i, "it must be above the lower edge")
    if (spans := (tops - values)[np.isfinite(tops)]).size:
        # 70-74, 75-79 and 70-75, 75-80 are both classes of 5.
        is_step = spans[0] <= step < 2 * spans[0] + 1e-9 and step - spans[0] <= 1
        position, step = "lower", step if is_step else float(spans[0])
        uneven = ~np.isclose(tops - values, spans[0]) & ~np.isinf(tops)
        uneven |= ~_is_multiple(values - values.min(), step)
        table.refuse(uneven, sizes, "the ranges must all have one width")
    elif position is None and step > 1 and _is_multiple(values, step).all():
        call.warn(
            f"{values.min():g}, {values.min() + step:g}, ... are taken as the middles of "
            "their classes; if they are lower edges, give position='lower'."
        )
    if (is_open := np.isinf(tops)).any():
        table.refuse(is_open & (values < values.max()), sizes, "only the last can be open")
        call.warn("The last class is open-ended, and is treated as one more class.")
    step = step if spans.size else min(step or np.inf, width or np.inf)
    if np.isinf(step):
        raise InputError("There is only one class, so its width is unknown; give width=.")
    if width is not None and not _is_multiple(width, step):
        raise InputError(f"width is {width:g}; give a multiple of the file's {step:g}.")
    shift = {"lower": step / 2, "upper": -step / 2}.get(position or "middle", 0.0)
    edge = float(values.min() + shift - step / 2)
    # Wider classes start on a round number if the file's edges allow it.
    is_whole = position is None and step <= 1 and _is_multiple(values.min(), step)
    is_round = (width or 0) > step * 1.5 and (is_whole or _is_multiple(edge, step))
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
