"""Tables in and out, with every id and name kept as text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.worksheet import Worksheet

from lobsterlib.reading.encodings import decode

Row = Sequence[str | float | None]
_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def read_csv(path: Path) -> list[list[str]]:
    """The rows of a CSV in any usual encoding, split at commas, semicolons or tabs."""
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf")):
        raise ValueError(f"{path} is a workbook; save it as CSV.")
    text = decode(content, None)[0].lstrip("\r\n")
    declared = re.match(r"sep=(.)\r?\n", text)
    text = text[declared.end() :] if declared else text
    heading = re.sub(r'"[^"]*"', "", re.split(r"[\r\n]", text, maxsplit=1)[0])
    separator = declared[1] if declared else max(";\t,", key=heading.count)
    try:
        rows = list(
            csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
        )
    except csv.Error as error:
        raise ValueError(
            f'{path} is not a sound CSV ({error}); look for a stray ".'
        ) from None
    if len(rows) < 2:
        raise ValueError(
            f"{path} needs a row of headings, and then a row for each student."
        )
    return [[_unguarded(x) for x in row] + [""] * (len(rows[0]) - len(row)) for row in rows]


def _unguarded(cell: str) -> str:
    """A cell without the marks that keep it text in a spreadsheet: ="0412" or '0412."""
    cell = " ".join(cell.split())
    found = re.fullmatch(r"=\"(.*)\"|'([\d=+@-].*)", cell)
    return (found[1] or found[2] or "") if found else cell


def write_csv(path: Path, rows: Iterable[Row]) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        ["'" + x if isinstance(x, str) and x.startswith(_FORMULA) else x for x in row]
        for row in rows
    )
    replace(path, text.getvalue().encode("utf-8-sig", errors="replace"))


def write_both(stem: Path, rows: Sequence[Row]) -> None:
    """A CSV for programs, and a workbook, since spreadsheets drop a CSV's leading zeros."""
    write_csv(stem.with_suffix(".csv"), rows)
    save(new_workbook(rows), stem.with_suffix(".xlsx"))


def new_workbook(rows: Sequence[Row]) -> Workbook:
    book = Workbook()
    sheet = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        put_row(sheet, number, row)
    for cell in sheet[1]:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True)
        is_long = re.search("name|comment|notes", str(cell.value), re.IGNORECASE)
        sheet.column_dimensions[cell.column_letter].width = 32 if is_long else 14
    sheet.freeze_panes = "C2"
    return book


def put_row(sheet: Worksheet, number: int, row: Row) -> None:
    for column, value in enumerate(row, 1):
        cell = sheet.cell(number, column)
        if isinstance(value, str):
            cell.value = (
                ILLEGAL_CHARACTERS_RE.sub("", value).encode(errors="replace").decode()
            )
            cell.data_type, cell.number_format = "s", "@"
        else:
            cell.value = value


def save(book: Workbook, path: Path) -> None:
    content = io.BytesIO()
    book.save(content)
    replace(path, content.getvalue())


def replace(path: Path, content: bytes) -> None:
    """Write all of a file or none of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_bytes(content)
    try:
        draft.replace(path)
    except PermissionError:
        draft.unlink()
        raise ValueError(
            f"{path} is open in another program. Close it and run again."
        ) from None
