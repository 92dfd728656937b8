"""A file's table: headings, and columns of cells. It never changes; each step makes another."""

from collections.abc import Callable, Mapping, Sequence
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
from lobsterlib.reading.headings import named

Mask = NDArray[np.bool_]
Codes = NDArray[np.intp]
Dates = NDArray[np.datetime64]


@dataclass(frozen=True, eq=False)
class Column:
    """A column as its distinct cells, so that each is understood only once.

    `simple` has the value of each that is simply a number, and NaN for the rest.
    """

    codes: Codes
    distinct: NDArray[np.object_]
    simple: Floats

    @classmethod
    def of(cls, column: Sequence[Cell] | NDArray[Any]) -> "Column":
        codes, distinct = pd.factorize(np.array(column, dtype=object))
        is_simple = cells.SIMPLE_NUMBER.fullmatch
        simple = [
            x if isinstance(x, float) else x.replace(",", ".") if is_simple(x) else np.nan
            for x in distinct
        ]
        return cls(codes, distinct, np.array([*map(float, simple)]))

    def __getitem__(self, row: int) -> Cell:
        return self.distinct[self.codes[row]]  # type: ignore[no-any-return]

    @property
    def others(self) -> list[Cell]:
        """The distinct cells that are not simply numbers."""
        return list(self.distinct[np.isnan(self.simple)])

    @cached_property
    def sample(self) -> list[Cell]:
        """The first cells that are not blank."""
        return list(self.distinct[self.codes[~self.where(cells.is_blank)][:200]])

    def share(self, test: Callable[[Cell], object]) -> float:
        """The share of the `sample` that passes a test."""
        return sum(bool(test(x)) for x in self.sample) / max(len(self.sample), 1)

    def each(self, function: Callable[[Cell], object], dtype: Any = object) -> NDArray[Any]:  # noqa: ANN401
        return np.array([function(x) for x in self.distinct], dtype=dtype)[self.codes]

    def where(self, test: Callable[[Cell], object], numbers: bool = False) -> Mask:
        """The rows whose text passes a test. Rows that are simply numbers get `numbers`."""
        found = np.full(self.distinct.size, numbers)
        found[np.isnan(self.simple)] = [bool(test(x)) for x in self.others]
        return found[self.codes]

    def values(self, decimal: str = ".") -> Floats:
        found = self.simple.copy()
        found[np.isnan(found)] = [cells.number(x, decimal) for x in self.others]
        return found[self.codes]

    def take(self, rows: Mask | Codes) -> "Column":
        codes, kept = pd.factorize(self.codes[rows])
        return Column(codes, self.distinct[kept], self.simple[kept])

    def filled(self, rows: Mask, cell: Cell) -> "Column":
        """With `cell` in these rows."""
        return Column.of(
            np.where(rows, np.array(cell, dtype=object), self.distinct[self.codes])
        )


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
        return text(self.headings[index]) or f"column {index + 1}"

    def name(self, *indices: int) -> str:
        return listing([quote(self.heading(i)) for i in indices], 30)

    def find(self, given: object, argument: str) -> int:
        """The column that an argument names."""
        found = named(self.headings, given)
        if len(found) > 1:
            raise InputError(
                f"{argument} is {given!r}, which heads {len(found)} columns; rename all but one."
            )
        if not found:
            every = self.name(*range(len(self.headings)))
            raise InputError(f"{argument} is {given!r}, but the headings are {every}.")
        return found[0]

    def count(self, rows: Mask) -> str:
        """How many rows these are and which, for a message."""
        found = np.unique(self.lines[rows]).tolist()
        if len(found) == 1:
            return f"1 row, number {found[0]}"
        return f"{len(found):,} rows, numbers {listing(found)}"

    def refuse(self, rows: Mask, index: int, problem: str) -> None:
        """Name the first of these rows, if there is one, and its problem."""
        if rows.any():
            cell = self[index][row := int(rows.argmax())]
            if str(cell).startswith("="):
                problem = (
                    "the formula has no stored result; open it in a spreadsheet and save it"
                )
            holds = "is empty" if cell == "" else f"has {quote(cell)}"
            problem = problem.replace(
                "{cell}", text(cell) if cells.is_number(cell) else quote(cell)
            )
            raise InputError(
                f"Row {self.lines[row]}, column {self.name(index)}, {holds}: {problem}."
            )

    def values(self, index: int) -> Floats:
        """A column as numbers, with NaN for any cell that is not one."""
        return self[index].values(self.decimal)

    def numbers(self, index: int) -> Floats:
        """A column of numbers, with NaN for blanks."""
        values = self.values(index)
        wrong = np.isnan(values) & ~self[index].where(cells.is_blank)
        self.refuse(
            wrong, index, "that is not a number; correct it, or give missing={cell}"
        )
        return values

    def amounts(self, index: int) -> Floats:
        """A column of numbers that cannot be negative."""
        values = self.numbers(index)
        problem = "it cannot be negative; if it means unknown, give missing={cell}"
        self.refuse(values < 0, index, problem)
        return values

    def dates(self, index: int, dayfirst: bool | None) -> Dates:
        """A column of dates, with NaT for blanks."""
        found = self[index].each(lambda x: cells.day(x, dayfirst), "datetime64[D]")
        wrong = np.isnat(found) & ~self[index].where(cells.is_blank)
        problem = "that is not a date such as 2024-01-15; if it means unknown, give missing={cell}"
        self.refuse(wrong, index, problem)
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

    def take(self, rows: Mask | Codes) -> "Table":
        if rows.dtype == bool and rows.all():
            return self
        columns = tuple(column.take(rows) for column in self.columns)
        return replace(self, columns=columns, lines=self.lines[rows])

    def with_column(self, index: int, column: Column) -> "Table":
        return replace(
            self, columns=(*self.columns[:index], column, *self.columns[index + 1 :])
        )

    def melt(
        self, indices: Sequence[int], name: str, labels: Mapping[str, list[Cell]]
    ) -> "Table":
        """With a row for each cell of these columns, which are left empty.

        The cells go in a new column `name`, followed by the `labels` of the columns they were in.
        """
        rows = np.repeat(np.arange(len(self)), len(indices))
        stacked = np.array([self[i].distinct[self[i].codes] for i in indices]).T.ravel()
        places = np.tile(np.arange(len(indices)), len(self))
        empty = Column.of([""]).take(np.zeros_like(rows))
        return replace(
            self,
            headings=(*self.headings, name, *labels),
            columns=(
                *(
                    empty if i in indices else x.take(rows)
                    for i, x in enumerate(self.columns)
                ),
                Column.of(stacked),
                *(Column.of(x).take(places) for x in labels.values()),
            ),
            lines=self.lines[rows],
        )
