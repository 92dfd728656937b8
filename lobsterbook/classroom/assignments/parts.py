"""What an assignment is made of, and how a student's own paper is drawn from it."""

import hmac
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lobsterlib import DoubtfulFit

Facts = dict[str, Any]
_MAX_DRAWS = 500


@dataclass(frozen=True)
class Number:
    """A question that is marked automatically. Its answer is the fact of the same `name`."""

    name: str
    title: str
    text: str
    working: str
    points: int = 2


@dataclass(frozen=True)
class Written:
    """A question for the marker, with a point for each line of its `rubric`."""

    name: str
    title: str
    text: str
    rubric: tuple[str, ...]
    model: str
    is_plot: bool = False

    @property
    def points(self) -> int:
        return len(self.rubric)


@dataclass(frozen=True)
class Paper:
    """One student's fishery: the `tables` and values `given` to them, and the marker's `facts`.

    The story and questions are filled in from `given` alone, so they cannot leak a fact.
    """

    tables: dict[str, dict[str, list[float]]]
    given: Facts
    facts: Facts

    def fill(self, text: str) -> str:
        """Fill in text that the student sees."""
        return text.format(**self.given)

    def fill_for_marker(self, text: str) -> str:
        """Fill in text that only the marker sees."""
        return text.format(**self.given, **self.facts)


@dataclass(frozen=True)
class Assignment:
    """A story and its questions, with the simulation that gives each student's data.

    `simulate` returns a paper, or None if the random draw does not suit the questions.
    `reading` lists the parts of the book that teach what the questions ask.
    """

    name: str
    title: str
    story: str
    truth: str
    questions: tuple[Number | Written, ...]
    simulate: Callable[[np.random.Generator], Paper | None]
    reading: str

    @property
    def numbers(self) -> list[Number]:
        return [x for x in self.questions if isinstance(x, Number)]

    @property
    def written(self) -> list[Written]:
        return [x for x in self.questions if isinstance(x, Written)]

    @property
    def points(self) -> int:
        return sum(x.points for x in self.questions)

    def label(self, question: Number | Written) -> str:
        """A question's number, such as Q3."""
        return f"Q{self.questions.index(question) + 1}"

    def paper(self, key: str, student: str) -> Paper:
        """The first draw whose fits all succeed without a warning."""
        rng = np.random.default_rng(seed(key, self.name, student))
        for _ in range(_MAX_DRAWS):
            with warnings.catch_warnings():
                warnings.simplefilter("error", DoubtfulFit)
                try:
                    if paper := self.simulate(rng):
                        return paper
                except (DoubtfulFit, ValueError):
                    continue
        raise ValueError(f"No fair {self.name} paper was found for {student}.")


def seed(key: str, *words: str) -> int:
    """96 bits that are the same on every machine, and do not give the key away."""
    digest = hmac.digest(key.encode(), "\n".join(words).encode(), "sha256")
    return int.from_bytes(digest[:12], "big")


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    """A draw that is uniform on the log scale, which keeps classmates' answers apart."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def columns(table: Mapping[str, Any]) -> dict[str, list[float]]:
    """A table's columns as lists, which JSON can store."""
    return {name: np.asarray(values).tolist() for name, values in table.items()}


def round_to_int(values: Any) -> Any:  # noqa: ANN401
    return np.round(values).astype(int)


def advice(text: str, action: str, doubt: str, step: str, model: str) -> Written:
    """The question that closes every assignment."""
    return Written(
        "advice",
        "Advise the manager",
        f"{text}\n\nWrite at most 150 words, for someone who has never fitted a model. Say "
        "what to do, how you could be wrong and in which direction, and what should happen "
        "next. Any recommendation that follows from your results can earn every mark.",
        (action, doubt, step, "Plain words, no false precision, and within the length"),
        model,
    )
