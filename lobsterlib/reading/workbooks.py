"""The sheets of a workbook: xlsx through openpyxl, and xls and ods through calamine."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from lobsterlib.errors import InputError
from lobsterlib.reading.cells import (
    HEAD,
    MAX_CELLS,
    MAX_ROWS,
    Cell,
    Reading,
    as_cell,
    plain,
    too_large,
)

MAX_UNPACKED = 30_000_000  # a workbook is far slower to read than text
ZIP, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# A cell with a formula and no result, which programs other than spreadsheets write.
_UNCALCULATED = re.compile(
    rb'<c (?![^<>]*t="str")[^<>]*><f(?:[^<>]*/>|[^<>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN_ROW = re.compile(rb'<row [^<>]*\bhidden="(?:1|true)"')


def sheets(content: bytes, wanted: object) -> list[Reading]:
    """Every sheet, or the one named."""
    parts = _unpacked(content) if content.startswith(ZIP) else {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which we do not read
            is_xlsx = parts and "content.xml" not in parts
            found = list(_xlsx(content, parts) if is_xlsx else _xls_or_ods(content))
    except Exception as error:  # a damaged workbook fails in many ways
        raise _damaged(error) from None
    name = plain(as_cell(wanted))
    chosen = [x for x in found if wanted is None or name == plain(x.sheet or "")]
    if not chosen:
        raise InputError(
            f"sheet is {wanted!r}; the workbook has {[x.sheet for x in found]}."
        )
    return chosen


def _unpacked(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) <= MAX_UNPACKED:
                return {name: archive.read(name) for name in archive.namelist()}
    except Exception as error:
        raise _damaged(error) from None
    raise too_large(f"{MAX_UNPACKED // 10**6} MB for an unpacked workbook")


def _damaged(error: Exception) -> InputError:
    return InputError(
        f"The file is not a readable xlsx, xls or ods workbook ({type(error).__name__}). It "
        "may be damaged or have a password; open it, and save it as .xlsx or .csv."
    )


def _xlsx(content: bytes, parts: dict[str, bytes]) -> Iterator[Reading]:
    import openpyxl

    load = partial(openpyxl.load_workbook, read_only=True)
    uncalculated = any(map(_UNCALCULATED.search, parts.values()))
    formulas = load(io.BytesIO(content)) if uncalculated else None
    for sheet in load(io.BytesIO(content), data_only=True).worksheets:
        xml = parts[sheet._worksheet_path]  # noqa: SLF001
        yield Reading(
            f"sheet {sheet.title!r}",
            [list(map(as_cell, row)) for row in islice(_values(sheet, formulas), HEAD)],
            partial(_rows, _values(sheet, formulas)),
            sheet=sheet.title,
            hidden=sheet.sheet_state != "visible",
            hidden_rows=len(_HIDDEN_ROW.findall(xml)),
        )


def _values(sheet: Any, formulas: Any = None) -> Iterator[Sequence[object]]:  # noqa: ANN401
    """A sheet's rows. A formula stands in for a missing result, which is not a blank."""
    sheet.reset_dimensions()  # the stored size is often wrong, and can be vast
    rows = sheet.iter_rows(values_only=True)
    if formulas is None:
        yield from rows
    else:
        for row, typed in zip(rows, _values(formulas[sheet.title]), strict=True):
            yield [b if a is None else a for a, b in zip(row, typed, strict=True)]


def _xls_or_ods(content: bytes) -> Iterator[Reading]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        rows = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        yield Reading(
            f"sheet {about.name!r}",
            _rows(rows[:HEAD]),
            partial(_rows, rows),
            sheet=about.name,
            hidden=about.visible != SheetVisibleEnum.Visible,
        )


def _rows(values: Iterable[Sequence[object]]) -> list[list[Cell]]:
    rows, count = [], 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about drop-down lists and the like
            for row in values:
                rows.append(list(map(as_cell, row)))
                count += len(row)
                if len(rows) > MAX_ROWS or count > MAX_CELLS:
                    break
            else:
                return rows
    except Exception as error:
        raise _damaged(error) from None
    raise too_large()
