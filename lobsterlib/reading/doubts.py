"""What could still change a result of any kind: groups, units, repeated rows and stray values."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, rows
from lobsterlib.reading.cells import listing, plain, text
from lobsterlib.reading.headings import aside, words
from lobsterlib.reading.plan import Part, Plan
from lobsterlib.reading.questions import Call, Doubt, Question, question
from lobsterlib.reading.table import Codes, Column, Mask, Table

FEW = 30  # numbers with more distinct values than this are not labels
WEIGHTS = {"kg": 1, "lb": 0.45359237, "g": 0.001, "t": 1000}
LENGTHS = {"mm": 1, "cm": 10, "in": 25.4}
_SPELLINGS = {"kilo": "kg", "kilogram": "kg", "pound": "lb", "libra": "lb", "tonne": "t"}
_SPELLINGS |= {"mt": "t", "gram": "g", "inch": "in", "inche": "in"}

# Given each row's label as a number, whether the labels are names, and what the heading says:
# a reason to ask, "" if they can be pooled, or None if nothing is pooled.
Risk = Callable[[Codes, bool, str], str | None]


def labels_of(table: Table, index: int) -> tuple[Codes, list[str]]:
    """Each row's label as a number, which is -1 for a blank; and the labels."""
    column = rows.in_blocks(table[index])
    spelt = {plain(x): text(x) for x in column.distinct if not cells.is_blank(x)}
    order = {label: i for i, label in enumerate(spelt)}
    return column.each(lambda x: order.get(plain(x), -1), np.intp), list(spelt.values())


def groups(table: Table, plan: Plan, call: Call, risk: Risk | None = None) -> None:
    """Ask about every unused column that may hold several stocks, and name those pooled."""
    found = []
    for index, codes, labels, is_named in _labelled(table, plan):
        kind, heading = aside(table.headings[index]), table.heading(index)
        reason = (
            "may be different stocks"
            if kind == "stock"
            else risk and risk(codes, is_named, kind)
        )
        if reason:
            choices = [(f"only {x!r}", {"where": {heading: x}}) for x in labels[:100]]
            found.append(
                Doubt(
                    f"Column {table.name(index)} has {listing([*map(repr, labels)])}, which {reason}.",
                    (*choices, ("they belong together", {"ignore": heading})),
                )
            )
        elif reason is not None:
            call.warn(
                f"The {len(labels):,} groups in column {table.name(index)} are pooled; choose one with where=."
            )
    if found:
        raise Question(found[0].text, found)


def _labelled(table: Table, plan: Plan) -> Iterator[tuple[int, Codes, list[str], bool]]:
    """The unused columns that sort the rows into groups, and whether their labels are names."""
    for index in plan.free:
        kind = aside(table.headings[index])
        if (
            kind in ("haul", "time", "remark", "discards", "measure")
            or table[index].distinct.size > 2000
        ):
            continue
        codes, labels = labels_of(table, index)
        repeats = len(labels) <= len(table) * 2 / 3
        if all(map(cells.is_number, labels)):
            # A few decimals, such as 27.1, may be the codes of areas.
            is_coded = len(labels) ** 2 <= len(table) or all(map(str.isdigit, labels))
            is_group = repeats and is_coded and (kind == "stock" or len(labels) <= FEW)
            is_named = kind != ""
        else:
            is_serial = not repeats and all(re.search(r"\d", x) for x in labels)
            is_other = all(
                cells.is_date(x) or "@" in x or aside(x) in ("remark", "discards")
                for x in labels
            )
            is_group = not (is_serial or is_other) and (
                kind == "stock" or (codes >= 0).mean() > 0.5
            )
            is_named = True
        if is_group and len(labels) > 1:
            yield index, codes, labels, is_named


def main_groups(labels: Codes, weights: Floats, least: float = 0) -> Mask:
    """The rows of the groups that have a twentieth of the weight, and over `least`."""
    sizes = np.bincount(labels + 1, np.nan_to_num(weights))
    enough = (sizes > least) & (sizes >= sizes[1:].sum() / 20)
    return np.asarray(enough[labels + 1] & (labels >= 0) & (weights > 0))


