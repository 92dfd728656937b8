"""A file's table: headings, and columns of cells. It never changes; each step makes another."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells
from lobsterlib.reading.cells import Cell, listing, quote, text
from lobsterlib.reading.headings import named, says

Mask = NDArray[np.bool_]
Codes = NDArray[np.intp]
Dates = NDArray[np.datetime64]
Test = Callable[[Cell], object]


@dataclass(frozen=True, eq=False)
class Column:
    """A column as its distinct cells, so that each is understood only once.

    `numbers` has the value of each if the decimal mark is a point, and NaN for text. The
    `unusual` ones are text, or numbers that need tidying or may be read in two ways.
    """

    codes: Codes
    distinct: NDArray[np.object_]
    numbers: Floats
    unusual: Mask

    @classmethod
    def of(cls, column: Iterable[Cell]) -> "Column":
        codes, distinct = pd.factorize(np.fromiter(column, object))
        is_simple = cells.SIMPLE_NUMBER.fullmatch
        simple = [
            x if isinstance(x, float) else x.replace(",", ".") if is_simple(x) else np.nan
            for x in distinct
        ]
        unusual = np.isnan(numbers := np.array([*map(float, simple)]))
        numbers[unusual] = [*map(cells.number, distinct[unusual])]
        return cls(codes, distinct, numbers, unusual)

    def __getitem__(self, row: int) -> Cell:
        return self.distinct[self.codes[row]]  # type: ignore[no-any-return]

    @property
    def texts(self) -> list[Cell]:
        """The distinct cells that are not numbers."""
        return list(self.distinct[np.isnan(self.numbers)])

    @cached_property
    def blank(self) -> Mask:
        return self.where(cells.is_blank)

    @cached_property
    def sample(self) -> list[Cell]:
        """The first cells that are not blank."""
        return list(self.distinct[self.codes[~self.blank][:200]])

    def share(self, test: Test) -> float:
        """The share of the `sample` that passes a test."""
        return sum(bool(test(x)) for x in self.sample) / max(len(self.sample), 1)

    def each(self, function: Test, dtype: type | str = object) -> NDArray[Any]:
        return np.array([function(x) for x in self.distinct], dtype=dtype)[self.codes]

    def where(self, test: Test, numbers: bool = False) -> Mask:
        """The rows whose text passes a test. Rows that are numbers get `numbers`."""
        found = np.full(self.distinct.size, numbers)
        found[np.isnan(self.numbers)] = [bool(test(x)) for x in self.texts]
        return found[self.codes]

    @cached_property
    def by_comma(self) -> Floats:
        """As `numbers`, if the decimal mark is a comma."""
        found = self.numbers.copy()
        found[self.unusual] = [cells.number(x, ",") for x in self.distinct[self.unusual]]
        return found

    def take(self, rows: Mask | Codes) -> "Column":
        codes, kept = pd.factorize(self.codes[rows])
        return Column(codes, self.distinct[kept], self.numbers[kept], self.unusual[kept])


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` are the rows' numbers in the file, and `overflow` those with cells to spare."""

    headings: tuple[Cell, ...]
    columns: tuple[Column, ...]
    lines: Codes
    separator: str | None = None
    sheet: str | None = None
    overflow: tuple[int, ...] = ()
    decimal: str = "."

    def __len__(self) -> int:
        return self.lines.size

    def __getitem__(self, index: int) -> Column:
        return self.columns[index]

    def heading(self, index: int) -> str:
        """A column's heading, as an argument would give it."""
        is_own = named(self.headings, self.headings[index]) == [index]
        return text(self.headings[index]) if is_own else f"column {index + 1}"

    def name(self, *indices: int) -> str:
        return listing([quote(self.heading(i)) for i in indices], 30)

    def says(self, index: int, any_of: str) -> bool:
        """Whether a column's heading has any of these words."""
        return says(self.headings[index], any_of)

    def find(self, given: object, argument: str) -> int:
        """The column that an argument names."""
        found = named(self.headings, given)
        if len(found) > 1:
            raise InputError(f"{argument} is {given!r}; say which of {self.name(*found)}.")
        if not found:
            every = listing([*map(quote, self.headings)], 30)
            raise InputError(f"{argument} is {given!r}, but the headings are {every}.")
        return found[0]

    def count(self, rows: Mask) -> str:
        """How many rows these are and which, for a message."""
        found = np.unique(self.lines[rows]).tolist()
        s = "s" if found[1:] else ""
        return f"{len(found):,} row{s}, number{s} {listing(found)}"

    def refuse(self, rows: Mask, index: int, problem: str) -> None:
        """Name the first of these rows, if there is one, and its problem."""
        if rows.any():
            cell, line = self[index][int(rows.argmax())], self.lines[rows.argmax()]
            if str(cell).startswith("="):
                problem = "the formula has no stored result; open the file and save it"
            if problem.endswith("missing="):
                problem += text(cell) if cells.is_number(cell) else quote(cell)
            holds = "is empty" if cell == "" else f"has {quote(cell)}"
            raise InputError(f"Row {line}, column {self.name(index)}, {holds}: {problem}.")

    def values(self, index: int) -> Floats:
        """A column as numbers, with NaN for any cell that is not one."""
        column = self[index]
        return (column.by_comma if self.decimal == "," else column.numbers)[column.codes]

    def numbers(self, index: int) -> Floats:
        """A column of numbers, with NaN for blanks."""
        wrong = np.isnan(values := self.values(index)) & ~self[index].blank
        self.refuse(wrong, index, "that is not a number; correct it, or give missing=")
        return values

    def amounts(self, index: int) -> Floats:
        """A column of numbers that cannot be negative."""
        wrong = (values := self.numbers(index)) < 0
        self.refuse(wrong, index, "it cannot be negative; if it is unknown, give missing=")
        return values

    def in_percent(self, index: int) -> bool:
        written = "".join(map(text, [self.headings[index], *self[index].sample]))
        return "%" in written or self.says(index, "percent percentage pct porcentaje")

    def shares(self, index: int) -> Floats:
        """A column of amounts, of which 15% is 0.15."""
        bare = self[index].each(lambda x: x.rstrip(" %") if isinstance(x, str) else x)
        values = self.with_cells(index, bare).amounts(index)
        return values / 100 if self.in_percent(index) else values

    def periods(self, index: int) -> Floats:
        """A column of years, months, weeks or days as numbers, with NaN for anything else."""
        return self[index].each(cells.period, float)

    def dates(self, index: int, dayfirst: bool | None) -> Dates:
        """A column of dates, with NaT for blanks."""
        found = self[index].each(lambda x: cells.day(x, dayfirst), "datetime64[D]")
        problem = "that is not a date such as 2024-01-15; if it is unknown, give missing="
        self.refuse(np.isnat(found) & ~self[index].blank, index, problem)
        return found

    def is_serial(self, index: int) -> bool:
        """Whether a column only numbers the rows, from 0 or 1."""
        values = [cells.number(x) for x in self[index].sample[:20]]
        return len(values) > 2 and values[0] in (0, 1) and all(np.diff(values) == 1)

    def groups(self, indices: Sequence[int]) -> Codes:
        """A number for each row, which rows share if they agree in these columns."""
        found = np.zeros(len(self), dtype=np.intp)
        for index in indices:
            found = pd.factorize(found * self[index].distinct.size + self[index].codes)[0]
        return found

    def repeats(self, indices: Sequence[int]) -> Mask:
        """The rows that agree with an earlier one in these columns."""
        return pd.Index(self.groups(indices)).duplicated()

    def take(self, rows: Mask) -> "Table":
        if rows.all():
            return self
        columns = tuple(column.take(rows) for column in self.columns)
        return replace(self, columns=columns, lines=self.lines[rows])

    def with_cells(self, index: int, new: object, rows: Mask | bool = True) -> "Table":
        """With a `new` cell, or a column of them, in these rows."""
        old = self[index].distinct[self[index].codes]
        columns = list(self.columns)
        columns[index] = Column.of(np.where(rows, np.array(new, dtype=object), old))
        return replace(self, columns=tuple(columns))

    def melt(self, found: list[int], name: str, labels: dict[str, list[Cell]]) -> "Table":
        """With a row for each cell of the columns `found`, which are left empty.

        The cells go in a new column `name`, followed by the `labels` of their old columns.
        """
        rows = np.repeat(np.arange(len(self)), len(found))
        places = np.tile(np.arange(len(found)), len(self))
        empty = Column.of([""]).take(np.zeros_like(rows))
        stacked = np.array([self[i].distinct[self[i].codes] for i in found]).T.ravel()
        old = [empty if i in found else x.take(rows) for i, x in enumerate(self.columns)]
        new = [Column.of(stacked), *(Column.of(x).take(places) for x in labels.values())]
        headings, lines = (*self.headings, name, *labels), self.lines[rows]
        return replace(self, headings=headings, columns=(*old, *new), lines=lines)
