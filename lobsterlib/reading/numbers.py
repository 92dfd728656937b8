"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from lobsterlib.errors import InputError
from lobsterlib.reading.cells import Cell
from lobsterlib.reading.notes import Notes, quote

_UNKNOWN = {"na", "n/a", "n.a.", "nan", "nd", "n.d.", "n/d", "s/d", "null", "?", "unknown"}
_UNKNOWN |= {"missing", "#n/a", "#n/d", "#div/0!", "#¡div/0!"}
_BLANKS = _UNKNOWN | {"", "none", "."}
# The usual case, which needs no tidying and cannot be read in two ways.
_PLAIN = re.compile(r"-?\d{1,300}([.,](\d\d?|\d{4,}))?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:e[+-]?\d+)?"
    )
    for mark, group in [(".", ","), (",", ".")]
}
FOOTNOTE_MARKS = "*†‡¹²³⁴⁵"


def tidy(text: str) -> str:
    """Without footnote marks, which must go before a raised 1 is taken for a digit."""
    text = text.strip().rstrip(FOOTNOTE_MARKS)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(
            str.maketrans("−–—’", "---'", "\u200b\ufeff")
        )
    return text.strip().lower()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and tidy(cell).strip("-") in _BLANKS


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_unknown(cell: Cell) -> bool:
    """A blank that says so, unlike an empty cell or a dash, which may mean none."""
    return isinstance(cell, str) and tidy(cell) in _UNKNOWN


def is_number(cell: Cell) -> bool:
    if isinstance(cell, float) or _PLAIN.fullmatch(cell):
        return True
    return any(form.fullmatch(tidy(cell)) for form in _FORMS.values())


def parse(cell: Cell, decimal: str) -> float:
    """The cell's value, or NaN. `decimal` settles what the cell itself leaves open."""
    if isinstance(cell, float):
        return cell
    if _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    text = tidy(cell)
    for mark in sorted(_FORMS, key=lambda mark: mark != decimal):
        if _FORMS[mark].fullmatch(text):
            value = float(re.sub(f"[^-+e\\d{mark}]", "", text).replace(",", "."))
            return value if math.isfinite(value) else math.nan
    return math.nan


def decimal_mark(
    columns: Iterable[Sequence[Cell]], separator: str | None, notes: Notes
) -> str:
    """The decimal mark of a file's number columns. Only cells like 1,250 need it."""
    texts = [[x for x in cells if isinstance(x, str)] for cells in columns]
    shown, unsure = zip(*map(_evidence, texts), strict=True)
    marks, example = set().union(*shown), next(filter(None, unsure), "")
    if len(marks) > 1:
        notes.warn(
            "Some numbers have a decimal point and some a decimal comma; both are read."
        )
    mark = "," if marks == {","} else "."
    # Whatever the other columns say, 1.250 beside 980 does not look like a decimal.
    odd = any(
        mark in cell and not own and any(len(x) == 3 and x.isdigit() for x in cells)
        for cells, own, cell in zip(texts, shown, unsure, strict=True)
    )
    if example and (odd or len(marks) > 1 or (not marks and separator not in (",", None))):
        raise InputError(
            f"{quote(example)} could be a whole number with a thousands mark, or a decimal; "
            "give decimal='.' or decimal=','."
        )
    if example and not marks:
        # A file that is separated by commas nearly always has decimal points.
        say = notes.warn if "," in example else notes.add
        say(
            f"{quote(example)} is read as {parse(example, mark):g}; if not, give decimal=','."
        )
    elif mark == ",":
        notes.add("The decimal mark is a comma.")
    return mark


def _evidence(cells: Sequence[str]) -> tuple[set[str], str]:
    """The decimal marks that cells show for certain, and a cell that could have either."""
    marks, unsure = set[str](), ""
    for cell in cells:
        if plain := _PLAIN.fullmatch(cell):
            marks.update((plain[1] or "")[:1])
        elif "," in cell or "." in cell:
            text = tidy(cell)
            if _EITHER.fullmatch(text):
                unsure = unsure or cell
            elif "e" not in text:
                marks |= {x for x in _FORMS if x not in marks and _FORMS[x].fullmatch(text)}
    return marks, unsure
