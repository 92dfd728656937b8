"""What could still change a result of any kind: groups, units, repeated rows and stray values."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, rows
from lobsterlib.reading.cells import listing, plain, text
from lobsterlib.reading.headings import aside
from lobsterlib.reading.plan import Part, Plan
from lobsterlib.reading.questions import Arguments, Call, Doubt, Question, question, several
from lobsterlib.reading.table import Codes, Mask, Table

FEW = 30  # numbers with more distinct values than this are not labels
WEIGHTS = {"kg": 1, "lb": 0.45359237, "g": 0.001, "t": 1000}
LENGTHS = {"mm": 1, "cm": 10, "in": 25.4}
_SPELLINGS = {"kilo": "kg", "kilogram": "kg", "pound": "lb", "libra": "lb", "tonne": "t"}
_SPELLINGS |= {"mt": "t", "gram": "g", "inch": "in", "inche": "in"}
_ONE_FISHERY = "haul", "time", "remark", "discards", "measure"

# Given each row's label as a number, whether the labels are names, and what the heading says:
# a reason to ask, "" if they can be pooled, or None if nothing is pooled.
Risk = Callable[[Codes, bool, str], str | None]


def labels_of(table: Table, index: int) -> tuple[Codes, list[str]]:
    """Each row's label as a number, which is -1 for a blank; and the labels."""
    starts = rows.block_starts(table[index])
    column = table[index] if starts is None else table[index].take(starts)
    spelt = {plain(x): text(x) for x in column.distinct if not cells.is_blank(x)}
    order = {label: i for i, label in enumerate(spelt)}
    return column.each(lambda x: order.get(plain(x), -1), np.intp), list(spelt.values())


def groups(table: Table, plan: Plan, call: Call, risk: Risk = lambda *_: None) -> None:
    """Ask about every unused column that may hold several stocks, and name those pooled."""
    found = []
    for i, codes, labels, is_named in _labelled(table, plan):
        kind, heading, name = aside(table.headings[i]), table.heading(i), table.name(i)
        why = "may be different stocks" if kind == "stock" else risk(codes, is_named, kind)
        if why:
            each = [(f"only {x!r}", {"where": {heading: x}}) for x in labels[:100]]
            doubt = f"Column {name} has {listing([*map(repr, labels)])}, which {why}."
            found.append(
                Doubt(doubt, (*each, ("they belong together", {"ignore": heading})))
            )
        elif why is not None:
            call.warn(f"The {len(labels):,} groups in {name} are pooled; where= keeps one.")
    if found:
        raise Question(found[0].text, found)


def _labelled(table: Table, plan: Plan) -> Iterator[tuple[int, Codes, list[str], bool]]:
    """The unused columns that sort the rows into groups, and whether their labels are names."""
    for index in plan.free:
        kind = aside(table.headings[index])
        if kind in _ONE_FISHERY or table[index].distinct.size > 2000:
            continue
        codes, labels = labels_of(table, index)
        repeats = len(labels) <= len(table) * 2 / 3
        if are_numbers := all(map(cells.is_number, labels)):
            # A few decimals, such as 27.1, may be the codes of areas.
            is_coded = len(labels) ** 2 <= len(table) or all(map(str.isdigit, labels))
            is_group = repeats and is_coded and (kind == "stock" or len(labels) <= FEW)
        else:
            are_tags = not repeats and all(re.search(r"\d", x) for x in labels)
            is_filled = kind == "stock" or (codes >= 0).mean() > 0.5
            is_group = is_filled and not are_tags and not all(map(_is_remark, labels))
        if is_group and len(labels) > 1:
            yield index, codes, labels, kind != "" or not are_numbers


def _is_remark(label: str) -> bool:
    return cells.is_date(label) or "@" in label or aside(label) in ("remark", "discards")


def main_groups(labels: Codes, weights: Floats, least: float = 0) -> Mask:
    """The rows of the groups that have a twentieth of the weight, and over `least`."""
    sizes = np.bincount(labels + 1, np.nan_to_num(weights))
    enough = (sizes > least) & (sizes >= sizes[1:].sum() / 20)
    return np.asarray(enough[labels + 1] & (labels >= 0) & (weights > 0))


