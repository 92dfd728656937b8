"""Catching a result that was typed into an outline, where it would go out of date."""

import re
from collections.abc import Collection, Iterable

from lobsterbook.slides.outputs import NUMBER, Chapter

_NOT_RESULTS = re.compile(
    r"\{[\w. ]+\}"  # a value's name, or a subscript
    r"|[_^]\d"
    r"|(?<![\d.,])[1-8]\.\d[a-f]\b"  # a page of the book
    r"|\b(?:[Cc]hapters?|[Dd]ays?|[Ee]xercise|[Pp]art|Table|Figure) \d+(?: (?:and|to) \d+)?"
    r"(?![,.]?\d|%)"
    r"|(?<![\d.,])(?:19[6-9]|20[0-2])\d(?![,.]?\d)"  # a year
)


def refuse_typed(text: str, given: Collection[str]) -> None:
    for number in re.findall(NUMBER, _NOT_RESULTS.sub(" ", text)):
        if number not in given:
            raise ValueError(
                f"{number} is typed into {text!r}. Take a result from its cell, under "
                "`values`. List an input, or a fact of the story, under `given`."
            )


def refuse_printed(given: Iterable[str], chapter: Chapter) -> None:
    """A number of three digits or more that a cell also shows is no coincidence."""
    exact = {x for x in given if len(re.sub(r"\D", "", x).strip("0")) >= 3}
    for cell in chapter.cells if exact else []:
        if both := exact.intersection(re.findall(NUMBER, cell.text())):
            raise ValueError(
                f"{min(both)} is listed under `given`, but {cell.name} shows it. "
                "Take it from there, under `values`."
            )