def in_one_unit(
    table: Table, plan: Plan, call: Call, columns: Sequence[int], sizes: dict[str, float]
) -> Part:
    """Convert `columns` to the `unit` given, if another column says which each row is in."""
    wanted = call["unit"]
    for index in plan.free:
        heading = table.headings[index]
        if table[index].distinct.size > 20 or set(words(heading)) & {
            "bait",
            "depth",
            "fuel",
            "price",
        }:
            continue
        codes, labels = labels_of(table, index)
        units = [_SPELLINGS.get(x := plain(label).rstrip("s."), x) for label in labels]
        is_known = bool(units) and set(units) <= set(sizes)
        is_other = set(units) <= {*WEIGHTS, *LENGTHS}
        if not is_known and (
            is_other or aside(heading) != "unit" or all(map(cells.is_number, labels))
        ):
            continue
        if is_known and wanted is not None:
            if wanted not in sizes:
                raise InputError(f"unit is {wanted!r}; give one of {list(sizes)}.")
            factor = np.array([*(sizes[x] / sizes[wanted] for x in units), np.nan])[codes]
            for i in columns:
                values = table.amounts(i)
                table.refuse(
                    (values > 0) & np.isnan(factor), index, "every row needs a unit"
                )
                scaled = np.where(
                    values > 0, (values * factor).round(9), table[i].each(lambda x: x)
                )
                table = table.with_column(i, Column.of(scaled))
            call.note(f"Converted to {wanted}, by column {table.name(index)}.")
            return Part(table, plan.assign("unit", index))
        if len(set(units)) > 1:
            name = table.heading(index)
            raise question(
                f"Column {table.name(index)} has more than one unit: {listing([*map(repr, labels)])}.",
                *(
                    (f"convert all to {x}", {"unit": x})
                    for x in sizes
                    if is_known and x in units
                ),
                *((f"only {x!r}", {"where": {name: x}}) for x in labels if not is_known),
                ("they are the units of something else", {"ignore": name}),
            )
    if wanted is not None:
        raise InputError(
            f"unit is {wanted!r}, but no column gives each row's unit; leave it out."
        )
    return Part(table, plan)


def duplicates(table: Table, call: Call, keys: Sequence[int], amount: int | None) -> Table:
    """Ask about rows that repeat another in every cell, more often than chance would have it.

    By chance, two rows with the same `keys` have the same `amount`. Amounts of 2 or less
    prove nothing. With no amount, the keys belong to one row alone.
    """
    if call["duplicates"] == "keep" or not (keys or call["duplicates"]):
        return table
    serial = [
        i
        for i in range(len(table.columns))
        if table.headings[i] == "" and table.is_serial(i)
    ]
    whole = table.groups([i for i in range(len(table.columns)) if i not in serial])
    repeated = pd.Series(whole).duplicated().to_numpy()
    if call["duplicates"] == "drop":
        if repeated.any():
            call.warn(f"Left out {table.count(repeated)}, which repeat others.")
        return table.take(~repeated)
    counted = repeated & (True if amount is None else table.values(amount) > 2)
    once = table.groups(keys)[~repeated]
    is_one_each = np.unique(once).size > 0.95 * once.size
    # A pasted block repeats earlier rows in their order, for longer than chance would.
    breaks = np.flatnonzero(~(repeated[1:] & repeated[:-1] & (np.diff(whole) == 1)))
    longest = np.diff([-1, *breaks, len(table) - 1]).max()
    if counted.any() and (is_one_each or longest >= 2 + np.log10(len(table))):
        raise question(
            f"The same cells stand in an earlier row for {table.count(repeated)}.",
            ("they were entered twice", {"duplicates": "drop"}),
            ("they are separate records", {"duplicates": "keep"}),
        )
    return table


def too_large(values: Floats, times: float, code_times: float) -> Mask:
    """The few values beyond a gap of `times`, or of `code_times` for the likes of 888."""
    found = np.unique(values[values > 0])
    for i in range(max(found.size - 3, 3), found.size):
        is_code = re.fullmatch(r"(\d)\1\1+", f"{found[i]:.0f}") and found[i] % 1 == 0
        if found[i] > (code_times if is_code else times) * found[i - 1]:
            return values >= found[i]
    return np.zeros(values.size, dtype=bool)


def outliers(table: Table, call: Call, index: int, strays: Mask, why: str) -> Table:
    """Ask about values that may be slips or codes. If the user says so, they are unknown."""
    if not strays.any() or call["outliers"] == "keep" or call["missing"] == []:
        return table
    found = listing([*map(cells.quote, table[index].take(strays).distinct)], 5)
    where = f"Column {table.name(index)} has {found} in {table.count(strays)}"
    if call["outliers"] == "drop":
        call.warn(f"{where}, which is taken as unknown.")
        return table.with_column(index, table[index].filled(strays, "NA"))
    raise question(
        f"{where}, {why}. If that is a slip, correct the file.",
        ("take it as unknown", {"outliers": "drop"}),
        ("it is real", {"outliers": "keep"}),
    )


def stray_lengths(
    table: Table, call: Call, index: int, animals: Floats | None = None
) -> Table:
    """Ask about animals that are far from the rest, as a slip or a second unit puts them."""
    animals = np.ones(len(table)) if animals is None else np.nan_to_num(animals)
    lengths = np.where(animals > 0, table.values(index), np.nan)
    known = lengths > 0
    found, back = np.unique(lengths[known], return_inverse=True)
    if found.size < 2:
        return table
    below = np.bincount(back, animals[known]).cumsum()
    low, middle = found[np.searchsorted(below, below[-1] * np.array([0.1, 0.5]))]
    strays = too_large(lengths, 3, 1.5) | (
        known & (lengths < low / 6) & (lengths < found[found >= low / 6][0] / 2)
    )
    # The first two classes of a grid from 0 have middles in the ratio of 3.
    for i in np.flatnonzero(found[1:] > 3.001 * found[:-1]):
        strays |= known & (lengths <= found[i] if found[i] < middle else lengths > found[i])
    why = f"far from the usual {middle:g}, as if it were a code, or in mm among cm or cm among mm"
    return outliers(table, call, index, strays, why)
