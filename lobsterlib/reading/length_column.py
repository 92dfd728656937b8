"""What a file's column of lengths means: single animals, midpoints or ranges."""

from typing import Literal

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import classes
from lobsterlib.reading.cells import Cell
from lobsterlib.reading.headings import words
from lobsterlib.reading.notes import listing, quote
from lobsterlib.reading.sheet import Sheet, named

Position = Literal["middle", "lower"]
_MIDDLE = {"mid", "midpoint", "midlength", "marca", "medio", "centre", "milieu", "tengah"}
_LOWER = {"lower", "from", "desde", "inferior", "inferieure", "bawah", "min"}
_UPPER = {"upper", "hasta", "superior", "superieure", "atas"}


def midpoint_columns(row: list[Cell]) -> str | None:
    """Of several columns that describe the same classes, the heading of their midpoints."""
    found = [str(row[i]) for i in named(row, "length", None)]
    middles = [x for x in found if _MIDDLE & set(words(x))]
    return middles[0] if len(middles) == 1 else None


def _ends(table: Sheet, sizes: int, from_zero: bool = False) -> Floats:
    """Each row's length, and the top of its range: NaN for none, infinite if it is open."""
    column, ends, units = table.column(sizes), [], set()
    for code, cell in enumerate(column.distinct):
        parts, unit = classes.split(cell)
        low, high = [
            *(np.inf if x == "" else table.parse(x) for x in parts),
            np.nan,
            np.nan,
        ][:2]
        units.add(unit)
        problem = None
        if np.isnan(low) or (len(parts) == 2 and not high > low):
            problem = (
                "that is not a length, or a range such as 70-75; correct it, or give "
                f"missing={quote(cell)}"
            )
        elif low < 0 or (low == 0 and len(parts) == 1 and not from_zero):
            problem = f"a length must be above 0; if it means unknown, give missing={low:g}"
        elif {"mm", "cm"} <= units:
            problem = "lengths must all be in one unit"
        if problem:
            raise table.fault(int((column.codes == code).argmax()), sizes, problem)
        ends.append((low, high))
    return np.array(ends)[column.codes]


def single_lengths(table: Sheet, sizes: int, certain: bool) -> Floats:
    lengths, tops = _ends(table, sizes).T
    steps = np.diff(lengths)
    # Classes run one way in equal steps, though the empty ones may be left out.
    regular = (
        steps.size > 1
        and ((steps > 0).all() or (steps < 0).all())
        and np.isclose(abs(steps), classes.spacing(lengths)).mean() >= 0.5
    )
    as_classes = not _MIDDLE.isdisjoint(words(table.headings[sizes], brackets=True))
    if not np.isnan(tops).all() or (
        not certain and (as_classes or (regular and table.unused()))
    ):
        others = listing([table.name(i) for i in table.unused()])
        raise InputError(
            f"Column {table.name(sizes)} looks like classes, but no counts were found"
            f"{' in ' * bool(others)}{others}. Name them with count=, or give "
            "layout='wide', or layout='animals' for single lengths."
        )
    return np.asarray(lengths)


def class_middles(
    table: Sheet, sizes: int, width: float | None, position: Position | None
) -> tuple[Floats, float, float]:
    """The middle of each row's class, the width to use, and where an edge falls."""
    values, tops = _ends(table, sizes, from_zero=True).T
    said = set(words(table.headings[sizes], brackets=True))
    if (zero := (values == 0) & np.isnan(tops)).any():
        # Only a grid of lower edges starts at 0. Far below the other lengths, 0 is a code.
        if values[~zero].min(initial=np.inf) > classes.spacing(values[~zero]) + 1e-9:
            _ends(table, sizes)
        position = position or "lower"
    if (
        width is None
        and position is None
        and np.isnan(tops).all()
        and not said & (_LOWER | _MIDDLE | _UPPER)
    ):
        step, usual = classes.spacing(values), classes.usual_width(values)
        sparse = 3 * np.unique(values).size * step < np.ptp(values)
        if np.ptp(values) and (step < usual / 20 or (step < usual and sparse)):
            table.notes.add("The lengths are too fine to be classes, so they are grouped.")
            return values, classes.width_for_animals(values), 0.0
    if said & _LOWER and position != "middle" and np.isnan(tops).all():
        for column in named(table.headings, "upper", None)[:1]:
            table.use(column, "upper edge")
            tops = np.nan_to_num(table.amounts(column), nan=np.inf)
            if (wrong := tops <= values).any():
                raise table.fault(
                    int(wrong.argmax()), column, "it must be above the lower edge"
                )
    spans = (tops - values)[np.isfinite(tops)]
    step = classes.spacing(values)
    upper = position is None and not spans.size and bool(said & _UPPER)
    if spans.size:
        # 70-74, 75-79 and 70-75, 75-80 are both classes of 5.
        position, step = (
            "lower",
            step
            if spans[0] <= step < 2 * spans[0] + 1e-9 and step - spans[0] <= 1
            else float(spans[0]),
        )
        uneven = ~np.isclose(tops - values, spans[0]) & ~np.isinf(tops)
        uneven |= ~np.isclose(((values - values.min()) / step + 0.5) % 1, 0.5)
        if uneven.any():
            raise table.fault(
                int(uneven.argmax()), sizes, "the ranges must all have one width"
            )
    elif position is None:
        position = "lower" if said & _LOWER else "middle"
        if (
            not said & (_LOWER | _MIDDLE | _UPPER)
            and step > 1
            and not (values % step).any()
        ):
            table.notes.warn(
                f"{values.min():g}, {values.min() + step:g}, ... are taken as the middles of "
                "their classes; if they are lower edges, give position='lower'."
            )
    if np.isinf(tops).any():
        if values[np.isinf(tops)].min() < values.max():
            raise table.fault(
                int(np.isinf(tops).argmax()), sizes, "only the last class can be open"
            )
        table.notes.warn("The last class is open-ended, and is treated as one more class.")
    step = min(step or np.inf, width or np.inf) if not spans.size else step
    if np.isinf(step):
        raise InputError("There is only one class, so its width is unknown; give width=.")
    middles = values + step / 2 * (-1 if upper else position == "lower")
    if width is None or np.isclose(width, step):
        return middles, step, float(middles.min() - step / 2)
    if not np.isclose(width / step, round(width / step)):
        raise InputError(f"width is {width:g}; give a multiple of the file's {step:g}.")
    # Wider classes start on a round number if the file's edges allow it.
    edge = float(middles.min() - step / 2)
    whole = (
        position == "middle"
        and np.isclose((middles.min() / step + 0.5) % 1, 0.5)
        and step <= 1
    )
    return (
        middles,
        width,
        0.0 if whole or np.isclose((edge / step + 0.5) % 1, 0.5) else edge,
    )
