"""A file's table: which columns are used, and what their cells hold."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import dates, headings, numbers
from lobsterlib.reading.cells import Cell, Rows, as_cell, plain, text
from lobsterlib.reading.notes import Notes, listing, quote

# Letters that head the parts of a date when they stand together.
_LETTERS = {"year": "y yy yyyy a aa", "month": "m mm mo", "day": "d dd j"}


def several(given: object) -> list[object]:
    """An argument that may be nothing, one thing or a list, as a list."""
    if isinstance(given, Collection) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def named(row: list[Cell], role: str, given: object) -> list[int]:
    """The columns with the heading that the user gave, or else those that fit `role`."""
    if given is None:
        return headings.matches(row, role)
    wanted = plain(as_cell(given))
    names = (plain(cell) or f"column {i}" for i, cell in enumerate(row, 1))
    return [i for i, name in enumerate(names) if name == wanted]


class Column:
    """A column as its distinct cells, so that each is understood only once."""

    def __init__(self, cells: list[Cell]) -> None:
        self.codes, distinct = pd.factorize(np.array(cells, dtype=object))
        self.distinct: list[Cell] = list(distinct)
        self.parsed: Floats | None = None  # the distinct cells as numbers, once asked for

    def where(self, test: Callable[[Cell], bool]) -> NDArray[np.bool_]:
        return np.array([test(cell) for cell in self.distinct], dtype=bool)[self.codes]

    def recode(self, codes: NDArray[np.intp]) -> None:
        self.codes, kept = pd.factorize(codes)
        self.distinct = [self.distinct[i] for i in kept]
        self.parsed = None

    def __getitem__(self, row: int) -> Cell:
        return self.distinct[int(self.codes[row])]


class Sheet:
    """The rows under a file's headings."""

    def __init__(
        self,
        headings: list[Cell],
        rows: Rows,
        numbers: NDArray[np.intp],
        separator: str | None,
        notes: Notes,
    ) -> None:
        self.headings, self.rows, self.numbers = headings, rows, numbers
        self.separator, self.notes = separator, notes
        self.choices: dict[str, object] = {}  # the arguments that would choose the same
        self.settled: set[int] = set()  # columns that need no further question
        self._used: set[int] = set()
        self._ignored: set[int] = set()
        self._columns: dict[int, Column] = {}
        self._decimal = "."

    def reshape(self, headings: list[Cell], rows: Rows, numbers: NDArray[np.intp]) -> None:
        """Replace the table with the same data in another layout."""
        self.headings, self.rows, self.numbers = headings, rows, numbers
        self._used, self._ignored, self._columns = set(), set(), {}

    def heading(self, given: object, argument: str) -> int:
        """The column that an argument names."""
        found = named(self.headings, "", given)
        if len(found) > 1:
            raise InputError(
                f"{argument} is {given!r}, which heads {len(found)} columns; rename all but one."
            )
        if not found:
            every = listing([self.name(i) for i in range(len(self.headings))], 30)
            raise InputError(f"{argument} is {given!r}, but the headings are {every}.")
        return found[0]

    def ignore(self, given: object) -> None:
        for name in several(given):
            self._ignored.update(
                named(self.headings, "", name) or [self.heading(name, "ignore")]
            )

    def find(self, role: str, given: object, argument: str | None = None) -> int | None:
        """The one column for `role`, if there is any."""
        argument, free = argument or role, self.unused()
        row = [x if i in free else "" for i, x in enumerate(self.headings)]
        found = (
            headings.matches(row, role)
            if given is None
            else [self.heading(given, argument)]
        )
        if len(found) > 1:
            raise InputError(
                f"The {role} could be in {listing([self.name(i) for i in found])}; choose with "
                f"{argument}='...', after renaming any that are alike."
            )
        if found:
            self.use(found[0], role)
            if role in (argument, "sex"):
                self.choose(argument, found[0])
        return found[0] if found else None

    def choose(self, argument: str, column: int) -> None:
        if self.headings[column] != "":
            self.choices[argument] = text(self.headings[column])

    def use(self, column: int, role: str | None = None) -> None:
        self._used.add(column)
        if role:
            self.notes.add(f"The {role} is column {self.name(column)}.")

    def name(self, column: int) -> str:
        heading = self.headings[column]
        return quote(heading if heading != "" else f"column {column + 1}")

    def unused(self) -> list[int]:
        return sorted(set(range(len(self.headings))) - self._used - self._ignored)

    def unsettled(self) -> list[int]:
        return [i for i in self.unused() if i not in self.settled]

    def first_cells(self, column: int) -> list[Cell]:
        cells = (row[column] for row in self.rows[:200] if column < len(row))
        return [x for x in cells if not numbers.is_blank(x)][:20]

    def is_serial(self, column: int) -> bool:
        """Whether a column only numbers the rows, from 0 or 1."""
        values = [self.parse(x) for x in self.first_cells(column)]
        return len(values) > 2 and values[0] in (0, 1) and all(np.diff(values) == 1)

    def find_by_cells(self, role: str) -> int | None:
        """A column of dates, or of years, under an unknown heading."""
        test = dates.is_year if role == "year" else dates.is_written_date
        for column in self.unused():
            cells = self.first_cells(column)
            if sum(map(test, cells)) > len(cells) * (0.8 if role == "year" else 0.5):
                self.use(column, role)
                return column
        return None

    def find_years(self) -> dict[str, int]:
        """A column of years under an unknown heading. Unlike amounts, years come in runs."""
        for column in self.unused():
            cells = self.first_cells(column)
            if cells and all(dates.is_year(x) and text(x).isdigit() for x in cells):
                steps = abs(np.diff(self.values(column)))
                follow = (steps == 1).any() or headings.fit(
                    self.headings[column], "measure"
                )
                if headings.fit(self.headings[column], "year") or (
                    follow and 0 < (steps > 0).mean() <= 0.5
                ):
                    self.use(column, "year")
                    return {"year": column}
        return {}

    def find_lettered_date(self) -> dict[str, int]:
        """Columns headed y, m and d. Alone, such a letter could mean anything."""
        found = {
            role: i
            for role, letters in _LETTERS.items()
            for i in self.unused()
            if plain(self.headings[i]) in letters.split()
        }
        years = (
            [found["year"]] if "year" in found else headings.matches(self.headings, "year")
        )
        beside = len(found) > 1 or headings.matches(self.headings, "sex")
        if not (beside and "month" in found and years) or not (
            any(map(dates.is_year, self.first_cells(years[0])))
            and not any(self.parse(x) == 0 for x in self.first_cells(found["month"]))
        ):
            return {}
        found["year"] = years[0]
        for role, column in found.items():
            self.use(column, role)
        return {role: found[role] for role in _LETTERS if role in found}

    def column(self, index: int) -> Column:
        if index not in self._columns:
            self._columns[index] = Column(
                [row[index] if index < len(row) else "" for row in self.rows]
            )
        return self._columns[index]

    def fault(self, row: int, column: int, problem: str) -> InputError:
        cell = self.column(column)[row]
        if str(cell).startswith("="):
            problem = (
                "the formula has no stored result; open it in a spreadsheet and save it"
            )
        holds = "is empty" if cell == "" else f"has {quote(cell)}"
        return InputError(
            f"Row {self.numbers[row]}, column {self.name(column)}, {holds}: {problem}."
        )

    def count(self, rows: NDArray[np.bool_]) -> str:
        """How many rows these are and which, for a note."""
        found = np.unique(self.numbers[rows]).tolist()
        s = "s" * bool(rows.sum() > 1)
        return f"{rows.sum():,} row{s}, number{s} {listing(found)}"

    def keep(self, rows: NDArray[np.bool_]) -> None:
        if not rows.any():
            raise InputError("The file has headings but no data under them.")
        if not rows.all():
            self.rows = [self.rows[i] for i in np.flatnonzero(rows)]
            self.numbers = self.numbers[rows]
            for column in self._columns.values():
                column.recode(column.codes[rows])

    def settle_decimal(
        self, columns: Sequence[Sequence[Cell]], decimal: str | None
    ) -> None:
        if decimal is None:
            decimal = numbers.decimal_mark(columns, self.separator, self.notes)
        _checks.choice("decimal", decimal, (".", ","))
        self._decimal = decimal

    def parse(self, cell: Cell) -> float:
        return numbers.parse(cell, self._decimal)

    def values(self, index: int) -> Floats:
        """A column as numbers, with NaN for any cell that is not one."""
        column = self.column(index)
        if column.parsed is None:
            column.parsed = np.array(
                [numbers.parse(x, self._decimal) for x in column.distinct]
            )
        return column.parsed[column.codes]

    def amounts(self, index: int) -> Floats:
        """A column of numbers that cannot be negative, with NaN for blanks."""
        column, values = self.column(index), self.values(index)
        for code in pd.unique(column.codes[~(values >= 0)]):
            cell = column.distinct[code]
            if not numbers.is_blank(cell):
                problem = (
                    f"it cannot be negative; if it means unknown, give missing={text(cell)}"
                    if self.parse(cell) < 0
                    else f"that is not a number; correct it, or give missing={quote(cell)}"
                )
                raise self.fault(int((column.codes == code).argmax()), index, problem)
        return values

    def dates(self, index: int, dayfirst: bool | None) -> NDArray[np.datetime64]:
        column = self.column(index)
        found = dates.resolve(column.distinct, dayfirst, self.notes)
        if None in found:
            row = int((column.codes == found.index(None)).argmax())
            raise self.fault(
                row,
                index,
                "every row needs a date, such as 2024-01-15, or NA"
                + f"; if it means unknown, give missing={quote(column[row])}"
                * (column[row] != ""),
            )
        return np.array(found, dtype="datetime64[D]")[column.codes]

    def dates_from_parts(self, parts: Mapping[str, int]) -> NDArray[np.datetime64]:
        """Dates from columns of year, month and perhaps day; mid-month without the day."""
        for role, column in parts.items():
            if (blank := self.column(column).where(numbers.is_blank)).any():
                raise self.fault(int(blank.argmax()), column, f"every row needs a {role}")
        months = self.column(parts["month"])
        month = np.array(
            [dates.MONTHS.get(plain(x).rstrip("."), self.parse(x)) for x in months.distinct]
        )[months.codes]
        day = self.amounts(parts["day"]) if "day" in parts else np.full(month.size, 15)
        triples, back = np.unique(
            [self.amounts(parts["year"]), month, day], axis=1, return_inverse=True
        )
        back = back.ravel()  # numpy 2.0.0 gives it a second axis
        found = []
        for i, triple in enumerate(triples.T):
            try:
                found.append(date(*map(int, triple)))
                if not 1800 <= triple[0] < 2200:
                    raise InputError
            except (ValueError, OverflowError):
                row = int((back == i).argmax())
                raise self.fault(
                    row,
                    parts["month"],
                    "with the year and day, that is no date; write years in full, and give "
                    "any code for unknown with missing=",
                ) from None
        return np.array(found, dtype="datetime64[D]")[back]

    def finish(self) -> None:
        if ignored := [
            self.name(i)
            for i in sorted({*self.unused(), *self._ignored})
            if self.headings[i] != ""
        ]:
            self.notes.add(f"Columns not used: {listing(ignored, 20)}.")
        marked = (
            x for i in self._used & set(self._columns) for x in self._columns[i].distinct
        )
        marks = tuple(numbers.FOOTNOTE_MARKS)
        if cell := next(
            (x for x in marked if isinstance(x, str) and x.endswith(marks)),
            None,
        ):
            self.notes.warn(f"Footnote marks, as in {quote(cell)}, are ignored.")
