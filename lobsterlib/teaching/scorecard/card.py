"""Published results against recomputed ones, checked whenever a notebook runs."""

import math
import numbers
from collections.abc import Mapping

import numpy as np

from lobsterlib import _checks
from lobsterlib._display import Table
from lobsterlib.errors import InputError
from lobsterlib.teaching.scorecard.rows import (
    Row,
    Value,
    book_values,
    rows_of,
)
from lobsterlib.teaching.scorecard.tables import Scored, experiment
from lobsterlib.teaching.strictness import is_strict


class VerdictError(InputError):
    """A recomputed value no longer earns the verdict that is on record."""


class Scorecard:
    """The printed results of one paper, from ``data/<paper>/published.csv``.

    >>> Scorecard("laysan").score(total_legal=84647)
    Result                 Published  Recomputed  Verdict    Basis
    Legal lobsters caught     84,647      84,647  ✓ matches  arithmetic
    """

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self._rows = rows_of(paper)

    def published(self, id: str) -> float:
        """The number that the paper prints, to draw it or to use it as an input."""
        row = self._row(id)
        if not row.is_number:
            raise InputError(f"{id!r} is printed as {row.value!r}, which is not a number.")
        return float(row.value)

    def ids(self, *groups: str) -> list[str]:
        """The ids of all the rows in some groups."""
        known = {row.group for row in self._rows.values()} - {""}
        for group in groups:
            _checks.choice("group", group, sorted(known))
        return [row.id for row in self._rows.values() if row.group in groups]

    def score(
        self, values: Mapping[str, Value] | None = None, /, **named: Value
    ) -> Scored | Table:
        """Show recomputed values, keyed by row id, beside the published ones.

        In your own Jupyter, values that are not the book's are shown beside the book's.

        Raises
        ------
        VerdictError
            In a script, or if ``LOBSTERLIB_STRICT=1``: when a ``matches`` or ``inferred``
            row disagrees, or a row with any other verdict agrees.
        """
        given = {**dict(values if values is not None else {}), **named}
        if not is_strict():
            return self._compare_with_book(given)
        scores = [(self._row(id), self._value(id, value)) for id, value in given.items()]
        broken = [
            f"  {row.id} ({row.quantity}) is on record as {row.verdict!r}: published "
            f"{row.published()}, recomputed {row.recomputed(value)}"
            for row, value in scores
            if not row.earns_its_verdict(value)
        ]
        if broken:
            raise VerdictError(
                "\n".join(["These verdicts no longer hold:", *broken])
                + "\nIf you changed the data or the method to see what happens, this is "
                "expected: leave out this call. Otherwise find the cause, and correct "
                f"either the code or data/{self.paper}/published.csv."
            )
        return Scored(self.paper, scores)

    def no_data(self, *ids: str) -> Scored:
        """List results that cannot be recomputed, with the input that each lacks."""
        rows, book = [self._row(id) for id in ids], book_values(self.paper)
        for row in rows:
            if row.verdict != "no-data" and is_strict():
                raise VerdictError(f"{row.id!r} is {row.verdict!r}; give score its value.")
        return Scored(self.paper, [(row, book.get(row.id)) for row in rows])

    def _compare_with_book(self, given: Mapping[str, object]) -> Scored | Table:
        """Never an error: an experiment may give no number, or one that nobody printed."""
        book, scores, changed = book_values(self.paper), [], []
        for id, value in given.items():
            row = self._rows.get(id) or Row.unprinted(id)
            yours = _as_value(value)
            scores.append((row, yours))
            if (
                yours is None
                or id not in book
                or not row.earns_its_verdict(yours)
                or not math.isclose(yours, book[id], rel_tol=1e-3, abs_tol=1e-12)
            ):
                changed.append((row, yours))
        return (
            experiment(changed, book, len(scores))
            if changed
            else Scored(self.paper, scores)
        )

    def _row(self, id: str) -> Row:
        if id not in self._rows:
            raise InputError(
                f"{self.paper} has no result named {id!r}; see the id column of "
                f"data/{self.paper}/published.csv."
            )
        return self._rows[id]

    def _value(self, id: str, value: object) -> Value:
        row = self._row(id)
        if row.verdict == "no-data":
            raise InputError(
                f"{id!r} is 'no-data': its inputs were never printed, so no value can be "
                "compared with it. List it with no_data."
            )
        checked = _as_value(value)
        if checked is None or row.is_finding != isinstance(checked, bool):
            wanted = "True or False" if row.is_finding else "one number"
            raise InputError(f"{id!r} was given {value!r}; give {wanted}.")
        return checked


def _as_value(value: object) -> Value | None:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return (
        float(value) if isinstance(value, numbers.Real) and not math.isnan(value) else None
    )
