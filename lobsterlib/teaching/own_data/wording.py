"""The readers' arguments in a drop-down's words, and their messages for someone who has those."""

import ast
import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from lobsterlib.reading import Doubt, Question
from lobsterlib.reading.questions import merged

Choices = dict[str, Any]
Options = list[tuple[str, Any]]

COLUMNS = {
    "time": "Date or year",
    "tag": "Tag",
    "released": "Length at release",
    "recaptured": "Length at return",
    "increment": "Growth",
    "release_date": "Release date",
    "recapture_date": "Return date",
    "liberty": "Time at liberty",
    "date": "Date",
    "catch": "Catch",
    "effort": "Effort",
    "cpue": "CPUE",
    "cv": "Its CV",
    "length": "Length",
    "count": "Count",
    "raising": "Raising factor",
    "mature": "Stage, or mature",
    "immature": "Immature",
    "examined": "Examined",
    "spawners": "Spawners",
    "recruits": "Recruits",
    "sex_column": "Sex",
}
# These are offered only once they are used, or a message names them.
FORMATS: dict[str, tuple[str, Options]] = {
    "layout": ("Layout", []),
    "dayfirst": ("01/02 is", [("1 February", True), ("2 January", False)]),
    "decimal": ("Decimal mark", [("a point", "."), ("a comma", ",")]),
    "separator": (
        "Between cells",
        [("a comma", ","), ("a semicolon", ";"), ("a tab", "\t")],
    ),
    "encoding": ("Encoding", [(x, x) for x in ("cp850", "cp1250", "cp1251", "mac_roman")]),
    "position": (
        "A class goes by",
        [("its middle", "middle"), ("its lower edge", "lower")],
    ),
    "duplicates": ("Repeated rows", [("keep them", "keep"), ("leave them out", "drop")]),
    "outliers": ("Odd values", [("keep them", "keep"), ("leave them out", "drop")]),
    "shared_effort": ("Equal efforts", [("count once", True), ("add up", False)]),
    "unit": ("Unit", []),
    "time_unit": ("Liberty is in", [(x, x) for x in ("days", "weeks", "months", "years")]),
    "lag": ("Recruits' lag", [(f"{x} year(s)", x) for x in range(16)]),
    "missing": ("Unknown is", [("no number", [])]),
}
LAYOUTS: dict[str, Options] = {
    "read_catch_effort": [("one row a trap", "traps")],
    "read_lengths": [
        ("one row an animal", "animals"),
        ("one column of counts", "long"),
        ("counts by date or sex", "wide"),
        ("classes across the page", "across"),
        ("single lengths in columns", "columns"),
    ],
}
CODES = {
    "sex_codes": ("Sex code", ("female", "male", "unknown")),
    "maturity_codes": ("Stage", ("mature", "immature", "unknown")),
}
SEASON = re.compile(r"(?i)\b(season|temporada|saison|safra|musim)\b")
_LABELS = COLUMNS | {x: label for x, (label, _) in FORMATS.items()}
_LABELS |= {"sheet": "Sheet", "where": "Group", "ignore": "Group"}
_VALUES = {"False": "(use none)"} | {repr(x): y for z in LAYOUTS.values() for y, x in z}
_ARGUMENT = re.compile(r"\b([Gg]ive |the right )*(\w+)=('[^']*'|False|\{.*?\})?")


def doubts_of(problem: Exception | None) -> tuple[Doubt, ...]:
    """A question's doubts. A cell that may be a code for an unknown value is one too."""
    if isinstance(problem, Question):
        return problem.doubts
    if found := re.search(r"(?s)(.*?)[;,][^;]* give missing=(.+?)\.?$", str(problem)):
        with suppress(ValueError, SyntaxError):
            answer = "it means unknown", {"missing": [ast.literal_eval(found[2])]}
            return (Doubt(f"{found[1]}. If it is a slip, correct the file.", (answer,)),)
    return ()


def for_drop_downs(problem: Exception, parameters: Collection[str]) -> str:
    """The fault in a reader's message, with a drop-down in place of each of its `parameters`."""

    def drop_down(found: re.Match[str]) -> str:
        verb, name, value = found.groups()
        if name not in _LABELS or name not in parameters:
            return found[0]
        use = "Use " if found[0].startswith("Give") else "use " if verb else ""
        choice = f'"{_VALUES[value]}" in ' if value in _VALUES else ""
        return f'{use}{choice}the drop-down above for "{_LABELS[name]}"'

    message = str(problem)
    if doubts_of(problem):  # each has a drop-down of its own
        message = "".join(re.findall(r"(?ms)^Even so, this is left to mend\..*", message))
    message = re.sub(r", as in \w+='.*'", "", message)
    return _ARGUMENT.sub(drop_down, message.replace("where asks for", "The choice is"))


def as_question(doubts: tuple[Doubt, ...], choices: Choices, given: Choices) -> str:
    """What ``file.read(**given)`` asks, when the drop-downs have made these `choices`."""
    answers: Choices = {}
    for doubt in doubts:
        answers = merged(answers, doubt.answers[0][1])
    # An argument overrules its drop-downs, so must repeat what they have chosen.
    whole = merged(choices | given, answers)
    line = ", ".join(f"{name}={whole[name]!r}" for name in given | answers)
    each = "each" if doubts[1:] else "this"
    return "\n".join(
        [
            *(x.text for x in doubts),
            f"Answer {each} in the drop-down above, under the file's first rows, and run all "
            "the cells again. Or, in code, this gives the first answer, which may be wrong:",
            f"    file.read({line})",
        ]
    )
