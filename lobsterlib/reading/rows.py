"""Telling a table's data from its units, totals, notes and footnotes."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import dates, numbers
from lobsterlib.reading.cells import Cell, plain
from lobsterlib.reading.notes import listing, quote
from lobsterlib.reading.sheet import Sheet

_TOTAL = re.compile(
    r"(\w+ ){0,2}(sub-? ?)?(totals?|totales|sum|suma|mean|average|promedio|media|all|"
    r"todos|totaux|somme|moyenne|soma|jumlah|rata-rata)(\W+\w+){0,3}\W*"
)
_ONLY_TOTAL = re.compile(r"(sub-? ?|grand )?total(s|es)?\W*")
_MEAN = re.compile(r"(mean|average|promedio|media|moyenne|rata-rata)\b.{0,20}")
_STATISTIC = re.compile(
    r"(median|mediana|s\.?[de]|st\.? ?dev|std|(min|max)(imum|imo)?|n|count|total)\W*"
)


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_TOTAL.fullmatch(plain(cell)))


def drop_non_data(
    table: Sheet,
    values: Sequence[int],
    label: int | None,
    is_value: Callable[[Cell], bool] = numbers.is_number,
) -> None:
    """Remove blank rows, units, totals and notes.

    `values` are the columns of numbers, and `label` is the one that says what a row is.
    """
    table.keep(np.ones(len(table.rows), dtype=bool))
    _drop_statistics(table, min(values), label if label not in values else None)
    filled = np.array([table.column(i).where(is_value) for i in values])
    suspect = ~filled.all(axis=0) | table.column(0).where(is_total)
    suspect[-3:] = True
    if label is not None:
        suspect |= table.column(label).where(lambda x: is_total(x) or _is_prose(x))
        if (unlabelled := table.column(label).where(numbers.is_blank)).any():
            for other in set(range(len(table.headings))) - set(values):
                suspect |= unlabelled & table.column(other).where(is_total)
    complete = np.flatnonzero(~suspect)
    last = complete[-1] if complete.size else -1

    keep, skipped, started = np.ones(len(table.rows), dtype=bool), [], False
    for i in np.flatnonzero(suspect):
        started = started or (complete.size > 0 and complete[0] < i)
        kind = _kind(
            table,
            table.rows[i],
            values,
            label,
            is_value,
            first=not started,
            trailing=bool(i > last),
        )
        keep[i], started = kind is None, started or kind is None
        if kind:
            text = quote(next(cell for cell in table.rows[i] if str(cell).strip()))
            skipped.append(f"row {table.numbers[i]} ({kind}: {text})")
    if skipped:
        table.notes.warn(f"Skipped {listing(skipped, 20)}.")
    table.keep(keep)
    _refuse_overflow(table)


def _drop_statistics(table: Sheet, first_value: int, label: int | None) -> None:
    """Remove a mean, and the statistics beside it, from the foot of the table."""
    block, has_mean = [], False
    for i in range(len(table.rows) - 1, max(len(table.rows) - 15, 0), -1):
        row = table.rows[i]
        name = row[label] if label is not None and label < len(row) else ""
        if numbers.is_number(name) or dates.is_date(name):
            break
        texts = [plain(x) for x in row[:first_value]]
        mean = any(map(_MEAN.fullmatch, texts))
        if mean or any(map(_STATISTIC.fullmatch, texts)):
            block.append(i)
            has_mean |= mean
        elif any(map(numbers.is_number, row)):
            break
    if has_mean:
        table.notes.warn(
            f"Skipped row(s) {listing(table.numbers[block[::-1]].tolist(), 15)}: "
            "a summary of the rows above."
        )
        table.keep(~np.isin(np.arange(len(table.rows)), block))


def drop_subtotals(
    table: Sheet, value: int, keys: Sequence[int], tags: Sequence[int]
) -> None:
    """Remove rows such as "All boats" that add up the other rows with the same `keys`.

    `tags` are the columns in which such a row may be named.
    """
    for tag in tags if keys else ():
        column = table.column(tag)
        marked = column.where(lambda x: is_total(x) or x in ("Both", "both", "Ambos"))
        if marked.all() or not marked.any():
            continue
        group = np.unique(
            [table.column(i).codes for i in keys], axis=1, return_inverse=True
        )[1].ravel()
        amounts = np.nan_to_num(table.amounts(value))
        rest = np.bincount(group, amounts * ~marked)[group]
        sure = column.where(lambda x: bool(_ONLY_TOTAL.fullmatch(plain(x))))
        totals = (rest > 0) & (sure | (marked & np.isclose(amounts, rest, rtol=1e-3)))
        if totals.any():
            table.notes.warn(
                f"Skipped row(s) {listing(table.numbers[totals].tolist())}: column "
                f"{table.name(tag)} marks them as totals of other rows."
            )
            table.keep(~totals)


def _kind(
    table: Sheet,
    row: list[Cell],
    values: Sequence[int],
    label: int | None,
    is_value: Callable[[Cell], bool],
    first: bool,
    trailing: bool,
) -> str | None:
    """What a row is, if not data: "" for a blank one."""
    cells = {i: cell for i, cell in enumerate(row) if str(cell).strip()}
    if not cells:
        return ""
    if [plain(x) for x in row[: len(table.headings)]] == [plain(x) for x in table.headings]:
        return "the headings again"
    name = "" if label is None else cells.get(label, "")
    if name != "" and (is_value(name) or dates.is_date(name) or dates.is_month(name)):
        return None
    # To the right of the numbers, "all good" is a remark.
    tagged = any(
        is_total(x) if i <= max(values) else _ONLY_TOTAL.fullmatch(plain(x))
        for i, x in cells.items()
    )
    if is_total(name) or (name == "" and tagged):
        return "a total"
    held = [cells[i] for i in values if i in cells]
    if all(map(numbers.is_blank, cells.values())):
        return None if label is None or any(map(numbers.is_unknown, held)) else ""
    lead = next(iter(cells.values()))
    if (
        first
        and held
        and not any(
            is_value(x)
            or numbers.is_blank(x)
            or re.search(r"\d(?!00)", str(x).replace("000", ""))
            for x in held
        )
    ):
        return "units"
    if str(lead).lstrip().startswith(("#", "```")):
        return "a note"
    if len(cells) == 1 and not held and not is_value(lead):
        return "a note"
    complete = len(held) == len(values) and all(map(is_value, held))
    return (
        "a footnote"
        if trailing and _is_prose(lead) and (not complete or ":" in str(lead))
        else None
    )


def _refuse_overflow(table: Sheet) -> None:
    width = len(table.headings)
    while table.separator == "," and width and table.headings[width - 1] == "":
        width -= 1
    for number, row in zip(table.numbers.tolist(), table.rows, strict=True):
        if (
            len(row) > width
            and table.separator
            and any(map(numbers.is_number, row[width:]))
        ):
            raise InputError(
                f"Row {number} has more cells than there are headings. If a number holds "
                "a comma, put it in quotes; or give the right separator=."
            )


def drop_unlabelled_total(table: Sheet, values: Sequence[int], label: int | None) -> None:
    if len(table.rows) < 3 or not (
        label is None or numbers.is_blank(table.column(label)[-1])
    ):
        return
    sums = np.nan_to_num([table.amounts(i) for i in values])
    if (
        (label is not None or len(table.rows) > 3)
        and sums[:, -1].any()
        and np.allclose(sums[:, :-1].sum(axis=1), sums[:, -1], rtol=1e-4)
    ):
        table.notes.warn(
            f"Skipped row {table.numbers[-1]}, the total of the rows above it."
        )
        table.keep(np.arange(len(table.rows)) < len(table.rows) - 1)


def drop_block_totals(table: Sheet, values: Sequence[int], label: int) -> None:
    """Remove the last row of each block, if in every block it is the sum of the others."""
    starts = np.flatnonzero(np.diff(table.column(label).codes, prepend=-1))
    ends = np.append(starts[1:], len(table.rows)) - 1
    amounts = np.nan_to_num([table.amounts(i) for i in values])
    halves = np.add.reduceat(amounts, starts, axis=1) / 2
    blocks = ends > starts
    if (ends - starts > 1).any() and np.allclose(
        halves[:, blocks], amounts[:, ends[blocks]]
    ):
        table.notes.warn(
            f"Skipped row(s) {listing(table.numbers[ends[blocks]].tolist())}, each the total "
            "of its block."
        )
        table.keep(~np.isin(np.arange(len(table.rows)), ends[blocks]))


def _is_prose(cell: Cell) -> bool:
    if (
        isinstance(cell, float)
        or not re.search(r"[^\W\d_]{2}", cell)
        or dates.is_date(cell)
        or numbers.is_unknown(cell)
    ):
        return False
    return (
        cell.count(" ") >= 2
        or ":" in cell
        or not (cell[0].isalnum() and re.search(r"\d", cell))
    )
