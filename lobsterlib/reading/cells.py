"""What a cell holds, as people write it: text, a blank, a number, a range or a date."""

import math
import numbers
import re
import unicodedata
from calendar import monthrange
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache

# Text, or a number that a workbook stored as one.
Cell = str | float


def as_cell(value: object) -> Cell:
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else str(value)
    return "" if value is None else str(value)


def text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell.strip()


def plain(cell: Cell) -> str:
    """Lower case, with no accents, markup or runs of space."""
    found = text(cell)
    if not found.isascii():
        parts = unicodedata.normalize("NFKD", found)
        found = "".join(x for x in parts if unicodedata.category(x) not in ("Mn", "Cf"))
    return " ".join(found.casefold().split())


def quote(cell: Cell) -> str:
    found = text(cell)
    return repr(found if len(found) <= 60 else found[:57] + "...")


def listing(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


# Numbers

FOOTNOTE_MARKS = "*†‡¹²³⁴⁵"
# The usual case, which needs no tidying and cannot be read in two ways.
SIMPLE_NUMBER = re.compile(r"-?\d{1,300}([.,](\d\d?|\d{4,}))?", re.ASCII)
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:e[+-]?\d+)?"
    )
    for mark, group in [(".", ","), (",", ".")]
}
_UNKNOWN = {"na", "n/a", "n.a.", "nan", "nd", "n.d.", "n/d", "s/d", "null", "?", "unknown"}
_UNKNOWN |= {"missing", "#n/a", "#n/d", "#div/0!", "#¡div/0!"}
_BLANKS = _UNKNOWN | {"", "none", "."}


def _tidy(cell: str) -> str:
    """Without footnote marks, which must go before a raised 1 is taken for a digit."""
    cell = cell.strip().rstrip(FOOTNOTE_MARKS)
    if not cell.isascii():
        dashes = str.maketrans("−–—’", "---'", "\u200b\ufeff")
        cell = unicodedata.normalize("NFKC", cell).translate(dashes)
    return cell.strip().lower()


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and _tidy(cell).strip("-") in _BLANKS


def is_unknown(cell: Cell) -> bool:
    """A blank that says so, unlike an empty cell or a dash, which may mean none."""
    return isinstance(cell, str) and _tidy(cell) in _UNKNOWN


def is_number(cell: Cell) -> bool:
    return not math.isnan(number(cell))


