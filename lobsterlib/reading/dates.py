"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

from lobsterlib.errors import InputError
from lobsterlib.reading.cells import Cell, plain
from lobsterlib.reading.notes import Notes, quote
from lobsterlib.reading.numbers import is_number

_NAMES = (
    "january enero janvier janeiro januari|february febrero fevrier fevereiro februari|"
    "march marzo mars marco maret|april abril avril|may mayo mai maio mei|"
    "june junio juin junho juni|july julio juillet julho juli|august agosto aout agustus agt|"
    "september septiembre setiembre septembre setembro|october octubre octobre outubro oktober|"
    "november noviembre novembre novembro|december diciembre decembre dezembro desember"
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_NAMES.split("|"), 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # juin or juillet
}
_CLOCK = re.compile(
    r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([ap]\.? ?m\.?)?\s*(z|utc|[+-]\d\d:?\d\d)?$"
)
_NOISE = re.compile(
    r"^x(?=\d)|(?<=\d)(st|nd|rd|th|er)\b|\b(de|del|of)\b|^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b"
    r"|^(lunes|martes|miercoles|jueves|viernes|sabado|domingo)\b"
)


def meanings(cell: Cell) -> tuple[date | None, date | None]:
    """The date that a cell stands for if days come first, and if months do."""
    text = _NOISE.sub(" ", _CLOCK.sub("", plain(cell)[:80])).strip()
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):  # days, as a spreadsheet counts them
        serial = date(1899, 12, 30) + timedelta(int(text[:5])) if text < "73051" else None
        return serial, serial
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if not re.fullmatch(r"[a-z0-9 ,./_*-]+", text):
        return None, None
    parts = re.findall(r"[a-z]+|\d+", text)
    digits, names = [x for x in parts if x.isdigit()], [x for x in parts if not x.isdigit()]
    if names:
        if len(names) > 1 or names[0] not in MONTHS or len(digits) not in (1, 2):
            return None, None
        year, *day = digits if len(digits[0]) == 4 else digits[::-1]
        found = _date(year, MONTHS[names[0]], day[0] if day else 15)
    elif len(digits) == 3 and len(digits[0]) != 4:
        first, second, year = digits
        return _date(year, second, first), _date(year, first, second)
    elif len(digits) == 3:
        found = _date(*digits)
    elif len(digits) == 2 and 4 in map(len, digits):
        year, month = sorted(digits, key=len, reverse=True)
        found = _date(year, month, 15)
    else:
        found = None
    return found, found


def _date(year: str, month: str | int, day: str | int) -> date | None:
    if len(year) == 2:
        year = ("19" if year > "49" else "20") + year
    try:
        return (
            date(int(year), int(month), int(day))
            if "1800" <= year < "2200" and len(year) == 4
            else None
        )
    except (ValueError, OverflowError):
        return None


def is_date(cell: Cell) -> bool:
    return any(meanings(cell))


def is_written_date(cell: Cell) -> bool:
    """A date that could not be an ordinary number."""
    return is_date(cell) and not is_number(cell)


def is_year(cell: Cell) -> bool:
    """A year, or a time within one such as 2001.5."""
    return bool(re.fullmatch(r"(18|19|20)\d\d([.,]\d+)?", plain(cell)))


def is_month(cell: Cell) -> bool:
    return plain(cell).rstrip(".") in MONTHS


def season(cell: Cell) -> int | None:
    """The first year of a season such as 2001/02 or 2001-2002."""
    found = re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})\*?", plain(cell))
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else None


def _refuse_days_without_years(cells: Sequence[Cell]) -> None:
    """Jan-24, Feb-24 are months, but 11-Jun is a day, and so are Jun 11, Jun 12."""
    texts = {cell: _NOISE.sub("", plain(cell)).strip() for cell in cells}
    short = {
        cell: day
        for cell, text in texts.items()
        if re.fullmatch(r"\d\d?\W*[a-z]+\.?|[a-z]+\W*\d\d?", text)
        and (day := meanings(cell)[0])
        and 1 <= day.year % 100 <= 31
    }
    gaps = [(b - a).days for a, b in pairwise(sorted(set(short.values())))]
    if any(texts[cell][0].isdigit() for cell in short) or (gaps and median(gaps) > 300):
        raise InputError(
            f"The number in {quote(next(iter(short)))} could be a day or a year; write the "
            "dates with a full year, or ignore them with time=False for a logbook or "
            "date=False for lengths."
        )


def resolve(
    cells: Sequence[Cell], dayfirst: bool | None, notes: Notes
) -> list[date | None]:
    """Read all the cells in one order of day and month; None where that fails."""
    _refuse_days_without_years(cells)
    pairs = [meanings(cell) for cell in cells]
    if dayfirst is None:
        only = [
            next(
                (c for c, p in zip(cells, pairs, strict=True) if p[i] and not p[1 - i]),
                None,
            )
            for i in (0, 1)
        ]
        if all(only):
            raise InputError(
                f"The date {quote(only[0])} has its day first and {quote(only[1])} its month; "
                "write them all alike."
            )
        unsure = [cell for cell, (a, b) in zip(cells, pairs, strict=True) if a != b]
        if unsure and not any(only):
            raise InputError(
                f"Dates such as {quote(unsure[0])} could have the day or the month first; "
                "give dayfirst=True or dayfirst=False."
            )
        dayfirst = only[1] is None
    found = [pair[not dayfirst] for pair in pairs]
    if any(found):
        cell, day = next((cell, day) for cell, day in zip(cells, found, strict=True) if day)
        if plain(cell) != str(day):
            notes.add(f"Dates: {quote(cell)} is read as {day}, and the rest alike.")
    return found
