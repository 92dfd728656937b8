"""Catches and an index that each have their own years, as JABBA and SPiCT keep them."""

from collections.abc import Sequence

import numpy as np

from lobsterlib.errors import InputError
from lobsterlib.reading import dates, numbers, periods
from lobsterlib.reading.cells import Cell, Reading, text
from lobsterlib.reading.finding import anywhere, find_table, on_top
from lobsterlib.reading.headings import matches, words
from lobsterlib.reading.notes import Notes, listing
from lobsterlib.reading.rows import drop_non_data
from lobsterlib.reading.sheet import Sheet

Given = dict[str, str | None]
# By year: the row's number in its file, and its cell.
Series = dict[int, tuple[int, Cell]]


def from_files(
    sources: Sequence[Sequence[Reading]], given: Given, time: object, notes: Notes
) -> Sheet:
    """One table from a file of catches and a file of catch rates."""

    def year_column(row: list[Cell]) -> int | None:
        return next(iter(matches(row, "year")), None)

    found: list[tuple[Sheet, Series]] = []
    names = []
    for options, role in zip(sources, ("catch", "cpue"), strict=True):
        finders = [anywhere(year_column), on_top(lambda row: 0 if len(row) > 1 else None)]
        table = find_table(
            options, finders, lambda _: "Give a year and a value in each row.", notes
        )
        clock = periods.time_columns(table, None if found or not time else str(time))
        if "year" not in clock:
            raise InputError(
                f"With index=, each file needs one column of years, but the {role} file has "
                f"{listing([table.name(i) for i in range(len(table.headings))])}."
            )
        column = _values(table, role, given[role])
        drop_non_data(table, [column], clock["year"])
        found.append((table, _series(table, clock["year"], column)))
        names.append(table.name(column))
    (table, catches), (second, rates) = found
    table.choices["cpue"] = second.choices["cpue"]
    _merge(table, catches, rates)
    notes.add(
        f"The catches are {names[0]} in one file, and the index {names[1]} in the other."
    )
    return table


def _values(table: Sheet, role: str, given: str | None) -> int:
    """The one series in a file, whatever its heading."""
    if given is not None:
        return table.find(role, given) or 0
    free = [i for i in table.unused() if table.headings[i] != "" and table.first_cells(i)]
    known = [i for i in matches(table.headings, role) if i in free]
    if len(free) != 1 and len(known) != 1:
        seen = listing([table.name(i) for i in free]) or "nothing"
        raise InputError(
            f"Beside its years, the {role} file has {seen}; choose one with {role}='...'."
            + " Catches by fleet must first be added up." * (role == "catch")
        )
    if len(free) > 1:
        others = listing([table.name(i) for i in free if i not in known])
        table.notes.warn(f"In the {role} file, {others} is not used; choose with {role}=.")
    return table.find(role, text(table.headings[(known or free)[0]])) or 0


def side_by_side(table: Sheet, given: Given) -> bool:
    """Line up obsC and obsI by timeC and timeI, if the table has both times."""
    at = {"".join(words(x)): i for i, x in enumerate(table.headings)}
    if not {"timec", "timei"} <= set(at):
        return False
    found = []
    for role, clock in ("catch", at["timec"]), ("cpue", at["timei"]):
        if (column := table.find(role, given[role])) is None:
            raise InputError(
                f"No {role} was found for {table.name(clock)}; give {role}='...'."
            )
        found.append(_series(table, clock, column))
    _merge(table, *found)
    return True


def _series(table: Sheet, clock: int, column: int) -> Series:
    found: Series = {}
    for row, number in enumerate(table.numbers.tolist()):
        when, cell = table.column(clock)[row], table.column(column)[row]
        if numbers.is_blank(when) and numbers.is_blank(cell):
            continue
        year = int(text(when)[:4]) if dates.is_year(when) else dates.season(when)
        if year is None or year in found:
            raise table.fault(row, clock, "each row needs a year of its own")
        found[year] = number, cell
    return found


def _merge(table: Sheet, catches: Series, rates: Series) -> None:
    if catches.keys().isdisjoint(rates):
        raise InputError(
            "The catches and the index have no year in common; check their years."
        )
    years = sorted({*catches, *(x for x in rates if not numbers.is_blank(rates[x][1]))})
    rows: list[list[Cell]] = [
        [float(x), catches.get(x, (0, "NA"))[1], rates.get(x, (0, "NA"))[1]] for x in years
    ]
    lines = np.array([(catches.get(x) or rates[x])[0] for x in years])
    table.reshape(["year", "catch", "cpue"], rows, lines)