def in_one_unit(table: Table, plan: Plan, call: Call, role: str) -> Part:
    """Convert a catch or a length to the `unit` given, if a column says which each row is in."""
    wanted, sizes = call["unit"], WEIGHTS if role == "catch" else LENGTHS
    for index in plan.free:
        if table[index].distinct.size > 20 or table.says(index, "bait depth fuel price"):
            continue
        (codes, labels), name = labels_of(table, index), table.heading(index)
        units = [_SPELLINGS.get(x, x) for x in (plain(y).rstrip("s.") for y in labels)]
        is_known = bool(units) and set(units) <= set(sizes)
        is_other = set(units) <= {*WEIGHTS, *LENGTHS} or all(map(cells.is_number, labels))
        if is_known and wanted in list(sizes):
            factor = np.array([*(sizes[x] / sizes[wanted] for x in units), np.nan])[codes]
            for i in plan.columns(role):
                known = (values := table.amounts(i)) > 0
                table.refuse(known & np.isnan(factor), index, "every row needs a unit")
                table = table.with_cells(i, (values * factor).round(9), known)
            call.note(f"Converted to {wanted}, by column {name!r}.")
            return Part(table, plan.assign("unit", index))
        is_unit = is_known or (aside(name) == "unit" and not is_other)
        if is_unit and len(set(units)) > 1 and wanted is None:
            answers: dict[str, Arguments] = {
                **{f"convert all to {x}": {"unit": x} for x in units if is_known},
                **{f"only {x!r}": {"where": {name: x}} for x in labels if not is_known},
                "they are the units of something else": {"ignore": name},
            }
            raise question(f"Column {name!r} has the units {listing(labels)}.", answers)
    if wanted is not None:
        raise InputError(
            f"unit is {wanted!r}; it can be one of {list(sizes)}, if a column gives each "
            "row's unit."
        )
    return Part(table, plan)


def duplicates(
    table: Table, plan: Plan, call: Call, keys: list[int], amount: int | None = None
) -> Table:
    """Ask about rows that repeat another in every cell, unless chance would do that.

    It would not if rows otherwise differ in their `keys`. An `amount` of 2 or less proves nothing.
    """
    if call["duplicates"] == "keep" or not (keys or call["duplicates"]):
        return table
    every = [i for i, role in enumerate(plan.roles) if role or not table.is_serial(i)]
    repeated = table.repeats(every)
    if not repeated.any():
        return table
    if call["duplicates"] == "drop":
        call.warn(f"Left out {table.count(repeated)}, which repeat others.")
        return table.take(~repeated)
    is_one_each = table.repeats(keys)[~repeated].mean() < 0.05
    # A pasted block repeats earlier rows in their order, for longer than chance would.
    follows = repeated[1:] & repeated[:-1] & (np.diff(table.groups(every)) == 1)
    longest = np.diff(np.flatnonzero([True, *~follows, True])).max()
    is_telling = amount is None or (table.values(amount)[repeated] > 2).any()
    if is_telling and (is_one_each or longest >= 2 + np.log10(len(table))):
        answers = {"they were entered twice": "drop", "they are separate records": "keep"}
        doubt = f"The same cells stand in an earlier row for {table.count(repeated)}."
        raise question(doubt, {x: {"duplicates": y} for x, y in answers.items()})
    return table


def too_large(values: Floats, times: float, code_times: float = 3) -> Mask:
    """The few values beyond a gap of `times`, or of `code_times` for the likes of 888."""
    found = np.unique(values[values > 0])
    for i in range(max(found.size - 3, 3), found.size):
        is_code = re.fullmatch(r"(\d)\1\1+", f"{found[i]:.9g}")
        if found[i] > (code_times if is_code else times) * found[i - 1]:
            return np.asarray(values >= found[i])
    return np.zeros(values.size, dtype=bool)


def outliers(
    table: Table, call: Call, index: int, strays: Mask, why: str = "far from the rest"
) -> Table:
    """Ask about values that may be slips or codes. If the user says so, they are unknown."""
    no_codes = call["missing"] is not None and not several(call["missing"])
    if not strays.any() or call["outliers"] == "keep" or no_codes:
        return table
    found = listing([*map(cells.quote, table[index].take(strays).distinct)], 5)
    where = f"Column {table.name(index)} has {found} in {table.count(strays)}"
    if call["outliers"] == "drop":
        call.warn(f"{where}, which is taken as unknown.")
        return table.with_cells(index, "NA", strays)
    answers = {
        "take it as unknown": {"outliers": "drop"},
        "it is real": {"outliers": "keep"},
    }
    raise question(f"{where}, {why}. If that is a slip, correct the file.", answers)


def stray_lengths(table: Table, call: Call, index: int, animals: Floats | int = 1) -> Table:
    """Ask about animals that are far from the rest, as a slip or a second unit puts them."""
    animals = np.broadcast_to(animals, len(table))
    lengths = np.where(
        (animals > 0) & (table.values(index) > 0), table.values(index), np.nan
    )
    found, back = np.unique(lengths[lengths > 0], return_inverse=True)
    if found.size < 2:
        return table
    below = np.bincount(back, animals[lengths > 0]).cumsum()
    middle = found[np.searchsorted(below, below[-1] / 2, "right")]
    strays = too_large(lengths, np.inf, 1.5)
    # The first two classes of a grid from 0 have middles in the ratio of 3.
    for i in np.flatnonzero(found[1:] > 3.001 * found[:-1]):
        strays |= lengths <= found[i] if found[i] < middle else lengths > found[i]
    why = f"far from the usual {middle:g}, like a code, or a mixture of mm and cm"
    return outliers(table, call, index, strays, why)
