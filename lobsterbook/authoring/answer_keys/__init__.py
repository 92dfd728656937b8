"""The exercises' answers and usual mistakes, from which each ``checks.csv`` is written.

Each chapter's module has ``keys()``. It works from the data without the library's methods,
so a solved notebook that passes its checks has agreed with a second calculation.
"""

import pkgutil
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Literal

import pandas as pd

from lobsterlib.teaching.exercises.answers import fingerprint


@dataclass(frozen=True)
class Key:
    """An answer, the hint for an unforeseen mistake, and each usual mistake by its hint.

    `fair` holds the answers of other sound routes, each by the remark that greets it.
    A `unit` of ``"share"`` or ``"percent"`` lets the one stand for the other, and
    ``"millions"`` or ``"thousands"`` says that `answer` is counted in those.
    """

    answer: float
    hint: str
    mistakes: dict[str, float] = field(default_factory=dict)
    tolerance: float = 0.01
    fair: dict[str, float] = field(default_factory=dict)
    unit: Literal["", "share", "percent", "thousands", "millions"] = ""

    def rows(self) -> list[tuple[float, bool, str]]:
        """Each value that gets a reply, whether it is right, and the reply. The first wins."""
        known = [(self.answer, True, self.hint)]
        known += [(value, True, remark) for remark, value in self.fair.items()]
        known += [(value, False, hint) for hint, value in self.mistakes.items()]
        rows, scales = list(known), self._scales()
        for value, right, reply in known:
            own = "" if reply == self.hint else f" {reply}"
            rows += [
                (value * scale, right, f"You gave it {words}.{own}" if right else reply)
                for words, scale in scales.items()
            ]
        slips = {
            100: "That is 100 times too large. This answer is not a percentage.",
            0.01: "That is 100 times too small. Check for a percentage on the way.",
            1e3: "That is a thousand times too large. Check your units.",
            1e-3: "That is a thousand times too small. Check your units.",
            1e6: "That is a million times too large. Check your units.",
            1e-6: "That is a million times too small. Check your units.",
        }
        return rows + [
            (self.answer * scale, False, hint)
            for scale, hint in slips.items()
            if scale not in scales.values()
        ]

    def _scales(self) -> dict[str, float]:
        """The other ways in which a reader may fairly write the answer."""
        if self.unit == "share":
            return {"as a percentage": 100}
        if self.unit == "percent":
            return {"as a share": 0.01}
        size = {"thousands": 1e3, "millions": 1e6}.get(self.unit, 1.0)
        ways = {"in full": (1.0, 0), "in thousands": (1e3, 1e3), "in millions": (1e6, 1e5)}
        return {
            words: size / unit
            for words, (unit, least) in ways.items()
            if unit != size and abs(self.answer) * size >= least
        }


def chapters() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]


@cache
def load(chapter: str) -> dict[str, Key]:
    keys = import_module(f"{__name__}.{chapter}").keys()
    return {f"{chapter}/{name}": key for name, key in keys.items()}


def retired(chapter: str) -> list[str]:
    """Exercises that have left the sheet, and are still checked on released worksheets."""
    names = getattr(import_module(f"{__name__}.{chapter}"), "RETIRED", ())
    return [f"{chapter}/{name}" for name in names]


def to_csv(chapter: str) -> str:
    rows = []
    for name, key in load(chapter).items():
        for value, right, reply in key.rows():
            hashed = fingerprint(name, value, key.tolerance)
            rows.append((name, key.tolerance, hashed, "yes" if right else "", reply))
    columns = ["exercise", "tolerance", "fingerprint", "right", "hint"]
    return pd.DataFrame(rows, columns=columns).to_csv(index=False, lineterminator="\n")
