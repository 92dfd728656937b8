"""The plan of what each column is, and the one way from a file, through it, to a result."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib.errors import FileNote, InputError, warn
from lobsterlib.reading import files
from lobsterlib.reading.questions import Arguments, Call, Doubt, Question, merged
from lobsterlib.reading.table import Table

IGNORED = "of no account"
CHOSEN = "chosen from"  # by where=
_OPTIONS = {
    "duplicates": ("keep", "drop"),
    "outliers": ("keep", "drop"),
    "decimal": (".", ","),
    "by": ("year",),
    "position": ("middle", "lower"),
    "time_unit": ("days", "weeks", "months", "years"),
}
_WORDS = {
    "cpue": "catch rate",
    "cv": "coefficient of variation",
    "raising": "raising factor",
    "released": "length at release",
    "recaptured": "length at recapture",
    "release day": "time of release",
    "recapture day": "time of recapture",
    "liberty": "time at liberty",
}
_DICTS = {
    "where": {"Stock": "north"},
    "sex_codes": {1: "male", 2: "female"},
    "maturity_codes": {1: "immature", 2: "mature"},
}


@dataclass(frozen=True)
class Plan:
    """What each column of a table is.

    Attributes
    ----------
    roles
        One for each column, such as "length" or "year". It is "" while the column has none.
    settings
        Whatever else the result depends on, such as the order of day and month.
    choices
        The arguments that would choose the same sheet and columns.
    """

    roles: tuple[str, ...]
    settings: Mapping[str, Any] = field(default_factory=dict)
    choices: Arguments = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def __getitem__(self, role: str) -> int:
        return self.roles.index(role)

    def columns(self, *roles: str) -> list[int]:
        return [i for role in roles for i, x in enumerate(self.roles) if x == role]

    @property
    def free(self) -> list[int]:
        return self.columns("")

    def assign(self, role: str, *columns: int) -> "Plan":
        roles = (role if i in columns else x for i, x in enumerate(self.roles))
        return replace(self, roles=tuple(roles))

    def settle(self, **settings: object) -> "Plan":
        return replace(self, settings={**self.settings, **settings})

    def choose(self, **choices: object) -> "Plan":
        both = {**self.choices, **choices}
        return replace(self, choices={x: y for x, y in both.items() if y is not None})


class Part(NamedTuple):
    """A table's rows of data, and their plan. Most files have one."""

    table: Table
    plan: Plan


Result = TypeVar("Result")


def read(
    reader: str,
    given: Arguments,
    make_plan: Callable[[Call], Sequence[Part]],
    build: Callable[[Sequence[Part], Call], Result],
    sources: Sequence[str] = (),
) -> tuple[Result, dict[str, Any]]:
    """The result with its notes and choices, or one question that lists every doubt.

    At a doubt, the file is planned again with its first answer, to find the doubts behind it.
    So the line to paste is one that has been run. `sources` are the arguments that name
    further files.
    """
    given = {name: x for name, x in given.items() if x is not None or name == "path"}
    _check(given)
    options = given.get("encoding"), given.get("separator")
    opened = {x: files.grids(given[x], *options) for x in ("path", *sources) if x in given}
    doubts: list[Doubt] = []
    answers: dict[str, Any] = {}
    choices: dict[str, Any] = {}
    ending = "If another answer is right, put it in the first one's place."
    while True:
        call = Call(merged(given, answers) | opened)
        try:
            parts = make_plan(call)
            choices = {x: y for part in parts[::-1] for x, y in part.plan.choices.items()}
            _note_roles(parts, call)
            result = build(parts, call)
        except Question as asked:
            if new := [x for x in asked.doubts if x not in doubts]:
                doubts += new
                answers = reduce(merged, (x.answers[0][1] for x in new), answers)
                continue
        except InputError as error:
            if not doubts:
                raise
            ending = f"Even so, this is left to mend. {error}"
        break
    if doubts:
        lines = [f"{i}. {x}" if doubts[1:] else str(x) for i, x in enumerate(doubts, 1)]
        lines.append(f"This line gives the first answer{' to each' if doubts[1:] else ''}:")
        lines += [f"    ll.{reader}({_arguments(merged(given, answers), opened)})", ending]
        settled = {name: x for name, x in choices.items() if name not in answers}
        raise Question("\n".join(lines), doubts, settled)
    if urgent := [line for line, is_urgent in call.log.items() if is_urgent]:
        warn("\n".join(urgent), FileNote)
    return result, {"notes": tuple(call.log), "choices": choices}


def as_frame(result: pd.DataFrame, about: dict[str, Any]) -> pd.DataFrame:
    result.attrs |= about
    return result


def _check(given: Arguments) -> None:
    for name, value in given.items():
        if name in _OPTIONS:
            _checks.choice(name, value, _OPTIONS[name])
        elif name in ("dayfirst", "shared_effort"):
            _checks.flag(name, value)
        elif isinstance(value, np.ndarray) and name not in ("missing", "ignore", "path"):
            raise InputError(f"{name} is an array; give a heading, a value or a list.")
        elif name in _DICTS and not isinstance(value, Mapping):
            raise InputError(f"{name} is {value!r}; give a dict, such as {_DICTS[name]}.")


def _arguments(given: Arguments, opened: Mapping[str, object]) -> str:
    """A call's arguments, as Python. A file that has no path goes by its argument's name."""
    shown = {}
    for name, x in given.items():
        is_path = isinstance(x, str | os.PathLike)
        shown[name] = repr(os.fspath(x)) if is_path else name if name in opened else repr(x)
    return ", ".join([shown.pop("path"), *map("=".join, shown.items())])


def _note_roles(parts: Sequence[Part], call: Call) -> None:
    for table, plan in parts:
        own = range(plan.settings.get("columns_in_file", len(plan.roles)))
        filled = [i for i in own if table[i].sample]
        for role in dict.fromkeys(plan.roles[i] for i in filled):
            if role not in ("", IGNORED, CHOSEN):
                call.note(
                    f"Column for {_WORDS.get(role, role)}: {table.name(*plan.columns(role))}."
                )
        if unused := [i for i in plan.columns("", IGNORED) if i in filled]:
            call.note(f"Columns not used: {table.name(*unused)}.")
