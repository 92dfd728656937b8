"""Columns that divide a file into groups: choosing one, and asking before they are pooled."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import partial

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import dates, gaps, numbers
from lobsterlib.reading.cells import Cell, as_cell, plain, text
from lobsterlib.reading.headings import fit
from lobsterlib.reading.notes import listing, quote
from lobsterlib.reading.sheet import Sheet, named, several

Where = Mapping[str, object]
FEW = 30  # numbers with more distinct values than this are not labels


def select(
    table: Sheet, where: Where | None, clock: Mapping[str, int], dayfirst: bool | None
) -> None:
    """Keep the rows that have a label, one of a list, or a value in a span."""
    if where is None:
        return
    if not isinstance(where, Mapping):
        raise InputError(
            f"where is {where!r}; give a dict, as in where={{'Stock': 'north'}}."
        )
    keep = np.ones(len(table.rows), dtype=bool)
    for heading, wanted in where.items():
        by_year = fit(str(heading), "year") and not named(table.headings, "", heading)
        dated = clock.get("date", clock.get("year")) if by_year else None
        index = table.heading(heading, "where") if dated is None else dated
        table.settled.add(index)
        gaps.fill_down(table, [index])
        cells = table.column(index).distinct
        days: list[date | None] = [None] * len(cells)
        if index == clock.get("date"):
            days = dates.resolve(cells, dayfirst, table.notes)
        hits = np.array(list(map(partial(_is_wanted, wanted), cells, days)))
        if not hits.any():
            raise InputError(
                f"where asks for {wanted!r}, but column {table.name(index)} has "
                f"{listing(list(map(quote, cells)), 30)}."
            )
        if blank := table.column(index).where(numbers.is_blank).sum():
            table.notes.warn(
                f"{blank:,} row(s) have nothing in column {table.name(index)}."
            )
        keep &= hits[table.column(index).codes]
    if not keep.any():
        raise InputError(f"where is {where!r}, but no row meets all of it; ask for less.")
    if where:
        table.notes.add(f"Kept {keep.sum():,} of {keep.size:,} rows, with where={where!r}.")
    table.keep(keep)


def select_samples(
    table: Sheet, where: Where | None, samples: Mapping[int, Cell]
) -> tuple[Where | None, list[int]]:
    """Apply a choice of years to columns that are headed by dates, and return what is left."""
    if not isinstance(where, Mapping):
        return where, list(samples)
    rest, kept = dict(where), list(samples)
    for heading, wanted in where.items():
        if fit(str(heading), "year") and not named(table.headings, "", heading):
            del rest[heading]
            names = {i: plain(samples[i]).removeprefix("x") for i in kept}
            days = {
                i: next(filter(None, dates.meanings(x)), None) for i, x in names.items()
            }
            kept = [i for i in kept if _is_wanted(wanted, names[i], days[i])]
            table.notes.add(
                f"Kept {len(kept)} of {len(names)} columns, with where={where!r}."
            )
    if samples and not kept:
        found = listing(list(map(quote, samples.values())), 30)
        raise InputError(f"where is {where!r}, but the samples are {found}.")
    return rest, kept


def _is_wanted(wanted: object, cell: Cell, day: date | None) -> bool:
    options = [as_cell(x) for x in several(wanted)]
    value = dates.season(cell) or (day.year if day else numbers.parse(cell, "."))
    values = [numbers.parse(x, ".") for x in options]
    if isinstance(wanted, tuple) and len(options) == 2:
        if not np.isnan(values).any():
            return values[0] <= value <= values[1]
        if day:
            return text(options[0]) <= str(day) <= text(options[1])
    same_text = not {plain(cell), str(day or plain(cell))}.isdisjoint(map(plain, options))
    return same_text or any(value == x for x in values)


def _labelled(table: Sheet, once: bool) -> Iterator[tuple[int, list[str], np.ndarray]]:
    """The unused columns that have repeated labels, the labels, and each row's label."""
    for index in table.unsettled():
        column, heading = table.column(index), table.headings[index]
        is_stock = fit(heading, "stock")
        repeats = len(column.distinct) <= len(table.rows) * 2 / 3
        if len(column.distinct) > 2000 or not (
            is_stock or ((repeats or once) and not fit(heading, "part"))
        ):
            continue
        codes = gaps.filled_down(table, index)
        spelt = {plain(x): text(x) for x in column.distinct if not numbers.is_blank(x)}
        order = {label: i for i, label in enumerate(spelt)}
        rows = np.array([order.get(plain(x), -1) for x in column.distinct])
        rows, labels = rows[column.codes if codes is None else codes], list(spelt.values())
        if all(map(numbers.is_number, labels)):
            # In a yearly series, a few codes such as 27.1 may name areas.
            few = once and len(labels) ** 2 <= len(table.rows)
            coded = repeats and (few or all(x.isdigit() for x in labels))
            groups = coded and (
                is_stock or (len(labels) <= FEW and not fit(heading, "measure"))
            )
        else:
            groups = is_stock or (
                not all(map(dates.is_date, labels)) and (rows >= 0).mean() > 0.5
            )
        if groups and len(labels) > 1:
            yield index, labels, rows


def account(
    table: Sheet, risk: Callable[[np.ndarray, bool], str | None], once: bool = False
) -> None:
    """Ask about, or warn of, each unused column that may hold several stocks.

    `risk` is given each row's label as a number, and whether the labels are words. It returns
    a reason to stop, "" if a warning will do, or None if the column cannot matter.
    With `once`, words are labels even if they are seldom repeated.
    """
    for index, labels, rows in _labelled(table, once):
        name = table.name(index)
        reason = risk(rows, not all(map(numbers.is_number, labels)))
        reason = (
            "may be different stocks" if fit(table.headings[index], "stock") else reason
        )
        found = f"Column {name} has {listing(list(map(quote, labels)))}"
        remedy = (
            f"Choose one with where={{{name}: {labels[0]!r}}}, or give ignore={name} if they "
            "belong together."
        )
        if reason:
            raise InputError(f"{found}, which {reason}. {remedy}")
        if reason is not None:
            table.notes.warn(f"{found}, which are pooled. {remedy}")


def contrast(
    labels: np.ndarray, totals: Floats, weights: Floats, least: float = 0
) -> float:
    """The largest group's mean over the smallest's.

    Small groups differ by chance, so each must have a twentieth of the weight, and over `least`.
    """
    known = (labels >= 0) & np.isfinite(totals + weights)
    sums, sizes = (np.bincount(labels[known], x[known]) for x in (totals, weights))
    enough = (sizes > least) & (sizes >= sizes.sum() / 20) & (sums > 0)
    means = sums[enough] / sizes[enough]
    return float(means.max() / means.min()) if means.size else 1.0