def number(cell: Cell, decimal: str = ".") -> float:
    """The cell's value, or NaN. `decimal` settles what the cell itself leaves open."""
    if isinstance(cell, float):
        return cell
    if SIMPLE_NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    tidied = _tidy(cell)
    for mark in sorted(_FORMS, key=lambda mark: mark != decimal):
        if _FORMS[mark].fullmatch(tidied):
            value = float(re.sub(f"[^-+e\\d{mark}]", "", tidied).replace(",", "."))
            return value if math.isfinite(value) else math.nan
    return math.nan


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks that a cell could have: both for 1,250, and none for 12."""
    tidied = _tidy(cell)
    if "e" in tidied or not ("," in tidied or "." in tidied):
        return set()
    if _EITHER_MARK.fullmatch(tidied):
        return set(_FORMS)
    return {mark for mark, form in _FORMS.items() if form.fullmatch(tidied)}


# Lengths

_END = r"(\d[\d.,]*?)"
_RANGE = re.compile(
    rf"[\[(]?{_END}\s*(?:-|to|a|;|_|, )\s*<?\s*{_END}[\])[]?|[\[(]([\d.]+),([\d.]+)[\])]"
)
_OPEN = re.compile(rf"{_END}\s*(?:\+|plus|and over|or more|y mas|o mas)|(?:>=?|≥)\s*{_END}")


def split_length(cell: Cell) -> tuple[list[Cell], str]:
    """The one or two numbers in a length, and its unit. An open end is ``""``."""
    if is_number(cell):
        return [cell], ""
    tidied = _tidy(str(cell)[:80]).replace("á", "a")
    unit = tidied[-2:] if tidied.endswith(("mm", "cm")) else ""
    tidied = tidied.replace(unit, "").strip()
    if is_number(tidied):
        return [tidied], unit
    if found := _RANGE.fullmatch(tidied):
        return [x for x in found.groups() if x], unit
    if found := _OPEN.fullmatch(tidied):
        return [found[1] or found[2], ""], unit
    return [], unit


def is_length(cell: Cell) -> bool:
    return bool(split_length(cell)[0])


# Dates

_MONTH_NAMES = (
    "january enero janvier janeiro januari|february febrero fevrier fevereiro februari|"
    "march marzo mars marco maret|april abril avril|may mayo mai maio mei|"
    "june junio juin junho juni|july julio juillet julho juli|august agosto aout agustus agt|"
    "september septiembre setiembre septembre setembro|october octubre octobre outubro oktober|"
    "november noviembre novembre novembro|december diciembre decembre dezembro desember"
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES.split("|"), 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # juin or juillet
}
_CLOCK = re.compile(
    r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([ap]\.? ?m\.?)?\s*(z|utc|[+-]\d\d:?\d\d)?$"
)
_NOISE = re.compile(
    r"^x(?=\d)|(?<=\d)(st|nd|rd|th|er)\b|\b(de|del|of)\b"
    r"|^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b"
    r"|^(lunes|martes|miercoles|jueves|viernes|sabado|domingo)\b"
)


def bare_date(cell: Cell) -> str:
    """Without its weekday, time of day and small words."""
    return _NOISE.sub(" ", _CLOCK.sub("", plain(cell)[:80])).strip()


@lru_cache(2**16)
def meanings(cell: Cell) -> tuple[date | None, date | None]:
    """The date that a cell stands for if days come first, and if months do.

    A month with no day stands for its 15th.
    """
    bare = bare_date(cell)
    if re.fullmatch(r"\d{5}([.,]\d+)?", bare):  # days, as a spreadsheet counts them
        serial = date(1899, 12, 30) + timedelta(int(bare[:5])) if bare < "73051" else None
        return serial, serial
    if re.fullmatch(r"\d{8}", bare):
        bare = f"{bare[:4]}-{bare[4:6]}-{bare[6:]}"
    if not re.fullmatch(r"[a-z0-9 ,./_*-]+", bare):
        return None, None
    digits, names, found = re.findall(r"\d+", bare), re.findall(r"[a-z]+", bare), None
    if names:
        if len(names) == 1 and names[0] in _MONTHS and len(digits) in (1, 2):
            year, *day = digits if len(digits[0]) == 4 else digits[::-1]
            found = _date(year, _MONTHS[names[0]], day[0] if day else 15)
    elif len(digits) == 3 and len(digits[0]) != 4:
        first, second, year = digits
        return _date(year, second, first), _date(year, first, second)
    elif len(digits) == 3:
        found = _date(*digits)
    elif len(digits) == 2 and 4 in map(len, digits):
        year, month = sorted(digits, key=len, reverse=True)
        found = _date(year, month, 15)
    return found, found


def _date(year: str, month: str | int, day: str | int) -> date | None:
    if len(year) == 2:
        year = ("19" if year > "49" else "20") + year
    try:
        found = date(int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1800 <= found.year < 2200 else None


def day(cell: Cell, dayfirst: bool | None) -> date | None:
    return meanings(cell)[dayfirst is False]


def date_span(cell: Cell, dayfirst: bool | None) -> tuple[date, date] | None:
    """The first and last days of a year, a month or a day."""
    if re.fullmatch(r"(18|19|20|21)\d\d", text(cell)):
        return date(int(text(cell)), 1, 1), date(int(text(cell)), 12, 31)
    if (found := day(cell, dayfirst)) is None:
        return None
    if len(re.findall(r"[a-z]+|\d+", bare_date(cell))) != 2:
        return found, found
    return found.replace(day=1), found.replace(day=monthrange(found.year, found.month)[1])


def is_date(cell: Cell) -> bool:
    return any(meanings(cell))


def is_written_date(cell: Cell) -> bool:
    """A date that could not be an ordinary number."""
    return not is_number(cell) and is_date(cell)


def is_year(cell: Cell) -> bool:
    """A year, or a time within one such as 2001.5."""
    return bool(re.fullmatch(r"(18|19|20)\d\d([.,]\d+)?", plain(cell)))


def month(cell: Cell) -> int | None:
    """The number of a month that is given by name."""
    return _MONTHS.get(plain(cell).rstrip("."))


def season(cell: Cell) -> int | None:
    """The first year of a season such as 2001/02 or 2001-2002."""
    found = re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})\*?", plain(cell))
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else None


def period(cell: Cell) -> float:
    """A time such as 2001, 2001/02, 2001 Q2, March, 3 or "Week 3" as a number, or NaN."""
    if quarter := re.fullmatch(r"(\d{4})\W?[qt]([1-4])|[qt]([1-4])\W(\d{4})", plain(cell)):
        return int(quarter[1] or quarter[4]) + (int(quarter[2] or quarter[3]) - 1) / 4
    counted = re.fullmatch(
        r"(?:day|dia|jour|hari|week|wk|semana|semaine|minggu)\W*(\d{1,4})", plain(cell)
    )
    return season(cell) or month(cell) or number(counted[1] if counted else cell)
