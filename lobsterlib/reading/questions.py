"""What a reader is told, and what it says back: notes, and its one question."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lobsterlib.errors import InputError

Arguments = Mapping[str, Any]
Answer = tuple[str, Arguments]


class Doubt(NamedTuple):
    """Something that could change a reader's result, and that only the user can settle.

    Each of its `answers` is some words, and the arguments that say the same.
    """

    text: str
    answers: tuple[Answer, ...]

    def __str__(self) -> str:
        shown = (
            self.answers if len(self.answers) < 4 else self.answers[:2] + self.answers[-1:]
        )
        ways = ", or ".join(f"{as_code(given)} ({words})" for words, given in shown)
        return f"{self.text} Give {ways}."


class Question(InputError):
    """A file could be read in more than one way.

    Attributes
    ----------
    doubts
        Every `Doubt`, in the order in which they arose.
    choices
        The arguments that would choose the sheet and the columns that are not in doubt.
    """

    def __init__(
        self, message: str, doubts: Iterable[Doubt] = (), choices: Arguments | None = None
    ) -> None:
        super().__init__(message)
        self.doubts, self.choices = tuple(doubts), dict(choices or {})


def question(text: str, *answers: Answer) -> Question:
    """One doubt. The first answer is the likeliest, and planning goes on with it."""
    return Question(text, [Doubt(text, answers)])


@dataclass(frozen=True)
class Call:
    """A reader's arguments, and a log of how it read the file.

    Notes go into reports, so they quote no cell of a column that is not used.
    """

    arguments: Arguments
    log: dict[str, bool] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:  # noqa: ANN401
        return self.arguments.get(name)

    def but(self, **arguments: object) -> "Call":
        return Call({**self.arguments, **arguments}, self.log)

    def note(self, line: str) -> None:
        self.log.setdefault(line, False)

    def warn(self, line: str) -> None:
        """Note something that was skipped, merged or assumed."""
        self.log[line] = True


def several(given: object) -> list[Any]:
    """An argument that may be nothing, one thing or a list, as a list."""
    if isinstance(given, Collection) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def merged(first: Arguments, second: Arguments) -> dict[str, Any]:
    """Two sets of arguments as one. Rows, codes and ignored columns add up."""
    found = dict(first)
    for name, value in second.items():
        if isinstance(found.get(name), Mapping) and isinstance(value, Mapping):
            value = {**found[name], **value}
        elif name in ("ignore", "missing") and found.get(name) is not None:
            value = list(dict.fromkeys(several(found[name]) + several(value)))
        found[name] = value
    return found


def as_code(arguments: Arguments) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())
