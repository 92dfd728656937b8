"""The sheets of an xlsx, xls or ods workbook, through calamine, within the limits of size."""

import io
import re
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from lobsterlib.errors import InputError
from lobsterlib.reading.cells import Cell, as_cell

MAX_ROWS = 1_050_000
MAX_CELLS = 8_000_000
MAX_UNPACKED = 30_000_000
SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Rows = list[list[Cell]]

# Calamine gives an error, or a formula with no stored result, as an empty cell.
_ERROR = re.compile(rb'(<c [^<>]*\bt=)"e"')
_UNCALCULATED = re.compile(
    rb'<c (?![^<>]*t="str")[^<>]*?(r="\w+")[^<>]*>'
    rb"<f(?:[^<>]*/>|[^<>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
_HIDDEN_ROW = re.compile(rb'<row [^<>]*\bhidden="(?:1|true)"')
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c [^<>]*?\br=[\"']([A-Z]+)(\d+)[\"'][^<>]*(?<!/)>")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([\s/>][^<]*)")


def too_large(limit: str = f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells") -> InputError:
    return InputError(
        f"The file is over the limit of {limit}; keep only the rows and columns that you "
        "need, and save it as CSV."
    )


def sheets(content: bytes) -> list[tuple[str, Rows, bool, int]]:
    """Each sheet's name and rows, whether it is hidden, and the workbook's hidden rows."""
    try:
        content, hidden_rows = _repacked(content) if content[:2] == b"PK" else (content, 0)
        book, found, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), [], 0
        for about in book.sheets_metadata:
            sheet = book.get_sheet_by_name(about.name)
            cells = _within_limits(cells, sheet.total_height, sheet.total_width)
            rows = [[*map(as_cell, x)] for x in sheet.to_python(skip_empty_area=False)]
            hidden = about.visible != SheetVisibleEnum.Visible
            found.append((about.name, rows, hidden, hidden_rows))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(
            f"The file is not a readable xlsx, xls or ods workbook ({type(error).__name__}). It "
            "may be damaged or have a password; open it, and save it as .xlsx or .csv."
        ) from None
    return found or [("", [], False, 0)]


def _within_limits(cells: int, height: int, width: int) -> int:
    """The number of cells so far, with one more sheet."""
    if height > MAX_ROWS or cells + height * width > MAX_CELLS:
        raise too_large(
            f"{MAX_CELLS:,} cells, because a sheet reaches to row {height:,} and "
            f"column {width:,}, perhaps with a stray cell"
        )
    return cells + height * width


def _repacked(content: bytes) -> tuple[bytes, int]:
    """The workbook with its errors as text, and the number of its hidden rows.

    Calamine fills the rectangle up to a sheet's last cell, so that is measured first.
    """
    packed, cells, hidden_rows = io.BytesIO(), 0, 0
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        if sum(member.file_size for member in old.infolist()) > MAX_UNPACKED:
            raise too_large(f"{MAX_UNPACKED // 10**6} MB for an unpacked workbook")
        for name in dict.fromkeys(old.namelist()):
            xml = old.read(name)
            for extent in (
                _ods_extents(xml) if name == "content.xml" else _xlsx_extents(xml)
            ):
                cells = _within_limits(cells, *extent)
            hidden_rows += len(_HIDDEN_ROW.findall(xml))
            xml = _UNCALCULATED.sub(rb'<c \1 t="str"><v>=...</v></c>', xml)
            new.writestr(name, _ERROR.sub(rb'\1"str"', xml))
    return packed.getvalue(), hidden_rows


def _xlsx_extents(xml: bytes) -> Iterator[tuple[int, int]]:
    if places := _XLSX_CELL.findall(xml):
        letters = max({x for x, _ in places}, key=lambda x: (len(x), x))
        width = sum((x - 64) * 26**i for i, x in enumerate(letters[::-1]))
        yield max(int(row) for _, row in places), width


def _ods_extents(xml: bytes) -> Iterator[tuple[int, int]]:
    """Each sheet's last row and column with a value. One tag may stand for many."""
    row = column = height = width = 0
    for tag, rest in _ODS_TAG.findall(xml):
        repeated = re.search(rb"number-(?:rows|columns)-repeated=[\"'](\d+)", rest)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table":
            yield height, width
            row = height = width = 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in rest or b"formula" in rest:
                height, width = row, max(width, column)
    yield height, width
