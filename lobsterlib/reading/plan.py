"""The plan of what each column is, and the one way from a file, through it, to a result."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from lobsterlib import _checks
from lobsterlib.errors import FileNote, InputError, warn
from lobsterlib.reading import files
from lobsterlib.reading.cells import listing
from lobsterlib.reading.questions import Arguments, Call, Doubt, Question, as_code, merged
from lobsterlib.reading.table import Table

TIMES = "date", "year", "month", "week", "day"
IGNORED = "of no account"
_OPTIONS = {
    "duplicates": ("keep", "drop"),
    "outliers": ("keep", "drop"),
    "decimal": (".", ","),
    "by": ("year",),
    "position": ("middle", "lower"),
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
    opened = {
        name: files.grids(given[name], given.get("encoding"), given.get("separator"))
        for name in ("path", *sources)
        if name in given
    }
    doubts: list[Doubt] = []
    answers: dict[str, Any] = {}
    choices: dict[str, Any] = {}
    while True:
        call, fault = Call(merged(given, answers) | opened), ""
        try:
            parts = make_plan(call)
            choices = {x: y for part in parts[::-1] for x, y in part.plan.choices.items()}
            _note_roles(parts, call)
            result = build(parts, call)
        except Question as asked:
            if new := [x for x in asked.doubts if x not in doubts]:
                doubts += new
                for doubt in new:
                    answers = merged(answers, doubt.answers[0][1])
                continue
        except InputError as error:
            if not doubts:
                raise
            fault = f"Even so, this is left to mend. {error}"
        break
    if doubts:
        line = _line(reader, merged(given, answers), opened)
        raise Question(
            _wording(doubts, fault, line),
            doubts,
            {name: x for name, x in choices.items() if name not in answers},
        )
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
        elif name in ("where", "sex_codes", "maturity_codes") and not isinstance(
            value, Mapping
        ):
            example = (
                "{'Stock': 'north'}" if name == "where" else "{1: 'male', 2: 'female'}"
            )
            example = (
                "{1: 'immature', 2: 'mature'}" if name == "maturity_codes" else example
            )
            raise InputError(f"{name} is {value!r}; give a dict, as in {name}={example}.")


def _wording(doubts: list[Doubt], fault: str, line: str) -> str:
    items = (
        [f"{i}. {x}" for i, x in enumerate(doubts, 1)] if doubts[1:] else [str(doubts[0])]
    )
    each = " to each" if doubts[1:] else ""
    last = fault or "If another answer is right, put it in the first one's place."
    return "\n".join(
        [*items, f"This line gives the first answer{each}:", f"    {line}", last]
    )


def _line(reader: str, given: Arguments, opened: Mapping[str, object]) -> str:
    """The call, as Python. A file that has no path goes by its argument's name."""
    names = {
        name: repr(os.fspath(given[name]))
        if isinstance(given[name], str | os.PathLike)
        else name
        for name in opened
    }
    sources = [names.pop("path"), *(f"{name}={x}" for name, x in names.items())]
    rest = as_code({name: x for name, x in given.items() if name not in opened})
    return f"ll.{reader}({', '.join([*sources, rest])})"


def _note_roles(parts: Sequence[Part], call: Call) -> None:
    for table, plan in parts:
        unused = []
        for role in dict.fromkeys(plan.roles):
            found = [
                i
                for i in plan.columns(role)
                if table[i].sample and i < plan.settings.get("made", i + 1)
            ]
            if role in ("", IGNORED):
                unused += [table.name(i) for i in found if table.headings[i] != ""]
            elif found and role != "chosen":
                call.note(f"The {role} is in {table.name(*found)}.")
        if unused:
            call.note(f"Columns not used: {listing(unused, 20)}.")
